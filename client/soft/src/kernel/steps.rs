//! Texture coordinates that are exact at the centre of each block and run straight across it.
//!
//! The divisions, roots and sines are done for sixteen blocks at once; a pixel then costs a few integer
//! steps. Two pixels from the centre, a straight line is wrong by far less than a texel wherever one can be seen.

use glam::Vec2;

use super::band::{BLOCK_SIDE, TO_CENTRE};
use super::lanes::{Floats, Halves, LANES, Simd, Words};
use super::sampler::Sampler;

/// A coordinate at the centres of a group of blocks, and its change from one pixel to the next.
#[derive(Clone, Copy)]
pub struct Slope<S: Simd> {
    pub centre: Floats<S>,
    pub across: Floats<S>,
    pub down: Floats<S>,
}

impl<S: Simd> Slope<S> {
    /// Makes a slope from the values at the centre, a pixel to its right, and a pixel below it.
    #[inline(always)]
    pub fn through(centre: Floats<S>, right: Floats<S>, below: Floats<S>) -> Self {
        Self { centre, across: right - centre, down: below - centre }
    }

    /// The values that [`Self::through`] takes.
    #[inline(always)]
    pub fn points(self) -> [Floats<S>; 3] {
        [self.centre, self.centre + self.across, self.centre + self.down]
    }

    /// This over `divisor`, whose centre's reciprocal is `reciprocal`.
    #[inline(always)]
    pub fn over(self, divisor: Self, reciprocal: Floats<S>) -> Self {
        let centre = self.centre * reciprocal;
        let across = (self.across - centre * divisor.across) * reciprocal;
        Self { centre, across, down: (self.down - centre * divisor.down) * reciprocal }
    }

    #[inline(always)]
    pub fn scaled(self, scale: f32, shift: f32) -> Self {
        Self { centre: self.centre * scale + shift, across: self.across * scale, down: self.down * scale }
    }
}

/// Two coordinates through a mapping that is not straight.
pub trait Warp<const N: usize> {
    fn warp<S: Simd>(&self, from: [Floats<S>; N]) -> [Floats<S>; 2];

    #[inline(always)]
    fn slopes<S: Simd>(&self, from: [Slope<S>; N]) -> [Slope<S>; 2] {
        let mut to = [[from[0].centre; 2]; 3];
        for (point, warped) in to.iter_mut().enumerate() {
            let mut values = [from[0].centre; N];
            for (index, value) in values.iter_mut().enumerate() {
                *value = from[index].points()[point];
            }
            *warped = self.warp(values);
        }
        [Slope::through(to[0][0], to[1][0], to[2][0]), Slope::through(to[0][1], to[1][1], to[2][1])]
    }
}

const ONE: f32 = (1 << 16) as f32;

/// The index of the texel whose column and row are the halves of each lane.
#[inline(always)]
fn index<S: Simd>(places: Halves<S>, image: &Sampler<'_>) -> Words<S> {
    places.dot(Halves::pair(places.simd, image.pitch << 16 | 1))
}

#[inline(always)]
fn pair<S: Simd>(simd: S, place: Vec2) -> Halves<S> {
    Halves::pair(simd, (place.y as u32) << 16 | place.x as u32)
}

/// Steps through texels, clamped to the edges of an image.
pub struct ClampedSteps<S: Simd> {
    /// The column and the row at each block's centre, in 65536ths.
    centres: [[u32; LANES]; 2],
    /// How the column and the row change across and down, in units of [`Self::STEP`].
    changes: [[u32; LANES]; 2],
    low: Halves<S>,
    high: Halves<S>,
}

impl<S: Simd> ClampedSteps<S> {
    /// The unit of a change, in 65536ths. With it, sixteen bits reach 32 texels for each pixel.
    const STEP: i32 = 64;
    const MAX_COORDINATE: f32 = 30000.0;
    /// The offsets from a block's centre to each of its pixels, across and down, times `STEP`.
    const LANE_OFFSETS: [u32; LANES] = {
        let mut offsets = [0; LANES];
        let mut lane = 0;
        while lane < LANES {
            let to_centre = (TO_CENTRE * Self::STEP as f32) as i32;
            let (x, y) = ((lane % BLOCK_SIDE) as i32 * Self::STEP, (lane / BLOCK_SIDE) as i32 * Self::STEP);
            offsets[lane] = ((y - to_centre) << 16 | (x - to_centre) & 0xffff) as u32;
            lane += 1;
        }
        offsets
    };

    #[inline(always)]
    pub fn new(texels: [Slope<S>; 2], image: &Sampler<'_>) -> Self {
        let simd = texels[0].centre.simd;
        let scale = ONE / Self::STEP as f32;
        let max = f32::from(i16::MAX);
        let mut centres = [[0; LANES]; 2];
        let mut changes = [[0; LANES]; 2];
        for (side, slope) in texels.into_iter().enumerate() {
            centres[side] = *(slope.centre * ONE).clamp_to_int(-Self::MAX_COORDINATE * ONE, Self::MAX_COORDINATE * ONE);
            changes[side] = *Halves::join(
                (slope.across * scale).clamp_to_int(-max, max),
                (slope.down * scale).clamp_to_int(-max, max),
            )
            .words();
        }
        Self { centres, changes, low: pair(simd, image.low), high: pair(simd, image.high) }
    }

    #[inline(always)]
    pub fn index(&self, member: usize, image: &Sampler<'_>) -> Words<S> {
        let simd = self.low.simd;
        let offsets = Words::new(simd, Self::LANE_OFFSETS).halves();
        let column = offsets.dot(Halves::pair(simd, self.changes[0][member])) + self.centres[0][member];
        let row = offsets.dot(Halves::pair(simd, self.changes[1][member])) + self.centres[1][member];
        let places = ((column >> 16) | (row & 0xffff_0000)).halves();
        index(places.signed_max(self.low).signed_min(self.high), image)
    }
}

/// Steps through an image that repeats, in 65536ths of it, so that sums wrap as the image does.
pub struct RepeatedSteps<S: Simd> {
    /// Each has a column and a row in its halves.
    firsts: [u32; LANES],
    across: [u32; LANES],
    down: [u32; LANES],
    size: Halves<S>,
}

impl<S: Simd> RepeatedSteps<S> {
    #[inline(always)]
    pub fn new([x, y]: [Slope<S>; 2], image: &Sampler<'_>) -> Self {
        #[inline(always)]
        fn wrapped<S: Simd>(x: Floats<S>, y: Floats<S>) -> [u32; LANES] {
            *Halves::join(
                ((x - x.floor()) * ONE + 0.5).clamp_to_int(0.0, ONE),
                ((y - y.floor()) * ONE + 0.5).clamp_to_int(0.0, ONE),
            )
            .words()
        }
        Self {
            firsts: wrapped(x.centre - (x.across + x.down) * TO_CENTRE, y.centre - (y.across + y.down) * TO_CENTRE),
            across: wrapped(x.across, y.across),
            down: wrapped(x.down, y.down),
            size: pair(x.centre.simd, image.size),
        }
    }

    #[inline(always)]
    pub fn index(&self, member: usize, image: &Sampler<'_>) -> Words<S> {
        let simd = self.size.simd;
        let (column, row) = (Words::count_up(simd) & 3, Words::count_up(simd) >> 2);
        let across = Halves::join(column, column) * Halves::pair(simd, self.across[member]);
        let down = Halves::join(row, row) * Halves::pair(simd, self.down[member]);
        index((across + down + Halves::pair(simd, self.firsts[member])).multiply_high(self.size), image)
    }
}
