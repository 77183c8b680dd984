//! MenuQC: a mod's `menu.dat`. It lives as long as the mod is mounted, through every map and with none.
//!
//! One that faults is reported with its trace and dropped, and the stock menu is there in its place.

mod builtins;
mod host;
mod records;

use glam::{UVec2, Vec2};
use temblor_base::Random;
use temblor_console::{Args, Console, Cvars, Key, Origin, cvars};
use temblor_draw_builtins::models::Models;
use temblor_draw_builtins::{Cursor, Dialect, Drawing, InputKind, fixed_scale};
use temblor_files::Files;
use temblor_scene::Frame;
use temblor_vm::{Setup, Trap, Vm};

use self::host::{Host, State};
use crate::shell::{Shell, quoted};

cvars! { pub CVARS:
    STOCK_ONLY = "forceqmenu", "0", NONE, "Ignores a mod's menu.dat, from the next menu_restart on.";
    SCALE = "vid_conautoscale", "0", NONE, "Pixels to a unit of a mod's menu; 0 follows the window's size.";
}

const FILE: &str = "menu.dat";
/// The screen that menus are laid out for.
const USUAL_SCREEN: Vec2 = Vec2::new(640.0, 480.0);

/// How a menu's builtins are bound: for loading one, and for saying what one lacks.
pub fn setup(name: &str, seed: u64) -> Setup<'_> {
    Setup { name, catalog: builtins::catalog(), coverage: None, random: Random::new(seed, "menu") }
}

fn scale(dialect: Dialect, screen: UVec2, cvars: &Cvars) -> Vec2 {
    if dialect == Dialect::DarkPlaces
        && let Some(scale) = fixed_scale(screen, cvars)
    {
        return scale;
    }
    let asked = Some(cvars.f32(&SCALE)).filter(|scale| (0.25..=16.0).contains(scale));
    Vec2::splat(asked.unwrap_or((screen.as_vec2() / USUAL_SCREEN).min_element().floor().max(1.0)))
}

fn load(shell: &Shell, console: &mut Console) -> Result<Option<(Vm, State)>, String> {
    let Some(bytes) = shell.files.read(FILE).map_err(|error| error.to_string())? else { return Ok(None) };
    let lines = shell.files.read("menu.lno").ok().flatten();
    let setup = Setup { coverage: shell.options.coverage.clone(), ..setup(FILE, shell.options.seed) };
    let mut vm = Vm::load(&bytes, lines.as_deref(), setup, console).map_err(|error| error.to_string())?;
    let draw = vm.entry_point("m_draw").ok_or(format!("{FILE}: there is no function called m_draw"))?;
    // DarkPlaces passes two numbers where FTE passes a vector.
    let dialect = if vm.parameters(draw) == [1, 1] { Dialect::DarkPlaces } else { Dialect::Fte };
    let mut drawing = Drawing::new(&mut vm, dialect);
    drawing.cursor.wanted = dialect == Dialect::Fte;
    let state = State {
        drawing,
        models: Models::new(&shell.files, None, b""),
        has_keyboard: false,
        held: Vec::new(),
        time: vm.global("time"),
        frame_time: vm.global("frametime"),
        seconds: 0.0,
        has_new_map: false,
    };
    define_start_aliases(&shell.files, console);
    Ok(Some((vm, state)))
}

/// Menus start a game through two aliases that their usual engines define, and that a mod may define otherwise.
fn define_start_aliases(files: &Files, console: &mut Console) {
    // An alias's text cannot hold quotes, so the name must need none.
    let is_plain = |map: &String| map.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    let Some(map) = crate::catalog::first_map(files).filter(is_plain) else { return };
    for name in ["startmap_sp", "startmap_dm"] {
        if console.aliases().all(|(alias, _)| alias != name.as_bytes()) {
            console.insert(format!("alias {name} {}", quoted(&format!("map {map}"))), Origin::Local);
        }
    }
}

#[derive(Default)]
pub struct Module {
    running: Option<(Vm, State)>,
    was_tried: bool,
    /// It has faulted while it was open, and nothing has taken its place yet.
    was_lost_open: bool,
}

impl Module {
    fn state(&self) -> Option<&State> {
        self.running.as_ref().map(|(_, state)| state)
    }

    pub fn has_keyboard(&self) -> bool {
        self.state().is_some_and(|state| state.has_keyboard)
    }

    pub fn cursor(&self) -> Option<&Cursor> {
        self.state().map(|state| &state.drawing.cursor)
    }

    pub fn command_names(&self) -> impl Iterator<Item = &[u8]> {
        self.state().into_iter().flat_map(|state| state.drawing.commands.names())
    }

    /// Whether the stock menu should open, since this one has faulted while the player was in it.
    pub fn take_loss(&mut self) -> bool {
        std::mem::take(&mut self.was_lost_open)
    }

