//! Cheats, for the local player outside deathmatch.

use glam::Vec3;
use temblor_base::number::parse_f32;
use temblor_console::{Args, Command};
use temblor_protocol::constants::Items;
use temblor_vm::{Entity, Field, Vm};

use super::PlayerCommand;
use crate::handles::Flags;
use crate::host::{Host, Result};

const MOVETYPE_WALK: f32 = 3.0;
const MOVETYPE_FLY: f32 = 5.0;
const MOVETYPE_NOCLIP: f32 = 8.0;

pub const COMMANDS: &[PlayerCommand] = &[
    Command::new("god", "god [0|1]: makes the player invulnerable.", |host, vm, entity, args| {
        switch_flag(host, vm, entity, args, Flags::GOD, "godmode")
    }),
    Command::new("notarget", "notarget [0|1]: makes monsters ignore the player.", |host, vm, entity, args| {
        switch_flag(host, vm, entity, args, Flags::NO_TARGET, "notarget")
    }),
    Command::new("noclip", "noclip [0|1]: lets the player pass through walls.", |host, vm, entity, args| {
        switch_move_type(host, vm, entity, args, MOVETYPE_NOCLIP, "noclip")
    }),
    Command::new("fly", "fly [0|1]: lets the player fly.", |host, vm, entity, args| {
        switch_move_type(host, vm, entity, args, MOVETYPE_FLY, "flymode")
    }),
    Command::new("setpos", "setpos X Y Z [PITCH YAW ROLL]: puts the player there, with noclip on.", setpos),
    Command::new("give", "give 2..8, or give h|a|s|n|r|c AMOUNT: a weapon, or health, armour or ammunition.", give),
];

/// The state that a switch's command asks for, which the player is told.
fn switched(host: &mut Host<'_>, entity: Entity, args: &Args, is_on: bool, name: &str) -> Result<bool> {
    let on = if args.len() > 1 { args.f32(1) != 0.0 } else { !is_on };
    host.reply(entity, format!("{name} {}\n", if on { "ON" } else { "OFF" }))?;
    Ok(on)
}

fn switch_flag(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args, flag: Flags, name: &str) -> Result {
    let on = switched(host, entity, args, host.field.flags(vm, entity).contains(flag), name)?;
    host.field.set_flag(vm, entity, flag, on);
    Ok(())
}

fn switch_move_type(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args, kind: f32, name: &str) -> Result {
    let on = switched(host, entity, args, vm.get(entity, host.field.movetype) == kind, name)?;
    vm.set(entity, host.field.movetype, if on { kind } else { MOVETYPE_WALK });
    Ok(())
}

/// It takes what `viewpos` prints, brackets and all.
fn setpos(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args) -> Result {
    let field = host.field;
    let words = args.rest(1).split(|byte| byte.is_ascii_whitespace() || b"()\"'".contains(byte));
    let numbers: Vec<f32> = words.filter(|word| !word.is_empty()).map(parse_f32).collect();
    let (origin, angles) = match numbers.as_chunks() {
        (&[origin], []) => (origin, None),
        (&[origin, angles], []) => (origin, Some(angles)),
        _ => {
            let ([x, y, z], [pitch, yaw, roll]) =
                (vm.get(entity, field.origin).into(), vm.get(entity, field.v_angle).into());
            let now = format!("{x:.0} {y:.0} {z:.0} {pitch:.0} {yaw:.0} {roll:.0}");
            return host.reply(entity, format!("usage: setpos X Y Z [PITCH YAW ROLL]\nnow: {now}\n"));
        }
    };
    if vm.get(entity, field.movetype) != MOVETYPE_NOCLIP {
        vm.set(entity, field.movetype, MOVETYPE_NOCLIP);
        host.reply(entity, "noclip ON\n")?;
    }
    vm.set(entity, field.origin, origin.into());
    vm.set(entity, field.velocity, Vec3::ZERO);
    if let Some(angles) = angles {
        vm.set(entity, field.angles, angles.into());
        vm.set(entity, field.fixangle, true);
    }
    host.link(vm, entity);
    Ok(())
}

