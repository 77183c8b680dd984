//! Each kind of text file, as editors really save it, gives the same result as a clean one.

use std::path::Path;

use crate::scratch::{Scratch, assert_says};

const SOURCE: &str = r#"// café
void(string s, ...) print = #339; float(string s) strlen = #114;
#define SAY(what) print(what, \
    "\n")
void CSQC_Init() { SAY(_("door")); }
void CSQC_DrawHud(vector size, float scores) {}
"#;

const ENTITIES: &str = r#"// café
{
    "classname" "worldspawn"
    "message" "$title"
    "netname" "two
lines"
}
{
    "classname" "info_player_start"
    "origin" "8 -392 24"
}
"#;

const SUITE: &str = r#"# café
version = 1

[defaults]
mods = ["."]

[[case]]
name = "map"
map = "start"
steps = [
    { expect_text = "porte" },
    { expect_text = "Cafe noir" },
    { expect_text = "from a; config" },
    { expect_text = "from another" },
    { expect_fields = { origin = [8, -392, 24] }, within = 1 },
    { expect_fields = { netname = "two\nlines" }, entity = 0 },
    { expect_no_text = "Unknown" },
]

[[case]]
name = "save"
save = "game.sav"
steps = [{ expect_stats = { health = 100, shells = 23 } }]
"#;

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Blanks may not follow a backslash, nor end a line within quotes.
fn with_trailing_spaces(text: &str) -> String {
    text.lines().map(|line| format!("{line}{}\n", if line.ends_with(['\\', 'o']) { "" } else { " \t" })).collect()
}

type Form = (&'static str, fn(&str) -> Vec<u8>);

const FORMS: &[Form] = &[
    ("clean", |text| text.into()),
    ("BOM", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
    ("UTF-16LE, BOM, CRLF", |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
    ("UTF-16BE, BOM", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("Latin-1", |text| text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("tabs", |text| text.replace("    ", "\t").replace("\" \"", "\"\t\"").replace(" = ", "\t=\t").into()),
    ("trailing spaces", |text| with_trailing_spaces(text).into()),
    ("no last newline", |text| text.trim_end().into()),
];

#[test]
fn every_form_of_every_kind_reads_alike() {
    let stored = |name| std::fs::read_to_string(Path::new(crate::stored::FOLDER).join("0.1").join(name)).unwrap();
    let save = stored("game.sav");
    let recording = stored("walk.test.toml");
    let recorded_save = stored("walk.sav");
    let files = [
        (
            "mod/autoexec.cfg",
            "// café\nalias go \"echo from another\" // note\necho \"from a; config\"\nexec été.cfg\n",
        ),
        ("mod/été.cfg", "go\n"),
        ("mod/csprogs.src", "csprogs.dat // café\n\n\"hüd 1.qc\"\n"),
        ("mod/unused.src", "\n"),
        ("mod/hüd 1.qc", SOURCE),
        ("mod/csprogs.en.po", "# café\nmsgid \"door\"\nmsgstr \"\"\n\"porte\"\n"),
        ("mod/maps/start.ent", ENTITIES),
        ("mod/localization/loc_english.txt", "// café\nother = \"x\"\ntitle = \"Café noir\"\n"),
        ("mod/game.sav", &save),
        ("mod/a.test.toml", SUITE),
        ("walk.test.toml", &recording),
        ("walk.sav", &recorded_save),
    ];
    let scratch = Scratch::with(&[]);
    for (number, (form, store)) in FORMS.iter().enumerate() {
        eprintln!("{form}");
        files.iter().for_each(|(name, text)| scratch.put(name, store(text)));
        let (out, err) = scratch.run(if number == 0 { "test --update" } else { "test" }, 0);
        assert!(out.contains("3 passed") && err.is_empty(), "{out}{err}");
    }
}

#[test]
fn a_suite_in_latin_1_is_read_with_a_warning_where_that_is_a_guess() {
    let suite = b"version = 1\n[[case]]\nname = 'caf\xe9'\nsteps = [{ expect_no_text = 'x' }]";
    let (out, err) = Scratch::with(&[("a.test.toml", suite)]).run("test", 0);
    assert_says(&(out + &err), &["ok a: café", "a.test.toml:3: this is not UTF-8, and is read as Latin-1"]);
}
