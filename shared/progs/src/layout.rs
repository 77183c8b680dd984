//! The system globals and fields that a header checksum stands for, as in id's `progdefs.h`.
//!
//! Engines lay a C struct over the start of the globals and of each entity, and never look these up by name. So
//! optimisers may strip or change the names, and only the places can be trusted.

use crate::{Progs, RESERVED_GLOBALS, Type, Version};

/// The checksum of Quake's own system definitions. HUDs for Ironwail and QuakeSpasm-Spiked have it too.
#[doc(alias = "PROGHEADER_CRC")]
pub const NETQUAKE_CRC: u32 = 5927;

/// Runs of variables of one type, in order. The names of a run are separated by spaces.
type Runs = &'static [(Type, &'static str)];

#[doc(alias = "globalvars_t", alias = "entvars_t")]
pub struct Layout {
    pub crc: u32,
    globals: Runs,
    fields: Runs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemVariable {
    pub name: &'static str,
    pub kind: Type,
    /// The offset in words, among the globals or within an entity.
    pub offset: u32,
}

impl Layout {
    pub const ALL: &[Self] = &[NETQUAKE, FTE_CLIENT, DARKPLACES_CLIENT, MENU];

    pub fn globals(&self) -> impl Iterator<Item = SystemVariable> {
        variables(self.globals, RESERVED_GLOBALS)
    }

    pub fn fields(&self) -> impl Iterator<Item = SystemVariable> {
        variables(self.fields, 0)
    }
}

fn variables(runs: Runs, mut next: u32) -> impl Iterator<Item = SystemVariable> {
    let named = runs.iter().flat_map(|&(kind, names)| names.split(' ').map(move |name| (kind, name)));
    named.map(move |(kind, name)| {
        let offset = next;
        next += kind.words();
        SystemVariable { name, kind, offset }
    })
}

impl Progs {
    /// Whether the header is the one that id's engine and QuakeSpasm ask for.
    pub fn loads_in_quakespasm(&self) -> bool {
        self.version == Version::V6 && self.crc == NETQUAKE_CRC
    }

    /// The layout that the checksum names, unless the module is too small to hold it.
    pub fn layout(&self) -> Option<&'static Layout> {
        let layout = Layout::ALL.iter().find(|layout| layout.crc == self.crc)?;
        let end = |last: Option<SystemVariable>| last.map_or(0, |last| last.offset + last.kind.words());
        let has_globals = end(layout.globals().last()) as usize <= self.globals.len();
        let has_fields = end(layout.fields().last()) <= self.field_words;
        (has_globals && has_fields).then_some(layout)
    }
}

const NETQUAKE: Layout = Layout {
    crc: NETQUAKE_CRC,
    globals: &[
        (Type::Entity, "self other world"),
        (Type::Float, "time frametime force_retouch"),
        (Type::String, "mapname"),
        (Type::Float, "deathmatch coop teamplay serverflags"),
        (Type::Float, "total_secrets total_monsters found_secrets killed_monsters"),
        (Type::Float, "parm1 parm2 parm3 parm4 parm5 parm6 parm7 parm8"),
        (Type::Float, "parm9 parm10 parm11 parm12 parm13 parm14 parm15 parm16"),
        (Type::Vector, "v_forward v_up v_right"),
        (Type::Float, "trace_allsolid trace_startsolid trace_fraction"),
        (Type::Vector, "trace_endpos trace_plane_normal"),
        (Type::Float, "trace_plane_dist"),
        (Type::Entity, "trace_ent"),
        (Type::Float, "trace_inopen trace_inwater"),
        (Type::Entity, "msg_entity"),
        (Type::Function, "main StartFrame PlayerPreThink PlayerPostThink ClientKill ClientConnect"),
        (Type::Function, "PutClientInServer ClientDisconnect SetNewParms SetChangeParms"),
    ],
    fields: &[
        (Type::Float, "modelindex"),
        (Type::Vector, "absmin absmax"),
        (Type::Float, "ltime movetype solid"),
        (Type::Vector, "origin oldorigin velocity angles avelocity punchangle"),
        (Type::String, "classname model"),
        (Type::Float, "frame skin effects"),
        (Type::Vector, "mins maxs size"),
        (Type::Function, "touch use think blocked"),
        (Type::Float, "nextthink"),
        (Type::Entity, "groundentity"),
        (Type::Float, "health frags weapon"),
        (Type::String, "weaponmodel"),
        (Type::Float, "weaponframe currentammo ammo_shells ammo_nails ammo_rockets ammo_cells items takedamage"),
        (Type::Entity, "chain"),
        (Type::Float, "deadflag"),
        (Type::Vector, "view_ofs"),
        (Type::Float, "button0 button1 button2 impulse fixangle"),
        (Type::Vector, "v_angle"),
        (Type::Float, "idealpitch"),
        (Type::String, "netname"),
        (Type::Entity, "enemy"),
        (Type::Float, "flags colormap team max_health teleport_time armortype armorvalue"),
        (Type::Float, "waterlevel watertype ideal_yaw yaw_speed"),
        (Type::Entity, "aiment goalentity"),
        (Type::Float, "spawnflags"),
        (Type::String, "target targetname"),
        (Type::Float, "dmg_take dmg_save"),
        (Type::Entity, "dmg_inflictor owner"),
        (Type::Vector, "movedir"),
        (Type::String, "message"),
        (Type::Float, "sounds"),
        (Type::String, "noise noise1 noise2 noise3"),
    ],
};

