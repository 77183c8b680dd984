//! One module for each of the program's commands.

pub mod bench;
pub mod check;
pub mod info;
pub mod manual;
pub mod new;
pub mod play;
pub mod qcc;
pub mod run;
pub mod serve;
pub mod shot;
pub mod test;

use std::path::Path;

/// Reads the `.lno` file of compiled QuakeC, if it has one.
fn lines_beside(progs: &Path) -> Option<Vec<u8>> {
    temblor_files::read_file(&temblor_files::find_path(Path::new(""), progs.with_extension("lno"), Path::is_file)?).ok()
}
