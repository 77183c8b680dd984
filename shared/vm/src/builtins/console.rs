//! Printing, cvars and commands.

use temblor_base::text::plain;
use temblor_console::{CvarFlags, CvarState};

use super::{Shared, row, text_or_null};
use crate::{Host, Outcome, Value, Vm};

/// The bit of `registercvar`'s flags that asks for the value to be kept in the settings.
const REGISTER_ARCHIVED: i32 = 32;
const MOST_REFUSALS: usize = 256;

pub const ROWS: &[Shared] = &[
    row(339, 4, "print", print),
    row(0, 339, "print_csqc", print),
    row(25, 16, "dprint", dprint),
    row(46, 13, "localcmd", localcmd),
    row(294, 294, "checkcommand", checkcommand),
    row(45, 14, "cvar", cvar),
    row(72, 15, "cvar_set", |vm, host| set(vm, host, None)),
    row(176, 0, "cvar_setf", |vm, host| set(vm, host, Some(vm.arg(1)))),
    row(93, 42, "registercvar", registercvar),
    row(448, 71, "cvar_string", |vm, host| cvar_text(vm, host, |cvar| &cvar.text)),
    row(482, 89, "cvar_defstring", |vm, host| cvar_text(vm, host, |cvar| &cvar.default)),
    row(0, 482, "csqc_cvar_defstring", |vm, host| cvar_text(vm, host, |cvar| &cvar.default)),
    row(518, 518, "cvar_description", |vm, host| cvar_text(vm, host, |cvar| cvar.help.as_bytes())),
    row(495, 495, "cvar_type", cvar_type),
];

/// Hands on the joined arguments, and charges for them.
fn emit(vm: &mut Vm, deliver: impl FnOnce(&[u8])) -> Outcome {
    let text = vm.joined_args(0);
    deliver(&text);
    vm.charge(text.len());
    Ok(Value::VOID)
}

fn print(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    emit(vm, |text| host.print(text))
}

fn dprint(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    if host.console().is_developer() { emit(vm, |text| host.console().dprint(text)) } else { Ok(Value::VOID) }
}

fn localcmd(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let origin = host.origin();
    emit(vm, |text| host.console().append(text, origin))
}

/// 1 for a command, 2 for an alias, 3 for a cvar.
fn checkcommand(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let (name, console) = (vm.arg_text(0), host.console());
    let is_alias = console.aliases().any(|(alias, _)| alias.eq_ignore_ascii_case(name));
    let kinds = [console.command(name).is_some(), is_alias, console.cvars.find(name).is_some()];
    Ok(Value::count(kinds.iter().position(|&is_it| is_it).map_or(0, |kind| kind + 1)))
}

/// Mods read `pr_checkextension` to learn whether they may ask for extensions, in any of the three roles.
fn cvar(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let name = vm.arg_text(0);
    let found = host.console().cvars.find(name).map(|cvar| cvar.value);
    Ok(found.unwrap_or(f32::from(name == b"pr_checkextension")).into())
}

fn set(vm: &mut Vm, host: &mut dyn Host, number: Option<f32>) -> Outcome {
    let (name, origin, number) = (vm.arg_text(0), host.origin(), number.map(|number| number.to_string()));
    let text = number.as_ref().map_or(vm.arg_text(1), |number| number.as_bytes());
    if let Err(error) = host.console().cvars.set_from(name, text, origin) {
        // Mods written for other engines set those engines' cvars in every frame.
        let key = temblor_base::text::hash(name);
        if vm.resources.refused_cvars.len() < MOST_REFUSALS && vm.resources.refused_cvars.insert(key) {
            host.console().print(format!("cvar_set: {}: {error}\n", plain(vm.arg_text(0))));
        }
    }
    vm.update_autocvars(host.console());
    Ok(Value::VOID)
}

fn registercvar(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let may_archive = host.origin() == temblor_console::Origin::Local;
    let (name, cvars) = (vm.arg_text(0), &mut host.console().cvars);
    let is_new = cvars.create(name, vm.arg_text(1)) == Ok(true);
    if may_archive && vm.arg_whole(2) & REGISTER_ARCHIVED != 0 {
        cvars.archive(name);
    }
    Ok(is_new.into())
}

fn cvar_text(vm: &mut Vm, host: &mut dyn Host, part: fn(&CvarState) -> &[u8]) -> Outcome {
    let text = host.console().cvars.find(vm.arg_text(0)).map(part);
    text_or_null(vm, text)
}

fn cvar_type(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let Some(cvar) = host.console().cvars.find(vm.arg_text(0)) else { return Ok(Value::VOID) };
    let (exists, is_private, has) = (true, false, |flag| cvar.flags.contains(flag));
    let bits = [
        exists,
        has(CvarFlags::ARCHIVE),
        is_private,
        !has(CvarFlags::CREATED),
        !cvar.help.is_empty(),
        has(CvarFlags::READ_ONLY),
    ];
    Ok(Value::count(bits.iter().enumerate().map(|(bit, &is_set)| usize::from(is_set) << bit).sum()))
}
