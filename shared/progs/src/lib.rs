//! The file that a QuakeC compiler writes and an engine runs: id's version 6 and FTE's version 7.
//! This crate is internal to Temblor.
//!
//! Start with [`Progs`], which [`Progs::parse`] reads and [`Progs::to_bytes`] writes. [`Op`] is the table of opcodes,
//! [`Layout`] the system variables that a checksum stands for, and [`Listing`] the disassembler.
//!
//! Invariant: in a `Progs` that `parse` gave or `check` accepted, every name lies in the string table, every jump and
//! function start in the code, and every definition, local and operand's first word among the globals or fields.

mod check;
mod describe;
mod layout;
mod lines;
mod opcode;
mod read;
mod repair;
mod write;

pub use describe::Listing;
pub use layout::{Layout, NETQUAKE_CRC, SystemVariable};
pub use opcode::{Op, Operand};

/// The global that holds a function's result; it has three words.
#[doc(alias = "OFS_RETURN")]
pub const RETURN: u32 = 1;
/// The first of the globals that carry arguments, three words each.
#[doc(alias = "OFS_PARM0")]
pub const PARM0: u32 = 4;
pub const MAX_PARMS: usize = 8;
/// The first global that a program may use for itself.
pub const RESERVED_GLOBALS: u32 = 28;

