//! The stated limits that keep any source from exhausting the stack, memory or time.

/// Brackets, blocks, operators, types and macro arguments inside one another.
pub const MAX_NESTING: u32 = 500;
/// Enough for `MAX_NESTING` levels of the deepest stage in an unoptimised build. Untouched pages cost nothing.
pub const STACK_BYTES: usize = 64 << 20;
pub const MAX_INCLUDE_DEPTH: usize = 64;
/// Text read for one module; a file counts each time that it is included.
pub const MAX_SOURCE_BYTES: usize = 128 << 20;
pub const MAX_TOKENS: usize = 16 << 20;
pub const MAX_NAME_BYTES: usize = 1024;
/// Tokens that macros may produce in one module.
pub const MAX_EXPANDED_TOKENS: usize = 4 << 20;
/// Modules that `#pragma sourcefile` may add to one build.
pub const MAX_MODULES: usize = 32;
/// Words of globals, of locals, of one entity and of one type. Version 6 has room for only 65,536 in all.
pub const MAX_WORDS: u32 = 1 << 20;
pub const MAX_STATEMENTS: usize = 4 << 20;
/// Three-word argument slots in one call.
pub const MAX_ARGUMENTS: u32 = 64;
/// Variable arguments that a QuakeC function can receive.
pub const MAX_VARIABLE_ARGUMENTS: u32 = 24;
/// Default arguments that call functions which have defaults of their own.
pub const MAX_DEFAULT_DEPTH: u32 = 2;
pub const MAX_ERRORS: usize = 100;
pub const MAX_WARNINGS: usize = 1000;
