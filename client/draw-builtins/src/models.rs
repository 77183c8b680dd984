//! Models by number and by name, and the builtins that ask about them.

use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;
use temblor_console::Console;
use temblor_files::Files;
use temblor_formats::{Bsp, ModelFile, mesh};
use temblor_model_builtins::ModelLookup;
use temblor_protocol::ModelIndex;
use temblor_scene::{AliasModel, Model};
use temblor_vm::{Entity, Outcome, Str, Value, Vm};

use crate::{DrawContext, arg_name};

/// A table holds this many of the server's rows, and as many of the client's own.
const MAX_ROWS: usize = 8192;
const MAX_NAME_BYTES: usize = 1024;

/// The server's items count up from 1, and the client's own down from -1. 0 is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Index(pub i32);

impl From<u16> for Index {
    fn from(number: u16) -> Self {
        Self(number.into())
    }
}

impl From<ModelIndex> for Index {
    fn from(model: ModelIndex) -> Self {
        Self(model.0.into())
    }
}

impl From<f32> for Index {
    fn from(number: f32) -> Self {
        Self(number as i32)
    }
}

impl From<Index> for f32 {
    fn from(index: Index) -> Self {
        index.0 as f32
    }
}

type Row<Item> = (Arc<str>, Item);

/// A list of things that were precached.
pub struct PrecacheTable<Item> {
    /// The server's, then the client's.
    rows: [Vec<Option<Row<Item>>>; 2],
    by_name: FxHashMap<Arc<str>, Index>,
}

impl<Item> Default for PrecacheTable<Item> {
    fn default() -> Self {
        Self { rows: [Vec::new(), Vec::new()], by_name: FxHashMap::default() }
    }
}

impl<Item> PrecacheTable<Item> {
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
        let rows = &mut self.rows[usize::from(index.0 < 0)];
        let place = index.0.unsigned_abs() as usize;
        if (1..MAX_ROWS).contains(&place) && name.len() <= MAX_NAME_BYTES {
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
        if (1..=MAX_NAME_BYTES).contains(&name.len()) && !self.by_name.contains_key(name) && next < MAX_ROWS {
            self.set(Index(-(next as i32)), name, make());
        }
        self.find(name).unwrap_or_default()
    }
}

impl PrecacheTable<()> {
    /// A shared copy of `name`, so that using it again allocates nothing.
    pub fn intern(&mut self, name: &str) -> Option<Arc<str>> {
        let index = self.find_or_add(name, || ());
        self.name(index).cloned()
    }
}

pub struct LoadedModel {
    /// What is drawn, which under `r_enhancedmodels` may be an MD3 or MD5 in place of an MDL.
    pub file: ModelFile,
    /// The file that was named. The model's size comes from it, so that a replacement changes no physics.
    original: ModelFile,
    /// A brush model's index among its map's submodels.
    pub submodel: usize,
    /// Whether its poses may be blended.
    pub smooth: bool,
}

impl LoadedModel {
    fn new(file: ModelFile, submodel: usize, smooth: bool) -> Self {
        Self { original: file.clone(), file, submodel, smooth }
    }

    /// Whether an animation starts when an entity's frame changes to it, and does not run by the clock.
    pub fn restarts_animations(&self) -> bool {
        matches!(&self.file, ModelFile::Alias(mesh) if mesh.restarts_animations)
    }

    pub fn bounds(&self) -> (Vec3, Vec3) {
        match &self.original {
            ModelFile::Brush(bsp) => (bsp.submodels[self.submodel].mins, bsp.submodels[self.submodel].maxs),
            other => other.bounds(),
        }
    }

    /// The pose that `frame` shows at `time`, and how long each of its poses lasts if it has several.
    pub fn pose(&self, frame: usize, time: f64) -> (usize, Option<f32>) {
        let all = temblor_model_builtins::frames(Some(&self.file));
        let Some(frame @ mesh::Frame { poses, .. }) = all.get(frame).or(all.first()) else {
            return (0, None);
        };
        (frame.pose_at(time), (poses.count() > 1).then(|| poses.end_times[0]))
    }

    /// `poses` and `blend` matter only to an alias model.
    pub fn posed(&self, frame: usize, poses: [usize; 2], blend: f32, skin: usize) -> Model {
        match &self.file {
            ModelFile::Brush(bsp) => Model::Brush { bsp: bsp.clone(), index: self.submodel, alternate: frame != 0 },
            ModelFile::Alias(mesh) => Model::Alias(AliasModel { poses, blend, skin, ..AliasModel::new(mesh.clone()) }),
            ModelFile::Sprite(sprite) => Model::Sprite { sprite: sprite.clone(), frame },
        }
    }
}

struct Loader {
    files: Files,
    world: Option<Arc<Bsp>>,
    unblended: Vec<u8>,
    /// The extensions of the models that replace an MDL, with the best first.
    enhanced: &'static [&'static str],
}

