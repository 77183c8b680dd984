//! Names all that the crate promises, with its types. A later release may add to this file, and change nothing in it.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::net::IpAddr;
use std::path::{Path, PathBuf};

use temblor_engine::{Comparison, Engine, Error, Event, Image, Key, Message, Region, Settings, Severity, Stick, TICK};

fn is_data<T: Clone + Debug + PartialEq + Send + Sync>(_: &T) {}

#[test]
fn an_engine_is_started_stepped_and_asked() -> Result<(), Error> {
    let mut settings = Settings::default();
    let _: [&Option<PathBuf>; 2] = [&settings.base_dir, &settings.user_dir];
    let _: (&Vec<PathBuf>, Option<IpAddr>, u16) = (&settings.games, settings.address, settings.port);
    assert_eq!((settings.keeps_settings, settings.dedicated, settings.max_players), (false, false, 1_usize));
    assert_eq!((settings.size, settings.seed, Settings::MAX_SIDE), ((640_u32, 480_u32), 0_u64, 16_384_u32));
    (settings.commands, settings.sample_rate) = (vec![String::from("map start")], Some(11_025_u32));
    let _: Box<dyn Debug + Send> = Box::new(Engine::new(&settings.clone())?);

    let mut engine = Engine::for_test(&settings)?;
    let events = [
        Event::KeyDown(Key::ascii(b'q')),
        Event::Text('q'),
        Event::KeyUp(Key::from_number(113_u16)),
        Event::MouseMotion(0_f32, 0_f32),
        Event::Pointer(0_f32, 0_f32),
        Event::Stick(Stick::Left, 0_f32, 0_f32),
        Event::Stick(Stick::Right, 0_f32, 0_f32),
        Event::Focus(true),
        Event::Resize(32_u32, 24_u32),
        Event::Command(String::from("forcetext 40 hello")),
    ];
    is_data(&events);
    assert_eq!(engine.step(&events, TICK), 1_f64 / 72.0);
    engine.command("echo said");
    engine.set_hud_only(false);
    engine.wait(1_u32)?;
    engine.mix(&mut [[0_f32; 2]; 8]);
    let said: Message = engine.messages().last().unwrap();
    is_data(&said);
    assert_eq!((said.text, said.severity), (String::from("said"), Severity::Info));
    assert_ne!(Severity::Warning, Severity::Error);

    assert_eq!((engine.map_name(), engine.cvar("fov")), (Some("start"), Some(String::from("90"))));
    assert_eq!((engine.is_hosting(), engine.is_networked(), engine.error_count()), (true, false, 0_usize));
    assert_eq!((engine.entities("player"), engine.number(1, "health")), (vec![1_usize], Some(100_f32)));
    assert_eq!((engine.vector(0, "origin"), engine.global("killed_monsters")), (Some([0_f32; 3]), Some(0_f32)));
    assert_eq!(engine.text(1, "classname"), Some(String::from("player")));
    assert_eq!((engine.stat(0_u8), engine.stat_text(40_u8)), (100_f64, String::from("hello")));
    pictures_are_kept_and_compared(&engine.screenshot()?)?;
    engine.shut_down();
    assert!(engine.has_quit());
    Ok(())
}

fn pictures_are_kept_and_compared(image: &Image) -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    let region = Region { x: 1_u32, y: 0_u32, width: 2_u32, height: 2_u32 };
    is_data(&(image.clone(), region, Comparison::default()));
    image.save(&path)?;
    assert_eq!((&Image::load(&path)?, image.to_png()?), (image, std::fs::read(&path).unwrap()));
    assert_eq!((image.width, image.height, image.pixel(1, 0)), (32_u32, 24_u32, Some::<[u8; 4]>(image.pixels[1])));
    assert!(region.contains(2, 1) && image.crop(region).is_some());
    let mut comparison = Comparison::default();
    (comparison.tolerance, comparison.outliers, comparison.masks) = (1_u8, 1_usize, vec![region]);
    comparison.check(image, &path, false)
}

#[test]
fn keys_and_errors_are_plain_values() {
    fn is_key<T: Copy + Ord + Hash + Display>(_: T) {}
    is_key(Key::MOUSE1);
    assert_eq!((Key::from_name("mouse1"), Key::RTRIGGER.to_string()), (Some(Key::MOUSE1), "RTRIGGER".into()));
    let error = Image::load(Path::new("absent.png")).unwrap_err();
    is_data(&error);
    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(error.to_string().starts_with("absent.png: "));
}
