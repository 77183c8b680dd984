//! What a client is told of its own player in every datagram.

use temblor_protocol::constants::stat;
use temblor_protocol::{Alpha, ClientData, PrecacheKind, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};

use crate::handles::Flags;
use crate::host::{Host, Result};

/// Where `.items2`, or else `serverflags`, starts among the items' bits.
const ITEMS2_SHIFT: u32 = 23;
const RUNES_SHIFT: u32 = 28;
const WAIST_DEEP: f32 = 2.0;

impl Host<'_> {
    pub fn write_status(&mut self, vm: &mut Vm, entity: Entity, out: &mut Writer) -> Result {
        let field = self.field;
        let (armor, blood) = (vm.get(entity, field.dmg_save), vm.get(entity, field.dmg_take));
        if armor != 0.0 || blood != 0.0 {
            let source = field.center(vm, vm.get(entity, field.dmg_inflictor));
            ServerMessage::Damage { armor: armor as i32 as u8, blood: blood as i32 as u8, source }.encode(out);
            vm.set(entity, field.dmg_save, 0.0);
            vm.set(entity, field.dmg_take, 0.0);
        }
        self.follow_slope(vm, entity)?;
        if vm.get(entity, field.fixangle) {
            ServerMessage::SetAngle { angles: vm.get(entity, field.angles) }.encode(out);
            vm.set(entity, field.fixangle, false);
        }
        let status = self.client_data(vm, entity);
        ServerMessage::ClientData(status).encode(out);
        let weapon = vm.get(entity, field.weapon) as i32;
        let as_sent = i32::from(status.active_weapon);
        if weapon != if self.level.numbers_weapons { 1 << as_sent } else { as_sent } {
            ServerMessage::UpdateStat { stat: stat::ACTIVE_WEAPON, value: weapon }.encode(out);
        }
        Ok(())
    }

    fn client_data(&self, vm: &Vm, entity: Entity) -> ClientData {
        let field = self.field;
        let whole = |field| vm.get::<f32>(entity, field) as i32;
        let extra_items = match self.optional.items2 {
            items2 if items2.is_declared() => (items2.get(vm, entity) as i32 as u32) << ITEMS2_SHIFT,
            _ => (vm.read(self.global.serverflags) as i32 as u32) << RUNES_SHIFT,
        };
        let (weapon, models) = (whole(field.weapon), self.level.precaches.list(PrecacheKind::Model));
        ClientData {
            view_height: vm.get(entity, field.view_ofs).z,
            ideal_pitch: vm.get(entity, field.idealpitch),
            punch_angles: vm.get(entity, field.punchangle),
            velocity: vm.get(entity, field.velocity),
            items: whole(field.items) as u32 | extra_items,
            on_ground: field.flags(vm, entity).contains(Flags::ON_GROUND),
            in_water: vm.get(entity, field.waterlevel) >= WAIST_DEEP,
            weapon_frame: whole(field.weaponframe) as u16,
            armor: whole(field.armorvalue) as u16,
            weapon_model: models.number(vm.text(entity, field.weaponmodel)).unwrap_or(0),
            health: whole(field.health) as i16,
            ammo: whole(field.currentammo) as u16,
            shells: whole(field.ammo_shells) as u16,
            nails: whole(field.ammo_nails) as u16,
            rockets: whole(field.ammo_rockets) as u16,
            cells: whole(field.ammo_cells) as u16,
            active_weapon: if self.level.numbers_weapons { (weapon.trailing_zeros() % 32) as u8 } else { weapon as u8 },
            weapon_alpha: Alpha::from_field(vm.get(entity, field.alpha)),
        }
    }
}
