//! The font, and stand-ins under the names that engines and HUDs ask for in `gfx.wad` and `gfx/`.

use anyhow::Result;
use glam::{IVec2, Vec2, Vec3};

use super::canvas::Canvas;
use super::palette::{CLEAR, Palette, Ramp};
use super::sky::dusk;
use super::stencil::Sheet;
use crate::archive::{self, GameFiles};
use crate::noise::{clouds, wave, white_noise};

#[rustfmt::skip]
const TITLES: &[(&str, &str)] = &[
    ("complete", "COMPLETED"), ("finale", "THE END"), ("loading", "LOADING"), ("pause", "PAUSED"),
    ("ranking", "RANKING"), ("ttl_main", "MAIN"), ("ttl_sgl", "SINGLE"), ("ttl_cstm", "CUSTOMIZE"),
    ("p_load", "LOAD"), ("p_save", "SAVE"), ("p_multi", "MULTIPLAYER"), ("p_option", "OPTIONS"), ("vidmodes", "VIDEO"),
];
/// Each picture's name, the pixels from one row to the next, and its rows.
const LISTS: &[(&str, i32, &[&str])] = &[
    ("mainmenu", 20, &["Single Player", "Multiplayer", "Options", "Help", "Quit"]),
    ("sp_menu", 20, &["New Game", "Load", "Save"]),
    ("mp_menu", 20, &["Join a Game", "New Game", "Setup"]),
    ("inter", 20, &["", "Time", "", "Secrets", "", "Kills"]),
    ("netmen1", 19, &["Modem"]),
    ("netmen2", 19, &["Direct"]),
    ("netmen3", 19, &["IPX"]),
    ("netmen4", 19, &["TCP/IP"]),
    ("netmen5", 19, &["Multiprotocol"]),
];
const DIMMED: &[(&str, &str)] =
    &[("modm", "Modem"), ("drct", "Direct"), ("ipx", "IPX"), ("tcp", "TCP/IP"), ("mult", "Multiprotocol")];
const HELP: [[&str; 3]; 6] = [
    ["MOVING", "W A S D walk, and the mouse looks.", "Space jumps and swims up."],
    ["FIGHTING", "The left button fires.", "Numbers and the wheel pick a weapon."],
    ["DOORS", "Walk into a button to press it.", "A gold door needs the gold key."],
    ["SAVING", "F6 saves at once.", "F9 loads that game."],
    ["SCORES", "Tab shows kills and secrets.", "F12 takes a screenshot."],
    ["CONSOLE", "The key below Escape opens it.", "Tab completes a command."],
];
/// Each picture's name, its size, its shape in `art/icons.txt` and its colour.
#[rustfmt::skip]
const ICONS: &[(&str, [i32; 2], &str, Ramp)] = &[
    ("sb_shells", [24, 24], "shells", Ramp::BRASS), ("sb_nails", [24, 24], "nails", Ramp::GREY),
    ("sb_rocket", [24, 24], "flame", Ramp::RUST), ("sb_cells", [24, 24], "bolt", Ramp::BLUE),
    ("sb_armor1", [24, 24], "shield", Ramp::TEAL), ("sb_armor2", [24, 24], "shield", Ramp::GOLD),
    ("sb_armor3", [24, 24], "shield", Ramp::RED), ("disc", [24, 24], "star", Ramp::GOLD),
    ("face_invis", [24, 24], "eye", Ramp::MAUVE), ("face_inv2", [24, 24], "eye", Ramp::GOLD),
    ("face_invul1", [24, 24], "face1", Ramp::GOLD), ("face_invul2", [24, 24], "face1", Ramp::GOLD),
    ("face_quad", [24, 24], "face1", Ramp::BLUE), ("net", [32, 32], "bolt", Ramp::RED),
    ("ram", [32, 32], "nails", Ramp::RED), ("turtle", [32, 32], "hourglass", Ramp::TEAL),
    ("sb_sigil1", [8, 16], "sigil1", Ramp::GOLD), ("sb_sigil2", [8, 16], "sigil2", Ramp::GOLD),
    ("sb_sigil3", [8, 16], "sigil3", Ramp::GOLD), ("sb_sigil4", [8, 16], "sigil4", Ramp::GOLD),
    ("sb_wsuit", [16, 16], "drop", Ramp::BLUE), ("sb_eshld", [16, 16], "shield", Ramp::MAUVE),
    ("r_shield1", [16, 16], "shield", Ramp::BLUE), ("r_agrav1", [16, 16], "hourglass", Ramp::MAUVE),
    ("r_ammolava", [24, 24], "nails", Ramp::RUST), ("r_ammomulti", [24, 24], "flame", Ramp::ROSE),
    ("r_ammoplasma", [24, 24], "bolt", Ramp::TEAL), ("r_lava", [24, 16], "nailgun", Ramp::RUST),
    ("r_superlava", [24, 16], "snailgun", Ramp::RUST), ("r_gren", [24, 16], "rlaunch", Ramp::RUST),
    ("r_multirock", [24, 16], "srlaunch", Ramp::RUST), ("r_plasma", [48, 16], "lightng", Ramp::RUST),
];
/// Each item's name when still, its name when flashing, its shape and its colour.
const POWERS: [(&str, &str, &str, Ramp); 6] = [
    ("key1", "key1", "key", Ramp::SLATE),
    ("key2", "key2", "key", Ramp::GOLD),
    ("invis", "invis", "eye", Ramp::MAUVE),
    ("invuln", "invul", "star", Ramp::RED),
    ("suit", "suit", "drop", Ramp::TEAL),
    ("quad", "quad", "bolt", Ramp::BLUE),
];
#[rustfmt::skip]
const WEAPONS: [(&str, &str); 12] = [
    ("shotgun", "shotgun"), ("sshotgun", "sshotgun"), ("nailgun", "nailgun"), ("snailgun", "snailgun"),
    ("rlaunch", "rlaunch"), ("srlaunch", "srlaunch"), ("lightng", "lightng"), ("laser", "snailgun"),
    ("mjolnir", "hammer"), ("prox", "rlaunch"), ("gren_prox", "rlaunch"), ("prox_gren", "rlaunch"),
];
const FLASH: [Ramp; 5] = [Ramp::GREY, Ramp::GOLD, Ramp::RUST, Ramp::GOLD, Ramp::BRASS];

