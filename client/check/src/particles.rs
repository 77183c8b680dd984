//! What is wrong in a game's particle scripts, and what in them is not drawn.

use temblor_files::Files;
use temblor_particles::{Library, NoteKind};

use crate::report::{Section, Severity, counted};

/// Returns `None` for a game with no such scripts.
pub(crate) fn check(files: &Files) -> Option<Section> {
    let patterns = ["effectinfo*.txt", "maps/*_effectinfo.txt", "particles/*.cfg"];
    let scripts: Vec<_> = patterns.into_iter().flat_map(|pattern| files.glob(pattern)).collect();
    if scripts.is_empty() {
        return None;
    }
    let palette = files.palette().ok()?;
    let mut notes = Vec::new();
    for script in &scripts {
        // Each is read alone, since a game loads only some of them together.
        let mut library = Library::new(files, palette.clone());
        library.load_file(script);
        for note in library.take_notes() {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    let of_kind = |kind| notes.iter().filter(move |note| note.kind == kind).map(ToString::to_string);
    let mut section = Section::new(format!("Particles: {}", counted(scripts.len(), "script")));
    section.list(Severity::Warning, "these parts are wrong, and are left out", of_kind(NoteKind::Error));
    section.list(Severity::Note, "these keys change nothing here", of_kind(NoteKind::Unsupported));
    Some(section)
}
