//! Looking into a running program: places in the source, `traceon` and coverage.

use std::sync::mpsc::Sender;

use temblor_base::text::plain;
use temblor_console::Console;
use temblor_progs::{Listing, Progs};

use crate::symbols::name_at;
use crate::trap::Location;
use crate::value::Function;

/// A mod that repeats a mistake every frame is told this many times.
const MAX_COMPLAINTS: u32 = 32;
/// `traceon` turns itself off after this many statements.
const MAX_TRACED: usize = 10_000;

#[derive(Default)]
pub(crate) struct Probes {
    /// While `traceon` is in force, the statements run and not yet printed.
    traced: Option<Vec<usize>>,
    coverage: Option<Vec<u32>>,
    /// The module's name, and who is given the coverage when it ends.
    pub report_to: Option<(String, CoverageSink)>,
    complaints: u32,
}

/// When a module ends, this is sent its name and how often each of its statements ran.
pub type CoverageSink = Sender<(String, Vec<u32>)>;

impl Drop for Probes {
    fn drop(&mut self) {
        if let Some(((name, sender), counts)) = self.report_to.take().zip(self.coverage.take()) {
            // Nobody may be listening any more.
            let _ = sender.send((name, counts));
        }
    }
}

impl Probes {
    /// Whether statements must be run one at a time.
    #[inline]
    pub fn are_watching(&self) -> bool {
        self.traced.is_some() || self.coverage.is_some()
    }

    pub fn note(&mut self, statement: usize) {
        if let Some(count) = self.coverage.as_mut().and_then(|counts| counts.get_mut(statement)) {
            *count = count.saturating_add(1);
        }
        if let Some(traced) = self.traced.as_mut().filter(|traced| traced.len() < MAX_TRACED) {
            traced.push(statement);
        }
    }

    /// Counts a complaint, and says whether it should be shown.
    pub fn may_complain(&mut self) -> bool {
        self.complaints = self.complaints.saturating_add(1);
        self.complaints <= MAX_COMPLAINTS
    }

    pub fn start_tracing(&mut self) {
        self.traced.get_or_insert_default();
    }

    #[inline]
    pub fn is_tracing(&self) -> bool {
        self.traced.is_some()
    }

    /// Prints what was traced, and gives the work that it took. Naming operands takes a pass over the whole program, so
    /// it is done once, here.
    pub fn stop_tracing(&mut self, progs: &Progs, console: &mut Console) -> usize {
        let traced = self.traced.take().unwrap_or_default();
        let listing = Listing::new(progs);
        for &statement in traced.iter().filter(|&&statement| statement < progs.statements.len()) {
            console.print(format!("{statement:>7}  {}\n", listing.statement(statement)));
        }
        64 * (traced.len() + progs.statements.len()) + progs.globals.len()
    }

    pub fn start_coverage(&mut self, statements: usize) {
        self.coverage = Some(vec![0; statements]);
    }

    pub fn coverage(&self) -> Option<&[u32]> {
        self.coverage.as_deref()
    }
}

pub fn location(progs: &Progs, statement: u32) -> Location {
    let starts = (0..).map(Function).zip(progs.functions.iter().map(|function| function.first_statement));
    let owner = starts.filter(|&(_, start)| start > 0 && start as u32 <= statement).max_by_key(|&(_, start)| start);
    location_in(progs, owner.unwrap_or_default().0, statement as usize)
}

pub fn location_in(progs: &Progs, function: Function, statement: usize) -> Location {
    let file = progs.functions.get(function.0 as usize).map_or(0, |function| function.file);
    let name = plain(crate::symbols::function_name(progs, function));
    Location {
        // An optimiser may have stripped the name. The disassembly goes by the same number.
        function: if name.is_empty() { format!("function{}", function.0) } else { name },
        file: plain(name_at(progs, file)),
        line: progs.lines.get(statement).copied().filter(|&line| line > 0),
    }
}
