//! Definitions of functions: bodies, `__wrap` and `__accumulate`.

use super::Declarer;
use crate::ast::{Body, Expr, ExprKind, Ident, Initialiser, Modifiers, State};
use crate::code::Value;
use crate::job::{BodyPart, Definition, Job};
use crate::messages::Outcome;
use crate::settings::Flags;
use crate::symbols::SymbolFlags;
use crate::token::TokenId;
use crate::types::{SymbolId, TypeId};

/// A symbol and the value that it is to get.
#[derive(Clone, Copy)]
pub struct Pending<'a> {
    pub symbol: SymbolId,
    /// The type at this declaration, which has its own parameter names.
    pub ty: TypeId,
    pub modifiers: Modifiers,
    pub initialiser: &'a Initialiser<'a>,
    pub class: Option<u32>,
}

impl<'a> Declarer<'_, 'a> {
    fn set_function(&mut self, symbol: SymbolId, function: u32, at: TokenId) {
        let symbol = &mut self.symbols[symbol];
        symbol.defined = Some(at);
        symbol.traits -= SymbolFlags::BUILTIN;
        self.image.set_initial(symbol.slot, function);
    }

    pub fn accumulates(&self, symbol: SymbolId) -> bool {
        self.definitions.latest.get(&symbol).is_some_and(|definition| definition.more.is_some())
    }

    pub fn define_function(&mut self, pending: Pending<'a>, body: &'a Body<'a>) -> Outcome {
        let Pending { symbol, ty, modifiers, class, .. } = pending;
        let known = self.symbols[symbol];
        let ident = Ident { name: known.ident.name, at: body.start };
        let Some(signature) = self.types.signature(ty) else {
            return Err(self.session.error(body.start, "this is no function"));
        };
        let mut part = BodyPart { body, signature, prior: None };
        if modifiers.contains(Modifiers::WRAP) {
            match known.defined {
                Some(_) => part.prior = Some(Value::literal(known.ty, self.image.initial(known.slot))),
                None if modifiers.contains(Modifiers::WEAK) => return Ok(()),
                None => {
                    return Err(self
                        .session
                        .error(body.start, format!("there is no `{}` to wrap", self.session.text(ident.name))));
                }
            }
        }
        self.declare_next_frame(body, class);
        let previous = if part.prior.is_none() { self.definitions.latest.get_mut(&symbol) } else { None };
        let (first, more) = match previous {
            Some(Definition { more: Some(more), first, .. }) => {
                if first.signature.parameters.len() != signature.parameters.len() {
                    return Err(self
                        .session
                        .error(body.start, "each part of a function must have the same parameters"));
                }
                more.push(part);
                return Ok(());
            }
            Some(previous) if modifiers.contains(Modifiers::ACCUMULATE) && !known.is(SymbolFlags::WEAK) => {
                (previous.first, Some(vec![part]))
            }
            _ => (part, modifiers.contains(Modifiers::ACCUMULATE).then(Vec::new)),
        };
        let function = self.image.new_function(self.session, self.types, ident.name, ty, body.start);
        self.set_function(symbol, function, body.start);
        let definition = Definition { function, ident, ty, class, first, more };
        match definition.more {
            Some(_) => self.definitions.accumulating.push(symbol),
            None => self.jobs.push_back(Job::Body(definition.clone())),
        }
        // A wrapper closes the function that it wraps to further parts.
        let closed = self.definitions.latest.insert(symbol, definition).filter(|closed| closed.more.is_some());
        self.jobs.extend(closed.map(Job::Body));
        Ok(())
    }

    /// `[$frame, next]` declares `next`, as id's compiler did.
    fn declare_next_frame(&mut self, body: &Body, class: Option<u32>) {
        if let Some(&State::Frame(_, Expr { kind: ExprKind::Name(name), at })) = body.state
            && self.scopes.global(name).is_none()
            && self.types.class_member(class, name).is_none()
        {
            let is_static = self.flags.contains(Flags::DEFAULT_STATIC);
            self.declare_global(Ident { name, at }, TypeId::THINK, SymbolFlags::CONSTANT, is_static).ok();
        }
    }

    pub fn queue_accumulated(&mut self) {
        for symbol in std::mem::take(&mut self.definitions.accumulating) {
            let open = self.definitions.latest.remove(&symbol).filter(|definition| definition.more.is_some());
            self.jobs.extend(open.map(Job::Body));
        }
    }

    /// Gives each class the function that turns `self` into an instance, unless the source has its own.
    pub fn queue_spawn_functions(&mut self) {
        for class in 0..self.types.classes.len() {
            let spawn_function = self.types.classes[class].spawn_function;
            if let Some(spawn_function) =
                spawn_function.filter(|&spawn_function| self.symbols[spawn_function].defined.is_none())
            {
                let ident = self.symbols[spawn_function].ident;
                let function = self.image.new_function(self.session, self.types, ident.name, TypeId::THINK, ident.at);
                self.set_function(spawn_function, function, ident.at);
                self.jobs.push_back(Job::SpawnFunction(function, class as u32));
            }
        }
    }
}
