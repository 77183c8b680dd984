//! Opens the best adapter, and notes what goes wrong on it, where wgpu would panic.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{GpuError, LimitExceeded, one_line};
use crate::layout::{BONES_SIZE, ViewUniform};

/// The first thing that went wrong; a loss outranks the failures that it causes.
#[derive(Clone, Default)]
struct Fault(Arc<Mutex<Option<GpuError>>>);

impl Fault {
    fn note(&self, error: GpuError) {
        let mut noted = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if noted.is_none() || matches!(error, GpuError::Lost(_)) {
            *noted = Some(error);
        }
    }
}

/// The most that is asked of a device, whatever it offers.
#[derive(Clone, Copy, Debug)]
pub struct Caps {
    /// The most pixels along a texture. Every device takes 2048, and the renderer counts on that.
    pub max_side: u32,
    /// The most bytes in a buffer.
    pub max_buffer_size: u64,
}

impl Caps {
    /// The 2D shader places pictures with 16-bit numbers.
    pub(crate) const USUAL: Self = Self { max_side: 1 << 15, max_buffer_size: u64::MAX };

    fn lower(self, offered: wgpu::Limits) -> wgpu::Limits {
        wgpu::Limits {
            max_texture_dimension_2d: offered.max_texture_dimension_2d.min(self.max_side),
            max_buffer_size: offered.max_buffer_size.min(self.max_buffer_size),
            ..offered
        }
    }
}

pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub info: wgpu::AdapterInfo,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub bindings: Bindings,
    /// Each kind once, in the order met.
    pub exceeded_limits: RefCell<Vec<LimitExceeded>>,
    fault: Fault,
}

impl Gpu {
    pub fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>, caps: Caps) -> Result<Self, GpuError> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let wanted =
            wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&wanted));
        let adapter = adapter.map_err(|cause| GpuError::NoAdapter(one_line(cause)))?;
        let info = adapter.get_info();
        let limits = caps.lower(adapter.limits());
        let request = wgpu::DeviceDescriptor {
            // Without it, 4 is the only number of samples.
            required_features: adapter.features() & wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&request))
            .map_err(|cause| GpuError::NoDevice { adapter: info.name.clone(), cause: one_line(cause) })?;
        let fault = Fault::default();
        let on_error = fault.clone();
        let on_loss = fault.clone();
        device.on_uncaptured_error(Arc::new(move |error| on_error.note(GpuError::Failed(one_line(error)))));
        device.set_device_lost_callback(move |_, cause| on_loss.note(GpuError::Lost(one_line(cause))));
        Ok(Self {
            bindings: Bindings::new(&device),
            adapter,
            info,
            device,
            queue,
            limits,
            exceeded_limits: RefCell::default(),
            fault,
        })
    }

    pub fn note(&self, limit: LimitExceeded) {
        let mut noted = self.exceeded_limits.borrow_mut();
        if !noted.contains(&limit) {
            noted.push(limit);
        }
    }

    /// Fails for ever once anything has gone wrong, since what was cached meanwhile may be invalid.
    pub fn check(&self) -> Result<(), GpuError> {
        self.fault.0.lock().unwrap_or_else(PoisonError::into_inner).clone().map_or(Ok(()), Err)
    }

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<(), GpuError> {
        if let Err(cause) = self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }) {
            self.fault.note(GpuError::Failed(one_line(cause)));
        }
        self.check()
    }

    pub fn is_hardware(&self) -> bool {
        self.info.device_type != wgpu::DeviceType::Cpu
    }

    /// The most pixels along a side of a texture.
    pub fn max_side(&self) -> u32 {
        self.limits.max_texture_dimension_2d
    }

    /// The most samples per pixel, up to `wanted`, that all of `formats` allow.
    pub fn samples(&self, wanted: u8, formats: [wgpu::TextureFormat; 2]) -> u8 {
        let any_count = self.device.features().contains(wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES);
        let allowed = |count: u8| {
            let allows =
                |format| self.adapter.get_texture_format_features(format).flags.sample_count_supported(count.into());
            (any_count || count == 4) && formats.into_iter().all(allows)
        };
        [8, 4, 2].into_iter().find(|&count| count <= wanted && allowed(count)).unwrap_or(1)
    }
}

/// The layouts of the bind groups: 0 is the view, 1 and 2 are a texture each, and 3 is a skinned mesh's bones.
pub struct Bindings {
    pub view: wgpu::BindGroupLayout,
    pub bones: wgpu::BindGroupLayout,
    plain: wgpu::BindGroupLayout,
    array: wgpu::BindGroupLayout,
    cube: wgpu::BindGroupLayout,
}

impl Bindings {
    fn new(device: &wgpu::Device) -> Self {
        let layout = |kinds: &[wgpu::BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(kinds).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let texture = |view_dimension| {
            let sample_type = wgpu::TextureSampleType::Float { filterable: true };
            layout(&[wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }])
        };
        let uniform = |size: u64| wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: wgpu::BufferSize::new(size),
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            view: layout(&[uniform(size_of::<ViewUniform>() as u64), sampler, sampler]),
            bones: layout(&[uniform(BONES_SIZE)]),
            plain: texture(wgpu::TextureViewDimension::D2),
            array: texture(wgpu::TextureViewDimension::D2Array),
            cube: texture(wgpu::TextureViewDimension::Cube),
        }
    }

    pub fn texture(&self, dimension: wgpu::TextureViewDimension) -> &wgpu::BindGroupLayout {
        match dimension {
            wgpu::TextureViewDimension::D2Array => &self.array,
            wgpu::TextureViewDimension::Cube => &self.cube,
            _ => &self.plain,
        }
    }
}
