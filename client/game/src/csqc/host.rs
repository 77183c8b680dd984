//! What the engine lends to a client module for one call. The `builtins` module makes this a host of the VM.

use glam::Vec2;
use temblor_console::{Console, Origin};
use temblor_draw_builtins::{Dialect, DrawContext, fixed_scale};
use temblor_protocol::Reader;
use temblor_scene::Frame;
use temblor_vm::{Entity, Function, Outcome, Trap, Value, Vm};

use super::state::State;
use crate::game::Game;
use crate::level::Level;
use crate::link::ServerLink;

/// A table of a client module's builtins.
pub type Rows = temblor_vm::Rows<fn(&mut Vm, &mut Host<'_>) -> Outcome>;

pub struct Host<'a> {
    pub game: &'a mut Game,
    pub state: &'a mut State,
    pub console: &'a mut Console,
    /// There is a frame only while the module may draw.
    pub frame: Option<&'a mut Frame>,
    /// What the `read` builtins read.
    pub message: Option<Reader<'a>>,
}

/// A module is stopped before its level goes, so this error is never seen.
pub fn no_level() -> Trap {
    Trap::new("no level is loaded")
}

impl Host<'_> {
    /// The server's text reaches the module, so the module is trusted no further than the server.
    pub fn trust(&self) -> Origin {
        self.game.link.as_ref().map_or(Origin::Restricted, ServerLink::origin)
    }

    pub fn draw_context(&mut self) -> Result<DrawContext<'_>, Trap> {
        Ok(DrawContext {
            origin: self.trust(),
            drawing: &mut self.state.drawing,
            frame: self.frame.as_deref_mut(),
            pictures: &mut self.game.pictures,
            models: &mut self.game.level.as_mut().ok_or_else(no_level)?.models,
            console: self.console,
        })
    }

    pub fn level(&self) -> Result<&Level, Trap> {
        self.game.level.as_ref().ok_or_else(no_level)
    }

    pub fn level_mut(&mut self) -> Result<&mut Level, Trap> {
        self.game.level.as_mut().ok_or_else(no_level)
    }

    pub fn is_darkplaces(&self) -> bool {
        self.state.drawing.dialect == Dialect::DarkPlaces
    }

    /// Calls an entry point if it is there, and returns whether it returned true.
    pub fn call_hook(&mut self, vm: &mut Vm, hook: Option<Function>, arguments: &[Value]) -> Result<bool, Trap> {
        let Some(function) = hook else { return Ok(false) };
        let result = vm.call_with(self, function, arguments)?;
        Ok(vm.decode(result))
    }

    /// Calls a function with `self` set for the length of the call, and returns whether it returned true.
    /// A null function is not called.
    pub fn call_on(
        &mut self,
        vm: &mut Vm,
        entity: Entity,
        function: Function,
        arguments: &[Value],
    ) -> Result<bool, Trap> {
        if function.is_null() {
            return Ok(false);
        }
        let this = self.state.world.global.this;
        let old_self = vm.read(this);
        vm.write(this, entity);
        let result = self.call_hook(vm, Some(function), arguments);
        vm.write(this, old_self);
        result
    }

    /// Gives the module's drawing the screen's current size and scale.
    pub fn fit_screen(&mut self) {
        let screen = self.game.screen;
        let cvars = &self.console.cvars;
        let scale = match self.state.drawing.dialect {
            Dialect::Fte => Vec2::splat(crate::hud::bar_scale(cvars, screen.as_vec2())),
            Dialect::DarkPlaces => fixed_scale(screen, cvars).unwrap_or(Vec2::ONE),
        };
        self.state.drawing.fit(screen, scale);
    }
}
