//! `findradius`, for server and client alike.

use glam::{DVec3, Vec3};

use super::buckets::UPDATE_WORK;
use super::cells::{Cells, Spot};
use crate::entities::Entities;
use crate::value::{Entity, Field};

/// This covers the rounding of a squared distance.
const MARGIN: f32 = 1.001;
/// What measuring to one entity counts for against the runaway budget.
const MEASURE_WORK: usize = 16;

/// The fields that `findradius` goes by.
#[derive(Clone, Copy)]
pub struct RadiusFields {
    pub solid: Field<f32>,
    pub origin: Field<Vec3>,
    pub mins: Field<Vec3>,
    pub maxs: Field<Vec3>,
}

impl RadiusFields {
    /// The sum is a double's, as in `PF_findradius`.
    #[inline]
    fn centre(self, entities: &Entities, entity: Entity) -> DVec3 {
        entities.get(entity, self.origin).as_dvec3()
            + (entities.get(entity, self.mins) + entities.get(entity, self.maxs)).as_dvec3() * 0.5
    }

    #[inline]
    fn spot(self, entities: &Entities, entity: Entity) -> Spot {
        if entities.get(entity, self.solid) == 0.0 {
            return Spot::Nowhere;
        }
        let centre = self.centre(entities, entity).truncate().as_vec2();
        if centre.is_finite() { Spot::At(centre) } else { Spot::Everywhere }
    }

    /// Quirk kept: an entity is left out only once it is known to be too far, so a NaN lets it in.
    #[inline]
    fn is_within(self, entities: &Entities, entity: Entity, middle: Vec3, radius: f32) -> bool {
        let offset = (middle.as_dvec3() - self.centre(entities, entity)).as_vec3();
        let Vec3 { x, y, z } = offset * offset;
        let is_too_far = [x, x + y, x + y + z].into_iter().any(|sum| sum > radius * radius);
        !is_too_far && entities.get(entity, self.solid) != 0.0
    }
}

#[derive(Default)]
pub struct RadiusIndex {
    /// The cells are made at the first search.
    cells: Option<Cells>,
    /// This is kept only for its memory.
    found: Vec<Entity>,
}

impl RadiusIndex {
    /// Links each entity in the ball to the one before it. Gives the last, and the work that it took.
    pub fn chain(
        &mut self,
        entities: &mut Entities,
        fields: RadiusFields,
        middle: Vec3,
        radius: f32,
        link: Field<Entity>,
    ) -> (Entity, usize) {
        let watched = || [fields.solid.into(), fields.origin.into(), fields.mins.into(), fields.maxs.into()];
        let cells = self.cells.get_or_insert_with(|| Cells::new(entities, &watched()));
        let mut work = 0;
        while let Some(entity) = cells.take_changed(entities) {
            cells.place(entities, entity, || fields.spot(entities, entity));
            work += UPDATE_WORK;
        }

        let reach = (radius * radius).sqrt() * MARGIN + 1.0;
        cells.visit(entities, [middle.truncate() - reach, middle.truncate() + reach], |entity| {
            work += MEASURE_WORK;
            if fields.is_within(entities, entity, middle, radius) {
                self.found.push(entity);
            }
        });
        self.found.sort_unstable();
        let mut last = Entity::WORLD;
        for entity in self.found.drain(..) {
            entities.set(entity, link, last);
            last = entity;
        }
        (last, work)
    }
}
