//! Render pipelines, each compiled when a draw first needs it and specialised to just that need.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use temblor_formats::mesh::MAX_BONES;
use temblor_scene::light::{ModelLight, NORMAL_LIGHT};
use temblor_scene::texture::ALPHA_TEST_THRESHOLD;
use temblor_scene::{Blend, ParticleShape, effects};
use wgpu::TextureViewDimension::{Cube, D2, D2Array};

use crate::device::Gpu;
use crate::layout::{
    FaceVertex, Instance, Layout, LightLayer, OverlayVertex, PackedPoseVertex, PackedSkinnedVertex, ParticleInstance,
    UV_LAYOUT, UnlitVertex,
};

/// Depth runs from 1 at the near plane to 0 at infinity, which a float holds with even precision.
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    Face,
    Sky,
    SkyBox,
    Alias,
    Skinned,
    Unlit,
    Particle,
    Lightmap,
    Overlay,
    Compose,
    Finish,
}

struct Interface {
    shader: &'static str,
    buffers: &'static [Layout],
    /// The kinds of texture in bind groups 1 and 2.
    textures: &'static [wgpu::TextureViewDimension],
}

impl Program {
    fn interface(self) -> Interface {
        use temblor_shaders as shaders;
        const FACES: &[Layout] = &[FaceVertex::LAYOUT, Instance::LAYOUT];
        const POSES: &[Layout] = &{
            let [first, second] = PackedPoseVertex::LAYOUTS;
            [UV_LAYOUT, Instance::LAYOUT, first, second]
        };
        let (shader, buffers, textures): (_, &[_], &[_]) = match self {
            Self::Face => (shaders::FACE, FACES, &[D2Array, D2]),
            Self::Sky => (shaders::SKY, FACES, &[D2, D2]),
            Self::SkyBox => (shaders::SKY_BOX, FACES, &[Cube]),
            Self::Alias => (shaders::ALIAS, POSES, &[D2, D2]),
            Self::Skinned => (shaders::SKINNED, &[UV_LAYOUT, Instance::LAYOUT, PackedSkinnedVertex::LAYOUT], &[D2, D2]),
            Self::Unlit => (shaders::UNLIT, &[UnlitVertex::LAYOUT], &[D2, D2]),
            Self::Particle => (shaders::PARTICLE, &[ParticleInstance::LAYOUT], &[]),
            Self::Lightmap => (shaders::LIGHTMAP, &[LightLayer::LAYOUT], &[D2]),
            Self::Overlay => (shaders::OVERLAY, &[OverlayVertex::LAYOUT], &[D2]),
            Self::Compose => (shaders::COMPOSE, &[], &[D2]),
            Self::Finish => (shaders::FINISH, &[], &[D2]),
        };
        Interface { shader, buffers, textures }
    }

    fn source(self) -> String {
        let constants = [
            ("BACK_SHADE", ModelLight::BACK_SHADE),
            ("ALPHA_TEST_THRESHOLD", ALPHA_TEST_THRESHOLD),
            ("LIQUID_SWAY", effects::LIQUID_SWAY),
            ("LIQUID_TILE", effects::LIQUID_TILE),
            ("LIQUID_WAVELENGTH", effects::LIQUID_WAVELENGTH),
            ("NORMAL_LIGHT", NORMAL_LIGHT),
            ("PARTICLE_GROWTH", ParticleShape::GROWTH),
            ("PARTICLE_MIN_GROWTH", ParticleShape::MIN_GROWTH),
            ("RIPPLE_FREQUENCY", effects::RIPPLE_FREQUENCY),
            ("RIPPLE_SWAY", effects::RIPPLE_SWAY),
            ("SKY_FLATTENING", effects::SKY_FLATTENING),
            ("SKY_SPREAD", effects::SKY_SPREAD),
        ];
        let mut source = [temblor_shaders::COMMON, self.interface().shader].concat();
        for (name, value) in constants {
            writeln!(source, "const {name}: f32 = {value:?};").expect("a string takes any text");
        }
        writeln!(source, "const MAX_BONES = {MAX_BONES};").expect("a string takes any text");
        source
    }

