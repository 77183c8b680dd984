//! Writes the protocol's little-endian primitives. Values too wide for their field wrap, as in C.

use glam::Vec3;

use crate::version::CoordFormat;
use crate::{Protocol, ProtocolFlags};

/// A growing packet. It has no limit of its own: note `len`, write, and `truncate` if that was too much.
#[derive(Clone, Debug, Default)]
pub struct Writer {
    bytes: Vec<u8>,
    pub protocol: Protocol,
}

impl Writer {
    pub fn new(protocol: Protocol) -> Self {
        Self { bytes: Vec::new(), protocol }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    pub fn truncate(&mut self, length: usize) {
        self.bytes.truncate(length);
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    pub fn array<const N: usize>(&mut self, bytes: [u8; N]) -> &mut Self {
        self.bytes(&bytes)
    }

    pub fn u8(&mut self, value: u8) -> &mut Self {
        self.bytes.push(value);
        self
    }

    pub fn i8(&mut self, value: i8) -> &mut Self {
        self.u8(value as u8)
    }

    pub fn u16(&mut self, value: u16) -> &mut Self {
        self.array(value.to_le_bytes())
    }

    pub fn i16(&mut self, value: i16) -> &mut Self {
        self.u16(value as u16)
    }

    pub fn u32(&mut self, value: u32) -> &mut Self {
        self.array(value.to_le_bytes())
    }

    pub fn i32(&mut self, value: i32) -> &mut Self {
        self.u32(value as u32)
    }

    pub fn f32(&mut self, value: f32) -> &mut Self {
        self.u32(value.to_bits())
    }

    pub(crate) fn finite(&mut self, value: f32) -> &mut Self {
        self.f32(if value.is_finite() { value } else { 0.0 })
    }

    pub fn bool(&mut self, value: bool) -> &mut Self {
        self.u8(value.into())
    }

    /// Stops at a NUL inside `text`, which would otherwise let the rest be read as messages.
    pub fn string(&mut self, text: &[u8]) -> &mut Self {
        self.bytes(temblor_base::text::until_nul(text)).u8(0)
    }

    pub fn coord(&mut self, value: f32) -> &mut Self {
        match self.protocol.coord_format() {
            CoordFormat::Float => self.finite(value),
            CoordFormat::Sixteenths => self.i32(nearest(f64::from(value) * 16.0)),
            CoordFormat::WholeAndByte => {
                let whole = value.floor();
                self.i16(whole as i32 as i16).u8(nearest(f64::from(value - whole) * 255.0) as u8)
            }
            CoordFormat::Eighths => self.i16(nearest(f64::from(value) * 8.0) as i16),
        }
    }

    pub fn angle(&mut self, degrees: f32) -> &mut Self {
        if self.protocol.flags.intersects(ProtocolFlags::FLOAT_ANGLE | ProtocolFlags::SHORT_ANGLE) {
            return self.fine_angle(degrees);
        }
        self.u8(nearest(f64::from(degrees) * 256.0 / 360.0) as u8)
    }

    /// An angle of 16 bits or more.
    pub fn fine_angle(&mut self, degrees: f32) -> &mut Self {
        if self.protocol.flags.contains(ProtocolFlags::FLOAT_ANGLE) {
            return self.finite(degrees);
        }
        self.u16(nearest(f64::from(degrees) * 65536.0 / 360.0) as u16)
    }

    pub fn coords(&mut self, point: Vec3) -> &mut Self {
        self.vector(point, Self::coord)
    }

    pub fn angles(&mut self, angles: Vec3) -> &mut Self {
        self.vector(angles, Self::angle)
    }

    pub(crate) fn vector(&mut self, vector: Vec3, write: impl Fn(&mut Self, f32) -> &mut Self) -> &mut Self {
        vector.to_array().into_iter().fold(self, write)
    }

    /// Writes three signed bytes. Unlike the other fields, these saturate.
    pub(crate) fn small_vector(&mut self, vector: Vec3) -> &mut Self {
        self.vector(vector, |out, value| out.i8(value as i8))
    }

    pub(crate) fn direction(&mut self, direction: Vec3) -> &mut Self {
        self.small_vector(direction * 16.0)
    }

    pub(crate) fn u8_or_u16(&mut self, wide: bool, value: u16) -> &mut Self {
        if wide { self.u16(value) } else { self.u8(value as u8) }
    }

    pub(crate) fn sized(&mut self, bytes: &[u8]) -> &mut Self {
        let length = u16::try_from(bytes.len()).unwrap_or(u16::MAX);
        self.u16(length).bytes(&bytes[..length.into()])
    }

    pub(crate) fn maybe<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T) -> &mut Self) -> &mut Self {
        match value {
            Some(value) => write(self, value),
            None => self,
        }
    }
}

/// Rounds as `Q_rint` does, with halves going away from zero.
pub(crate) fn nearest(value: f64) -> i32 {
    (value + 0.5f64.copysign(value)) as i32
}
