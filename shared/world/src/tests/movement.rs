use std::convert::Infallible;

use super::*;
use crate::movement::*;

const FRAME: f64 = 1.0 / 64.0;
const STANDING: f32 = 24.0 + DIST_EPSILON;

struct Course {
    scene: Scene,
    touch: fn(&mut Mover),
}

impl MoveContext for Course {
    type Error = Infallible;

    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace {
        self.scene.sweep(start, end, size, kind, None)
    }

    fn contents(&self, point: Vec3) -> Contents {
        self.scene.world.contents(point)
    }

    fn link(&mut self, _: &mut Mover) -> Result<(), Infallible> {
        Ok(())
    }

    fn impact(&mut self, mover: &mut Mover, _: &Trace) -> Result<(), Infallible> {
        (self.touch)(mover);
        Ok(())
    }
}

impl Course {
    fn new(brushes: &[Brush]) -> Self {
        Self { scene: Scene::new(brushes), touch: |_| {} }
    }

    fn play(&mut self, mut mover: Mover, wish: Vec3, frames: u32) -> Mover {
        let mut player = PlayerState::default();
        let vars = MoveVars::default();
        for _ in 0..frames {
            client_think(&mut mover, &mut player, self, &vars, wish, 1.0, FRAME);
            let Ok(()) = move_player(&mut mover, self, &vars, 0.0, FRAME);
        }
        mover
    }
}

fn standing() -> Mover {
    Mover { origin: Vec3::Z * STANDING, on_ground: true, ..Mover::default() }
}

fn ledge(height: f32) -> Brush {
    (vec![(Vec3::Z, height), (-Vec3::X, -100.0)], Contents::SOLID)
}

#[test]
fn running_reaches_the_speed_limit_and_friction_stops_it() {
    let mut course = Course::new(&[floor()]);
    assert_eq!(course.play(standing(), Vec3::X * 400.0, 1).velocity, Vec3::X * 50.0);
    let running = course.play(standing(), Vec3::X * 400.0, 40);
    assert_eq!((running.velocity, running.on_ground), (Vec3::X * 320.0, true));
    assert_eq!(course.play(running, Vec3::ZERO, 1).velocity.x, 300.0);
    assert_eq!(course.play(running, Vec3::ZERO, 40).velocity, Vec3::ZERO);

    let mut brink = Course::new(&[(vec![(Vec3::Z, 0.0), (Vec3::X, 8.0)], Contents::SOLID)]);
    assert_eq!(brink.play(Mover { velocity: running.velocity, ..standing() }, Vec3::ZERO, 1).velocity.x, 280.0);
    assert_eq!(Course::new(&[]).play(Mover::default(), Vec3::X * 400.0, 8).velocity, vec3(30.0, 0.0, -100.0));
}

#[test]
fn steps_are_climbed_up_to_eighteen_units() {
    let climbed = Course::new(&[floor(), ledge(18.0)]).play(standing(), Vec3::X * 400.0, 60);
    assert!(climbed.origin.x > 200.0 && (climbed.origin.z - STANDING - 18.0).abs() < 1e-3);
    let stopped = Course::new(&[floor(), ledge(19.0)]).play(standing(), Vec3::X * 400.0, 60);
    assert!(stopped.origin.abs_diff_eq(vec3(84.0 - DIST_EPSILON, 0.0, STANDING), 1e-3));
}

#[test]
fn water_slows_and_sinks() {
    for (depth, level) in [(0.5, 0), (10.0, 1), (40.0, 2), (60.0, 3)] {
        let mut mover = standing();
        check_water(&mut mover, &Course::new(&[floor(), (vec![(Vec3::Z, depth)], Contents::SLIME)]));
        assert_eq!((mover.water_level as u8, mover.water_type == Contents::SLIME), (level, level > 0));
    }
    let mut sea = Course::new(&[(vec![(Vec3::Z, 999.0)], Contents::WATER)]);
    assert!(sea.play(Mover::default(), Vec3::X * 400.0, 64).velocity.abs_diff_eq(Vec3::X * 224.0, 1.0));
    assert!(sea.play(Mover::default(), Vec3::ZERO, 64).velocity.abs_diff_eq(Vec3::Z * -42.0, 1e-3));
}

#[test]
fn a_water_jump_holds_its_course_until_its_time() {
    let mut mover = Mover { water_jumping: true, water_level: 2.0, velocity: Vec3::Z * 225.0, ..Mover::default() };
    let mut player = PlayerState { teleport_time: 2.0, water_jump_velocity: Vec3::Y * 50.0, ..PlayerState::default() };
    for (time, jumping) in [(1.0, true), (2.1, false)] {
        client_think(&mut mover, &mut player, &Course::new(&[]), &MoveVars::default(), Vec3::X * 400.0, time, FRAME);
        assert_eq!((mover.velocity, mover.water_jumping), (vec3(0.0, 50.0, 225.0), jumping));
    }
}

#[test]
fn a_touch_can_move_or_remove_the_mover_in_mid_slide() {
    let slid = |touch| {
        let mut mover = Mover { origin: Vec3::Z * (STANDING + 64.0), velocity: vec3(128.0, 0.0, -128.0), ..standing() };
        let Ok(_) = fly_move(&mut mover, &mut Course { touch, ..Course::new(&[floor()]) }, 1.0);
        mover.origin
    };
    assert_eq!(slid(|_| {}), vec3(128.0, 0.0, STANDING));
    assert_eq!(slid(|mover| mover.removed = true), vec3(64.0, 0.0, STANDING));
    assert_eq!(slid(|mover| mover.origin = Vec3::splat(500.0)), vec3(564.0, 500.0, 500.0));
}

#[test]
fn a_stuck_player_goes_back_or_up() {
    let mut course = Course::new(&[floor()]);
    let mut freed = |origin: Vec3, old_origin| {
        let mut mover = Mover { origin, old_origin, ..standing() };
        let Ok(stuck) = check_stuck(&mut mover, &mut course);
        (stuck, mover.origin)
    };
    assert_eq!(freed(Vec3::Z * 20.0, Vec3::Z * 30.0), (Stuck::Freed, Vec3::Z * 30.0));
    assert_eq!(freed(Vec3::Z * 20.0, Vec3::ZERO), (Stuck::Freed, vec3(-1.0, -1.0, 24.0)));
    assert_eq!(freed(Vec3::ZERO, Vec3::ZERO), (Stuck::Still, Vec3::ZERO));
}

#[test]
fn the_ideal_pitch_follows_a_ramp() {
    let ramp = Course::new(&[(vec![(vec3(-0.2, 0.0, 1.0).normalize(), 0.0)], Contents::SOLID)]);
    assert_eq!([0.0, 90.0, 180.0].map(|yaw| ideal_pitch(&standing(), yaw, &ramp)), [-2.0, 0.0, 2.0].map(Some));
}
