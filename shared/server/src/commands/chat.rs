//! Text from one player, or from the server, to the others.

use temblor_console::Args;
use temblor_protocol::ServerMessage;
use temblor_vm::{Entity, Vm};

use crate::client::{Clients, SignonStage};
use crate::host::Host;

const MAX_CHAT_LENGTH: usize = 255;

/// Prints for every player, as `SV_BroadcastPrintf` does, and on the console of a server with no player of its own.
pub(crate) fn broadcast_print(host: &mut Host<'_>, text: &[u8]) {
    host.clients.broadcast(SignonStage::Playing, &ServerMessage::Print { text });
    if !host.clients.has_local() && !host.level.is_spawning {
        host.console.print(text);
    }
}

/// The words from `first` on as they were typed, on one line and without quotes around them all.
pub(super) fn chat_text(args: &Args, first: usize) -> &[u8] {
    let is_quoted = args.len() == first + 1 && args.rest(first).starts_with(b"\"");
    let text = if is_quoted { args.bytes(first) } else { args.rest(first) };
    let line = text.split(|byte| b"\n\r".contains(byte)).next().unwrap_or_default();
    &line[..line.len().min(MAX_CHAT_LENGTH)]
}

/// The line that others see, or `None` if the speaker has talked too fast. Its first byte has the client play a sound.
fn chat_line(clients: &mut Clients, speaker: Entity, text: &[u8]) -> Option<Vec<u8>> {
    let client = clients.get_mut(speaker)?;
    client.may_chat().then(|| [b"\x01", &client.name[..], b": ", text, b"\n"].concat())
}

/// Follows `Host_Say`.
pub(super) fn say(vm: &Vm, host: &mut Host<'_>, speaker: Entity, args: &Args, team_only: bool) {
    if args.len() < 2 {
        return;
    }
    let Some(line) = chat_line(host.clients, speaker, chat_text(args, 1)) else { return };
    if !team_only {
        return broadcast_print(host, &line);
    }
    let team = |entity| vm.get(entity, host.handles.field.team);
    for client in host.clients.iter_mut() {
        if client.stage == SignonStage::Playing && team(client.entity) == team(speaker) {
            client.connection.print(&line);
        }
    }
}

/// Follows `Host_Tell_f`.
pub(super) fn tell(clients: &mut Clients, speaker: Entity, args: &Args) {
    let found = clients.iter().find(|client| client.name.eq_ignore_ascii_case(args.bytes(1)));
    let Some(listener) = found.map(|client| client.entity) else {
        return clients.print(speaker, "There is no player of that name.\n");
    };
    if args.len() >= 3
        && let Some(line) = chat_line(clients, speaker, chat_text(args, 2))
    {
        clients.print(listener, line);
    }
}
