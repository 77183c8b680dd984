//! What the server modules of the 2021 re-release count on.

use temblor_protocol::Extensions;
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console, files};

fn killed(mut game: Game) -> Game {
    game.join(Extensions::empty());
    game.command(0, "kill");
    game
}

fn after_kill(source: &str) -> Game {
    killed(Game::new(&[ENTER, source].concat()))
}

#[test]
fn three_prints_keep_their_numbers_and_so_does_tracebox() {
    let game = after_kill(
        r#"void(entity, string, ...) centerprint = #90; void(string, ...) bprint = #91;
        void() ClientKill = {
            centerprint(self, "A"); bprint("to all");
            tracebox('0 0 124', '-16 -16 -24', '16 16 32', '0 0 -76', 1, self); bprint(sprintf("%.2f", trace_fraction));
        };"#,
    );
    let heard = ["CenterPrint { text: [65] }", "print to all", "print 0.50"].map(|line| game.seats[0].has_heard(line));
    assert_eq!(heard, [true; 3]);

    // The tests' prelude has the usual number for this one.
    let source = r#"entity self; .float health; void(entity, string) sprint = #92;
        void() PutClientInServer = { self.health = 1; }; void() ClientKill = { sprint(self, "to one"); };"#;
    let progs = [("progs.dat", temblor_qcc::compile_str(source).unwrap().bytes)];
    let files = files("", "").with_overlay(progs.into_iter().collect());
    let mut console = console("");
    let server =
        Server::start("room", Options { seed: 1, max_players: 1, coverage: None }, &files, &mut console).unwrap();
    assert!(killed(Game::around(server, files, console)).seats[0].has_heard("print to one"));
}

#[test]
fn its_cvars_can_be_set_and_read() {
    let mut game = after_kill(
        r#"float(string) cvar = #45; void(string, string) cvar_set = #72;
        void() ClientKill = {
            cvar_set("campaign", "2"); cvar_set("horde", "1"); cvar_set("sv_cheats", "1");
            say("%g %g %g", cvar("campaign"), cvar("horde"), cvar("sv_cheats"));
        };"#,
    );
    assert!(game.printed().contains(&"2 1 1".into()));
}

#[test]
fn its_achievements_and_local_sounds_reach_the_client() {
    let game = after_kill(
        r#"void(float, string) WriteString = #58; void(entity, string) ex_localsound = #0;
        void() worldspawn = { precache_sound("a.wav"); };
        void() ClientKill = { WriteByte(MSG_ALL, 52); WriteString(MSG_ALL, "A"); ex_localsound(self, "a.wav"); };"#,
    );
    assert!(game.seats[0].has_heard("Achievement { id: [65] }"));
    assert!(game.seats[0].has_heard("LocalSound(LocalSound { sound: SoundIndex(1) })"));
}

#[test]
fn its_lights_are_sent_only_if_the_progs_names_them() {
    let effects = |constants: &str| {
        let game = after_kill(&[constants, "void() ClientKill = { self.effects = 8 + 16 + 32 + 64; };"].concat());
        game.seats[0].seen[0].effects
    };
    assert_eq!([effects(""), effects("var float EF_QUADLIGHT = 16, EF_PENTALIGHT = 32;")], [Some(8), Some(120)]);
}
