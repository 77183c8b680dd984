//! The outcomes for people, as one HTML page, and for CI, as JUnit XML. The libraries escape every name and log.

use std::path::PathBuf;

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use temblor_engine::{Error, Message, Severity};

use crate::outcome::{Outcome, ShotOutcome, Tally, Verdict};

/// Beyond this, the page leaves out the pictures of shots that passed.
const PASSING_PICTURE_BYTES: usize = 16 << 20;

struct ShotView<'a> {
    shot: &'a ShotOutcome,
    state: &'static str,
    why: &'a str,
    expected: Option<String>,
    actual: Option<String>,
    difference: Option<String>,
}

struct RunView<'a> {
    title: String,
    state: &'static str,
    error: Option<String>,
    shots: Vec<ShotView<'a>>,
    /// Each line's class and text.
    log: Vec<(&'static str, &'a str)>,
    milliseconds: u128,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    tally: Tally,
    runs: Vec<RunView<'a>>,
    unused: &'a [PathBuf],
}

fn shot_view<'a>(shot: &'a ShotOutcome, budget: &mut usize) -> ShotView<'a> {
    let (state, why) = match &shot.verdict {
        Verdict::Failed(why) => ("failed", why.as_str()),
        Verdict::Updated => ("updated", ""),
        Verdict::Same => ("passed", ""),
    };
    let pictures = shot.pictures.as_ref().filter(|pictures| {
        shot.verdict != Verdict::Same || budget.checked_sub(pictures.actual.len()).map(|left| *budget = left).is_some()
    });
    let encode = |png: &Vec<u8>| BASE64_STANDARD.encode(png);
    ShotView {
        shot,
        state,
        why,
        expected: pictures.and_then(|pictures| pictures.expected.as_ref()).map(encode),
        actual: pictures.map(|pictures| encode(&pictures.actual)),
        difference: pictures.and_then(|pictures| pictures.difference.as_ref()).map(encode),
    }
}

/// The states in the order in which they are shown.
fn rank(state: &str) -> usize {
    ["failed", "updated"].iter().take_while(|&&earlier| earlier != state).count()
}

fn class_of(message: &Message) -> &'static str {
    match message.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "info",
    }
}

fn run_view<'a>(outcome: &'a Outcome<'_>, budget: &mut usize) -> RunView<'a> {
    let mut shots: Vec<_> = outcome.shots.iter().map(|shot| shot_view(shot, budget)).collect();
    shots.sort_by_key(|shot| rank(shot.state));
    RunView {
        title: outcome.run.title(),
        state: if outcome.has_passed() { shots.first().map_or("passed", |shot| shot.state) } else { "failed" },
        error: outcome.error_text(),
        shots,
        log: outcome.log.iter().map(|message| (class_of(message), message.text.as_str())).collect(),
        milliseconds: outcome.time.as_millis(),
    }
}

pub fn html(outcomes: &[Outcome<'_>], unused: &[PathBuf]) -> Result<String, Error> {
    let mut budget = PASSING_PICTURE_BYTES;
    let mut runs: Vec<_> = outcomes.iter().map(|outcome| run_view(outcome, &mut budget)).collect();
    runs.sort_by_key(|run| rank(run.state));
    Page { tally: Tally::of(outcomes), runs, unused }.render().map_err(Error::new)
}

fn test_case(outcome: &Outcome<'_>) -> TestCase {
    let failures = outcome.failures();
    let mut status = TestCaseStatus::success();
    if let Some(first) = failures.first() {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(first.lines().next().unwrap_or_default()).set_description(failures.join("\n"));
    }
    let log: Vec<_> = outcome.log.iter().map(|message| message.text.as_str()).collect();
    let mut case = TestCase::new(outcome.run.name(), status);
    case.set_classname(outcome.run.suite_name()).set_time(outcome.time).set_system_out(log.join("\n"));
    case
}

pub fn junit(outcomes: &[Outcome<'_>]) -> Result<String, Error> {
    let mut report = Report::new("temblor");
    for same_suite in outcomes.chunk_by(|first, second| std::ptr::eq(first.run.suite, second.run.suite)) {
        let mut suite = TestSuite::new(same_suite[0].run.suite_name());
        suite.add_test_cases(same_suite.iter().map(test_case));
        suite.set_time(same_suite.iter().map(|outcome| outcome.time).sum());
        report.add_test_suite(suite);
    }
    report.to_string().map_err(Error::new)
}
