//! A 3D view: planned once, then drawn band by band.

mod faces;
mod models;
mod painter;
mod particles;
mod plan;

use glam::Vec4;
pub use painter::{Painter, draw_band};
pub use plan::{Lens, Plan};
use temblor_scene::{Blend, Entity, EntityFlags, View};

use crate::assets::Assets;
use crate::kernel::color::{self, OPAQUE, Tint};
use crate::kernel::fill::Style;
use crate::kernel::haze::Haze;

/// All that the threads share while they draw a view.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub view: &'a View,
    pub plan: &'a Plan,
    pub assets: &'a Assets,
}

/// Depth-tested and fogged. What is blended hides nothing.
fn style_in(view: &View, blend: Option<Blend>) -> Style {
    let thickness = view.fog.thickness();
    let color = if blend == Some(Blend::Additive) { OPAQUE } else { color::pack_opaque(view.fog.color) };
    let haze = (thickness > 0.0).then_some(Haze { thickness, color });
    Style { depth_test: Some(1.0), depth_write: blend.is_none(), haze, blend, ..Style::FLAT }
}

/// For an entity, or the world, with its alpha multiplied by `alpha`.
fn style_of(view: &View, entity: Option<&Entity>, alpha: f32) -> Style {
    let tint = entity.map_or(Vec4::ONE, |entity| entity.tint.extend(entity.alpha.min(1.0))) * Vec4::ONE.with_w(alpha);
    let additive = entity.is_some_and(|entity| entity.flags.contains(EntityFlags::ADDITIVE));
    let blend = if additive { Some(Blend::Additive) } else { (tint.w < 1.0).then_some(Blend::Alpha) };
    Style { tint: Tint::new(tint), ..style_in(view, blend) }
}
