//! `runstandardplayerphysics`: one movement command, run alike by a server and by the client that predicts it.

use glam::Vec3;

use super::{MoveContext, MoveType, MoveVars, Mover, PlayerState, client_think, move_player};

const MAX_SECONDS: f32 = 0.1;
const JUMP_SPEED: f32 = 270.0;
const SWIM_SPEED: f32 = 100.0;
/// The bit of `.pmove_flags` that says the jump button has not been let go.
const JUMP_HELD: i32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlayerCommand {
    /// The speeds that the player asks for: forward, right and up.
    pub wish: Vec3,
    pub jump: bool,
    pub seconds: f32,
    /// The game's time.
    pub time: f64,
    /// The entity's `.gravity`, in which 0 means 1.
    pub gravity: f32,
    /// The entity's `.maxspeed`, in which 0 means the server's.
    pub max_speed: f32,
    /// The entity's `.pmove_flags`.
    pub flags: f32,
}

/// Jumps, accelerates, moves and links, and returns the new `.pmove_flags`. The mover's view angles are the command's.
/// A mod that jumps in `PlayerPreThink` has left the ground by now, so it does not jump twice.
pub fn run_command<S: MoveContext>(
    mover: &mut Mover,
    player: &mut PlayerState,
    context: &mut S,
    vars: &MoveVars,
    command: &PlayerCommand,
) -> Result<f32, S::Error> {
    let seconds = if command.seconds > 0.0 { command.seconds.min(MAX_SECONDS).into() } else { 0.0 };
    let max_speed = if command.max_speed > 0.0 { command.max_speed } else { vars.max_speed };
    let vars = MoveVars { max_speed, ..*vars };
    let flags = command.flags as i32;
    let jumps = command.jump && !player.dead && mover.move_type == MoveType::Walk;
    let mut is_held = jumps && flags & JUMP_HELD != 0;
    if jumps && mover.water_level >= 2.0 {
        mover.velocity.z = SWIM_SPEED;
    } else if jumps && mover.on_ground && !is_held {
        (mover.velocity.z, mover.on_ground, is_held) = (mover.velocity.z + JUMP_SPEED, false, true);
    }
    // The body turns first, so that the move does not depend on how it stood, which a client does not know.
    if !player.dead && !player.fix_angle {
        player.angles = Vec3::new(0.0, mover.view_angles.y, 0.0);
    }
    client_think(mover, player, context, &vars, command.wish, command.time, seconds);
    mover.velocity = vars.limit(mover.velocity);
    move_player(mover, context, &vars, command.gravity, seconds)?;
    context.link(mover)?;
    Ok((flags & !JUMP_HELD | i32::from(is_held)) as f32)
}
