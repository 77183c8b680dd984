use glam::{Vec2, Vec3};
use temblor_console::Key;
use temblor_files::{MemoryFiles, Setup};
use temblor_game::{InputEvent, SoundEvent};
use temblor_protocol::ServerMessage::*;
use temblor_protocol::{
    self as protocol, Channel, ClientMessage, CsqcEntity, Delivery, EventArgument, Protocol, Writer,
};
use temblor_scene::{Blend, EntityFlags, Pass, PixelRect};

use crate::rig::{BODY, Rig, TICK, at, game_files};

pub const PLAIN_VIEW: &str = "void() CSQC_UpdateView = { clearscene(); addentities(1); renderscene(); };";

pub fn compiled(source: &str) -> Vec<u8> {
    let source = format!("{}\n{source}", include_str!("builtins.qh"));
    temblor_qcc::compile_str(&source).unwrap_or_else(|error| panic!("{error}")).bytes
}

pub fn running_program(name: &str, program: Vec<u8>) -> Rig {
    let mut built_in = game_files();
    built_in.insert(name, program);
    let mut rig = Rig::playing_in(Setup { built_in, ..Setup::default() }, false);
    rig.send(&[StuffText { text: protocol::Extensions::all().grant().as_bytes() }]);
    rig
}

pub fn running(source: &str) -> Rig {
    running_program("csprogs.dat", compiled(source))
}

pub fn said(rig: &mut Rig) -> String {
    rig.log().rsplit('\n').next().unwrap().to_owned()
}

#[test]
fn a_hud_replaces_the_bar_at_its_scale_and_tags_what_it_draws() {
    let mut rig = running(
        r#"void(vector size, float scores) CSQC_DrawHud = {
            drawsetcliparea(0, 0, 100, 240);
            drawpic(size - '320 24', "gfx/face5", '24 24', WHITE, 1);
            drawstring('0 0', sprintf("%v^1%d %d %s", size, getstatf(15, 28, 4), stringwidth("^2ab", 1),
                getplayerkeyvalue(-1, "name")), '8 8', WHITE, 1);
        };"#,
    );
    rig.run("scr_sbarscale 9; hudstyle 0; scr_sbaralpha 1; viewsize 80");
    rig.player.items = 0x9000_0001;
    rig.tick(&[]);
    assert_eq!(rig.pictures(), [("face5", Vec2::new(0.0, 432.0))]);
    assert_eq!(rig.texts(), ["320 240 0", "9 16 me"]);
    assert_eq!(rig.view().camera.viewport, PixelRect::new(0, 0, 640, 480));
    let draw = &rig.frame.draws()[0];
    assert_eq!(draw.clip, PixelRect::new(0, 0, 200, 480));
    assert_eq!(rig.client.module().unwrap().location(draw.tag.unwrap().0).function, "CSQC_DrawHud");
}

#[test]
fn the_scores_hook_is_alone_at_the_end_of_a_level() {
    let source =
        r#"void() CSQC_DrawHud = { print("hud;"); }; void() CSQC_DrawScores = { say("scores %d", intermission); };"#;
    let mut rig = running_program("progs.dat", compiled(source));
    rig.log();
    rig.tick(&[]);
    rig.tick(&[Intermission]);
    assert_eq!(said(&mut rig), "hud;scores 0;scores 1;");
}

