// The fields that several files use, and small helpers. A map sets any field by its name.

// Keys that editors, the map compiler or the engine read; without a field, some engines would warn of them.
.string wad, sky, fog;
.float skyfog, wateralpha, light_lev, style;

.float speed, wait;
.void(entity attacker) on_pain, on_death;

// Thinking, and with it animation, runs ten times a second.
const float TICK = 0.1;
// The engine collides boxes of just three sizes with the map: a point, this, and one twice as wide.
const vector BODY_MINS = '-16 -16 -24', BODY_MAXS = '16 16 32';

// When the level ended, or 0 while it is being played.
float intermission_start;

void(void() action, float delay) think_in =
{
    self.think = action;
    self.nextthink = time + delay;
};

void() remove_self = { remove(self); };

// From -1 to 1.
float() spread = { return random() * 2 - 1; };

float(float a, float b) lesser = { return a < b ? a : b; };

vector(entity e) middle_of = { return (e.absmin + e.absmax) * 0.5; };

float(entity e) is_live_player = { return (e.flags & FL_CLIENT) && e.health > 0; };

void(float channel, string name) play = { sound(self, channel, name, 1, ATTN_NORM); };

void(string name) load_model =
{
    precache_model(name);
    setmodel(self, name);
};
