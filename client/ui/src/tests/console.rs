use super::*;
use crate::pen::wrap;

#[test]
fn rows_break_between_words_and_inside_long_ones() {
    let rows: Vec<_> = wrap(b"one two three abcdefghij", 7).map(plain).collect();
    assert_eq!(rows, ["one two", "three", "abcdefg", "hij"]);
    assert_eq!(wrap(b"", 7).count(), 1);
}

#[test]
fn notify_lines_are_the_last_four_loud_ones_and_expire() {
    let mut rig = Rig::playing(&[]);
    rig.console.print("1\n2\n3\nloading\r4\n");
    rig.console.print_quietly("quiet\n");
    rig.console.print("in ");
    rig.console.print("parts\n");
    rig.step(2.9);
    assert_eq!(rig.shown(), ["2", "3", "4", "in parts"]);
    rig.step(0.2);
    assert!(rig.shown().is_empty());
}

#[test]
fn the_console_slides_by_the_time_that_it_is_given() {
    let mut rig = Rig::playing(&[]);
    rig.run("scr_conspeed 300");
    rig.down(Key::BACKQUOTE, Some('`'));
    rig.step(0.5);
    assert_eq!(rig.ui.screen.height, 0.25);
    rig.step(5.0);
    assert_eq!(rig.ui.screen.height, 0.5);
    assert!(rig.ui.covers_game());
}

#[test]
fn keys_right_after_the_console_key_are_typed_and_not_played() {
    let mut rig = Rig::playing(&[]);
    rig.run("bind g +attack");
    rig.type_text("`god");
    rig.press(&[Key::ENTER, Key::ESCAPE]);
    assert_eq!((rig.take_commands(), rig.ui.focus()), (vec!["god".to_owned()], Focus::Game));
}

#[test]
fn a_line_is_edited_by_character_and_by_word() {
    let mut rig = Rig::new(&[]);
    rig.type_text("xgive junk 9");
    rig.press(&[Key::HOME, Key::DEL, Key::END, Key::LEFTARROW]);
    rig.down(Key::CTRL, None);
    rig.press(&[Key::BACKSPACE]);
    rig.up(Key::CTRL);
    rig.type_text("h 9");
    rig.press(&[Key::ENTER]);
    assert_eq!(rig.take_commands(), ["give|h|99"]);
}

#[test]
fn history_outlasts_a_run_only_when_it_is_kept() {
    let user = tempfile::tempdir().unwrap();
    let files = game(&[], Some(&user));
    for (keeps, line) in [(true, "first"), (false, "lost"), (true, "second")] {
        let mut rig = Rig::over(&files, keeps);
        rig.type_text(line);
        rig.press(&[Key::ENTER]);
        rig.ui.shut_down(&mut rig.console);
    }
    let mut rig = Rig::over(&files, true);
    rig.type_text("draft");
    rig.press(&[Key::UPARROW, Key::DOWNARROW, Key::ENTER, Key::UPARROW, Key::UPARROW, Key::UPARROW, Key::ENTER]);
    assert_eq!(rig.take_commands(), ["draft", "first"]);
}

#[test]
fn tab_completes_names_and_each_kind_of_argument() {
    let names = ["maps/e1m1.bsp", "maps/e1m2.bsp", "maps/b_box.bsp", "my demo.dem", "quick.sav", "zoom.cfg"];
    let mut rig = Rig::new(&names.map(|name| (name, &b""[..])));
    rig.run("alias leap \"go far\"");
    for (typed, tabs, expected) in [
        ("map ", 2, "map|e1m1"),
        ("map e", 3, "map|e1m2"),
        ("map E", 1, "map|e1m"),
        ("playdemo m", 1, "playdemo|my demo"),
        ("echo; load q", 1, "load|quick"),
        ("exec z", 1, "exec|zoom.cfg"),
        ("lea", 1, "go|far"),
    ] {
        rig.type_text(typed);
        rig.press(&vec![Key::TAB; tabs]);
        rig.press(&[Key::ENTER]);
        assert_eq!(rig.take_commands(), [expected], "{typed}");
    }
    rig.type_text("scr_consp");
    assert!(rig.shows("eed") && rig.shows("How fast the console slides"));
}

#[test]
fn scrolled_text_stays_put_while_more_comes() {
    let mut rig = Rig::new(&[]);
    for number in 0..200 {
        rig.console.print(format!("line {number}.\n"));
    }
    rig.step(STEP);
    rig.press(&[Key::PGUP]);
    let before = rig.shown();
    assert!(!rig.shows("line 199.") && rig.shows("line 140."));
    rig.console.print("more\nand more\n");
    rig.step(STEP);
    assert_eq!(rig.shown(), before);
    rig.press(&[Key::PGUP; 9]);
    assert!(rig.shows("line 0."));
}

#[test]
fn condump_writes_what_clear_has_left() {
    let user = tempfile::tempdir().unwrap();
    let files = game(&[], Some(&user));
    Rig::over(&files, false).run("echo gone; clear; echo kept; condump log");
    assert_eq!(plain(&files.require("log.txt").unwrap()).trim(), "kept");
}

#[test]
fn chat_stays_one_word() {
    let mut rig = Rig::playing(&[]);
    rig.run("bind t messagemode2");
    rig.type_text("thi\"; quit // `");
    assert!(!rig.ui.covers_game());
    rig.press(&[Key::ENTER]);
    assert_eq!(rig.take_commands(), ["say_team|hi'; quit // `"]);
}

#[test]
fn the_frame_rate_comes_from_the_steps() {
    let mut rig = Rig::playing(&[]);
    rig.console.append_line("scr_showfps 1", Origin::Local);
    for _ in 0..30 {
        rig.step(0.02);
    }
    assert_eq!(rig.shown(), ["50 fps"]);
}
