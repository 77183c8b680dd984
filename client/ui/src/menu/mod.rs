//! The stock menus: a stack of open pages, and what their items do.

mod draw;
mod geometry;
mod input;
mod item;
mod lists;
pub mod pages;
pub mod references;

use glam::Vec2;
use temblor_base::text::plain;
use temblor_console::{Console, Key, Origin, cvars};

pub use self::item::Page;
use self::item::{COLOR_COMMAND, COLOR_COUNT, Control, Item, Items, Layout, PageContext, chosen, player_colors};
use crate::catalog::rank;
use crate::editor::Editor;
use crate::pen::to_ascii;
use crate::shell::{MenuSound, Shell, quoted};

// The host page has settings of its own, so that looking at it does not change the game in progress.
cvars! { pub CVARS:
    ADDRESS = "menu_address", "", ARCHIVE, "The server to join: a host name or an IP address, and then :PORT if need be.";
    COOP = "menu_coop", "0", ARCHIVE, "Whether the players of a hosted game fight the monsters or each other.";
    MAP = "menu_map", "", ARCHIVE, "The map on which a hosted game starts.";
    PLAYERS = "menu_maxplayers", "4", ARCHIVE, "How many may play in a hosted game, counting the host.";
    TEAMS = "menu_teamplay", "0", ARCHIVE, "In a hosted game, players whose trousers match are a team.";
    SKILL = "menu_skill", "1", ARCHIVE, "How hard the monsters of a hosted game are.";
    FRAG_LIMIT = "menu_fraglimit", "0", ARCHIVE, "The frags that end a hosted deathmatch level; 0 is no limit.";
    TIME_LIMIT = "menu_timelimit", "0", ARCHIVE, "The minutes that a hosted deathmatch level lasts; 0 is no limit.";
}

/// With this many keys on the keyboard and mouse, or on the pad, a new one replaces them.
const MAX_KEYS: usize = 3;

struct OpenPage {
    page: &'static Page,
    /// There is always at least one item.
    items: Vec<Item>,
    selected: usize,
    /// The first item that shows.
    top: usize,
    /// The text of the selected item, if it is a field. It takes effect when the field is left.
    field: Option<Editor>,
}

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Slider,
    ScrollBar,
}

#[derive(Default)]
pub struct Menu {
    stack: Vec<OpenPage>,
    /// The next key is for the selected action.
    awaits_key: bool,
    /// This is measured in pixels.
    pointer: Option<Vec2>,
    drag: Option<Drag>,
}

impl OpenPage {
    fn new(page: &'static Page, context: &PageContext<'_>) -> Option<Self> {
        let mut items = match page.items {
            Items::Fixed(items) => items.to_vec(),
            Items::Made(make) => make(context),
        };
        items.retain(|item| item.control.cvar().is_none_or(|cvar| context.console.cvars.find(cvar).is_some()));
        if let Layout::Large(words) = page.layout {
            // An extra word from a weaker mod would be in another hand.
            let files = &context.shell.files;
            let is_mismatched = |own: &&str| rank(files, own) < rank(files, words);
            for item in items.iter_mut().filter(|item| item.own_picture.as_ref().is_some_and(is_mismatched)) {
                item.own_picture = Some("");
            }
        }
        let mut open = Self { page, items, selected: 0, top: 0, field: None };
        open.items.first()?;
        open.enter(open.items.iter().position(|item| item.is_first_choice).unwrap_or(0), context.console);
        Some(open)
    }

    fn item(&self) -> &Item {
        &self.items[self.selected]
    }

    fn select(&mut self, index: usize, console: &mut Console) {
        if index != self.selected {
            self.commit_field(console);
            self.enter(index, console);
        }
    }

    fn enter(&mut self, index: usize, console: &Console) {
        self.selected = index.min(self.items.len() - 1);
        self.top = self.top.clamp((self.selected + 1).saturating_sub(self.visible_rows()), self.selected);
        self.field = None;
        if let Control::Field(field) = self.item().control {
            let text = console.cvars.find(field.cvar).map(|cvar| plain(&cvar.text));
            self.field.insert(Editor::new(field.limit)).set(&text.unwrap_or_default());
        }
    }

    fn commit_field(&self, console: &mut Console) {
        let (Control::Field(field), Some(editor)) = (&self.item().control, &self.field) else { return };
        let text = to_ascii(&editor.text());
        if console.cvars.find(field.cvar).is_some_and(|cvar| plain(&cvar.text) == text) {
            return;
        }
        match field.command {
            Some(command) => console.append_line(format!("{command} {}", quoted(&text)), Origin::Local),
            None => set(console, field.cvar, text),
        }
    }

