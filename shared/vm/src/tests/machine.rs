use glam::Vec3;
use temblor_progs::{Op, PARM0, RETURN, Type};

use super::{Program, call};
use crate::{Entity, Fault, Str, Value, Vm};

#[test]
fn a_vm_can_move_between_threads() {
    let (mut vm, _): (Vm, _) = Program::new().start();
    assert_eq!(std::thread::spawn(move || vm.spawn().unwrap().index()).join().unwrap(), 1);
}

#[test]
fn a_trace_runs_through_builtins_and_the_vm_survives() {
    let mut program = Program::new();
    let null = program.global("null", Type::Function, 0);
    let call_back = program.declare("call_back", -900);
    let inner = program.function("inner", &[(Op::Call0, null, 0, 0)]);
    program.function("outer", &[(Op::StoreFnc, inner, PARM0, 0), (Op::Call1, call_back, 0, 0)]);
    let line = program.declare("any_name", -901);
    program.function("fine", &[(Op::Call0, line, 0, 0), (Op::Return, RETURN, 0, 0)]);
    let (mut vm, mut host) = program.start();
    let expected = "test.dat: call of a null function\n    in inner (test.qc:101)\n    in outer (test.qc:104)";
    assert_eq!(call(&mut vm, &mut host, "outer").unwrap_err().to_string(), expected);
    assert_eq!(call(&mut vm, &mut host, "fine"), Ok(106.into()));
    assert_eq!(vm.location(4).to_string(), "outer (test.qc:104)");
}

#[test]
fn recursion_through_a_builtin_overflows_safely() {
    let mut program = Program::new();
    let call_back = program.declare("call_back", -900);
    let itself = program.global("", Type::Function, 2);
    program.function("again", &[(Op::StoreFnc, itself, PARM0, 0), (Op::Call1, call_back, 0, 0)]);
    let (mut vm, mut host) = program.start();
    assert_eq!(call(&mut vm, &mut host, "again").unwrap_err().fault(), &Fault::StackOverflow);
}

#[test]
fn the_budget_and_the_profile_count_statements() {
    let mut program = Program::new();
    let left = program.global("left", Type::Float, 5000.0);
    let one = program.global("", Type::Float, 1.0);
    let tick = program.function("tick", &[(Op::SubF, left, one, left)]);
    program.function("count", &[(Op::Call0, tick, 0, 0), (Op::If, left, -1_i32 as u32, 0)]);
    let (mut vm, mut host) = program.start();
    vm.budget = 20_001;
    call(&mut vm, &mut host, "count").unwrap();
    assert_eq!(vm.profile_report(), "     10001 count\n     10000 tick\n");
    vm.start_coverage();
    assert_eq!(call(&mut vm, &mut host, "count").unwrap_err().fault(), &Fault::Runaway(20_001));
    assert_eq!(vm.coverage().unwrap(), [0, 5001, 5000, 5001, 5000, 0]);
}

#[test]
fn the_calls_of_a_frame_share_sixteen_budgets() {
    let mut program = Program::new();
    program.function("work", &[(Op::AddF, 0, 0, PARM0); 99]);
    let (mut vm, mut host) = program.start();
    vm.budget = 200;
    for _ in 0..2 {
        vm.begin_frame();
        let outcomes: Vec<_> = (0..33).map(|_| call(&mut vm, &mut host, "work")).collect();
        assert!(outcomes[..32].iter().all(Result::is_ok));
        assert_eq!(outcomes[32].as_ref().unwrap_err().fault(), &Fault::RunawayFrame(3200));
    }
}

#[test]
fn the_world_is_writable_only_while_the_host_allows() {
    let mut program = Program::new();
    let health = program.field("health", Type::Float);
    let ten = program.global("", Type::Float, 10.0);
    program.function("old", &[(Op::Address, 0, health, PARM0), (Op::StorePF, ten, PARM0, 0)]);
    program.function("new", &[(Op::StoreFieldF, 0, health, ten)]);
    let (mut vm, mut host) = program.start();
    call(&mut vm, &mut host, "old").unwrap();
    assert_eq!(vm.get(Entity::WORLD, vm.find_field::<f32>("health").unwrap()), 10.0);
    vm.world_is_writable = false;
    for name in ["old", "new"] {
        assert_eq!(call(&mut vm, &mut host, name).unwrap_err().fault(), &Fault::WorldWrite);
    }
}

