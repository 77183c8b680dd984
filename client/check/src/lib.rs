//! `temblor check`: what a mod needs that is missing, damaged or unsupported. This crate is internal to Temblor.
//!
//! Start with [`check`], which reads the modules, maps and named files, and then tries the game. Each module of the
//! crate adds a section to the [`Report`].
//!
//! Invariants: files are loaded by the engine's own code, so the two cannot disagree, and a check writes no file. Reading
//! sees only what is written out in the code or the maps, and not a name that QuakeC builds as it runs.

mod assets;
mod builtins;
mod code;
mod maps;
mod modules;
mod opcodes;
mod particles;
mod reach;
mod report;
mod trial;
mod undrawn;

use temblor_engine::Settings;
use temblor_files::Files;

use self::assets::NamedFiles;
pub use self::report::Report;
use self::report::{Section, Severity};

/// `files` is the search path that `settings` ask for.
pub fn check(files: &Files, settings: &Settings) -> Report {
    let mut sections = Vec::new();
    let mut named_files = NamedFiles::default();
    if !files.warnings().is_empty() {
        let mut folders = Section::new("Folders");
        for warning in files.warnings().iter() {
            folders.say(Severity::Warning, warning);
        }
        sections.push(folders);
    }
    let modules = modules::load_all(files);
    let (maps, classes) = maps::check(files, modules[0].vm.as_ref(), &mut named_files);
    sections.extend(modules.into_iter().map(|module| module.check(&classes, &mut named_files)));
    sections.extend([maps, named_files.check(files)]);
    sections.extend(particles::check(files));
    sections.extend(undrawn::check(files));
    let mut report = Report { sections };
    let trial = trial::check(settings, maps::first_level(files).as_deref(), report.has_errors());
    report.sections.push(trial);
    report
}
