//! The rows of the builtins that client modules and menus share.

use std::marker::PhantomData;

use temblor_model_builtins::{ModelContext, ModelHost};
use temblor_vm::{Outcome, Rows, Trap, Vm, builtins};

use crate::{DrawContext, keys, models, pictures, polygons, scene, skins, text};

/// Stands for a host type, whatever its lifetime: `impl DrawHost for Marker { type Host<'a> = MyHost<'a>; .. }`.
pub trait DrawHost: 'static {
    type Host<'a>;

    fn draw_context<'s>(host: &'s mut Self::Host<'_>) -> Result<DrawContext<'s>, Trap>;
}

pub type Run<H> = for<'a> fn(&mut Vm, &mut <H as DrawHost>::Host<'a>) -> Outcome;

/// Makes a drawing host a host of the builtins about models too.
struct ModelsOf<H>(PhantomData<H>);

impl<H: DrawHost> ModelHost for ModelsOf<H> {
    type Host<'a> = H::Host<'a>;

    fn model_context<'h>(host: &'h mut H::Host<'_>) -> Result<ModelContext<'h>, Trap> {
        let DrawContext { drawing, models, .. } = H::draw_context(host)?;
        let view = &drawing.scene.properties;
        Ok(ModelContext { models, camera: Some((view.origin, view.angles)), animator: &mut drawing.animator })
    }
}

/// The rows that servers have too. A host puts these among its tables, beside [`rows`].
pub const fn model_rows<H: DrawHost>() -> Rows<Run<H>> {
    temblor_model_builtins::rows::<ModelsOf<H>>()
}

