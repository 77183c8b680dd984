//! Finds the suites in a folder, and spreads their cases over the matrix into runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use temblor_engine::Error;
use temblor_engine::workbench::sources::visible_entries;

use crate::suite::{Case, REFERENCES_ENDING, Renderer, SUITE_ENDING, Shot, Suite, has_ending, slug};

/// One of several parts of a plan: `I/N`, counted from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(index, count)| Self { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("expected I/N with I from 1 to N, such as 2/4")
    }
}

#[derive(Default)]
pub struct Selection<'a> {
    /// A run is chosen if its title holds any of these, in either case.
    pub filters: &'a [String],
    pub renderer: Option<Renderer>,
    pub size: Option<(u32, u32)>,
    pub shard: Option<Shard>,
}

/// One case at one place of its matrix.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    root: &'a Path,
    pub(crate) suite: &'a Suite,
    pub(crate) case: &'a Case,
    pub(crate) size: (u32, u32),
    pub(crate) scale: Option<f32>,
    pub(crate) renderer: Renderer,
}

impl Run<'_> {
    fn variant(&self) -> String {
        let scale = self.scale.map(|scale| format!("-x{scale}")).unwrap_or_default();
        let renderer = if self.renderer == Renderer::Gpu { "-gpu" } else { "" };
        format!("{}x{}{scale}{renderer}", self.size.0, self.size.1)
    }

    /// Returns the suite's path from the folder that was named, without its ending.
    pub(crate) fn suite_name(&self) -> String {
        let path = self.suite.path.strip_prefix(self.root).unwrap_or(Path::new(""));
        path.with_file_name(&self.suite.stem).to_string_lossy().replace('\\', "/")
    }

    pub(crate) fn name(&self) -> String {
        format!("{} [{}]", self.case.name.replace(char::is_control, " "), self.variant())
    }

    pub fn title(&self) -> String {
        format!("{}: {}", self.suite_name(), self.name())
    }

    /// No slug holds `--` or `@`, so two shots never come to one file.
    pub(crate) fn reference(&self, shot: &Shot) -> PathBuf {
        self.suite.references.join(format!("{}--{}@{}.png", slug(&self.case.name), slug(&shot.name), self.variant()))
    }
}

pub struct Plan {
    root: PathBuf,
    suites: Vec<Suite>,
    reference_folders: Vec<PathBuf>,
}

impl Plan {
    /// `root` is one suite, or a folder to look through. `base_dir` replaces that of every case.
    pub fn load(root: &Path, base_dir: Option<&Path>) -> Result<Self, Error> {
        let mut plan = Self { root: root.to_owned(), suites: Vec::new(), reference_folders: Vec::new() };
        if root.is_dir() {
            let real = root.canonicalize().map_err(|cause| Error::in_file(root, cause))?;
            plan.search(root, &mut vec![real])?;
        } else {
            let suite = Suite::load(root)?;
            plan.reference_folders.extend(temblor_files::find_path(Path::new(""), &suite.references, Path::is_dir));
            plan.suites.push(suite);
        }
        plan.adopt_reference_folders();
        if plan.suites.is_empty() {
            let root = root.display();
            return Err(Error::new(format_args!("{root}: no NAME{SUITE_ENDING} is here; `temblor new DIR` makes one")));
        }
        for case in plan.suites.iter_mut().flat_map(|suite| &mut suite.cases) {
            case.game.base_dir = base_dir.map(Path::to_owned).or(case.game.base_dir.take());
        }
        Ok(plan)
    }

    /// `trees` are the real places of the root and of the links followed so far. A link into or above one is passed over.
    fn search(&mut self, folder: &Path, trees: &mut Vec<PathBuf>) -> Result<(), Error> {
        for path in visible_entries(folder) {
            if has_ending(&path, REFERENCES_ENDING) {
                self.reference_folders.push(path);
            } else if has_ending(&path, SUITE_ENDING) {
                self.suites.push(Suite::load(&path)?);
            } else if path.is_dir() && !path.is_symlink() {
                self.search(&path, trees)?;
            } else if let Some(real) = path.canonicalize().ok().filter(|real| real.is_dir())
                && !trees.iter().any(|tree| tree.starts_with(&real) || real.starts_with(tree))
            {
                trees.push(real);
                self.search(&path, trees)?;
            }
        }
        Ok(())
    }

    /// A suite's references may lie in a folder whose name is in another case.
    fn adopt_reference_folders(&mut self) {
        let key = |path: &Path| path.to_string_lossy().to_lowercase();
        let folders: BTreeMap<_, _> = self.reference_folders.iter().map(|folder| (key(folder), folder)).collect();
        for suite in self.suites.iter_mut().filter(|suite| !suite.references.is_dir()) {
            if let Some(folder) = folders.get(&key(&suite.references)) {
                suite.references.clone_from(folder);
            }
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.suites.iter().filter_map(|suite| suite.warning.as_ref())
    }

    fn all_runs(&self) -> Vec<Run<'_>> {
        let mut runs = Vec::new();
        for (suite, case) in self.suites.iter().flat_map(|suite| suite.cases.iter().map(move |case| (suite, case))) {
            let scales = case.scales.iter().copied().map(Some).chain(case.scales.is_empty().then_some(None));
            for (size, scale) in case.sizes.iter().flat_map(|&size| scales.clone().map(move |scale| (size, scale))) {
                let run = |&renderer| Run { root: &self.root, suite, case, size, scale, renderer };
                runs.extend(case.renderers.iter().map(run));
            }
        }
        runs
    }

    /// It is an error if the filters leave nothing, but a shard may be empty.
    pub fn runs(&self, selection: &Selection<'_>) -> Result<Vec<Run<'_>>, Error> {
        let mut runs = self.all_runs();
        let total = runs.len();
        runs.retain(|run| {
            let title = run.title().to_lowercase();
            (selection.filters.is_empty() || selection.filters.iter().any(|text| title.contains(&text.to_lowercase())))
                && selection.renderer.is_none_or(|renderer| renderer == run.renderer)
                && selection.size.is_none_or(|size| size == run.size)
        });
        if runs.is_empty() {
            return Err(Error::new(format_args!("the filters, --renderer and --size leave none of the {total} runs")));
        }
        let Shard { index, count } = selection.shard.unwrap_or(Shard { index: 1, count: 1 });
        Ok(runs.into_iter().skip(index - 1).step_by(count).collect())
    }

    /// Lists the references that no case names, whichever cases were run.
    pub fn unused_references(&self) -> Vec<PathBuf> {
        let runs = self.all_runs();
        let used: BTreeSet<_> = runs.iter().flat_map(|run| run.case.shots().map(|shot| run.reference(shot))).collect();
        let files = self.reference_folders.iter().flat_map(|folder| visible_entries(folder));
        files.filter(|file| has_ending(file, ".png") && !used.contains(file)).collect()
    }
}
