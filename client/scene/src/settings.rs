//! The player's settings that change how a frame is drawn, but not what is in it.

/// How textures are sampled when enlarged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    #[default]
    Nearest,
    Smooth,
}

/// The player's picture settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Each channel of the finished frame becomes `(channel * contrast) ^ gamma`.
    pub gamma: f32,
    pub contrast: f32,
    /// The filter of 3D textures. 2D pictures are always sampled nearest.
    pub filter: Filter,
    /// The anisotropy, from 1, which is off, to 16.
    pub anisotropy: u8,
    /// The samples in each pixel of a 3D view: 1, which is off, or 2, 4 or 8.
    pub samples: u8,
    /// `r_scale`: a 3D view is drawn this many times smaller, 1 to 4, and then enlarged.
    pub render_scale: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self { gamma: 1.0, contrast: 1.0, filter: Filter::Nearest, anisotropy: 1, samples: 1, render_scale: 1 }
    }
}

impl Settings {
    /// [`Self::render_scale`] within its range.
    pub fn view_divisor(&self) -> u32 {
        self.render_scale.clamp(1, 4).into()
    }

    /// Returns gamma and contrast within their useful ranges, or `None` when they change nothing.
    pub fn gamma_and_contrast(&self) -> Option<(f32, f32)> {
        let within = |value: f32, low, high| if value.is_nan() { 1.0 } else { value.clamp(low, high) };
        let tone = (within(self.gamma, 0.1, 4.0), within(self.contrast, 1.0, 2.0));
        (tone != (1.0, 1.0)).then_some(tone)
    }

    /// What gamma and contrast make of each channel value, or `None` when they change nothing.
    pub fn gamma_table(&self) -> Option<[u8; 256]> {
        let (gamma, contrast) = self.gamma_and_contrast()?;
        Some(std::array::from_fn(|value| (libm::powf(value as f32 / 255.0 * contrast, gamma) * 255.0 + 0.5) as u8))
    }
}