#[test]
fn a_module_that_draws_nothing_gives_way_to_the_servers_client_half() {
    let mut built_in = game_files();
    built_in.insert("csprogs.dat", compiled("void() CSQC_Init = {};"));
    built_in.insert("progs.dat", compiled(r#"void() CSQC_DrawHud = { drawstring('0 0', "half", '8 8', WHITE, 1); };"#));
    assert_eq!(Rig::playing_in(Setup { built_in, ..Setup::default() }, false).texts(), ["half"]);
}

#[test]
fn a_fault_gives_a_trace_and_the_stock_bar() {
    let mut rig = running(r#"void() inner = { error("broken"); }; void() CSQC_DrawHud = { inner(); };"#);
    let log = rig.log();
    assert!(["csprogs.dat", "broken", "inner", "CSQC_DrawHud"].iter().all(|part| log.contains(part)), "{log}");
    rig.tick(&[CsqcEvent, Disconnect]);
    assert!(rig.shows("face1") && rig.client.module().is_none() && !rig.client.has_ended());
    assert_eq!(rig.commands().last().unwrap(), "temblor_extensions 25");
}

#[test]
fn reloading_swaps_the_module_unless_the_new_one_is_damaged() {
    let hud = |word: &str| {
        compiled(&format!(
            r#"void() CSQC_DrawHud = {{ drawstring('0 0', "{word}", '8 8', WHITE, 1); }};
            void() CSQC_Shutdown = {{ print("bye {word};"); }};"#
        ))
    };
    let mut rig = running_program("csprogs.dat", hud("old"));
    for (program, shown) in [(b"junk".to_vec(), "old"), (hud("new"), "new")] {
        let files = rig.files.with_overlay(MemoryFiles::from_iter([("csprogs.dat", program)]));
        rig.client.reload_module(&files, &mut rig.console);
        rig.tick(&[]);
        assert_eq!(rig.texts(), [shown]);
    }
    assert!(rig.log().ends_with("bye old;"));
}

#[test]
fn scenes_and_pictures_interleave() {
    let mut rig = running(
        r#"entity gun, shy;
        float() refuse = { return 1; };
        void() CSQC_Init = {
            gun = spawn(); setmodel(gun, "progs/body.mdl"); gun.origin = '10 2 0'; gun.renderflags = 1; gun.drawmask = 4;
            shy = spawn(); setmodel(shy, "progs/body.mdl"); shy.drawmask = 4; shy.predraw = refuse;
        };
        void(float width, float height) CSQC_UpdateView = {
            clearscene(); setproperty(11, '0 0 50'); setproperty(15, '0 90 0'); addentities(4);
            dynamiclight_add('1 2 3', 99, '1 0 0');
            R_BeginPolygon("");
            R_PolygonVertex('0 9 0', '0 0', WHITE, 1); R_PolygonVertex('1 9 0', '0 0', WHITE, 1);
            R_PolygonVertex('1 9 1', '0 0', WHITE, 1); R_EndPolygon();
            renderscene();
            vector seen = project('50 100 50');
            drawstring('0 0', sprintf("%.0f %.0f|%.3v", seen_x, seen_y, unproject(seen)), '8 8', WHITE, 1);
            clearscene(); setproperty(7, '10 20', '100 50'); setproperty(19, 0); addentity(shy); renderscene();
        };"#,
    );
    rig.tick(&[]);
    let kinds: Vec<_> = rig.frame.passes().map(|pass| matches!(pass, Pass::View(_))).collect();
    assert_eq!((kinds, rig.texts()), (vec![true, false, true], vec!["480 240|50 100 50".to_owned()]));
    let [main, inset] = rig.views()[..] else { panic!("two views") };
    assert_eq!((main.entities.len(), main.lights.len(), main.polygons().len()), (1, 1, 1));
    assert!(main.entities[0].origin.abs_diff_eq(Vec3::new(-2.0, 10.0, 50.0), 1e-4));
    assert_eq!(main.entities[0].flags, EntityFlags::VIEW_MODEL);
    assert_eq!(
        (inset.camera.viewport, inset.entities.len(), inset.world.is_none()),
        (PixelRect::new(10, 20, 100, 50), 1, true)
    );
}

#[test]
fn a_darkplaces_module_gets_pixels_and_draws_in_its_own_units() {
    let mut program = compiled(
        r#"void(float width, float height) CSQC_UpdateView = {
            drawpic('10 10', "gfx/face5", '8 8', WHITE, 1);
            drawstring('0 0', sprintf("%d %d", width, cvar("vid_conwidth")), '8 8', WHITE, 1);
        };"#,
    );
    program[4..8].copy_from_slice(&52195_u32.to_le_bytes());
    let mut rig = running_program("csprogs.dat", program);
    rig.run("vid_conwidth 320; vid_conheight 120");
    rig.tick(&[]);
    assert_eq!((rig.pictures(), rig.texts()), (vec![("face5", Vec2::new(20.0, 40.0))], vec!["640 320".to_owned()]));
}

#[test]
fn image_files_replace_lumps_only_for_a_darkplaces_module() {
    let png = temblor_formats::Image { width: 32, height: 32, pixels: vec![[255; 4]; 32 * 32] }.to_png().unwrap();
    for (checksum, widths) in [(52195_u32, [32, 32, 24]), (22390, [24, 128, 24])] {
        let mut program = compiled(
            r#"void() CSQC_UpdateView = {
                drawpic('0 0', "gfx/face5", '8 8', WHITE, 1); drawstring('0 0', "a", '8 8', WHITE, 1, 0);
                drawpic('0 0', "gfx/face1", '8 8', WHITE, 1);
            };"#,
        );
        program[4..8].copy_from_slice(&checksum.to_le_bytes());
        let mut built_in = game_files();
        built_in.insert("csprogs.dat", program);
        ["gfx/face5.png", "gfx/conchars.png"].into_iter().for_each(|name| built_in.insert(name, png.clone()));
        let rig = Rig::playing_in(Setup { built_in, ..Setup::default() }, false);
        let drawn = rig.frame.draws().iter().map(|draw| draw.picture.as_ref().unwrap().size().x);
        assert_eq!(drawn.collect::<Vec<_>>(), widths);
    }
}

#[test]
fn entities_and_events_go_both_ways() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW}
        void() CSQC_Init = {{ sendevent("hello", "fs", 2, "two"); }};
        void(float isnew) CSQC_Ent_Update = {{ float first = readbyte(); say("%d: %d %d %d", self.entnum, isnew, first, readbyte()); }};
        void() CSQC_Ent_Remove = {{ say("%d gone", self.entnum); remove(self); }};
        void() CSQC_Parse_Event = {{ say("event %d", readbyte()); }};
        float() CSQC_Parse_TempEntity = {{ if (readbyte() != 200) return 0; say("own %d", readbyte()); return 1; }};"#
    ));
    let mut list = Writer::new(Protocol::RMQ);
    let update = |payload| CsqcEntity::Update { entity: 9, payload };
    [update(&[5]), update(&[6, 7, 8]), CsqcEntity::Remove { entity: 9 }].iter().for_each(|news| news.encode(&mut list));
    rig.server.send(Delivery::Reliable, &[83, 11, 23, 200, 12], 0.0);
    let explosion = TempEntity(protocol::TempEntity::Explosion { origin: Vec3::ZERO });
    rig.tick(&[CsqcEntities(protocol::CsqcEntities::new(&list)), SizedCsqcEvent { payload: &[13, 0] }, explosion]);
    assert_eq!(said(&mut rig), "event 11;own 12;9: 1 5 -1;9: 0 6 7;9 gone;event 13;");
    assert_eq!(rig.view().particles.len(), 1024);
    rig.tick(&[]);
    let expected = [Some(EventArgument::Float(2.0)), Some(EventArgument::String(b"two")), None];
    let events = rig.received(|message| match message {
        ClientMessage::Event(event) => Some(event.name == b"hello" && event.arguments[..3] == expected),
        _ => None,
    });
    assert_eq!(events, [true]);
}

