//! Loads each QuakeC module as its host would, and says what kind it is.

use std::collections::BTreeSet;

use temblor_console::Console;
use temblor_files::Files;
use temblor_progs::NETQUAKE_CRC;
use temblor_server::ServerError;
use temblor_vm::{ModuleKind, Progs, Vm};

use crate::assets::NamedFiles;
use crate::builtins::{self, Module};
use crate::report::{Section, Severity};
use crate::{opcodes, reach};

const HUD_HOOK: &str = "CSQC_DrawHud";
const VIEW_HOOK: &str = "CSQC_UpdateView";

pub fn defines(vm: &Vm, name: impl AsRef<[u8]>) -> bool {
    vm.function(name.as_ref()).is_some_and(|function| vm.is_callable(function))
}

pub struct Loaded {
    module_kind: ModuleKind,
    /// This is `None` if the module would not load, and the section says why.
    pub vm: Option<Vm>,
    section: Section,
}

/// The server's module comes first, whether or not there is one.
pub fn load_all(files: &Files) -> Vec<Loaded> {
    let server = Loaded::new(files, ModuleKind::Server, ModuleKind::Server.file());
    let holds_client = server.vm.as_ref().is_some_and(|vm| defines(vm, HUD_HOOK));
    let own_file =
        |module_kind: ModuleKind| files.exists(module_kind.file()).then_some((module_kind, module_kind.file()));
    let client =
        own_file(ModuleKind::Client).or(holds_client.then_some((ModuleKind::Client, ModuleKind::Server.file())));
    let others = client
        .into_iter()
        .chain(own_file(ModuleKind::Menu))
        .map(|(module_kind, file)| Loaded::new(files, module_kind, file));
    std::iter::once(server).chain(others).collect()
}

impl Loaded {
    fn new(files: &Files, module_kind: ModuleKind, file: &str) -> Self {
        let mut section = Section::unabridged(format_args!("{file}: {} QuakeC", module_kind.name()));
        let vm = load(files, module_kind, file, &mut section);
        if let Some(vm) = &vm {
            section.title = title(file, describe(vm, module_kind), vm.progs());
        }
        Self { module_kind, vm, section }
    }

    /// `classes` are those of the maps' entities.
    pub fn check(self, classes: &BTreeSet<Vec<u8>>, named_files: &mut NamedFiles) -> Section {
        let Self { module_kind, vm, mut section } = self;
        if let Some(vm) = &vm {
            check_entry_points(vm, module_kind, &mut section);
            let module = Module::new(vm);
            let reached = reach::reached(&module, module_kind, classes);
            opcodes::check(vm.progs(), &reached, &mut section);
            builtins::check(&module, &reached, &mut section);
            named_files.add_code(&module, module_kind);
        }
        section
    }
}

fn title(file: &str, kind: &str, progs: &Progs) -> String {
    format!("{file}: {kind}, version {}, checksum {}", progs.version.number(), progs.crc)
}

fn describe(vm: &Vm, module_kind: ModuleKind) -> &'static str {
    match module_kind {
        ModuleKind::Server => "server QuakeC",
        ModuleKind::Client if defines(vm, VIEW_HOOK) => "client QuakeC that draws the whole view",
        ModuleKind::Client if defines(vm, HUD_HOOK) => "client QuakeC that draws the HUD",
        ModuleKind::Client => "client QuakeC",
        ModuleKind::Menu => "menu QuakeC",
    }
}

fn load(files: &Files, module_kind: ModuleKind, file: &str, section: &mut Section) -> Option<Vm> {
    let console = &mut Console::new();
    let loaded = match (module_kind, files.require(file)) {
        (ModuleKind::Server, _) => load_server(files, section),
        (_, Err(error)) => Err(error.to_string()),
        (ModuleKind::Client, Ok(bytes)) => {
            Vm::load(&bytes, None, temblor_game::module_setup(file, 0), console).map_err(|error| error.to_string())
        }
        (ModuleKind::Menu, Ok(bytes)) => {
            Vm::load(&bytes, None, temblor_ui::module_setup(file, 0), console).map_err(|error| error.to_string())
        }
    };
    loaded.map_err(|error| section.say(Severity::Error, error)).ok()
}

/// The server chooses its own file.
fn load_server(files: &Files, section: &mut Section) -> Result<Vm, String> {
    let loaded = temblor_server::load_progs(files, 0, None, &mut Console::new());
    if let Err(ServerError::QuakeWorld(file)) = loaded {
        let progs = files.require(file).ok().and_then(|bytes| Progs::parse(&bytes).ok());
        let kind = "QuakeWorld server QuakeC";
        section.title = progs.map_or(format!("{file}: {kind}"), |progs| title(file, kind, &progs));
    }
    loaded.map_err(|error| error.to_string())
}

fn check_entry_points(vm: &Vm, module_kind: ModuleKind, section: &mut Section) {
    let any_of: &[&str] = match module_kind {
        ModuleKind::Server => &["worldspawn", "spawnfunc_worldspawn", "PutClientInServer"],
        ModuleKind::Client => &[HUD_HOOK, VIEW_HOOK, "CSQC_DrawScores"],
        ModuleKind::Menu => &["m_draw"],
    };
    if !any_of.iter().any(|name| defines(vm, name)) {
        let names = any_of.join(" or ");
        section.say(Severity::Error, format_args!("it is no {} module, for it has no {names}", module_kind.name()));
    }
    if module_kind == ModuleKind::Server && vm.progs().crc != NETQUAKE_CRC {
        section
            .say(Severity::Note, "its system definitions are not Quake's: it loads here, but most engines refuse it");
    }
}
