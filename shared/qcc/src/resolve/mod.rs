//! Finds what names mean, records their uses, and reports those that mean nothing.
//!
//! Nothing here allocates storage or generates code, so it reads and writes only the tables of types and symbols.

pub mod lint;
mod names;
mod types;

pub use self::names::Binding;
pub use self::types::MAX_MEMBERS;

use crate::scope::Scopes;
use crate::session::Session;
use crate::symbols::Symbols;
use crate::types::Types;

/// Borrows the tables that a name is looked up in.
pub struct Resolver<'b, 'a> {
    pub session: &'b mut Session,
    pub types: &'b mut Types<'a>,
    pub symbols: &'b mut Symbols,
    pub scopes: &'b mut Scopes<'a>,
}