    /// Gives `None` if there is no module, or no longer one.
    fn run<T>(
        &mut self,
        shell: &mut Shell,
        console: &mut Console,
        frame: Option<&mut Frame>,
        call: impl FnOnce(&mut Vm, &mut Host<'_>) -> Result<T, Trap>,
    ) -> Option<T> {
        let (vm, state) = self.running.as_mut()?;
        vm.time = shell.time;
        vm.write(state.time, shell.time as f32);
        vm.write(state.frame_time, state.seconds);
        state.drawing.fit(shell.screen, scale(state.drawing.dialect, shell.screen, &console.cvars));
        match call(vm, &mut Host { state, shell, console, frame }) {
            Ok(result) => Some(result),
            Err(trap) => {
                console.error(trap);
                self.was_lost_open = self.has_keyboard();
                self.running = None;
                None
            }
        }
    }

    pub fn start_once(&mut self, shell: &mut Shell, console: &mut Console) {
        if !self.was_tried {
            self.restart(shell, console);
        }
    }

    pub fn restart(&mut self, shell: &mut Shell, console: &mut Console) {
        self.stop(shell, console);
        self.was_tried = true;
        if !console.cvars.bool(&STOCK_ONLY) {
            self.running = load(shell, console).map_err(|error| console.error(error)).ok().flatten();
            self.run(shell, console, None, |vm, host| host.hook(vm, "m_init", &[]));
        }
    }

    pub fn stop(&mut self, shell: &mut Shell, console: &mut Console) {
        self.run(shell, console, None, |vm, host| host.hook(vm, "m_shutdown", &[]));
        self.running = None;
    }

    /// Says whether there is a module with a menu to open. Some toggle whatever they are asked, so one that is
    /// open already is not asked.
    pub fn open(&mut self, shell: &mut Shell, console: &mut Console) -> bool {
        self.has_keyboard()
            || self.run(shell, console, None, |vm, host| host.hook(vm, "m_toggle", &[true.into()])).flatten().is_some()
    }

    /// It loses the keyboard even if it does not give it up.
    pub fn close(&mut self, shell: &mut Shell, console: &mut Console) {
        if self.has_keyboard() {
            self.run(shell, console, None, |vm, host| {
                let outcome = host.hook(vm, "m_toggle", &[false.into()]);
                host.state.has_keyboard = false;
                outcome
            });
        }
    }

    /// Says whether the command was one that it registered, and it dealt with it.
    pub fn execute(&mut self, args: &Args, shell: &mut Shell, console: &mut Console) -> bool {
        let offer =
            |vm: &mut Vm, host: &mut Host<'_>| match host.hook_with_text(vm, "m_consolecommand", args.rest(0))? {
                Some(is_handled) => Ok(is_handled),
                None => Ok(host.hook_with_text(vm, "GameCommand", args.rest(0))?.is_some()),
            };
        self.state().is_some_and(|state| state.drawing.commands.includes(args))
            && self.run(shell, console, None, offer) != Some(false)
    }

    pub fn game_command(&mut self, text: &[u8], shell: &mut Shell, console: &mut Console) {
        if self.run(shell, console, None, |vm, host| host.hook_with_text(vm, "GameCommand", text)).flatten().is_none() {
            console.print("menu_cmd: no menu with a GameCommand is running\n");
        }
    }

    /// Says whether it took the key.
    pub fn key_down(&mut self, key: Key, typed: Option<char>, shell: &mut Shell, console: &mut Console) -> bool {
        let values = Vec2::new(key.0.into(), typed.map_or(0, u32::from) as f32);
        let press = |vm: &mut Vm, host: &mut Host<'_>| {
            if !host.state.held.contains(&key) {
                host.state.held.push(key);
            }
            host.input(vm, InputKind::KeyDown, values)
        };
        self.run(shell, console, None, press) != Some(false)
    }

    pub fn key_up(&mut self, key: Key, shell: &mut Shell, console: &mut Console) {
        if self.state().is_some_and(|state| state.held.contains(&key)) {
            self.run(shell, console, None, |vm, host| {
                host.state.held.retain(|held| *held != key);
                host.input(vm, InputKind::KeyUp, Vec2::new(key.0.into(), 0.0))
            });
        }
    }

    /// Text with no key comes as key 0.
    pub fn text(&mut self, character: char, shell: &mut Shell, console: &mut Console) {
        self.key_down(Key(0), Some(character), shell, console);
        self.key_up(Key(0), shell, console);
    }

    pub fn point(&mut self, pixel: Vec2, has_mouse: bool, shell: &mut Shell, console: &mut Console) {
        self.run(shell, console, None, |vm, host| {
            let drawing = &mut host.state.drawing;
            if !drawing.cursor.wanted {
                return Ok(false);
            }
            let position = pixel / drawing.scale;
            drawing.cursor.position = position;
            Ok(has_mouse && host.input(vm, InputKind::Pointer, position)?)
        });
    }

    /// While the mouse is grabbed, `getmousepos` gives its motion since the last frame.
    pub fn move_mouse(&mut self, counts: Vec2, shell: &mut Shell, console: &mut Console) {
        if self.cursor().is_some_and(|cursor| !cursor.wanted) {
            self.run(shell, console, None, |vm, host| {
                let motion = counts / host.state.drawing.scale;
                host.state.drawing.cursor.position += motion;
                host.input(vm, InputKind::MouseMotion, motion)
            });
        }
    }

    pub fn note_new_map(&mut self) {
        if let Some((_, state)) = &mut self.running {
            state.has_new_map = true;
        }
    }

    pub fn advance(&mut self, seconds: f64, shell: &mut Shell, console: &mut Console) {
        let Some((vm, state)) = &mut self.running else { return };
        vm.begin_frame();
        state.seconds = seconds as f32;
        if std::mem::take(&mut state.has_new_map) {
            self.run(shell, console, None, |vm, host| host.hook(vm, "m_newmap", &[]));
        }
    }

    /// Every frame, open or not.
    pub fn draw(&mut self, frame: &mut Frame, has_mouse: bool, shell: &mut Shell, console: &mut Console) {
        self.run(shell, console, Some(frame), |vm, host| host.draw(vm));
        let Some((_, State { drawing, .. })) = &mut self.running else { return };
        if !drawing.cursor.wanted {
            drawing.cursor.position = Vec2::ZERO;
        } else if has_mouse {
            drawing.draw_cursor(frame);
        }
        for warning in shell.pictures.take_warnings().iter() {
            console.warn(warning);
        }
    }
}
