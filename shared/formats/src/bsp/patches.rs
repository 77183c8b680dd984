//! Files beside a map that replace parts of it. One that is refused leaves the map as it was.

use temblor_base::text::{decode_file, until_nul};

use super::{Bsp, Version};
use crate::entities::Entities;
use crate::error::{Result, damaged};
use crate::reader::Reader;

const LIT_VERSION: i32 = 1;
const VIS_NAME_SIZE: usize = 32;

impl Bsp {
    /// Coloured light, from a `.lit` file.
    pub fn apply_lit(&mut self, bytes: &[u8]) -> Result<()> {
        let mut from = Reader::new(bytes, "header");
        from.magic(b"QLIT", "a .lit file")?;
        from.version(LIT_VERSION, ".lit")?;
        let found = from.rest.len();
        let wanted = 3 * self.light.len();
        if found != wanted {
            return damaged(format_args!("it has {found} bytes of light, but this build of the map needs {wanted}"));
        }
        self.light.as_flattened_mut().copy_from_slice(from.rest);
        Ok(())
    }

    /// Other entities, from an `.ent` file as an editor saved it.
    pub fn apply_ent(&mut self, bytes: &[u8]) -> Result<()> {
        let text = decode_file(bytes);
        if Entities::new(&text).try_fold(0, |count, entity| entity.map(|_| count + 1))? == 0 {
            return damaged("it has no entities");
        }
        self.entities = until_nul(&text).to_vec();
        Ok(())
    }

    /// Visibility and leaves, from the entry for `file_name`, such as `e1m1.bsp`, in a VisPatch file.
    /// Says whether there was one. Only version 29 maps are patched.
    pub fn apply_vis(&mut self, bytes: &[u8], file_name: &str) -> Result<bool> {
        let mut entries = Reader::new(bytes, "entries");
        while self.version == Version::Bsp29 && !entries.rest.is_empty() {
            let name = entries.name(VIS_NAME_SIZE)?;
            let size = entries.size()?;
            if !name.eq_ignore_ascii_case(file_name) {
                entries.bytes(size)?;
                continue;
            }
            let mut section = || entries.size().and_then(|size| entries.bytes(size));
            let vis = section()?;
            let leaves = section()?;
            let leaves = self.read_leaves(Reader::new(leaves, "leaves"), vis.len())?;
            if leaves.len() != self.leaves.len() {
                return damaged("it was made for another build of the map");
            }
            (self.vis, self.leaves) = (vis.to_vec(), leaves);
            self.link_parents();
            return Ok(true);
        }
        Ok(false)
    }
}
