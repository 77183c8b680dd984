//! BSPX: a directory of named lumps after a map's last one, as FTE's `BSPX_Setup` finds it.
//!
//! Invariant: no fault in here refuses a map. A damaged lump costs a warning, and is left out.

use super::{Bsp, LightGrid};
use crate::error::{Result, Warnings, check_limit, damaged};
use crate::reader::Reader;

const MAX_LUMPS: usize = 256;
const NAME_SIZE: usize = 24;

/// The lumps that change the picture or the game in another engine, and what each holds.
const UNUSED_LUMPS: [(&str, &str); 7] = [
    ("BRUSHLIST", "brushes, for collision with boxes of any size"),
    ("ENVMAP", "cube maps for reflections"),
    ("FACENORMALS", "normals for smooth shading"),
    ("LIGHTGRID_OCTREES", "a light grid with directions"),
    ("LIGHTINGDIR", "the light's directions, for bump mapping"),
    ("SURFENVMAP", "each face's cube map"),
    ("VERTEXNORMALS", "normals for smooth shading"),
];

#[derive(Default)]
pub(super) struct Bspx<'a> {
    lumps: Vec<(String, &'a [u8])>,
    /// The names of the lumps that lie outside the file.
    lost: Vec<String>,
    /// Whether a lump, or the directory itself, has been left out.
    pub is_damaged: bool,
}

impl<'a> Bspx<'a> {
    /// Reads the directory, if there is one. `end` is where the map's last lump ends.
    pub fn find(file: &'a [u8], end: usize, warnings: &mut Warnings) -> Self {
        let mut bspx = Self::default();
        let mut from = Reader::at(file, end.next_multiple_of(4), "BSPX directory");
        if from.array() == Ok(*b"BSPX")
            && let Err(cause) = bspx.read_directory(file, &mut from, warnings)
        {
            warnings.add(format_args!("ignored BSPX lumps: {cause}"));
            bspx.is_damaged = true;
        }
        bspx
    }

    fn read_directory(&mut self, file: &'a [u8], from: &mut Reader<'_>, warnings: &mut Warnings) -> Result<()> {
        let count = from.size()?;
        check_limit("BSPX lumps", count, MAX_LUMPS)?;
        let entries =
            from.records(count, NAME_SIZE + 8, |from| Ok((from.name(NAME_SIZE)?, from.size()?, from.size()?)))?;
        for (name, start, length) in entries {
            match Reader::at(file, start, "data").bytes(length) {
                Ok(bytes) => self.lumps.push((name, bytes)),
                Err(cause) => {
                    warnings.add(format_args!("ignored the BSPX lump {name}: {cause}"));
                    self.lost.push(name);
                    self.is_damaged = true;
                }
            }
        }
        Ok(())
    }

    /// Returns a lump's bytes. An empty lump counts as absent.
    pub fn get(&self, name: &str) -> Option<&'a [u8]> {
        self.lumps.iter().find(|(found, bytes)| found == name && !bytes.is_empty()).map(|&(_, bytes)| bytes)
    }

    /// Whether the directory has this lump, sound or not.
    pub fn names(&self, name: &str) -> bool {
        self.get(name).is_some() || self.lost.iter().any(|lost| lost == name)
    }

    /// Returns what `parse` makes of a lump, or `None` if it is absent or damaged.
    pub fn parse<T>(
        &mut self,
        name: &str,
        warnings: &mut Warnings,
        parse: impl FnOnce(&'a [u8]) -> Result<T>,
    ) -> Option<T> {
        match parse(self.get(name)?) {
            Ok(parsed) => Some(parsed),
            Err(cause) => {
                warnings.add(format_args!("ignored the BSPX lump {name}: {cause}"));
                self.is_damaged = true;
                None
            }
        }
    }
}

/// Splits a lump into samples. There must be as many as the map's own light lump has, unless that is empty.
fn samples<const SIZE: usize>(bytes: &[u8], wanted: usize) -> Result<&[[u8; SIZE]]> {
    let found = bytes.len();
    match bytes.as_chunks() {
        (samples, []) if wanted == 0 || samples.len() == wanted => Ok(samples),
        _ if wanted == 0 => damaged(format_args!("its {found} bytes are not a whole number of {SIZE}-byte samples")),
        _ => damaged(format_args!("it has {found} bytes, but the map's light needs {}", SIZE * wanted)),
    }
}

/// Nine bits each of red, green and blue share an exponent of five. A value of 1 is normal light, which is 128 here.
fn unpack_e5bgr9(&bytes: &[u8; 4]) -> [u8; 3] {
    const EXPONENT_BIAS: u32 = 15 + 9 - 7;
    let packed = u32::from_le_bytes(bytes);
    [0, 9, 18].map(|shift| {
        let scaled = u64::from(packed >> shift & 0x1ff) << (packed >> 27);
        ((scaled + (1 << (EXPONENT_BIAS - 1))) >> EXPONENT_BIAS).min(255) as u8
    })
}

impl Bsp {
    /// Reads the lumps that do not depend on the faces, and names those that are of no use here.
    pub(super) fn read_bspx(&mut self, bspx: &mut Bspx<'_>) {
        self.bspx_lumps = bspx.lumps.iter().map(|(name, bytes)| (name.clone(), bytes.len())).collect();
        let wanted = self.light.len();
        let warnings = &mut self.warnings;
        let high_range = |bytes| Ok(samples(bytes, wanted)?.iter().map(unpack_e5bgr9).collect());
        let colored = bspx
            .parse("LIGHTING_E5BGR9", warnings, high_range)
            .or_else(|| bspx.parse("RGBLIGHTING", warnings, |bytes| Ok(samples(bytes, wanted)?.to_vec())));
        if let Some(light) = colored {
            self.light = light;
        }
        self.light_grid = bspx.parse("LIGHTGRID_OCTREE", warnings, LightGrid::parse);
        for (name, content) in UNUSED_LUMPS {
            if bspx.get(name).is_some() {
                warnings.add(format_args!("the BSPX lump {name} is not used; it holds {content}"));
            }
        }
    }
}
