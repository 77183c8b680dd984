//! The numbered lists of models, sounds and particle effects. In each, number 0 is "none".
//!
//! A list may grow after the map has started. Clients that asked for that are told, and the others miss the newcomers.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_formats::{Bsp, ModelFile};
use temblor_model_builtins::ModelLookup;
use temblor_protocol::constants::{MAX_MODELS, MAX_SOUNDS};
use temblor_protocol::{ModelIndex, PrecacheKind, SoundIndex};
use temblor_vm::Trap;
use temblor_world::Bounds;

const MAX_EFFECTS: usize = 2048;
const MAX_NAME_LENGTH: usize = 255;
pub(crate) const KINDS: [PrecacheKind; 3] = [PrecacheKind::Model, PrecacheKind::ParticleEffect, PrecacheKind::Sound];

#[derive(Default)]
pub(crate) struct PrecacheList {
    /// The first name is number 1.
    pub names: Vec<Box<[u8]>>,
    numbers: FxHashMap<Box<[u8]>, u16>,
    /// How many names there were when the map had spawned.
    pub count_at_start: usize,
}

impl PrecacheList {
    pub fn number(&self, name: &[u8]) -> Option<u16> {
        if name.is_empty() { Some(0) } else { self.numbers.get(name).copied() }
    }

    pub fn name(&self, number: usize) -> Option<&[u8]> {
        Some(self.names.get(number.checked_sub(1)?)?)
    }

    fn push(&mut self, name: &[u8]) -> u16 {
        self.names.push(name.into());
        self.numbers.insert(name.into(), self.names.len() as u16);
        self.names.len() as u16
    }
}

#[derive(Clone, Default)]
pub(crate) struct PrecachedModel {
    /// This is `None` if the file would not load.
    pub file: Option<ModelFile>,
    pub size: Bounds,
}

pub(crate) struct Precaches {
    lists: [PrecacheList; 3],
    /// By number.
    models: Vec<PrecachedModel>,
}

impl ModelLookup for Precaches {
    fn file(&self, index: f32) -> Option<&ModelFile> {
        self.model(ModelIndex(index as u16)).file.as_ref()
    }
}

impl Precaches {
    /// The map is model 1, and its submodels follow.
    pub fn new(map_file: &str, map: &Arc<Bsp>) -> Self {
        let mut precaches = Self { lists: Default::default(), models: vec![PrecachedModel::default()] };
        for (number, submodel) in map.submodels.iter().enumerate().take(MAX_MODELS - 1) {
            let name = if number == 0 { map_file.into() } else { format!("*{number}") };
            precaches.lists[PrecacheKind::Model as usize].push(name.as_bytes());
            let size = Bounds::new(submodel.mins, submodel.maxs);
            precaches.models.push(PrecachedModel { file: Some(ModelFile::Brush(map.clone())), size });
        }
        precaches
    }

    pub fn list(&self, kind: PrecacheKind) -> &PrecacheList {
        &self.lists[kind as usize]
    }

    /// Follows `SV_ModelIndex`.
    pub fn model_index(&self, name: &[u8]) -> Option<ModelIndex> {
        self.list(PrecacheKind::Model).number(name).map(ModelIndex)
    }

    pub fn sound_index(&self, name: &[u8]) -> Option<SoundIndex> {
        self.list(PrecacheKind::Sound).number(name).map(SoundIndex)
    }

    pub fn model(&self, index: ModelIndex) -> &PrecachedModel {
        self.models.get(usize::from(index.0)).unwrap_or(&self.models[0])
    }

    /// Adds a name that is not yet in its list, and returns its number. A model is empty until [`Self::set_model`].
    pub fn add(&mut self, kind: PrecacheKind, name: &[u8]) -> Result<u16, Trap> {
        let list = &mut self.lists[kind as usize];
        let (what, limit) = match kind {
            PrecacheKind::Model => ("models", MAX_MODELS),
            PrecacheKind::Sound => ("sounds", MAX_SOUNDS),
            PrecacheKind::ParticleEffect => ("particle effects", MAX_EFFECTS),
        };
        if name.len() > MAX_NAME_LENGTH {
            return Err(Trap::new(format_args!("the names of {what} may have at most {MAX_NAME_LENGTH} bytes")));
        }
        if list.names.len() + 1 >= limit {
            return Err(Trap::new(format_args!("too many {what} (the limit is {limit})")));
        }
        if kind == PrecacheKind::Model {
            self.models.push(PrecachedModel::default());
        }
        Ok(list.push(name))
    }

    pub fn set_model(&mut self, index: ModelIndex, file: ModelFile) {
        let (mins, maxs) = file.bounds();
        self.models[usize::from(index.0)] = PrecachedModel { file: Some(file), size: Bounds::new(mins, maxs) };
    }

    /// Notes that the map has spawned. Whatever is added from now on is late.
    pub fn end_spawning(&mut self) {
        for list in &mut self.lists {
            list.count_at_start = list.names.len();
        }
    }
}
