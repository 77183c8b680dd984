//! A true-colour picture, for 2D drawing, polygons and sky boxes.

use glam::UVec2;
use temblor_formats::lmp::{self, TRANSPARENT};
use temblor_formats::{Image, Palette};

/// A picture in red, green, blue and alpha. Neither side is 0.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
    opaque: bool,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Picture({}x{})", self.size.x, self.size.y)
    }
}

impl Picture {
    /// Makes each pixel from its column and row. A side of 0 is taken as 1.
    pub fn from_fn(size: UVec2, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let size = size.max(UVec2::ONE);
        let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| (x, y)));
        Self::new(size, places.map(|(x, y)| pixel(x, y)).collect())
    }

    fn new(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        Self { size, opaque: pixels.iter().all(|pixel| pixel[3] == u8::MAX), pixels }
    }

    /// Converts a picture in palette indices, of which 255 is a hole.
    pub fn from_indices(picture: &lmp::Picture, palette: &Palette) -> Self {
        let color = |&index: &u8| {
            let [red, green, blue] = palette.colors[usize::from(index)];
            if index == TRANSPARENT { [0; 4] } else { [red, green, blue, u8::MAX] }
        };
        Self::new(UVec2::new(picture.width, picture.height), picture.pixels.iter().map(color).collect())
    }

    pub fn from_image(image: &Image) -> Self {
        Self::new(UVec2::new(image.width, image.height), image.pixels.clone())
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn width(&self) -> u32 {
        self.size.x
    }

    pub fn height(&self) -> u32 {
        self.size.y
    }

    /// Each pixel is red, green, blue and straight alpha. They run row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// No pixel has an alpha under 255.
    pub fn is_opaque(&self) -> bool {
        self.opaque
    }

    /// A copy with no side longer than `max_side`, if this has one that is.
    pub fn shrunk(&self, max_side: u32) -> Option<Self> {
        let size = self.size.min(UVec2::splat(max_side));
        let pixel = |x, y| self.nearest((UVec2::new(x, y).as_vec2() + 0.5) / size.as_vec2());
        (size != self.size).then(|| Self::from_fn(size, pixel))
    }

    /// The pixel at these fractions of the picture, clamped to its edges.
    pub fn nearest(&self, uv: glam::Vec2) -> [u8; 4] {
        let place = (uv * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        self.pixels[(place.y * self.size.x + place.x) as usize]
    }
}
