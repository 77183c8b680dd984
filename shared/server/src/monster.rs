//! The ground that monsters walk on, and how they notice players.

use temblor_base::Random;
use temblor_qcworld::{BodyFields, Terrain};
use temblor_vm::{Entity, Vm};
use temblor_world::movement::Stepper;
use temblor_world::{Entities, Pvs};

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

impl Terrain for Host<'_> {
    fn fields(&self) -> BodyFields {
        self.handles.body
    }

    fn this(&self, vm: &Vm) -> Entity {
        vm.read(self.global.this)
    }

    fn settle(&mut self, vm: &mut Vm, body: Entity) {
        self.link(vm, body);
    }

    fn stepper<'a>(&'a self, vm: &'a Vm, monster: Entity) -> Stepper<'a, impl Entities> {
        Stepper {
            world: &self.level.world,
            entities: Obstacles { vm, field: self.field },
            entity: monster.index() as u32,
            origin: vm.get(monster, self.field.origin),
            size: self.field.size(vm, monster),
        }
    }

    fn arrive(&mut self, vm: &mut Vm, monster: Entity) -> Result {
        self.link_and_touch(vm, monster)
    }

    fn dice(&mut self) -> &mut Random {
        &mut self.level.random
    }
}

impl Host<'_> {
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
