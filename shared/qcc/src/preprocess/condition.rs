//! `#if` and its relatives. Their expressions have C's precedence, and an unknown name counts as zero.

use super::Preprocessor;
use crate::limits;
use crate::names::Name;
use crate::source::Span;
use crate::token::{Kind, Token, c_precedence};

pub struct Conditional {
    pub span: Span,
    after_else: bool,
}

impl Preprocessor<'_> {
    pub(super) fn open_conditional(&mut self, word: &str, span: Span) {
        self.conditionals.push(Conditional { span, after_else: false });
        if !self.test(word, span) {
            self.skip_branches(true);
        }
    }

    pub(super) fn leave_taken_branch(&mut self, word: &str, span: Span) {
        if self.start_branch(word, span) {
            self.skip_branches(false);
        }
    }

    pub(super) fn close_conditional(&mut self, span: Span) {
        self.rest_of_line();
        if self.conditionals.pop().is_none() {
            self.error(span, "`#endif` has no `#if`");
        }
    }

    fn start_branch(&mut self, word: &str, span: Span) -> bool {
        let Some(conditional) = self.conditionals.last_mut() else {
            self.error(span, format!("`#{word}` has no `#if`"));
            self.rest_of_line();
            return false;
        };
        if std::mem::replace(&mut conditional.after_else, word == "else") {
            self.error(span, format!("`#{word}` comes after `#else`"));
        }
        true
    }

    /// Skips to `#endif`, or, if `searching`, to the first branch whose test holds.
    fn skip_branches(&mut self, searching: bool) {
        let mut inner = 0usize;
        while self.files.last_mut().is_some_and(|file| file.lexer.skip_to_directive()) {
            let hash = self.line_token();
            let (word, span) = self.directive_word(hash);
            match word.as_str() {
                "if" | "ifdef" | "ifndef" => inner += 1,
                "endif" if inner > 0 => inner -= 1,
                "endif" => return self.close_conditional(span),
                "else" | "elif" | "elifdef" | "elifndef"
                    if inner == 0 && self.start_branch(&word, span) && searching && self.test(&word, span) =>
                {
                    return;
                }
                _ => {}
            }
        }
    }

    fn test(&mut self, word: &str, span: Span) -> bool {
        let tokens = self.line_tokens();
        let value = match (word, tokens.first()) {
            ("else", _) => Some(true),
            ("if" | "elif", _) => self.evaluate(&tokens, span),
            (_, Some(name)) if name.kind == Kind::Name => {
                Some(self.macros.get(name.name()).is_some() != word.ends_with("ndef"))
            }
            (_, Some(_)) => Some(word.ends_with("ndef")),
            (_, None) => None,
        };
        value.unwrap_or_else(|| {
            self.error(span, format!("cannot understand the test of this `#{word}`"));
            false
        })
    }

    fn evaluate(&mut self, mut tokens: &[Token], span: Span) -> Option<bool> {
        let mut resolved = Vec::new();
        while let [first, rest @ ..] = tokens {
            tokens = rest;
            if !first.is_name(Name::DEFINED) {
                resolved.push(*first);
                continue;
            }
            let name;
            (name, tokens) = match rest {
                [open, name, close, rest @ ..] if (open.kind, close.kind) == (Kind::OpenParen, Kind::CloseParen) => {
                    (name, rest)
                }
                _ => rest.split_first().filter(|(name, _)| name.kind == Kind::Name)?,
            };
            resolved.push(name.with_value(Kind::Whole, self.macros.get(name.name()).is_some().into()));
        }
        self.invocation = span;
        let expanded = self.expand_all(&resolved);
        let mut evaluator = Evaluator { tokens: &expanded };
        let value = evaluator.binary(0, 0)?;
        evaluator.tokens.is_empty().then_some(value != 0.0)
    }
}

struct Evaluator<'a> {
    tokens: &'a [Token],
}

impl Evaluator<'_> {
    fn next(&mut self) -> Option<Token> {
        self.tokens.split_off_first().copied()
    }

    fn expect(&mut self, kind: Kind) -> Option<()> {
        (self.next()?.kind == kind).then_some(())
    }

    fn operand(&mut self, depth: u32) -> Option<f64> {
        if depth >= limits::MAX_NESTING {
            return None;
        }
        let token = self.next()?;
        Some(match token.kind {
            Kind::Name => 0.0,
            Kind::Whole => token.value.into(),
            Kind::Int => (token.value as i32).into(),
            Kind::Float => f32::from_bits(token.value).into(),
            // Equal strings have equal names, which is all that a test can ask of them.
            Kind::String => f64::from(token.value) + 0.5,
            Kind::Plus => self.operand(depth + 1)?,
            Kind::Minus => -self.operand(depth + 1)?,
            Kind::Bang => (self.operand(depth + 1)? == 0.0).into(),
            Kind::Tilde => !(self.operand(depth + 1)? as i64) as f64,
            Kind::OpenParen => {
                let value = self.binary(0, depth + 1)?;
                self.expect(Kind::CloseParen)?;
                value
            }
            _ => return None,
        })
    }

    fn binary(&mut self, min_precedence: u8, depth: u32) -> Option<f64> {
        let mut left = self.operand(depth)?;
        while let Some(kind) = self.tokens.first().map(|token| token.kind) {
            let Some(precedence) = c_precedence(kind).filter(|&precedence| precedence >= min_precedence) else { break };
            self.next();
            left = if kind == Kind::Question {
                let then = self.binary(0, depth + 1)?;
                self.expect(Kind::Colon)?;
                let otherwise = self.binary(precedence, depth + 1)?;
                if left != 0.0 { then } else { otherwise }
            } else {
                apply(kind, left, self.binary(precedence + 1, depth + 1)?)?
            };
        }
        Some(left)
    }
}

fn apply(operator: Kind, left: f64, right: f64) -> Option<f64> {
    let (a, b) = (left as i64, right as i64);
    Some(match operator {
        Kind::Plus => left + right,
        Kind::Minus => left - right,
        Kind::Star => left * right,
        Kind::Slash => a.checked_div(b).unwrap_or(0) as f64,
        Kind::Percent => a.checked_rem(b).unwrap_or(0) as f64,
        Kind::Ampersand => (a & b) as f64,
        Kind::Bar => (a | b) as f64,
        Kind::Caret => (a ^ b) as f64,
        Kind::ShiftLeft => a.wrapping_shl(b as u32) as f64,
        Kind::ShiftRight => a.wrapping_shr(b as u32) as f64,
        Kind::And => (left != 0.0 && right != 0.0).into(),
        Kind::Or => (left != 0.0 || right != 0.0).into(),
        Kind::Equal => (left == right).into(),
        Kind::NotEqual => (left != right).into(),
        Kind::Less => (left < right).into(),
        Kind::LessEqual => (left <= right).into(),
        Kind::Greater => (left > right).into(),
        Kind::GreaterEqual => (left >= right).into(),
        _ => return None,
    })
}