    fn is_3d(self) -> bool {
        !matches!(self, Self::Lightmap | Self::Overlay | Self::Compose | Self::Finish)
    }

    /// Its draws are of four vertices that the shader makes up.
    fn draws_quads(self) -> bool {
        matches!(self, Self::Particle | Self::Lightmap | Self::Compose | Self::Finish)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendMode {
    /// It also hides what is farther.
    Replace,
    /// Premultiplied, so it can also add.
    Over,
    /// It blends as `Over` does, and also hides what is farther and drawn later.
    OverAndHide,
    Multiply,
    InverseMultiply,
}

impl BlendMode {
    pub fn of(blend: Blend) -> Self {
        match blend {
            Blend::Alpha | Blend::Additive => Self::Over,
            Blend::Multiply => Self::Multiply,
            Blend::InverseMultiply => Self::InverseMultiply,
        }
    }

    pub fn over_if(translucent: bool) -> Self {
        if translucent { Self::Over } else { Self::Replace }
    }

    fn state(self) -> Option<wgpu::BlendState> {
        let multiplied = wgpu::BlendComponent { src_factor: wgpu::BlendFactor::Dst, ..wgpu::BlendComponent::OVER };
        let darkened = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::Zero,
            dst_factor: wgpu::BlendFactor::OneMinusSrc,
            operation: wgpu::BlendOperation::Add,
        };
        match self {
            Self::Replace => None,
            Self::Over | Self::OverAndHide => Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            Self::Multiply => Some(wgpu::BlendState { color: multiplied, alpha: multiplied }),
            Self::InverseMultiply => Some(wgpu::BlendState { color: darkened, alpha: darkened }),
        }
    }
}

/// What a draw asks of its pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineState {
    pub program: Program,
    pub blend_mode: BlendMode,
    pub cutout: bool,
    pub liquid: bool,
    /// A glow layer is added after lighting.
    pub glow: bool,
    /// The texture's alpha is its opacity.
    pub texel_alpha: bool,
    /// The model's transform turns it inside out.
    pub mirrored: bool,
}

impl PipelineState {
    pub const fn new(program: Program, blend_mode: BlendMode) -> Self {
        Self { program, blend_mode, cutout: false, liquid: false, glow: false, texel_alpha: false, mirrored: false }
    }
}

/// What a render pass asks of its pipelines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PassState {
    pub format: wgpu::TextureFormat,
    pub samples: u8,
    pub depth: bool,
    pub fog: bool,
    pub crisp: bool,
}

impl PassState {
    pub const fn color_only(format: wgpu::TextureFormat) -> Self {
        Self { format, samples: 1, depth: false, fog: false, crisp: false }
    }
}

#[derive(Default)]
pub struct Pipelines {
    programs: FxHashMap<Program, (wgpu::ShaderModule, wgpu::PipelineLayout)>,
    pipelines: FxHashMap<(PipelineState, PassState), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn get(&mut self, gpu: &Gpu, state: PipelineState, pass_state: PassState) -> &wgpu::RenderPipeline {
        let pass_state =
            if state.program.is_3d() { pass_state } else { PassState { fog: false, crisp: false, ..pass_state } };
        self.pipelines.entry((state, pass_state)).or_insert_with(|| {
            let (module, layout) = self.programs.entry(state.program).or_insert_with(|| compile(gpu, state.program));
            specialise(gpu, module, layout, state, pass_state)
        })
    }
}

fn compile(gpu: &Gpu, program: Program) -> (wgpu::ShaderModule, wgpu::PipelineLayout) {
    let source = wgpu::ShaderSource::Wgsl(program.source().into());
    let textures = program.interface().textures.iter().map(|&dimension| gpu.bindings.texture(dimension));
    let bones = (program == Program::Skinned).then_some(&gpu.bindings.bones);
    let groups: Vec<_> = std::iter::once(&gpu.bindings.view).chain(textures).chain(bones).map(Some).collect();
    let layout = wgpu::PipelineLayoutDescriptor { label: None, bind_group_layouts: &groups, immediate_size: 0 };
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    (module, gpu.device.create_pipeline_layout(&layout))
}

