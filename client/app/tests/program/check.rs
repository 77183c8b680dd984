//! `temblor check`, on small mods over the built-in game.

use temblor_headers::{ModuleKind, header};
use temblor_progs::{Op, Progs, Statement, Version};
use temblor_qcc::{Memory, Options, Target};

use crate::scratch::{Scratch, assert_says};

fn compile_for(target: Target, role: ModuleKind, code: &str) -> Progs {
    let mut options = Options::default();
    options.target = target;
    let source = Memory::default().with("main.qc", (header(role) + code).as_str());
    temblor_qcc::compile(&source, "main.qc".as_ref(), &options).into_output().unwrap().progs
}

fn compile(role: ModuleKind, code: &str) -> Vec<u8> {
    compile_for(Target::default(), role, code).to_bytes().unwrap()
}

/// The report on a mod of these files.
#[track_caller]
fn check(files: &[(&str, &[u8])], status: i32) -> String {
    Scratch::with(files).run("check -game ./mod", status).0
}

#[test]
fn the_built_in_game_is_clean() {
    let report = Scratch::with(&[]).run("check", 0).0;
    assert_says(
        &report,
        &["progs.dat: server QuakeC, version 6, checksum 5927", "csprogs.dat: client", "0 errors, 0 warnings"],
    );
}

#[test]
fn a_missing_builtin_counts_when_it_is_called_and_each_host_has_its_own() {
    let server = "void() unused = #9001; float(float) skel_mmap = #282; void() drawpic = #322; void() by_name = #0;
        void() worldspawn = { skel_mmap(1); drawpic(); by_name(); };";
    let menu =
        compile(ModuleKind::Menu, "void() odd = #9002; void(vector s) m_draw = { odd(); drawresetcliparea(); };");
    let report = check(&[("mod/progs.dat", &compile(ModuleKind::Server, server)), ("mod/menu.dat", &menu)], 1);
    assert_says(&report, &["#282 skel_mmap (ragdolls), in worldspawn", "#322 drawpic", "#0 by_name"]);
    assert_says(&report, &["menu.dat: menu QuakeC, version 6, checksum 10020", "#9002 odd, in m_draw", "4 errors"]);
    assert!(!report.contains("unused"), "{report}");
}

#[test]
fn each_half_of_one_file_answers_for_the_code_that_it_reaches() {
    let code = "void() draw = #325; void() odd = #9000; void() example = { odd(); }; void() paint = { draw(); };
        void(vector s, float f) CSQC_DrawHud = { paint(); }; void() worldspawn = { checkclient(); };";
    let report = check(&[("mod/progs.dat", &compile(ModuleKind::Server, code))], 0);
    assert_says(&report, &["seems to reach a call of them: #325 draw, #9000 odd"]);
    for reaching in [
        "void() monster_odd = { self.think = example; };",
        "void(void() f) later = { f(); }; void() StartFrame = { later(example); };",
        "void() table[] = { paint, example }; void() StartFrame = { table[time](); };",
        "void() StartFrame = { callfunction(mapname); };",
    ] {
        let report = check(&[("mod/progs.dat", &compile(ModuleKind::Server, &format!("{code}{reaching}")))], 1);
        assert_says(&report, &["#9000 odd, in example"]);
    }
}

#[test]
fn what_a_mod_asks_about_first_is_only_a_note() {
    let code = r#"void() odd = #9000; void() sqlconnect = #250;
        void(vector s, float f) CSQC_DrawHud = {
            if (checkbuiltin(odd)) odd();
            if (checkextension("FTE_SQL") && checkextension("FRIK_FILE")) sqlconnect();
        };"#;
    for target in [Target::default(), Target::Fte] {
        let report =
            check(&[("mod/csprogs.dat", &compile_for(target, ModuleKind::Client, code).to_bytes().unwrap())], 0);
        assert_says(&report, &["draws the HUD", "#9000 odd", "#250 sqlconnect", "    FTE_SQL\n", "0 errors"]);
        assert!(!report.contains("FRIK_FILE"), "{report}");
    }
}

