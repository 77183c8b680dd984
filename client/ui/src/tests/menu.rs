use super::*;

const MAPS: &[(&str, &[u8])] = &[("maps/a; quit.bsp", b""), ("maps/start.bsp", b"")];

#[test]
fn a_new_game_starts_by_keyboard_pad_or_mouse() {
    let by_keyboard = |rig: &mut Rig| rig.press(&[Key::ESCAPE, Key::ENTER, Key::ENTER, Key::DOWNARROW, Key::ENTER]);
    let by_pad = |rig: &mut Rig| rig.press(&[Key::START, Key::ABUTTON, Key::ABUTTON, Key::DPAD_DOWN, Key::ABUTTON]);
    let by_mouse = |rig: &mut Rig| {
        rig.resize(1920, 1080);
        rig.run("togglemenu");
        for label in ["Single player", "New game", "Normal"].iter() {
            rig.click(label);
        }
    };
    for drive in [by_keyboard, by_pad, by_mouse] {
        let mut rig = Rig::playing(MAPS);
        drive(&mut rig);
        assert_eq!(
            rig.take_commands(),
            ["maxplayers|1", "deathmatch|0", "coop|0", "teamplay|0", "skill|1", "map|start"]
        );
        assert_eq!(rig.ui.focus(), Focus::Game);
    }
}

#[test]
fn a_key_opens_the_menu_over_the_demo_loop_but_not_over_a_chosen_demo() {
    for (link, focus) in [(Link::DemoLoop, Focus::Menu), (Link::Demo, Focus::Game)] {
        let mut rig = Rig::new(&[]);
        rig.ui.set_status(Status { link, ..PLAYING });
        rig.press(&[Key::SPACE]);
        assert_eq!(rig.ui.focus(), focus);
    }
}

#[test]
fn a_listed_demo_plays_as_one_word() {
    let mut rig = Rig::new(&[("a; quit.dem", b"")]);
    rig.run("menu_demo");
    rig.press(&[Key::ENTER]);
    assert_eq!(rig.take_commands(), ["playdemo|a; quit"]);
}

#[test]
fn with_no_game_the_menu_and_the_console_take_turns() {
    let mut rig = Rig::new(&[]);
    for (key, focus) in [(Key::ESCAPE, Focus::Menu), (Key::BACKQUOTE, Focus::Console), (Key::BACKQUOTE, Focus::Menu)] {
        rig.press(&[key]);
        assert_eq!(rig.ui.focus(), focus);
    }
    rig.click("Options");
    rig.click("Console");
    assert_eq!(rig.ui.focus(), Focus::Console);
}

#[test]
fn hosting_changes_no_rule_until_it_starts_and_a_map_stays_one_word() {
    let mut rig = Rig::playing(MAPS);
    rig.run("menu_host");
    rig.press(&[Key::RIGHTARROW, Key::DOWNARROW, Key::ENTER, Key::HOME, Key::ENTER, Key::DOWNARROW, Key::RIGHTARROW]);
    assert!(rig.passed.is_empty());
    rig.click("Start");
    let rules = "maxplayers|5 coop|1 deathmatch|0 teamplay|0 skill|1 fraglimit|0 timelimit|0 map|a; quit";
    assert_eq!(rig.take_commands().join(" "), rules);
}

#[test]
fn a_typed_address_is_joined_as_one_word_and_remembered() {
    let mut rig = Rig::new(&[]);
    rig.run("menu_join");
    rig.press(&[Key::ENTER]);
    assert!(rig.passed.is_empty() && rig.ui.is_typing());
    rig.type_text("localhost:1\";quit");
    rig.press(&[Key::ENTER]);
    assert_eq!(rig.take_commands(), ["connect|localhost:1;quit"]);
    assert!(rig.cvar("menu_address").starts_with("localhost:1"));
}

#[test]
fn a_pad_can_set_the_name_and_colours() {
    let mut rig = Rig::new(&[]);
    rig.run("set _cl_name ax; set _cl_color 16; menu_setup");
    rig.press(&[Key::YBUTTON, Key::XBUTTON, Key::DPAD_RIGHT, Key::ABUTTON, Key::DPAD_DOWN, Key::DPAD_LEFT]);
    assert_eq!(rig.take_commands(), ["name|ab", "color|1|13"]);
}

#[test]
fn saves_are_listed_by_title_and_a_damaged_one_is_not_loaded() {
    let user = tempfile::tempdir().unwrap();
    let files = game(&[], Some(&user));
    files.write("s3.sav", b"5\nThe Pit    kills: 1/2").unwrap();
    files.write("quick.sav", b"junk").unwrap();
    let mut rig = Rig::over(&files, false);
    rig.run("menu_save");
    assert!(rig.shows("no game to save"));
    rig.run("menu_load");
    rig.click("- damaged -");
    rig.click("s3");
    rig.ui.set_status(PLAYING);
    rig.run("menu_save");
    assert!(rig.shows("The Pit kills: 1/2"));
    rig.press(&[Key::END, Key::UPARROW, Key::ENTER]);
    assert_eq!(rig.take_commands(), ["load|s3", "save|s19"]);
}

#[test]
fn a_slider_steps_stops_at_its_ends_and_follows_a_drag() {
    let mut rig = Rig::new(&[]);
    rig.run("set volume 0.7; menu_sound");
    assert!(!rig.shows("Music"), "its cvar does not exist");
    rig.press(&[Key::LEFTARROW]);
    assert_eq!(rig.cvar("volume"), "0.65");
    rig.press(&[Key::RIGHTARROW; 12]);
    assert_eq!(rig.cvar("volume"), "1");
    let y = rig.place_of("Effects").y;
    rig.point(Vec2::new(330.0, y));
    rig.down(Key::MOUSE1, None);
    rig.point(Vec2::new(408.0, 0.0));
    rig.up(Key::MOUSE1);
    rig.point(Vec2::new(500.0, y));
    assert_eq!(rig.cvar("volume"), "0.5");
}

#[test]
fn a_held_stick_repeats_after_a_pause() {
    let mut rig = Rig::new(&[]);
    rig.run("set volume 0; menu_sound");
    rig.ui.stick(Vec2::X, &mut rig.console);
    for seconds in [0.3, 0.2, 0.1] {
        rig.step(seconds);
    }
    rig.ui.stick(Vec2::ZERO, &mut rig.console);
    rig.step(1.0);
    assert_eq!(rig.cvar("volume"), "0.15");
}

#[test]
fn keys_are_bound_and_cleared_and_a_mod_adds_its_own_actions() {
    let mut rig = Rig::new(&[("bindlist.lst", b"\"-\" \"Heading\"\n\"+hook\" \"Grapple\"\n")]);
    rig.run("menu_keys");
    rig.press(&[Key::ENTER, Key::F5, Key::ENTER, Key::XBUTTON, Key::ENTER, Key::ESCAPE]);
    assert_eq!(rig.console.binds.keys_for(b"+hook").collect::<Vec<_>>(), [Key::F5, Key::XBUTTON]);
    assert!(rig.shows("Grapple") && rig.shows("F5, XBUTTON") && !rig.shows("Heading"));
    rig.press(&[Key::DEL]);
    assert_eq!(rig.console.binds.keys_for(b"+hook").count(), 0);
}

#[test]
fn quitting_needs_a_yes() {
    let mut rig = Rig::playing(&[]);
    for (answer, commands) in [("n", 0), ("y", 1)] {
        rig.run("menu_quit");
        rig.type_text(answer);
        assert_eq!((rig.take_commands().len(), rig.ui.focus()), (commands, Focus::Game));
    }
}
