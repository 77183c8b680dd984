//! Where the player's eye and gun are: bob, roll, kicks, sway, smoothed stairs, and the chase camera.

use std::f32::consts::PI;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_console::{Cvar, Cvars, cvars};

use crate::level::Level;
use crate::placement::Placement;
use crate::stats::{Stat, Stats};
use crate::view_state::ViewInput;

cvars! { pub CVARS:
    CL_BOB = "cl_bob", "0.02", ARCHIVE, "How much the view bobs while walking.";
    CL_BOBCYCLE = "cl_bobcycle", "0.6", NONE, "Seconds from one bob to the next.";
    CL_BOBUP = "cl_bobup", "0.5", NONE, "The share of a bob that is spent up.";
    CL_ROLLANGLE = "cl_rollangle", "2.0", ARCHIVE, "Degrees that the view leans in a sidestep.";
    CL_ROLLSPEED = "cl_rollspeed", "200", NONE, "The sideways speed at which it leans fully.";
    V_IDLESCALE = "v_idlescale", "0", NONE, "How much the view sways.";
    V_IPITCH_CYCLE = "v_ipitch_cycle", "1", NONE, "The pace of the sway up and down.";
    V_IYAW_CYCLE = "v_iyaw_cycle", "2", NONE, "The pace of the sway from side to side.";
    V_IROLL_CYCLE = "v_iroll_cycle", "0.5", NONE, "The pace of the sway's roll.";
    V_IPITCH_LEVEL = "v_ipitch_level", "0.3", NONE, "Degrees of sway up and down.";
    V_IYAW_LEVEL = "v_iyaw_level", "0.3", NONE, "Degrees of sway from side to side.";
    V_IROLL_LEVEL = "v_iroll_level", "0.1", NONE, "Degrees of the sway's roll.";
    SCR_OFSX = "scr_ofsx", "0", NONE, "Moves the eye forward, in single player.";
    SCR_OFSY = "scr_ofsy", "0", NONE, "Moves the eye to the right, in single player.";
    SCR_OFSZ = "scr_ofsz", "0", NONE, "Moves the eye up, in single player.";
    R_VIEWMODEL_QUAKE = "r_viewmodel_quake", "0", ARCHIVE, "Raises the gun above the status bar, as in 1996.";
    pub CHASE_ACTIVE = "chase_active", "0", NONE, "Watches the player from behind.";
    CHASE_BACK = "chase_back", "100", NONE, "How far behind the chase camera is.";
    CHASE_UP = "chase_up", "16", NONE, "How far up the chase camera is.";
    CHASE_RIGHT = "chase_right", "0", NONE, "How far to the right the chase camera is.";
}

/// This keeps the eye off the planes of a map, where a water surface would vanish.
const PLANE_NUDGE: f32 = 1.0 / 32.0;
/// The eye stays in this box around the player's origin, and so out of walls.
const EYE_LIMITS: [Vec3; 2] = [Vec3::new(-14.0, -14.0, -22.0), Vec3::new(14.0, 14.0, 30.0)];
const DEAD_ROLL: f32 = 80.0;

fn vector(cvars: &Cvars, parts: [&Cvar; 3]) -> Vec3 {
    Vec3::from_array(parts.map(|part| cvars.f32(part)))
}

/// This follows id's `V_CalcBob`.
fn bob(speed: f32, time: f64, cvars: &Cvars) -> f32 {
    let cycle = (time / f64::from(cvars.f32(&CL_BOBCYCLE))).fract() as f32;
    let up = cvars.f32(&CL_BOBUP);
    let phase = if cycle < up { cycle / up } else { 1.0 + (cycle - up) / (1.0 - up) };
    let height = speed * cvars.f32(&CL_BOB) * (0.3 + 0.7 * libm::sinf(PI * phase));
    if height.is_nan() { 0.0 } else { height.clamp(-7.0, 4.0) }
}

/// This follows id's `V_AddIdle`.
fn sway(time: f64, cvars: &Cvars) -> Vec3 {
    let paces = vector(cvars, [&V_IPITCH_CYCLE, &V_IYAW_CYCLE, &V_IROLL_CYCLE]);
    let waves = paces.map(|pace| libm::sin(time * f64::from(pace)) as f32);
    waves * vector(cvars, [&V_IPITCH_LEVEL, &V_IYAW_LEVEL, &V_IROLL_LEVEL])
}

