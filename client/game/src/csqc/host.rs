//! What the engine keeps for a client module, and what it lends to the module for one call.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Vec2, Vec3};
use temblor_base::Random;
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_protocol::{Reader, TempEntity};
use temblor_qcdraw::models::Index;
use temblor_qcdraw::{Dialect, DrawHost, Drawing, Stage, fixed_scale};
use temblor_qcworld::{BodyFields, Brush, InputGlobals, TraceGlobals, WorldHost};
use temblor_scene::{self as scene, Frame};
use temblor_vm::{BuiltinId, Entity, Function, Global, Outcome, Trap, Value, Vm};
use temblor_world::{Bounds, Pvs, World};

use super::builtins::TABLES;
use super::frame::Flipbook;
use super::listening::Listeners;
use super::solids::brush_number;
use super::symbols::{Fields, Globals, Hooks};
use crate::game::Game;
use crate::input::Button;
use crate::level::Level;
use crate::link::ServerLink;
use crate::stats::Stat;

const SOLID_BSP: f32 = 4.0;
/// The module's own beams are told from the server's by this bit of their owner.
const OWN_BEAM: u16 = 1 << 15;

pub struct State {
    pub hooks: Hooks,
    pub globals: Globals,
    pub fields: Fields,
    pub body_fields: BodyFields,
    pub input: InputGlobals,
    pub trace: TraceGlobals,
    /// For `movetogoal`.
    pub dice: Random,
    /// How much physics the module wants, if it says.
    pub physics_mode: Option<Global<f32>>,
    pub drawing: Drawing,
    pub world: World,
    /// The brush models that `world` knows.
    pub shaped: BTreeSet<Index>,
    /// The server's doors and lifts that are linked in `world`.
    pub linked_brushes: Vec<u16>,
    /// Entities found by `world`, stacked for touches within touches.
    pub nearby: Vec<u32>,
    pub pvs: Pvs,
    /// The module's copies of entities that have `SendEntity`, by the server's numbers.
    pub networked: BTreeMap<u16, Entity>,
    pub listeners: Listeners,
    /// Entities that `makestatic` has fixed in the world.
    pub scenery: Vec<scene::Entity>,
    pub flipbooks: Vec<Flipbook>,
    /// For each entity, where its trail has reached and when.
    pub trails: Vec<Option<(Vec3, f64)>>,
    /// What `getentitytoken` has left to read, and how much of it is read.
    pub entity_text: (Vec<u8>, usize),
    /// Server text that waits for the end of its line.
    pub printed: Vec<u8>,
    pub sensitivity: f32,
    /// The axes of both sticks as the module last heard of them.
    pub stick_axes: [f32; 4],
}

impl State {
    pub fn new(vm: &mut Vm, dialect: Dialect, level: &Level, seed: u64) -> Self {
        Self {
            hooks: Hooks::new(vm),
            globals: Globals::new(vm),
            fields: Fields::new(vm),
            body_fields: BodyFields::new(vm),
            input: InputGlobals::new(vm),
            trace: TraceGlobals::new(vm),
            dice: Random::new(seed, "csqc monsters"),
            physics_mode: vm.find_global("physics_mode"),
            drawing: Drawing::new(vm, dialect),
            world: World::new(level.world.clone()),
            shaped: BTreeSet::new(),
            linked_brushes: Vec::new(),
            nearby: Vec::new(),
            pvs: Pvs::default(),
            networked: BTreeMap::new(),
            listeners: Listeners::default(),
            scenery: Vec::new(),
            flipbooks: Vec::new(),
            trails: Vec::new(),
            entity_text: (level.world.entities.clone(), 0),
            printed: Vec::new(),
            sensitivity: 1.0,
            stick_axes: [0.0; 4],
        }
    }

    pub fn owns_view(&self) -> bool {
        self.hooks.update_view.is_some()
    }
}

pub struct Host<'a> {
    pub game: &'a mut Game,
    pub state: &'a mut State,
    pub console: &'a mut Console,
    pub frame: Option<&'a mut Frame>,
    pub message: Option<Reader<'a>>,
}

/// A module is stopped before its level goes, so this is never seen.
pub fn no_level() -> Trap {
    Trap::new("no level is loaded")
}

impl temblor_vm::Host for Host<'_> {
    fn console(&mut self) -> &mut Console {
        self.console
    }

    fn files(&self) -> Option<&Files> {
        Some(&self.game.files)
    }

    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome {
        temblor_qcworld::run_charged(vm, self, |host| &host.state.world, id.run(TABLES))
    }

    /// The server's text reaches the module, so the module is trusted no further than the server.
    fn origin(&self) -> Origin {
        self.game.link.as_ref().map_or(Origin::Restricted, ServerLink::origin)
    }

    fn removing(&mut self, vm: &mut Vm, entity: Entity) {
        let (number, state) = (vm.get(entity, self.state.fields.entnum) as u16, &mut *self.state);
        state.world.unlink(entity.index() as u32);
        state.trails.get_mut(entity.index()).map(Option::take);
        if state.networked.get(&number) == Some(&entity) {
            state.networked.remove(&number);
        }
        state.listeners.forget(number, entity);
    }

    fn copied(&mut self, vm: &mut Vm, entity: Entity) {
        self.link(vm, entity);
    }
}

/// Names [`Host`] for the builtins that menus and servers share.
pub struct ClientModule;

impl DrawHost for ClientModule {
    type Host<'a> = Host<'a>;

    fn stage<'s>(host: &'s mut Host<'_>) -> Result<Stage<'s>, Trap> {
        host.stage()
    }
}

impl WorldHost for ClientModule {
    type Host<'a> = Host<'a>;

