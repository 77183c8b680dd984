//! Makes a session, and runs its steps. The order of things in a step is that of id's `Host_Frame`.

use temblor_console::{Console, Origin};
use temblor_files::Files;

use crate::common::Common;
use crate::error::Error;
use crate::event::Event;
use crate::session::Session;
use crate::settings::Settings;
use crate::{commands, frontend, screen, ticks};

/// Declares every cvar and command, and makes a session. A dedicated server declares the client's too, because it runs
/// the same configs.
pub(crate) fn new_session(settings: &Settings, files: Files) -> Result<Session, Error> {
    let mut console = Console::new();
    console.cvars.register(ticks::CVARS);
    console.cvars.register(screen::CVARS);
    commands::register(&mut console);
    temblor_server::register(&mut console);
    frontend::register(&mut console);
    Session::new(Common { settings: settings.clone(), console, files })
}

/// Runs one step of `seconds`, and returns how many seconds of the game passed.
pub(crate) fn step(session: &mut Session, events: &[Event], seconds: f64) -> f64 {
    watch_for_faults(session, |session| handle_events(session, events));
    commands::run_waiting(session);
    if session.has_quit {
        return 0.0;
    }
    let game_seconds = ticks::game_seconds(seconds, &session.common.console.cvars);
    watch_for_faults(session, |session| {
        let played = play(session, game_seconds, seconds);
        end_game_on_fault(session, played);
        build_frame(session, seconds);
        let followed = follow_demo(session, seconds);
        end_game_on_fault(session, followed);
        if let Some(frontend) = &mut session.frontend {
            frontend.play_sounds(&mut session.common);
        }
    });
    game_seconds
}

pub(crate) fn handle_events(session: &mut Session, events: &[Event]) {
    let mut events = events.iter().peekable();
    while let Some(event) = events.next() {
        let mut typed = None;
        match *event {
            Event::Resize(width, height) => session.resize(width, height),
            Event::Command(ref line) => session.common.console.append_line(line, Origin::Local),
            Event::KeyDown(_) if let Some(&&Event::Text(character)) = events.peek() => {
                typed = Some(character);
                events.next();
            }
            _ => {}
        }
        if let Some(frontend) = &mut session.frontend {
            frontend.handle_input(event, typed, &mut session.common.console);
        }
    }
}

/// Moves the client and the server on by `game_seconds`, while `seconds` pass for the network.
fn play(session: &mut Session, game_seconds: f64, seconds: f64) -> Result<(), Error> {
    session.collect_text();
    let Session { common, frontend, hosting, ticks, .. } = session;
    let console = &mut common.console;
    if let Some(frontend) = frontend {
        frontend.update_ui_status(hosting.server.as_ref());
        if let Some(server) = &mut hosting.server {
            server.hold(frontend.ui.covers_game());
        }
        frontend.look(game_seconds, console);
    }
    hosting.accept_players(seconds, console)?;

    let due = ticks.advance(game_seconds, seconds, &console.cvars);
    if !due.ends_wait {
        console.extend_wait();
    }
    let mut client = frontend.as_mut().map(|frontend| &mut frontend.client);
    if hosting.server.is_some() {
        for _ in 0..due.count {
            if let Some(client) = &mut client {
                client.send_move(due.length, console);
            }
            hosting.tick(due.length, console)?;
        }
    } else if due.count > 0
        && let Some(client) = &mut client
    {
        // A remote server would keep only the last of two moves that arrive together.
        client.send_move(due.length * f64::from(due.count), console);
    }
    commands::saves::autosave_if_due(hosting, common);
    match client {
        Some(client) => client.advance(game_seconds, &mut common.console).map_err(Error::new),
        None => Ok(()),
    }
}

fn build_frame(session: &mut Session, seconds: f64) {
    session.collect_text();
    let Some(frontend) = &mut session.frontend else { return };
    let Common { settings, console, .. } = &mut session.common;
    frontend.update_ui_status(session.hosting.server.as_ref());
    frontend.follow_start_up(settings.keeps_settings && session.is_real_time, console);
    frontend.ui.advance(ticks::fixed_step(&console.cvars).unwrap_or(seconds), seconds, console);
    frontend.build_frame(&mut session.screen, console);
}

