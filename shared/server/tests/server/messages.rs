use temblor_protocol::net::simulated::Conditions;
use temblor_protocol::{Extensions, ModelIndex, Scale};

use crate::game::{ENTER, Game};

#[test]
fn each_protocol_signs_on_and_shows_entities() {
    let source = r#".float scale;
        void() worldspawn = {
            lightstyle(3, "az"); precache_sound("a.wav");
            for (float i = 0; i < 2000; i++) { entity torch = spawn(); setmodel(torch, "*2"); makestatic(torch); }
        };
        void() ClientConnect = { entity e = spawn(); setmodel(e, "*1"); e.scale = 2; e.frame = 300; e.effects = 2 + 16; };"#;
    for protocol in [15, 666, 999] {
        let mut game = Game::with(&[ENTER, source].concat(), "", &format!("sv_protocol {protocol}"), 1);
        game.join_remotely(Extensions::empty());
        let seat = &game.seats[0];
        assert!(seat.has_heard(&format!("level {protocol} The Room [\"a.wav\"]")) && seat.has_heard("style 3 az"));
        assert_eq!(seat.heard.iter().filter(|line| line.starts_with("StaticEntity")).count(), 2000);
        let [_, thing] = seat.seen[..] else { panic!("{:?}", seat.seen) };
        let expected = if protocol == 15 { (Some(44), None) } else { (Some(300), Some(Scale(32))) };
        assert_eq!(((thing.frame, thing.scale), thing.model, thing.effects), (expected, Some(ModelIndex(2)), None));
    }
}

#[test]
fn a_full_datagram_holds_the_nearest() {
    let source = r#"void() ClientConnect = {
        for (float i = 300; i > 0; i--) { entity e = spawn(); setmodel(e, "*2"); setsize(e, '0 0 0', '0 0 0'); setorigin(e, [i, 0, 50]); }
    };"#;
    let mut game = Game::with(&[ENTER, source].concat(), "", "", 2);
    game.join_remotely(Extensions::empty());
    let distances: Vec<_> = game.seats[0].seen[1..].iter().map(|update| update.origin[0].unwrap()).collect();
    assert!((50..300).contains(&distances.len()) && distances.iter().all(|&x| x <= distances.len() as f32));
    game.join(Extensions::empty());
    assert_eq!(game.seats[1].seen.len(), 601);
}

#[test]
fn entities_are_shown_only_to_those_they_are_for() {
    let source = r#".entity drawonlytoclient, nodrawtoclient, tag_entity; .float alpha;
        entity(float frame) marker = { entity e = spawn(); setmodel(e, "*2"); e.frame = frame; return e; };
        void() ClientConnect = {
            if (self.netname != "p0") return;
            marker(1).drawonlytoclient = self; marker(2).nodrawtoclient = self; marker(3).alpha = -1;
            setorigin(marker(4), '0 0 -5000');
            entity hat = marker(5); hat.tag_entity = self; hat.origin = '0 0 5000';
        };"#;
    let mut game = Game::with(&[ENTER, source].concat(), "", "", 2);
    game.join(Extensions::empty());
    game.join(Extensions::empty());
    let frames = |seat: usize| game.seats[seat].seen.iter().filter_map(|update| update.frame).collect::<Vec<_>>();
    assert_eq!((frames(0), frames(1)), (vec![1, 5], vec![2, 5]));
}

#[test]
fn only_clients_that_asked_get_extended_messages() {
    let source = r#".float stamina; .string motto; .vector compass; float score;
        void() worldspawn = { clientstat(32, 2, stamina); clientstat(33, 1, motto); clientstat(40, 3, compass); globalstat(50, 2, "score"); };
        void() PlayerPreThink = { self.stamina = 0.625; self.motto = "a\"b\nquit"; self.compass_z = 7; score = 9; };
        void() ClientKill = {
            precache_sound("late.wav"); pointparticles(particleeffectnum("puff"), '0 0 0'); te_gunshotquad('0 0 0');
            lightstyle(100, "z");
            WriteByte(MSG_ALL, 27); WriteByte(MSG_ALL, 83); WriteShort(MSG_ALL, -5);
            WriteByte(MSG_MULTICAST, 83); WriteShort(MSG_MULTICAST, 6); multicast('0 0 50', 2);
        };"#;
    let mut game = Game::with(&[ENTER, source].concat(), "", "", 2);
    game.join(Extensions::empty());
    game.join(Extensions::all());
    game.command(0, "kill");
    let plain = [
        "stuff //st 32 0.625",
        "stuff //sts 33 \"a b quit\"",
        "stuff //st 42 7",
        "stuff //st 50 9",
        "TempEntity(Gunshot ",
    ];
    let extended = [
        "UpdateStatFloat { stat: 32, value: 0.625 }",
        "text 33 a\"b\nquit",
        "precache 1 late.wav",
        "precache 1 puff",
        "PointParticles { effect: 1",
        "TempEntity(GunshotQuad",
        "style 100 z",
        "event -5",
        "event 6",
    ];
    for (lines, seat) in [(&plain[..], 0), (&extended[..], 1)] {
        for line in lines {
            assert!(game.seats[seat].has_heard(line) && !game.seats[1 - seat].has_heard(line), "{line}");
        }
        assert!(game.seats[seat].has_heard("KilledMonster"));
    }
}

