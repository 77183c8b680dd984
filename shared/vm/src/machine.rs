//! The `Vm` itself: loading, and access to globals and arguments.

use std::sync::Arc;

use temblor_base::Random;
use temblor_console::Console;
use temblor_progs::{MAX_PARMS, Progs, ProgsError, RETURN, parm};

use crate::autocvars::Autocvars;
use crate::builtins::Resources;
use crate::debug::Probes;
use crate::entities::Entities;
use crate::exec::Processor;
use crate::host::Bindings;
use crate::memory::Memory;
use crate::search::Indexes;
use crate::symbols::{Symbols, System};
use crate::{Catalog, CoverageSink, Global, Str, Value, Word};

/// The statements that one call from a game may take.
pub const GAME_BUDGET: u64 = 1 << 24;
pub const MAX_ENTITIES: usize = 32_000;
const MAX_FIELD_WORDS: u32 = 1 << 16;
const MAX_GLOBAL_WORDS: usize = 1 << 24;
const MAX_STRING_TABLE_BYTES: usize = 1 << 27;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LoadError {
    #[error("{name}: {cause}")]
    Damaged { name: String, cause: ProgsError },
    #[error("{name}: too many {what}")]
    TooLarge { name: String, what: &'static str },
}

pub struct Setup<'a> {
    /// The file's name, for messages.
    pub name: &'a str,
    pub catalog: Catalog,
    /// With this, every statement is counted.
    pub coverage: Option<CoverageSink>,
    pub random: Random,
}

pub struct Vm {
    /// The host's clock, which decides when a removed entity's slot may be used again.
    pub time: f64,
    /// The date when `time` was 0, in seconds since 1970, for `strftime`. Left at 0, runs repeat exactly.
    pub calendar_start: i64,
    /// Lets QuakeC write to the world entity's fields. On at first, for spawning the map.
    pub world_is_writable: bool,
    /// The statements that one outermost call may take.
    pub budget: u64,
    pub max_entities: usize,
    /// The generator behind QuakeC's `random`.
    pub random: Random,
    /// Lets `random` give exactly 0 and 1, as id's did.
    pub random_reaches_ends: bool,
    pub(crate) name: String,
    pub(crate) progs: Arc<Progs>,
    pub(crate) memory: Memory,
    pub(crate) entities: Entities,
    pub(crate) indexes: Indexes,
    pub(crate) symbols: Symbols,
    pub(crate) system: System,
    pub(crate) processor: Processor,
    pub(crate) bindings: Bindings,
    pub(crate) autocvars: Autocvars,
    pub(crate) resources: Resources,
    pub(crate) probes: Probes,
    /// Whether the program's .po file has been looked for.
    pub(crate) is_translated: bool,
}

impl Vm {
    /// Loads a .dat. A .lno that belongs to another build is ignored.
    pub fn load(dat: &[u8], lno: Option<&[u8]>, setup: Setup<'_>, console: &mut Console) -> Result<Self, LoadError> {
        let mut progs = Progs::parse(dat).map_err(|cause| LoadError::Damaged { name: setup.name.into(), cause })?;
        if let Some(Err(error)) = lno.map(|lno| progs.parse_lno(lno)) {
            console.dprint(format!("{}: {error}\n", setup.name));
        }
        Self::new(Arc::new(progs), setup, console)
    }

