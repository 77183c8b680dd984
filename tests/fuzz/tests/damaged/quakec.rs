//! Hostile QuakeC in each of the three hosts.

use temblor_base::Random;
use temblor_fuzz::{Rig, module};
use temblor_headers::{ModuleKind, header};

use crate::capped::capped;
use crate::cases::cases;

/// Each host calls `act` once a frame.
const SERVER: &str = "
    vector entrance;
    void worldspawn() { prepare(); } void info_player_start() { entrance = self.origin; place(entrance); }
    void PutClientInServer() {
        self.health = 100; self.movetype = MOVETYPE_WALK; setorigin(self, entrance); things[0] = self;
    }
    void PlayerPostThink() { for (float i = 0; i < 6 && !is_tame; i++) spoil(wild_entity()); act(); }
    void main() {} void StartFrame() {} void PlayerPreThink() {} void ClientKill() {} void ClientConnect() {}
    void ClientDisconnect() {} void SetNewParms() {} void SetChangeParms() {}";
const CLIENT: &str = "
    void CSQC_UpdateView(float width, float height, float has_no_menu) {
        clearscene();
        if (!block) { prepare(); place((vector)getproperty(VF_ORIGIN)); }
        for (float i = 0; i < 6 && !is_tame; i++) { self = wild_entity(); spoil(self); addentity(self); }
        if (!is_tame && random() < 0.5) setproperty(1 + below(24), wild_vector(), wild_vector());
        addentities(MASK_ENGINE | MASK_VIEWMODEL); act(); renderscene();
    }";
const MENU: &str = "void m_init() {} void m_draw(vector screen) { if (!block) prepare(); act(); }";

fn compile(role: ModuleKind, act: &str) -> (&'static str, Vec<u8>) {
    let (file, define, host) = match role {
        ModuleKind::Server => ("progs.dat", "#define SERVER", SERVER),
        ModuleKind::Client => ("csprogs.dat", "", CLIENT),
        ModuleKind::Menu => ("menu.dat", "#define MENU", MENU),
    };
    (file, module(role, &[define, include_str!("wild.qc"), act, host].join("\n")))
}

fn start(role: ModuleKind, program: &(&str, Vec<u8>), settings: &str, seed: usize) -> Rig {
    let mut rig = Rig::new(&[(program.0, &program.1)], seed as u64).unwrap();
    rig.run(&format!("{settings}; {}", if role == ModuleKind::Menu { "togglemenu" } else { "map start" }), 5);
    rig
}

fn wild_argument(parameter: &str) -> Option<&'static str> {
    Some(match parameter.trim().trim_start_matches("optional ").split(' ').next()? {
        "float" => "wild_float()",
        "int" => "wild_int()",
        "vector" | "__variant" => "wild_vector()",
        "string" => "wild_string()",
        "entity" => "wild_entity()",
        "void" => "block",
        ".float" | ".__variant" => "number",
        ".string" => "text",
        ".entity" => "link",
        "callback" => "below",
        "__out" => "result",
        "..." => "wild_float()",
        _ => return None,
    })
}

/// A call of each builtin that a header declares as `result(parameters) name = #number;`.
fn wild_calls(role: ModuleKind) -> Vec<String> {
    let call = |line: &str| {
        let (parameters, name) = line.split_once(" = #")?.0.split_once('(')?.1.rsplit_once(") ")?;
        let parameters = parameters.replace("float(float is_new)", "callback");
        let arguments: Vec<_> = parameters.split(',').filter_map(wild_argument).take(8).collect();
        Some(format!("{name}({});", arguments.join(", ")))
    };
    header(role).lines().filter_map(call).collect()
}

