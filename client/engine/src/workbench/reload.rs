//! Takes up a mod's changed QuakeC and pictures in mid-game, and shows compile errors over the last good HUD.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Vec2, Vec4};
use temblor_qcc::MessageFormat;
use temblor_scene::{Canvas, GLYPH_SIZE, Paint, Picture, Pictures, Rect};

use super::sources::{Sources, mod_folders};
use crate::{Engine, Error};

const BANNER_COLOR: Vec4 = Vec4::new(0.35, 0.02, 0.02, 0.92);
const BANNER_ROWS: usize = 14;
/// Text is doubled in size for each so many pixels of the frame's width.
const WIDTH_PER_SCALE: u32 = 640;
const ROW_HEIGHT: f32 = GLYPH_SIZE + 2.0;

#[derive(Default)]
pub(crate) struct Watched {
    sources: Sources,
    /// Why the last build failed, and a font to say so in.
    banner: Option<(String, Arc<Picture>)>,
}

/// Rows of at most `columns` bytes, broken after a space where there is one.
fn wrap(mut line: &[u8], columns: usize) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let after_space = |row: &[u8]| row.iter().rposition(|&byte| byte == b' ').map_or(columns, |space| space + 1);
        let length = if line.len() > columns { after_space(&line[..columns]) } else { line.len() };
        line.split_off(..length).filter(|row| !row.is_empty())
    })
}

impl Engine {
    /// The mods' folders, and those outside them that hold their source.
    #[doc(hidden)]
    pub fn watched_folders(&self) -> Vec<PathBuf> {
        let mut folders: Vec<_> = mod_folders(&self.files).into_iter().map(|(_, folder)| folder).collect();
        let files = self.workbench.watched.sources.units.iter().flat_map(|unit| &unit.build.files_read);
        for folder in files.filter_map(|file| file.parent()) {
            if !folders.iter().any(|known| folder.starts_with(known)) {
                folders.push(folder.to_owned());
            }
        }
        folders
    }

    /// The names of the base game and the mods.
    #[doc(hidden)]
    pub fn game_names(&self) -> &[String] {
        self.files.game_names()
    }

    /// Compiles what the `changed` files bear on, and loads the client module and the pictures again. A new server
    /// module waits for the next `map`. After an error, all runs as before. Says whether it went well.
    #[doc(hidden)]
    pub fn reload(&mut self, changed: &[PathBuf]) -> bool {
        self.finish_case();
        let outcome = self.rebuild(changed);
        self.workbench.watched.banner = outcome.as_ref().err().and_then(|error| {
            self.console.error(error.to_string().trim_start_matches("error: "));
            let brief = self.workbench.watched.sources.errors(MessageFormat::Short).concat();
            let text = if brief.is_empty() { error.to_string() } else { brief };
            let shorten = |text: String, folder: &PathBuf| text.replace(&folder.join("").display().to_string(), "");
            let text = self.watched_folders().iter().fold(text, shorten);
            Some((text, Pictures::new(&self.files).ok()?.font().clone()))
        });
        outcome.is_ok()
    }

    fn rebuild(&mut self, changed: &[PathBuf]) -> Result<(), Error> {
        let plain = self.files.reopen(self.files.setup().clone()).map_err(Error::new)?;
        let sources = &mut self.workbench.watched.sources;
        sources.refresh(&plain, changed);
        let files = sources.overlay(&plain)?;
        let has_new_menu = files.read("menu.dat").ok() != self.files.read("menu.dat").ok();
        self.ui.reload_pictures(&files).map_err(Error::new)?;
        self.client.reload_module(&files, &mut self.console);
        self.files = files;
        if has_new_menu && !changed.is_empty() {
            self.command("menu_restart");
        }
        Ok(())
    }

    pub(crate) fn draw_banner(&mut self) {
        let Some((text, font)) = &self.workbench.watched.banner else { return };
        let scale = (self.frame.size.x / WIDTH_PER_SCALE).max(1) as f32;
        let mut canvas = Canvas::new(&mut self.frame, font, scale);
        let width = canvas.size().x;
        let columns = ((width / GLYPH_SIZE) as usize).saturating_sub(2).max(1);
        let rows = text.lines().flat_map(|line| wrap(line.as_bytes(), columns)).take(BANNER_ROWS);
        let height = rows.clone().count() as f32 * ROW_HEIGHT + 2.0 * GLYPH_SIZE;
        canvas.fill(Rect::new(0.0, 0.0, width, height), Paint::color(BANNER_COLOR));
        for (index, row) in rows.enumerate() {
            canvas.text(Vec2::new(GLYPH_SIZE, GLYPH_SIZE + index as f32 * ROW_HEIGHT), row);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_break_between_words_unless_a_word_is_too_long() {
        assert_eq!(super::wrap(b"ab cd efghijk", 5).collect::<Vec<_>>(), [&b"ab "[..], b"cd ", b"efghi", b"jk"]);
    }
}