fn gun_lift(cvars: &Cvars) -> f32 {
    match cvars.i32(&crate::hud::VIEWSIZE) {
        _ if !cvars.bool(&R_VIEWMODEL_QUAKE) => 0.0,
        100 => 2.0,
        90 | 110 => 1.0,
        80 => 0.5,
        _ => 0.0,
    }
}

impl Level {
    pub fn view_input(&self, view_angles: Vec3, stats: &Stats) -> ViewInput {
        ViewInput {
            origin: self.own_placement().origin,
            velocity: self.player.velocity(self.clock.fraction),
            view_angles,
            eye_height: stats.number(Stat::VIEW_HEIGHT) as f32,
            on_ground: self.player.on_ground,
            dead: stats.integer(Stat::HEALTH) <= 0,
        }
    }

    /// At the end of a level the player's entity is the camera. This follows id's `V_CalcIntermissionRefdef`.
    #[doc(alias = "V_CalcIntermissionRefdef")]
    pub fn place_intermission_camera(&mut self, cvars: &Cvars) {
        let Placement { origin, angles } = self.own_placement();
        self.view.eye = Placement { origin, angles: angles + sway(self.clock.time, cvars) };
    }

    /// This follows id's `V_CalcRefdef`.
    #[doc(alias = "V_CalcRefdef")]
    pub fn place_camera(&mut self, body: &ViewInput, cvars: &Cvars) {
        let time = self.clock.time;
        let view = &mut self.view;
        let Axes { forward, right, up } = Axes::from_angles(body.view_angles.with_z(0.0));
        let bob = bob(body.velocity.truncate().length(), time, cvars);
        let head = Vec3::Z * (body.eye_height + bob);
        let feet = body.origin + Vec3::Z * view.stair_lag(body, self.clock.elapsed);

        let mut angles = body.view_angles;
        let sidestep = body.velocity.dot(right) / cvars.f32(&CL_ROLLSPEED).max(1.0);
        angles.z += sidestep.clamp(-1.0, 1.0) * cvars.f32(&CL_ROLLANGLE);
        angles += view.damage_kick(time, cvars);
        if body.dead {
            angles.z = DEAD_ROLL;
        }
        let shift = vector(cvars, [&SCR_OFSX, &SCR_OFSY, &SCR_OFSZ]) * f32::from(self.players.len() == 1);
        let offset = head + PLANE_NUDGE + forward * shift.x + right * shift.y + up * shift.z;
        view.eye = Placement {
            origin: feet + offset.max(EYE_LIMITS[0]).min(EYE_LIMITS[1]),
            angles: angles + sway(time, cvars) * cvars.f32(&V_IDLESCALE) + view.punch(time, cvars),
        };
        view.gun = Placement {
            origin: feet + head + forward * bob * 0.4 + Vec3::Z * gun_lift(cvars),
            angles: Vec3::new(-angles.x, angles.y, body.view_angles.z),
        };
        if cvars.bool(&CHASE_ACTIVE) {
            self.view.eye = self.chase(body.view_angles, cvars);
        }
    }

    /// Stands behind the player, short of any wall, and looks at what the player aims at.
    /// This follows id's `Chase_Update`.
    fn chase(&self, view_angles: Vec3, cvars: &Cvars) -> Placement {
        let Axes { forward, right, .. } = Axes::from_angles(view_angles);
        let head = self.view.gun.origin;
        let behind = head - forward * cvars.f32(&CHASE_BACK) + right * cvars.f32(&CHASE_RIGHT);
        let origin = self.line_of_sight(self.view.eye.origin, behind.with_z(head.z + cvars.f32(&CHASE_UP)));
        let sight = self.line_of_sight(head, head + forward * 65536.0) - origin;
        let level = sight.truncate().length();
        let yaw = if level > 0.0 { libm::atan2f(sight.y, sight.x).to_degrees() } else { view_angles.y };
        Placement { origin, angles: Vec3::new(-libm::atan2f(sight.z, level).to_degrees(), yaw, 0.0) }
    }
}
