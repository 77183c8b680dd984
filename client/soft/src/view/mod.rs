//! A 3D view: planned once, then drawn band by band.

mod faces;
mod models;
mod painter;
mod particles;
mod plan;

use glam::Vec3;
pub use painter::{Painter, draw_band};
pub use plan::{Lens, Plan};
use temblor_scene::{Blend, Entity, EntityFlags, View};

use crate::assets::Assets;
use crate::kernel::color::{self, OPAQUE, Tint};
use crate::kernel::fill::{Ink, Style};
use crate::kernel::haze::Haze;

/// All that the threads share while they draw a view.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub view: &'a View,
    pub plan: &'a Plan,
    pub assets: &'a Assets,
}

/// Depth-tested and fogged. What is blended hides nothing.
fn style_in(view: &View, ink: Ink) -> Style {
    let thickness = view.fog.thickness();
    let fades_to_black = matches!(ink, Ink::Blended(blend) if blend.ignores_black());
    let color = if fades_to_black { OPAQUE } else { color::pack_opaque(view.fog.color) };
    let haze = (thickness > 0.0).then_some(Haze { thickness, color });
    Style { depth_test: Some(1.0), depth_write: ink == Ink::Solid, haze, ink, ..Style::FLAT }
}

/// For an entity, or the world, with its alpha multiplied by `alpha`.
fn style_of(view: &View, entity: Option<&Entity>, alpha: f32) -> Style {
    let (tint, alpha) = entity.map_or((Vec3::ONE, alpha), |entity| (entity.tint, entity.alpha.min(1.0) * alpha));
    if entity.is_some_and(|entity| entity.flags.contains(EntityFlags::ADDITIVE)) {
        return Style { tint: Tint::new(tint.extend(alpha)), ..style_in(view, Ink::Blended(Blend::Additive)) };
    }
    let ink = if alpha < 1.0 { Ink::Faint(color::share_of(alpha)) } else { Ink::Solid };
    Style { tint: Tint::new(tint.extend(1.0)), ..style_in(view, ink) }
}
