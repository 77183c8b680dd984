//! Builtins that send text to players.

use temblor_protocol::ServerMessage;
use temblor_vm::{Outcome, Value, Vm, builtins};

use super::arguments::recipient;
use crate::commands::broadcast_print;
use crate::host::{Host, Rows};

/// Other engines' clients cut a string here, and take the rest for messages.
const MAX_TEXT_LENGTH: usize = 2047;

pub const ROWS: Rows = builtins! {
    "Players and the game" {
        /// Prints for every player; on a client, for this one.
        "void bprint(string text, ...)" [server #23] => bprint;
        /// Prints for one player.
        "void sprint(entity player, string text, ...)" [server #24]
            => |vm, host| print_to(vm, host, |text| ServerMessage::Print { text });
        /// Shows text in the middle of one player's screen.
        "void centerprint(entity player, string text, ...)" [server #73]
            => |vm, host| print_to(vm, host, |text| ServerMessage::CenterPrint { text });
        /// The re-release's `bprint`: the arguments fill the `{0}` slots of a `$key` text.
        "void ex_bprint(string text, ...)" [server #0] => bprint;
        /// The re-release's `sprint`.
        "void ex_sprint(entity player, string text, ...)" [server #0]
            => |vm, host| print_to(vm, host, |text| ServerMessage::Print { text });
        /// The re-release's `centerprint`.
        "void ex_centerprint(entity player, string text, ...)" [server #0]
            => |vm, host| print_to(vm, host, |text| ServerMessage::CenterPrint { text });
        /// Runs console text on a player's machine; end it with a newline.
        "void stuffcmd(entity player, string text, ...)" [server #21] => stuffcmd;
    }
};

/// Joins and localises the arguments from `first` on, as `PF_VarString` does. The caller gives the buffer back.
fn take_text(vm: &mut Vm, host: &mut Host<'_>, first: usize) -> Vec<u8> {
    let mut text = std::mem::take(&mut host.messages.text);
    text.clear();
    let arguments: [&[u8]; 8] = std::array::from_fn(|index| vm.arg_text(first + index));
    host.localization.compose(&arguments, &mut text);
    text.truncate(MAX_TEXT_LENGTH);
    vm.charge(text.len());
    text
}

fn bprint(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let text = take_text(vm, host, 0);
    broadcast_print(host, &text);
    host.messages.text = text;
    Ok(Value::VOID)
}

fn print_to(vm: &mut Vm, host: &mut Host<'_>, message: fn(&[u8]) -> ServerMessage<'_>) -> Outcome {
    let text = take_text(vm, host, 1);
    if let Some(connection) = recipient(vm, host, vm.arg(0)) {
        connection.send(&message(&text));
    }
    host.messages.text = text;
    Ok(Value::VOID)
}

fn stuffcmd(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let Some(connection) = recipient(vm, host, vm.arg(0)) {
        for text in vm.arg_texts(1).flat_map(|text| text.chunks(MAX_TEXT_LENGTH)) {
            connection.stuff(text);
        }
    }
    vm.charge(vm.arg_texts(1).map(<[u8]>::len).sum());
    Ok(Value::VOID)
}