#[test]
fn every_opcode_that_cannot_run_is_listed() {
    for (version, width) in [(Version::V6, 2), (Version::V7Wide, 4)] {
        let code = "void() odd = #9000; void() worldspawn = { time = 1; coop = 2; teamplay = 3; odd(); };";
        let mut progs = Progs { version, ..compile_for(Target::default(), ModuleKind::Server, code) };
        let first = progs.bodies().last().unwrap().1.start;
        progs.statements[first + 2] = Statement::new(Op::Pop, 0, 0, 0);
        let mut bytes = progs.to_bytes().unwrap();
        let start = u32::from_le_bytes(bytes[8..12].try_into().unwrap()) as usize;
        for (statement, opcode) in [(first, 900_u16), (first + 1, 901)] {
            bytes[start + statement * 4 * width..][..2].copy_from_slice(&opcode.to_le_bytes());
        }
        assert_says(&check(&[("mod/progs.dat", &bytes)], 1), &["opcode 900,", "opcode 901,", "(POP)", "#9000 odd"]);
    }
}

#[test]
fn modules_that_cannot_run_are_errors() {
    let quakeworld =
        Progs { crc: 54730, ..compile_for(Target::default(), ModuleKind::Server, "void() worldspawn = {};") };
    for name in ["mod/qwprogs.dat", "mod/progs.dat"] {
        let report = check(&[(name, &quakeworld.to_bytes().unwrap())], 1);
        assert_says(&report, &["QuakeWorld server QuakeC, version 6, checksum 54730", "not supported"]);
    }
    assert_says(&check(&[("mod/csprogs.dat", b"short")], 1), &["error: csprogs.dat: "]);
    assert_says(&check(&[("mod/menu.dat", &compile(ModuleKind::Menu, "void() f = {};"))], 1), &["no m_draw"]);
}

