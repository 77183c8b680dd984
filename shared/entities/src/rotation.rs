//! Which brush entities collide as they are turned, and spin by `.avelocity`: `DP_SV_ROTATINGBMODEL`.
//!
//! In id's engine none does, and some mods count on that. So the mod or the map has to ask.

use glam::Vec3;
use temblor_formats::Bsp;
use temblor_formats::entities::Entities;
use temblor_vm::{Entity, Vm};
use temblor_world::Solid;

use crate::fields::Fields;
use crate::model_number::collision_model;
use crate::rules::Side;

const EXTENSION: &[u8] = b"DP_SV_ROTATINGBMODEL";

#[derive(Clone, Debug)]
pub enum Rotation {
    /// id's rule, which `pr_checkextension 0` brings back, as it does in QuakeSpasm-Spiked.
    Never,
    /// Only solid submodels that have a pivot of their own turn. The list is by model number.
    Pivoted(Vec<bool>),
    /// Every solid brush collides as turned, and every pusher spins.
    Always,
}

impl Rotation {
    /// The mod's text is searched, instead of waiting for `checkextension`, so that a loaded game has the same rule.
    pub(crate) fn of(vm: &Vm, side: Side, map: &Bsp) -> Self {
        let mut strings = vm.progs().strings.split(|&byte| byte == 0);
        if side == Side::Client || strings.any(|text| text.eq_ignore_ascii_case(EXTENSION)) {
            Self::Always
        } else {
            Self::Pivoted(pivoted_models(map))
        }
    }

    /// Whether a pusher turns by its `.avelocity`.
    #[inline]
    pub(crate) fn spins(&self, vm: &Vm, field: &Fields, entity: Entity) -> bool {
        match self {
            Self::Never => false,
            Self::Always => true,
            Self::Pivoted(models) => {
                let model = collision_model(vm.get(entity, field.modelindex));
                field.solid(vm, entity) == Solid::Bsp && models.get(usize::from(model)) == Some(&true)
            }
        }
    }

    /// The angles at which an entity collides.
    #[inline]
    pub(crate) fn collision_angles(&self, vm: &Vm, field: &Fields, entity: Entity) -> Vec3 {
        if field.solid(vm, entity) == Solid::Bsp && self.spins(vm, field, entity) {
            vm.get(entity, field.angles)
        } else {
            Vec3::ZERO
        }
    }
}

/// id's tools build a submodel in place, so it could only turn about the middle of the map. Later ones build it around
/// an origin brush, and give its entity an `origin` key.
fn pivoted_models(map: &Bsp) -> Vec<bool> {
    // Submodel `*n` is model `n + 1`. Model 0 is none, and model 1 is the map.
    let mut pivoted: Vec<bool> = (0..=map.submodels.len()).map(|model| model > 1).collect();
    for entity in Entities::new(&map.entities).flatten().filter(|entity| entity.get("origin").is_none()) {
        let number = entity.get("model").and_then(|name| str::from_utf8(name.strip_prefix(b"*")?).ok()?.parse().ok());
        if let Some(slot) = number.and_then(|number: u16| pivoted.get_mut(usize::from(number) + 1)) {
            *slot = false;
        }
    }
    pivoted
}
