//! Interned names and string literals, and the words that the compiler itself knows.
//!
//! No word is reserved: real mods have a builtin called `break` and fields called `state` or `static`, so the parser
//! asks whether a name is a keyword only where one could stand. A keyword that is off still works as `__keyword`.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub u32);

macro_rules! known_words {
    (keywords { $($keyword:ident $spelling:literal $on:literal,)* } names { $($name:ident $text:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($keyword),* }

        /// Each keyword, its spelling, and whether it is on by default.
        const KEYWORDS: &[(Keyword, &str, bool)] = &[$((Keyword::$keyword, $spelling, $on)),*];
        const KNOWN: &[&str] = &[$($text),*];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }

        impl Name {
            $(pub const $name: Name = Name(2 * KEYWORDS.len() as u32 + Known::$name as u32);)*
        }
    };
}

known_words! {
    keywords {
        Accessor "accessor" true, Accumulate "accumulate" false, Break "break" true, Case "case" true,
        Class "class" true, Const "const" true, Continue "continue" true, Default "default" true,
        Deprecated "deprecated" false, Do "do" true, Double "double" false, Else "else" true, Entity "entity" true,
        Enum "enum" true, EnumFlags "enumflags" true, Extern "extern" true, Float "float" true, For "for" true,
        Goto "goto" true, If "if" true, Ignore "ignore" false, In "in" false, InOut "inout" false,
        Inline "inline" true, Int "int" true, Int32 "int32" false, Int64 "int64" false, Integer "integer" true,
        Local "local" true, Loop "loop" false, NoRef "noref" true, NoSave "nosave" true, NonStatic "nonstatic" true,
        NonVirtual "nonvirtual" true, Not "not" true, Optional "optional" true, Out "out" false,
        Private "private" true, Public "public" true, Return "return" true, Shared "shared" true,
        SizeOf "sizeof" true, State "state" false, Static "static" true, String "string" true, Strip "strip" true,
        Struct "struct" true, Switch "switch" true, ThinkTime "thinktime" false, Typedef "typedef" true,
        Uint "uint" false, Uint64 "uint64" false, Union "union" true, Until "until" false, Unsigned "unsigned" true, Unused "unused" false,
        Used "used" false, Using "using" false, Var "var" true, Variant "variant" false, Vector "vector" true,
        Virtual "virtual" true, Void "void" true, Weak "weak" true, While "while" true, Wrap "wrap" true,
    }
    names {
        EMPTY "", ALLOCA "alloca", AUTOCVAR "autocvar", CLASSNAME "classname",
        CYCLE_WRAPPED "cycle_wrapped", DEFINED "defined", END_SYS_FIELDS "end_sys_fields",
        END_SYS_GLOBALS "end_sys_globals", ERROR "error", FILE "__FILE__", FRAME "frame", FTOI "ftoi",
        FUNC "__FUNC__", GET "get", INDEX "index", ITOF "itof", LENGTH "length", LINE "__LINE__",
        MEMGETVAL "memgetval", MEMPTRADD "memptradd", MOD "mod",
        NEXTTHINK "nextthink", NULL "__NULL__", POW "pow", PRIOR "prior", RANDOM "random", RANDOMV "randomv",
        SELF "self", SET "set", SPAWN "spawn", STR2CHR "str2chr", SUPER "super", THIS "this", TIME "time",
        TRANSLATE "_", USED_MODEL "used_model", USED_SOUND "used_sound", VALUE "value", VA_ARG "va_arg",
        VA_ARGS "__VA_ARGS__", VA_COUNT "__VA_COUNT__", WORLD "world", NIL "nil", LENGTH_OF "_length", X "x", Y "y", Z "z",
    }
}

/// The keywords that work without their `__` prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeywordSet(u128);

impl Default for KeywordSet {
    fn default() -> Self {
        Self(KEYWORDS.iter().filter(|row| row.2).fold(0, |bits, row| bits | 1 << row.0 as u32))
    }
}

