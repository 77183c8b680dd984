//! The colours of walls, liquids, skins, pictures and the underwater ripple.

use glam::Vec2;
use temblor_scene::effects::{LIQUID_SWAY, LIQUID_TILE, LIQUID_WAVELENGTH, RIPPLE_FREQUENCY, RIPPLE_SWAY};

use super::band::{TO_CENTRE, lane_places};
use super::color::{self, Channels, OPAQUE, Tint};
use super::fill::Shader;
use super::lanes::{Floats, Halves, LANES, Simd, Words};
use super::sampler::Sampler;
use super::steps::{ClampedSteps, RepeatedSteps, Slope, Warp};

/// The alpha that marks a skin's fullbright texels.
pub const GLOWING: u32 = 0xfe00_0000;
/// In a surface of light alone, the level `1 << LIGHT_BITS` leaves a texture as it is.
pub const LIGHT_BITS: u32 = 7;

/// The sine of an angle in whole turns, to within 0.002.
#[inline(always)]
pub fn sine<S: Simd>(turns: Floats<S>) -> Floats<S> {
    const CORRECTION: f32 = 0.225;
    let centred = turns - turns.round();
    let parabola = centred * (centred.abs() * -16.0 + 8.0);
    parabola * (parabola.abs() * CORRECTION + (1.0 - CORRECTION))
}

/// Where the blocks' centres lie on a face, from its gradients.
#[inline(always)]
fn on_face<S: Simd>([inverse_depth, x, y]: [Slope<S>; 3]) -> [Slope<S>; 2] {
    let depth = inverse_depth.centre.recip();
    [x.over(inverse_depth, depth), y.over(inverse_depth, depth)]
}

/// A cached surface. The gradients are its texels.
pub struct Lit<'a> {
    pub surface: Sampler<'a>,
    /// The texels this many rows below are fetched meanwhile: a frame reads more of them than a core's cache holds.
    pub look_ahead: f32,
}

impl Shader<3> for Lit<'_> {
    type Group<S: Simd> = (ClampedSteps<S>, [u32; LANES]);

    #[inline(always)]
    fn prepare<S: Simd>(&self, slopes: [Slope<S>; 3]) -> Self::Group<S> {
        let [x, y] = on_face(slopes);
        // Neighbours share cache lines, so each block asks for another of its pixels.
        let (column, row) = lane_places(x.centre.simd);
        let across = row - TO_CENTRE;
        let down = column + (self.look_ahead - TO_CENTRE);
        let ahead = self
            .surface
            .index(x.centre + x.across * across + x.down * down, y.centre + y.across * across + y.down * down);
        (ClampedSteps::new([x, y], &self.surface), *ahead)
    }

    #[inline(always)]
    fn shade<S: Simd>(&self, (steps, ahead): &Self::Group<S>, member: usize, values: [Floats<S>; 3]) -> Words<S> {
        values[0].simd.prefetch(self.surface.texels.as_ptr().wrapping_add(ahead[member] as usize).addr());
        steps.index(member, &self.surface).gather(self.surface.texels)
    }
}

/// A texture that repeats: a liquid, a face with no lightmap, or a replacement texture.
pub struct Tiled<'a> {
    pub texture: Sampler<'a>,
    /// It is added to the texture, and has the same layout. It is empty if there is none.
    pub glow: &'a [u32],
    /// A gradient's value times `scale`, plus `shift`, is a fraction of the texture.
    pub scale: Vec2,
    pub shift: Vec2,
    pub turbulence: Option<Turbulence>,
    /// A surface of light alone, in whose texels the gradients are. It is read once for each block.
    pub light: Option<Sampler<'a>>,
}

/// The sway of a liquid, at a phase in turns.
#[derive(Clone, Copy)]
pub struct Turbulence(pub f32);

impl Warp<2> for Turbulence {
    #[inline(always)]
    fn warp<S: Simd>(&self, [x, y]: [Floats<S>; 2]) -> [Floats<S>; 2] {
        let frequency = LIQUID_TILE / LIQUID_WAVELENGTH;
        let sway = LIQUID_SWAY / LIQUID_TILE;
        [x + sine(y * frequency + self.0) * sway, y + sine(x * frequency + self.0) * sway]
    }
}

