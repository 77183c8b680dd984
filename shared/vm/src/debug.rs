//! Looking into a running program: stack traces, `traceon`, the profile and coverage.

use std::fmt::Display;
use std::sync::mpsc::Sender;

use temblor_base::text::plain;
use temblor_progs::Listing;

use crate::symbols::name_at;
use crate::{Function, Host, Location, Vm};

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
}

impl Vm {
    /// The running QuakeC functions, the innermost first.
    pub fn stack_trace(&self) -> Vec<Location> {
        self.processor.stack().map(|(function, statement)| self.location_in(function, statement)).collect()
    }

    /// Where the running builtin was called.
    pub fn caller(&self) -> Option<Location> {
        self.processor.stack().next().map(|(function, statement)| self.location_in(function, statement))
    }

    /// The statement that called the running builtin. It costs nothing; `location` places it later.
    pub fn statement(&self) -> u32 {
        self.processor.stack().next().map_or(0, |(_, statement)| statement as u32)
    }

    /// Looks through every function, so it is not for each call of a builtin.
    pub fn location(&self, statement: u32) -> Location {
        let starts = (0..).map(Function).zip(self.progs.functions.iter().map(|function| function.first_statement));
        let owner = starts.filter(|&(_, start)| start > 0 && start as u32 <= statement).max_by_key(|&(_, start)| start);
        self.location_in(owner.unwrap_or_default().0, statement as usize)
    }

    fn location_in(&self, function: Function, statement: usize) -> Location {
        let file = self.progs.functions.get(function.0 as usize).map_or(0, |function| function.file);
        let name = plain(self.function_name(function));
        Location {
            // An optimiser may have stripped the name. The disassembly goes by the same number.
            function: if name.is_empty() { format!("function {}", function.0) } else { name },
            file: plain(name_at(&self.progs, file)),
            line: self.progs.lines.get(statement).copied().filter(|&line| line > 0),
        }
    }

    /// Warns of a mistake that the program survives, and says where it was made.
    pub fn complain(&mut self, host: &mut dyn Host, message: impl Display) {
        if self.probes.complaints < MAX_COMPLAINTS {
            self.probes.complaints += 1;
            let place = self.caller().map(|caller| format!(" in {caller}")).unwrap_or_default();
            host.console().warn(format_args!("{}: {message}{place}", self.name));
        }
    }

    pub(crate) fn start_tracing(&mut self) {
        self.probes.traced.get_or_insert_default();
    }

    /// Prints what was traced. Naming operands takes a pass over the whole program, so it is done once, here.
    #[inline]
    pub(crate) fn stop_tracing(&mut self, host: &mut dyn Host) {
        let Some(traced) = self.probes.traced.take() else { return };
        let listing = Listing::new(&self.progs);
        for &statement in traced.iter().filter(|&&statement| statement < self.progs.statements.len()) {
            host.console().print(format!("{statement:>7}  {}\n", listing.statement(statement)));
        }
        self.charge(64 * (traced.len() + self.progs.statements.len()) + self.progs.globals.len());
    }

    /// The statements that each function has run since the last profile, the busiest first.
    pub fn take_profile(&mut self) -> Vec<(Function, u64)> {
        let mut profile: Vec<_> = self.processor.take_profile().filter(|(_, statements)| *statements > 0).collect();
        profile.sort_by_key(|&(_, statements)| std::cmp::Reverse(statements));
        profile
    }

    /// What the `profile` command prints: the ten busiest functions. Counting starts again.
    pub fn profile_report(&mut self) -> String {
        let profile = self.take_profile();
        let line =
            |&(function, count): &(Function, u64)| format!("{count:>10} {}\n", plain(self.function_name(function)));
        profile.iter().take(10).map(line).collect()
    }

    /// Counts how often each statement runs from now on, at many times the cost of running it.
    pub fn start_coverage(&mut self) {
        self.probes.coverage = Some(vec![0; self.progs.statements.len()]);
    }

    /// A count for each statement; `Progs::bodies` and `Progs::lines` place them in the source.
    pub fn coverage(&self) -> Option<&[u32]> {
        self.probes.coverage.as_deref()
    }

    /// How many made strings are held, garbage that awaits collection included.
    pub fn string_count(&self) -> usize {
        self.memory.strings.count()
    }
}
