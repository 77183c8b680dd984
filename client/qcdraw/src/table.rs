//! One row for each builtin: its number in a client module, its number in a menu, its name and its code.

use temblor_vm::{Builtin, Numbering, Outcome, Trap, Vm};

use crate::{Stage, keys, models, pictures, polygons, scene, text};

/// Stands for a host type, whatever its lifetime: `impl DrawHost for Marker { type Host<'a> = MyHost<'a>; .. }`.
pub trait DrawHost {
    type Host<'a>;

    fn stage<'s>(host: &'s mut Self::Host<'_>) -> Result<Stage<'s>, Trap>;
}

pub type Run<H> = for<'a> fn(&mut Vm, &mut <H as DrawHost>::Host<'a>) -> Outcome;

/// Runs a builtin, and counts any pictures that it loaded against the runaway budget.
fn charged(vm: &mut Vm, mut stage: Stage<'_>, run: impl FnOnce(&mut Vm, &mut Stage<'_>) -> Outcome) -> Outcome {
    let outcome = run(vm, &mut stage);
    vm.charge(stage.pictures.take_work());
    outcome
}

macro_rules! table {
    ($($game:literal, $menu:literal, $name:literal => $run:path;)+) => {
        /// For a host's tables: `const DRAWING: &[Builtin<Run>] = &builtins::<Marker>(Numbering::Menu);`
        pub const fn builtins<H: DrawHost>(numbering: Numbering) -> [Builtin<Run<H>>; [$($name),+].len()] {
            let is_menu = matches!(numbering, Numbering::Menu);
            [$(Builtin::<Run<H>>::new([$game, $menu][is_menu as usize], $name, |vm, host| charged(vm, H::stage(host)?, $run))),+]
        }
    };
}

table! {
    316, 451, "iscachedpic" => pictures::is_cached;
    317, 452, "precache_pic" => pictures::precache;
    318, 460, "drawgetimagesize" => pictures::size;
    319, 453, "freepic" => pictures::free;
    322, 456, "drawpic" => pictures::draw;
    328, 469, "drawsubpic" => pictures::draw_part;
    0, 0, "drawrotpic" => pictures::draw_rotated;
    0, 0, "drawrotsubpic" => pictures::draw_rotated_part;
    329, 470, "drawrotpic_dp" => pictures::draw_rotated_darkplaces;
    323, 457, "drawfill" => pictures::fill;
    315, 466, "drawline" => pictures::line;
    324, 458, "drawsetcliparea" => pictures::set_clip;
    325, 459, "drawresetcliparea" => pictures::reset_clip;
    238, 238, "shaderforname" => pictures::define_material;

    320, 454, "drawcharacter" => text::character;
    321, 455, "drawrawstring" => text::raw_string;
    326, 467, "drawstring" => text::string;
    327, 468, "stringwidth" => text::width;
    0, 0, "drawtextfield" => text::field;
    356, 356, "findfont" => text::find_font;
    357, 357, "loadfont" => text::load_font;

    300, 300, "clearscene" => scene::clear;
    302, 302, "addentity" => scene::add_entity;
    0, 0, "removeentity" => scene::remove_entity;
    303, 303, "setproperty" => scene::set_property;
    309, 309, "getproperty" => scene::get_property;
    304, 304, "renderscene" => scene::render;
    305, 305, "dynamiclight_add" => scene::add_light;
    372, 372, "dynamiclight_get" => scene::get_light;
    373, 373, "dynamiclight_set" => scene::set_light;
    310, 310, "unproject" => scene::unproject;
    311, 311, "project" => scene::project;
    306, 306, "R_BeginPolygon" => polygons::begin;
    307, 307, "R_PolygonVertex" => polygons::vertex;
    308, 308, "R_EndPolygon" => polygons::end;

    20, 91, "precache_model" => models::precache;
    3, 90, "setmodel" => models::set_model;
    2, 92, "setorigin" => models::set_origin;
    200, 200, "getmodelindex" => models::index_for_name;
    334, 334, "modelnameforindex" => models::name_for_index;
    276, 276, "frameforname" => models::frame_for_name;
    284, 284, "frametoname" => models::name_for_frame;
    277, 277, "frameduration" => models::frame_duration;
    0, 0, "modelframecount" => models::frame_count;

    340, 340, "keynumtostring" => keys::name;
    520, 0, "keynumtostring_omgwtf" => keys::name;
    609, 609, "keynumtostring_menu" => keys::name;
    341, 341, "stringtokeynum" => keys::number;
    614, 614, "stringtokeynum_menu" => keys::number;
    342, 342, "getkeybind" => keys::bind;
    630, 630, "setkeybind" => keys::set_bind;
    521, 521, "findkeysforcommand" => keys::numbers_for_command;
    610, 610, "findkeysforcommand_menu" => keys::numbers_for_command;
    0, 0, "findkeysforcommandex" => keys::names_for_command;
    343, 343, "setcursormode" => keys::set_cursor_mode;
    0, 0, "getcursormode" => keys::cursor_mode;
    344, 66, "getmousepos" => keys::mouse_position;
    603, 603, "setmousetarget" => keys::set_mouse_target;
    604, 604, "getmousetarget" => keys::mouse_target;
    352, 352, "registercommand" => keys::register_command;
    45, 14, "cvar" => keys::cvar;
}
