//! A suite file, `NAME.test.toml`, as checked and typed data. `docs/test-suites.md` describes the format.

mod cases;
mod node;
mod steps;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use temblor_base::text::decode_file;
use temblor_engine::{Error, Event, Key};

pub const SUITE_ENDING: &str = ".test.toml";
pub const REFERENCES_ENDING: &str = ".shots";
const LARGEST_FILE: u64 = 64 << 20;
const LONGEST_SLUG: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Renderer {
    Soft,
    Gpu,
}

/// Something that may be set apart for the two renderers.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByRenderer<T>([T; 2]);

impl<T: Copy> ByRenderer<T> {
    pub fn of(&self, renderer: Renderer) -> T {
        self.0[renderer as usize]
    }
}

/// Left, top, width and height. A negative left or top counts from the frame's right or bottom.
pub type Area = [i32; 4];

/// What a shot takes, and how it is compared.
#[derive(Clone, Debug, Default)]
pub struct Framing {
    pub hud_only: bool,
    pub region: Option<Area>,
    pub masks: Vec<Area>,
    pub tolerance: ByRenderer<u8>,
    pub outliers: ByRenderer<usize>,
}

#[derive(Clone, Debug)]
pub struct Shot {
    pub name: String,
    pub framing: Framing,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Vector([f64; 3]),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.fract() == 0.0 => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{}", *number as f32),
            Self::Vector(vector) => write!(out, "{:?}", vector.map(|part| part as f32)),
            Self::Text(text) => write!(out, "{text:?}"),
        }
    }
}

#[derive(Clone, Debug)]
pub enum EntityName {
    Number(usize),
    /// The first of a class.
    Class(String),
}

#[derive(Clone, Debug)]
pub enum Claim {
    Text(String),
    NoText(String),
    /// Each as it was written, its number, and its value.
    Stats(Vec<(String, u8, Value)>),
    Fields(EntityName, Vec<(String, Value)>),
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub claim: Claim,
    /// How far off a number may be.
    pub within: f64,
    /// Frames to run while the claim is false.
    pub timeout: u32,
}

#[derive(Clone, Debug)]
pub enum Action {
    Send(Vec<Event>),
    Press(Key),
    Wait(u32),
    Shot(Shot),
    Expect(Expectation),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub line: usize,
    pub action: Action,
}

/// Where a case's game begins.
#[derive(Clone, Debug, Default)]
pub enum Start {
    #[default]
    Nothing,
    Map(String),
    Demo(String),
    Save(String),
}

/// The files that a case plays with. Cases that agree on it share one build.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Game {
    pub base_dir: Option<PathBuf>,
    pub mods: Vec<String>,
    /// With none, the mods' `.src` files are looked for.
    pub sources: Option<Vec<PathBuf>>,
}

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub name: String,
    pub line: usize,
    pub game: Game,
    pub start: Start,
    pub seed: u64,
    pub cvars: BTreeMap<String, String>,
    pub sizes: Vec<(u32, u32)>,
    /// With none, the HUD's scale is left as it is.
    pub scales: Vec<f32>,
    pub renderers: Vec<Renderer>,
    pub framing: Framing,
    pub steps: Vec<Step>,
}

impl Case {
    pub fn shots(&self) -> impl Iterator<Item = &Shot> {
        self.steps.iter().filter_map(|step| if let Action::Shot(shot) = &step.action { Some(shot) } else { None })
    }
}

#[derive(Debug)]
pub struct Suite {
    pub path: PathBuf,
    pub cases: Vec<Case>,
}

impl Suite {
    pub fn load(path: &Path) -> Result<Self, Error> {
        let failed = |cause: &dyn fmt::Display| Error::new(format_args!("{}: {cause}", path.display()));
        if !path.metadata().map(|file| file.is_file() && file.len() <= LARGEST_FILE).map_err(|cause| failed(&cause))? {
            return Err(failed(&format_args!("a suite is a plain file of at most {} MiB", LARGEST_FILE >> 20)));
        }
        let bytes = std::fs::read(path).map_err(|cause| failed(&cause))?;
        let bytes = decode_file(&bytes);
        let text = str::from_utf8(&bytes).map_err(|cause| {
            let line = bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count();
            failed(&format_args!("line {line} is not UTF-8; save the file as UTF-8"))
        })?;
        Self::parse(path, text)
    }

    fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        let cases = cases::read(text, folder_of(path)).map_err(|fault| fault.render(path, text))?;
        Ok(Self { path: path.to_owned(), cases })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// The file's name without its ending.
    pub fn stem(&self) -> String {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        name.strip_suffix(SUITE_ENDING).unwrap_or(&name).to_owned()
    }

    pub fn references(&self) -> PathBuf {
        self.path.with_file_name(self.stem() + REFERENCES_ENDING)
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A name as a part of a file's name, on any system: its letters and digits in lower case, and single hyphens.
pub fn slug(name: &str) -> String {
    let words = name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let slug = words.collect::<Vec<_>>().join("-").to_lowercase();
    slug[..slug.floor_char_boundary(LONGEST_SLUG)].trim_end_matches('-').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(body: &str) -> String {
        Suite::parse(Path::new("a.test.toml"), &format!("version = 1\n[[case]]\n{body}")).unwrap_err().to_string()
    }

    #[test]
    fn a_name_cannot_choose_a_path() {
        assert_eq!(slug("../../Etc\\passwd: <b>"), "etc-passwd-b");
        assert_eq!(slug(&"é".repeat(99)).len(), LONGEST_SLUG);
    }

    #[test]
    fn each_fault_gives_its_line_and_cause() {
        let with_step = |step: &str| format!("name = 'a'\nsteps = [{{ {step} }}]");
        let cases = [
            ("name = 'a'\nstep = []".to_owned(), 4, "did you mean `steps`?"),
            (with_step("shoot = 'b'"), 4, "did you mean `shot`?"),
            (with_step("shot = 'b', tolerence = 2"), 4, "did you mean `tolerance`?"),
            (with_step("force = { helth = 3 }"), 4, "did you mean `health`?"),
            (with_step("force = { items = ['quads'] }"), 4, "did you mean `quad`?"),
            (with_step("press = 'spaec'"), 4, "did you mean `SPACE`?"),
            (with_step("wait = -1"), 4, "expected a whole number from 0"),
            (with_step("wait = 1, shot = 'b'"), 4, "a step does one thing"),
            (with_step("wait = 1"), 3, "has no shot and expects nothing"),
            (with_step("shot = '..'"), 4, "needs a letter or a digit"),
            (with_step("shot = 'A b' }, { shot = 'a-B'"), 4, "would share a file"),
            ("name = 'a'\nmap = 'a'\ndemo = 'b'".to_owned(), 5, "only one of"),
            ("name = 'a'\ncvars = { a = '\";quit' }".to_owned(), 4, "no quote"),
            ("name = 'a'\nsizes = ['640x0']".to_owned(), 4, "such as \"640x480\""),
            ("name = 'a'\nscales = [2, 2.0]".to_owned(), 4, "listed twice"),
            ("name = 'a".to_owned(), 3, "invalid literal string"),
        ];
        for (body, line, cause) in cases {
            let fault = fault(&body);
            assert!(fault.contains(cause) && fault.contains(&format!("a.test.toml:{line}:")), "{body}\n{fault}");
        }
    }

    #[test]
    fn a_later_version_is_refused_before_its_keys_are_read() {
        let fault = Suite::parse(Path::new("a.test.toml"), "version = 2\nnovelty = 1").unwrap_err().to_string();
        assert!(fault.contains("this Temblor reads only `version = 1`"), "{fault}");
    }

    #[test]
    fn a_case_adds_to_the_default_cvars_and_replaces_the_rest() {
        let text = "version = 1\n[defaults]\nmap = 'a'\ncvars = { a = 1, b = true }\ntolerance = { gpu = 4 }\n\
                    [[case]]\nname = 'c'\ndemo = 'd'\ncvars = { a = 0.5 }\nsteps = [{ shot = 'e', outliers = 7 }]";
        let case = Suite::parse(Path::new("a.test.toml"), text).unwrap().cases.remove(0);
        assert_eq!(case.cvars.values().collect::<Vec<_>>(), ["0.5", "1"]);
        assert!(matches!(&case.start, Start::Demo(name) if name == "d"));
        let framing = &case.shots().next().unwrap().framing;
        assert_eq!((framing.tolerance.0, framing.outliers.0), ([0, 4], [7, 7]));
    }
}