/// Case after case takes another builtin, until all have had a turn.
fn builtins(role: ModuleKind, kind: &str, usual: usize, settings: &str) {
    /// A prime, so that the first few cases are of different families.
    const STRIDE: usize = 37;
    let calls = wild_calls(role);
    let arms: String =
        calls.iter().enumerate().map(|(number, call)| format!("case {number}: {call} break;\n")).collect();
    let act = format!("int result; void act() {{ for (float i = 0; i < repeats; i++) switch (chosen) {{ {arms} }} }}");
    let program = compile(role, &act);
    cases(&format!("{} {kind}", role.name()), usual, |number, _| {
        let chosen = number * if calls.len().is_multiple_of(STRIDE) { 1 } else { STRIDE } % calls.len();
        println!("{}", calls[chosen]);
        let mut rig = start(role, &program, &format!("scratch1 {chosen}; {settings}"), number);
        rig.run("+forward", 2);
        rig.run("", 2);
        rig.engine.error_count() == 0
    });
}

#[test]
fn server_builtins() {
    builtins(ModuleKind::Server, "builtin", 5, "scratch2 12");
}

#[test]
fn client_builtins() {
    builtins(ModuleKind::Client, "builtin", 5, "scratch2 12");
}

#[test]
fn menu_builtins() {
    builtins(ModuleKind::Menu, "builtin", 5, "scratch2 12");
}

#[test]
fn floods_of_calls() {
    for role in ModuleKind::ALL {
        builtins(role, "flood", 2, "scratch2 500; scratch3 1");
    }
}

const ENDLESS: [(ModuleKind, &str); 23] = [
    (ModuleKind::Server, "spawn();"),
    (ModuleKind::Client, "spawn();"),
    (ModuleKind::Server, "long_text = strcat(long_text, long_text);"),
    (ModuleKind::Client, "drawfill('0 0 0', '999 999 0', '1 1 1', 0.5);"),
    (
        ModuleKind::Server,
        "entity e = things[1]; e.touch = act; e.solid = SOLID_TRIGGER; things[2].solid = SOLID_BBOX;
        setorigin(e, things[2].origin); touchtriggers(things[2]);",
    ),
    (ModuleKind::Server, "buf_cvarlist(0, long_text, long_text);"),
    (ModuleKind::Server, "strzone(long_text);"),
    (ModuleKind::Server, "fcopy(\"hud/dot.lmp\", \"copy\");"),
    (ModuleKind::Server, "strcat(long_text, long_text);"),
    (ModuleKind::Server, "bufstr_add(0, long_text, 1);"),
    (ModuleKind::Server, "print(long_text);"),
    (ModuleKind::Server, "sprint(self, long_text);"),
    (ModuleKind::Server, "localcmd(long_text);"),
    (ModuleKind::Server, "WriteString(MSG_ALL, long_text);"),
    (ModuleKind::Server, "registercvar(ftos(zero++), long_text);"),
    (ModuleKind::Server, "traceline(self.origin, '999 999 999', 0, self);"),
    (ModuleKind::Client, "precache_pic(ftos(zero++));"),
    (ModuleKind::Client, "precache_sound(ftos(zero++));"),
    (ModuleKind::Client, "drawstring('0 0 0', long_text, '0.01 8 0', '1 1 1', 1);"),
    (ModuleKind::Client, "setmodel(things[0], \"progs/player.mdl\"); addentity(things[0]);"),
    (ModuleKind::Client, "addentities(MASK_ENGINE); renderscene();"),
    (ModuleKind::Client, "dynamiclight_add('0 0 0', 9999, '1 1 1'); te_explosion('0 0 0');"),
    (ModuleKind::Client, "localsound(\"misc/talk.wav\"); registercommand(ftos(zero++));"),
];

#[test]
fn endless_loops_end_in_an_error_and_the_next_map_loads() {
    capped(1024, || cases("endless", 5, endless_loop));
}

fn endless_loop(number: usize, _: &mut Random) -> bool {
    let (role, body) = ENDLESS[number % ENDLESS.len()];
    println!("{body}");
    let program = compile(role, &format!("void act() {{ while (cvar(\"scratch1\")) {{ {body} }} }}"));
    let mut rig = start(role, &program, "scratch1 1; scratch3 1", number);
    rig.run("", 1);
    assert!(rig.engine.error_count() > 0, "{body} was not refused");
    rig.engine.console().cvars.set_by_name("scratch1", "0").unwrap();
    rig.run("\nmap deep", 8);
    assert_eq!(rig.engine.map_name(), Some("deep"), "after {body}");
    true
}
