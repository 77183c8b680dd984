//! Colour shifts, which liquids, pain, pickups and powers lay over the view.

use glam::{Vec3, Vec4};
use temblor_console::{Cvars, cvars};

use crate::stats::Items;

cvars! { pub CVARS:
    GL_POLYBLEND = "gl_polyblend", "1", NONE, "Whether colours are laid over the view.";
    GL_CSHIFTPERCENT = "gl_cshiftpercent", "100", ARCHIVE, "Strength of all colours laid over the view.";
    CONTENTS_PERCENT = "gl_cshiftpercent_contents", "100", ARCHIVE, "Strength of the colour under liquids.";
    DAMAGE_PERCENT = "gl_cshiftpercent_damage", "100", ARCHIVE, "Strength of the flash of pain.";
    BONUS_PERCENT = "gl_cshiftpercent_bonus", "100", ARCHIVE, "Strength of the flash of a pickup.";
    POWERUP_PERCENT = "gl_cshiftpercent_powerup", "100", ARCHIVE, "Strength of the colour of a power.";
}

/// This is id's `cshift_t`. Both parts run from 0 to 255.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ColorShift {
    pub color: Vec3,
    pub strength: f32,
}

impl ColorShift {
    pub const WATER: Self = Self::new(130.0, 80.0, 50.0, 128.0);
    pub const SLIME: Self = Self::new(0.0, 25.0, 5.0, 150.0);
    pub const LAVA: Self = Self::new(255.0, 80.0, 0.0, 150.0);
    pub const PICKUP: Self = Self::new(215.0, 186.0, 69.0, 50.0);

    pub const fn new(red: f32, green: f32, blue: f32, strength: f32) -> Self {
        Self { color: Vec3::new(red, green, blue), strength }
    }

    /// This follows id's `V_CalcPowerupCshift`.
    fn of_powers(items: Items) -> Self {
        let powers = [
            (Items::QUAD, Self::new(0.0, 0.0, 255.0, 30.0)),
            (Items::SUIT, Self::new(0.0, 255.0, 0.0, 20.0)),
            (Items::INVISIBILITY, Self::new(100.0, 100.0, 100.0, 100.0)),
            (Items::INVULNERABILITY, Self::new(255.0, 255.0, 0.0, 30.0)),
        ];
        powers.into_iter().find(|&(power, _)| items.contains(power)).map_or(Self::default(), |(_, tint)| tint)
    }
}

#[derive(Default)]
pub struct ColorShifts {
    /// What `v_cshift` has given to the air.
    pub air: ColorShift,
    pub pickup: ColorShift,
    pain: ColorShift,
}

impl ColorShifts {
    /// Adds the flash of pain. The more of the damage the armour took, the paler it is.
    pub fn hurt(&mut self, armor: f32, blood: f32, force: f32) {
        let strength = (self.pain.strength + 3.0 * force).min(150.0);
        self.pain = match armor {
            _ if armor > blood => ColorShift::new(200.0, 100.0, 100.0, strength),
            0.0 => ColorShift::new(255.0, 0.0, 0.0, strength),
            _ => ColorShift::new(220.0, 50.0, 50.0, strength),
        };
    }

    pub fn advance(&mut self, elapsed: f32) {
        self.pain.strength = (self.pain.strength - 150.0 * elapsed).max(0.0);
        self.pickup.strength = (self.pickup.strength - 100.0 * elapsed).max(0.0);
    }

    /// Returns all the layers as one colour and its opacity. `items` is `None` when the camera has left the player.
    /// This follows id's `V_CalcBlend`.
    #[doc(alias = "V_CalcBlend")]
    pub fn mix(&self, liquid: Option<ColorShift>, items: Option<Items>, cvars: &Cvars) -> Vec4 {
        let layers = [
            (liquid.unwrap_or(self.air), &CONTENTS_PERCENT),
            (self.pain, &DAMAGE_PERCENT),
            (self.pickup, &BONUS_PERCENT),
            (ColorShift::of_powers(items.unwrap_or_default()), &POWERUP_PERCENT),
        ];
        let overall = if cvars.bool(&GL_POLYBLEND) { cvars.f32(&GL_CSHIFTPERCENT) / 100.0 } else { 0.0 };
        let mut mixed = Vec4::ZERO;
        for (tint, percent) in &layers[..if items.is_some() { layers.len() } else { 1 }] {
            let opacity = (tint.strength / 255.0 * overall * cvars.f32(percent) / 100.0).min(1.0);
            if opacity > 0.0 {
                let total = mixed.w + opacity * (1.0 - mixed.w);
                mixed = mixed.truncate().lerp(tint.color / 255.0, opacity / total).extend(total);
            }
        }
        mixed
    }
}
