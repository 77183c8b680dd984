//! Reads what clients send: movement, commands, and their modules' events.

use temblor_base::text::plain;
use temblor_protocol::{ClientMessage, Closed, Event, EventArgument, Extensions, Move, Reader, WireError};
use temblor_qcworld::Intent;
use temblor_vm::{Entity, Trap, Value, Vm};

use crate::handles::numbered;
use crate::host::{Host, Result};
use crate::player::Stage;

const LONGEST_COMMAND: usize = 1024;
/// More numbered commands than this in one tick are dropped.
const MOST_COMMANDS_DUE: usize = 64;
const PING_SMOOTHING: f32 = 1.0 / 16.0;
const LOSS_SMOOTHING: f32 = 1.0 / 256.0;
/// A longer gap in the numbered moves counts as this many.
const MOST_LOST: u32 = 256;

/// Why reading from a client stopped early.
#[derive(Debug, thiserror::Error)]
enum Stop {
    #[error("disconnected")]
    Goodbye,
    #[error("it sent too many commands")]
    Flood,
    #[error(transparent)]
    Closed(#[from] Closed),
    #[error(transparent)]
    Malformed(#[from] WireError),
    #[error(transparent)]
    QuakeC(#[from] Trap),
}

/// What one tick's packets from a client build up.
#[derive(Default)]
struct Reading {
    /// From an `InputSequence` that waits for its move.
    numbered: Intent,
    /// A press shorter than a tick must still count.
    buttons: u32,
}

impl Host<'_> {
    pub fn receive_from(&mut self, vm: &mut Vm, entity: Entity, packet: &mut Vec<u8>) -> Result {
        match self.read_packets(vm, entity, packet) {
            Ok(()) => Ok(()),
            Err(Stop::QuakeC(trap)) => Err(trap),
            Err(reason) => self.drop_player(vm, entity, reason),
        }
    }

    fn read_packets(&mut self, vm: &mut Vm, entity: Entity, packet: &mut Vec<u8>) -> std::result::Result<(), Stop> {
        let mut reading = Reading::default();
        while let Some(player) = self.players.get_mut(entity)
            && player.connection.receive(packet)?
        {
            // Moves from the last level may be in another protocol.
            let is_stale = player.stage == Stage::Waiting;
            let mut reader = Reader::new(packet, self.level.protocol);
            while !reader.is_empty() {
                match ClientMessage::decode(&mut reader) {
                    Err(_) if is_stale => break,
                    message => self.read_message(vm, entity, &message?, &mut reading)?,
                }
            }
        }
        Ok(())
    }

    fn read_message(
        &mut self,
        vm: &mut Vm,
        entity: Entity,
        message: &ClientMessage<'_>,
        reading: &mut Reading,
    ) -> std::result::Result<(), Stop> {
        let Some(player) = self.players.get_mut(entity) else { return Ok(()) };
        let is_request = matches!(message, ClientMessage::Command { .. } | ClientMessage::Event(_));
        if is_request && !player.connection.is_local() && !player.requests.take_one() {
            return Err(Stop::Flood);
        }
        match *message {
            ClientMessage::Disconnect => return Err(Stop::Goodbye),
            ClientMessage::Command { text } => {
                self.read_command(vm, entity, &text[..text.len().min(LONGEST_COMMAND)])?
            }
            ClientMessage::AcknowledgeFrame { number } => player.viewer.mirror.acknowledge(number),
            ClientMessage::InputSequence { sequence, seconds, buttons } => {
                reading.numbered = Intent { sequence, seconds, buttons, ..Intent::default() };
            }
            ClientMessage::Move(ref step) if player.stage == Stage::Playing => {
                self.read_move(vm, entity, step, reading)
            }
            ClientMessage::Event(ref event) if player.connection.has(Extensions::CSQC) => {
                self.run_event(vm, entity, event)?;
            }
            ClientMessage::Nop | ClientMessage::Move(_) | ClientMessage::Event(_) => {}
        }
        Ok(())
    }

    fn read_command(&mut self, vm: &mut Vm, entity: Entity, line: &[u8]) -> Result {
        if self.sign_on_command(vm, entity, line)? {
            return Ok(());
        }
        match self.hook.parse_client_command {
            Some(parse) => {
                let text = vm.new_string(line.trim_ascii_end());
                self.run_with(vm, Some(parse), entity, &[text.into()])
            }
            None => self.player_command(vm, entity, line),
        }
    }

    fn read_move(&mut self, vm: &mut Vm, entity: Entity, step: &Move, reading: &mut Reading) {
        let Some(player) = self.players.get_mut(entity) else { return };
        let numbered = std::mem::take(&mut reading.numbered);
        let Move { angles, movement, impulse, .. } = *step;
        let input =
            Intent { angles, movement, impulse, buttons: numbered.buttons | u32::from(step.buttons), ..numbered };
        player.ping += ((vm.time as f32 - step.time).clamp(0.0, 9.999) - player.ping) * PING_SMOOTHING;
        self.optional.ping.set(vm, entity, (player.ping * 1000.0).round());
        if player.input.sequence != 0 && input.sequence > player.input.sequence {
            let lost = (input.sequence - player.input.sequence - 1).min(MOST_LOST);
            (0..lost).for_each(|_| player.loss += (1.0 - player.loss) * LOSS_SMOOTHING);
            player.loss *= 1.0 - LOSS_SMOOTHING;
        }
        reading.buttons |= input.buttons;
        player.input = Intent { buttons: reading.buttons, ..input };
        if self.hook.run_client_command.is_none() || input.sequence == 0 {
            player.input_run = input.sequence;
            let merged = player.input;
            self.apply_input(vm, entity, &merged);
        } else if player.commands_due.len() < MOST_COMMANDS_DUE {
            player.commands_due.push(input);
        }
    }

    pub fn apply_input(&self, vm: &mut Vm, entity: Entity, input: &Intent) {
        let (field, optional) = (self.field, self.optional);
        let is_down = |bit: usize| input.buttons >> bit & 1 != 0;
        vm.set(entity, field.v_angle, input.angles);
        vm.set(entity, field.button0, is_down(0));
        vm.set(entity, field.button2, is_down(1));
        let more = [
            optional.button3,
            optional.button4,
            optional.button5,
            optional.button6,
            optional.button7,
            optional.button8,
        ];
        (2..).zip(more).for_each(|(bit, button)| button.set(vm, entity, is_down(bit)));
        optional.movement.set(vm, entity, input.movement);
        if input.impulse != 0 {
            vm.set(entity, field.impulse, input.impulse.into());
        }
    }

    /// Calls `CSEv_name_letters`. The letters give the arguments' types, so a client cannot pass one for another.
    fn run_event(&mut self, vm: &mut Vm, entity: Entity, event: &Event<'_>) -> Result {
        let arguments = event.arguments.iter().flatten();
        let mut name = [b"CSEv_", event.name].concat();
        if event.arguments[0].is_some() || event.name.contains(&b'_') {
            name.push(b'_');
        }
        name.extend(arguments.clone().map(EventArgument::letter));
        let Some(function) = vm.function(&name).filter(|&function| vm.is_callable(function)) else {
            self.console.dprint(format!("a client's event has no function {}\n", plain(&name)));
            return Ok(());
        };
        let values: Vec<Value> = arguments
            .map(|argument| match *argument {
                EventArgument::String(text) => vm.new_string(text).into(),
                EventArgument::Float(value) => value.into(),
                EventArgument::Vector(vector) => vector.into(),
                EventArgument::Entity(number) => numbered(vm, number.into()).into(),
                EventArgument::Integer(value) => value.into(),
            })
            .collect();
        self.run_with(vm, Some(function), entity, &values)
    }
}
