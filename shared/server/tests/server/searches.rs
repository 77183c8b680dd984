use crate::game::Game;

#[test]
fn searches_see_every_kind_of_write_at_once() {
    for dialect in ["", "#pragma target fte\n#define POINTERS\n"] {
        let mut game = Game::new(&[dialect, include_str!("searches.qc")].concat());
        game.run(0.6);
        assert!(game.global("hits") > 10_000.0 && game.global("checks") > game.global("hits"));
    }
}

/// Were each search to look at every entity, the one call would be stopped as a runaway.
#[test]
fn each_of_a_great_crowd_can_search_for_another() {
    let source = r#"
        string(float) ftos = #26;
        float found;
        void() worldspawn = {
            float i;
            for (i = 0; i < 16000; i++) {
                entity e = spawn();
                e.netname = ftos(i); e.solid = SOLID_TRIGGER; e.origin = [(i & 127) * 64, (i & ~127) / 2, 0];
            }
            for (float pass = 0; pass < 6; pass++) for (i = 0; i < 16000; i++) {
                entity named = find(world, netname, ftos(i));
                found += findradius(named.origin, 10) == named && !find(named, netname, named.netname);
            }
        };"#;
    assert_eq!(Game::with(source, "", "max_edicts 32000", 1).global("found"), 96_000.0);
}

#[test]
fn a_pusher_in_a_crowd_moves_just_what_it_reaches() {
    let source = r#"
        .entity groundentity;
        entity late;
        void() fetch = { if (other.classname == "rider" && late.origin_y > 0) setorigin(late, '40 -440 40.5'); };
        void() func_plat = {
            self.solid = SOLID_BSP; self.movetype = PUSH; setmodel(self, "*1");
            self.nextthink = 10; self.velocity = '0 0 64';
            for (float i = 0; i < 300; i++) body("bystander", '-400 400 100', FLY).solid = SOLID_NOT;
            body("rider", '-40 -400 40.5', FLY);
            entity wide = body("wide", '20 -350 40.5', FLY);
            wide.solid = SOLID_NOT; setsize(wide, '-32 -32 -24', '32 300 64');
            entity far = body("far", '0 0 100', FLY);
            far.groundentity = self; far.flags = 512;
            late = body("late", '0 200 100', FLY);
            entity bell = body("bell", '-40 -400 40', 0);
            bell.solid = SOLID_TRIGGER; bell.touch = fetch; setorigin(bell, bell.origin);
        };"#;
    let mut game = Game::with(source, "{ classname func_plat }", "", 1);
    game.run(0.5);
    let risen = game.origin("func_plat").z;
    assert!(risen > 40.0);
    for (class, start) in [("rider", 40.5), ("late", 40.5), ("wide", 40.5)] {
        assert!((game.origin(class).z - start - risen).abs() < 1.5, "{class} is at {}", game.origin(class));
    }
    assert!(game.origin("far").z > 100.0);
    assert_eq!(game.origin("bystander").z, 100.0);
}

#[test]
fn a_trace_pays_for_the_heap_that_it_looks_through() {
    let source = r#"
        float traces;
        void() worldspawn = { for (float i = 0; i < 8000; i++) body("heaped", '0 0 100', 0); };
        void() StartFrame = { while (time > 1.25) { tracebox('0 0 0', '0 0 0', '0 0 0', '0 0 1', 0, world); traces++; } };"#;
    let mut game = Game::new(source);
    let error = (0..72).find_map(|_| game.tick().err()).unwrap().to_string();
    assert!(error.contains("runaway") && game.global("traces") < 10_000.0, "{error}");
}
