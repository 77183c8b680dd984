//! What errors and warnings say, and where they point.

use temblor_qcc::MessageFormat;

use crate::build;

fn short(source: &str) -> String {
    build(source).render(MessageFormat::Short)
}

#[test]
fn a_long_message_shows_the_line_and_the_earlier_definition() {
    let expected = "\
error: `armour` is declared as `float`, but it is already `.float`
 --> main.qc:2:7
  |
2 | float armour;
  |       ^^^^^^
  |
note: first declared here
 --> main.qc:1:8
  |
1 | .float armour;
  |        ^^^^^^

";
    assert_eq!(build(".float armour;\nfloat armour;").render(MessageFormat::Long), expected);
}

#[test]
fn one_run_reports_the_errors_of_every_stage_in_order() {
    let source = "float health; .float speed;\nvoid main() {\n helth = 1;\n health = (2;\n entity e; e.sped = 1;\n#error stop\n flaot x;\n later();\n}\nvoid later() {}";
    let expected = "\
main.qc:3:2: error: `helth` is not declared; did you mean `health`?
main.qc:4:13: error: expected `)`, found `;`
main.qc:5:14: error: `entity` has no field `sped`; did you mean `speed`?
main.qc:6:1: error: stop
main.qc:7:2: error: `flaot` is not a type; did you mean `float`?
main.qc:8:2: error: `later` is used before its declaration; declare it earlier, or add `#pragma autoproto`
";
    assert_eq!(short(source), expected);
}

#[test]
fn an_error_in_a_macro_points_at_its_use() {
    let source = "#define NOTHING\n#define BAD missing\nvoid main() { NOTHING\n BAD; }";
    assert_eq!(short(source), "main.qc:4:2: error: `missing` is not declared\n");
}

#[test]
fn columns_count_characters_and_control_codes_are_not_echoed() {
    assert!(short("/* é */ x y;").starts_with("main.qc:1:9:"));
    assert!(build(&b"/* \xe9 */ x y;"[..]).render(MessageFormat::Short).starts_with("main.qc:1:9:"));
    assert!(!build("#error \"a\x1b[2J\"").render(MessageFormat::Long).contains('\x1b'));
}

#[test]
fn traps_earn_warnings() {
    for (statement, code) in [
        ("if (!a & 2) a = 1;", "F304"),
        ("if (hook && hook()) a = 1;", "null-test"),
        ("if (e != world && e.test()) a = 1;", "null-test"),
        ("a = a && 2;", "assignment-scope"),
        ("if (a = 2) a = 1;", "Q201"),
        ("a == 2;", "Q205"),
        ("LIMIT = 2;", "Q106"),
        ("a = row[2];", "bounds"),
        ("hook(1);", "Q101"),
        ("a = old;", "F326"),
        ("a /= 0;", "F332"),
    ] {
        let globals =
            "float a, LIMIT = 1, row[2]; var float() hook; entity e, world; .float() test; __deprecated float old;";
        let build = build(format!("{globals} void main() {{ {statement} }}"));
        let codes: Vec<_> = build.diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
        assert_eq!(codes, [Some(code)], "{statement}");
        assert!(build.succeeded());
    }
}

#[test]
fn sound_code_earns_none() {
    let source = "float a; var float() hook; .float health; entity e;
        float sign(float n) { if (n < 0) return -1; else return 1; }
        void main() { if (!(a & 2) || (e && e.health)) a = (a && 2); if (hook) if (hook()) a = 1; }
        #pragma flag enable lo
        void lazy() { if (hook && hook()) a = 1; }";
    assert_eq!(short(source), "");
}

#[test]
fn pragmas_change_a_warning_from_their_line_on() {
    let source = "void a() { float x; }\n#pragma warning disable Q302\nvoid b() { float x; }\n#pragma warning error Q302\nvoid c() { float x; }";
    assert_eq!(
        short(source),
        "main.qc:1:18: warning: `x` is never used [Q302]\nmain.qc:5:18: error: `x` is never used [Q302]\n"
    );
}

#[test]
fn mistakes_are_refused() {
    for (source, cause) in [
        ("void f(); void main() { f(); }", "has no body"),
        ("float a; float b = a;", "must be a constant"),
        ("float K = 1; float K = 2;", "defined twice"),
        ("float a[2] = {1, 2, 3};", "no room"),
        ("float a; void main() { float *p = &a; }", "needs FTE's opcodes"),
        ("void main() { float x; string x; }", "already `float`"),
        ("void main() { for (float i = 0; i < 2; i++) {} i = 1; }", "not declared"),
        ("void main() { continue; }", "not in a loop"),
        ("void main() { case 1: }", "not in a switch"),
        ("struct s { s inner; };", "not known here"),
        ("class a : a {};", "already defined"),
        ("float a;\n#endif", "has no `#if`"),
        ("enum class e : float { a }; float f = e::a;", "expected `float`, found `e`"),
        (
            "entity self; class a { virtual void() f = {}; }; class b : a { virtual void(float n) f = {}; };",
            "overrides",
        ),
        ("float a; /* open", "never closed"),
        ("#include \"absent.qh\"", "no such file"),
        ("// nothing", "has no code"),
    ] {
        let build = build(source);
        assert!(build.errors().next().is_some_and(|error| error.message.contains(cause)), "{source}: {build:?}");
    }
}
