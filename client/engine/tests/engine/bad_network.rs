//! The real client and server, with client QuakeC, on a network that loses, repeats, delays and reorders a fifth of
//! its packets.

use temblor_console::{Console, Origin};
use temblor_engine::{Settings, TICK};
use temblor_files::Files;
use temblor_game::{AnalogInput, Client};
use temblor_protocol::net::simulated::{Conditions, Network};
use temblor_protocol::net::{Listener, connect};
use temblor_server::{Options, Server};

use crate::rig::server_progs;

/// Forty times a level: a reliable line, and a new entity that is later changed.
const SERVER: &str = r#"void(float to, float value) WriteByte = #52;
    .float(entity, float) SendEntity; .float SendFlags, pvsflags; entity last; float count;
    float send(entity viewer, float changed) { WriteByte(5, self.frags); WriteByte(5, self.health); return 1; }
    void StartFrame() {
        if (!player || count > 40) return;
        if (last) { last.health = 1; last.SendFlags = 1; }
        if (++count > 40) return;
        sprint(player, sprintf("line %s %g\n", mapname, count));
        last = spawn(); last.frags = count; last.pvsflags = 3; last.SendEntity = send; last.SendFlags = 1;
    }"#;
const CLIENT: &str = r#"entity self; string mapname; .float entnum, settled;
    float() readbyte = #360; void(string s) print = #339; string(string f, ...) sprintf = #627;
    void CSQC_UpdateView(float width, float height, float notmenu) {}
    void CSQC_Ent_Update(float isnew) {
        float number = readbyte(), changed = readbyte();
        if (isnew) print(sprintf("new %s %g\n", mapname, number));
        if (changed) if (!self.settled++) print(sprintf("changed %s\n", mapname));
    }"#;

#[test]
fn everything_reliable_arrives_in_order_across_a_level_change() {
    let modules =
        [("progs.dat", server_progs(SERVER)), ("csprogs.dat", temblor_qcc::compile_str(CLIENT).unwrap().bytes)];
    let files = Files::open(Settings::default().file_setup()).unwrap().with_overlay(modules.into_iter().collect());
    (0..4).for_each(|seed| play(&files, seed));
}

fn play(files: &Files, seed: u64) {
    let mut theirs = Console::new();
    let mut ours = Console::new();
    temblor_server::register(&mut theirs);
    temblor_game::register(&mut ours);
    let network = Network::new(seed, Conditions::BAD);
    let [there, here] = ["127.0.0.1:1", "127.0.0.2:2"].map(|address| address.parse().unwrap());
    let mut listener = Listener::new(network.socket(there));
    let mut server =
        Server::start("start", Options { seed, max_players: 2, coverage: None }, files, &mut theirs).unwrap();
    let mut client = Client::new(files, seed).unwrap();
    client.connect(Box::new(connect(network.socket(here), there)), &mut ours);

    let mut heard = String::new();
    let mut now = 0.0;
    for map in ["start", "deep"] {
        let starting = |heard: &str, start: String| {
            heard.lines().filter_map(|line| line.strip_prefix(&start).map(str::to_owned)).collect::<Vec<_>>()
        };
        while starting(&heard, format!("changed {map}")).len() < 40 || !heard.contains(&format!("line {map} 40")) {
            now += TICK;
            assert!(now < 120.0, "seed {seed}: {heard}");
            client.look(&AnalogInput::default(), TICK, &mut ours);
            client.send_move(TICK, &mut ours);
            while let Some(channel) = listener.poll(&server.answers(&theirs.cvars), now) {
                server.add_client(Box::new(channel), &mut theirs).unwrap();
            }
            server.tick(TICK, now, &mut theirs).unwrap();
            client.advance(TICK, &mut ours).unwrap();
            while let Some(args) = ours.next_command() {
                assert_eq!(args.origin, Origin::Restricted);
                client.execute(&args, &mut ours);
            }
            heard.extend(ours.drain_messages().map(|message| String::from_utf8_lossy(&message.text).into_owned()));
        }
        let expected: Vec<_> = (1..=40).map(|count| count.to_string()).collect();
        assert_eq!(starting(&heard, format!("line {map} ")), expected, "seed {seed}");
        assert_eq!(starting(&heard, format!("new {map} ")), expected, "seed {seed}");
        server.change_level("deep", &mut theirs).unwrap();
    }
}
