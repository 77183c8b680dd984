//! Finds a mod's QuakeC, compiles it, and lays the modules over its files. Nothing is written.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use temblor_base::text::decode_file;
use temblor_files::{BASE_GAME_RANK, Files};
use temblor_qcc::{Build, Disk, MessageFormat, Options, Output, Severity};

use crate::error::Error;

/// Other outputs, such as QuakeWorld's, are never loaded.
pub const MODULES: [&str; 3] = ["progs.dat", "csprogs.dat", "menu.dat"];

/// One `.src` file, and what came of it.
pub struct Unit {
    pub root: PathBuf,
    pub build: Build,
    /// The rank of its mod, as in `Files::locate`.
    rank: usize,
}

#[derive(Default)]
pub struct Sources {
    pub units: Vec<Unit>,
}

fn compile(root: &Path) -> Build {
    temblor_qcc::compile(&Disk, root, &Options::default())
}

/// Returns what a folder holds, except hidden things, in order.
pub fn visible_entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Returns the folders of the mods, without `id1`, each with its rank.
pub fn mod_folders(files: &Files) -> Vec<(usize, PathBuf)> {
    let mods = files.game_folders().iter().filter(|folder| folder.rank > BASE_GAME_RANK);
    mods.map(|folder| (folder.rank, folder.path.canonicalize().unwrap_or_else(|_| folder.path.clone()))).collect()
}

/// Returns each `.src` file in a mod's folder or in one just below. Some mods keep an empty one, for their editor.
fn roots(files: &Files) -> Vec<(usize, PathBuf)> {
    let is_root = |path: &PathBuf| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("src"))
            && path.is_file()
            && !temblor_files::read_file(path).is_ok_and(|text| decode_file(&text).iter().all(|&byte| byte <= b' '))
    };
    let in_mod = |(rank, folder): (usize, PathBuf)| {
        let entries = visible_entries(&folder).into_iter();
        let paths = entries.flat_map(|path| if path.is_dir() { visible_entries(&path) } else { vec![path] });
        paths.filter(is_root).map(move |path| (rank, path))
    };
    mod_folders(files).into_iter().flat_map(in_mod).collect()
}

impl Unit {
    /// Returns each output that the engine would load, under the name that it would look for.
    pub fn modules(&self) -> impl Iterator<Item = (&'static str, &Output)> {
        self.build.outputs.iter().filter_map(|output| {
            let file_name = output.path.file_name()?;
            Some((*MODULES.iter().find(|name| file_name.eq_ignore_ascii_case(name))?, output))
        })
    }

    /// Returns the file on disk that a module's function names.
    pub fn file_named(&self, name: &str) -> Option<&Path> {
        let name = name.replace('\\', "/");
        let tail = Path::new(name.trim_start_matches(['.', '/']));
        let beside = self.root.with_file_name(&name);
        let files = || self.build.files_read.iter().map(PathBuf::as_path);
        files().find(|file| *file == beside).or_else(|| files().find(|file| file.ends_with(tail)))
    }
}

impl Sources {
    pub fn find(files: &Files) -> Self {
        let mut sources = Self::default();
        sources.refresh(files, &[]);
        sources
    }

    /// Compiles these roots and no others, as a part of the topmost mod.
    pub fn of(roots: &[PathBuf]) -> Self {
        Self {
            units: roots
                .iter()
                .map(|root| Unit { root: root.clone(), build: compile(root), rank: usize::MAX })
                .collect(),
        }
    }

    /// Compiles what is new, what failed before, and what reads a file that has changed.
    pub fn refresh(&mut self, files: &Files, changed: &[PathBuf]) {
        let mut kept = std::mem::take(&mut self.units);
        kept.retain(|unit| unit.build.succeeded() && !unit.build.files_read.iter().any(|file| changed.contains(file)));
        for (rank, root) in roots(files) {
            let build = kept.iter().position(|unit| unit.root == root).map(|at| kept.swap_remove(at).build);
            self.units.push(Unit { build: build.unwrap_or_else(|| compile(&root)), root, rank });
        }
    }

    /// Returns the compiler's errors, each once.
    pub fn errors(&self, format: MessageFormat) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let diagnostics = self.units.iter().flat_map(|unit| &unit.build.diagnostics);
        let errors = diagnostics.filter(|found| found.severity == Severity::Error).map(|error| error.render(format));
        errors.filter(|text| seen.insert(text.clone())).collect()
    }

    /// Returns the modules that count: a higher mod's own file beats a lower mod's source.
    pub fn modules(&self, files: &Files) -> Result<BTreeMap<&'static str, (&Unit, &Output)>, Error> {
        let errors = self.errors(MessageFormat::Long);
        if !errors.is_empty() {
            return Err(Error::new(errors.concat().trim_end()));
        }
        let mut modules = BTreeMap::<_, (&Unit, &Output)>::new();
        for unit in &self.units {
            let counts = |name: &str| files.locate(name).is_none_or(|found| found.rank <= unit.rank);
            for (name, output) in unit.modules().filter(|(name, _)| counts(name)) {
                if let Some((other, rival)) = modules.insert(name, (unit, output))
                    && other.rank == unit.rank
                    && rival.bytes != output.bytes
                {
                    let (first, second) = (other.root.display(), unit.root.display());
                    return Err(Error::new(format_args!("{first} and {second} both build {name}")));
                }
            }
        }
        Ok(modules)
    }

    /// Returns `files` with the modules and their line numbers on top, or else the compiler's errors.
    pub fn overlay(&self, files: &Files) -> Result<Files, Error> {
        let with_lines = |(name, (_, output)): (&str, (&Unit, &Output))| {
            [(name.to_owned(), output.bytes.clone()), (name.replace(".dat", ".lno"), output.progs.to_lno())]
        };
        Ok(files.with_overlay(self.modules(files)?.into_iter().flat_map(with_lines).collect()))
    }
}
