//! A frame as render passes and draw calls, with the data that they read. It is refilled without allocating.

use std::ops::Range;

use temblor_formats::Palette;
use temblor_scene::{PixelRect, View};

use crate::device::Gpu;
use crate::layout::{Instance, LightLayer, OverlayVertex, ParticleInstance, UnlitVertex, ViewUniform};
use crate::pipelines::{PassState, PipelineState};

/// View models have the nearer half of the depth range to themselves, so they never enter a wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthLayer {
    World,
    ViewModel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub viewport: PixelRect,
    pub scissor: PixelRect,
    pub layer: DepthLayer,
}

impl Area {
    pub fn new(viewport: PixelRect) -> Self {
        Self { viewport, scissor: viewport, layer: DepthLayer::World }
    }
}

#[derive(Clone, PartialEq)]
pub struct AliasBuffers {
    pub indices: wgpu::Buffer,
    pub uvs: wgpu::Buffer,
    /// Every pose, one after another, or else the skinned vertices.
    pub vertices: wgpu::Buffer,
}

/// Where the vertex shader finds a mesh's pose.
#[derive(Clone, PartialEq)]
pub enum Posing {
    /// The two poses to blend start this many bytes into the vertices.
    Poses { offsets: [u64; 2] },
    /// A range of `DrawList::bone_rows`.
    Bones { rows: Range<u32> },
}

/// What a call's `range` counts.
#[derive(Clone, PartialEq)]
pub enum Geometry {
    /// The range counts indices, which name `corners`.
    Faces {
        corners: wgpu::Buffer,
        instance: u32,
    },
    /// The range counts instances.
    Alias {
        buffers: AliasBuffers,
        indices: Range<u32>,
        posing: Posing,
    },
    UnlitVertices,
    OverlayVertices,
    Particles,
    LightLayers,
    /// The range is unused, since this is one quad over the viewport.
    Screen,
}

#[derive(Clone)]
pub struct Call {
    pub state: PipelineState,
    /// These are bind groups 1 and 2.
    pub textures: [Option<wgpu::BindGroup>; 2],
    pub area: Area,
    pub geometry: Geometry,
    pub range: Range<u32>,
}

impl Call {
    pub fn new(
        state: PipelineState,
        texture: &wgpu::BindGroup,
        area: Area,
        geometry: Geometry,
        range: Range<u32>,
    ) -> Self {
        Self { state, textures: [Some(texture.clone()), None], area, geometry, range }
    }

    fn continues(&self, earlier: &Self) -> bool {
        self.range.start == earlier.range.end
            && (self.state, self.area) == (earlier.state, earlier.area)
            && (&self.textures, &self.geometry) == (&earlier.textures, &earlier.geometry)
    }
}

pub struct Target {
    pub color: wgpu::TextureView,
    pub resolve: Option<wgpu::TextureView>,
    /// The depth buffer, which is cleared when the pass begins.
    pub depth: Option<wgpu::TextureView>,
    /// The colour to clear to. With `None`, what is there stays.
    pub clear: Option<glam::Vec4>,
    pub pass_state: PassState,
    /// An index of `DrawList::uniforms`.
    pub uniform: u32,
}

impl Target {
    /// A target that has no depth buffer and is not cleared.
    pub fn color_only(color: &wgpu::TextureView, format: wgpu::TextureFormat) -> Self {
        Self {
            color: color.clone(),
            resolve: None,
            depth: None,
            clear: None,
            pass_state: PassState::color_only(format),
            uniform: 0,
        }
    }
}

pub struct RenderPass {
    pub target: Target,
    pub calls: Range<usize>,
}

#[derive(Default)]
pub struct DrawList {
    pub passes: Vec<RenderPass>,
    pub calls: Vec<Call>,
    pub uniforms: Vec<ViewUniform>,
    pub instances: Vec<Instance>,
    pub indices: Vec<u32>,
    pub unlit_vertices: Vec<UnlitVertex>,
    pub overlay_vertices: Vec<OverlayVertex>,
    pub particles: Vec<ParticleInstance>,
    pub light_layers: Vec<LightLayer>,
    pub bone_rows: Vec<glam::Vec4>,
}

impl DrawList {
    pub fn clear(&mut self) {
        self.passes.clear();
        self.calls.clear();
        self.uniforms.clear();
        self.instances.clear();
        self.indices.clear();
        self.unlit_vertices.clear();
        self.overlay_vertices.clear();
        self.particles.clear();
        self.light_layers.clear();
        self.bone_rows.clear();
    }

    pub fn begin(&mut self, target: Target) {
        self.passes.push(RenderPass { target, calls: self.calls.len()..self.calls.len() });
    }

    /// Adds to the latest pass, joining the call to the one before where it can.
    pub fn draw(&mut self, call: Call) {
        let Some(pass) = self.passes.last_mut() else { return };
        if call.range.is_empty() {
            return;
        }
        match self.calls[pass.calls.clone()].last_mut() {
            Some(earlier) if call.continues(earlier) => earlier.range.end = call.range.end,
            _ => self.calls.push(call),
        }
        pass.calls.end = self.calls.len();
    }

    /// Adds a pass of one call that runs before the latest pass, which stays open.
    pub fn draw_beforehand(&mut self, target: Target, call: Call) {
        let Some(open) = self.passes.last_mut() else { return };
        let at = open.calls.start;
        open.calls = at + 1..open.calls.end + 1;
        self.calls.insert(at, call);
        self.passes.insert(self.passes.len() - 1, RenderPass { target, calls: at..at + 1 });
    }
}

/// What the parts of a view are drawn with, and into.
pub struct Recording<'a> {
    pub gpu: &'a Gpu,
    pub palette: &'a Palette,
    pub view: &'a View,
    pub list: &'a mut DrawList,
    pub area: Area,
}

/// Appends to one of a list's streams, and gives the new items' numbers.
pub fn append<T>(stream: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Range<u32> {
    let start = stream.len() as u32;
    stream.extend(items);
    start..stream.len() as u32
}