/// Runs a builtin, and counts any pictures that it loaded against the runaway budget.
fn with_context<H: DrawHost>(
    vm: &mut Vm,
    host: &mut H::Host<'_>,
    run: impl FnOnce(&mut Vm, &mut DrawContext<'_>) -> Outcome,
) -> Outcome {
    let mut context = H::draw_context(host)?;
    let outcome = run(vm, &mut context);
    vm.charge(context.pictures.take_work());
    outcome
}

pub const fn rows<H: DrawHost>() -> Rows<Run<H>> {
    builtins! {
        through with_context::<H>;

        "Pictures" {
            /// Whether a picture is loaded already.
            "float iscachedpic(string name)" [client #316, menu #451] => pictures::is_cached;
            /// Loads a picture. Option 1 means a lump of `gfx.wad`; with 512, a missing one gives null.
            "string precache_pic(string name, optional float options)" [client #317, menu #452] => pictures::precache;
            /// A picture's width and height, or zero.
            "vector drawgetimagesize(string name)" [client #318, menu #460] => pictures::size;
            /// Forgets a picture.
            "void freepic(string name)" [client #319, menu #453] => pictures::free;
            /// Draws a picture.
            "float drawpic(vector position, string name, vector extent, vector color, float opacity, \
                optional float blend)" [client #322, menu #456] => pictures::draw;
            /// Draws part of a picture, given in fractions of it.
            "void drawsubpic(vector position, vector extent, string name, vector uv, vector uv_extent, vector color, \
                float opacity, optional float blend)" [client #328, menu #469] => pictures::draw_part;
            /// Draws a picture turned clockwise; its corners are relative to the pivot.
            "void drawrotpic(vector pivot, vector box_mins, vector box_maxs, string name, vector color, \
                float opacity, float degrees, optional float blend)" [client #0, menu #0] => pictures::draw_rotated;
            /// As `drawrotpic`, for part of a picture.
            "void drawrotsubpic(vector pivot, vector box_mins, vector box_maxs, string name, vector uv, \
                vector uv_extent, vector color, vector opacity_degrees_blend)" [client #0, menu #0]
                => pictures::draw_rotated_part;
            /// Draws a picture turned anticlockwise about a point within it.
            "void drawrotpic_dp(vector position, string name, vector extent, vector pivot, float degrees, \
                vector color, float opacity, optional float blend)" [client #329, menu #470]
                => pictures::draw_rotated_darkplaces;
            /// Fills a rectangle.
            "float drawfill(vector position, vector extent, vector color, float opacity, optional float blend)"
                [client #323, menu #457] => pictures::fill;
            /// Draws a line.
            "void drawline(float width, vector start, vector end, vector color, float opacity, optional float blend)"
                [client #315, menu #466] => pictures::line;
            /// Keeps drawing inside a rectangle.
            "void drawsetcliparea(float x, float y, float width, float height)" [client #324, menu #458]
                => pictures::set_clip;
            /// Lets drawing reach the whole screen again.
            "void drawresetcliparea()" [client #325, menu #459] => pictures::reset_clip;
            /// Makes a name drawable from a shader's text. Only its first picture, and whether that is added, count.
            "float shaderforname(string name, optional string text, ...)" [client #238, menu #238]
                => pictures::define_material;
        }

        "Text on the screen" {
            /// Draws one glyph.
            "float drawcharacter(vector position, float glyph, vector extent, vector color, float opacity, \
                optional float blend)" [client #320, menu #454] => text::character;
            /// Draws text, codes and all.
            "float drawrawstring(vector position, string text, vector extent, vector color, float opacity, \
                optional float blend)" [client #321, menu #455] => text::raw_string;
            /// Draws text, obeying `^` colour codes; `extent` is the size of a glyph.
            "float drawstring(vector position, string text, vector extent, vector color, float opacity, \
                optional float blend)" [client #326, menu #467] => text::string;
            /// How wide text would be drawn.
            "float stringwidth(string text, float obeys_codes, optional vector extent)" [client #327, menu #468]
                => text::width;
            /// Wraps text into a box, and gives the number of lines. Alignment: 1 left, 2 top, 4 right, 8 bottom.
            "float drawtextfield(vector position, vector extent, float alignment, string text)" [client #0, menu #0]
                => text::field;
            /// A loaded font's slot, or -1.
            "float findfont(string name)" [client #356, menu #356] => text::find_font;
            /// Loads a picture of 16 by 16 glyphs, and gives its slot for `drawfont`. Slot -1 picks one.
            "float loadfont(string name, string files, string sizes, float slot, optional float fix_scale, \
                optional float fix_offset)" [client #357, menu #357] => text::load_font;
        }

        "The scene" {
            /// Empties the scene and resets the view.
            "void clearscene()" [client #300, menu #300] => scene::clear;
            /// Adds a copy of one entity as it now is.
            "void addentity(entity e)" [client #302, menu #302] => scene::add_entity;
            /// Takes an entity out of the scene again.
            "void removeentity(entity e)" [client #0, menu #0] => scene::remove_entity;
            /// Sets a `VF_` property of the view, and says whether it is supported.
            "float setproperty(float property, ...)" [client #303, menu #303] => scene::set_property;
            /// Reads a `VF_` property.
            "__variant getproperty(float property)" [client #309, menu #309] => scene::get_property;
            /// Draws the scene. It may be called several times in a frame.
            "void renderscene()" [client #304, menu #304] => scene::render;
            /// Adds a light and gives its number, or -1.
            "float dynamiclight_add(vector position, float radius, vector color, optional float style)"
                [client #305, menu #305] => scene::add_light;
            /// Reads an `LFIELD_` property of a light; light -1 gives the count.
            "__variant dynamiclight_get(float number, float property)" [client #372, menu #372] => scene::get_light;
            /// Changes a light.
            "void dynamiclight_set(float number, float property, __variant value)" [client #373, menu #373]
                => scene::set_light;
            /// The point of the world at a screen position and depth.
            "vector unproject(vector position)" [client #310, menu #310] => scene::unproject;
            /// Where a point of the world is on the screen.
            "vector project(vector position)" [client #311, menu #311] => scene::project;
            /// Starts a polygon in the scene or, if flat, on the screen.
            "void R_BeginPolygon(string picture, optional float options, optional float is_flat)"
                [client #306, menu #306] => polygons::begin;
            /// Adds a corner.
            "void R_PolygonVertex(vector position, vector uv, vector color, float opacity)" [client #307, menu #307]
                => polygons::vertex;
            /// Draws the corners so far; two make a line.
            "void R_EndPolygon()" [client #308, menu #308] => polygons::end;
        }

        "Models" {
            /// Loads a model, sprite or brush model.
            "string precache_model(string name)" [client #20, menu #91] => models::precache;
            /// Gives an entity a model, and the model's size.
            "void setmodel(entity e, string name)" [client #3, menu #90] => models::set_model;
            /// A model's number; it is precached unless `only_look` is set.
            "float getmodelindex(string name, optional float only_look)" [client #200, menu #200]
                => models::index_for_name;
            /// The name of a numbered model.
            "string modelnameforindex(float index)" [client #334, menu #334] => models::name_for_index;
            /// Gives an entity a `.skin` file, or text like one. Without either, it has its own skin again.
            "void setcustomskin(entity e, string file, optional string text)" [client #376, menu #376] => skins::set;
            /// A number for such a skin, for `applycustomskin`, or 0.
            "float loadcustomskin(string file, optional string text)" [client #377] => skins::load;
            /// Gives an entity a loaded skin, or its own for 0.
            "void applycustomskin(entity e, float number)" [client #378] => skins::apply;
            /// Lets a loaded skin go, once no entity has it.
            "void releasecustomskin(float number)" [client #379] => skins::release;
        }

        "Movement and traces" {
            /// Moves an entity, and links it there.
            "void setorigin(entity e, vector position)" [client #2, menu #92] => models::set_origin;
        }

        "Input" {
            /// A key's name.
            "string keynumtostring(float key)" [client #340, menu #340] => keys::name;
            /// `keynumtostring`, under DarkPlaces' second client number.
            "string keynumtostring_omgwtf(float key)" [client #520, menu #0] => keys::name;
            /// `keynumtostring`, under DarkPlaces' menu number.
            "string keynumtostring_menu(float key)" [client #609, menu #609] => keys::name;
            /// A key's number, or -1.
            "float stringtokeynum(string name)" [client #341, menu #341] => keys::number;
            /// `stringtokeynum`, under DarkPlaces' menu number.
            "float stringtokeynum_menu(string name)" [client #614, menu #614] => keys::number;
            /// The command that a key is bound to.
            "string getkeybind(float key)" [client #342, menu #342] => keys::bind;
            /// Binds a key.
            "float setkeybind(float key, string command, optional float bind_map)" [client #630, menu #630]
                => keys::set_bind;
            /// The numbers of the keys bound to a command, for `tokenize`: at least two, with -1 for none.
            "string findkeysforcommand(string command)" [client #521, menu #521] => keys::numbers_for_command;
            /// `findkeysforcommand`, under DarkPlaces' menu number.
            "string findkeysforcommand_menu(string command)" [client #610, menu #610] => keys::numbers_for_command;
            /// The names of the keys bound to a command.
            "string findkeysforcommandex(string command)" [client #0, menu #0] => keys::names_for_command;
            /// Asks for a pointer instead of mouse look, with a picture of the mod's if given.
            "void setcursormode(float wanted, optional string picture, optional vector hot_spot, optional float factor)"
                [client #343, menu #343] => keys::set_cursor_mode;
            /// Whether the module has asked for a pointer.
            "float getcursormode(float effective)" [client #0, menu #0] => keys::cursor_mode;
            /// Where the pointer is, in virtual units.
            "vector getmousepos()" [client #344, menu #66] => keys::mouse_position;
            /// 1 for the mouse's motion, 2 for a pointer.
            "void setmousetarget(float mode)" [client #603, menu #603] => keys::set_mouse_target;
            /// What `setmousetarget` last chose.
            "float getmousetarget()" [client #604, menu #604] => keys::mouse_target;
        }

        "Console and cvars" {
            /// Makes a console command that calls `CSQC_ConsoleCommand` or `m_consolecommand`.
            "void registercommand(string name)" [client #352, menu #352] => keys::register_command;
            /// A cvar's number; 0 if there is no such cvar.
            "float cvar(string name)" [client #45, menu #14] => keys::cvar;
        }
    }
}
