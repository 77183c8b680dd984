//! `Console`, which holds the cvars, commands, aliases, binds, waiting text and log, so that one borrow lends them all.

use std::collections::BTreeMap;
use std::fmt::Display;

use temblor_base::text::plain;

use crate::args::Args;
use crate::binds::{Binds, Scripts};
use crate::buffer::ShortText;
use crate::command::{Command, CommandInfo, Commands};
use crate::config;
use crate::cvar::Cvars;
use crate::key::Key;
use crate::log::{Log, Message, Severity};
use crate::origin::Origin;
use crate::queue::{CommandQueue, MAX_WAITING_BYTES, Overflow};

crate::cvars! { CVARS:
    DEVELOPER = "developer", "0", NONE, "Shows QuakeC's dprint text and notes for mod authors.";
}

#[derive(Debug)]
pub struct Console {
    pub cvars: Cvars,
    pub binds: Binds,
    /// The aliases, by their names in lower case.
    pub(crate) aliases: Scripts<Vec<u8>>,
    pub(crate) commands: Commands,
    pub(crate) queue: CommandQueue,
    /// What letting go of each held key will run, even if its bind has changed since.
    releases: BTreeMap<Key, (Vec<u8>, Origin)>,
    log: Log,
}

impl Console {
    pub(crate) fn without_commands() -> Self {
        let mut console = Self {
            cvars: Cvars::default(),
            binds: Binds::default(),
            aliases: Scripts::default(),
            commands: Commands::default(),
            queue: CommandQueue::default(),
            releases: BTreeMap::new(),
            log: Log::default(),
        };
        console.cvars.register(CVARS);
        console
    }

    /// Makes commands known, for help and completion. Their owner still has to run them.
    /// This follows id's `Cmd_AddCommand`.
    #[doc(alias = "Cmd_AddCommand")]
    pub fn register_commands<Run>(&mut self, table: &[Command<Run>]) {
        self.commands.register(table);
    }

