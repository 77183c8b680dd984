//! Every parser, on files that the tests build.

mod bspx;
mod maps;
mod mesh_formats;
mod meshes;
mod models;
mod pictures;
mod sounds;
mod texts;

/// The message of a parse that must fail.
fn refusal<T: std::fmt::Debug>(outcome: Result<T, temblor_formats::FormatError>) -> String {
    outcome.unwrap_err().to_string()
}