#[test]
fn hooks_take_messages_from_the_engine() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW}
        void(string text, float level) CSQC_Parse_Print = {{ say("print %d %.6s", level, text); }};
        void(string text) CSQC_Parse_StuffCmd = {{ say("stuff %.5s", text); }};
        float(string text) CSQC_Parse_CenterPrint = {{ return 1; }};
        float(float save, float take) CSQC_Parse_Damage = {{ say("hurt %d %d", save, take); return 1; }};
        float(float number, float channel, string name) CSQC_Event_Sound = {{ sound(world, 1, "own.wav", 1, 1); return 1; }};"#
    ));
    rig.client.drain_sounds().for_each(drop);
    rig.tick(&[
        Print { text: b"one" },
        Print { text: b"two\n" },
        StuffText { text: b"fov 5\n" },
        CenterPrint { text: b"hidden" },
        Damage { armor: 1, blood: 2, source: Vec3::ZERO },
        Sound(protocol::Sound {
            entity: 1,
            channel: 1,
            sound: protocol::SoundIndex(1),
            volume: 255,
            attenuation: 1.0,
            origin: Vec3::ZERO,
        }),
    ]);
    assert_eq!(said(&mut rig), "print 2 onetwo;stuff fov 5;hurt 1 2;");
    assert!(rig.texts().is_empty() && rig.view().color_blend.w == 0.0 && !rig.console.has_waiting_commands());
    let sounds: Vec<_> = rig.client.drain_sounds().collect();
    assert!(matches!(&sounds[..], [SoundEvent::Start { name, .. }] if &**name == "own.wav"));
}