    /// Moves the selected setting one step, and says whether it is one that has steps.
    fn adjust(&self, step: isize, console: &mut Console) -> bool {
        let control = &self.item().control;
        let turn = |index: usize, count: usize| (index as isize + step).rem_euclid(count as isize) as usize;
        match (control, control.cvar().and_then(|cvar| console.cvars.find(cvar))) {
            (Control::Choice(name, choices), Some(cvar)) => {
                let next = chosen(cvar, choices).map_or(0, |index| turn(index, choices.len()));
                set(console, name, choices[next].1);
            }
            (Control::Sign(name), Some(cvar)) => set(console, name, (-cvar.value).to_string()),
            (Control::Slider(name, range), Some(cvar)) => {
                set(console, name, range.value(range.fraction(cvar.value) + step as f32 / range.steps).to_string());
            }
            (&Control::Color(slot), _) => {
                let mut colors = player_colors(&console.cvars).map(usize::from);
                colors[slot as usize] = turn(colors[slot as usize], COLOR_COUNT.into());
                console.append_line(format!("{COLOR_COMMAND} {} {}", colors[0], colors[1]), Origin::Local);
            }
            _ => return false,
        }
        true
    }

    fn unbind(&self, console: &mut Console, is_meant: impl Fn(&Key) -> bool) {
        if let Control::Bind(command) = &self.item().control {
            let keys: Vec<_> = console.binds.keys_for(command.as_bytes()).filter(is_meant).collect();
            for key in keys {
                console.binds.set(key, b"", Origin::Local);
            }
        }
    }

    fn bind(&self, key: Key, console: &mut Console) {
        let Control::Bind(command) = &self.item().control else { return };
        let is_alike = |other: &Key| other.is_pad() == key.is_pad();
        if console.binds.keys_for(command.as_bytes()).filter(is_alike).count() >= MAX_KEYS {
            self.unbind(console, is_alike);
        }
        console.binds.set(key, command.as_bytes(), Origin::Local);
    }
}

fn set(console: &mut Console, cvar: &str, text: impl AsRef<[u8]>) {
    if let Err(error) = console.cvars.set_by_name(cvar, text) {
        console.warn(format_args!("{cvar}: {error}"));
    }
}

impl Menu {
    pub fn is_open(&self) -> bool {
        !self.stack.is_empty()
    }

    pub fn awaits_key(&self) -> bool {
        self.awaits_key
    }

    pub fn is_typing(&self) -> bool {
        self.stack.last().is_some_and(|open| open.field.is_some())
    }

    pub fn open(&mut self, page: &'static Page, shell: &mut Shell, console: &mut Console) {
        self.open_about(page, None, shell, console);
    }

    fn open_about(&mut self, page: &'static Page, subject: Option<&str>, shell: &mut Shell, console: &mut Console) {
        if std::ptr::eq(page, &pages::HOST) {
            let map = lists::map_to_host(&PageContext { shell, console, subject });
            console.cvars.set(&MAP, map.unwrap_or_default());
        }
        let context = PageContext { shell, console, subject };
        // A game with no help pictures is best explained by its keys.
        match OpenPage::new(page, &context) {
            None if page.layout == Layout::Pictures => self.stack.extend(OpenPage::new(&pages::CONTROLS, &context)),
            open => self.stack.extend(open),
        }
        self.drag = None;
        shell.play_menu_sound(MenuSound::Enter);
    }

    fn back(&mut self, console: &mut Console) {
        if let Some(open) = self.stack.pop() {
            open.commit_field(console);
        }
        (self.awaits_key, self.drag) = (false, None);
    }

    pub fn close(&mut self, console: &mut Console) {
        self.back(console);
        self.stack.clear();
    }

    fn run_and_close(&mut self, commands: &str, console: &mut Console) {
        self.close(console);
        console.append_line(commands, Origin::Local);
    }

    /// Handles Enter, or a click, on the selected item.
    fn activate(&mut self, shell: &mut Shell, console: &mut Console) {
        let Some(open) = self.stack.last_mut() else { return };
        let Item { label, control, .. } = open.item().clone();
        match control {
            Control::Unavailable => return,
            Control::Open(page) | Control::Picker(_, page) => return self.open(page, shell, console),
            Control::Choose(page) => return self.open_about(page, Some(&label), shell, console),
            Control::Pick(cvar) => {
                set(console, cvar, label.as_bytes());
                self.back(console);
            }
            Control::Back => self.back(console),
            Control::Run(commands) => self.run_and_close(&commands, console),
            Control::Submit(compose) => match compose(&PageContext { shell, console, subject: None }) {
                Some(commands) => self.run_and_close(&commands, console),
                None => open.select(0, console),
            },
            Control::Apply(commands) => {
                console.append_line(commands, Origin::Local);
                self.back(console);
            }
            Control::Field(field) => {
                open.select(open.selected + 1, console);
                if field.submits {
                    return self.activate(shell, console);
                }
            }
            Control::Bind(_) => self.awaits_key = true,
            Control::Choice(..) | Control::Sign(_) | Control::Slider(..) | Control::Color(_) => {
                open.adjust(1, console);
                return shell.play_menu_sound(MenuSound::Adjust);
            }
        }
        shell.play_menu_sound(MenuSound::Enter);
    }
}
