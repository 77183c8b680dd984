//! Builtins that add stats for a mod's HUD.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_vm::{Entity, Outcome, Str, Type, Value, Vm, builtins};

use crate::client::{CustomStat, StatKind, StatSource};
use crate::host::{Host, Rows};

pub const ROWS: Rows = builtins! {
    "Stats" {
        /// Sends each player a field of their own entity as a stat, from 32 up. A vector takes three.
        "void clientstat(float number, float type, .__variant key)" [server #232]
            => |vm, host| add_stat(vm, host, StatSource::Field(vm.arg(2)));
        /// Sends every player a named global as a stat.
        "void globalstat(float number, float type, string name)" [server #233] => globalstat;
    }
};

/// The first two arguments are the stat's number and its type. A vector takes three stats.
fn add_stat(vm: &mut Vm, host: &mut Host<'_>, source: StatSource) -> Outcome {
    let kinds: &[StatKind] = match Type::from_number(vm.arg_whole(1) as u32) {
        Type::String => &[StatKind::String],
        Type::Float => &[StatKind::Float { axis: 0 }],
        Type::Vector => &[StatKind::Float { axis: 0 }, StatKind::Float { axis: 1 }, StatKind::Float { axis: 2 }],
        Type::Entity | Type::Int | Type::Uint => &[StatKind::Integer],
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
        host.snapshots.custom_stats.retain(|stat| stat.number != number);
        host.snapshots.custom_stats.push(CustomStat { number, kind, source });
    }
    Ok(Value::VOID)
}

fn globalstat(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = vm.arg_text(2);
    let found = (vm.find_global::<f32>(name).map(|global| global.cast()))
        .or(vm.find_global::<Vec3>(name).map(|global| global.cast()))
        .or(vm.find_global::<Str>(name).map(|global| global.cast()))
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
