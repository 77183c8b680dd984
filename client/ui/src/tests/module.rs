use super::*;
use crate::PointerMode;

const HEADER: &str = r#"
float time;
void(string text, ...) print = #4;
void(string text, ...) error = #2;
string(float number) ftos = #17;
string(vector value) vtos = #18;
float() clientstate = #62;
void(string name) localsound = #65;
void(string name) registercommand = #352;
float(vector at, string text, vector size, vector color, float alpha) drawstring = #467;
void(string address) gecko_create = #487;
void(float destination) setkeydest = #601;
float() getkeydest = #602;
float(float kind) gethostcachevalue = #611;
void(float mode) m_toggle = { setkeydest(mode * 2); };
"#;

const FTE_MENU: &str = r#"
void() m_init = { registercommand("browse"); registercommand("menu_load"); print("init;"); };
void() m_shutdown = { print("shutdown;"); };
void() m_newmap = { print("map;"); };
void(vector size) m_draw = {
    if (getkeydest()) drawstring('0 0 0', ftos(size_x), '8 8 0', '1 1 1', 1);
    else drawstring('0 0 0', "closed", '8 8 0', '1 1 1', 1);
};
float(float kind, float a, float b, float device) Menu_InputEvent = {
    print(ftos(kind), ",", ftos(a), ",", ftos(b), ";");
    return 1;
};
float(string line) m_consolecommand = {
    if (line == "browse") gecko_create("page");
    print(ftos(clientstate()), ftos(gethostcachevalue(0)), ";");
    localsound("sound/beep.wav");
    return 1;
};
void(string line) GameCommand = { print(line, ";"); };
"#;

fn started(source: &str) -> Rig {
    let bytes = temblor_qcc::compile_str(&format!("{HEADER}{source}")).unwrap().bytes;
    let mut rig = Rig::new(&[("menu.dat", &bytes)]);
    rig.ui.start_module(&mut rig.console);
    rig.step(STEP);
    rig
}

#[test]
fn a_menu_runs_with_no_map_and_outlives_one() {
    let mut rig = started(FTE_MENU);
    assert!(rig.shows("closed"));
    rig.run("menu_load; menu_cmd a b");
    for status in [PLAYING, Status::default(), PLAYING] {
        rig.ui.set_status(status);
        rig.step(STEP);
    }
    rig.run("menu_load; menu_restart");
    assert_eq!(rig.printed, "init;10;a b;map;map;20;shutdown;init;");
    assert_eq!(rig.ui.drain_sounds().next().unwrap().name, "beep.wav");
}

#[test]
fn input_comes_in_virtual_units_and_only_while_it_is_open() {
    let mut rig = started(FTE_MENU);
    rig.resize(1920, 1080);
    rig.point(Vec2::ONE);
    rig.press(&[Key::ESCAPE]);
    assert_eq!((rig.shown(), rig.ui.pointer_mode()), (vec!["960".to_owned()], Some(PointerMode::Shown)));
    rig.point(Vec2::new(100.0, 50.0));
    rig.type_text("A");
    assert_eq!(rig.printed, "init;3,50,25;0,97,65;1,97,0;");
    rig.down(Key::SHIFT, None);
    rig.press(&[Key::ESCAPE]);
    assert_eq!(rig.ui.focus(), Focus::Console);
}

#[test]
fn a_darkplaces_menu_gets_pixels_and_the_older_key_hooks() {
    let mut rig = started(
        r#"void(float width, float height) m_draw = { drawstring('320 0 0', ftos(height), '8 8 0', '1 1 1', 1); };
        void(float key, float character) m_keydown = { print("down", ftos(key), ftos(character)); };
        void(float key, float character) m_keyup = { print("up", ftos(key)); };"#,
    );
    rig.resize(1280, 960);
    rig.run("togglemenu");
    rig.type_text("a");
    assert_eq!((&rig.printed[..], rig.place_of("960")), ("down9797up97", Vec2::new(648.0, 8.0)));
}

#[test]
fn a_fault_gives_a_trace_and_the_stock_menu() {
    let mut rig = started(FTE_MENU);
    rig.run("togglemenu; browse");
    let [error] = &rig.errors[..] else { panic!("{:?}", rig.errors) };
    assert!(error.contains("(gecko_create) is not supported") && error.contains("m_consolecommand"), "{error}");
    assert!(rig.shows("Single player"));
}

#[test]
fn a_damaged_file_is_named_and_leaves_the_stock_menu() {
    let mut rig = Rig::new(&[("menu.dat", b"junk")]);
    rig.ui.start_module(&mut rig.console);
    rig.run("togglemenu");
    assert!(rig.errors[0].starts_with("menu.dat") && rig.shows("Single player"));
}

#[test]
fn a_remote_server_cannot_reach_a_menu() {
    let mut rig = started(FTE_MENU);
    rig.console.append_line("browse; menu_cmd x", Origin::Restricted);
    rig.step(STEP);
    assert!(rig.errors.is_empty() && !rig.printed.contains("x;"));
}

#[test]
fn a_menu_keeps_data_in_entity_text_and_quoted_lists() {
    let rig = started(
        r#".string label;
        void(string text) loadfromdata = #68;
        entity(entity from, .string field, string wanted) find = #24;
        float(string list) altstr_count = #82;
        string(string text) altstr_prepare = #83;
        string(string list, float index) altstr_get = #84;
        string(string list, float index, string text) altstr_set = #85;
        string(string list, float index, string text) altstr_ins = #86;
        entity nothing;
        void(vector size) m_draw = {};
        void() m_init = {
            local string list = altstr_ins(altstr_set("'a' 'b'", 1, altstr_prepare("it's")), 0, "new");
            loadfromdata("{ unknown 1 label first } { label second }");
            print(list, ftos(altstr_count(list)), altstr_get(list, 2), altstr_get(list, 9));
            print(find(nothing, label, "second").label);
        };"#,
    );
    assert_eq!(rig.printed, r"'a''new' 'it\'s'3it'ssecond");
}

#[test]
fn the_usual_aliases_for_a_new_game_exist_unless_the_mod_has_its_own() {
    let bytes = temblor_qcc::compile_str(&format!("{HEADER}{FTE_MENU}")).unwrap().bytes;
    let mut rig = Rig::new(&[("menu.dat", &bytes), ("maps/hub.bsp", b"")]);
    rig.run("alias startmap_dm \"map arena\"");
    rig.run("menu_restart; startmap_sp; startmap_dm");
    assert_eq!(rig.take_commands(), ["map|hub", "map|arena"]);
}
