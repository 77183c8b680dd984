//! Which functions a host can reach. Mods carry unused examples, and some keep both server and client in one file.
//!
//! A function is reached if it is an entry point, or a reached one calls it or uses it as a value.

use std::collections::BTreeSet;

use temblor_progs::{Layout, Operand, Progs, Type};

use crate::builtins::Module;
use temblor_vm::ModuleKind;

/// How the names start of what the server calls, and of the usual classes of a map's entities.
const SERVER_ENTRIES: &str = "main worldspawn StartFrame EndFrame Player Client PutClientInServer SetNewParms \
    SetChangeParms SV_ CSEv_ spawnfunc_ air_ ambient_ event_ func_ info_ item_ light misc_ monster_ path_ trap_ \
    trigger_ weapon_";
/// With these, any function may be called.
const CALLS_BY_NAME: [&str; 3] = ["callfunction", "externcall", "externvalue"];

/// The function that each global holds at first, if the global is known to be for functions.
fn function_values(progs: &Progs) -> Vec<Option<usize>> {
    let declared = progs.global_defs.iter().filter(|def| def.kind == Type::Function).map(|def| def.offset);
    let operands = progs.statements.iter().flat_map(|statement| statement.operands());
    let used = operands.filter(|(operand, _)| *operand == Operand::In(Type::Function)).map(|(_, global)| global);
    let mut values = vec![None; progs.globals.len()];
    for global in declared.chain(used) {
        values[global as usize] = Some(progs.globals[global as usize] as usize);
    }
    values
}

fn entry_points(module: &Module<'_>, module_kind: ModuleKind, classes: &BTreeSet<Vec<u8>>) -> Vec<usize> {
    let progs = module.progs;
    let prefixes = match module_kind {
        ModuleKind::Server => SERVER_ENTRIES,
        ModuleKind::Client => "CSQC_",
        ModuleKind::Menu => "m_ Menu_",
    };
    let is_entry = |name: &[u8]| {
        prefixes.split(' ').any(|prefix| name.starts_with(prefix.as_bytes()))
            || (module_kind == ModuleKind::Server && classes.contains(name))
    };
    let name_of = |function: usize| module.text(progs.functions.get(function)?.name);
    let mut entries: Vec<_> =
        (0..progs.functions.len()).filter(|&number| name_of(number).is_some_and(is_entry)).collect();
    // These count whatever an optimiser has left of their names.
    for global in progs.layout().into_iter().flat_map(Layout::globals) {
        if global.kind == Type::Function && is_entry(global.name.as_bytes()) {
            entries.push(progs.globals[global.offset as usize] as usize);
        }
    }
    // A global under another name than its function's is a variable or part of a table, which any code may use.
    for def in progs.global_defs.iter().filter(|def| def.kind == Type::Function) {
        let function = progs.globals[def.offset as usize] as usize;
        let name = module.text(def.name);
        if name != name_of(function) || name.is_some_and(is_entry) {
            entries.push(function);
        }
    }
    entries
}

/// A flag for each function. `classes` are those of the maps' entities.
pub fn reached(module: &Module<'_>, module_kind: ModuleKind, classes: &BTreeSet<Vec<u8>>) -> Vec<bool> {
    let progs = module.progs;
    let count = module.progs.functions.len();
    if module.code.calls.iter().filter_map(|call| module.builtin(call)).any(|name| CALLS_BY_NAME.contains(&name)) {
        return vec![true; count];
    }
    let values = function_values(progs);
    let mut bodies = vec![0..0; count];
    for (function, body) in progs.bodies() {
        bodies[function] = body;
    }
    let mut reached = vec![false; count];
    let mut waiting = entry_points(module, module_kind, classes);
    while let Some(function) = waiting.pop() {
        if reached.get(function) == Some(&false) {
            reached[function] = true;
            let operands = progs.statements[bodies[function].clone()].iter().flat_map(|statement| statement.operands());
            let globals = operands.filter(|(operand, _)| operand.is_global());
            waiting.extend(globals.filter_map(|(_, global)| values[global as usize]));
        }
    }
    reached
}
