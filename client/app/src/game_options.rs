//! Picks Quake's own options (`-game x`, `+map y`) out of the command line, and leaves the rest for clap.

use std::ffi::OsString;
use std::iter::Peekable;
use std::net::IpAddr;
use std::path::PathBuf;
use std::str::FromStr;

use temblor_base::text::letters;

/// How many players `-listen` and `-dedicated` admit when given no number.
pub const DEFAULT_PLAYERS: usize = 8;

/// Other engines' options whose value is not a number, and so would pass for an argument of ours.
const IGNORED_WITH_TEXT: &[&str] = &["-userdir", "-cddev", "-sndspeed", "-homedir", "-sessionid", "-cachedir", "-path"];
/// The options that name a mission pack, in the order in which Ironwail stacks them.
const PACKS: [&str; 3] = ["rogue", "hipnotic", "quoth"];

#[derive(Debug, Default, PartialEq)]
pub struct GameOptions {
    pub base_dirs: Vec<PathBuf>,
    pub base_games: Vec<String>,
    /// The mission packs that options of their own ask for. They lie beneath `games`.
    pub packs: Vec<PathBuf>,
    pub games: Vec<PathBuf>,
    /// One console line for each `+command`.
    pub commands: Vec<String>,
    pub fullscreen: Option<bool>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub no_sound: bool,
    pub listen: Option<usize>,
    pub dedicated: Option<usize>,
    pub ip: Option<IpAddr>,
    pub port: Option<u16>,
    /// Options of other engines, which mean nothing here.
    pub ignored: Vec<String>,
}

type Words = Peekable<std::vec::IntoIter<OsString>>;

impl GameOptions {
    /// Returns the game options and the words that are not theirs, or what is wrong with the usage.
    pub fn split(words: Vec<OsString>) -> Result<(Self, Vec<OsString>), String> {
        let mut options = Self::default();
        let mut rest = Vec::new();
        let mut words = words.into_iter().peekable();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy().into_owned();
            if let Some(name) = text.strip_prefix('+') {
                options.commands.push(console_line(name, &mut words));
            } else if is_game_option(&text) {
                options.take(&text.to_ascii_lowercase(), &mut words)?;
            } else {
                rest.push(word);
            }
        }
        options.packs.sort_by_key(|pack| PACKS.iter().position(|name| pack.as_os_str() == *name));
        Ok((options, rest))
    }

    fn take(&mut self, option: &str, words: &mut Words) -> Result<(), String> {
        match option {
            "-basedir" => self.base_dirs.push(value(option, words)?.into()),
            "-basegame" => self.base_games.push(letters(value(option, words)?.as_encoded_bytes()).into_owned()),
            "-game" => self.games.push(value(option, words)?.into()),
            _ if PACKS.contains(&&option[1..]) => self.packs.push(option[1..].into()),
            "-window" | "-w" => self.fullscreen = Some(false),
            "-fullscreen" | "-f" => self.fullscreen = Some(true),
            "-width" => self.width = Some(parsed(option, words, "a number of pixels")?),
            "-height" => self.height = Some(parsed(option, words, "a number of pixels")?),
            "-nosound" => self.no_sound = true,
            "-listen" => self.listen = Some(number(words).unwrap_or(DEFAULT_PLAYERS)),
            "-dedicated" => self.dedicated = Some(number(words).unwrap_or(DEFAULT_PLAYERS)),
            "-ip" => self.ip = Some(parsed(option, words, "an IP address")?),
            "-port" => self.port = Some(parsed(option, words, "a port number")?),
            _ => {
                words.next_if(|word| IGNORED_WITH_TEXT.contains(&option) || parse::<f64>(word).is_some());
                self.ignored.push(option.to_owned());
            }
        }
        Ok(())
    }
}

/// A game option is one dash and a word. `-o` and `--size` are clap's, and `-5` is a number.
fn is_game_option(word: &str) -> bool {
    matches!(word, "-w" | "-f")
        || matches!(word.as_bytes(), [b'-', first, second, ..] if first.is_ascii_alphabetic() && second.is_ascii_alphanumeric())
}

fn starts_option(word: &OsString) -> bool {
    match word.as_encoded_bytes() {
        [b'+', ..] | [b'-', b'-', ..] => true,
        [b'-', first, ..] => first.is_ascii_alphabetic(),
        _ => false,
    }
}

/// What the shell kept as one word stays one word, and never becomes a second command.
fn console_line(name: &str, words: &mut Words) -> String {
    let mut line = name.to_owned();
    // `+bind w +forward` is one command, though other engines cut it in two.
    let takes_button = |line: &str| matches!(line.split(' ').collect::<Vec<_>>()[..], ["bind" | "alias", _]);
    while let Some(word) = words.next_if(|word| !starts_option(word) || takes_button(&line)) {
        line += &format!(" \"{}\"", letters(word.as_encoded_bytes()).replace(['"', '\n', '\r'], ""));
    }
    line
}

fn value(option: &str, words: &mut Words) -> Result<OsString, String> {
    words.next_if(|word| !starts_option(word)).ok_or_else(|| format!("{option} needs a value"))
}

fn parse<T: FromStr>(word: &OsString) -> Option<T> {
    word.to_str()?.parse().ok()
}

fn parsed<T: FromStr>(option: &str, words: &mut Words, wanted: &str) -> Result<T, String> {
    let word = value(option, words)?;
    parse(&word).ok_or_else(|| format!("{option} needs {wanted}, not {word:?}"))
}

fn number(words: &mut Words) -> Option<usize> {
    parse(&words.next_if(|word| parse::<usize>(word).is_some())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(words: &[&str]) -> Result<(GameOptions, Vec<OsString>), String> {
        GameOptions::split(words.iter().map(OsString::from).collect())
    }

    #[test]
    fn both_kinds_of_option_mix() {
        let line = "shot -game a +map e1-m1 -o x.png -rogue +setpos 1 -2 -.5 --frames 3 -heapsize 9 -listen +god";
        let (options, rest) = split(&line.split(' ').collect::<Vec<_>>()).unwrap();
        assert_eq!(rest, ["shot", "-o", "x.png", "--frames", "3"]);
        assert_eq!((options.games, options.packs), (vec!["a".into()], vec!["rogue".into()]));
        assert_eq!(options.commands, ["map \"e1-m1\"", "setpos \"1\" \"-2\" \"-.5\"", "god"]);
        assert_eq!((options.ignored, options.listen), (vec!["-heapsize".into()], Some(8)));
    }

    #[test]
    fn a_shell_word_stays_one_word() {
        let (options, _) = split(&["+name", "a; \"quit", "+bind", "w", "+forward", "+wait"]).unwrap();
        assert_eq!(options.commands, ["name \"a; quit\"", "bind \"w\" \"+forward\"", "wait"]);
    }

    #[test]
    fn a_bad_value_names_its_option() {
        assert_eq!(split(&["-game", "+map"]).unwrap_err(), "-game needs a value");
        assert_eq!(split(&["-port", "high"]).unwrap_err(), "-port needs a port number, not \"high\"");
    }
}
