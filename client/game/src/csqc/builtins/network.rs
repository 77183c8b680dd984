//! Reading the server's messages, and sending events to it.

use std::io::Write;

use temblor_protocol::{ClientMessage, Event, EventArgument, Reader, WireError};
use temblor_qcdraw::arg_name;
use temblor_vm::{Builtin, Outcome, Str, Trap, Value, Vm};

use super::{DONE, Host, Run, row};
use crate::csqc::listening::Listener;
use crate::entities::Omissions;

pub const ROWS: &[Builtin<Run>] = &[
    row(360, "readbyte", |_, host| number(host, |from| from.u8().map(f32::from))),
    row(361, "readchar", |_, host| number(host, |from| from.i8().map(f32::from))),
    row(362, "readshort", |_, host| number(host, |from| from.i16().map(f32::from))),
    row(363, "readlong", |_, host| number(host, |from| from.i32().map(|value| value as f32))),
    row(364, "readcoord", |_, host| number(host, |from| from.coord())),
    row(365, "readangle", |_, host| number(host, |from| from.angle())),
    row(367, "readfloat", |_, host| number(host, |from| from.f32())),
    row(368, "readentitynum", |_, host| number(host, |from| from.u16().map(f32::from))),
    row(0, "readint", |_, host| Ok(message(host)?.i32().unwrap_or(-1).into())),
    row(366, "readstring", |vm, host| Ok(message(host)?.string().map_or(Str::NULL, |text| vm.new_string(text)).into())),
    row(359, "sendevent", send_event),
    row(371, "deltalisten", listen),
    row(349, "isdemo", |_, host| Ok(host.game.is_demo().into())),
    row(350, "isserver", |_, host| Ok(host.game.link.as_ref().is_some_and(|link| link.is_local()).into())),
    row(354, "serverkey", server_key),
    row(0, "serverkeyfloat", |vm, host| server_key(vm, host).map(|text| super::player::as_number(vm, text, 1))),
];

fn message<'a, 'packet>(host: &'a mut Host<'packet>) -> Result<&'a mut Reader<'packet>, Trap> {
    host.message.as_mut().ok_or_else(|| Trap::new("there is no message to read here"))
}

/// Past the message's end it gives -1, as Quake does.
fn number(host: &mut Host<'_>, read: fn(&mut Reader<'_>) -> Result<f32, WireError>) -> Outcome {
    Ok(read(message(host)?).unwrap_or(-1.0).into())
}

/// The second argument has a letter for the type of each that follows.
fn send_event(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let mut event = Event { name: vm.arg_text(0), ..Event::default() };
    for ((slot, letter), index) in event.arguments.iter_mut().zip(vm.arg_text(1)).zip(2..vm.arg_count()) {
        *slot = Some(match letter {
            b's' => EventArgument::String(vm.arg_text(index)),
            b'f' => EventArgument::Float(vm.arg(index)),
            b'v' => EventArgument::Vector(vm.arg(index)),
            b'i' => EventArgument::Integer(vm.arg(index)),
            b'e' => EventArgument::Entity(vm.get(vm.arg(index), host.state.fields.entnum) as u16),
            other => {
                return Err(Trap::new(format_args!(
                    "sendevent: '{}' is none of s, f, v, i and e",
                    other.escape_ascii()
                )));
            }
        });
    }
    if let Some(link) = &mut host.game.link {
        link.send_event(&ClientMessage::Event(event));
    }
    DONE
}

/// The name `*` stands for every model.
fn listen(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (name, listener) = (
        arg_name(vm, 0),
        Listener { callback: vm.arg(1), omissions: Omissions::from_bits_truncate(vm.arg_whole(2) as u8) },
    );
    let (index, listeners) = (host.level()?.models.table.find(name), &mut host.state.listeners);
    match index {
        _ if name == "*" => listeners.for_all = Some(listener),
        Some(index) => drop(listeners.by_model.insert(index, listener)),
        None => return Ok(false.into()),
    }
    Ok(true.into())
}

/// Beyond what the client knows, it gives any cvar of a local server, and the rules that a remote one has sent.
fn server_key(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (level, Some(link)) = (host.level()?, &host.game.link) else { return Ok(Value::VOID) };
    let key = vm.arg::<Str>(0);
    let answer = vm.build_string(|vm, out| {
        let _ = match vm.string(key) {
            b"map" | b"mapname" => write!(out, "{}", level.map_name),
            b"ip" | b"servername" => write!(out, "{}", link.name),
            b"constate" => write!(out, "{}", if link.is_signed_on() { "active" } else { "connecting" }),
            b"maxclients" | b"maxplayers" => write!(out, "{}", level.players.len()),
            b"protocol" => write!(out, "{}", link.protocol.number()),
            b"pausestate" => write!(out, "{}", u8::from(level.paused)),
            name if link.is_local() => out.write_all(host.console.cvars.find(name).map_or(&[], |cvar| &cvar.text)),
            b"deathmatch" => write!(out, "{}", level.rule(b"deathmatch").unwrap_or(level.deathmatch.into())),
            name => level.rule(name).map_or(Ok(()), |value| write!(out, "{value}")),
        };
    });
    Ok(answer.into())
}
