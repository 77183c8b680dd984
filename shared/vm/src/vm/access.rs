//! What hosts and builtins read and write: globals, arguments, strings, entities and names.
//!
//! The parts do the work. These methods only lend each the others that it needs.

use temblor_progs::{MAX_PARMS, RETURN, Type, parm};

use super::{Host, Vm};
use crate::search::{RadiusFields, Wanted};
use crate::symbols::Variable;
use crate::text::{Parser, Printer, TextError};
use crate::trap::Trap;
use crate::value::{Entity, Field, Function, Global, Str, Value, Word, load, store};

/// `ED_Free` clears these, and leaves the other fields as they were.
const CLEARED_FIELDS: [&str; 9] =
    ["model", "modelindex", "takedamage", "colormap", "skin", "frame", "origin", "angles", "solid"];

/// Globals, arguments and strings.
impl Vm {
    /// Reads a value as a Rust type.
    #[inline]
    pub fn decode<T: Word>(&self, value: Value) -> T {
        self.cpu.memory.entities.decode(value)
    }

    #[inline]
    pub fn read<T: Word>(&self, global: Global<T>) -> T {
        self.cpu.memory.read(global)
    }

    #[inline]
    pub fn write<T: Word>(&mut self, global: Global<T>, value: T) {
        self.cpu.memory.write(global, value);
    }

    pub fn global_value(&self, global: &Variable) -> Value {
        load(&self.cpu.memory.globals, global.offset as usize, global.kind.words())
    }

    /// What the last call returned.
    pub fn result<T: Word>(&self) -> T {
        self.read(Global::at(RETURN))
    }

    /// How many arguments the running builtin was given. Read them all before calling back into QuakeC.
    #[inline]
    pub fn arg_count(&self) -> usize {
        self.cpu.arg_count
    }

    /// An argument that was left out is zero.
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
            store(&mut self.cpu.memory.globals, parm(index) as usize, 3, value.into());
        }
    }

    /// The text is empty for a null or wild reference.
    #[inline]
    pub fn string(&self, string: Str) -> &[u8] {
        self.cpu.memory.text(string)
    }

    /// The memory that lies `offset` bytes from a pointer.
    pub fn bytes(&self, pointer: u32, offset: i32, length: usize) -> Result<&[u8], Trap> {
        Ok(self.cpu.memory.bytes(pointer, offset, length)?)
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

    /// Does as `build_string` does, for bytes that cannot hold a NUL, such as pieces of other strings.
    #[inline]
    pub(crate) fn build_text(&mut self, build: impl FnOnce(&Self, &mut Vec<u8>)) -> Str {
        let (string, mut buffer) = self.cpu.memory.strings.reserve();
        build(self, &mut buffer);
        self.charge(buffer.len());
        self.cpu.memory.strings.fill(string, buffer);
        string
    }
}

/// Entities.
impl Vm {
    /// This is one more than the highest number ever used, as id's `num_edicts` is.
    #[inline]
    pub fn entity_count(&self) -> usize {
        self.cpu.memory.entities.count()
    }

    /// The entity of that number, whether it is in use or not.
    #[inline]
    #[doc(alias = "EDICT_NUM")]
    pub fn entity(&self, index: usize) -> Option<Entity> {
        (index < self.entity_count()).then_some(Entity(index as u32))
    }

    #[inline]
    pub fn is_free(&self, entity: Entity) -> bool {
        self.cpu.memory.entities.is_free(entity)
    }

    /// The entities in use with a higher number, in order.
    pub fn entities_after(&self, start: Entity) -> impl DoubleEndedIterator<Item = Entity> {
        self.cpu.memory.entities.after(start)
    }

    #[inline]
    pub fn get<T: Word>(&self, entity: Entity, field: Field<T>) -> T {
        self.cpu.memory.entities.get(entity, field)
    }

    #[inline]
    pub fn set<T: Word>(&mut self, entity: Entity, field: Field<T>, value: T) {
        self.cpu.memory.entities.set(entity, field, value);
    }

    #[inline]
    pub fn text(&self, entity: Entity, field: Field<Str>) -> &[u8] {
        self.string(self.get(entity, field))
    }

