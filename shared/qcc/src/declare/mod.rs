//! Adds symbols, gives them storage, and queues the bodies of functions. Their types are already resolved.

mod class;
mod function;
mod variable;

pub use self::function::Pending;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::image::Image;
use crate::job::{Definition, Job};
use crate::names::Name;
use crate::resolve::Resolver;
use crate::scope::Scopes;
use crate::session::Session;
use crate::settings::Flags;
use crate::symbols::Symbols;
use crate::types::{SymbolId, Types};

/// What later declarations must know of earlier ones, other than their symbols.
#[derive(Default)]
pub struct Definitions<'a> {
    /// Each function's latest definition.
    latest: FxHashMap<SymbolId, Definition<'a>>,
    /// Accumulating functions are lowered last, when all their parts are known.
    accumulating: Vec<SymbolId>,
    /// The fields that hold class members; members of one name and type share one.
    member_fields: FxHashMap<Name, Vec<SymbolId>>,
    /// How many `dotranslate_` globals there are.
    translations: u32,
}

/// Borrows the tables that a declaration adds to.
pub struct Declarer<'b, 'a> {
    pub session: &'b mut Session,
    pub types: &'b mut Types<'a>,
    pub symbols: &'b mut Symbols,
    pub scopes: &'b mut Scopes<'a>,
    pub image: &'b mut Image,
    pub definitions: &'b mut Definitions<'a>,
    pub jobs: &'b mut VecDeque<Job<'a>>,
    pub flags: Flags,
}

impl<'a> Declarer<'_, 'a> {
    fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver { session: self.session, types: self.types, symbols: self.symbols, scopes: self.scopes }
    }
}
