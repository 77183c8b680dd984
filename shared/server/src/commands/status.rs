//! The lists that `status` and `ping` print.

use std::io::Write;

use temblor_base::text::plain;
use temblor_vm::Vm;

use crate::client::Clients;
use crate::cvars;
use crate::host::Host;

/// Follows `Host_Status_f`. The players' addresses are only for the server's owner.
pub(super) fn status(vm: &Vm, host: &Host<'_>, with_addresses: bool) -> Vec<u8> {
    let clients = &*host.clients;
    let mut text = [b"host:    ", host.console.cvars.bytes(&cvars::HOSTNAME)].concat();
    _ = writeln!(text, "\nversion: Temblor {}\nmap:     {}", env!("CARGO_PKG_VERSION"), host.level.name);
    _ = writeln!(text, "players: {} active ({} max)\n", clients.iter().count(), clients.max_clients());
    for client in clients.iter() {
        let frags = vm.get(client.entity, host.handles.field.frags) as i32;
        let seconds = client.seconds_connected as u64;
        _ = write!(text, "#{:<2} {:<16}  {frags:3}", client.entity.index(), plain(&client.name));
        _ = write!(text, "  {:2}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        if with_addresses && let Some(address) = client.connection.address() {
            _ = write!(text, "  {address}");
        }
        text.push(b'\n');
    }
    text
}

/// Follows `Host_Ping_f`.
pub(super) fn pings(clients: &Clients) -> Vec<u8> {
    let mut text = b"Client ping times:\n".to_vec();
    for client in clients.iter() {
        _ = write!(text, "{:4.0} ", client.ping * 1000.0);
        text.extend(&client.name);
        text.push(b'\n');
    }
    text
}
