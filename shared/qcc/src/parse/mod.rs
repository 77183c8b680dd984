//! The second stage: tokens to a syntax tree, by recursive descent. After an error it goes on with the next statement.

mod declaration;
mod expression;
mod statement;
mod types;

use bumpalo::Bump;

use crate::ast::{Case, Declaration, Ident};
use crate::limits;
use crate::messages::{Message, Outcome, Reported};
use crate::names::{Keyword, NameMap};
use crate::session::Session;
use crate::settings::{Flags, Settings};
use crate::token::{Kind, Token, TokenId};

type List<'a, T> = bumpalo::collections::Vec<'a, T>;

/// What the grammar must know of a type's name: `= {` starts code for a function, and a list for anything else.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TypeName {
    Function,
    Other,
}

struct Parser<'a, 's> {
    session: &'s mut Session,
    arena: &'a Bump,
    position: usize,
    token: Token,
    settings: Settings,
    settings_end: TokenId,
    type_names: NameMap<TypeName>,
    depth: u32,
    /// The labels of the switch being read.
    cases: Option<Vec<Case<'a>>>,
    sets_result: bool,
    /// Macros can repeat a long string, so what joining strings makes is bounded.
    joined_bytes: usize,
}

pub fn parse<'a>(session: &mut Session, arena: &'a Bump) -> Vec<Declaration<'a>> {
    let checkpoint = session.messages.checkpoint();
    let settings = *session.settings(TokenId(0));
    let mut parser = Parser {
        token: session.tokens[0],
        session,
        arena,
        position: 0,
        settings,
        settings_end: TokenId(0),
        type_names: NameMap::default(),
        depth: 0,
        cases: None,
        sets_result: false,
        joined_bytes: 0,
    };
    let declarations = parser.module();
    if parser.session.messages.failed_since(checkpoint) && parser.settings.flags.contains(Flags::AUTOPROTO) {
        // A function may name a type that is declared after it; now they are all known.
        parser.session.messages.rewind(checkpoint);
        return parser.module();
    }
    declarations
}

impl<'a> Parser<'a, '_> {
    fn module(&mut self) -> Vec<Declaration<'a>> {
        let mut declarations = Vec::new();
        self.seek(0);
        while !self.is(Kind::End) && !self.session.messages.gave_up() {
            let start = self.position;
            if self.eat(Kind::Semicolon) {
                continue;
            }
            match self.declaration(true) {
                Ok(declaration) => declarations.push(declaration),
                Err(Reported) => {
                    self.recover(start);
                    self.eat(Kind::CloseBrace);
                }
            }
        }
        declarations
    }

    fn seek(&mut self, position: usize) {
        self.position = position;
        self.token = self.peek(0);
        self.settings = *self.session.settings(self.at());
        self.settings_end = self.session.next_change(self.at());
    }

    fn at(&self) -> TokenId {
        TokenId(self.position as u32)
    }

    /// The list ends in `Kind::End`, which repeats for ever.
    fn peek(&self, ahead: usize) -> Token {
        let tokens = &self.session.tokens;
        tokens[(self.position + ahead).min(tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token {
        let token = self.token;
        self.position += usize::from(token.kind != Kind::End);
        self.token = self.session.tokens[self.position];
        if self.at() >= self.settings_end {
            self.seek(self.position);
        }
        token
    }

    fn is(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.is(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind) -> Outcome {
        if self.eat(kind) { Ok(()) } else { Err(self.unexpected(kind.describe())) }
    }

    /// Expects the bracket that closes the one at `open`.
    fn close(&mut self, kind: Kind, open: TokenId) -> Outcome {
        if self.is(kind) || self.is(Kind::Invalid) {
            return self.expect(kind);
        }
        let message = self.expectation(kind.describe()).note(open, "to close this");
        Err(self.session.report(message))
    }

    fn keyword_at(&self, ahead: usize) -> Option<Keyword> {
        let token = self.peek(ahead);
        if token.kind == Kind::Name { self.settings.keywords.keyword(token.name()) } else { None }
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.keyword_at(0) == Some(keyword) && self.eat(Kind::Name)
    }

    fn optional_ident(&mut self) -> Option<Ident> {
        self.is(Kind::Name).then(|| Ident { at: self.at(), name: self.advance().name() })
    }

    fn ident(&mut self) -> Outcome<Ident> {
        self.optional_ident().ok_or_else(|| self.unexpected("a name"))
    }

    fn expectation(&self, wanted: &str) -> Message {
        let found = match self.token.kind {
            Kind::Name => format!("`{}`", self.session.names.text(self.token.name())),
            kind => kind.describe().to_owned(),
        };
        Message::new(self.at(), format!("expected {wanted}, found {found}"))
    }

    fn unexpected(&mut self, wanted: &str) -> Reported {
        // The preprocessor has already said what is wrong with an invalid token.
        if self.is(Kind::Invalid) { Reported } else { self.session.report(self.expectation(wanted)) }
    }

    /// Skips the rest of the statement or declaration that began at `start`.
    fn recover(&mut self, start: usize) {
        let failed_at = self.position;
        let mut braces = 0usize;
        self.seek(start);
        loop {
            match self.token.kind {
                Kind::End => return,
                Kind::CloseBrace if braces == 0 => return,
                Kind::OpenBrace => braces += 1,
                Kind::CloseBrace => braces -= 1,
                _ => {}
            }
            let ended = matches!(self.advance().kind, Kind::Semicolon | Kind::CloseBrace);
            if ended && braces == 0 && self.position > failed_at && self.keyword_at(0) != Some(Keyword::Else) {
                return;
            }
        }
    }

    /// Counts one level of nesting, which `nested` gives back.
    fn descend(&mut self) -> Outcome {
        self.depth += 1;
        if self.depth > limits::MAX_NESTING {
            return Err(self
                .session
                .error(self.at(), format!("this is nested more than {} deep", limits::MAX_NESTING)));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let depth = self.depth;
        let result = self.descend().and_then(|()| parse(self));
        self.depth = depth;
        result
    }

    fn keep<T>(&self, node: T) -> &'a T {
        self.arena.alloc(node)
    }

    fn list<T>(&self) -> List<'a, T> {
        List::new_in(self.arena)
    }

    /// Reads items with commas between them, and perhaps after the last, from the opening bracket to `close`.
    fn separated<T>(&mut self, close: Kind, mut item: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<&'a [T]> {
        let open = self.at();
        let mut items = self.list();
        self.advance();
        while !self.is(close) {
            items.push(item(self)?);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.close(close, open)?;
        Ok(items.into_bump_slice())
    }
}
