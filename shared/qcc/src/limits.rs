//! The stated limits that keep any source from exhausting the stack, memory or time.

/// Brackets, blocks, operators, types and macro arguments inside one another.
pub const NESTING: u32 = 500;
/// Enough for `NESTING` levels of the deepest stage in an unoptimised build. Untouched pages cost nothing.
pub const STACK_BYTES: usize = 64 << 20;
pub const INCLUDE_DEPTH: usize = 64;
/// Text read for one module; a file counts each time that it is included.
pub const SOURCE_BYTES: usize = 128 << 20;
pub const TOKENS: usize = 16 << 20;
pub const NAME_BYTES: usize = 1024;
/// Tokens that macros may produce in one module.
pub const EXPANDED_TOKENS: usize = 4 << 20;
/// Modules that `#pragma sourcefile` may add to one build.
pub const MODULES: usize = 32;
/// Words of globals, of locals, of one entity and of one type. Version 6 has room for only 65,536 in all.
pub const WORDS: u32 = 1 << 20;
pub const STATEMENTS: usize = 4 << 20;
/// Three-word argument slots in one call.
pub const ARGUMENTS: u32 = 64;
/// Variable arguments that a QuakeC function can receive.
pub const VARIABLE_ARGUMENTS: u32 = 24;
/// Default arguments that call functions which have defaults of their own.
pub const DEFAULT_DEPTH: u32 = 2;
pub const ERRORS: usize = 100;
pub const WARNINGS: usize = 1000;
