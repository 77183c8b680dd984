//! QuakeC source past the compiler's limits is refused with the cause, under a cap on memory and time.

use std::path::Path;

use temblor_qcc::{Memory, Options, compile};

use crate::capped::capped;

/// `0.qh` includes `1.qh` twice, and so on.
fn assert_stopped(source: String, cause: &str) {
    let header = |files: Memory, n| files.with(format!("{n}.qh"), format!("#include \"{}.qh\"\n", n + 1).repeat(2));
    let files = (0..40).fold(Memory::default().with("main.qc", source).with("40.qh", ""), header);
    let build = compile(&files, Path::new("main.qc"), &Options::default());
    let first = build.errors().next().map(|error| error.message.as_str());
    assert!(first.is_some_and(|message| message.contains(cause)), "expected {cause:?}, found {first:?}");
}

#[test]
fn nesting_past_the_limit_is_an_error() {
    capped(1024, || {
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
            assert_stopped(
                format!("void main() {{ {}a{}; }}", open.repeat(DEEP), close.repeat(DEEP)),
                "nested more than",
            );
        }
        for open in ["{", "if (1) ", "while (1) ", "struct { "] {
            assert_stopped(format!("void main() {{ {}", open.repeat(DEEP)), "nested more than");
        }
        assert_stopped(format!("float{} f;", "()".repeat(DEEP)), "nested more than");
        assert_stopped(format!("#define F(x) x\n{}1{}", "F(".repeat(600), ")".repeat(600)), "nested more than");
        assert_stopped(format!("#if {}1\n#endif", "(".repeat(DEEP)), "cannot understand");
    });
}

#[test]
fn growth_past_a_limit_is_an_error() {
    capped(1024, || {
        let doubling =
            |first: &str, next: fn(usize) -> String| first.to_owned() + &(1..64).map(next).collect::<String>();
        assert_stopped(
            doubling("#define M0\n", |n| format!("#define M{n} M{0} M{0} M{0} M{0}\n", n - 1)) + "M63",
            "macros expand",
        );
        assert_stopped(
            doubling("typedef float t0;", |n| format!("typedef void(t{0}, t{0}) t{n};", n - 1)),
            "made of more",
        );
        assert_stopped("#include \"main.qc\"\n#include \"main.qc\"\n".into(), "include one another");
        assert_stopped("float a[1000000][1000000];".into(), "larger than");
        assert_stopped("float f(float a = f()); void main() { f(); }".into(), "depends on itself");
        assert_stopped("#include \"0.qh\"".into(), "MB of source");
        let forty_deep = format!("{}a{}", "D(".repeat(40), ")".repeat(40));
        assert_stopped(format!("#define D(x) x x\n{forty_deep}"), "macros expand");
        assert_stopped(format!("#define Q(x) #x\n#define D(x) Q(x x)\nstring s = {forty_deep};"), "macros expand");
        assert_stopped(
            format!("struct s {{ float a[100000]; }} x, y; void f() {{ {} }}", "x = y;".repeat(9000)),
            "statements",
        );
        let long = format!("#define S \"{}\"\n", "a".repeat(1 << 20));
        assert_stopped(format!("{long} string s = {};", "S ".repeat(9000)), "MB of joined strings");
        assert_stopped(format!("{long} float f = {}0;", "(S == S) + ".repeat(9000)), "constant");
    });
}
