//! Builds each step's frame, and has it drawn when a picture is asked for.

use glam::UVec2;
use temblor_console::{Args, Cvars, cvars};
use temblor_scene::{Filter, Frame};
use temblor_soft::{Renderer, Simd};

use crate::{Engine, Error, Image, Settings};

cvars! { pub(crate) CVARS:
    GAMMA = "gamma", "1", ARCHIVE, "Brightens the picture's dark parts when under 1.";
    CONTRAST = "contrast", "1", ARCHIVE, "Multiplies the picture's brightness, from 1 to 2.";
    TEXTURE_MODE = "gl_texturemode", "GL_NEAREST_MIPMAP_LINEAR", ARCHIVE,
        "GL_LINEAR, with any ending, smooths textures on the GPU; GL_NEAREST keeps their pixels.";
    ANISOTROPY = "gl_texture_anisotropy", "1", ARCHIVE, "Sharpens slanted smooth textures on the GPU, from 1 to 16.";
    MULTISAMPLING = "vid_fsaa", "0", ARCHIVE, "Samples a pixel with which the GPU smooths edges: 0, 2, 4 or 8.";
    RENDER_SCALE = "r_scale", "1", ARCHIVE, "Draws the 3D view this many times coarser, from 1 to 4.";
}

const MAX_SCREENSHOTS: u32 = 10_000;

/// What draws a frame when a picture is asked for.
pub trait Painter: Send {
    /// Draws the frame and fetches its pixels.
    fn paint(&mut self, frame: &Frame) -> Result<Image, Error>;
}

/// The software renderer and a buffer for it.
pub struct SoftPainter {
    renderer: Renderer,
    pixels: Vec<u32>,
}

impl SoftPainter {
    /// 0 threads is one for each core.
    pub fn new(threads: usize, simd: Simd) -> Self {
        Self { renderer: Renderer::new(threads, simd), pixels: Vec::new() }
    }

    /// See [`Renderer::on_this_thread`].
    pub fn on_this_thread(threads: usize, simd: Simd) -> Self {
        Self { renderer: Renderer::on_this_thread(threads, simd), pixels: Vec::new() }
    }

    /// Gives 0xAARRGGBB pixels, row by row from the top.
    pub fn draw(&mut self, frame: &Frame) -> &[u32] {
        self.pixels.resize(frame.size.element_product() as usize, 0);
        self.renderer.draw(frame, &mut self.pixels);
        &self.pixels
    }
}

impl Painter for SoftPainter {
    fn paint(&mut self, frame: &Frame) -> Result<Image, Error> {
        let rgba = |pixel: &u32| {
            let [alpha, red, green, blue] = pixel.to_be_bytes();
            [red, green, blue, if frame.transparent { alpha } else { u8::MAX }]
        };
        Ok(Image::new(frame.size.x, frame.size.y, self.draw(frame).iter().map(rgba).collect()))
    }
}

fn frame_settings(cvars: &Cvars) -> temblor_scene::Settings {
    let is_smooth = cvars.bytes(&TEXTURE_MODE).get(..9).is_some_and(|start| start.eq_ignore_ascii_case(b"GL_LINEAR"));
    temblor_scene::Settings {
        gamma: cvars.f32(&GAMMA),
        contrast: cvars.f32(&CONTRAST),
        filter: if is_smooth { Filter::Smooth } else { Filter::Nearest },
        anisotropy: cvars.i32(&ANISOTROPY).clamp(1, 16) as u8,
        samples: 1 << cvars.i32(&MULTISAMPLING).clamp(1, 8).ilog2(),
        render_scale: cvars.i32(&RENDER_SCALE).clamp(1, 4) as u8,
    }
}

impl Engine {
    /// Draws the frame of the last step.
    pub fn screenshot(&mut self) -> Result<Image, Error> {
        self.painter.get_or_insert_with(|| Box::new(SoftPainter::new(0, Simd::Auto))).paint(&self.frame)
    }

    /// The frame of the last step, for a renderer of the caller's.
    #[doc(hidden)]
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    #[doc(hidden)]
    pub fn set_painter(&mut self, painter: Box<dyn Painter>) {
        self.painter = Some(painter);
    }

    pub(crate) fn resize(&mut self, width: u32, height: u32) {
        self.frame.size = UVec2::new(width, height).clamp(UVec2::ONE, UVec2::splat(Settings::MAX_SIDE));
        self.ui.resize(self.frame.size);
    }

    pub(crate) fn build_frame(&mut self) {
        self.frame.clear();
        self.frame.settings = frame_settings(&self.console.cvars);
        self.client.draw(&mut self.frame, self.ui.covers_game(), &mut self.console);
        self.note_client_draws();
        if !self.client.overrides().hud_only {
            self.ui.draw(&mut self.frame, &mut self.console);
        }
        self.draw_banner();
    }

    pub(crate) fn screenshot_command(&mut self, args: &Args) -> Result<(), Error> {
        let name = if args.len() > 1 {
            format!("screenshots/{}.png", args.text(1).trim_end_matches(".png"))
        } else {
            let mut names = (0..MAX_SCREENSHOTS).map(|number| format!("screenshots/temblor{number:04}.png"));
            names.find(|name| !self.files.user_has(name)).ok_or(Error::new("screenshots: the folder is full"))?
        };
        let png = self.screenshot()?.to_png()?;
        let path = self.files.write(&name, &png).map_err(Error::new)?;
        self.console.print(format!("Wrote {}\n", path.display()));
        Ok(())
    }
}
