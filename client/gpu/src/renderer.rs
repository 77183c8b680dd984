//! The renderer as its users see it. When the device fails, a new one is opened and the frame is tried once more.

use std::sync::Arc;

use glam::UVec2;
use temblor_formats::Image;
use temblor_scene::Frame;

use crate::device::{Caps, Gpu};
use crate::error::{GpuError, LimitExceeded};
use crate::frame::{Destination, FrameRenderer};
use crate::window::{DIRECT_FORMATS, Screen, Window, create_surface};

pub struct GpuRenderer {
    /// It is declared first, so that it is dropped before the device.
    screen: Option<Screen>,
    frame_renderer: FrameRenderer,
    instance: wgpu::Instance,
    window: Option<Arc<dyn Window>>,
    vsync: bool,
    caps: Caps,
    /// Those that [`Self::take_exceeded_limits`] has given.
    reported: Vec<LimitExceeded>,
}

impl GpuRenderer {
    /// Opens a renderer that draws off screen. `WGPU_BACKEND` and `WGPU_POWER_PREF` in the environment steer the choice
    /// of adapter.
    pub fn new() -> Result<Self, GpuError> {
        Self::within(Caps::USUAL)
    }

    /// Opens a renderer that draws off screen as a lesser device would.
    pub fn within(caps: Caps) -> Result<Self, GpuError> {
        Self::open(None, caps)
    }

    /// Opens a renderer that draws into `window`, and also off screen.
    pub fn for_window(window: Arc<impl Window>) -> Result<Self, GpuError> {
        Self::open(Some(window), Caps::USUAL)
    }

    /// OpenGL is slow to start and the last resort, so it is not loaded unless the other APIs have no real GPU.
    fn open(window: Option<Arc<dyn Window>>, caps: Caps) -> Result<Self, GpuError> {
        let with = |backends| {
            let mut setup = wgpu::InstanceDescriptor::new_without_display_handle();
            (setup.backends, setup.flags) = (backends, wgpu::InstanceFlags::empty().with_env());
            setup.display = window.clone().map(|window| Box::new(window) as _);
            let instance = wgpu::Instance::new(setup);
            let (screen, frame_renderer) = connect(&instance, window.as_ref(), caps)?;
            Ok(Self {
                screen,
                frame_renderer,
                instance,
                window: window.clone(),
                vsync: true,
                caps,
                reported: Vec::new(),
            })
        };
        if let Some(backends) = wgpu::Backends::from_env() {
            return with(backends);
        }
        match with(wgpu::Backends::PRIMARY) {
            Ok(renderer) if renderer.is_hardware() || window.is_none() => Ok(renderer),
            // A window takes one surface at a time, so the first renderer must go before another is tried.
            Ok(renderer) => {
                drop(renderer);
                with(wgpu::Backends::GL)
                    .ok()
                    .filter(Self::is_hardware)
                    .map_or_else(|| with(wgpu::Backends::PRIMARY), Ok)
            }
            Err(error) => with(wgpu::Backends::GL).map_err(|_| error),
        }
    }

    /// Names the adapter and its API, such as `AMD Radeon RX 6600 (vulkan)`.
    pub fn description(&self) -> String {
        let info = &self.frame_renderer.gpu.info;
        format!("{} ({})", info.name, info.backend)
    }

    /// It is false for a driver that runs on the CPU, where the software renderer is far faster.
    pub fn is_hardware(&self) -> bool {
        self.frame_renderer.gpu.is_hardware()
    }

    /// How many draw calls the latest frame took.
    pub fn call_count(&self) -> usize {
        self.frame_renderer.call_count
    }

    /// What has been too large for the device since the last call. Each kind is given only once.
    pub fn take_exceeded_limits(&mut self) -> &[LimitExceeded] {
        let old = self.reported.len();
        let met = self.frame_renderer.gpu.exceeded_limits.get_mut();
        met.retain(|limit| !self.reported.contains(limit));
        self.reported.append(met);
        &self.reported[old..]
    }

    /// Turns vsync on or off. It is on at first.
    pub fn set_vsync(&mut self, vsync: bool) {
        self.vsync = vsync;
    }

    /// Throws the device away, as a crashed driver would. The next frame opens a new one.
    pub fn reset(&mut self) {
        self.frame_renderer.gpu.device.destroy();
    }

    /// Draws off screen and waits for the pixels.
    pub fn render(&mut self, frame: &Frame) -> Result<Image, GpuError> {
        self.attempt(frame, |this| this.frame_renderer.draw(frame, None).and_then(|()| this.frame_renderer.read()))
    }

    /// Draws off screen without reading the pixels, for timing. It waits only for the frame before.
    pub fn draw(&mut self, frame: &Frame) -> Result<(), GpuError> {
        self.attempt(frame, |this| this.frame_renderer.draw(frame, None))
    }

    /// Waits until every frame has been drawn.
    pub fn finish(&self) -> Result<(), GpuError> {
        self.frame_renderer.gpu.wait(None)
    }

    /// Shows a frame in the window, whose size in pixels is now `window_size`; a frame of another size is
    /// stretched. Nothing is drawn while the window is hidden or has no area.
    pub fn present(&mut self, frame: &Frame, window_size: UVec2) -> Result<(), GpuError> {
        if window_size.min_element() == 0 {
            return Ok(());
        }
        self.attempt(frame, |this| {
            let screen = this.screen.as_mut().ok_or_else(|| GpuError::Surface("it has no surface".into()))?;
            let size = window_size.min(UVec2::splat(this.frame_renderer.gpu.max_side()));
            let Some(image) = screen.acquire(&this.frame_renderer.gpu, size, this.vsync)? else { return Ok(()) };
            let view = image.texture.create_view(&Default::default());
            this.frame_renderer.draw(frame, Some(Destination { view, size, format: screen.format() }))?;
            this.frame_renderer.gpu.queue.present(image);
            Ok(())
        })
    }

    fn attempt<T>(&mut self, frame: &Frame, work: impl Fn(&mut Self) -> Result<T, GpuError>) -> Result<T, GpuError> {
        let max = self.frame_renderer.gpu.max_side();
        if frame.size.min_element() == 0 || frame.size.max_element() > max {
            return Err(GpuError::FrameSize { width: frame.size.x, height: frame.size.y, max });
        }
        self.frame_renderer.gpu.check().and_then(|()| work(self)).or_else(|_| {
            self.screen = None;
            (self.screen, self.frame_renderer) = connect(&self.instance, self.window.as_ref(), self.caps)?;
            work(self)
        })
    }
}

fn connect(
    instance: &wgpu::Instance,
    window: Option<&Arc<dyn Window>>,
    caps: Caps,
) -> Result<(Option<Screen>, FrameRenderer), GpuError> {
    let surface = window.map(|window| create_surface(instance, window)).transpose()?;
    let gpu = Gpu::open(instance, surface.as_ref(), caps)?;
    let screen = surface.map(|surface| Screen::new(&gpu, surface)).transpose()?;
    let format = screen.as_ref().map(Screen::format).filter(|format| DIRECT_FORMATS.contains(format));
    Ok((screen, FrameRenderer::new(gpu, format.unwrap_or(DIRECT_FORMATS[0]))))
}