    /// Refuses these commands from now on, whoever asks.
    pub fn forbid(&mut self, names: &'static [&'static str]) {
        self.commands.forbidden = names;
    }

    /// Returns the commands in alphabetical order.
    pub fn commands(&self) -> impl Iterator<Item = &CommandInfo> {
        self.commands.iter()
    }

    pub fn command(&self, name: &[u8]) -> Option<CommandInfo> {
        self.commands.find(name)
    }

    pub fn aliases(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.aliases.iter().map(|(name, text)| (&name[..], text))
    }

    /// This follows id's `Con_Printf`.
    #[doc(alias = "Con_Printf")]
    pub fn print(&mut self, glyphs: impl AsRef<[u8]>) {
        self.log.push(Severity::Info, glyphs.as_ref(), false);
    }

    /// Prints to the console without a notify line.
    pub fn print_quietly(&mut self, glyphs: impl AsRef<[u8]>) {
        self.log.push(Severity::Info, glyphs.as_ref(), true);
    }

    pub fn is_developer(&self) -> bool {
        self.cvars.bool(&DEVELOPER)
    }

    /// Prints only when `developer` is on. This follows id's `Con_DPrintf`.
    #[doc(alias = "Con_DPrintf")]
    pub fn dprint(&mut self, glyphs: impl AsRef<[u8]>) {
        if self.is_developer() {
            self.print(glyphs);
        }
    }

    /// Prints a warning, which is one whole message and needs no newline.
    pub fn warn(&mut self, message: impl Display) {
        self.log.push(Severity::Warning, message.to_string().trim_end().as_bytes(), false);
    }

    /// Prints an error as `warn` does a warning. A headless run then counts as failed.
    pub fn error(&mut self, message: impl Display) {
        self.log.push(Severity::Error, message.to_string().trim_end().as_bytes(), false);
    }

    pub fn drain_messages(&mut self) -> impl Iterator<Item = Message> + '_ {
        self.log.drain()
    }

    /// Queues text behind what waits. A line with no end is continued by the next call.
    /// This follows id's `Cbuf_AddText`.
    #[doc(alias = "Cbuf_AddText")]
    pub fn append(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        if let Err(Overflow) = self.queue.append(text.as_ref(), origin) {
            self.report_overflow();
        }
    }

    /// Queues whole lines behind what waits.
    pub fn append_line(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        let line: ShortText = b"\n".iter().chain(text.as_ref()).chain(b"\n").copied().collect();
        self.append(line, origin);
    }

    /// Queues whole lines ahead of what waits, as `exec` and aliases do. This follows id's `Cbuf_InsertText`.
    #[doc(alias = "Cbuf_InsertText")]
    pub fn insert(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        if let Err(Overflow) = self.queue.insert(text.as_ref(), origin) {
            self.report_overflow();
        }
    }

    fn report_overflow(&mut self) {
        self.error(format_args!("over {} MiB of commands were waiting; all are dropped", MAX_WAITING_BYTES >> 20));
    }

    pub fn has_waiting_commands(&self) -> bool {
        self.queue.waiting_bytes() > 0
    }

    /// Whether some of `quake.rc` or of the command line has yet to run.
    pub fn is_starting_up(&self) -> bool {
        self.queue.is_starting_up()
    }

    /// Makes a `wait` that was met in this frame, or that still lasts, hold through the next frame as well. The engine
    /// calls it after a frame that sent no move. Ironwail has the opposite call, `Cbuf_Waited`.
    pub fn extend_wait(&mut self) {
        self.queue.extend_wait();
    }

    /// Prints a cvar's value and help line, or a command's help line.
    pub(crate) fn describe(&mut self, name: &[u8]) {
        let text = if let Some(cvar) = self.cvars.find(name) {
            let default = if cvar.text == cvar.default {
                "default".into()
            } else {
                format!("default \"{}\"", plain(&cvar.default))
            };
            format!("\"{}\" is \"{}\" ({default})\n{}", plain(name), plain(&cvar.text), cvar.help)
        } else if let Some(command) = self.command(name) {
            command.help.to_owned()
        } else {
            format!("No command or cvar is called \"{}\"", plain(name))
        };
        self.print(format!("{}\n", text.trim_end()));
    }

    /// Prints the command's help line if it has fewer than `count` arguments.
    pub fn has_arguments(&mut self, args: &Args, count: usize) -> bool {
        if args.len() <= count {
            self.describe(args.name());
        }
        args.len() > count
    }

    /// Prints that nobody took a command, and returns that line.
    pub fn report_unknown(&mut self, args: &Args) -> String {
        let name = plain(args.name());
        let known =
            self.commands().map(|command| command.name.as_bytes()).chain(self.cvars.iter().map(|cvar| &cvar.name[..]));
        // Configs name many cvars of other engines, which are not slips, so only one edit is allowed.
        let near = temblor_base::suggest::closest_within(usize::from(name.len() > 3), &name, known);
        let hint = near.map(|near| format!("; did you mean \"{}\"?", plain(near)));
        let line = format!("Unknown command \"{name}\"{}", hint.unwrap_or_default());
        self.print(format!("{line}\n"));
        line
    }

    /// Runs a key's bind. A `+button` gets the key's number, so that two keys can hold one button.
    pub fn press(&mut self, key: Key) {
        let Some((text, origin)) = self.binds.get(&key) else { return };
        let mut text = text.to_vec();
        if text.starts_with(b"+") {
            text.extend_from_slice(format!(" {}", key.0).as_bytes());
            self.releases.insert(key, ([b"-", &text[1..]].concat(), origin));
        }
        self.append_line(text, origin);
    }

    /// Lets go of the button that `press` held, if it held one.
    pub fn release(&mut self, key: Key) {
        if let Some((text, origin)) = self.releases.remove(&key) {
            self.append_line(text, origin);
        }
    }

    /// Undoes all that a remote server or a demo has changed, and drops what it left waiting.
    pub fn undo_restricted(&mut self) {
        self.cvars.undo_restricted();
        self.binds.undo_restricted();
        self.aliases.undo_restricted();
        self.queue.discard(Origin::Restricted);
    }

    /// Returns the binds and archived cvars, as a config that restores them.
    pub fn settings_text(&self) -> Vec<u8> {
        config::settings_text(&self.binds, &self.cvars)
    }
}
