// The first function to run on each map. Models and sounds must be named while the map spawns.

void() worldspawn =
{
    precache_model("progs/player.mdl");
    precache_model("progs/v_scatter.mdl");
    precache_model("progs/v_mortar.mdl");
    precache_model("progs/ember.mdl");
    precache_model("progs/s_explod.spr");

    precache_sound("misc/h2ohit1.wav");
    precache_sound("player/jump.wav");
    precache_sound("player/pain.wav");
    precache_sound("player/death.wav");
    precache_sound("weapons/scatter.wav");
    precache_sound("weapons/launch.wav");
    precache_sound("weapons/swing.wav");
    precache_sound("weapons/thud.wav");
    precache_sound("items/pickup.wav");
    precache_sound("items/health.wav");
    precache_sound("items/treasure.wav");
    precache_sound("world/button.wav");
    precache_sound("world/grind.wav");
    precache_sound("world/stop.wav");
    precache_sound("world/locked.wav");
    precache_sound("world/secret.wav");
    precache_sound("world/teleport.wav");

    // One letter for each tenth of a second, from "a" for dark through "m" for normal to "z" for double.
    lightstyle(0, "m");
    lightstyle(1, "mnlpmkonmqljmonlpkmn");
    lightstyle(5, "gghijlnpqrrqpnljih");
    lightstyle(6, "kpimsgnqjotlhr");

    declare_stats();
};

// Engines require these two, and the game has no use for them.
void() main = {};
void() StartFrame = {};
