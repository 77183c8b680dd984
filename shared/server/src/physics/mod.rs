//! One frame of the game: each entity thinks and moves, in the order of its number.
//!
//! Quirks kept: an entity thinks at most once a frame, and sees its due time as `time`; one added past the end of the
//! list waits for the next frame; nothing but a pusher's own entry in the list moves what rides on it.

mod link;
mod mover;
mod player;
mod pushables;
mod pusher;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_base::text::plain;
use temblor_vm::{Entity, Field, Vm};
use temblor_world::movement::{self, MoveType, is_floor};
use temblor_world::{Contents, Trace};

pub(crate) use self::pushables::Pushables;
use crate::cvars;
use crate::handles::{Flags, numbered};
use crate::host::{Host, Result};

/// DarkPlaces' `MOVETYPE_FOLLOW`.
const FOLLOW: MoveType = MoveType::Other(12);
/// A bounce that is slower than this is a landing.
const LEAST_BOUNCE: f32 = 60.0;

impl Host<'_> {
    pub fn run_frame(&mut self, vm: &mut Vm) -> Result {
        self.run_on_world(vm, self.hook.start_frame)?;
        self.follow_cvars(vm);
        let is_frozen = self.console.cvars.bool(&cvars::SV_FREEZENONCLIENTS);
        let count = if is_frozen { self.players.slots() + 1 } else { vm.entity_count() };
        for number in 0..count as u32 {
            let entity = numbered(vm, number);
            if vm.is_free(entity) {
                continue;
            }
            if vm.read(self.global.force_retouch) != 0.0 {
                self.link_and_touch(vm, entity)?;
            }
            if self.players.has_slot(entity) { self.run_player(vm, entity)? } else { self.run_entity(vm, entity)? }
        }
        let retouches = vm.read(self.global.force_retouch);
        if retouches != 0.0 {
            vm.write(self.global.force_retouch, retouches - 1.0);
        }
        self.run_on_world(vm, self.hook.end_frame)?;
        if !is_frozen {
            vm.time += self.level.seconds;
        }
        Ok(())
    }

    fn run_on_world(&mut self, vm: &mut Vm, hook: Option<temblor_vm::Function>) -> Result {
        if hook.is_some() {
            vm.write(self.global.other, Entity::WORLD);
        }
        self.run(vm, hook, Entity::WORLD)
    }

    #[inline]
    fn run_entity(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        match self.field.move_type(vm, entity) {
            MoveType::Push => self.run_pusher(vm, entity),
            MoveType::Step => self.run_stepper(vm, entity),
            move_type => {
                if self.think(vm, entity)? {
                    self.move_freely(vm, entity, move_type)?;
                }
                Ok(())
            }
        }
    }

    fn move_freely(&mut self, vm: &mut Vm, entity: Entity, move_type: MoveType) -> Result {
        match move_type {
            MoveType::Toss | MoveType::Bounce | MoveType::Gib | MoveType::Fly | MoveType::FlyMissile => {
                self.toss(vm, entity)?;
            }
            MoveType::Noclip => {
                self.advance(vm, entity, self.field.angles, self.field.avelocity);
                self.advance(vm, entity, self.field.origin, self.field.velocity);
                self.link(vm, entity);
            }
            MoveType::Walk => {
                self.limit_velocity(vm, entity);
                self.move_as_player(vm, entity, move_type)?;
                self.link_and_touch(vm, entity)?;
            }
            FOLLOW => self.follow(vm, entity)?,
            MoveType::None | MoveType::Push | MoveType::Step | MoveType::Other(_) => {}
        }
        Ok(())
    }

    /// Runs an entity's think function if it is due in this frame. Says whether the entity is still there.
    #[inline]
    fn think(&mut self, vm: &mut Vm, entity: Entity) -> Result<bool> {
        let due = vm.get(entity, self.field.nextthink);
        if due <= 0.0 || f64::from(due) > vm.time + self.level.seconds {
            return Ok(true);
        }
        let time = if f64::from(due) < vm.time { vm.time as f32 } else { due };
        self.level.record(entity).last_think = (time, vm.get(entity, self.field.frame));
        self.think_at(vm, entity, time)?;
        Ok(!vm.is_free(entity))
    }

    fn think_at(&mut self, vm: &mut Vm, entity: Entity, time: f32) -> Result {
        vm.set(entity, self.field.nextthink, 0.0);
        vm.write(self.global.time, time);
        vm.write(self.global.this, entity);
        vm.write(self.global.other, Entity::WORLD);
        let think = vm.get(entity, self.field.think);
        if think.is_null() {
            let class = plain(vm.text(entity, self.field.classname));
            vm.complain(self, format_args!("entity {} ({class}) has a nextthink but no think", entity.index()));
            return Ok(());
        }
        vm.call(self, think)
    }

    fn advance(&self, vm: &mut Vm, entity: Entity, value: Field<Vec3>, rate: Field<Vec3>) {
        vm.set(entity, value, vm.get(entity, value) + vm.get(entity, rate) * self.level.seconds as f32);
    }

    fn limit_velocity(&mut self, vm: &mut Vm, entity: Entity) {
        let (origin, velocity) = (vm.get(entity, self.field.origin), vm.get(entity, self.field.velocity));
        if origin.is_nan() || velocity.is_nan() {
            let class = plain(vm.text(entity, self.field.classname));
            vm.complain(self, format_args!("entity {} ({class}) has a NaN origin or velocity", entity.index()));
            vm.set(entity, self.field.origin, Vec3::select(origin.is_nan_mask(), Vec3::ZERO, origin));
        }
        vm.set(entity, self.field.velocity, self.level.movement.limit(velocity));
    }

    fn fall(&self, vm: &mut Vm, entity: Entity) {
        let (velocity, scale) = (vm.get(entity, self.field.velocity), self.optional.gravity.get(vm, entity));
        vm.set(entity, self.field.velocity, self.level.movement.fall(velocity, scale, self.level.seconds));
    }

    fn is_bouncing_missile(&self, move_type: MoveType) -> bool {
        move_type == MoveType::Gib && self.handles.has_bouncing_missiles
    }

    /// Things that fly or are thrown. Quirk kept: once on the ground they stay, even if it is taken away.
    fn toss(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let field = self.field;
        if field.flags(vm, entity).contains(Flags::ON_GROUND) {
            return Ok(());
        }
        self.limit_velocity(vm, entity);
        let move_type = field.move_type(vm, entity);
        if !matches!(move_type, MoveType::Fly | MoveType::FlyMissile) && !self.is_bouncing_missile(move_type) {
            self.fall(vm, entity);
        }
        self.advance(vm, entity, field.angles, field.avelocity);
        let offset = vm.get(entity, field.velocity) * self.level.seconds as f32;
        let trace = self.with_mover(vm, entity, |mover, around| movement::push(mover, around, offset))?;
        if trace.fraction < 1.0 && !vm.is_free(entity) {
            self.rebound(vm, entity, &trace);
            self.check_splash(vm, entity);
        }
        Ok(())
    }

    fn rebound(&mut self, vm: &mut Vm, entity: Entity, trace: &Trace) {
        let field = self.field;
        let (bounce, least_speed) = match field.move_type(vm, entity) {
            MoveType::Bounce => (1.5, LEAST_BOUNCE),
            other if self.is_bouncing_missile(other) => (2.0, f32::NEG_INFINITY),
            _ => (1.0, f32::INFINITY),
        };
        let velocity = movement::clip_velocity(vm.get(entity, field.velocity), trace.normal, bounce);
        vm.set(entity, field.velocity, velocity);
        if is_floor(trace.normal) && velocity.z < least_speed {
            self.land(vm, entity, trace);
            vm.set(entity, field.velocity, Vec3::ZERO);
            vm.set(entity, field.avelocity, Vec3::ZERO);
        }
    }

    pub fn land(&self, vm: &mut Vm, entity: Entity, trace: &Trace) {
        self.field.set_flag(vm, entity, Flags::ON_GROUND, true);
        vm.set(entity, self.field.groundentity, numbered(vm, trace.entity.unwrap_or(0)));
    }

    /// Monsters move when they think. Here they only fall.
    fn run_stepper(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        if !self.field.flags(vm, entity).intersects(Flags::SUPPORTED) {
            let is_fast =
                f64::from(vm.get(entity, self.field.velocity).z) < f64::from(self.level.movement.gravity) * -0.1;
            self.fall(vm, entity);
            self.limit_velocity(vm, entity);
            let seconds = self.level.seconds as f32;
            self.with_mover(vm, entity, |mover, around| movement::slide(mover, around, seconds))?;
            self.link_and_touch(vm, entity)?;
            if is_fast && self.field.flags(vm, entity).contains(Flags::ON_GROUND) {
                self.play_own_sound(vm, entity, b"demon/dland2.wav");
            }
        }
        // Quirk kept: the water is checked even for a monster that has just removed itself.
        self.think(vm, entity)?;
        self.check_splash(vm, entity);
        Ok(())
    }

    /// Quirk kept: out of water, `.waterlevel` holds the contents.
    fn check_splash(&mut self, vm: &mut Vm, entity: Entity) {
        let contents = self.level.contents_at(entity, vm.get(entity, self.field.origin));
        let before = vm.get(entity, self.field.watertype);
        let (is_new, was_dry) = (before == 0.0, before == Contents::EMPTY.0 as f32);
        let is_wet = contents.0 <= Contents::WATER.0;
        if !is_new && is_wet == was_dry {
            self.play_own_sound(vm, entity, b"misc/h2ohit1.wav");
        }
        let (kind, level) = if is_new || is_wet { (contents.0, 1) } else { (Contents::EMPTY.0, contents.0) };
        vm.set(entity, self.field.watertype, kind as f32);
        vm.set(entity, self.field.waterlevel, level as f32);
    }

    /// Keeps the entity at `.view_ofs` from `.aiment`, turned as that has turned since it had `.punchangle`.
    fn follow(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let (field, leader) = (self.field, vm.get(entity, self.field.aiment));
        let model_axes = |angles: Vec3| Axes::from_angles(angles.with_x(-angles.x));
        let angles = vm.get(leader, field.angles);
        let (then, now) = (model_axes(vm.get(entity, field.punchangle)), model_axes(angles));
        let offset = vm.get(entity, field.view_ofs);
        let turned =
            now.forward * offset.dot(then.forward) + now.right * offset.dot(then.right) + now.up * offset.dot(then.up);
        vm.set(entity, field.origin, vm.get(leader, field.origin) + turned);
        vm.set(entity, field.angles, angles + vm.get(entity, field.v_angle));
        self.link_and_touch(vm, entity)
    }
}
