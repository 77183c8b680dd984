//! The cache of lit surfaces: a face's texture times its lightmap, at one mip level.
//!
//! Each thread has its own, so nothing is locked and the texels stay near the core that reads them. A
//! surface is lit only as far as it has been seen, so a flickering or passing light costs what is visible.
//! Memory is a ring, where a new surface overwrites the oldest.

use std::ops::Range;

use fearless_simd_macros::simd;
use glam::{Affine3A, IVec2, UVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, LIGHT_STEP};
use temblor_scene::light::FaceLight;
use temblor_scene::{FaceMapLight, View};

use crate::kernel::lanes::{LANES, Simd};
use crate::kernel::lighting::{Samples, SurfaceTarget, TexelRect, light_rect};
use crate::kernel::mip::MipLevel;
use crate::kernel::sampler::Sampler;

/// The texels that the caches of all threads hold together, and the least and most for one thread.
const SHARED_CAPACITY: usize = 8 << 20;
const CAPACITY: Range<usize> = 1 << 20..6 << 20;
/// A face with more texels than this is drawn from a smaller mip level.
pub const MAX_SURFACE_TEXELS: u32 = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SurfaceId {
    pub map: u32,
    pub face: u32,
    /// The texture that shows, after animation.
    pub texture: u32,
    pub mip: u32,
}

/// All else that a surface's texels depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lighting {
    /// It comes from `LightStyles::key_of`.
    pub key: u64,
    /// If a dynamic light reaches the face: the view's serial number, and which of its models this is.
    pub dynamic_light_key: Option<(u64, u32)>,
}

pub struct Surface<'a> {
    pub id: SurfaceId,
    pub lighting: Lighting,
    pub view: &'a View,
    pub bsp: &'a Bsp,
    pub face: &'a Face,
    /// The transform from the world to the face's model.
    pub to_model: &'a Affine3A,
    pub texture: &'a MipLevel,
}

/// A face's texels across and down at a mip level. A lightmap with a layout of its own has a surface of light alone,
/// which lies along the lightmap and not along the texture.
#[inline]
pub fn surface_size(face: &Face, mip: u32) -> UVec2 {
    let extents =
        face.own_layout().map_or(face.extents, |layout| layout.size.map(|side| (side as u32 - 1) * LIGHT_STEP));
    UVec2::from(extents).max(UVec2::splat(LIGHT_STEP)) >> mip
}

/// The dynamic lights that reach a face.
pub fn face_lights(view: &View, bsp: &Bsp, face: &Face, to_model: &Affine3A) -> impl Iterator<Item = FaceLight> {
    FaceLight::on(bsp, face, view.lights.iter().map(|light| light.transformed(to_model)))
}

/// The map's lights that reach a face.
#[inline]
pub fn map_lights(view: &View, bsp: &Bsp, face: &Face, to_model: &Affine3A) -> impl Iterator<Item = FaceMapLight> {
    view.map_lights.iter().filter_map(|light| light.transformed(to_model).on(bsp, face))
}

/// Adds `light_at(column, row)` to each sample of a window that lies within the lightmap's `width`.
#[inline(always)]
fn add_light(
    light: &mut [Vec3],
    [columns, rows]: &[Range<usize>; 2],
    width: usize,
    light_at: impl Fn(usize, usize) -> Vec3,
) {
    for (sums, row) in light.chunks_exact_mut(columns.len()).zip(rows.clone()) {
        for (sum, column) in sums.iter_mut().zip(columns.start..width) {
            *sum += light_at(column, row);
        }
    }
}

impl Surface<'_> {
    /// The light at these columns and rows of samples. Columns past the face's edge, which only pad, stay dark.
    /// It follows `R_BuildLightMap`.
    #[inline(always)]
    fn measure(&self, window: [Range<usize>; 2], light: &mut Vec<Vec3>) {
        let [columns, rows] = &window;
        light.clear();
        light.resize(columns.len() * rows.len(), Vec3::ZERO);
        let [width, height] = self.face.lightmap_size();
        for (style, samples) in self.bsp.lightmaps(self.face) {
            let scale = self.view.light_styles.scale(style);
            for (sums, row) in light.chunks_exact_mut(columns.len()).zip(rows.clone()) {
                let samples = &samples[row.min(height - 1) * width..][..width];
                for (sum, sample) in sums.iter_mut().zip(&samples[columns.start.min(width)..]) {
                    *sum += Vec3::new(sample[0].into(), sample[1].into(), sample[2].into()) * scale;
                }
            }
        }
        for map_light in map_lights(self.view, self.bsp, self.face, self.to_model) {
            add_light(light, &window, width, |column, row| map_light.at(column, row));
        }
        if self.lighting.dynamic_light_key.is_some() {
            for face_light in face_lights(self.view, self.bsp, self.face, self.to_model) {
                add_light(light, &window, width, |column, row| face_light.at(column, row));
            }
        }
        // A lightmap of one column has no second one to blend towards.
        if width == 1 && self.face.own_layout().is_some() {
            for sums in light.chunks_exact_mut(columns.len()) {
                sums.fill(sums[0]);
            }
        }
    }
}

struct Entry {
    /// Where it lies in the ring, counted from the first lap.
    position: u64,
    lighting: Lighting,
    lit: TexelRect,
}

pub struct SurfaceCache {
    ring: Vec<u32>,
    /// How many texels the ring should hold.
    capacity: usize,
    /// Where the next surface goes, counted from the first lap.
    head: u64,
    entries: FxHashMap<SurfaceId, Entry>,
    light: Vec<Vec3>,
    samples: Samples,
}

impl SurfaceCache {
    pub fn for_one_of(threads: usize) -> Self {
        Self::new((SHARED_CAPACITY / threads).clamp(CAPACITY.start, CAPACITY.end))
    }

