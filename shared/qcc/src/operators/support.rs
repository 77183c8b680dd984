//! Operations that lean on a builtin or a global, because the target has no instruction for them.

use temblor_progs::Op;

use super::Operators;
use crate::ast::Ident;
use crate::code::Value;
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::settings::{Flags, Target, Warning};
use crate::token::TokenId;
use crate::types::TypeId;

pub const BYTES_IN_WORD: u32 = 4;

impl Operators<'_, '_> {
    pub fn require_fte(&mut self, what: &str, at: TokenId) -> Outcome {
        if self.target == Target::Fte {
            return Ok(());
        }
        let message = Message::new(at, format!("{what} needs FTE's opcodes"));
        Err(self.session.report(message.help("add `#pragma target fte`, or pass `-Tfte`".to_owned())))
    }

    /// Calls the engine function that stands in for an instruction, and declares it if the source does not.
    pub fn call_support(
        &mut self,
        name: Name,
        number: i32,
        result: TypeId,
        values: &[Value],
        at: TokenId,
    ) -> Outcome<Value> {
        let declared = self.scopes.global(name);
        let function = match declared.filter(|&symbol| self.types.signature(self.symbols[symbol].ty).is_some()) {
            Some(symbol) => self.resolver().mark_used(symbol, at).map(|()| self.symbols[symbol].value())?,
            None => self.support_builtin(Ident { name, at }, number, result, values),
        };
        self.builder().pass_and_call(function, values);
        Ok(self.builder().collect_result(result))
    }

    fn support_builtin(&mut self, ident: Ident, number: i32, result: TypeId, values: &[Value]) -> Value {
        if let Some(&function) = self.support.builtins.get(&ident.name) {
            return function;
        }
        // The original builtins are in every engine.
        if !(1..=78).contains(&number) {
            self.session.warn_at(
                Warning::Emulated,
                ident.at,
                format!("this needs the engine to have `{}`", self.session.text(ident.name)),
            );
        }
        let parameters: Vec<_> = values.iter().map(|value| value.ty).collect();
        let ty = self.types.plain_function(self.arena, result, &parameters);
        let function = self.image.new_builtin(self.session, self.types, ident.name, ty, number, ident.at);
        self.support.builtins.insert(ident.name, function);
        function
    }

    pub fn string_value(&mut self, text: Name) -> Value {
        let is_null = text == Name::EMPTY && self.flags.contains(Flags::NULL_EMPTY_STRING);
        Value::literal(TypeId::STRING, if is_null { 0 } else { self.image.string(text, &self.session.names) })
    }

    pub fn character(&mut self, text: Value, index: Value, at: TokenId) -> Outcome<Value> {
        const STR2CHR: i32 = 222;
        self.call_support(Name::STR2CHR, STR2CHR, TypeId::FLOAT, &[text, index], at)
    }

    pub fn call_on(&mut self, object: Value, function: Value, slots: u32, at: TokenId) -> Outcome {
        let this = self.resolver().global_value(Name::SELF, TypeId::ENTITY, at)?;
        let outer = (object.slot != this.slot).then(|| self.builder().snapshot(this));
        if outer.is_some() {
            self.builder().copy(object, this.slot);
        }
        self.builder().emit_call(function, slots);
        if let Some(outer) = outer {
            self.builder().copy(outer, this.slot);
        }
        Ok(())
    }

    pub fn argument_count(&mut self) -> Value {
        Value::at(TypeId::FLOAT, *self.support.argument_count.get_or_insert_with(|| self.image.pooled(1)))
    }

    pub fn random_float(&mut self, bounds: &[Value], at: TokenId) -> Outcome<Value> {
        const RANDOM: i32 = 7;
        let fraction = self.call_support(Name::RANDOM, RANDOM, TypeId::FLOAT, &[], at)?;
        let (low, high) = match *bounds {
            [low, high] => (low, high),
            [high] => (Value::float(0.0), high),
            _ => return Ok(fraction),
        };
        let range = self.builder().compute(Op::SubF, high, low, TypeId::FLOAT);
        let scaled = self.builder().compute(Op::MulF, fraction, range, TypeId::FLOAT);
        Ok(self.builder().compute(Op::AddF, scaled, low, TypeId::FLOAT))
    }
}
