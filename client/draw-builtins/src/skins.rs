//! Custom skins: a `.skin` file, or text like one, which gives one entity's surfaces other pictures.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_base::token::Tokens;
use temblor_formats::mesh::SkinFile;
use temblor_formats::{Material, Mesh, ModelFile};
use temblor_scene::{AliasModel, PlayerColors};
use temblor_vm::{Entity, Field, Outcome, Value, Vm};

use crate::models::{Index, Models};
use crate::{DrawContext, arg_name};

const MAX_SKINS: usize = 1024;
const MAX_SKIN_BYTES: usize = 16 << 10;
/// A module's skins may have this many pictures searched for.
const MAX_PICTURES: usize = 4096;
/// A skin keeps its materials ready for this many models.
const MAX_READY_MODELS: usize = 8;
/// Finding one surface's material counts for this much against the runaway budget, and searching for a file for this.
const SURFACE_WORK: usize = 256;
const FILE_WORK: usize = 1 << 16;

type SurfaceMaterials = Arc<Vec<Option<Arc<Material>>>>;

struct Skin {
    name: String,
    text: Vec<u8>,
    file: SkinFile,
    /// The palette rows of its `q1upper` and `q1lower` lines.
    colors: [Option<u8>; 2],
    /// How many more times `loadcustomskin` has returned it than it has been released.
    holders: u32,
    ready: Vec<(Arc<Mesh>, SurfaceMaterials)>,
}

impl Skin {
    fn new(name: &str, text: Vec<u8>, warnings: &mut Vec<String>) -> Self {
        let mut colors = [None; 2];
        for line in text.split(|&byte| byte == b'\n') {
            let mut words = Tokens::new(line).map(|token| token.text);
            let keyword = words.next().unwrap_or_default();
            let row = words.next().and_then(|word| str::from_utf8(word).ok()?.parse::<u8>().ok());
            match (keyword, row) {
                (b"q1upper", Some(0..16)) => colors[0] = row,
                (b"q1lower", Some(0..16)) => colors[1] = row,
                (b"q1upper" | b"q1lower" | b"compose" | b"qwskin" | b"geomset", _) => {
                    warnings.push(format!("a custom skin's line is not supported: {}", line.escape_ascii()));
                }
                _ => {}
            }
        }
        Self { name: name.into(), file: SkinFile::parse(&text), text, colors, holders: 0, ready: Vec::new() }
    }
}

/// QuakeC numbers them from 1. One that is neither held nor worn stays until its place is needed.
pub(crate) struct CustomSkins {
    field: Field<f32>,
    slots: Vec<Option<Skin>>,
    /// The materials by the folder of the model and the name of the picture.
    materials: FxHashMap<(String, String), Option<Arc<Material>>>,
    /// What a builtin has yet to tell the console.
    warnings: Vec<String>,
}

impl CustomSkins {
    pub fn new(vm: &mut Vm) -> Self {
        Self { field: vm.field("skinobject"), slots: Vec::new(), materials: FxHashMap::default(), warnings: Vec::new() }
    }

    fn get_mut(slots: &mut [Option<Skin>], number: f32) -> Option<&mut Skin> {
        slots.get_mut((number as usize).checked_sub(1)?)?.as_mut()
    }

    /// The number of the skin that a file's name and the arguments after it describe, or 0.
    fn load(&mut self, vm: &mut Vm, models: &Models, name_argument: usize) -> f32 {
        let name = arg_name(vm, name_argument).to_owned();
        let mut text = vm.joined_args(name_argument + 1).into_owned();
        vm.charge(self.slots.len() * (16 + name.len() + text.len()) / 16);
        if name.is_empty() && text.is_empty() {
            return 0.0;
        }
        let is_same = |skin: &Skin| skin.name == name && (text.is_empty() || skin.text == text);
        if let Some(index) = self.slots.iter().position(|slot| slot.as_ref().is_some_and(is_same)) {
            return (index + 1) as f32;
        }
        vm.charge(FILE_WORK);
        if text.is_empty() {
            match models.files().read(&name) {
                Ok(Some(bytes)) => text = bytes,
                Ok(None) => self.warnings.push(format!("{}: no such skin file", name.escape_debug())),
                Err(error) => self.warnings.push(error.to_string()),
            }
        }
        if name.len() + text.len() > MAX_SKIN_BYTES {
            self.warnings.push(format!("a custom skin may have at most {MAX_SKIN_BYTES} bytes"));
            return 0.0;
        }
        let Some(index) = self.free_slot(vm) else {
            self.warnings.push(format!("at most {MAX_SKINS} custom skins may be in use"));
            return 0.0;
        };
        self.slots[index] = Some(Skin::new(&name, text, &mut self.warnings));
        (index + 1) as f32
    }

