//! A global named `autocvar_NAME` creates the cvar NAME, with its initial value as the default, and then follows it.

use temblor_console::Console;
use temblor_progs::Type;

use crate::machine::store;
use crate::{Variable, Vm};

const PREFIX: &[u8] = b"autocvar_";

#[derive(Default)]
pub(crate) struct Autocvars {
    /// Indexes into the table of globals.
    globals: Vec<usize>,
    /// The console's change counter when the globals last matched it.
    seen: Option<u64>,
}

fn cvar_name(global: &Variable) -> Option<&[u8]> {
    let is_plain = !matches!(global.kind, Type::Entity | Type::Field | Type::Function) && global.kind.words() > 0;
    global.name.strip_prefix(PREFIX).filter(|name| is_plain && !global.is_component && !name.is_empty())
}

impl Vm {
    pub(crate) fn create_autocvars(&mut self, console: &mut Console) {
        for (index, global) in self.symbols.globals.list.iter().enumerate() {
            let Some(name) = cvar_name(global) else { continue };
            let mut default = Vec::new();
            self.write_value(global.kind, self.global_value(global), &mut default);
            match console.cvars.create(name, default) {
                Ok(_) => self.autocvars.globals.push(index),
                Err(error) => console.warn(format_args!("{}: {}: {error}", self.name, temblor_base::text::plain(name))),
            }
        }
        self.update_autocvars(console);
    }

    /// Runs before each call and after `cvar_set`; it costs nothing unless a cvar has changed.
    #[inline]
    pub(crate) fn update_autocvars(&mut self, console: &Console) {
        if self.autocvars.seen != Some(console.cvars.changes()) {
            self.copy_changed_cvars(console);
        }
    }

    fn copy_changed_cvars(&mut self, console: &Console) {
        let seen = self.autocvars.seen.replace(console.cvars.changes());
        for position in 0..self.autocvars.globals.len() {
            let global = &self.symbols.globals.list[self.autocvars.globals[position]];
            let (kind, offset) = (global.kind, global.offset);
            let cvar = cvar_name(global).and_then(|name| console.cvars.find(name));
            let Some(cvar) = cvar.filter(|cvar| Some(cvar.changed_at) > seen) else { continue };
            let value = match kind {
                Type::String => Ok(self.new_string(&cvar.text).into()),
                _ => self.parse_value(kind, &cvar.text),
            };
            store(&mut self.memory.globals, offset as usize, kind.words(), value.unwrap_or_default());
        }
    }

    pub(crate) fn is_autocvar(global: &Variable) -> bool {
        global.name.starts_with(PREFIX)
    }
}
