//! What a client is told of its own player in every datagram.

use temblor_entities::Flags;
use temblor_entities::physics::ideal_pitch;
use temblor_protocol::constants::stat;
use temblor_protocol::{Alpha, ClientData, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};

use crate::cvars;
use crate::host::{Host, Result};

/// Where `.items2` starts among the bits of the items.
const ITEMS2_SHIFT: u32 = 23;
/// Where `serverflags` starts among them, in a mod without `.items2`.
const RUNES_SHIFT: u32 = 28;
/// The `.waterlevel` at which the water reaches the waist.
const WAIST_DEEP: f32 = 2.0;

/// Follows `SV_WriteClientdataToMessage`. It uses up the player's damage and `.fixangle`.
pub(crate) fn write_client_data(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, out: &mut Writer) -> Result {
    let field = &host.handles.field;
    let armor = vm.get(entity, field.dmg_save);
    let blood = vm.get(entity, field.dmg_take);
    if armor != 0.0 || blood != 0.0 {
        let source = host.world.field.center(vm, vm.get(entity, field.dmg_inflictor));
        ServerMessage::Damage { armor: armor as i32 as u8, blood: blood as i32 as u8, source }.encode(out);
        vm.set(entity, field.dmg_save, 0.0);
        vm.set(entity, field.dmg_take, 0.0);
    }
    if let Some(pitch) = ideal_pitch(vm, host, entity)? {
        vm.set(entity, host.world.field.idealpitch, pitch * host.console.cvars.f32(&cvars::SV_IDEALPITCHSCALE));
    }
    if vm.get(entity, host.world.field.fixangle) {
        ServerMessage::SetAngle { angles: vm.get(entity, host.world.field.angles) }.encode(out);
        vm.set(entity, host.world.field.fixangle, false);
    }
    let data = client_data(vm, host, entity);
    ServerMessage::ClientData(data).encode(out);

    // A weapon that its byte cannot express follows as a stat.
    let weapon = vm.get(entity, field.weapon) as i32;
    let sent = i32::from(data.active_weapon);
    let as_understood = if host.level.sends_weapon_as_bit_number { 1 << sent } else { sent };
    if weapon != as_understood {
        ServerMessage::UpdateStat { stat: stat::ACTIVE_WEAPON, value: weapon }.encode(out);
    }
    Ok(())
}

fn client_data(vm: &Vm, host: &Host<'_>, entity: Entity) -> ClientData {
    let field = &host.handles.field;
    let physics = &host.world.field;
    let integer = |field| vm.get::<f32>(entity, field) as i32;
    let items2 = host.handles.optional.items2;
    let extra_items = if items2.is_declared() {
        (items2.get(vm, entity) as i32) << ITEMS2_SHIFT
    } else {
        (vm.read(host.handles.global.serverflags) as i32) << RUNES_SHIFT
    };
    let weapon = integer(field.weapon);
    ClientData {
        view_height: vm.get(entity, physics.view_ofs).z,
        ideal_pitch: vm.get(entity, physics.idealpitch),
        punch_angles: vm.get(entity, physics.punchangle),
        velocity: vm.get(entity, physics.velocity),
        items: (integer(field.items) | extra_items) as u32,
        on_ground: physics.flags(vm, entity).contains(Flags::ON_GROUND),
        in_water: vm.get(entity, physics.waterlevel) >= WAIST_DEEP,
        weapon_frame: integer(field.weaponframe) as u16,
        armor: integer(field.armorvalue) as u16,
        weapon_model: host.precaches.model_index(vm.text(entity, field.weaponmodel)).unwrap_or_default(),
        health: integer(physics.health) as i16,
        ammo: integer(field.currentammo) as u16,
        shells: integer(field.ammo_shells) as u16,
        nails: integer(field.ammo_nails) as u16,
        rockets: integer(field.ammo_rockets) as u16,
        cells: integer(field.ammo_cells) as u16,
        active_weapon: if host.level.sends_weapon_as_bit_number {
            (weapon.trailing_zeros() % 32) as u8
        } else {
            weapon as u8
        },
        weapon_alpha: Alpha::from_field(vm.get(entity, field.alpha)),
    }
}
