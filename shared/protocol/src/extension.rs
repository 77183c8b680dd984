//! What CSQC needs beyond the stock protocols, and how the two ends agree to use it.
//!
//! A client asks with a console command, which other servers ignore as they do any unknown one. The server grants
//! with a stuffed comment, which other clients ignore if they meet it in a demo.

use glam::Vec3;

use crate::{Reader, WireError, Writer};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Extensions: u32 {
        /// Late precaches, typed stats, named particle effects, and temporary entities beyond the stock ones.
        const EFFECTS = 1;
        /// CSQC entities and events, `sendevent`, numbered frames and numbered input.
        const CSQC = 2;
        /// What QuakeC sends a player who is still entering the level, which NetQuake servers drop.
        const EARLY_MESSAGES = 4;
        /// The named particle effects that entities trail and emit.
        const ENTITY_PARTICLES = 8;
/// The tags that entities hang on.
const ATTACHMENTS = 16;
    }
}

impl Extensions {
    /// Those that only add to what is shown. Every client asks for them, and a demo hides them from other engines.
    pub const PICTURE: Self = Self::EFFECTS.union(Self::ENTITY_PARTICLES).union(Self::ATTACHMENTS);

    /// The first word of the request.
    pub const COMMAND: &str = "temblor_extensions";

    /// The text of the `ClientMessage::Command` that asks for these.
    pub fn request(self) -> String {
        format!("{} {}", Self::COMMAND, self.bits())
    }

    /// The text of the `ServerMessage::StuffText` that grants these.
    pub fn grant(self) -> String {
        format!("//{}\n", self.request())
    }

    /// Those that a client's command asks for and we know, if it is a request.
    pub fn from_request(text: &[u8]) -> Option<Self> {
        let number = str::from_utf8(text).ok()?.strip_prefix(Self::COMMAND)?.strip_prefix(' ')?;
        number.trim().parse().ok().map(Self::from_bits_truncate)
    }

    pub fn from_grant(text: &[u8]) -> Option<Self> {
        Self::from_request(text.strip_prefix(b"//")?)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrecacheKind {
    Model = 0,
    ParticleEffect = 1,
    Sound = 2,
}

/// Names a model, sound or particle effect after the level has started.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precache<'a> {
    pub kind: PrecacheKind,
    /// This is below `Precache::INDEX_LIMIT`.
    pub index: u16,
    pub name: &'a [u8],
}

impl<'a> Precache<'a> {
    pub(crate) const ID: u8 = 77;
    pub const INDEX_LIMIT: u16 = 1 << 14;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        if self.index < Self::INDEX_LIMIT {
            out.u8(Self::ID).u16(self.kind as u16 * Self::INDEX_LIMIT + self.index).string(self.name);
        }
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        let packed = from.u16()?;
        let kinds = [PrecacheKind::Model, PrecacheKind::ParticleEffect, PrecacheKind::Sound];
        let kind =
            kinds.get(usize::from(packed / Self::INDEX_LIMIT)).ok_or(WireError::OutOfRange("a precache's kind"))?;
        Ok(Self { kind: *kind, index: packed % Self::INDEX_LIMIT, name: from.string()? })
    }
}

/// One entity's news for the client module.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CsqcEntity<'a> {
    /// `payload` is what `SendEntity` wrote, for `CSQC_Ent_Update` to read.
    Update {
        entity: u16,
        payload: &'a [u8],
    },
    Remove {
        entity: u16,
    },
}

impl<'a> CsqcEntity<'a> {
    const REMOVE: u16 = 0x8000;

    /// Adds this to a list that `CsqcEntities::new` will wrap. The entity is from 1 to 32767.
    pub fn encode(&self, list: &mut Writer) {
        match *self {
            Self::Update { entity, payload } => list.u16(entity).sized(payload),
            Self::Remove { entity } => list.u16(entity | Self::REMOVE),
        };
    }

    /// `None` at the zero that ends a list.
    fn decode(from: &mut Reader<'a>) -> Result<Option<Self>, WireError> {
        Ok(match from.u16()? {
            0 => None,
            entity @ ..Self::REMOVE => Some(Self::Update { entity, payload: from.sized()? }),
            flagged => Some(Self::Remove { entity: flagged - Self::REMOVE }),
        })
    }
}

/// FTE's sized list, so a module that reads too much or too little spoils only its own entity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CsqcEntities<'a>(&'a [u8]);

impl<'a> CsqcEntities<'a> {
    pub(crate) const ID: u8 = 92;

    pub fn new(list: &'a Writer) -> Self {
        Self(list.as_bytes())
    }

    pub fn iter(self) -> impl Iterator<Item = CsqcEntity<'a>> {
        let mut from = Reader::new(self.0, crate::Protocol::default());
        std::iter::from_fn(move || CsqcEntity::decode(&mut from).ok()?)
    }

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        out.u8(Self::ID).bytes(self.0).u16(0);
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        let all = from.rest();
        while CsqcEntity::decode(from)?.is_some() {}
        Ok(Self(&all[..all.len() - from.rest().len() - size_of::<u16>()]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventArgument<'a> {
    String(&'a [u8]),
    Float(f32),
    Vector(Vec3),
    Entity(u16),
    Integer(i32),
}

impl<'a> EventArgument<'a> {
    // The type numbers of a progs file.
    const END: u8 = 0;
    const STRING: u8 = 1;
    const FLOAT: u8 = 2;
    const VECTOR: u8 = 3;
    const ENTITY: u8 = 4;
    const INTEGER: u8 = 8;

    /// Its letter in the name of the server's `CSEv_name_letters` function.
    pub fn letter(&self) -> u8 {
        match self {
            Self::String(_) => b's',
            Self::Float(_) => b'f',
            Self::Vector(_) => b'v',
            Self::Entity(_) => b'e',
            Self::Integer(_) => b'i',
        }
    }

    fn encode(&self, out: &mut Writer) {
        match *self {
            Self::String(text) => out.u8(Self::STRING).string(text),
            Self::Float(value) => out.u8(Self::FLOAT).finite(value),
            Self::Vector(vector) => out.u8(Self::VECTOR).vector(vector, Writer::finite),
            Self::Entity(entity) => out.u8(Self::ENTITY).u16(entity),
            Self::Integer(value) => out.u8(Self::INTEGER).i32(value),
        };
    }

    fn decode(from: &mut Reader<'a>) -> Result<Option<Self>, WireError> {
        Ok(Some(match from.u8()? {
            Self::END => return Ok(None),
            Self::STRING => Self::String(from.string()?),
            Self::FLOAT => Self::Float(from.finite()?),
            Self::VECTOR => Self::Vector(from.vector(Reader::finite)?),
            Self::ENTITY => Self::Entity(from.u16()?),
            Self::INTEGER => Self::Integer(from.i32()?),
            id => return Err(WireError::Unknown { kind: "event argument type", id }),
        }))
    }
}

/// CSQC's `sendevent`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Event<'a> {
    pub name: &'a [u8],
    /// The arguments fill this from the front.
    pub arguments: [Option<EventArgument<'a>>; 8],
}

impl<'a> Event<'a> {
    pub(crate) const ID: u8 = 81;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        out.u8(Self::ID);
        for argument in self.arguments.iter().flatten() {
            argument.encode(out);
        }
        out.u8(EventArgument::END).string(self.name);
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        let mut arguments = [None; 8];
        let mut slots = arguments.iter_mut();
        while let Some(argument) = EventArgument::decode(from)? {
            *slots.next().ok_or(WireError::OutOfRange("the number of an event's arguments"))? = Some(argument);
        }
        Ok(Self { name: from.string()?, arguments })
    }
}
