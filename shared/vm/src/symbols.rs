//! Globals, fields and functions by name. What a host needs and the progs lacks is added, so handles always work.
//!
//! Where the header's checksum names a layout, the engine finds the system variables by their places. Text, such as a
//! map's keys, still goes by the module's own names first, as in `ED_FindField`.

use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;
use temblor_progs::{Def, Layout, Progs, SystemVariable, Type};

use crate::memory::Memory;
use crate::value::{Entity, Field, Function, Global, Str, Value, Word, load};

/// Names are cut here, so that many definitions of one endless name cannot fill the memory.
const MAX_NAME_BYTES: usize = 256;

pub(crate) fn name_at(progs: &Progs, offset: u32) -> &[u8] {
    let rest = progs.strings.get(offset as usize..).unwrap_or_default();
    temblor_base::text::until_nul(&rest[..rest.len().min(MAX_NAME_BYTES)])
}

pub(crate) fn function_name(progs: &Progs, function: Function) -> &[u8] {
    progs.functions.get(function.0 as usize).map_or(&[], |function| name_at(progs, function.name))
}

/// A global with this prefix follows a cvar.
pub(crate) const AUTOCVAR_PREFIX: &[u8] = b"autocvar_";

/// A named global or field.
#[doc(alias = "ddef_t")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: Box<[u8]>,
    pub kind: Type,
    /// A saved game holds this global.
    pub saved: bool,
    /// This is false for a variable that the engine added.
    pub declared: bool,
    /// Whether this is the x, y or z of a vector that has its own entry.
    pub is_component: bool,
    pub(crate) offset: u32,
}

impl Variable {
    pub(crate) fn is_autocvar(&self) -> bool {
        self.name.starts_with(AUTOCVAR_PREFIX)
    }

    /// Reads the variable as a global.
    pub(crate) fn value(&self, memory: &Memory) -> Value {
        load(&memory.globals, self.offset as usize, self.kind.words())
    }

    pub(crate) fn typed<T: Word>(&self) -> Option<u32> {
        (self.kind == T::TYPE).then_some(self.offset)
    }
}

#[derive(Default)]
pub(crate) struct SymbolTable {
    pub list: Vec<Variable>,
    by_name: FxHashMap<Box<[u8]>, usize>,
    /// What was added under a name that the progs uses for another type.
    hidden: Vec<Variable>,
    /// The variables of the module's layout, if it has one.
    system: FxHashMap<&'static [u8], SystemVariable>,
}

impl SymbolTable {
    fn new<'a>(progs: &Progs, defs: impl Iterator<Item = &'a Def>) -> Self {
        let mut table = Self::default();
        for def in defs {
            let name = name_at(progs, def.name);
            if !name.is_empty() && name != b"IMMEDIATE" {
                let Def { kind, saved, offset, .. } = *def;
                table.push(Variable { name: name.into(), kind, saved, declared: true, is_component: false, offset });
            }
        }
        for index in 0..table.list.len() {
            table.list[index].is_component = table.is_component(&table.list[index]);
        }
        table
    }

    /// Also names the system variables whose definitions were stripped, for saved games and maps.
    fn add_system(&mut self, variables: impl Iterator<Item = SystemVariable>) {
        for variable @ SystemVariable { name, kind, offset } in variables {
            let name = name.as_bytes();
            self.system.insert(name, variable);
            if !self.by_name.contains_key(name) {
                let saved = kind != Type::Function;
                self.push(Variable { name: name.into(), kind, saved, declared: true, is_component: false, offset });
            }
        }
    }

    /// The type and offset of what the engine means by a name.
    pub fn place(&self, name: &[u8]) -> Option<(Type, u32)> {
        match self.system.get(name) {
            Some(variable) => Some((variable.kind, variable.offset)),
            None => self.find(name).map(|variable| (variable.kind, variable.offset)),
        }
    }

    fn system_offset<T: Word>(&self, name: &[u8]) -> Option<u32> {
        self.system.get(name).filter(|variable| variable.kind == T::TYPE).map(|variable| variable.offset)
    }

    fn is_component(&self, variable: &Variable) -> bool {
        let [stem @ .., b'_', axis @ b'x'..=b'z'] = &*variable.name else { return false };
        self.find(stem).and_then(Variable::typed::<Vec3>).is_some_and(|x| x + u32::from(axis - b'x') == variable.offset)
    }

    fn push(&mut self, variable: Variable) {
        self.by_name.entry(variable.name.clone()).or_insert(self.list.len());
        self.list.push(variable);
    }

    pub fn position(&self, name: &[u8]) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn find(&self, name: &[u8]) -> Option<&Variable> {
        self.position(name).map(|index| &self.list[index])
    }

    pub fn declared<T: Word>(&self, name: &[u8]) -> Option<u32> {
        self.system_offset::<T>(name).or_else(|| self.find(name).filter(|variable| variable.declared)?.typed::<T>())
    }

    fn find_or_add<T: Word>(&mut self, name: &str, allocate: impl FnOnce(u32) -> u32) -> u32 {
        let name = name.as_bytes();
        if let Some(offset) = self.system_offset::<T>(name) {
            return offset;
        }
        let hidden = self.hidden.iter().filter(|variable| *variable.name == *name);
        if let Some(offset) = self.find(name).into_iter().chain(hidden).find_map(Variable::typed::<T>) {
            return offset;
        }
        let offset = allocate(T::TYPE.words());
        let added =
            Variable { name: name.into(), kind: T::TYPE, saved: false, declared: false, is_component: false, offset };
        if self.by_name.contains_key(name) {
            self.hidden.push(added)
        } else {
            self.push(added)
        }
        offset
    }
}

