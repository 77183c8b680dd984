//! What a mod needs that is missing, damaged or unsupported, found without running any of it.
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

use temblor_files::Files;

use self::assets::Needs;
pub use self::report::Report;
use self::report::{Section, Severity};

pub fn check(files: &Files) -> Report {
    let (mut sections, mut needs) = (Vec::new(), Needs::default());
    if !files.warnings().is_empty() {
        let mut folders = Section::new("Folders");
        files.warnings().iter().for_each(|warning| folders.say(Severity::Warning, warning));
        sections.push(folders);
    }
    let modules = modules::load_all(files);
    let (maps, classes) = maps::check(files, modules[0].vm.as_ref(), &mut needs);
    sections.extend(modules.into_iter().map(|module| module.check(&classes, &mut needs)));
    sections.extend([maps, needs.check(files)]);
    Report { sections }
}
