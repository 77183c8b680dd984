//! The text of a saved game: a header of one value a line, a block of globals, then a block for each entity.
//!
//! Version 5 is id's. Version 6, the re-release's, has one more line, which names the game folder.

use std::io::Write;

use temblor_base::number::{leading_f64, parse_f32};
use temblor_base::text::{decode_file, letters, plain};
use temblor_formats::FormatError;
use temblor_formats::entities::{Entities, Entity as Block};
use temblor_protocol::constants::STOCK_LIGHTSTYLES;

use crate::handles::SpawnParms;

const VERSION: u32 = 5;
const VERSION_WITH_GAME: u32 = 6;
const TITLE_LENGTH: usize = 39;
const LEVEL_NAME_LENGTH: usize = 22;
/// This starts each of our own lines after the last entity. Other engines skip them as comments.
const NOTE: &[u8] = b"// temblor ";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SaveError {
    #[error("not a saved game of version 5 or 6")]
    Version,
    #[error("the file ends before its {0}")]
    Truncated(&'static str),
    #[error("expected the {what} on this line, found {found:?}")]
    NotANumber { what: &'static str, found: String },
    #[error(transparent)]
    Blocks(#[from] FormatError),
}

/// What a menu shows of a save, and what the engine must set up before it loads one.
#[derive(Clone, Debug, PartialEq)]
pub struct SaveHeader {
    /// The level's name and the kills, with blanks between words.
    pub title: Vec<u8>,
    /// The game folder, which only version 6 records.
    pub game: Option<String>,
    pub map: String,
    pub skill: u8,
    pub time: f64,
    pub(crate) parms: SpawnParms,
}

pub(crate) struct SaveFile<'a> {
    pub header: SaveHeader,
    pub lightstyles: Vec<&'a [u8]>,
    pub globals: Block<'a>,
    /// An empty block is a free slot.
    pub entities: Vec<Block<'a>>,
    /// What the stock format has no place for. Each note has a kind, a number and a text.
    pub notes: Vec<(&'a [u8], usize, &'a [u8])>,
}

#[derive(Clone)]
struct Lines<'a>(&'a [u8]);

impl<'a> Lines<'a> {
    fn next(&mut self, what: &'static str) -> Result<&'a [u8], SaveError> {
        let end = self.0.iter().position(|&byte| byte == b'\n').ok_or(SaveError::Truncated(what))?;
        let line = self.0[..end].trim_ascii();
        self.0 = &self.0[end + 1..];
        Ok(line)
    }

    fn file_name(&mut self, what: &'static str) -> Result<String, SaveError> {
        Ok(letters(self.next(what)?).into_owned())
    }

    fn number(&mut self, what: &'static str) -> Result<f64, SaveError> {
        let line = self.next(what)?;
        match leading_f64(line) {
            (_, 0) => Err(SaveError::NotANumber { what, found: plain(&line[..line.len().min(TITLE_LENGTH)]) }),
            (number, _) => Ok(number),
        }
    }

    /// Older engines leave a level name's newlines in, so the title goes on while it is short of its fixed length.
    fn title(&mut self) -> Result<Vec<u8>, SaveError> {
        let mut title = self.next("title")?.to_vec();
        let is_number = |line: &[u8]| !line.is_empty() && leading_f64(line).1 == line.len();
        while title.len() < TITLE_LENGTH && !self.clone().next("title").is_ok_and(is_number) {
            title.push(b' ');
            title.extend(self.next("title")?);
        }
        Ok(title.into_iter().map(|byte| if byte == b'_' { b' ' } else { byte }).collect())
    }
}

impl SaveHeader {
    /// Reads the header. It needs only the first few hundred bytes of the file.
    pub fn parse(bytes: &[u8]) -> Result<Self, SaveError> {
        Self::read(&mut Lines(&decode_file(bytes)))
    }

    fn read(lines: &mut Lines<'_>) -> Result<Self, SaveError> {
        let game = match lines.next("version").map(|line| parse_f32(line) as u32) {
            Ok(VERSION) => None,
            Ok(VERSION_WITH_GAME) => Some(lines.file_name("game folder")?),
            _ => return Err(SaveError::Version),
        };
        let title = lines.title()?;
        let mut parms = SpawnParms::default();
        for parm in &mut parms {
            *parm = parse_f32(lines.next("spawn parms")?);
        }
        // Version 1.06 of the game wrote the skill as a fraction.
        let skill = (lines.number("skill level")? + 0.1).clamp(0.0, 3.0) as u8;
        let map = lines.file_name("map name")?;
        let time = lines.number("time")?.clamp(0.0, f64::from(f32::MAX));
        Ok(Self { title: title.trim_ascii_end().to_vec(), game, map, skill, time, parms })
    }

    pub(crate) fn compose_title(level: &[u8], killed: i32, monsters: i32) -> Vec<u8> {
        let mut title = level[..level.len().min(LEVEL_NAME_LENGTH)].to_vec();
        title.resize(LEVEL_NAME_LENGTH, b' ');
        title.extend(format!("kills:{killed:3}/{monsters:3}").bytes());
        title
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        _ = writeln!(out, "{VERSION}");
        // Other engines read the title as one word.
        let glyphs = self.title.iter().map(|&glyph| if glyph & 0x7f <= b' ' { b'_' } else { glyph });
        out.extend(glyphs.chain(std::iter::repeat(b'_')).take(TITLE_LENGTH));
        out.push(b'\n');
        for parm in self.parms {
            _ = writeln!(out, "{parm:.6}");
        }
        _ = writeln!(out, "{}\n{}\n{:.6}", self.skill, self.map, self.time);
    }
}

impl<'a> SaveFile<'a> {
    /// The bytes must have been through `decode_file`.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, SaveError> {
        let mut lines = Lines(bytes);
        let header = SaveHeader::read(&mut lines)?;
        let lightstyles = (0..STOCK_LIGHTSTYLES).map(|_| lines.next("light styles")).collect::<Result<_, _>>()?;
        let heading = &bytes[..bytes.len() - lines.0.len()];
        let mut entities = Entities::after(heading, lines.0).collect::<Result<Vec<_>, _>>()?;
        // There must be blocks for the globals, the world and the player.
        if entities.len() < 3 {
            return Err(SaveError::Truncated("entities"));
        }
        let globals = entities.remove(0);
        let last_lines = lines.0.rsplit(|&byte| byte == b'\n').take_while(|line| !line.starts_with(b"}"));
        let mut notes: Vec<_> = last_lines.filter_map(read_note).collect();
        notes.reverse();
        Ok(Self { header, lightstyles, globals, entities, notes })
    }
}

fn read_note(line: &[u8]) -> Option<(&[u8], usize, &[u8])> {
    let mut words = line.strip_prefix(NOTE)?.trim_ascii_end().splitn(3, |&byte| byte == b' ');
    Some((words.next()?, parse_f32(words.next()?) as usize, words.next().unwrap_or_default()))
}

pub(crate) fn write_note(out: &mut Vec<u8>, kind: &str, number: usize, text: &[u8]) {
    out.extend_from_slice(NOTE);
    _ = write!(out, "{kind} {number} ");
    out.extend(text.iter().filter(|&&byte| byte >= b' '));
    out.push(b'\n');
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Vec<u8> {
        let title = SaveHeader::compose_title(b"Two\nlines \xa0", 3, 40);
        let mut out = Vec::new();
        SaveHeader { title, game: None, map: "e1m1".into(), skill: 2, time: 12.5, parms: [1.5; 16] }.write(&mut out);
        out.extend(b"m\n".repeat(STOCK_LIGHTSTYLES));
        out.extend(b"{\n\"a\" \"}\"\n}\n{ // #0\n\"message\" \"x\ny\"\n}\n{\n}\n/* more */\n");
        write_note(&mut out, "lightstyle", 70, b"az");
        out
    }

    #[test]
    fn a_written_file_reads_back() {
        let bytes = sample();
        let file = SaveFile::parse(&bytes).unwrap();
        assert_eq!(file.header.title, b"Two lines             kills:  3/ 40");
        assert_eq!((file.header.map.as_str(), file.header.skill, file.header.time), ("e1m1", 2, 12.5));
        assert_eq!(file.globals.pairs, [(&b"a"[..], &b"}"[..])]);
        assert_eq!(file.entities[0].get("message"), Some(&b"x\ny"[..]));
        assert!(file.entities[1].pairs.is_empty());
        assert_eq!(file.notes, [(&b"lightstyle"[..], 70, &b"az"[..])]);
    }

    #[test]
    fn version_six_names_its_game() {
        let bytes = [b"6\r\nrogue\r", &sample()[1..]].concat();
        assert_eq!(SaveHeader::parse(&bytes).unwrap().game.as_deref(), Some("rogue"));
        assert_eq!(SaveHeader::parse(b"7\n"), Err(SaveError::Version));
    }

    #[test]
    fn a_title_may_span_lines_but_a_shifted_header_is_refused() {
        let text = String::from_utf8_lossy(&sample()).into_owned();
        let header = SaveHeader::parse(text.replace("Two_lines", "2\n\n3rd_way").as_bytes()).unwrap();
        assert_eq!((&header.title[..10], header.map.as_str()), (&b"2  3rd way"[..], "e1m1"));
        let error = SaveHeader::parse(text.replacen("1.500000\n", "", 1).as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), "expected the skill level on this line, found \"e1m1\"");
    }

    #[test]
    fn a_file_cut_short_is_refused() {
        let bytes = sample();
        let last_brace = bytes.iter().rposition(|&byte| byte == b'}').unwrap();
        assert!((0..=last_brace).all(|end| SaveFile::parse(&bytes[..end]).is_err()));
    }
}
