//! What a client knows of an entity: a baseline, sent once, and each frame's differences from it.
//!
//! Quirk kept: in protocol 15, bit 15 of an update is Nehahra's translucency. It is read and never written.

use glam::Vec3;

use crate::table::{bits_where, high_byte};
use crate::writer::nearest;
use crate::{ModelIndex, Protocol, Reader, WireError, Writer};

/// An entity's opacity as FitzQuake sends it: 0 is "not set", 1 is invisible and 255 is opaque.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alpha(pub u8);

impl Alpha {
    pub const DEFAULT: Self = Self(0);
    pub const INVISIBLE: Self = Self(1);

    /// Reads QuakeC's `.alpha`, in which 0 is "not set".
    pub fn from_field(alpha: f32) -> Self {
        if alpha == 0.0 { Self::DEFAULT } else { Self(nearest((alpha * 254.0 + 1.0).clamp(1.0, 255.0).into()) as u8) }
    }

    /// The field's value that gives this alpha back, as saved games hold it.
    pub fn to_field(self) -> f32 {
        match self {
            Self::DEFAULT => 0.0,
            Self::INVISIBLE => -1.0,
            _ => self.opacity(),
        }
    }

    pub fn opacity(self) -> f32 {
        self.0.checked_sub(1).map_or(1.0, |steps| f32::from(steps) / 254.0)
    }
}

/// An entity's size, in sixteenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale(pub u8);

impl Scale {
    pub const DEFAULT: Self = Self(16);

    /// Reads QuakeC's `.scale`, in which 0 is "not set".
    pub fn from_field(scale: f32) -> Self {
        if scale == 0.0 { Self::DEFAULT } else { Self((scale * 16.0) as u8) }
    }

    pub fn factor(self) -> f32 {
        f32::from(self.0) / 16.0
    }
}

impl Default for Scale {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// What a client is told of an entity: id's `entity_state_t`.
#[doc(alias = "entity_state_t")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EntityState {
    pub origin: Vec3,
    pub angles: Vec3,
    pub model: ModelIndex,
    pub frame: u16,
    /// The number, from 1, of the player whose colours it has, or else 0.
    pub colormap: u8,
    pub skin: u8,
    /// The low bits of `constants::Effects`. Baselines and static entities do not carry them.
    pub effects: u8,
    pub alpha: Alpha,
    pub scale: Scale,
}

impl EntityState {
    const WIDE_MODEL: u32 = 1;
    const WIDE_FRAME: u32 = 2;
    const HAS_ALPHA: u32 = 4;
    const HAS_SCALE: u32 = 8;

    /// What a client keeps of this as a baseline, rounding aside. A server must take its differences from that.
    pub fn as_baseline(mut self, protocol: Protocol) -> Self {
        self.effects = 0;
        if !protocol.is_wide() {
            let narrow = |index| if index > 0xff { 0 } else { index };
            self.model = ModelIndex(narrow(self.model.0));
            self.frame = narrow(self.frame);
            (self.alpha, self.scale) = (Alpha::DEFAULT, Scale::DEFAULT);
        }
        self
    }

    fn encode(&self, ids: [u8; 2], entity: Option<u16>, out: &mut Writer) {
        let state = self.as_baseline(out.protocol);
        let alpha = (state.alpha != Alpha::DEFAULT).then_some(state.alpha.0);
        let scale = (state.scale != Scale::DEFAULT).then_some(state.scale.0);
        let bits = bits_where([
            (state.model.0 > 0xff, Self::WIDE_MODEL),
            (state.frame > 0xff, Self::WIDE_FRAME),
            (alpha.is_some(), Self::HAS_ALPHA),
            (scale.is_some(), Self::HAS_SCALE),
        ]);
        out.u8(ids[usize::from(bits != 0)]).maybe(entity, Writer::u16);
        out.maybe((bits != 0).then_some(bits as u8), Writer::u8);
        out.u8_or_u16(state.model.0 > 0xff, state.model.0).u8_or_u16(state.frame > 0xff, state.frame);
        out.u8(state.colormap).u8(state.skin);
        for axis in 0..3 {
            out.coord(state.origin[axis]).angle(state.angles[axis]);
        }
        out.maybe(alpha, Writer::u8).maybe(scale, Writer::u8);
    }

    fn decode(wide: bool, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let bits = from.when(wide, Reader::u8)?.map_or(0, u32::from);
        let has = |bit| bits & bit != 0;
        let mut state = Self {
            model: ModelIndex(from.u8_or_u16(has(Self::WIDE_MODEL))?),
            frame: from.u8_or_u16(has(Self::WIDE_FRAME))?,
            colormap: from.u8()?,
            skin: from.u8()?,
            ..Self::default()
        };
        for axis in 0..3 {
            (state.origin[axis], state.angles[axis]) = (from.coord()?, from.angle()?);
        }
        state.alpha = from.when(has(Self::HAS_ALPHA), Reader::u8)?.map_or(Alpha::DEFAULT, Alpha);
        state.scale = from.when(has(Self::HAS_SCALE), Reader::u8)?.map_or(Scale::DEFAULT, Scale);
        Ok(state)
    }
}

