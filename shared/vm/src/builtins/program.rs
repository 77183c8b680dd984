//! The program's view of itself: errors, debugging aids, and what exists.

use temblor_base::text::plain;

use super::helpers::Rows;
use crate::address::GLOBALS;
use crate::value::store;
use crate::{Entity, Fault, Host, Outcome, Trap, Value, Vm};

/// The most of a mod's text that goes into an error.
const MAX_MESSAGE_BYTES: usize = 2048;

pub const ROWS: Rows = builtins! {
    "The program" {
        /// Stops the module with a message and a stack trace.
        "void error(string text, ...)" [game #10, menu #2] => |vm, _| Err(Trap::new(message(vm)));
        /// Stops the module with a stack trace.
        "void crash()" [game #0, menu #72] => |_, _| Err(Trap::new("crash was called"));
        /// Warns, and removes `self`; play goes on.
        "void objerror(string text, ...)" [game #11, menu #3] => objerror;
        /// Returns at once from every function, back to the engine.
        "void abort(optional __variant result)" [all #211] => abort;
        /// Prints a stack trace.
        "void breakpoint()" [game #6, menu #0] => stackdump;
        /// The same as `breakpoint`.
        "void stackdump()" [game #0, menu #73] => stackdump;
        /// Prints every entity.
        "void coredump()" [game #28, menu #30] => coredump;
        /// Prints an entity's fields.
        "void eprint(entity e)" [game #31, menu #33] => |vm, host| print_entity(vm, host, vm.arg(0));
        /// Starts listing each statement that runs.
        "void traceon()" [game #29, menu #31] => traceon;
        /// Stops the listing.
        "void traceoff()" [game #30, menu #32] => traceoff;
        /// Whether an extension works in full.
        "float checkextension(string name)" [game #99, menu #1] => |vm, _| Ok(vm.catalog().has_extension(vm.arg_text(0)).into());
        /// Whether a declared builtin can be called.
        "float checkbuiltin(__variant builtin)" [all #0] => |vm, _| Ok(vm.is_callable(vm.arg(0)).into());
        /// A builtin's number, or 0.
        "float builtin_find(string name)" [game #100, menu #0]
            => |vm, _| Ok(Value::count(vm.catalog().named(vm.arg_text(0)).map_or(0, |row| row.number) as usize));
        /// Whether the module has a function of this name.
        "float isfunction(string name)" [all #607] => |vm, _| Ok(vm.function(vm.arg_text(0)).is_some().into());
        /// Calls the function that the last argument names, with the others.
        "void callfunction(...)" [all #605] => callfunction;
        /// Calls a function by name. There is one module, so its number is ignored.
        "__variant externcall(float module, string name, ...)" [all #201] => externcall;
        /// A global or function by name; `&name` gives a global's address.
        "__variant externvalue(float module, string name, ...)" [all #203] => externvalue;
        /// Sets a global by name.
        "void externset(float module, __variant value, string name, ...)" [all #204] => externset;
        /// The module's simulated time, whichever clock is asked for.
        "float gettime(optional float clock)" [game #519, menu #67] => |vm, _| Ok((vm.time as f32).into());
    }
};

fn message(vm: &Vm) -> String {
    let text = vm.joined_args(0);
    plain(text[..text.len().min(MAX_MESSAGE_BYTES)].trim_ascii_end())
}

fn print_entity(vm: &mut Vm, host: &mut dyn Host, entity: Entity) -> Outcome {
    let text = vm.describe_entity(entity);
    // Formatting is slow, so a byte of it costs a statement.
    vm.charge(64 * (text.len() + vm.fields().len()));
    host.console().print(text);
    Ok(Value::VOID)
}

/// Removes `self`, and play goes on.
fn objerror(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let entity = vm.read(vm.cpu.system.this);
    let classname = plain(vm.text(entity, vm.cpu.system.classname));
    vm.complain(host, format_args!("object error: {}: entity {} ({classname}) removed", message(vm), entity.index()));
    if host.console().is_developer() {
        print_entity(vm, host, entity)?;
    }
    vm.remove_for_quakec(host, entity);
    Ok(Value::VOID)
}

fn abort(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let result = vm.arg_value(0);
    store(&mut vm.cpu.memory.globals, temblor_progs::RETURN as usize, 3, result);
    Err(Fault::Abort.into())
}

fn stackdump(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let text: String = vm.stack_trace().iter().map(|location| format!("    in {location}\n")).collect();
    vm.charge(64 * text.len());
    host.console().print(text);
    Ok(Value::VOID)
}

fn coredump(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    for entity in (0..vm.entity_count() as u32).map(Entity) {
        print_entity(vm, host, entity)?;
        vm.check_budget()?;
    }
    Ok(Value::VOID)
}

fn traceon(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.probes.start_tracing();
    Ok(Value::VOID)
}

fn traceoff(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    vm.stop_tracing(host);
    Ok(Value::VOID)
}

/// Calls the function that argument `name` names, if there is one, with some of the other arguments.
fn call_named(vm: &mut Vm, host: &mut dyn Host, name: usize, passed: std::ops::Range<usize>) -> Outcome {
    let Some(function) = vm.function(vm.arg_text(name)) else { return Ok(Value::VOID) };
    let arguments: [Value; temblor_progs::MAX_PARMS] = std::array::from_fn(|index| vm.arg_value(passed.start + index));
    vm.call_with(host, function, &arguments[..passed.len()])
}

fn callfunction(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let last = vm.arg_count().saturating_sub(1);
    call_named(vm, host, last, 0..last)
}

/// The first argument of the three `extern` builtins picks among several progs, and a VM has only one.
fn externcall(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    call_named(vm, host, 1, 2..vm.arg_count())
}

fn externvalue(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let name = vm.joined_args(1);
    let found = match name.strip_prefix(b"&") {
        Some(name) => vm.global_named(name).map(|global| Value::word(GLOBALS + 4 * global.offset)),
        None => vm.global_named(&name).map(|global| vm.global_value(global)).or(vm.function(&name).map(Value::from)),
    };
    Ok(found.unwrap_or_default())
}

fn externset(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    if let Some(&crate::Variable { offset, kind, .. }) = vm.global_named(vm.joined_args(2)) {
        let value = vm.arg_value(1);
        store(&mut vm.cpu.memory.globals, offset as usize, kind.words(), value);
    }
    Ok(Value::VOID)
}
