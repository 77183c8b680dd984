//! The tables of a compiled module, as engines see them.

use std::path::Path;

use temblor_progs::{Def, Op, Progs, Type, Version};
use temblor_qcc::{Memory, Target, compile, compile_str};

use crate::{PRINT, build, options, printed};

fn progs(source: &str) -> Progs {
    compile_str(source).unwrap().progs
}

fn find(progs: &Progs, table: &[Def], name: &str) -> Def {
    *table.iter().find(|def| progs.string(def.name) == name.as_bytes()).unwrap_or_else(|| panic!("no {name}"))
}

#[test]
fn the_checksum_is_the_one_that_engines_expect_of_a_menu() {
    assert_eq!(progs("entity self; void end_sys_globals; void end_sys_fields; float more; .float later;").crc, 10020);
}

#[test]
fn system_globals_start_after_the_reserved_words() {
    let progs = progs("entity self; vector v; float time; .float a; .vector b; .string c;");
    let offsets = ["self", "v", "v_z", "time"].map(|name| find(&progs, &progs.global_defs, name).offset);
    assert_eq!(offsets, [28, 29, 31, 32]);
    assert_eq!(["a", "b", "b_y", "c"].map(|name| find(&progs, &progs.field_defs, name).offset), [0, 1, 2, 4]);
    assert_eq!(progs.field_words, 5);
}

#[test]
fn saved_games_hold_variables_and_their_parts() {
    let progs = progs(
        "float plain, CONSTANT = 1, row[2], autocvar_speed = 3; nosave float handle; struct { string name; } one;
         void main() { static float calls; calls++; }",
    );
    let saved = |name| find(&progs, &progs.global_defs, name).saved;
    assert_eq!(["plain", "row[1]", "one.name", "main::calls"].map(saved), [true; 4]);
    assert_eq!(["CONSTANT", "autocvar_speed", "handle", "main"].map(saved), [false; 4]);
}

#[test]
fn intrinsics_leave_globals_for_the_engine() {
    let progs = progs(
        r#"string title = _("Title"); void main() { vector v = autocvar(tint, '1 2 3'); string s = _("Fire"); }"#,
    );
    let tint = find(&progs, &progs.global_defs, "autocvar_tint");
    assert_eq!((tint.kind, progs.globals[tint.offset as usize + 1]), (Type::Vector, 2f32.to_bits()));
    let translated = progs.global_defs.iter().filter(|def| progs.string(def.name).starts_with(b"dotranslate_"));
    let offsets: Vec<_> = translated.map(|def| def.offset).collect();
    assert!(offsets.contains(&find(&progs, &progs.global_defs, "title").offset));
    assert!(offsets.iter().any(|&offset| progs.string(progs.globals[offset as usize]) == b"Fire"));
}

#[test]
fn constants_fold_and_results_go_straight_to_their_place() {
    let progs =
        progs("float K = 2, a; float(float) f = #1;\nvoid main()\n{\n a = a + (K * 3 | 1);\n a = f(a * a) + 1;\n}");
    let ops: Vec<_> = progs.statements[1..].iter().map(|statement| statement.op).collect();
    assert_eq!(ops, [Op::AddF, Op::MulF, Op::Call1, Op::AddF, Op::Done]);
    assert_eq!(progs.lines[1..], [4, 5, 5, 5, 6]);
}

#[test]
fn functions_share_their_temporaries() {
    let globals = |count: usize| {
        let functions: String =
            (0..count).map(|n| format!("void f{n}() {{ v = (v + v) * (v * v) - (v - v); }}")).collect();
        progs(&format!("vector v; {functions}")).globals.len()
    };
    assert_eq!(globals(101) - globals(1), 100);
}

#[test]
fn percent_means_the_sources_own_mod() {
    let source = "float mod(float a, float b) { return 100 + a % b; } void main() { float n = 7; print(ftos(n % 4)); }";
    assert_eq!(printed(build(format!("{PRINT} {source}"))), "103");
}

#[test]
fn ints_work_on_version_6_through_the_engines_conversions() {
    let source = "void main() { int a = 7i, b = 2i; a = a / b + (a & 4i); print(ftos(a), ftos(a == 7i)); }";
    let build = build(format!("{PRINT} {source}"));
    assert_eq!(build.outputs[0].progs.version, Version::V6);
    assert_eq!(printed(build), "71");
}

#[test]
fn a_module_too_large_for_16_bits_needs_version_7() {
    let source =
        format!("{PRINT} float big[70000]; void main() {{ float i = 69999; big[i] = 5; print(ftos(big[69999])); }}");
    let files = Memory::default().with("a.qc", source);
    assert!(
        compile(&files, Path::new("a.qc"), &options(Target::Standard)).errors().any(|it| it.message.contains("-Tfte"))
    );
    let wide = compile(&files, Path::new("a.qc"), &options(Target::Fte));
    assert_eq!(wide.outputs[0].progs.version, Version::V7Wide);
    assert_eq!(printed(wide), "5");
}

#[test]
fn nesting_within_the_limit_and_long_chains_compile() {
    let arms: String = (0..2000).map(|n| format!("if (a == {n}) a = 7; else ")).collect();
    let brackets = format!("{}a{}", "-(".repeat(200), ")".repeat(200));
    let sum = vec!["a"; 5000].join(" + ");
    let source = format!("{PRINT} void main() {{ float a = 1999; {arms} {{}} print(ftos({brackets} + {sum})); }}");
    assert_eq!(printed(build(source)), "35007");
}

#[test]
fn what_real_huds_are_written_with_compiles_to_version_6() {
    let source = r#"
        #pragma noref 1
        #define TWICE(x) ((x) * 2)
        #ifndef ABSENT
        float widths[] = {3, 4, 5};
        #endif
        #ifdef ABSENT
        not QuakeC
        #endif
        float(__variant value, optional float more) first = { return value; };
        float() bonus = { return 1; };
        __wrap float() bonus = { return prior() + 10; };
        void() main = {
            float sum = 0, bits = 7;
            for (int at = 0; at < widths.length; at++) sum += widths[at];
            bits &~= 2;
            vector place = [sum % 7, TWICE(bits)];
            print(ftos(place_x), " ", ftos(place_y), " ", ftos(place_z), " ");
            print(ftos(first(sum)), " ", ftos(bonus()));
        };"#;
    let source = [PRINT, source].concat();
    assert_eq!((progs(&source).version, printed(build(source)).as_str()), (Version::V6, "5 10 0 12 11"));
}
