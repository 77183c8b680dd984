//! Functions that have an entry in the function table, and whose code is still to be generated.

use crate::ast::{Body, Ident};
use crate::code::{Slot, Value};
use crate::token::TokenId;
use crate::types::{Signature, TypeId};

/// A function whose code is still to be made.
pub enum Job<'a> {
    Body(Definition<'a>),
    /// A function and the class that it sets up.
    SpawnFunction(u32, u32),
    ArrayFunction(u32, ArrayFunction, TokenId),
}

#[derive(Clone)]
pub struct Definition<'a> {
    pub function: u32,
    pub ident: Ident,
    pub ty: TypeId,
    pub class: Option<u32>,
    pub first: BodyPart<'a>,
    /// The further bodies of an accumulating function.
    pub more: Option<Vec<BodyPart<'a>>>,
}

/// One body, with the parameter names that were written for it.
#[derive(Clone, Copy)]
pub struct BodyPart<'a> {
    pub body: &'a Body<'a>,
    pub signature: Signature<'a>,
    /// The function that `prior` names in a wrapper.
    pub prior: Option<Value>,
}

/// One generated function: it reads or writes one of the cells from `first` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ArrayFunction {
    pub first: Slot,
    pub stride: u32,
    pub count: u32,
    pub ty: TypeId,
    pub writes: bool,
}
