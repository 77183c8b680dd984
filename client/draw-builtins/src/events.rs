//! Input events, as `CSQC_InputEvent` and `Menu_InputEvent` take them.

use glam::Vec2;
use temblor_vm::Value;

/// The `IE_` numbers.
#[derive(Clone, Copy)]
pub enum InputKind {
    KeyDown = 0,
    KeyUp = 1,
    MouseMotion = 2,
    Pointer = 3,
    Focus = 5,
    StickAxis = 6,
}

impl InputKind {
    /// The last is the device, of which there is one.
    pub fn arguments(self, values: Vec2) -> [Value; 4] {
        [f32::from(self as u8), values.x, values.y, 0.0].map(Value::from)
    }
}
