//! A player who has only a keyboard and a mouse, and who fights whatever comes into sight on the way.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3};
use temblor_engine::{Engine, Event, Key, Settings, TICK};

const PLAYER: usize = 1;
const FORWARD: Key = Key::ascii(b'w');
const EYE_HEIGHT: f32 = 22.0;
/// At the default sensitivity.
const DEGREES_PER_COUNT: f32 = 3.0 * 0.022;
const NEAR_ENOUGH: f32 = 14.0;
/// Nearer than this, the mortar would hurt its owner.
const MORTAR_RANGE: f32 = 260.0;
/// No one step of a route takes this many frames.
const PATIENCE: usize = 72 * 40;

pub struct Player {
    pub engine: Engine,
    held: BTreeSet<Key>,
}

impl Player {
    /// Starts the built-in game, with these lines on the command line.
    pub fn new(commands: &[&str]) -> Self {
        let mut settings = Settings::default();
        settings.size = (320, 200);
        settings.commands = commands.iter().map(|&line| line.into()).collect();
        let mut player = Self { engine: Engine::new(&settings).unwrap(), held: BTreeSet::new() };
        player.hold_until(&[], "the game to start", |player| player.engine.map_name().is_some());
        player.hold(&[], 0.3);
        player
    }

    pub fn number(&self, field: &str) -> f32 {
        self.engine.number(PLAYER, field).unwrap()
    }

    pub fn global(&self, name: &str) -> f32 {
        self.engine.global(name).unwrap()
    }

    pub fn origin(&self) -> Vec3 {
        self.origin_of(PLAYER)
    }

    pub fn origin_of(&self, entity: usize) -> Vec3 {
        self.engine.vector(entity, "origin").unwrap().into()
    }

    /// One frame, with just these keys down, and the view turned to a point.
    fn step(&mut self, keys: &[Key], aim: Option<Vec3>) {
        let wanted: BTreeSet<_> = keys.iter().copied().collect();
        let mut events: Vec<_> = self.held.difference(&wanted).map(|&key| Event::KeyUp(key)).collect();
        events.extend(wanted.difference(&self.held).map(|&key| Event::KeyDown(key)));
        events.extend(aim.map(|point| self.turn_to(point)));
        self.held = wanted;
        self.engine.step(&events, TICK);
        if self.engine.error_count() > 0 {
            panic!("{:#?}", self.engine.messages().collect::<Vec<_>>());
        }
    }

    fn turn_to(&self, point: Vec3) -> Event {
        let way = point - self.origin() - Vec3::Z * EYE_HEIGHT;
        let [pitch, yaw, _] = self.engine.vector(PLAYER, "v_angle").unwrap();
        let bearing = |across: f32, up: f32| Vec2::new(across, up).to_angle().to_degrees();
        let counts = |degrees: f32| ((degrees + 180.0).rem_euclid(360.0) - 180.0) / DEGREES_PER_COUNT / 2.0;
        Event::MouseMotion(
            counts(yaw - bearing(way.x, way.y)),
            counts(bearing(way.truncate().length(), -way.z) - pitch),
        )
    }

    pub fn hold(&mut self, keys: &[Key], seconds: f64) {
        (0..(seconds / TICK).ceil() as usize).for_each(|_| self.step(keys, None));
    }

    pub fn hold_until(&mut self, keys: &[Key], what: &str, is_done: impl Fn(&Self) -> bool) {
        self.persist(what, is_done, |player| player.step(keys, None));
    }

    fn persist(&mut self, what: &str, is_done: impl Fn(&Self) -> bool, act: impl Fn(&mut Self)) {
        for _ in 0..PATIENCE {
            if is_done(self) {
                return;
            }
            act(self);
        }
        panic!("waited in vain for {what}, at {} with {} health", self.origin(), self.number("health"));
    }

    fn nearest_threat(&self) -> Option<Vec3> {
        let monsters = ["monster_warden", "monster_censer"].into_iter().flat_map(|kind| self.engine.entities(kind));
        let has = |monster: usize, field| self.engine.number(monster, field) > Some(0.0);
        let threats = monsters.filter(|&monster| has(monster, "health") && has(monster, "sees_enemy"));
        threats.map(|monster| self.origin_of(monster)).min_by_key(|place| place.distance(self.origin()) as u32)
    }

    fn advance(&mut self, aim: Vec3) {
        let Some(threat) = self.nearest_threat() else { return self.step(&[FORWARD, Key::SHIFT], Some(aim)) };
        let weapon = if threat.distance(self.origin()) > MORTAR_RANGE { b'2' } else { b'1' };
        self.shoot_with(Key::ascii(weapon), threat + Vec3::Z * 10.0);
    }

    /// The trigger waits until the view has come round.
    fn shoot_with(&mut self, weapon: Key, target: Vec3) {
        let is_aimed = matches!(self.turn_to(target), Event::MouseMotion(x, y) if x.abs() + y.abs() < 40.0);
        self.step(&[weapon, Key::MOUSE1][..1 + usize::from(is_aimed)], Some(target));
    }

    pub fn shoot_until(&mut self, target: [f32; 3], what: &str, is_done: impl Fn(&Self) -> bool) {
        self.persist(what, is_done, |player| player.shoot_with(Key::ascii(b'1'), target.into()));
    }

    pub fn walk_until(&mut self, towards: [f32; 2], what: &str, is_done: impl Fn(&Self) -> bool) {
        self.persist(what, is_done, |player| {
            player.advance(Vec2::from(towards).extend(player.origin().z + EYE_HEIGHT))
        });
    }

    pub fn walk(&mut self, route: &[[f32; 2]]) {
        for &place in route {
            let is_there = |player: &Self| player.origin().truncate().distance(place.into()) < NEAR_ENOUGH;
            self.walk_until(place, &format!("the way to {place:?}"), is_there);
        }
    }

    pub fn swim(&mut self, route: &[[f32; 3]]) {
        for place in route.iter().map(|&place| Vec3::from(place)) {
            let is_there = |player: &Self| player.origin().distance(place) < NEAR_ENOUGH;
            self.persist(&format!("the way to {place}"), is_there, |player| {
                player.advance(place + Vec3::Z * EYE_HEIGHT)
            });
        }
    }
}
