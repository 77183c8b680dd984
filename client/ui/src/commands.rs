//! The interface's console commands.

use temblor_base::text::plain;
use temblor_console::{Args, Command, Console, Origin};

use crate::menu::{self, Page, pages};
use crate::overlay::{self, Chat};
use crate::shell::Link;
use crate::ui::{Focus, Ui};
use crate::{catalog, console, module};

type Run = fn(&mut Ui, &Args, &mut Console);

const COMMANDS: &[Command<Run>] = &[
    Command::new("clear", "Empties the console.", |ui, _, _| ui.screen.clear()),
    Command::<Run>::new("condump", "condump [NAME]: writes the console's text to the user folder.", dump)
        .heavy()
        .local_only(),
    Command::new("help", "help [NAME]: opens the game's help pages, or explains a command or cvar.", help),
    Command::<Run>::new(
        "maps",
        "maps [TEXT]: lists the maps, or those whose names hold the text.",
        |ui, args, console| {
            list(catalog::maps(&ui.shell.files).into_iter().map(|map| map.name), args, console);
        },
    )
    .heavy(),
    Command::<Run>::new("menu_cmd", "menu_cmd TEXT: gives the text to a mod's menu.", |ui, args, console| {
        ui.module.game_command(args.rest(1), &mut ui.shell, console);
    })
    .local_only(),
    Command::new("menu_main", "Opens the main menu.", |ui, _, console| ui.open_main_menu(console)),
    Command::<Run>::new("menu_restart", "Loads a mod's menu.dat again.", |ui, _, console| {
        ui.module.restart(&mut ui.shell, console);
    })
    .heavy()
    .local_only(),
    Command::new("messagemode", "Starts a line of chat.", |ui, _, _| ui.start_chat("say")),
    Command::new("messagemode2", "Starts a line of chat to the team.", |ui, _, _| ui.start_chat("say_team")),
    Command::<Run>::new(
        "mods",
        "mods [TEXT]: lists the mods, or those whose names hold the text.",
        |ui, args, console| {
            list(ui.shell.files.installed_mods().into_iter(), args, console);
        },
    )
    .heavy(),
    Command::new(
        "toggleconsole",
        "toggleconsole [1]: opens or closes the console; 1 only opens it.",
        |ui, args, console| {
            if args.i32(1) == 0 { ui.toggle_console(console) } else { ui.show_console(console) }
        },
    ),
    Command::new("togglemenu", "togglemenu [0|1]: opens or closes the menu.", |ui, args, console| match args.get(1) {
        None => ui.toggle_menu(console),
        Some(_) if args.i32(1) == 0 => ui.close(console),
        Some(_) => ui.open_main_menu(console),
    }),
];

pub fn register(console: &mut Console) {
    for table in [console::CVARS, overlay::CVARS, menu::CVARS, module::CVARS, temblor_draw_builtins::CVARS] {
        console.cvars.register(table);
    }
    console.register_commands(COMMANDS);
    console.register_commands(pages::COMMANDS);
}

fn dump(ui: &mut Ui, args: &Args, console: &mut Console) {
    let stem = if args.len() > 1 { args.text(1) } else { "condump".into() };
    let name = format!("{}.txt", stem.trim_end_matches(".txt"));
    match ui.shell.files.write(&name, ui.screen.text.plain_text().as_bytes()) {
        Ok(path) => console.print(format!("Wrote {}\n", path.display())),
        Err(error) => console.error(error),
    }
}

fn help(ui: &mut Ui, args: &Args, console: &mut Console) {
    if args.len() > 1 {
        console.insert([b"describe ", args.rest(1)].concat(), args.origin);
    } else {
        ui.open_page(&pages::HELP, console);
    }
}

fn list(names: impl Iterator<Item = String>, args: &Args, console: &mut Console) {
    let wanted = args.text(1).to_lowercase();
    let found: Vec<_> = names.filter(|name| name.to_lowercase().contains(&wanted)).collect();
    for name in found.iter() {
        console.print(format!("  {name}\n"));
    }
    console.print(format!("{}: {} found\n", plain(args.name()), found.len()));
}

impl Ui {
    /// Runs a command if it is the interface's, and says whether it was. A mod's menu may claim any of them, but is
    /// trusted like the player, so it hears nothing from a remote server or a demo.
    pub fn execute(&mut self, args: &Args, console: &mut Console) -> bool {
        let had_keyboard = self.module.has_keyboard();
        if args.origin == Origin::Local && self.module.execute(args, &mut self.shell, console) {
            self.screen.is_open &= had_keyboard || !self.module.has_keyboard();
        } else if let Some(run) = Command::find(COMMANDS, args) {
            run(self, args, console);
        } else if let Some(page) = Command::find(pages::COMMANDS, args) {
            self.open_page(page, console);
        } else {
            return false;
        }
        true
    }

    fn open_page(&mut self, page: &'static Page, console: &mut Console) {
        self.close(console);
        self.menu.open(page, &mut self.shell, console);
    }

    fn start_chat(&mut self, command: &'static str) {
        if self.focus() == Focus::Game && !matches!(self.shell.status.link, Link::Demo | Link::DemoLoop) {
            self.chat = Some(Chat::new(command));
        }
    }

    /// Opens or closes the console, as `Con_ToggleConsole_f` does. With nothing under it, the console gives way to the
    /// main menu.
    pub(crate) fn toggle_console(&mut self, console: &mut Console) {
        self.screen.is_open = self.focus() != Focus::Console;
        self.screen.text.clear_notices();
        self.chat = None;
        if !self.screen.is_open && self.focus() == Focus::Console {
            self.open_main_menu(console);
        }
    }

    pub(crate) fn toggle_menu(&mut self, console: &mut Console) {
        match self.focus() {
            Focus::Game | Focus::Chat => self.open_main_menu(console),
            Focus::Console => self.toggle_console(console),
            Focus::Menu | Focus::Module => self.close(console),
        }
    }
}
