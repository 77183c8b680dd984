//! Printing, cvars and commands.

use temblor_base::text::plain;
use temblor_console::{CvarFlags, CvarState};

use super::helpers::{Rows, text_or_null};
use crate::{Host, Outcome, Value, Vm};

/// The bit of `registercvar`'s flags that asks for the value to be kept in the settings.
const REGISTER_ARCHIVED: i32 = 32;
const MAX_REFUSALS: usize = 256;

pub const ROWS: Rows = builtins! {
    "Console and cvars" {
        /// Prints on this machine's console.
        "void print(string text, ...)" [game #339, menu #4] in DP_SV_PRINT => print;
        /// `print`, under the number that client modules use.
        "void print_csqc(string text, ...)" [game #0, menu #339] => print;
        /// Prints only if `developer` is set.
        "void dprint(string text, ...)" [game #25, menu #16] => dprint;
        /// Adds text to this machine's command buffer; end it with a newline.
        "void localcmd(string text, ...)" [game #46, menu #13] => localcmd;
        /// 1 for a command, 2 for an alias, 3 for a cvar, otherwise 0.
        "float checkcommand(string name)" [all #294] in FTE_QC_CHECKCOMMAND => checkcommand;
        /// A cvar's number; 0 if there is no such cvar.
        "float cvar(string name)" [game #45, menu #14] => cvar;
        /// Sets a cvar that exists.
        "void cvar_set(string name, string value)" [game #72, menu #15] => |vm, host| set(vm, host, None);
        /// Sets a cvar to a number.
        "void cvar_setf(string name, float value)" [game #176, menu #0] => |vm, host| set(vm, host, Some(vm.arg(1)));
        /// Makes a cvar unless it exists, and says whether it is new.
        "float registercvar(string name, string value, optional float options)" [game #93, menu #42] in DP_REGISTERCVAR
            => registercvar;
        /// A cvar's text.
        "string cvar_string(string name)" [game #448, menu #71] in DP_QC_CVAR_STRING
            => |vm, host| cvar_text(vm, host, |cvar| &cvar.text);
        /// A cvar's default.
        "string cvar_defstring(string name)" [game #482, menu #89] in DP_QC_CVAR_DEFSTRING
            => |vm, host| cvar_text(vm, host, |cvar| &cvar.default);
        /// `cvar_defstring`, under the number that client modules use.
        "string csqc_cvar_defstring(string name)" [game #0, menu #482]
            => |vm, host| cvar_text(vm, host, |cvar| &cvar.default);
        /// A cvar's help line.
        "string cvar_description(string name)" [all #518] in DP_QC_CVAR_DESCRIPTION
            => |vm, host| cvar_text(vm, host, |cvar| cvar.help.as_bytes());
        /// The `CVAR_TYPEFLAG_` bits that describe a cvar.
        "float cvar_type(string name)" [all #495] in DP_QC_CVAR_TYPE => cvar_type;
    }
};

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
    let name = vm.arg_text(0);
    let console = host.console();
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
    let name = vm.arg_text(0);
    let origin = host.origin();
    let number = number.map(|number| number.to_string());
    let text = number.as_ref().map_or(vm.arg_text(1), |number| number.as_bytes());
    if let Err(error) = host.console().cvars.set_from(name, text, origin) {
        // Mods written for other engines set those engines' cvars in every frame.
        let key = temblor_base::text::hash(name);
        if vm.resources.refused_cvars.len() < MAX_REFUSALS && vm.resources.refused_cvars.insert(key) {
            host.console().print(format!("cvar_set: {}: {error}\n", plain(vm.arg_text(0))));
        }
    }
    vm.update_autocvars(host);
    Ok(Value::VOID)
}

fn registercvar(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let may_archive = host.origin() == temblor_console::Origin::Local;
    let name = vm.arg_text(0);
    let cvars = &mut host.console().cvars;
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
    let exists = true;
    let is_private = false;
    let has = |flag| cvar.flags.contains(flag);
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
