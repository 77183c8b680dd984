//! What the program writes about itself: reference pages, headers, man pages and completions.

use std::fs;
use std::path::Path;

use temblor_progs::Progs;

use crate::scratch::{Scratch, assert_says, tree};

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

/// Writing them also fails if a cvar or a command has no help line.
#[test]
fn the_generated_pages_are_current() {
    let scratch = Scratch::with(&[]);
    scratch.run("manual --pages .", 0);
    for name in ["builtins.md", "console.md"] {
        let kept = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(name)).unwrap();
        let is_current = kept.lines().eq(text(&scratch, name).lines());
        assert!(is_current, "docs/{name} is out of date: run `cargo run -- manual --pages docs`");
    }
    let console = text(&scratch, "console.md");
    for row in
        ["| `sv_gravity` | `800` | rule |", "| `vid_vsync` | `1` | saved |", "| `sys_ticrate` |", "| `save` | local |"]
    {
        assert!(console.contains(row), "{row}");
    }
    assert!(text(&scratch, "builtins.md").contains("The length in bytes. (`FRIK_FILE`) | #114 | #114 | #52 |"));
}

#[test]
fn each_header_compiles_to_the_checksum_that_engines_expect() {
    for (role, checksum, entry_point) in [
        ("server", 5927, "void() worldspawn = { bprint(ftos(MSG_ALL), self.classname); };"),
        ("client", 22390, "void(vector s, float f) CSQC_DrawHud = { drawfill(s, s, s, getstatf(STAT_HEALTH)); };"),
        ("menu", 10020, "void(vector s) m_draw = { print(keynumtostring(K_ESCAPE)); };"),
    ] {
        let source = format!("#include \"defs.qh\"\n{entry_point}\n");
        let scratch = Scratch::with(&[("main.qc", source.as_bytes())]);
        scratch.run(&format!("qcc -o defs.qh --header {role}"), 0);
        assert_eq!(scratch.run(&format!("qcc --header={role}"), 0).0, text(&scratch, "defs.qh"));
        assert_eq!(scratch.run("qcc main.qc -o out.dat", 0).1, "", "{role}");
        assert_eq!(Progs::parse(&scratch.read("out.dat")).unwrap().crc, checksum, "{role}");
    }
}

#[test]
fn a_header_replaces_only_an_earlier_header() {
    let scratch = Scratch::with(&[("defs.qc", b"float mine;")]);
    assert!(scratch.run("qcc --header server -o defs.qc", 1).1.contains("defs.qc"));
    assert_eq!(scratch.read("defs.qc"), b"float mine;");
    scratch.run("qcc --header server -o defs.qh", 0);
    scratch.run("qcc --header menu -o defs.qh", 0);
    for wrong in ["qcc --header", "qcc --header hud", "qcc --header menu main.qc", "qcc --header menu -o"] {
        scratch.run(wrong, 2);
    }
}

#[test]
fn a_package_gets_man_pages_and_completions() {
    let scratch = Scratch::with(&[]);
    scratch.run("manual share", 0);
    let page = text(&scratch, "share/man/man1/temblor.1");
    assert!(page.contains("GAME OPTIONS") && page.contains("\\-basedir DIR") && page.contains("temblor\\-check(1)"));
    assert!(text(&scratch, "share/man/man1/temblor-shot.1").contains("\\-\\-frames"));
    for name in
        ["bash-completion/completions/temblor", "zsh/site-functions/_temblor", "fish/vendor_completions.d/temblor.fish"]
    {
        let script = text(&scratch, &format!("share/{name}"));
        assert!(script.contains("bench") && script.contains("renderer") && !script.contains("manual"), "{name}");
    }
    assert!(!scratch.run("--help", 0).0.contains("manual"));
}

/// How a Markdown heading is linked to.
fn anchor(heading: &str) -> String {
    let kept = heading
        .trim_start_matches('#')
        .trim()
        .chars()
        .filter(|letter| letter.is_alphanumeric() || " -_".contains(*letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere_and_the_readme_to_every_page() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages = tree(&root.join("docs"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    for page in &pages {
        assert_says(&readme, &[&format!("(docs/{}", page.file_name().unwrap().display())]);
    }
    for page in pages.into_iter().chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in
            prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            let is_there =
                if heading.is_empty() { target.exists() } else { fs::read_to_string(target).is_ok_and(has_heading) };
            assert!(is_there, "{}: {link}", page.display());
        }
    }
}
