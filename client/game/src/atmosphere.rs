//! Fog, the sky box and the opacity of liquids: set by the map's first entity, then by commands and messages.

use std::cell::OnceCell;
use std::sync::Arc;

use glam::{Vec3, Vec4, Vec4Swizzles};
use temblor_base::number::parse_f32;
use temblor_base::text::letters;
use temblor_console::{Args, Console, Cvar, Cvars, cvars};
use temblor_formats::bsp::Contents;
use temblor_formats::{Bsp, entities};
use temblor_scene::{CloudLayer, Fog, LiquidAlpha, Pictures, SkyBox, SkyWind};

cvars! { pub CVARS:
    R_WATERALPHA = "r_wateralpha", "1", ARCHIVE, "Opacity of water, on maps built to be seen through it.";
    R_SLIMEALPHA = "r_slimealpha", "0", NONE, "Opacity of slime; 0 follows r_wateralpha.";
    R_LAVAALPHA = "r_lavaalpha", "0", NONE, "Opacity of lava; 0 follows r_wateralpha.";
    R_TELEALPHA = "r_telealpha", "0", NONE, "Opacity of teleporters; 0 follows r_wateralpha.";
    R_SKYFOG = "r_skyfog", "0.5", NONE, "How much fog covers the sky.";
    R_SKYWIND = "r_skywind", "1", ARCHIVE, "Multiplies the speed of a sky box's clouds; 0 stops them.";
    pub R_NOVIS = "r_novis", "0", ARCHIVE, "Ignores the map's visibility data.";
}

/// A map may give each of these a value, under its name without the `r_`.
const MAP_SETTINGS: [&Cvar; 5] = [&R_WATERALPHA, &R_SLIMEALPHA, &R_LAVAALPHA, &R_TELEALPHA, &R_SKYFOG];

pub struct Atmosphere {
    /// The fog where a fade starts, and where it ends. Each holds the colour, and the density in `w`.
    fog: [Vec4; 2],
    fade_start: f64,
    fade_seconds: f32,
    pub sky_name: String,
    pub sky_box: Option<Arc<SkyBox>>,
    pub sky_wind: SkyWind,
    is_sky_stale: bool,
    map_values: [Option<f32>; MAP_SETTINGS.len()],
    /// A cvar that changes after this count of changes overrides the map.
    loaded_at: u64,
    /// Whether the map lets one see through water, slime and lava.
    sees_through: OnceCell<[bool; 3]>,
}

impl Atmosphere {
    /// This follows Ironwail's `Fog_ParseWorldspawn`.
    #[doc(alias = "Fog_ParseWorldspawn")]
    pub fn of_map(world: &Bsp, cvars: &Cvars) -> Self {
        let keys = entities::worldspawn(&world.entities);
        let mut fog = Fog::default().color.extend(0.0);
        let words = keys.setting("fog").unwrap_or_default().split(u8::is_ascii_whitespace);
        for (part, word) in [3, 0, 1, 2].into_iter().zip(words.filter(|word| !word.is_empty())) {
            fog[part] = parse_f32(word);
        }
        let mut atmosphere = Self {
            fog: [fog; 2],
            fade_start: 0.0,
            fade_seconds: 0.0,
            sky_name: String::new(),
            sky_box: None,
            sky_wind: SkyWind::default(),
            is_sky_stale: false,
            map_values: MAP_SETTINGS.map(|cvar| keys.setting(cvar.name.trim_start_matches("r_")).map(parse_f32)),
            loaded_at: cvars.changes(),
            sees_through: OnceCell::new(),
        };
        if let Some(name) = ["sky", "skyname", "qlsky"].into_iter().find_map(|key| keys.setting(key)) {
            atmosphere.set_sky(&letters(name));
        }
        atmosphere
    }

    /// An empty name, or a box that will not load, brings back the map's own sky.
    pub fn set_sky(&mut self, name: &str) {
        self.is_sky_stale |= name != self.sky_name;
        name.clone_into(&mut self.sky_name);
    }

    /// Loads the sky box. This runs once a frame, so a server that names a thousand skies in one packet costs one.
    pub fn load_sky(&mut self, pictures: &mut Pictures) {
        if std::mem::take(&mut self.is_sky_stale) {
            self.sky_box = pictures.sky_box(&self.sky_name);
            let wind = self.sky_box.as_ref().and_then(|_| pictures.sky_wind(&self.sky_name));
            self.sky_wind = wind.unwrap_or_default();
        }
    }

