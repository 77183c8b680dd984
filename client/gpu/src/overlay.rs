//! Draws 2D commands. Small pictures share one atlas, so that a whole HUD is usually one call.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};
use temblor_scene::{AssetCache, Blend, Draw, Frame, Patch, Picture, PixelRect, Rect};

use crate::device::Gpu;
use crate::error::LimitExceeded;
use crate::layout::{OverlayVertex, fan, premultiplied, to_clip};
use crate::list::{Area, Call, DrawList, Geometry, append};
use crate::pipelines::{BlendMode, PipelineState, Program};
use crate::shelf_packer::ShelfPacker;
use crate::upload::{Texture, TextureDesc, TextureOrigin};

const ATLAS_SIZE: UVec2 = UVec2::new(2048, 1024);
/// A larger picture has a texture to itself.
const MAX_SIZE_IN_ATLAS: UVec2 = UVec2::new(512, 256);

#[derive(Clone)]
struct Region {
    texture: wgpu::BindGroup,
    /// Its position and size in the texture, in texels.
    place: [u16; 4],
}

impl Region {
    fn new(texture: wgpu::BindGroup, corner: UVec2, size: UVec2) -> Self {
        Self { texture, place: [corner.x, corner.y, size.x, size.y].map(|number| number as u16) }
    }
}

/// A full atlas is replaced by a new one, and lives on until the last of its pictures has gone.
struct Atlas {
    texture: Texture,
    group: wgpu::BindGroup,
    packer: ShelfPacker,
    white: Region,
}

impl Atlas {
    fn new(gpu: &Gpu) -> Self {
        let texture = Texture::new(gpu, TextureDesc::plain(ATLAS_SIZE));
        let group = texture.bind(gpu);
        let mut packer = ShelfPacker::new(ATLAS_SIZE);
        packer.place(UVec2::ONE);
        texture.write(gpu, TextureOrigin::default(), 1, &[[u8::MAX; 4]]);
        Self { white: Region::new(group.clone(), UVec2::ZERO, UVec2::ONE), texture, group, packer }
    }

    fn add(&mut self, gpu: &Gpu, picture: &Picture) -> Region {
        let size = picture.size();
        if size.cmpgt(MAX_SIZE_IN_ATLAS).any() {
            return alone(gpu, picture);
        }
        loop {
            if let Some(corner) = self.packer.place(size) {
                self.texture.write(gpu, TextureOrigin { corner, ..TextureOrigin::default() }, size.x, picture.pixels());
                return Region::new(self.group.clone(), corner, size);
            }
            *self = Self::new(gpu);
        }
    }
}

fn alone(gpu: &Gpu, picture: &Picture) -> Region {
    let shrunk = picture.shrunk(gpu.max_side()).inspect(|_| gpu.note(LimitExceeded::Texture));
    let picture = shrunk.as_ref().unwrap_or(picture);
    Region::new(Texture::of_pixels(gpu, picture.width(), picture.pixels()).bind(gpu), UVec2::ZERO, picture.size())
}

pub struct Overlay {
    atlas: Atlas,
    regions: AssetCache<Picture, Region>,
}

impl Overlay {
    pub fn new(gpu: &Gpu) -> Self {
        Self { atlas: Atlas::new(gpu), regions: AssetCache::default() }
    }

    pub fn sweep(&mut self) {
        self.regions.sweep();
    }

    pub fn draw(&mut self, gpu: &Gpu, list: &mut DrawList, frame: &Frame, draw: &Draw) {
        let batch =
            OverlayBatch { region: self.region(gpu, draw.picture.as_ref()), blend: draw.blend, frame: frame.bounds() };
        let corners = frame.corners(draw);
        if corners.is_empty() {
            let quads = frame.patches(draw).filter_map(|patch| cut(patch, draw.clip));
            batch.draw(list, batch.frame, quads.flat_map(|patch| batch.quad(patch, draw.color)));
        } else {
            let triangles = fan(corners.len()).map(|corner| corners[corner]);
            let placed = triangles.map(|corner| batch.corner(corner.position, corner.uv, corner.color * draw.color));
            batch.draw(list, draw.clip.intersect(batch.frame), placed);
        }
    }

    /// Lays a colour with straight alpha over a part of the frame.
    pub fn fill(&self, list: &mut DrawList, frame: PixelRect, part: PixelRect, color: Vec4) {
        let batch = OverlayBatch { region: &self.atlas.white, blend: Blend::Alpha, frame };
        batch.draw(list, frame, batch.quad(Patch { target: covering(part), source: Rect::WHOLE }, color));
    }

    fn region(&mut self, gpu: &Gpu, picture: Option<&Arc<Picture>>) -> &Region {
        match picture {
            Some(picture) => self.regions.get_or_insert_with(picture, || self.atlas.add(gpu, picture)),
            None => &self.atlas.white,
        }
    }
}

struct OverlayBatch<'a> {
    region: &'a Region,
    blend: Blend,
    frame: PixelRect,
}

impl OverlayBatch<'_> {
    fn corner(&self, pixel: Vec2, uv: Vec2, color: Vec4) -> OverlayVertex {
        let color = premultiplied(color, self.blend).to_array().map(|part| (part * f32::from(u16::MAX) + 0.5) as u16);
        OverlayVertex { position: to_clip(pixel, self.frame.size().as_vec2()), uv, color, region: self.region.place }
    }

    fn quad(&self, Patch { target, source }: Patch, color: Vec4) -> impl Iterator<Item = OverlayVertex> + use<> {
        let at = |corner: Vec2| {
            self.corner(target.position + target.size * corner, source.position + source.size * corner, color)
        };
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(at);
        fan(corners.len()).map(move |corner| corners[corner])
    }

    fn draw(&self, list: &mut DrawList, scissor: PixelRect, corners: impl Iterator<Item = OverlayVertex>) {
        if !scissor.is_empty() {
            let range = append(&mut list.overlay_vertices, corners);
            let state = PipelineState::new(Program::Overlay, BlendMode::of(self.blend));
            let area = Area { scissor, ..Area::new(self.frame) };
            list.draw(Call::new(state, &self.region.texture, area, Geometry::OverlayVertices, range));
        }
    }
}

fn covering(pixels: PixelRect) -> Rect {
    Rect::new(pixels.x as f32, pixels.y as f32, pixels.width as f32, pixels.height as f32)
}

/// The same picture on whole pixels within `clip`, so that neither a clip nor a driver's rounding matters later.
fn cut(Patch { target, source }: Patch, clip: PixelRect) -> Option<Patch> {
    let pixels = Some(target.pixels().intersect(clip)).filter(|pixels| !pixels.is_empty())?;
    let shown = covering(pixels);
    let per_pixel = source.size / target.size;
    let position = source.position + (shown.position - target.position) * per_pixel;
    Some(Patch { target: shown, source: Rect { position, size: shown.size * per_pixel } })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_patch_shows_the_same_texels() {
        let patch = Patch { target: Rect::new(-8.0, 0.25, 16.0, 4.0), source: Rect::new(1.0, 0.0, -1.0, 1.0) };
        let shown = cut(patch, PixelRect::new(0, 0, 4, 100)).unwrap();
        assert_eq!(shown, Patch { target: Rect::new(0.0, 0.0, 4.0, 4.0), source: Rect::new(0.5, -0.0625, -0.25, 1.0) });
        assert_eq!(cut(patch, PixelRect::new(8, 0, 4, 100)), None);
    }
}
