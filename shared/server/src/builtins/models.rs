//! Precaching, and models on entities.

use glam::Vec3;
use temblor_base::text::{letters, plain};
use temblor_entities::set_size;
use temblor_formats::ModelFile;
use temblor_protocol::{Alpha, ModelIndex, PrecacheKind, ServerMessage, StaticEntity};
use temblor_vm::{Entity, Outcome, Str, Value, Vm, builtins};
use temblor_world::Bounds;

use super::arguments::with_string;
use super::write::add_to_signon;
use crate::cvars;
use crate::host::{Host, Result, Rows};
use crate::send::EntityReader;

/// id's `setmodel` gives every alias model this box.
const ALIAS_CUBE: Bounds = Bounds::new(Vec3::splat(-16.0), Vec3::splat(16.0));

pub const ROWS: Rows = builtins! {
    "Sound" {
        /// Readies a file under `sound/`.
        "string precache_sound(string name)" [server #19] => |vm, host| precache_argument(vm, host, PrecacheKind::Sound);
        /// The same as `precache_sound`.
        "string precache_sound2(string name)" [server #76] => |vm, host| precache_argument(vm, host, PrecacheKind::Sound);
        /// A sound's number.
        "float getsoundindex(string name, optional float only_look)" [server #0]
            => |vm, host| index_of(vm, host, PrecacheKind::Sound);
        /// The name of a numbered sound.
        "string soundnameforindex(float index)" [server #0]
            => |vm, host| Ok(name_of(vm, host, PrecacheKind::Sound, 0).into());
    }

    "Models" {
        /// Loads a model, sprite or brush model.
        "string precache_model(string name)" [server #20] => |vm, host| precache_argument(vm, host, PrecacheKind::Model);
        /// The same as `precache_model`.
        "string precache_model2(string name)" [server #75] => |vm, host| precache_argument(vm, host, PrecacheKind::Model);
        /// A model's number; it is precached unless `only_look` is set.
        "float getmodelindex(string name, optional float only_look)" [server #200]
            => |vm, host| index_of(vm, host, PrecacheKind::Model);
        /// The name of a numbered model.
        "string modelnameforindex(float index)" [server #334]
            => |vm, host| Ok(name_of(vm, host, PrecacheKind::Model, 0).into());
        /// Gives an entity a model, and the model's size.
        "void setmodel(entity e, string name)" [server #3] => setmodel;
        /// As `setmodel`, by the model's number.
        "void setmodelindex(entity e, float index)" [server #333] => setmodelindex;
        /// Turns an entity into fixed scenery, and frees it.
        "void makestatic(entity e)" [server #69] => makestatic;
    }

    "Lights and particles" {
        /// A number for an effect of a [particle script](particles.md), or for a standard `te_` or `tr_` name.
        "float particleeffectnum(string name)" [server #335]
            => |vm, host| index_of(vm, host, PrecacheKind::ParticleEffect);
    }
};

/// Returns the number of a name. A new name is added to its list, loaded if it is a model, and told to the clients.
pub(crate) fn precache(vm: &mut Vm, host: &mut Host<'_>, kind: PrecacheKind, name: &[u8]) -> Result<u16> {
    if let Some(number) = host.precaches.list(kind).number(name) {
        return Ok(number);
    }
    let number = host.precaches.add(kind, name)?;
    if kind == PrecacheKind::Model
        && let Some(file) = load_model(vm, host, name)
    {
        if let ModelFile::Brush(bsp) = &file {
            host.world.collision.set_brush_model(number, bsp, 0);
        }
        host.precaches.set_model(ModelIndex(number), file);
    }
    for client in host.clients.iter_mut() {
        client.send_new_precaches(host.precaches);
    }
    Ok(number)
}

/// A model that will not load costs a warning. A damaged one gives way to the file that it replaces.
fn load_model(vm: &mut Vm, host: &mut Host<'_>, name: &[u8]) -> Option<ModelFile> {
    match host.files.model(&letters(name)) {
        Ok(Some(file)) => Some(file),
        Ok(None) => {
            vm.complain(host, format_args!("{}: not found", plain(name)));
            None
        }
        Err(error) => {
            vm.complain(host, error);
            host.files.replaced_model(&letters(name))
        }
    }
}

fn precache_argument(vm: &mut Vm, host: &mut Host<'_>, kind: PrecacheKind) -> Outcome {
    with_string(vm, host, 0, |vm, host, name| {
        if !host.level.is_spawning && host.precaches.list(kind).number(name).is_none() {
            host.console.dprint(format!("{} is precached after the map has started\n", plain(name)));
        }
        precache(vm, host, kind, name)
    })?;
    Ok(vm.arg::<Str>(0).into())
}

/// With a true second argument it only looks, and returns 0 for a name that is not there.
fn index_of(vm: &mut Vm, host: &mut Host<'_>, kind: PrecacheKind) -> Outcome {
    let number = if vm.arg(1) {
        host.precaches.list(kind).number(vm.arg_text(0)).unwrap_or(0)
    } else {
        with_string(vm, host, 0, |vm, host, name| precache(vm, host, kind, name))?
    };
    Ok(f32::from(number).into())
}

/// The name of the number in an argument.
fn name_of(vm: &mut Vm, host: &Host<'_>, kind: PrecacheKind, index: usize) -> Str {
    let name = host.precaches.list(kind).name(vm.arg::<f32>(index) as usize);
    name.map(|name| vm.new_string(name)).unwrap_or_default()
}

/// The index of a model that QuakeC uses, whether or not it remembered to precache it.
fn model_index(vm: &mut Vm, host: &mut Host<'_>, name: Str) -> Result<ModelIndex> {
    if let Some(index) = host.precaches.model_index(vm.string(name)) {
        return Ok(index);
    }
    let name = vm.string(name).to_vec();
    vm.complain(host, format_args!("{} was not precached", plain(&name)));
    precache(vm, host, PrecacheKind::Model, &name).map(ModelIndex)
}

/// Follows `PF_setmodel`.
fn set_model(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, name: Str) -> Outcome {
    let index = model_index(vm, host, name)?;
    // Quirk kept: the field holds the precache list's own string, so it tests true even when it is empty.
    let name = if name.is_null() { vm.new_string("") } else { name };
    vm.set(entity, host.handles.field.model, name);
    vm.set(entity, host.world.field.modelindex, index.0.into());
    let model = host.precaches.model(index);
    let is_cube = matches!(model.file, Some(ModelFile::Alias(_))) && !host.console.cvars.bool(&cvars::FIX_MODEL_BOX);
    let size = if is_cube { ALIAS_CUBE } else { model.size };
    set_size(vm, host, entity, size);
    Ok(Value::VOID)
}

fn setmodel(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    set_model(vm, host, vm.arg(0), vm.arg(1))
}

fn setmodelindex(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = name_of(vm, host, PrecacheKind::Model, 1);
    set_model(vm, host, vm.arg(0), name)
}

/// Follows `PF_makestatic`, which hands an entity over to the clients for good.
fn makestatic(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let mut state = EntityReader::new(vm, host).state(entity);
    state.model = model_index(vm, host, vm.get(entity, host.handles.field.model))?;
    let can_be_sent = usize::from(state.model.0.max(state.frame)) < host.level.protocol.index_limit();
    if can_be_sent && state.model != ModelIndex::NONE && state.alpha != Alpha::INVISIBLE {
        add_to_signon(host.messages, host.clients, &ServerMessage::StaticEntity(StaticEntity { state }))?;
    }
    host.free_entity(vm, entity);
    Ok(Value::VOID)
}
