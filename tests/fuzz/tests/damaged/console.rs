//! Cvars and commands with wild values.

use temblor_fuzz::Rig;
use temblor_fuzz::damage::{NUMBERS, pick};

use crate::cases::cases;

const WORDS: [&str; 10] = ["\"\"", "start", "health", "all", "h", "fov", "*", "%s%n", "é", "progs.dat"];

fn playing(seed: usize) -> Rig {
    let mut rig = Rig::new(&[], seed as u64).unwrap();
    rig.run(&format!("sv_cheats 1; cl_nocsqc {}; map start", seed % 2), 6);
    rig
}

/// The first cases give every cvar the same value; the later ones mix values, and leave most cvars alone.
#[test]
fn cvars() {
    cases("cvars", 6, |number, rng| {
        let mut rig = playing(number);
        let cvars = &mut rig.engine.console().cvars;
        let names: Vec<_> = cvars.iter().map(|cvar| cvar.name.clone()).collect();
        let rarity = pick(rng, &[2, 6, 20]);
        for name in names {
            let mixed = (rng.below(rarity) == 0).then(|| pick(rng, &NUMBERS));
            if let Some(value) = NUMBERS.get(number).copied().or(mixed) {
                let _ = cvars.set_by_name(name, value);
            }
        }
        let is_playing = rig.play();
        rig.run("+zoom; +moveleft; bf; say hello; toggleconsole", 2);
        rig.run(pick(rng, &["menu_options", "menu_hud", "menu_video", "menu_setup", "menu_host"]), 2);
        rig.run("togglemenu; map deep", 6);
        is_playing
    });
}

/// Any four cases in a row run every command.
#[test]
fn commands() {
    const SHARES: usize = 4;
    cases("commands", SHARES, |number, rng| {
        let mut rig = playing(number / SHARES);
        let names = rig.engine.console().commands().map(|command| command.name);
        let names: Vec<_> = names.filter(|name| *name != "quit").collect();
        for name in names.into_iter().skip(number % SHARES).step_by(SHARES) {
            let mut line = name.to_owned();
            for _ in 0..rng.below(8) {
                let choices = if rng.below(5) == 0 { &WORDS[..] } else { &NUMBERS };
                line = format!("{line} {}", pick(rng, choices));
            }
            rig.run(&line, 1);
            if rig.engine.map_name().is_none() {
                rig.run("map start", 6);
            }
        }
        rig.play()
    });
}
