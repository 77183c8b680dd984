//! Console variables. Each holds text, and the number that the text starts with.

use std::fmt;

use rustc_hash::FxHashMap;
use temblor_base::number::parse_f32;

use crate::origin::Origin;

/// Real mods make a few hundred; this stops one that makes them without end.
const MAX_CVARS: usize = 16_384;
const MAX_TEXT_BYTES: usize = 8192;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct CvarFlags: u8 {
        const NONE = 0;
        /// It is kept in the settings file.
        const ARCHIVE = 1;
        /// It is a server rule: players are told when it changes, and queries list it.
        const NOTIFY = 2;
        const READ_ONLY = 4;
        /// It was made by the player or by a mod, not by the engine.
        const CREATED = 8;
    }
}

/// The declaration of one of the engine's cvars.
#[derive(Clone, Copy, Debug)]
pub struct Cvar {
    pub name: &'static str,
    pub default: &'static str,
    pub flags: CvarFlags,
    pub help: &'static str,
}

/// Declares cvars, one a line, and a table of them for [`Cvars::register`]:
/// `cvars! { pub CVARS: SV_GRAVITY = "sv_gravity", "800", NOTIFY | ARCHIVE, "Help line."; }`
#[macro_export]
macro_rules! cvars {
    ($table_visibility:vis $table:ident:
        $($visibility:vis $cvar:ident = $name:literal, $default:literal, $($flag:ident)|+, $help:literal;)+
    ) => {
        $($visibility const $cvar: $crate::Cvar = $crate::Cvar {
            name: $name,
            default: $default,
            flags: $crate::CvarFlags::NONE$(.union($crate::CvarFlags::$flag))+,
            help: $help,
        };)+
        $table_visibility const $table: &[$crate::Cvar] = &[$($cvar),+];
    };
}

#[derive(Clone, Debug)]
pub struct CvarState {
    pub name: Box<[u8]>,
    pub text: Vec<u8>,
    pub value: f32,
    pub default: Vec<u8>,
    pub flags: CvarFlags,
    pub help: &'static str,
    /// The value of [`Cvars::changes`] when this one last changed.
    pub changed_at: u64,
    /// The player's own value, while a remote server's stands in for it.
    own_text: Option<Vec<u8>>,
}

impl CvarState {
    /// Returns the value to keep in the settings file.
    pub fn players_own_text(&self) -> &[u8] {
        self.own_text.as_deref().unwrap_or(&self.text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetError {
    Unknown,
    ReadOnly,
    TooLong,
    TooMany,
}

impl fmt::Display for SetError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => write!(out, "no such variable"),
            Self::ReadOnly => write!(out, "it is read-only"),
            Self::TooLong => write!(out, "the text is over {MAX_TEXT_BYTES} bytes"),
            Self::TooMany => write!(out, "there are {MAX_CVARS} variables already"),
        }
    }
}

impl std::error::Error for SetError {}

#[derive(Clone, Debug, Default)]
pub struct Cvars {
    states: Vec<CvarState>,
    by_name: FxHashMap<Box<[u8]>, usize>,
    changes: u64,
}

impl Cvars {
    /// A cvar that exists already keeps its value, so two crates may declare the same one.
    /// This follows id's `Cvar_RegisterVariable`.
    #[doc(alias = "Cvar_RegisterVariable")]
    pub fn register(&mut self, table: &[Cvar]) {
        for cvar in table {
            if self.find(cvar.name).is_none() {
                self.add(cvar.name.as_bytes(), cvar.default.as_bytes(), cvar.flags, cvar.help);
            }
        }
    }

    /// Makes a cvar for a mod or the player, unless it exists. Says whether it is new.
    pub fn create(&mut self, name: impl AsRef<[u8]>, default: impl AsRef<[u8]>) -> Result<bool, SetError> {
        let name = name.as_ref();
        let default = default.as_ref();
        if self.find(name).is_some() {
            return Ok(false);
        } else if name.len().max(default.len()) > MAX_TEXT_BYTES {
            return Err(SetError::TooLong);
        } else if self.states.len() >= MAX_CVARS {
            return Err(SetError::TooMany);
        }
        self.add(name, default, CvarFlags::CREATED, "");
        Ok(true)
    }

