//! Model numbers, as the collision code knows them.

use temblor_protocol::constants::MAX_MODELS;

/// The number by which the collision code knows a `.modelindex`. A client module's own models are negative, and go
/// after the server's.
#[inline]
pub fn collision_model(modelindex: f32) -> u16 {
    if modelindex <= -1.0 { (MAX_MODELS as f32 - modelindex.trunc()) as u16 } else { modelindex as u16 }
}
