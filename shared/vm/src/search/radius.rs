//! `findradius`, for server and client alike.

use glam::{DVec3, Vec3};

use super::{Grid, Spot};
use crate::{Entity, Field, Outcome, Vm};

/// Covers the rounding of a squared distance.
const MARGIN: f32 = 1.001;
/// What measuring to one entity counts for against the runaway budget.
const MEASURE_WORK: usize = 16;

/// The fields that `findradius` goes by.
#[derive(Clone, Copy)]
pub struct Shape {
    pub solid: Field<f32>,
    pub origin: Field<Vec3>,
    pub mins: Field<Vec3>,
    pub maxs: Field<Vec3>,
}

impl Shape {
    /// The sum is a double's, as in `PF_findradius`.
    #[inline]
    fn centre(self, vm: &Vm, entity: Entity) -> DVec3 {
        vm.get(entity, self.origin).as_dvec3()
            + (vm.get(entity, self.mins) + vm.get(entity, self.maxs)).as_dvec3() * 0.5
    }

    #[inline]
    fn spot(self, vm: &Vm, entity: Entity) -> Spot {
        if vm.get(entity, self.solid) == 0.0 {
            return Spot::Nowhere;
        }
        let centre = self.centre(vm, entity).truncate().as_vec2();
        if centre.is_finite() { Spot::At(centre) } else { Spot::Everywhere }
    }

    /// Quirk kept: an entity is left out only once it is known to be too far, so a NaN lets it in.
    #[inline]
    fn is_within(self, vm: &Vm, entity: Entity, middle: Vec3, radius: f32) -> bool {
        let offset = (middle.as_dvec3() - self.centre(vm, entity)).as_vec3();
        let Vec3 { x, y, z } = offset * offset;
        let is_too_far = [x, x + y, x + y + z].into_iter().any(|sum| sum > radius * radius);
        !is_too_far && vm.get(entity, self.solid) != 0.0
    }
}

pub struct Centres {
    grid: Grid,
    found: Vec<Entity>,
}

impl Vm {
    /// The builtin: chains the solid entities whose boxes have their centres in a ball, from the highest number down.
    pub fn findradius(&mut self, shape: Shape) -> Outcome {
        let (middle, radius): (Vec3, f32) = (self.arg(0), self.arg(1));
        let link = self.optional_arg(2).unwrap_or(self.system.chain);
        let mut centres = self.indexes.centres.take().unwrap_or_else(|| {
            let fields = [shape.solid.into(), shape.origin.into(), shape.mins.into(), shape.maxs.into()];
            Box::new(Centres { grid: Grid::new(self, &fields), found: Vec::new() })
        });
        let Centres { grid, found } = &mut *centres;
        grid.update(self, |vm, entity| shape.spot(vm, entity));

        let (reach, mut work) = ((radius * radius).sqrt() * MARGIN + 1.0, 0);
        grid.visit(self, [middle.truncate() - reach, middle.truncate() + reach], |entity| {
            work += MEASURE_WORK;
            if shape.is_within(self, entity, middle, radius) {
                found.push(entity);
            }
        });
        found.sort_unstable();
        let mut last = Entity::WORLD;
        for entity in found.drain(..) {
            self.set(entity, link, std::mem::replace(&mut last, entity));
        }
        self.indexes.centres = Some(centres);
        self.charge(work);
        Ok(last.into())
    }
}