pub(crate) struct Symbols {
    pub progs: Arc<Progs>,
    pub globals: SymbolTable,
    pub fields: SymbolTable,
    pub functions: FxHashMap<Box<[u8]>, Function>,
}

impl Symbols {
    pub fn new(shared: Arc<Progs>) -> Self {
        let progs = &*shared;
        let is_local = local_words(progs);
        let globals =
            progs.global_defs.iter().filter(|def| def.saved || is_local.get(def.offset as usize) != Some(&true));
        // In reverse, so that the first of a name wins.
        let functions = progs.functions.iter().enumerate().skip(1).rev();
        let mut globals = SymbolTable::new(progs, globals);
        let mut fields = SymbolTable::new(progs, progs.field_defs.iter());
        globals.add_system(progs.layout().into_iter().flat_map(Layout::globals));
        fields.add_system(progs.layout().into_iter().flat_map(Layout::fields));
        Self {
            globals,
            fields,
            progs: shared.clone(),
            functions: functions.map(|(number, f)| (name_at(progs, f.name).into(), Function(number as u32))).collect(),
        }
    }

    pub fn global<T: Word>(&mut self, memory: &mut Memory, name: &str) -> Global<T> {
        Global::at(self.globals.find_or_add::<T>(name, |words| memory.add_global(words)))
    }

    pub fn function(&self, memory: &Memory, name: &[u8]) -> Option<Function> {
        let variable =
            self.globals.declared::<Function>(name).map(|offset| memory.read(Global::<Function>::at(offset)));
        variable.filter(|function| !function.is_null()).or_else(|| self.functions.get(name).copied())
    }

    pub fn function_name(&self, function: Function) -> &[u8] {
        function_name(&self.progs, function)
    }

    pub fn field<T: Word>(&mut self, memory: &mut Memory, name: &str) -> Field<T> {
        Field::at(self.fields.find_or_add::<T>(name, |words| memory.entities.add_field(words)))
    }
}

/// Finds which globals are some function's locals. A local called `time` must not pass for the global.
fn local_words(progs: &Progs) -> Vec<bool> {
    let mut opened = vec![0_i64; progs.globals.len() + 1];
    for function in progs.functions.iter().filter(|function| function.builtin().is_none()) {
        opened[function.first_local as usize] += 1;
        opened[(function.first_local + function.local_words) as usize] -= 1;
    }
    let mut open = 0;
    let is_local = |change: &i64| {
        open += change;
        open > 0
    };
    opened.iter().map(is_local).collect()
}

/// The globals and fields that opcodes and shared builtins use.
pub(crate) struct System {
    pub this: Global<Entity>,
    pub time: Global<f32>,
    pub axes: [Global<Vec3>; 3],
    pub cycle_wrapped: Global<bool>,
    pub classname: Field<Str>,
    pub chain: Field<Entity>,
    pub frame: Field<f32>,
    pub think: Field<Function>,
    pub nextthink: Field<f32>,
}

impl System {
    pub fn new(symbols: &mut Symbols, memory: &mut Memory) -> Self {
        let system = Self {
            this: symbols.global(memory, "self"),
            time: symbols.global(memory, "time"),
            axes: ["v_forward", "v_right", "v_up"].map(|name| symbols.global(memory, name)),
            cycle_wrapped: symbols.global(memory, "cycle_wrapped"),
            classname: symbols.field(memory, "classname"),
            chain: symbols.field(memory, "chain"),
            frame: symbols.field(memory, "frame"),
            think: symbols.field(memory, "think"),
            nextthink: symbols.field(memory, "nextthink"),
        };
        memory.entities.state_fields = [system.frame.offset, system.think.offset, system.nextthink.offset];
        system
    }
}
