//! Parsed assets, shared by all who ask for the same bytes: server and client, or engines on several threads.
//!
//! An entry is keyed by the files that it was made from, as they were then, so a changed file is parsed afresh.
//! Entries are weak unless told otherwise: an asset is freed when its last user lets go.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use temblor_formats::{Image, ModelFile, WeakModelFile};

use crate::error::{Cause, Result};
use crate::layer::Source;

/// Dead entries are swept once this many have been added, or half as many as there were, if that is more.
const SWEEP_INTERVAL: usize = 256;

/// For all maps, models and sprites in use. A small archive can hold thousands of names for one huge file.
const MAX_MODEL_BYTES: u64 = 1 << 30;
/// For all the true-colour skins and textures that they use.
const MAX_MATERIAL_BYTES: u64 = 2 << 30;

/// A shared reference to an asset, which the cache can remember without keeping the asset alive.
pub(crate) trait Handle: Clone + Send + 'static {
    type Weak: Send;

    fn downgrade(&self) -> Self::Weak;

    fn upgrade(weak: &Self::Weak) -> Option<Self>;
}

impl<T: ?Sized + Send + Sync + 'static> Handle for Arc<T> {
    type Weak = Weak<T>;

    fn downgrade(&self) -> Weak<T> {
        Arc::downgrade(self)
    }

    fn upgrade(weak: &Weak<T>) -> Option<Self> {
        weak.upgrade()
    }
}

impl Handle for ModelFile {
    type Weak = WeakModelFile;

    fn downgrade(&self) -> WeakModelFile {
        ModelFile::downgrade(self)
    }

    fn upgrade(weak: &WeakModelFile) -> Option<Self> {
        weak.upgrade()
    }
}

/// A question that a loader asked of the search path, and its answer. The asset is stale once the answer changes.
#[derive(Clone, PartialEq)]
pub(crate) enum Lookup {
    /// A name, and the file that it led to.
    File(String, Option<Source>),
    /// A pattern, and the names that fitted it.
    Listing(String, Vec<String>),
}

/// It is locked while its asset is parsed, so that a second asker waits and does not parse it too.
type Slot<H> = Arc<Mutex<Option<(<H as Handle>::Weak, Vec<Lookup>)>>>;

struct Entry<H: Handle> {
    sources: Vec<Source>,
    slot: Slot<H>,
}

impl<H: Handle> Entry<H> {
    fn is_live(&self) -> bool {
        Arc::strong_count(&self.slot) > 1
            || lock(&self.slot).as_ref().is_some_and(|(weak, _)| H::upgrade(weak).is_some())
    }
}

/// The assets of one kind. A key has an entry for each version of its files.
struct Table<Key, H: Handle> {
    entries: BTreeMap<Key, Vec<Entry<H>>>,
    added_since_sweep: usize,
}

impl<Key, H: Handle> Default for Table<Key, H> {
    fn default() -> Self {
        Self { entries: BTreeMap::new(), added_since_sweep: 0 }
    }
}

impl<Key: Ord, H: Handle> Table<Key, H> {
    fn slot(&mut self, key: Key, sources: Vec<Source>) -> Slot<H> {
        if self.added_since_sweep > SWEEP_INTERVAL.max(self.entries.len() / 2) {
            self.added_since_sweep = 0;
            self.entries.retain(|_, versions| {
                versions.retain(Entry::is_live);
                !versions.is_empty()
            });
        }
        let versions = self.entries.entry(key).or_default();
        if let Some(entry) = versions.iter().find(|entry| entry.sources == sources) {
            return entry.slot.clone();
        }
        let slot = Slot::<H>::default();
        versions.push(Entry { sources, slot: slot.clone() });
        self.added_since_sweep += 1;
        slot
    }
}

/// Counts assets against a limit for as long as they live.
struct MemoryUse<H: Handle> {
    /// Each asset with its size. Some may have been freed since.
    assets: Vec<(H::Weak, u64)>,
    bytes: u64,
}

impl<H: Handle> Default for MemoryUse<H> {
    fn default() -> Self {
        Self { assets: Vec::new(), bytes: 0 }
    }
}

impl<H: Handle> MemoryUse<H> {
    fn admit(&mut self, asset: &H, bytes: u64, limit: u64, what: &str) -> std::result::Result<(), Cause> {
        // Sweeping before the list grows keeps it in proportion to the assets that live.
        if self.bytes + bytes > limit || self.assets.len() == self.assets.capacity() {
            self.assets.retain(|(weak, _)| H::upgrade(weak).is_some());
            self.bytes = self.assets.iter().map(|(_, bytes)| bytes).sum();
        }
        if self.bytes + bytes > limit {
            return Err(Cause::other(format_args!("the {what} in use would take over {} MiB", limit >> 20)));
        }
        self.bytes += bytes;
        self.assets.push((asset.downgrade(), bytes));
        Ok(())
    }
}

