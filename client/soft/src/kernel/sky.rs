//! Both kinds of sky. Their gradients, after the first, are the direction of each pixel in the world.

use fearless_simd::prelude::*;
use temblor_scene::effects::{SKY_FLATTENING, SKY_SPREAD};

use super::color::{self, OPAQUE};
use super::fill::Shader;
use super::lanes::{Floats, Words, gather};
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
    near.simd_ge(OPAQUE).select(near, back.repeated(x + *back_scroll, y + *back_scroll))
}

#[inline(always)]
fn cube<S: Simd>(sides: &Sampler<'_>, x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Words<S> {
    let (simd, side) = (x.simd, sides.size.x);
    let on_y = y.abs().simd_gt(x.abs());
    let level = on_y.select(y, x);
    let on_z = z.abs().simd_gt(level.abs());
    let major = on_z.select(z, level);
    let scale = Floats::splat(simd, side * 0.5) / major;
    let across = on_z.select(-y * scale.abs(), on_y.select(x, -y) * scale) + side * 0.5;
    let down = on_z.select(x * scale, -z * scale.abs()) + side * 0.5;
    let area = sides.pitch * sides.pitch;
    let zero = Words::splat(simd, 0);
    let pair = on_z.select(zero + 4 * area, on_y.select(zero + 2 * area, zero));
    let first_side = Sampler::new(sides.texels, sides.pitch, sides.pitch, sides.pitch);
    gather(sides.texels, first_side.index(across, down) + major.simd_lt(0.0).select(pair + area, pair))
}
