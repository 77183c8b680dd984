//! Uploads a draw list and turns it into wgpu commands, setting no state twice.

use std::ops::Range;

use temblor_scene::{Filter, Settings};
use wgpu::BufferUsages;

use crate::device::Gpu;
use crate::error::LimitExceeded;
use crate::layout::{BONES_SIZE, ViewUniform};
use crate::list::{Call, DepthLayer, DrawList, Geometry, Posing, RenderPass};
use crate::pipelines::Pipelines;

const UNIFORM_SIZE: u32 = size_of::<ViewUniform>() as u32;
const QUAD: Range<u32> = 0..4;

/// How 3D textures are sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampling {
    filter: Filter,
    anisotropy: u8,
}

impl Sampling {
    pub fn new(gpu: &Gpu, settings: &Settings) -> Self {
        let able = gpu.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::ANISOTROPIC_FILTERING);
        Self { filter: settings.filter, anisotropy: if able { settings.anisotropy.clamp(1, 16) } else { 1 } }
    }

    /// The shaders must keep texels square themselves.
    pub fn is_crisp(self) -> bool {
        self.filter == Filter::Nearest && self.anisotropy > 1
    }

    fn sampler(self, gpu: &Gpu) -> wgpu::Sampler {
        let smooth = self.filter == Filter::Smooth || self.anisotropy > 1;
        let filter = if smooth { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
        gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: filter,
            min_filter: filter,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            anisotropy_clamp: self.anisotropy.into(),
            ..Default::default()
        })
    }
}

/// A buffer that is filled anew each frame, and grows as far as the device allows.
struct Stream {
    buffer: wgpu::Buffer,
    /// How many of the frame's items it holds.
    count: u32,
    /// How many bytes must follow the last item, because a binding of fixed size may start there.
    tail: u64,
}

impl Stream {
    const FIRST_SIZE: u64 = 16 << 10;

    fn new(gpu: &Gpu, usage: BufferUsages, size: u64) -> Self {
        let usage = usage | BufferUsages::COPY_DST;
        let wanted = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        Self { buffer: gpu.device.create_buffer(&wanted), count: 0, tail: 0 }
    }

    /// Says whether the buffer was replaced.
    fn fill<T: bytemuck::Pod>(&mut self, gpu: &Gpu, items: &[T]) -> bool {
        let room = gpu.limits.max_buffer_size.saturating_sub(self.tail) / size_of::<T>() as u64;
        if items.len() as u64 > room {
            gpu.note(LimitExceeded::Frame);
        }
        let items = &items[..room.min(items.len() as u64) as usize];
        let size = size_of_val(items) as u64;
        let outgrown = size + self.tail > self.buffer.size();
        if outgrown {
            let capacity = (size + self.tail).next_power_of_two().min(gpu.limits.max_buffer_size);
            self.buffer = Self::new(gpu, self.buffer.usage(), capacity).buffer;
        }
        if size > 0 {
            gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(items));
        }
        self.count = items.len() as u32;
        outgrown
    }

    /// The part of a range of items that it holds.
    fn held(&self, range: &Range<u32>) -> Range<u32> {
        range.start.min(self.count)..range.end.min(self.count)
    }
}

pub struct Encoder {
    pipelines: Pipelines,
    view_group: Option<(Sampling, wgpu::BindGroup)>,
    uniforms: Stream,
    instances: Stream,
    indices: Stream,
    unlit_vertices: Stream,
    overlay_vertices: Stream,
    particles: Stream,
    light_layers: Stream,
    bone_rows: Stream,
    bone_group: Option<wgpu::BindGroup>,
}

impl Encoder {
    pub fn new(gpu: &Gpu) -> Self {
        let stream = |usage| Stream::new(gpu, usage, Stream::FIRST_SIZE);
        Self {
            pipelines: Pipelines::default(),
            view_group: None,
            uniforms: stream(BufferUsages::UNIFORM),
            instances: stream(BufferUsages::VERTEX),
            indices: stream(BufferUsages::INDEX),
            unlit_vertices: stream(BufferUsages::VERTEX),
            overlay_vertices: stream(BufferUsages::VERTEX),
            particles: stream(BufferUsages::VERTEX),
            light_layers: stream(BufferUsages::VERTEX),
            bone_rows: Stream { tail: BONES_SIZE, ..stream(BufferUsages::UNIFORM) },
            bone_group: None,
        }
    }

    pub fn encode(&mut self, gpu: &Gpu, list: &DrawList, sampling: Sampling) -> wgpu::CommandBuffer {
        self.instances.fill(gpu, &list.instances);
        self.indices.fill(gpu, &list.indices);
        self.unlit_vertices.fill(gpu, &list.unlit_vertices);
        self.overlay_vertices.fill(gpu, &list.overlay_vertices);
        self.particles.fill(gpu, &list.particles);
        self.light_layers.fill(gpu, &list.light_layers);
        if !list.bone_rows.is_empty() && (self.bone_rows.fill(gpu, &list.bone_rows) || self.bone_group.is_none()) {
            self.bone_group = Some(self.bind_bones(gpu));
        }
        let moved = self.uniforms.fill(gpu, &list.uniforms);
        let view_group = match self.view_group.take() {
            Some((made_for, group)) if made_for == sampling && !moved => group,
            _ => self.bind_view(gpu, sampling),
        };
        let mut commands = gpu.device.create_command_encoder(&Default::default());
        for pass in &list.passes {
            let mut encoder = begin(&mut commands, pass);
            encoder.set_bind_group(0, &view_group, &[pass.target.uniform * UNIFORM_SIZE]);
            let mut earlier = None;
            for call in &list.calls[pass.calls.clone()] {
                if earlier.is_none_or(|earlier: &Call| earlier.state != call.state) {
                    encoder.set_pipeline(self.pipelines.get(gpu, call.state, pass.target.pass_state));
                }
                set_area_and_textures(&mut encoder, call, earlier);
                self.draw(&mut encoder, call, earlier.map(|earlier| &earlier.geometry));
                earlier = Some(call);
            }
        }
        self.view_group = Some((sampling, view_group));
        commands.finish()
    }