const FTE_CLIENT: Layout = Layout {
    crc: 22390,
    globals: &[
        (Type::Entity, "self other world"),
        (Type::Float, "time cltime frametime player_localentnum player_localnum maxclients"),
        (Type::Float, "clientcommandframe servercommandframe"),
        (Type::String, "mapname"),
        (Type::Float, "intermission"),
        (Type::Vector, "v_forward v_up v_right view_angles"),
        (Type::Float, "trace_allsolid trace_startsolid trace_fraction"),
        (Type::Vector, "trace_endpos trace_plane_normal"),
        (Type::Float, "trace_plane_dist"),
        (Type::Entity, "trace_ent"),
        (Type::Float, "trace_inopen trace_inwater input_timelength"),
        (Type::Vector, "input_angles input_movevalues"),
        (Type::Float, "input_buttons input_impulse"),
    ],
    fields: &[
        (Type::Float, "modelindex"),
        (Type::Vector, "absmin absmax"),
        (Type::Float, "entnum drawmask"),
        (Type::Function, "predraw"),
        (Type::Float, "movetype solid"),
        (Type::Vector, "origin oldorigin velocity angles avelocity"),
        (Type::Float, "pmove_flags"),
        (Type::String, "classname"),
        (Type::Float, "renderflags"),
        (Type::String, "model"),
        (Type::Float, "frame frame1time frame2 frame2time lerpfrac skin effects"),
        (Type::Vector, "mins maxs size"),
        (Type::Function, "touch think blocked"),
        (Type::Float, "nextthink"),
        (Type::Entity, "chain enemy"),
        (Type::Float, "flags colormap"),
        (Type::Entity, "owner"),
    ],
};

const DARKPLACES_CLIENT: Layout = Layout {
    crc: 52195,
    globals: &[
        (Type::Entity, "self other world"),
        (Type::Float, "time frametime player_localentnum player_localnum maxclients"),
        (Type::Float, "clientcommandframe servercommandframe"),
        (Type::String, "mapname"),
        (Type::Vector, "v_forward v_up v_right"),
        (Type::Float, "trace_allsolid trace_startsolid trace_fraction"),
        (Type::Vector, "trace_endpos trace_plane_normal"),
        (Type::Float, "trace_plane_dist"),
        (Type::Entity, "trace_ent"),
        (Type::Float, "trace_inopen trace_inwater"),
        (Type::Function, "CSQC_Init CSQC_Shutdown CSQC_InputEvent CSQC_UpdateView CSQC_ConsoleCommand"),
        (Type::Vector, "pmove_org pmove_vel pmove_mins pmove_maxs"),
        (Type::Float, "input_timelength"),
        (Type::Vector, "input_angles input_movevalues"),
        (Type::Float, "input_buttons movevar_gravity movevar_stopspeed movevar_maxspeed movevar_spectatormaxspeed"),
        (Type::Float, "movevar_accelerate movevar_airaccelerate movevar_wateraccelerate"),
        (Type::Float, "movevar_friction movevar_waterfriction movevar_entgravity"),
    ],
    fields: &[
        (Type::Float, "modelindex"),
        (Type::Vector, "absmin absmax"),
        (Type::Float, "entnum drawmask"),
        (Type::Function, "predraw"),
        (Type::Float, "movetype solid"),
        (Type::Vector, "origin oldorigin velocity angles avelocity"),
        (Type::String, "classname model"),
        (Type::Float, "frame skin effects"),
        (Type::Vector, "mins maxs size"),
        (Type::Function, "touch use think blocked"),
        (Type::Float, "nextthink"),
        (Type::Entity, "chain"),
        (Type::String, "netname"),
        (Type::Entity, "enemy"),
        (Type::Float, "flags colormap"),
        (Type::Entity, "owner"),
    ],
};

const MENU: Layout = Layout { crc: 10020, globals: &[(Type::Entity, "self")], fields: &[] };
