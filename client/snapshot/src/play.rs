//! Plays one run in an engine of its own.
//!
//! Input and commands wait for the next frame. Frames are run by `wait`, `press`, each shot, and an expectation that
//! has input waiting or is not yet met.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;
use std::sync::mpsc::Sender;

use temblor_engine::workbench::case::set_line;
use temblor_engine::{Engine, Error, Event, Message, Notice};
use tempfile::TempDir;

use crate::cvars::KnownCvars;
use crate::games::BuiltGame;
use crate::outcome::Outcome;
use crate::plan::Run;
use crate::shots::{self, TakenShot};
use crate::suite::{Action, Condition, EntityName, Expectation, Start, Value, slug};
use crate::worker::Worker;

/// The cvars that `scales` sets.
const SCALE_CVARS: [&str; 4] = ["scr_sbarscale", "scr_menuscale", "scr_conscale", "scr_crosshairscale"];
/// Older lines of a longer log are dropped.
const MAX_LOG_LINES: usize = 10_000;
const ITEM_STATS: [u8; 2] = [10, 15];

struct CaseRunner<'a> {
    run: Run<'a>,
    worker: &'a Worker<'a>,
    engine: Engine,
    waiting: Vec<Event>,
    log: VecDeque<Message>,
    /// The texts that the case asks about, and whether each has been said.
    watched: Vec<(&'a str, bool)>,
    /// The words of the case's own commands.
    typed: BTreeSet<&'a str>,
    taken: Vec<TakenShot>,
    line: usize,
}

pub(crate) fn play<'a>(run: Run<'a>, worker: &Worker<'_>) -> Outcome<'a> {
    let began = (worker.options.clock)();
    let mut outcome = Outcome { run, error: None, shots: Vec::new(), log: Vec::new(), time: began };
    let (sender, counts) = std::sync::mpsc::channel();
    let prepared = || prepare(&run, worker, sender).map_err(|error| (run.case.line, error));
    match check_cvars(&run, worker).and_then(|()| prepared()) {
        Ok((engine, _user_folder)) => {
            let mut runner = CaseRunner::new(run, worker, engine);
            let played = runner.play();
            runner.engine.shut_down();
            let heard = runner.listen();
            outcome.error = played.and(heard).err().map(|error| (runner.line, error.to_string()));
            // What a broken run shows must not become a reference.
            let update = worker.options.update && outcome.error.is_none();
            outcome.shots = runner.taken.into_iter().map(|taken| taken.settle(update)).collect();
            outcome.log = runner.log.into();
        }
        Err((line, error)) => outcome.error = Some((line, error.to_string())),
    }
    for (module, counts) in counts.try_iter() {
        worker.coverage.add(&run.case.game, module, &counts);
    }
    outcome.time = (worker.options.clock)().saturating_sub(began);
    outcome
}

/// An error comes with its line of the suite.
fn check_cvars(run: &Run<'_>, worker: &Worker<'_>) -> Result<(), (usize, Error)> {
    let Ok(BuiltGame { settings, files, sources, cvars }) = worker.games.of(run) else { return Ok(()) };
    run.case.cvars.iter().try_for_each(|(name, setting)| {
        let known = cvars.get_or_init(|| KnownCvars::find(settings, sources.overlay(files)?));
        let checked = known.as_ref().map_err(Error::clone).and_then(|known| known.check(name, setting.is_new));
        checked.map_err(|error| (setting.line, error))
    })
}

fn user_folder(run: &Run<'_>, kept_in: Option<&Path>) -> std::io::Result<TempDir> {
    let Some(parent) = kept_in else { return TempDir::with_prefix("temblor-") };
    std::fs::create_dir_all(parent)?;
    tempfile::Builder::new().prefix(&(slug(&run.name()) + "-")).disable_cleanup(true).tempdir_in(parent)
}

