//! Players, their texts and stats, and the course of the game.

use temblor_base::text::plain;
use temblor_console::Origin;
use temblor_protocol::{Extensions, ServerMessage};
use temblor_vm::{Entity, Outcome, Trap, Type, Value, Vm, builtins};

use super::Rows;
use crate::connection::Connection;
use crate::host::Host;
use crate::player::{Player, Stage};
use crate::send::{CustomStat, StatKind, StatSource};

/// Other engines' clients cut a string here, and take the rest for messages.
const LONGEST_TEXT: usize = 2047;

pub const ROWS: Rows = builtins! {
    "Players and the game" {
        /// Prints for every player; on a client, for this one.
        "void bprint(string text, ...)" [server #23] => bprint;
        /// Prints for one player.
        "void sprint(entity player, string text, ...)" [server #24]
            => |vm, host| tell(vm, host, |text| ServerMessage::Print { text });
        /// Shows text in the middle of one player's screen.
        "void centerprint(entity player, string text, ...)" [server #73]
            => |vm, host| tell(vm, host, |text| ServerMessage::CenterPrint { text });
        /// The re-release's `bprint`: the arguments fill the `{0}` slots of a `$key` text.
        "void ex_bprint(string text, ...)" [server #0] => bprint;
        /// The re-release's `sprint`.
        "void ex_sprint(entity player, string text, ...)" [server #0]
            => |vm, host| tell(vm, host, |text| ServerMessage::Print { text });
        /// The re-release's `centerprint`.
        "void ex_centerprint(entity player, string text, ...)" [server #0]
            => |vm, host| tell(vm, host, |text| ServerMessage::CenterPrint { text });
        /// Runs console text on a player's machine; end it with a newline.
        "void stuffcmd(entity player, string text, ...)" [server #21] => stuffcmd;
        /// Runs a player's command in the engine, as if `SV_ParseClientCommand` were not there.
        "void clientcommand(entity player, string text)" [server #440] in KRIMZON_SV_PARSECLIENTCOMMAND => |vm, host| {
            host.with_arg(vm, 1, |vm, host, line| host.player_command(vm, vm.arg(0), line))?;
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
            host.set_colors(vm, vm.arg(0), vm.arg_whole(1) as u8);
            Ok(Value::VOID)
        };
        /// Disconnects a player or bot.
        "void dropclient(entity player)" [server #453] in DP_SV_DROPCLIENT => |vm, host| {
            host.players.get_mut(vm.arg(0)).into_iter().for_each(|player| player.is_leaving = true);
            Ok(Value::VOID)
        };
        /// Takes a free player slot for a bot, or gives the world. The mod calls `ClientConnect` itself.
        "entity spawnclient()" [server #454] in DP_SV_BOTCLIENT => spawnclient;
        /// 0 for an empty slot, 1 for a person, 2 for a bot, 3 for any other entity.
        "float clienttype(entity player)" [server #455] in DP_SV_BOTCLIENT => clienttype;
    }

    "Stats" {
        /// Sends each player a field of their own entity as a stat, from 32 up. A vector takes three.
        "void clientstat(float number, float type, .__variant key)" [server #232]
            => |vm, host| add_stat(vm, host, StatSource::Field(vm.arg(2)));
        /// Sends every player a named global as a stat.
        "void globalstat(float number, float type, string name)" [server #233] => globalstat;
    }
};

impl Host<'_> {
    /// Where QuakeC's messages for an entity go. Bots in QuakeC take empty slots, so those are passed over quietly.
    pub(super) fn listener(&mut self, vm: &Vm, entity: Entity) -> Option<&mut Connection> {
        if !self.players.has_slot(entity) {
            let place = vm.caller().map(|caller| format!(" in {caller}")).unwrap_or_default();
            self.console.dprint(format!("a message for entity {}, which is no player,{place}\n", entity.index()));
        }
        self.players.get_mut(entity).filter(|player| player.hears_quakec()).map(|player| &mut player.connection)
    }

    /// Lends `work` the print whose arguments start at `first`, in the player's words.
    fn with_print(&mut self, vm: &mut Vm, first: usize, work: impl FnOnce(&mut Vm, &mut Self, &[u8])) -> Outcome {
        let compose = |vm: &Vm, host: &Self, text: &mut Vec<u8>| {
            let arguments: [&[u8]; 8] = std::array::from_fn(|index| vm.arg_text(first + index));
            host.texts.compose(&arguments, text);
            text.truncate(LONGEST_TEXT);
        };
        self.with_text(vm, compose, work);
        Ok(Value::VOID)
    }

    /// Prints for every player, and on the console of a server that has no player of its own.
    pub fn announce(&mut self, text: &[u8]) {
        self.players.send_all(Stage::Playing, &ServerMessage::Print { text });
        if !self.players.has_local() && !self.level.is_spawning {
            self.console.print(text);
        }
    }
}

fn bprint(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.with_print(vm, 0, |_, host, text| host.announce(text))
}

fn tell(vm: &mut Vm, host: &mut Host<'_>, message: fn(&[u8]) -> ServerMessage<'_>) -> Outcome {
    host.with_print(vm, 1, |vm, host, text| {
        host.listener(vm, vm.arg(0)).into_iter().for_each(|connection| connection.send(&message(text)));
    })
}

fn stuffcmd(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let Some(connection) = host.listener(vm, vm.arg(0)) {
        vm.arg_texts(1).flat_map(|text| text.chunks(LONGEST_TEXT)).for_each(|text| connection.stuff(text));
    }
    vm.charge(vm.arg_texts(1).map(<[u8]>::len).sum());
    Ok(Value::VOID)
}

/// Only the first call counts. The name comes from the map, so it stays one word and cannot add a command.
fn changelevel(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if !std::mem::replace(&mut host.level.is_leaving, true) {
        let name = vm.arg_text(0).trim_ascii().split(|&byte| byte <= b' ' || b"\";".contains(&byte)).next();
        host.console.append_line([b"changelevel \"", name.unwrap_or_default(), b"\""].concat(), Origin::Local);
    }
    Ok(Value::VOID)
}

fn setspawnparms(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if !host.players.has_slot(vm.arg(0)) {
        return Err(Trap::new("setspawnparms: the entity is no player"));
    }
    host.handles.set_parms(vm, host.players.get(vm.arg(0)).map(|player| player.parms).unwrap_or_default());
    Ok(Value::VOID)
}

fn setpause(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let was_paused = host.level.paused_for.is_some();
    host.set_paused(vm.arg(0));
    Ok(was_paused.into())
}

/// The first two arguments are the stat's number and its type. A vector takes three stats.
fn add_stat(vm: &mut Vm, host: &mut Host<'_>, source: StatSource) -> Outcome {
    let kinds: &[StatKind] = match Type::from_number(vm.arg_whole(1) as u32) {
        Type::String => &[StatKind::Text],
        Type::Float => &[StatKind::Float { axis: 0 }],
        Type::Vector => &[StatKind::Float { axis: 0 }, StatKind::Float { axis: 1 }, StatKind::Float { axis: 2 }],
        Type::Entity | Type::Int | Type::Uint => &[StatKind::Whole],
        _ => {
            vm.complain(host, format_args!("a stat cannot have type {}", vm.arg_whole(1)));
            return Ok(Value::VOID);
        }
    };
    for (number, &kind) in (i64::from(vm.arg_whole(0))..).zip(kinds) {
        let Ok(number) = u8::try_from(number) else {
            vm.complain(host, format_args!("there is no stat {number}"));
            return Ok(Value::VOID);
        };
        host.level.stats.retain(|stat| stat.number != number);
        host.level.stats.push(CustomStat { number, kind, source });
    }
    Ok(Value::VOID)
}

fn globalstat(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = vm.arg_text(2);
    let found = (vm.find_global::<f32>(name).map(|global| global.cast()))
        .or(vm.find_global::<glam::Vec3>(name).map(|global| global.cast()))
        .or(vm.find_global::<temblor_vm::Str>(name).map(|global| global.cast()))
        .or(vm.find_global::<Entity>(name).map(|global| global.cast()))
        .or(vm.find_global::<i32>(name).map(|global| global.cast()));
    match found {
        Some(global) => add_stat(vm, host, StatSource::Global(global)),
        None => {
            vm.complain(host, format!("globalstat: '{}' is not a global", plain(name)));
            Ok(Value::VOID)
        }
    }
}

fn player_key(player: &Player, key: &[u8]) -> Vec<u8> {
    let connection = &player.connection;
    match key {
        b"name" => return player.name.clone(),
        b"topcolor" => (player.colors >> 4).to_string(),
        b"bottomcolor" => (player.colors & 15).to_string(),
        b"ping" => format!("{:.0}", player.ping * 1000.0),
        b"csqcactive" | b"*csqcactive" => u8::from(connection.has(Extensions::CSQC)).to_string(),
        b"ip" | b"*ip" if connection.is_bot() => "bot".into(),
        b"ip" | b"*ip" => connection.address().map_or("local".into(), |address| address.ip().to_string()),
        _ => {
            return player
                .info
                .iter()
                .find(|(known, _)| known == key)
                .map(|(_, value)| value.clone())
                .unwrap_or_default();
        }
    }
    .into_bytes()
}

/// A player's key or, for the world, the server's. Those are mostly its cvars.
fn info(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, key: usize) -> Outcome {
    let value = match vm.arg_text(key) {
        key if !entity.is_world() => host.players.get(entity).map(|player| player_key(player, key)).unwrap_or_default(),
        b"map" | b"mapname" => host.level.name.clone().into_bytes(),
        b"modelname" => crate::level::map_file(&host.level.name).into_bytes(),
        b"maxclients" => host.players.slots().to_string().into_bytes(),
        key => host.console.cvars.find(key).map(|cvar| cvar.text.clone()).unwrap_or_default(),
    };
    Ok(vm.new_string(value).into())
}

fn forceinfokey(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (key, value) = (vm.arg_text(1).to_vec(), vm.arg_text(2).to_vec());
    host.set_info(vm, vm.arg(0), &key, &value);
    Ok(Value::VOID)
}

/// A player with no client. The mod itself calls `ClientConnect` and `PutClientInServer` for it.
fn spawnclient(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(bot) = host.seat(vm, None) else { return Ok(Entity::WORLD.into()) };
    host.players.get_mut(bot).into_iter().for_each(|player| player.stage = Stage::Playing);
    host.reset_player(vm, bot);
    Ok(bot.into())
}

/// 0 for an empty slot, 1 for a person, 2 for a bot, 3 for any other entity.
fn clienttype(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let kind: u8 = match host.players.get(vm.arg(0)) {
        Some(player) => 1 + u8::from(player.connection.is_bot()),
        None if host.players.has_slot(vm.arg(0)) => 0,
        None => 3,
    };
    Ok(f32::from(kind).into())
}