#[test]
fn missing_files_are_warnings_unless_every_level_needs_them() {
    let monster = r#"void() worldspawn = {};
        void() monster = { precache_sound("a/gone.wav"); self.model = "progs/gone.mdl"; precache_file("progs/packed.mdl"); };"#;
    let hud = compile(
        ModuleKind::Client,
        r#"void(vector s, float f) CSQC_DrawHud = { drawpic(s, "gfx/gone\n", s, s, 1); };"#,
    );
    let report = check(&[("mod/progs.dat", &compile(ModuleKind::Server, monster)), ("mod/csprogs.dat", &hud)], 0);
    assert_says(
        &report,
        &["a/gone.wav, in monster", "progs/gone.mdl, in monster", "gfx/gone?, in CSQC_DrawHud", "3 warnings"],
    );
    let world = compile(ModuleKind::Server, r#"void() worldspawn = { precache_model("progs/gone.mdl"); };"#);
    assert_says(&check(&[("mod/progs.dat", &world)], 1), &["every level", "progs/gone.mdl"]);
}

#[test]
fn a_missing_skin_and_a_damaged_replacement_are_warnings() {
    let code = r#"void(vector s, float f) CSQC_DrawHud = { precache_model("a.md5mesh"); precache_model("progs/player.mdl"); };"#;
    let mesh = "MD5Version 10 numJoints 1 numMeshes 1 joints { root -1 ( 0 0 0 ) ( 0 0 0 ) }
        mesh { shader gone numverts 1 vert 0 ( 0 0 ) 0 0 numtris 1 tri 0 0 0 0 numweights 0 }";
    let hud = compile(ModuleKind::Client, code);
    let files = [("mod/csprogs.dat", &hud[..]), ("mod/a.md5mesh", mesh.as_bytes()), ("mod/progs/player.md3", b"IDP3")];
    let faults =
        ["not drawn as they were made", "for its shader \"gone\"", "player.md3: the file ends inside its header"];
    assert_says(&check(&files, 0), &faults);
}

#[test]
fn damaged_files_and_maps_are_errors() {
    let code = r#"void(vector s, float f) CSQC_DrawHud = { precache_model("a.mdl"); localsound("b.wav"); precache_pic("c"); };"#;
    let hud = compile(ModuleKind::Client, code);
    let mut files = vec![("mod/csprogs.dat", &hud[..])];
    files.extend(["mod/a.mdl", "mod/sound/b.wav", "mod/c.png", "mod/maps/d.bsp"].map(|name| (name, &b"junk"[..])));
    assert_says(&check(&files, 1), &["a.mdl", "b.wav", "c.png", "d.bsp", "4 errors, 0 warnings"]);
}

#[test]
fn files_that_only_other_engines_draw_are_named() {
    let names =
        ["mod/textures/e1m1/wall_NORM.tga", "mod/scripts/water.shader", "mod/maps/a.rtlights", "mod/textures/b.dds"];
    let report = check(&names.map(|name| (name, &b""[..])), 0);
    assert_says(
        &report,
        &["Not drawn", "normal maps:\n    textures/e1m1/wall_NORM.tga", "water.shader", "a.rtlights", "b.dds"],
    );
    assert!(!check(&[("mod/textures/normal.txt", b"")], 0).contains("Not drawn"));
}

#[test]
fn a_map_is_held_against_the_code() {
    let start = temblor_files::Files::open(temblor_engine::Settings::default().file_setup()).unwrap();
    let entities = br#"{ "classname" "worldspawn" } { "classname" "monster_odd" } { "classname" "trigger_changelevel" "map" "far" }"#;
    let report =
        check(&[("mod/maps/own.bsp", &start.require("maps/start.bsp").unwrap()), ("mod/maps/own.ent", entities)], 0);
    assert_says(
        &report,
        &["Maps: 1 file of the mod's own", "monster_odd, in maps/own.bsp", "maps/far.bsp, in maps/own.bsp"],
    );
}

#[test]
fn long_lists_are_cut_unless_all_is_asked_for() {
    let calls: String = (10..30).map(|number| format!("localsound(\"{number}.wav\");")).collect();
    let hud = compile(ModuleKind::Client, &format!("void(vector s, float f) CSQC_DrawHud = {{ {calls} }};"));
    let scratch = Scratch::with(&[("mod/csprogs.dat", &hud)]);
    assert_says(&scratch.run("check -game ./mod", 0).0, &["and 12 more", "20 warnings"]);
    assert_says(&scratch.run("check --all -game ./mod", 0).0, &["29.wav"]);
}

#[test]
fn the_game_is_tried_for_a_few_seconds() {
    let with = |condition: &str| {
        let code = format!("void() worldspawn = {{}}; void() StartFrame = {{ if ({condition}) world.think(); }};");
        compile(ModuleKind::Server, &code)
    };
    let report = check(&[("mod/progs.dat", &with("time > 4"))], 1);
    assert_says(&report, &["A trial of 5 seconds on start", "call of a null function, in StartFrame", "1 error,"]);
    let report = check(&[("mod/progs.dat", &with("!deathmatch"))], 0);
    assert_says(&report, &["it runs with deathmatch 1", "1 warning,"]);
}

#[test]
fn each_known_layout_has_the_checksum_and_places_that_the_compiler_gives_it() {
    for layout in temblor_progs::Layout::ALL {
        let declaration = |prefix: &str, variable: temblor_progs::SystemVariable| {
            let kind = format!("{:?}", variable.kind).to_lowercase().replace("function", "void()");
            format!("{prefix}{kind} {};", variable.name)
        };
        let globals: String = layout.globals().map(|global| declaration("", global)).collect();
        let fields: String = layout.fields().map(|field| declaration(".", field)).collect();
        let source = format!("{globals} void end_sys_globals; {fields} void end_sys_fields;");
        let progs = temblor_qcc::compile_str(&source).unwrap().progs;
        assert_eq!(progs.crc, layout.crc);
        let places = layout.globals().map(|global| (global, &progs.global_defs));
        for (variable, defs) in places.chain(layout.fields().map(|field| (field, &progs.field_defs))) {
            let def = defs.iter().find(|def| progs.string(def.name) == variable.name.as_bytes()).unwrap();
            assert_eq!(def.offset, variable.offset, "{}", variable.name);
        }
    }
}

#[test]
fn particle_scripts_have_their_wrong_and_unsupported_keys_named() {
    let effectinfo = b"effect a\ncolour 1 2\nlightshadow 1\n";
    let report = check(&[("mod/effectinfo.txt", effectinfo), ("mod/particles/b.cfg", b"r_part b {\nsound a\n}")], 0);
    assert_says(&report, &["Particles: 2 scripts", "effectinfo.txt:2: the key `colour` is unknown"]);
    assert_says(&report, &["effectinfo.txt:3: `lightshadow` is not", "particles/b.cfg:2: `sound` is not honoured"]);
}
