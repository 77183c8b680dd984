//! Checks expressions and written types, and generates their code in the same walk.
//!
//! The files here call one another in a circle, because the grammar does: an expression may hold a type (a cast), a type
//! may hold expressions (an array's length, an enum's values, a static member's initialiser), and reading a property is a
//! call, whose default arguments are expressions. All that needs no such recursion is in the modules that `Checker` lends
//! its tables to. Statements are above the circle, in `lower`, since an anonymous function's body is queued as a job.
//!
//! The order of evaluation is FTEQCC's, which mods depend on without knowing it: operands from left to right, but a
//! variable is read only when its operator runs; arguments that are fields or elements are read after all the others
//! have been worked out; and an assignment finds its target, then its value, and only then reads the target.

mod call;
mod expression;
mod initialiser;
mod intrinsic;
mod member;
mod place;
mod type_definition;
mod type_expr;

use std::collections::VecDeque;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::ast::Declaration;
use crate::builder::Builder;
use crate::code::{Code, Value};
use crate::declare::{Declarer, Definitions, Pending};
use crate::image::Image;
use crate::job::{ArrayFunction, Job};
use crate::memory::MemoryAccess;
use crate::operators::{Operators, Support};
use crate::resolve::Resolver;
use crate::scope::Scopes;
use crate::session::Session;
use crate::settings::{Flags, Target};
use crate::symbols::Symbols;
use crate::token::TokenId;
use crate::types::Types;

/// What expressions can name in the function being lowered, other than its locals.
#[derive(Default)]
pub struct CurrentFunction {
    /// The function itself, as a constant.
    pub itself: Value,
    /// The function that `prior` names in a wrapper.
    pub prior: Option<Value>,
    /// The array that `va_arg` reads.
    pub variable_arguments: Option<Value>,
}

/// Walks expressions and types, and lends the tables to the parts that do the work.
pub struct Checker<'s, 'a> {
    pub session: &'s mut Session,
    arena: &'a Bump,
    target: Target,
    /// The flags at the declaration or statement in hand.
    pub flags: Flags,
    pub types: Types<'a>,
    pub symbols: Symbols,
    pub scopes: Scopes<'a>,
    pub image: Image,
    pub code: Code,
    pub function: CurrentFunction,
    /// Functions that wait to be lowered.
    pub jobs: VecDeque<Job<'a>>,
    /// Initialisers that name something declared later, which `autoproto` allows.
    pub postponed: Vec<Pending<'a>>,
    definitions: Definitions<'a>,
    support: Support,
    /// The generated functions that index arrays on version 6.
    array_functions: FxHashMap<ArrayFunction, u32>,
    /// Anonymous functions by where they start, since one in a default argument is met at every call.
    anonymous: FxHashMap<TokenId, u32>,
    /// How many default arguments are being evaluated inside one another.
    default_depth: u32,
    /// The expression must be a constant, so constant globals are read now.
    is_constant: bool,
}

impl<'s, 'a> Checker<'s, 'a> {
    pub fn new(session: &'s mut Session, arena: &'a Bump, target: Target, declarations: &'a [Declaration<'a>]) -> Self {
        Self {
            flags: session.settings(TokenId(0)).flags,
            session,
            arena,
            target,
            types: Types::new(),
            symbols: Symbols::default(),
            scopes: Scopes::new(declarations),
            image: Image::new(),
            code: Code::default(),
            function: CurrentFunction::default(),
            jobs: VecDeque::new(),
            postponed: Vec::new(),
            definitions: Definitions::default(),
            support: Support::default(),
            array_functions: FxHashMap::default(),
            anonymous: FxHashMap::default(),
            default_depth: 0,
            is_constant: false,
        }
    }

    pub fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver { session: self.session, types: &mut self.types, symbols: &mut self.symbols, scopes: &mut self.scopes }
    }

    pub fn declarer(&mut self) -> Declarer<'_, 'a> {
        Declarer {
            session: self.session,
            types: &mut self.types,
            symbols: &mut self.symbols,
            scopes: &mut self.scopes,
            image: &mut self.image,
            definitions: &mut self.definitions,
            jobs: &mut self.jobs,
            flags: self.flags,
        }
    }

    pub fn builder(&mut self) -> Builder<'_, 'a> {
        Builder { types: &self.types, image: &mut self.image, code: &mut self.code }
    }

    pub fn operators(&mut self) -> Operators<'_, 'a> {
        self.memory().operators
    }

    pub fn memory(&mut self) -> MemoryAccess<'_, 'a> {
        let operators = Operators {
            session: self.session,
            arena: self.arena,
            types: &mut self.types,
            symbols: &mut self.symbols,
            scopes: &mut self.scopes,
            image: &mut self.image,
            code: &mut self.code,
            support: &mut self.support,
            target: self.target,
            flags: self.flags,
            is_constant: self.is_constant,
        };
        MemoryAccess { operators, array_functions: &mut self.array_functions, jobs: &mut self.jobs }
    }

    /// Takes up the pragmas and the file that are in force at a token.
    pub fn enter(&mut self, at: TokenId) {
        let settings = self.session.settings(at);
        self.flags = settings.flags;
        self.scopes.file = settings.file;
        self.scopes.unit = settings.unit;
    }

    pub fn move_to(&mut self, at: TokenId) {
        self.enter(at);
        self.code.line = self.session.line(at);
    }
}
