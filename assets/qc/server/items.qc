// Pickups. Each kind has a function that gives `other` its benefit, and says whether there was any.

const float MAX_SHELLS = 99, MAX_EMBERS = 50, MAX_ARMOR = 100;
const float RESPAWN_SECONDS = 20;

.float() give;
.string hidden_model;

void() item_return =
{
    self.solid = SOLID_TRIGGER;
    self.model = self.hidden_model;
    setorigin(self, self.origin);
    play(CHAN_ITEM, "world/teleport.wav");
};

void() item_touch =
{
    // QuakeC works out both sides of || and &&, so a call with effects needs a test of its own.
    if (!is_live_player(other))
        return;
    if (!self.give())
        return;
    sprint(other, self.netname);
    sound(other, CHAN_ITEM, self.noise, 1, ATTN_NORM);
    stuffcmd(other, "bf\n");
    fire_targets(other);

    // In co-op, keys and weapons stay for the other players.
    if (coop && self.items)
        return;
    self.solid = SOLID_NOT;
    self.hidden_model = self.model;
    self.model = "";
    think_in(deathmatch ? item_return : remove_self, deathmatch ? RESPAWN_SECONDS : TICK);
};

void(string model_name, string report, string chime, float() benefit) become_item =
{
    self.netname = report;
    self.noise = chime;
    self.give = benefit;
    self.touch = item_touch;
    self.solid = SOLID_TRIGGER;
    self.flags = FL_ITEM;
    load_model(model_name);
    setsize(self, '-16 -16 0', '16 16 48');
};

float(.float counter, float amount, float most) top_up =
{
    if (other.counter >= most)
        return FALSE;
    other.counter = lesser(other.counter + amount, most);
    return TRUE;
};

float() give_health = { return top_up(health, 25, other.max_health); };
void() item_health = { become_item("progs/flask.mdl", "You drink the tonic.\n", "items/health.wav", give_health); };

float() give_shells = { return top_up(ammo_shells, 12, MAX_SHELLS); };
void() item_shells = { become_item("progs/shells.mdl", "You take the shells.\n", "items/pickup.wav", give_shells); };

float() give_embers = { return top_up(ammo_rockets, 5, MAX_EMBERS); };
void() item_embers = { become_item("progs/embers.mdl", "You take the embers.\n", "items/pickup.wav", give_embers); };

float() give_armor =
{
    other.items |= IT_ARMOR;
    return top_up(armorvalue, MAX_ARMOR, MAX_ARMOR);
};
void() item_armor = { become_item("progs/armor.mdl", "You put on the cuirass.\n", "items/treasure.wav", give_armor); };

float() give_key =
{
    if (other.items & IT_KEY)
        return FALSE;
    other.items |= IT_KEY;
    return TRUE;
};

void() item_key =
{
    self.items = IT_KEY;
    become_item("progs/key.mdl", "You have the gold key.\n", "items/treasure.wav", give_key);
};

float() give_mortar =
{
    if (other.items & IT_MORTAR)
        return coop ? FALSE : give_embers();
    other.items |= IT_MORTAR;
    other.weapon = IT_MORTAR;
    give_embers();
    return TRUE;
};

void() weapon_mortar =
{
    self.items = IT_MORTAR;
    become_item("progs/mortar.mdl", "You have the ember mortar.\n", "items/treasure.wav", give_mortar);
};
