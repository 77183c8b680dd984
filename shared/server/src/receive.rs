//! Reads what clients send, as `SV_ReadClientMessage` does: movement, commands, and their modules' events.

use temblor_base::text::plain;
use temblor_entities::{UserCommand, call_entry_point, entity_or_world};
use temblor_protocol::{ClientMessage, Closed, Event, EventArgument, Extensions, Reader, WireError};
use temblor_vm::{Entity, Trap, Value, Vm};

use crate::client::SignonStage;
use crate::host::{Host, Result};
use crate::input::MoveReader;
use crate::{commands, signon};

const MAX_COMMAND_LENGTH: usize = 1024;

/// Why reading from a client stopped early.
#[derive(Debug, thiserror::Error)]
enum ReadError {
    #[error("disconnected")]
    Disconnected,
    #[error("it sent too many commands")]
    Flooded,
    #[error(transparent)]
    Closed(#[from] Closed),
    #[error(transparent)]
    Malformed(#[from] WireError),
    #[error(transparent)]
    QuakeC(#[from] Trap),
}

/// Reads all that a client has sent, and drops the client if that is faulty. `packet` is working space.
pub(crate) fn read_client(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, packet: &mut Vec<u8>) -> Result {
    match read_packets(vm, host, entity, packet) {
        Ok(()) => Ok(()),
        Err(ReadError::QuakeC(trap)) => Err(trap),
        Err(reason) => signon::drop_client(vm, host, entity, reason),
    }
}

fn read_packets(
    vm: &mut Vm,
    host: &mut Host<'_>,
    entity: Entity,
    packet: &mut Vec<u8>,
) -> std::result::Result<(), ReadError> {
    let mut moves = MoveReader::default();
    while let Some(client) = host.clients.get_mut(entity)
        && client.connection.receive(packet)?
    {
        // Moves from the last level may be in another protocol.
        let is_stale = client.stage == SignonStage::Connected;
        let mut reader = Reader::new(packet, host.level.protocol);
        while !reader.is_empty() {
            match ClientMessage::decode(&mut reader) {
                Err(_) if is_stale => break,
                message => read_message(vm, host, entity, &message?, &mut moves)?,
            }
        }
    }
    Ok(())
}

fn read_message(
    vm: &mut Vm,
    host: &mut Host<'_>,
    entity: Entity,
    message: &ClientMessage<'_>,
    moves: &mut MoveReader,
) -> std::result::Result<(), ReadError> {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    let is_request = matches!(message, ClientMessage::Command { .. } | ClientMessage::Event(_));
    if is_request && !client.connection.is_local() && !client.request_limit.take_one() {
        return Err(ReadError::Flooded);
    }
    match *message {
        ClientMessage::Nop => {}
        ClientMessage::Disconnect => return Err(ReadError::Disconnected),
        ClientMessage::Command { text } => read_command(vm, host, entity, &text[..text.len().min(MAX_COMMAND_LENGTH)])?,
        ClientMessage::AcknowledgeFrame { number } => client.sent.replicas.acknowledge(number),
        ClientMessage::InputSequence { sequence, seconds, buttons } => {
            moves.next = UserCommand { sequence, seconds, buttons, ..UserCommand::default() };
        }
        ClientMessage::Move(ref received) => {
            if client.stage == SignonStage::Playing {
                moves.read(vm, host.world, host.handles, client, received);
            }
        }
        ClientMessage::Event(ref event) => {
            if client.connection.has(Extensions::CSQC) {
                run_event(vm, host, entity, event)?;
            }
        }
    }
    Ok(())
}

fn read_command(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, line: &[u8]) -> Result {
    if signon::run_signon_command(vm, host, entity, line)? {
        return Ok(());
    }
    let parse = host.handles.entry.parse_client_command;
    if parse.is_none() {
        return commands::run_player_command(vm, host, entity, line);
    }
    let text = vm.new_string(line.trim_ascii_end());
    call_entry_point(vm, host, parse, entity, &[text.into()])
}

/// Calls `CSEv_name_letters`. The letters give the arguments' types, so a client cannot pass one type for another.
fn run_event(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, event: &Event<'_>) -> Result {
    let arguments = event.arguments.iter().flatten();
    let mut name = [b"CSEv_", event.name].concat();
    if event.arguments[0].is_some() || event.name.contains(&b'_') {
        name.push(b'_');
    }
    name.extend(arguments.clone().map(EventArgument::letter));
    let Some(function) = vm.function(&name).filter(|&function| vm.is_callable(function)) else {
        host.console.dprint(format!("a client's event has no function {}\n", plain(&name)));
        return Ok(());
    };
    let values: Vec<Value> = arguments
        .map(|argument| match *argument {
            EventArgument::String(text) => vm.new_string(text).into(),
            EventArgument::Float(value) => value.into(),
            EventArgument::Vector(vector) => vector.into(),
            EventArgument::Entity(number) => entity_or_world(vm, number.into()).into(),
            EventArgument::Integer(value) => value.into(),
        })
        .collect();
    call_entry_point(vm, host, Some(function), entity, &values)
}