fn give(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args) -> Result {
    let (field, amount) = (host.field, args.i32(2) as f32);
    let is_hipnotic = host.files.has_game("hipnotic");
    let mut items = Items::from_bits_retain(vm.get(entity, field.items) as u32);
    let mut refill = |kind, rogue_name, is_special| give_ammo(host, vm, entity, kind, (rogue_name, is_special), amount);
    match args.bytes(1) {
        b"6a" if is_hipnotic => items |= Items::HIPNOTIC_PROXIMITY_GUN,
        b"9" if is_hipnotic => items |= Items::HIPNOTIC_LASER_CANNON,
        b"0" if is_hipnotic => items |= Items::HIPNOTIC_MJOLNIR,
        [digit @ b'2'..=b'9'] => items |= Items::from_bits_retain(Items::SHOTGUN.bits() << (digit - b'2')),
        [b's', ..] => refill(field.ammo_shells, "ammo_shells1", false),
        [b'n', ..] => refill(field.ammo_nails, "ammo_nails1", false),
        [b'r', ..] => refill(field.ammo_rockets, "ammo_rockets1", false),
        [b'c', ..] => refill(field.ammo_cells, "ammo_cells1", false),
        [b'l', ..] => refill(field.ammo_nails, "ammo_lava_nails", true),
        [b'm', ..] => refill(field.ammo_rockets, "ammo_multi_rockets", true),
        [b'p', ..] => refill(field.ammo_cells, "ammo_plasma", true),
        [b'h', ..] => vm.set(entity, field.health, amount),
        [b'a', ..] => items = give_armor(host, vm, entity, items, amount.max(0.0)),
        _ => return host.reply(entity, "usage: give 2..8, or give h|a|s|n|r|c AMOUNT\n"),
    }
    vm.set(entity, field.items, items.bits() as f32);
    Ok(())
}

/// The second mission pack keeps each kind, plain and special, in a field of its own, and in the usual field the one
/// that the weapon in hand takes.
fn give_ammo(host: &Host<'_>, vm: &mut Vm, entity: Entity, kind: Field<f32>, rogue: (&str, bool), amount: f32) {
    let (field, (rogue_name, is_special)) = (host.field, rogue);
    let weapon = Items::from_bits_retain(vm.get(entity, field.weapon) as u32);
    let own_field = vm.find_field::<f32>(rogue_name);
    own_field.into_iter().for_each(|own| vm.set(entity, own, amount));
    let holds_special = own_field.is_some() && weapon.bits() >= Items::ROGUE_LAVA_NAILGUN.bits();
    // Shells have no special kind.
    if is_special != holds_special && kind != field.ammo_shells {
        return;
    }
    vm.set(entity, kind, amount);
    let nails = Items::NAILGUN | Items::SUPER_NAILGUN;
    let rockets = Items::GRENADE_LAUNCHER | Items::ROCKET_LAUNCHER;
    let users = match (kind, is_special) {
        (kind, _) if kind == field.ammo_shells => Items::SHOTGUN | Items::SUPER_SHOTGUN,
        (kind, false) if kind == field.ammo_nails => nails,
        (kind, true) if kind == field.ammo_nails => Items::ROGUE_LAVA_NAILGUN | Items::ROGUE_LAVA_SUPER_NAILGUN,
        (kind, false) if kind == field.ammo_rockets => rockets | Items::HIPNOTIC_PROXIMITY_GUN,
        (kind, true) if kind == field.ammo_rockets => Items::ROGUE_MULTI_GRENADE | Items::ROGUE_MULTI_ROCKET,
        (_, false) => Items::LIGHTNING | Items::HIPNOTIC_LASER_CANNON | Items::HIPNOTIC_MJOLNIR,
        (_, true) => Items::ROGUE_PLASMA_GUN,
    };
    if users.intersects(weapon) {
        vm.set(entity, field.currentammo, amount);
    }
}

fn give_armor(host: &Host<'_>, vm: &mut Vm, entity: Entity, items: Items, amount: f32) -> Items {
    let (absorbed, kind) = match amount {
        ..=100.0 => (0.3, Items::ARMOR1),
        ..=150.0 => (0.6, Items::ARMOR2),
        _ => (0.8, Items::ARMOR3),
    };
    vm.set(entity, host.field.armortype, absorbed);
    vm.set(entity, host.field.armorvalue, amount);
    // Those bits are weapons in the second mission pack.
    if host.files.has_game("rogue") {
        items
    } else {
        items.difference(Items::ARMOR1 | Items::ARMOR2 | Items::ARMOR3) | kind
    }
}
