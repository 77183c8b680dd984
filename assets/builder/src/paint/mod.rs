//! Everything that is a picture: the palette, wall textures, the sky box, sprites, the font and the menus.

mod canvas;
mod interface;
mod palette;
mod sky;
mod sprites;
mod stencil;
mod walls;

use anyhow::Result;
pub use canvas::Canvas;
pub use palette::{Palette, Ramp};
pub use walls::textures;

use crate::archive::GameFiles;

pub fn add_pictures(files: &mut GameFiles, palette: &Palette) -> Result<()> {
    files.insert("gfx/palette.lmp".into(), palette.to_bytes());
    files.insert("gfx/colormap.lmp".into(), palette.colormap());
    sprites::add_sprites(files);
    sky::add_sky_box(files)?;
    interface::add_interface(files, palette)
}