#[test]
fn input_passes_through_the_module() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW}
        void() CSQC_Init = {{ registercommand("Point"); registercommand("+jump"); }};
        float(string line) CSQC_ConsoleCommand = {{ setcursormode(1); return 0; }};
        float(float kind, float a, float b) CSQC_InputEvent = {{ say("%d %d %d", kind, a, b); return a == 'q'; }};
        void() CSQC_Input_Frame = {{ input_movevalues_y = 77; input_buttons += 1; }};"#
    ));
    let offer = |rig: &mut Rig, event| rig.client.input_event(event, &mut rig.console);
    assert!(offer(&mut rig, InputEvent::KeyDown(Key::ascii(b'q'), Some('Q'))));
    assert!(!offer(&mut rig, InputEvent::KeyUp(Key::MOUSE1)) && !offer(&mut rig, InputEvent::Pointer(Vec2::ONE)));
    rig.run("point; +jump");
    offer(&mut rig, InputEvent::Pointer(Vec2::new(30.0, 40.0)));
    assert_eq!(said(&mut rig), "0 113 81;1 512 0;3 30 40;");
    assert!(rig.client.cursor().unwrap().wanted);
    rig.tick(&[]);
    assert_eq!(rig.moves().last().map(|step| (step.movement.y, step.buttons)), Some((77.0, 3)));
}

#[test]
fn unconfirmed_moves_are_replayed() {
    let mut rig = running(
        r#"entity me;
        void() CSQC_Init = { me = spawn(); setsize(me, '-16 -16 -24', '16 16 32'); };
        void() CSQC_UpdateView = {
            me.origin = '0 0 0.1'; me.velocity = '0 0 0';
            float moves = 0;
            for (float i = servercommandframe + 1; i < clientcommandframe; i++)
                if (getinputstate(i)) { runstandardplayerphysics(me); moves++; }
            drawstring('0 0', sprintf("%d %d %d", moves, me.origin_x > 5, me.origin_z), '8 8', WHITE, 1);
        };"#,
    );
    rig.run("+forward");
    rig.wait(20.0 * TICK);
    let numbers = rig.received(|message| match message {
        ClientMessage::InputSequence { sequence, .. } => Some(sequence),
        _ => None,
    });
    rig.tick(&[Frame { number: 1, last_input: numbers[numbers.len() - 10] }]);
    assert_eq!(rig.texts(), ["10 1 0"]);
}

#[test]
fn own_entities_think_fall_and_block_traces() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW}
        var float physics_mode = 2;
        void() landed = {{ say("landed on %d", other == world); }};
        void() look = {{
            traceline('0 0 100', '0 0 -100', 0, world);
            say("%d at %.0f", trace_ent == self, trace_endpos_z);
            string brace = getentitytoken();
            say("%s %s", brace, getentitytoken());
        }};
        void() CSQC_Init = {{
            entity box = spawn();
            box.solid = 2; box.movetype = 6; box.touch = landed; box.think = look; box.nextthink = 1.5;
            setsize(box, '-16 -16 -24', '16 16 32'); setorigin(box, '0 0 20');
        }};"#
    ));
    rig.wait(0.6);
    assert_eq!(said(&mut rig), "landed on 1;1 at 32;{ classname;");
}

