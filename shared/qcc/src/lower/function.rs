//! A function's entry and its end.

use temblor_progs::{MAX_PARMS, Op};

use super::state;
use super::statement::BodyLowerer;
use crate::check::CurrentFunction;
use crate::code::Value;
use crate::job::{BodyPart, Definition};
use crate::limits;
use crate::scope::Enclosing;
use crate::settings::Warning;
use crate::types::{Signature, Type, TypeId};

/// The locals that hold the parameters, and the number of variable arguments.
struct Inputs {
    parameters: Vec<Value>,
    count: Option<Value>,
}

impl<'a> BodyLowerer<'_, '_, 'a> {
    pub fn lower_definition(&mut self, definition: &Definition<'a>) {
        let parts = || std::iter::once(&definition.first).chain(definition.more.iter().flatten());
        let signature = definition.first.signature;
        self.checker.scopes.enclosing =
            Enclosing { function: Some(definition.ident.name), class: definition.class, ..Enclosing::default() };
        self.checker.function = CurrentFunction {
            itself: Value::literal(definition.ty, definition.function),
            ..CurrentFunction::default()
        };
        self.checker.move_to(definition.first.body.start);
        let inputs = self.receive_arguments(&signature);
        if parts().any(|part| part.body.sets_result) && signature.result != TypeId::VOID {
            let result = self.checker.builder().new_local(signature.result);
            self.checker.builder().copy(Value::literal(result.ty, 0), result.slot);
            self.result_slot = Some(result.slot);
        }
        for part in parts() {
            self.lower_part(part, &inputs);
        }
        let end = parts().last().map_or(definition.ident.at, |part| part.body.end);
        self.checker.move_to(end);
        if self.result_slot.is_some() || !self.copied_back.is_empty() {
            self.emit_return(None);
        } else if signature.result != TypeId::VOID && definition.more.is_none() && self.checker.code.may_run_off_end() {
            let text =
                format!("`{}` can end without returning a value", self.checker.session.text(definition.ident.name));
            self.checker.session.warn_at(Warning::MissingReturn, end, text);
        }
    }

    fn receive_arguments(&mut self, signature: &Signature) -> Inputs {
        let parameters: Vec<_> =
            signature.parameters.iter().map(|parameter| self.checker.builder().new_local(parameter.ty)).collect();
        let mut next = 0;
        for (parameter, &local) in signature.parameters.iter().zip(&parameters) {
            if parameter.copied_back {
                self.copied_back.push((local, next));
            }
            for piece in self.checker.builder().argument_pieces(local) {
                if next as usize >= MAX_PARMS {
                    let from = self.checker.image.argument(next);
                    self.checker.builder().copy(Value::at(piece.ty, from), piece.slot);
                }
                next += 1;
            }
        }
        Inputs { parameters, count: signature.count.map(|_| self.receive_variable_arguments(next)) }
    }

    fn receive_variable_arguments(&mut self, first: u32) -> Value {
        let count = self.checker.builder().new_local(TypeId::FLOAT);
        let passed = self.checker.operators().argument_count();
        self.checker.builder().emit(Op::SubF, passed, Value::float(first as f32), count);
        let ty = self.checker.types.intern(Type::Array(TypeId::VARIANT, limits::MAX_VARIABLE_ARGUMENTS));
        let array = self.checker.builder().new_local(ty);
        let done = self.checker.code.label();
        for index in 0..limits::MAX_VARIABLE_ARGUMENTS {
            if (first + index) as usize == MAX_PARMS {
                let has_more =
                    self.checker.builder().compute(Op::GtF, passed, Value::float(MAX_PARMS as f32), TypeId::FLOAT);
                self.checker.builder().branch(Op::IfNot, has_more, done);
            }
            let from = self.checker.image.argument(first + index);
            self.checker.builder().copy(Value::at(TypeId::VECTOR, from), array.slot.plus(3 * index));
        }
        self.checker.code.place(done);
        self.checker.function.variable_arguments = Some(array);
        count
    }

    fn lower_part(&mut self, part: &BodyPart<'a>, inputs: &Inputs) {
        let scope = self.checker.scopes.open();
        let first_symbol = self.checker.symbols.all().len();
        let names = part.signature.parameters.iter().map(|parameter| parameter.ident);
        let named = names.zip(&inputs.parameters).chain(inputs.count.iter().map(|count| (part.signature.count, count)));
        for (ident, local) in named {
            if let Some(ident) = ident {
                self.checker.declarer().bind_parameter(ident, *local);
            }
        }
        self.checker.function.prior = part.prior;
        self.checker.move_to(part.body.start);
        if let Some(state) = part.body.state {
            state::state(self.checker, state, part.body.start).ok();
        }
        self.statements(part.body.statements);
        self.check_labels();
        self.checker.resolver().warn_of_unused(first_symbol);
        self.checker.scopes.close(scope);
    }
}
