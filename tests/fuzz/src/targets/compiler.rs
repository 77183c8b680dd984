//! QuakeC source, compiled for both targets; what compiles must be a valid module, and is run.

use std::fs;
use std::path::Path;

use temblor_console::Console;
use temblor_progs::Progs;
use temblor_qcc::{Build, Memory, MessageFormat, Options, Target, compile};

const PRELUDE: &str = include_str!("../../../quakec/prelude.qh");
const FOLDERS: [&str; 5] =
    ["../quakec/vanilla", "../quakec/fte", "../quakec/errors", "../quakec/builtins", "../../shared/qcc/tests/programs"];
/// Input that starts as this does is taken for a list of sources.
const LIST: &str = "progs.dat // output\nprelude.qh\n#define A 1\nother.qc\n";
const BUDGET: u64 = 20_000;

pub fn sources() -> Vec<Vec<u8>> {
    let folders = FOLDERS.map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<_> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "qc"));
    paths.sort();
    // The first line includes the prelude, from wherever the file lies.
    let read = |path| fs::read_to_string(path).unwrap().replace("../../../../tests/quakec/", "").replace("../", "");
    paths.into_iter().map(read).chain([LIST.to_owned()]).map(String::into_bytes).collect()
}

pub fn build(source: &[u8]) -> Build {
    let root = if source.starts_with(b"progs.dat") { "progs.src" } else { "main.qc" };
    let files = Memory::default().with("prelude.qh", PRELUDE).with("other.qc", "void main() {}").with(root, source);
    let mut options = Options::default();
    options.target = if source.len().is_multiple_of(2) { Target::Standard } else { Target::Fte };
    compile(&files, Path::new(root), &options)
}

pub fn compile_and_run(source: &[u8]) -> bool {
    let build = build(source);
    assert_eq!(build.render(MessageFormat::Long).is_empty(), build.render(MessageFormat::Short).is_empty());
    assert_eq!(build.outputs.is_empty(), build.errors().next().is_some());
    for output in &build.outputs {
        assert_eq!(Progs::parse(&output.bytes).map(|progs| progs.statements).as_ref(), Ok(&output.progs.statements));
        run(&output.bytes, Some(&output.progs.to_lno()));
    }
    build.succeeded()
}

/// Calls `main` with no game around it, and says whether that ended well.
pub fn run(program: &[u8], lines: Option<&[u8]>) -> bool {
    let ending = temblor_vm::run_within(BUDGET, "case.dat", program, lines, &mut Console::new(), &mut std::io::sink());
    ending.map_err(|error| error.to_string()).is_ok()
}
