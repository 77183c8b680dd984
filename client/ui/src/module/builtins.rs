//! The builtins that only a menu has. Those that need no game are the VM's, and drawing is shared with client modules.

use glam::Vec3;
use temblor_console::Origin;
use temblor_draw_builtins::arg_name;
use temblor_vm::{Catalog, ModuleKind, Outcome, Str, Trap, Value, Vm, builtins};

use super::host::{Host, MenuModule};
use crate::shell::{Link, quoted};

pub type Run = fn(&mut Vm, &mut Host<'_>) -> Outcome;
pub type Rows = temblor_vm::Rows<Run>;

pub const TABLES: &[Rows] = &[
    OWN,
    SERVER_LIST,
    super::records::ROWS,
    temblor_draw_builtins::rows::<MenuModule>(),
    temblor_draw_builtins::model_rows::<MenuModule>(),
];

/// Client modules have this extension's builtins too, but only menus are promised all that it covers.
const FEATURES: &[&str] = &["FTE_QC_HARDWARECURSORS"];

pub fn catalog() -> Catalog {
    Catalog::new(ModuleKind::Menu, TABLES, FEATURES)
}

const OWN: Rows = builtins! {
    "Models" {
        // Files and sounds are read when they are used.
        /// Gives the name back: it only marks a file for packing tools.
        "string precache_file(string name)" [menu #28] => |vm, _| Ok(vm.arg_value(0));
    }

    "Sound" {
        /// Readies a file under `sound/`.
        "string precache_sound(string name)" [menu #29] => |vm, _| Ok(vm.arg_value(0));
        /// Plays a sound that comes from no place.
        "void localsound(string name, optional float channel, optional float volume)" [menu #65] => local_sound;
    }

    "Players and the game" {
        /// Whether the server is in this program. A menu gets 0.5 for a game that nobody can join.
        "float isserver()" [menu #60] => is_server;
        /// 1 when disconnected, 2 when connected.
        "float clientstate()" [menu #62] => client_state;
        /// Takes everyone to another map.
        "void changelevel(string map)" [menu #64] => change_level;
        /// Whether a demo is playing.
        "float isdemo()" [menu #349]
            => |_, host| Ok(matches!(host.shell.status.link, Link::Demo | Link::DemoLoop).into());
    }

    "Input" {
        /// Gives the keyboard to the game (0) or the menu (2).
        "void setkeydest(float destination)" [menu #601] => set_key_destination;
        /// Whether the game (0) or the menu (2) has the keyboard.
        "float getkeydest()" [menu #602] => key_destination;
        /// The width and height of a usual screen mode; -1 is the present one, and zero ends the list.
        "vector getresolution(float mode)" [menu #608] => resolution;
        // There is one bind map, number 0.
        /// Always zero: there is one bind map.
        "vector getbindmaps()" [menu #631] => |_, _| Ok(Vec3::ZERO.into());
        /// Succeeds only for bind map 0.
        "float setbindmaps(vector maps)" [menu #632] => |vm, _| Ok((vm.arg::<Vec3>(0) == Vec3::ZERO).into());
    }

    "Files" {
        /// An installed mod's name (0), the command that loads it (3) or its folders (5). Index -1 is the running mod.
        "string getgamedirinfo(float index, float property)" [menu #626] => game_folder_info;
    }

    "Console and cvars" {
        // Settings are written at the end without being asked for.
        /// Always false: settings are written at the end without being asked for.
        "float cvars_haveunsaved()" [menu #0] => zero;
    }
};

/// Nothing is asked of the network, so the lists of servers and packages are empty, and sorting them is no work.
const SERVER_LIST: Rows = builtins! {
    "Server and package lists, which are always empty" {
        /// Always 0, so no servers are counted.
        "float gethostcachevalue(float property)" [menu #611] => zero;
        /// Always null.
        "string gethostcachestring(float key, float index)" [menu #612] => null;
        /// Has no filters to clear.
        "void resethostcachemasks()" [menu #615] => zero;
        /// Has no list to filter.
        "void sethostcachemaskstring(float mask, float key, string value, float comparison)" [menu #616] => zero;
        /// Has no list to filter.
        "void sethostcachemasknumber(float mask, float key, float value, float comparison)" [menu #617] => zero;
        /// Has no list to sort.
        "void resorthostcache()" [menu #618] => zero;
        /// Has no list to sort.
        "void sethostcachesort(float key, float descending)" [menu #619] => zero;
        /// Asks nothing of the network.
        "void refreshhostcache(optional float forget)" [menu #620] => zero;
        /// Always 0.
        "float gethostcachenumber(float key, float index)" [menu #621] => zero;
        /// Always 0.
        "float gethostcacheindexforkey(string key)" [menu #622] => zero;
        /// Has no servers to ask.
        "void addwantedhostcachekey(string key)" [menu #623] => zero;
        /// Always null.
        "string getextresponse()" [menu #624] => null;
        /// Always null.
        "string getpackagemanagerinfo(int index, int property)" [menu #0] => null;
    }
};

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

/// Gives a half for a game that nobody else can join.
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

/// Describes an installed mod, or with -1 the running one. Null ends the list.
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
