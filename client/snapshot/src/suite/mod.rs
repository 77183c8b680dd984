//! Reads a suite file, `NAME.test.toml`. `docs/test-suites.md` describes the format.

mod cases;
mod framing;
mod model;
mod names;
mod node;
mod steps;

use std::path::{Path, PathBuf};

use temblor_base::text::{decode_file, letters};
use temblor_engine::Error;

pub use model::*;
pub use names::slug;

pub const SUITE_ENDING: &str = ".test.toml";
pub const REFERENCES_ENDING: &str = ".shots";
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub struct Suite {
    pub path: PathBuf,
    /// The file's name without its ending.
    pub stem: String,
    /// The folder of its references.
    pub references: PathBuf,
    pub cases: Vec<Case>,
    pub warning: Option<String>,
}

pub fn has_ending(path: &Path, ending: &str) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    name[name.len().saturating_sub(ending.len())..].eq_ignore_ascii_case(ending.as_bytes())
}

impl Suite {
    pub fn load(path: &Path) -> Result<Self, Error> {
        if path.metadata().is_ok_and(|file| file.len() > MAX_FILE_BYTES) {
            return Err(Error::in_file(path, format_args!("a suite may have at most {} MiB", MAX_FILE_BYTES >> 20)));
        }
        Self::parse(path, &temblor_files::read_file(path).map_err(Error::new)?)
    }

    fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let bytes = decode_file(bytes);
        let text = letters(&bytes);
        let cases = cases::read(&text, folder_of(path)).map_err(|error| error.render(path, &text))?;
        let name = letters(path.file_name().unwrap_or_default().as_encoded_bytes());
        let stem = name[..name.len() - if has_ending(path, SUITE_ENDING) { SUITE_ENDING.len() } else { 0 }].to_owned();
        let references = path.with_file_name(format!("{stem}{REFERENCES_ENDING}"));
        let warning = first_guessed_line(&bytes).map(|line| {
            format!(
                "{}:{line}: this is not UTF-8, and is read as Latin-1; if it is not, save it as UTF-8",
                path.display()
            )
        });
        Ok(Self { path: path.to_owned(), stem, references, cases, warning })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }
}

/// A file does not say what its code page is, which matters outside the comments.
fn first_guessed_line(text: &[u8]) -> Option<usize> {
    let is_guess = |line: &[u8]| str::from_utf8(line).is_err() && !line.trim_ascii_start().starts_with(b"#");
    text.split(|&byte| byte == b'\n').position(is_guess).map(|index| index + 1)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(body: &str) -> String {
        Suite::parse(Path::new("a.test.toml"), format!("version = 1\n[[case]]\n{body}").as_bytes())
            .unwrap_err()
            .to_string()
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
            let error = error(&body);
            assert!(error.contains(cause) && error.contains(&format!("a.test.toml:{line}:")), "{body}\n{error}");
        }
    }

    #[test]
    fn a_later_version_is_refused_before_its_keys_are_read() {
        let error = Suite::parse(Path::new("a.test.toml"), b"version = 2\nnovelty = 1").unwrap_err().to_string();
        assert!(error.contains("this Temblor reads only `version = 1`"), "{error}");
    }

    #[test]
    fn a_case_adds_to_the_default_cvars_and_replaces_the_rest() {
        let text = "version = 1\n[defaults]\nmap = 'a'\ncvars = { a = 1, b = true }\ntolerance = { gpu = 4 }\n\
                    [[case]]\nname = 'c'\ndemo = 'd'\ncvars = { a = 0.5 }\nsteps = [{ shot = 'e', outliers = 7 }]";
        let case = Suite::parse(Path::new("a.test.toml"), text.as_bytes()).unwrap().cases.remove(0);
        assert_eq!(case.cvars.values().map(|setting| &setting.text).collect::<Vec<_>>(), ["0.5", "1"]);
        assert!(matches!(&case.start, Start::Demo(name) if name == "d"));
        let framing = &case.shots().next().unwrap().framing;
        assert_eq!((framing.tolerance.0, framing.outliers.0), ([0, 4], [7, 7]));
    }
}
