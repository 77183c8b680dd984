//! Either renderer, with no window.

use anyhow::Result;
use temblor_engine::{Error, Image, Painter, SoftPainter};
use temblor_gpu::GpuRenderer;
use temblor_scene::Frame;

use crate::launch::Launch;
use crate::options::RendererKind;
use crate::terminal;

pub enum Offscreen {
    Soft(Box<SoftPainter>),
    Gpu(Box<GpuRenderer>),
}

impl Offscreen {
    pub fn new(launch: &Launch) -> Result<Self> {
        Ok(match launch.options.renderer.unwrap_or(RendererKind::Soft) {
            RendererKind::Soft => Self::Soft(Box::new(SoftPainter::on_this_thread(launch.threads(), launch.simd()))),
            RendererKind::Gpu => Self::Gpu(Box::new(GpuRenderer::new()?)),
        })
    }

    /// Draws without fetching the pixels. The GPU may still be at work until [`Self::finish`].
    pub fn draw(&mut self, frame: &Frame) -> Result<()> {
        match self {
            Self::Soft(soft) => _ = std::hint::black_box(soft.draw(frame)),
            Self::Gpu(gpu) => {
                gpu.draw(frame)?;
                for warning in gpu.take_exceeded_limits() {
                    terminal::warning(warning);
                }
            }
        }
        Ok(())
    }

    pub fn finish(&self) -> Result<()> {
        match self {
            Self::Soft(_) => Ok(()),
            Self::Gpu(gpu) => Ok(gpu.finish()?),
        }
    }
}

impl Painter for Offscreen {
    fn paint(&mut self, frame: &Frame) -> Result<Image, Error> {
        match self {
            Self::Soft(soft) => soft.paint(frame),
            Self::Gpu(gpu) => paint_with_gpu(gpu, frame),
        }
    }
}

pub fn paint_with_gpu(gpu: &mut GpuRenderer, frame: &Frame) -> Result<Image, Error> {
    let drawn = gpu.render(frame);
    for warning in gpu.take_exceeded_limits() {
        terminal::warning(warning);
    }
    drawn.map(|image| Image::new(image.width, image.height, image.pixels)).map_err(Error::new)
}