/// Assets that are kept alive after their last user has gone.
#[derive(Default)]
struct Retained {
    assets: Vec<Box<dyn Send>>,
    /// How many more bytes of files may be kept.
    room: u64,
}

/// Which of the models that one file can give is meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ModelVariant {
    AsStored,
    /// A map whose textures have been replaced.
    Textured,
    /// An MD3 or MD5 that stands in for an MDL.
    Enhanced,
}

type AnyAsset = Arc<dyn Any + Send + Sync>;

#[derive(Default)]
pub(crate) struct Cache {
    /// The type tells apart what different parsers make of one file.
    assets: Mutex<Table<(TypeId, String), AnyAsset>>,
    models: Mutex<Table<(ModelVariant, String), ModelFile>>,
    /// The number is the longest side that was allowed.
    material_images: Mutex<Table<(u32, String), Arc<Image>>>,
    model_memory: Mutex<MemoryUse<ModelFile>>,
    material_memory: Mutex<MemoryUse<Arc<Image>>>,
    retained: Mutex<Retained>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    pub fn retain(&self, file_bytes: u64) {
        *lock(&self.retained) = Retained { assets: Vec::new(), room: file_bytes };
    }

    /// Counts a model against the limit for as long as it lives.
    pub fn admit_model(&self, model: &ModelFile, file_bytes: usize) -> std::result::Result<(), Cause> {
        lock(&self.model_memory).admit(model, file_bytes.max(model.unpacked_bytes()) as u64, MAX_MODEL_BYTES, "models")
    }

    /// Counts a skin or texture against the limit for as long as it lives.
    pub fn admit_material_image(&self, image: &Arc<Image>) -> std::result::Result<(), Cause> {
        let bytes = size_of_val(&image.pixels[..]) as u64;
        lock(&self.material_memory).admit(image, bytes, MAX_MATERIAL_BYTES, "skins and textures")
    }

    pub fn asset<T: Any + Send + Sync>(
        &self,
        name: &str,
        sources: Vec<Source>,
        load: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), name.to_ascii_lowercase());
        let asset =
            self.get(&self.assets, key, sources, |_| true, || Ok((Arc::new(load()?) as AnyAsset, Vec::new())))?;
        Ok(asset.downcast().expect("the key holds the asset's type"))
    }

    pub fn material_image(
        &self,
        name: &str,
        max_side: u32,
        source: Source,
        load: impl FnOnce() -> Result<Arc<Image>>,
    ) -> Result<Arc<Image>> {
        let key = (max_side, name.to_ascii_lowercase());
        self.get(&self.material_images, key, vec![source], |_| true, || Ok((load()?, Vec::new())))
    }

    /// `load` also returns what it looked up, and the model is used again only while each of those `still_holds`.
    pub fn model(
        &self,
        name: &str,
        variant: ModelVariant,
        sources: Vec<Source>,
        still_holds: impl Fn(&Lookup) -> bool,
        load: impl FnOnce() -> Result<(ModelFile, Vec<Lookup>)>,
    ) -> Result<ModelFile> {
        self.get(&self.models, (variant, name.to_ascii_lowercase()), sources, still_holds, load)
    }

    fn get<Key: Ord, H: Handle>(
        &self,
        table: &Mutex<Table<Key, H>>,
        key: Key,
        sources: Vec<Source>,
        still_holds: impl Fn(&Lookup) -> bool,
        load: impl FnOnce() -> Result<(H, Vec<Lookup>)>,
    ) -> Result<H> {
        let size: u64 = sources.iter().map(Source::size).sum();
        let slot = lock(table).slot(key, sources);
        let mut held = lock(&slot);
        if let Some((weak, lookups)) = &*held
            && let Some(asset) = H::upgrade(weak)
            && lookups.iter().all(still_holds)
        {
            return Ok(asset);
        }
        let (asset, lookups) = load()?;
        *held = Some((asset.downgrade(), lookups));
        let mut retained = lock(&self.retained);
        if let Some(room) = retained.room.checked_sub(size.max(1)) {
            retained.room = room;
            retained.assets.push(Box::new(asset.clone()));
        }
        Ok(asset)
    }
}
