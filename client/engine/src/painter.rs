//! What turns a frame into pixels for a screenshot.

use temblor_scene::Frame;
use temblor_soft::{Renderer, Simd};

use crate::error::Error;
use crate::image::Image;

/// A renderer that draws a frame when a picture is asked for.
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
    /// With 0 for `threads`, there is one for each core.
    pub fn new(threads: usize, simd: Simd) -> Self {
        Self { renderer: Renderer::new(threads, simd), pixels: Vec::new() }
    }

    /// See [`Renderer::on_this_thread`].
    pub fn on_this_thread(threads: usize, simd: Simd) -> Self {
        Self { renderer: Renderer::on_this_thread(threads, simd), pixels: Vec::new() }
    }

    /// Returns 0xAARRGGBB pixels, row by row from the top.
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