/// The global that carries argument `index`.
pub const fn parm(index: usize) -> u32 {
    PARM0 + 3 * index as u32
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProgsError {
    #[error("the file ends inside its header")]
    NoHeader,
    #[error("progs version {0} is not supported (6 and 7 are)")]
    Version(u32),
    #[error("this kind of version 7 progs is not supported (FTE's is)")]
    Dialect,
    #[error("compressed progs are not supported")]
    Compressed,
    #[error("the {0} lie outside the file")]
    Truncated(&'static str),
    #[error("{table} {index} has {what} out of range")]
    OutOfRange { table: &'static str, index: usize, what: &'static str },
    #[error("{0} do not fit in 16 bits; version 7 with 32-bit statements has room")]
    TooWide(&'static str),
    #[error("the line numbers belong to another build of the progs")]
    ForeignLines,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    #[default]
    V6,
    /// FTE's header, with 16-bit statements and definitions.
    V7,
    /// FTE's header, with 32-bit statements and definitions.
    V7Wide,
}

impl Version {
    pub const fn number(self) -> u32 {
        if matches!(self, Self::V6) { 6 } else { 7 }
    }

    /// The last word of a version 7 header, which tells the dialects apart.
    const fn signature(self) -> u32 {
        let kind = if matches!(self, Self::V7Wide) { *b"32B " } else { *b"PROG" };
        u32::from_le_bytes(*b"1FTE") ^ u32::from_le_bytes(kind)
    }

    const fn header_words(self) -> usize {
        if matches!(self, Self::V6) { 15 } else { 23 }
    }
}

/// The type of a definition or an operand, numbered as in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
#[doc(alias = "etype_t")]
pub enum Type {
    #[default]
    Void,
    String,
    Float,
    Vector,
    Entity,
    Field,
    Function,
    Pointer,
    Int,
    Uint,
    Int64,
    Uint64,
    Double,
    Variant,
    /// This also stands for every later number. Those are types that only a compiler understands.
    Struct,
}

impl Type {
    pub fn from_number(number: u32) -> Self {
        use Type::*;
        let known =
            [Void, String, Float, Vector, Entity, Field, Function, Pointer, Int, Uint, Int64, Uint64, Double, Variant];
        known.get(number as usize).copied().unwrap_or(Struct)
    }

    /// The words that a value takes; 0 where the type does not say.
    pub const fn words(self) -> u32 {
        match self {
            Self::Void | Self::Variant | Self::Struct => 0,
            Self::Vector => 3,
            Self::Int64 | Self::Uint64 | Self::Double => 2,
            _ => 1,
        }
    }
}

/// An `Operand::Jump` holds the bits of an `i32`, whatever its width in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(alias = "dstatement_t")]
pub struct Statement {
    pub op: Op,
    pub a: u32,
    pub b: u32,
    pub c: u32,
}

impl Statement {
    /// Stands for a statement whose operands are out of range. Running it is an error.
    pub const DAMAGED: Self = Self::new(Op::Unused, 0, 0, 0);

    /// Stands for a statement whose opcode no engine knows. Running it is an error.
    pub const fn unknown(opcode: u32) -> Self {
        Self::new(Op::Unused, opcode, 0, 0)
    }

    /// The opcode that the file had, if this statement came from [`Self::unknown`].
    pub fn unknown_opcode(&self) -> Option<u32> {
        (self.op == Op::Unused && Op::from_number(self.a).is_none()).then_some(self.a)
    }

    pub const fn new(op: Op, a: u32, b: u32, c: u32) -> Self {
        Self { op, a, b, c }
    }

    pub fn operands(&self) -> [(Operand, u32); 3] {
        let [a, b, c] = self.op.operands();
        [(a, self.a), (b, self.b), (c, self.c)]
    }

    /// Where this statement may jump to, given its own index.
    pub fn target(&self, index: usize) -> Option<usize> {
        let (_, distance) = self.operands().into_iter().find(|(kind, _)| *kind == Operand::Jump)?;
        Some(index.wrapping_add_signed(distance as i32 as isize))
    }
}

/// A named global or entity field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(alias = "ddef_t")]
pub struct Def {
    pub kind: Type,
    /// A saved game holds this global.
    pub saved: bool,
    /// FTE shares this global between the progs of one VM.
    pub shared: bool,
    /// The offset is in words, among the globals or within an entity.
    pub offset: u32,
    /// An offset into `Progs::strings`.
    pub name: u32,
}

impl Def {
    const SAVED: u32 = 1 << 15;
    const SHARED: u32 = 1 << 14;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(alias = "dfunction_t")]
pub struct Function {
    /// This is negative for a numbered builtin, and 0 for one that is bound by its name.
    pub first_statement: i32,
    /// The first global of the parameters, which the other locals follow.
    pub first_local: u32,
    /// The words of parameters and locals together.
    pub local_words: u32,
    pub name: u32,
    pub file: u32,
    /// This is negative when a builtin takes any number of arguments.
    pub parm_count: i32,
    pub parm_words: [u8; MAX_PARMS],
}

impl Function {
    /// The builtin's number, or `None` for a function with a body.
    pub fn builtin(&self) -> Option<u32> {
        (self.first_statement <= 0).then_some(self.first_statement.unsigned_abs())
    }

    /// The size of each parameter that arrives through the argument globals.
    pub fn parms(&self) -> &[u8] {
        &self.parm_words[..self.parm_count.clamp(0, MAX_PARMS as i32) as usize]
    }
}

/// By convention entry 0 of the statements, definitions and functions is empty, and the strings start with a NUL.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(alias = "dprograms_t")]
pub struct Progs {
    pub version: Version,
    /// The checksum of the system globals and fields.
    pub crc: u32,
    pub statements: Vec<Statement>,
    pub global_defs: Vec<Def>,
    pub field_defs: Vec<Def>,
    pub functions: Vec<Function>,
    /// NUL-terminated strings, end to end.
    pub strings: Vec<u8>,
    /// The initial value of every global word.
    pub globals: Vec<u32>,
    /// The words in one entity.
    pub field_words: u32,
    /// The source line of each statement, or nothing. Not part of the .dat: see `parse_lno` and `to_lno`.
    pub lines: Vec<u32>,
}

impl Progs {
    /// The text is empty when `offset` is out of range.
    pub fn string(&self, offset: u32) -> &[u8] {
        temblor_base::text::until_nul(self.strings.get(offset as usize..).unwrap_or_default())
    }

    /// Each function that has a body, by number, with its statements, in the order of the code.
    pub fn bodies(&self) -> Vec<(usize, std::ops::Range<usize>)> {
        let with_body = self.functions.iter().enumerate().filter(|(_, function)| function.builtin().is_none());
        let mut starts: Vec<_> =
            with_body.map(|(number, function)| (function.first_statement as usize, number)).collect();
        starts.sort_unstable();
        let ends = starts.iter().skip(1).map(|next| next.0).chain([self.statements.len()]);
        starts.iter().zip(ends).map(|(&(start, number), end)| (number, start..end)).collect()
    }
}
