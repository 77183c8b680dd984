//! The depth test, fog and blending that things in a view are drawn with.

use glam::Vec3;
use temblor_scene::{Blend, Entity, EntityFlags, View};

use crate::kernel::color::{self, OPAQUE, Tint};
use crate::kernel::fill::{BlendMode, RasterState};
use crate::kernel::fog::DepthFog;

/// Depth-tested and fogged. What is blended hides nothing.
pub fn fogged_state(view: &View, blend_mode: BlendMode) -> RasterState {
    let density_per_unit = view.fog.density_per_unit();
    let fades_to_black = matches!(blend_mode, BlendMode::Blended(blend) if blend.ignores_black());
    let color = if fades_to_black { OPAQUE } else { color::pack_opaque(view.fog.color) };
    let fog = (density_per_unit > 0.0).then_some(DepthFog { density_per_unit, color });
    RasterState {
        depth_test: Some(1.0),
        depth_write: blend_mode == BlendMode::Solid,
        fog,
        blend_mode,
        ..RasterState::FLAT
    }
}

/// The state for an entity, or with `None` the world, whose alpha is multiplied by `alpha`.
pub fn entity_state(view: &View, entity: Option<&Entity>, alpha: f32) -> RasterState {
    let (tint, alpha) = entity.map_or((Vec3::ONE, alpha), |entity| (entity.tint, entity.alpha.min(1.0) * alpha));
    if entity.is_some_and(|entity| entity.flags.contains(EntityFlags::ADDITIVE)) {
        return RasterState {
            tint: Tint::new(tint.extend(alpha)),
            ..fogged_state(view, BlendMode::Blended(Blend::Additive))
        };
    }
    let blend_mode = if alpha < 1.0 { BlendMode::ConstantAlpha(color::share_of(alpha)) } else { BlendMode::Solid };
    RasterState { tint: Tint::new(tint.extend(1.0)), ..fogged_state(view, blend_mode) }
}
