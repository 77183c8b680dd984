//! A little-endian cursor that knows which part of the file it is in, for the error when the bytes run out.

use glam::Vec3;
use temblor_base::text::{letters, until_nul};

use crate::error::{FormatError, Result, damaged};

/// Far outside any map, yet small enough that products of two such numbers stay finite.
const MAX_NUMBER: f32 = 1e9;

/// NaN becomes 0, and huge values are clamped.
#[inline]
pub(crate) fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-MAX_NUMBER, MAX_NUMBER) }
}

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    pub rest: &'a [u8],
    pub part: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8], part: &'static str) -> Self {
        Self { rest: bytes, part }
    }

    /// A reader from `offset` on; it is empty if that lies outside the bytes.
    pub fn at(bytes: &'a [u8], offset: usize, part: &'static str) -> Self {
        Self::new(bytes.get(offset..).unwrap_or_default(), part)
    }

    #[inline]
    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        match self.rest.split_off(..length) {
            Some(bytes) => Ok(bytes),
            None => Err(FormatError::Truncated(self.part)),
        }
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((&head, rest)) = self.rest.split_first_chunk() else { return Err(FormatError::Truncated(self.part)) };
        self.rest = rest;
        Ok(head)
    }

    pub fn magic(&mut self, magic: &[u8; 4], kind: &'static str) -> Result<()> {
        if self.array() == Ok(*magic) { Ok(()) } else { Err(FormatError::WrongKind(kind)) }
    }

    pub fn version(&mut self, wanted: i32, format: &'static str) -> Result<()> {
        let found = self.i32()?;
        if found == wanted { Ok(()) } else { Err(FormatError::Version { format, found: found.into() }) }
    }

    #[inline]
    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_le_bytes)
    }

    #[inline]
    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    #[inline]
    pub fn i32(&mut self) -> Result<i32> {
        self.array().map(i32::from_le_bytes)
    }

    #[inline]
    pub fn size(&mut self) -> Result<usize> {
        Ok(self.u32()? as usize)
    }

    /// A number of things of which there must be at least one.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        match self.i32()? {
            count @ 1.. => Ok(count as usize),
            count => damaged(format_args!("its {what} is {count}")),
        }
    }

    /// A number of things of which there may be none. A negative one is none, as in a C loop.
    pub fn count_or_zero(&mut self) -> Result<usize> {
        Ok(self.i32()?.max(0) as usize)
    }

    /// Reads a number, and makes it [`finite`].
    #[inline]
    pub fn f32(&mut self) -> Result<f32> {
        Ok(finite(f32::from_bits(self.u32()?)))
    }

    #[inline]
    pub fn vec3(&mut self) -> Result<Vec3> {
        Ok(Vec3::new(self.f32()?, self.f32()?, self.f32()?))
    }

    /// A name in a field of fixed size, which it may fill. Control codes become `?`, so it is safe to print.
    pub fn name(&mut self, length: usize) -> Result<String> {
        let name = letters(until_nul(self.bytes(length)?));
        Ok(name.replace(char::is_control, "?"))
    }

    /// `count` records of `size` bytes. Nothing is allocated until the bytes are known to be there.
    #[inline]
    pub fn records<T>(
        &mut self,
        count: usize,
        size: usize,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let bytes = self.bytes(count.saturating_mul(size))?;
        let mut records = Vec::with_capacity(count);
        for record in bytes.chunks_exact(size) {
            records.push(read(&mut Self::new(record, self.part))?);
        }
        Ok(records)
    }

    /// All that is left, as records of `size` bytes.
    #[inline]
    pub fn table<T>(mut self, size: usize, read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if !self.rest.len().is_multiple_of(size) {
            return damaged(format_args!("its {} are not a whole number of {size}-byte records", self.part));
        }
        self.records(self.rest.len() / size, size, read)
    }
}