    fn brush<'h>(host: &'h mut Host<'_>, vm: &Vm, entity: Entity) -> Result<Brush<'h>, Trap> {
        let (index, origin) =
            (vm.get(entity, host.state.fields.modelindex).into(), vm.get(entity, host.state.fields.origin));
        host.state.learn_shape(host.game.level.as_ref().ok_or_else(no_level)?, index);
        Ok(Brush { world: &host.state.world, model: brush_number(index), origin })
    }

    fn beam_owner(host: &Host<'_>, vm: &Vm, entity: Entity) -> u16 {
        match vm.get(entity, host.state.fields.entnum) as u16 {
            0 => entity.index() as u16 | OWN_BEAM,
            number => number,
        }
    }

    fn show(host: &mut Host<'_>, effect: TempEntity<'_>) {
        host.game.show_temp_entity(&effect, host.console);
    }
}

impl Host<'_> {
    pub fn stage(&mut self) -> Result<Stage<'_>, Trap> {
        Ok(Stage {
            origin: temblor_vm::Host::origin(self),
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

    /// Calls an entry point if it is there, and says whether it returned true.
    pub fn hook(&mut self, vm: &mut Vm, hook: Option<Function>, arguments: &[Value]) -> Result<bool, Trap> {
        let Some(function) = hook else { return Ok(false) };
        let result = vm.call_with(self, function, arguments)?;
        Ok(vm.decode(result))
    }

    /// As [`Self::hook`], with `self` set for the length of the call. A null function is not there.
    pub fn call_on(
        &mut self,
        vm: &mut Vm,
        entity: Entity,
        function: Function,
        arguments: &[Value],
    ) -> Result<bool, Trap> {
        let this = self.state.globals.this;
        let outer = vm.read(this);
        vm.write(this, entity);
        let result = self.hook(vm, Some(function).filter(|function| !function.is_null()), arguments);
        vm.write(this, outer);
        result
    }

    /// Once, before `CSQC_Init`.
    pub fn describe_level(&mut self, vm: &mut Vm) -> Result<(), Trap> {
        temblor_qcdraw::models::assign(vm, &self.stage()?, Entity::WORLD, Index(1));
        let (level, globals, fields) = (self.level()?, &self.state.globals, &self.state.fields);
        vm.set(Entity::WORLD, fields.solid, SOLID_BSP);
        vm.set_text(Entity::WORLD, fields.message, &level.title);
        let map_name = vm.new_string(&level.map_name);
        vm.write(globals.mapname, map_name);
        vm.write(globals.maxclients, level.players.len() as f32);
        vm.write(globals.deathmatch, level.deathmatch.into());
        vm.write(globals.coop, (!level.deathmatch && level.players.len() > 1).into());
        vm.write(globals.numclientseats, 1.0);
        vm.write(globals.pmove_mins, Bounds::PLAYER.mins);
        vm.write(globals.pmove_maxs, Bounds::PLAYER.maxs);
        self.fit_screen();
        Ok(())
    }

    pub fn fit_screen(&mut self) {
        let (screen, cvars) = (self.game.screen, &self.console.cvars);
        let scale = match self.state.drawing.dialect {
            Dialect::Fte => Vec2::splat(crate::hud::bar_scale(cvars, screen.as_vec2())),
            Dialect::DarkPlaces => fixed_scale(screen, cvars).unwrap_or(Vec2::ONE),
        };
        self.state.drawing.fit(screen, scale);
    }

    /// Before every call from the engine.
    pub fn update_globals(&mut self, vm: &mut Vm) -> Result<(), Trap> {
        let (game, level, globals) = (&*self.game, self.level()?, &self.state.globals);
        let (clock, owns_view) = (&level.clock, self.state.owns_view());
        let (intermission, since) = level.intermission.map_or((0, 0.0), |(kind, since)| (kind as u8, since));
        vm.time = clock.time;
        for (global, value) in [
            (globals.time, clock.time as f32),
            (globals.frametime, if owns_view { clock.elapsed } else { game.frame_seconds }),
            (globals.cltime, game.real_time as f32),
            (globals.clframetime, game.frame_seconds),
            (globals.player_localentnum, level.view_entity.into()),
            (globals.player_localnum, f32::from(level.own_entity) - 1.0),
            (globals.intermission, intermission.into()),
            (globals.intermission_time, since as f32),
            (globals.total_monsters, game.stats.number(Stat::TOTAL_MONSTERS) as f32),
            (globals.total_secrets, game.stats.number(Stat::TOTAL_SECRETS) as f32),
        ] {
            vm.write(global, value);
        }
        // A HUD written for Ironwail may have globals of its own by the names that follow.
        if !owns_view {
            return Ok(());
        }
        for (global, value) in [
            (globals.gamespeed, (!level.paused).into()),
            (globals.servertime, clock.latest as f32),
            (globals.serverprevtime, clock.previous as f32),
            (globals.serverdeltatime, (clock.latest - clock.previous) as f32),
            (globals.clientcommandframe, game.controls.pending.sequence as f32),
            (globals.servercommandframe, game.link.as_ref().map_or(0, |link| link.confirmed_input) as f32),
            (globals.pmove_onground, level.player.on_ground.into()),
        ] {
            vm.write(global, value);
        }
        vm.write(globals.view_angles, game.controls.angles);
        vm.write(globals.pmove_org, level.own_placement().origin);
        vm.write(globals.pmove_vel, level.player.velocity(clock.fraction));
        if self.is_darkplaces() {
            vm.write(globals.sb_showscores, game.controls.buttons.held(Button::ShowScores).into());
            vm.write(self.state.input.angles, game.controls.angles);
        }
        Ok(())
    }
}
