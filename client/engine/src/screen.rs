//! The frame that each step builds, and the renderer that draws it when a picture is asked for.

use std::sync::Arc;

use glam::UVec2;
use temblor_console::{Cvars, cvars};
use temblor_formats::Palette;
use temblor_scene::{Filter, Frame};
use temblor_soft::Simd;

use crate::error::Error;
use crate::image::Image;
use crate::painter::{Painter, SoftPainter};
use crate::settings::Settings;

cvars! { pub(crate) CVARS:
    GAMMA = "gamma", "1", ARCHIVE, "Brightens the picture's dark parts when under 1.";
    CONTRAST = "contrast", "1", ARCHIVE, "Multiplies the picture's brightness, from 1 to 2.";
    GL_TEXTUREMODE = "gl_texturemode", "GL_NEAREST_MIPMAP_LINEAR", ARCHIVE,
        "GL_LINEAR, with any ending, smooths textures on the GPU; GL_NEAREST keeps their pixels.";
    GL_TEXTURE_ANISOTROPY = "gl_texture_anisotropy", "1", ARCHIVE,
        "Sharpens slanted smooth textures on the GPU, from 1 to 16.";
    VID_FSAA = "vid_fsaa", "0", ARCHIVE, "Samples a pixel with which the GPU smooths edges: 0, 2, 4 or 8.";
    R_SCALE = "r_scale", "1", ARCHIVE, "Draws the 3D view this many times coarser, from 1 to 4.";
}

pub(crate) struct Screen {
    pub frame: Frame,
    /// The software renderer is made when the first picture is asked for, unless another has been set by then.
    pub painter: Option<Box<dyn Painter>>,
    /// How many of the frame's 2D commands are the client's. The rest are the menus'.
    pub client_draws: usize,
    /// The frame has been built anew since the engine last drew over it.
    pub is_new: bool,
}

impl Screen {
    pub fn new(palette: Arc<Palette>) -> Self {
        Self { frame: Frame::new(UVec2::ONE, palette), painter: None, client_draws: 0, is_new: false }
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        self.frame.size = UVec2::new(width, height).clamp(UVec2::ONE, UVec2::splat(Settings::MAX_SIDE));
    }

    /// Empties the frame, and gives it the settings that the cvars ask for.
    pub fn begin_frame(&mut self, cvars: &Cvars) {
        let mode = cvars.bytes(&GL_TEXTUREMODE);
        let is_smooth = mode.get(..9).is_some_and(|start| start.eq_ignore_ascii_case(b"GL_LINEAR"));
        self.is_new = true;
        self.frame.clear();
        self.frame.settings = temblor_scene::Settings {
            gamma: cvars.f32(&GAMMA),
            contrast: cvars.f32(&CONTRAST),
            filter: if is_smooth { Filter::Smooth } else { Filter::Nearest },
            anisotropy: cvars.i32(&GL_TEXTURE_ANISOTROPY).clamp(1, 16) as u8,
            samples: 1 << cvars.i32(&VID_FSAA).clamp(1, 8).ilog2(),
            render_scale: cvars.i32(&R_SCALE).clamp(1, 4) as u8,
        };
    }

    pub fn screenshot(&mut self) -> Result<Image, Error> {
        self.painter.get_or_insert_with(|| Box::new(SoftPainter::new(0, Simd::Auto))).paint(&self.frame)
    }
}