#[test]
fn a_removed_slot_rests_and_the_oldest_goes_first() {
    let (mut vm, _) = Program::new().start();
    vm.reserve_entities(1).unwrap();
    let origin = vm.field("origin");
    let health = vm.field("health");
    let nextthink = vm.field::<f32>("nextthink");
    let [first, second] = [(); 2].map(|()| vm.spawn().unwrap());
    vm.set(second, origin, Vec3::ONE);
    vm.set(second, health, 5.0_f32);
    vm.time = 10.0;
    [second, first, first, vm.entity(1).unwrap()].into_iter().for_each(|entity| vm.remove(entity));
    assert_eq!((vm.get(second, origin), vm.get(second, health), vm.get(second, nextthink)), (Vec3::ZERO, 5.0, -1.0));
    assert_eq!(vm.spawn().unwrap().index(), 4);
    vm.time = 10.6;
    assert_eq!([(); 3].map(|()| vm.spawn().unwrap().index()), [3, 2, 5]);
    assert_eq!(vm.get(second, health), 0.0);
    vm.max_entities = 6;
    assert_eq!(vm.spawn().unwrap_err().fault(), &Fault::NoFreeEntities(6));
}

#[test]
fn added_fields_leave_the_declared_ones_alone() {
    let mut program = Program::new();
    program.field("scale", Type::Vector);
    let (mut vm, _) = program.start();
    let declared = vm.field::<Vec3>("scale");
    let entity = vm.spawn().unwrap();
    vm.set(entity, declared, Vec3::X);
    let scale = vm.field::<f32>("scale");
    let alpha = vm.field::<f32>("alpha");
    vm.set(entity, scale, 2.0);
    vm.parse_field(entity, b"alpha", b"0.5").unwrap();
    assert_eq!((vm.get(entity, declared), vm.get(entity, scale), vm.get(entity, alpha)), (Vec3::X, 2.0, 0.5));
    assert_eq!((vm.find_field::<f32>("alpha"), vm.field::<f32>("scale")), (None, scale));
}

#[test]
fn saved_values_read_back_exactly() {
    let mut program = Program::new();
    let kinds = [("speed", Type::Float), ("message", Type::String), ("use", Type::Function), ("enemy", Type::Entity)];
    kinds.into_iter().for_each(|(name, kind)| _ = program.field(name, kind));
    program.function("open", &[]);
    let (mut vm, _) = program.start();
    let entity = vm.spawn().unwrap();
    let texts = ["0.000000123456", r"a\nb\\c", "open", "7"];
    for ((name, _), text) in kinds.into_iter().zip(texts) {
        vm.parse_field(entity, name.as_bytes(), text.as_bytes()).unwrap();
    }
    assert_eq!(vm.text(entity, vm.find_field("message").unwrap()), b"a\nb\\c");
    let mut saved = Vec::new();
    vm.save_entity(entity, &mut saved);
    let lines: String = kinds.iter().zip(texts).map(|((name, _), text)| format!("\"{name}\" \"{text}\"\n")).collect();
    assert_eq!(String::from_utf8(saved).unwrap(), format!("{{\n{lines}}}\n"));
    assert_eq!(vm.parse_field(entity, b"use", b"shut").unwrap_err().to_string(), "'shut' is not a function");
}

#[test]
fn autocvars_make_and_follow_cvars() {
    let mut program = Program::new();
    let tint = program.global("autocvar_tint", Type::Vector, Vec3::new(1.0, 0.5, 0.0));
    program.function("read", &[(Op::Return, tint, 0, 0)]);
    let (mut vm, mut host) = program.start();
    assert_eq!(host.console.cvars.find("tint").unwrap().default, b"1 0.5 0");
    host.console.cvars.set_by_name("tint", "4 5").unwrap();
    assert_eq!(call(&mut vm, &mut host, "read"), Ok(Vec3::new(4.0, 5.0, 0.0).into()));
}

#[test]
fn marked_strings_are_translated() {
    let mut program = Program::new();
    let text = program.string("door");
    for name in ["dotranslate_1", "plain"] {
        program.global(name, Type::String, text);
    }
    program.function("main", &[]);
    let (mut vm, mut host) = program.start();
    host.files = Some(temblor_files::Files::in_memory([("test.fr.po", "msgid \"door\"\nmsgstr \"porte\"\n")]));
    host.console.cvars.create("lang", "fr_CA").unwrap();
    call(&mut vm, &mut host, "main").unwrap();
    let texts = ["dotranslate_1", "plain"].map(|name| vm.string(vm.read(vm.find_global::<Str>(name).unwrap())));
    assert_eq!(texts, [&b"porte"[..], b"door"]);
}

