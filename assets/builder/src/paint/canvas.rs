//! A picture in palette indices.

use glam::IVec2;

use super::palette::CLEAR;
use crate::archive::words;

#[derive(Clone)]
pub struct Canvas {
    pub size: IVec2,
    pub pixels: Vec<u8>,
}

fn places(size: IVec2) -> impl Iterator<Item = IVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)))
}

impl Canvas {
    pub fn paint(size: impl Into<IVec2>, pixel: impl Fn(IVec2) -> u8) -> Self {
        let size = size.into();
        Self { size, pixels: places(size).map(pixel).collect() }
    }

    pub fn clear(size: impl Into<IVec2>) -> Self {
        Self::paint(size, |_| CLEAR)
    }

    fn index(&self, place: IVec2) -> Option<usize> {
        (place.min_element() >= 0 && place.cmplt(self.size).all()).then(|| (place.y * self.size.x + place.x) as usize)
    }

    /// Returns a pixel. Those beyond the edges are clear.
    pub fn get(&self, place: IVec2) -> u8 {
        self.index(place).map_or(CLEAR, |index| self.pixels[index])
    }

    /// Returns this picture with another laid over it.
    pub fn with(mut self, corner: impl Into<IVec2>, other: &Self) -> Self {
        let corner = corner.into();
        for place in places(other.size).filter(|&place| other.get(place) != CLEAR) {
            if let Some(index) = self.index(corner + place) {
                self.pixels[index] = other.get(place);
            }
        }
        self
    }

    pub fn with_centered(self, other: &Self) -> Self {
        let corner = (self.size - other.size) / 2;
        self.with(corner, other)
    }

    pub fn to_lmp(&self) -> Vec<u8> {
        [words([self.size.x as usize, self.size.y as usize]), self.pixels.clone()].concat()
    }
}
