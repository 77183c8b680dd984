//! The builtins that only a menu has. Those that need no game are the VM's, and drawing is shared with client modules.

use glam::Vec3;
use temblor_console::Origin;
use temblor_qcdraw::arg_name;
use temblor_vm::{Builtin, Numbering, Outcome, Str, Trap, Value, Vm};

use super::host::{Host, MenuModule};
use crate::shell::{Link, quoted};

pub type Run = fn(&mut Vm, &mut Host<'_>) -> Outcome;

const DRAWING: &[Builtin<Run>] = &temblor_qcdraw::builtins::<MenuModule>(Numbering::Menu);
pub const TABLES: &[&[Builtin<Run>]] = &[OWN, SERVER_LIST, super::records::ROWS, DRAWING];

/// What these builtins provide in full, beyond the VM's own.
pub const EXTENSIONS: &[&str] = &["FTE_QC_HARDWARECURSORS"];

const OWN: &[Builtin<Run>] = &[
    // Files and sounds are read when they are used.
    Builtin::new(28, "precache_file", |vm, _| Ok(vm.arg_value(0))),
    Builtin::new(29, "precache_sound", |vm, _| Ok(vm.arg_value(0))),
    Builtin::new(60, "isserver", is_server),
    Builtin::new(62, "clientstate", client_state),
    Builtin::new(64, "changelevel", change_level),
    Builtin::new(65, "localsound", local_sound),
    Builtin::new(349, "isdemo", |_, host| Ok(matches!(host.shell.status.link, Link::Demo | Link::DemoLoop).into())),
    Builtin::new(601, "setkeydest", set_key_destination),
    Builtin::new(602, "getkeydest", key_destination),
    Builtin::new(608, "getresolution", resolution),
    Builtin::new(626, "getgamedirinfo", game_folder_info),
    // There is one bind map, number 0.
    Builtin::new(631, "getbindmaps", |_, _| Ok(Vec3::ZERO.into())),
    Builtin::new(632, "setbindmaps", |vm, _| Ok((vm.arg::<Vec3>(0) == Vec3::ZERO).into())),
    // Settings are written at the end without being asked for.
    Builtin::new(0, "cvars_haveunsaved", zero),
];

/// Nothing is asked of the network, so the lists of servers and packages are empty, and sorting them is no work.
const SERVER_LIST: &[Builtin<Run>] = &[
    Builtin::new(611, "gethostcachevalue", zero),
    Builtin::new(612, "gethostcachestring", null),
    Builtin::new(615, "resethostcachemasks", zero),
    Builtin::new(616, "sethostcachemaskstring", zero),
    Builtin::new(617, "sethostcachemasknumber", zero),
    Builtin::new(618, "resorthostcache", zero),
    Builtin::new(619, "sethostcachesort", zero),
    Builtin::new(620, "refreshhostcache", zero),
    Builtin::new(621, "gethostcachenumber", zero),
    Builtin::new(622, "gethostcacheindexforkey", zero),
    Builtin::new(623, "addwantedhostcachekey", zero),
    Builtin::new(624, "getextresponse", null),
    Builtin::new(0, "getpackagemanagerinfo", null),
];

/// What a look at the disk counts for against the runaway budget.
pub const DISK_WORK: usize = 1 << 16;

const KEYS_TO_GAME: i32 = 0;
const KEYS_TO_MENU: i32 = 2;
/// DarkPlaces' way for a menu to hear even the console's key.
const KEYS_GRABBED_BY_MENU: i32 = 3;

const USUAL_RESOLUTIONS: &[(u16, u16)] =
    &[(640, 480), (800, 600), (1024, 768), (1280, 720), (1600, 900), (1920, 1080), (2560, 1440), (3840, 2160)];

fn zero(_: &mut Vm, _: &mut Host<'_>) -> Outcome {
    Ok(0.0.into())
}

fn null(_: &mut Vm, _: &mut Host<'_>) -> Outcome {
    Ok(Str::default().into())
}

/// A half for a game that nobody else can join.
fn is_server(_: &mut Vm, host: &mut Host<'_>) -> Outcome {
    Ok(Value::from(match host.shell.status.link {
        Link::SinglePlayer => 0.5,
        Link::Host => 1.0,
        _ => 0.0,
    }))
}

fn client_state(_: &mut Vm, host: &mut Host<'_>) -> Outcome {
    const DISCONNECTED: f32 = 1.0;
    const CONNECTED: f32 = 2.0;
    Ok((if host.shell.status.link == Link::None { DISCONNECTED } else { CONNECTED }).into())
}

fn change_level(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.console.append_line(format!("changelevel {}", quoted(arg_name(vm, 0))), Origin::Local);
    Ok(Value::VOID)
}

fn local_sound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = arg_name(vm, 0);
    host.shell.play(name.strip_prefix("sound/").unwrap_or(name), vm.optional_arg(2).unwrap_or(1.0));
    Ok(Value::VOID)
}

fn set_key_destination(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.state.has_keyboard = match vm.arg_whole(0) {
        KEYS_TO_GAME => false,
        KEYS_TO_MENU | KEYS_GRABBED_BY_MENU => true,
        other => return Err(Trap::new(format!("setkeydest: {other} is neither the game (0) nor the menu (2)"))),
    };
    Ok(Value::VOID)
}

fn key_destination(_: &mut Vm, host: &mut Host<'_>) -> Outcome {
    Ok((if host.state.has_keyboard { KEYS_TO_MENU } else { KEYS_TO_GAME } as f32).into())
}

/// Width, height and pixel shape of a mode; -1 is the screen as it is, and zeros end the list.
fn resolution(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let size = match usize::try_from(vm.arg_whole(0)) {
        Ok(mode) => USUAL_RESOLUTIONS.get(mode).map(|&(width, height)| Vec3::new(width.into(), height.into(), 1.0)),
        Err(_) => Some(host.shell.screen.as_vec2().extend(1.0)),
    };
    Ok(size.unwrap_or_default().into())
}

/// Of an installed mod, or with -1 of the running one. Null ends the list.
fn game_folder_info(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    const NAME: i32 = 0;
    const LOAD_COMMAND: i32 = 3;
    const ALL_FOLDERS: i32 = 5;
    vm.charge(DISK_WORK);
    let files = &host.shell.files;
    let name = match usize::try_from(vm.arg_whole(0)) {
        Ok(index) => files.installed_mods().into_iter().nth(index),
        Err(_) => Some(files.game_name().to_owned()),
    };
    let text = name.and_then(|name| match vm.arg_whole(1) {
        NAME => Some(name),
        LOAD_COMMAND => Some(format!("game {}\n", quoted(&name))),
        ALL_FOLDERS => Some(format!("{};{name}", files.game_names().first()?)),
        _ => None,
    });
    Ok(text.map(|text| vm.new_string(text)).unwrap_or_default().into())
}
