//! What a VM asks of the program around it, and which code each of a module's builtins runs.

use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_progs::Progs;

use crate::catalog::{BuiltinId, Catalog, Code, Offered};
use crate::symbols::name_at;
use crate::{Entity, Function, Trap, Value, Vm};

/// What a builtin gives back: `Ok(1.0.into())`, `Ok(Value::VOID)`.
pub type Outcome = Result<Value, Trap>;

pub trait Host {
    fn console(&mut self) -> &mut Console;

    /// `None` when there is no game folder.
    fn files(&self) -> Option<&Files>;

    /// Runs one of the host's own builtins: `id.run(TABLES)(vm, self)`, with the tables of its `Catalog`.
    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome;

    /// How far `localcmd` and `cvar_set` are trusted. Restricted code also may not write files.
    fn origin(&self) -> Origin {
        Origin::Local
    }

    /// QuakeC has made an entity; all its fields are zero.
    fn spawned(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// QuakeC is about to remove an entity; its fields are still intact.
    fn removing(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// `copyentity` has overwritten an entity's fields, so it may need linking.
    fn copied(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// Where the `print` builtin's text goes.
    fn print(&mut self, text: &[u8]) {
        self.console().print(text);
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub code: Code,
    /// A `void` builtin leaves the last result in place, as id's do, and a mod that declares it otherwise sees that.
    pub returns_value: bool,
}

impl Binding {
    fn new(builtin: &Offered) -> Self {
        Self { code: builtin.code, returns_value: builtin.declaration.returns_value() }
    }
}

pub(crate) struct Bindings {
    pub catalog: Catalog,
    /// There is an entry for each function of the progs.
    pub bound: Vec<Option<Binding>>,
}

impl Bindings {
    pub fn new(progs: &Progs, catalog: Catalog) -> Self {
        let bind = |function: &temblor_progs::Function| {
            catalog.find(function.builtin()?, name_at(progs, function.name)).map(Binding::new)
        };
        let mut bound: Vec<_> = progs.functions.iter().map(bind).collect();
        if let Some(null_function) = bound.first_mut() {
            *null_function = None;
        }
        Self { catalog, bound }
    }
}

impl Vm {
    /// Where the progs declares `name` as builtin `number`, runs the row called `row_name` instead.
    /// Says whether there was such a declaration.
    pub fn rebind(&mut self, name: &str, number: u32, row_name: &str) -> bool {
        let binding = self.bindings.catalog.named(row_name.as_bytes()).map(Binding::new);
        let mut found = false;
        for (function, bound) in self.progs.functions.iter().zip(&mut self.bindings.bound) {
            if function.builtin() == Some(number) && self.progs.string(function.name) == name.as_bytes() {
                (*bound, found) = (binding, true);
            }
        }
        found
    }

    /// Whether a call would reach code: a body, or a builtin that is supported.
    pub fn is_callable(&self, function: Function) -> bool {
        let Some(declared) = self.progs.functions.get(function.0 as usize) else { return false };
        !function.is_null() && (declared.builtin().is_none() || self.bindings.bound[function.0 as usize].is_some())
    }

    /// A function for the engine to call. Headers declare some that the mod never defines, so a name is not enough.
    pub fn entry_point(&self, name: &str) -> Option<Function> {
        self.function(name).filter(|&function| self.is_callable(function))
    }

    /// The number and name of each unsupported builtin that some statement calls, reachable or not.
    pub fn missing_builtins(&self) -> Vec<(u32, &[u8])> {
        let calls = self.progs.statements.iter().filter(|statement| statement.op.call_arguments().is_some());
        let called = calls.map(|call| Function(self.progs.globals[call.a as usize]));
        let missing = called.filter(|&function| !function.is_null() && !self.is_callable(function));
        let mut missing: Vec<_> = missing
            .filter_map(|function| {
                Some((self.progs.functions.get(function.0 as usize)?.builtin()?, self.function_name(function)))
            })
            .collect();
        missing.sort_unstable();
        missing.dedup();
        missing
    }

    /// The builtins and extensions that this module's host offers.
    pub fn catalog(&self) -> &Catalog {
        &self.bindings.catalog
    }
}
