//! The level's models, sounds and named effects, by number and by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_console::{Console, cvars};
use temblor_files::Files;
use temblor_formats::{Bsp, ModelFile};
use temblor_protocol::constants::MAX_MODELS;
use temblor_scene::{AliasModel, Model};

cvars! { pub CVARS:
    R_NOLERP_LIST = "r_nolerp_list",
        "progs/flame.mdl,progs/flame2.mdl,progs/braztall.mdl,progs/brazshrt.mdl,progs/longtrch.mdl,progs/flame_pyre.mdl,progs/v_saw.mdl,progs/v_xfist.mdl,progs/h2stuff/newfire.mdl",
        NONE, "Models whose poses are not blended.";
}

/// The server's items count up from 1, and the client's own down from -1. 0 is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Index(pub i32);

impl From<u16> for Index {
    fn from(number: u16) -> Self {
        Self(number.into())
    }
}

type Row<Item> = (Arc<str>, Item);

pub struct Table<Item> {
    /// The server's, then the client's.
    rows: [Vec<Option<Row<Item>>>; 2],
    by_name: FxHashMap<Arc<str>, Index>,
}

impl<Item> Default for Table<Item> {
    fn default() -> Self {
        Self { rows: [Vec::new(), Vec::new()], by_name: FxHashMap::default() }
    }
}

impl<Item> Table<Item> {
    fn row(&self, index: Index) -> Option<&Row<Item>> {
        self.rows[usize::from(index.0 < 0)].get(index.0.unsigned_abs() as usize)?.as_ref()
    }

    pub fn name(&self, index: Index) -> Option<&Arc<str>> {
        self.row(index).map(|(name, _)| name)
    }

    pub fn find(&self, name: &str) -> Option<Index> {
        self.by_name.get(name).copied()
    }

    pub fn set(&mut self, index: Index, name: &str, item: Item) {
        let (rows, place) = (&mut self.rows[usize::from(index.0 < 0)], index.0.unsigned_abs() as usize);
        if (1..MAX_MODELS).contains(&place) {
            let name = Arc::<str>::from(name);
            rows.resize_with(rows.len().max(place + 1), || None);
            if let Some((replaced, _)) = rows[place].replace((name.clone(), item)) {
                self.by_name.remove(&replaced);
            }
            self.by_name.insert(name, index);
        }
    }

    /// The number of `name`, which becomes one of the client's own if it is new. 0 once there is no room.
    pub fn find_or_add(&mut self, name: &str, make: impl FnOnce() -> Item) -> Index {
        let next = self.rows[1].len().max(1);
        if !name.is_empty() && !self.by_name.contains_key(name) && next < MAX_MODELS {
            self.set(Index(-(next as i32)), name, make());
        }
        self.find(name).unwrap_or_default()
    }
}

pub type SoundNames = Table<()>;
/// A model that would not load keeps its name, and is not drawn.
pub type Models = Table<Option<LoadedModel>>;

impl SoundNames {
    /// A shared copy of `name`, so that playing a sound again allocates nothing.
    pub fn intern(&mut self, name: &str) -> Option<Arc<str>> {
        let index = self.find_or_add(name, || ());
        self.name(index).cloned()
    }
}

impl Models {
    pub fn get(&self, index: Index) -> Option<&LoadedModel> {
        self.row(index)?.1.as_ref()
    }
}

pub struct LoadedModel {
    pub file: ModelFile,
    /// Which part of a map it is.
    pub submodel: usize,
    /// Its poses may be blended.
    pub smooth: bool,
}

impl LoadedModel {
    /// Warns if it is missing or damaged.
    pub fn load(name: &str, world: &Arc<Bsp>, files: &Files, console: &mut Console) -> Option<Self> {
        if let Some(number) = name.strip_prefix('*') {
            let submodel = number.parse().ok().filter(|&submodel| submodel < world.submodels.len())?;
            return Some(Self { file: ModelFile::Brush(world.clone()), submodel, smooth: false });
        }
        let smooth =
            !console.cvars.bytes(&R_NOLERP_LIST).split(|&byte| byte == b',').any(|item| item == name.as_bytes());
        match files.model(name) {
            Ok(Some(file)) => return Some(Self { file, submodel: 0, smooth }),
            Ok(None) => console.warn(format_args!("{name}: no such model")),
            Err(error) => console.warn(error),
        }
        None
    }

    pub fn bounds(&self) -> (glam::Vec3, glam::Vec3) {
        match &self.file {
            ModelFile::Brush(bsp) => (bsp.submodels[self.submodel].mins, bsp.submodels[self.submodel].maxs),
            other => other.bounds(),
        }
    }

    /// The pose that `frame` shows at `time`, and how long each of its poses lasts if it has several.
    pub fn pose(&self, frame: usize, time: f64) -> (usize, Option<f32>) {
        let ModelFile::Alias(mdl) = &self.file else { return (0, None) };
        let poses = &mdl.frames.get(frame).unwrap_or(&mdl.frames[0]).poses;
        (poses.pick(time), (poses.count() > 1).then(|| poses.end_times[0]))
    }

    /// `poses` and `blend` matter only to an alias model.
    pub fn posed(&self, frame: usize, poses: [usize; 2], blend: f32, skin: usize) -> Model {
        match &self.file {
            ModelFile::Brush(bsp) => Model::Brush { bsp: bsp.clone(), index: self.submodel, alternate: frame != 0 },
            ModelFile::Alias(mdl) => Model::Alias(AliasModel { mdl: mdl.clone(), poses, blend, skin, colors: None }),
            ModelFile::Sprite(sprite) => Model::Sprite { sprite: sprite.clone(), frame },
        }
    }
}