fn prepare(
    run: &Run<'_>,
    worker: &Worker<'_>,
    coverage: Sender<(String, Vec<u32>)>,
) -> Result<(Engine, TempDir), Error> {
    let BuiltGame { settings, files, sources, .. } = worker.games.of(run)?;
    let case = run.case;
    let user = user_folder(run, worker.options.user_dir);
    let user = user.map_err(|cause| Error::new(format_args!("cannot make a user folder: {cause}")))?;
    let mut settings = settings.clone();
    (settings.user_dir, settings.size, settings.seed) = (Some(user.path().to_owned()), run.size, case.seed);
    let mut files = sources.overlay(&files.with_user_folder(user.path()))?;

    settings.commands.extend(case.cvars.iter().map(|(name, setting)| set_line(name, &setting.text)));
    settings
        .commands
        .extend(run.scale.iter().flat_map(|scale| SCALE_CVARS.map(|name| set_line(name, &scale.to_string()))));
    // A file beside the suite is lent to the game; any other name is the game's own.
    let mut lend = |name: &str, extension: &str| -> Result<String, Error> {
        let beside = |name: &str| temblor_files::find_path(run.suite.folder(), name.replace('\\', "/"), Path::is_file);
        let Some(path) = beside(name).or_else(|| beside(&format!("{name}.{extension}"))) else {
            return Ok(name.into());
        };
        let bytes = temblor_files::read_file(&path).map_err(Error::new)?;
        let lent = format!("{}.{extension}", path.file_stem().unwrap_or_default().to_string_lossy());
        files = files.with_overlay([(&lent, bytes)].into_iter().collect());
        Ok(lent)
    };
    settings.commands.push(match &case.start {
        Start::Nothing => "disconnect".into(),
        Start::Map(name) => format!("map \"{name}\""),
        Start::Demo(name) => format!("playdemo \"{}\"", lend(name, "dem")?),
        Start::Save(name) => format!("load \"{}\"", lend(name, "sav")?),
    });
    settings.coverage = worker.options.counts_coverage.then_some(coverage);
    Ok((Engine::isolated(&settings, files)?, user))
}

impl<'a> CaseRunner<'a> {
    fn new(run: Run<'a>, worker: &'a Worker<'a>, engine: Engine) -> Self {
        let mut watched = Vec::new();
        let mut typed = BTreeSet::new();
        for step in &run.case.steps {
            match &step.action {
                Action::Expect(Expectation { condition: Condition::Text(text) | Condition::NoText(text), .. }) => {
                    watched.push((text.as_str(), false));
                }
                Action::Send(events) if let [Event::Command(line)] = &events[..] => {
                    typed.extend(line.split([';', '\n']).filter_map(|command| command.split_whitespace().next()));
                }
                _ => {}
            }
        }
        let (waiting, log, taken) = Default::default();
        Self { run, worker, engine, waiting, log, watched, typed, taken, line: run.case.line }
    }

    fn play(&mut self) -> Result<(), Error> {
        self.engine.start()?;
        self.listen()?;
        for step in &self.run.case.steps {
            self.line = step.line;
            match &step.action {
                Action::Send(events) => self.waiting.extend_from_slice(events),
                Action::Press(key) => {
                    self.waiting.push(Event::KeyDown(*key));
                    self.frame()?;
                    self.waiting.push(Event::KeyUp(*key));
                }
                Action::Wait(frames) => (0..*frames).try_for_each(|_| self.frame())?,
                Action::Shot(shot) => {
                    self.engine.set_hud_only(shot.framing.hud_only);
                    self.frame()?;
                    self.taken.push(shots::take(shot, &self.run, &self.engine, self.worker)?);
                    self.engine.set_hud_only(false);
                }
                Action::Expect(expectation) => self.expect(expectation)?,
            }
        }
        Ok(())
    }

    fn frame(&mut self) -> Result<(), Error> {
        if self.engine.has_quit() {
            return Err(Error::new("the game has quit"));
        }
        self.engine.checked_step(&self.waiting)?;
        self.waiting.clear();
        self.listen()
    }