    pub fn set_text(&mut self, entity: Entity, field: Field<Str>, text: impl AsRef<[u8]>) {
        let string = self.new_string(text);
        self.set(entity, field, string);
    }

    pub fn field_value(&self, entity: Entity, field: &Variable) -> Value {
        self.cpu.memory.entities.words(entity, field.offset, field.kind.words())
    }

    /// Zeroes every field.
    #[doc(alias = "ED_ClearEdict")]
    pub fn clear(&mut self, entity: Entity) {
        self.cpu.memory.entities.clear(entity);
    }

    /// Makes an entity with every field zero. Set `time` first.
    #[doc(alias = "ED_Alloc")]
    pub fn spawn(&mut self) -> Result<Entity, Trap> {
        Ok(self.cpu.memory.entities.allocate(self.time, self.max_entities)?)
    }

    /// Frees an entity without telling the host. The world cannot be removed.
    #[doc(alias = "ED_Free")]
    pub fn remove(&mut self, entity: Entity) {
        if entity.is_world() || entity.index() >= self.entity_count() {
            return;
        }
        let entities = &mut self.cpu.memory.entities;
        let work = entities.free(entity, self.time);
        for name in CLEARED_FIELDS {
            if let Some((kind, offset)) = self.symbols.fields.place(name.as_bytes()) {
                entities.set_words(entity, offset, kind.words(), Value::VOID);
            }
        }
        entities.set(entity, self.cpu.system.nextthink, -1.0);
        self.charge(work);
    }

    /// Does what the `remove` builtin does: the host hears of it, and reserved entities stay.
    pub(crate) fn remove_for_quakec(&mut self, host: &mut dyn Host, entity: Entity) {
        if self.cpu.memory.entities.is_reserved(entity) {
            return self.complain(host, format_args!("entity {} cannot be removed", entity.index()));
        }
        if !self.is_free(entity) {
            host.removing(self, entity);
        }
        self.remove(entity);
    }

    /// Makes entities 1 to `count` exist for the players, and keeps them from `spawn` and `remove`.
    pub fn reserve_entities(&mut self, count: usize) -> Result<(), Trap> {
        Ok(self.cpu.memory.entities.reserve(count, self.max_entities)?)
    }

    /// Prepares for a saved game: leaves `count` entities (or the reserved ones, if more), all cleared and in use.
    /// `remove` the free ones afterwards, while `time` is 0, so that their slots are ready at once.
    pub fn reset_entities(&mut self, count: usize) -> Result<(), Trap> {
        Ok(self.cpu.memory.entities.reset(count, self.max_entities)?)
    }

    /// Finds the first entity in use after `start` whose field matches, and charges for the search.
    #[inline]
    pub(crate) fn find_after(&mut self, start: Entity, field: Field<u32>, wanted: Wanted) -> Option<Entity> {
        let (found, work) = self.value_indexes.find_after(&mut self.cpu.memory, start, field, wanted);
        self.charge(work);
        found
    }

    /// The first entity in use after `start` whose field names `target`.
    pub fn find_referrer(&mut self, start: Entity, field: Field<Entity>, target: Entity) -> Option<Entity> {
        self.find_after(start, field.cast(), Wanted::Word(target.0))
    }

    /// Runs the builtin: chains the solid entities whose centres are in a ball, from the highest number down.
    #[doc(alias = "PF_findradius")]
    pub fn findradius(&mut self, fields: RadiusFields) -> Result<Value, Trap> {
        let middle = self.arg(0);
        let radius = self.arg(1);
        let link = self.optional_arg(2).unwrap_or(self.cpu.system.chain);
        let (last, work) = self.radius_index.chain(&mut self.cpu.memory.entities, fields, middle, radius, link);
        self.charge(work);
        Ok(last.into())
    }
}

/// Names.
impl Vm {
    /// Gives the global of that name and type, which is added if the progs has none.
    pub fn global<T: Word>(&mut self, name: &str) -> Global<T> {
        self.symbols.global(&mut self.cpu.memory, name)
    }

    /// Gives the field of that name and type, which is added if the progs has none. Add fields before QuakeC runs,
    /// because the rows move.
    pub fn field<T: Word>(&mut self, name: &str) -> Field<T> {
        self.symbols.field(&mut self.cpu.memory, name)
    }

