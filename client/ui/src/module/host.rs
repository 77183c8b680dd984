//! What the engine keeps for a mod's menu, and what it lends to the menu for one call.

use glam::Vec2;
use temblor_console::{Console, Key};
use temblor_draw_builtins::models::Models;
use temblor_draw_builtins::{Dialect, DrawContext, DrawHost, Drawing, InputKind};
use temblor_files::Files;
use temblor_scene::Frame;
use temblor_vm::{BuiltinId, Global, Outcome, Trap, Value, Vm};

use super::builtins::TABLES;
use crate::shell::{Link, Shell};

pub struct State {
    pub drawing: Drawing,
    pub models: Models,
    pub has_keyboard: bool,
    /// Keys whose press it was told of, and whose release it is owed.
    pub held: Vec<Key>,
    pub time: Global<f32>,
    pub frame_time: Global<f32>,
    /// The last step's length.
    pub seconds: f32,
    pub has_new_map: bool,
}

pub struct Host<'a> {
    pub state: &'a mut State,
    pub shell: &'a mut Shell,
    pub console: &'a mut Console,
    pub frame: Option<&'a mut Frame>,
}

impl temblor_vm::Host for Host<'_> {
    fn console(&mut self) -> &mut Console {
        self.console
    }

    fn files(&self) -> Option<&Files> {
        Some(&self.shell.files)
    }

    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome {
        id.run(TABLES)(vm, self)
    }
}

/// Names [`Host`] for the builtins that client modules share.
pub struct MenuModule;

impl DrawHost for MenuModule {
    type Host<'a> = Host<'a>;

    fn draw_context<'s>(host: &'s mut Host<'_>) -> Result<DrawContext<'s>, Trap> {
        Ok(DrawContext {
            origin: temblor_vm::Host::origin(host),
            drawing: &mut host.state.drawing,
            frame: host.frame.as_deref_mut(),
            pictures: &mut host.shell.pictures,
            models: &mut host.state.models,
            console: host.console,
        })
    }
}

impl Host<'_> {
    /// Calls an entry point, and says whether it returned true. `None` if there is none of that name.
    pub fn hook(&mut self, vm: &mut Vm, name: &str, arguments: &[Value]) -> Result<Option<bool>, Trap> {
        let Some(function) = vm.entry_point(name) else { return Ok(None) };
        let result = vm.call_with(self, function, arguments)?;
        Ok(Some(vm.decode(result)))
    }

    pub fn hook_with_text(&mut self, vm: &mut Vm, name: &str, text: &[u8]) -> Result<Option<bool>, Trap> {
        let text = vm.new_string(text);
        self.hook(vm, name, &[text.into()])
    }

    /// `Menu_InputEvent`, or else the older hooks, which take every key that goes down.
    pub fn input(&mut self, vm: &mut Vm, kind: InputKind, values: Vec2) -> Result<bool, Trap> {
        let arguments = kind.arguments(values);
        let older = match (self.hook(vm, "Menu_InputEvent", &arguments)?, kind) {
            (Some(is_taken), _) => return Ok(is_taken),
            (None, InputKind::KeyDown) => "m_keydown",
            (None, InputKind::KeyUp) => "m_keyup",
            (None, _) => return Ok(false),
        };
        Ok(self.hook(vm, older, &arguments[1..3])?.is_some())
    }

    pub fn draw(&mut self, vm: &mut Vm) -> Result<(), Trap> {
        let drawing = &mut self.state.drawing;
        let status = self.shell.status;
        let units = drawing.size().extend(0.0);
        let pixels = drawing.screen.as_vec2();
        drawing.clear_scene();
        let arguments = match drawing.dialect {
            Dialect::Fte => [units.into(), pixels.extend(0.0).into()],
            Dialect::DarkPlaces => [pixels.x.into(), pixels.y.into()],
        };
        let is_loading = status.link != Link::None && !status.is_shown;
        if !is_loading || self.hook(vm, "m_drawloading", &[units.into(), true.into()])?.is_none() {
            self.hook(vm, "m_draw", &arguments)?;
        }
        Ok(())
    }
}
