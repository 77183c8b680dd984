//! Runs the stages over a root file, and over each further module that it names.

use std::path::{Path, PathBuf};

use bumpalo::Bump;
use temblor_progs::Progs;

use crate::diagnostic::{Diagnostic, MessageFormat, Severity};
use crate::module::{self, Module};
use crate::options::Options;
use crate::preprocess::{Manifest, preprocess};
use crate::reader::{Memory, Reader, folder_of, resolve, tidy};
use crate::session::Session;
use crate::settings::Flags;
use crate::{emit, limits, parse};

/// One compiled module.
#[derive(Clone, Debug)]
pub struct Output {
    /// Where the source or the options ask for it to go.
    pub path: PathBuf,
    /// The module has its line numbers, unless `-Fno-lno` was given.
    pub progs: Progs,
    /// The contents of the `.dat` file.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct Build {
    /// The root's own module first, if it has any code. Empty if any module has an error.
    pub outputs: Vec<Output>,
    pub files_read: Vec<PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Build {
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub fn succeeded(&self) -> bool {
        self.errors().next().is_none()
    }

    pub fn render(&self, format: MessageFormat) -> String {
        self.diagnostics.iter().map(|diagnostic| diagnostic.render(format)).collect()
    }

    /// Returns the first module, or every message as one text.
    pub fn into_output(mut self) -> Result<Output, CompileError> {
        if self.outputs.is_empty() {
            return Err(CompileError(self.render(MessageFormat::Long)));
        }
        Ok(self.outputs.swap_remove(0))
    }
}

/// The messages of a failed build.
#[derive(Clone, thiserror::Error)]
#[error("{0}")]
pub struct CompileError(pub String);

/// Shows the messages as they are, so that `unwrap` in a test is readable.
impl std::fmt::Debug for CompileError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "\n{}", self.0)
    }
}

/// Compiles one text with the default options.
pub fn compile_str(source: &str) -> Result<Output, CompileError> {
    compile(&Memory::default().with("main.qc", source), Path::new("main.qc"), &Options::default()).into_output()
}

/// Compiles a `.src` list or a source file.
pub fn compile(reader: &dyn Reader, root: &Path, options: &Options) -> Build {
    // On a thread of its own, the nesting limit holds however little stack the caller has left.
    let finished = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("qcc".into()).stack_size(limits::STACK_BYTES);
        builder.spawn_scoped(scope, || compile_modules(reader, root, options)).map(|thread| thread.join())
    });
    match finished {
        Ok(Ok(build)) => build,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            Build { diagnostics: vec![Diagnostic::error(format!("cannot start: {error}"))], ..Build::default() }
        }
    }
}

fn compile_modules(reader: &dyn Reader, root: &Path, options: &Options) -> Build {
    let mut build = Build::default();
    let mut roots = vec![root.to_str().map_or_else(|| tidy(root), |written| resolve(Path::new(""), written))];
    let mut next = 0;
    while let Some(root) = roots.get(next).cloned() {
        next += 1;
        for module in build.add_module(reader, &root, options) {
            if !roots.iter().any(|known| known.as_os_str().eq_ignore_ascii_case(&module)) {
                roots.push(module);
            }
            if roots.len() > limits::MAX_MODULES {
                build.diagnostics.push(Diagnostic::error(format!("more than {} modules", limits::MAX_MODULES)));
                roots.clear();
                break;
            }
        }
    }
    if build.succeeded() && build.outputs.is_empty() {
        build.diagnostics.push(Diagnostic::error(format!("{} has no code", root.display())));
    }
    if !build.succeeded() {
        build.outputs.clear();
    }
    if let (Some(first), Some(path)) = (build.outputs.first_mut(), &options.output) {
        first.path.clone_from(path);
    }
    build.files_read.sort();
    build.files_read.dedup();
    build
}

impl Build {
    /// Returns the roots of the modules that this one asks for.
    fn add_module(&mut self, reader: &dyn Reader, root: &Path, options: &Options) -> Vec<PathBuf> {
        let mut session = Session::new(options.settings);
        let mut manifest = match preprocess(&mut session, reader, root, options) {
            Ok(manifest) => manifest,
            Err(error) => {
                self.diagnostics.push(*error);
                return Vec::new();
            }
        };
        let has_code = session.tokens.len() > 1 && !manifest.incomplete;
        let progs = if has_code { translate(&mut session, &manifest) } else { None };
        self.diagnostics.extend(session.diagnostics());
        if let Some(mut progs) = progs {
            let path = manifest.output.unwrap_or_else(|| default_output(root));
            match emit::encode(&mut progs) {
                Ok(bytes) => self.outputs.push(Output { path, progs, bytes }),
                Err(cause) => self.diagnostics.push(Diagnostic::error(format!("{}: {cause}", root.display()))),
            }
        }
        self.files_read.append(&mut manifest.files_read);
        manifest.modules
    }
}

fn translate(session: &mut Session, manifest: &Manifest) -> Option<Progs> {
    let arena = Bump::new();
    let declarations = parse::parse(session, &arena);
    let Module { types, symbols, image } = module::check(session, &arena, manifest.target, &declarations);
    if session.messages.failed() {
        return None;
    }
    let mut progs = emit::emit(image, &types, &symbols, &session.names, manifest.target);
    progs.crc = manifest.forced_crc.map_or(progs.crc, u32::from);
    if !session.latest_settings().flags.contains(Flags::LINE_NUMBERS) {
        progs.lines.clear();
    }
    Some(progs)
}

/// `name.qc` gives `name.dat` beside it; a `.src` file sits in a folder below the mod, as id's did.
fn default_output(root: &Path) -> PathBuf {
    let beside = root.with_extension("dat");
    let is_list = root.extension().is_some_and(|found| found.eq_ignore_ascii_case("src"));
    match beside.file_name() {
        Some(name) if is_list => resolve(folder_of(root), "..").join(name),
        _ => beside,
    }
}
