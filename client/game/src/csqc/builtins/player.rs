//! Stats, the scoreboard, the player's input, and text for the player.

use std::io::Write;

use glam::Vec3;
use temblor_base::number::parse_f32;
use temblor_vm::{Outcome, Value, Vm, builtins};

use crate::csqc::host::{Host, Rows, no_level};
use crate::stats::Stat;

pub const ROWS: Rows = builtins! {
    "Stats" {
        /// A stat as a 32-bit integer.
        "int getstati(float number)" [client #330]
            => |vm, host| Ok(stat(vm).map_or(0, |stat| host.game.stats.integer(stat)).into());
        /// A stat as a number, or a run of its bits.
        "float getstatf(float number, optional float first_bit, optional float bits)" [client #331] => stat_number;
        /// A string stat.
        "string getstats(float number)" [client #332] => |vm, host| {
            Ok(vm.new_string(stat(vm).map_or(&[][..], |stat| host.game.stats.text(stat))).into())
        };
    }

    "Players and the game" {
        /// A key such as `name` or `frags`. Slots count from 0; -1 is the leader, -2 the next.
        "string getplayerkeyvalue(float slot, string key)" [client #348] => player_key;
        /// As `getplayerkeyvalue`, as a number.
        "float getplayerkeyfloat(float slot, string key, optional float fallback)" [client #0]
            => |vm, host| player_key(vm, host).map(|text| as_number(vm, text, 2));
        /// Shows text in the middle of this screen.
        "void cprint(string text, ...)" [client #338] => |vm, host| center_print(vm, host, 0);
        // HUDs that share source with their server call these three.
        /// Shows text in the middle of one player's screen.
        "void centerprint(entity player, string text, ...)" [client #73] => |vm, host| center_print(vm, host, 1);
        /// Prints for every player; on a client, for this one.
        "void bprint(string text, ...)" [client #23] => |vm, host| print(vm, host, 0);
        /// Prints for one player.
        "void sprint(entity player, string text, ...)" [client #24] => |vm, host| print(vm, host, 1);
    }

    "Input" {
        /// Sets the `input_` globals to a recent move, and returns whether it is still held.
        "float getinputstate(float sequence)" [client #345] => input_state;
        /// Scales mouse look, as for a zoom.
        "void setsensitivityscaler(float factor)" [client #346] => |vm, host| {
            let scale: f32 = vm.arg(0);
            host.state.sensitivity = if scale.is_finite() { scale } else { 1.0 };
            Ok(Value::VOID)
        };
    }
};

fn stat(vm: &Vm) -> Option<Stat> {
    vm.arg_whole(0).try_into().ok().map(Stat)
}

/// With more arguments it gives a range of bits: the first, and how many.
fn stat_number(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(stat) = stat(vm) else { return Ok(Value::VOID) };
    let Some(first) = vm.optional_arg::<f32>(1) else { return Ok((host.game.stats.number(stat) as f32).into()) };
    let count = vm.optional_arg::<f32>(2).map_or(1, |count| count as u32);
    let bits = (host.game.stats.integer(stat) as u32).unbounded_shr(first as u32);
    Ok(((bits & !u32::MAX.unbounded_shl(count)) as f32).into())
}

/// Reads a key's text as a number. If the text is empty, the result is the argument at `fallback`.
pub fn as_number(vm: &Vm, text: Value, fallback: usize) -> Value {
    match vm.string(vm.decode(text)) {
        [] => vm.arg::<f32>(fallback).into(),
        text => parse_f32(text).into(),
    }
}

/// The colour that stands for a shirt's or trousers' palette row.
pub fn row_color(host: &Host<'_>, row: u8) -> Vec3 {
    Vec3::from_array(crate::hud::row_color(host.game.pictures.palette(), row).map(f32::from)) / 255.0
}

/// Slots count from 0; -1 is the player with the most frags, -2 the next, and so on.
fn player_key(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let level = host.level()?;
    let number = vm.arg_whole(0);
    let slot = usize::try_from(number).ok().or_else(|| level.ranking().get(!number as usize).copied());
    let found =
        slot.and_then(|slot| Some((slot, level.players.get(slot)?))).filter(|(_, player)| !player.name.is_empty());
    let Some((slot, player)) = found else { return Ok(Value::VOID) };
    let answer = vm.build_string(|vm, out| {
        let (top, bottom) = (player.colors.top, player.colors.bottom);
        let _ = match vm.arg_text(1) {
            b"name" => out.write_all(&player.name),
            b"frags" => write!(out, "{}", player.frags),
            b"ping" => write!(out, "{}", player.ping),
            b"pl" => write!(out, "{}", player.loss),
            b"viewentity" | b"userid" => write!(out, "{}", slot + 1),
            b"topcolor" => write!(out, "{top}"),
            b"bottomcolor" => write!(out, "{bottom}"),
            b"colors" => write!(out, "{}", top << 4 | bottom),
            b"team" => write!(out, "{}", bottom + 1),
            key @ (b"topcolor_rgb" | b"bottomcolor_rgb") => {
                let color = row_color(host, if key.starts_with(b"top") { top } else { bottom });
                write!(out, "{} {} {}", color.x, color.y, color.z)
            }
            _ => Ok(()),
        };
    });
    Ok(answer.into())
}

fn input_state(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let paused = host.level()?.paused;
    let command = vm.arg_whole(0).try_into().ok().and_then(|sequence| host.game.controls.recall(sequence));
    if !paused && let Some(command) = command {
        host.state.world.input.write(vm, &command);
        return Ok(true.into());
    }
    Ok(false.into())
}

fn center_print(vm: &mut Vm, host: &mut Host<'_>, first: usize) -> Outcome {
    host.game.level.as_mut().ok_or_else(no_level)?.show_centered(&vm.joined_args(first), host.console);
    Ok(Value::VOID)
}

fn print(vm: &mut Vm, host: &mut Host<'_>, first: usize) -> Outcome {
    host.console.print(vm.joined_args(first));
    Ok(Value::VOID)
}