/// The state that an entity's updates are differences from: `svc_spawnbaseline`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Baseline {
    pub entity: u16,
    pub state: EntityState,
}

impl Baseline {
    pub(crate) const ID: u8 = 22;
    pub(crate) const WIDE_ID: u8 = 42;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        self.state.encode([Self::ID, Self::WIDE_ID], Some(self.entity), out);
    }

    pub(crate) fn decode_body(id: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        Ok(Self { entity: from.u16()?, state: EntityState::decode(id == Self::WIDE_ID, from)? })
    }
}

/// An entity that never changes, such as a torch: `svc_spawnstatic`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StaticEntity {
    pub state: EntityState,
}

impl StaticEntity {
    pub(crate) const ID: u8 = 20;
    pub(crate) const WIDE_ID: u8 = 43;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        self.state.encode([Self::ID, Self::WIDE_ID], None, out);
    }

    pub(crate) fn decode_body(id: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        Ok(Self { state: EntityState::decode(id == Self::WIDE_ID, from)? })
    }
}

const SECOND_BYTE: u32 = 1;
const ORIGIN: [u32; 3] = [1 << 1, 1 << 2, 1 << 3];
const ANGLE: [u32; 3] = [1 << 8, 1 << 4, 1 << 9];
const STEP: u32 = 1 << 5;
const FRAME: u32 = 1 << 6;
const MODEL: u32 = 1 << 10;
const COLORMAP: u32 = 1 << 11;
const SKIN: u32 = 1 << 12;
const EFFECTS: u32 = 1 << 13;
const WIDE_ENTITY: u32 = 1 << 14;
const THIRD_BYTE: u32 = 1 << 15;
const NEHAHRA_ALPHA: u32 = 1 << 15;
const ALPHA: u32 = 1 << 16;
const FRAME_HIGH: u32 = 1 << 17;
const MODEL_HIGH: u32 = 1 << 18;
const LERP_FINISH: u32 = 1 << 19;
const SCALE: u32 = 1 << 20;
const FOURTH_BYTE: u32 = 1 << 23;

/// An entity in this frame. `None` means "as in the baseline".
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EntityUpdate {
    pub entity: u16,
    /// It moves in steps, as monsters do, so the client smooths over its thinks and not over frames.
    pub step: bool,
    /// Seconds, at most 1, until its next think, when that is not the usual 0.1.
    pub lerp_finish: Option<f32>,
    pub origin: [Option<f32>; 3],
    pub angles: [Option<f32>; 3],
    pub model: Option<ModelIndex>,
    pub frame: Option<u16>,
    pub colormap: Option<u8>,
    pub skin: Option<u8>,
    pub effects: Option<u8>,
    pub alpha: Option<Alpha>,
    pub scale: Option<Scale>,
}

impl EntityUpdate {
    pub(crate) const FIRST_ID: u8 = 0x80;

    /// The difference of `state` from `baseline`; a move of a tenth of a unit or less is none.
    /// The caller sets `step` and `lerp_finish`.
    pub fn between(entity: u16, baseline: &EntityState, state: &EntityState) -> Self {
        fn changed<T: PartialEq>(old: T, new: T) -> Option<T> {
            (old != new).then_some(new)
        }
        let moved = |axis: usize| f64::from((state.origin[axis] - baseline.origin[axis]).abs()) > 0.1;
        Self {
            entity,
            step: false,
            lerp_finish: None,
            origin: std::array::from_fn(|axis| moved(axis).then_some(state.origin[axis])),
            angles: std::array::from_fn(|axis| changed(baseline.angles[axis], state.angles[axis])),
            model: changed(baseline.model, state.model),
            frame: changed(baseline.frame, state.frame),
            colormap: changed(baseline.colormap, state.colormap),
            skin: changed(baseline.skin, state.skin),
            effects: changed(baseline.effects, state.effects),
            alpha: changed(baseline.alpha, state.alpha),
            scale: changed(baseline.scale, state.scale),
        }
    }

