//! The builtins that client and menu QuakeC share: 2D drawing, text, 3D scenes, keys and the cursor. This crate
//! is internal to Temblor.
//!
//! A host keeps one [`Drawing`] for its module, implements [`DrawHost`], and puts [`rows`] among its tables,
//! after its own rows if it replaces any. Positions are in virtual units from the screen's top left corner.
//!
//! Start with `table.rs`, which has a row for each builtin and leads to its function.
//!
//! Invariant: drawing outside a frame, as from an input hook, does nothing.

mod events;
mod keys;
pub mod markup;
pub mod models;
mod pictures;
mod polygons;
pub mod scene;
mod skins;
mod table;
mod text;

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use temblor_console::{Console, Origin, cvars};
use temblor_model_builtins::Animator;
pub use temblor_model_builtins::Dialect;
use temblor_scene::{Blend, Canvas, Frame, Paint, Picture, Pictures, PixelRect, Tag};
use temblor_vm::Vm;

pub use self::events::InputKind;
pub use self::keys::{Commands, Cursor};
use self::models::Models;
use self::scene::{RenderState, Scene};
pub use self::table::{DrawHost, Run, model_rows, rows};

cvars! { pub CVARS:
    COM_PARSEUTF8 = "com_parseutf8", "1", NONE, "A mod's drawn text is read as UTF-8 when all of it is valid as that.";
    PR_ENGINE = "pr_engine", "Temblor", READ_ONLY, "Tells mods which engine runs them.";
    pub VID_CONWIDTH = "vid_conwidth", "640", NONE, "The width of a DarkPlaces-style module's screen, in its units.";
    pub VID_CONHEIGHT = "vid_conheight", "480", NONE, "The height of a DarkPlaces-style module's screen, in its units.";
}

/// What the builtins keep for one module.
pub struct Drawing {
    pub dialect: Dialect,
    /// The screen's size in pixels.
    pub screen: UVec2,
    /// Pixels to a virtual unit.
    pub scale: Vec2,
    pub scene: Scene,
    pub cursor: Cursor,
    pub commands: Commands,
    pub render: RenderState,
    animator: Animator,
    skins: skins::CustomSkins,
    clip: Option<PixelRect>,
    materials: pictures::Materials,
    fonts: text::Fonts,
    polygon: polygons::PolygonBuilder,
}

impl Drawing {
    /// Call this before any QuakeC runs, since it may add fields.
    pub fn new(vm: &mut Vm, dialect: Dialect) -> Self {
        Self {
            dialect,
            screen: UVec2::new(640, 480),
            scale: Vec2::ONE,
            scene: Scene::default(),
            cursor: Cursor::default(),
            commands: Commands::default(),
            render: RenderState::new(vm),
            animator: Animator::new(vm, dialect),
            skins: skins::CustomSkins::new(vm),
            clip: None,
            materials: pictures::Materials::default(),
            fonts: text::Fonts::new(vm),
            polygon: polygons::PolygonBuilder::default(),
        }
    }

    /// Call this before the module draws a frame. It also ends any clipping that the last one left on.
    pub fn fit(&mut self, screen: UVec2, scale: Vec2) {
        (self.screen, self.scale, self.clip) = (screen, scale, None);
    }

    /// The screen in virtual units.
    pub fn size(&self) -> Vec2 {
        self.screen.as_vec2() / self.scale
    }
}

/// All that a builtin may touch, borrowed from its host for one call.
pub struct DrawContext<'a> {
    pub drawing: &'a mut Drawing,
    /// This is `None` while no frame is being built.
    pub frame: Option<&'a mut Frame>,
    pub pictures: &'a mut Pictures,
    pub models: &'a mut Models,
    pub console: &'a mut Console,
    /// How far the module's changes to binds are trusted.
    pub origin: Origin,
}

impl DrawContext<'_> {
    /// Lends a canvas whose commands are tagged with the calling statement. `font` defaults to the console's.
    fn paint(&mut self, vm: &Vm, font: Option<&Arc<Picture>>, draw: impl FnOnce(&mut Canvas<'_>)) {
        if let Some(frame) = &mut self.frame {
            let Drawing { scale, clip, .. } = *self.drawing;
            let font = font.unwrap_or(self.pictures.font());
            draw(&mut Canvas { frame, font, origin: Vec2::ZERO, scale, clip, tag: Some(Tag(vm.statement())) });
        }
    }
}

/// A string argument as the name of a file. One that is not UTF-8 names none.
pub fn arg_name(vm: &Vm, index: usize) -> &str {
    str::from_utf8(vm.arg_text(index)).unwrap_or_default()
}

fn arg_point(vm: &Vm, index: usize) -> Vec2 {
    vm.arg::<Vec3>(index).truncate()
}

fn blend(flags: i32) -> Blend {
    match flags & 3 {
        1 => Blend::Additive,
        2 | 3 => Blend::Multiply,
        _ => Blend::Alpha,
    }
}

/// Reads three arguments in a row: colour, alpha and the optional flags.
fn arg_paint(vm: &Vm, first: usize) -> Paint {
    Paint { color: vm.arg::<Vec3>(first).extend(vm.arg(first + 1)), blend: blend(vm.arg_whole(first + 2)) }
}

/// Pixels to a unit in DarkPlaces' dialect, where the cvars give the screen a fixed size.
pub fn fixed_scale(screen: UVec2, cvars: &temblor_console::Cvars) -> Option<Vec2> {
    let size = Vec2::new(cvars.f32(&VID_CONWIDTH), cvars.f32(&VID_CONHEIGHT));
    (size.is_finite() && size.min_element() >= 1.0).then(|| screen.as_vec2() / size)
}
