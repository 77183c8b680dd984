//! Sums the statements that each run's modules ran, and writes them by source line in lcov's form.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use temblor_engine::workbench::sources::Unit;
use temblor_progs::Progs;

use crate::games::Games;
use crate::suite::Game;

/// Holds a count for each statement, by game and module.
#[derive(Default)]
pub(crate) struct Coverage(Mutex<BTreeMap<(Game, String), Vec<u64>>>);

#[derive(Default)]
struct FileCounts {
    lines: BTreeMap<u32, u64>,
    /// This holds the first line of each function, and how often it began.
    functions: BTreeMap<String, (u32, u64)>,
}

impl Coverage {
    pub fn add(&self, game: &Game, module: String, counts: &[u32]) {
        let mut modules = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let sums = modules.entry((game.clone(), module)).or_default();
        sums.resize(sums.len().max(counts.len()), 0);
        for (sum, &count) in sums.iter_mut().zip(counts) {
            *sum += u64::from(count);
        }
    }

    /// Only modules that were built from source are listed, and one that never ran has every line at 0.
    pub fn to_lcov(&self, games: &Games, folder: &Path) -> (String, usize, usize) {
        let counted = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut files = BTreeMap::new();
        for (game, built) in games.0.iter().filter_map(|(game, built)| Some((game, built.as_ref().ok()?))) {
            for (name, (unit, output)) in built.sources.modules(&built.files).unwrap_or_default() {
                let counts = counted.get(&(game.clone(), name.to_owned())).map_or(&[][..], Vec::as_slice);
                add_module(&mut files, unit, &output.progs, counts);
            }
        }
        let mut text = String::new();
        for (path, counts) in &files {
            let _ = counts.write(&mut text, path.strip_prefix(folder).unwrap_or(path));
        }
        let lines = || files.values().flat_map(|file| file.lines.values());
        (text, lines().filter(|&&count| count > 0).count(), lines().count())
    }
}

fn add_module<'a>(files: &mut BTreeMap<&'a Path, FileCounts>, unit: &'a Unit, progs: &Progs, counts: &[u64]) {
    let text = |offset| String::from_utf8_lossy(progs.string(offset)).into_owned();
    let count = |statement: usize| counts.get(statement).copied().unwrap_or(0);
    for (number, statements) in progs.bodies() {
        let function = &progs.functions[number];
        if function.file == 0 {
            continue;
        }
        let Some(file) = unit.file_named(&text(function.file)) else { continue };
        // The closing statement is not reached after a `return`, and its line holds only a brace.
        let body = statements.start..statements.end.saturating_sub(1).max(statements.start + 1);
        let mut lines = BTreeMap::<u32, u64>::new();
        for (statement, &line) in body.filter_map(|at| Some((at, progs.lines.get(at).filter(|&&line| line > 0)?))) {
            lines.entry(line).and_modify(|most| *most = count(statement).max(*most)).or_insert(count(statement));
        }
        let Some(&first_line) = lines.keys().next() else { continue };
        let file = files.entry(file).or_default();
        file.functions.entry(text(function.name)).or_insert((first_line, 0)).1 += count(statements.start);
        for (line, count) in lines {
            *file.lines.entry(line).or_default() += count;
        }
    }
}

impl FileCounts {
    fn write(&self, out: &mut String, path: &Path) -> std::fmt::Result {
        writeln!(out, "SF:{}", path.to_string_lossy().replace(char::is_control, "?"))?;
        self.functions.iter().try_for_each(|(name, (line, _))| writeln!(out, "FN:{line},{name}"))?;
        self.functions.iter().try_for_each(|(name, (_, calls))| writeln!(out, "FNDA:{calls},{name}"))?;
        let called = self.functions.values().filter(|(_, calls)| *calls > 0).count();
        writeln!(out, "FNF:{}\nFNH:{called}", self.functions.len())?;
        self.lines.iter().try_for_each(|(line, count)| writeln!(out, "DA:{line},{count}"))?;
        let run = self.lines.values().filter(|&&count| count > 0).count();
        writeln!(out, "LF:{}\nLH:{run}\nend_of_record", self.lines.len())
    }
}
