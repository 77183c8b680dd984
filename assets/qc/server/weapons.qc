// The scattergun and the mortar. In all of this file, self is the player, but for the ember's own function.

const float PELLETS = 7, PELLET_DAMAGE = 5, PELLET_SPREAD = 0.05;
const float EMBER_SPEED = 900, EMBER_DAMAGE = 60, BLAST_DAMAGE = 90, BLAST_RADIUS = 150;
const float WEAPON_FRAMES = 7;

.float attack_start, attack_finished;

// Tells the engine what to draw in the player's hands and on the status bar.
void() show_weapon =
{
    float is_mortar = self.weapon == IT_MORTAR;
    self.weaponmodel = is_mortar ? "progs/v_mortar.mdl" : "progs/v_scatter.mdl";
    self.currentammo = is_mortar ? self.ammo_rockets : self.ammo_shells;
    self.items &~= IT_SHELLS | IT_EMBERS;
    self.items |= is_mortar ? IT_EMBERS : IT_SHELLS;

    float progress = (time - self.attack_start) / (self.attack_finished - self.attack_start + 0.001);
    self.weaponframe = time < self.attack_finished ? 1 + floor(progress * (WEAPON_FRAMES - 1)) : 0;
};

void(float wanted) select_weapon =
{
    if (self.items & wanted)
        self.weapon = wanted;
};

float() other_weapon = { return self.weapon == IT_MORTAR ? IT_SCATTERGUN : IT_MORTAR; };

float(float which) ammo_for = { return which == IT_MORTAR ? self.ammo_rockets : self.ammo_shells; };

void(string report, float seconds) start_attack =
{
    play(CHAN_WEAPON, report);
    self.attack_start = time;
    self.attack_finished = time + seconds;
    self.effects |= EF_MUZZLEFLASH;
    self.punchangle_x = -2;
    makevectors(self.v_angle);
};

void() fire_scattergun =
{
    start_attack("weapons/scatter.wav", 0.6);
    self.ammo_shells--;
    vector eye = self.origin + self.view_ofs, ahead = v_forward, across = v_right, upward = v_up;
    for (float pellet = 0; pellet < PELLETS; pellet++) {
        vector scatter = across * spread();
        scatter += upward * spread();
        traceline(eye, eye + (ahead + scatter * PELLET_SPREAD) * 2048, FALSE, self);
        if (trace_ent.takedamage) {
            particle(trace_endpos, '0 0 1', trace_ent.flags & FL_CLIENT ? COLOR_BLOOD : COLOR_SPARKS, 8);
            hurt(trace_ent, self, self, PELLET_DAMAGE);
        } else if (trace_fraction < 1 && pointcontents(trace_endpos) != CONTENT_SKY) {
            show_effect(TE_GUNSHOT, trace_endpos - ahead * 4);
        }
    }
};

// The fist is there so that a player with no ammunition can still finish.
void() punch =
{
    play(CHAN_WEAPON, "weapons/swing.wav");
    self.attack_finished = time + 0.5;
    self.attack_start = time - 0.5;
    makevectors(self.v_angle);
    vector eye = self.origin + self.view_ofs;
    traceline(eye, eye + v_forward * 72, FALSE, self);
    if (trace_fraction < 1) {
        play(CHAN_BODY, "weapons/thud.wav");
        particle(trace_endpos, '0 0 1', COLOR_DUST, 12);
        hurt(trace_ent, self, self, 25);
    }
};

void() ember_touch =
{
    if (pointcontents(self.origin) == CONTENT_SKY) {
        remove(self);
        return;
    }
    hurt(other, self, self.owner, EMBER_DAMAGE);
    setorigin(self, self.origin - normalize(self.velocity) * 12);
    blast(BLAST_DAMAGE, BLAST_RADIUS);
    become_explosion();
};

void() fire_mortar =
{
    start_attack("weapons/launch.wav", 0.8);
    self.ammo_rockets--;
    launch_missile("progs/ember.mdl", self.origin + '0 0 16', v_forward * EMBER_SPEED, ember_touch);
};

void() attack =
{
    if (!ammo_for(self.weapon) && ammo_for(other_weapon()))
        select_weapon(other_weapon());

    if (!ammo_for(self.weapon))
        punch();
    else if (self.weapon == IT_MORTAR)
        fire_mortar();
    else
        fire_scattergun();
};

// An impulse that comes during a shot waits for its end.
void() use_weapons =
{
    if (time >= self.attack_finished) {
        switch (self.impulse) {
        case 1:
            select_weapon(IT_SCATTERGUN);
            break;
        case 2:
            select_weapon(IT_MORTAR);
            break;
        case 9:
            if (!deathmatch && !coop) {
                self.items |= IT_MORTAR | IT_KEY;
                self.ammo_shells = self.ammo_rockets = 50;
            }
            break;
        case 10:
        case 12:
            select_weapon(other_weapon());
            break;
        }
        self.impulse = 0;
        if (self.button0)
            attack();
    }
    show_weapon();
};
