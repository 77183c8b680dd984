//! A global named `autocvar_NAME` creates the cvar NAME, with its initial value as the default, and then follows it.

use temblor_console::{Console, Cvars};
use temblor_progs::Type;

use crate::memory::Memory;
use crate::symbols::{AUTOCVAR_PREFIX, Symbols, Variable};
use crate::text::{Parser, Printer};
use crate::value::store;

#[derive(Default)]
pub(crate) struct Autocvars {
    /// These are indexes into the table of globals.
    globals: Vec<usize>,
    /// The console's change counter when the globals last matched it.
    seen: Option<u64>,
}

fn cvar_name(global: &Variable) -> Option<&[u8]> {
    let is_plain = !matches!(global.kind, Type::Entity | Type::Field | Type::Function) && global.kind.words() > 0;
    global.name.strip_prefix(AUTOCVAR_PREFIX).filter(|name| is_plain && !global.is_component && !name.is_empty())
}

impl Autocvars {
    /// Creates the cvars. `file` is the module's name, for warnings.
    pub fn new(file: &str, symbols: &Symbols, memory: &mut Memory, console: &mut Console) -> Self {
        let mut autocvars = Self::default();
        for (index, global) in symbols.globals.list.iter().enumerate() {
            let Some(name) = cvar_name(global) else { continue };
            let mut default = Vec::new();
            Printer { symbols, memory }.value(global.kind, global.value(memory), &mut default);
            match console.cvars.create(name, default) {
                Ok(_) => autocvars.globals.push(index),
                Err(error) => console.warn(format_args!("{file}: {}: {error}", temblor_base::text::plain(name))),
            }
        }
        autocvars.update(symbols, memory, &console.cvars);
        autocvars
    }

    #[inline]
    pub fn update(&mut self, symbols: &Symbols, memory: &mut Memory, cvars: &Cvars) {
        if self.seen != Some(cvars.changes()) {
            self.copy_changed(symbols, memory, cvars);
        }
    }

    fn copy_changed(&mut self, symbols: &Symbols, memory: &mut Memory, cvars: &Cvars) {
        let seen = self.seen.replace(cvars.changes());
        for &index in &self.globals {
            let global = &symbols.globals.list[index];
            let cvar = cvar_name(global).and_then(|name| cvars.find(name));
            let Some(cvar) = cvar.filter(|cvar| Some(cvar.changed_at) > seen) else { continue };
            let value = match global.kind {
                Type::String => memory.new_string(&cvar.text).into(),
                kind => Parser { symbols, memory }.value(kind, &cvar.text).unwrap_or_default(),
            };
            store(&mut memory.globals, global.offset as usize, global.kind.words(), value);
        }
    }
}
