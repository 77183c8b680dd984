//! Turns a player's input into velocity: friction, and acceleration on the ground, in the air and in water.

use glam::Vec3;
use temblor_base::angles::Axes;

use super::{MoveContext, MoveType, MoveVars, Mover, step_vector};
use crate::{Bounds, SweepKind};

/// What [`client_think`] needs besides the [`Mover`]. It writes the first three fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlayerState {
    /// The angles of the body, which follow the view.
    pub angles: Vec3,
    pub punch_angles: Vec3,
    /// Until then a water jump lasts, and a player who has teleported cannot back up.
    pub teleport_time: f32,
    /// The velocity of a water jump, from `.movedir`.
    pub water_jump_velocity: Vec3,
    pub fix_angle: bool,
    pub dead: bool,
}

/// Follows `SV_ClientThink`. `wish` is the speed that the player asks for: forward, right and up.
#[doc(alias = "SV_ClientThink")]
pub fn client_think(
    mover: &mut Mover,
    player: &mut PlayerState,
    context: &impl MoveContext,
    vars: &MoveVars,
    wish: Vec3,
    time: f64,
    seconds: f64,
) {
    const PUNCH_DECAY: f64 = 10.0;
    if mover.move_type == MoveType::None {
        return;
    }
    let (punch, strength) = direction_and_length(player.punch_angles);
    player.punch_angles = punch * slowed(strength, PUNCH_DECAY * seconds);
    if player.dead {
        return;
    }
    player.angles.z = calc_roll(player.angles, mover.velocity, vars.roll_angle, vars.roll_speed) * 4.0;
    if !player.fix_angle {
        let view = mover.view_angles + player.punch_angles;
        (player.angles.x, player.angles.y) = (-view.x / 3.0, view.y);
    }

    let noclip = mover.move_type == MoveType::Noclip;
    if mover.water_jumping {
        if time > player.teleport_time.into() || mover.water_level == 0.0 {
            (mover.water_jumping, player.teleport_time) = (false, 0.0);
        }
        mover.velocity = player.water_jump_velocity.with_z(mover.velocity.z);
    } else if noclip && vars.noclip_follows_view {
        let mut velocity = wish_velocity(wish, mover.view_angles);
        velocity.z += wish.z * 2.0;
        let (direction, speed) = direction_and_length(velocity);
        mover.velocity = if speed > vars.max_speed { direction * vars.max_speed } else { velocity };
    } else if mover.water_level >= 2.0 && !noclip {
        water_move(mover, vars, wish, seconds);
    } else {
        let just_teleported = time < player.teleport_time.into();
        let wish = if just_teleported && wish.x < 0.0 { wish.with_x(0.0) } else { wish };
        let rise = if mover.move_type == MoveType::Walk { 0.0 } else { wish.z };
        air_move(mover, context, vars, wish_velocity(wish, player.angles).with_z(rise), seconds);
    }
}

/// The degrees of roll for moving sideways, as in `V_CalcRoll`. They reach `max_roll` at `full_speed`.
#[doc(alias = "V_CalcRoll")]
pub fn calc_roll(angles: Vec3, velocity: Vec3, max_roll: f32, full_speed: f32) -> f32 {
    let sideways = velocity.dot(Axes::from_angles(angles).right);
    let roll = if sideways.abs() < full_speed { sideways.abs() * max_roll / full_speed } else { max_roll };
    if sideways < 0.0 { -roll } else { roll }
}

fn wish_velocity(wish: Vec3, angles: Vec3) -> Vec3 {
    let axes = Axes::from_angles(angles);
    axes.forward * wish.x + axes.right * wish.y
}

fn direction_and_length(vector: Vec3) -> (Vec3, f32) {
    let length = vector.length();
    (if length == 0.0 { vector } else { vector * (1.0 / length) }, length)
}

fn slowed(speed: f32, loss: f64) -> f32 {
    ((f64::from(speed) - loss) as f32).max(0.0)
}

/// The wished velocity and its speed, held to the limit.
fn capped(wish: Vec3, max_speed: f32) -> (Vec3, f32) {
    let speed = wish.length();
    if speed > max_speed { (wish * (max_speed / speed), max_speed) } else { (wish, speed) }
}

fn accelerate(velocity: &mut Vec3, direction: Vec3, shortfall: f32, gain: f64) {
    if shortfall > 0.0 {
        *velocity += direction * (gain as f32).min(shortfall);
    }
}

