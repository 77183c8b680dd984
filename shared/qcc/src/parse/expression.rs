//! Expressions.
//!
//! Quirks kept from id's compiler: `&`, `|` and the shifts rank with `*`; `!` covers a whole comparison; and `&&` and
//! `||` rank equally and below assignment, so `x = a && b` is `(x = a) && b`.

use super::Parser;
use crate::ast::{ChainLink, Expr, ExprKind};
use crate::limits::MAX_SOURCE_BYTES;
use crate::messages::{Message, Outcome};
use crate::names::{Keyword, Name};
use crate::settings::{Flags, Warning};
use crate::token::{Kind, TokenId, c_precedence, is_assignment};

const COMPARISON: u8 = 3;

fn quakec_precedence(kind: Kind) -> Option<u8> {
    use Kind::*;
    match kind {
        Star | Slash | Percent | Ampersand | Bar | Caret | ShiftLeft | ShiftRight | Cross | Power => Some(5),
        Plus | Minus => Some(4),
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare => Some(COMPARISON),
        Question => Some(2),
        And | Or => Some(1),
        _ => is_assignment(kind).then_some(2),
    }
}

impl<'a> Parser<'a, '_> {
    /// Reads an expression in which commas are operators.
    pub(super) fn full_expression(&mut self) -> Outcome<Expr<'a>> {
        let first = self.expression()?;
        if !self.is(Kind::Comma) {
            return Ok(first);
        }
        let mut parts = self.list();
        parts.push(first);
        while self.eat(Kind::Comma) {
            parts.push(self.expression()?);
        }
        Ok(Expr { kind: ExprKind::Comma(parts.into_bump_slice()), at: first.at })
    }

    pub(super) fn expression(&mut self) -> Outcome<Expr<'a>> {
        self.binary(0)
    }

    fn has_c_priority(&self) -> bool {
        self.settings.flags.contains(Flags::C_PRIORITY)
    }

    fn precedence(&self) -> Option<u8> {
        if self.has_c_priority() { c_precedence(self.token.kind) } else { quakec_precedence(self.token.kind) }
    }

    fn binary(&mut self, min_precedence: u8) -> Outcome<Expr<'a>> {
        self.nested(|parser| {
            let mut left = parser.unary()?;
            while let Some(precedence) = parser.precedence().filter(|&precedence| precedence >= min_precedence) {
                parser.descend()?;
                left = match parser.token.kind {
                    Kind::Question => parser.ternary(left)?,
                    kind if is_assignment(kind) => parser.assignment(left, precedence)?,
                    _ => parser.chain(left, precedence)?,
                };
            }
            Ok(left)
        })
    }

    fn chain(&mut self, first: Expr<'a>, precedence: u8) -> Outcome<Expr<'a>> {
        let at = self.at();
        let mut links = bumpalo::collections::Vec::with_capacity_in(1, self.arena);
        while self.precedence() == Some(precedence) {
            links.push(ChainLink {
                at: self.at(),
                operator: self.advance().kind,
                operand: self.binary(precedence + 1)?,
            });
        }
        Ok(Expr { kind: ExprKind::Chain(self.keep(first), links.into_bump_slice()), at })
    }

    fn assignment(&mut self, target: Expr<'a>, precedence: u8) -> Outcome<Expr<'a>> {
        let at = self.at();
        let operator = self.advance().kind;
        let value = self.binary(precedence)?;
        if matches!(self.token.kind, Kind::And | Kind::Or) {
            let text = format!("only the part before this {} is assigned", self.token.kind.describe());
            let message = Message::new(self.at(), text).help("put the whole value in brackets".to_owned());
            self.session.warn(Warning::AssignmentScope, message);
        }
        Ok(Expr { kind: ExprKind::Assign(operator, self.keep(target), self.keep(value)), at })
    }

    fn ternary(&mut self, test: Expr<'a>) -> Outcome<Expr<'a>> {
        let at = self.at();
        self.advance();
        let then = if self.is(Kind::Colon) { None } else { Some(self.full_expression()?) };
        self.expect(Kind::Colon)?;
        let otherwise = self.expression()?;
        Ok(Expr {
            kind: ExprKind::Ternary(self.keep(test), then.map(|then| self.keep(then)), self.keep(otherwise)),
            at,
        })
    }

    fn unary(&mut self) -> Outcome<Expr<'a>> {
        use Kind::*;
        let at = self.at();
        let operator = self.token.kind;
        let operand = match operator {
            Bang if !self.has_c_priority() => self.operand_of_not()?,
            Bang | Minus | Plus | Tilde | Star | Ampersand | Increment | Decrement => {
                self.advance();
                self.nested(Self::unary)?
            }
            // What is left of `= #NAME`, the older way to use a macro.
            Hash => return self.expect(Hash).and_then(|()| self.nested(Self::unary)),
            Name if self.keyword_at(0) == Some(Keyword::SizeOf) && self.peek(1).kind == Name => {
                self.advance();
                let operand = self.nested(Self::unary)?;
                return Ok(Expr { kind: ExprKind::SizeOf(self.keep(operand)), at });
            }
            OpenParen if self.starts_cast() => return self.nested(Self::cast),
            _ => return self.primary().and_then(|primary| self.postfix(primary)),
        };
        Ok(Expr { kind: ExprKind::Prefix(operator, self.keep(operand)), at })
    }

    fn operand_of_not(&mut self) -> Outcome<Expr<'a>> {
        let at = self.at();
        self.advance();
        let operand = self.binary(COMPARISON)?;
        if let ExprKind::Chain(_, [.., last]) = operand.kind {
            let text = format!("this `!` applies to the result of the {}", last.operator.describe());
            let message = Message::new(at, text).help("add brackets to say which is meant".to_owned());
            self.session.warn(Warning::NotScope, message);
        }
        Ok(operand)
    }

    fn starts_cast(&self) -> bool {
        use Kind::*;
        if !self.starts_type(1) {
            return false;
        }
        // A variable may share its name with a type.
        match (self.peek(2).kind, self.peek(3).kind) {
            _ if self.peek(1).kind != Name => true,
            (CloseParen, after) => !matches!(after, Dot | Semicolon | Comma | CloseParen | And | Or | Question),
            (Star, after) => matches!(after, Star | CloseParen),
            (next, _) => matches!(next, OpenParen | OpenBracket | Name),
        }
    }

    fn cast(&mut self) -> Outcome<Expr<'a>> {
        let at = self.at();
        self.advance();
        let ty = self.type_expr()?;
        self.close(Kind::CloseParen, at)?;
        let is_function = self.is_function(ty);
        if self.is(Kind::OpenBrace) || (is_function && self.is(Kind::OpenBracket)) {
            let value = self.initialiser(is_function)?;
            return self.postfix(Expr { kind: ExprKind::Literal(ty, self.keep(value)), at });
        }
        let operand = self.unary()?;
        Ok(Expr { kind: ExprKind::Cast(ty, self.keep(operand)), at })
    }

    fn postfix(&mut self, mut expr: Expr<'a>) -> Outcome<Expr<'a>> {
        let depth = self.depth;
        loop {
            let mut at = self.at();
            let kind = match self.token.kind {
                Kind::Dot if self.peek(1).kind == Kind::OpenParen => {
                    self.advance();
                    let field = self.bracketed()?;
                    ExprKind::IndirectField(self.keep(expr), self.keep(field))
                }
                Kind::Dot => {
                    self.advance();
                    at = self.at();
                    let member = self.name_expression()?;
                    match member.kind {
                        ExprKind::Name(name) => ExprKind::Member(self.keep(expr), name),
                        _ => ExprKind::IndirectField(self.keep(expr), self.keep(member)),
                    }
                }
                Kind::OpenBracket => {
                    self.advance();
                    let index = self.full_expression()?;
                    self.close(Kind::CloseBracket, at)?;
                    ExprKind::Index(self.keep(expr), self.keep(index))
                }
                Kind::OpenParen => {
                    at = expr.at;
                    ExprKind::Call(self.keep(expr), self.separated(Kind::CloseParen, Self::argument)?)
                }
                Kind::Increment | Kind::Decrement => ExprKind::Postfix(self.advance().kind, self.keep(expr)),
                _ => break,
            };
            self.descend()?;
            expr = Expr { kind, at };
        }
        self.depth = depth;
        Ok(expr)
    }

    fn argument(&mut self) -> Outcome<Expr<'a>> {
        let at = self.at();
        let kind = match (self.token.kind, self.peek(1).kind) {
            (Kind::Comma, _) => ExprKind::Omitted,
            (Kind::Name, Kind::Colon) => {
                let name = self.advance().name();
                self.advance();
                let value = self.expression()?;
                ExprKind::Named(name, self.keep(value))
            }
            _ => return self.expression(),
        };
        Ok(Expr { kind, at })
    }

    pub(super) fn bracketed(&mut self) -> Outcome<Expr<'a>> {
        let open = self.at();
        self.expect(Kind::OpenParen)?;
        let inner = self.full_expression()?;
        self.close(Kind::CloseParen, open)?;
        Ok(inner)
    }

    pub(super) fn primary(&mut self) -> Outcome<Expr<'a>> {
        let at = self.at();
        let kind = match self.token.kind {
            Kind::Name if self.peek(1).kind == Kind::OpenParen => return self.callee(),
            Kind::Name | Kind::Scope => return self.name_expression(),
            Kind::Float => ExprKind::Float(f32::from_bits(self.advance().value)),
            Kind::Int => ExprKind::Int(self.advance().value as i32),
            Kind::String => ExprKind::String(self.string()),
            Kind::Vector => {
                let name = self.advance().name();
                let components = self.session.names.bytes(name).as_chunks().0;
                ExprKind::Vector(std::array::from_fn(|axis| f32::from_le_bytes(components[axis])))
            }
            Kind::OpenBracket => ExprKind::MakeVector(self.separated(Kind::CloseBracket, Self::expression)?),
            Kind::OpenParen => {
                let inner = self.bracketed()?;
                ExprKind::Bracketed(self.keep(inner))
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ok(Expr { kind, at })
    }

    /// Reads a name before `(`, which is a function, or one of the forms that take a type.
    fn callee(&mut self) -> Outcome<Expr<'a>> {
        let at = self.at();
        if self.eat_keyword(Keyword::SizeOf) {
            self.advance();
            let operand = if self.starts_type(0) { self.type_argument()? } else { self.full_expression()? };
            self.expect(Kind::CloseParen)?;
            return Ok(Expr { kind: ExprKind::SizeOf(self.keep(operand)), at });
        }
        let callee = self.name_expression()?;
        if !matches!(callee.kind, ExprKind::Name(Name::VA_ARG)) {
            return Ok(callee);
        }
        self.advance();
        let index = self.expression()?;
        self.expect(Kind::Comma)?;
        let ty = self.type_argument()?;
        self.expect(Kind::CloseParen)?;
        Ok(Expr { kind: ExprKind::Call(self.keep(callee), self.keep([index, ty])), at })
    }

    fn type_argument(&mut self) -> Outcome<Expr<'a>> {
        Ok(Expr { at: self.at(), kind: ExprKind::Type(self.type_expr()?) })
    }

    fn name_expression(&mut self) -> Outcome<Expr<'a>> {
        let at: TokenId = self.at();
        let first = if self.is(Kind::Scope) { None } else { Some(self.ident()?.name) };
        let kind = match first {
            Some(name) if !self.is(Kind::Scope) => ExprKind::Name(name),
            owner => {
                self.advance();
                ExprKind::Scoped(owner, self.ident()?.name)
            }
        };
        Ok(Expr { kind, at })
    }

    /// Adjacent strings are one.
    pub(super) fn string(&mut self) -> Name {
        let first = self.advance().name();
        if !self.is(Kind::String) {
            return first;
        }
        let at = self.at();
        let mut text = Vec::new();
        let mut piece = Some(first);
        while let Some(name) = piece {
            let bytes = self.session.names.bytes(name);
            self.joined_bytes = self.joined_bytes.saturating_add(bytes.len());
            if self.joined_bytes <= MAX_SOURCE_BYTES {
                text.extend_from_slice(bytes);
            }
            piece = self.is(Kind::String).then(|| self.advance().name());
        }
        if self.joined_bytes > MAX_SOURCE_BYTES {
            self.session.error(at, format!("the module has more than {} MB of joined strings", MAX_SOURCE_BYTES >> 20));
            return first;
        }
        self.session.names.intern(&text)
    }
}