    fn new(capacity: usize) -> Self {
        let (ring, entries, light, samples) = Default::default();
        Self { ring, capacity: capacity.next_multiple_of(LANES), head: 0, entries, light, samples }
    }

    /// Reads the texels from `low` to `high` of a surface, and no others, lighting them first if need be.
    #[inline(always)]
    pub fn sampler<S: Simd>(&mut self, simd: S, surface: &Surface<'_>, low: UVec2, high: UVec2) -> Sampler<'_> {
        let size = surface_size(surface.face, surface.id.mip);
        let within_cell = (LIGHT_STEP >> surface.id.mip) - 1;
        let within_vector = LANES as u32 - 1;
        let wanted = TexelRect {
            columns: low.x & !within_vector..(high.x | within_vector) + 1,
            rows: low.y & !within_cell..(high.y | within_cell) + 1,
        };
        let ready = self.entries.get(&surface.id).filter(|entry| {
            self.is_intact(entry) && entry.lighting == surface.lighting && join(&entry.lit, &wanted) == entry.lit
        });
        let position = match ready {
            Some(entry) => entry.position,
            None => light_more(simd, self, surface, wanted),
        };
        let pitch = size.x.next_multiple_of(LANES as u32);
        let texels = &self.ring[self.offset(position)..][..(pitch * size.y) as usize];
        Sampler { texels, pitch, size: Vec2::ZERO, low: low.as_vec2(), high: high.as_vec2() }
    }

    fn is_intact(&self, entry: &Entry) -> bool {
        self.head - entry.position <= self.capacity as u64
    }

    /// Every surface starts on a cache line.
    fn offset(&self, position: u64) -> usize {
        (position % self.capacity as u64) as usize + self.ring.as_ptr().addr().wrapping_neg() % 64 / size_of::<u32>()
    }

    fn allocate(&mut self, length: usize) -> u64 {
        if self.ring.is_empty() || length > self.capacity {
            self.capacity = self.capacity.max(length);
            // The system hands over zeroed pages only as they are touched.
            self.ring = vec![0; self.capacity + LANES];
            self.head = 0;
            self.entries.clear();
        }
        let capacity = self.capacity as u64;
        let lap = self.head / self.capacity as u64;
        if self.head % capacity + length as u64 > capacity {
            self.head = (lap + 1) * capacity;
        }
        let head = self.head + length as u64;
        if head / capacity != lap {
            self.entries.retain(|_, entry| head - entry.position <= capacity);
        }
        std::mem::replace(&mut self.head, head)
    }
}

/// The least window that holds both.
#[inline]
fn join(first: &TexelRect, second: &TexelRect) -> TexelRect {
    let hull = |first: &Range<u32>, second: &Range<u32>| first.start.min(second.start)..first.end.max(second.end);
    TexelRect { columns: hull(&first.columns, &second.columns), rows: hull(&first.rows, &second.rows) }
}

/// Lights what a surface lacks of `wanted`, and gives its position.
#[simd]
fn light_more<S: Simd>(simd: S, cache: &mut SurfaceCache, surface: &Surface<'_>, wanted: TexelRect) -> u64 {
    let mip = surface.id.mip;
    let size = surface_size(surface.face, surface.id.mip);
    let pitch = (size.x as usize).next_multiple_of(LANES);
    let kept = cache.entries.get(&surface.id).filter(|entry| cache.is_intact(entry));
    let nothing = TexelRect { columns: wanted.columns.clone(), rows: wanted.rows.start..wanted.rows.start };
    let old = kept.filter(|entry| entry.lighting == surface.lighting).map_or(nothing, |entry| entry.lit.clone());
    let position = kept.map(|entry| entry.position).unwrap_or_else(|| cache.allocate(pitch * size.y as usize));
    let new = join(&old, &wanted);
    let strips = [
        TexelRect { columns: new.columns.clone(), rows: new.rows.start..old.rows.start },
        TexelRect { columns: new.columns.clone(), rows: old.rows.end..new.rows.end },
        TexelRect { columns: new.columns.start..old.columns.start, rows: old.rows.clone() },
        TexelRect { columns: old.columns.end..new.columns.end, rows: old.rows.clone() },
    ];
    let offset = cache.offset(position);
    let corner = IVec2::from(surface.face.texture_mins) >> mip;
    let mut target = SurfaceTarget { texels: &mut cache.ring[offset..], pitch, texture: surface.texture, corner, mip };
    for strip in strips.iter().filter(|strip| !strip.is_empty()) {
        surface.measure(strip.samples(mip), &mut cache.light);
        cache.samples.refill(&cache.light);
        light_rect(simd, &mut target, strip, &cache.samples);
    }
    cache.entries.insert(surface.id, Entry { position, lighting: surface.lighting, lit: new });
    position
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ring_never_calls_overwritten_texels_intact() {
        let mut cache = SurfaceCache::new(1000);
        let mut random = oorandom::Rand32::new(1);
        let mut placed = Vec::new();
        for number in 0..300 {
            let length = LANES * random.rand_range(1..30) as usize;
            let position = cache.allocate(length);
            let offset = cache.offset(position);
            cache.ring[offset..][..length].fill(number);
            placed.push((Entry { position, lighting: Lighting::default(), lit: TexelRect::default() }, length, number));
            placed.retain(|(entry, ..)| cache.is_intact(entry));
            assert_eq!(placed.last().map(|last| last.2), Some(number));
            for (entry, length, number) in &placed {
                assert!(cache.ring[cache.offset(entry.position)..][..*length].iter().all(|texel| texel == number));
            }
        }
        assert!(cache.ring.len() < 1100);
    }
}
