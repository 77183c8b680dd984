//! The globals, fields and entry points through which the engine and a client module talk. Those that physics uses are
//! in `temblor-entities`.

use glam::Vec3;
use temblor_vm::{Function, Str, Vm, found_by_name, handles};

handles! { pub struct Globals: global {
    frametime: f32, cltime: f32, clframetime: f32, gamespeed: f32,
    servertime: f32, serverprevtime: f32, serverdeltatime: f32,
    mapname: Str, maxclients: f32, deathmatch: f32, coop: f32, numclientseats: f32,
    total_monsters: f32, total_secrets: f32,
    player_localnum: f32, player_localentnum: f32, intermission: f32, intermission_time: f32, sb_showscores: f32,
    clientcommandframe: f32, servercommandframe: f32,
    view_angles: Vec3, pmove_org: Vec3, pmove_vel: Vec3, pmove_mins: Vec3, pmove_maxs: Vec3, pmove_onground: f32,
    dmg_take: f32, dmg_save: f32, dmg_origin: Vec3,
    v_forward: Vec3, v_right: Vec3, v_up: Vec3,
} }

handles! { pub struct Fields: field { entnum: f32, drawmask: f32, predraw: Function, message: Str } }

found_by_name! {
    pub struct Hooks by Vm::entry_point {
        init = "CSQC_Init": Option<Function>,
        world_loaded = "CSQC_WorldLoaded": Option<Function>,
        shutdown = "CSQC_Shutdown": Option<Function>,
        draw_hud = "CSQC_DrawHud": Option<Function>,
        draw_scores = "CSQC_DrawScores": Option<Function>,
        update_view = "CSQC_UpdateView": Option<Function>,
        update_view_loading = "CSQC_UpdateViewLoading": Option<Function>,
        input_event = "CSQC_InputEvent": Option<Function>,
        input_frame = "CSQC_Input_Frame": Option<Function>,
        console_command = "CSQC_ConsoleCommand": Option<Function>,
        entity_spawn = "CSQC_Ent_Spawn": Option<Function>,
        entity_update = "CSQC_Ent_Update": Option<Function>,
        entity_remove = "CSQC_Ent_Remove": Option<Function>,
        event = "CSQC_Parse_Event": Option<Function>,
        temp_entity = "CSQC_Parse_TempEntity": Option<Function>,
        print = "CSQC_Parse_Print": Option<Function>,
        center_print = "CSQC_Parse_CenterPrint": Option<Function>,
        stuffed_command = "CSQC_Parse_StuffCmd": Option<Function>,
        damage = "CSQC_Parse_Damage": Option<Function>,
        set_angles = "CSQC_Parse_SetAngles": Option<Function>,
        sound = "CSQC_Event_Sound": Option<Function>,
        player_info_changed = "CSQC_PlayerInfoChanged": Option<Function>,
    }
}
