// A screenshot test of the built-in game's HUD:
// cargo run -p temblor-engine --example screenshot_test -- REFERENCE.png [--update]

use std::path::Path;

use temblor_engine::{Comparison, Engine, Error, Settings};

fn check_hud(health: u32, reference: &Path, update: bool) -> Result<(), Error> {
    let mut settings = Settings::default();
    // For a mod of your own: settings.games.push("path/to/mod".into());
    settings.commands.push("map start".into());
    let mut engine = Engine::for_test(&settings)?;
    assert_eq!(engine.number(1, "health"), Some(100.0));

    engine.command(&format!("forcestat health {health}"));
    engine.set_hud_only(true);
    engine.wait(1)?;
    Comparison::default().check(&engine.screenshot()?, reference, update)
}

fn main() -> Result<(), Error> {
    let reference = std::env::args().nth(1).unwrap_or("dying.png".into());
    check_hud(3, Path::new(&reference), std::env::args().any(|word| word == "--update"))
}

#[test]
fn only_the_same_hud_passes() {
    let folder = tempfile::tempdir().unwrap();
    let reference = folder.path().join("dying.png");
    check_hud(3, &reference, false).expect_err("there is no reference yet");
    check_hud(3, &reference, true).unwrap();
    check_hud(3, &reference, false).unwrap();
    assert!(check_hud(4, &reference, false).unwrap_err().to_string().contains("pixels differ"));
}
