//! Takes in a player's movement commands, as `SV_ReadClientMove` does.

use temblor_entities::{EntityWorld, UserCommand};
use temblor_protocol::Move;
use temblor_vm::{Entity, Vm};

use crate::client::Client;
use crate::handles::Handles;

/// More numbered commands than this in one tick are dropped.
const MAX_PENDING_COMMANDS: usize = 64;
const PING_SMOOTHING: f32 = 1.0 / 16.0;
const LOSS_SMOOTHING: f32 = 1.0 / 256.0;
/// A longer gap in the numbered moves counts as this many.
const MAX_LOST_MOVES: u32 = 256;

/// What one tick's packets from a client build up.
#[derive(Default)]
pub(crate) struct MoveReader {
    /// What an `InputSequence` has said of the move that follows it.
    pub next: UserCommand,
    /// All the buttons that have been down. A press that is shorter than a tick must still count.
    buttons: u32,
}

impl MoveReader {
    pub fn read(&mut self, vm: &mut Vm, world: &EntityWorld, handles: &Handles, client: &mut Client, received: &Move) {
        let numbered = std::mem::take(&mut self.next);
        let Move { angles, movement, impulse, buttons, time } = *received;
        let command =
            UserCommand { angles, movement, impulse, buttons: numbered.buttons | u32::from(buttons), ..numbered };
        measure_connection(client, vm.time as f32 - time, command.sequence);
        handles.optional.ping.set(vm, client.entity, (client.ping * 1000.0).round());
        self.buttons |= command.buttons;
        client.command = UserCommand { buttons: self.buttons, ..command };
        if handles.entry.run_client_command.is_none() || command.sequence == 0 {
            client.last_command_run = command.sequence;
            write_input_fields(vm, world, handles, client.entity, &client.command);
        } else if client.pending_commands.len() < MAX_PENDING_COMMANDS {
            client.pending_commands.push(command);
        }
    }
}

fn measure_connection(client: &mut Client, round_trip: f32, sequence: u32) {
    client.ping += (round_trip.clamp(0.0, 9.999) - client.ping) * PING_SMOOTHING;
    let previous = client.command.sequence;
    if previous != 0 && sequence > previous {
        for _ in 0..(sequence - previous - 1).min(MAX_LOST_MOVES) {
            client.loss += (1.0 - client.loss) * LOSS_SMOOTHING;
        }
        client.loss *= 1.0 - LOSS_SMOOTHING;
    }
}

/// Shows a command to QuakeC, in the player's view angles, buttons and impulse.
pub(crate) fn write_input_fields(
    vm: &mut Vm,
    world: &EntityWorld,
    handles: &Handles,
    entity: Entity,
    command: &UserCommand,
) {
    let Handles { field, optional, .. } = handles;
    let is_down = |bit: u32| command.buttons >> bit & 1 != 0;
    vm.set(entity, world.field.v_angle, command.angles);
    vm.set(entity, field.button0, is_down(0));
    vm.set(entity, field.button2, is_down(1));
    optional.button3.set(vm, entity, is_down(2));
    optional.button4.set(vm, entity, is_down(3));
    optional.button5.set(vm, entity, is_down(4));
    optional.button6.set(vm, entity, is_down(5));
    optional.button7.set(vm, entity, is_down(6));
    optional.button8.set(vm, entity, is_down(7));
    optional.movement.set(vm, entity, command.movement);
    if command.impulse != 0 {
        vm.set(entity, field.impulse, command.impulse.into());
    }
}