#[test]
fn deltalisten_hands_over_the_servers_entities() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW}
        float(float isnew) follow = {{ if (self.entnum == 1) self.drawmask = 0; self.alpha = 0.5; return 1; }};
        void() CSQC_Init = {{ deltalisten("progs/body.mdl", follow, 0); }};
        void() CSQC_Ent_Remove = {{ say("%d gone", self.entnum); remove(self); }};"#
    ));
    rig.entities.push(at(7, BODY, Vec3::X * 40.0));
    rig.tick(&[]);
    let shown: Vec<_> = rig.view().entities.iter().map(|entity| (entity.origin.x, entity.alpha)).collect();
    assert_eq!(shown, [(40.0, 0.5)]);
    rig.entities.pop();
    rig.tick(&[]);
    assert_eq!((said(&mut rig).as_str(), rig.view().entities.len()), ("7 gone;", 0));
}

#[test]
fn wild_arguments_to_any_builtin_are_survived() {
    let catalog = temblor_game::module_setup("", 0).catalog;
    let shared = temblor_vm::Catalog::shared(temblor_vm::ModuleKind::Client);
    let is_own = |row: &&temblor_vm::Offered| shared.named(row.declaration.name().as_bytes()).is_none();
    let rows = catalog.builtins().iter().filter(is_own).map(|row| (row.number, row.declaration.name()));
    let mut source =
        String::from("void() CSQC_UpdateView = { float wild = time * 1e38 * 1e38; entity thing = spawn();\n");
    let mut declarations = String::new();
    // The read builtins rightly fault outside a message.
    for (number, name) in rows.filter(|&(_, name)| !name.starts_with("read") && name != "sendevent") {
        let name = if number == 0 { name.to_owned() } else { format!("number{number}") };
        if !declarations.contains(&format!(" {name} ")) {
            declarations += &format!("void(...) {name} = #{number};\n");
        }
        for value in
            ["[wild, -wild, wild * 0]", "wild * 0", "-1e30", "'1e9 -1e9 3e38'", "1", "-1", "thing", "\"gfx/sbar\""]
        {
            source += &format!("{name}({});\n", [value; 8].join(", "));
        }
    }
    let mut rig = running(&format!("{declarations}{source} print(\"\\nsurvived\"); }};"));
    rig.tick(&[]);
    assert!(rig.client.module().is_some(), "{}", rig.log());
    assert_eq!(said(&mut rig), "survived");
}

#[test]
fn a_steady_module_allocates_nothing() {
    let mut rig = running(
        r#"void() CSQC_UpdateView = {
            clearscene(); addentities(3); setproperty(20, 1); renderscene();
            drawpic('0 0', "gfx/face5", '8 8', WHITE, 1); drawpic('0 0', "gfx/missing", '8 8', WHITE, 1);
            drawstring('0 0', "^1red", '8 8', WHITE, 1);
        };"#,
    );
    rig.wait(0.1);
    rig.moves();
    assert_eq!(allocation_counter::measure(|| rig.step(0.0)).count_total, 0);
}