#[test]
fn builtins_are_missed_only_when_called_and_can_be_rebound() {
    let mut program = Program::new();
    program.declare("never_called", -9001);
    let odd = program.declare("odd", -9000);
    program.function("main", &[(Op::Call0, odd, 0, 0), (Op::Return, RETURN, 0, 0)]);
    let (mut vm, mut host) = program.start();
    assert_eq!(vm.missing_builtins(), [(9000, &b"odd"[..])]);
    assert_eq!(
        call(&mut vm, &mut host, "main").unwrap_err().fault().to_string(),
        "builtin #9000 (odd) is not supported"
    );
    assert!(!vm.rebind("odd", 1, "caller_line") && vm.rebind("odd", 9000, "caller_line"));
    assert_eq!(call(&mut vm, &mut host, "main"), Ok(101.into()));
}

#[test]
fn strings_last_while_referred_to_and_do_not_pile_up() {
    let mut program = Program::new();
    let ftos = program.declare("ftos", -26);
    let left = program.global("", Type::Float, 100_000.0);
    let one = program.global("", Type::Float, 1.0);
    let churn = [(Op::Call1H, ftos, left, 0), (Op::SubF, left, one, left), (Op::If, left, -2_i32 as u32, 0)];
    program.function("churn", &churn);
    let (mut vm, mut host) = program.start();
    let name = vm.field("netname");
    vm.set_text(Entity::WORLD, name, "kept");
    call(&mut vm, &mut host, "churn").unwrap();
    assert_eq!(vm.text(Entity::WORLD, name), b"kept");
    assert!(vm.string_count() < 2000, "{} strings", vm.string_count());
}

#[test]
fn wide_and_bit_field_opcodes() {
    let long = |value: i64| Value::from_u64(value as u64);
    let double = |value: f64| Value::from_u64(value.to_bits());
    for (op, a, b, expected) in [
        (Op::DivI, i32::MIN.into(), (-1).into(), i32::MAX.into()),
        (Op::DivI, 5.into(), 0.into(), 0.into()),
        (Op::DivU, u32::MAX.into(), 2.into(), i32::MAX.into()),
        (Op::MulI64, long(1 << 31), long(-8), long(-1 << 34)),
        (Op::RShiftI64I, long(-1 << 40), 8.into(), long(-1 << 32)),
        (Op::LtU64, long(1), long(-1), 1.into()),
        (Op::SubD, double(1e15), double(0.25), double(1e15 - 0.25)),
        (Op::BitExtendI, 0xf0.into(), 0x404.into(), (-1).into()),
        (Op::BitExtendU, 0xf0.into(), 0x404.into(), 15.into()),
        (Op::BitCopyI, 0xff.into(), 0x802.into(), 0x300.into()),
        (Op::ConvFToI, 3e9.into(), Value::VOID, i32::MIN.into()),
        (Op::BitAndF, (-7.9).into(), 255.0.into(), 249.0.into()),
    ] {
        let mut program = Program::new();
        let [a, b, c] = [a, b, Value::VOID].map(|value| program.global("", Type::Vector, value));
        program.function("main", &[(op, a, b, c), (Op::Return, c, 0, 0)]);
        let (mut vm, mut host) = program.start();
        assert_eq!(call(&mut vm, &mut host, "main"), Ok(expected), "{op:?}");
    }
}

#[test]
fn traceon_lists_the_statements_run() {
    let mut program = Program::new();
    let traceon = program.declare("traceon", -29);
    let score = program.global("score", Type::Float, 1.0);
    program.function("main", &[(Op::Call0, traceon, 0, 0), (Op::AddF, score, score, score)]);
    let (mut vm, mut host) = program.start();
    call(&mut vm, &mut host, "main").unwrap();
    let printed: Vec<u8> = host.console.drain_messages().flat_map(|message| message.text).collect();
    assert!(printed.starts_with(b"      2  ADD_F         score, score, score\n"), "{}", printed.escape_ascii());
}
