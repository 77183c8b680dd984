//! Lets a renderer keep what it derives from an asset for as long as the asset lives.
//!
//! Assets are immutable and shared through `Arc`, so an asset's address is its id: a reloaded
//! picture is a new asset. A cache's weak reference keeps the address from being used again.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

/// An id that is equal for clones of one `Arc`. It differs from run to run, so never let it order anything visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct AssetId(usize);

impl AssetId {
    fn of<T>(asset: &Arc<T>) -> Self {
        Self(Arc::as_ptr(asset).addr())
    }
}

/// One `Value` for each asset of type `T`. A value must not hold its own asset, or neither is ever dropped.
pub struct AssetCache<T, Value> {
    entries: FxHashMap<AssetId, (Weak<T>, Value)>,
}

impl<T, Value> Default for AssetCache<T, Value> {
    fn default() -> Self {
        Self { entries: FxHashMap::default() }
    }
}

impl<T, Value> AssetCache<T, Value> {
    pub fn get(&self, asset: &Arc<T>) -> Option<&Value> {
        self.entries.get(&AssetId::of(asset)).map(|(_, value)| value)
    }

    pub fn get_or_insert_with(&mut self, asset: &Arc<T>, make: impl FnOnce() -> Value) -> &mut Value {
        &mut self.entries.entry(AssetId::of(asset)).or_insert_with(|| (Arc::downgrade(asset), make())).1
    }

    /// Drops the values of assets that nobody holds any more. Cheap enough for every frame.
    pub fn sweep(&mut self) {
        self.entries.retain(|_, (asset, _)| asset.strong_count() > 0);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }
}