#[test]
fn events_wait_for_each_levels_grant() {
    let mut rig = running(&format!(r#"{PLAIN_VIEW} void() CSQC_Init = {{ sendevent("ready", ""); }};"#));
    let events = |rig: &mut Rig| rig.received(|message| matches!(message, ClientMessage::Event(_)).then_some(())).len();
    rig.wait(2.0 * TICK);
    assert_eq!(events(&mut rig), 1);
    rig.load_level(false);
    assert_eq!(events(&mut rig), 0);
    rig.tick(&[StuffText { text: protocol::Extensions::all().grant().as_bytes() }]);
    rig.tick(&[]);
    assert_eq!(events(&mut rig), 1);
}

#[test]
fn the_chase_camera_shows_the_body_and_not_the_gun() {
    let mut rig = running(
        r#"void(float flags) add = {
            entity thing = spawn(); setmodel(thing, "progs/body.mdl"); thing.renderflags = flags; addentity(thing); remove(thing);
        };
        void() CSQC_UpdateView = { clearscene(); add(1); add(2); renderscene(); };"#,
    );
    for (setting, flags) in [("chase_active 0", EntityFlags::VIEW_MODEL), ("chase_active 1", EntityFlags::empty())] {
        rig.run(setting);
        rig.tick(&[]);
        assert_eq!(rig.view().entities.iter().map(|entity| entity.flags).collect::<Vec<_>>(), [flags]);
    }
}

#[test]
fn another_engines_cvar_is_refused_once() {
    let mut rig =
        running(r#"void(string, string) cvar_set = #72; void() CSQC_DrawHud = { cvar_set("r_alien", "1"); };"#);
    rig.wait(0.1);
    assert_eq!(rig.log().matches("r_alien").count(), 1);
}

#[test]
fn either_checksum_loads_and_a_huds_scale_is_at_least_one() {
    for checksum in [5927_u32, 22390] {
        let mut program = compiled(
            r#"void(vector size, float scores) CSQC_DrawHud = { drawstring('0 0', sprintf("%v", size), '8 8', WHITE, 1); };"#,
        );
        program[4..8].copy_from_slice(&checksum.to_le_bytes());
        let mut rig = running_program("csprogs.dat", program);
        rig.run("scr_sbarscale 0.25");
        rig.tick(&[]);
        assert_eq!(rig.texts(), ["640 480 0"]);
    }
}

#[test]
fn a_hud_without_a_scores_hook_leaves_the_end_of_a_level_to_the_engine() {
    let mut rig = running("void() CSQC_DrawHud = {};");
    rig.tick(&[Intermission]);
    assert!(rig.shows("num_colon"));
}

#[test]
fn the_stat_builtins_go_by_number_whatever_they_are_called() {
    let source = r#"int(float) getstatf = #330; float(float) getstati = #331;
        void(string, ...) print = #339; string(string, ...) sprintf = #627;
        void() CSQC_DrawHud = { print(sprintf("\n%i %g", getstatf(0), getstati(0))); };"#;
    let mut rig = running_program("csprogs.dat", temblor_qcc::compile_str(source).unwrap().bytes);
    assert_eq!(said(&mut rig), "100 100");
}

#[test]
fn text_has_its_size_colour_and_alpha_and_a_left_out_flag_is_not_a_leftover() {
    let rig = running(
        r#"void() CSQC_DrawHud = {
            drawstring('0 0', "added", '8 8', WHITE, 1, 1); drawstring('4 2', "ab", '16 24', '1 0.5 0', 0.25);
        };"#,
    );
    let [added, plain] = rig.frame.draws() else { panic!("two commands") };
    let targets: Vec<_> = rig.frame.patches(plain).map(|patch| patch.target).collect();
    assert_eq!(targets, [4.0, 20.0].map(|x| temblor_scene::Rect::new(x, 2.0, 16.0, 24.0)));
    assert_eq!(
        (plain.color.to_array(), plain.blend, added.blend),
        ([1.0, 0.5, 0.0, 0.25], Blend::Alpha, Blend::Additive)
    );
}

#[test]
fn cltime_is_the_sum_of_the_steps_even_in_a_pause() {
    let mut rig =
        running(r#"float cltime; void() CSQC_DrawHud = { print(sprintf("\n%.3f %.0f", cltime - 2 / 72, time)); };"#);
    rig.tick(&[SetPause { paused: true }]);
    rig.step(100.0 - TICK);
    assert_eq!(said(&mut rig), "100.000 1");
}
