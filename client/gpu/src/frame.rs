//! Draws frames on one device, with as few passes as each needs: usually one, straight into the destination.

use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};
use temblor_formats::{Image, Palette};
use temblor_scene::{Frame, Pass, PixelRect, View};

use crate::device::Gpu;
use crate::encode::{Encoder, Sampling};
use crate::error::GpuError;
use crate::layout::ViewUniform;
use crate::list::{Area, Call, DrawList, Geometry, Recording, Target, append};
use crate::overlay::Overlay;
use crate::pipelines::{BlendMode, DEPTH_FORMAT, PassState, PipelineState, Program};
use crate::targets::Targets;
use crate::view::{self, Views};

/// Where a frame ends up.
pub struct Destination {
    pub view: wgpu::TextureView,
    pub size: UVec2,
    pub format: wgpu::TextureFormat,
}

/// Owns a device and all that is on it.
pub struct FrameRenderer {
    pub gpu: Gpu,
    /// The frames' own format: the window's, where that suits.
    format: wgpu::TextureFormat,
    targets: Targets,
    views: Option<(Arc<Palette>, Views)>,
    overlay: Overlay,
    list: DrawList,
    encoder: Encoder,
    latest: Option<wgpu::SubmissionIndex>,
    pub call_count: usize,
}

impl FrameRenderer {
    pub fn new(gpu: Gpu, format: wgpu::TextureFormat) -> Self {
        Self {
            format,
            targets: Targets::new(UVec2::ONE, format, 1),
            views: None,
            overlay: Overlay::new(&gpu),
            list: DrawList::default(),
            encoder: Encoder::new(&gpu),
            latest: None,
            call_count: 0,
            gpu,
        }
    }

    /// Draws a frame. With no destination, it is kept for [`Self::read`].
    pub fn draw(&mut self, frame: &Frame, destination: Option<Destination>) -> Result<(), GpuError> {
        self.prepare(frame);
        let gpu = &self.gpu;
        let targets = &self.targets;
        let destination = destination.unwrap_or_else(|| Destination {
            view: targets.output(gpu).texture.view.clone(),
            size: frame.size,
            format: self.format,
        });
        let gamma_and_contrast = frame.settings.gamma_and_contrast();
        let direct = gamma_and_contrast.is_none()
            && !frame.transparent
            && (destination.size, destination.format) == (frame.size, self.format);
        if self
            .views
            .as_ref()
            .is_some_and(|(palette, _)| !Arc::ptr_eq(palette, &frame.palette) && **palette != *frame.palette)
        {
            self.views = None;
        }
        let (palette, views) = self.views.get_or_insert_with(|| (frame.palette.clone(), Views::new(gpu)));
        palette.clone_from(&frame.palette);
        views.sweep();

        let sampling = Sampling::new(gpu, &frame.settings);
        let mut recorder = Recorder {
            gpu,
            targets,
            frame,
            views,
            overlay: &mut self.overlay,
            list: &mut self.list,
            canvas: if direct { &destination.view } else { &targets.canvas(gpu).texture.view },
            clear: Some(if frame.transparent { Vec4::ZERO } else { Vec4::W }),
            on_canvas: false,
            crisp: sampling.is_crisp(),
        };
        recorder.record();
        if !direct {
            recorder.finish(&destination, gamma_and_contrast.unwrap_or((1.0, 1.0)));
        }
        self.submit(sampling)
    }

    pub fn read(&self) -> Result<Image, GpuError> {
        self.targets.read_output(&self.gpu)
    }

    fn prepare(&mut self, frame: &Frame) {
        let samples = self.gpu.samples(frame.settings.samples, [self.format, DEPTH_FORMAT]);
        if (self.targets.size, self.targets.samples) != (frame.size, samples) {
            self.targets = Targets::new(frame.size, self.format, samples);
        }
        self.overlay.sweep();
    }

    fn submit(&mut self, sampling: Sampling) -> Result<(), GpuError> {
        let commands = self.encoder.encode(&self.gpu, &self.list, sampling);
        self.call_count = self.list.calls.len();
        self.list.clear();
        // The GPU may be one frame behind and no more, or memory and the player's input lag would grow.
        match std::mem::replace(&mut self.latest, self.gpu.queue.submit([commands])) {
            Some(earlier) => self.gpu.wait(Some(earlier)),
            None => self.gpu.check(),
        }
    }
}

