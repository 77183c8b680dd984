//! What the engine keeps for a client module while it runs.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec3;
use temblor_base::Random;
use temblor_draw_builtins::models::Index;
use temblor_draw_builtins::{Dialect, Drawing};
use temblor_entities::{EntityWorld, Side};
use temblor_scene as scene;
use temblor_vm::{Entity, Function, Global, Vm};

use super::handles::{Fields, Globals, Hooks};
use crate::entities::DeltaListenFlags;
use crate::level::Level;

/// The bit of `addentities`' mask that asks for the server's entities.
pub const MASK_ENGINE: i32 = 1;

/// A model that plays some of its frames once, from the `effect` builtin.
pub struct Flipbook {
    pub model: Index,
    pub origin: Vec3,
    pub first_frame: f32,
    pub frames: f32,
    pub frames_per_second: f32,
    pub started_at: f64,
}

impl Flipbook {
    /// The frame to show, or `None` once it has ended.
    pub fn frame(&self, time: f64) -> Option<usize> {
        let played = (time - self.started_at) as f32 * self.frames_per_second;
        (played < self.frames).then_some((self.first_frame + played) as usize)
    }
}

/// What a module has given to `deltalisten` for a model.
#[derive(Clone, Copy)]
pub struct DeltaListener {
    pub callback: Function,
    pub flags: DeltaListenFlags,
}

/// A module's copy of one of the server's ordinary entities.
#[derive(Clone, Copy)]
pub struct DeltaCopy {
    pub entity: Entity,
    /// The module draws the entity, so the engine does not.
    pub replaces_original: bool,
}

#[derive(Default)]
pub struct DeltaListeners {
    pub by_model: BTreeMap<Index, DeltaListener>,
    pub for_all: Option<DeltaListener>,
    /// By the server's numbers.
    pub copies: BTreeMap<u16, DeltaCopy>,
    /// Working space for the numbers of the entities to visit.
    pub numbers: Vec<u16>,
}

impl DeltaListeners {
    /// Whether the module draws one of the server's entities in the engine's place.
    pub fn replaces(&self, number: u16) -> bool {
        self.copies.get(&number).is_some_and(|copy| copy.replaces_original)
    }
}

pub struct State {
    pub hooks: Hooks,
    pub globals: Globals,
    pub fields: Fields,
    pub world: EntityWorld,
    /// How much physics the module wants, if it says.
    pub physics_mode: Option<Global<f32>>,
    /// The brush models whose shapes the collision code has been given.
    pub collision_models: BTreeSet<Index>,
    pub drawing: Drawing,
    /// The module's copies of the entities that have `SendEntity`, by the server's numbers.
    pub networked: BTreeMap<u16, Entity>,
    pub delta_listeners: DeltaListeners,
    /// The entities that `makestatic` has fixed in the world.
    pub static_entities: Vec<scene::Entity>,
    pub flipbooks: Vec<Flipbook>,
    /// For each entity, where its trail has reached and when.
    pub trails: Vec<Option<(Vec3, f64)>>,
    /// The text that `getentitytoken` reads, and how much of it has been read.
    pub entity_text: Vec<u8>,
    pub entity_text_read: usize,
    /// The server's text that waits for the end of its line.
    pub unfinished_print: Vec<u8>,
    pub sensitivity: f32,
    /// The axes of both sticks as the module last heard of them.
    pub stick_axes: [f32; 4],
}

impl State {
    pub fn new(vm: &mut Vm, dialect: Dialect, level: &Level, seed: u64) -> Self {
        Self {
            hooks: Hooks::new(vm),
            globals: Globals::new(vm),
            fields: Fields::new(vm),
            world: EntityWorld::new(vm, level.world.clone(), Side::Client, Random::new(seed, "csqc monsters")),
            physics_mode: vm.find_global("physics_mode"),
            collision_models: BTreeSet::new(),
            drawing: Drawing::new(vm, dialect),
            networked: BTreeMap::new(),
            delta_listeners: DeltaListeners::default(),
            static_entities: Vec::new(),
            flipbooks: Vec::new(),
            trails: Vec::new(),
            entity_text: level.world.entities.clone(),
            entity_text_read: 0,
            unfinished_print: Vec::new(),
            sensitivity: 1.0,
            stick_axes: [0.0; 4],
        }
    }

    /// Whether the module draws the whole screen, and not only the HUD.
    pub fn owns_view(&self) -> bool {
        self.hooks.update_view.is_some()
    }

    /// Forgets an entity that is about to be removed.
    pub fn forget(&mut self, vm: &Vm, entity: Entity) {
        self.world.unlink(entity);
        if let Some(trail) = self.trails.get_mut(entity.index()) {
            *trail = None;
        }
        let number = vm.get(entity, self.fields.entnum) as u16;
        if self.networked.get(&number) == Some(&entity) {
            self.networked.remove(&number);
        }
        if self.delta_listeners.copies.get(&number).is_some_and(|copy| copy.entity == entity) {
            self.delta_listeners.copies.remove(&number);
        }
    }
}
