//! The third stage: takes the declarations in order, gives them types, symbols and storage, and hands each function's
//! body to `lower` as soon as the names that it may use are known.

mod accessor;
mod class;
mod enumeration;
mod function;
mod global;
mod initialiser;
mod resolve;
mod structure;

use std::collections::VecDeque;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

pub use self::function::{Definition, Part};
use self::global::Pending;
use crate::ast::Declaration;
use crate::code::{Code, Slot, Value};
use crate::image::Image;
use crate::lower::{Context, Job, Lookup};
use crate::names::Name;
use crate::scope::{Scopes, Traits};
use crate::session::{Message, Reported, Session};
use crate::settings::{Flags, Settings, Target, Warning};
use crate::temporaries::Allocator;
use crate::token::TokenId;
use crate::types::{SymbolId, TypeId, Types};

pub struct Compiler<'a> {
    pub session: &'a mut Session,
    pub arena: &'a Bump,
    pub target: Target,
    /// The settings at the declaration or statement in hand.
    pub settings: Settings,
    pub types: Types<'a>,
    pub scopes: Scopes,
    pub image: Image,
    pub code: Code,
    pub context: Context,
    pub allocator: Allocator,
    /// Function bodies that wait to be lowered.
    pub jobs: VecDeque<Job<'a>>,
    /// Each function's latest definition; accumulating ones are lowered last, when all their parts are known.
    definitions: FxHashMap<SymbolId, Definition<'a>>,
    accumulating: Vec<SymbolId>,
    /// Initialisers that name something declared later, which `autoproto` allows.
    postponed: Vec<Pending<'a>>,
    /// Anonymous functions by where they start: one in a default argument is met at every call.
    anonymous: FxHashMap<TokenId, u32>,
    /// The fields that hold class members; members of one name and type share one.
    member_fields: FxHashMap<Name, Vec<SymbolId>>,
    /// The functions that index arrays on version 6.
    pub lookups: FxHashMap<Lookup, u32>,
    /// The global in which a caller tells a variadic function how many arguments it passed.
    pub argument_count: Option<Slot>,
    pub translations: u32,
    /// Builtins that the compiler declared for itself.
    pub support: FxHashMap<Name, Value>,
    pub declarations: &'a [Declaration<'a>],
}

impl<'a> Compiler<'a> {
    pub fn new(session: &'a mut Session, arena: &'a Bump, target: Target) -> Self {
        Self {
            settings: *session.settings(TokenId(0)),
            session,
            arena,
            target,
            types: Types::new(),
            scopes: Scopes::default(),
            image: Image::new(),
            code: Code::default(),
            context: Context::default(),
            allocator: Allocator::default(),
            jobs: VecDeque::new(),
            definitions: FxHashMap::default(),
            accumulating: Vec::new(),
            postponed: Vec::new(),
            anonymous: FxHashMap::default(),
            member_fields: FxHashMap::default(),
            lookups: FxHashMap::default(),
            argument_count: None,
            translations: 0,
            support: FxHashMap::default(),
            declarations: &[],
        }
    }

    pub fn check_module(&mut self, declarations: &'a [Declaration<'a>]) {
        self.declarations = declarations;
        let autoproto = self.session.latest_settings().flags.contains(Flags::AUTOPROTO);
        for declaration in declarations {
            if self.session.gave_up() {
                return;
            }
            self.enter(declaration.base.at);
            self.global_declaration(declaration).ok();
            if !autoproto && !self.has(Flags::AUTOPROTO) {
                self.run_jobs();
            }
        }
        for pending in std::mem::take(&mut self.postponed) {
            self.enter(pending.initialiser.at());
            self.define_now(pending).ok();
        }
        self.queue_accumulated();
        self.queue_spawners();
        self.run_jobs();
        self.check_bodies();
    }

    fn run_jobs(&mut self) {
        while let Some(job) = self.jobs.pop_front() {
            if !self.session.gave_up() {
                self.lower_job(job);
            }
        }
    }

    /// A function that is used must have a body, unless it is assigned one as the program runs.
    fn check_bodies(&mut self) {
        // After an error the body may only have been skipped.
        let symbols = if self.session.failed() { &[][..] } else { &self.scopes.symbols };
        for symbol in symbols {
            let excused = symbol.traits.intersects(Traits::ASSIGNED | Traits::WEAK | Traits::EXTERN);
            let is_prototype = symbol.is(Traits::CONSTANT) && self.types.signature(symbol.ty).is_some();
            if !is_prototype || symbol.defined.is_some() || excused {
                continue;
            }
            let text = format!("function `{}` has no body", self.session.names.text(symbol.ident.name));
            match (symbol.first_use, Message::new(symbol.ident.at, text)) {
                (Some(used), message) => _ = self.session.report(message.note(used, "it is used here")),
                (None, _) if symbol.traits.intersects(Traits::NO_REF | Traits::STRIPPED) => {}
                (None, message) => self.session.warn(Warning::NoBody, message),
            }
        }
    }

    /// Takes up the settings that are in force at a token.
    pub fn enter(&mut self, at: TokenId) {
        self.settings = *self.session.settings(at);
    }

    pub fn has(&self, flag: Flags) -> bool {
        self.settings.flags.contains(flag)
    }

    pub fn error(&mut self, at: TokenId, text: impl Into<String>) -> Reported {
        self.session.error(at, text)
    }

    pub fn warn(&mut self, warning: Warning, at: TokenId, text: impl Into<String>) {
        self.session.warn(warning, Message::new(at, text));
    }

    pub fn text(&self, name: Name) -> String {
        self.session.names.text(name).into_owned()
    }

    pub fn describe(&self, ty: TypeId) -> String {
        self.types.describe(ty, &self.session.names)
    }

    /// The name that is `prefix`, `separator` and `name` in a row.
    pub fn joined(&mut self, prefix: Name, separator: &str, name: Name) -> Name {
        let names = &mut self.session.names;
        names.intern(&[names.bytes(prefix), separator.as_bytes(), names.bytes(name)].concat())
    }

    /// Reports `text`, with the likeliest of `candidates` as a suggestion.
    pub fn unknown(&mut self, name: Name, at: TokenId, text: String, candidates: Vec<Name>) -> Reported {
        let near = self.session.names.closest(name, candidates.into_iter().filter(|&other| other != name));
        let help = near.map(|near| format!("did you mean `{}`?", self.text(near)));
        self.session.report(Message::new(at, text).help(help))
    }
}
