//! Definitions of functions: builtins, bodies, `__wrap` and `__accumulate`.

use temblor_progs::{Function, MAX_PARMS};

use super::Compiler;
use super::global::Pending;
use crate::ast::{Body, Expr, ExprKind, Ident, Initialiser, Modifiers, State};
use crate::code::Value;
use crate::lower::Job;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::Outcome;
use crate::token::TokenId;
use crate::types::{Signature, SymbolId, TypeId};

/// One body, with the parameter names that were written for it.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub body: &'a Body<'a>,
    pub signature: Signature<'a>,
    /// The function that `prior` names in a wrapper.
    pub prior: Option<Value>,
}

#[derive(Clone)]
pub struct Definition<'a> {
    pub function: u32,
    pub ident: Ident,
    pub ty: TypeId,
    pub class: Option<u32>,
    pub first: Part<'a>,
    /// The further bodies of an accumulating function.
    pub more: Option<Vec<Part<'a>>>,
}

impl<'a> Compiler<'a> {
    /// Adds an entry to the function table; lowering fills in its code and locals.
    pub fn new_function(&mut self, name: Name, ty: TypeId, at: TokenId) -> u32 {
        let signature = self.types.signature(ty).unwrap_or_default();
        let sizes = signature.parameters.iter().map(|parameter| self.types.words(parameter.ty));
        let sizes = sizes.flat_map(|words| (0..words).step_by(3).map(move |done| (words - done).min(3) as u8));
        let mut function = Function { name: self.image.string(name, &self.session.names), ..Function::default() };
        for (index, words) in sizes.take(MAX_PARMS).enumerate() {
            (function.parm_words[index], function.parm_count) = (words, index as i32 + 1);
        }
        let file = self.session.file_name(at);
        function.file = self.image.string(file, &self.session.names);
        self.image.functions.push(function);
        self.image.functions.len() as u32 - 1
    }

    pub(super) fn set_function(&mut self, symbol: SymbolId, function: u32, at: TokenId) {
        let symbol = &mut self.scopes[symbol];
        symbol.defined = Some(at);
        symbol.traits -= Traits::BUILTIN;
        self.image.set_initial(symbol.slot, function);
    }

    pub fn new_builtin(&mut self, name: Name, ty: TypeId, number: i32, at: TokenId) -> Value {
        let function = self.new_function(name, ty, at);
        self.image.functions[function as usize].first_statement = -number;
        Value::literal(ty, function)
    }

    /// A builtin or an anonymous function, as a constant.
    pub fn function_value(&mut self, initialiser: &'a Initialiser<'a>, ty: TypeId, name: Name) -> Outcome<Value> {
        let at = initialiser.at();
        match (initialiser, self.types.signature(ty)) {
            (&Initialiser::Builtin(ref number, engine_name), Some(_)) => {
                let number = self.constant_int(number)?;
                if number < 0 {
                    return Err(self.error(at, "a builtin's number cannot be negative"));
                }
                Ok(self.new_builtin(engine_name.unwrap_or(name), ty, number, at))
            }
            (&Initialiser::Body(body), Some(signature)) => {
                if let Some(&function) = self.anonymous.get(&at) {
                    return Ok(Value::literal(ty, function));
                }
                let (function, first) = (self.new_function(name, ty, at), Part { body, signature, prior: None });
                self.anonymous.insert(at, function);
                let (ident, class) = (Ident { name, at }, self.context.class);
                self.jobs.push_back(Job::Body(Definition { function, ident, ty, class, first, more: None }));
                Ok(Value::literal(ty, function))
            }
            _ => Err(self.error(at, format!("a function cannot be the value of `{}`", self.describe(ty)))),
        }
    }

    pub(super) fn accumulates(&self, symbol: SymbolId) -> bool {
        self.definitions.get(&symbol).is_some_and(|definition| definition.more.is_some())
    }

    pub(super) fn define_function(&mut self, pending: Pending<'a>, body: &'a Body<'a>) -> Outcome {
        let Pending { symbol, ty, modifiers, class, .. } = pending;
        let known = self.scopes[symbol];
        let ident = Ident { name: known.ident.name, at: body.start };
        let Some(signature) = self.types.signature(ty) else {
            return Err(self.error(body.start, "this is no function"));
        };
        let mut part = Part { body, signature, prior: None };
        if modifiers.contains(Modifiers::WRAP) {
            match known.defined {
                Some(_) => part.prior = Some(Value::literal(known.ty, self.image.initial(known.slot))),
                None if modifiers.contains(Modifiers::WEAK) => return Ok(()),
                None => return Err(self.error(body.start, format!("there is no `{}` to wrap", self.text(ident.name)))),
            }
        }
        self.declare_next_frame(body, class);
        let previous = self.definitions.get_mut(&symbol).filter(|_| part.prior.is_none());
        let (first, more) = match previous {
            Some(Definition { more: Some(more), first, .. }) => {
                if first.signature.parameters.len() != signature.parameters.len() {
                    return Err(self.error(body.start, "each part of a function must have the same parameters"));
                }
                more.push(part);
                return Ok(());
            }
            Some(previous) if modifiers.contains(Modifiers::ACCUMULATE) && !known.is(Traits::WEAK) => {
                (previous.first, Some(vec![part]))
            }
            _ => (part, modifiers.contains(Modifiers::ACCUMULATE).then(Vec::new)),
        };
        let function = self.new_function(ident.name, ty, body.start);
        self.set_function(symbol, function, body.start);
        let definition = Definition { function, ident, ty, class, first, more };
        match definition.more {
            Some(_) => self.accumulating.push(symbol),
            None => self.jobs.push_back(Job::Body(definition.clone())),
        }
        // A wrapper closes the function that it wraps to further parts.
        let closed = self.definitions.insert(symbol, definition).filter(|closed| closed.more.is_some());
        self.jobs.extend(closed.map(Job::Body));
        Ok(())
    }

    /// `[$frame, next]` declares `next`, as id's compiler did.
    fn declare_next_frame(&mut self, body: &Body, class: Option<u32>) {
        if let Some(&State::Frame(_, Expr { kind: ExprKind::Name(name), at })) = body.state
            && self.scopes.global(name, &self.settings).is_none()
            && self.types.class_member(class, name).is_none()
        {
            let is_static = self.has(crate::settings::Flags::DEFAULT_STATIC);
            self.declare_global(Ident { name, at }, TypeId::THINK, Traits::CONSTANT, is_static).ok();
        }
    }

    pub(super) fn queue_accumulated(&mut self) {
        for symbol in std::mem::take(&mut self.accumulating) {
            let open = self.definitions.remove(&symbol).filter(|definition| definition.more.is_some());
            self.jobs.extend(open.map(Job::Body));
        }
    }
}
