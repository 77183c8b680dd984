//! The server's cvars. Many are read only by QuakeC.

use temblor_console::{Cvar, Cvars};
use temblor_entities::{ElevatorFix, EntityWorld};
use temblor_world::movement::MoveVars;

temblor_console::cvars! { pub CVARS:
    pub HOSTNAME = "hostname", "UNNAMED", NONE, "The server's name, as players and server lists see it.";
    pub SKILL = "skill", "1", NONE, "The difficulty of the next map: 0 easy, 1 normal, 2 hard, 3 nightmare.";
    pub DEATHMATCH = "deathmatch", "0", NONE, "Makes the next map a deathmatch; the number picks the mod's rules.";
    pub COOP = "coop", "0", NONE, "Makes the next map a co-operative game.";
    pub TEAMPLAY = "teamplay", "0", NOTIFY, "Makes teams of players with the same trousers.";
    FRAGLIMIT = "fraglimit", "0", NOTIFY, "The frags that end a deathmatch level.";
    TIMELIMIT = "timelimit", "0", NOTIFY, "The minutes that end a deathmatch level.";
    NOEXIT = "noexit", "0", NOTIFY, "Kills players who try to leave a deathmatch level.";
    SAMELEVEL = "samelevel", "0", NONE, "Makes each exit lead back to the same level.";
    pub NOMONSTERS = "nomonsters", "0", NONE, "Leaves the monsters out of the next map.";
    pub PAUSABLE = "pausable", "1", NONE, "Lets players pause the game.";
    pub REGISTERED = "registered", "0", NONE, "Tells mods that the game data is the full version.";
    pub MAX_EDICTS = "max_edicts", "32000", NONE, "The most entities that the next map may have.";
    pub SV_CHEATS = "sv_cheats", "0", NONE, "Lets the local player cheat in a deathmatch.";
    pub SV_PROTOCOL = "sv_protocol", "999", NONE, "The next map's protocol: 15 NetQuake, 666 FitzQuake, 999 RMQ.";
    pub SV_AIM = "sv_aim", "1", NONE, "The cosine of the angle within which shots aim themselves; id's is 0.93.";
    pub SV_IDEALPITCHSCALE = "sv_idealpitchscale", "0.8", NONE, "How far a keyboard player's view follows a slope.";
    pub SV_FREEZENONCLIENTS = "sv_freezenonclients", "0", NONE, "Stops time for all but the players.";
    SV_GRAVITY = "sv_gravity", "800", NOTIFY, "Gravity, in units a second squared.";
    SV_MAXVELOCITY = "sv_maxvelocity", "2000", NONE, "The speed limit along each axis.";
    SV_FRICTION = "sv_friction", "4", NOTIFY, "How quickly players slow down.";
    EDGEFRICTION = "edgefriction", "2", NONE, "Multiplies friction at the edge of a drop.";
    SV_STOPSPEED = "sv_stopspeed", "100", NONE, "Below this speed, friction brakes as it does at this speed.";
    SV_MAXSPEED = "sv_maxspeed", "320", NOTIFY, "The top speed of running.";
    SV_ACCELERATE = "sv_accelerate", "10", NONE, "How quickly players reach their speed.";
    SV_NOSTEP = "sv_nostep", "0", NONE, "Stops players from walking up steps.";
    SV_ALTNOCLIP = "sv_altnoclip", "1", ARCHIVE, "Makes noclip fly where the player looks.";
    pub FIX_RANDOM = "sv_gameplayfix_random", "1", NONE, "Keeps QuakeC's random from giving exactly 0 or 1.";
    pub FIX_ELEVATORS = "sv_gameplayfix_elevators", "2", NONE,
        "Lifts a rider clear of the lift that it is caught in: 0 never, 1 players, 2 all.";
    pub FIX_MODEL_BOX = "sv_gameplayfix_setmodelrealbox", "1", NONE,
        "Has setmodel use an alias model's real size; 0 gives id's 32-unit cube.";
    pub PR_CHECKEXTENSION = "pr_checkextension", "1", NONE,
        "Tells mods that they may call checkextension. With 0, no brush of the next map rotates.";
    CAMPAIGN = "campaign", "0", NONE, "For the re-release's mods: the campaign being played.";
    HORDE = "horde", "0", NONE, "For the re-release's mods: horde mode.";
    TEMP1 = "temp1", "0", NONE, "For mods.";
    GAMECFG = "gamecfg", "0", NONE, "For mods.";
    SCRATCH1 = "scratch1", "0", NONE, "For mods.";
    SCRATCH2 = "scratch2", "0", NONE, "For mods.";
    SCRATCH3 = "scratch3", "0", NONE, "For mods.";
    SCRATCH4 = "scratch4", "0", NONE, "For mods.";
    SAVEDGAMECFG = "savedgamecfg", "0", ARCHIVE, "For mods; kept in the settings.";
    SAVED1 = "saved1", "0", ARCHIVE, "For mods; kept in the settings.";
    SAVED2 = "saved2", "0", ARCHIVE, "For mods; kept in the settings.";
    SAVED3 = "saved3", "0", ARCHIVE, "For mods; kept in the settings.";
    SAVED4 = "saved4", "0", ARCHIVE, "For mods; kept in the settings.";
}

/// The cvars that a client module is told of.
pub(crate) const RULES: [&Cvar; 17] = [
    &SV_GRAVITY,
    &SV_MAXVELOCITY,
    &SV_FRICTION,
    &EDGEFRICTION,
    &SV_STOPSPEED,
    &SV_MAXSPEED,
    &SV_ACCELERATE,
    &SV_NOSTEP,
    &SV_ALTNOCLIP,
    &DEATHMATCH,
    &COOP,
    &TEAMPLAY,
    &SKILL,
    &FRAGLIMIT,
    &TIMELIMIT,
    &NOEXIT,
    &SAMELEVEL,
];

/// Gives physics the values of its cvars.
pub(crate) fn configure_physics(cvars: &Cvars, world: &mut EntityWorld, max_clients: usize) {
    let defaults = MoveVars::default();
    // As in id's game, the body rolls by the client's cvars, which a dedicated server lacks.
    let client_cvar = |name: &str, default| cvars.find(name).map_or(default, |cvar| cvar.value);
    world.move_vars = MoveVars {
        gravity: cvars.f32(&SV_GRAVITY),
        max_velocity: cvars.f32(&SV_MAXVELOCITY),
        friction: cvars.f32(&SV_FRICTION),
        edge_friction: cvars.f32(&EDGEFRICTION),
        stop_speed: cvars.f32(&SV_STOPSPEED),
        max_speed: cvars.f32(&SV_MAXSPEED),
        accelerate: cvars.f32(&SV_ACCELERATE),
        roll_angle: client_cvar("cl_rollangle", defaults.roll_angle),
        roll_speed: client_cvar("cl_rollspeed", defaults.roll_speed),
        no_step: cvars.bool(&SV_NOSTEP),
        noclip_follows_view: cvars.bool(&SV_ALTNOCLIP),
    };
    world.elevator_fix = match cvars.f32(&FIX_ELEVATORS) {
        0.0 => ElevatorFix::Off,
        2.0.. => ElevatorFix::All,
        _ => ElevatorFix::UpTo(max_clients),
    };
}
