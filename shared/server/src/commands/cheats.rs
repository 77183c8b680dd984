//! Cheats, for the local player outside deathmatch.

use glam::Vec3;
use temblor_base::number::parse_f32;
use temblor_console::{Args, Command};
use temblor_entities::{EntityWorld, Flags};
use temblor_files::Files;
use temblor_protocol::constants::Items;
use temblor_vm::{Entity, Field, Vm};

use crate::client::Connection;
use crate::handles::Handles;

const MOVETYPE_WALK: f32 = 3.0;
const MOVETYPE_FLY: f32 = 5.0;
const MOVETYPE_NOCLIP: f32 = 8.0;

type Run = fn(&mut Cheater<'_>, &Args);

pub const COMMANDS: &[Command<Run>] = &[
    Command::new("god", "god [0|1]: makes the player invulnerable.", |cheater, args| {
        cheater.toggle_flag(args, Flags::GOD_MODE, "godmode");
    }),
    Command::new("notarget", "notarget [0|1]: makes monsters ignore the player.", |cheater, args| {
        cheater.toggle_flag(args, Flags::NO_TARGET, "notarget");
    }),
    Command::new("noclip", "noclip [0|1]: lets the player pass through walls.", |cheater, args| {
        cheater.toggle_move_type(args, MOVETYPE_NOCLIP, "noclip");
    }),
    Command::new("fly", "fly [0|1]: lets the player fly.", |cheater, args| {
        cheater.toggle_move_type(args, MOVETYPE_FLY, "flymode");
    }),
    Command::new("setpos", "setpos X Y Z [PITCH YAW ROLL]: puts the player there, with noclip on.", |cheater, args| {
        cheater.set_position(args);
    }),
    Command::new(
        "give",
        "give 2..8, or give h|a|s|n|r|c AMOUNT: a weapon, or health, armour or ammunition.",
        |cheater, args| {
            cheater.give(args);
        },
    ),
];

/// The player who cheats, and what a cheat can change.
pub(super) struct Cheater<'a> {
    pub vm: &'a mut Vm,
    pub world: &'a mut EntityWorld,
    pub handles: &'a Handles,
    pub files: &'a Files,
    pub connection: &'a mut Connection,
    pub entity: Entity,
}

/// Whether ammunition is of id's kinds, or of those that the second mission pack adds.
#[derive(Clone, Copy, PartialEq)]
enum AmmoKind {
    Plain,
    Rogue,
}

