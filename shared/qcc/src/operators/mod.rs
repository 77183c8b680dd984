//! Checks and generates operations on values that are already loaded. Nothing here sees the syntax tree.
//!
//! Each file uses only those before it: `support`, `convert`, `truth`, `arithmetic`.

mod arithmetic;
mod convert;
mod support;
mod truth;

pub use self::support::BYTES_IN_WORD;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::builder::Builder;
use crate::code::{Code, Slot, Value};
use crate::image::Image;
use crate::names::Name;
use crate::resolve::Resolver;
use crate::scope::Scopes;
use crate::session::Session;
use crate::settings::{Flags, Target};
use crate::symbols::Symbols;
use crate::types::Types;

/// What the compiler has added to the module for its own use.
#[derive(Default)]
pub struct Support {
    /// Builtins that the source does not declare.
    builtins: FxHashMap<Name, Value>,
    /// The global in which a caller tells a variadic function how many arguments it passed.
    argument_count: Option<Slot>,
}

/// Borrows the code being generated, and the tables in which support functions are found.
pub struct Operators<'b, 'a> {
    pub session: &'b mut Session,
    pub types: &'b mut Types<'a>,
    pub symbols: &'b mut Symbols,
    pub scopes: &'b mut Scopes<'a>,
    pub arena: &'a Bump,
    pub image: &'b mut Image,
    pub code: &'b mut Code,
    pub support: &'b mut Support,
    pub target: Target,
    pub flags: Flags,
    /// The expression must be a constant, so it may run no code.
    pub is_constant: bool,
}

impl<'a> Operators<'_, 'a> {
    pub fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver { session: self.session, types: self.types, symbols: self.symbols, scopes: self.scopes }
    }

    pub fn builder(&mut self) -> Builder<'_, 'a> {
        Builder { types: self.types, image: self.image, code: self.code }
    }
}
