//! What a mod needs that is missing, damaged or unsupported. All is read first, and then the game is tried.
//!
//! Only what is written out in the code or the maps is seen: a name that QuakeC builds as it runs is not.

mod assets;
mod builtins;
mod code;
mod maps;
mod modules;
mod opcodes;
mod reach;
mod report;
mod trial;

use temblor_engine::Settings;
use temblor_files::Files;

use self::assets::NamedFiles;
pub use self::report::Report;
use self::report::{Section, Severity};

/// `files` is the search path that `settings` ask for.
pub fn check(files: &Files, settings: &Settings) -> Report {
    let (mut sections, mut named_files) = (Vec::new(), NamedFiles::default());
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
    let mut report = Report { sections };
    let trial = trial::check(settings, maps::first_level(files).as_deref(), report.has_errors());
    report.sections.push(trial);
    report
}