impl Tiled<'_> {
    #[inline(always)]
    fn steps<S: Simd>(&self, [x, y]: [Slope<S>; 2]) -> RepeatedSteps<S> {
        let mut fractions = [x.scaled(self.scale.x, self.shift.x), y.scaled(self.scale.y, self.shift.y)];
        if let Some(turbulence) = self.turbulence {
            fractions = turbulence.slopes(fractions);
        }
        RepeatedSteps::new(fractions, &self.texture)
    }

    #[inline(always)]
    fn add_glow<S: Simd>(&self, pixels: Words<S>, index: Words<S>) -> Words<S> {
        if self.glow.is_empty() { pixels } else { pixels.add_bytes(index.gather(self.glow)) }
    }
}

/// Light must leave a fence's alpha as it is.
#[inline(always)]
fn with_full_alpha<S: Simd>(light: Channels<S>) -> Channels<S> {
    Channels { green_alpha: ((light.green_alpha.words() & 0xffff) | (Tint::ONE << 16)).halves(), ..light }
}

impl Shader<3> for Tiled<'_> {
    type Group<S: Simd> = (RepeatedSteps<S>, [[u32; LANES]; 2]);

    #[inline(always)]
    fn prepare<S: Simd>(&self, slopes: [Slope<S>; 3]) -> Self::Group<S> {
        let [x, y] = on_face(slopes);
        let light = match &self.light {
            Some(light) => Channels::factors(light.at(x.centre, y.centre), LIGHT_BITS),
            None => Tint::NONE.splat(x.centre.simd),
        };
        let light = with_full_alpha(light);
        (self.steps([x, y]), [*light.blue_red.words(), *light.green_alpha.words()])
    }

    #[inline(always)]
    fn shade<S: Simd>(&self, (steps, light): &Self::Group<S>, member: usize, _: [Floats<S>; 3]) -> Words<S> {
        let index = steps.index(member, &self.texture);
        let mut pixels = index.gather(self.texture.texels);
        if self.light.is_some() {
            let light = Tint { blue_red: light[0][member], green_alpha: light[1][member] };
            pixels = color::modulate(pixels, light.splat(index.simd));
        }
        self.add_glow(pixels, index)
    }
}

/// A texture that repeats, under light that does not lie along it. The last two gradients are the light's texels.
pub struct Lightmapped<'a> {
    /// It has no light of its own.
    pub tiled: Tiled<'a>,
    /// A surface of light alone. It is read for each pixel, since such lightmaps have sharp shadows.
    pub light: Sampler<'a>,
}

impl Shader<5> for Lightmapped<'_> {
    type Group<S: Simd> = (RepeatedSteps<S>, ClampedSteps<S>);

    #[inline(always)]
    fn prepare<S: Simd>(&self, [inverse_depth, x, y, light_x, light_y]: [Slope<S>; 5]) -> Self::Group<S> {
        let light_steps = ClampedSteps::new(on_face([inverse_depth, light_x, light_y]), &self.light);
        (self.tiled.steps(on_face([inverse_depth, x, y])), light_steps)
    }

    #[inline(always)]
    fn shade<S: Simd>(&self, (steps, light_steps): &Self::Group<S>, member: usize, _: [Floats<S>; 5]) -> Words<S> {
        let index = steps.index(member, &self.tiled.texture);
        let light = Channels::factors(light_steps.index(member, &self.light).gather(self.light.texels), LIGHT_BITS);
        self.tiled.add_glow(color::modulate(index.gather(self.tiled.texture.texels), with_full_alpha(light)), index)
    }
}

/// A shader that works out each pixel by itself.
pub trait PixelShader<const N: usize> {
    fn color<S: Simd>(&self, values: [Floats<S>; N]) -> Words<S>;
}

pub struct PerPixel<T>(pub T);

impl<const N: usize, T: PixelShader<N>> Shader<N> for PerPixel<T> {
    type Group<S: Simd> = ();

    #[inline(always)]
    fn prepare<S: Simd>(&self, _: [Slope<S>; N]) {}

    #[inline(always)]
    fn shade<S: Simd>(&self, (): &(), _: usize, values: [Floats<S>; N]) -> Words<S> {
        self.0.color(values)
    }
}

/// A picture, which is clamped to its edges unless it `repeats`.
#[derive(Clone, Copy)]
pub struct PictureSampler<'a> {
    pub image: Sampler<'a>,
    pub repeats: bool,
}

impl PictureSampler<'_> {
    #[inline(always)]
    fn index<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Words<S> {
        let size = self.image.size;
        if self.repeats {
            self.image.repeated_index(x * size.x.recip(), y * size.y.recip())
        } else {
            self.image.index(x, y)
        }
    }
}

