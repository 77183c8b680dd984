//! A function's entry and exits.
//!
//! A parameter takes one three-word argument slot for each three words of its size. The engine copies the first eight
//! slots into the frame; later ones, and results of more than three words, pass through globals of our own.

use temblor_progs::{MAX_PARMS, Op};

use super::{Context, Job};
use crate::ast::{Expr, Ident};
use crate::check::{Compiler, Definition, Part};
use crate::code::{Slot, Value};
use crate::limits;
use crate::scope::{Symbol, Traits};
use crate::session::Outcome;
use crate::settings::Warning;
use crate::token::TokenId;
use crate::types::{Signature, Type, TypeId};

/// The locals that hold the parameters, and the number of variable arguments.
struct Inputs {
    parameters: Vec<Value>,
    count: Option<Value>,
}

impl<'a> Compiler<'a> {
    pub fn lower_job(&mut self, job: Job<'a>) {
        self.code.clear();
        let first_local = self.image.frame_words;
        let (function, at) = match job {
            Job::Body(definition) => {
                self.lower_definition(&definition);
                (definition.function, definition.ident.at)
            }
            Job::Spawner(function, class) => {
                let at = self.types.classes[class as usize].ident.at;
                self.move_to(at);
                self.lower_spawner(class, at).ok();
                (function, at)
            }
            Job::Lookup(function, lookup, at) => {
                self.move_to(at);
                self.lower_lookup(lookup);
                (function, at)
            }
        };
        self.code.push(Op::Done, [Slot::None; 3]);
        self.context = Context::default();
        if self.check_size(at).is_ok() {
            self.allocator.finish(&mut self.code, &mut self.image, function, first_local);
        }
        self.code.clear();
    }

    pub(super) fn move_to(&mut self, at: TokenId) {
        self.enter(at);
        self.code.line = self.session.line(at);
    }

    pub(super) fn check_size(&mut self, at: TokenId) -> Outcome {
        if self.image.statements.len() + self.code.instructions.len() > limits::STATEMENTS {
            return Err(self.error(at, format!("the module has more than {} statements", limits::STATEMENTS)));
        }
        if self.image.frame_words > limits::WORDS {
            return Err(self.error(at, format!("the module has more than {} words of locals", limits::WORDS)));
        }
        Ok(())
    }

    fn lower_definition(&mut self, definition: &Definition<'a>) {
        let parts = || std::iter::once(&definition.first).chain(definition.more.iter().flatten());
        let signature = definition.first.signature;
        self.context = Context {
            name: Some(definition.ident.name),
            itself: Value::literal(definition.ty, definition.function),
            class: definition.class,
            result: signature.result,
            ..Context::default()
        };
        self.move_to(definition.first.body.start);
        let inputs = self.receive_arguments(&signature);
        if parts().any(|part| part.body.sets_result) && signature.result != TypeId::VOID {
            let result = self.new_local(signature.result);
            self.copy(Value::literal(result.ty, 0), result.slot);
            self.context.result_slot = Some(result.slot);
        }
        for part in parts() {
            self.lower_part(part, &inputs);
        }
        let end = parts().last().map_or(definition.ident.at, |part| part.body.end);
        self.move_to(end);
        if self.context.result_slot.is_some() || !self.context.copied_back.is_empty() {
            self.leave(None);
        } else if signature.result != TypeId::VOID && definition.more.is_none() && self.may_run_off_end() {
            let text = format!("`{}` can end without returning a value", self.text(definition.ident.name));
            self.warn(Warning::MissingReturn, end, text);
        }
    }

    pub(super) fn new_local(&mut self, ty: TypeId) -> Value {
        Value::at(ty, self.image.local(self.types.words(ty)))
    }

    fn receive_arguments(&mut self, signature: &Signature) -> Inputs {
        let parameters: Vec<_> = signature.parameters.iter().map(|parameter| self.new_local(parameter.ty)).collect();
        let mut next = 0;
        for (parameter, &local) in signature.parameters.iter().zip(&parameters) {
            if parameter.copied_back {
                self.context.copied_back.push((local, next));
            }
            for piece in self.argument_pieces(local) {
                if next as usize >= MAX_PARMS {
                    let from = self.image.argument(next);
                    self.copy(Value::at(piece.ty, from), piece.slot);
                }
                next += 1;
            }
        }
        Inputs { parameters, count: signature.count.map(|_| self.receive_variable_arguments(next)) }
    }

