//! The keys that say what a shot takes and how it is compared. Defaults, cases and shots all have them.

use super::model::{Area, ByRenderer, Framing, Renderer};
use super::node::{Node, Result, Word};

pub const FRAMING_KEYS: &[&str] = &["hud_only", "region", "masks", "tolerance", "outliers"];
pub const RENDERERS: &[(&str, Renderer)] = &[("soft", Renderer::Soft), ("gpu", Renderer::Gpu)];
const MAX_COORDINATE: i32 = 1 << 16;

/// Says whether the key is one of [`FRAMING_KEYS`].
pub fn read_framing(framing: &mut Framing, key: &Word<'_>, value: Node<'_>) -> Result<bool> {
    match key.text {
        "hud_only" => framing.hud_only = value.flag()?,
        "region" => framing.region = Some(read_area(value)?),
        "masks" => framing.masks = value.list(read_area)?,
        "tolerance" => read_by_renderer(&mut framing.tolerance, value, |number| number.whole(0..=u8::MAX))?,
        "outliers" => read_by_renderer(&mut framing.outliers, value, |number| number.whole(0..=1 << 28))?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn read_area(value: Node<'_>) -> Result<Area> {
    match value.array(|number| number.whole(-MAX_COORDINATE..=MAX_COORDINATE))? {
        area @ [_, _, width, height] if width > 0 && height > 0 => Ok(area),
        _ => Err(value.expected("[left, top, width, height], with a width and a height above 0")),
    }
}

fn read_by_renderer<'a, T: Copy>(
    setting: &mut ByRenderer<T>,
    value: Node<'a>,
    read: impl Fn(Node<'a>) -> Result<T>,
) -> Result<()> {
    if !value.value().is_table() {
        setting.0 = [read(value)?; 2];
        return Ok(());
    }
    for (name, value) in value.entries()? {
        setting.0[name.choose("renderer", RENDERERS)? as usize] = read(value)?;
    }
    Ok(())
}
