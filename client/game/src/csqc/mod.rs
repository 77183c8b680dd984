//! Client QuakeC: a module that draws the HUD or the whole screen, and may hook messages and input.
//!
//! A module is loaded anew for each level. One that faults is reported with its trace and dropped, and the game goes on
//! with the stock display.

mod builtins;
mod copies;
mod delta_listen;
mod frame;
mod globals;
mod handles;
mod host;
mod input;
mod network;
mod physics;
mod scene;
mod state;

use std::sync::Arc;

use bstr::ByteSlice;
use temblor_base::Random;
use temblor_console::{Console, cvars};
use temblor_draw_builtins::Dialect;
use temblor_files::Files;
use temblor_protocol::{Extensions, Reader};
use temblor_scene::Frame;
use temblor_vm::{CoverageSink, Progs, Setup, Trap, Value, Vm};

use self::host::Host;
pub use self::input::InputEvent;
use self::state::State;
use crate::game::Game;

cvars! { pub CVARS:
    CL_NOCSQC = "cl_nocsqc", "0", NONE, "Ignores a mod's client QuakeC, from the next level on.";
}

/// The header checksums of modules written for DarkPlaces.
const DARKPLACES_CRCS: [u32; 2] = [52195, 23147];
const ENGINE_NAME: &str = "Temblor";

/// Says how a client module's builtins are bound, both for loading one and for finding what one lacks.
pub fn setup(name: &str, seed: u64) -> Setup<'_> {
    Setup { name, catalog: builtins::catalog(), coverage: None, random: Random::new(seed, "csqc") }
}

/// What a call may use beyond the game.
#[derive(Default)]
pub struct Extras<'a> {
    pub frame: Option<&'a mut Frame>,
    /// What the `read` builtins read.
    pub message: Option<Reader<'a>>,
}

struct Module {
    vm: Vm,
    state: State,
}

/// The running module, if there is one.
#[derive(Default)]
pub struct Csqc {
    /// If there is one, each module counts its statements and reports there.
    pub coverage: Option<CoverageSink>,
    module: Option<Module>,
}

const OWN_FILE: &str = "csprogs.dat";
/// The server's file, which may hold a client half.
const SHARED_FILE: &str = "progs.dat";

fn read_program(files: &Files, name: &str) -> Result<Option<Progs>, String> {
    let bytes = files.read(name).map_err(|error| error.to_string())?;
    let Some(bytes) = bytes.filter(|bytes| name == OWN_FILE || bytes.contains_str("CSQC_DrawHud")) else {
        return Ok(None);
    };
    let mut progs = Progs::parse(&bytes).map_err(|cause| format!("{name}: {cause}"))?;
    if let Ok(Some(lines)) = files.read(&name.replace(".dat", ".lno")) {
        // Lines that belong to another build are left out.
        let _ = progs.parse_lno(&lines);
    }
    Ok(Some(progs))
}

impl Module {
    /// Loads the first of the two files that draws something.
    fn load(game: &Game, coverage: Option<&CoverageSink>, console: &mut Console) -> Result<Option<Self>, String> {
        let mut modules =
            [OWN_FILE, SHARED_FILE].into_iter().map(|name| Self::load_file(name, game, coverage, console));
        modules.find_map(Result::transpose).transpose()
    }

    fn load_file(
        name: &str,
        game: &Game,
        coverage: Option<&CoverageSink>,
        console: &mut Console,
    ) -> Result<Option<Self>, String> {
        let Some(level) = &game.level else { return Ok(None) };
        if console.cvars.bool(&CL_NOCSQC) {
            return Ok(None);
        }
        let Some(progs) = read_program(&game.files, name)? else { return Ok(None) };
        let dialect = if DARKPLACES_CRCS.contains(&progs.crc) { Dialect::DarkPlaces } else { Dialect::Fte };
        let setup = Setup { coverage: coverage.cloned(), ..setup(name, game.seed) };
        let mut vm = Vm::new(Arc::new(progs), setup, console).map_err(|error| error.to_string())?;
        let state = State::new(&mut vm, dialect, level, game.seed);
        let draws =
            [state.hooks.update_view, state.hooks.draw_hud, state.hooks.draw_scores].iter().any(Option::is_some);
        if !draws && name == OWN_FILE {
            console.warn("csprogs.dat: not run, for it has neither CSQC_DrawHud nor CSQC_UpdateView");
        }
        Ok(draws.then_some(Self { vm, state }))
    }
}