    /// Gives `None` unless the progs declares the name with that type.
    pub fn find_global<T: Word>(&self, name: impl AsRef<[u8]>) -> Option<Global<T>> {
        self.symbols.globals.declared::<T>(name.as_ref()).map(Global::at)
    }

    /// Gives `None` unless the progs declares the name with that type.
    pub fn find_field<T: Word>(&self, name: impl AsRef<[u8]>) -> Option<Field<T>> {
        self.symbols.fields.declared::<T>(name.as_ref()).map(Field::at)
    }

    /// A field that the program declares, or that the engine has added.
    pub fn existing_field<T: Word>(&self, name: &str) -> Option<Field<T>> {
        let (kind, offset) = self.symbols.fields.place(name.as_bytes())?;
        (kind == T::TYPE).then(|| Field::at(offset))
    }

    /// The words in each of a function's parameters.
    pub fn parameters(&self, function: Function) -> &[u8] {
        self.progs.functions.get(function.0 as usize).map_or(&[], |function| function.parms())
    }

    pub fn globals(&self) -> &[Variable] {
        &self.symbols.globals.list
    }

    pub fn fields(&self) -> &[Variable] {
        &self.symbols.fields.list
    }

    pub fn global_named(&self, name: impl AsRef<[u8]>) -> Option<&Variable> {
        self.symbols.globals.find(name.as_ref())
    }

    pub fn field_named(&self, name: impl AsRef<[u8]>) -> Option<&Variable> {
        self.symbols.fields.find(name.as_ref())
    }

    /// What calling that name would call: a function variable's present value, or else the function so named.
    #[doc(alias = "ED_FindFunction")]
    pub fn function(&self, name: impl AsRef<[u8]>) -> Option<Function> {
        self.symbols.function(&self.cpu.memory, name.as_ref())
    }

    pub fn function_name(&self, function: Function) -> &[u8] {
        self.symbols.function_name(function)
    }
}

/// Values as text.
impl Vm {
    /// Runs the parser, and charges for the text.
    fn parse<T>(&mut self, text: &[u8], parse: impl FnOnce(Parser<'_>) -> T) -> T {
        self.charge(text.len());
        parse(Parser { symbols: &self.symbols, memory: &mut self.cpu.memory })
    }

    fn printer(&self) -> Printer<'_> {
        Printer { symbols: &self.symbols, memory: &self.cpu.memory }
    }

    /// Sets any field, one that the engine added included, from a saved game's text.
    pub fn parse_field(&mut self, entity: Entity, name: &[u8], text: &[u8]) -> Result<(), TextError> {
        self.parse(text, |mut parser| parser.field(entity, name, text))
    }

    /// Sets the field that one of a map's keys names, with id's quirks.
    #[doc(alias = "ED_ParseEdict", alias = "ED_ParseEpair")]
    pub fn parse_map_key(&mut self, entity: Entity, key: &[u8], text: &[u8]) -> Result<(), TextError> {
        self.parse(text, |mut parser| parser.map_key(entity, key, text))
    }

    #[doc(alias = "ED_ParseGlobals")]
    pub fn parse_global(&mut self, name: &[u8], text: &[u8]) -> Result<(), TextError> {
        self.parse(text, |mut parser| parser.global(name, text))
    }

    /// Writes the text that `parse_field` reads, but with a string's bytes as they are.
    #[doc(alias = "PR_UglyValueString")]
    pub fn write_value(&self, kind: Type, value: Value, out: &mut Vec<u8>) {
        self.printer().value(kind, value, out);
    }

    /// Writes an entity's block of a saved game, braces included. A free entity's is empty.
    #[doc(alias = "ED_Write")]
    pub fn save_entity(&self, entity: Entity, out: &mut Vec<u8>) {
        self.printer().save_entity(entity, out);
    }

    /// Writes the globals' block of a saved game.
    #[doc(alias = "ED_WriteGlobals")]
    pub fn save_globals(&self, out: &mut Vec<u8>) {
        self.printer().save_globals(out);
    }

    /// Lists the fields that are not zero, for the `edict` command.
    #[doc(alias = "ED_Print")]
    pub fn describe_entity(&self, entity: Entity) -> Vec<u8> {
        self.printer().describe_entity(entity)
    }
}
