//! How monsters walk, turn and chase: `walkmove`, `changeyaw` and `movetogoal`.

use glam::Vec3;
use temblor_base::angles::wrap_coarsely;
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::Bounds;
use temblor_world::movement::{Footing, stride, turned};

use crate::bodies::{BodyFields, Terrain};
use crate::flags::Flags;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Blocked,
    Made,
    IntoAir,
}

pub struct Monster<'a, T> {
    vm: &'a mut Vm,
    terrain: &'a mut T,
    field: BodyFields,
    entity: Entity,
}

impl<'a, T: Terrain> Monster<'a, T> {
    pub fn new(vm: &'a mut Vm, terrain: &'a mut T, entity: Entity) -> Self {
        Self { vm, field: terrain.fields(), terrain, entity }
    }

    fn has_any(&self, flags: Flags) -> bool {
        Flags::of(self.vm, self.entity, self.field.flags).intersects(flags)
    }

    fn set_flag(&mut self, flag: Flags, on: bool) {
        flag.switch(self.vm, self.entity, self.field.flags, on);
    }

    fn is_supported(&self) -> bool {
        self.has_any(Flags::SUPPORTED)
    }

    fn enemy(&self) -> Option<Entity> {
        Some(self.vm.get(self.entity, self.field.enemy)).filter(|enemy| !enemy.is_world())
    }

    /// `changeyaw`.
    pub fn turn(&mut self) {
        let (vm, field, entity) = (&mut *self.vm, self.field, self.entity);
        let angles = vm.get(entity, field.angles);
        let yaw = turned(angles.y, vm.get(entity, field.ideal_yaw), vm.get(entity, field.yaw_speed));
        vm.set(entity, field.angles, angles.with_y(yaw));
    }

    /// `checkbottom`.
    pub fn has_footing(&self) -> bool {
        let stepper = self.terrain.stepper(self.vm, self.entity);
        stepper.has_footing(stepper.origin)
    }

    /// `walkmove`.
    pub fn walk(&mut self, yaw: f32, distance: f32) -> Result<bool, Trap> {
        let step = if self.is_supported() { self.try_step(stride(yaw, distance)) } else { Step::Blocked };
        if step != Step::Blocked {
            self.terrain.arrive(self.vm, self.entity)?;
        }
        // Quirk kept: the triggers see it still on the ground.
        if step == Step::IntoAir {
            self.set_flag(Flags::ON_GROUND, false);
        }
        Ok(step != Step::Blocked)
    }

    /// Moves if it can go. It does not link.
    fn try_step(&mut self, offset: Vec3) -> Step {
        let (field, entity) = (self.field, self.entity);
        if self.has_any(Flags::FLY | Flags::SWIM) {
            let enemy_height = self.enemy().map(|enemy| self.vm.get(enemy, field.origin).z);
            let arrival = self.terrain.stepper(self.vm, entity).float(offset, enemy_height, self.has_any(Flags::SWIM));
            let Some(origin) = arrival else { return Step::Blocked };
            self.vm.set(entity, field.origin, origin);
            return Step::Made;
        }
        let Some((origin, footing)) = self.terrain.stepper(self.vm, entity).walk(offset) else { return Step::Blocked };
        match footing {
            Footing::Firm(ground) => {
                self.set_flag(Flags::PARTIAL_GROUND, false);
                self.vm.set(entity, field.groundentity, self.vm.entity(ground as usize).unwrap_or_default());
            }
            // Only one whose floor has been pulled away may take any step, even into the air.
            _ if !self.has_any(Flags::PARTIAL_GROUND) => return Step::Blocked,
            Footing::Partial | Footing::None => {}
        }
        self.vm.set(entity, field.origin, origin);
        if footing == Footing::None { Step::IntoAir } else { Step::Made }
    }

    /// Turns towards `yaw` and says whether the way is clear. Quirk kept: the step is held back while the monster
    /// has far to turn to the right, but not to the left.
    fn head(&mut self, yaw: f32, distance: f32) -> Result<bool, Trap> {
        let (field, entity) = (self.field, self.entity);
        let start = self.vm.get(entity, field.origin);
        self.vm.set(entity, field.ideal_yaw, yaw);
        self.turn();
        let step = self.try_step(stride(yaw, distance));
        if step == Step::IntoAir {
            self.set_flag(Flags::ON_GROUND, false);
        }
        let still_to_turn = self.vm.get(entity, field.angles).y - yaw;
        if still_to_turn > 45.0 && still_to_turn < 315.0 {
            self.vm.set(entity, field.origin, start);
        }
        self.terrain.arrive(self.vm, entity)?;
        Ok(step != Step::Blocked)
    }

    /// `movetogoal`.
    pub fn move_to_goal(&mut self, distance: f32) -> Result<(), Trap> {
        let (field, goal) = (self.field, self.vm.get(self.entity, self.field.goalentity));
        let bounds = |entity| Bounds::new(self.vm.get(entity, field.absmin), self.vm.get(entity, field.absmax));
        let is_near = bounds(self.entity).grown(Vec3::splat(distance)).overlaps(&bounds(goal));
        if !self.is_supported() || (is_near && self.enemy().is_some()) {
            return Ok(());
        }
        let is_restless = self.terrain.dice().below(4) == 0;
        if is_restless || !self.head(self.vm.get(self.entity, field.ideal_yaw), distance)? {
            self.find_way(goal, distance)?;
        }
        Ok(())
    }

    /// Tries the compass points: towards the goal, then onwards, then all round, and last of all back.
    fn find_way(&mut self, goal: Entity, distance: f32) -> Result<(), Trap> {
        let (field, entity) = (self.field, self.entity);
        let onwards = wrap_coarsely((self.vm.get(entity, field.ideal_yaw) / 45.0).trunc() * 45.0);
        let back = wrap_coarsely(onwards - 180.0);
        let towards = self.headings_towards(self.vm.get(goal, field.origin) - self.vm.get(entity, field.origin));
        let is_clockwise = self.terrain.dice().below(2) == 0;
        let all_round = (0..8_u8).map(|point| f32::from(if is_clockwise { 7 - point } else { point }) * 45.0);
        let forwards = towards.into_iter().flatten().chain([onwards]).chain(all_round).filter(|&yaw| yaw != back);
        for yaw in forwards.chain([back]) {
            if self.head(yaw, distance)? {
                return Ok(());
            }
        }
        self.vm.set(entity, field.ideal_yaw, onwards);
        if !self.has_footing() {
            self.set_flag(Flags::PARTIAL_GROUND, true);
        }
        Ok(())
    }

    /// The diagonal, then the two axes. Quirk kept: south-west is 215 degrees.
    fn headings_towards(&mut self, gap: Vec3) -> [Option<f32>; 3] {
        let along =
            |gap: f32, [ahead, behind]: [f32; 2]| (gap.abs() > 10.0).then_some(if gap > 0.0 { ahead } else { behind });
        let (x, y) = (along(gap.x, [0.0, 180.0]), along(gap.y, [90.0, 270.0]));
        let diagonal = x.and(along(gap.y, if gap.x > 0.0 { [45.0, 315.0] } else { [135.0, 215.0] }));
        let y_first = self.terrain.dice().below(2) == 0 || gap.y.abs().trunc() > gap.x.abs().trunc();
        if y_first { [diagonal, y, x] } else { [diagonal, x, y] }
    }
}