type Pictures = Vec<(String, Canvas)>;

struct Interface {
    font: Sheet,
    icons: Sheet,
}

pub fn add_interface(files: &mut GameFiles, palette: &Palette) -> Result<()> {
    let interface = Interface { font: Sheet::read("art/font.txt")?, icons: Sheet::read("art/icons.txt")? };
    let lumps = [interface.numbers(), interface.inventory(), bars()].concat().into_iter();
    let font = ("conchars".into(), archive::TEXTURE, interface.console_font());
    let lumps = lumps.map(|(name, picture)| (name, archive::PICTURE, picture.to_lmp()));
    files.insert("gfx.wad".into(), archive::wad(lumps.chain([font])));
    let background = vec![("conback".into(), interface.console_background(palette))];
    for (name, picture) in [interface.lettering(), interface.ornaments(), text_box(), background].concat() {
        files.insert(format!("gfx/{name}.lmp"), picture.to_lmp());
    }
    for (name, picture) in interface.own_hud() {
        files.insert(format!("hud/{name}.lmp"), picture.to_lmp());
    }
    Ok(())
}

impl Interface {
    /// Draws the 256 glyphs; the second half is in the second colour, but for the parts of a slider. Index 0 is clear
    /// here.
    fn console_font(&self) -> Vec<u8> {
        let sheet = (0..=u8::MAX).fold(Canvas::clear([128, 128]), |sheet, code| {
            let (name, ramp) = match (code & 127, code >= 128) {
                (0..=3, true) => (format!("x{code:02x}"), Ramp::SAND),
                (digit @ 18..=27, _) => ((digit - 18).to_string(), Ramp::GOLD),
                (16, _) => ("[".into(), Ramp::GOLD),
                (17, _) => ("]".into(), Ramp::GOLD),
                (low @ 33..=126, second) => (char::from(low).into(), if second { Ramp::BRASS } else { Ramp::GREY }),
                (low, _) => (format!("x{low:02x}"), Ramp::SAND),
            };
            let glyph = Canvas::clear([8, 8]).with([0, 0], &self.font.get(&name).flat(ramp));
            sheet.with([i32::from(code % 16) * 8, i32::from(code / 16) * 8], &glyph)
        });
        sheet.pixels.into_iter().map(|index| if index == CLEAR { 0 } else { index }).collect()
    }

    fn icon(&self, size: [i32; 2], shape: &str, ramp: Ramp) -> Canvas {
        let stencil = self.icons.get(shape);
        let scale = ((IVec2::from(size) - 2).as_vec2() / stencil.0.size.as_vec2()).min_element();
        Canvas::clear(size).with_centered(&stencil.raised(scale, ramp))
    }