/// This draws in 2D, where the gradients are the picture's texels.
impl PixelShader<3> for PictureSampler<'_> {
    #[inline(always)]
    fn color<S: Simd>(&self, [_, x, y]: [Floats<S>; 3]) -> Words<S> {
        self.index(x, y).gather(self.image.texels)
    }
}

/// An alias model's skin or a sprite. The gradients are texels, then a shade from 0 to 2.
pub struct Skin<'a> {
    pub picture: PictureSampler<'a>,
    /// It is added after lighting, and has the layout of the picture. It is empty if there is none.
    pub glow: &'a [u32],
    /// It is twice the light's colour.
    pub double_light: Tint,
}

impl PixelShader<4> for Skin<'_> {
    #[inline(always)]
    fn color<S: Simd>(&self, [inverse_depth, x, y, shade]: [Floats<S>; 4]) -> Words<S> {
        let depth = inverse_depth.recip();
        let index = self.picture.index(x * depth, y * depth);
        let texels = index.gather(self.picture.image.texels);
        let half_shade = color::twice((shade * depth * 32768.0).clamp_to_int(0.0, u16::MAX.into()));
        let light = self.double_light.splat(depth.simd);
        let factors = Channels {
            blue_red: light.blue_red.multiply_high(half_shade),
            green_alpha: light.green_alpha.multiply_high(half_shade),
        };
        let alpha = texels & OPAQUE;
        let lit = ((color::modulate(texels, factors) & !OPAQUE) | alpha).replace(alpha.equal(GLOWING), texels | OPAQUE);
        if self.glow.is_empty() { lit } else { lit.add_bytes(index.gather(self.glow)) }
    }
}

/// A polygon's picture, which repeats. The gradients are its fractions, then red, green, blue and alpha.
pub struct VertexColored<'a>(pub Sampler<'a>);

impl PixelShader<7> for VertexColored<'_> {
    #[inline(always)]
    fn color<S: Simd>(&self, [inverse_depth, x, y, red, green, blue, alpha]: [Floats<S>; 7]) -> Words<S> {
        #[inline(always)]
        fn pair<S: Simd>(low: Floats<S>, high: Floats<S>) -> Halves<S> {
            ((low + 0.5).clamp_to_int(0.0, Tint::ONE as f32) | ((high + 0.5).clamp_to_int(0.0, Tint::ONE as f32) << 16))
                .halves()
        }
        let depth = inverse_depth.recip();
        let scale = depth * Tint::ONE as f32;
        let factors =
            Channels { blue_red: pair(blue * scale, red * scale), green_alpha: pair(green * scale, alpha * scale) };
        color::modulate(self.0.repeated(x * depth, y * depth), factors)
    }
}

/// A view that was drawn off screen, enlarged and perhaps rippled. The gradients are fractions of its viewport.
pub struct Upscaled<'a> {
    pub image: Sampler<'a>,
    /// A fraction of the viewport times `scale`, plus `shift`, is a place in the image.
    pub scale: Vec2,
    pub shift: Vec2,
    pub ripple: Option<Ripple>,
}

pub struct Ripple {
    /// The viewport's width over its height.
    pub aspect: f32,
    /// The phase of the waves, in turns.
    pub phase: f32,
}

impl Warp<2> for Ripple {
    #[inline(always)]
    fn warp<S: Simd>(&self, [x, y]: [Floats<S>; 2]) -> [Floats<S>; 2] {
        let frequency = RIPPLE_FREQUENCY / std::f32::consts::TAU;
        let sway = Vec2::new(RIPPLE_SWAY, RIPPLE_SWAY * self.aspect);
        let (x, y) = (x * (1.0 - 2.0 * sway.x) + sway.x, y * (1.0 - 2.0 * sway.y) + sway.y);
        [x + sine(y * (frequency / self.aspect) + self.phase) * sway.x, y + sine(x * frequency + self.phase) * sway.y]
    }
}

impl Shader<3> for Upscaled<'_> {
    type Group<S: Simd> = ClampedSteps<S>;

    #[inline(always)]
    fn prepare<S: Simd>(&self, [_, x, y]: [Slope<S>; 3]) -> ClampedSteps<S> {
        let [x, y] = if let Some(ripple) = &self.ripple { ripple.slopes([x, y]) } else { [x, y] };
        ClampedSteps::new([x.scaled(self.scale.x, self.shift.x), y.scaled(self.scale.y, self.shift.y)], &self.image)
    }

    #[inline(always)]
    fn shade<S: Simd>(&self, steps: &ClampedSteps<S>, member: usize, _: [Floats<S>; 3]) -> Words<S> {
        steps.index(member, &self.image).gather(self.image.texels)
    }
}
