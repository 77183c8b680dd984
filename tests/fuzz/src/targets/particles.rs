//! Particle scripts. Each input is read as both `effectinfo.txt` and one of FTE's.

use temblor_files::MemoryFiles;
use temblor_particles::Library;

use crate::{GAME, Rig};

const EFFECTINFO: &str = "
    effect te_gunshot
    countabsolute 1\ntype decal\ntex 56 63\nsize 3 3\nalpha 256 256 0\noriginjitter 12 12 12
    effect te_gunshot
    count 8\ntype spark\ntex 40 40\ncolor 0x903010 0xFFD030\nsize 1 2\nalpha 64 256 512\nbounce 1.5\ngravity 1
    velocityjitter 90 90 90\nairfriction 0.5\nstretchfactor 2\nrotate 0 360 -90 90\nlightradius 100\nlighttime 0.2
    effect te_explosion
    count 20\ntype blood\nsize 4 8\nalpha 256 256 64\nbounce -1\nvelocityjitter 300 300 300\nstaintex 16 24
    effect tr_rocket
    trailspacing 4\ntype smoke\nblend invmod\nsize 2 3\nsizeincrease 6\nalpha 64 96 90\nnotunderwater
    effect te_lightning2
    count 1\ntype beam\norientation beam\nsize 4 4\nalpha 256 256 1024\ntime 0.1 0.2\n";
const FTE: &str = "
    r_part te_gunshot\n{\ntype texturedspark\ntexture ball\ntcoords 1 1 63 63 256 2 64\ncount 0.5 1 2\nscale 2 4
    rgb 255 128 0\nrgbdelta 0 -9 0\ndie 1\nrandomvel 90\ngravity 400\ncliptype splash\nclipcount 3\nblend add\n}
    r_part +te_gunshot\n{\ntype cdecal\ntexture ball\ncount 1\nscale 9\ndie 2\nblend invmod\n}
    r_part splash\n{\ncount 1\nscale 3\ndie 0.5\nrampmode lerp\nramp 255 0 0 1 2\nramp 0 0 255 0 9\nspawnmode circle
    spawnorg 8 0\nspawnvel 20 20\nemit tr_rocket\nemitinterval -1\n}
    r_part tr_rocket\n{\ntype beam\nstep 8\nscale 4\ndie 0.3\nspawnmode spiral 32\nlightradius 90\ncolorindex 96 8\n}
    r_part te_explosion\n{\ncount 30\nscale 5\ndie 1\nspawnmode ball\nspawnvel 200\nassoc splash\nflurry 9\n}
    r_trail progs/ember.mdl tr_rocket\nr_effect progs/ember.mdl splash forward\nr_partredirect te_spike splash\n";

fn as_files(bytes: &[u8]) -> [(&'static str, &[u8]); 2] {
    [("effectinfo.txt", bytes), ("particles/map_room.cfg", bytes)]
}

pub fn scripts() -> Vec<Vec<u8>> {
    vec![EFFECTINFO.into(), FTE.into()]
}

pub fn read(bytes: &[u8]) -> bool {
    let overlay: MemoryFiles = as_files(bytes).map(|(name, bytes)| (name, bytes.to_vec())).into_iter().collect();
    let mut library = Library::new(&GAME.with_overlay(overlay), GAME.palette().unwrap());
    library.load_for_map("effectinfo", "room");
    for note in library.take_notes() {
        assert!(!note.file.is_empty() && !note.to_string().contains(['\n', '\x1b']), "{note:?}");
    }
    !library.is_empty()
}

/// Fires each of the built-in game's weapons at the floor.
pub fn play(bytes: &[u8]) -> bool {
    let Some(mut rig) = Rig::new(&as_files(bytes), 0) else { return false };
    rig.run("map room", 5);
    rig.run("god; impulse 9; +lookdown; chase_active 1", 4);
    for weapon in [1, 2] {
        rig.run(&format!("impulse {weapon}; +attack"), 10);
        rig.run("-attack", 12);
    }
    rig.engine.map_name().is_some()
}
