//! The fourth stage: checks a function's body and turns it into instructions, in one walk.
//!
//! The order of evaluation is FTEQCC's, which mods depend on without knowing it: operands from left to right, but a
//! variable is read only when its operator runs; arguments that are fields or elements are read after all the others
//! have been worked out; and an assignment finds its target, then its value, and only then reads the target.

mod array;
mod call;
mod condition;
mod convert;
mod expression;
mod fold;
mod function;
mod intrinsic;
mod lint;
mod local;
mod member;
mod name;
mod object;
mod operator;
mod place;
mod pointer;
mod state;
mod statement;

use rustc_hash::FxHashMap;
use temblor_progs::Op;

pub use self::array::Lookup;
pub use self::place::Access;
use crate::check::{Compiler, Definition};
use crate::code::{Label, Slot, Value};
use crate::names::Name;
use crate::token::TokenId;
use crate::types::TypeId;

/// A function whose code is still to be made.
pub enum Job<'a> {
    Body(Definition<'a>),
    /// A function and the class that it sets up.
    Spawner(u32, u32),
    Lookup(u32, Lookup, TokenId),
}

/// What is known about the function being lowered.
#[derive(Default)]
pub struct Context {
    name: Option<Name>,
    /// The function itself, as a constant.
    itself: Value,
    pub class: Option<u32>,
    prior: Option<Value>,
    result: TypeId,
    /// The local that `return =` sets.
    result_slot: Option<Slot>,
    /// Each `__out` parameter, and the first argument slot that takes it back.
    copied_back: Vec<(Value, u32)>,
    /// The array of variable arguments.
    variable_arguments: Option<Value>,
    break_to: Option<Label>,
    continue_to: Option<Label>,
    /// The label of the innermost switch's first case; the others follow it.
    first_case: u32,
    labels: FxHashMap<Name, NamedLabel>,
    /// Names whose deprecation, or absence, is not to be reported again.
    excused: Vec<Name>,
    default_depth: u32,
    /// The expression must be a constant, so constant globals are read now.
    pub is_constant: bool,
    /// An error now will be tried again later, so it needs no suggestion.
    pub guessing: bool,
}

struct NamedLabel {
    label: Label,
    first_use: TokenId,
    placed: Option<TokenId>,
}

impl Compiler<'_> {
    /// Gives a literal its place in memory.
    fn operand(&mut self, value: Value) -> Slot {
        match (value.slot, value.constant) {
            (Slot::None, Some(constant)) => self.image.literal(constant, self.types.words(value.ty)),
            (slot, _) => slot,
        }
    }

    fn temp(&mut self, ty: TypeId) -> Value {
        Value::at(ty, self.code.temp(self.types.words(ty)))
    }

    /// Adds an instruction that has no result. `Value::VOID` stands for an unused operand.
    fn perform(&mut self, op: Op, a: Value, b: Value, c: Value) {
        let operands = [self.operand(a), self.operand(b), self.operand(c)];
        self.code.push(op, operands);
    }

    /// The result of an instruction, worked out now if its operands are constants.
    fn compute(&mut self, op: Op, a: Value, b: Value, ty: TypeId) -> Value {
        self.fold(op, a, b, ty).unwrap_or_else(|| {
            let result = self.temp(ty);
            self.perform(op, a, b, result);
            result
        })
    }

    fn branch(&mut self, op: Op, test: Value, label: Label) {
        let test = self.operand(test);
        self.code.push(op, [test, Slot::Label(label), Slot::None]);
    }
}
