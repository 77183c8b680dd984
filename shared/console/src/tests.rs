use crate::*;

cvars! { CVARS:
    VOLUME = "volume", "0.7", ARCHIVE, "Loudness.";
    VERSION = "version", "1", READ_ONLY | NOTIFY, "Fixed.";
}

fn console() -> Console {
    let mut console = Console::new();
    console.cvars.register(CVARS);
    console.register_commands(&[Command::new("save", "Writes a file.", ()).local_only()]);
    console
}

/// One frame: the commands handed back, and the text printed.
fn frame(console: &mut Console) -> (Vec<String>, String) {
    let foreign =
        std::iter::from_fn(|| console.next_command()).map(|args| String::from_utf8_lossy(args.rest(0)).into());
    (foreign.collect(), console.drain_messages().map(|message| String::from_utf8(message.text).unwrap()).collect())
}

fn run(console: &mut Console, text: &str, origin: Origin) -> (Vec<String>, String) {
    console.append_line(text, origin);
    frame(console)
}

#[test]
fn lines_split_outside_quotes_and_comments() {
    let (foreign, _) = run(&mut console(), "a \"1;2\";b // c; d\r\ne\rf", Origin::Local);
    assert_eq!(foreign, ["a \"1;2\"", "b", "e", "f"]);
}

#[test]
fn aliases_run_ahead_and_wait_yields_a_frame() {
    let mut console = console();
    assert_eq!(run(&mut console, "alias Go \"a; wait; b\"; GO; c", Origin::Local).0, ["a"]);
    assert_eq!(frame(&mut console).0, ["b", "c"]);
}

#[test]
fn a_command_may_arrive_in_pieces() {
    let mut console = console();
    ["volume ", "0.", "25\n"].into_iter().for_each(|piece| console.append(piece, Origin::Local));
    frame(&mut console);
    assert_eq!(console.cvars.f32(&VOLUME), 0.25);
}

#[test]
fn an_alias_that_calls_itself_is_stopped() {
    let mut console = console();
    assert!(run(&mut console, "alias a \"a;a\"; a", Origin::Local).1.contains("without end"));
    assert_eq!(run(&mut console, "echo on", Origin::Local).1, "on\n");
}

#[test]
fn a_loop_is_stopped_after_few_turns_unless_it_waits() {
    let mut console = console();
    assert_eq!(run(&mut console, "alias a \"save; a\"; a", Origin::Local).0.len(), 4095);

    // As a mod does whose every level asks for the level again.
    console.append_line("map", Origin::Local);
    let turns = std::iter::from_fn(|| console.next_command().map(|_| console.append("map\n", Origin::Local)));
    assert_eq!(turns.count(), 4096);

    run(&mut console, "alias a \"save; wait; a\"; a", Origin::Local);
    assert!((0..1000).all(|_| frame(&mut console).0 == ["save"]));
}

#[test]
fn few_heavy_commands_run_in_a_frame() {
    let mut console = console();
    console.register_commands(&[Command::new("map", "Loads a level.", ()).heavy()]);
    assert_eq!(run(&mut console, &"map;".repeat(1000), Origin::Local).0.len(), 100);
    assert_eq!(run(&mut console, &"save;".repeat(1000), Origin::Local).0.len(), 1000);
}

#[test]
fn a_huge_bind_is_refused() {
    let mut console = console();
    assert!(run(&mut console, &format!("bind a {}", "x".repeat(20_000)), Origin::Local).1.contains("the limit is"));
    assert!(console.binds.get(&Key::ascii(b'a')).is_none());
}

#[test]
fn a_forbidden_command_is_never_handed_on() {
    let mut console = console();
    console.forbid(&["save"]);
    let (foreign, said) = run(&mut console, "alias a SAVE; a; b", Origin::Local);
    assert_eq!((foreign, &*said), (vec!["b".into()], "\"save\" is switched off"));
}

