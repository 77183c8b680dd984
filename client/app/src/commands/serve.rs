use std::io::BufRead;
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use temblor_engine::{Event, TICK};

use crate::cvars::{SYS_TICRATE, new_engine};
use crate::game_options::DEFAULT_PLAYERS;
use crate::interrupt::Interrupt;
use crate::launch::Launch;
use crate::terminal;

const MAX_WAITING_LINES: usize = 256;

#[derive(clap::Args, Default)]
pub struct Serve {}

impl Serve {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        let mut settings = launch.persistent_settings()?;
        settings.dedicated = true;
        settings.max_players = launch.game.dedicated.or(launch.game.listen).unwrap_or(DEFAULT_PLAYERS);
        let mut engine = new_engine(&settings)?;
        let interrupt = Interrupt::watch()?;
        let lines = read_standard_input();

        let mut due = Instant::now();
        let mut events = Vec::new();
        let mut last = due;
        while !engine.has_quit() && !interrupt.is_raised() {
            events.clear();
            events.extend(lines.try_iter().take(MAX_WAITING_LINES).map(Event::Command));
            // Stepping by the schedule, and not by the moment of waking, gives each frame exactly one tick.
            engine.step(&events, (due - std::mem::replace(&mut last, due)).as_secs_f64());
            terminal::print_messages(&mut engine);
            // A server whose game has failed is no use to anyone; whatever started it can start it again.
            if engine.error_count() > 0 && !engine.is_hosting() && !engine.console().has_waiting_commands() {
                return Ok(ExitCode::FAILURE);
            }
            let asked = f64::from(engine.console().cvars.f32(&SYS_TICRATE));
            let period = if asked > 0.0 { asked.clamp(0.001, 0.1) } else { TICK };
            due = (due + Duration::from_secs_f64(period)).max(Instant::now());
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        engine.shut_down();
        terminal::print_messages(&mut engine);
        Ok(ExitCode::SUCCESS)
    }
}

/// The end of the input does not stop the server, which may have been started with none.
fn read_standard_input() -> Receiver<String> {
    let (sender, receiver) = sync_channel(MAX_WAITING_LINES);
    std::thread::spawn(move || {
        let mut lines = std::io::stdin().lock().split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(temblor_base::text::letters(&line).into_owned()))
    });
    receiver
}
