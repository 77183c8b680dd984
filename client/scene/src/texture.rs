//! Palette textures in true colour, with their smaller mip levels.

use temblor_formats::bsp::Texture;
use temblor_formats::lmp::TRANSPARENT;
use temblor_formats::{Image, Palette};

/// A texel of a mip level is a hole when less than this share of what it stands for is solid.
pub const ALPHA_TEST_THRESHOLD: f32 = 0.666;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Texel {
    /// A hole has the colour of the solid texels nearby, so that filtering leaves no dark fringe.
    pub color: [u8; 3],
    /// The share of the colour that light does not affect; 255 is all.
    pub glow: u8,
    /// The share that is not a hole; 255 is all.
    pub alpha: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texels {
    pub width: u32,
    pub height: u32,
    /// They run row by row from the top.
    pub texels: Vec<Texel>,
}

impl Texels {
    /// `indices` holds whole rows of `width`. With `holes`, index 255 is a hole.
    pub fn new(indices: &[u8], width: u32, palette: &Palette, holes: bool) -> Self {
        Self::with_hole(indices, width, palette, holes.then_some(TRANSPARENT))
    }

    /// Without `has_alpha`, every texel is solid.
    pub fn from_image(image: &Image, has_alpha: bool) -> Self {
        let texel = |&[red, green, blue, alpha]: &[u8; 4]| Texel {
            color: [red, green, blue],
            glow: 0,
            alpha: if has_alpha { alpha } else { u8::MAX },
        };
        Self { width: image.width, height: image.height, texels: image.pixels.iter().map(texel).collect() }
    }

    /// Stretches it to another size, by the nearest texels.
    pub fn resized(self, width: u32, height: u32) -> Self {
        if (width, height) == (self.width, self.height) {
            return self;
        }
        let columns: Vec<_> = (0..width).map(|x| (x * self.width / width) as usize).collect();
        let mut texels = Vec::with_capacity((width * height) as usize);
        for y in 0..height {
            let row = &self.texels[(y * self.height / height * self.width) as usize..];
            texels.extend(columns.iter().map(|&column| row[column]));
        }
        Self { width, height, texels }
    }

    /// A sky's back layer, which is its right half, and its front layer, in which index 0 is a hole.
    /// It follows `Sky_LoadTexture`.
    #[doc(alias = "Sky_LoadTexture")]
    pub fn sky_layers(sky: &Texture, palette: &Palette) -> [Self; 2] {
        let width = (sky.width / 2).max(1);
        [(sky.width / 2, None), (0, Some(0))].map(|(first_column, hole)| {
            let rows = sky.pixels.chunks_exact(sky.width as usize);
            let indices: Vec<_> =
                rows.flat_map(|row| &row[first_column as usize..][..width as usize]).copied().collect();
            Self::with_hole(&indices, width, palette, hole)
        })
    }

    fn with_hole(indices: &[u8], width: u32, palette: &Palette, hole: Option<u8>) -> Self {
        let table: [Texel; 256] = std::array::from_fn(|index| match index {
            index if hole == Some(index as u8) => Texel::default(),
            index => {
                Texel { color: palette.colors[index], glow: 255 * u8::from(palette.fullbright[index]), alpha: 255 }
            }
        });
        let texels = indices.iter().map(|&index| table[usize::from(index)]).collect();
        let mut texture = Self { width, height: indices.len() as u32 / width, texels };
        if hole.is_some() {
            texture.bleed_into_holes();
        }
        texture
    }

    /// Returns a texel. The texture repeats beyond its size.
    pub fn at(&self, x: u32, y: u32) -> Texel {
        self.texels[(y % self.height * self.width + x % self.width) as usize]
    }

    /// The next mip level: each side is halved and rounded down, but is at least 1.
    pub fn halved(&self) -> Self {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let pair = |index: u32, from: u32, to: u32| {
            let first = (index * from / to) as usize;
            [first, (first + 1).min(from as usize - 1)]
        };
        let columns: Vec<_> = (0..width).map(|x| pair(x, self.width, width)).collect();
        let mut texels = Vec::with_capacity((width * height) as usize);
        for y in 0..height {
            let [upper, lower] = pair(y, self.height, height).map(|row| &self.texels[row * self.width as usize..]);
            texels.extend(
                columns.iter().map(|&[left, right]| mean(&[upper[left], upper[right], lower[left], lower[right]])),
            );
        }
        Self { width, height, texels }
    }

    fn bleed_into_holes(&mut self) {
        let (width, height) = (self.width, self.height);
        for at in 0..width * height {
            if self.texels[at as usize].alpha == 0 {
                let (x, y) = (at % width + width - 1, at / width + height - 1);
                let around: [Texel; 9] = std::array::from_fn(|step| self.at(x + step as u32 % 3, y + step as u32 / 3));
                self.texels[at as usize] = Texel { alpha: 0, ..mean(&around) };
            }
        }
    }
}

/// Colour is weighted by cover, and glow by brightness, so that a lamp on a dark wall stays as bright from afar.
#[inline]
fn mean<const COUNT: usize>(texels: &[Texel; COUNT]) -> Texel {
    // Most texels are solid and lit, and their mean is the same without the divisions.
    if texels.iter().all(|texel| texel.alpha == u8::MAX && texel.glow == 0) {
        let sum = |channel: usize| texels.iter().map(|texel| usize::from(texel.color[channel])).sum::<usize>();
        let channel_mean = |channel| ((sum(channel) + COUNT / 2) / COUNT) as u8;
        return Texel { color: [channel_mean(0), channel_mean(1), channel_mean(2)], glow: 0, alpha: u8::MAX };
    }
    let mut color = [0_u32; 3];
    let mut glow = 0;
    let mut alpha = 0;
    for texel in texels {
        for (sum, channel) in color.iter_mut().zip(texel.color) {
            let weighted = u32::from(channel) * u32::from(texel.alpha);
            *sum += weighted;
            glow += weighted * u32::from(texel.glow);
        }
        alpha += u32::from(texel.alpha);
    }
    let rounded = |sum: u32, weight: u32| (sum + weight / 2).checked_div(weight).unwrap_or(0) as u8;
    Texel {
        color: color.map(|sum| rounded(sum, alpha)),
        glow: rounded(glow, color.iter().sum()),
        alpha: rounded(alpha, COUNT as u32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn greys() -> Palette {
        Palette {
            colors: std::array::from_fn(|index| [index as u8; 3]),
            fullbright: std::array::from_fn(|index| index >= 224),
        }
    }

    #[test]
    fn holes_do_not_darken_a_mip_level() {
        let fence = Texels::new(&[100, 255, 255, 200], 2, &greys(), true);
        assert_eq!((fence.at(1, 0).color, fence.at(1, 0).alpha), ([150; 3], 0));
        assert_eq!(fence.halved().texels, [Texel { color: [150; 3], glow: 0, alpha: 128 }]);
    }

    #[test]
    fn a_sky_of_any_size_has_two_layers() {
        let layers = |width, pixels: &[u8]| {
            let sky = Texture { width, height: 1, pixels: pixels.to_vec(), ..Texture::default() };
            Texels::sky_layers(&sky, &greys()).map(|layer| {
                layer.texels.iter().map(|texel| (texel.alpha > 0).then_some(texel.color[0])).collect::<Vec<_>>()
            })
        };
        assert_eq!(layers(5, &[0, 255, 0, 9, 7]), [[Some(0), Some(9)], [None, Some(255)]]);
        assert_eq!(layers(1, &[9]), [[Some(9)]; 2]);
    }

    #[test]
    fn a_lamp_on_black_keeps_all_its_glow() {
        let lamp = Texels::new(&[240, 0, 0, 0, 0, 0], 3, &greys(), false).halved();
        assert_eq!(lamp.texels, [Texel { color: [60; 3], glow: 255, alpha: 255 }]);
        assert_eq!(lamp.halved(), lamp);
    }
}
