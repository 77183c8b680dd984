//! The player's own state, sent whole in every frame.

use glam::Vec3;

use crate::table::{bits_where, high_byte};
use crate::{Alpha, ModelIndex, Reader, WireError, Writer};

const VIEW_HEIGHT: u32 = 1;
const IDEAL_PITCH: u32 = 1 << 1;
const PUNCH_X: u32 = 1 << 2;
const VELOCITY_X: u32 = 1 << 5;
const ITEMS: u32 = 1 << 9;
const ON_GROUND: u32 = 1 << 10;
const IN_WATER: u32 = 1 << 11;
const WEAPON_FRAME: u32 = 1 << 12;
const ARMOR: u32 = 1 << 13;
const WEAPON_MODEL: u32 = 1 << 14;
const THIRD_BYTE: u32 = 1 << 15;
const FOURTH_BYTE: u32 = 1 << 23;
/// There is one bit for each of `wide_values`, which says that its upper byte follows.
const HIGH_BYTES: [u32; 8] = [1 << 16, 1 << 17, 1 << 18, 1 << 19, 1 << 20, 1 << 21, 1 << 22, 1 << 24];
const WEAPON_ALPHA: u32 = 1 << 25;
const VELOCITY_STEP: f32 = 16.0;

/// The body of `svc_clientdata`. The floats travel as signed bytes, cut towards zero, and the velocity in steps of 16.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ClientData {
    pub view_height: f32,
    pub ideal_pitch: f32,
    pub punch_angles: Vec3,
    pub velocity: Vec3,
    pub items: u32,
    pub on_ground: bool,
    pub in_water: bool,
    pub weapon_frame: u16,
    pub armor: u16,
    pub weapon_model: ModelIndex,
    pub health: i16,
    pub ammo: u16,
    pub shells: u16,
    pub nails: u16,
    pub rockets: u16,
    pub cells: u16,
    /// The low byte of `.weapon`, or in the mission packs the number of its lowest bit.
    pub active_weapon: u8,
    pub weapon_alpha: Alpha,
}

impl ClientData {
    pub(crate) const ID: u8 = 15;
    pub const DEFAULT_VIEW_HEIGHT: f32 = 22.0;

    fn wide_values(&mut self) -> [&mut u16; 8] {
        let Self { weapon_model, armor, ammo, shells, nails, rockets, cells, weapon_frame, .. } = self;
        [&mut weapon_model.0, armor, ammo, shells, nails, rockets, cells, weapon_frame]
    }

    pub(crate) fn encode_message(mut self, out: &mut Writer) {
        let unless = |value: f32, default: f32| (value != default).then_some(value as i32 as u8);
        let low = |value: u16| (value != 0).then_some(value as u8);
        let punch = self.punch_angles;
        let velocity = self.velocity / VELOCITY_STEP;
        let motion = [
            (unless(self.view_height, Self::DEFAULT_VIEW_HEIGHT), VIEW_HEIGHT),
            (unless(self.ideal_pitch, 0.0), IDEAL_PITCH),
            (unless(punch.x, 0.0), PUNCH_X),
            (unless(velocity.x, 0.0), VELOCITY_X),
            (unless(punch.y, 0.0), PUNCH_X << 1),
            (unless(velocity.y, 0.0), VELOCITY_X << 1),
            (unless(punch.z, 0.0), PUNCH_X << 2),
            (unless(velocity.z, 0.0), VELOCITY_X << 2),
        ];
        let gear = [
            (low(self.weapon_frame), WEAPON_FRAME),
            (low(self.armor), ARMOR),
            (Some(self.weapon_model.0 as u8), WEAPON_MODEL),
        ];
        let high = self.wide_values().map(|value| high_byte(*value, out.protocol));
        let alpha = (self.weapon_alpha != Alpha::DEFAULT && out.protocol.is_wide()).then_some(self.weapon_alpha.0);
        let tail = high.into_iter().zip(HIGH_BYTES).chain([(alpha, WEAPON_ALPHA)]);

        let mut bits = ITEMS | bits_where([(self.on_ground, ON_GROUND), (self.in_water, IN_WATER)]);
        let optional = motion.into_iter().chain(gear).chain(tail.clone());
        bits |= optional.filter_map(|(byte, bit)| byte.and(Some(bit))).sum::<u32>();
        bits |= bits_where([(bits > 0xffff, THIRD_BYTE), (bits > 0xff_ffff, FOURTH_BYTE)]);
        let length = 2 + usize::from(bits > 0xffff) + usize::from(bits > 0xff_ffff);

        fn present(out: &mut Writer, (byte, _): (Option<u8>, u32)) -> &mut Writer {
            out.maybe(byte, Writer::u8)
        }
        out.u8(Self::ID).bytes(&bits.to_le_bytes()[..length]);
        motion.into_iter().fold(&mut *out, present).u32(self.items);
        gear.into_iter().fold(&mut *out, present).i16(self.health);
        out.array([self.ammo, self.shells, self.nails, self.rockets, self.cells].map(|count| count as u8));
        tail.fold(out.u8(self.active_weapon), present);
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let mut bits = u32::from(from.u16()?);
        for (more, shift) in [(THIRD_BYTE, 16), (FOURTH_BYTE, 24)] {
            bits |= from.when(bits & more != 0, Reader::u8)?.map_or(0, u32::from) << shift;
        }
        let has = |bit| bits & bit != 0;
        let signed =
            |from: &mut Reader<'_>, bit, default| Ok(from.when(has(bit), Reader::i8)?.map_or(default, f32::from));
        let byte = |from: &mut Reader<'_>, bit| Ok(from.when(has(bit), Reader::u8)?.map_or(0, u16::from));
        let mut data = Self { on_ground: has(ON_GROUND), in_water: has(IN_WATER), ..Self::default() };
        data.view_height = signed(from, VIEW_HEIGHT, Self::DEFAULT_VIEW_HEIGHT)?;
        data.ideal_pitch = signed(from, IDEAL_PITCH, 0.0)?;
        for axis in 0..3 {
            data.punch_angles[axis] = signed(from, PUNCH_X << axis, 0.0)?;
            data.velocity[axis] = signed(from, VELOCITY_X << axis, 0.0)? * VELOCITY_STEP;
        }
        // The items are there whatever their bit says.
        data.items = from.u32()?;
        data.weapon_frame = byte(from, WEAPON_FRAME)?;
        data.armor = byte(from, ARMOR)?;
        data.weapon_model = ModelIndex(byte(from, WEAPON_MODEL)?);
        data.health = from.i16()?;
        [data.ammo, data.shells, data.nails, data.rockets, data.cells] = from.array()?.map(u16::from);
        data.active_weapon = from.u8()?;
        for (value, bit) in data.wide_values().into_iter().zip(HIGH_BYTES) {
            *value |= byte(from, bit)? << 8;
        }
        data.weapon_alpha = Alpha(byte(from, WEAPON_ALPHA)? as u8);
        Ok(data)
    }
}
