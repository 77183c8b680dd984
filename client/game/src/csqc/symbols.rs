//! The globals, fields and entry points that the engine and a client module share, found by name.

use glam::Vec3;
use temblor_vm::{Entity, Function, Str, Vm, handles};

handles! { pub struct Globals: global {
    this = "self": Entity, other: Entity,
    time: f32, frametime: f32, cltime: f32, clframetime: f32, gamespeed: f32,
    servertime: f32, serverprevtime: f32, serverdeltatime: f32,
    mapname: Str, maxclients: f32, deathmatch: f32, coop: f32, numclientseats: f32,
    total_monsters: f32, total_secrets: f32,
    player_localnum: f32, player_localentnum: f32, intermission: f32, intermission_time: f32, sb_showscores: f32,
    clientcommandframe: f32, servercommandframe: f32,
    view_angles: Vec3, pmove_org: Vec3, pmove_vel: Vec3, pmove_mins: Vec3, pmove_maxs: Vec3, pmove_onground: f32,
    dmg_take: f32, dmg_save: f32, dmg_origin: Vec3,
    input_sequence: f32, input_timelength: f32, input_angles: Vec3, input_movevalues: Vec3,
    input_buttons: f32, input_impulse: f32,
    v_forward: Vec3, v_right: Vec3, v_up: Vec3,
    trace_allsolid: bool, trace_startsolid: bool, trace_fraction: f32, trace_endpos: Vec3, trace_plane_normal: Vec3,
    trace_plane_dist: f32, trace_ent: Entity, trace_inopen: bool, trace_inwater: bool, trace_networkentity: f32,
} }

handles! { pub struct Fields: field {
    entnum: f32, drawmask: f32, predraw: Function, message: Str, chain: Entity, owner: Entity,
    origin: Vec3, oldorigin: Vec3, angles: Vec3, velocity: Vec3, avelocity: Vec3,
    modelindex: f32, mins: Vec3, maxs: Vec3, size: Vec3, absmin: Vec3, absmax: Vec3,
    solid: f32, movetype: f32, flags: f32, gravity: f32, groundentity: Entity, waterlevel: f32, watertype: f32,
    pmove_flags: f32, maxspeed: f32, think: Function, nextthink: f32, touch: Function,
    ideal_yaw: f32, yaw_speed: f32, idealpitch: f32, pitch_speed: f32,
} }

macro_rules! hooks {
    ($($member:ident = $name:literal,)+) => {
        #[derive(Clone, Copy)]
        pub struct Hooks { $(pub $member: Option<Function>,)+ }

        impl Hooks {
            /// One that is declared and has no body is not there.
            pub fn new(vm: &Vm) -> Self {
                Self { $($member: vm.function($name).filter(|&function| vm.is_callable(function)),)+ }
            }
        }
    };
}

hooks! {
    init = "CSQC_Init",
    world_loaded = "CSQC_WorldLoaded",
    shutdown = "CSQC_Shutdown",
    draw_hud = "CSQC_DrawHud",
    draw_scores = "CSQC_DrawScores",
    update_view = "CSQC_UpdateView",
    update_view_loading = "CSQC_UpdateViewLoading",
    input_event = "CSQC_InputEvent",
    input_frame = "CSQC_Input_Frame",
    console_command = "CSQC_ConsoleCommand",
    entity_spawn = "CSQC_Ent_Spawn",
    entity_update = "CSQC_Ent_Update",
    entity_remove = "CSQC_Ent_Remove",
    event = "CSQC_Parse_Event",
    temporary_entity = "CSQC_Parse_TempEntity",
    print = "CSQC_Parse_Print",
    center_print = "CSQC_Parse_CenterPrint",
    stuffed_command = "CSQC_Parse_StuffCmd",
    damage = "CSQC_Parse_Damage",
    set_angles = "CSQC_Parse_SetAngles",
    sound = "CSQC_Event_Sound",
    player_info_changed = "CSQC_PlayerInfoChanged",
}
