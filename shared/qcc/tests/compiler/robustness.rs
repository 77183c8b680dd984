//! No source may panic, overflow the stack or hang.

use std::fs;
use std::path::Path;

use temblor_base::Random;
use temblor_qcc::{Memory, MessageFormat, compile};

use crate::cases::sources;
use crate::{PRINT, TARGETS, build, cases_folder, options, printed};

fn assert_stopped(source: String, cause: &str) {
    let build = build(source);
    let first = build.errors().next().map(|error| error.message.as_str());
    assert!(first.is_some_and(|message| message.contains(cause)), "expected {cause:?}, found {first:?}");
}

#[test]
fn nesting_past_the_limit_is_an_error() {
    const DEEP: usize = 20_000;
    for (open, close) in [
        ("(", ")"),
        ("- ", ""),
        ("!", ""),
        ("f(", ")"),
        ("[", "]"),
        ("a ? a : ", ""),
        ("a = ", ""),
        ("(float)", ""),
        ("", ".x"),
        ("", "++"),
    ] {
        assert_stopped(format!("void main() {{ {}a{}; }}", open.repeat(DEEP), close.repeat(DEEP)), "nested more than");
    }
    for open in ["{", "if (1) ", "while (1) ", "struct { "] {
        assert_stopped(format!("void main() {{ {}", open.repeat(DEEP)), "nested more than");
    }
    assert_stopped(format!("float{} f;", "()".repeat(DEEP)), "nested more than");
    assert_stopped(format!("#define F(x) x\n{}1{}", "F(".repeat(600), ")".repeat(600)), "nested more than");
    assert_stopped(format!("#if {}1\n#endif", "(".repeat(DEEP)), "cannot understand");
}

#[test]
fn nesting_within_the_limit_and_long_chains_compile() {
    let arms: String = (0..2000).map(|n| format!("if (a == {n}) a = 7; else ")).collect();
    let (brackets, sum) = (format!("{}a{}", "-(".repeat(200), ")".repeat(200)), vec!["a"; 5000].join(" + "));
    let source = format!("{PRINT} void main() {{ float a = 1999; {arms} {{}} print(ftos({brackets} + {sum})); }}");
    assert_eq!(printed(build(source)), "35007");
}

#[test]
fn growth_past_a_limit_is_an_error() {
    let doubling = |first: &str, next: fn(usize) -> String| first.to_owned() + &(1..64).map(next).collect::<String>();
    assert_stopped(
        doubling("#define M0\n", |n| format!("#define M{n} M{0} M{0} M{0} M{0}\n", n - 1)) + "M63",
        "macros expand",
    );
    assert_stopped(doubling("typedef float t0;", |n| format!("typedef void(t{0}, t{0}) t{n};", n - 1)), "made of more");
    assert_stopped("#include \"main.qc\"\n#include \"main.qc\"\n".into(), "include one another");
    assert_stopped("float a[1000000][1000000];".into(), "larger than");
    assert_stopped("float f(float a = f()); void main() { f(); }".into(), "depends on itself");
}

/// Words and marks, so that mutations mostly keep the source near enough to reach the later stages.
fn pieces(text: &str) -> Vec<&[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$#".contains(byte);
    text.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b)).filter(|piece| !matches!(piece, [b'\t'])).collect()
}

fn mutate(original: &[&[u8]], donor: &[&[u8]], random: &mut Random) -> Vec<u8> {
    let mut below = |count: usize| random.below(count as u32) as usize;
    let mut pieces = original.to_vec();
    let is_word = |piece: &&&[u8]| piece[0].is_ascii_alphanumeric();
    for _ in 0..=below(6) {
        let (at, from) = (below(pieces.len()), below(donor.len()));
        let end = pieces.len().min(at + below(4));
        match below(8) {
            0 => drop(pieces.drain(at..end)),
            1 => drop(pieces.splice(at..end, donor[from..].iter().take(below(30)).copied())),
            2 => pieces.insert(at, [&b"\xff"[..], b"\0", b"\"", b"'", b"\\", b"4294967296", b"[]", b"\n#"][below(8)]),
            _ => {
                let word = original[below(original.len())..].iter().chain(donor).find(is_word);
                pieces[at..]
                    .iter_mut()
                    .find(|piece| is_word(&&**piece))
                    .zip(word)
                    .into_iter()
                    .for_each(|(old, new)| *old = new);
            }
        }
    }
    pieces.concat()
}

#[test]
fn mutated_sources_end_in_a_valid_module_or_an_error() {
    const ROUNDS: usize = 600;
    let prelude = fs::read(cases_folder().join("prelude.qh")).unwrap();
    let folders = ["vanilla", "fte", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs")];
    let texts: Vec<_> = folders.into_iter().flat_map(sources).map(|path| fs::read_to_string(path).unwrap()).collect();
    let programs: Vec<_> = texts.iter().map(|text| pieces(text.split_once('\n').unwrap().1)).collect();
    let (mut random, mut compiled) = (Random::new(1, "mutations"), 0);
    for round in 0..ROUNDS {
        let donor = &programs[random.below(programs.len() as u32) as usize];
        let source = [prelude.clone(), mutate(&programs[round % programs.len()], donor, &mut random)].concat();
        let target = TARGETS[random.below(2) as usize];
        let build = compile(&Memory::default().with("a.qc", source), Path::new("a.qc"), &options(target));
        assert_eq!(
            build.outputs.is_empty(),
            build.render(MessageFormat::Long).lines().any(|line| line.starts_with("error"))
        );
        for output in build.outputs {
            assert_eq!(output.progs.check(), Ok(()), "round {round}");
            compiled += 1;
        }
    }
    assert!(compiled > ROUNDS / 50, "only {compiled} mutants reached the last stage");
}
