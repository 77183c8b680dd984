//! Both kinds of sky. Their gradients, after the first, are the direction of each pixel in the world.

use temblor_scene::effects::{SKY_FLATTENING, SKY_SPREAD};

use super::color::{self, OPAQUE};
use super::fill::Shader;
use super::lanes::{Floats, Simd, Words};
use super::sampler::Sampler;

pub enum SkyImage<'a> {
    /// The back and the front layer, and how far each has scrolled.
    Layers([(Sampler<'a>, f32); 2]),
    /// Six square sides, one below another, in the order of `SkyBox::sides`.
    Cube(Sampler<'a>),
}

pub struct Sky<'a> {
    pub image: SkyImage<'a>,
    pub fog_color: u32,
    pub fog_share: u32,
}

impl Shader<4> for Sky<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, x, y, z]: [Floats<S>; 4], _: Floats<S>) -> Words<S> {
        let pixels = match &self.image {
            SkyImage::Layers(layers) => layered(layers, x, y, z * SKY_FLATTENING),
            SkyImage::Cube(sides) => cube(sides, x, y, z),
        };
        match self.fog_share {
            0 => pixels,
            share => color::mix(pixels, Words::splat(x.simd, self.fog_color), Words::splat(x.simd, share)),
        }
    }
}

#[inline(always)]
fn layered<S: Simd>(layers: &[(Sampler<'_>, f32); 2], x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Words<S> {
    let scale = Floats::splat(x.simd, SKY_SPREAD) / (x * x + y * y + z * z).sqrt();
    let (x, y, [(back, back_scroll), (front, front_scroll)]) = (x * scale, y * scale, layers);
    let near = front.repeated(x + *front_scroll, y + *front_scroll);
    near.replace(near.less(OPAQUE), back.repeated(x + *back_scroll, y + *back_scroll))
}

#[inline(always)]
fn cube<S: Simd>(sides: &Sampler<'_>, x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Words<S> {
    let (simd, side) = (x.simd, sides.size.x);
    let on_y = x.abs().less(y.abs());
    let level = x.replace(on_y, y);
    let on_z = level.abs().less(z.abs());
    let major = level.replace(on_z, z);
    let scale = Floats::splat(simd, side * 0.5) / major;
    let (south, below) = (y * -1.0, z * -1.0);
    let across = (south.replace(on_y, x) * scale).replace(on_z, south * scale.abs()) + side * 0.5;
    let down = (below * scale.abs()).replace(on_z, x * scale) + side * 0.5;
    let area = sides.pitch * sides.pitch;
    let zero = Words::splat(simd, 0);
    let pair = zero.replace(on_y, zero + 2 * area).replace(on_z, zero + 4 * area);
    let first_side = Sampler::new(sides.texels, sides.pitch, sides.pitch, sides.pitch);
    (first_side.index(across, down) + pair.replace(major.less(0.0), pair + area)).gather(sides.texels)
}