/// Turns one frame into a draw list.
struct Recorder<'a> {
    gpu: &'a Gpu,
    targets: &'a Targets,
    frame: &'a Frame,
    views: &'a mut Views,
    overlay: &'a mut Overlay,
    list: &'a mut DrawList,
    canvas: &'a wgpu::TextureView,
    /// What the canvas starts as, until a pass has cleared it.
    clear: Option<Vec4>,
    /// The list's open pass draws into the canvas.
    on_canvas: bool,
    crisp: bool,
}

impl Recorder<'_> {
    fn record(&mut self) {
        let mut view_count = 0;
        for pass in self.frame.passes() {
            match pass {
                Pass::View(view) => {
                    self.view(view, view_count);
                    view_count += 1;
                }
                Pass::Draws(draws) => {
                    self.open_canvas();
                    for draw in draws {
                        self.overlay.draw(self.gpu, self.list, self.frame, draw);
                    }
                }
            }
        }
        self.open_canvas();
    }

    fn canvas_target(&mut self) -> Target {
        self.on_canvas = true;
        Target { clear: self.clear.take(), ..Target::color_only(self.canvas, self.targets.format) }
    }

    fn open_canvas(&mut self) {
        if !self.on_canvas {
            let target = self.canvas_target();
            self.list.begin(target);
        }
    }

    fn view(&mut self, view: &View, number: usize) {
        let bounds = self.frame.bounds();
        let visible = view.camera.viewport.intersect(bounds);
        if visible.is_empty() {
            return;
        }
        let scale = self.frame.settings.view_divisor();
        let small = PixelRect::of_size((visible.size() + (scale - 1)) / scale);
        let uniform = ViewUniform { source_size: small.size().as_vec2(), ..view::uniform(view, visible) };
        let uniform = append(&mut self.list.uniforms, [uniform]).start;
        let background = view.background().map(|color| color.max(Vec3::ZERO).min(Vec3::ONE).extend(1.0));

        if scale > 1 || view.underwater || self.targets.samples > 1 {
            let offscreen = self.targets.offscreen(self.gpu);
            let multisampled = self.targets.multisampled(self.gpu);
            let target = Target {
                resolve: multisampled.map(|_| offscreen.texture.view.clone()),
                clear: Some(background.unwrap_or(Vec4::ZERO)),
                ..Target::color_only(multisampled.unwrap_or(&offscreen.texture.view), self.targets.format)
            };
            self.begin_view(view, Target { uniform, ..target });
            self.draw_view(view, number, small);
            let target = self.canvas_target();
            self.list.begin(Target { uniform, ..target });
            let state = PipelineState {
                liquid: view.underwater,
                ..PipelineState::new(Program::Compose, BlendMode::over_if(background.is_none()))
            };
            self.list.draw(Call::new(state, &offscreen.group, Area::new(visible), Geometry::Screen, 0..1));
        } else {
            let target = self.canvas_target();
            let whole = if visible == bounds { background } else { None };
            self.begin_view(view, Target { uniform, clear: whole.or(target.clear), ..target });
            if whole.is_none()
                && let Some(color) = background
            {
                self.overlay.fill(self.list, bounds, visible, color);
            }
            self.draw_view(view, number, visible);
        }
        if view.color_blend.w > 0.0 {
            self.overlay.fill(self.list, bounds, visible, view.color_blend.min(Vec4::ONE));
        }
    }

    fn begin_view(&mut self, view: &View, target: Target) {
        let samples = self.targets.samples;
        let fog = view.fog.density_per_unit() > 0.0;
        let pass_state = PassState { samples, depth: true, fog, crisp: self.crisp, ..target.pass_state };
        self.list.begin(Target { depth: Some(self.targets.depth(self.gpu).clone()), pass_state, ..target });
    }

    fn draw_view(&mut self, view: &View, number: usize, viewport: PixelRect) {
        let gpu = self.gpu;
        let palette = &*self.frame.palette;
        let area = Area::new(viewport);
        self.views.record(&mut Recording { gpu, palette, view, list: self.list, area }, number);
    }

    fn finish(&mut self, destination: &Destination, gamma_and_contrast: (f32, f32)) {
        let uniform = ViewUniform {
            source_size: self.frame.size.as_vec2(),
            gamma_and_contrast: gamma_and_contrast.into(),
            ..ViewUniform::default()
        };
        let uniform = append(&mut self.list.uniforms, [uniform]).start;
        self.list.begin(Target {
            uniform,
            clear: Some(Vec4::ZERO),
            ..Target::color_only(&destination.view, destination.format)
        });
        let state = PipelineState::new(Program::Finish, BlendMode::Replace);
        let area = Area::new(PixelRect::of_size(destination.size));
        self.list.draw(Call::new(state, &self.targets.canvas(self.gpu).group, area, Geometry::Screen, 0..1));
    }
}