    fn receive_variable_arguments(&mut self, first: u32) -> Value {
        let (count, passed) = (self.new_local(TypeId::FLOAT), self.argument_count());
        self.perform(Op::SubF, passed, Value::float(first as f32), count);
        let ty = self.types.intern(Type::Array(TypeId::VARIANT, limits::VARIABLE_ARGUMENTS));
        let (array, done) = (self.new_local(ty), self.code.label());
        for index in 0..limits::VARIABLE_ARGUMENTS {
            if (first + index) as usize == MAX_PARMS {
                let has_more = self.compute(Op::GtF, passed, Value::float(MAX_PARMS as f32), TypeId::FLOAT);
                self.branch(Op::IfNot, has_more, done);
            }
            let from = self.image.argument(first + index);
            self.copy(Value::at(TypeId::VECTOR, from), array.slot.plus(3 * index));
        }
        self.code.place(done);
        self.context.variable_arguments = Some(array);
        count
    }

    pub(super) fn argument_count(&mut self) -> Value {
        Value::at(TypeId::FLOAT, *self.argument_count.get_or_insert_with(|| self.image.pooled(1)))
    }

    fn lower_part(&mut self, part: &Part<'a>, inputs: &Inputs) {
        let (scope, first_symbol) = (self.scopes.open(), self.scopes.symbols.len());
        let names = part.signature.parameters.iter().map(|parameter| parameter.ident);
        let named = names.zip(&inputs.parameters).chain(inputs.count.iter().map(|count| (part.signature.count, count)));
        for (ident, local) in named {
            ident.inspect(|&ident| self.bind_parameter(ident, *local));
        }
        self.context.prior = part.prior;
        self.move_to(part.body.start);
        if let Some(state) = part.body.state {
            self.state(state, part.body.start).ok();
        }
        self.statements(part.body.statements);
        self.check_labels();
        self.warn_of_unused(first_symbol);
        self.scopes.close(scope);
    }

    fn bind_parameter(&mut self, ident: Ident, local: Value) {
        let symbol = self.scopes.add(Symbol::new(ident, local.ty, local.slot, Traits::NO_REF));
        self.scopes.bind_local(ident.name, symbol);
    }

    pub(super) fn return_statement(&mut self, expr: Option<&'a Expr<'a>>, at: TokenId) -> Outcome {
        let result = self.context.result;
        let value = match expr {
            Some(expr) if result == TypeId::VOID => {
                let value = self.value(expr)?;
                if value.ty != TypeId::VOID {
                    self.warn(Warning::WrongReturnType, expr.at, "a `void` function has no use for a value");
                }
                Some(value).filter(|value| self.types.words(value.ty) <= 3)
            }
            Some(expr) => Some(self.value_as(expr, result)?),
            None if result != TypeId::VOID && self.context.result_slot.is_none() => {
                let text = format!("this should return a `{}`", self.describe(result));
                self.warn(Warning::MissingReturnValue, at, text);
                None
            }
            None => None,
        };
        self.leave(value);
        Ok(())
    }

    pub(super) fn set_result(&mut self, expr: &'a Expr<'a>) -> Outcome {
        let Some(slot) = self.context.result_slot else {
            return Err(self.error(expr.at, "this function has no result"));
        };
        let value = self.value_as(expr, self.context.result)?;
        self.copy(value, slot);
        Ok(())
    }

    fn leave(&mut self, value: Option<Value>) {
        let mut value = value.or(self.context.result_slot.map(|slot| Value::at(self.context.result, slot)));
        for (local, first) in self.context.copied_back.clone() {
            self.pass(local, first);
        }
        if let Some(large) = value.take_if(|value| self.types.words(value.ty) > 3) {
            self.pass(large, limits::ARGUMENTS);
        }
        self.perform(Op::Return, value.unwrap_or(Value::VOID), Value::VOID, Value::VOID);
    }
}