impl Csqc {
    pub fn vm(&self) -> Option<&Vm> {
        self.module.as_ref().map(|module| &module.vm)
    }

    fn state(&self) -> Option<&State> {
        self.module.as_ref().map(|module| &module.state)
    }

    /// Loads the module for the level, in place of any that runs, and tells the server what we now understand.
    /// If the file will not load, the one that runs goes on.
    pub fn start(&mut self, game: &mut Game, console: &mut Console) {
        match Module::load(game, self.coverage.as_ref(), console) {
            Ok(module) => {
                self.stop(game, console);
                self.module = module;
                self.initialize(game, console);
            }
            Err(error) => console.error(error),
        }
        self.request_extensions(game);
    }

    fn initialize(&mut self, game: &mut Game, console: &mut Console) {
        self.run(game, console, |vm, host| {
            globals::describe_level(vm, host)?;
            scene::clear_scene(host)?;
            let version =
                [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
                    .iter()
                    .fold(0.0, |sum, part| sum * 100.0 + part.parse::<f32>().unwrap_or(0.0));
            let arguments = [host.state.owns_view().into(), vm.new_string(ENGINE_NAME).into(), version.into()];
            host.call_hook(vm, host.state.hooks.init, &arguments)?;
            host.call_hook(vm, host.state.hooks.world_loaded, &[])
        });
    }

    fn request_extensions(&self, game: &mut Game) {
        let wanted = match self.state() {
            Some(state) if state.owns_view() => Extensions::all(),
            // A HUD must not change how the game plays.
            Some(_) => Extensions::PICTURE | Extensions::CSQC,
            None => Extensions::PICTURE,
        };
        game.forward(wanted.request().as_bytes());
    }

    pub fn stop(&mut self, game: &mut Game, console: &mut Console) {
        self.run(game, console, |vm, host| host.call_hook(vm, host.state.hooks.shutdown, &[]));
        self.unload(game);
    }

    fn unload(&mut self, game: &mut Game) {
        (self.module, game.listener_override) = (None, None);
    }

    fn run<T>(
        &mut self,
        game: &mut Game,
        console: &mut Console,
        call: impl FnOnce(&mut Vm, &mut Host<'_>) -> Result<T, Trap>,
    ) -> Option<T> {
        self.run_with(game, console, Extras::default(), call)
    }

    /// Runs `call` on the module. Returns `None` if there is no module, or if this call has ended it.
    fn run_with<'a, T>(
        &mut self,
        game: &mut Game,
        console: &mut Console,
        extras: Extras<'a>,
        call: impl FnOnce(&mut Vm, &mut Host<'_>) -> Result<T, Trap>,
    ) -> Option<T> {
        let Module { vm, state } = self.module.as_mut()?;
        let mut host = Host { game, state, console, frame: extras.frame, message: extras.message };
        let outcome = globals::update_globals(vm, &mut host).and_then(|()| call(vm, &mut host));
        match outcome {
            Ok(result) => Some(result),
            Err(trap) => {
                console.error(trap);
                self.unload(game);
                self.request_extensions(game);
                None
            }
        }
    }

    /// Calls a hook that says whether it has dealt with something. One that is not defined has not.
    fn offer<const N: usize>(
        &mut self,
        game: &mut Game,
        console: &mut Console,
        hook: impl FnOnce(&handles::Hooks) -> Option<temblor_vm::Function>,
        arguments: impl FnOnce(&mut Vm) -> [Value; N],
    ) -> bool {
        let hook = self.state().and_then(|state| hook(&state.hooks));
        let call = |vm: &mut Vm, host: &mut Host<'_>| {
            let arguments = arguments(vm);
            host.call_hook(vm, hook, &arguments)
        };
        hook.is_some() && self.run(game, console, call) == Some(true)
    }
}
