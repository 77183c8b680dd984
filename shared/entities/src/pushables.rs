//! Finds what a pusher may have to move. Corpses and gibs are pushed too and are linked nowhere, so the areas of the
//! collision code will not do.

use glam::Vec2;
use temblor_vm::{Entity, Grid, Spot, Vm};
use temblor_world::Bounds;
use temblor_world::movement::MoveType;

use crate::fields::Fields;

/// A box is filed under its lowest corner. One that is wider than this, as no monster of id's is, is always looked at.
const MAX_WIDTH: f32 = 96.0;

pub(crate) struct Pushables {
    grid: Grid,
    /// The entities that may be in reach and have yet to be looked at, with the lowest number last.
    candidates: Vec<Entity>,
}

fn is_pushable(field: &Fields, vm: &Vm, entity: Entity) -> bool {
    !matches!(field.move_type(vm, entity), MoveType::None | MoveType::Push | MoveType::Noclip | MoveType::Follow)
}

fn place_in_grid(field: &Fields, vm: &Vm, entity: Entity) -> Spot {
    if !is_pushable(field, vm, entity) {
        return Spot::Nowhere;
    }
    let bounds = field.abs_bounds(vm, entity);
    let is_narrow = (bounds.maxs - bounds.mins).truncate().cmplt(Vec2::splat(MAX_WIDTH)).all();
    if is_narrow { Spot::At(bounds.mins.truncate()) } else { Spot::Everywhere }
}

impl Pushables {
    pub fn new(field: &Fields, vm: &mut Vm) -> Self {
        let fields = [field.movetype.into(), field.absmin.into(), field.absmax.into()];
        Self { grid: Grid::new(vm, &fields), candidates: Vec::new() }
    }

    /// The first entity after `last` that overlaps `reach` or rides on the pusher. A search starts after the world,
    /// and goes on from its last answer. QuakeC may run in between.
    pub fn next(&mut self, field: &Fields, vm: &mut Vm, last: Entity, pusher: Entity, reach: Bounds) -> Option<Entity> {
        let overlaps = |vm: &Vm, entity| {
            let bounds = field.abs_bounds(vm, entity);
            (bounds.mins.cmplt(reach.maxs) & bounds.maxs.cmpgt(reach.mins)).all() && is_pushable(field, vm, entity)
        };
        let highest_changed = self.grid.update(vm, |vm, entity| place_in_grid(field, vm, entity));
        if last.is_world() || highest_changed > Some(last) {
            self.candidates.clear();
            self.grid.visit(vm, [reach.mins.truncate() - MAX_WIDTH, reach.maxs.truncate()], |entity| {
                if entity > last && overlaps(vm, entity) {
                    self.candidates.push(entity);
                }
            });
            self.candidates.sort_unstable_by(|first, second| second.cmp(first));
        }
        let next_overlapping = self.candidates.last().copied();
        let mut after = last;
        while let Some(rider) = vm.find_referrer(after, field.groundentity, pusher)
            && next_overlapping.is_none_or(|overlapping| rider < overlapping)
        {
            if is_pushable(field, vm, rider) && field.is_standing_on(vm, rider, pusher) {
                return Some(rider);
            }
            after = rider;
        }
        self.candidates.pop()
    }
}
