//! Precaching, and models on entities.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_formats::ModelFile;
use temblor_protocol::{Alpha, PrecacheKind, ServerMessage, StaticEntity};
use temblor_vm::{Builtin, Entity, Outcome, Str, Value, Vm, frames};
use temblor_world::Bounds;

use super::{Rows, changeable};
use crate::cvars;
use crate::host::{Host, Result};

/// What id's `setmodel` gives every alias model.
const ALIAS_CUBE: Bounds = Bounds::new(Vec3::splat(-16.0), Vec3::splat(16.0));

pub const ROWS: Rows = &[
    Builtin::new(19, "precache_sound", |vm, host| precache(vm, host, PrecacheKind::Sound)),
    Builtin::new(76, "precache_sound2", |vm, host| precache(vm, host, PrecacheKind::Sound)),
    Builtin::new(20, "precache_model", |vm, host| precache(vm, host, PrecacheKind::Model)),
    Builtin::new(75, "precache_model2", |vm, host| precache(vm, host, PrecacheKind::Model)),
    Builtin::new(200, "getmodelindex", |vm, host| index_of(vm, host, PrecacheKind::Model)),
    Builtin::new(0, "getsoundindex", |vm, host| index_of(vm, host, PrecacheKind::Sound)),
    Builtin::new(335, "particleeffectnum", |vm, host| index_of(vm, host, PrecacheKind::ParticleEffect)),
    Builtin::new(334, "modelnameforindex", |vm, host| Ok(name_of(vm, host, PrecacheKind::Model, 0).into())),
    Builtin::new(0, "soundnameforindex", |vm, host| Ok(name_of(vm, host, PrecacheKind::Sound, 0).into())),
    Builtin::new(3, "setmodel", setmodel),
    Builtin::new(333, "setmodelindex", setmodelindex),
    Builtin::new(69, "makestatic", makestatic),
    Builtin::new(443, "setattachment", setattachment),
    Builtin::new(0, "modelframecount", |vm, host| ask(vm, host, frames::count)),
    Builtin::new(276, "frameforname", |vm, host| ask(vm, host, frames::number)),
    Builtin::new(284, "frametoname", |vm, host| ask(vm, host, frames::name)),
    Builtin::new(277, "frameduration", |vm, host| ask(vm, host, frames::duration)),
];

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