    pub fn cloud_layers(&self, time: f64, cvars: &Cvars) -> Option<[CloudLayer; 2]> {
        self.sky_wind.layers(time, cvars.f32(&R_SKYWIND))
    }

    fn fog_at(&self, time: f64) -> Vec4 {
        let share = (time - self.fade_start) as f32 / self.fade_seconds;
        if (0.0..1.0).contains(&share) { self.fog[0].lerp(self.fog[1], share) } else { self.fog[1] }
    }

    pub fn set_fog(&mut self, density: f32, color: Vec3, fade_seconds: f32, time: f64) {
        self.fog = [self.fog_at(time), color.max(Vec3::ZERO).min(Vec3::ONE).extend(density.max(0.0))];
        (self.fade_start, self.fade_seconds) = (time, fade_seconds.max(0.0));
    }

    /// Returns the command that would set the fog as it is.
    pub fn fog_command(&self) -> String {
        let [red, green, blue, density] = self.fog[1].to_array();
        format!("fog {density} {red} {green} {blue}\n")
    }

    /// This follows Ironwail's `Fog_FogCommand_f`.
    #[doc(alias = "Fog_FogCommand_f")]
    pub fn run_fog_command(&mut self, args: &Args, time: f64, console: &mut Console) {
        let color_from = |first: usize| Vec3::from_array([0, 1, 2].map(|part| args.f32(first + part)));
        match args.len() - 1 {
            1 | 2 => self.set_fog(args.f32(1), self.fog[1].xyz(), args.f32(2), time),
            3 => self.set_fog(self.fog[1].w, color_from(1), 0.0, time),
            4 | 5 => self.set_fog(args.f32(1), color_from(2), args.f32(5), time),
            _ => console.print(format!("usage: fog [DENSITY] [RED GREEN BLUE] [SECONDS]\nnow: {}", self.fog_command())),
        }
    }

    /// Returns what the map says of a setting, unless the player has changed its cvar since.
    fn map_value(&self, cvar: &Cvar, cvars: &Cvars) -> Option<f32> {
        let index = MAP_SETTINGS.iter().position(|setting| setting.name == cvar.name)?;
        let has_changed = cvars.find(cvar.name).is_some_and(|state| state.changed_at > self.loaded_at);
        if has_changed { None } else { self.map_values[index] }
    }

    pub fn fog(&self, time: f64, cvars: &Cvars) -> Fog {
        let now = self.fog_at(time);
        Fog { density: now.w, color: now.xyz(), sky: self.map_value(&R_SKYFOG, cvars).unwrap_or(cvars.f32(&R_SKYFOG)) }
    }

    pub fn liquid_alpha(&self, world: &Bsp, cvars: &Cvars) -> LiquidAlpha {
        let alpha = |cvar: &Cvar, kind: usize| {
            let or_water = |value: f32| if value > 0.0 { value } else { cvars.f32(&R_WATERALPHA) };
            let Some(value) = self.map_value(cvar, cvars) else {
                let wanted = or_water(cvars.f32(cvar));
                let possible = || cvars.bool(&R_NOVIS) || self.sees_through.get_or_init(|| sees_through(world))[kind];
                return if wanted < 1.0 && possible() { wanted } else { 1.0 };
            };
            if cvar.name == R_WATERALPHA.name { value } else { or_water(value) }
        };
        LiquidAlpha {
            water: alpha(&R_WATERALPHA, 0),
            slime: alpha(&R_SLIMEALPHA, 1),
            lava: alpha(&R_LAVAALPHA, 2),
            teleporter: alpha(&R_TELEALPHA, 0),
        }
    }
}

/// Whether the visibility data lets one see out of each liquid. Where it does not, clear water would show a void.
fn sees_through(world: &Bsp) -> [bool; 3] {
    /// The map's compiler treats all leaves of a liquid alike, so a sample tells.
    const SAMPLE: usize = 256;
    let leaves = || world.leaves.iter().enumerate().skip(1).take(world.vis_leaf_count);
    let mut row = Vec::new();
    [Contents::WATER, Contents::SLIME, Contents::LAVA].map(|liquid| {
        let mut pools = leaves().filter(|(_, leaf)| leaf.contents == liquid).take(SAMPLE).peekable();
        pools.peek().is_none()
            || pools.any(|(pool, _)| {
                world.decompress_vis(pool, &mut row);
                let seen = |index: usize| row.get(index / 8).is_some_and(|bits| bits & 1 << (index % 8) != 0);
                leaves().any(|(index, leaf)| leaf.contents == Contents::EMPTY && seen(index - 1))
            })
    })
}
