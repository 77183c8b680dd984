// How entities set each other off: one's .target names the .targetname of others, whose .use is called.

// The player at the start of the chain.
entity activator;

void(entity player) fire_targets =
{
    if (self.message != "" && (player.flags & FL_CLIENT))
        centerprint(player, self.message);
    if (self.target == "")
        return;

    entity source = self;
    for (self = find(world, targetname, source.target); self; self = find(self, targetname, source.target)) {
        activator = player;
        if (self.use)
            self.use();
    }
    self = source;
};

// Makes a brush entity an unseen volume that calls a function while something is in it.
void(void() on_touch) become_trigger =
{
    self.solid = SOLID_TRIGGER;
    self.touch = on_touch;
    setmodel(self, self.model);
    self.model = "";
    self.modelindex = 0;
};

// A volume of that kind that belongs to self.
void(vector low, vector high, void() on_touch) spawn_trigger =
{
    entity trigger = spawn();
    trigger.owner = self;
    trigger.solid = SOLID_TRIGGER;
    trigger.touch = on_touch;
    setsize(trigger, low, high);
};

void() secret_touch =
{
    if (!is_live_player(other))
        return;
    found_secrets++;
    WriteByte(MSG_ALL, SVC_FOUNDSECRET);
    sound(other, CHAN_AUTO, "world/secret.wav", 1, ATTN_NORM);
    fire_targets(other);

    // Some engines cannot remove a trigger while it is being touched.
    self.solid = SOLID_NOT;
    think_in(remove_self, TICK);
};

// The engine spawns each entity of a map by calling the function that has its classname.
void() trigger_secret =
{
    total_secrets++;
    if (self.message == "")
        self.message = "You have found a secret.";
    become_trigger(secret_touch);
};
