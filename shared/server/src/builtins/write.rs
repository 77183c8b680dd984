//! QuakeC's own messages, written a value at a time.

use temblor_protocol::{Delivery, ServerMessage, Writer};
use temblor_vm::{Entity, Outcome, Trap, Value, Vm, builtins};

use super::arguments::recipient;
use crate::client::{Clients, SignonStage};
use crate::host::{Host, Result, Rows};
use crate::messages::Messages;

/// The most that QuakeC may write to one place in one frame, and to the sign-on data in all.
const MAX_WRITTEN: usize = 1 << 20;
const MAX_SIGNON: usize = 16 << 20;

// Where a `Write` builtin writes.
const MSG_BROADCAST: i32 = 0;
const MSG_ONE: i32 = 1;
const MSG_ALL: i32 = 2;
const MSG_INIT: i32 = 3;
const MSG_MULTICAST: i32 = 4;
const MSG_ENTITY: i32 = 5;

pub const ROWS: Rows = builtins! {
    "Messages" {
        /// Writes 0 to 255 to a `MSG_` destination.
        "void WriteByte(float to, float value)" [server #52]
            => |vm, host| write(vm, host, |vm, out| out.u8(vm.arg_whole(1) as u8));
        /// Writes -128 to 127.
        "void WriteChar(float to, float value)" [server #53]
            => |vm, host| write(vm, host, |vm, out| out.u8(vm.arg_whole(1) as u8));
        /// Writes 16 bits.
        "void WriteShort(float to, float value)" [server #54]
            => |vm, host| write(vm, host, |vm, out| out.u16(vm.arg_whole(1) as u16));
        /// Writes a whole number in 32 bits.
        "void WriteLong(float to, float value)" [server #55]
            => |vm, host| write(vm, host, |vm, out| out.i32(vm.arg_whole(1)));
        /// Writes a coordinate, as precisely as the protocol allows.
        "void WriteCoord(float to, float value)" [server #56]
            => |vm, host| write(vm, host, |vm, out| out.coord(vm.arg(1)));
        /// Writes an angle.
        "void WriteAngle(float to, float degrees)" [server #57]
            => |vm, host| write(vm, host, |vm, out| out.angle(vm.arg(1)));
        /// Writes text and its closing zero.
        "void WriteString(float to, string text)" [server #58] => |vm, host| {
            let localization = host.localization;
            write(vm, host, |vm, out| out.string(localization.translate(vm.arg_text(1))))
        };
        /// Writes an entity's number.
        "void WriteEntity(float to, entity e)" [server #59]
            => |vm, host| write(vm, host, |vm, out| out.u16(vm.arg::<Entity>(1).index() as u16));
        /// Writes a float exactly.
        "void WriteFloat(float to, float value)" [server #280]
            => |vm, host| write(vm, host, |vm, out| out.f32(vm.arg(1)));
        /// Writes an integer in 32 bits.
        "void WriteInt(float to, int value)" [server #0] => |vm, host| write(vm, host, |vm, out| out.i32(vm.arg(1)));
        /// Writes text alone.
        "void WriteUnterminatedString(float to, string text)" [server #456] in DP_SV_WRITEUNTERMINATEDSTRING
            => |vm, host| write(vm, host, |vm, out| out.bytes(vm.arg_text(1)));
        /// Sends what was written to `MSG_MULTICAST`, to a `MULTICAST_` audience.
        "void multicast(vector position, float audience)" [server #82] => multicast;
    }
};

/// Writes to the destination in the first argument, which `WriteDest` finds in id's game.
fn write(vm: &mut Vm, host: &mut Host<'_>, put: impl for<'a> FnOnce(&Vm, &'a mut Writer) -> &'a mut Writer) -> Outcome {
    let (out, limit) = match vm.arg_whole(0) {
        MSG_BROADCAST => (&mut host.messages.unreliable, MAX_WRITTEN),
        MSG_ALL => (&mut host.messages.reliable, MAX_WRITTEN),
        MSG_INIT => (&mut host.messages.signon.bytes, MAX_SIGNON),
        MSG_MULTICAST => (&mut host.messages.multicast, MAX_WRITTEN),
        MSG_ENTITY => {
            (host.messages.entity.as_mut().ok_or_else(|| Trap::new("MSG_ENTITY is only for SendEntity"))?, MAX_WRITTEN)
        }
        MSG_ONE => match recipient(vm, host, vm.read(host.handles.global.msg_entity)) {
            Some(connection) => (&mut connection.written, MAX_WRITTEN),
            None => return Ok(Value::VOID),
        },
        other => return Err(Trap::new(format_args!("there is no message destination {other}"))),
    };
    if put(vm, out).len() > limit {
        return Err(Trap::new(format_args!("a message has grown past {limit} bytes")));
    }
    Ok(Value::VOID)
}

/// Who gets a multicast.
#[derive(Clone, Copy, PartialEq)]
enum Audience {
    /// This also stands for those within earshot.
    Everyone,
    InSight,
    MessageEntity,
    Signon,
}

/// Sends what has been written to `MSG_MULTICAST`.
fn multicast(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    use Delivery::{Reliable, Unreliable};
    let (audience, delivery) = match vm.arg_whole(1) {
        0 | 1 => (Audience::Everyone, Unreliable),
        2 => (Audience::InSight, Unreliable),
        3 | 4 => (Audience::Everyone, Reliable),
        5 => (Audience::InSight, Reliable),
        6 | 9 => (Audience::MessageEntity, Unreliable),
        7 | 10 => (Audience::MessageEntity, Reliable),
        8 => (Audience::Signon, Reliable),
        other => return Err(Trap::new(format_args!("there is no multicast destination {other}"))),
    };
    let Messages { multicast, signon, .. } = &mut *host.messages;
    let bytes = multicast.as_bytes();
    let map = host.world.map();
    let pvs = &mut host.snapshots.scratch.multicast_pvs;
    if audience == Audience::InSight {
        pvs.set_fat(map, vm.arg(0));
    }
    if audience == Audience::Signon && signon.bytes.len() < MAX_SIGNON {
        signon.bytes.bytes(bytes);
    }
    for client in host.clients.iter_mut() {
        let is_ready = if delivery == Reliable { client.hears_quakec() } else { client.stage == SignonStage::Playing };
        let is_meant = match audience {
            Audience::Everyone => true,
            Audience::InSight => pvs.sees_leaf(map.leaf_at(host.world.field.eye(vm, client.entity))),
            Audience::MessageEntity => client.entity == vm.read(host.handles.global.msg_entity),
            Audience::Signon => false,
        };
        if is_ready && is_meant {
            client.connection.send_bytes(delivery, bytes);
        }
    }
    vm.charge(bytes.len() * host.clients.max_clients());
    multicast.clear();
    Ok(Value::VOID)
}

/// Keeps a message for all who will enter the level, and sends it at once to those who have.
pub(super) fn add_to_signon(messages: &mut Messages, clients: &mut Clients, message: &ServerMessage<'_>) -> Result {
    if messages.signon.bytes.len() > MAX_SIGNON {
        return Err(Trap::new("too many static entities and sounds"));
    }
    messages.signon.add(message);
    clients.broadcast(SignonStage::Prespawned, message);
    Ok(())
}
