//! How monsters notice players: the `checkclient` builtin. Only one player can be noticed at a time.

use temblor_entities::{EntityWorld, Flags, entity_or_world};
use temblor_vm::{Entity, Vm};
use temblor_world::Pvs;

/// How long each player's turn lasts.
const TURN_SECONDS: f64 = 0.1;

#[derive(Default)]
pub(crate) struct CheckClient {
    player: Entity,
    turn_started: f64,
    /// What the player could see when the turn started.
    pvs: Pvs,
}

impl CheckClient {
    /// A living player who may be in sight of the monster, or else the world. This follows `PF_checkclient`.
    pub fn check(&mut self, vm: &Vm, world: &mut EntityWorld, max_clients: usize, monster: Entity) -> Entity {
        if vm.time - self.turn_started >= TURN_SECONDS {
            self.start_turn(vm, world, max_clients);
        }
        if vm.get(self.player, world.field.health) <= 0.0 {
            return Entity::WORLD;
        }
        if self.pvs.sees_leaf(world.eye_leaf(vm, monster)) { self.player } else { Entity::WORLD }
    }

    /// Goes on to the next player who can be a target, or stays with this one. This follows `PF_newcheckclient`.
    fn start_turn(&mut self, vm: &Vm, world: &EntityWorld, max_clients: usize) {
        let field = &world.field;
        let last = self.player.index().max(1);
        self.player = entity_or_world(vm, last as u32);
        for slot in last..last + max_clients - 1 {
            let player = entity_or_world(vm, (slot % max_clients + 1) as u32);
            if vm.get(player, field.health) > 0.0 && !field.flags(vm, player).contains(Flags::NO_TARGET) {
                self.player = player;
                break;
            }
        }
        self.turn_started = vm.time;
        self.pvs.set(world.map(), field.eye(vm, self.player));
    }
}
