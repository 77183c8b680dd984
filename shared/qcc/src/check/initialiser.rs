//! Constant expressions, and the lists that fill arrays and structs.

use super::Compiler;
use crate::ast::{Expr, Ident, Initialiser};
use crate::code::{Slot, Value};
use crate::lower::Access;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::Outcome;
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

/// One item of an initialiser that is not itself a list, and the part of the variable that it fills.
pub struct Leaf<'a> {
    pub offset: u32,
    pub ty: TypeId,
    pub initialiser: &'a Initialiser<'a>,
}

impl<'a> Compiler<'a> {
    /// A constant, or a constant global such as a function, whose value may not be known until the end.
    pub(super) fn initial_value(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        let length = self.code.instructions.len();
        let outer = std::mem::replace(&mut self.context.is_constant, true);
        let outcome = self.place(expr).and_then(|place| Ok((place.access, self.load_as(place, ty, expr.at)?)));
        self.context.is_constant = outer;
        let ran_code = self.code.instructions.drain(length..).len() > 0;
        let (access, value) = outcome?;
        let is_constant_global = access != Access::Writable && matches!(value.slot, Slot::Global(_));
        if ran_code || !(value.constant.is_some() || is_constant_global) {
            return Err(self.error(expr.at, "this value must be a constant"));
        }
        Ok(value)
    }

    pub fn constant(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        match self.initial_value(expr, ty)? {
            value if value.constant.is_some() => Ok(Value { slot: Slot::None, ..value }),
            _ => Err(self.error(expr.at, "this value must be a constant")),
        }
    }

    pub fn constant_int(&mut self, expr: &'a Expr<'a>) -> Outcome<i32> {
        Ok(self.constant(expr, TypeId::INT)?.constant.unwrap_or_default()[0] as i32)
    }

    pub fn leaves(&mut self, initialiser: &'a Initialiser<'a>, ty: TypeId) -> Outcome<Vec<Leaf<'a>>> {
        let mut leaves = Vec::new();
        self.collect_leaves(Leaf { offset: 0, ty, initialiser }, &mut leaves).map(|()| leaves)
    }

    fn collect_leaves(&mut self, whole: Leaf<'a>, leaves: &mut Vec<Leaf<'a>>) -> Outcome {
        let Initialiser::List(_, items) = *whole.initialiser else {
            leaves.push(whole);
            return Ok(());
        };
        let mut next = 0;
        for (member, initialiser) in items {
            let (offset, ty) = self.list_part(whole.ty, *member, next, initialiser.at())?;
            next = offset + self.types.words(ty);
            self.collect_leaves(Leaf { offset: whole.offset + offset, ty, initialiser }, leaves)?;
        }
        Ok(())
    }

    /// The part of `whole` that is called `member`, or else the first from the word `next` on.
    fn list_part(&mut self, whole: TypeId, member: Option<Ident>, next: u32, at: TokenId) -> Outcome<(u32, TypeId)> {
        let part = match (self.types.machine(whole), member) {
            (_, Some(member)) => return self.struct_member(whole, member.name, member.at),
            (Type::Struct(index), None) => {
                let members = &self.types.structs[index as usize].members;
                members.iter().find(|member| member.offset >= next).map(|member| (member.offset, member.ty))
            }
            (Type::Array(element, _), None) => Some((next, element)),
            (Type::Vector, None) => Some((next, TypeId::FLOAT)),
            _ => Some((next, whole)),
        };
        let part = part.filter(|_| next < self.types.words(whole));
        part.ok_or_else(|| self.error(at, format!("`{}` has no room for this item", self.describe(whole))))
    }

    pub fn initialise_global(&mut self, symbol: SymbolId, initialiser: &'a Initialiser<'a>) -> Outcome {
        let known = self.scopes[symbol];
        let mut constant = None;
        let leaves = self.leaves(initialiser, known.ty)?;
        for leaf in &leaves {
            let value = match leaf.initialiser {
                Initialiser::Expr(expr) => self.initial_value(expr, leaf.ty)?,
                _ => self.function_value(leaf.initialiser, leaf.ty, known.ident.name)?,
            };
            self.set_initial_value(known.slot.plus(leaf.offset), value);
            self.share_translation(known.slot.plus(leaf.offset), value);
            constant = value.constant.filter(|_| leaves.len() == 1 && leaf.ty == known.ty);
        }
        let folds = matches!(self.types.machine(known.ty), Type::Float | Type::Vector | Type::String | Type::Int);
        let symbol = &mut self.scopes[symbol];
        symbol.constant = constant.filter(|_| folds && known.is(Traits::CONSTANT));
        symbol.defined = Some(initialiser.at());
        symbol
            .traits
            .set(Traits::BUILTIN, matches!(initialiser, Initialiser::Builtin(..)) && known.is(Traits::CONSTANT));
        Ok(())
    }

    pub fn set_initial_value(&mut self, slot: Slot, value: Value) {
        for word in 0..self.types.words(value.ty) {
            let (to, part) = (slot.plus(word), value.part(word, TypeId::FLOAT));
            self.image.set_initial(to, part.constant.map_or(self.image.initial(part.slot), |constant| constant[0]));
            if let (Slot::Global(to), Slot::Global(from), None) = (to, part.slot, part.constant) {
                self.image.copies.insert(to, from);
            }
        }
    }

    /// The engine translates globals by their name, so one that starts as `_("text")` gets such a name too.
    fn share_translation(&mut self, slot: Slot, value: Value) {
        let Some(mut translated) = self.scopes.symbols.last().copied().filter(|last| last.slot == value.slot) else {
            return;
        };
        if self.session.names.bytes(translated.ident.name).starts_with(b"dotranslate_") {
            (translated.ident.name, translated.slot) = (self.translation_name(), slot);
            self.scopes.add(translated);
        }
    }

    pub fn translation_name(&mut self) -> Name {
        self.translations += 1;
        self.session.names.intern(format!("dotranslate_{}", self.translations).as_bytes())
    }
}
