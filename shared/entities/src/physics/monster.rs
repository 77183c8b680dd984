//! How monsters walk, turn and chase, as in id's `sv_move.c`.

use glam::Vec3;
use temblor_base::angles::wrap_coarsely;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{Footing, step_vector, turn_towards};

use super::touch::link_and_touch;
use crate::fields::{Fields, entity_or_world};
use crate::flags::Flags;
use crate::host::EntityHost;

/// How a step has ended.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Blocked,
    Made,
    IntoAir,
}

pub(crate) struct Monster<'a, H> {
    vm: &'a mut Vm,
    host: &'a mut H,
    field: Fields,
    entity: Entity,
}

impl<'a, H: EntityHost> Monster<'a, H> {
    pub fn new(vm: &'a mut Vm, host: &'a mut H, entity: Entity) -> Self {
        Self { vm, field: host.world().field, host, entity }
    }

    fn has_any(&self, flags: Flags) -> bool {
        self.field.flags(self.vm, self.entity).intersects(flags)
    }

    fn set_flag(&mut self, flag: Flags, on: bool) {
        self.field.set_flag(self.vm, self.entity, flag, on);
    }

    fn enemy(&self) -> Option<Entity> {
        let enemy = self.vm.get(self.entity, self.field.enemy);
        if enemy.is_world() { None } else { Some(enemy) }
    }

    /// Returns true once in so many times.
    fn one_in(&mut self, times: u32) -> bool {
        self.host.world_mut().rng.below(times) == 0
    }

    /// Turns towards `.ideal_yaw`, as `PF_changeyaw` does.
    pub fn change_yaw(&mut self) {
        let Self { vm, field, entity, .. } = self;
        let angles = vm.get(*entity, field.angles);
        let yaw = turn_towards(angles.y, vm.get(*entity, field.ideal_yaw), vm.get(*entity, field.yaw_speed));
        vm.set(*entity, field.angles, angles.with_y(yaw));
    }

    /// Whether all of its corners are over the floor, as `SV_CheckBottom` finds it.
    pub fn check_bottom(&self) -> bool {
        let stepper = self.host.world().stepper(self.vm, self.entity);
        stepper.check_bottom(stepper.origin)
    }

    /// Takes one step if the way is clear, as `PF_walkmove` does.
    pub fn walk_move(&mut self, yaw: f32, distance: f32) -> Result<bool, Trap> {
        let step =
            if self.has_any(Flags::SUPPORTED) { self.move_step(step_vector(yaw, distance)) } else { Step::Blocked };
        if step != Step::Blocked {
            link_and_touch(self.vm, self.host, self.entity)?;
        }
        // Quirk kept: the triggers see it still on the ground.
        if step == Step::IntoAir {
            self.set_flag(Flags::ON_GROUND, false);
        }
        Ok(step != Step::Blocked)
    }

    /// Follows `SV_movestep`, but does not link.
    fn move_step(&mut self, offset: Vec3) -> Step {
        let stepper = self.host.world().stepper(self.vm, self.entity);
        if self.has_any(Flags::FLY | Flags::SWIM) {
            let enemy_height = self.enemy().map(|enemy| self.vm.get(enemy, self.field.origin).z);
            let Some(origin) = stepper.fly(offset, enemy_height, self.has_any(Flags::SWIM)) else {
                return Step::Blocked;
            };
            self.vm.set(self.entity, self.field.origin, origin);
            return Step::Made;
        }
        let Some((origin, footing)) = stepper.walk(offset) else { return Step::Blocked };
        if let Footing::Firm(ground) = footing {
            self.set_flag(Flags::PARTIAL_GROUND, false);
            self.vm.set(self.entity, self.field.groundentity, entity_or_world(self.vm, ground));
        } else if !self.has_any(Flags::PARTIAL_GROUND) {
            // Only a monster whose floor has been pulled away may take any step, even into the air.
            return Step::Blocked;
        }
        self.vm.set(self.entity, self.field.origin, origin);
        if footing == Footing::None { Step::IntoAir } else { Step::Made }
    }

