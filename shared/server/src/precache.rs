//! The numbered lists of models, sounds and particle effects. In each, number 0 is "none".
//!
//! A list may grow after the map has started. Clients that asked for it are told; the others miss the newcomers.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_base::text::{letters, plain};
use temblor_formats::{Bsp, ModelFile};
use temblor_protocol::PrecacheKind;
use temblor_protocol::constants::{MAX_MODELS, MAX_SOUNDS};
use temblor_vm::{Trap, Vm};
use temblor_world::Bounds;

use crate::host::{Host, Result};

const MAX_EFFECTS: usize = 2048;
const LONGEST_NAME: usize = 255;
pub(crate) const KINDS: [PrecacheKind; 3] = [PrecacheKind::Model, PrecacheKind::ParticleEffect, PrecacheKind::Sound];

#[derive(Default)]
pub(crate) struct List {
    /// From number 1.
    pub names: Vec<Box<[u8]>>,
    numbers: FxHashMap<Box<[u8]>, u16>,
    /// How many the map's own spawning made.
    pub early: usize,
}

impl List {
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
pub(crate) struct Model {
    /// `None` if it would not load.
    pub file: Option<ModelFile>,
    pub size: Bounds,
}

pub(crate) struct Precaches {
    lists: [List; 3],
    /// By number.
    models: Vec<Model>,
}

impl Precaches {
    pub fn new(map_file: &str, map: &Arc<Bsp>) -> Self {
        let mut precaches = Self { lists: Default::default(), models: vec![Model::default()] };
        for (number, submodel) in map.submodels.iter().enumerate().take(MAX_MODELS - 1) {
            let name = if number == 0 { map_file.into() } else { format!("*{number}") };
            precaches.lists[PrecacheKind::Model as usize].push(name.as_bytes());
            let size = Bounds::new(submodel.mins, submodel.maxs);
            precaches.models.push(Model { file: Some(ModelFile::Brush(map.clone())), size });
        }
        precaches
    }

    pub fn list(&self, kind: PrecacheKind) -> &List {
        &self.lists[kind as usize]
    }

    pub fn model(&self, number: usize) -> &Model {
        self.models.get(number).unwrap_or(&self.models[0])
    }

    pub fn end_spawning(&mut self) {
        self.lists.iter_mut().for_each(|list| list.early = list.names.len());
    }
}

impl Host<'_> {
    /// The number of a name, which is added to its list if it is new.
    pub fn precache(&mut self, vm: &mut Vm, kind: PrecacheKind, name: &[u8]) -> Result<u16> {
        let list = &mut self.level.precaches.lists[kind as usize];
        if let Some(number) = list.number(name) {
            return Ok(number);
        }
        let (what, limit) = match kind {
            PrecacheKind::Model => ("models", MAX_MODELS),
            PrecacheKind::Sound => ("sounds", MAX_SOUNDS),
            PrecacheKind::ParticleEffect => ("particle effects", MAX_EFFECTS),
        };
        if name.len() > LONGEST_NAME {
            return Err(Trap::new(format_args!("the names of {what} may have at most {LONGEST_NAME} bytes")));
        }
        if list.names.len() + 1 >= limit {
            return Err(Trap::new(format_args!("too many {what} (the limit is {limit})")));
        }
        let number = list.push(name);
        if kind == PrecacheKind::Model {
            let model = self.load_model(vm, number, name);
            self.level.precaches.models.push(model);
        }
        self.players.iter_mut().for_each(|player| player.tell_precaches(&self.level.precaches));
        Ok(number)
    }

    fn load_model(&mut self, vm: &mut Vm, number: u16, name: &[u8]) -> Model {
        let file = match self.files.model(&letters(name)) {
            Ok(Some(file)) => file,
            Ok(None) => {
                vm.complain(self, format_args!("{}: not found", plain(name)));
                return Model::default();
            }
            Err(error) => {
                vm.complain(self, error);
                let Some(file) = self.files.replaced_model(&letters(name)) else {
                    return Model::default();
                };
                file
            }
        };
        if let ModelFile::Brush(bsp) = &file {
            self.level.world.set_brush_model(number, bsp, 0);
        }
        let (mins, maxs) = file.bounds();
        Model { file: Some(file), size: Bounds::new(mins, maxs) }
    }
}