fn specialise(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layout: &wgpu::PipelineLayout,
    state: PipelineState,
    pass_state: PassState,
) -> wgpu::RenderPipeline {
    let program = state.program;
    let switches = [
        ("FOG", pass_state.fog),
        ("CRISP", pass_state.crisp),
        ("SRGB", pass_state.format.has_srgb_suffix()),
        ("CUTOUT", state.cutout),
        ("LIQUID", state.liquid),
        ("GLOW", state.glow),
        ("TEXEL_ALPHA", state.texel_alpha),
    ];
    let constants: Vec<_> = switches.into_iter().filter(|&(_, on)| on).map(|(name, _)| (name, 1.0)).collect();
    let options = || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let target = wgpu::ColorTargetState { blend: state.blend_mode.state(), ..pass_state.format.into() };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{program:?}")),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: options(),
            buffers: program.interface().buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("fragment"),
            compilation_options: options(),
            targets: &[Some(target)],
        }),
        primitive: primitive(state),
        depth_stencil: pass_state.depth.then(|| depth(state)),
        multisample: wgpu::MultisampleState { count: pass_state.samples.into(), ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

fn primitive(state: PipelineState) -> wgpu::PrimitiveState {
    use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
    wgpu::PrimitiveState {
        topology: if state.program.draws_quads() { TriangleStrip } else { TriangleList },
        front_face: if state.mirrored { wgpu::FrontFace::Ccw } else { wgpu::FrontFace::Cw },
        // Faces and sprites that look away are dropped before they get here.
        cull_mode: matches!(state.program, Program::Alias | Program::Skinned).then_some(wgpu::Face::Back),
        ..Default::default()
    }
}

fn depth(state: PipelineState) -> wgpu::DepthStencilState {
    let tested = state.program.is_3d();
    wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(tested && matches!(state.blend_mode, BlendMode::Replace | BlendMode::OverAndHide)),
        depth_compare: Some(if tested { wgpu::CompareFunction::GreaterEqual } else { wgpu::CompareFunction::Always }),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

#[cfg(test)]
mod tests {
    use wgpu::naga;

    use super::Program::*;

    /// The `@location`s that a shader's vertex stage reads.
    fn inputs(module: &naga::Module) -> Vec<u32> {
        let vertex = module.entry_points.iter().find(|entry| entry.name == "vertex").unwrap();
        let bindings = vertex.function.arguments.iter().flat_map(|argument| match &module.types[argument.ty].inner {
            naga::TypeInner::Struct { members, .. } => members.iter().map(|member| &member.binding).collect(),
            _ => vec![&argument.binding],
        });
        let location = |binding: &Option<naga::Binding>| match binding {
            Some(naga::Binding::Location { location, .. }) => Some(*location),
            _ => None,
        };
        bindings.filter_map(location).collect()
    }

    #[test]
    fn every_shader_is_valid_and_gets_the_inputs_that_it_reads() {
        for program in [Face, Sky, SkyBox, Alias, Skinned, Unlit, Particle, Lightmap, Overlay, Compose, Finish] {
            let source = program.source();
            let module = naga::front::wgsl::parse_str(&source)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let mut validator = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
            validator.validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));

            let buffers = || program.interface().buffers.iter().flatten();
            for location in inputs(&module) {
                let given =
                    buffers().flat_map(|buffer| buffer.attributes).any(|given| given.shader_location == location);
                assert!(given, "{program:?} lacks input {location}");
            }
            for buffer in buffers() {
                let size: u64 = buffer.attributes.iter().map(|attribute| attribute.format.size()).sum();
                assert_eq!(size, buffer.array_stride, "{program:?}");
            }
        }
    }
}
