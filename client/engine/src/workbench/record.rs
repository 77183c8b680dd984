//! Records a stretch of play as a test case.
//!
//! A saved game is not exact, and steps of a clock's length never come again. So the game is saved, the session is
//! replaced by one that starts from the save just as the test will, and that one is stepped a whole tick at a time.

use glam::Vec3;

use super::case::{self, Recording, changed_cvars, changed_scripts, save_file, set_line, suite_file};
use super::isolated;
use crate::error::Error;
use crate::event::Event;
use crate::session::Session;
use crate::settings::Settings;
use crate::ticks::TICK;
use crate::{inspect, main_loop};

/// A case ends by itself after half an hour.
const MAX_FRAMES: u64 = 72 * 60 * 30;
/// After a longer stall the game loses time.
const MAX_BACKLOG_SECONDS: f64 = 8.0 * TICK;
const PLAYER: usize = 1;

#[derive(Default)]
pub(crate) struct CaseRecorder {
    recording: Option<Recording>,
}

impl CaseRecorder {
    /// Runs one step or, while a case is recorded, as many whole ticks as are due. Returns the game time that passed.
    pub fn step(&mut self, session: &mut Session, events: &[Event], seconds: f64) -> f64 {
        let passed = match &mut self.recording {
            Some(recording) => record(recording, session, events, seconds),
            None => main_loop::step(session, events, seconds),
        };
        if std::mem::take(&mut session.case_requests.stop) || session.has_quit {
            self.finish(session);
        }
        if let Some(name) = session.case_requests.start.take() {
            match begin(&name, session) {
                Ok(recording) => self.recording = Some(recording),
                Err(error) => session.common.console.error(format_args!("{name} is not recorded: {error}")),
            }
        }
        passed
    }

    /// Returns whether a recording has taken the console line, to run it as an event.
    pub fn take_command(&mut self, line: &str) -> bool {
        let Some(recording) = &mut self.recording else { return false };
        recording.queue(&Event::Command(line.into()));
        true
    }

    /// Writes the case, if one is being recorded.
    pub fn finish(&mut self, session: &mut Session) {
        let Some(mut recording) = self.recording.take() else { return };
        let waiting = std::mem::take(&mut recording.waiting);
        match session.common.files.write(&suite_file(&recording.name), recording.into_text().as_bytes()) {
            Ok(path) => session.common.console.print(format!("Wrote {}\n", path.display())),
            Err(error) => session.common.console.error(error),
        }
        main_loop::handle_events(session, &waiting);
    }
}

fn record(recording: &mut Recording, session: &mut Session, events: &[Event], seconds: f64) -> f64 {
    for event in events {
        recording.queue(event);
    }
    recording.unspent = (recording.unspent + seconds).min(MAX_BACKLOG_SECONDS);
    let mut passed = 0.0;
    while recording.unspent >= TICK && !session.case_requests.stop && !session.has_quit {
        recording.unspent -= TICK;
        passed += main_loop::step(session, &recording.begin_frame(), TICK);
        session.case_requests.stop |= recording.frames == MAX_FRAMES || session.is_networked();
        if !session.is_game_covered() && !session.has_quit && !session.is_networked() {
            let origin = inspect::field::<Vec3>(&session.hosting, PLAYER, "origin").map(Vec3::into);
            recording.note_ending(origin.zip(inspect::field(&session.hosting, PLAYER, "health")));
        }
    }
    if session.case_requests.start.take().is_some() {
        session.common.console.warn("a case is being recorded; stopcase ends it");
    }
    passed
}

/// After an error the game goes on as it was.
fn begin(name: &str, session: &mut Session) -> Result<Recording, Error> {
    let Some(server) = &session.hosting.server else { return Err(Error::new("there is no game of your own")) };
    let files = &session.common.files;
    let console = &session.common.console;
    files.write(&save_file(name), &server.save().map_err(Error::new)?).map_err(Error::new)?;
    let size = session.screen.frame.size.into();
    let mut settings = Settings { size, max_players: 1, coverage: None, ..session.common.settings.clone() };
    settings.commands = vec!["disconnect".into()];
    let mut plain = isolated::new_session(&settings, files.clone())?;
    isolated::start(&mut plain)?;
    let defaults = &plain.common.console;

    let cvars = changed_cvars(console, defaults);
    settings.commands = cvars.iter().map(|(name, value)| set_line(name, value)).collect();
    settings.commands.push(format!("load \"{}\"", save_file(name)));
    let mut fresh = isolated::new_session(&settings, files.clone())?;
    // The table itself is kept, because its flags say which cvars outlast the run.
    fresh.common.console.cvars = console.cvars.clone();
    isolated::start(&mut fresh)?;

    let heading = case::heading(name, &settings, files, &cvars, defaults);
    let mut recording = Recording::new(name, heading, changed_scripts(console, defaults));
    main_loop::step(&mut fresh, &recording.begin_frame(), TICK);
    replace_session(session, fresh);
    Ok(recording)
}

/// What belongs to the player and the window carries over.
fn replace_session(session: &mut Session, fresh: Session) {
    session.stop();
    session.collect_text();
    let old = std::mem::replace(session, fresh);
    session.screen.painter = old.screen.painter;
    session.is_real_time = old.is_real_time;
    session.output = old.output;
    session.common.settings = old.common.settings;
    session.configs = old.configs;
    session.common.console.print("Recording; stopcase ends it\n");
}
