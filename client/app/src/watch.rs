//! `--watch`: has the engine reload a mod when its QuakeC or its pictures change on disk.
//!
//! Folders are watched, not files, because editors save by renaming.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use temblor_engine::Engine;

/// One save is several events, and the file may be half written at the first.
const QUIET: Duration = Duration::from_millis(20);
/// Source, modules that another compiler wrote, pictures and archives.
const KINDS: &[&str] = &["qc", "qh", "src", "h", "inc", "dat", "lmp", "png", "tga", "jpg", "jpeg", "wad", "pak", "pk3"];

pub struct Watch {
    watcher: RecommendedWatcher,
    events: Receiver<(Instant, PathBuf)>,
    folders: Vec<PathBuf>,
    games: Vec<String>,
    changed: Vec<PathBuf>,
    /// The first and the last event since the last reload.
    span: Option<(Instant, Instant)>,
}

/// A test's references and an editor's hidden files change nothing in the game.
fn matters(path: &Path) -> bool {
    path.extension().is_some_and(|found| KINDS.iter().any(|kind| found.eq_ignore_ascii_case(kind)))
        && path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
        && path.parent().and_then(Path::extension).is_none_or(|ending| !ending.eq_ignore_ascii_case("shots"))
}

impl Watch {
    /// Builds the mods at once, so call it before the first step.
    pub fn start(engine: &mut Engine) -> Result<Self> {
        ensure!(!engine.watched_folders().is_empty(), "--watch needs a mod to watch; name it with -game");
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let paths = event.into_iter().filter(|event| !event.kind.is_access()).flat_map(|event| event.paths);
            for path in paths.filter(|path| matters(path)) {
                _ = sender.send((Instant::now(), path));
            }
        });
        let watcher = watcher.context("cannot watch files")?;
        let (folders, games, changed) = Default::default();
        let mut watch = Self { watcher, events, folders, games, changed, span: None };
        watch.reload(engine);
        Ok(watch)
    }

    /// Call it before each step.
    pub fn poll(&mut self, engine: &mut Engine) {
        for (when, path) in self.events.try_iter() {
            self.span = Some((self.span.map_or(when, |(first, _)| first), when));
            self.changed.push(path);
        }
        if self.games != engine.game_names() {
            self.reload(engine);
        } else if let Some((first, _)) = self.span.take_if(|(_, last)| last.elapsed() >= QUIET)
            && self.reload(engine)
        {
            engine.console().print(format!("Reloaded {} ms after the save\n", first.elapsed().as_millis()));
        }
    }

    fn reload(&mut self, engine: &mut Engine) -> bool {
        let succeeded = engine.reload(&std::mem::take(&mut self.changed));
        let folders = engine.watched_folders();
        for old in self.folders.iter().filter(|old| !folders.contains(old)) {
            _ = self.watcher.unwatch(old);
        }
        for folder in folders.iter().filter(|new| !self.folders.contains(new)) {
            if let Err(cause) = self.watcher.watch(folder, RecursiveMode::Recursive) {
                engine.console().warn(format_args!("{}: cannot watch it: {cause}", folder.display()));
            }
        }
        (self.folders, self.games) = (folders, engine.game_names().to_vec());
        succeeded
    }
}

#[cfg(test)]
mod tests {
    use temblor_engine::{Image, Settings, Severity, TICK};

    use super::*;

    /// Saves as editors do, and plays until the engine has said `text`.
    fn save(watch: &mut Watch, engine: &mut Engine, path: &Path, source: &str, text: &str) -> (Severity, Image) {
        temblor_files::write_atomically(path, source.as_bytes()).unwrap();
        for _ in 0..9000 {
            watch.poll(engine);
            let said = engine.messages().find(|message| message.text.contains(text));
            if let Some(message) = said {
                engine.step(&[], TICK);
                return (message.severity, engine.screenshot().unwrap());
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("the engine never said {text:?}");
    }

    #[test]
    fn a_save_reloads_the_hud_and_an_error_shows_over_the_last_good_one() {
        let folder = tempfile::tempdir().unwrap();
        temblor_snapshot::start_mod(folder.path()).unwrap();
        let path = folder.path().join("src/hud.qc");
        let mut settings = Settings::default();
        settings.games.push(folder.path().into());
        let mut engine = Engine::new(&settings).unwrap();
        let mut watch = Watch::start(&mut engine).unwrap();
        engine.set_hud_only(true);
        engine.wait(20).unwrap();

        let fill = |color: &str| {
            format!("void(vector screen, float scores) CSQC_DrawHud = {{ drawfill(screen / 2, screen, {color}, 1); }};")
        };
        let (_, blue) = save(&mut watch, &mut engine, &path, &fill("'0 0 1'"), "Reloaded");
        assert_eq!((blue.pixel(630, 470), blue.pixel(1, 1)), (Some([0, 0, 255, 255]), Some([0; 4])));
        let (severity, broken) = save(&mut watch, &mut engine, &path, &fill("mistake"), "hud.qc:1");
        assert_eq!((severity, broken.pixel(630, 470)), (Severity::Error, blue.pixel(630, 470)));
        assert!(matches!(broken.pixel(1, 1), Some([80..=255, 0..20, 0..20, 200..=255])), "no banner");
        let (_, green) = save(&mut watch, &mut engine, &path, &fill("'0 1 0'"), "Reloaded");
        assert_eq!((green.pixel(630, 470), green.pixel(1, 1)), (Some([0, 255, 0, 255]), Some([0; 4])));
    }
}
