//! How monsters walk, turn, chase and notice players.

use glam::Vec3;
use temblor_base::angles::wrap_coarsely;
use temblor_vm::{Entity, Vm};
use temblor_world::Pvs;
use temblor_world::movement::{Footing, Stepper, stride, turned};

use crate::handles::{Flags, Obstacles, numbered};
use crate::host::{Host, Result};

/// How long `checkclient` keeps to one player.
const LOOKOUT_SECONDS: f64 = 0.1;

/// The one player whom monsters may notice just now.
#[derive(Default)]
pub(crate) struct Lookout {
    player: Entity,
    since: f64,
    view: Pvs,
}

impl Host<'_> {
    pub fn change_yaw(&self, vm: &mut Vm, monster: Entity) {
        let (field, angles) = (self.field, vm.get(monster, self.field.angles));
        let yaw = turned(angles.y, vm.get(monster, field.ideal_yaw), vm.get(monster, field.yaw_speed));
        vm.set(monster, field.angles, angles.with_y(yaw));
    }

    fn stepper<'a>(&'a self, vm: &'a Vm, monster: Entity) -> Stepper<'a, Obstacles<'a>> {
        Stepper {
            world: &self.level.world,
            entities: Obstacles { vm, field: self.field },
            entity: monster.index() as u32,
            origin: vm.get(monster, self.field.origin),
            size: self.field.size(vm, monster),
        }
    }

    pub fn has_footing(&self, vm: &Vm, monster: Entity) -> bool {
        self.stepper(vm, monster).has_footing(vm.get(monster, self.field.origin))
    }

    /// Moves a monster if it can go. It does not link.
    pub fn try_step(&self, vm: &mut Vm, monster: Entity, offset: Vec3) -> bool {
        let (field, flags) = (self.field, self.field.flags(vm, monster));
        if flags.intersects(Flags::FLY | Flags::SWIM) {
            let enemy = Some(vm.get(monster, field.enemy)).filter(|enemy| !enemy.is_world());
            let enemy_height = enemy.map(|enemy| vm.get(enemy, field.origin).z);
            let arrival = self.stepper(vm, monster).float(offset, enemy_height, flags.contains(Flags::SWIM));
            return arrival.inspect(|&origin| vm.set(monster, field.origin, origin)).is_some();
        }
        let Some((origin, footing)) = self.stepper(vm, monster).walk(offset) else { return false };
        match footing {
            Footing::Firm(ground) => {
                field.set_flag(vm, monster, Flags::PARTIAL_GROUND, false);
                vm.set(monster, field.groundentity, numbered(vm, ground));
            }
            // Only one whose floor has been pulled away may take any step, even into the air.
            _ if !flags.contains(Flags::PARTIAL_GROUND) => return false,
            Footing::Partial => {}
            Footing::None => field.set_flag(vm, monster, Flags::ON_GROUND, false),
        }
        vm.set(monster, field.origin, origin);
        true
    }

    /// Turns towards `yaw` and says whether the way is clear. Quirk kept: the step is held back while the monster
    /// has far to turn to the right, but not to the left.
    fn head(&mut self, vm: &mut Vm, monster: Entity, yaw: f32, distance: f32) -> Result<bool> {
        let (field, start) = (self.field, vm.get(monster, self.field.origin));
        vm.set(monster, field.ideal_yaw, yaw);
        self.change_yaw(vm, monster);
        let is_clear = self.try_step(vm, monster, stride(yaw, distance));
        let still_to_turn = vm.get(monster, field.angles).y - yaw;
        if still_to_turn > 45.0 && still_to_turn < 315.0 {
            vm.set(monster, field.origin, start);
        }
        self.link_and_touch(vm, monster)?;
        Ok(is_clear)
    }

    pub fn move_to_goal(&mut self, vm: &mut Vm, monster: Entity, distance: f32) -> Result {
        let (field, goal) = (self.field, vm.get(monster, self.field.goalentity));
        let is_near = field.bounds(vm, monster).grown(Vec3::splat(distance)).overlaps(&field.bounds(vm, goal));
        if !field.flags(vm, monster).intersects(Flags::SUPPORTED)
            || (is_near && !vm.get(monster, field.enemy).is_world())
        {
            return Ok(());
        }
        let is_restless = self.level.random.below(4) == 0;
        if is_restless || !self.head(vm, monster, vm.get(monster, field.ideal_yaw), distance)? {
            self.find_way(vm, monster, goal, distance)?;
        }
        Ok(())
    }

    /// Tries the compass points: towards the goal, then onwards, then all round, and last of all back.
    fn find_way(&mut self, vm: &mut Vm, monster: Entity, goal: Entity, distance: f32) -> Result {
        let field = self.field;
        let onwards = wrap_coarsely((vm.get(monster, field.ideal_yaw) / 45.0).trunc() * 45.0);
        let back = wrap_coarsely(onwards - 180.0);
        let towards = self.headings_towards(vm.get(goal, field.origin) - vm.get(monster, field.origin));
        let is_clockwise = self.level.random.below(2) == 0;
        let all_round = (0..8_u8).map(|point| f32::from(if is_clockwise { 7 - point } else { point }) * 45.0);
        let forwards = towards.into_iter().flatten().chain([onwards]).chain(all_round).filter(|&yaw| yaw != back);
        for yaw in forwards.chain([back]) {
            if self.head(vm, monster, yaw, distance)? {
                return Ok(());
            }
        }
        vm.set(monster, field.ideal_yaw, onwards);
        if !self.has_footing(vm, monster) {
            field.set_flag(vm, monster, Flags::PARTIAL_GROUND, true);
        }
        Ok(())
    }

    /// The diagonal, then the two axes. Quirk kept: south-west is 215 degrees.
    fn headings_towards(&mut self, gap: Vec3) -> [Option<f32>; 3] {
        let along =
            |gap: f32, [ahead, behind]: [f32; 2]| (gap.abs() > 10.0).then_some(if gap > 0.0 { ahead } else { behind });
        let (x, y) = (along(gap.x, [0.0, 180.0]), along(gap.y, [90.0, 270.0]));
        let diagonal = x.and(along(gap.y, if gap.x > 0.0 { [45.0, 315.0] } else { [135.0, 215.0] }));
        let y_first = self.level.random.below(2) == 0 || gap.y.abs().trunc() > gap.x.abs().trunc();
        if y_first { [diagonal, y, x] } else { [diagonal, x, y] }
    }

    /// `checkclient`: a living player who may be in sight of the monster, or else the world.
    pub fn noticed_player(&mut self, vm: &Vm, monster: Entity) -> Entity {
        let (field, map, lookout) = (self.field, self.level.world.map(), &mut self.level.lookout);
        let is_alive = |player| vm.get(player, field.health) > 0.0;
        if vm.time - lookout.since >= LOOKOUT_SECONDS {
            let (slots, last) = (self.players.slots(), lookout.player.index().max(1));
            let mut others = (last..last + slots - 1).map(|slot| numbered(vm, (slot % slots + 1) as u32));
            let next = others.find(|&player| is_alive(player) && !field.flags(vm, player).contains(Flags::NO_TARGET));
            (lookout.player, lookout.since) = (next.unwrap_or(numbered(vm, last as u32)), vm.time);
            lookout.view.set(map, field.eye(vm, lookout.player));
        }
        let is_seen = is_alive(lookout.player) && lookout.view.sees_leaf(map.leaf_at(field.eye(vm, monster)));
        if is_seen { lookout.player } else { Entity::WORLD }
    }
}
