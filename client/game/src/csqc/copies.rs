//! Makes, updates and removes a module's copies of the server's entities.

use temblor_vm::{Entity, Trap, Vm};

use super::host::Host;

pub fn spawn_copy(vm: &mut Vm, host: &Host<'_>, number: u16) -> Result<Entity, Trap> {
    let copy = vm.spawn()?;
    vm.set(copy, host.state.fields.entnum, number.into());
    Ok(copy)
}

/// Has `CSQC_Ent_Update` read the news of an entity that has `SendEntity`.
pub fn update_networked(vm: &mut Vm, host: &mut Host<'_>, number: u16) -> Result<(), Trap> {
    let known = host.state.networked.get(&number).copied();
    let hooks = host.state.hooks;
    let Some(update) = hooks.entity_update else { return Ok(()) };
    let copy = match (known, hooks.entity_spawn) {
        (Some(copy), _) => copy,
        (None, None) => spawn_copy(vm, host, number)?,
        // FTE's hook leaves the new entity in `self`, and DarkPlaces' returns it.
        (None, Some(spawn)) => {
            let result = vm.call_with(host, spawn, &[f32::from(number).into()])?;
            if host.is_darkplaces() { vm.decode(result) } else { vm.read(host.state.world.global.this) }
        }
    };
    host.state.networked.insert(number, copy);
    host.call_on(vm, copy, update, &[known.is_none().into()])?;
    Ok(())
}

/// The server no longer sends an entity. It is for the module to remove its copy, if it has the hook.
pub fn remove_copy(vm: &mut Vm, host: &mut Host<'_>, copy: Entity) -> Result<(), Trap> {
    if let Some(hook) = host.state.hooks.entity_remove {
        host.call_on(vm, copy, hook, &[])?;
    } else {
        host.state.world.unlink(copy);
        vm.remove(copy);
    }
    Ok(())
}
