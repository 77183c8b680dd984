//! The models, sounds and pictures that code and maps name, loaded by the engine's own rules.
//!
//! A file that is missing is only a warning: the engine goes on without it, and most are for a monster or an item that
//! the mod's maps may never have. The exception is a model that `worldspawn` precaches, which is for every level.

use std::collections::BTreeMap;

use temblor_base::text::letters;
use temblor_files::{Cause, FileError, Files};
use temblor_formats::ModelFile;
use temblor_scene::Pictures;

use crate::builtins::Module;
use crate::report::{Section, Severity, counted};
use temblor_vm::ModuleKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Model,
    Sound,
    Picture,
}

impl Kind {
    /// The argument of a builtin that names a file.
    fn named_by(builtin: &str) -> Option<(Self, usize)> {
        Some(match builtin {
            "precache_model" | "precache_model2" | "getmodelindex" => (Self::Model, 0),
            "setmodel" | "effect" => (Self::Model, 1),
            "precache_sound" | "precache_sound2" | "localsound" => (Self::Sound, 0),
            "ambientsound" | "pointsound" | "ex_localsound" => (Self::Sound, 1),
            "sound" => (Self::Sound, 2),
            "precache_pic" | "drawgetimagesize" => (Self::Picture, 0),
            "drawpic" | "drawrotpic_dp" => (Self::Picture, 1),
            "drawsubpic" => (Self::Picture, 2),
            "drawrotpic" | "drawrotsubpic" => (Self::Picture, 3),
            _ => return None,
        })
    }

    /// Guesses from text whose use is not known. A piece or a pattern of a name is not one.
    fn guess(name: &[u8]) -> Option<Self> {
        let name = str::from_utf8(name).ok().filter(|name| name.contains('/') && !name.starts_with('/'))?;
        if name.contains(['%', '*', ' ', '\n']) {
            return None;
        }
        let (_, extension) = name.rsplit_once('.')?;
        match extension.to_ascii_lowercase().as_str() {
            "mdl" | "md3" | "iqm" | "md5mesh" | "spr" | "bsp" => Some(Self::Model),
            "wav" => Some(Self::Sound),
            "lmp" | "tga" | "png" | "jpg" => Some(Self::Picture),
            _ => None,
        }
    }
}

struct NamedFile {
    /// The first function or map that names it.
    user: String,
    is_for_every_level: bool,
}

#[derive(Default)]
pub struct NamedFiles {
    named: BTreeMap<(Kind, String), NamedFile>,
    /// Names that `shaderforname` gives to pictures, which are not files.
    materials: Vec<String>,
}

impl NamedFiles {
    fn add(&mut self, kind: Kind, name: &[u8], user: impl FnOnce() -> String) -> &mut NamedFile {
        let name = letters(name);
        let name = if kind == Kind::Sound { name.strip_prefix("sound/").unwrap_or(&name) } else { &name };
        self.named.entry((kind, name.into())).or_insert_with(|| NamedFile { user: user(), is_for_every_level: false })
    }

    /// Notes text that may or may not be a file's name.
    pub fn add_guess(&mut self, text: &[u8], user: impl FnOnce() -> String) {
        if let Some(kind) = Kind::guess(text) {
            self.add(kind, text, user);
        }
    }

    pub fn add_code(&mut self, module: &Module<'_>, module_kind: ModuleKind) {
        for call in &module.code.calls {
            let argument = |index: usize| module.text(call.arguments[index]?);
            let caller = || module.function_name(call.caller);
            match module.builtin(call) {
                Some("shaderforname") => self.materials.extend(argument(0).map(|name| letters(name).into())),
                Some(builtin) => {
                    let Some((kind, index)) = Kind::named_by(builtin) else { continue };
                    let Some(name) = argument(index).filter(|name| !name.starts_with(b"*")) else { continue };
                    let need = self.add(kind, name, caller);
                    if module_kind == ModuleKind::Server && kind == Kind::Model && caller() == "worldspawn" {
                        *need = NamedFile { user: caller(), is_for_every_level: true };
                    }
                }
                // Many mods wrap the builtins in functions of their own.
                None => {
                    let texts = call.arguments.iter().filter_map(|&word| module.likely_text(word?));
                    for text in texts {
                        self.add_guess(text, caller);
                    }
                }
            }
        }
        for &(function, offset) in &module.code.stored {
            self.add_guess(module.text(offset).unwrap_or_default(), || module.function_name(function));
        }
    }

