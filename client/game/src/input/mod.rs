//! Turns buttons, the mouse and a pad's sticks into view angles and move commands.
//!
//! Looking is applied every frame; a command leaves at the server's pace, however fast the display is.

mod buttons;
mod drift;

use std::collections::VecDeque;

use glam::{Vec2, Vec3};
use temblor_console::{Cvars, cvars};
use temblor_entities::UserCommand;

pub use self::buttons::{Button, Buttons};
use self::drift::LOOKSPRING;
pub use self::drift::{CVARS as DRIFT_CVARS, PitchDrift};

cvars! { pub CVARS:
    CL_FORWARDSPEED = "cl_forwardspeed", "200", ARCHIVE, "Walking speed forward.";
    CL_BACKSPEED = "cl_backspeed", "200", ARCHIVE, "Walking speed backward.";
    CL_SIDESPEED = "cl_sidespeed", "350", NONE, "Walking speed sideways.";
    CL_UPSPEED = "cl_upspeed", "200", NONE, "Swimming speed up and down.";
    CL_MOVESPEEDKEY = "cl_movespeedkey", "2.0", NONE, "How much faster running is.";
    CL_ALWAYSRUN = "cl_alwaysrun", "1", ARCHIVE, "Runs by default; +speed then walks.";
    CL_YAWSPEED = "cl_yawspeed", "140", NONE, "Degrees a second of +left and +right.";
    CL_PITCHSPEED = "cl_pitchspeed", "150", NONE, "Degrees a second of +lookup and +lookdown.";
    CL_ANGLESPEEDKEY = "cl_anglespeedkey", "1.5", NONE, "How much faster keys turn while running.";
    CL_MAXPITCH = "cl_maxpitch", "90", ARCHIVE, "How far down the view turns.";
    CL_MINPITCH = "cl_minpitch", "-90", ARCHIVE, "How far up the view turns.";
    FREELOOK = "freelook", "1", ARCHIVE, "The mouse looks up and down without +mlook.";
    LOOKSTRAFE = "lookstrafe", "0", ARCHIVE, "The mouse steps sideways during mouse look.";
    SENSITIVITY = "sensitivity", "3", ARCHIVE, "Mouse speed.";
    M_YAW = "m_yaw", "0.022", ARCHIVE, "Degrees turned by a mouse count.";
    M_PITCH = "m_pitch", "0.022", ARCHIVE, "Degrees tilted by a mouse count; negative inverts.";
    M_FORWARD = "m_forward", "1", ARCHIVE, "Forward speed for a mouse count.";
    M_SIDE = "m_side", "0.8", ARCHIVE, "Sideways speed for a mouse count.";
    JOY_DEADZONE_LOOK = "joy_deadzone_look", "0.175", ARCHIVE, "The look stick's travel that is ignored.";
    JOY_DEADZONE_MOVE = "joy_deadzone_move", "0.175", ARCHIVE, "The move stick's travel that is ignored.";
    JOY_OUTER_LOOK = "joy_outer_threshold_look", "0.02", ARCHIVE, "The look stick's last travel, which counts as full.";
    JOY_OUTER_MOVE = "joy_outer_threshold_move", "0.02", ARCHIVE, "The move stick's last travel, which counts as full.";
    JOY_EXPONENT = "joy_exponent", "2", ARCHIVE, "The look stick's curve; 1 is straight.";
    JOY_EXPONENT_MOVE = "joy_exponent_move", "2", ARCHIVE, "The move stick's curve; 1 is straight.";
    JOY_SENSITIVITY_YAW = "joy_sensitivity_yaw", "240", ARCHIVE, "Degrees a second that the look stick turns.";
    JOY_SENSITIVITY_PITCH = "joy_sensitivity_pitch", "130", ARCHIVE, "Degrees a second that the look stick tilts.";
    JOY_INVERT = "joy_invert", "0", ARCHIVE, "Pushing the look stick forward looks down.";
    JOY_SWAPMOVELOOK = "joy_swapmovelook", "0", ARCHIVE, "The left stick looks and the right one moves.";
}

/// The speed at which the stock server caps a player.
const RUNNING_SPEED: f32 = 320.0;
/// A client module can replay this many commands, which is over three seconds of them.
const MAX_HISTORY: usize = 256;
/// The buttons that are sent, in the order of their bits in a command.
const SENT_BUTTONS: [Button; 9] = [
    Button::Attack,
    Button::Jump,
    Button::Extra3,
    Button::Extra4,
    Button::Extra5,
    Button::Extra6,
    Button::Extra7,
    Button::Extra8,
    Button::Use,
];