#[test]
fn cvar_commands() {
    let mut console = console();
    let steps = [("inc volume 0.3", 1.0), ("toggle volume", 0.0), ("cycle volume 0 2 5", 2.0), ("reset volume", 0.7)];
    for (command, value) in steps {
        run(&mut console, command, Origin::Local);
        assert_eq!(console.cvars.f32(&VOLUME), value, "{command}");
    }
    assert!(run(&mut console, "version 2", Origin::Local).1.contains("read-only"));
    assert_eq!(console.cvars.i32(&VERSION), 1);
}

#[test]
fn a_key_releases_the_button_that_it_pressed() {
    let mut console = console();
    run(&mut console, "bind W +forward", Origin::Local);
    console.press(Key::ascii(b'w'));
    assert_eq!(run(&mut console, "bind w +back", Origin::Local).0, ["+forward 119"]);
    console.release(Key::ascii(b'w'));
    assert_eq!(frame(&mut console).0, ["-forward 119"]);
}

#[test]
fn settings_round_trip() {
    let mut first = console();
    run(
        &mut first,
        "bind SEMICOLON \"a; b\"; bind mouse1 +attack; volume 0.1; seta own 4; set passing 1",
        Origin::Local,
    );
    let mut second = console();
    second.append(first.settings_text(), Origin::Local);
    frame(&mut second);
    assert_eq!(second.settings_text(), first.settings_text());
    assert_eq!(second.binds.get(&Key::SEMICOLON).unwrap().0, b"a; b");
    assert_eq!((second.cvars.value_of("own"), second.cvars.value_of("passing")), (4.0, 0.0));
}

#[test]
fn a_remote_server_changes_nothing_for_good() {
    let mut console = console();
    run(&mut console, "bind a mine; alias quick \"save q\"", Origin::Local);
    let before = console.settings_text();
    let attack = "unbindall; bind b \"save x\"; alias trap \"save y\"; volume 0; seta theirs 1; save z; quick";
    assert!(run(&mut console, attack, Origin::Restricted).0.is_empty());
    console.press(Key::ascii(b'b'));
    assert!(run(&mut console, "trap", Origin::Local).0.is_empty());
    assert_eq!((console.cvars.f32(&VOLUME), console.settings_text()), (0.0, before));
    console.undo_restricted();
    console.press(Key::ascii(b'a'));
    assert_eq!((frame(&mut console).0, console.cvars.f32(&VOLUME)), (vec!["mine".into()], 0.7));
}

#[test]
fn a_typo_gets_a_suggestion() {
    let mut console = console();
    console.report_unknown(&Args::parse(b"volmue 1", Origin::Local));
    assert_eq!(frame(&mut console).1, "Unknown command \"volmue\"; did you mean \"volume\"?\n");
}

#[test]
fn a_waiting_start_up_script_holds_up_nothing_else() {
    let mut console = console();
    console.insert("alias pause \"wait; wait\"; a; pause; b", Origin::Local);
    assert_eq!(run(&mut console, "first; wait; second", Origin::Local).0, ["a", "first"]);
    assert_eq!(run(&mut console, "third", Origin::Local).0, ["second", "third"]);
    assert_eq!(frame(&mut console).0, ["b"]);
}

#[test]
fn an_extended_wait_holds_only_the_commands_behind_it() {
    let mut console = console();
    console.insert("a; wait; b", Origin::Local);
    assert_eq!(frame(&mut console).0, ["a"]);
    console.extend_wait();
    assert_eq!(run(&mut console, "typed", Origin::Local).0, ["typed"]);
    assert_eq!(frame(&mut console).0, ["b"]);
}

#[test]
fn a_long_chain_of_aliases_runs_to_its_end() {
    let chain: String = (0..1000).map(|link| format!("alias a{link} a{}\n", link + 1)).collect();
    assert_eq!(run(&mut console(), &format!("{chain}a0"), Origin::Local).0, ["a1000"]);
}