    fn numbers(&self) -> Pictures {
        let signs = [("minus", "-"), ("colon", ":"), ("slash", "/")].map(|(name, sign)| (name.into(), sign.into()));
        let mut pictures = Pictures::new();
        for (name, glyph) in (0..10).map(|digit| (digit.to_string(), digit.to_string())).chain(signs) {
            for (prefix, ramp) in [("num", Ramp::SAND), ("anum", Ramp::RED)] {
                let size = [if ["colon", "slash"].contains(&name.as_str()) { 16 } else { 24 }, 24];
                let figure = self.font.text(&glyph).raised(3.0, ramp);
                let corner = [(size[0] + 3 - figure.size.x) / 2, 0];
                pictures.push((format!("{prefix}_{name}"), Canvas::clear(size).with(corner, &figure)));
            }
        }
        pictures
    }

    fn inventory(&self) -> Pictures {
        let mut pictures = Pictures::new();
        let mut add = |name: String, size, shape: &str, ramp| pictures.push((name, self.icon(size, shape, ramp)));
        for &(name, size, shape, ramp) in ICONS.iter() {
            add(name.into(), size, shape, ramp);
        }
        for (number, shape) in (1..).zip(["face1", "face1", "face2", "face2", "face3"]) {
            add(format!("face{number}"), [24, 24], shape, if number % 2 == 1 { Ramp::SAND } else { Ramp::CLAY });
            add(format!("face_p{number}"), [24, 24], shape, Ramp::RED);
        }
        for (name, flashing, shape, ramp) in POWERS {
            add(format!("sb_{name}"), [16, 16], shape, ramp);
            for (frame, ramp) in (1..).zip(FLASH) {
                add(format!("sba{frame}_{flashing}"), [16, 16], shape, ramp);
            }
        }
        for (name, shape) in WEAPONS {
            let size = [if name == "lightng" { 48 } else { 24 }, 16];
            add(format!("inv_{name}"), size, shape, Ramp::SLATE);
            add(format!("inv2_{name}"), size, shape, Ramp::GOLD);
            for (frame, ramp) in (1..).zip(FLASH) {
                add(format!("inva{frame}_{name}"), size, shape, ramp);
            }
        }
        pictures
    }

    fn lettering(&self) -> Pictures {
        let raised = |text: &str, scale, ramp| self.font.text(text).raised(scale, ramp);
        let titles = TITLES.iter().map(|&(name, text)| (name.into(), raised(text, 2.5, Ramp::BRASS)));
        let dimmed = DIMMED.iter().map(|&(name, text)| (format!("dim_{name}"), raised(text, 2.0, Ramp::SLATE)));
        let lists = LISTS.iter().map(|&(name, pitch, rows)| {
            let rows: Vec<_> = rows.iter().map(|text| raised(text, 2.0, Ramp::SAND)).collect();
            let size = [rows.iter().map(|row| row.size.x).max().unwrap_or(0), pitch * rows.len() as i32];
            // The tally's figures stand 8, 48 and 88 pixels below the top of its labels.
            let top = if name == "inter" { -8 } else { 1 };
            let place = |list: Canvas, (row, text)| list.with([0, top + row * pitch], text);
            (name.into(), (0..).zip(&rows).fold(Canvas::clear(size), place))
        });
        let help = HELP.iter().enumerate().map(|(page, [title, first, second])| {
            let [first, second] = [first, second].map(|line| self.font.text(line).flat(Ramp::GREY));
            let picture = panel([320, 64]).with([12, 8], &raised(title, 2.0, Ramp::BRASS));
            (format!("help{page}"), picture.with([12, 32], &first).with([12, 44], &second))
        });
        titles.chain(dimmed).chain(lists).chain(help).collect()
    }

