//! The stages of a build, in order.

use crate::compiled::CompiledMap;
use crate::error::MapError;
use crate::texture::Texture;
use crate::{light, model, source, vis, write};

/// The map must be sealed from the void.
pub fn compile(text: &str, textures: &[Texture]) -> Result<CompiledMap, MapError> {
    let mut map = source::Map::parse(text)?;
    let lighting = light::Lighting::gather(&mut map.entities)?;
    let mut models = model::build_all(&mut map)?;
    let visibility = vis::Visibility::compute(&models[0], &map);
    let samples = lighting.bake(&mut models, &map);
    write::write(&map, &models, &visibility, &samples, textures)
}
