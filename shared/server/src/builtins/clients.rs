//! Builtins about players, bots and the course of the game.

use temblor_console::Origin;
use temblor_protocol::Extensions;
use temblor_vm::{Entity, Outcome, Trap, Value, Vm, builtins};

use super::arguments::with_string;
use crate::client::{Client, SignonStage};
use crate::commands::{run_player_command, set_paused};
use crate::host::{Host, Rows};
use crate::level::map_file;
use crate::scoreboard::Scoreboard;
use crate::signon::reset_player;

pub const ROWS: Rows = builtins! {
    "Players and the game" {
        /// Runs a player's command in the engine, as if `SV_ParseClientCommand` were not there.
        "void clientcommand(entity player, string text)" [server #440] in KRIMZON_SV_PARSECLIENTCOMMAND => |vm, host| {
            with_string(vm, host, 1, |vm, host, line| run_player_command(vm, host, vm.arg(0), line))?;
            Ok(Value::VOID)
        };
        /// Takes everyone to another map.
        "void changelevel(string map)" [server #70] => changelevel;
        /// Sets `parm1` to `parm16` to what a player entered the level with.
        "void setspawnparms(entity player)" [server #78] => setspawnparms;
        /// Pauses or resumes the game, and says whether it was paused.
        "float setpause(float paused)" [server #531] => setpause;
        /// Whether the re-release may move on from its closing text.
        "float ex_finaleFinished()" [server #0] => |vm, host| {
            Ok(host.level.finale_ends_at.is_some_and(|end| vm.time >= end).into())
        };
        // The flags are a player's wishes about changing weapons on a pickup, and no client here sends any.
        /// A player's weapon-switching preferences in the re-release; always 0.
        "float ex_CheckPlayerEXFlags(entity player)" [server #0] => |_, _| Ok(0.0.into());
        /// A player's key or, for the world, the server's.
        "string infokey(entity e, string key)" [server #80] => |vm, host| info(vm, host, vm.arg(0), 1);
        /// One of the server's keys.
        "string serverkey(string key)" [server #354] => |vm, host| info(vm, host, Entity::WORLD, 0);
        /// Sets such a key.
        "void forceinfokey(entity e, string key, string value)" [server #213] => forceinfokey;
        /// Sets a player's colours: 16 times the shirt's, plus the trousers'.
        "void setcolor(entity player, float colors)" [server #401] in DP_SV_SETCOLOR => |vm, host| {
            let player = vm.arg(0);
            let colors = vm.arg_whole(1) as u8;
            Scoreboard::new(vm, host.handles, host.clients).set_colors(player, colors);
            Ok(Value::VOID)
        };
        /// Disconnects a player or bot.
        "void dropclient(entity player)" [server #453] in DP_SV_DROPCLIENT => |vm, host| {
            if let Some(client) = host.clients.get_mut(vm.arg(0)) {
                client.must_drop = true;
            }
            Ok(Value::VOID)
        };
        /// Takes a free player slot for a bot, or gives the world. The mod calls `ClientConnect` itself.
        "entity spawnclient()" [server #454] in DP_SV_BOTCLIENT => spawnclient;
        /// 0 for an empty slot, 1 for a person, 2 for a bot, 3 for any other entity.
        "float clienttype(entity player)" [server #455] in DP_SV_BOTCLIENT => clienttype;
    }
};

/// Only the first call counts. The name comes from the map, so it is kept to one word and cannot add a command.
fn changelevel(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if !host.level.changelevel_issued {
        host.level.changelevel_issued = true;
        let name = vm.arg_text(0).trim_ascii().split(|&byte| byte <= b' ' || b"\";".contains(&byte)).next();
        host.console.append_line([b"changelevel \"", name.unwrap_or_default(), b"\""].concat(), Origin::Local);
    }
    Ok(Value::VOID)
}

fn setspawnparms(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let player = vm.arg(0);
    if !host.clients.has_slot(player) {
        return Err(Trap::new("setspawnparms: the entity is no player"));
    }
    host.handles.set_parms(vm, host.clients.get(player).map(|client| client.parms).unwrap_or_default());
    Ok(Value::VOID)
}

fn setpause(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let was_paused = host.level.paused_for.is_some();
    set_paused(host.level, host.clients, vm.arg(0));
    Ok(was_paused.into())
}

fn client_key(client: &Client, key: &[u8]) -> Vec<u8> {
    let connection = &client.connection;
    match key {
        b"name" => client.name.clone(),
        b"topcolor" => (client.colors >> 4).to_string().into(),
        b"bottomcolor" => (client.colors & 15).to_string().into(),
        b"ping" => format!("{:.0}", client.ping * 1000.0).into(),
        b"csqcactive" | b"*csqcactive" => u8::from(connection.has(Extensions::CSQC)).to_string().into(),
        b"ip" | b"*ip" if connection.is_bot() => "bot".into(),
        b"ip" | b"*ip" => connection.address().map_or("local".into(), |address| address.ip().to_string().into()),
        _ => client.info.iter().find(|(known, _)| known == key).map(|(_, value)| value.clone()).unwrap_or_default(),
    }
}

/// A player's key or, for the world, the server's. The server's keys are mostly its cvars.
fn info(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, key_argument: usize) -> Outcome {
    let value = match vm.arg_text(key_argument) {
        key if !entity.is_world() => host.clients.get(entity).map(|client| client_key(client, key)).unwrap_or_default(),
        b"map" | b"mapname" => host.level.name.clone().into_bytes(),
        b"modelname" => map_file(&host.level.name).into_bytes(),
        b"maxclients" => host.clients.max_clients().to_string().into_bytes(),
        key => host.console.cvars.find(key).map(|cvar| cvar.text.clone()).unwrap_or_default(),
    };
    Ok(vm.new_string(value).into())
}

fn forceinfokey(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let key = vm.arg_text(1).to_vec();
    let value = vm.arg_text(2).to_vec();
    Scoreboard::new(vm, host.handles, host.clients).set_info(entity, &key, &value);
    Ok(Value::VOID)
}

/// Makes a player with no channel. The mod itself calls `ClientConnect` and `PutClientInServer` for it.
fn spawnclient(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(bot) = host.clients.connect(vm, None, host.level.protocol) else { return Ok(Entity::WORLD.into()) };
    bot.stage = SignonStage::Playing;
    let entity = bot.entity;
    reset_player(vm, host, entity);
    Ok(entity.into())
}

fn clienttype(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let kind: f32 = match host.clients.get(vm.arg(0)) {
        None if host.clients.has_slot(vm.arg(0)) => 0.0,
        Some(client) if !client.connection.is_bot() => 1.0,
        Some(_) => 2.0,
        None => 3.0,
    };
    Ok(kind.into())
}