impl KeywordSet {
    /// Returns false if there is no such keyword.
    pub fn set(&mut self, spelling: &str, on: bool) -> bool {
        let Some(row) = KEYWORDS.iter().find(|row| row.1.eq_ignore_ascii_case(spelling)) else { return false };
        let mut bits = 1 << row.0 as u32;
        if row.0 == Keyword::InOut {
            bits |= 1 << Keyword::In as u32 | 1 << Keyword::Out as u32;
        }
        self.0 = if on { self.0 | bits } else { self.0 & !bits };
        true
    }

    pub fn keyword(self, name: Name) -> Option<Keyword> {
        let keyword = KEYWORDS.get(name.0 as usize / 2)?.0;
        (name.0 % 2 == 1 || self.0 >> keyword as u32 & 1 == 1).then_some(keyword)
    }
}

struct Entry {
    text: Rc<[u8]>,
    /// For `v_y`, this holds the name `v` and the axis 1.
    component: Option<(Name, u8)>,
}

pub struct Names {
    entries: Vec<Entry>,
    by_text: FxHashMap<Rc<[u8]>, Name>,
}

impl Names {
    pub fn new() -> Self {
        let mut names = Self { entries: Vec::new(), by_text: FxHashMap::default() };
        for (_, spelling, _) in KEYWORDS {
            names.intern(spelling.as_bytes());
            names.intern(format!("__{spelling}").as_bytes());
        }
        for text in KNOWN {
            names.intern(text.as_bytes());
        }
        names
    }

    pub fn intern(&mut self, text: &[u8]) -> Name {
        if let Some(&name) = self.by_text.get(text) {
            return name;
        }
        let component = match text {
            [.., b'_', b'x'..=b'z', b'_', b'x'..=b'z'] => None,
            [vector @ .., b'_', axis @ b'x'..=b'z'] => Some((self.intern(vector), axis - b'x')),
            _ => None,
        };
        let name = Name(self.entries.len() as u32);
        let text: Rc<[u8]> = text.into();
        self.entries.push(Entry { text: text.clone(), component });
        self.by_text.insert(text, name);
        name
    }

    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.entries[name.0 as usize].text
    }

    pub fn text(&self, name: Name) -> Cow<'_, str> {
        temblor_base::text::letters(self.bytes(name))
    }

    pub fn component(&self, name: Name) -> Option<(Name, u32)> {
        self.entries[name.0 as usize].component.map(|(vector, axis)| (vector, axis.into()))
    }

    /// Returns the candidate that `wanted` is most likely a slip for.
    pub fn closest(&self, wanted: Name, candidates: impl Iterator<Item = Name>) -> Option<Name> {
        let spellings = candidates.map(|name| self.bytes(name));
        self.by_text.get(temblor_base::suggest::closest(self.bytes(wanted), spellings)?).copied()
    }
}

/// A table keyed by name, without hashing.
pub struct NameMap<T>(Vec<Option<T>>);

impl<T> Default for NameMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> NameMap<T> {
    pub fn get(&self, name: Name) -> Option<&T> {
        self.0.get(name.0 as usize)?.as_ref()
    }

    pub fn get_mut(&mut self, name: Name) -> Option<&mut T> {
        self.0.get_mut(name.0 as usize)?.as_mut()
    }

    /// Sets or clears an entry, and returns what it held.
    pub fn replace(&mut self, name: Name, value: Option<T>) -> Option<T> {
        let index = name.0 as usize;
        if index >= self.0.len() {
            self.0.resize_with(index + 1, || None);
        }
        std::mem::replace(&mut self.0[index], value)
    }

    pub fn insert(&mut self, name: Name, value: T) -> Option<T> {
        self.replace(name, Some(value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Name, &T)> {
        self.0.iter().enumerate().filter_map(|(index, value)| Some((Name(index as u32), value.as_ref()?)))
    }
}