    pub fn apply(&self, baseline: &EntityState) -> EntityState {
        let merge =
            |new: [Option<f32>; 3], old: Vec3| Vec3::from(std::array::from_fn(|axis| new[axis].unwrap_or(old[axis])));
        EntityState {
            origin: merge(self.origin, baseline.origin),
            angles: merge(self.angles, baseline.angles),
            model: self.model.unwrap_or(baseline.model),
            frame: self.frame.unwrap_or(baseline.frame),
            colormap: self.colormap.unwrap_or(baseline.colormap),
            skin: self.skin.unwrap_or(baseline.skin),
            effects: self.effects.unwrap_or(baseline.effects),
            alpha: self.alpha.unwrap_or(baseline.alpha),
            scale: self.scale.unwrap_or(baseline.scale),
        }
    }

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        let high = |value: Option<u16>| value.and_then(|value| high_byte(value, out.protocol));
        let extras = [
            (self.alpha.map(|alpha| alpha.0), ALPHA),
            (self.scale.map(|scale| scale.0), SCALE),
            (high(self.frame), FRAME_HIGH),
            (high(self.model.map(|model| model.0)), MODEL_HIGH),
            (self.lerp_finish.map(|seconds| nearest(f64::from(seconds) * 255.0).clamp(0, 255) as u8), LERP_FINISH),
        ];
        let extras = if out.protocol.is_wide() { &extras[..] } else { &[] };
        let bytes = [
            (self.model.map(|model| model.0 as u8), MODEL),
            (self.frame.map(|frame| frame as u8), FRAME),
            (self.colormap, COLORMAP),
            (self.skin, SKIN),
            (self.effects, EFFECTS),
        ];
        let mut bits = bits_where([(self.step, STEP), (self.entity > 0xff, WIDE_ENTITY)]);
        bits |= bytes.iter().chain(extras).filter_map(|(byte, bit)| byte.and(Some(bit))).sum::<u32>();
        for axis in 0..3 {
            bits |=
                bits_where([(self.origin[axis].is_some(), ORIGIN[axis]), (self.angles[axis].is_some(), ANGLE[axis])]);
        }
        bits |= bits_where([(bits > 0xffff, THIRD_BYTE), (bits > 0xff, SECOND_BYTE)]);
        let length = 1 + usize::from(bits > 0xff) + usize::from(bits > 0xffff);
        out.bytes(&(bits | u32::from(Self::FIRST_ID)).to_le_bytes()[..length]);
        out.u8_or_u16(self.entity > 0xff, self.entity);
        for (byte, _) in bytes {
            out.maybe(byte, Writer::u8);
        }
        for axis in 0..3 {
            out.maybe(self.origin[axis], Writer::coord).maybe(self.angles[axis], Writer::angle);
        }
        for &(byte, _) in extras {
            out.maybe(byte, Writer::u8);
        }
    }

    pub(crate) fn decode_body(id: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let wide = from.protocol.is_wide();
        let mut bits = u32::from(id);
        for (more, shift) in [(SECOND_BYTE, 8), (THIRD_BYTE, 16), (FOURTH_BYTE, 24)] {
            if bits & more != 0 && (wide || more == SECOND_BYTE) {
                bits |= u32::from(from.u8()?) << shift;
            }
        }
        let has = |bit| bits & bit != 0;
        let mut update = Self {
            entity: from.u8_or_u16(has(WIDE_ENTITY))?,
            step: has(STEP),
            model: from.when(has(MODEL), Reader::u8)?.map(|low| ModelIndex(low.into())),
            frame: from.when(has(FRAME), Reader::u8)?.map(u16::from),
            colormap: from.when(has(COLORMAP), Reader::u8)?,
            skin: from.when(has(SKIN), Reader::u8)?,
            effects: from.when(has(EFFECTS), Reader::u8)?,
            ..Self::default()
        };
        for axis in 0..3 {
            update.origin[axis] = from.when(has(ORIGIN[axis]), Reader::coord)?;
            update.angles[axis] = from.when(has(ANGLE[axis]), Reader::angle)?;
        }
        if !wide {
            update.alpha = from.when(has(NEHAHRA_ALPHA), nehahra_alpha)?;
            return Ok(update);
        }
        update.alpha = from.when(has(ALPHA), Reader::u8)?.map(Alpha);
        update.scale = from.when(has(SCALE), Reader::u8)?.map(Scale);
        if has(FRAME_HIGH) {
            *update.frame.get_or_insert(0) |= u16::from(from.u8()?) << 8;
        }
        if has(MODEL_HIGH) {
            update.model.get_or_insert_default().0 |= u16::from(from.u8()?) << 8;
        }
        update.lerp_finish = from.when(has(LERP_FINISH), Reader::u8)?.map(|steps| f32::from(steps) / 255.0);
        Ok(update)
    }
}

/// Reads a count of floats, the alpha, and when the count is 2 a fullbright value that no current engine uses.
fn nehahra_alpha(from: &mut Reader<'_>) -> Result<Alpha, WireError> {
    let count = from.f32()?;
    let alpha = from.finite()?;
    from.when(count == 2.0, Reader::f32)?;
    Ok(Alpha::from_field(alpha))
}
