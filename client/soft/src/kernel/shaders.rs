//! The colours of walls, liquids, skins, pictures and the underwater ripple.

use glam::Vec2;
use temblor_scene::effects::{LIQUID_SWAY, LIQUID_TILE, LIQUID_WAVELENGTH, RIPPLE_FREQUENCY, RIPPLE_SWAY};

use super::color::{self, Channels, OPAQUE, Tint};
use super::fill::Shader;
use super::lanes::{Floats, Halves, Simd, Words};
use super::sampler::Sampler;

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

/// An image that needs no more light: a cached surface or a 2D picture. Its gradients are in texels.
pub struct Plain<'a>(pub Sampler<'a>);

impl Shader<3> for Plain<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, x, y]: [Floats<S>; 3], depth: Floats<S>) -> Words<S> {
        self.0.at(x * depth, y * depth)
    }
}

/// A texture that repeats: a liquid, a face with no lightmap, or a tiled 2D picture.
pub struct Tiled<'a> {
    pub texture: Sampler<'a>,
    /// Added to the texture, in the same layout; empty for none.
    pub glow: &'a [u32],
    /// A gradient's value times `scale`, plus `shift`, is a fraction of the texture.
    pub scale: Vec2,
    pub shift: Vec2,
    /// The phase of a liquid's waves, in turns.
    pub waves: Option<f32>,
    /// A surface of light alone, in whose texels the gradients are.
    pub light: Option<Sampler<'a>>,
}

impl Shader<3> for Tiled<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, x, y]: [Floats<S>; 3], depth: Floats<S>) -> Words<S> {
        let (x, y) = (x * depth, y * depth);
        let (mut across, mut down) = (x * self.scale.x + self.shift.x, y * self.scale.y + self.shift.y);
        if let Some(phase) = self.waves {
            let (frequency, sway) = (LIQUID_TILE / LIQUID_WAVELENGTH, LIQUID_SWAY / LIQUID_TILE);
            (across, down) =
                (across + sine(down * frequency + phase) * sway, down + sine(across * frequency + phase) * sway);
        }
        let index = self.texture.repeated_index(across, down);
        let mut pixels = index.gather(self.texture.texels);
        if let Some(light) = &self.light {
            pixels = color::modulate(pixels, Channels::factors(light.at(x, y), LIGHT_BITS));
        }
        if self.glow.is_empty() { pixels } else { pixels.add_bytes(index.gather(self.glow)) }
    }
}

/// An alias model's skin or a sprite. The gradients are texels, then a shade from 0 to 2.
pub struct Skin<'a> {
    pub image: Sampler<'a>,
    /// Some corners lie outside the skin.
    pub repeats: bool,
    /// Twice the light's colour.
    pub double_light: Tint,
}

impl Shader<4> for Skin<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, x, y, shade]: [Floats<S>; 4], depth: Floats<S>) -> Words<S> {
        let (x, y, size) = (x * depth, y * depth, self.image.size);
        let texels = match self.repeats {
            true => self.image.repeated(x * size.x.recip(), y * size.y.recip()),
            false => self.image.at(x, y),
        };
        let half_shade = color::twice((shade * depth * 32768.0).whole(0.0, u16::MAX.into()));
        let light = self.double_light.splat(depth.simd);
        let factors = Channels {
            blue_red: light.blue_red.multiply_high(half_shade),
            green_alpha: light.green_alpha.multiply_high(half_shade),
        };
        let alpha = texels & OPAQUE;
        ((color::modulate(texels, factors) & !OPAQUE) | alpha).replace(alpha.equal(GLOWING), texels | OPAQUE)
    }
}

/// A polygon's picture, which repeats. The gradients are its fractions, then red, green, blue and alpha.
pub struct Painted<'a>(pub Sampler<'a>);

impl Shader<7> for Painted<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, x, y, red, green, blue, alpha]: [Floats<S>; 7], depth: Floats<S>) -> Words<S> {
        #[inline(always)]
        fn pair<S: Simd>(low: Floats<S>, high: Floats<S>) -> Halves<S> {
            ((low + 0.5).whole(0.0, Tint::ONE as f32) | ((high + 0.5).whole(0.0, Tint::ONE as f32) << 16)).halves()
        }
        let scale = depth * Tint::ONE as f32;
        let factors =
            Channels { blue_red: pair(blue * scale, red * scale), green_alpha: pair(green * scale, alpha * scale) };
        color::modulate(self.0.repeated(x * depth, y * depth), factors)
    }
}

/// A view that was drawn aside, enlarged and perhaps rippled. The gradients are fractions of its viewport.
pub struct Enlarged<'a> {
    pub image: Sampler<'a>,
    /// A fraction of the viewport times `scale`, plus `shift`, is a place in the image.
    pub scale: Vec2,
    pub shift: Vec2,
    /// The viewport's width over its height.
    pub aspect: f32,
    /// The phase of the underwater ripple, in turns.
    pub ripple: Option<f32>,
}

impl Shader<3> for Enlarged<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, [_, mut x, mut y]: [Floats<S>; 3], _: Floats<S>) -> Words<S> {
        if let Some(phase) = self.ripple {
            let frequency = RIPPLE_FREQUENCY / std::f32::consts::TAU;
            let sway = Vec2::new(RIPPLE_SWAY, RIPPLE_SWAY * self.aspect);
            (x, y) = (x * (1.0 - 2.0 * sway.x) + sway.x, y * (1.0 - 2.0 * sway.y) + sway.y);
            (x, y) =
                (x + sine(y * (frequency / self.aspect) + phase) * sway.x, y + sine(x * frequency + phase) * sway.y);
        }
        self.image.at(x * self.scale.x + self.shift.x, y * self.scale.y + self.shift.y)
    }
}
