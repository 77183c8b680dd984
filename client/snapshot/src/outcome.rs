//! What came of a run.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use temblor_engine::Message;

use crate::blame::Suspect;
use crate::plan::Run;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// The reference was new or different, and has been written.
    Updated,
    Failed(String),
}

/// The pictures of a report, as PNG files.
#[derive(Default)]
pub(crate) struct Pictures {
    pub expected: Option<Vec<u8>>,
    pub actual: Vec<u8>,
    pub difference: Option<Vec<u8>>,
}

pub struct ShotOutcome {
    pub name: String,
    pub reference: PathBuf,
    pub verdict: Verdict,
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) pictures: Option<Pictures>,
}

pub struct Outcome<'a> {
    pub run: Run<'a>,
    /// What ended the run early, and the line of the suite at which it did.
    pub(crate) error: Option<(usize, String)>,
    pub shots: Vec<ShotOutcome>,
    pub(crate) log: Vec<Message>,
    pub(crate) time: Duration,
}

impl Outcome<'_> {
    pub(crate) fn error_text(&self) -> Option<String> {
        self.error.as_ref().map(|(line, cause)| format!("{}:{line}: {cause}", self.run.suite.path.display()))
    }

    pub fn has_passed(&self) -> bool {
        self.error.is_none() && !self.shots.iter().any(|shot| matches!(shot.verdict, Verdict::Failed(_)))
    }

    /// Describes all that went wrong, with a line or more for each thing.
    pub fn failures(&self) -> Vec<String> {
        let describe = |shot: &ShotOutcome| {
            let Verdict::Failed(why) = &shot.verdict else { return None };
            let suspect = shot.suspects.first().map(|suspect| format!("\n  drawn by {}", suspect.place));
            Some(format!("shot {:?}: {why}{}", shot.name, suspect.unwrap_or_default()))
        };
        self.shots.iter().filter_map(describe).chain(self.error_text()).collect()
    }
}

pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub shots: usize,
    pub failed_shots: usize,
    pub updated: usize,
}

impl Tally {
    pub fn of(outcomes: &[Outcome<'_>]) -> Self {
        let passed = outcomes.iter().filter(|outcome| outcome.has_passed()).count();
        let shots = || outcomes.iter().flat_map(|outcome| &outcome.shots);
        Self {
            passed,
            failed: outcomes.len() - passed,
            shots: shots().count(),
            failed_shots: shots().filter(|shot| matches!(shot.verdict, Verdict::Failed(_))).count(),
            updated: shots().filter(|shot| shot.verdict == Verdict::Updated).count(),
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { passed, failed, shots, updated, .. } = *self;
        write!(out, "{passed} passed, {failed} failed; {shots} shot{}", if shots == 1 { "" } else { "s" })?;
        if updated > 0 { write!(out, ", {updated} updated") } else { Ok(()) }
    }
}