    fn free_slot(&mut self, vm: &mut Vm) -> Option<usize> {
        if self.slots.len() < MAX_SKINS {
            self.slots.push(None);
        }
        if self.slots.iter().all(Option::is_some) {
            vm.charge(SURFACE_WORK * vm.entity_count());
            let worn: BTreeSet<_> =
                vm.entities_after(Entity::WORLD).map(|entity| vm.get(entity, self.field) as usize).collect();
            for (number, slot) in (1..).zip(&mut self.slots) {
                slot.take_if(|skin| skin.holders == 0 && !worn.contains(&number));
            }
        }
        self.slots.iter().position(Option::is_none)
    }

    /// Gives an entity's model the entity's custom skin, if it has one.
    pub fn apply(&mut self, vm: &mut Vm, models: &Models, entity: Entity, index: Index, model: &mut AliasModel) {
        let Some(skin) = Self::get_mut(&mut self.slots, vm.get(entity, self.field)) else { return };
        if skin.colors != [None; 2] {
            let own = model.colors.unwrap_or(PlayerColors::from_byte(0));
            let [top, bottom] = skin.colors;
            model.colors = Some(PlayerColors { top: top.unwrap_or(own.top), bottom: bottom.unwrap_or(own.bottom) });
        }
        if let Some((_, materials)) = skin.ready.iter().find(|(mesh, _)| Arc::ptr_eq(mesh, &model.mesh)) {
            model.custom_skin = Some(materials.clone());
            return;
        }

        let model_name = models.table.name(index).map_or("", |name| name);
        let folder = model_name.rsplit_once('/').map_or("", |(folder, _)| folder);
        let mut materials = Vec::new();
        for surface in &model.mesh.surfaces {
            vm.charge(SURFACE_WORK);
            let Some(picture) = skin.file.pictures(&surface.name).first() else {
                materials.push(None);
                continue;
            };
            let key = (folder.to_owned(), picture.clone());
            if !self.materials.contains_key(&key) && self.materials.len() < MAX_PICTURES {
                vm.charge(FILE_WORK);
                let material = models.files().material(model_name, picture, &mut self.warnings);
                self.materials.insert(key.clone(), material.map(Arc::new));
            }
            materials.push(self.materials.get(&key).cloned().flatten());
        }
        if skin.ready.len() == MAX_READY_MODELS {
            skin.ready.remove(0);
        }
        let materials = Arc::new(materials);
        skin.ready.push((model.mesh.clone(), materials.clone()));
        model.custom_skin = Some(materials);
    }
}

fn report_warnings(context: &mut DrawContext<'_>) {
    for warning in context.drawing.skins.warnings.drain(..) {
        context.console.warn(warning);
    }
}

/// Puts a skin on the entity in the first argument, and loads its pictures now, while their faults can be reported.
fn wear(vm: &mut Vm, context: &mut DrawContext<'_>, number: f32) -> Outcome {
    let entity = vm.arg(0);
    let drawing = &mut *context.drawing;
    vm.set(entity, drawing.skins.field, number);
    let index = Index::from(vm.get(entity, drawing.render.fields.modelindex));
    if let Some(ModelFile::Alias(mesh)) = context.models.get(index).map(|model| &model.file) {
        drawing.skins.apply(vm, context.models, entity, index, &mut AliasModel::new(mesh.clone()));
    }
    report_warnings(context);
    Ok(Value::VOID)
}

pub(crate) fn set(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let number = context.drawing.skins.load(vm, context.models, 1);
    wear(vm, context, number)
}

pub(crate) fn apply(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    wear(vm, context, vm.arg(1))
}

pub(crate) fn load(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let skins = &mut context.drawing.skins;
    let number = skins.load(vm, context.models, 0);
    if let Some(skin) = CustomSkins::get_mut(&mut skins.slots, number) {
        skin.holders = skin.holders.saturating_add(1);
    }
    report_warnings(context);
    Ok(number.into())
}

pub(crate) fn release(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    if let Some(skin) = CustomSkins::get_mut(&mut context.drawing.skins.slots, vm.arg(0)) {
        skin.holders = skin.holders.saturating_sub(1);
    }
    Ok(Value::VOID)
}
