//! Why a frame could not be drawn on the GPU.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GpuError {
    #[error("no usable GPU (Vulkan, Metal, DirectX 12 or OpenGL ES 3): {0}")]
    NoAdapter(String),
    #[error("{adapter} could not be opened: {cause}")]
    NoDevice { adapter: String, cause: String },
    #[error("the GPU cannot draw into this window: {0}")]
    Surface(String),
    #[error("a frame of {width}x{height} pixels does not suit this GPU, which draws from 1 to {max} along a side")]
    FrameSize { width: u32, height: u32, max: u32 },
    #[error("the GPU stopped working: {0}")]
    Lost(String),
    #[error("the GPU failed: {0}")]
    Failed(String),
}

/// Something too large for the device. The frame is drawn all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LimitExceeded {
    #[error("a texture or picture is larger than this GPU takes, and is shown with less detail")]
    Texture,
    #[error("a map or model is larger than this GPU takes, and is not drawn")]
    Model,
    #[error("a map has more light than this GPU takes, and some of its faces are lit wrongly")]
    Light,
    #[error("a frame holds more than this GPU takes, and the rest is left out")]
    Frame,
}

/// wgpu's messages span several lines.
pub(crate) fn one_line(cause: impl std::fmt::Display) -> String {
    cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}
