//! Modules as optimisers and obfuscators left them.

use glam::Vec3;
use temblor_progs::{Def, Layout, NETQUAKE_CRC, Op, PARM0, Progs, RETURN, Statement, Type};

use super::{Program, TestHost, call, start};
use crate::{Entity, Fault, Value, Vm};

/// A program with a layout's globals and fields, and the names of none.
fn stripped(layout: &Layout) -> Program {
    let mut program = Program::new();
    program.0.crc = layout.crc;
    program.0.globals.resize(200, 0);
    program.0.field_words = 120;
    program
}

fn netquake() -> Program {
    stripped(Layout::ALL.iter().find(|layout| layout.crc == NETQUAKE_CRC).unwrap())
}

fn through_a_file(program: Program) -> (Vm, TestHost) {
    start(Progs::parse(&program.0.to_bytes().unwrap()).unwrap()).unwrap()
}

#[test]
fn system_variables_are_at_their_places_whatever_the_names_say() {
    for layout in Layout::ALL {
        let mut program = stripped(layout);
        program.global("self", Type::Entity, 0);
        let (mut vm, _) = program.start();
        assert_eq!(vm.global::<Entity>("self").offset, 28);
    }
    let mut program = netquake();
    program.field("origin", Type::Vector);
    let (mut vm, _) = program.start();
    assert_eq!(vm.field::<Vec3>("origin").offset, 10);
    assert_eq!(vm.find_global::<f32>("time").unwrap().offset, 31);
}

#[test]
fn the_engine_sees_a_nameless_global_that_looks_like_a_temporary() {
    let mut program = netquake();
    let one = program.global("", Type::Float, 1.0);
    let result = program.global("result", Type::Float, 0.0);
    let force_retouch = 33;
    let start_frame =
        program.function("", &[(Op::AddF, one, one, force_retouch), (Op::MulF, force_retouch, one, result)]);
    program.0.globals[83] = program.0.globals[start_frame as usize];
    let (mut vm, mut host) = program.start();
    vm.call(&mut host, vm.entry_point("StartFrame").unwrap()).unwrap();
    assert_eq!(vm.read(vm.find_global::<f32>("force_retouch").unwrap()), 2.0);
}

#[test]
fn nameless_system_variables_are_saved_and_set_by_maps() {
    let (mut vm, _) = netquake().start();
    vm.parse_global(b"serverflags", b"3").unwrap();
    vm.parse_map_key(Entity::WORLD, b"health", b"7").unwrap();
    let mut text = Vec::new();
    vm.save_globals(&mut text);
    vm.save_entity(Entity::WORLD, &mut text);
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("\"serverflags\" \"3\"") && text.contains("\"health\" \"7\""), "{text}");
}

#[test]
fn rubbish_is_an_error_only_when_it_runs() {
    let mut program = netquake();
    let one = program.global("", Type::Float, 1.0);
    program.function("fine", &[(Op::IfNot, one, 30_000, 0), (Op::StoreF, one, 60_000, 0), (Op::Return, 60_000, 0, 0)]);
    program.function("jumps", &[(Op::If, one, 30_000, 0)]);
    program.function("unknown", &[(Op::Done, 0, 0, 0)]);
    let last = program.0.statements.len() - 2;
    program.0.statements[last] = Statement::unknown(900);
    program.declare("nowhere", 1 << 30);
    program.0.functions[0].name = u32::MAX;
    program.0.functions[1].file = 1 << 20;
    program.0.functions[1].local_words = u32::MAX;
    program.0.field_defs.push(Def { kind: Type::Vector, offset: 9000, name: 1 << 20, ..Def::default() });
    let (mut vm, mut host) = through_a_file(program);
    assert_eq!(call(&mut vm, &mut host, "fine").unwrap(), 1.0.into());
    for (name, fault) in
        [("jumps", Fault::DamagedCode), ("nowhere", Fault::DamagedCode), ("unknown", Fault::UnknownOpcode(900))]
    {
        assert_eq!(*call(&mut vm, &mut host, name).unwrap_err().fault(), fault);
    }
}

#[test]
fn stray_stores_and_unknown_names_are_survived() {
    let mut program = netquake();
    let one = program.global("", Type::Float, 1.0);
    let null = program.global("", Type::Pointer, 0);
    let nobody = program.global("", Type::Entity, 500);
    let unknown = program.declare("ex_unheard_of", 0);
    let body = [
        (Op::StorePF, one, null, 0),
        (Op::StorePV, one, null, 0),
        (Op::Address, nobody, null, null),
        (Op::StorePF, one, null, 0),
        (Op::Call0, unknown, 0, 0),
        (Op::Return, RETURN, 0, 0),
    ];
    program.function("main", &body);
    let (mut vm, mut host) = program.start();
    assert_eq!(call(&mut vm, &mut host, "main").unwrap(), Value::VOID);
    assert!(vm.cpu.memory.entities.fields.iter().all(|&word| word == 0));
}

#[test]
fn ids_builtins_read_their_arguments_even_when_the_call_counts_none() {
    for (mut program, is_stepping, expected) in
        [(netquake(), false, 5.0), (netquake(), true, 5.0), (Program::new(), false, 0.0)]
    {
        let side = program.global("", Type::Vector, Vec3::new(3.0, 4.0, 0.0));
        let vlen = program.declare("", -12);
        program.function("main", &[(Op::StoreV, side, PARM0, 0), (Op::Call0, vlen, 0, 0), (Op::Return, RETURN, 0, 0)]);
        let (mut vm, mut host) = program.start();
        if is_stepping {
            vm.start_coverage();
        }
        assert_eq!(call(&mut vm, &mut host, "main").unwrap(), expected.into());
    }
}