#[test]
fn the_rereleases_prints_are_bound_by_name_and_worded() {
    let source = r#"void(entity, string, ...) ex_sprint = #0; void(string, ...) bprint = #91;
        void() ClientKill = { ex_sprint(self, "$got", "you"); bprint("$got", self.netname); };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    game.command(0, "kill");
    assert!(game.seats[0].has_heard("print you got it") && game.seats[0].has_heard("print p0 got it"));
}

#[test]
fn clients_on_a_bad_network_sign_on_change_level_and_miss_nothing() {
    let source = r#"void() PlayerPostThink = {
        if (self.health == 100 && self.frags < 300) { self.frags++; sprint(self, sprintf("%s %g", mapname, self.frags)); }
    };"#;
    let mut game = Game::with(&[ENTER, source].concat(), "", "coop 1", 4);
    game.network.set_conditions(Conditions::BAD);
    (0..4).for_each(|_| game.join_remotely(Extensions::EFFECTS));
    for map in ["room", "next"] {
        game.run_until(|game| game.seats.iter().all(|seat| seat.has_heard(&format!("print {map} 300"))));
        let expected: Vec<_> = (1..=300).map(|count| format!("print {map} {count}")).collect();
        for seat in &game.seats {
            assert!(seat.heard.iter().filter(|line| line.starts_with(&format!("print {map}"))).eq(&expected));
        }
        game.server.change_level("next", &mut game.console).unwrap();
    }
}

#[test]
fn an_effect_bit_means_what_the_progs_calls_it() {
    let entities = r#".vector colormod; .entity viewmodelforclient;
        entity(float effects) marker = { entity e = spawn(); setmodel(e, "*2"); e.effects = effects; return e; };
        void() ClientConnect = {
            if (self.netname == "p0") { marker(16); marker(32).colormod = '2 1 0'; }
            marker(0).viewmodelforclient = self;
        };"#;
    for (constants, shown, look) in [("", 4, 0), ("var float EF_NODRAW = 16, EF_ADDITIVE = 32;", 3, 2)] {
        let mut game = Game::with(&[ENTER, constants, entities].concat(), "", "", 2);
        game.join(Extensions::EFFECTS);
        game.join(Extensions::empty());
        assert_eq!((game.seats[0].seen.len(), game.seats[1].seen.len()), (shown, shown - 1));
        assert!(game.seats[0].has_heard(&format!("EntityRender {{ entity: 4, flags: {look}, colormod: [64, 32, 0]")));
        assert!(
            game.seats[0].has_heard("EntityRender { entity: 5, flags: 1,") && !game.seats[1].has_heard("EntityRender")
        );
    }
}

#[test]
fn an_entitys_particle_effects_go_to_those_who_ask() {
    let entities = r#".float traileffectnum, emiteffectnum; float(string) particleeffectnum = #335;
        void() ClientConnect = {
            entity e = spawn(); setmodel(e, "*2");
            e.traileffectnum = particleeffectnum("smoke"); e.emiteffectnum = particleeffectnum("fire");
        };"#;
    let mut game = Game::with(&[ENTER, entities].concat(), "", "", 2);
    game.join(Extensions::EFFECTS | Extensions::ENTITY_PARTICLES);
    game.join(Extensions::EFFECTS);
    assert!(game.seats[0].has_heard("EntityParticles { entity: 3, trail: 1, emit: 2 }"));
    assert!(!game.seats[1].has_heard("EntityParticles"));
}
