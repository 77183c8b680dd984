//! The HUD mod that `temblor new` writes.

use std::path::Path;

use temblor_engine::Error;
use temblor_qcc::{Disk, Options};

pub const STARTER_SUITE: &str = "tests/hud.test.toml";
const SOURCE: &str = "src/csprogs.src";

/// They are stored under other names where Git, Cargo or `temblor test` would act on the true ones.
const FILES: &[(&str, &str)] = &[
    ("README.md", include_str!("../starter/README.md")),
    (".gitignore", "/report\n*.lno\n"),
    (".github/workflows/hud.yml", include_str!("../starter/workflow.yml")),
    (SOURCE, "../csprogs.dat\n\nprelude.qc\nsystem.qc\nengine.qc\nhud.qc\n"),
    ("src/prelude.qc", "// A HUD gives the server's functions no bodies.\n#define SERVER_HOOK var void()\n"),
    ("src/system.qc", temblor_assets::SYSTEM_SOURCE),
    ("src/engine.qc", include_str!("../starter/engine.qc")),
    ("src/hud.qc", include_str!("../starter/hud.qc")),
    (STARTER_SUITE, include_str!("../starter/suite.toml")),
];

/// Writes the source and the suite, and builds `csprogs.dat`. The folder must be new, or empty but for `.git`.
pub fn start_mod(folder: &Path) -> Result<(), Error> {
    let entries = std::fs::create_dir_all(folder).and_then(|()| folder.read_dir());
    let mut entries = entries.map_err(|cause| Error::in_file(folder, cause))?;
    if entries.any(|entry| !entry.is_ok_and(|entry| entry.file_name() == ".git")) {
        return Err(Error::in_file(folder, "the folder is not empty, so nothing was written"));
    }
    for (name, text) in FILES {
        temblor_files::write_with_folders(&folder.join(name), text.as_bytes()).map_err(Error::new)?;
    }
    let output = temblor_qcc::compile(&Disk, &folder.join(SOURCE), &Options::default()).into_output();
    let output = output.map_err(|messages| Error::new(messages.to_string().trim_start_matches("error: ")))?;
    temblor_files::write_atomically(&folder.join("csprogs.dat"), &output.bytes).map_err(Error::new)
}
