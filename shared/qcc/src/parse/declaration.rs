//! Declarations, their modifiers and their initialisers.

use super::{Parser, TypeName};
use crate::ast::{Declaration, Declarator, DeclaratorShape, Initialiser, Modifiers, TypeExpr, TypeKind};
use crate::messages::Outcome;
use crate::names::{Keyword, Name};
use crate::token::Kind;

fn modifier(keyword: Keyword) -> Option<Modifiers> {
    Some(match keyword {
        Keyword::Const => Modifiers::CONST,
        Keyword::Var => Modifiers::VAR,
        Keyword::Static => Modifiers::STATIC,
        Keyword::NonStatic => Modifiers::NON_STATIC,
        Keyword::NoSave => Modifiers::NO_SAVE,
        Keyword::NoRef | Keyword::Used | Keyword::Unused => Modifiers::NO_REF,
        Keyword::Strip | Keyword::Ignore => Modifiers::STRIP,
        Keyword::Weak => Modifiers::WEAK,
        Keyword::Wrap => Modifiers::WRAP,
        Keyword::Accumulate => Modifiers::ACCUMULATE,
        Keyword::Typedef => Modifiers::TYPEDEF,
        Keyword::Extern => Modifiers::EXTERN,
        Keyword::Virtual => Modifiers::VIRTUAL,
        Keyword::NonVirtual => Modifiers::NON_VIRTUAL,
        Keyword::Optional => Modifiers::OPTIONAL,
        Keyword::In => Modifiers::IN,
        Keyword::Out => Modifiers::OUT,
        Keyword::InOut => Modifiers::IN | Modifiers::OUT,
        Keyword::Deprecated => Modifiers::DEPRECATED,
        Keyword::Unsigned => Modifiers::empty(),
        // An inline function is called like any other; `shared` matters only between modules in one VM.
        Keyword::Local | Keyword::Inline | Keyword::Shared | Keyword::Public | Keyword::Private => Modifiers::empty(),
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    fn modifier_here(&self) -> Option<Modifiers> {
        let found = modifier(self.keyword_at(0)?)?;
        (self.peek(1).kind == Kind::Name || self.starts_type(1) || found == Modifiers::DEPRECATED).then_some(found)
    }

    pub(super) fn starts_declaration(&self) -> bool {
        let next = self.peek(1).kind;
        match self.token.kind {
            Kind::Name if self.modifier_here().is_some() => true,
            // Two names in a row can be nothing else, so an unknown type is reported as one.
            Kind::Name if next == Kind::Name => true,
            Kind::Name if self.keyword_at(0).is_some() && next != Kind::Assign => self.starts_type(0),
            Kind::Name => self.starts_type(0) && matches!(next, Kind::Star | Kind::OpenParen),
            _ => self.starts_type(0),
        }
    }

    pub(super) fn modifiers(&mut self) -> Outcome<(Modifiers, Option<Name>)> {
        let mut modifiers = Modifiers::empty();
        let mut deprecation_note = None;
        loop {
            if self.is(Kind::OpenBracket) && self.peek(1).kind == Kind::OpenBracket {
                modifiers |= self.attribute()?;
                continue;
            }
            let Some(found) = self.modifier_here() else { return Ok((modifiers, deprecation_note)) };
            self.advance();
            modifiers |= found;
            if found == Modifiers::DEPRECATED && self.eat(Kind::OpenParen) {
                // It is repeated at every use, so a long one is left out.
                let text = self.is(Kind::String).then(|| self.string());
                deprecation_note =
                    text.filter(|&text| self.session.names.bytes(text).len() <= crate::limits::MAX_NAME_BYTES);
                self.expect(Kind::CloseParen)?;
            }
        }
    }

    /// Reads `[[name]]`. All but `accumulate` are hints.
    fn attribute(&mut self) -> Outcome<Modifiers> {
        let mut modifiers = Modifiers::empty();
        while !self.eat(Kind::CloseBracket) && !self.is(Kind::End) {
            let token = self.advance();
            if token.kind == Kind::Name && self.session.names.bytes(token.name()) == b"accumulate" {
                modifiers = Modifiers::ACCUMULATE;
            }
        }
        self.expect(Kind::CloseBracket).map(|()| modifiers)
    }

    pub(super) fn declaration(&mut self, is_global: bool) -> Outcome<Declaration<'a>> {
        let (modifiers, deprecation_note) = self.modifiers()?;
        let base = self.type_expr()?;
        let modifiers = modifiers | self.modifiers()?.0;
        let mut declarators = bumpalo::collections::Vec::with_capacity_in(1, self.arena);
        let mut is_complete = self.follows_brace();
        let only_a_type = self.is(Kind::Semicolon) || (is_complete && self.starts_declaration());
        while !only_a_type && (declarators.is_empty() || self.eat(Kind::Comma)) {
            if !declarators.is_empty() && self.starts_declaration() {
                is_complete = true;
                break;
            }
            declarators.push(self.declarator(base, modifiers, is_global)?);
            is_complete = self.follows_brace();
        }
        if !self.eat(Kind::Semicolon) && !is_complete {
            if !self.is(Kind::CloseBrace) && !self.starts_line() {
                return Err(self.unexpected("`;`"));
            }
            self.warn_of_semicolon();
        }
        Ok(Declaration { modifiers, deprecation_note, base, declarators: declarators.into_bump_slice() })
    }

    fn follows_brace(&self) -> bool {
        self.session.tokens[self.position.saturating_sub(1)].kind == Kind::CloseBrace
    }

    fn declarator(&mut self, base: &TypeExpr<'a>, modifiers: Modifiers, is_global: bool) -> Outcome<Declarator<'a>> {
        let stars = self.stars();
        let mut ident = self.ident()?;
        let mut owner = None;
        if is_global && self.eat(Kind::Scope) {
            (owner, ident) = (Some(ident.name), self.ident()?);
        }
        let shape = self.shape()?;
        let is_field = matches!(base.kind, TypeKind::Field(_)) && !self.is(Kind::OpenBrace) && !self.is(Kind::Assign);
        let shape = DeclaratorShape { stars, makes_field: is_field, ..shape };
        let is_function =
            shape.lengths.is_empty() && (self.is_function(base) || shape.parameters.is_some() && !is_field);
        if modifiers.contains(Modifiers::TYPEDEF) {
            self.type_names.insert(ident.name, if is_function { TypeName::Function } else { TypeName::Other });
        }
        let initialiser = match self.token.kind {
            Kind::Assign => self.expect(Kind::Assign).and_then(|()| self.initialiser(is_function)).map(Some)?,
            Kind::OpenBrace | Kind::OpenBracket | Kind::Hash | Kind::Colon if is_function => {
                Some(self.initialiser(true)?)
            }
            _ => None,
        };
        Ok(Declarator { ident, owner, shape, initialiser: initialiser.map(|value| self.keep(value)) })
    }

    pub(super) fn stars(&mut self) -> u8 {
        let mut stars = 0;
        while stars < u8::MAX && self.eat(Kind::Star) {
            stars += 1;
        }
        stars
    }

    /// Reads the array lengths or parameters after a name.
    pub(super) fn shape(&mut self) -> Outcome<DeclaratorShape<'a>> {
        self.nested(|parser| {
            let mut lengths = parser.list();
            while parser.is(Kind::OpenBracket) && !parser.starts_state() {
                parser.descend()?;
                parser.advance();
                lengths.push(if parser.is(Kind::CloseBracket) { None } else { Some(parser.expression()?) });
                parser.expect(Kind::CloseBracket)?;
            }
            let parameters = if parser.is(Kind::OpenParen) { Some(parser.parameters()?) } else { None };
            Ok(DeclaratorShape { lengths: lengths.into_bump_slice(), parameters, ..DeclaratorShape::default() })
        })
    }

    /// Tells `void() run [$run1, run2] {` from an array, by the brace that follows the bracket.
    fn starts_state(&self) -> bool {
        const MAX_LENGTH: usize = 32;
        let close = (1..MAX_LENGTH).find(|&ahead| self.peek(ahead).kind == Kind::CloseBracket);
        close.is_some_and(|close| self.peek(close + 1).kind == Kind::OpenBrace)
    }

    pub(super) fn initialiser(&mut self, is_function: bool) -> Outcome<Initialiser<'a>> {
        self.nested(|parser| match parser.token.kind {
            Kind::OpenBrace | Kind::OpenBracket if is_function => parser.body().map(Initialiser::Body),
            Kind::Hash | Kind::Colon if is_function => parser.builtin(),
            Kind::OpenBrace => Ok(Initialiser::List(parser.at(), parser.separated(Kind::CloseBrace, Self::list_item)?)),
            _ => parser.expression().map(Initialiser::Expr),
        })
    }

    fn list_item(&mut self) -> Outcome<(Option<crate::ast::Ident>, Initialiser<'a>)> {
        let mut member = None;
        if self.eat(Kind::Dot) {
            member = Some(self.ident()?);
            self.expect(Kind::Assign)?;
        }
        Ok((member, self.initialiser(self.is(Kind::OpenBrace) && self.braces_hold_code())?))
    }

    /// Inside a list, the grammar does not know an item's type; only code has a semicolon.
    fn braces_hold_code(&self) -> bool {
        let kinds = self.session.tokens[self.position + 1..].iter().map(|token| token.kind);
        kinds.take_while(|kind| !matches!(kind, Kind::OpenBrace | Kind::CloseBrace)).any(|kind| kind == Kind::Semicolon)
    }

    fn builtin(&mut self) -> Outcome<Initialiser<'a>> {
        self.advance();
        let number = self.primary()?;
        let name = match self.eat(Kind::Colon) {
            true if self.is(Kind::String) => Some(self.string()),
            true => Some(self.ident()?.name),
            false => None,
        };
        Ok(Initialiser::Builtin(number, name))
    }
}
