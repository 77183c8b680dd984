//! The small text formats: translations, the re-release's wording, `^` markup, and what string builtins parse.

use std::sync::LazyLock;

use temblor_draw_builtins::markup::Glyphs;
use temblor_formats::localization::Localization;
use temblor_formats::po::Translations;
use temblor_headers::ModuleKind;
use temblor_progs::Progs;

use super::compiler;
use crate::module;

const SEEDS: [&str; 7] = [
    "# note\nmsgid \"a\"\nmsgstr \"\\x41\"\n\"\\777\\n\"",
    "\u{feff}// note\r\na = \"{1} for {0}\\n\"\nb=\"the \\\"café\\\" {}\"",
    "^1a^xF00^&1-^s^b^h^r^[link\\tip\\b^]^{e0ff}^Ue001^^é",
    "%d %5.2f %-*s %2$v %#x %+e %g %c %S %li %%",
    "\\name\\a\\team\\b",
    "say \"a b\" 'c' { 1.5e3 0x1f } /* d */ '1 2 3'; // e",
    "%Y-%m-%d %H:%M %41%zz YWJj== ../a/*.b?",
];
const PARSERS: &str = r#"
    var string text = "";
    void main() {
        for (float i = tokenize(text); i >= 0; i -= 9) print(argv(i), ftos(argv_start_index(i)));
        tokenize_console(text); tokenizebyseparator(text, " ", substring(text, 0, 2));
        print(ftos(stof(text)), vtos(stov(text)), itos(stoi(text)), htos(stoh(text)), ftos(strlennocol(text)));
        print(strdecolorize(text), uri_unescape(text), uri_escape(text), argescape(text), strtrim(text));
        print(infoget(infoadd(text, "name", text), "team"), strireplace(substring(text, 1, 2), "ab", text));
        print(strconv(1, 2, 3, text), strftime(0, text), sprintf(text, 1.5, '1 2 3', text, -1, 1e30));
        int length; base64decode(text, length);
    }"#;

static PROGRAM: LazyLock<Progs> = LazyLock::new(|| Progs::parse(&module(ModuleKind::Server, PARSERS)).unwrap());

pub fn texts() -> Vec<Vec<u8>> {
    SEEDS.map(Vec::from).into()
}

pub fn read(bytes: &[u8]) -> bool {
    Translations::parse(bytes).get(b"a");
    Localization::parse(bytes).compose(&[b"$a", b"$b", bytes], &mut Vec::new());
    for may_be_utf8 in [false, true] {
        assert!(Glyphs::new(bytes, true, may_be_utf8).count() <= bytes.len());
    }
    let mut program = PROGRAM.clone();
    let text = program.global_defs.iter().find(|global| program.string(global.name) == b"text").unwrap().offset;
    program.globals[text as usize] = program.strings.len() as u32;
    program.strings.extend([bytes, b"\0"].concat());
    compiler::run(&program.to_bytes().unwrap(), None)
}
