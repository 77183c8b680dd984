//! Reads the built-in server's entities and globals by name, for tests.

use temblor_base::text::plain;
use temblor_vm::{Str, Vm, Word};

use crate::hosting::Hosting;

fn vm(hosting: &Hosting) -> Option<&Vm> {
    hosting.server.as_ref().map(|server| server.vm())
}

pub(crate) fn field<T: Word>(hosting: &Hosting, entity: usize, name: &str) -> Option<T> {
    let vm = vm(hosting)?;
    let entity = vm.entity(entity).filter(|&entity| !vm.is_free(entity))?;
    Some(vm.get(entity, vm.find_field(name)?))
}

pub(crate) fn text_field(hosting: &Hosting, entity: usize, name: &str) -> Option<String> {
    Some(plain(vm(hosting)?.string(field::<Str>(hosting, entity, name)?)))
}

pub(crate) fn entities_of_class(hosting: &Hosting, classname: &str) -> Vec<usize> {
    let count = vm(hosting).map_or(0, Vm::entity_count);
    (0..count).filter(|&entity| text_field(hosting, entity, "classname").as_deref() == Some(classname)).collect()
}

pub(crate) fn global(hosting: &Hosting, name: &str) -> Option<f32> {
    let vm = vm(hosting)?;
    Some(vm.read(vm.find_global(name)?))
}
