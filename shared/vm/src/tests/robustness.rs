//! Seeded damage: nothing may panic or hang, and the fast loop and the general path must agree.

use std::fs;
use std::path::Path;

use temblor_base::Random;
use temblor_progs::{Op, Progs};

use super::{start, with_every_builtin};
use crate::{Fault, Function, Value};

const BUDGET: u64 = 20_000;

fn programs() -> Vec<Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/quakec");
    let entries =
        ["vanilla", "fte", "builtins"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .filter(|path| path.extension().is_some_and(|end| end == "dat"))
        .map(|path| fs::read(path).unwrap())
        .collect()
}

/// What `main` prints and how it fails. `None` when it does not load, or runs away, which is noticed by turns.
fn behavior(progs: Progs, is_stepping: bool) -> Option<(Vec<u8>, Option<String>)> {
    let (mut vm, mut host) = start(progs).ok()?;
    vm.budget = BUDGET;
    if is_stepping {
        vm.start_coverage();
    }
    let trap = vm.call(&mut host, vm.function("main")?).err();
    vm.save_globals(&mut Vec::new());
    let ran_away = trap.as_ref().is_some_and(|trap| *trap.fault() == Fault::Runaway(BUDGET));
    // A message may hold a made string's number, which depends on what stale temporaries have kept alive.
    (!ran_away).then(|| (host.output, trap.map(|trap| trap.to_string().replace(char::is_numeric, ""))))
}

#[test]
fn fused_and_stepped_code_agree() {
    let mut random = Random::new(1, "statements");
    let mut compared = 0;
    let ops: Vec<_> = Op::all().collect();
    for bytes in programs() {
        let mut progs = Progs::parse(&bytes).unwrap();
        for _ in 0..6 {
            if let (Some(fused), Some(stepped)) = (behavior(progs.clone(), false), behavior(progs.clone(), true)) {
                assert_eq!(fused, stepped);
                compared += 1;
            }
            let before = progs.clone();
            let at = random.below(progs.statements.len() as u32) as usize;
            let statement = &mut progs.statements[at];
            let global = random.below(progs.globals.len() as u32);
            match random.below(4) {
                0 => statement.a = global,
                1 => statement.b = global,
                _ => statement.op = ops[random.below(ops.len() as u32) as usize],
            }
            progs = if progs.check().is_ok() { progs } else { before };
        }
    }
    assert!(compared > 500, "only {compared} programs ran");
}

#[test]
fn damaged_files_never_panic() {
    let mut random = Random::new(2, "bytes");
    let mut loaded = 0;
    for original in programs() {
        for _ in 0..12 {
            let mut bytes = original.clone();
            for _ in 0..=random.below(6) {
                let at = random.below(bytes.len() as u32) as usize;
                bytes[at] = [0, 0xff, bytes[at] ^ 1, random.next_u32() as u8][random.below(4) as usize];
            }
            let Ok(progs) = Progs::parse(&bytes) else { continue };
            assert!(!progs.summary().is_empty());
            assert!(!progs.disassemble().to_string().is_empty() || progs.functions.len() < 2);
            loaded += usize::from(behavior(progs, false).is_some());
        }
    }
    assert!(loaded > 200, "only {loaded} programs ran");
}

#[test]
fn builtins_take_any_arguments() {
    let (mut vm, mut host) = with_every_builtin().start();
    let mut random = Random::new(3, "arguments");
    vm.budget = BUDGET;
    let floats = [0.0, 1.0, 2.0, 5.0, -1.0, -7.5, 512.0, 3e9, -3e9, f32::NAN, f32::INFINITY];
    let texts =
        ["", "a", "%1$*2$.*3$g %s %v %#o %c", "\\k\\v\\", "'a\" /*", "{ think x }", "^x1^", "strcat", "MD4", "&time"];
    let mut results = vec![Value::VOID];
    let mut failures = 0;
    for _ in 0..60_000 {
        let mut pick = |count: usize| random.below(count as u32) as usize;
        let function = Function(1 + pick(vm.progs.functions.len() - 1) as u32);
        let count = pick(9);
        let argument = |_| match pick(6) {
            0 | 1 => floats[pick(floats.len())].into(),
            2 | 3 => vm.new_string(texts[pick(texts.len())]).into(),
            4 => [1, 2, 8, -1, i32::MIN, i32::MAX][pick(6)].into(),
            _ => results[results.len() - 1 - pick(results.len().min(30))],
        };
        let arguments: Vec<Value> = (0..count).map(argument).collect();
        // Widths in the millions are allowed, and only slow the test.
        if vm.function_name(function) == b"strpad"
            && arguments.first().is_some_and(|width| vm.decode::<f32>(*width).abs() > 1e3)
        {
            continue;
        }
        match vm.call_with(&mut host, function, &arguments) {
            Ok(result) => results.push(result),
            Err(_) => failures += 1,
        }
    }
    assert!(failures > 0 && results.len() > 5 * failures);
}
