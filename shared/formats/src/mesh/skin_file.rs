//! A `.skin` file, which names a picture for each surface of a model.
//!
//! A line is Quake III's `SURFACE,PICTURE`, or the `replace SURFACE PICTURE` of DarkPlaces and FTE.

use std::collections::BTreeMap;

use temblor_base::text::decode_file;
use temblor_base::token::Tokens;

use super::MAX_SURFACES;
use super::loaders::geometry::name;

/// As in Ironwail, a skin is an animation of up to this many pictures.
pub(super) const MAX_SKIN_PICTURES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SkinFile {
    /// The pictures of each surface, by its name in lower case.
    surfaces: BTreeMap<String, Vec<String>>,
}

impl SkinFile {
    /// Lines of any other kind are skipped, as are those of tags, which name no picture.
    pub fn parse(bytes: &[u8]) -> Self {
        let mut file = Self::default();
        for line in decode_file(bytes).split(|&byte| byte == b'\n') {
            if let Some([surface, picture]) = split_line(line)
                && !picture.is_empty()
                && file.surfaces.len() <= MAX_SURFACES
            {
                let pictures = file.surfaces.entry(surface.to_ascii_lowercase()).or_default();
                if pictures.len() < MAX_SKIN_PICTURES {
                    pictures.push(picture);
                }
            }
        }
        file
    }

    /// The pictures that it names for a surface. As in Ironwail, several are an animation.
    pub fn pictures(&self, surface: &str) -> &[String] {
        // DarkPlaces calls an MDL's one surface "default", and in FTE an empty name fits every surface.
        let surface = if surface.is_empty() { "default".to_owned() } else { surface.to_ascii_lowercase() };
        self.surfaces.get(&surface).or_else(|| self.surfaces.get("")).map_or(&[], Vec::as_slice)
    }
}

fn split_line(line: &[u8]) -> Option<[String; 2]> {
    let mut words = Tokens::new(line).map(|token| token.text);
    if words.next()? == b"replace" {
        return Some([name(words.next()?), name(words.next()?)]);
    }
    let line = &line[..line.windows(2).position(|pair| pair == b"//").unwrap_or(line.len())];
    let comma = line.iter().position(|&byte| byte == b',')?;
    Some([&line[..comma], &line[comma + 1..]].map(|part| name(part.trim_ascii()).trim_matches('"').to_owned()))
}