    /// Starts with the world entity alone, and creates the cvars that the program's autocvars name.
    pub fn new(progs: Arc<Progs>, setup: Setup<'_>, console: &mut Console) -> Result<Self, LoadError> {
        let name = setup.name.to_owned();
        progs.check().map_err(|cause| LoadError::Damaged { name: name.clone(), cause })?;
        let limits = [
            ("entity fields", progs.field_words > MAX_FIELD_WORDS),
            ("globals", progs.globals.len() > MAX_GLOBAL_WORDS),
            ("strings", progs.strings.len() > MAX_STRING_TABLE_BYTES),
        ];
        if let Some((what, _)) = limits.into_iter().find(|(_, is_over)| *is_over) {
            return Err(LoadError::TooLarge { name, what });
        }
        let mut memory = Memory::new(&progs);
        let mut symbols = Symbols::new(&progs);
        let system = System::new(&mut symbols, &mut memory);
        let mut vm = Self {
            time: 0.0,
            calendar_start: 0,
            world_is_writable: true,
            budget: GAME_BUDGET,
            max_entities: MAX_ENTITIES,
            random: setup.random,
            random_reaches_ends: false,
            name,
            entities: Entities::new(),
            indexes: Indexes::default(),
            processor: Processor::new(&progs),
            bindings: Bindings::new(&progs, setup.catalog),
            autocvars: Autocvars::default(),
            resources: Resources::default(),
            probes: Probes::default(),
            is_translated: false,
            progs,
            memory,
            symbols,
            system,
        };
        vm.create_autocvars(console);
        if let Some(sender) = setup.coverage.or(console.coverage.clone()) {
            vm.probes.report_to = Some((vm.name.clone(), sender));
            vm.start_coverage();
        }
        Ok(vm)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn progs(&self) -> &Arc<Progs> {
        &self.progs
    }

    /// A value as a Rust type.
    #[inline]
    pub fn decode<T: Word>(&self, value: Value) -> T {
        T::decode(value, self.entity_count() as u32)
    }

    #[inline]
    pub fn read<T: Word>(&self, global: Global<T>) -> T {
        self.decode(load(&self.memory.globals, global.offset as usize, T::TYPE.words()))
    }

    #[inline]
    pub fn write<T: Word>(&mut self, global: Global<T>, value: T) {
        store(&mut self.memory.globals, global.offset as usize, T::TYPE.words(), value.encode());
    }

    /// What the last call returned.
    pub fn result<T: Word>(&self) -> T {
        self.read(Global::at(RETURN))
    }

    /// How many arguments the running builtin was given. Read them all before calling back into QuakeC.
    #[inline]
    pub fn arg_count(&self) -> usize {
        self.processor.arg_count
    }

    /// One that was left out is zero.
    #[inline]
    pub fn arg<T: Word>(&self, index: usize) -> T {
        self.optional_arg(index).unwrap_or_else(|| self.decode(Value::VOID))
    }

    #[inline]
    pub fn optional_arg<T: Word>(&self, index: usize) -> Option<T> {
        (index < self.arg_count()).then(|| self.read(Global::at(parm(index))))
    }

    /// A float argument without its fraction.
    #[inline]
    pub fn arg_whole(&self, index: usize) -> i32 {
        self.arg::<f32>(index) as i32
    }

    /// An argument whose type only the caller knows.
    #[inline]
    pub fn arg_value(&self, index: usize) -> Value {
        self.arg::<glam::Vec3>(index).into()
    }

    #[inline(always)]
    pub fn arg_text(&self, index: usize) -> &[u8] {
        self.string(self.arg(index))
    }

    /// The string arguments from `first` on.
    pub fn arg_texts(&self, first: usize) -> impl Iterator<Item = &[u8]> {
        (first..self.arg_count()).map(|index| self.arg_text(index))
    }

    /// The string arguments from `first` on, end to end. It allocates only when there are several.
    pub fn joined_args(&self, first: usize) -> std::borrow::Cow<'_, [u8]> {
        if self.arg_count() <= first + 1 {
            self.arg_text(first).into()
        } else {
            bstr::concat(self.arg_texts(first)).into()
        }
    }

    /// Sets an `__out` parameter of the running builtin.
    pub fn set_arg(&mut self, index: usize, value: impl Into<Value>) {
        if index < MAX_PARMS {
            store(&mut self.memory.globals, parm(index) as usize, 3, value.into());
        }
    }

    /// Empty for a null or wild reference.
    #[inline]
    pub fn string(&self, string: Str) -> &[u8] {
        self.memory.text(string)
    }

    /// The text ends at its first NUL, if it has one.
    pub fn new_string(&mut self, text: impl AsRef<[u8]>) -> Str {
        self.build_string(|_, out| out.extend_from_slice(text.as_ref()))
    }

    /// Makes a string in a recycled buffer, while the VM can still be read.
    #[inline]
    pub fn build_string(&mut self, build: impl FnOnce(&Self, &mut Vec<u8>)) -> Str {
        self.build_text(|vm, out| {
            build(vm, out);
            if out.contains(&0) {
                out.truncate(temblor_base::text::until_nul(out).len());
                out.shrink_to_fit();
            }
        })
    }

    /// As `build_string`, for bytes that cannot hold a NUL, such as pieces of other strings.
    #[inline]
    pub(crate) fn build_text(&mut self, build: impl FnOnce(&Self, &mut Vec<u8>)) -> Str {
        let (string, mut buffer) = self.memory.strings.reserve();
        build(self, &mut buffer);
        self.charge(buffer.len());
        self.memory.strings.fill(string, buffer);
        string
    }
}

/// Up to three words, or zeros when they are out of range.
#[inline(always)]
pub(crate) fn load(words: &[u32], at: usize, count: u32) -> Value {
    Value(match (count, words.get(at..)) {
        (1, Some(&[x, ..])) => [x, 0, 0],
        (2, Some(&[x, y, ..])) => [x, y, 0],
        (3, Some(&[x, y, z, ..])) => [x, y, z],
        _ => [0; 3],
    })
}

#[inline(always)]
pub(crate) fn store(words: &mut [u32], at: usize, count: u32, Value(value): Value) {
    match (count, words.get_mut(at..)) {
        (1, Some([x, ..])) => *x = value[0],
        (2, Some([x, y, ..])) => [*x, *y] = [value[0], value[1]],
        (3, Some([x, y, z, ..])) => [*x, *y, *z] = value,
        _ => {}
    }
}
