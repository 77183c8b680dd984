//! Takes up a mod's changed QuakeC and pictures in mid-game, and shows compile errors over the last good HUD.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Vec2, Vec4};
use temblor_console::Origin;
use temblor_files::Files;
use temblor_qcc::MessageFormat;
use temblor_scene::{Canvas, Frame, GLYPH_SIZE, Paint, Picture, Pictures, Rect};

use super::sources::{Sources, mod_folders};
use crate::common::Common;
use crate::error::Error;
use crate::session::Session;

const BANNER_COLOR: Vec4 = Vec4::new(0.35, 0.02, 0.02, 0.92);
const MAX_BANNER_ROWS: usize = 14;
/// Text is doubled in size for each so many pixels of the frame's width.
const WIDTH_PER_SCALE: u32 = 640;
const ROW_HEIGHT: f32 = GLYPH_SIZE + 2.0;

#[derive(Default)]
pub(crate) struct Reloader {
    sources: Sources,
    /// Why the last build failed, and a font to say so in.
    banner: Option<(String, Arc<Picture>)>,
}

/// Splits a line into rows of at most `columns` bytes, after a space where there is one.
fn wrap(mut line: &[u8], columns: usize) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let after_space = |row: &[u8]| row.iter().rposition(|&byte| byte == b' ').map_or(columns, |space| space + 1);
        let length = if line.len() > columns { after_space(&line[..columns]) } else { line.len() };
        line.split_off(..length).filter(|row| !row.is_empty())
    })
}

impl Reloader {
    /// Returns the mods' folders, and those outside them that hold their source.
    pub fn watched_folders(&self, files: &Files) -> Vec<PathBuf> {
        let mut folders: Vec<_> = mod_folders(files).into_iter().map(|(_, folder)| folder).collect();
        let sources = self.sources.units.iter().flat_map(|unit| &unit.build.files_read);
        for folder in sources.filter_map(|file| file.parent()) {
            if !folders.iter().any(|known| folder.starts_with(known)) {
                folders.push(folder.to_owned());
            }
        }
        folders
    }

    /// Returns whether it went well.
    pub fn reload(&mut self, changed: &[PathBuf], session: &mut Session) -> bool {
        let Err(error) = self.rebuild(changed, session) else {
            self.banner = None;
            return true;
        };
        let Common { console, files, .. } = &mut session.common;
        console.error(error.to_string().trim_start_matches("error: "));
        let brief = self.sources.errors(MessageFormat::Short).concat();
        let mut text = if brief.is_empty() { error.to_string() } else { brief };
        for folder in self.watched_folders(files) {
            text = text.replace(&folder.join("").display().to_string(), "");
        }
        self.banner = Pictures::new(files).ok().map(|pictures| (text, pictures.font().clone()));
        false
    }

    fn rebuild(&mut self, changed: &[PathBuf], session: &mut Session) -> Result<(), Error> {
        let common = &mut session.common;
        let plain = common.files.reopen(common.files.setup().clone()).map_err(Error::new)?;
        self.sources.refresh(&plain, changed);
        let files = self.sources.overlay(&plain)?;
        let has_new_menu = files.read("menu.dat").ok() != common.files.read("menu.dat").ok();
        if let Some(frontend) = &mut session.frontend {
            frontend.ui.reload_pictures(&files).map_err(Error::new)?;
            frontend.client.reload_module(&files, &mut common.console);
        }
        common.files = files;
        if has_new_menu && !changed.is_empty() {
            common.console.append_line("menu_restart", Origin::Local);
        }
        Ok(())
    }

    pub fn draw_banner(&self, frame: &mut Frame) {
        let Some((text, font)) = &self.banner else { return };
        let scale = (frame.size.x / WIDTH_PER_SCALE).max(1) as f32;
        let mut canvas = Canvas::new(frame, font, scale);
        let width = canvas.size().x;
        let columns = ((width / GLYPH_SIZE) as usize).saturating_sub(2).max(1);
        let rows = text.lines().flat_map(|line| wrap(line.as_bytes(), columns)).take(MAX_BANNER_ROWS);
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
