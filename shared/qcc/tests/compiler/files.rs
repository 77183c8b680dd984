//! File lists, includes, encodings and the command line.

use std::fs;
use std::path::{Path, PathBuf};

use temblor_progs::Version;
use temblor_qcc::{Build, Disk, Invocation, Memory, MessageFormat, UsageError, compile};

use crate::{PRINT, build, printed};

fn invoke(files: &Memory, arguments: &str) -> Build {
    let invocation = Invocation::parse(arguments.split_whitespace()).unwrap();
    compile(files, &invocation.source, &invocation.options)
}

fn output_paths(build: &Build) -> Vec<&Path> {
    build.outputs.iter().map(|output| output.path.as_path()).collect()
}

#[test]
fn a_list_names_the_output_and_restarts_frames_with_each_file() {
    let files = Memory::default()
        .with(
            "src/progs.src",
            "// the output\n../progs.dat\n\ndefs.qc // first\n#ifdef ABSENT\nnone.qc\n#endif\nMon\\Dog.QC",
        )
        .with("src/defs.qc", format!("{PRINT}\n$frame a b c"))
        .with(
            "src/mon/dog.qc",
            "$frame run1.asc\n#include \"more.qh\"\nvoid main() { print(ftos($run1.asc), ftos($bite)); }",
        )
        .with("src/mon/more.qh", "$frame bite");
    let build = invoke(&files, "-src src");
    assert_eq!(output_paths(&build), [Path::new("progs.dat")]);
    assert_eq!(build.files_read.len(), 4);
    assert_eq!(printed(build), "01");
}

#[test]
fn an_includelist_expands_macros() {
    let root = "#pragma progs_dat \"menu.dat\"\n#define PART(name) parts/name.qc\n#includelist\ndefs.qc\nPART(a) PART(b)\n#endlist\n\
                void main() { a(); b(); }";
    let files = Memory::default()
        .with("menu.src", root)
        .with("defs.qc", PRINT)
        .with("parts/a.qc", "static float n = 1; void a() { print(ftos(n)); }")
        .with("parts/b.qc", "static float n = 2; void b() { print(ftos(n)); }");
    let build = invoke(&files, "-srcfile menu.src");
    assert_eq!(output_paths(&build), [Path::new("menu.dat")]);
    assert_eq!(printed(build), "12");
}

#[test]
fn sourcefile_adds_modules_and_one_error_fails_them_all() {
    let files = Memory::default()
        .with("progs.src", "#pragma sourcefile a.src\n#pragma sourcefile b.src\n#pragma sourcefile progs.src")
        .with("a.src", "a.dat\ncode.qc")
        .with("b.src", "b.dat\n#pragma target fte\n#define SECOND\ncode.qc")
        .with("code.qc", "#if defined(SECOND) && defined(BREAK)\n#error broken\n#endif\nvoid main() {}");
    let build = invoke(&files, "");
    assert_eq!(output_paths(&build), [Path::new("a.dat"), Path::new("b.dat")]);
    assert_eq!([build.outputs[0].progs.version, build.outputs[1].progs.version], [Version::V6, Version::V7]);
    let broken = invoke(&files, "-DBREAK");
    assert!(broken.outputs.is_empty());
    assert_eq!(broken.render(MessageFormat::Short), "code.qc:2:1: error: broken\n");
}

#[test]
fn the_disk_ignores_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Sub")).unwrap();
    fs::write(folder.path().join("Sub/Defs.QC"), PRINT).unwrap();
    fs::write(folder.path().join("main.qc"), "#include \"sub\\defs.qc\"\nvoid main() { print(\"found\"); }").unwrap();
    let build = compile(&Disk, &folder.path().join("MAIN.QC"), &Default::default());
    assert!(build.files_read.contains(&folder.path().join("Sub/Defs.QC")));
    assert_eq!(printed(build), "found");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let source =
        format!("{PRINT}\n// note\n#define SUM 1 + \\\n 2\nvoid main()\n{{\n print(ftos(SUM), ftos(__LINE__));\n}}");
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(source.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"/* caf\xe9 */", source.as_bytes(), b"\x1a"].concat();
    let texts = [source.replace('\n', "\r\n"), source.replace('\n', "\r"), format!("\u{feff}{source}")];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        assert_eq!(printed(build(bytes)), "37");
    }
}

#[test]
fn options_reach_the_source() {
    let source = "#include <defs.qh>\nvoid main() { float n; until (n == LIMIT) n++; if (!n && late()) {} print(ftos(n)); }\n\
                  float late() { print(\"ran\"); return 0; }";
    let files = Memory::default().with("a.qc", source).with("headers/defs.qh", PRINT);
    let build =
        invoke(&files, "a.qc -O3 -Wall -DLIMIT=4 -I headers -Kuntil -Flo -Fautoproto -Tfte -max_regs 9 -o out/x.dat");
    assert_eq!(output_paths(&build), [Path::new("out/x.dat")]);
    assert_eq!(build.outputs[0].progs.version, Version::V7);
    assert_eq!(printed(build), "4");
}

#[test]
fn warnings_follow_their_options() {
    let files = Memory::default().with("a.qc", "void main() { float idle; }");
    assert_eq!(invoke(&files, "a.qc").diagnostics.len(), 1);
    assert_eq!(invoke(&files, "a.qc -Wno-Q302").diagnostics.len(), 0);
    assert!(!invoke(&files, "a.qc -Werror").succeeded());
}

#[test]
fn bad_usage_is_named() {
    let parse = |arguments: &str| Invocation::parse(arguments.split(' ')).map(|it| (it.source, it.ignored));
    assert_eq!(parse("-Fwasm"), Ok((PathBuf::from("progs.src"), vec!["-Fwasm".into()])));
    assert_eq!(parse("-o"), Err(UsageError::MissingValue("-o".into())));
    assert_eq!(parse("-Th2"), Err(UsageError::UnknownTarget("h2".into())));
    assert_eq!(parse("--what"), Err(UsageError::UnknownOption("--what".into())));
    assert_eq!(parse("a.qc b.qc"), Err(UsageError::SecondSource("a.qc".into(), "b.qc".into())));
}