/// Times a demo, and moves on when it or the connection has ended. This runs after the frame is built, so that a demo's
/// last frame is shown.
fn follow_demo(session: &mut Session, seconds: f64) -> Result<(), Error> {
    let Some(frontend) = &session.frontend else { return Ok(()) };
    let frames = frontend.client.frames_played();
    if frames > 0
        && let Some(total) = &mut session.demos.timedemo_seconds
    {
        *total += seconds;
    }
    if !frontend.client.has_ended() {
        return Ok(());
    }
    if session.is_real_time
        && let Some(total) = session.demos.timedemo_seconds
    {
        session.common.console.print(format!("{frames} frames {total:.1} seconds {:.1} fps\n", frames as f64 / total));
    }
    let was_looping = session.demos.is_looping;
    session.disconnect();
    if was_looping { session.play_next_demo() } else { Ok(()) }
}

/// This is what id's `Host_Error` does.
fn end_game_on_fault(session: &mut Session, outcome: Result<(), Error>) {
    if let Err(error) = outcome {
        session.show_fault(error);
        session.disconnect();
    }
}

/// Brings the console down if `action` reports an error. A game outlives a fault of its client or menu module, and a
/// player would miss the trace among the notify lines. With nobody playing, the picture is left alone.
fn watch_for_faults(session: &mut Session, action: impl FnOnce(&mut Session)) {
    session.collect_text();
    let errors = session.output.errors;
    action(session);
    session.collect_text();
    if session.is_real_time
        && session.output.errors > errors
        && let Some(frontend) = &mut session.frontend
    {
        frontend.ui.show_console(&mut session.common.console);
    }
}

#[cfg(test)]
mod tests {
    use temblor_ui::PointerMode;

    use super::*;
    use crate::key::Key;
    use crate::ticks::TICK;

    fn started(settings: Settings, command: &str) -> Session {
        let settings = Settings { commands: vec![command.into()], ..settings };
        let mut session = new_session(&settings, Files::in_memory([("gfx/palette.lmp", vec![0; 768])])).unwrap();
        session.is_real_time = true;
        step(&mut session, &[], TICK);
        session
    }

    fn cvar(session: &Session, name: &str) -> f32 {
        session.common.console.cvars.value_of(name)
    }

    #[test]
    fn only_an_interactive_start_with_nothing_to_show_or_report_opens_the_menu() {
        let shows_console = |(keeps_settings, command)| {
            started(Settings { keeps_settings, ..Settings::default() }, command).frontend.unwrap().ui.is_typing()
        };
        assert_eq!([(true, "echo"), (false, "echo"), (true, "map missing")].map(shows_console), [false, true, true]);
    }

    #[test]
    fn typed_and_pasted_text_reach_the_console_and_not_the_binds() {
        let mut session = started(Settings::default(), "bind 7 \"fov 10\"");
        let typed = [Event::KeyDown(Key::ascii(b'7')), Event::Text('7'), Event::KeyDown(Key::ENTER), Event::Text('\r')];
        let events: Vec<_> = "gamma 0.5\nsensitivity ".chars().map(Event::Text).chain(typed).collect();
        step(&mut session, &events, TICK);
        assert_eq!(["gamma", "sensitivity", "fov"].map(|name| cvar(&session, name)), [0.5, 7.0, 90.0]);
        assert_eq!(session.frontend.unwrap().pointer_mode(), PointerMode::Shown);
    }

    #[test]
    fn a_release_reaches_the_binds_under_the_console() {
        let script = "alias +probe \"fov 20\"; alias -probe \"fov 30\"; bind F7 +probe";
        let mut session = started(Settings::default(), script);
        step(&mut session, &[Event::KeyDown(Key::F7)], TICK);
        assert_eq!(cvar(&session, "fov"), 20.0);
        step(&mut session, &[Event::KeyDown(Key::ESCAPE), Event::KeyUp(Key::F7)], TICK);
        assert_eq!(cvar(&session, "fov"), 30.0);
    }

    #[test]
    fn a_dedicated_server_has_no_client_and_passes_over_its_commands() {
        let mut session = started(Settings { dedicated: true, ..Settings::default() }, "+mlook; play a; fov 100");
        assert!(session.frontend.is_none());
        assert_eq!((session.output.drain().count(), cvar(&session, "fov")), (0, 100.0));
    }
}