    /// Turns towards `yaw` and returns whether the way is clear, as `SV_StepDirection` does.
    /// Quirk kept: the step is held back while the monster has far to turn to the right, but not to the left.
    fn step_direction(&mut self, yaw: f32, distance: f32) -> Result<bool, Trap> {
        let start = self.vm.get(self.entity, self.field.origin);
        self.vm.set(self.entity, self.field.ideal_yaw, yaw);
        self.change_yaw();
        let step = self.move_step(step_vector(yaw, distance));
        if step == Step::IntoAir {
            self.set_flag(Flags::ON_GROUND, false);
        }
        let still_to_turn = self.vm.get(self.entity, self.field.angles).y - yaw;
        if still_to_turn > 45.0 && still_to_turn < 315.0 {
            self.vm.set(self.entity, self.field.origin, start);
        }
        link_and_touch(self.vm, self.host, self.entity)?;
        Ok(step != Step::Blocked)
    }

    /// Takes a step towards `.goalentity`, as `SV_MoveToGoal` does.
    pub fn move_to_goal(&mut self, distance: f32) -> Result<(), Trap> {
        let goal = self.vm.get(self.entity, self.field.goalentity);
        let reach = self.field.abs_bounds(self.vm, self.entity).grown(Vec3::splat(distance));
        let is_close_enough = reach.overlaps(&self.field.abs_bounds(self.vm, goal));
        if !self.has_any(Flags::SUPPORTED) || (is_close_enough && self.enemy().is_some()) {
            return Ok(());
        }
        if self.one_in(4) || !self.step_direction(self.vm.get(self.entity, self.field.ideal_yaw), distance)? {
            self.new_chase_direction(goal, distance)?;
        }
        Ok(())
    }

    /// Follows `SV_NewChaseDir`. It tries the compass points towards the goal, then straight on, then all the way
    /// round, and last of all back.
    fn new_chase_direction(&mut self, goal: Entity, distance: f32) -> Result<(), Trap> {
        let onwards = wrap_coarsely((self.vm.get(self.entity, self.field.ideal_yaw) / 45.0).trunc() * 45.0);
        let back = wrap_coarsely(onwards - 180.0);
        let gap = self.vm.get(goal, self.field.origin) - self.vm.get(self.entity, self.field.origin);
        let towards = self.directions_towards(gap);
        let mut all_round = [0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0];
        if self.one_in(2) {
            all_round.reverse();
        }
        for yaw in towards.into_iter().flatten().chain([onwards]).chain(all_round) {
            if yaw != back && self.step_direction(yaw, distance)? {
                return Ok(());
            }
        }
        if self.step_direction(back, distance)? {
            return Ok(());
        }
        self.vm.set(self.entity, self.field.ideal_yaw, onwards);
        if !self.check_bottom() {
            self.set_flag(Flags::PARTIAL_GROUND, true);
        }
        Ok(())
    }

    /// The diagonal towards the goal, and then the two axes. Quirk kept: south-west is 215 degrees.
    fn directions_towards(&mut self, gap: Vec3) -> [Option<f32>; 3] {
        let choose =
            |gap: f32, ahead: f32, behind: f32| (gap.abs() > 10.0).then_some(if gap > 0.0 { ahead } else { behind });
        let x = choose(gap.x, 0.0, 180.0);
        let y = choose(gap.y, 90.0, 270.0);
        let diagonal = match x {
            None => None,
            Some(_) if gap.x > 0.0 => choose(gap.y, 45.0, 315.0),
            Some(_) => choose(gap.y, 135.0, 215.0),
        };
        let y_first = self.one_in(2) || gap.y.abs().trunc() > gap.x.abs().trunc();
        if y_first { [diagonal, y, x] } else { [diagonal, x, y] }
    }
}