impl Cheater<'_> {
    /// Returns the state that a command asks for, and tells the player. With no argument, that is the other state.
    fn toggle(&mut self, args: &Args, is_on: bool, name: &str) -> bool {
        let on = if args.len() > 1 { args.f32(1) != 0.0 } else { !is_on };
        self.connection.print(format!("{name} {}\n", if on { "ON" } else { "OFF" }));
        on
    }

    fn toggle_flag(&mut self, args: &Args, flag: Flags, name: &str) {
        let on = self.toggle(args, self.world.field.flags(self.vm, self.entity).contains(flag), name);
        self.world.field.set_flag(self.vm, self.entity, flag, on);
    }

    fn toggle_move_type(&mut self, args: &Args, move_type: f32, name: &str) {
        let on = self.toggle(args, self.vm.get(self.entity, self.world.field.movetype) == move_type, name);
        self.vm.set(self.entity, self.world.field.movetype, if on { move_type } else { MOVETYPE_WALK });
    }

    /// Follows `Host_SetPos_f`. It takes what `viewpos` prints, brackets and all.
    fn set_position(&mut self, args: &Args) {
        let Self { vm, world, connection, entity, .. } = self;
        let entity = *entity;
        let field = &world.field;
        let words = args.rest(1).split(|byte| byte.is_ascii_whitespace() || b"()\"'".contains(byte));
        let numbers: Vec<f32> = words.filter(|word| !word.is_empty()).map(parse_f32).collect();
        if numbers.len() != 3 && numbers.len() != 6 {
            let [x, y, z] = vm.get(entity, field.origin).into();
            let [pitch, yaw, roll] = vm.get(entity, field.v_angle).into();
            let now = format!("{x:.0} {y:.0} {z:.0} {pitch:.0} {yaw:.0} {roll:.0}");
            return connection.print(format!("usage: setpos X Y Z [PITCH YAW ROLL]\nnow: {now}\n"));
        }
        if vm.get(entity, field.movetype) != MOVETYPE_NOCLIP {
            vm.set(entity, field.movetype, MOVETYPE_NOCLIP);
            connection.print("noclip ON\n");
        }
        vm.set(entity, field.origin, Vec3::from_slice(&numbers));
        vm.set(entity, field.velocity, Vec3::ZERO);
        if numbers.len() == 6 {
            vm.set(entity, field.angles, Vec3::from_slice(&numbers[3..]));
            vm.set(entity, field.fixangle, true);
        }
        world.link(vm, entity);
    }

    /// Follows `Host_Give_f`.
    fn give(&mut self, args: &Args) {
        let field = &self.handles.field;
        let amount = args.i32(2) as f32;
        let is_hipnotic = self.files.has_game("hipnotic");
        let mut items = Items::from_bits_retain(self.vm.get(self.entity, field.items) as u32);
        match args.bytes(1) {
            b"6a" if is_hipnotic => items |= Items::HIPNOTIC_PROXIMITY_GUN,
            b"9" if is_hipnotic => items |= Items::HIPNOTIC_LASER_CANNON,
            b"0" if is_hipnotic => items |= Items::HIPNOTIC_MJOLNIR,
            [digit @ b'2'..=b'9'] => items |= Items::from_bits_retain(Items::SHOTGUN.bits() << (digit - b'2')),
            [b's', ..] => self.give_ammo(field.ammo_shells, "ammo_shells1", AmmoKind::Plain, amount),
            [b'n', ..] => self.give_ammo(field.ammo_nails, "ammo_nails1", AmmoKind::Plain, amount),
            [b'r', ..] => self.give_ammo(field.ammo_rockets, "ammo_rockets1", AmmoKind::Plain, amount),
            [b'c', ..] => self.give_ammo(field.ammo_cells, "ammo_cells1", AmmoKind::Plain, amount),
            [b'l', ..] => self.give_ammo(field.ammo_nails, "ammo_lava_nails", AmmoKind::Rogue, amount),
            [b'm', ..] => self.give_ammo(field.ammo_rockets, "ammo_multi_rockets", AmmoKind::Rogue, amount),
            [b'p', ..] => self.give_ammo(field.ammo_cells, "ammo_plasma", AmmoKind::Rogue, amount),
            [b'h', ..] => self.vm.set(self.entity, self.world.field.health, amount),
            [b'a', ..] => items = self.give_armor(items, amount.max(0.0)),
            _ => return self.connection.print("usage: give 2..8, or give h|a|s|n|r|c AMOUNT\n"),
        }
        self.vm.set(self.entity, field.items, items.bits() as f32);
    }

    /// The second mission pack keeps each kind of ammunition in a field of its own, `rogue_name`. The usual field then
    /// holds the kind that the weapon in hand takes.
    fn give_ammo(&mut self, ammo: Field<f32>, rogue_name: &str, kind: AmmoKind, amount: f32) {
        let field = &self.handles.field;
        let weapon = Items::from_bits_retain(self.vm.get(self.entity, field.weapon) as u32);
        let mut kind_in_hand = AmmoKind::Plain;
        if let Some(rogue_field) = self.vm.find_field::<f32>(rogue_name) {
            self.vm.set(self.entity, rogue_field, amount);
            if weapon.bits() >= Items::ROGUE_LAVA_NAILGUN.bits() {
                kind_in_hand = AmmoKind::Rogue;
            }
        }
        // There is only one kind of shell.
        if kind != kind_in_hand && ammo != field.ammo_shells {
            return;
        }
        self.vm.set(self.entity, ammo, amount);
        let users = match kind {
            _ if ammo == field.ammo_shells => Items::SHOTGUN | Items::SUPER_SHOTGUN,
            AmmoKind::Plain if ammo == field.ammo_nails => Items::NAILGUN | Items::SUPER_NAILGUN,
            AmmoKind::Rogue if ammo == field.ammo_nails => Items::ROGUE_LAVA_NAILGUN | Items::ROGUE_LAVA_SUPER_NAILGUN,
            AmmoKind::Plain if ammo == field.ammo_rockets => {
                Items::GRENADE_LAUNCHER | Items::ROCKET_LAUNCHER | Items::HIPNOTIC_PROXIMITY_GUN
            }
            AmmoKind::Rogue if ammo == field.ammo_rockets => Items::ROGUE_MULTI_GRENADE | Items::ROGUE_MULTI_ROCKET,
            AmmoKind::Plain => Items::LIGHTNING | Items::HIPNOTIC_LASER_CANNON | Items::HIPNOTIC_MJOLNIR,
            AmmoKind::Rogue => Items::ROGUE_PLASMA_GUN,
        };
        if users.intersects(weapon) {
            self.vm.set(self.entity, field.currentammo, amount);
        }
    }

    /// Returns the items with the armour's bit.
    fn give_armor(&mut self, items: Items, amount: f32) -> Items {
        let (absorbed, armor) = match amount {
            ..=100.0 => (0.3, Items::ARMOR1),
            ..=150.0 => (0.6, Items::ARMOR2),
            _ => (0.8, Items::ARMOR3),
        };
        self.vm.set(self.entity, self.handles.field.armortype, absorbed);
        self.vm.set(self.entity, self.handles.field.armorvalue, amount);
        // Those bits are weapons in the second mission pack.
        if self.files.has_game("rogue") {
            return items;
        }
        items.difference(Items::ARMOR1 | Items::ARMOR2 | Items::ARMOR3) | armor
    }
}
