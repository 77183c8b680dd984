//! Records a stretch of play as a test case.
//!
//! A saved game is not exact, and steps of a clock's length never come again. So the game is saved, the engine is
//! replaced by one that starts from the save just as the test will, and it is stepped a whole tick at a time.

use temblor_console::{Args, Command};
use temblor_server::Server;

use super::case::{self, Recording, changed_cvars, changed_scripts, set_line};
use crate::commands::{Run, named};
use crate::{Engine, Error, Event, Settings, TICK};

const FOLDER: &str = "cases";
const LONGEST_FRAMES: u64 = 72 * 60 * 30;
/// After a longer stall the game loses time.
const LONGEST_BACKLOG: f64 = 8.0 * TICK;
const PLAYER: usize = 1;

pub(crate) const COMMANDS: &[Command<Run>] = &[
    Command::<Run>::new("recordcase", "recordcase NAME: records play from here on as a test case.", |engine, args| {
        named(engine, args, Engine::ask_to_record)
    })
    .heavy()
    .local_only(),
    Command::<Run>::new("stopcase", "Ends what recordcase began, and writes the case.", stop).local_only(),
];

#[derive(Default)]
pub(crate) struct Recorder {
    recording: Option<Recording>,
    /// The engine can be replaced only between two steps.
    asked_for: Option<String>,
    should_stop: bool,
}

fn stop(engine: &mut Engine, _: &Args) -> Result<(), Error> {
    engine.workbench.recorder.should_stop = true;
    Ok(())
}

impl Engine {
    fn ask_to_record(&mut self, name: &str) -> Result<(), Error> {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
            return Err(Error::new("a case's name has only letters, digits, - and _"));
        } else if self.files.user_has(&format!("{FOLDER}/{name}.test.toml")) {
            return Err(Error::new(format_args!("{FOLDER}/{name}.test.toml exists; choose another name")));
        }
        self.workbench.recorder.asked_for = Some(name.to_owned());
        Ok(())
    }

    /// Runs one step or, while a case is recorded, as many whole ticks as are due.
    pub(crate) fn step_or_record(&mut self, events: &[Event], seconds: f64) -> f64 {
        let passed = match self.workbench.recorder.recording.take() {
            Some(recording) => self.record(recording, events, seconds),
            None => self.run_step(events, seconds),
        };
        if std::mem::take(&mut self.workbench.recorder.should_stop) || self.has_quit {
            self.finish_case();
        }
        if let Some(name) = self.workbench.recorder.asked_for.take()
            && let Err(error) = self.begin_case(&name)
        {
            self.console.error(format_args!("{name} is not recorded: {error}"));
        }
        passed
    }

    /// Says whether the recording has taken the line, to run it as an event.
    pub(crate) fn record_command(&mut self, line: &str) -> bool {
        self.workbench
            .recorder
            .recording
            .as_mut()
            .map(|recording| recording.queue(&Event::Command(line.into())))
            .is_some()
    }

    fn record(&mut self, mut recording: Recording, events: &[Event], seconds: f64) -> f64 {
        events.iter().for_each(|event| recording.queue(event));
        recording.unspent = (recording.unspent + seconds).min(LONGEST_BACKLOG);
        let mut passed = 0.0;
        while recording.unspent >= TICK && !self.workbench.recorder.should_stop && !self.has_quit {
            recording.unspent -= TICK;
            passed += self.run_step(&recording.begin_frame(), TICK);
            self.workbench.recorder.should_stop |= recording.frames == LONGEST_FRAMES || self.is_networked();
            if !self.ui.covers_game() && !self.has_quit && !self.is_networked() {
                recording.note_ending(self.vector(PLAYER, "origin").zip(self.number(PLAYER, "health")));
            }
        }
        if self.workbench.recorder.asked_for.take().is_some() {
            self.console.warn("a case is being recorded; stopcase ends it");
        }
        self.workbench.recorder.recording = Some(recording);
        passed
    }

    /// After an error the game goes on as it was.
    fn begin_case(&mut self, name: &str) -> Result<(), Error> {
        let saved = self.hosting.server.as_ref().map(Server::save).ok_or(Error::new("there is no game of your own"))?;
        self.files.write(&format!("{FOLDER}/{name}.sav"), &saved.map_err(Error::new)?).map_err(Error::new)?;
        let mut settings = Settings { size: self.frame.size.into(), max_players: 1, ..self.settings.clone() };
        settings.commands = vec!["disconnect".into()];
        let mut usual = Self::isolated(&settings, self.files.clone())?;
        usual.start()?;

        let cvars = changed_cvars(&self.console, &usual.console);
        settings.commands = cvars.iter().map(|(name, value)| set_line(name, value)).collect();
        settings.commands.push(format!("load \"{FOLDER}/{name}.sav\""));
        let mut fresh = Self::isolated(&settings, self.files.clone())?;
        // The table itself is kept, for its flags say which cvars outlast the run.
        fresh.console.cvars = self.console.cvars.clone();
        fresh.start()?;

        let heading = case::heading(name, &settings, &self.files, &cvars, &usual.console);
        let mut recording = Recording::new(name, heading, changed_scripts(&self.console, &usual.console));
        fresh.run_step(&recording.begin_frame(), TICK);
        fresh.workbench.recorder.recording = Some(recording);
        self.hand_over_to(fresh);
        Ok(())
    }

    fn hand_over_to(&mut self, fresh: Self) {
        self.disconnect();
        self.ui.shut_down(&mut self.console);
        self.collect_text();
        let old = std::mem::replace(self, fresh);
        (self.painter, self.is_real_time, self.output) = (old.painter, old.is_real_time, old.output);
        (self.settings, self.workbench.watched) = (old.settings, old.workbench.watched);
        (self.settings_file, self.workbench.is_isolated) = (old.settings_file, old.workbench.is_isolated);
        self.console.print("Recording; stopcase ends it\n");
    }

    /// Writes the case, if one is being recorded.
    pub(crate) fn finish_case(&mut self) {
        let Some(mut recording) = self.workbench.recorder.recording.take() else { return };
        let (name, waiting) =
            (format!("{FOLDER}/{}.test.toml", recording.name), std::mem::take(&mut recording.waiting));
        match self.files.write(&name, recording.into_text().as_bytes()) {
            Ok(path) => self.console.print(format!("Wrote {}\n", path.display())),
            Err(error) => self.console.error(error),
        }
        self.handle_events(&waiting);
    }
}
