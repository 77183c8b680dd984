//! Statements and function bodies.

use super::Parser;
use crate::ast::{Arm, Body, Case, Expr, Loop, State, Stmt, StmtKind, Switch, Test};
use crate::messages::{Message, Outcome, Reported};
use crate::names::Keyword;
use crate::settings::Warning;
use crate::token::{Kind, TokenId};

impl<'a> Parser<'a, '_> {
    pub(super) fn body(&mut self) -> Outcome<&'a Body<'a>> {
        let start = self.at();
        let state = if self.is(Kind::OpenBracket) { Some(self.state()?) } else { None };
        let outer = (self.cases.take(), std::mem::take(&mut self.sets_result));
        let statements = self.block();
        let sets_result = self.sets_result;
        (self.cases, self.sets_result) = outer;
        Ok(self.keep(Body { state, statements: statements?, sets_result, start, end: self.previous() }))
    }

    fn previous(&self) -> TokenId {
        TokenId(self.at().0.saturating_sub(1))
    }

    fn state(&mut self) -> Outcome<&'a State<'a>> {
        let open = self.at();
        self.expect(Kind::OpenBracket)?;
        let cycles = self.eat(Kind::Increment) || self.eat(Kind::Decrement);
        let first = self.expression()?;
        if cycles || self.is(Kind::Comma) {
            self.expect(if cycles { Kind::Range } else { Kind::Comma })?;
        }
        let second = self.expression()?;
        self.close(Kind::CloseBracket, open)?;
        Ok(self.keep(if cycles { State::Cycle(first, second) } else { State::Frame(first, second) }))
    }

    fn block(&mut self) -> Outcome<&'a [Stmt<'a>]> {
        let open = self.at();
        let mut statements = self.list();
        self.expect(Kind::OpenBrace)?;
        while !self.is(Kind::CloseBrace) && !self.is(Kind::End) && !self.session.messages.gave_up() {
            let start = self.position;
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(Reported) => self.recover(start),
            }
        }
        // What was read is kept even without its `}`, so that the function is still known.
        self.close(Kind::CloseBrace, open).ok();
        Ok(statements.into_bump_slice())
    }

    fn statement(&mut self) -> Outcome<Stmt<'a>> {
        Ok(Stmt { at: self.at(), kind: self.nested(Self::statement_kind)? })
    }

    fn statement_kind(&mut self) -> Outcome<StmtKind<'a>> {
        if let Some(keyword) = self.keyword_at(0)
            && let Some(kind) = self.keyword_statement(keyword)?
        {
            return Ok(kind);
        }
        match (self.token.kind, self.peek(1).kind) {
            (Kind::OpenBrace, _) => self.block().map(StmtKind::Block),
            (Kind::Name, Kind::Colon) | (Kind::Colon, Kind::Name) => {
                let (first, second) = (self.advance(), self.advance());
                Ok(StmtKind::Label(if first.kind == Kind::Name { first.name() } else { second.name() }))
            }
            _ => self.simple_statement(),
        }
    }

    /// Reads a statement that may also start a `for`: nothing, or declarations and expressions, as in `i = 0, float sum
    /// = 0;`.
    fn simple_statement(&mut self) -> Outcome<StmtKind<'a>> {
        if self.eat(Kind::Semicolon) {
            return Ok(StmtKind::Empty);
        }
        let mut parts = self.list();
        while parts.is_empty() || self.session.tokens[self.position - 1].kind == Kind::Comma {
            let at = self.at();
            let kind = if self.starts_declaration() {
                self.declaration(false).map(|declaration| StmtKind::Declaration(self.keep(declaration)))?
            } else {
                let kind = self.expression().map(|expr| StmtKind::Expr(self.keep(expr)))?;
                if self.eat(Kind::Comma) { kind } else { self.end_statement(kind)? }
            };
            if parts.is_empty() && self.session.tokens[self.position - 1].kind != Kind::Comma {
                return Ok(kind);
            }
            parts.push(Stmt { kind, at });
        }
        Ok(StmtKind::Sequence(parts.into_bump_slice()))
    }

    pub(super) fn starts_line(&self) -> bool {
        self.is(Kind::End) || self.session.line(self.previous()) != self.session.line(self.at())
    }

    pub(super) fn warn_of_semicolon(&mut self) {
        self.session.warn(Warning::MissingSemicolon, Message::new(self.previous(), "a `;` belongs after this"));
    }

    fn end_statement<T>(&mut self, statement: T) -> Outcome<T> {
        if self.is(Kind::Semicolon) || !self.starts_line() {
            return self.expect(Kind::Semicolon).map(|()| statement);
        }
        // The statement is whole, so nothing need be skipped.
        self.session.report(self.expectation("`;`").note(self.previous(), "it belongs after this"));
        Ok(statement)
    }

    /// Gives `None`, having read nothing, where the word is only a name.
    fn keyword_statement(&mut self, keyword: Keyword) -> Outcome<Option<StmtKind<'a>>> {
        let next = self.peek(1).kind;
        let parse: fn(&mut Self) -> Outcome<StmtKind<'a>> = match (keyword, next) {
            (Keyword::Return, _) => Self::return_statement,
            (_, Kind::Assign | Kind::Dot) => return Ok(None),
            (Keyword::If, _) => Self::if_statement,
            (Keyword::While, _) => |parser| parser.while_loop(false),
            (Keyword::Until, Kind::OpenParen) => |parser| parser.while_loop(true),
            (Keyword::For, Kind::OpenParen) => Self::for_loop,
            (Keyword::Do, _) => Self::do_loop,
            (Keyword::Loop, _) => |parser| parser.statement().map(|body| parser.plain_loop(None, true, body)),
            (Keyword::Switch, Kind::OpenParen) => Self::switch,
            (Keyword::Case, _) => Self::case,
            (Keyword::Default, Kind::Colon) => |parser| parser.case_label(Case::Default),
            // The original builtin 6 is a function named `break`.
            (Keyword::Break, next) if next != Kind::OpenParen => |parser| parser.end_statement(StmtKind::Break),
            (Keyword::Continue, _) => |parser| parser.end_statement(StmtKind::Continue),
            (Keyword::Goto, _) => |parser| parser.ident().and_then(|to| parser.end_statement(StmtKind::Goto(to.name))),
            (Keyword::State, Kind::OpenBracket) => {
                |parser| parser.state().map(StmtKind::State).inspect(|_| _ = parser.eat(Kind::Semicolon))
            }
            (Keyword::ThinkTime, _) => Self::think_time,
            (Keyword::Using, _) => Self::using,
            (Keyword::Else, _) => return Err(self.session.error(self.at(), "this `else` has no `if`")),
            _ => return Ok(None),
        };
        self.advance();
        parse(self).map(Some)
    }

    fn return_statement(&mut self) -> Outcome<StmtKind<'a>> {
        if self.eat(Kind::Semicolon) {
            return Ok(StmtKind::Return(None));
        }
        let sets = self.eat(Kind::Assign);
        self.sets_result |= sets;
        let value = self.full_expression()?;
        let value = self.keep(value);
        self.end_statement(if sets { StmtKind::SetResult(value) } else { StmtKind::Return(Some(value)) })
    }

    fn test(&mut self, inverted: bool) -> Outcome<Test<'a>> {
        let inverted = inverted != (self.eat_keyword(Keyword::Not) || self.eat(Kind::Bang));
        Ok(Test { expr: self.bracketed()?, inverted })
    }

    fn if_statement(&mut self) -> Outcome<StmtKind<'a>> {
        let mut arms = bumpalo::collections::Vec::with_capacity_in(1, self.arena);
        let otherwise = loop {
            arms.push(Arm { test: self.test(false)?, body: self.statement()? });
            if !self.eat_keyword(Keyword::Else) {
                break None;
            }
            if !self.eat_keyword(Keyword::If) {
                break Some(self.statement()?);
            }
        };
        Ok(StmtKind::If(arms.into_bump_slice(), otherwise.map(|statement| self.keep(statement))))
    }

    fn plain_loop(&self, test: Option<Test<'a>>, tests_first: bool, body: Stmt<'a>) -> StmtKind<'a> {
        StmtKind::Loop(self.keep(Loop { start: None, test, tests_first, step: None, body }))
    }

    fn while_loop(&mut self, inverted: bool) -> Outcome<StmtKind<'a>> {
        let test = self.test(inverted)?;
        let body = self.statement()?;
        Ok(self.plain_loop(Some(test), true, body))
    }

    fn do_loop(&mut self) -> Outcome<StmtKind<'a>> {
        let body = self.statement()?;
        let inverted = self.eat_keyword(Keyword::Until);
        if !inverted && !self.eat_keyword(Keyword::While) {
            return Err(self.unexpected("`while`"));
        }
        let test = self.test(inverted)?;
        if !self.eat(Kind::Semicolon) {
            self.warn_of_semicolon();
        }
        Ok(self.plain_loop(Some(test), false, body))
    }

    fn expression_before(&mut self, end: Kind) -> Outcome<Option<Expr<'a>>> {
        let expr = if self.is(end) { None } else { Some(self.full_expression()?) };
        self.expect(end).map(|()| expr)
    }

    fn for_loop(&mut self) -> Outcome<StmtKind<'a>> {
        self.advance();
        let start = Some(Stmt { at: self.at(), kind: self.simple_statement()? });
        let test = self.expression_before(Kind::Semicolon)?.map(|expr| Test { expr, inverted: false });
        let step = self.expression_before(Kind::CloseParen)?;
        let body = self.statement()?;
        Ok(StmtKind::Loop(self.keep(Loop { start, test, tests_first: true, step, body })))
    }

    fn switch(&mut self) -> Outcome<StmtKind<'a>> {
        let subject = self.bracketed()?;
        let outer = self.cases.replace(Vec::new());
        let body = self.statement();
        let cases = std::mem::replace(&mut self.cases, outer).unwrap_or_default();
        Ok(StmtKind::Switch(self.keep(Switch { subject, cases: self.arena.alloc_slice_copy(&cases), body: body? })))
    }

    fn case(&mut self) -> Outcome<StmtKind<'a>> {
        let first = self.expression()?;
        let is_range = self.eat(Kind::Range) || self.eat(Kind::Ellipsis);
        let case = if is_range { Case::Between(first, self.expression()?) } else { Case::Equal(first) };
        self.case_label(case)
    }

    fn case_label(&mut self, case: Case<'a>) -> Outcome<StmtKind<'a>> {
        let at = self.at();
        self.expect(Kind::Colon)?;
        let Some(cases) = &mut self.cases else { return Err(self.session.error(at, "this label is not in a switch")) };
        cases.push(case);
        Ok(StmtKind::Case(cases.len() - 1))
    }

    fn think_time(&mut self) -> Outcome<StmtKind<'a>> {
        let entity = self.expression()?;
        self.expect(Kind::Colon)?;
        let delay = self.expression()?;
        self.end_statement(StmtKind::ThinkTime(self.keep(entity), self.keep(delay)))
    }

    fn using(&mut self) -> Outcome<StmtKind<'a>> {
        if self.is(Kind::OpenParen) {
            let names = self.separated(Kind::CloseParen, Self::ident)?;
            let body = self.statement()?;
            return Ok(StmtKind::Using(names, Some(self.keep(body))));
        }
        let mut names = self.list();
        while names.is_empty() || self.eat(Kind::Comma) {
            names.push(self.ident()?);
        }
        self.end_statement(StmtKind::Using(names.into_bump_slice(), None))
    }
}
