//! A window's surface: its format, size and vsync, and getting the next image to draw into.

use std::sync::Arc;

use glam::UVec2;
use wgpu::rwh::{HasDisplayHandle, HasWindowHandle};
use wgpu::{CurrentSurfaceTexture, TextureFormat};

use crate::device::Gpu;
use crate::error::{GpuError, one_line};

/// Anything that can be drawn into, such as winit's window.
pub trait Window: HasWindowHandle + HasDisplayHandle + std::fmt::Debug + Send + Sync + 'static {}

impl<T: HasWindowHandle + HasDisplayHandle + std::fmt::Debug + Send + Sync + 'static> Window for T {}

/// Quake blends colours as they are stored, so these are the formats that a frame can be drawn straight into.
pub const DIRECT_FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::Bgra8Unorm];

pub fn create_surface(instance: &wgpu::Instance, window: &Arc<dyn Window>) -> Result<wgpu::Surface<'static>, GpuError> {
    instance.create_surface(window.clone()).map_err(|cause| GpuError::Surface(one_line(cause)))
}

pub struct Screen {
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
}

impl Screen {
    pub fn new(gpu: &Gpu, surface: wgpu::Surface<'static>) -> Result<Self, GpuError> {
        let unsuited = || GpuError::Surface(format!("{} offers no format for it", gpu.info.name));
        let mut config = surface.get_default_config(&gpu.adapter, 1, 1).ok_or_else(unsuited)?;
        let offered = surface.get_capabilities(&gpu.adapter).formats;
        config.format = offered.into_iter().find(|format| DIRECT_FORMATS.contains(format)).unwrap_or(config.format);
        config.desired_maximum_frame_latency = 1;
        Ok(Self { surface, config, configured: false })
    }

    pub fn format(&self) -> TextureFormat {
        self.config.format
    }

    /// Returns `None` when the window cannot show a frame just now, as when it is hidden.
    pub fn acquire(&mut self, gpu: &Gpu, size: UVec2, vsync: bool) -> Result<Option<wgpu::SurfaceTexture>, GpuError> {
        let mode = if vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
        let config = &mut self.config;
        if !self.configured || (config.width, config.height, config.present_mode) != (size.x, size.y, mode) {
            (config.width, config.height, config.present_mode) = (size.x, size.y, mode);
            self.surface.configure(&gpu.device, config);
            gpu.check()?;
            self.configured = true;
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(image) => Ok(Some(image)),
            CurrentSurfaceTexture::Suboptimal(image) => {
                self.configured = false;
                Ok(Some(image))
            }
            CurrentSurfaceTexture::Outdated => {
                self.configured = false;
                Ok(None)
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => Ok(None),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                gpu.check().and(Err(GpuError::Surface("its surface was lost".into())))
            }
        }
    }
}
