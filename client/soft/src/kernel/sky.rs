//! Both kinds of sky. Their gradients, after the first, are the direction of each pixel in the world.

use temblor_scene::CloudLayer;
use temblor_scene::effects::{SKY_FLATTENING, SKY_SPREAD};

use super::color::{self, Channels, FULL_SHARE, OPAQUE};
use super::fill::Shader;
use super::lanes::{Floats, Simd, Words};
use super::sampler::Sampler;
use super::shaders::PixelShader;
use super::steps::{RepeatedSteps, Slope, Warp};

/// The share of the sky that is fog colour, whatever the depth.
#[derive(Clone, Copy)]
pub struct SkyFog {
    pub color: u32,
    pub share: u32,
}

impl SkyFog {
    #[inline(always)]
    fn apply<S: Simd>(self, pixels: Words<S>) -> Words<S> {
        match self.share {
            0 => pixels,
            share => color::mix(pixels, Words::splat(pixels.simd, self.color), Words::splat(pixels.simd, share)),
        }
    }
}

pub struct LayeredSky<'a> {
    /// The back and the front layer, and how far each has scrolled.
    pub layers: [(Sampler<'a>, f32); 2],
    pub fog: SkyFog,
}

impl Warp<3> for LayeredSky<'_> {
    #[inline(always)]
    fn warp<S: Simd>(&self, [x, y, z]: [Floats<S>; 3]) -> [Floats<S>; 2] {
        let z = z * SKY_FLATTENING;
        let scale = Floats::splat(x.simd, SKY_SPREAD) / (x * x + y * y + z * z).sqrt();
        [x * scale, y * scale]
    }
}

impl Shader<4> for LayeredSky<'_> {
    type Group<S: Simd> = [RepeatedSteps<S>; 2];

    #[inline(always)]
    fn prepare<S: Simd>(&self, [_, x, y, z]: [Slope<S>; 4]) -> Self::Group<S> {
        let [x, y] = self.slopes([x, y, z]);
        let [(back, slow), (front, quick)] = self.layers;
        [
            RepeatedSteps::new([x.scaled(1.0, slow), y.scaled(1.0, slow)], &back),
            RepeatedSteps::new([x.scaled(1.0, quick), y.scaled(1.0, quick)], &front),
        ]
    }

    #[inline(always)]
    fn shade<S: Simd>(&self, steps: &Self::Group<S>, member: usize, _: [Floats<S>; 4]) -> Words<S> {
        let [(back, _), (front, _)] = &self.layers;
        let near = steps[1].index(member, front).gather(front.texels);
        self.fog.apply(near.replace(near.less(OPAQUE), steps[0].index(member, back).gather(back.texels)))
    }
}

pub struct CubeSky<'a> {
    /// The six squares lie one below another, in the order of `SkyBox::sides`.
    pub sides: Sampler<'a>,
    pub fog: SkyFog,
}

impl PixelShader<4> for CubeSky<'_> {
    #[inline(always)]
    fn color<S: Simd>(&self, [_, x, y, z]: [Floats<S>; 4]) -> Words<S> {
        self.fog.apply(cube(&self.sides, x, y, z) | OPAQUE)
    }
}

/// A sky box under two drifting copies of itself.
pub struct WindySky<'a> {
    pub sky: CubeSky<'a>,
    pub layers: [CloudLayer; 2],
}

impl PixelShader<4> for WindySky<'_> {
    #[inline(always)]
    fn color<S: Simd>(&self, [_, x, y, z]: [Floats<S>; 4]) -> Words<S> {
        let length = (x * x + y * y + z * z).sqrt();
        let base = Channels::of(cube(&self.sky.sides, x, y, z));
        // The differences wrap, and the sums wrap back.
        let mut blue_red = (base.blue_red << 8) | 0x80;
        let mut green_alpha = (base.green_alpha << 8) | 0x80;
        let first_share = color::share_of(self.layers[0].weight);
        for (index, share) in [first_share, FULL_SHARE - first_share].into_iter().enumerate() {
            let offset = self.layers[index].offset;
            let cloud = cube(&self.sky.sides, x + length * offset.x, y + length * offset.y, z + length * offset.z);
            let share = color::twice((color::opacity(cloud) * share) >> 8);
            let cloud = Channels::of(cloud);
            blue_red = blue_red + (cloud.blue_red - base.blue_red) * share;
            green_alpha = green_alpha + (cloud.green_alpha - base.green_alpha) * share;
        }
        self.sky.fog.apply(((blue_red >> 8) | (green_alpha & 0xff00)).words() | OPAQUE)
    }
}

#[inline(always)]
fn cube<S: Simd>(sides: &Sampler<'_>, x: Floats<S>, y: Floats<S>, z: Floats<S>) -> Words<S> {
    let simd = x.simd;
    let side = sides.size.x;
    let on_y = x.abs().less(y.abs());
    let level = x.replace(on_y, y);
    let on_z = level.abs().less(z.abs());
    let major = level.replace(on_z, z);
    let scale = Floats::splat(simd, side * 0.5) / major;
    let south = y * -1.0;
    let below = z * -1.0;
    let across = (south.replace(on_y, x) * scale).replace(on_z, south * scale.abs()) + side * 0.5;
    let down = (below * scale.abs()).replace(on_z, x * scale) + side * 0.5;
    let area = sides.pitch * sides.pitch;
    let zero = Words::splat(simd, 0);
    let pair = zero.replace(on_y, zero + 2 * area).replace(on_z, zero + 4 * area);
    let first_side = Sampler::new(sides.texels, sides.pitch, sides.pitch, sides.pitch);
    (first_side.index(across, down) + pair.replace(major.less(0.0), pair + area)).gather(sides.texels)
}
