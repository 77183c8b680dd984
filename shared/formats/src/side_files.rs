//! How a loader reaches the other files that a model needs, without doing I/O itself.

use crate::Pixels;

/// The files around the model that is being loaded. One that is damaged counts as absent, and costs a warning.
pub trait SideFiles {
    /// The model's own name, such as `progs/player.mdl`.
    fn model_name(&self) -> &str;

    /// A file from the model's own mod or a higher one.
    fn read(&mut self, name: &str) -> Option<Vec<u8>>;

    /// Whether a name in the model's own mod or a higher one begins so. It is quicker than asking for several files.
    fn any_starts_with(&mut self, prefix: &str) -> bool;

    /// A picture in any format and from any mod, by its name without an extension.
    fn picture(&mut self, name: &str) -> Option<Pixels>;
}

/// It has no files, and serves a model that is read by itself.
pub struct NoSideFiles;

impl SideFiles for NoSideFiles {
    fn model_name(&self) -> &str {
        ""
    }

    fn read(&mut self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn any_starts_with(&mut self, _: &str) -> bool {
        false
    }

    fn picture(&mut self, _: &str) -> Option<Pixels> {
        None
    }
}
