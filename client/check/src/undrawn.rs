//! Names the files that other engines draw and Temblor does not, so that none is ignored in silence.

use temblor_files::{BASE_GAME_RANK, Files};

use crate::report::{Section, Severity};

/// A pattern's `*` stays within a folder, so each is tried this many folders down.
const MAX_FOLDER_DEPTH: usize = 4;

/// What is left out, and the patterns of its files' names.
const UNDRAWN: &[(&str, &[&str])] = &[
    ("compressed pictures, for which a PNG, TGA, JPEG or PCX can stand in", &["*.dds", "*.ktx"]),
    ("bump and normal maps", &["*_norm.*", "*_bump.*"]),
    ("gloss and reflection maps", &["*_gloss.*", "*_reflect.*"]),
    ("Quake III shader scripts", &["*.shader"]),
    ("GLSL programs", &["*.glsl"]),
    ("real-time lights", &["*.rtlights"]),
    ("light directions, for bump maps", &["*.lux", "*.dlit"]),
    ("models of other formats", &["*.md2", "*.dpm", "*.zym", "*.psk", "*.obj", "*.gltf", "*.glb", "*.sp2"]),
    ("films", &["*.roq", "*.dpv", "*.ogv"]),
];

/// With a mod, only its own files count.
pub fn check(files: &Files) -> Option<Section> {
    let has_mod = !files.setup().mods.is_empty();
    let mut names: Vec<_> = (1..=MAX_FOLDER_DEPTH).flat_map(|depth| files.glob(&("*/".repeat(depth) + "*"))).collect();
    names.retain(|name| !has_mod || files.locate(name).is_some_and(|found| found.rank > BASE_GAME_RANK));
    let mut section = None;
    for (what, patterns) in UNDRAWN {
        let fits = |name: &&String| {
            let file_name = name.rsplit('/').next().unwrap_or(name);
            patterns.iter().any(|pattern| temblor_files::wildcard_matches(pattern, file_name))
        };
        let found: Vec<_> = names.iter().filter(fits).cloned().collect();
        if !found.is_empty() {
            section.get_or_insert_with(|| Section::new("Not drawn")).list(Severity::Note, what, found);
        }
    }
    section
}
