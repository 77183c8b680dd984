//! Precaching, and models on entities.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_formats::ModelFile;
use temblor_protocol::{Alpha, PrecacheKind, ServerMessage, StaticEntity};
use temblor_vm::{Entity, Outcome, Str, Value, Vm, builtins, frames};
use temblor_world::Bounds;

use super::{Rows, changeable};
use crate::cvars;
use crate::host::{Host, Result};

/// What id's `setmodel` gives every alias model.
const ALIAS_CUBE: Bounds = Bounds::new(Vec3::splat(-16.0), Vec3::splat(16.0));

pub const ROWS: Rows = builtins! {
    "Sound" {
        /// Readies a file under `sound/`.
        "string precache_sound(string name)" [server #19] => |vm, host| precache(vm, host, PrecacheKind::Sound);
        /// The same as `precache_sound`.
        "string precache_sound2(string name)" [server #76] => |vm, host| precache(vm, host, PrecacheKind::Sound);
        /// A sound's number.
        "float getsoundindex(string name, optional float only_look)" [server #0]
            => |vm, host| index_of(vm, host, PrecacheKind::Sound);
        /// The name of a numbered sound.
        "string soundnameforindex(float index)" [server #0]
            => |vm, host| Ok(name_of(vm, host, PrecacheKind::Sound, 0).into());
    }

    "Models" {
        /// Loads a model, sprite or brush model.
        "string precache_model(string name)" [server #20] => |vm, host| precache(vm, host, PrecacheKind::Model);
        /// The same as `precache_model`.
        "string precache_model2(string name)" [server #75] => |vm, host| precache(vm, host, PrecacheKind::Model);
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
        /// Hangs an entity from another's origin; Quake's models have no tags.
        "void setattachment(entity e, entity parent, string tag)" [server #443] => setattachment;
        /// How many frames a model has.
        "float modelframecount(float index)" [server #0] => |vm, host| ask(vm, host, frames::count);
        /// The number of a model's named frame, or -1.
        "float frameforname(float index, string name)" [server #276] => |vm, host| ask(vm, host, frames::number);
        /// A frame's name.
        "string frametoname(float index, float number)" [server #284] => |vm, host| ask(vm, host, frames::name);
        /// The seconds that a frame group takes to play.
        "float frameduration(float index, float number)" [server #277] => |vm, host| ask(vm, host, frames::duration);
    }

    "Lights and particles" {
        /// A number for a named effect. Only the standard `te_` and `tr_` names show anything.
        "float particleeffectnum(string name)" [server #335]
            => |vm, host| index_of(vm, host, PrecacheKind::ParticleEffect);
    }
};

fn precache(vm: &mut Vm, host: &mut Host<'_>, kind: PrecacheKind) -> Outcome {
    host.with_arg(vm, 0, |vm, host, name| {
        if !host.level.is_spawning && host.level.precaches.list(kind).number(name).is_none() {
            host.console.dprint(format!("{} is precached after the map has started\n", plain(name)));
        }
        host.precache(vm, kind, name)
    })?;
    Ok(vm.arg::<Str>(0).into())
}

/// With a true second argument it only looks, and gives 0 for a name that is not there.
fn index_of(vm: &mut Vm, host: &mut Host<'_>, kind: PrecacheKind) -> Outcome {
    let number = match vm.arg(1) {
        true => host.level.precaches.list(kind).number(vm.arg_text(0)).unwrap_or(0),
        false => host.with_arg(vm, 0, |vm, host, name| host.precache(vm, kind, name))?,
    };
    Ok(f32::from(number).into())
}

fn name_of(vm: &mut Vm, host: &Host<'_>, kind: PrecacheKind, index: usize) -> Str {
    let name = host.level.precaches.list(kind).name(vm.arg::<f32>(index) as usize);
    name.map(|name| vm.new_string(name)).unwrap_or_default()
}

impl Host<'_> {
    /// The number of a model that QuakeC uses, whether or not it remembered to precache it.
    fn model_number(&mut self, vm: &mut Vm, name: Str) -> Result<u16> {
        if let Some(number) = self.level.precaches.list(PrecacheKind::Model).number(vm.string(name)) {
            return Ok(number);
        }
        let name = vm.string(name).to_vec();
        vm.complain(self, format_args!("{} was not precached", plain(&name)));
        self.precache(vm, PrecacheKind::Model, &name)
    }

    fn dress(&mut self, vm: &mut Vm, entity: Entity, name: Str) -> Outcome {
        let number = self.model_number(vm, name)?;
        // Quirk kept: the field holds the precache list's own string, so it tests true even when it is empty.
        let name = if name.is_null() { vm.new_string("") } else { name };
        vm.set(entity, self.field.model, name);
        vm.set(entity, self.field.modelindex, number.into());
        let model = self.level.precaches.model(number.into());
        let is_cube =
            matches!(model.file, Some(ModelFile::Alias(_))) && !self.console.cvars.bool(&cvars::FIX_MODEL_BOX);
        self.resize(vm, entity, if is_cube { ALIAS_CUBE } else { model.size });
        Ok(Value::VOID)
    }
}

fn setmodel(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.dress(vm, vm.arg(0), vm.arg(1))
}

fn setmodelindex(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let name = name_of(vm, host, PrecacheKind::Model, 1);
    host.dress(vm, vm.arg(0), name)
}

/// Hands an entity over to the clients for good.
fn makestatic(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let mut state = host.entity_state(vm, entity);
    state.model = host.model_number(vm, vm.get(entity, host.field.model))?;
    let can_be_sent = usize::from(state.model.max(state.frame)) < host.level.protocol.index_limit();
    if can_be_sent && state.model != 0 && state.alpha != Alpha::INVISIBLE {
        host.add_to_sign_on(&ServerMessage::StaticEntity(StaticEntity { state }))?;
    }
    host.remove(vm, entity);
    Ok(Value::VOID)
}

/// Quake's models have no tags, so the entity hangs from the other's origin.
fn setattachment(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.optional.tag_entity.set(vm, changeable(vm, 0)?, vm.arg(1));
    Ok(Value::VOID)
}

fn ask(vm: &mut Vm, host: &Host<'_>, question: frames::Question) -> Outcome {
    question(vm, host.level.precaches.model(vm.arg::<f32>(0) as usize).file.as_ref())
}
