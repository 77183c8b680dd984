//! Parsed assets, shared by all who ask for the same bytes: server and client, or engines on several threads.
//!
//! An entry is keyed by the files that it was made from, as they were then, so a changed file is parsed afresh.
//! Entries are weak unless told otherwise: an asset is freed when its last user lets go.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::error::{Cause, Result};
use crate::layer::Source;

pub(crate) type Asset = Arc<dyn Any + Send + Sync>;
/// Locked while its asset is parsed, so that a second asker waits and does not parse it too.
type Slot = Arc<Mutex<Option<Weak<dyn Any + Send + Sync>>>>;

/// Dead entries are swept once this many have been added, or as many as there were, if that is more.
const SWEEP_INTERVAL: usize = 256;

/// For all maps, models and sprites in use. A small archive can hold thousands of names for one huge file.
const MAX_MODEL_BYTES: u64 = 1 << 30;

struct Entry {
    sources: Vec<Source>,
    slot: Slot,
}

#[derive(Default)]
struct State {
    entries: BTreeMap<(TypeId, String), Vec<Entry>>,
    added_since_sweep: usize,
    retained: Vec<Asset>,
    retainable_bytes: u64,
    /// Models with their sizes, and the sum of those. Some may have been freed since.
    models: Vec<(Weak<dyn Any + Send + Sync>, u64)>,
    model_bytes: u64,
}

#[derive(Default)]
pub(crate) struct Cache(Mutex<State>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Entry {
    fn is_live(&self) -> bool {
        Arc::strong_count(&self.slot) > 1 || lock(&self.slot).as_ref().is_some_and(|asset| asset.strong_count() > 0)
    }
}

impl State {
    fn forget_freed_models(&mut self) {
        self.models.retain(|(model, _)| model.strong_count() > 0);
        self.model_bytes = self.models.iter().map(|(_, bytes)| bytes).sum();
    }

    fn slot(&mut self, key: (TypeId, String), sources: Vec<Source>) -> Slot {
        if self.added_since_sweep > SWEEP_INTERVAL.max(self.entries.len() / 2) {
            self.added_since_sweep = 0;
            self.entries.values_mut().for_each(|versions| versions.retain(Entry::is_live));
            self.entries.retain(|_, versions| !versions.is_empty());
            self.forget_freed_models();
        }
        let versions = self.entries.entry(key).or_default();
        if let Some(entry) = versions.iter().find(|entry| entry.sources == sources) {
            return entry.slot.clone();
        }
        let slot = Slot::default();
        versions.push(Entry { sources, slot: slot.clone() });
        self.added_since_sweep += 1;
        slot
    }
}

impl Cache {
    pub fn retain(&self, file_bytes: u64) {
        let mut state = lock(&self.0);
        (state.retained, state.retainable_bytes) = (Vec::new(), file_bytes);
    }

    /// Counts a model against the limit for as long as it lives.
    pub fn admit_model(&self, model: &Asset, bytes: u64) -> std::result::Result<(), Cause> {
        let mut state = lock(&self.0);
        if state.model_bytes + bytes > MAX_MODEL_BYTES {
            state.forget_freed_models();
        }
        if state.model_bytes + bytes > MAX_MODEL_BYTES {
            return Err(Cause::other(format_args!("the models in use would take over {} MiB", MAX_MODEL_BYTES >> 20)));
        }
        state.model_bytes += bytes;
        state.models.push((Arc::downgrade(model), bytes));
        Ok(())
    }

    /// `kind` tells apart what different parsers make of one file.
    pub fn get(
        &self,
        kind: TypeId,
        name: &str,
        sources: Vec<Source>,
        load: impl FnOnce() -> Result<Asset>,
    ) -> Result<Asset> {
        let size: u64 = sources.iter().map(Source::size).sum();
        let slot = lock(&self.0).slot((kind, name.to_ascii_lowercase()), sources);
        let mut held = lock(&slot);
        if let Some(asset) = held.as_ref().and_then(Weak::upgrade) {
            return Ok(asset);
        }
        let asset = load()?;
        *held = Some(Arc::downgrade(&asset));
        let mut state = lock(&self.0);
        if let Some(left) = state.retainable_bytes.checked_sub(size.max(1)) {
            state.retainable_bytes = left;
            state.retained.push(asset.clone());
        }
        Ok(asset)
    }
}
