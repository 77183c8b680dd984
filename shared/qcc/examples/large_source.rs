//! Prints QuakeC with many things of one kind, to time the compiler on: `large_source KIND COUNT`.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

/// A kind's name, and its text before, for each thing, and after. `@` is the thing's number, and `~` the one before.
const KINDS: [[&str; 4]; 8] = [
    ["functions", "float f0(float a) { return a; }", "float f@(float a) { return a > 3 ? f~(a / 2) : a; }", ""],
    ["globals", "", "float g@ = @.5;", ""],
    ["strings", "string s; void main() {", "s = \"text number @\";", "}"],
    ["macros", "float s; void main() {", "#define M@(x) ((x) + @)\ns = M@(s);", "}"],
    ["fields", "", ".float d@;", ""],
    ["statements", "float s; void main() {", "if (s > @) s = s * 2 + (s - 1) * s;", "}"],
    ["locals", "float f(float a) { return a; } void main() { float v0 = 0;", "float v@ = f(v~);", "}"],
    ["cases", "float s; void main() { switch (s) {", "case @: s = 1; break;", "} }"],
];

fn main() -> io::Result<ExitCode> {
    let name = std::env::args().nth(1);
    let count = std::env::args().nth(2);
    let kind = KINDS.iter().find(|kind| name.as_deref() == Some(kind[0]));
    let Some(([_, before, each, after], count)) = kind.zip(count.and_then(|count| count.parse::<u32>().ok())) else {
        eprintln!("usage: large_source {} COUNT", KINDS.map(|kind| kind[0]).join("|"));
        return Ok(ExitCode::from(2));
    };
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "#pragma target fte\n{before}")?;
    for number in 1..=count {
        writeln!(out, "{}", each.replace('@', &number.to_string()).replace('~', &(number - 1).to_string()))?;
    }
    writeln!(out, "{after}")?;
    out.flush().map(|()| ExitCode::SUCCESS)
}
