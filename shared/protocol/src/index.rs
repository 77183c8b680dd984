//! The numbers by which a server names its models and sounds. They are two types, so that one cannot pass for the other.

/// A place in the server's list of models. The map is model 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModelIndex(pub u16);

impl ModelIndex {
    pub const NONE: Self = Self(0);
}

/// A place in the server's list of sounds.
///
/// ```compile_fail
/// use temblor_protocol::{EntityState, SoundIndex};
/// let state = EntityState { model: SoundIndex(1), ..EntityState::default() };
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SoundIndex(pub u16);

impl SoundIndex {
    pub const NONE: Self = Self(0);
}
