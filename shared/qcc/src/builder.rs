//! Appends instructions to the function in hand. Nothing here can fail, since the operands are already checked.
//!
//! A parameter takes one three-word argument slot for each three words of its size. The engine copies the first eight
//! slots into the frame; later ones, and results of more than three words, pass through globals of our own.

use temblor_progs::Op;

use crate::code::{Code, Label, Slot, Value};
use crate::fold::fold;
use crate::image::Image;
use crate::limits;
use crate::place::Place;
use crate::token::TokenId;
use crate::types::{Signature, Type, TypeId, Types};

/// The instructions that move one kind of value.
#[derive(Clone, Copy)]
pub struct MoveOps {
    pub copy: Op,
    pub from_field: Op,
    pub to_field: Op,
    pub from_pointer: Op,
    pub to_pointer: Op,
    pub from_array: Op,
}

/// Borrows only what an instruction needs: the sizes of types, room for literals and locals, and the code.
pub struct Builder<'b, 'a> {
    pub types: &'b Types<'a>,
    pub image: &'b mut Image,
    pub code: &'b mut Code,
}

impl<'a> Builder<'_, 'a> {
    /// Gives a literal its place in memory.
    pub fn operand(&mut self, value: Value) -> Slot {
        match (value.slot, value.constant) {
            (Slot::None, Some(constant)) => self.image.literal(constant, self.types.words(value.ty)),
            (slot, _) => slot,
        }
    }

    pub fn temp(&mut self, ty: TypeId) -> Value {
        Value::at(ty, self.code.temp(self.types.words(ty)))
    }

    pub fn new_local(&mut self, ty: TypeId) -> Value {
        Value::at(ty, self.image.local(self.types.words(ty)))
    }

    /// Adds an instruction that has no result. `Value::VOID` stands for an unused operand.
    pub fn emit(&mut self, op: Op, a: Value, b: Value, c: Value) {
        let operands = [self.operand(a), self.operand(b), self.operand(c)];
        self.code.push(op, operands);
    }

    /// Returns the result of an instruction, worked out now if its operands are constants.
    pub fn compute(&mut self, op: Op, a: Value, b: Value, ty: TypeId) -> Value {
        fold(self.image, op, a, b, ty).unwrap_or_else(|| {
            let result = self.temp(ty);
            self.emit(op, a, b, result);
            result
        })
    }

    pub fn branch(&mut self, op: Op, test: Value, label: Label) {
        let test = self.operand(test);
        self.code.push(op, [test, Slot::Label(label), Slot::None]);
    }

    pub fn jump_unless_below(&mut self, index: Value, count: u32, label: Label) {
        for (op, bound) in [(Op::GeF, 0), (Op::LtF, count)] {
            let within = self.compute(op, index, Value::float(bound as f32), TypeId::FLOAT);
            self.branch(Op::IfNot, within, label);
        }
    }

    /// `ty` has one word or three.
    pub fn move_ops(&self, ty: TypeId) -> MoveOps {
        use Op::*;
        let [copy, from_field, to_field, from_pointer, to_pointer, from_array] = match self.types.machine(ty) {
            Type::Float => [StoreF, LoadF, StoreFieldF, LoadPF, StorePF, LoadAF],
            Type::String => [StoreS, LoadS, StoreFieldS, LoadPS, StorePS, LoadAS],
            Type::Entity => [StoreEnt, LoadEnt, StoreFieldI, LoadPEnt, StorePEnt, LoadAEnt],
            _ if self.types.words(ty) == 3 => [StoreV, LoadV, StoreFieldV, LoadPV, StorePV, LoadAV],
            Type::Field(_) => [StoreFld, LoadFld, StoreFieldI, LoadPFld, StorePFld, LoadAFld],
            _ => [StoreFnc, LoadFnc, StoreFieldI, LoadPFnc, StorePFnc, LoadAFnc],
        };
        MoveOps { copy, from_field, to_field, from_pointer, to_pointer, from_array }
    }

    /// Splits a type into the pieces that single instructions can move.
    pub fn pieces(&self, ty: TypeId) -> impl Iterator<Item = (u32, TypeId)> + use<> {
        let words = self.types.words(ty);
        let (wide, narrow) = if words == 1 || words == 3 { (ty, ty) } else { (TypeId::VECTOR, TypeId::INT) };
        let triples = (0..words / 3).map(move |index| (3 * index, wide));
        triples.chain((words - words % 3..words).map(move |offset| (offset, narrow)))
    }

    pub fn copy(&mut self, value: Value, to: Slot) {
        for (offset, ty) in self.pieces(value.ty) {
            self.emit(self.move_ops(ty).copy, value.part(offset, ty), Value::at(ty, to.plus(offset)), Value::VOID);
        }
    }

    /// Returns the value as it is now, safe from later changes to its variable.
    pub fn snapshot(&mut self, value: Value) -> Value {
        if value.constant.is_some() || matches!(value.slot, Slot::Temp(..)) {
            return value;
        }
        let temp = self.temp(value.ty);
        self.copy(value, temp.slot);
        temp
    }

    pub fn vector_of(&mut self, components: [Value; 3]) -> Value {
        if let [Some(x), Some(y), Some(z)] = components.map(|component| component.constant) {
            return Value::vector([x[0], y[0], z[0]].map(f32::from_bits));
        }
        let vector = self.temp(TypeId::VECTOR);
        for (axis, component) in (0..).zip(components) {
            self.copy(component, vector.slot.plus(axis));
        }
        vector
    }

    /// Returns the parts of a value that each fill one argument slot.
    pub fn argument_pieces(&self, value: Value) -> impl Iterator<Item = Value> + use<> {
        let words = self.types.words(value.ty);
        (0..words).step_by(3).map(move |offset| match words - offset {
            _ if words <= 3 => value,
            1 => value.part(offset, TypeId::INT),
            2 => value.part(offset, TypeId::INT64),
            _ => value.part(offset, TypeId::VECTOR),
        })
    }

    /// Copies a value into the argument slots from `first` on, and returns the next free one.
    pub fn pass(&mut self, value: Value, first: u32) -> u32 {
        self.argument_pieces(value).fold(first, |next, piece| {
            let slot = self.image.argument(next);
            self.copy(piece, slot);
            next + 1
        })
    }

    pub fn pass_all(&mut self, values: &[Value]) -> u32 {
        values.iter().fold(0, |next, &value| self.pass(value, next))
    }

    /// Reads a value from the argument slots from `first` on. It is the reverse of `pass`.
    fn read_argument(&mut self, ty: TypeId, first: u32) -> Value {
        let value = self.temp(ty);
        for (index, piece) in (first..).zip(self.argument_pieces(value)) {
            let slot = self.image.argument(index);
            self.copy(Value::at(piece.ty, slot), piece.slot);
        }
        value
    }

    pub fn emit_call(&mut self, function: Value, slots: u32) {
        self.emit(Op::call(slots as usize).unwrap_or(Op::Call8), function, Value::VOID, Value::VOID);
    }

    pub fn pass_and_call(&mut self, function: Value, values: &[Value]) {
        let slots = self.pass_all(values);
        self.emit_call(function, slots);
    }

    pub fn collect_outputs(
        &mut self,
        signature: Signature<'a>,
        arguments: &[(Place<'a>, TokenId)],
    ) -> Vec<(usize, Value)> {
        let mut outputs = Vec::new();
        let mut next = 0;
        for (index, parameter) in signature.parameters.iter().enumerate().take(arguments.len()) {
            if parameter.copied_back {
                outputs.push((index, self.read_argument(parameter.ty, next)));
            }
            next += self.types.words(parameter.ty).div_ceil(3);
        }
        outputs
    }

    pub fn collect_result(&mut self, ty: TypeId) -> Value {
        match ty {
            TypeId::VOID => Value::at(ty, Slot::RETURN),
            _ if self.types.words(ty) > 3 => self.read_argument(ty, limits::MAX_ARGUMENTS),
            _ => self.snapshot(Value::at(ty, Slot::RETURN)),
        }
    }
}