impl Loader {
    fn load(&self, name: &str, console: &mut Console) -> Option<LoadedModel> {
        if let Some(number) = name.strip_prefix('*') {
            let world = self.world.clone()?;
            let submodel = number.parse().ok().filter(|&submodel| submodel < world.submodels.len())?;
            return Some(LoadedModel::new(ModelFile::Brush(world), submodel, false));
        }
        let smooth = !self.unblended.split(|&byte| byte == b',').any(|listed| listed == name.as_bytes());
        match self.files.textured_model(name) {
            Ok(Some(file)) => {
                // The server reports a map's own warnings.
                let warnings = if let ModelFile::Brush(bsp) = &file { &bsp.texture_warnings } else { file.warnings() };
                for warning in warnings {
                    console.warn(format_args!("{}: {warning}", name.escape_debug()));
                }
                let mut model = LoadedModel::new(file, 0, smooth);
                self.enhance(name, &mut model, console);
                return Some(model);
            }
            Ok(None) => console.warn(format_args!("{}: no such model", name.escape_debug())),
            Err(error) => console.warn(error),
        }
        self.files.replaced_model(name).map(|file| LoadedModel::new(file, 0, smooth))
    }

    /// Chooses the file that is drawn. A replacement that will not load costs a warning, and the next is tried.
    fn enhance(&self, name: &str, model: &mut LoadedModel, console: &mut Console) {
        let ModelFile::Alias(original) = &model.original else { return };
        for extension in self.enhanced {
            match self.files.enhanced_model(name, original, extension) {
                Ok(Some(file)) => {
                    for warning in file.warnings() {
                        console.warn(format_args!("{}, as .{extension}: {warning}", name.escape_debug()));
                    }
                    model.file = file;
                    return;
                }
                Ok(None) => {}
                Err(error) => console.warn(format_args!("ignored {error}")),
            }
        }
        model.file = model.original.clone();
    }
}

/// A model that will not load costs a warning; it keeps its name and number, and is not drawn.
pub struct Models {
    pub table: PrecacheTable<Option<LoadedModel>>,
    loader: Loader,
}

impl ModelLookup for Models {
    fn file(&self, index: f32) -> Option<&ModelFile> {
        self.get(index).map(|model| &model.file)
    }
}

impl Models {
    /// `world` is where names such as `*3` lead. `unblended` lists, with commas, models whose poses are not to be
    /// blended.
    pub fn new(files: &Files, world: Option<Arc<Bsp>>, unblended: &[u8]) -> Self {
        Self {
            table: PrecacheTable::default(),
            loader: Loader { files: files.clone(), world, unblended: unblended.to_vec(), enhanced: &[] },
        }
    }

    /// Draws each MDL, loaded or to come, as the first model beside it that has one of these extensions.
    #[doc(alias = "R_ENHANCEDMODELS_f")]
    pub fn set_enhanced(&mut self, extensions: &'static [&'static str], console: &mut Console) {
        if std::mem::replace(&mut self.loader.enhanced, extensions) != extensions {
            for (name, model) in self.table.rows.iter_mut().flatten().flatten() {
                if let Some(model) = model {
                    self.loader.enhance(name, model, console);
                }
            }
        }
    }

    pub(crate) fn files(&self) -> &Files {
        &self.loader.files
    }

    pub fn get(&self, index: impl Into<Index>) -> Option<&LoadedModel> {
        self.table.row(index.into())?.1.as_ref()
    }

    /// Loads a model that the server has numbered. A number keeps its first model, which bounds what a level loads.
    pub fn precache(&mut self, number: u16, name: &str, console: &mut Console) {
        let has_place = (1..MAX_ROWS).contains(&number.into()) && name.len() <= MAX_NAME_BYTES;
        if has_place && self.table.name(number.into()).is_none() {
            self.table.set(number.into(), name, self.loader.load(name, console));
        }
    }

    /// A model by name, whether or not the server has named it.
    pub fn load(&mut self, name: &str, console: &mut Console) -> Index {
        self.table.find_or_add(name, || self.loader.load(name, console))
    }
}

pub fn precache(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.models.load(arg_name(vm, 0), context.console);
    Ok(vm.arg::<Str>(0).into())
}

/// Gives an entity a model and its size. The caller links it, if there is a world.
pub fn assign(vm: &mut Vm, context: &DrawContext<'_>, entity: Entity, index: Index) {
    let fields = &context.drawing.render.fields;
    let (mins, maxs) = context.models.get(index).map(LoadedModel::bounds).unwrap_or_default();
    vm.set_text(entity, fields.model, context.models.table.name(index).map_or("", |name| name));
    vm.set(entity, fields.modelindex, index.into());
    vm.set(entity, fields.mins, mins);
    vm.set(entity, fields.maxs, maxs);
}

pub fn set_model(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let index = context.models.load(arg_name(vm, 1), context.console);
    assign(vm, context, vm.arg(0), index);
    Ok(Value::VOID)
}

pub fn set_origin(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    vm.set(vm.arg(0), context.drawing.render.fields.origin, vm.arg(1));
    Ok(Value::VOID)
}

/// With a true second argument it loads nothing.
pub(crate) fn index_for_name(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = arg_name(vm, 0);
    let index = if vm.arg(1) {
        context.models.table.find(name).unwrap_or_default()
    } else {
        context.models.load(name, context.console)
    };
    Ok(f32::from(index).into())
}

pub(crate) fn name_for_index(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = context.models.table.name(vm.arg::<f32>(0).into());
    Ok(name.map_or(Str::NULL, |name| vm.new_string(&**name)).into())
}
