//! Results whose last bit, or sign of zero, must be Ironwail's.

use glam::Vec3;
use temblor_progs::{Op, RETURN, Type};

use super::{Program, call, with_every_builtin};
use crate::{Entity, RadiusFields, Value};

#[test]
fn rounding_and_limits() {
    let (mut vm, mut host) = with_every_builtin().start();
    let cases: [(&str, &[f32], f32); 10] = [
        ("rint", &[-0.3], 0.0),
        ("rint", &[-0.0], 0.0),
        ("rint", &[-2.5], -3.0),
        ("rint", &[0.499_999_97], 0.0),
        ("rint", &[3e9], i32::MIN as f32),
        ("ceil", &[-0.3], -0.0),
        ("min", &[0.0, -0.0], 0.0),
        ("max", &[f32::NAN, 1.0], f32::NAN),
        ("bound", &[5.0, 9.0, 2.0], 5.0),
        ("mod", &[-7.0, 3.0], -1.0),
    ];
    for (name, arguments, expected) in cases {
        let values: Vec<Value> = arguments.iter().map(|&argument| argument.into()).collect();
        let result = vm.call_with(&mut host, vm.function(name).unwrap(), &values).unwrap();
        assert_eq!(result, expected.into(), "{name}{arguments:?}");
    }
}

#[test]
fn a_frame_function_adds_its_tenth_of_a_second_as_a_double() {
    let mut program = Program::new();
    program.function("main", &[(Op::State, 0, 0, 0)]);
    let (mut vm, mut host) = program.start();
    let as_double = |time: f32| (f64::from(time) + 0.1) as f32;
    let time = (1..1000).map(|tick| tick as f32 / 720.0).find(|&time| time + 0.1 != as_double(time)).unwrap();
    vm.write(vm.cpu.system.time, time);
    call(&mut vm, &mut host, "main").unwrap();
    assert_eq!(vm.get(Entity::WORLD, vm.cpu.system.nextthink), as_double(time));
}

#[test]
fn unequal_strings_give_their_order() {
    for is_stepping in [false, true] {
        let mut program = Program::new();
        let [ant, axe] = ["ant", "axe"].map(|text| {
            let offset = program.string(text);
            program.global("", Type::String, offset)
        });
        program.function("main", &[(Op::NeS, ant, axe, RETURN), (Op::Return, RETURN, 0, 0)]);
        let (mut vm, mut host) = program.start();
        if is_stepping {
            vm.start_coverage();
        }
        assert_eq!(call(&mut vm, &mut host, "main").unwrap(), (-10.0).into());
    }
}

#[test]
fn a_slot_rests_from_its_last_removal_as_a_float_holds_it() {
    let (mut vm, _) = Program::new().start();
    let [first, second] = [(); 2].map(|()| vm.spawn().unwrap());
    // As a float, 10.2 is a little less, so its half second is over at 10.7.
    vm.time = 10.2;
    for entity in [first, second, first] {
        vm.remove(entity);
    }
    vm.time = 10.7;
    assert_eq!([(); 2].map(|()| vm.spawn().unwrap()), [second, first]);
}

#[test]
fn map_keys_keep_their_quirks() {
    let (mut vm, _) = Program::new().start();
    let angles = vm.field::<Vec3>("angles");
    for (key, text, expected) in [
        ("angle", "10 20", [0.0, 10.0, 20.0]),
        ("angle", "-1", [0.0, -1.0, 0.0]),
        ("angles  ", "1  2 3", [1.0, 0.0, 2.0]),
        ("angles", "4", [4.0, 0.0, 0.0]),
    ] {
        vm.parse_map_key(Entity::WORLD, key.as_bytes(), text.as_bytes()).unwrap();
        assert_eq!(vm.get(Entity::WORLD, angles).to_array(), expected, "{key} {text}");
    }
}

#[test]
fn findradius_lets_in_what_it_cannot_measure() {
    let (mut vm, _) = Program::new().start();
    let [origin, mins, maxs] = ["origin", "mins", "maxs"].map(|name| vm.field(name));
    let shape = RadiusFields { solid: vm.field("solid"), origin, mins, maxs };
    let [lost, far] = [Vec3::NAN, Vec3::new(9.0, 0.0, f32::NAN)].map(|place| {
        let entity = vm.spawn().unwrap();
        vm.set(entity, shape.solid, 1.0);
        vm.set(entity, origin, place);
        entity
    });
    assert!(lost < far);
    assert_eq!(vm.findradius(shape).unwrap(), lost.into());
}

#[test]
fn a_void_builtin_leaves_the_last_result() {
    let mut program = Program::new();
    let seven = program.global("", Type::Float, 7.0);
    let makevectors = program.declare("makevectors", -1);
    program.function(
        "main",
        &[(Op::StoreF, seven, RETURN, 0), (Op::Call1, makevectors, 0, 0), (Op::Return, RETURN, 0, 0)],
    );
    let (mut vm, mut host) = program.start();
    assert_eq!(call(&mut vm, &mut host, "main").unwrap(), 7.0.into());
}
