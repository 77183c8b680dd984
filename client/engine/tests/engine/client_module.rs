//! A client module against the real server.

use temblor_engine::{Event, Key, TICK};

use crate::online::until;
use crate::rig::{Rig, server_progs};

/// Runs each command with the stock physics, and sends the player's state to its module.
const SERVER: &str = r#"
    void(entity e) runstandardplayerphysics = #347; void(entity e, vector a, vector b) setsize = #4;
    void(entity e, vector to) setorigin = #2; void(float to, float value) WriteFloat = #280;
    .float(entity viewer, float flags) SendEntity; .float SendFlags, pmove_flags;
    vector entrance;
    void info_player_start() { entrance = self.origin; }
    void StartFrame() {}
    void write(vector v) { WriteFloat(5, v_x); WriteFloat(5, v_y); WriteFloat(5, v_z); }
    float send(entity viewer, float flags) {
        if (viewer != self) return 0;
        write(self.origin); write(self.velocity); write([self.flags, self.pmove_flags, 0]);
        return 1;
    }
    void SV_RunClientCommand() {
        if (!self.SendEntity) {
            self.movetype = 3; self.view_ofs = '0 0 22'; self.SendEntity = send;
            setsize(self, '-16 -16 -24', '16 16 32'); setorigin(self, entrance + '0 0 1');
        }
        runstandardplayerphysics(self);
        self.SendFlags = 1;
    }"#;

/// Takes the server's word once, on `begin`. From then on it runs each confirmed move itself, and compares.
const CLIENT: &str = r#"
    entity self; float servercommandframe; .vector origin, velocity; .float flags, pmove_flags;
    void(entity e, vector a, vector b) setsize = #4; float(vector v) vlen = #12; entity() spawn = #14;
    void(string s) print = #339; float(float number) getinputstate = #345; void(entity e) runstandardplayerphysics = #347;
    void(string name) registercommand = #352;
    string(string key) serverkey = #354; float() readfloat = #367; string(string f, ...) sprintf = #627;
    entity actual, guess; float done, worst, travelled;
    vector read() { vector v; v_x = readfloat(); v_y = readfloat(); v_z = readfloat(); return v; }
    void CSQC_Init() { registercommand("begin"); registercommand("report"); }
    void CSQC_Ent_Update(float isnew) {
        actual = self; self.origin = read(); self.velocity = read();
        vector bits = read(); self.flags = bits_x; self.pmove_flags = bits_y;
    }
    void CSQC_UpdateView() {
        if (!guess) return;
        while (done < servercommandframe) {
            vector before = guess.origin;
            if (getinputstate(++done)) runstandardplayerphysics(guess);
            travelled += vlen(guess.origin - before);
        }
        if (vlen(guess.origin - actual.origin) > worst) worst = vlen(guess.origin - actual.origin);
    }
    float CSQC_ConsoleCommand(string line) {
        if (line == "report") {
            print(sprintf("off by %g, far %d, gravity %s\n", worst, travelled > 200, serverkey("sv_gravity")));
        } else {
            guess = spawn(); setsize(guess, '-16 -16 -24', '16 16 32'); done = servercommandframe;
            guess.origin = actual.origin; guess.velocity = actual.velocity; guess.flags = actual.flags;
        }
        return 1;
    }"#;

/// Odd speeds and angles, which the protocol rounds.
const SCRIPT: [&str; 6] = [
    "begin; cl_forwardspeed 333.7; +forward",
    "+jump; +left",
    "-jump; +moveright",
    "-left; +jump",
    "-forward; -jump",
    "report",
];

fn with_modules(client: &str) -> Rig {
    let client = temblor_qcc::compile_str(client).unwrap().bytes;
    Rig::new(&[("progs.dat", &server_progs(SERVER)), ("csprogs.dat", &client)], |_| {})
}

#[test]
fn prediction_lands_exactly_where_the_server_does() {
    let mut rig = with_modules(CLIENT);
    rig.run("map start", 40);
    SCRIPT.iter().for_each(|line| rig.run(line, 40));
    assert!(rig.said.contains("off by 0, far 1, gravity 800"), "{}", rig.said);
}

#[test]
fn a_guest_predicts_by_the_hosts_rules() {
    let mut host = with_modules(CLIENT);
    let mut guest = with_modules(CLIENT);
    host.run("maxplayers 2; coop 1; map start", 20);
    let address = host.said.split_once("Listening on ").unwrap().1.lines().next().unwrap().to_owned();
    guest.run(&format!("connect {address}"), 1);
    until(&mut host, &mut guest, |_, guest| guest.engine.map_name().is_some());
    host.run("sv_gravity 300; sv_friction 1.5; sv_maxspeed 250; sv_accelerate 4", 1);
    for line in [""].into_iter().chain(SCRIPT) {
        guest.engine.command(line);
        for _ in 0..40 {
            guest.run("", 1);
            host.run("", 1);
        }
    }
    assert!(guest.said.contains("off by 0, far 1, gravity 300"), "{}", guest.said);
}

#[test]
fn events_reach_the_module_before_the_binds_unless_the_console_is_down() {
    let mut rig = with_modules(
        r#"void(string s) print = #339; void(float on) setcursormode = #343; string(string f, ...) sprintf = #627;
        void CSQC_UpdateView() {}
        void CSQC_Ent_Update() {}
        float CSQC_InputEvent(float kind, float a, float b) {
            print(sprintf("<%d %d %d>\n", kind, a, b));
            if (kind == 0 && a == 'p') setcursormode(1);
            return a == 'k';
        }"#,
    );
    rig.run("bind k echo kept; bind p echo passed; scr_sbarscale 1; map start", 40);
    let mut heard = |events: &[Event]| {
        rig.said.clear();
        let _ = rig.engine.step(events, TICK);
        rig.run("", 2);
        rig.said.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let [k, p] = ["k", "p"].map(|name| Key::from_name(name).unwrap());
    assert_eq!(heard(&[Event::KeyDown(k), Event::Text('K'), Event::KeyUp(k)]), "<0 107 75> <1 107 0>");
    assert_eq!(heard(&[Event::Pointer(5.0, 6.0), Event::MouseMotion(3.0, -4.0)]), "<2 3 -4>");
    assert_eq!(heard(&[Event::KeyDown(p), Event::KeyUp(p)]), "<0 112 0> <1 112 0> passed");
    assert_eq!(heard(&[Event::Pointer(30.0, 40.0), Event::MouseMotion(3.0, -4.0)]), "<3 30 40>");
    assert_eq!(heard(&[Event::Focus(false), Event::Focus(true)]), "<5 0 0> <5 1 1>");
    heard(&[Event::Command("toggleconsole".into())]);
    assert_eq!(heard(&[Event::KeyDown(p), Event::Text('p')]), "");
}
