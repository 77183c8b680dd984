//! How things move, and players above all: one copy for the server's physics and the client's prediction.
//!
//! A host copies an entity into a `Mover`, calls these functions, and copies it back. QuakeC runs in mid-move, from
//! `MoveContext::link` and `impact`, which must store the mover first and load it again afterwards.
//! `seconds` is `f64` wherever id's `host_frametime` meets a float, for the rounding is part of the physics.

mod accelerate;
mod command;
mod fly;
mod step;
mod walk;

pub use accelerate::{PlayerState, calc_roll, client_think, ideal_pitch};
pub use command::{PlayerCommand, run_command};
pub use fly::{Blocked, clip_velocity, fly_move, push_entity};
use glam::Vec3;
pub use step::{Footing, Stepper, step_vector, turn_towards};
pub use walk::{Stuck, check_stuck, check_water, walk_move};

use crate::{Bounds, Contents, Solid, SweepKind, Trace};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MoveType {
    #[default]
    None,
    Walk,
    Step,
    Fly,
    Toss,
    Push,
    Noclip,
    FlyMissile,
    Bounce,
    /// The re-release's `MOVETYPE_GIB`. DarkPlaces has the same number for `MOVETYPE_BOUNCEMISSILE`.
    Gib,
    /// DarkPlaces' `MOVETYPE_FOLLOW`.
    Follow,
    Other(i32),
}

impl MoveType {
    /// Reads QuakeC's `.movetype`.
    #[inline]
    pub fn from_field(value: f32) -> Self {
        match value as i32 {
            0 => Self::None,
            3 => Self::Walk,
            4 => Self::Step,
            5 => Self::Fly,
            6 => Self::Toss,
            7 => Self::Push,
            8 => Self::Noclip,
            9 => Self::FlyMissile,
            10 => Self::Bounce,
            11 => Self::Gib,
            12 => Self::Follow,
            other => Self::Other(other),
        }
    }
}

/// The fields of an entity that moving reads. It writes only those above `size`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mover {
    pub origin: Vec3,
    /// The last place where it was not stuck.
    pub old_origin: Vec3,
    pub velocity: Vec3,
    /// It has `FL_ONGROUND`.
    pub on_ground: bool,
    pub ground_entity: u32,
    /// It has `FL_WATERJUMP`.
    pub water_jumping: bool,
    /// 0 dry, 1 feet, 2 waist, 3 eyes. Quirk kept: a corpse that has landed on dry ground holds -1.
    pub water_level: f32,
    pub water_type: Contents,
    pub size: Bounds,
    pub move_type: MoveType,
    pub solid: Solid,
    pub view_angles: Vec3,
    pub view_height: f32,
    /// QuakeC has freed it, so the move ends.
    pub removed: bool,
}

impl Default for Mover {
    /// A standing player.
    fn default() -> Self {
        Self {
            origin: Vec3::ZERO,
            old_origin: Vec3::ZERO,
            velocity: Vec3::ZERO,
            on_ground: false,
            ground_entity: 0,
            water_jumping: false,
            water_level: 0.0,
            water_type: Contents::EMPTY,
            size: Bounds::PLAYER,
            move_type: MoveType::Walk,
            solid: Solid::SlideBox,
            view_angles: Vec3::ZERO,
            view_height: 22.0,
            removed: false,
        }
    }
}

/// What a mover needs of its host in the middle of a move.
pub trait MoveContext {
    /// A fault in QuakeC, which ends the move.
    type Error;

    /// Sweeps a box through everything but the mover.
    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace;
    fn contents(&self, point: Vec3) -> Contents;
    /// Links the mover where it now is, and touches the triggers there.
    fn link(&mut self, mover: &mut Mover) -> Result<(), Self::Error>;
    /// The mover has run into `trace.entity`, which is never `None`.
    fn impact(&mut self, mover: &mut Mover, trace: &Trace) -> Result<(), Self::Error>;
}

/// The cvars of movement, which QuakeWorld calls `movevars`. The defaults are id's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MoveVars {
    pub gravity: f32,
    pub max_velocity: f32,
    pub friction: f32,
    pub edge_friction: f32,
    pub stop_speed: f32,
    pub max_speed: f32,
    pub accelerate: f32,
    pub roll_angle: f32,
    pub roll_speed: f32,
    /// Players cannot walk up steps: `sv_nostep`.
    pub no_step: bool,
    /// `sv_altnoclip`: noclip flies where the player looks.
    pub noclip_follows_view: bool,
}

impl Default for MoveVars {
    fn default() -> Self {
        Self {
            gravity: 800.0,
            max_velocity: 2000.0,
            friction: 4.0,
            edge_friction: 2.0,
            stop_speed: 100.0,
            max_speed: 320.0,
            accelerate: 10.0,
            roll_angle: 2.0,
            roll_speed: 200.0,
            no_step: false,
            noclip_follows_view: true,
        }
    }
}

impl MoveVars {
    /// The velocity after falling, as in `SV_AddGravity`. `scale` is the entity's `.gravity`, in which 0 means 1.
    #[inline]
    pub fn add_gravity(&self, velocity: Vec3, scale: f32, seconds: f64) -> Vec3 {
        let pull = if scale == 0.0 { self.gravity } else { scale * self.gravity };
        velocity.with_z((f64::from(velocity.z) - f64::from(pull) * seconds) as f32)
    }

    /// Holds each axis within the speed limit, and makes NaN zero.
    #[inline]
    pub fn limit(&self, velocity: Vec3) -> Vec3 {
        velocity.map(|speed| match speed {
            _ if speed.is_nan() => 0.0,
            _ if speed > self.max_velocity => self.max_velocity,
            _ => speed.max(-self.max_velocity),
        })
    }
}

/// A player's move for one frame, after `client_think` and any thinking: walking, flying or noclip. Other move types stay
/// where they are. The host links the mover afterwards.
pub fn move_player<S: MoveContext>(
    mover: &mut Mover,
    context: &mut S,
    vars: &MoveVars,
    gravity_scale: f32,
    seconds: f64,
) -> Result<(), S::Error> {
    match mover.move_type {
        MoveType::Walk => {
            if !check_water(mover, context) && !mover.water_jumping {
                mover.velocity = vars.add_gravity(mover.velocity, gravity_scale, seconds);
            }
            check_stuck(mover, context)?;
            walk_move(mover, context, vars, seconds)?;
        }
        MoveType::Fly => _ = fly_move(mover, context, seconds as f32)?,
        MoveType::Noclip => mover.origin += mover.velocity * seconds as f32,
        _ => {}
    }
    Ok(())
}

/// Whether a slope with this normal can be stood on.
#[inline]
pub fn is_floor(normal: Vec3) -> bool {
    f64::from(normal.z) > 0.7
}
