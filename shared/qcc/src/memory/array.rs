//! Indexing. FTE has instructions for it; on version 6, an index that is known only at run time goes to a generated
//! function that finds the element by binary search. Either way an index out of range stops the program.

use temblor_progs::Op;

use super::MemoryAccess;
use crate::code::{Slot, Value};
use crate::job::{ArrayFunction, Job};
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::{Cell, Index};
use crate::settings::{Flags, Target};
use crate::symbols::SymbolFlags;
use crate::token::TokenId;
use crate::types::TypeId;

impl<'a> MemoryAccess<'_, 'a> {
    pub fn bounds_checked(&mut self, index: Index, at: TokenId) -> Outcome<Index> {
        if self.operators.target == Target::Standard {
            return Ok(Index { value: self.operators.convert(index.value, TypeId::FLOAT, at)?, ..index });
        }
        let value = self.operators.convert(index.value, TypeId::INT, at)?;
        if self.operators.flags.contains(Flags::BOUND_CHECKS) {
            self.operators.code.push(Op::BoundCheck, [value.slot, Slot::Number(index.count), Slot::Number(0)]);
        }
        Ok(Index {
            value: self.operators.builder().compute(Op::MulI, value, Value::int(index.stride as i32), TypeId::INT),
            stride: 1,
            ..index
        })
    }

    pub fn indexed(&mut self, mut cell: Cell<'a>, mut index: Index) -> Cell<'a> {
        if matches!(cell.value.slot, Slot::None | Slot::Temp(..)) {
            let local = self.operators.builder().new_local(cell.value.ty);
            self.operators.builder().copy(cell.value, local.slot);
            cell.value = local;
        }
        if let Some(&outer) = cell.index {
            index = self.merge(outer, index);
        }
        Cell { value: Value { constant: None, ..cell.value }, index: Some(self.operators.arena.alloc(index)) }
    }

    /// Returns one index that does the work of two.
    fn merge(&mut self, outer: Index, inner: Index) -> Index {
        if self.operators.target == Target::Fte {
            return Index {
                value: self.operators.builder().compute(Op::AddI, outer.value, inner.value, TypeId::INT),
                ..inner
            };
        }
        let stride = common_divisor(outer.stride, inner.stride);
        let trap = self.operators.code.label();
        let fine = self.operators.code.label();
        for index in [outer, inner] {
            self.operators.builder().jump_unless_below(index.value, index.count, trap);
        }
        self.operators.code.jump(fine);
        self.operators.code.place(trap);
        self.stop_out_of_range();
        self.operators.code.place(fine);
        let [a, b] = [outer, inner].map(|index| {
            let whole = self.operators.builder().compute(Op::BitOrF, index.value, index.value, TypeId::FLOAT);
            self.operators.builder().compute(
                Op::MulF,
                whole,
                Value::float((index.stride / stride) as f32),
                TypeId::FLOAT,
            )
        });
        let count = ((outer.count - 1) * outer.stride + (inner.count - 1) * inner.stride) / stride + 1;
        Index { value: self.operators.builder().compute(Op::AddF, a, b, TypeId::FLOAT), stride, count }
    }

    /// The cell has one word or three.
    pub fn load_cell(&mut self, cell: Cell<'a>, to: Value, at: TokenId) {
        match cell.index {
            None => self.operators.builder().copy(cell.value, to.slot),
            Some(index) if self.operators.target == Target::Fte => {
                let mut builder = self.operators.builder();
                builder.emit(builder.move_ops(to.ty).from_array, cell.value, index.value, to);
            }
            Some(index) => {
                let function = self.lookup(cell, index, false, at);
                self.operators.builder().pass_and_call(function, &[index.value]);
                self.operators.builder().copy(Value::at(to.ty, Slot::RETURN), to.slot);
            }
        }
    }

    pub fn store_cell(&mut self, cell: Cell<'a>, value: Value, at: TokenId) {
        match cell.index {
            None => self.operators.builder().copy(value, cell.value.slot),
            Some(index) if self.operators.target == Target::Fte => {
                let pointer = self.operators.builder().compute(Op::GlobalAddress, cell.value, index.value, TypeId::INT);
                let mut builder = self.operators.builder();
                builder.emit(builder.move_ops(value.ty).to_pointer, value, pointer, Value::VOID);
            }
            Some(index) => {
                let function = self.lookup(cell, index, true, at);
                self.operators.builder().pass_and_call(function, &[index.value, value]);
            }
        }
    }

    fn lookup(&mut self, cell: Cell<'a>, index: &Index, writes: bool, at: TokenId) -> Value {
        let lookup = ArrayFunction {
            first: cell.value.slot,
            stride: index.stride,
            count: index.count,
            ty: cell.value.ty,
            writes,
        };
        let function = self.array_functions.get(&lookup).copied().unwrap_or_else(|| {
            // It takes its arguments where they lie, so a call has no locals to save.
            let name = self.operators.session.names.intern(if writes { b"array::set" } else { b"array::get" });
            let function = self.operators.image.new_function(
                self.operators.session,
                self.operators.types,
                name,
                TypeId::THINK,
                at,
            );
            self.jobs.push_back(Job::ArrayFunction(function, lookup, at));
            self.array_functions.insert(lookup, function);
            function
        });
        Value::literal(TypeId::THINK, function)
    }

    pub fn lower_array_function(&mut self, lookup: ArrayFunction) {
        let index = Value::at(TypeId::FLOAT, self.operators.image.argument(0));
        let trap = self.operators.code.label();
        let search = self.operators.code.label();
        self.operators.builder().jump_unless_below(index, lookup.count, trap);
        self.operators.code.jump(search);
        self.operators.code.place(trap);
        self.stop_out_of_range();
        self.operators.code.place(search);
        self.search(lookup, index, 0, lookup.count);
    }

    fn search(&mut self, lookup: ArrayFunction, index: Value, low: u32, high: u32) {
        if high - low > 1 {
            let middle = low.midpoint(high);
            let upper = self.operators.code.label();
            let is_lower = self.operators.builder().compute(Op::LtF, index, Value::float(middle as f32), TypeId::FLOAT);
            self.operators.builder().branch(Op::IfNot, is_lower, upper);
            self.search(lookup, index, low, middle);
            self.operators.code.place(upper);
            return self.search(lookup, index, middle, high);
        }
        let element = lookup.first.plus(low * lookup.stride);
        if lookup.writes {
            let value = Value::at(lookup.ty, self.operators.image.argument(1));
            self.operators.builder().copy(value, element);
        }
        self.operators.code.push(Op::Return, [element, Slot::None, Slot::None]);
    }

    /// Calls the `error` builtin if there is one, and then the null function, which stops any engine.
    fn stop_out_of_range(&mut self) {
        let error = self.operators.scopes.global(Name::ERROR).map(|symbol| self.operators.symbols[symbol]);
        if let Some(error) = error.filter(|error| error.is(SymbolFlags::BUILTIN)) {
            let text = self.operators.session.names.intern(b"array index out of range\n");
            let text = self.operators.string_value(text);
            self.operators.builder().pass_and_call(error.value(), &[text]);
        }
        self.operators.builder().pass_and_call(Value::literal(TypeId::THINK, 0), &[]);
    }
}

fn common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
