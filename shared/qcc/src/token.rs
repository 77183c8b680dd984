//! Tokens: twelve bytes each, with their text interned.

use crate::names::Name;
use crate::source::Span;

/// An index into the preprocessed token list. It is the compiler's notion of "where": it orders messages, and
/// finds both the source text and the pragmas in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId(pub u32);

macro_rules! kinds {
    ($($kind:ident $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind),* }

        impl Kind {
            pub fn describe(self) -> &'static str {
                match self { $(Self::$kind => $text),* }
            }
        }
    };
}

kinds! {
    Name "a name", Float "a number", Int "a number", String "a string", Vector "a vector", End "the end of the file",
    // Text that is no token; the value names the reason.
    Invalid "invalid text",
    // These four never leave the preprocessor.
    Whole "a number", Frame "a frame name", Parameter "a macro parameter", MacroEnd "the end of a macro",
    OpenParen "`(`", CloseParen "`)`", OpenBracket "`[`", CloseBracket "`]`", OpenBrace "`{`", CloseBrace "`}`",
    Semicolon "`;`", Comma "`,`", Colon "`:`", Scope "`::`", Question "`?`", Dot "`.`", Range "`..`",
    Ellipsis "`...`", Hash "`#`", Paste "`##`", Bang "`!`", Tilde "`~`", Increment "`++`", Decrement "`--`",
    Plus "`+`", Minus "`-`", Star "`*`", Slash "`/`", Percent "`%`", Ampersand "`&`", Bar "`|`", Caret "`^`",
    ShiftLeft "`<<`", ShiftRight "`>>`", Cross "`><`", Power "`*^`", Compare "`<=>`", And "`&&`", Or "`||`",
    Equal "`==`", NotEqual "`!=`", Less "`<`", LessEqual "`<=`", Greater "`>`", GreaterEqual "`>=`",
    Assign "`=`", PlusAssign "`+=`", MinusAssign "`-=`", StarAssign "`*=`", SlashAssign "`/=`",
    PercentAssign "`%=`", AndAssign "`&=`", OrAssign "`|=`", XorAssign "`^=`", ClearAssign "`&~=`",
    ShiftLeftAssign "`<<=`", ShiftRightAssign "`>>=`",
}

pub fn is_assignment(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Assign | PlusAssign | MinusAssign | StarAssign | SlashAssign | PercentAssign)
        || matches!(kind, AndAssign | OrAssign | XorAssign | ClearAssign | ShiftLeftAssign | ShiftRightAssign)
}

/// Returns how tightly an operator binds in C.
pub fn c_precedence(kind: Kind) -> Option<u8> {
    use Kind::*;
    match kind {
        Star | Slash | Percent | Cross | Power => Some(12),
        Plus | Minus => Some(11),
        ShiftLeft | ShiftRight => Some(10),
        Less | LessEqual | Greater | GreaterEqual | Compare => Some(9),
        Equal | NotEqual => Some(8),
        Ampersand => Some(7),
        Caret => Some(6),
        Bar => Some(5),
        And => Some(4),
        Or => Some(3),
        Question => Some(2),
        _ => is_assignment(kind).then_some(1),
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct TokenFlags: u8 {
        /// White space comes before the token.
        const SPACED = 1;
        /// A macro's name met inside its own expansion: it is never expanded again.
        const FROZEN = 2;
        /// The token is the first on its line.
        const LINE_START = 4;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub marks: TokenFlags,
    pub length: u16,
    /// A name, or the bits of a number. Strings and the twelve bytes of a vector are interned as names.
    pub value: u32,
    pub offset: u32,
}

impl Token {
    pub fn name(self) -> Name {
        Name(self.value)
    }

    pub fn is_name(self, name: Name) -> bool {
        self.kind == Kind::Name && self.value == name.0
    }

    pub fn span(self) -> Span {
        Span { offset: self.offset, length: self.length.into() }
    }

    /// Another token in the same place.
    pub fn with_value(self, kind: Kind, value: u32) -> Self {
        Self { kind, value, ..self }
    }
}
