//! Thinking and moving for a module's own entities, and the stock player movement that it predicts with.

use glam::Vec3;
use temblor_qcworld::{Flags, numbered};
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::movement::{self, Command, MoveType, Mover, Player, Settings, Surroundings};
use temblor_world::{Bounds, Contents, Layer, Solid, Sweep, SweepKind, Trace};

use super::host::Host;

/// The values of the `physics_mode` global. A module without it gets thinking alone.
const THINKING: f32 = 1.0;
const MOVING: f32 = 2.0;
const LONGEST_STEP: f32 = 0.1;
/// A bouncing thing comes to rest when it leaves the floor slower than this.
const REST_SPEED: f32 = 60.0;
const MOST_TOUCHED: usize = 1 << 16;

/// One entity in mid-move.
struct Moving<'a, 'host> {
    vm: &'a mut Vm,
    host: &'a mut Host<'host>,
    entity: Entity,
}

impl Moving<'_, '_> {
    fn load(&self) -> Mover {
        let (vm, entity, fields) = (&*self.vm, self.entity, &self.host.state.fields);
        let flags = Flags::of(vm, entity, fields.flags);
        Mover {
            origin: vm.get(entity, fields.origin),
            old_origin: vm.get(entity, fields.oldorigin),
            velocity: vm.get(entity, fields.velocity),
            on_ground: flags.contains(Flags::ON_GROUND),
            ground_entity: vm.get(entity, fields.groundentity).index() as u32,
            water_jumping: flags.contains(Flags::WATER_JUMP),
            water_level: vm.get(entity, fields.waterlevel),
            water_type: Contents(vm.get(entity, fields.watertype) as i32),
            size: Bounds::new(vm.get(entity, fields.mins), vm.get(entity, fields.maxs)),
            move_type: MoveType::from_field(vm.get(entity, fields.movetype)),
            solid: Solid::from_field(vm.get(entity, fields.solid)),
            removed: vm.is_free(entity),
            ..Mover::default()
        }
    }

    fn store(&mut self, mover: &Mover) {
        let (vm, entity, fields) = (&mut *self.vm, self.entity, &self.host.state.fields);
        vm.set(entity, fields.origin, mover.origin);
        vm.set(entity, fields.oldorigin, mover.old_origin);
        vm.set(entity, fields.velocity, mover.velocity);
        Flags::ON_GROUND.switch(vm, entity, fields.flags, mover.on_ground);
        Flags::WATER_JUMP.switch(vm, entity, fields.flags, mover.water_jumping);
        vm.set(entity, fields.groundentity, numbered(vm, mover.ground_entity));
        vm.set(entity, fields.waterlevel, mover.water_level);
        vm.set(entity, fields.watertype, mover.water_type.0 as f32);
    }

    /// Takes up what QuakeC has changed. How the mover looks and walks is not in its fields.
    fn reload(&self, mover: &mut Mover) {
        let Mover { view_angles, move_type, solid, .. } = *mover;
        *mover = Mover { view_angles, move_type, solid, ..self.load() };
    }

    fn toss(&mut self, mut mover: Mover, settings: &Settings, seconds: f32) -> Result<(), Trap> {
        if !matches!(mover.move_type, MoveType::Fly | MoveType::FlyMissile) {
            let gravity = self.vm.get(self.entity, self.host.state.fields.gravity);
            mover.velocity = settings.fall(mover.velocity, gravity, seconds.into());
        }
        mover.velocity = settings.limit(mover.velocity);
        let offset = mover.velocity * seconds;
        let trace = movement::push(&mut mover, self, offset)?;
        if trace.fraction < 1.0 && !mover.removed {
            let bouncy = matches!(mover.move_type, MoveType::Bounce | MoveType::Gib);
            mover.velocity = movement::clip_velocity(mover.velocity, trace.normal, if bouncy { 1.5 } else { 1.0 });
            if movement::is_floor(trace.normal) && (!bouncy || mover.velocity.z < REST_SPEED) {
                (mover.on_ground, mover.ground_entity, mover.velocity) = (true, trace.entity.unwrap_or(0), Vec3::ZERO);
                self.vm.set(self.entity, self.host.state.fields.avelocity, Vec3::ZERO);
            }
            self.store(&mover);
        }
        Ok(())
    }

    fn run(&mut self, settings: &Settings, seconds: f32) -> Result<(), Trap> {
        let (mut mover, fields) = (self.load(), self.host.state.fields);
        let unhindered = matches!(mover.move_type, MoveType::Noclip | MoveType::Push);
        if matches!(mover.move_type, MoveType::None | MoveType::Other(_)) || mover.removed {
            return Ok(());
        }
        let turned = self.vm.get(self.entity, fields.angles) + self.vm.get(self.entity, fields.avelocity) * seconds;
        self.vm.set(self.entity, fields.angles, turned);
        if unhindered {
            mover.origin += mover.velocity * seconds;
        } else if mover.move_type == MoveType::Walk {
            let gravity = self.vm.get(self.entity, fields.gravity);
            movement::move_player(&mut mover, self, settings, gravity, seconds.into())?;
        } else {
            return if mover.on_ground { Ok(()) } else { self.toss(mover, settings, seconds) };
        }
        self.link(&mut mover)
    }
}

impl Surroundings for Moving<'_, '_> {
    type Error = Trap;

    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace {
        self.host.trace(self.vm, &Sweep { start, end, size, kind, ignore: Some(self.entity.index() as u32) })
    }

