//! What a build is asked to do, and FTEQCC's command-line spelling of it.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::diagnostic::MessageFormat;
use crate::settings::{Flags, Level, Settings, Target};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub target: Target,
    /// Macros, as name and body.
    pub defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// Replaces the output name that the source gives for the first module.
    pub output: Option<PathBuf>,
    pub(crate) settings: Settings,
}

/// A parsed command line.
#[derive(Clone, Debug)]
pub struct Invocation {
    /// The `.src` or `.qc` file; `progs.src` unless one is named.
    pub source: PathBuf,
    pub options: Options,
    pub format: MessageFormat,
    /// Arguments that FTEQCC knows and that have no effect here.
    pub ignored: Vec<String>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum UsageError {
    #[error("`{0}` needs a value")]
    MissingValue(String),
    #[error("unknown option `{0}`")]
    UnknownOption(String),
    #[error("unknown target `{0}`: use `q1` or `fte`")]
    UnknownTarget(String),
    #[error("unknown standard `{0}`: use `fteqcc`, `qcc` or `hcc`")]
    UnknownStandard(String),
    #[error("unknown message format `{0}`: use `short` or `long`")]
    UnknownFormat(String),
    #[error("two source files, `{0}` and `{1}`: list them in a .src file")]
    SecondSource(String, String),
}

/// Table sizes and the like, each followed by a value.
const IGNORED_WITH_VALUE: &[&str] = &[
    "-max_regs",
    "-max_strings",
    "-max_globals",
    "-max_fields",
    "-max_statements",
    "-max_functions",
    "-max_types",
    "-max_temps",
    "-max_macros",
    "-copyright",
];
const IGNORED: &[&str] = &["-v", "-nopause", "-pause", "-log", "-nolog", "-stdout", "-progdefs", "-debug", "-g"];

const FORMAT_PREFIX: &str = "--message-format=";

fn message_format(name: &str) -> Result<MessageFormat, UsageError> {
    match name {
        "short" => Ok(MessageFormat::Short),
        "long" | "human" => Ok(MessageFormat::Long),
        _ => Err(UsageError::UnknownFormat(name.into())),
    }
}

impl Invocation {
    /// Reads the arguments that follow the program's name.
    pub fn parse(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self, UsageError> {
        let text = |word: &OsString| word.to_string_lossy().into_owned();
        let mut arguments = arguments.into_iter().map(Into::<OsString>::into);
        let mut options = Options::default();
        let mut format = MessageFormat::Long;
        let mut ignored = Vec::new();
        let mut folder = OsString::new();
        let mut source = None::<OsString>;
        while let Some(word) = arguments.next() {
            let argument = text(&word);
            let mut value = || arguments.next().ok_or_else(|| UsageError::MissingValue(argument.clone()));
            let mut named = None;
            match argument.as_str() {
                "--message-format" => format = message_format(&text(&value()?))?,
                joined if joined.starts_with(FORMAT_PREFIX) => format = message_format(&joined[FORMAT_PREFIX.len()..])?,
                "-src" => folder = value()?,
                "-srcfile" => named = Some(value()?),
                "-o" | "--output" => options.output = Some(value()?.into()),
                "-I" => options.include_folders.push(value()?.into()),
                "-D" | "-T" | "-U" => _ = options.apply(&format!("{argument}{}", text(&value()?)))?,
                known if IGNORED_WITH_VALUE.contains(&known) => _ = value()?,
                known if IGNORED.contains(&known) => {}
                option if option.starts_with('-') => {
                    if !options.apply(option)? {
                        ignored.push(option.into());
                    }
                }
                _ => named = Some(word),
            }
            if let Some(named) = named
                && let Some(first) = source.replace(named.clone())
            {
                return Err(UsageError::SecondSource(text(&first), text(&named)));
            }
        }
        let source = PathBuf::from(folder).join(source.unwrap_or("progs.src".into()));
        Ok(Self { source, options, format, ignored })
    }
}

impl Options {
    /// Applies one option that carries its value, such as `-DNAME=1` or `-Flo`. Returns whether it has an effect.
    pub fn apply(&mut self, option: &str) -> Result<bool, UsageError> {
        let unknown = || UsageError::UnknownOption(option.into());
        if let Some(standard) = option.strip_prefix("-std=") {
            return self.apply_standard(standard).map(|()| true);
        }
        let (letter, value) = option.split_at_checked(2).ok_or_else(unknown)?;
        let (name, on) = value.strip_prefix("no-").map_or((value, true), |name| (name, false));
        match letter {
            "-D" => {
                let (name, body) = value.split_once('=').unwrap_or((value, "1"));
                self.defines.push((name.into(), body.into()));
            }
            "-U" => self.defines.retain(|define| define.0 != value),
            "-I" => self.include_folders.push(value.into()),
            "-o" => self.output = Some(value.into()),
            "-T" => self.target = Target::from_name(value).ok_or_else(|| UsageError::UnknownTarget(value.into()))?,
            "-F" | "-f" => return Ok(self.settings.set_flag(name, on)),
            "-K" => return Ok(self.settings.keywords.set(name, on)),
            "-W" => self.apply_warning(name, on),
            // Every safe optimisation is always on.
            "-O" => {}
            _ => return Err(unknown()),
        }
        Ok(true)
    }

    fn apply_warning(&mut self, name: &str, on: bool) {
        match (name, on) {
            ("all" | "extra", true) => self.settings.move_levels(Level::Off, Level::On),
            ("none", _) | ("all", false) => self.settings.move_levels(Level::On, Level::Off),
            ("error", true) => self.settings.move_levels(Level::On, Level::Error),
            ("error", false) => self.settings.move_levels(Level::Error, Level::On),
            _ => match name.strip_prefix("error-").or(name.strip_prefix("error=")) {
                Some(code) => self.settings.set_level(code, if on { Level::Error } else { Level::On }),
                None => self.settings.set_level(name, if on { Level::On } else { Level::Off }),
            },
        }
    }

    fn apply_standard(&mut self, standard: &str) -> Result<(), UsageError> {
        match standard.to_ascii_lowercase().as_str() {
            "fteqcc" => {}
            "qcc" | "id" | "vanilla" => self.settings.flags.remove(Flags::IF_VECTOR | Flags::VECTOR_LOGIC),
            "hcc" | "hexenc" => {
                for keyword in ["thinktime", "until", "loop"] {
                    self.settings.keywords.set(keyword, true);
                }
            }
            _ => return Err(UsageError::UnknownStandard(standard.into())),
        }
        Ok(())
    }
}