/// Follows `SV_AirMove`, which also moves a player on the ground.
fn air_move(mover: &mut Mover, context: &impl MoveContext, vars: &MoveVars, wish: Vec3, seconds: f64) {
    /// In the air only this much speed can be gained along the wish; turning the wish is how strafe jumping works.
    const AIR_SPEED: f32 = 30.0;
    let (velocity, speed) = capped(wish, vars.max_speed);
    let (direction, target, gain) = if mover.move_type == MoveType::Noclip {
        mover.velocity = velocity;
        return;
    } else if mover.on_ground {
        ground_friction(mover, context, vars, seconds);
        (direction_and_length(wish).0, speed, f64::from(vars.accelerate) * seconds * f64::from(speed))
    } else {
        let (direction, length) = direction_and_length(velocity);
        (direction, length.min(AIR_SPEED), f64::from(vars.accelerate * speed) * seconds)
    };
    let shortfall = target - mover.velocity.dot(direction);
    accelerate(&mut mover.velocity, direction, shortfall, gain);
}

/// Follows `SV_UserFriction`. Friction is greater when there is a drop just ahead.
fn ground_friction(mover: &mut Mover, context: &impl MoveContext, vars: &MoveVars, seconds: f64) {
    const LOOK_AHEAD: f32 = 16.0;
    const DROP: f32 = 34.0;
    let speed = mover.velocity.truncate().length();
    if speed == 0.0 {
        return;
    }
    let toes = mover.origin + (mover.velocity / speed * LOOK_AHEAD).with_z(mover.size.mins.z);
    let at_edge = context.trace(toes, toes.with_z(toes.z - DROP), Bounds::POINT, SweepKind::NoMonsters).fraction == 1.0;
    let friction = if at_edge { vars.friction * vars.edge_friction } else { vars.friction };
    mover.velocity *= slowed(speed, seconds * f64::from(speed.max(vars.stop_speed)) * f64::from(friction)) / speed;
}

/// Follows `SV_WaterMove`.
fn water_move(mover: &mut Mover, vars: &MoveVars, wish: Vec3, seconds: f64) {
    const SINKING: f32 = -60.0;
    const WATER_SPEED_SCALE: f64 = 0.7;
    let mut velocity = wish_velocity(wish, mover.view_angles);
    velocity.z += if wish == Vec3::ZERO { SINKING } else { wish.z };
    let (velocity, dry_speed) = capped(velocity, vars.max_speed);
    let target = (f64::from(dry_speed) * WATER_SPEED_SCALE) as f32;

    let speed = mover.velocity.length();
    let remaining = slowed(speed, seconds * f64::from(speed) * f64::from(vars.friction));
    if speed != 0.0 {
        mover.velocity *= remaining / speed;
    }
    let gain = f64::from(vars.accelerate * target) * seconds;
    accelerate(&mut mover.velocity, direction_and_length(velocity).0, target - remaining, gain);
}

/// The pitch that follows a steady slope or stair ahead, before `sv_idealpitchscale`. `None` keeps the last one.
#[doc(alias = "SV_SetIdealPitch")]
pub fn ideal_pitch(mover: &Mover, yaw: f32, context: &impl MoveContext) -> Option<f32> {
    const SPACING: f32 = 12.0;
    const DEPTH: f32 = 160.0;
    if !mover.on_ground {
        return None;
    }
    let ahead = step_vector(yaw, 1.0);
    let floor_at = |paces: u8| {
        let top = mover.origin + (ahead * f32::from(paces) * SPACING).with_z(mover.view_height);
        let bottom = top.with_z(top.z - DEPTH);
        let trace = context.trace(top, bottom, Bounds::POINT, SweepKind::NoMonsters);
        (!trace.all_solid && trace.fraction < 1.0).then_some(top.z + trace.fraction * (bottom.z - top.z))
    };
    let mut last_floor = floor_at(3)?;
    let mut slope = 0;
    let mut steps = 0;
    for paces in 4..9 {
        let floor = floor_at(paces)?;
        let rise = (floor - last_floor) as i32;
        if rise != 0 {
            if slope != 0 && rise != slope {
                return None;
            }
            (slope, steps) = (rise, steps + 1);
        }
        last_floor = floor;
    }
    (steps != 1).then_some(0.0 - slope as f32)
}
