//! QuakeC headers that declare all that a host offers. This crate is internal to Temblor.
//!
//! Start with [`header`]. It joins the `.qh` files beside this one with the builtins that [`catalog`] gathers.
//!
//! Invariants: builtins come from the rows that the engine runs, and the system definitions that open a header give the
//! checksum that other engines expect.

pub mod catalog;

use temblor_console::Key;

pub use temblor_vm::ModuleKind;

/// How every header starts.
pub const HEADER_MARK: &str = "// Temblor's definitions";

const COMMON: &str = include_str!("common.qh");
/// Hosts that have a map get these definitions.
const WORLD: &str = include_str!("world.qh");
/// Hosts that have a screen get these definitions.
const DRAWING: &str = include_str!("drawing.qh");

pub fn header(kind: ModuleKind) -> String {
    let opening = format!(
        "{HEADER_MARK} for a {0} module. Written by `temblor qcc --header {0}`.\n#pragma noref 1\n",
        kind.name()
    );
    let keys = key_constants();
    let parts: &[&str] = match kind {
        ModuleKind::Server => &[include_str!("server.qh"), COMMON, WORLD],
        ModuleKind::Client => &[include_str!("client.qh"), COMMON, WORLD, DRAWING, &keys],
        ModuleKind::Menu => &[include_str!("menu.qh"), COMMON, DRAWING, &keys],
    };
    format!("{opening}\n{}{}\n#pragma noref 0\n", parts.join("\n"), builtins(kind))
}

fn key_constants() -> String {
    let constant = |name| Some(format!("const float K_{name} = {};\n", Key::from_name(name)?.0));
    Key::names().filter_map(constant).collect()
}

fn builtins(kind: ModuleKind) -> String {
    let mut text = String::new();
    for topic in catalog::topics() {
        let mut heading = format!("\n// {}\n", topic.title);
        for entry in topic.entries {
            let Some(number) = entry.numbers[kind as usize] else { continue };
            let [result, name, parameters] = entry.declaration.parts();
            text += &std::mem::take(&mut heading);
            text += &format!("{result}({parameters}) {name} = #{number}; // {}\n", entry.declaration.description());
        }
    }
    text
}