    fn contents(&self, point: Vec3) -> Contents {
        self.host.state.world.contents(point)
    }

    fn link(&mut self, mover: &mut Mover) -> Result<(), Trap> {
        self.store(mover);
        self.host.link(self.vm, self.entity);
        self.host.touch_triggers(self.vm, self.entity)?;
        self.reload(mover);
        Ok(())
    }

    fn impact(&mut self, mover: &mut Mover, trace: &Trace) -> Result<(), Trap> {
        let struck = numbered(self.vm, trace.entity.unwrap_or(0));
        self.store(mover);
        self.host.publish_trace(self.vm, trace);
        self.host.touch(self.vm, self.entity, struck)?;
        self.host.touch(self.vm, struck, self.entity)?;
        self.reload(mover);
        Ok(())
    }
}

impl Host<'_> {
    /// The server's movement cvars, or this machine's where the server has not sent them.
    pub fn movement_settings(&self) -> Settings {
        let rule = |name: &str, usual: f32| {
            let sent = self.game.level.as_ref().and_then(|level| level.rule(name.as_bytes()));
            sent.or_else(|| self.console.cvars.find(name).map(|cvar| cvar.value)).unwrap_or(usual)
        };
        let usual = Settings::default();
        Settings {
            gravity: rule("sv_gravity", usual.gravity),
            max_velocity: rule("sv_maxvelocity", usual.max_velocity),
            friction: rule("sv_friction", usual.friction),
            edge_friction: rule("edgefriction", usual.edge_friction),
            stop_speed: rule("sv_stopspeed", usual.stop_speed),
            max_speed: rule("sv_maxspeed", usual.max_speed),
            accelerate: rule("sv_accelerate", usual.accelerate),
            no_step: rule("sv_nostep", usual.no_step.into()) != 0.0,
            noclip_follows_view: rule("sv_altnoclip", usual.noclip_follows_view.into()) != 0.0,
            ..usual
        }
    }

    fn touch(&mut self, vm: &mut Vm, touched: Entity, toucher: Entity) -> Result<(), Trap> {
        let (fields, other) = (self.state.fields, self.state.globals.other);
        if vm.get(touched, fields.solid) != 0.0 && !vm.is_free(touched) {
            let outer = vm.read(other);
            vm.write(other, toucher);
            self.call_on(vm, touched, vm.get(touched, fields.touch), &[])?;
            vm.write(other, outer);
        }
        Ok(())
    }

    pub fn touch_triggers(&mut self, vm: &mut Vm, entity: Entity) -> Result<(), Trap> {
        let (start, state) = (self.state.nearby.len(), &mut *self.state);
        if start < MOST_TOUCHED {
            let bounds = Bounds::new(vm.get(entity, state.fields.absmin), vm.get(entity, state.fields.absmax));
            state.world.overlapping(Layer::Trigger, bounds, &mut state.nearby);
        }
        let touched =
            (start..state.nearby.len()).try_for_each(|index| match vm.entity(self.state.nearby[index] as usize) {
                Some(trigger) if trigger != entity && !vm.is_free(entity) => self.touch(vm, trigger, entity),
                _ => Ok(()),
            });
        self.state.nearby.truncate(start);
        touched
    }

    pub fn run_physics(&mut self, vm: &mut Vm) -> Result<(), Trap> {
        let mode = self.state.physics_mode.map_or(THINKING, |mode| vm.read(mode));
        let (seconds, fields) = (self.level()?.clock.elapsed.min(LONGEST_STEP), self.state.fields);
        let settings = self.movement_settings();
        for index in (1..vm.entity_count()).filter(|_| mode >= THINKING) {
            let Some(entity) = vm.entity(index).filter(|&entity| !vm.is_free(entity)) else { continue };
            let due = vm.get(entity, fields.nextthink);
            if due > 0.0 && due <= vm.time as f32 {
                vm.set(entity, fields.nextthink, 0.0);
                vm.write(self.state.globals.other, Entity::WORLD);
                self.call_on(vm, entity, vm.get(entity, fields.think), &[])?;
            }
            if mode >= MOVING && seconds > 0.0 {
                Moving { vm, host: self, entity }.run(&settings, seconds)?;
            }
        }
        Ok(())
    }

    /// Moves an entity as the server would move a player, by the `input_` globals.
    pub fn run_player_physics(&mut self, vm: &mut Vm, entity: Entity) -> Result<(), Trap> {
        let (intent, fields) = (self.state.input.read(vm), self.state.fields);
        let command = Command {
            gravity: vm.get(entity, fields.gravity),
            max_speed: vm.get(entity, fields.maxspeed),
            flags: vm.get(entity, fields.pmove_flags),
            ..intent.command(vm.time)
        };
        let (settings, mut player) = (self.movement_settings(), Player::default());
        let mut moving = Moving { vm, host: self, entity };
        let mut mover = Mover { view_angles: intent.angles, solid: Solid::SlideBox, ..moving.load() };
        if !matches!(mover.move_type, MoveType::Fly | MoveType::Noclip) {
            mover.move_type = MoveType::Walk;
        }
        let flags = movement::run_command(&mut mover, &mut player, &mut moving, &settings, &command)?;
        vm.set(entity, fields.angles, player.angles);
        vm.set(entity, fields.pmove_flags, flags);
        Ok(())
    }
}
