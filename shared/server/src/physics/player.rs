//! A player's frame. In id's game the server steers and moves the player once a tick, by the latest command.
//! A mod with `SV_RunClientCommand` does that itself, once for each command, so that its client can predict it.

use glam::Vec3;
use temblor_qcworld::Intent;
use temblor_vm::{Entity, Vm};
use temblor_world::movement::{self, MoveType};

use crate::host::{Host, Result};
use crate::player::Stage;

const EYES_UNDER_WATER: f32 = 3.0;

impl Host<'_> {
    /// Turns a player's input into velocity, before anything else happens in the frame.
    pub fn steer_player(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let Some(player) = self.players.get(entity).filter(|player| player.stage == Stage::Playing) else {
            return Ok(());
        };
        let is_bot = player.connection.is_bot();
        let wish = if is_bot { self.optional.movement.get(vm, entity) } else { player.input.movement };
        match (self.hook.run_client_command, self.hook.player_physics) {
            (Some(_), _) => Ok(()),
            (None, Some(own)) => self.run(vm, Some(own), entity),
            (None, None) => self.steer(vm, entity, wish),
        }
    }

    fn steer(&mut self, vm: &mut Vm, entity: Entity, wish: Vec3) -> Result {
        let (settings, time, seconds) = (self.level.movement, vm.time, self.level.seconds);
        let mut body = self.body(vm, entity);
        self.with_mover(vm, entity, |mover, around| {
            movement::steer(mover, &mut body, around, &settings, wish, time, seconds);
            Ok(())
        })?;
        vm.set(entity, self.field.angles, body.angles);
        vm.set(entity, self.field.punchangle, body.punch_angles);
        vm.set(entity, self.field.teleport_time, body.teleport_time);
        Ok(())
    }

    fn body(&self, vm: &Vm, entity: Entity) -> movement::Player {
        let field = self.field;
        movement::Player {
            angles: vm.get(entity, field.angles),
            punch_angles: vm.get(entity, field.punchangle),
            teleport_time: vm.get(entity, field.teleport_time),
            water_jump_velocity: vm.get(entity, field.movedir),
            fix_angle: vm.get(entity, field.fixangle),
            dead: vm.get(entity, field.health) <= 0.0,
        }
    }

    pub(super) fn run_player(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        // Quirk kept: a player thinks from the moment of connecting, on a blank entity, before `ClientConnect`.
        let first_stage = if self.handles.needs_other_engine { Stage::Spawned } else { Stage::Waiting };
        if self.players.get(entity).is_none_or(|player| player.stage < first_stage) {
            return Ok(());
        }
        if self.hook.run_client_command.is_some() {
            return self.run_commands(vm, entity);
        }
        self.run(vm, self.hook.player_pre_think, entity)?;
        self.limit_velocity(vm, entity);
        match self.field.move_type(vm, entity) {
            move_type @ (MoveType::Walk | MoveType::Fly | MoveType::Noclip) => {
                self.think(vm, entity)?;
                self.move_as_player(vm, entity, move_type)?;
            }
            _ => self.run_entity(vm, entity)?,
        }
        self.end_move(vm, entity)
    }

    /// Quirk kept: the move type is the one that the entity had before it thought.
    pub(super) fn move_as_player(&mut self, vm: &mut Vm, entity: Entity, move_type: MoveType) -> Result {
        let (settings, seconds, gravity) =
            (self.level.movement, self.level.seconds, self.optional.gravity.get(vm, entity));
        self.with_mover(vm, entity, |mover, around| {
            mover.move_type = move_type;
            movement::move_player(mover, around, &settings, gravity, seconds)
        })
    }

    fn end_move(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        self.link_and_touch(vm, entity)?;
        let is_submerged = |vm: &Vm, host: &Self| vm.get(entity, host.field.waterlevel) >= EYES_UNDER_WATER;
        let was_submerged = is_submerged(vm, self);
        self.run(vm, self.hook.player_post_think, entity)?;
        // Mods make water of their own this way, and the client cannot see it in the map.
        let is_forced = !was_submerged && is_submerged(vm, self);
        if let Some(player) = self.players.get_mut(entity)
            && std::mem::replace(&mut player.viewer.is_forced_under_water, is_forced) != is_forced
        {
            player.connection.stuff(format!("//v_water {}\n", u8::from(is_forced)));
        }
        Ok(())
    }

    fn run_commands(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let Some(player) = self.players.get_mut(entity) else { return Ok(()) };
        if player.input.sequence == 0 {
            let mut input = Intent { seconds: self.level.seconds as f32, ..player.input };
            player.input.impulse = 0;
            input.angles = vm.get(entity, self.field.v_angle);
            if player.connection.is_bot() {
                input.movement = self.optional.movement.get(vm, entity);
            }
            return self.run_command(vm, entity, &input);
        }
        while let Some(player) = self.players.get_mut(entity).filter(|player| !player.commands_due.is_empty()) {
            let mut input = player.commands_due.remove(0);
            input.seconds = player.time_to_move.take(input.seconds.into()) as f32;
            player.input_run = input.sequence;
            self.apply_input(vm, entity, &input);
            self.run_command(vm, entity, &input)?;
        }
        Ok(())
    }

    fn run_command(&mut self, vm: &mut Vm, entity: Entity, input: &Intent) -> Result {
        let field = self.field;
        self.handles.input.write(vm, input);
        if vm.get(entity, field.health) > 0.0 && !vm.get(entity, field.fixangle) {
            let roll = vm.get(entity, field.angles).z;
            vm.set(entity, field.angles, Vec3::new(-input.angles.x / 3.0, input.angles.y, roll));
        }
        self.limit_velocity(vm, entity);
        self.run(vm, self.hook.player_pre_think, entity)?;
        self.think(vm, entity)?;
        self.run(vm, self.hook.run_client_command, entity)?;
        self.end_move(vm, entity)
    }

    /// `runstandardplayerphysics`: one command's movement, by the `input_*` globals.
    pub fn run_standard_physics(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let (field, optional, settings) = (self.field, self.optional, self.level.movement);
        let intent = self.handles.input.read(vm);
        let command = movement::Command {
            gravity: optional.gravity.get(vm, entity),
            max_speed: optional.maxspeed.get(vm, entity),
            flags: vm.get(entity, field.pmove_flags),
            ..intent.command(vm.time)
        };
        vm.set(entity, field.v_angle, intent.angles);
        let before = self.body(vm, entity);
        let mut body = before;
        let flags = self.with_mover(vm, entity, |mover, around| {
            movement::run_command(mover, &mut body, around, &settings, &command)
        })?;
        vm.set(entity, field.pmove_flags, flags);
        // What a teleporter or a trap on the way has set must stay.
        let after = self.body(vm, entity);
        if after == before {
            vm.set(entity, field.angles, body.angles);
            vm.set(entity, field.punchangle, body.punch_angles);
            vm.set(entity, field.teleport_time, body.teleport_time);
        }
        Ok(())
    }

    /// Updates the pitch that a keyboard player's view drifts to.
    pub fn follow_slope(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        let yaw = vm.get(entity, self.field.angles).y;
        if let Some(pitch) =
            self.with_mover(vm, entity, |mover, around| Ok(movement::ideal_pitch(mover, yaw, around)))?
        {
            vm.set(entity, self.field.idealpitch, pitch * self.console.cvars.f32(&crate::cvars::SV_IDEALPITCHSCALE));
        }
        Ok(())
    }
}
