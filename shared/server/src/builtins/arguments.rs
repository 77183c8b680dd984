//! Arguments that several builtins read in the same way.

use temblor_vm::{Entity, Vm};

use crate::client::Connection;
use crate::host::Host;

/// Gives `work` a copy of a string argument, so that it may change the VM that the string is in.
pub(super) fn with_string<T>(
    vm: &mut Vm,
    host: &mut Host<'_>,
    index: usize,
    work: impl FnOnce(&mut Vm, &mut Host<'_>, &[u8]) -> T,
) -> T {
    let mut text = std::mem::take(&mut host.messages.text);
    text.clear();
    text.extend(vm.arg_text(index));
    vm.charge(text.len());
    let result = work(vm, host, &text);
    host.messages.text = text;
    result
}

/// Where QuakeC's messages for an entity go. Bots in QuakeC take empty slots, so those are passed over quietly.
pub(super) fn recipient<'a>(vm: &Vm, host: &'a mut Host<'_>, entity: Entity) -> Option<&'a mut Connection> {
    if !host.clients.has_slot(entity) {
        let place = vm.caller().map(|caller| format!(" in {caller}")).unwrap_or_default();
        host.console.dprint(format!("a message for entity {}, which is no player,{place}\n", entity.index()));
    }
    let client = host.clients.get_mut(entity)?;
    client.hears_quakec().then_some(&mut client.connection)
}