    fn ornaments(&self) -> Pictures {
        let plaque = (0..).zip("TEMBLOR".chars()).fold(panel([32, 144]), |plaque, (row, letter)| {
            plaque.with([9, 10 + row * 18], &self.font.get(&letter.to_string()).raised(2.0, Ramp::BRASS))
        });
        // Engines recolour these two ramps as the player's shirt and trousers.
        let body = self.icons.get("player");
        let shirt = body.raised(4.0, Ramp::WOOD);
        let trousers = body.raised(4.0, Ramp::RUST);
        let player = Canvas::paint(shirt.size, |place| if place.y < 30 { &shirt } else { &trousers }.get(place));
        let mut pictures = vec![
            ("qplaque".into(), plaque),
            ("bigbox".into(), panel([72, 72])),
            ("menuplyr".into(), Canvas::clear([48, 56]).with_centered(&player)),
        ];
        pictures.extend((1..=6).map(|frame| {
            let half_width = 5.0 + 2.0 * wave(frame as f32 / 6.0);
            let gem = |place: IVec2| {
                let point = (place.as_vec2() - Vec2::new(7.5, 9.5)) / Vec2::new(half_width, 8.0);
                let shade = 0.7 - 0.17 * point.x.signum() - 0.13 * point.y.signum();
                if point.abs().element_sum() <= 1.0 { Ramp::AETHER.at(shade) } else { CLEAR }
            };
            (format!("menudot{frame}"), Canvas::paint([16, 24], gem))
        }));
        pictures
    }

    /// Returns the first level's sky, dimmed so that text reads well on it.
    fn console_background(&self, palette: &Palette) -> Canvas {
        let view = Canvas::paint([320, 200], |place| {
            let direction = Vec3::new(-240.0, 100.0 + place.x as f32 * 0.9 - 200.0, 170.0 - place.y as f32);
            palette.nearest(dusk(direction.normalize()) * 0.3 + white_noise(place, 0) * 3.0)
        });
        view.with([204, 168], &self.font.text("TEMBLOR").raised(2.0, Ramp::MAUVE))
    }

    /// Returns what the built-in game's own HUD draws, besides the stock pictures.
    fn own_hud(&self) -> Pictures {
        let round = |side: i32, pixel: &dyn Fn(f32) -> u8| {
            Canvas::paint([side; 2], |place| {
                pixel((place.as_vec2() + 0.5 - side as f32 / 2.0).length() / side as f32 * 2.0)
            })
        };
        let dial = |radius: f32| match radius {
            1.0.. => CLEAR,
            0.94.. => Ramp::BRASS.at(0.9 - (radius - 0.97).abs() * 12.0),
            0.47..0.49 => Ramp::TEAL.at(0.45),
            _ => Ramp::TEAL.at(0.22 - radius * 0.15),
        };
        let dot = |radius: f32| if radius < 1.0 { Ramp::WHITE.at(1.0) } else { CLEAR };
        let heart = self.icon([24, 24], "heart", Ramp::ROSE);
        vec![("dial".into(), round(112, &dial)), ("dot".into(), round(16, &dot)), ("heart".into(), heart)]
    }
}

/// Paints dark stone in a brass frame.
fn panel(size: [i32; 2]) -> Canvas {
    Canvas::paint(size, |place| match place.min(IVec2::from(size) - 1 - place).min_element() {
        0 => Ramp::BRASS.at(0.5),
        1 => Ramp::SLATE.at(0.0),
        _ => dark_stone(place),
    })
}

fn dark_stone(place: IVec2) -> u8 {
    Ramp::SLATE.at(0.14 + 0.06 * clouds(place.as_vec2() / 128.0, [4, 4], 1) + 0.02 * white_noise(place, 2))
}

fn bars() -> Pictures {
    let slots = |count: i32, width: i32| {
        (0..count).fold(panel([320, 24]), |bar, slot| bar.with([slot * width, 0], &panel([width + 1, 9])))
    };
    let plain = ["sbar", "scorebar"].map(|name| (name, panel([320, 24])));
    let inventories = ["ibar", "r_invbar1", "r_invbar2"].map(|name| (name, slots(4, 48)));
    let others = [("r_teambord", panel([24, 24])), ("backtile", Canvas::paint([128, 128], dark_stone))];
    plain.into_iter().chain(inventories).chain(others).map(|(name, picture)| (name.into(), picture)).collect()
}

/// Returns the pieces that a box of any size is tiled from.
fn text_box() -> Pictures {
    let whole = Canvas::clear([32, 32]).with_centered(&panel([24, 24]));
    let mut pictures = Pictures::new();
    for (row, top) in [("t", 0), ("m", 8), ("b", 24)] {
        for (column, left, width) in [("l", 0, 8), ("m", 8, 16), ("r", 24, 8)] {
            pictures.push((format!("box_{row}{column}"), Canvas::clear([width, 8]).with([-left, -top], &whole)));
        }
    }
    pictures.push(("box_mm2".into(), Canvas::clear([16, 8]).with([-8, -16], &whole)));
    pictures
}
