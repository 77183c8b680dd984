//! The frame-sized textures that passes draw into, each made when first needed, and reading one back.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::mpsc;

use glam::UVec2;
use temblor_formats::Image;
use wgpu::TextureUsages;

use crate::device::Gpu;
use crate::error::{GpuError, one_line};
use crate::pipelines::DEPTH_FORMAT;
use crate::upload::{Texture, TextureDesc};

pub struct Sampled {
    pub texture: Texture,
    pub group: wgpu::BindGroup,
}

pub struct Targets {
    pub size: UVec2,
    pub format: wgpu::TextureFormat,
    pub samples: u8,
    output: OnceCell<Sampled>,
    canvas: OnceCell<Sampled>,
    offscreen: OnceCell<Sampled>,
    depth: OnceCell<Texture>,
    multisampled: OnceCell<Texture>,
}

impl Targets {
    pub fn new(size: UVec2, format: wgpu::TextureFormat, samples: u8) -> Self {
        let (output, canvas, offscreen, depth, multisampled) = Default::default();
        Self { size, format, samples, output, canvas, offscreen, depth, multisampled }
    }

    /// The finished frame, when there is no window.
    pub fn output(&self, gpu: &Gpu) -> &Sampled {
        self.output.get_or_init(|| self.sampled(gpu))
    }

    /// The frame before gamma and contrast.
    pub fn canvas(&self, gpu: &Gpu) -> &Sampled {
        self.canvas.get_or_init(|| self.sampled(gpu))
    }

    /// A view that is not drawn straight into the frame.
    pub fn offscreen(&self, gpu: &Gpu) -> &Sampled {
        self.offscreen.get_or_init(|| self.sampled(gpu))
    }

    pub fn depth(&self, gpu: &Gpu) -> &wgpu::TextureView {
        &self.depth.get_or_init(|| self.attachment(gpu, DEPTH_FORMAT)).view
    }

    /// What resolves into [`Self::offscreen`], if there are several samples to a pixel.
    pub fn multisampled(&self, gpu: &Gpu) -> Option<&wgpu::TextureView> {
        (self.samples > 1).then(|| &self.multisampled.get_or_init(|| self.attachment(gpu, self.format)).view)
    }

    fn sampled(&self, gpu: &Gpu) -> Sampled {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        let texture = Texture::new(gpu, TextureDesc { format: self.format, usage, ..TextureDesc::plain(self.size) });
        Sampled { group: texture.bind(gpu), texture }
    }

    fn attachment(&self, gpu: &Gpu, format: wgpu::TextureFormat) -> Texture {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        Texture::new(gpu, TextureDesc { format, usage, samples: self.samples, ..TextureDesc::plain(self.size) })
    }

    /// Waits for the finished frame.
    pub fn read_output(&self, gpu: &Gpu) -> Result<Image, GpuError> {
        let UVec2 { x: width, y: height } = self.size;
        let row_size = (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let max_rows = (gpu.limits.max_buffer_size / u64::from(row_size)).clamp(1, height.into()) as u32;
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for top in (0..height).step_by(max_rows as usize) {
            self.read_rows(gpu, top..height.min(top + max_rows), row_size, &mut pixels)?;
        }
        if self.format == wgpu::TextureFormat::Bgra8Unorm {
            for pixel in &mut pixels {
                pixel.swap(0, 2);
            }
        }
        Ok(Image { width, height, pixels })
    }

    fn read_rows(&self, gpu: &Gpu, rows: Range<u32>, row_size: u32, pixels: &mut Vec<[u8; 4]>) -> Result<(), GpuError> {
        let (width, height) = (self.size.x, rows.len() as u32);
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(row_size) * u64::from(height),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let output = self.output(gpu).texture.texture.as_image_copy();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_size), ..Default::default() };
        let mut commands = gpu.device.create_command_encoder(&Default::default());
        commands.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: rows.start, z: 0 }, ..output },
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
        gpu.queue.submit([commands.finish()]);
        let (sender, mapping) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        gpu.wait(None)?;
        mapping.try_recv().map_err(failed)?.map_err(failed)?;

        let bytes = buffer.get_mapped_range(..).map_err(failed)?;
        for row in bytes.chunks_exact(row_size as usize) {
            pixels.extend_from_slice(&row.as_chunks().0[..width as usize]);
        }
        Ok(())
    }
}

fn failed(cause: impl std::fmt::Display) -> GpuError {
    GpuError::Failed(one_line(cause))
}