/// One frame of the analog controls. Keys and buttons come as console commands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AnalogInput {
    /// The mouse's counts since the last frame; x is right and y is down.
    pub mouse: Vec2,
    /// The sticks' raw positions, from -1 to 1; x is right and y is down.
    pub left_stick: Vec2,
    pub right_stick: Vec2,
}

#[derive(Default)]
pub struct Controls {
    pub buttons: Buttons,
    pub angles: Vec3,
    pub impulse: u8,
    pub drift: PitchDrift,
    /// What has gathered for the next command; its `movement` is the mouse's and the stick's alone.
    pub pending: UserCommand,
    stick_movement: Vec3,
    sent: VecDeque<UserCommand>,
}

/// Returns a stick's position without its dead zones, on a power curve.
fn shaped(stick: Vec2, deadzone: f32, outer: f32, exponent: f32) -> Vec2 {
    let (direction, travel) = stick.normalize_and_length();
    let live = ((travel - deadzone) / (1.0 - deadzone - outer).max(0.01)).min(1.0);
    if travel > deadzone.max(0.0) { direction * libm::powf(live, exponent) } else { Vec2::ZERO }
}

impl Controls {
    fn is_running(&self, cvars: &Cvars) -> bool {
        self.buttons.held(Button::Speed) != cvars.bool(&CL_ALWAYSRUN)
    }

    pub fn is_mouse_looking(&self, cvars: &Cvars) -> bool {
        self.buttons.held(Button::MouseLook) || cvars.bool(&FREELOOK)
    }

    pub fn end_mouse_look(&mut self, cvars: &Cvars) {
        if !self.is_mouse_looking(cvars) && cvars.bool(&LOOKSPRING) {
            self.drift.start(cvars);
        }
    }

    /// Call this in each frame in which the player is on the ground.
    pub fn drift_towards(&mut self, ideal_pitch: f32, seconds: f32, cvars: &Cvars) {
        let is_walking = self.last_sent().movement.x.abs() >= cvars.f32(&CL_FORWARDSPEED);
        self.drift.advance(&mut self.angles.x, ideal_pitch, is_walking, seconds, cvars);
    }

    fn balance(&self, positive: Button, negative: Button) -> f32 {
        self.buttons.share(positive) - self.buttons.share(negative)
    }

    /// Turns the view. `aim` slows the turn, as when the view is zoomed; at 0 the view stays put.
    pub fn look(&mut self, analog: &AnalogInput, seconds: f32, aim: f32, cvars: &Cvars) {
        self.pending.seconds += seconds;
        let turn = self.key_turn(seconds, cvars) * f32::from(aim != 0.0)
            + (self.mouse_turn(analog.mouse, cvars) + self.stick_turn(analog, cvars) * seconds) * aim;
        if !turn.is_finite() {
            return;
        }
        if turn.y != 0.0 || analog.mouse != Vec2::ZERO && self.is_mouse_looking(cvars) {
            self.drift.stop();
        }
        self.angles.x = (self.angles.x + turn.y).min(cvars.f32(&CL_MAXPITCH)).max(cvars.f32(&CL_MINPITCH));
        self.angles.y = (self.angles.y - turn.x).rem_euclid(360.0);
        self.angles.z = self.angles.z.clamp(-50.0, 50.0);
    }

    /// Returns degrees to the right and down, as the other turns do. This follows id's `CL_AdjustAngles`.
    fn key_turn(&self, seconds: f32, cvars: &Cvars) -> Vec2 {
        let mut turn = Vec2::new(0.0, self.balance(Button::LookDown, Button::LookUp));
        if !self.buttons.held(Button::Strafe) {
            turn.x = self.balance(Button::Right, Button::Left);
        }
        if self.buttons.held(Button::KeyLook) {
            turn.y += self.balance(Button::Back, Button::Forward);
        }
        let speed_scale = if self.is_running(cvars) { cvars.f32(&CL_ANGLESPEEDKEY) } else { 1.0 };
        turn * Vec2::new(cvars.f32(&CL_YAWSPEED), cvars.f32(&CL_PITCHSPEED)) * speed_scale * seconds
    }

    /// This follows id's `IN_MouseMove`.
    fn mouse_turn(&mut self, mouse: Vec2, cvars: &Cvars) -> Vec2 {
        let counts = mouse * cvars.f32(&SENSITIVITY);
        let looking = self.is_mouse_looking(cvars);
        let strafing = self.buttons.held(Button::Strafe);
        let mut turn = counts * Vec2::new(cvars.f32(&M_YAW), cvars.f32(&M_PITCH));
        if strafing || looking && cvars.bool(&LOOKSTRAFE) {
            self.pending.movement.y += counts.x * cvars.f32(&M_SIDE);
            turn.x = 0.0;
        }
        if strafing || !looking {
            self.pending.movement.x -= counts.y * cvars.f32(&M_FORWARD);
            turn.y = 0.0;
        }
        turn
    }

