//! The dialect switches, which the command line sets and pragmas change from any point on.

use crate::names::KeywordSet;
use crate::source::FileId;

/// Which opcodes the output may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// Version 6 with the original 66 opcodes; it runs in every engine.
    #[default]
    Standard,
    /// Version 7 with FTE's opcodes.
    Fte,
}

impl Target {
    /// Reads FTEQCC's name for a target, such as `q1` or `fte_5768`.
    pub fn from_name(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().split('_').next()? {
            "standard" | "vanilla" | "q1" | "id" | "quakec" | "qss" | "dp" | "darkplaces" => Some(Self::Standard),
            "fte" | "ftedebug" | "debug" => Some(Self::Fte),
            _ => None,
        }
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Flags: u32 {
        const SHORT_CIRCUIT = 1;
        const IF_STRING = 1 << 1;
        const IF_FLOAT = 1 << 2;
        const IF_VECTOR = 1 << 3;
        const VECTOR_LOGIC = 1 << 4;
        const ASSUME_INT = 1 << 5;
        const ASSUME_VAR = 1 << 6;
        const SUBSCOPE = 1 << 7;
        const AUTOPROTO = 1 << 8;
        const LAX = 1 << 9;
        const C_PRIORITY = 1 << 10;
        const ROOT_CONSTRUCTOR = 1 << 11;
        const BOUND_CHECKS = 1 << 12;
        const HASH_ONLY = 1 << 13;
        const LINE_NUMBERS = 1 << 14;
        const NULL_EMPTY_STRING = 1 << 15;
        const NO_REF = 1 << 16;
        const NO_SAVE = 1 << 17;
        const DEFAULT_STATIC = 1 << 18;
    }
}

const FLAGS: &[(&str, Flags)] = &[
    ("assumeint", Flags::ASSUME_INT),
    ("assumevar", Flags::ASSUME_VAR),
    ("autoproto", Flags::AUTOPROTO),
    ("boundchecks", Flags::BOUND_CHECKS),
    ("cpriority", Flags::C_PRIORITY),
    ("hashonly", Flags::HASH_ONLY),
    ("iffloat", Flags::IF_FLOAT),
    ("ifstring", Flags::IF_STRING),
    ("ifvector", Flags::IF_VECTOR),
    ("lax", Flags::LAX),
    ("lno", Flags::LINE_NUMBERS),
    ("lo", Flags::SHORT_CIRCUIT),
    ("logicops", Flags::SHORT_CIRCUIT),
    ("nullemptystr", Flags::NULL_EMPTY_STRING),
    ("rootconstructor", Flags::ROOT_CONSTRUCTOR),
    ("short-logic", Flags::SHORT_CIRCUIT),
    ("subscope", Flags::SUBSCOPE),
    ("vectorlogic", Flags::VECTOR_LOGIC),
    // These change nothing that a program can see, so they are accepted in silence.
    ("annotate", Flags::empty()),
    ("attributes", Flags::empty()),
    ("fastarrays", Flags::empty()),
    ("filetimes", Flags::empty()),
    ("kce", Flags::empty()),
    ("msvcstyle", Flags::empty()),
    ("nofileline", Flags::empty()),
    ("parms", Flags::empty()),
    ("verbose", Flags::empty()),
];

macro_rules! warnings {
    ($($warning:ident $code:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Warning { $($warning),* }

        /// Codes are FTEQCC's where it has the same warning.
        const WARNINGS: &[(Warning, &str)] = &[$((Warning::$warning, $code)),*];
    };
}

warnings! {
    Directive "Q100", TooManyArguments "Q101", TooFewArguments "Q105", AssignedConstant "Q106", BadPragma "Q120",
    AssignmentAsTest "Q201", MissingReturnValue "Q203", WrongReturnType "Q204", NoEffect "Q205", MissingReturn "Q206",
    Redeclared "Q207", UnusedLocal "Q302", NotScope "F304", FrameCase "F305", TypeMismatch "F307", OptionalMismatch "F308",
    Emulated "F311", LaxCast "F314", MacroRedefined "F315", StaleFrame "F317", DuplicateFrame "F318",
    Deprecated "F326", RedeclaredType "F329", DivisionByZero "F332", UnlistedMember "F335", Bounds "bounds",
    Octal "octal", NullTest "null-test", AssignmentScope "assignment-scope", MissingSemicolon "semicolon",
    VectorComma "vector-comma", Compatibility "F129", NoBody "no-body",
}

impl Warning {
    pub fn code(self) -> &'static str {
        WARNINGS[self as usize].1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Off,
    On,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub flags: Flags,
    pub keywords: KeywordSet,
    levels: [Level; WARNINGS.len()],
    /// The file being read, which is the scope of a `static` global.
    pub file: FileId,
    /// The listed file that included it.
    pub unit: FileId,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            flags: Flags::IF_VECTOR | Flags::VECTOR_LOGIC | Flags::BOUND_CHECKS | Flags::LINE_NUMBERS,
            keywords: KeywordSet::default(),
            levels: [Level::On; WARNINGS.len()],
            file: FileId::default(),
            unit: FileId::default(),
        }
    }
}

impl Settings {
    /// Returns false if there is no such flag.
    pub fn set_flag(&mut self, name: &str, on: bool) -> bool {
        let Some(&(_, flag)) = FLAGS.iter().find(|row| row.0.eq_ignore_ascii_case(name)) else {
            return self.keywords.set(name, on);
        };
        self.flags.set(flag, on);
        true
    }

    pub fn level(&self, warning: Warning) -> Level {
        self.levels[warning as usize]
    }

    /// A code that is not ours names a warning that we never give, so there is nothing to change.
    pub fn set_level(&mut self, code: &str, level: Level) {
        let code = if code == "deprecated" { Warning::Deprecated.code() } else { code };
        if let Some(row) = WARNINGS.iter().find(|row| row.1.eq_ignore_ascii_case(code)) {
            self.levels[row.0 as usize] = level;
        }
    }

    /// Moves every warning that is at level `from` to level `to`.
    pub fn move_levels(&mut self, from: Level, to: Level) {
        for level in &mut self.levels {
            if *level == from {
                *level = to;
            }
        }
    }
}
