//! Warnings about code that compiles but is probably not what was meant.

use super::Resolver;
use crate::ast::{ChainLink, Expr, ExprKind};
use crate::code::Slot;
use crate::messages::Message;
use crate::names::Name;
use crate::settings::Warning;
use crate::symbols::SymbolFlags;
use crate::token::Kind;
use crate::types::Type;

impl<'a> Resolver<'_, 'a> {
    pub fn warn_of_null_test(&mut self, first: &'a Expr<'a>, links: &'a [ChainLink<'a>]) {
        let operands = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
        for (guard, link) in operands.map(tested).zip(links) {
            let is_pointer = match guard.kind {
                ExprKind::Name(name) => self
                    .local_binding(name)
                    .or_else(|| self.global_binding(name))
                    .is_some_and(|it| matches!(self.types.machine(self.symbols[it.symbol].ty), Type::Pointer(_))),
                ExprKind::Member(..) => false,
                _ => continue,
            };
            if needs(&link.operand, guard, is_pointer) {
                let text =
                    format!("{} runs its right side even when the test on its left fails", link.operator.describe());
                let help = "use a second `if`, or `#pragma flag enable lo`".to_owned();
                self.session.warn(Warning::NullTest, Message::new(link.at, text).help(help));
            }
        }
    }

    pub fn warn_of_assignment(&mut self, test: &Expr) {
        if matches!(test.kind, ExprKind::Assign(Kind::Assign, ..)) {
            let message = Message::new(test.at, "this test assigns");
            self.session.warn(Warning::AssignmentAsTest, message.help("compare with `==`, or add brackets".to_owned()));
        }
    }

    pub fn warn_of_unused(&mut self, first_symbol: usize) {
        // After an error, the use may only have been skipped.
        if self.session.messages.failed() {
            return;
        }
        for symbol in &self.symbols.all()[first_symbol..] {
            if matches!(symbol.slot, Slot::Frame(_)) && symbol.first_use.is_none() && !symbol.is(SymbolFlags::NO_REF) {
                let text = format!("`{}` is never used", self.session.names.text(symbol.ident.name));
                self.session.warn(Warning::UnusedLocal, Message::new(symbol.ident.at, text));
            }
        }
    }

    /// A function that is used must have a body, unless it is assigned one as the program runs.
    pub fn check_bodies(&mut self) {
        // After an error the body may only have been skipped.
        if self.session.messages.failed() {
            return;
        }
        for symbol in self.symbols.all() {
            let suppressed = symbol.traits.intersects(SymbolFlags::ASSIGNED | SymbolFlags::WEAK | SymbolFlags::EXTERN);
            let is_prototype = symbol.is(SymbolFlags::CONSTANT) && self.types.signature(symbol.ty).is_some();
            if !is_prototype || symbol.defined.is_some() || suppressed {
                continue;
            }
            let text = format!("function `{}` has no body", self.session.names.text(symbol.ident.name));
            match (symbol.first_use, Message::new(symbol.ident.at, text)) {
                (Some(used), message) => _ = self.session.report(message.note(used, "it is used here")),
                (None, _) if symbol.traits.intersects(SymbolFlags::NO_REF | SymbolFlags::STRIPPED) => {}
                (None, message) => self.session.warn(Warning::NoBody, message),
            }
        }
    }
}

/// Says whether this expression, used as a statement, does nothing.
pub fn has_no_effect(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Bracketed(inner) => has_no_effect(inner),
        ExprKind::Chain(_, links) => !links.iter().any(|link| matches!(link.operator, Kind::And | Kind::Or)),
        ExprKind::Prefix(operator, _) => !matches!(operator, Kind::Increment | Kind::Decrement),
        kind => matches!(kind, ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Index(..) | ExprKind::Float(_)),
    }
}

fn same(a: &Expr, b: &Expr) -> bool {
    match (a.kind, b.kind) {
        (ExprKind::Name(a), ExprKind::Name(b)) => a == b,
        (ExprKind::Member(a, a_name), ExprKind::Member(b, b_name)) => a_name == b_name && same(a, b),
        _ => false,
    }
}

/// Returns the `x` of `x`, `!x`, `x != world` and the like.
fn tested<'a>(expr: &'a Expr<'a>) -> &'a Expr<'a> {
    match expr.kind {
        ExprKind::Bracketed(inner) | ExprKind::Prefix(Kind::Bang, inner) => tested(inner),
        ExprKind::Chain(left, [ChainLink { operator: Kind::Equal | Kind::NotEqual, operand, .. }]) => {
            let is_null = matches!(operand.kind, ExprKind::Name(Name::NULL | Name::WORLD) | ExprKind::Float(0.0));
            if is_null { tested(left) } else { expr }
        }
        _ => expr,
    }
}

/// Says whether running `expr` goes wrong if `guard` is null. Reading a field of the world is harmless; calling one is
/// not.
fn needs(expr: &Expr, guard: &Expr, is_pointer: bool) -> bool {
    let within = |inner| needs(inner, guard, is_pointer);
    match expr.kind {
        ExprKind::Call(callee, arguments) => {
            let calls_member = matches!(callee.kind, ExprKind::Member(object, _) if same(object, guard));
            same(callee, guard) || calls_member || within(callee) || arguments.iter().any(within)
        }
        ExprKind::Prefix(Kind::Star, inner) | ExprKind::Member(inner, _) | ExprKind::Index(inner, _) => {
            (is_pointer && same(inner, guard)) || within(inner)
        }
        ExprKind::Bracketed(inner) | ExprKind::Prefix(_, inner) | ExprKind::Cast(_, inner) => within(inner),
        ExprKind::Chain(first, links) => within(first) || links.iter().any(|link| within(&link.operand)),
        _ => false,
    }
}
