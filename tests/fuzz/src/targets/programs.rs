//! Compiled QuakeC: listed, run bare, and run in the host whose entry points it has.

use temblor_headers::ModuleKind;
use temblor_progs::Progs;

use super::{compiler, game_files};
use crate::{Rig, module};

const MENU: &str = r#"
    void m_init() { registercvar("a", "1"); }
    void m_draw(vector size) { drawstring('0 0 0', sprintf("%v %s", size, cvar_string("a")), '8 8 0', '1 1 1', 1, 0); }"#;
const HOSTS: [(&str, &str, &str); 4] = [
    ("worldspawn", "progs.dat", "map room"),
    ("CSQC_UpdateView", "csprogs.dat", "map room"),
    ("CSQC_DrawHud", "csprogs.dat", "map room"),
    ("m_draw", "menu.dat", "map room; wait; wait; togglemenu"),
];

pub fn programs() -> Vec<Vec<u8>> {
    let cases = compiler::sources().into_iter().step_by(4).flat_map(|source| compiler::build(&source).outputs);
    let with_lines = cases.map(|output| [output.bytes, output.progs.to_lno()].concat());
    let hosted = [game_files(&["progs.dat", "csprogs.dat"]), vec![module(ModuleKind::Menu, MENU)]].concat();
    hosted.into_iter().chain(with_lines).collect()
}

/// A file of line numbers may follow the program.
pub fn read(bytes: &[u8]) -> bool {
    let Ok(progs) = Progs::parse(bytes) else { return false };
    assert!(!progs.summary().is_empty());
    progs.disassemble().to_string();
    compiler::run(bytes, bstr::ByteSlice::rfind(bytes, "LNOF").map(|start| &bytes[start..]));
    true
}

pub fn play(bytes: &[u8]) -> bool {
    let Ok(progs) = Progs::parse(bytes) else { return false };
    let has = |name: &str| progs.functions.iter().any(|function| progs.string(function.name) == name.as_bytes());
    let host = HOSTS.iter().find(|(entry_point, ..)| has(entry_point));
    host.is_none_or(|&(_, file, line)| Rig::start_and_play(&[(file, bytes)], line))
}