    /// This follows Ironwail's `IN_JoyMove`.
    fn stick_turn(&mut self, analog: &AnalogInput, cvars: &Cvars) -> Vec2 {
        let sticks = [analog.left_stick, analog.right_stick];
        let swapped = usize::from(cvars.bool(&JOY_SWAPMOVELOOK));
        let shape = |stick, settings: [_; 3]| {
            let [deadzone, outer, exponent] = settings.map(|cvar| cvars.f32(cvar));
            shaped(stick, deadzone, outer, exponent)
        };
        let walk = shape(sticks[swapped], [&JOY_DEADZONE_MOVE, &JOY_OUTER_MOVE, &JOY_EXPONENT_MOVE]);
        let look = shape(sticks[1 - swapped], [&JOY_DEADZONE_LOOK, &JOY_OUTER_LOOK, &JOY_EXPONENT]);
        let speed = if self.is_running(cvars) { RUNNING_SPEED } else { cvars.f32(&CL_FORWARDSPEED) };
        self.stick_movement = Vec3::new(-walk.y, walk.x, 0.0) * speed;
        let tilt = cvars.f32(&JOY_SENSITIVITY_PITCH) * if cvars.bool(&JOY_INVERT) { -1.0 } else { 1.0 };
        look * Vec2::new(cvars.f32(&JOY_SENSITIVITY_YAW), tilt)
    }

    /// Makes the next move command, which stands for `seconds` of play.
    #[doc(alias = "CL_BaseMove")]
    pub fn take_command(&mut self, seconds: f64, cvars: &Cvars) -> UserCommand {
        let buttons = (0..).zip(SENT_BUTTONS).map(|(bit, button)| u32::from(self.buttons.share(button) > 0.0) << bit);
        let command = UserCommand {
            angles: self.angles,
            buttons: buttons.sum(),
            movement: self.key_movement(cvars) + self.stick_movement + self.pending.movement,
            impulse: std::mem::take(&mut self.impulse),
            seconds: seconds as f32,
            ..self.pending
        };
        self.buttons.end_move();
        self.pending = UserCommand {
            sequence: command.sequence.wrapping_add(1),
            seconds: (self.pending.seconds - command.seconds).max(0.0),
            movement: Vec3::ZERO,
            impulse: 0,
            ..command
        };
        command
    }

    fn key_movement(&self, cvars: &Cvars) -> Vec3 {
        let mut side = self.balance(Button::MoveRight, Button::MoveLeft);
        if self.buttons.held(Button::Strafe) {
            side += self.balance(Button::Right, Button::Left);
        }
        let mut forward = 0.0;
        if !self.buttons.held(Button::KeyLook) {
            forward += self.buttons.share(Button::Forward) * cvars.f32(&CL_FORWARDSPEED);
            forward -= self.buttons.share(Button::Back) * cvars.f32(&CL_BACKSPEED);
        }
        let up = self.balance(Button::MoveUp, Button::MoveDown) * cvars.f32(&CL_UPSPEED);
        let speed_scale = if self.is_running(cvars) { cvars.f32(&CL_MOVESPEEDKEY) } else { 1.0 };
        Vec3::new(forward, side * cvars.f32(&CL_SIDESPEED), up) * speed_scale
    }

    pub fn remember(&mut self, command: UserCommand) {
        if self.sent.len() == MAX_HISTORY {
            self.sent.pop_front();
        }
        self.sent.push_back(command);
    }

    pub fn last_sent(&self) -> UserCommand {
        self.sent.back().copied().unwrap_or_default()
    }

    /// Returns a command that was sent, or the one that is gathering.
    pub fn recall(&self, sequence: u32) -> Option<UserCommand> {
        if sequence == self.pending.sequence {
            return Some(UserCommand { angles: self.angles, movement: self.last_sent().movement, ..self.pending });
        }
        self.sent.get(sequence.wrapping_sub(self.sent.front()?.sequence) as usize).copied()
    }

    /// Held buttons stay held, and commands go on being numbered.
    pub fn enter_level(&mut self) {
        self.sent.clear();
        self.pending = UserCommand { sequence: self.pending.sequence, ..UserCommand::default() };
        self.drift.stop();
    }
}
