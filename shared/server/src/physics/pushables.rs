//! Finds what a pusher may have to move. Corpses and gibs are pushed too and are linked nowhere, so the world's own
//! areas will not do.

use glam::Vec2;
use temblor_vm::{Entity, Grid, Spot, Vm};
use temblor_world::Bounds;
use temblor_world::movement::MoveType;

use super::FOLLOW;
use crate::handles::Fields;

/// A box is filed under its lowest corner. One wider than this, which is no monster of id's, is always looked at.
const WIDEST: f32 = 96.0;

pub(crate) struct Pushables {
    boxes: Grid,
    /// Those that may be in reach and are yet to be looked at, the lowest number last.
    waiting: Vec<Entity>,
}

fn is_pushable(field: &Fields, vm: &Vm, entity: Entity) -> bool {
    !matches!(field.move_type(vm, entity), MoveType::None | MoveType::Push | MoveType::Noclip | FOLLOW)
}

fn spot_of(field: &Fields, vm: &Vm, entity: Entity) -> Spot {
    if !is_pushable(field, vm, entity) {
        return Spot::Nowhere;
    }
    let bounds = field.bounds(vm, entity);
    let is_narrow = (bounds.maxs - bounds.mins).truncate().cmplt(Vec2::splat(WIDEST)).all();
    if is_narrow { Spot::At(bounds.mins.truncate()) } else { Spot::Everywhere }
}

impl Pushables {
    pub fn new(field: &Fields, vm: &mut Vm) -> Self {
        let fields = [field.movetype.into(), field.absmin.into(), field.absmax.into()];
        Self { boxes: Grid::new(vm, &fields), waiting: Vec::new() }
    }

    /// The first entity after `last` that overlaps `reach` or rides on the pusher. A search starts after the world,
    /// and goes on from its last answer; QuakeC may run in between.
    pub fn next(&mut self, field: &Fields, vm: &mut Vm, last: Entity, pusher: Entity, reach: Bounds) -> Option<Entity> {
        let overlaps = |vm: &Vm, entity| {
            let bounds = field.bounds(vm, entity);
            (bounds.mins.cmplt(reach.maxs) & bounds.maxs.cmpgt(reach.mins)).all() && is_pushable(field, vm, entity)
        };
        let highest_changed = self.boxes.update(vm, |vm, entity| spot_of(field, vm, entity));
        if last.is_world() || highest_changed > Some(last) {
            self.waiting.clear();
            self.boxes.visit(vm, [reach.mins.truncate() - WIDEST, reach.maxs.truncate()], |entity| {
                if entity > last && overlaps(vm, entity) {
                    self.waiting.push(entity);
                }
            });
            self.waiting.sort_unstable_by(|first, second| second.cmp(first));
        }
        let overlapping = self.waiting.last().copied();
        let mut after = last;
        while let Some(rider) = vm.find_referrer(after, field.groundentity, pusher)
            && overlapping.is_none_or(|overlapping| rider < overlapping)
        {
            if is_pushable(field, vm, rider) && field.is_riding(vm, rider, pusher) {
                return Some(rider);
            }
            after = rider;
        }
        self.waiting.pop()
    }
}
