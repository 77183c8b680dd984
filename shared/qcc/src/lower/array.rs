//! Indexing. FTE has instructions for it; on version 6, an index that is known only at run time goes to a generated
//! function that finds the element by binary search. Either way an index out of range stops the program.

use temblor_progs::Op;

use super::Job;
use super::place::{Access, Cell, Place, Storage};
use crate::check::Compiler;
use crate::code::{Label, Slot, Value};
use crate::names::Name;
use crate::scope::Traits;
use crate::session::Outcome;
use crate::settings::{Flags, Target, Warning};
use crate::token::TokenId;
use crate::types::{Type, TypeId};

/// A choice of one among `count` cells that lie `stride` words apart.
#[derive(Clone, Copy)]
pub struct Index {
    /// A float on version 6. With FTE's opcodes it is an int, and the stride is 1.
    pub value: Value,
    stride: u32,
    count: u32,
}

/// One generated function: it reads or writes one of the cells from `first` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Lookup {
    first: Slot,
    stride: u32,
    count: u32,
    ty: TypeId,
    writes: bool,
}

fn common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl<'a> Compiler<'a> {
    pub(super) fn element(&mut self, array: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let index = index.typed(self.types.base(index.ty));
        let (ty, count) = match self.types.machine(array.ty) {
            Type::Array(element, count) => (element, count),
            Type::Vector => (TypeId::FLOAT, 3),
            Type::Field(value) => match self.types.machine(value) {
                Type::Array(element, count) => (self.types.intern(Type::Field(element)), count),
                Type::Vector => (self.types.intern(Type::Field(TypeId::FLOAT)), 3),
                _ => return Err(self.error(at, format!("`{}` cannot be indexed", self.describe(array.ty)))),
            },
            Type::Pointer(_) => return self.pointed_element(array, index, at),
            Type::String => return self.string_element(array, index, at),
            _ => return Err(self.error(at, format!("`{}` cannot be indexed", self.describe(array.ty)))),
        };
        self.storage_words(array.ty, at)?;
        let stride = self.types.words(ty);
        if index.constant.is_none() {
            return self.dynamic_element(array, Index { value: index, stride, count }, ty, at);
        }
        let number = self.convert(index, TypeId::INT, at)?.constant.unwrap_or_default()[0];
        if number < count {
            return self.part(array, number * stride, ty, at);
        }
        self.warn(Warning::Bounds, at, format!("index {} is outside the {count} elements", number as i32));
        // Nothing outside the array is touched: a read gives zero and a write is lost.
        let spare = self.new_local(ty);
        self.copy(Value::literal(ty, 0), spare.slot);
        Ok(Place::variable(spare))
    }

    fn dynamic_element(&mut self, array: Place<'a>, index: Index, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let index = self.checked(index, at)?;
        let storage = match array.storage {
            Storage::Variable(cell) => Storage::Variable(self.indexed(cell, index)),
            Storage::Field(entity, cell) => Storage::Field(entity, self.indexed(cell, index)),
            Storage::Pointer(pointer, offset) => {
                let moved = self.add_words(Value::at(TypeId::INT, pointer), index.value, index.stride, at)?;
                Storage::Pointer(moved.slot, offset)
            }
            Storage::Property(_) | Storage::Character(..) => {
                let value = self.load(array, at)?;
                let storage = Storage::Variable(self.indexed(Cell { value, index: None }, index));
                return Ok(Place { ty, storage, ..value.into() });
            }
        };
        Ok(Place { ty, storage, access: array.access })
    }

    fn checked(&mut self, index: Index, at: TokenId) -> Outcome<Index> {
        if self.target == Target::Standard {
            return Ok(Index { value: self.convert(index.value, TypeId::FLOAT, at)?, ..index });
        }
        let value = self.convert(index.value, TypeId::INT, at)?;
        if self.has(Flags::BOUND_CHECKS) {
            self.code.push(Op::BoundCheck, [value.slot, Slot::Number(index.count), Slot::Number(0)]);
        }
        Ok(Index {
            value: self.compute(Op::MulI, value, Value::int(index.stride as i32), TypeId::INT),
            stride: 1,
            ..index
        })
    }

    fn indexed(&mut self, mut cell: Cell<'a>, mut index: Index) -> Cell<'a> {
        if matches!(cell.value.slot, Slot::None | Slot::Temp(..)) {
            let local = self.new_local(cell.value.ty);
            self.copy(cell.value, local.slot);
            cell.value = local;
        }
        if let Some(&outer) = cell.index {
            index = self.merge(outer, index);
        }
        Cell { value: Value { constant: None, ..cell.value }, index: Some(self.arena.alloc(index)) }
    }

    /// One index that does the work of two.
    fn merge(&mut self, outer: Index, inner: Index) -> Index {
        if self.target == Target::Fte {
            return Index { value: self.compute(Op::AddI, outer.value, inner.value, TypeId::INT), ..inner };
        }
        let (stride, trap, fine) = (common_divisor(outer.stride, inner.stride), self.code.label(), self.code.label());
        for index in [outer, inner] {
            self.jump_unless_below(index.value, index.count, trap);
        }
        self.code.jump(fine);
        self.code.place(trap);
        self.stop_out_of_range();
        self.code.place(fine);
        let [a, b] = [outer, inner].map(|index| {
            let whole = self.compute(Op::BitOrF, index.value, index.value, TypeId::FLOAT);
            self.compute(Op::MulF, whole, Value::float((index.stride / stride) as f32), TypeId::FLOAT)
        });
        let count = ((outer.count - 1) * outer.stride + (inner.count - 1) * inner.stride) / stride + 1;
        Index { value: self.compute(Op::AddF, a, b, TypeId::FLOAT), stride, count }
    }

    /// The cell has one word or three.
    pub(super) fn load_cell(&mut self, cell: Cell<'a>, to: Value, at: TokenId) {
        match cell.index {
            None => self.copy(cell.value, to.slot),
            Some(index) if self.target == Target::Fte => {
                self.perform(self.moves(to.ty).from_array, cell.value, index.value, to)
            }
            Some(index) => {
                let function = self.lookup(cell, index, false, at);
                self.pass_and_call(function, &[index.value]);
                self.copy(Value::at(to.ty, Slot::RETURN), to.slot);
            }
        }
    }

    pub(super) fn store_cell(&mut self, cell: Cell<'a>, value: Value, at: TokenId) {
        match cell.index {
            None => self.copy(value, cell.value.slot),
            Some(index) if self.target == Target::Fte => {
                let pointer = self.compute(Op::GlobalAddress, cell.value, index.value, TypeId::INT);
                self.perform(self.moves(value.ty).to_pointer, value, pointer, Value::VOID);
            }
            Some(index) => {
                let function = self.lookup(cell, index, true, at);
                self.pass_and_call(function, &[index.value, value]);
            }
        }
    }

    fn lookup(&mut self, cell: Cell<'a>, index: &Index, writes: bool, at: TokenId) -> Value {
        let lookup =
            Lookup { first: cell.value.slot, stride: index.stride, count: index.count, ty: cell.value.ty, writes };
        let function = self.lookups.get(&lookup).copied().unwrap_or_else(|| {
            // It takes its arguments where they lie, so a call has no locals to save.
            let name = self.session.names.intern(if writes { b"array::set" } else { b"array::get" });
            let function = self.new_function(name, TypeId::THINK, at);
            self.jobs.push_back(Job::Lookup(function, lookup, at));
            self.lookups.insert(lookup, function);
            function
        });
        Value::literal(TypeId::THINK, function)
    }

    pub(super) fn lower_lookup(&mut self, lookup: Lookup) {
        let (index, trap) = (Value::at(TypeId::FLOAT, self.image.argument(0)), self.code.label());
        let search = self.code.label();
        self.jump_unless_below(index, lookup.count, trap);
        self.code.jump(search);
        self.code.place(trap);
        self.stop_out_of_range();
        self.code.place(search);
        self.search(lookup, index, 0, lookup.count);
    }

    fn search(&mut self, lookup: Lookup, index: Value, low: u32, high: u32) {
        if high - low > 1 {
            let (middle, upper) = (low.midpoint(high), self.code.label());
            let is_lower = self.compute(Op::LtF, index, Value::float(middle as f32), TypeId::FLOAT);
            self.branch(Op::IfNot, is_lower, upper);
            self.search(lookup, index, low, middle);
            self.code.place(upper);
            return self.search(lookup, index, middle, high);
        }
        let element = lookup.first.plus(low * lookup.stride);
        if lookup.writes {
            let value = Value::at(lookup.ty, self.image.argument(1));
            self.copy(value, element);
        }
        self.code.push(Op::Return, [element, Slot::None, Slot::None]);
    }

    fn jump_unless_below(&mut self, index: Value, count: u32, label: Label) {
        for (op, bound) in [(Op::GeF, 0), (Op::LtF, count)] {
            let within = self.compute(op, index, Value::float(bound as f32), TypeId::FLOAT);
            self.branch(Op::IfNot, within, label);
        }
    }

    /// Calls the `error` builtin if there is one, and then the null function, which stops any engine.
    fn stop_out_of_range(&mut self) {
        let error = self.scopes.global(Name::ERROR, &self.settings).map(|symbol| self.scopes[symbol]);
        if let Some(error) = error.filter(|error| error.is(Traits::BUILTIN)) {
            let text = self.session.names.intern(b"array index out of range\n");
            let text = self.string_value(text);
            self.pass_and_call(error.value(), &[text]);
        }
        self.pass_and_call(Value::literal(TypeId::THINK, 0), &[]);
    }

    fn string_element(&mut self, string: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let (text, index) = (self.load(string, at)?, self.convert(index, TypeId::FLOAT, at)?);
        if self.target == Target::Standard {
            return self.character(text, index, at).map(Place::from);
        }
        let storage = Storage::Character(self.operand(text), self.operand(index));
        Ok(Place { ty: TypeId::FLOAT, storage, access: Access::Writable })
    }

    pub(super) fn character(&mut self, text: Value, index: Value, at: TokenId) -> Outcome<Value> {
        const STR2CHR: i32 = 222;
        self.call_support(Name::STR2CHR, STR2CHR, TypeId::FLOAT, &[text, index], at)
    }
}