    pub fn check(mut self, files: &Files) -> Section {
        for material in self.materials {
            self.named.remove(&(Kind::Picture, material));
        }
        let kinds = [(Kind::Model, "model"), (Kind::Sound, "sound"), (Kind::Picture, "picture")];
        let of_kind = |kind: Kind| self.named.iter().filter(move |((other, _), _)| *other == kind);
        let counts = kinds.map(|(kind, noun)| counted(of_kind(kind).count(), noun));
        let mut section = Section::new(format_args!("Files named: {}", counts.join(", ")));
        let mut pictures = Pictures::new(files).map_err(|error| section.say(Severity::Error, error)).ok();
        let mut damaged: Vec<_> = pictures.iter_mut().flat_map(Pictures::take_warnings).collect();
        let mut essential = Vec::new();
        let mut model_faults = Vec::new();
        for (kind, noun) in kinds {
            let mut missing = Vec::new();
            for ((_, name), NamedFile { user, is_for_every_level }) in of_kind(kind) {
                if is_missing(kind, name, files, pictures.as_mut(), &mut damaged) {
                    if *is_for_every_level { &mut essential } else { &mut missing }.push(format!("{name}, in {user}"));
                } else if kind == Kind::Model {
                    model_faults.extend(mesh_faults(name, files));
                }
            }
            section.list(Severity::Warning, &format!("missing {noun}s"), missing);
        }
        section.list(Severity::Warning, "models that are not drawn as they were made", model_faults);
        section.list(Severity::Error, "missing models that every level precaches", essential);
        section.list(Severity::Error, "files that do not load", damaged);
        section
    }
}

/// The warnings of an MD3, IQM or MD5 model, such as a missing skin, and the faults of any that would replace an MDL.
fn mesh_faults(name: &str, files: &Files) -> Vec<String> {
    let Ok(Some(ModelFile::Alias(mesh))) = files.model(name) else { return Vec::new() };
    let mut faults = Vec::new();
    // Only an MDL names no shaders. Its own oddities look the same in every engine.
    if mesh.surfaces.iter().any(|surface| !surface.shaders.is_empty()) {
        faults.extend(mesh.warnings.iter().map(|warning| format!("{name}: {warning}")));
    }
    for extension in ["md3", "md5mesh"] {
        match files.enhanced_model(name, &mesh, extension) {
            Ok(model) => {
                let warnings = model.iter().flat_map(ModelFile::warnings);
                faults.extend(warnings.map(|warning| format!("{name}, as .{extension}: {warning}")));
            }
            Err(error) => faults.push(error.to_string()),
        }
    }
    faults
}

/// A file that is there but will not load is not missing: it adds to `damaged`.
fn is_missing(
    kind: Kind,
    name: &str,
    files: &Files,
    pictures: Option<&mut Pictures>,
    damaged: &mut Vec<String>,
) -> bool {
    let loaded = match (kind, pictures) {
        (Kind::Model, _) => files.model(name).map(|model| model.is_some()),
        (Kind::Sound, _) => temblor_audio::load_effect(name, files).map(|_| true),
        (Kind::Picture, _) if files.read(name).is_err_and(|error| error.cause == Cause::BadName) => Ok(false),
        (Kind::Picture, Some(pictures)) => {
            let is_found = pictures.get(name).is_some();
            let faults = pictures.take_warnings();
            pictures.forget(name);
            let is_there = is_found || !faults.is_empty();
            damaged.extend(faults);
            Ok(is_there)
        }
        (Kind::Picture, None) => Ok(true),
    };
    match loaded {
        Ok(is_there) => !is_there,
        Err(FileError { cause: Cause::NotFound | Cause::BadName, .. }) => true,
        Err(error) => {
            damaged.push(error.to_string());
            false
        }
    }
}