    fn bind_view(&self, gpu: &Gpu, sampling: Sampling) -> wgpu::BindGroup {
        let linear = wgpu::FilterMode::Linear;
        let for_lightmaps = wgpu::SamplerDescriptor { mag_filter: linear, min_filter: linear, ..Default::default() };
        let samplers = [sampling.sampler(gpu), gpu.device.create_sampler(&for_lightmaps)];
        let uniform = wgpu::BufferBinding {
            buffer: &self.uniforms.buffer,
            offset: 0,
            size: wgpu::BufferSize::new(UNIFORM_SIZE.into()),
        };
        let entries = &[
            wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(uniform) },
            wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Sampler(&samplers[0]) },
            wgpu::BindGroupEntry { binding: 2, resource: wgpu::BindingResource::Sampler(&samplers[1]) },
        ];
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &gpu.bindings.view, entries })
    }

    fn bind_bones(&self, gpu: &Gpu) -> wgpu::BindGroup {
        let bones =
            wgpu::BufferBinding { buffer: &self.bone_rows.buffer, offset: 0, size: wgpu::BufferSize::new(BONES_SIZE) };
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(bones) }];
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &gpu.bindings.bones, entries })
    }

    fn draw(&self, encoder: &mut wgpu::RenderPass<'_>, call: &Call, earlier: Option<&Geometry>) {
        let range = &call.range;
        let (stream, vertices, instances) = match &call.geometry {
            Geometry::Faces { corners, instance } => {
                if !matches!(earlier, Some(Geometry::Faces { corners: bound, .. }) if bound == corners) {
                    encoder.set_index_buffer(self.indices.buffer.slice(..), wgpu::IndexFormat::Uint32);
                    encoder.set_vertex_buffer(0, corners.slice(..));
                    encoder.set_vertex_buffer(1, self.instances.buffer.slice(..));
                }
                return encoder.draw_indexed(
                    self.indices.held(range),
                    0,
                    self.instances.held(&(*instance..instance + 1)),
                );
            }
            Geometry::Alias { buffers, indices, posing } => {
                if !matches!(earlier, Some(Geometry::Alias { buffers: bound, .. }) if bound == buffers) {
                    encoder.set_index_buffer(buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
                    encoder.set_vertex_buffer(0, buffers.uvs.slice(..));
                    encoder.set_vertex_buffer(1, self.instances.buffer.slice(..));
                }
                match posing {
                    Posing::Poses { offsets } => {
                        for (slot, &offset) in (2..).zip(offsets) {
                            encoder.set_vertex_buffer(slot, buffers.vertices.slice(offset..));
                        }
                    }
                    Posing::Bones { rows } if self.bone_rows.held(rows) != *rows => return,
                    Posing::Bones { rows } => {
                        encoder.set_vertex_buffer(2, buffers.vertices.slice(..));
                        let offset = rows.start * size_of::<glam::Vec4>() as u32;
                        encoder.set_bind_group(3, self.bone_group.as_ref(), &[offset]);
                    }
                }
                return encoder.draw_indexed(indices.clone(), 0, self.instances.held(range));
            }
            Geometry::Screen => return encoder.draw(QUAD, 0..1),
            Geometry::UnlitVertices => (&self.unlit_vertices, self.unlit_vertices.held(range), 0..1),
            Geometry::OverlayVertices => (&self.overlay_vertices, self.overlay_vertices.held(range), 0..1),
            Geometry::Particles => (&self.particles, QUAD, self.particles.held(range)),
            Geometry::LightLayers => (&self.light_layers, QUAD, self.light_layers.held(range)),
        };
        if earlier != Some(&call.geometry) {
            encoder.set_vertex_buffer(0, stream.buffer.slice(..));
        }
        encoder.draw(vertices, instances);
    }
}

fn begin<'a>(commands: &'a mut wgpu::CommandEncoder, pass: &RenderPass) -> wgpu::RenderPass<'a> {
    let target = &pass.target;
    let load = target.clear.map_or(wgpu::LoadOp::Load, |color| {
        let [r, g, b, a] = color.to_array().map(f64::from);
        wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
    });
    let store = if target.resolve.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
    let color = wgpu::RenderPassColorAttachment {
        view: &target.color,
        depth_slice: None,
        resolve_target: target.resolve.as_ref(),
        ops: wgpu::Operations { load, store },
    };
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
    let depth = |view| wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None };
    commands.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        depth_stencil_attachment: target.depth.as_ref().map(depth),
        ..Default::default()
    })
}

fn set_area_and_textures(encoder: &mut wgpu::RenderPass<'_>, call: &Call, earlier: Option<&Call>) {
    if earlier.is_none_or(|earlier| earlier.area != call.area) {
        let port = call.area.viewport;
        let scissor = call.area.scissor;
        let far = if call.area.layer == DepthLayer::World { 0.0 } else { 0.5 };
        encoder.set_viewport(port.x as f32, port.y as f32, port.width as f32, port.height as f32, far, far + 0.5);
        encoder.set_scissor_rect(scissor.x as u32, scissor.y as u32, scissor.width, scissor.height);
    }
    for (slot, texture) in call.textures.iter().enumerate() {
        if texture.is_some() && earlier.is_none_or(|earlier| earlier.textures[slot] != *texture) {
            encoder.set_bind_group(slot as u32 + 1, texture.as_ref(), &[]);
        }
    }
}
