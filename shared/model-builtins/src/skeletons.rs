//! The skeleton objects that QuakeC has made, and their text in a saved game.

use std::fmt::Write;
use std::sync::Arc;

use glam::Affine3A;
use temblor_formats::{Mesh, ModelFile};

use crate::pose::{bones, tag_parent, to_model_space};
use crate::transform::inverse;
use crate::{ModelLookup, index_of};

const MAX_SKELETONS: usize = 4096;

/// A transform for each of a model's bones, which QuakeC may set as it likes.
#[derive(Clone)]
pub(crate) struct SkeletonObject {
    pub model_index: f32,
    pub mesh: Arc<Mesh>,
    pub transforms: Vec<Affine3A>,
    /// The transforms lead to the model's space, not to each parent's.
    pub is_absolute: bool,
    /// The module's time when it was deleted.
    pub deleted_at: Option<f64>,
}

impl SkeletonObject {
    /// Every bone starts as the identity. It is `None` for a model without bones.
    pub fn new(models: &dyn ModelLookup, model_index: f32, is_absolute: bool) -> Option<Self> {
        let ModelFile::Alias(mesh) = models.file(model_index)? else { return None };
        let transforms = vec![Affine3A::IDENTITY; bones(mesh).len()];
        if transforms.is_empty() {
            return None;
        }
        Some(Self { model_index, mesh: mesh.clone(), transforms, is_absolute, deleted_at: None })
    }

    /// The index of a bone that QuakeC has named, if there is such a bone.
    pub fn bone(&self, number: f32) -> Option<usize> {
        index_of(number).filter(|&bone| bone < self.transforms.len())
    }

    pub fn relative(&self, bone: usize) -> Affine3A {
        match tag_parent(&self.mesh, bone) {
            Some(parent) if self.is_absolute => inverse(self.transforms[parent]) * self.transforms[bone],
            _ => self.transforms[bone],
        }
    }

    pub fn absolute(&self, bone: usize) -> Affine3A {
        if self.is_absolute {
            self.transforms[bone]
        } else {
            to_model_space(&self.mesh, bone, |bone| self.transforms[bone])
        }
    }

    /// Changes what the transforms are relative to, and leaves the bones where they are.
    pub fn set_absolute(&mut self, is_absolute: bool) {
        if self.is_absolute && !is_absolute {
            self.transforms = (0..self.transforms.len()).map(|bone| self.relative(bone)).collect();
        } else if is_absolute && !self.is_absolute {
            for bone in 0..self.transforms.len() {
                if let Some(parent) = tag_parent(&self.mesh, bone) {
                    self.transforms[bone] = self.transforms[parent] * self.transforms[bone];
                }
            }
        }
        self.is_absolute = is_absolute;
    }
}

/// QuakeC numbers them from 1.
#[derive(Default)]
pub struct Skeletons {
    slots: Vec<Option<SkeletonObject>>,
}

impl Skeletons {
    pub(crate) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn get(&self, number: f32) -> Option<&SkeletonObject> {
        self.slots.get(index_of(number)?)?.as_ref().filter(|skeleton| skeleton.deleted_at.is_none())
    }

    pub(crate) fn get_mut(&mut self, number: f32) -> Option<&mut SkeletonObject> {
        self.slots.get_mut(index_of(number)?)?.as_mut().filter(|skeleton| skeleton.deleted_at.is_none())
    }

    /// As in FTE, a skeleton that `predraw` has just deleted still poses its entity.
    pub(crate) fn get_for_posing(&self, number: f32, time: f64) -> Option<&SkeletonObject> {
        self.slots.get(index_of(number)?)?.as_ref().filter(|skeleton| skeleton.deleted_at.is_none_or(|at| at == time))
    }

    /// Returns its index, or `None` if there are too many. One deleted in this frame is replaced only for want of room.
    pub(crate) fn insert(&mut self, skeleton: SkeletonObject, time: f64) -> Option<usize> {
        let is_full = self.slots.len() == MAX_SKELETONS;
        let is_free = |slot: &Option<SkeletonObject>| {
            slot.as_ref().is_none_or(|old| old.deleted_at.is_some_and(|at| at != time || is_full))
        };
        let index = self.slots.iter().position(is_free).unwrap_or(self.slots.len());
        self.put(index, skeleton)
    }

    fn put(&mut self, index: usize, skeleton: SkeletonObject) -> Option<usize> {
        if index >= MAX_SKELETONS {
            return None;
        }
        self.slots.resize(self.slots.len().max(index + 1), None);
        self.slots[index] = Some(skeleton);
        Some(index)
    }

    /// Each skeleton's number, and a line of numbers: its model, whether it is absolute, and twelve for each bone.
    pub fn save(&self) -> impl Iterator<Item = (usize, String)> {
        (1..=self.slots.len()).filter_map(|number| {
            let skeleton = self.get(number as f32)?;
            let mut text = format!("{} {}", skeleton.model_index, u8::from(skeleton.is_absolute));
            for value in skeleton.transforms.iter().flat_map(Affine3A::to_cols_array) {
                _ = write!(text, " {value}");
            }
            Some((number, text))
        })
    }

    /// Reads one of [`Self::save`]'s lines. It returns `None` if the line is damaged, or its model has no bones.
    pub fn restore(&mut self, number: usize, text: &[u8], models: &dyn ModelLookup) -> Option<()> {
        let words = str::from_utf8(text).ok()?.split_ascii_whitespace();
        let values = words.map(|word| word.parse().ok()).collect::<Option<Vec<f32>>>()?;
        let [model_index, is_absolute, values @ ..] = &values[..] else { return None };
        let mut skeleton = SkeletonObject::new(models, *model_index, *is_absolute != 0.0)?;
        for (transform, columns) in skeleton.transforms.iter_mut().zip(values.as_chunks().0) {
            *transform = Affine3A::from_cols_array(columns);
        }
        self.put(number.checked_sub(1)?, skeleton)?;
        Some(())
    }
}
