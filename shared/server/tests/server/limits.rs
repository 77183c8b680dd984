//! A level may be at least as large as other engines allow.

use temblor_protocol::net::connect;
use temblor_protocol::net::simulated::{Conditions, Network};
use temblor_protocol::{Channel, Extensions, ModelIndex, loopback};
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console, files};

#[test]
fn the_last_of_eight_thousand_models_and_of_four_thousand_sounds_is_used() {
    let source = r#"void() worldspawn = {
            float at;
            for (at = 4; at < 8192; at++) precache_model(sprintf("%d", at));
            for (at = 1; at < 4096; at++) precache_sound(sprintf("%d", at));
        };
        void() ClientKill = { setmodel(self, "8191"); sound(self, 0, "4095", 1, 1); };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join_remotely(Extensions::empty());
    game.command(0, "kill");
    assert_eq!(game.seats[0].seen[0].model, Some(ModelIndex(8191)));
    assert!(
        game.seats[0].heard.iter().any(|line| line.starts_with("Sound") && line.contains("sound: SoundIndex(4095)"))
    );
}

#[test]
fn a_sign_on_of_eight_megabytes_arrives_whole() {
    let source = r#"void(float, string) WriteString = #58;
        void() worldspawn = {
            for (float at = 0; at < 8064; at++) { WriteByte(MSG_INIT, 8); WriteString(MSG_INIT, sprintf("%-998d", at)); }
        };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    let numbers = game.seats[0].heard.iter().filter_map(|line| line.strip_prefix("print ")?.parse::<u32>().ok());
    assert!(numbers.eq(0..8064));
}

#[test]
fn a_frames_reliable_text_may_be_64000_bytes() {
    let source =
        r#"void() ClientKill = { for (float at = 0; at < 64; at++) sprint(self, sprintf("long%994d", at)); };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join_remotely(Extensions::empty());
    game.command(0, "kill");
    game.run_until(|game| game.seats[0].heard.iter().filter(|line| line.starts_with("print long")).count() == 64);
}

#[test]
fn a_local_player_sees_thousands_of_entities_and_goes_far() {
    let source = r#".float pvsflags;
        void() ClientKill = {
            for (float at = 0; at < 4096; at++) { entity e = spawn(); setmodel(e, "*2"); e.pvsflags = 3; }
            self.movetype = NOCLIP; setorigin(self, '100000.5 0 0');
        };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    game.command(0, "kill");
    assert!(game.seats[0].has_heard("level 999"));
    assert_eq!((game.seats[0].seen.len(), game.seats[0].seen[0].origin[0]), (4097, Some(100_000.5)));
}

#[test]
fn calls_nest_a_thousand_deep_and_one_runs_sixteen_million_statements() {
    let runs = |source: &str| {
        Server::start("room", Options { seed: 0, max_players: 1, coverage: None }, &files(source, ""), &mut console(""))
            .is_ok()
    };
    let nested = |depth| {
        runs(&format!(
            "float(float left) down = {{
                vector a = '1 1 1' * left, b = a, c = b, d = c, e = d;
                return left ? down(left - 1) + (a + b + c + d + e) * a : 0;
            }};
            void() worldspawn = {{ down({depth}); }};"
        ))
    };
    assert_eq!([nested(1020), nested(1030)], [true, false]);
    let counted =
        |rounds| runs(&format!("void() worldspawn = {{ float left = {rounds}; do left -= 1; while (left); }};"));
    assert_eq!([counted(8_380_000), counted(8_400_000)], [true, false]);
}

#[test]
fn a_datagram_is_64000_bytes_at_home_and_1400_on_a_network() {
    let network = Network::new(1, Conditions::default());
    let remote = connect(network.socket(([127, 0, 0, 2], 1).into()), ([127, 0, 0, 1], 1).into());
    assert_eq!([loopback().0.max_unreliable(), remote.max_unreliable()], [64000, 1400]);
}
