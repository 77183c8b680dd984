//! Puts frames in the window, with either renderer.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, anyhow};
use glam::UVec2;
use temblor_engine::{Engine, Error, Image, Painter, SoftPainter};
use temblor_gpu::GpuRenderer;
use temblor_scene::Frame;
use winit::window::Window;

use crate::launch::Launch;
use crate::options::RendererKind;

pub enum Presenter {
    Soft { renderer: Box<temblor_soft::Renderer>, surface: softbuffer::Surface<Arc<Window>, Arc<Window>> },
    Gpu(SharedGpu),
}

/// The engine's `screenshot` draws with the window's renderer, so that it shows what the player sees.
#[derive(Clone)]
pub struct SharedGpu(Arc<Mutex<GpuRenderer>>);

impl SharedGpu {
    fn lock(&self) -> MutexGuard<'_, GpuRenderer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Painter for SharedGpu {
    fn paint(&mut self, frame: &Frame) -> Result<Image, Error> {
        crate::offscreen::paint_with_gpu(&mut self.lock(), frame)
    }
}

/// softbuffer's errors cannot cross threads, as `anyhow`'s must.
fn softbuffer_error(cause: softbuffer::SoftBufferError) -> anyhow::Error {
    anyhow!("the window cannot be drawn in: {cause}")
}

impl Presenter {
    /// With nothing `asked` for, a real GPU is used if there is one. A window takes one surface at a time, so any
    /// earlier presenter must be gone.
    pub fn open(
        window: &Arc<Window>,
        asked: Option<RendererKind>,
        engine: &mut Engine,
        launch: &Launch,
    ) -> Result<Self> {
        engine.set_painter(Box::new(SoftPainter::new(launch.threads(), launch.simd())));
        let console = engine.console();
        match (asked != Some(RendererKind::Soft)).then(|| GpuRenderer::for_window(window.clone())) {
            Some(Ok(gpu)) if gpu.is_hardware() || asked.is_some() => {
                console.print(format!("Renderer: gpu, {}\n", gpu.description()));
                let shared = SharedGpu(Arc::new(Mutex::new(gpu)));
                engine.set_painter(Box::new(shared.clone()));
                return Ok(Self::Gpu(shared));
            }
            Some(Ok(gpu)) => console.print(format!("No real GPU, only {}\n", gpu.description())),
            Some(Err(cause)) => console.warn(format_args!("{cause}; the software renderer draws instead")),
            None => {}
        }
        console.print("Renderer: software\n");
        let context = softbuffer::Context::new(window.clone()).map_err(softbuffer_error)?;
        let surface = softbuffer::Surface::new(&context, window.clone()).map_err(softbuffer_error)?;
        Ok(Self::Soft {
            renderer: Box::new(temblor_soft::Renderer::on_this_thread(launch.threads(), launch.simd())),
            surface,
        })
    }

    pub fn is_gpu(&self) -> bool {
        matches!(self, Self::Gpu(_))
    }

    pub fn warn_of_exceeded_limits(&self, engine: &mut Engine) {
        if let Self::Gpu(shared) = self {
            for limit in shared.lock().take_exceeded_limits() {
                engine.console().warn(limit);
            }
        }
    }

    pub fn present(&mut self, frame: &Frame, window_size: UVec2, vsync: bool) -> Result<()> {
        match self {
            Self::Soft { renderer, surface } => {
                let [width, height] =
                    frame.size.to_array().map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
                surface.resize(width, height).map_err(softbuffer_error)?;
                let mut buffer = surface.buffer_mut().map_err(softbuffer_error)?;
                renderer.draw(frame, &mut buffer);
                buffer.present().map_err(softbuffer_error)
            }
            Self::Gpu(shared) => {
                let mut gpu = shared.lock();
                gpu.set_vsync(vsync);
                Ok(gpu.present(frame, window_size)?)
            }
        }
    }
}
