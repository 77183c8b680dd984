//! What the HUD modules of today's mods count on, from the server's stats to the pixels and the speaker.

use temblor_formats::{image::encode_png, wav::encode_stereo};

use crate::rig::{Rig, server_progs};

const BUILTINS: &str = r#"
    void(string, ...) print = #339; string(string, ...) sprintf = #627; void(string) localcmd = #46;
    float(string) cvar_type = #495; int(float) getstati = #330; float(float) getstatf = #331; string(float) getstats = #332;
    float(string) iscachedpic = #316; float(vector, string, vector, vector, float) drawpic = #322;
    void(vector, vector, string, vector, vector, vector, float) drawsubpic = #328;
    void(entity, float, string, float, float) sound = #8; void(string) localsound = #177; entity() spawn = #14;
    #define say(...) print(sprintf(__VA_ARGS__), "\n")
"#;

fn playing(server: &str, client: &str) -> Rig {
    let client = temblor_qcc::compile_str(&[BUILTINS, client].concat()).unwrap().bytes;
    let halves = encode_png(2, 1, [[255, 0, 0], [0, 255, 0]]).unwrap();
    let beep = encode_stereo(11025, &[[0.5; 2]; 11025]).unwrap();
    let server = server_progs(server);
    let files =
        [("progs.dat", &server[..]), ("csprogs.dat", &client), ("halves.png", &halves), ("sound/beep.wav", &beep)];
    let mut rig = Rig::new(&files, |settings| settings.sample_rate = Some(11025));
    rig.run("con_notifytime 0; ambient_level 0; bgmvolume 0; map start", 30);
    assert_eq!(rig.engine.error_count(), 0, "{}", rig.said);
    rig
}

fn drawing(client: &str) -> Rig {
    playing("void StartFrame() {}", client)
}

#[track_caller]
fn assert_said(rig: &Rig, line: &str) {
    assert!(rig.said.lines().any(|said| said == line), "{line} is not in:\n{}", rig.said);
}

#[test]
fn a_hud_learns_the_engine_and_talks_to_the_server_as_it_starts() {
    let rig = playing(
        r#"void(entity, string) clientcommand = #440; float greeted; void StartFrame() {}
        void SV_ParseClientCommand(string line) { if (line == "hello") greeted = 1; else clientcommand(self, line); }"#,
        r#"string names[] = {"scr_sbarscale", "scr_sbaralpha", "viewsize", "cl_nocsqc", "scratch1", "vid_conwidth"};
        void CSQC_Init(float level, string engine, float version) {
            float known = 0;
            for (float at = 0; at < names.length; at++) known += cvar_type(names[at]) & 1;
            say("%g %s %g", level, engine, known); localcmd("cmd hello\n");
        }
        void CSQC_DrawHud() {}"#,
    );
    assert_said(&rig, "0 Temblor 6");
    assert_eq!(rig.engine.global("greeted"), Some(1.0));
}

#[test]
fn a_module_that_owns_the_view_calls_its_own_hud() {
    let rig = drawing(r#"void CSQC_UpdateView() { say("view"); } void CSQC_DrawHud() { say("hud"); }"#);
    assert_said(&rig, "view");
    assert!(!rig.said.contains("hud\n"));
}

#[test]
fn stats_of_every_type_arrive_whole_live_and_from_a_demo() {
    let mut rig = playing(
        r#"void(float, float, __variant) clientstat = #232; .int bits;
        void StartFrame() {
            clientstat(32, 2, armortype); clientstat(33, 3, movedir); clientstat(36, 4, enemy);
            clientstat(37, 8, bits); clientstat(255, 1, noise);
            if (!player) return;
            player.armortype = 0.25; player.movedir = '1.5 -2 3'; player.enemy = player;
            player.bits = 16777217i; player.noise = "two words"; player.items = 1; serverflags = 1;
        }"#,
        r#"void CSQC_DrawHud() {
            vector direction = [getstatf(33), getstatf(34), getstatf(35)];
            say("%g %v %g %i %s %i", getstatf(32), direction, getstatf(36), getstati(37), getstats(255), getstati(15));
        }"#,
    );
    let expected = "0.25 1.5 -2 3 1 16777217 two words 268435457";
    assert_said(&rig, expected);
    rig.run("record stats", 30);
    rig.run("stop; disconnect", 2);
    rig.said.clear();
    rig.run("playdemo stats", 20);
    assert_said(&rig, expected);
}

#[test]
fn pictures_load_when_first_drawn_and_parts_are_fractions() {
    let mut rig = drawing(
        r#"void CSQC_DrawHud() {
            float before = iscachedpic("halves"), still = iscachedpic("halves");
            drawsubpic('0 0', '16 16', "halves", '0.5 0', '0.5 1', '1 1 1', 1);
            drawpic('0 0', "absent", '16 16', '1 1 1', 1);
            say("%g %g %g %g", before, still, iscachedpic("halves"), iscachedpic("absent"));
        }"#,
    );
    assert_said(&rig, "0 0 1 0");
    assert_eq!(rig.engine.screenshot().unwrap().pixel(2, 8), Some([0, 255, 0, 255]));
}

#[test]
fn a_huds_sounds_are_heard() {
    let is_heard = |call: &str| {
        let mut rig = drawing(&format!("void CSQC_DrawHud() {{ {call}; }}"));
        let mut samples = [[0.0; 2]; 1024];
        rig.engine.mix(&mut samples);
        samples.iter().any(|&[left, _]| left > 0.01)
    };
    let calls = ["", r#"localsound("beep.wav")"#, r#"sound(spawn(), 1, "beep.wav", 1, 0)"#];
    assert_eq!(calls.map(is_heard), [false, true, true]);
}

#[test]
fn the_scores_know_when_the_level_ended() {
    let mut rig = playing(
        r#"void(float, float) WriteByte = #52; float ended;
        void StartFrame() { if (time > 2 && !ended) { WriteByte(2, 30); ended = 1; } }"#,
        r#"float intermission, intermission_time; void CSQC_DrawHud() {}
        void CSQC_DrawScores() { if (intermission) say("ended at %.1f", intermission_time); }"#,
    );
    rig.run("", 100);
    assert_eq!(rig.said.lines().last(), Some("ended at 2.0"));
}
