use temblor_protocol::Extensions;
use temblor_server::{CannotSave, SaveHeader, Server, ServerError};

use crate::game::{ENTER, Game, console, files};

const BUSY: &str = r#"
    float connections; entity favourite; vector spot;
    void() tick = { self.frags++; self.nextthink = time + 0.1; };
    void() ClientConnect = { connections++; };
    void() ClientKill = {
        remove(find(world, classname, "doomed"));
        favourite = body("ball", '64 64 200', BOUNCE); favourite.velocity = '30 10 0';
        favourite.think = tick; favourite.nextthink = time; favourite.message = "two\nlines \\ {braced}";
        spot = '1 2 3'; lightstyle(2, "abc"); lightstyle(99, "z"); precache_sound("late.wav"); self.ammo_shells = 7;
    };
    void() worldspawn = { body("doomed", '300 0 50', 0); body("wall", '100 76 25', 0); };"#;

fn load(game: &Game, bytes: &[u8]) -> Result<Game, ServerError> {
    let mut console = console("skill 0");
    let server = Server::load("s0.sav", bytes, 1, None, &game.files, &mut console)?;
    Ok(Game::around(server, game.files.clone(), console))
}

fn busy_game() -> Game {
    let mut game = Game::with(&[ENTER, BUSY].concat(), "", "skill 2", 1);
    game.join(Extensions::empty());
    game.command(0, "kill");
    game
}

#[test]
fn a_loaded_game_goes_on_as_the_saved_one_does() {
    let mut game = busy_game();
    let bytes = game.server.save().unwrap();
    let header = SaveHeader::parse(&bytes[..300]).unwrap();
    assert_eq!((&header.title[..], header.skill), (&b"The Room              kills:  0/  0"[..], 2));

    let mut loaded = load(&game, &bytes).unwrap();
    loaded.run(1.0);
    assert_eq!((loaded.server.time(), loaded.console.cvars.value_of("skill")), (header.time, 2.0));
    loaded.join(Extensions::EFFECTS);
    for line in ["level 999 The Room [\"late.wav\"]", "style 2 abc", "style 99 z"] {
        assert!(loaded.seats[0].has_heard(line), "{line}");
    }
    loaded.run(3.0);
    game.run_until(|game| game.server.time() > loaded.server.time() - 0.001);
    let state = |game: &Game| {
        let vm = game.server.vm();
        let ball = vm.describe_entity(vm.read(vm.find_global("favourite").unwrap()));
        let spot: glam::Vec3 = vm.read(vm.find_global("spot").unwrap());
        (String::from_utf8(ball).unwrap(), spot, game.global("connections"), game.get::<f32>("player", "ammo_shells"))
    };
    assert_eq!((state(&loaded), loaded.find("doomed")), (state(&game), None));
}

#[test]
fn other_engines_extras_are_passed_over() {
    let game = busy_game();
    let text = String::from_utf8(game.server.save().unwrap()).unwrap();
    let text =
        text.replace("{\n", "{ // #1\n\"theirs\" \"1\"\n").replace('\n', "\r\n") + "/*\nsv.lightstyles 0 m\n*/\n";
    assert_eq!(load(&game, text.as_bytes()).unwrap().origin("ball"), game.origin("ball"));
}

#[test]
fn a_save_loads_alike_however_it_was_stored() {
    let game = busy_game();
    let state = |game: &Game| game.server.vm().describe_entity(game.find("ball").unwrap());
    // QuakeSpasm writes a string's newlines as they are.
    let text = String::from_utf8(game.server.save().unwrap()).unwrap().replace("two\\n", "two\n");
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mac = text.replace('\n', "\r");
    let fractional = text.replace("\n2\nroom", "\n1.999999\nroom");
    for bytes in [&text, &windows, &marked, &mac, &fractional].map(String::as_bytes).into_iter().chain([&wide[..]]) {
        assert_eq!(SaveHeader::parse(bytes).unwrap().skill, 2);
        assert_eq!(state(&load(&game, bytes).unwrap()), state(&game));
    }
}

#[test]
fn a_long_wad_list_and_coloured_text_survive_a_save() {
    let source = r#".string wad; void() sign = { self.message = "\sgold"; };"#;
    let entities = format!("{{ classname sign wad \"{}\" }}", "C:\\quake\\gfx.wad;".repeat(400));
    let mut game = Game::with(&[ENTER, source].concat(), &entities, "", 1);
    game.join(Extensions::empty());
    let loaded = load(&game, &game.server.save().unwrap()).unwrap();
    let vm = loaded.server.vm();
    let text = |field| vm.text(loaded.find("sign").unwrap(), vm.find_field(field).unwrap());
    assert_eq!(text("wad"), "C:\\uake\\fx.wad;".repeat(400).as_bytes());
    assert_eq!(text("message"), b"gold".map(|letter| letter | 0x80));
}

#[test]
fn a_damaged_or_foreign_save_is_refused_by_name() {
    let mut game = busy_game();
    let bytes = game.server.save().unwrap();
    assert_eq!(load(&game, b"nonsense").err().unwrap().to_string(), "s0.sav: not a saved game of version 5 or 6");
    for at in (0..bytes.len()).step_by(23) {
        let mut damaged = bytes.clone();
        damaged[at] = b"9\"}\n-"[at % 5];
        match load(&game, &damaged) {
            Ok(mut loaded) => loaded.join(Extensions::empty()),
            Err(error) => assert!(error.to_string().starts_with("s0.sav: ") || error.to_string().starts_with("maps/")),
        }
    }
    game.files = files("", "");
    assert!(load(&game, &bytes).err().unwrap().to_string().contains("'tick' is not a function"));
}

#[test]
fn some_games_cannot_be_saved() {
    assert_eq!(Game::with(ENTER, "", "", 2).server.save(), Err(CannotSave::Multiplayer));
    let mut game = Game::new(&[ENTER, "void() ClientKill = { WriteByte(MSG_ALL, 30); };"].concat());
    assert_eq!(game.server.save(), Err(CannotSave::NoPlayer));
    game.join(Extensions::empty());
    game.command(0, "give h 0");
    assert_eq!(game.server.save(), Err(CannotSave::Dead));
    game.command(0, "give h 1");
    game.command(0, "kill");
    assert_eq!(game.server.save(), Err(CannotSave::Intermission));
}
