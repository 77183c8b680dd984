//! Reads the protocol's little-endian primitives.

use glam::Vec3;

use crate::version::CoordFormat;
use crate::{Protocol, ProtocolFlags, WireError};

pub(crate) type Result<T> = std::result::Result<T, WireError>;

/// A cursor in a packet. To peek, read from a clone; to come back later, keep `position` and `seek` to it.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    packet: &'a [u8],
    rest: &'a [u8],
    /// Decoding a `ServerInfo` changes it, for the rest of the packet depends on that.
    pub protocol: Protocol,
}

impl<'a> Reader<'a> {
    pub fn new(packet: &'a [u8], protocol: Protocol) -> Self {
        Self { packet, rest: packet, protocol }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn position(&self) -> usize {
        self.packet.len() - self.rest.len()
    }

    pub fn seek(&mut self, position: usize) {
        self.rest = self.packet.get(position..).unwrap_or_default();
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or(WireError::Truncated)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk().ok_or(WireError::Truncated)?;
        self.rest = rest;
        Ok(*first)
    }

    pub fn u8(&mut self) -> Result<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn i8(&mut self) -> Result<i8> {
        self.array().map(i8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn i16(&mut self) -> Result<i16> {
        self.array().map(i16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn i32(&mut self) -> Result<i32> {
        self.array().map(i32::from_le_bytes)
    }

    /// The exact bits, which may be NaN.
    pub fn f32(&mut self) -> Result<f32> {
        self.array().map(f32::from_le_bytes)
    }

    /// NaN and the infinities become zero, so that they reach no position, angle or clock.
    pub fn finite(&mut self) -> Result<f32> {
        self.f32().map(|value| if value.is_finite() { value } else { 0.0 })
    }

    pub fn bool(&mut self) -> Result<bool> {
        Ok(self.u8()? != 0)
    }

    /// Reads up to a NUL, or to the packet's end as in id's reader.
    pub fn string(&mut self) -> Result<&'a [u8]> {
        let text = self.bytes(self.rest.iter().position(|&byte| byte == 0).unwrap_or(self.rest.len()))?;
        self.rest.split_off_first();
        Ok(text)
    }

    pub fn coord(&mut self) -> Result<f32> {
        Ok(match self.protocol.coord_format() {
            CoordFormat::Float => self.finite()?,
            CoordFormat::Sixteenths => self.i32()? as f32 / 16.0,
            CoordFormat::WholeAndByte => f32::from(self.i16()?) + f32::from(self.u8()?) / 255.0,
            CoordFormat::Eighths => f32::from(self.i16()?) / 8.0,
        })
    }

    pub fn angle(&mut self) -> Result<f32> {
        if self.protocol.flags.intersects(ProtocolFlags::FLOAT_ANGLE | ProtocolFlags::SHORT_ANGLE) {
            return self.fine_angle();
        }
        Ok(f32::from(self.i8()?) * (360.0 / 256.0))
    }

    /// An angle of 16 bits or more.
    pub fn fine_angle(&mut self) -> Result<f32> {
        if self.protocol.flags.contains(ProtocolFlags::FLOAT_ANGLE) {
            return self.finite();
        }
        Ok(f32::from(self.i16()?) * (360.0 / 65536.0))
    }

    pub fn coords(&mut self) -> Result<Vec3> {
        self.vector(Self::coord)
    }

    pub fn angles(&mut self) -> Result<Vec3> {
        self.vector(Self::angle)
    }

    pub(crate) fn vector(&mut self, read: impl Fn(&mut Self) -> Result<f32>) -> Result<Vec3> {
        Ok(Vec3::new(read(self)?, read(self)?, read(self)?))
    }

    pub(crate) fn small_vector(&mut self) -> Result<Vec3> {
        self.vector(|from| from.i8().map(f32::from))
    }

    pub(crate) fn direction(&mut self) -> Result<Vec3> {
        Ok(self.small_vector()? / 16.0)
    }

    pub(crate) fn u8_or_u16(&mut self, wide: bool) -> Result<u16> {
        if wide { self.u16() } else { self.u8().map(u16::from) }
    }

    pub(crate) fn sized(&mut self) -> Result<&'a [u8]> {
        let length = self.u16()?;
        self.bytes(length.into())
    }

    pub(crate) fn when<T>(&mut self, present: bool, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        present.then(|| read(self)).transpose()
    }
}
