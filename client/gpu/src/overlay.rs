//! Draws 2D commands. Small pictures share one sheet, so that a whole HUD is usually one call.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};
use temblor_scene::{AssetCache, Blend, Draw, Frame, Patch, Picture, PixelRect, Rect};

use crate::device::Gpu;
use crate::error::Shortfall;
use crate::layout::{OverlayCorner, fan, premultiplied, to_clip};
use crate::list::{Area, Call, DrawList, Geometry, append};
use crate::pipelines::{Mixing, Program, Style};
use crate::shelves::Shelves;
use crate::upload::{Place, Shape, Texture};

const SHEET_SIZE: UVec2 = UVec2::new(2048, 1024);
/// A larger picture has a texture to itself.
const LARGEST_SHARED: UVec2 = UVec2::new(512, 256);

#[derive(Clone)]
struct Region {
    texture: wgpu::BindGroup,
    /// Position and size.
    place: [u16; 4],
}

impl Region {
    fn new(texture: wgpu::BindGroup, corner: UVec2, size: UVec2) -> Self {
        Self { texture, place: [corner.x, corner.y, size.x, size.y].map(|number| number as u16) }
    }
}

/// A full sheet is replaced by a new one, and lives on until the last of its pictures has gone.
struct Sheet {
    texture: Texture,
    group: wgpu::BindGroup,
    shelves: Shelves,
    white: Region,
}

impl Sheet {
    fn new(gpu: &Gpu) -> Self {
        let texture = Texture::new(gpu, Shape::plain(SHEET_SIZE));
        let (group, mut shelves) = (texture.bind(gpu), Shelves::new(SHEET_SIZE));
        shelves.place(UVec2::ONE);
        texture.write(gpu, Place::default(), 1, &[[u8::MAX; 4]]);
        Self { white: Region::new(group.clone(), UVec2::ZERO, UVec2::ONE), texture, group, shelves }
    }

    fn add(&mut self, gpu: &Gpu, picture: &Picture) -> Region {
        let size = picture.size();
        if size.cmpgt(LARGEST_SHARED).any() {
            return alone(gpu, picture);
        }
        loop {
            if let Some(corner) = self.shelves.place(size) {
                self.texture.write(gpu, Place { corner, ..Place::default() }, size.x, picture.pixels());
                return Region::new(self.group.clone(), corner, size);
            }
            *self = Self::new(gpu);
        }
    }
}

fn alone(gpu: &Gpu, picture: &Picture) -> Region {
    let shrunk = picture.shrunk(gpu.longest_side()).inspect(|_| gpu.note(Shortfall::Texture));
    let picture = shrunk.as_ref().unwrap_or(picture);
    Region::new(Texture::of_pixels(gpu, picture.width(), picture.pixels()).bind(gpu), UVec2::ZERO, picture.size())
}

pub struct Overlay {
    sheet: Sheet,
    regions: AssetCache<Picture, Region>,
}

impl Overlay {
    pub fn new(gpu: &Gpu) -> Self {
        Self { sheet: Sheet::new(gpu), regions: AssetCache::default() }
    }

    pub fn sweep(&mut self) {
        self.regions.sweep();
    }

    pub fn draw(&mut self, gpu: &Gpu, list: &mut DrawList, frame: &Frame, draw: &Draw) {
        let brush = Brush { region: self.region(gpu, draw.picture.as_ref()), blend: draw.blend, frame: frame.bounds() };
        let corners = frame.corners(draw);
        if corners.is_empty() {
            let quads = frame.patches(draw).filter_map(|patch| cut(patch, draw.clip));
            brush.draw(list, brush.frame, quads.flat_map(|patch| brush.quad(patch, draw.color)));
        } else {
            let triangles = fan(corners.len()).map(|corner| corners[corner]);
            let placed =
                triangles.map(|corner| brush.corner(corner.position, corner.source, corner.color * draw.color));
            brush.draw(list, draw.clip.intersect(brush.frame), placed);
        }
    }

    /// Lays a colour with straight alpha over a part of the frame.
    pub fn fill(&self, list: &mut DrawList, frame: PixelRect, part: PixelRect, color: Vec4) {
        let brush = Brush { region: &self.sheet.white, blend: Blend::Alpha, frame };
        brush.draw(list, frame, brush.quad(Patch { target: covering(part), source: Rect::WHOLE }, color));
    }

    fn region(&mut self, gpu: &Gpu, picture: Option<&Arc<Picture>>) -> &Region {
        match picture {
            Some(picture) => self.regions.get_or_insert_with(picture, || self.sheet.add(gpu, picture)),
            None => &self.sheet.white,
        }
    }
}

struct Brush<'a> {
    region: &'a Region,
    blend: Blend,
    frame: PixelRect,
}

impl Brush<'_> {
    fn corner(&self, pixel: Vec2, source: Vec2, color: Vec4) -> OverlayCorner {
        let color = premultiplied(color, self.blend).to_array().map(|part| (part * f32::from(u16::MAX) + 0.5) as u16);
        OverlayCorner {
            position: to_clip(pixel, self.frame.size().as_vec2()),
            source,
            color,
            region: self.region.place,
        }
    }

    fn quad(&self, Patch { target, source }: Patch, color: Vec4) -> impl Iterator<Item = OverlayCorner> + use<> {
        let at = |corner: Vec2| {
            self.corner(target.position + target.size * corner, source.position + source.size * corner, color)
        };
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(at);
        fan(corners.len()).map(move |corner| corners[corner])
    }

    fn draw(&self, list: &mut DrawList, scissor: PixelRect, corners: impl Iterator<Item = OverlayCorner>) {
        if !scissor.is_empty() {
            let range = append(&mut list.overlay_corners, corners);
            let (style, area) =
                (Style::new(Program::Overlay, Mixing::of(self.blend)), Area { scissor, ..Area::new(self.frame) });
            list.draw(Call::new(style, &self.region.texture, area, Geometry::OverlayCorners, range));
        }
    }
}

fn covering(pixels: PixelRect) -> Rect {
    Rect::new(pixels.x as f32, pixels.y as f32, pixels.width as f32, pixels.height as f32)
}

/// The same picture on whole pixels within `clip`, so that neither a clip nor a driver's rounding matters later.
fn cut(Patch { target, source }: Patch, clip: PixelRect) -> Option<Patch> {
    let pixels = Some(target.pixels().intersect(clip)).filter(|pixels| !pixels.is_empty())?;
    let (shown, per_pixel) = (covering(pixels), source.size / target.size);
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
