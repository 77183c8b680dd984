//! Pictures, in a wad or alone, and sounds.

use temblor_audio::Mixer;
use temblor_console::Console;
use temblor_files::Files;
use temblor_formats::{Image, Palette, Picture, Wad, Wav, summarize};
use temblor_samples::{chunk, cue, format_chunk, ints, mark, pcx, tga, wad, wav};

use super::game_files;
use crate::Rig;

const TONES: [&[u8]; 4] = [
    include_bytes!("../../../../client/audio/tests/tones/tone.opus"),
    include_bytes!("../../../../client/audio/tests/tones/tone.ogg"),
    include_bytes!("../../../../client/audio/tests/tones/tone.mp3"),
    include_bytes!("../../../../client/audio/tests/tones/tone.flac"),
];
/// The decoders are not ours, and would take all the time on a large picture.
const MAX_SHOWN_PIXELS: usize = 1 << 16;

pub fn pictures() -> Vec<Vec<u8>> {
    let lump = |name| (name, [ints(&[3, 2]), vec![1, 2, 255, 250, 0, 9]].concat());
    let lumps = ["conchars", "sbar", "ibar", "num_0", "num_1", "face1", "backtile"].map(lump);
    let png = Image { width: 2, height: 1, pixels: vec![[1; 4], [200; 4]] }.to_png().unwrap();
    let packed = tga(10, [3, 1], 32, 8, &[0x81, 1, 2, 3, 4, 0, 5, 6, 7, 8]);
    let built = vec![wad(&lumps), lump("").1, wad(&lumps[1..]), png, packed, tga(2, [1, 2], 24, 32, &[7; 6])];
    let mut mapped = tga(9, [2, 2], 8, 0, &[1, 2, 3, 4, 5, 6, 0x82, 1, 0, 0]);
    mapped[1..8].copy_from_slice(&[1, 9, 0, 0, 2, 0, 24]);
    let rarer = vec![mapped, tga(2, [2, 1], 16, 0, &[7; 4]), pcx([3, 2], &[0xc2, 1, 2, 0, 0xc4, 3])];
    [built, rarer, game_files(&["hud/dot.lmp"])].concat()
}

pub fn read_picture(bytes: &[u8]) -> bool {
    summarize("a.lmp", bytes);
    let is_whole = |picture: Picture| assert_eq!(picture.pixels.len(), (picture.width * picture.height) as usize);
    if let Ok(mut palette) = Palette::parse(bytes) {
        palette.apply_colormap(&bytes.repeat(22));
    }
    if let Ok(wad) = Wad::parse(bytes) {
        wad.names().filter_map(|name| wad.picture(name).ok()?).for_each(is_whole);
        return true;
    }
    Picture::parse(bytes).map(is_whole).is_ok()
        || Image::decode(bytes).is_ok_and(|image| {
            assert_eq!(image.pixels.len(), (image.width * image.height) as usize);
            image.pixels.len() <= MAX_SHOWN_PIXELS
        })
}

pub fn show_picture(bytes: &[u8]) -> bool {
    let names: &[&str] = match bytes {
        [b'W', b'A', b'D', ..] => &["gfx.wad"],
        _ if Picture::parse(bytes).is_ok() => {
            &["hud/heart.lmp", "gfx/conback.lmp", "gfx/mainmenu.lmp", "gfx/ranking.lmp", "gfx/menuplyr.lmp"]
        }
        _ => &[
            "hud/heart.png",
            "gfx/conback.png",
            "gfx/conchars.png",
            "gfx/env/aup.png",
            "gfx/env/art.png",
            "textures/wall.png",
            "textures/wall_glow.png",
            "progs/v_scatter.mdl_0.png",
        ],
    };
    let replaced: Vec<_> = names.iter().map(|&name| (name, bytes)).collect();
    let Some(mut rig) = Rig::new(&replaced, 0) else { return false };
    rig.run(if names.len() == 1 { "cl_nocsqc 1; map room" } else { "map room" }, 5);
    for line in ["sky a; +showscores; viewsize 50; hudstyle 0", "menu_main", "menu_setup", "toggleconsole"] {
        rig.run(line, 1);
    }
    rig.engine.map_name().is_some()
}

pub fn winds() -> Vec<Vec<u8>> {
    ["// distance yaw period pitch\nskywind 0.5 45 30 10\n", "skywind -2 720 0.001 -90", "skywind 1"]
        .map(Vec::from)
        .into()
}

pub fn show_wind(bytes: &[u8]) -> bool {
    let clouds = tga(2, [2, 2], 32, 8, &[128; 16]);
    let sides = ["rt", "lf", "bk", "ft", "up", "dn"].map(|side| format!("gfx/env/a{side}.tga"));
    let sides = sides.iter().map(|name| (name.as_str(), &clouds[..]));
    let replaced: Vec<_> = sides.chain([("gfx/env/awind.cfg", bytes)]).collect();
    let Some(mut rig) = Rig::new(&replaced, 0) else { return false };
    rig.run("map room", 5);
    rig.run("sky a", 2);
    rig.run("skywind_rotate 30 30", 2);
    rig.engine.map_name().is_some()
}

pub fn sounds() -> Vec<Vec<u8>> {
    let looped = |(encoding, channels, bits)| {
        wav(&[format_chunk(encoding, channels, 8000, bits), chunk(b"data", &[3; 48]), cue(2), mark(4)])
    };
    let built = [(1, 1, 8), (1, 2, 16), (1, 1, 24), (1, 2, 32), (3, 1, 32), (3, 1, 64)].map(looped);
    [built.to_vec(), game_files(&["sound/misc/menu3.wav"]), TONES.map(Vec::from).to_vec()].concat()
}

/// As an effect, and as music.
pub fn mix_sound(bytes: &[u8]) -> bool {
    summarize("a.wav", bytes);
    _ = temblor_audio::summarize_music(bytes);
    if let Ok(wav) = Wav::parse(bytes) {
        assert!(wav.rate > 0 && wav.loop_start.is_none_or(|start| start < wav.samples.len()));
    }
    let files = Files::in_memory([("sound/a.wav", bytes), ("music/track02.ogg", bytes)]);
    let mut console = Console::new();
    let mut mixer = Mixer::new(22_050, 0);
    temblor_audio::register(&mut console);
    let effect = temblor_audio::load_effect("a.wav", &files);
    mixer.start_local("a.wav", 1.0, &mut console, &files);
    mixer.play_track(2, &mut console, &files);
    let mut samples = [[0.0; 2]; 256];
    mixer.mix(&mut samples, &mut console, &files);
    assert!(samples.as_flattened().iter().all(|sample| sample.abs() <= 1.0), "a sample is out of range");
    effect.is_ok()
}
