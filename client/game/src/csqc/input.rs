//! What a module may see and change of the player's controls: keys, the mouse, move commands and console commands.

use glam::Vec2;
use temblor_console::{Args, Console, Key};
use temblor_draw_builtins::{Cursor, InputKind};
use temblor_entities::UserCommand;

use super::Csqc;
use crate::game::Game;
use crate::input::AnalogInput;

/// What a client module is offered before the binds are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputEvent {
    /// A key has gone down. The character is the one that it types, if any.
    KeyDown(Key, Option<char>),
    KeyUp(Key),
    /// Where the pointer is, in pixels of the frame.
    Pointer(Vec2),
    /// Whether the window has the keyboard and the mouse.
    Focus(bool),
}

/// The numbers by which QuakeC knows the left stick's axes and the right one's.
const STICK_AXES: [f32; 4] = [0.0, 1.0, 3.0, 4.0];

impl Csqc {
    pub fn cursor(&self) -> Option<&Cursor> {
        self.state().map(|state| &state.drawing.cursor)
    }

    pub fn command_names(&self) -> impl Iterator<Item = &[u8]> {
        self.state().into_iter().flat_map(|state| state.drawing.commands.names())
    }

    fn offer_input(&mut self, game: &mut Game, kind: InputKind, values: Vec2, console: &mut Console) -> bool {
        self.offer(game, console, |hooks| hooks.input_event, |_| kind.arguments(values))
    }

    /// Returns whether the module has taken the event.
    pub fn input_event(&mut self, game: &mut Game, event: InputEvent, console: &mut Console) -> bool {
        let Some(module) = &mut self.module else { return false };
        let drawing = &mut module.state.drawing;
        let (kind, values) = match event {
            InputEvent::KeyDown(key, typed) => {
                (InputKind::KeyDown, Vec2::new(key.0.into(), typed.map_or(0, u32::from) as f32))
            }
            InputEvent::KeyUp(key) => (InputKind::KeyUp, Vec2::new(key.0.into(), 0.0)),
            InputEvent::Focus(focused) => (InputKind::Focus, Vec2::splat(focused.into())),
            InputEvent::Pointer(pixel) => {
                drawing.cursor.position = pixel / drawing.scale;
                if !drawing.cursor.wanted {
                    return false;
                }
                (InputKind::Pointer, drawing.cursor.position)
            }
        };
        self.offer_input(game, kind, values, console)
    }

    /// Offers the mouse and the sticks to the module. Returns what it leaves of them, and the scale that it wants.
    pub fn filter_analog(
        &mut self,
        game: &mut Game,
        mut analog: AnalogInput,
        console: &mut Console,
    ) -> (AnalogInput, f32) {
        let pointing = self.cursor().is_some_and(|cursor| cursor.wanted);
        if pointing
            || analog.mouse != Vec2::ZERO && self.offer_input(game, InputKind::MouseMotion, analog.mouse, console)
        {
            analog.mouse = Vec2::ZERO;
        }
        let axes = analog.left_stick.as_mut().iter_mut().chain(analog.right_stick.as_mut());
        for (index, position) in axes.enumerate() {
            let heard =
                self.module.as_mut().map(|module| std::mem::replace(&mut module.state.stick_axes[index], *position));
            let event = Vec2::new(STICK_AXES[index], *position);
            if (heard != Some(0.0) || *position != 0.0) && self.offer_input(game, InputKind::StickAxis, event, console)
            {
                *position = 0.0;
            }
        }
        (analog, self.state().map_or(1.0, |state| state.sensitivity))
    }

    /// Lets the module change a move command before it is sent.
    pub fn amend_command(&mut self, game: &mut Game, command: UserCommand, console: &mut Console) -> UserCommand {
        let Some(hook) = self.state().and_then(|state| state.hooks.input_frame) else { return command };
        let amended = self.run(game, console, |vm, host| {
            vm.write(host.state.globals.clientcommandframe, command.sequence as f32);
            host.state.world.input.write(vm, &command);
            host.call_hook(vm, Some(hook), &[])?;
            Ok(UserCommand { sequence: command.sequence, ..host.state.world.input.read(vm) })
        });
        amended.unwrap_or(command)
    }

    /// Offers a command that the module has registered, and returns whether that is the end of it. The engine's own
    /// command of that name runs if the module declines.
    pub fn execute(&mut self, game: &mut Game, args: &Args, console: &mut Console) -> bool {
        self.state().is_some_and(|state| state.drawing.commands.includes(args))
            && (self.offer(game, console, |hooks| hooks.console_command, |vm| [vm.new_string(args.rest(0)).into()])
                || console.command(args.name()).is_none())
    }
}
