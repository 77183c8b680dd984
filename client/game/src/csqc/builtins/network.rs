//! Reading the server's messages, and sending events to it.

use std::io::Write;

use temblor_draw_builtins::arg_name;
use temblor_protocol::{ClientMessage, Event, EventArgument, Reader, WireError};
use temblor_vm::{Outcome, Str, Trap, Value, Vm, builtins};

use crate::csqc::host::{Host, Rows};
use crate::csqc::state::DeltaListener;
use crate::entities::DeltaListenFlags;

pub const ROWS: Rows = builtins! {
    "Messages" {
        /// Reads what `WriteByte` wrote. Past the end of the message, every number is -1.
        "float readbyte()" [client #360] => |_, host| number(host, |from| from.u8().map(f32::from));
        /// Reads what `WriteChar` wrote.
        "float readchar()" [client #361] => |_, host| number(host, |from| from.i8().map(f32::from));
        /// Reads what `WriteShort` wrote.
        "float readshort()" [client #362] => |_, host| number(host, |from| from.i16().map(f32::from));
        /// Reads what `WriteLong` wrote.
        "float readlong()" [client #363] => |_, host| number(host, |from| from.i32().map(|value| value as f32));
        /// Reads what `WriteCoord` wrote.
        "float readcoord()" [client #364] => |_, host| number(host, |from| from.coord());
        /// Reads what `WriteAngle` wrote.
        "float readangle()" [client #365] => |_, host| number(host, |from| from.angle());
        /// Reads what `WriteFloat` wrote.
        "float readfloat()" [client #367] => |_, host| number(host, |from| from.f32());
        /// Reads what `WriteEntity` wrote, as the server's number.
        "float readentitynum()" [client #368] => |_, host| number(host, |from| from.u16().map(f32::from));
        /// Reads what `WriteInt` wrote.
        "int readint()" [client #0] => |_, host| Ok(message(host)?.i32().unwrap_or(-1).into());
        /// Reads what `WriteString` wrote.
        "string readstring()" [client #366]
            => |vm, host| Ok(message(host)?.string().map_or(Str::NULL, |text| vm.new_string(text)).into());
        /// Calls `CSEv_NAME_TYPES` on the server; `types` has a letter for each further argument.
        "void sendevent(string name, string types, ...)" [client #359] => send_event;
        /// Has a function called for the server's entities with a model; `*` is every model.
        "float deltalisten(string name, float(float is_new) listener, float options)" [client #371] => listen;
    }

    "Players and the game" {
        /// Whether a demo is playing.
        "float isdemo()" [client #349] => |_, host| Ok(host.game.is_demo().into());
        /// Whether the server is in this program. A menu gets 0.5 for a game that nobody can join.
        "float isserver()" [client #350]
            => |_, host| Ok(host.game.link.as_ref().is_some_and(|link| link.is_local()).into());
        /// One of the server's keys.
        "string serverkey(string key)" [client #354] => server_key;
        /// As `serverkey`, as a number.
        "float serverkeyfloat(string key, optional float fallback)" [client #0]
            => |vm, host| server_key(vm, host).map(|text| super::player::as_number(vm, text, 1));
    }
};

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
    Ok(Value::VOID)
}

/// The name `*` stands for every model.
fn listen(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = arg_name(vm, 0);
    let listener =
        DeltaListener { callback: vm.arg(1), flags: DeltaListenFlags::from_bits_truncate(vm.arg_whole(2) as u8) };
    let index = host.level()?.models.table.find(name);
    let listeners = &mut host.state.delta_listeners;
    match index {
        _ if name == "*" => listeners.for_all = Some(listener),
        Some(index) => _ = listeners.by_model.insert(index, listener),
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