    /// Takes in the console's text. A command of the case's own that nobody knows is an error.
    fn listen(&mut self) -> Result<(), Error> {
        for message in self.engine.messages() {
            for (text, was_said) in &mut self.watched {
                *was_said |= message.text.contains(*text);
            }
            if self.log.len() == MAX_LOG_LINES {
                self.log.pop_front();
            }
            self.log.push_back(message);
        }
        let mut outcome = Ok(());
        for Notice::UnknownCommand { name, text } in self.engine.notices() {
            if self.typed.contains(name.as_str()) {
                outcome = Err(Error::new(text));
            }
        }
        outcome
    }

    fn expect(&mut self, expectation: &Expectation) -> Result<(), Error> {
        if !self.waiting.is_empty() {
            self.frame()?;
        }
        for _ in 0..expectation.timeout {
            if self.check(expectation).is_ok() {
                break;
            }
            self.frame()?;
        }
        self.check(expectation).map_err(|why| match expectation.timeout {
            0 => Error::new(why),
            frames => Error::new(format_args!("after {frames} frames, {why}")),
        })
    }

    fn check(&self, Expectation { condition, within, .. }: &Expectation) -> Result<(), String> {
        let was_said = |text: &str| self.watched.contains(&(text, true));
        let compare = |what: &str, found: Value, expected: &Value| {
            if is_within(&found, expected, *within) {
                Ok(())
            } else {
                Err(format!("{what} is {found}, not {expected}"))
            }
        };
        match condition {
            Condition::Text(text) if !was_said(text) => Err(format!("the console has not said {text:?}")),
            Condition::NoText(text) if was_said(text) => Err(format!("the console has said {text:?}")),
            Condition::Text(_) | Condition::NoText(_) => Ok(()),
            Condition::Stats(stats) => stats.iter().try_for_each(|(name, number, expected)| {
                compare(&format!("stat {name}"), self.stat(*number, expected), expected)
            }),
            Condition::Fields(entity, fields) => {
                let entity = match entity {
                    EntityName::Number(number) => *number,
                    EntityName::Class(class) => {
                        *self.engine.entities(class).first().ok_or_else(|| format!("no entity is a {class:?}"))?
                    }
                };
                fields.iter().try_for_each(|(name, expected)| {
                    let found = self.field(entity, name, expected);
                    let found = found.ok_or_else(|| format!("there is no entity {entity} with such a .{name}"))?;
                    compare(&format!(".{name} of entity {entity}"), found, expected)
                })
            }
        }
    }

    fn stat(&self, number: u8, like: &Value) -> Value {
        match like {
            Value::Text(_) => Value::Text(self.engine.stat_text(number)),
            // The server sends the last rune's bit as a sign.
            _ if ITEM_STATS.contains(&number) => Value::Number((self.engine.stat(number) as i64 as u32).into()),
            _ => Value::Number(self.engine.stat(number)),
        }
    }

    fn field(&self, entity: usize, name: &str, like: &Value) -> Option<Value> {
        match like {
            Value::Number(_) => self.engine.number(entity, name).map(|number| Value::Number(number.into())),
            Value::Vector(_) => self.engine.vector(entity, name).map(|vector| Value::Vector(vector.map(f64::from))),
            Value::Text(_) => self.engine.text(entity, name).map(Value::Text),
        }
    }
}

/// QuakeC's 0.1 is the nearest `f32`, but item bits are whole and need all 32.
fn is_within(found: &Value, expected: &Value, within: f64) -> bool {
    let is_near = |found: f64, expected: f64| (found - expected).abs() <= within || found == f64::from(expected as f32);
    match (found, expected) {
        (Value::Number(found), Value::Number(expected)) if expected.fract() == 0.0 => {
            (found - expected).abs() <= within
        }
        (Value::Number(found), Value::Number(expected)) => is_near(*found, *expected),
        (Value::Vector(found), Value::Vector(expected)) => found.iter().zip(expected).all(|(&a, &b)| is_near(a, b)),
        _ => found == expected,
    }
}