    fn add(&mut self, name: &[u8], default: &[u8], flags: CvarFlags, help: &'static str) {
        self.changes += 1;
        self.by_name.insert(name.into(), self.states.len());
        self.states.push(CvarState {
            name: name.into(),
            text: default.to_vec(),
            value: parse_f32(default),
            default: default.to_vec(),
            flags,
            help,
            changed_at: self.changes,
            own_text: None,
        });
    }

    /// This follows id's `Cvar_FindVar`.
    #[doc(alias = "Cvar_FindVar")]
    pub fn find(&self, name: impl AsRef<[u8]>) -> Option<&CvarState> {
        self.by_name.get(name.as_ref()).map(|&index| &self.states[index])
    }

    /// Returns the cvars in the order in which they were made.
    pub fn iter(&self) -> impl Iterator<Item = &CvarState> {
        self.states.iter()
    }

    /// Returns a count that grows whenever any cvar is made or changed, so that followers know when to look again.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn f32(&self, cvar: &Cvar) -> f32 {
        self.find(cvar.name).map_or_else(|| parse_f32(cvar.default.as_bytes()), |state| state.value)
    }

    pub fn i32(&self, cvar: &Cvar) -> i32 {
        self.f32(cvar) as i32
    }

    pub fn bool(&self, cvar: &Cvar) -> bool {
        self.f32(cvar) != 0.0
    }

    pub fn bytes(&self, cvar: &Cvar) -> &[u8] {
        self.find(cvar.name).map_or(cvar.default.as_bytes(), |state| &state.text)
    }

    /// Returns a cvar's number, or 0 for an unknown name, as QuakeC's `cvar` does.
    /// This follows id's `Cvar_VariableValue`.
    #[doc(alias = "Cvar_VariableValue")]
    pub fn value_of(&self, name: impl AsRef<[u8]>) -> f32 {
        self.find(name).map_or(0.0, |state| state.value)
    }

    /// Sets a cvar for the engine itself. This cannot fail, and overrides `READ_ONLY`.
    pub fn set(&mut self, cvar: &Cvar, text: impl AsRef<[u8]>) {
        self.register(&[*cvar]);
        self.store(self.by_name[cvar.name.as_bytes()], text.as_ref(), Origin::Local);
    }

    pub fn set_f32(&mut self, cvar: &Cvar, value: f32) {
        self.set(cvar, value.to_string());
    }

    /// Sets a cvar for the player or a mod. This follows id's `Cvar_Set`.
    #[doc(alias = "Cvar_Set")]
    pub fn set_by_name(&mut self, name: impl AsRef<[u8]>, text: impl AsRef<[u8]>) -> Result<(), SetError> {
        self.set_from(name.as_ref(), text.as_ref(), Origin::Local)
    }

    pub fn set_from(&mut self, name: &[u8], text: &[u8], origin: Origin) -> Result<(), SetError> {
        let &index = self.by_name.get(name).ok_or(SetError::Unknown)?;
        if self.states[index].flags.contains(CvarFlags::READ_ONLY) {
            return Err(SetError::ReadOnly);
        } else if text.len() > MAX_TEXT_BYTES {
            return Err(SetError::TooLong);
        }
        self.store(index, text, origin);
        Ok(())
    }

    /// Has the settings file keep a cvar, as `seta` does.
    pub fn archive(&mut self, name: &[u8]) {
        if let Some(&index) = self.by_name.get(name) {
            self.states[index].flags |= CvarFlags::ARCHIVE;
        }
    }

    fn store(&mut self, index: usize, text: &[u8], origin: Origin) {
        let state = &mut self.states[index];
        state.own_text = match origin {
            Origin::Local => None,
            Origin::Restricted => Some(state.own_text.take().unwrap_or_else(|| state.text.clone())),
        };
        if state.text != text {
            self.changes += 1;
            state.changed_at = self.changes;
            state.value = parse_f32(text);
            text.clone_into(&mut state.text);
        }
    }

    pub(crate) fn undo_restricted(&mut self) {
        for index in 0..self.states.len() {
            if let Some(text) = self.states[index].own_text.take() {
                self.store(index, &text, Origin::Local);
            }
        }
    }
}
