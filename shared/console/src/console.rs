//! The console's state, and the loop that runs waiting text within a frame's limits.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::mpsc::Sender;

use temblor_base::text::plain;

use crate::binds::Scripts;
use crate::buffer::{Buffer, MAX_WAITING_BYTES, Nesting, ShortText, lowercase};
use crate::log::Log;
use crate::{Args, Binds, Command, CommandInfo, CvarFlags, Cvars, Key, Message, Origin, Severity, builtin};

/// A frame that goes past any of these is taken for an alias, config or mod that calls itself.
const MAX_DEPTH: u32 = 4096;
const MAX_LINES_A_FRAME: usize = 200_000;
const MAX_BYTES_A_FRAME: usize = 64 << 20;
const LINES_FOR_HEAVY_COMMAND: usize = 2000;

crate::cvars! { CVARS:
    DEVELOPER = "developer", "0", NONE, "Shows QuakeC's dprint text and notes for mod authors.";
}

/// Quake has one queue, in which a mod's `changelevel` would wait behind every `wait` of a test script.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Lane {
    /// What was inserted before the first frame, and all that it brings in: `quake.rc` and the command line.
    StartUp,
    /// Keys, typed lines, mods and servers, in the order of their coming.
    Live,
}

#[derive(Debug)]
pub struct Console {
    pub cvars: Cvars,
    pub binds: Binds,
    /// While there is one, each QuakeC module that starts counts its statements, and at its end sends its name and
    /// the counts here.
    pub coverage: Option<Sender<(String, Vec<u32>)>>,
    /// By lower-case name.
    pub(crate) aliases: Scripts<Vec<u8>>,
    /// For each `Lane`, whether it has met a `wait`.
    waiting: [bool; 2],
    /// The waits last through the next frame too.
    are_waits_extended: bool,
    commands: BTreeMap<&'static [u8], CommandInfo>,
    forbidden: &'static [&'static str],
    /// By `Lane`.
    buffers: [Buffer; 2],
    /// Where `insert` puts text: the lane that is running, or that ran last.
    lane: Lane,
    is_mid_frame: bool,
    /// What text gets that is queued now.
    nesting: Nesting,
    lines_this_frame: usize,
    bytes_this_frame: usize,
    /// What letting go of each held key will run, even if its bind has changed since.
    releases: BTreeMap<Key, (Vec<u8>, Origin)>,
    log: Log,
}

impl Default for Console {
    fn default() -> Self {
        Self::new()
    }
}

impl Console {
    pub fn new() -> Self {
        let mut console = Self {
            cvars: Cvars::default(),
            binds: Binds::default(),
            coverage: None,
            aliases: Scripts::default(),
            waiting: [false; 2],
            are_waits_extended: false,
            commands: BTreeMap::new(),
            forbidden: &[],
            buffers: Default::default(),
            lane: Lane::StartUp,
            is_mid_frame: false,
            nesting: Nesting::default(),
            lines_this_frame: 0,
            bytes_this_frame: 0,
            releases: BTreeMap::new(),
            log: Log::default(),
        };
        console.cvars.register(CVARS);
        console.register_commands(builtin::COMMANDS);
        console
    }

    /// Makes commands known, for help and completion. Their owner still has to run them.
    pub fn register_commands<Run>(&mut self, table: &[Command<Run>]) {
        self.commands.extend(table.iter().map(|row| (row.info.name.as_bytes(), row.info)));
    }

    /// Refuses these commands from now on, whoever asks.
    pub fn forbid(&mut self, names: &'static [&'static str]) {
        self.forbidden = names;
    }

    /// In alphabetical order.
    pub fn commands(&self) -> impl Iterator<Item = &CommandInfo> {
        self.commands.values()
    }

    pub fn command(&self, name: &[u8]) -> Option<CommandInfo> {
        self.commands.get(&lowercase(name)[..]).copied()
    }

    pub fn aliases(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.aliases.iter().map(|(name, text)| (&name[..], text))
    }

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

    /// Prints only when `developer` is on.
    pub fn dprint(&mut self, glyphs: impl AsRef<[u8]>) {
        if self.is_developer() {
            self.print(glyphs);
        }
    }

    /// One whole message; it needs no newline.
    pub fn warn(&mut self, message: impl Display) {
        self.log.push(Severity::Warning, message.to_string().trim_end().as_bytes(), false);
    }

    /// As `warn`, and a headless run then counts as failed.
    pub fn error(&mut self, message: impl Display) {
        self.log.push(Severity::Error, message.to_string().trim_end().as_bytes(), false);
    }

    pub fn drain_messages(&mut self) -> impl Iterator<Item = Message> + '_ {
        self.log.drain()
    }

    /// Queues text behind what waits. A line with no end is continued by the next call.
    pub fn append(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        if self.has_room_for(text.as_ref()) {
            self.buffers[Lane::Live as usize].append(text.as_ref(), origin, self.nesting);
        }
    }

    /// Queues whole lines behind what waits.
    pub fn append_line(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        let line: ShortText = b"\n".iter().chain(text.as_ref()).chain(b"\n").copied().collect();
        self.append(line, origin);
    }

    /// Queues whole lines ahead of what waits, as `exec` and aliases do.
    pub fn insert(&mut self, text: impl AsRef<[u8]>, origin: Origin) {
        if self.has_room_for(text.as_ref()) {
            self.buffers[self.lane as usize].insert(text.as_ref(), origin, self.nesting);
        }
    }

    pub fn has_waiting_commands(&self) -> bool {
        self.waiting_bytes() > 0
    }

    /// Whether some of `quake.rc` or of the command line has yet to run.
    pub fn is_starting_up(&self) -> bool {
        self.buffers[Lane::StartUp as usize].waiting_bytes() > 0
    }

    fn waiting_bytes(&self) -> usize {
        self.buffers.iter().map(Buffer::waiting_bytes).sum()
    }

    fn has_room_for(&mut self, text: &[u8]) -> bool {
        let fits = self.waiting_bytes() + text.len() <= MAX_WAITING_BYTES;
        if !fits {
            self.buffers = Default::default();
            self.error(format_args!("over {} MiB of commands were waiting; all are dropped", MAX_WAITING_BYTES >> 20));
        }
        fits
    }

    /// Runs waiting text up to the next command that is not the console's own, and returns that.
    /// `None` ends the frame's commands: nothing is left, or `wait` was met.
    pub fn next_command(&mut self) -> Option<Args> {
        if !std::mem::replace(&mut self.is_mid_frame, true) {
            self.lane = Lane::StartUp;
            if !std::mem::take(&mut self.are_waits_extended) {
                self.waiting = [false; 2];
            }
        }
        loop {
            if let Some(args) = self.next_in_lane() {
                return Some(args);
            }
            if std::mem::replace(&mut self.lane, Lane::Live) == Lane::Live {
                (self.is_mid_frame, self.lines_this_frame, self.bytes_this_frame) = (false, 0, 0);
                self.nesting = Nesting { frame: self.nesting.frame + 1, depth: 0 };
                return None;
            }
        }
    }

    fn next_in_lane(&mut self) -> Option<Args> {
        while !self.waiting[self.lane as usize]
            && let Some((line, origin, nesting)) = self.buffers[self.lane as usize].next_line()
        {
            self.nesting.depth = 1 + if nesting.frame == self.nesting.frame { nesting.depth } else { 0 };
            self.lines_this_frame += 1;
            self.bytes_this_frame += line.len();
            let args = Args::parse(line, origin);
            if args.is_empty() {
                continue;
            } else if self.is_runaway() {
                self.buffers = Default::default();
                let name = plain(args.rest(0));
                self.error(format_args!(
                    "commands stopped at \"{name:.60}\": an alias, config or mod runs commands without end"
                ));
            } else if !self.run_own(&args) {
                return Some(args);
            }
        }
        None
    }

    fn is_runaway(&self) -> bool {
        self.nesting.depth > MAX_DEPTH
            || self.lines_this_frame > MAX_LINES_A_FRAME
            || self.bytes_this_frame > MAX_BYTES_A_FRAME
    }

    /// Ends this frame's commands, as `wait` does.
    pub fn wait(&mut self) {
        self.waiting[self.lane as usize] = true;
    }

    /// Makes a `wait` that was met in this frame, or that still lasts, hold through the next frame as well. The engine
    /// calls it after a frame that sent no move. Ironwail has the opposite call, `Cbuf_Waited`.
    pub fn extend_wait(&mut self) {
        self.are_waits_extended = true;
    }

    fn run_own(&mut self, args: &Args) -> bool {
        if let Some(command) = self.command(args.name()) {
            if self.forbidden.contains(&command.name) {
                self.warn(format_args!("\"{}\" is switched off", command.name));
                return true;
            }
            if command.local_only && args.origin == Origin::Restricted {
                self.warn(format_args!("a server or demo may not run \"{}\"", command.name));
                return true;
            }
            self.lines_this_frame += if command.heavy { LINES_FOR_HEAVY_COMMAND } else { 0 };
            return Command::find(builtin::COMMANDS, args).map(|run| run(self, args)).is_some();
        }
        if let Some((text, origin)) = self.aliases.get(&*args.lowercase_name()) {
            let text = ShortText::from_slice(text);
            self.insert(text, origin.max(args.origin));
        } else if self.cvars.find(args.name()).is_none() {
            return false;
        } else if let Some(text) = args.get(1) {
            builtin::assign(self, args.name(), text, args.origin);
        } else {
            builtin::describe(self, args.name());
        }
        true
    }

    /// Prints the command's help line if it has fewer than `count` arguments.
    pub fn has_arguments(&mut self, args: &Args, count: usize) -> bool {
        if args.len() <= count {
            builtin::describe(self, args.name());
        }
        args.len() > count
    }

    /// For a command that nobody took.
    pub fn report_unknown(&mut self, args: &Args) {
        let name = plain(args.name());
        let known = self.commands.keys().copied().chain(self.cvars.iter().map(|cvar| &cvar.name[..]));
        // Configs name many cvars of other engines, which are not slips, so only one edit is allowed.
        let near = temblor_base::suggest::closest_within(usize::from(name.len() > 3), &name, known);
        let hint = near.map(|near| format!("; did you mean \"{}\"?", plain(near)));
        self.print(format!("Unknown command \"{name}\"{}\n", hint.unwrap_or_default()));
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
        self.buffers.iter_mut().for_each(|buffer| buffer.discard(Origin::Restricted));
    }

    /// The binds and archived cvars, as a config that restores them.
    pub fn settings_text(&self) -> Vec<u8> {
        let mut config = b"unbindall\n".to_vec();
        let mut write = |command: &[u8], name: &[u8], text: &[u8]| {
            // Quotes have no escape, so these bytes would end the word and start a command.
            let harmless = |byte: &u8| !matches!(byte, b'"' | b'\n' | b'\r');
            config.extend(command.iter().chain(b"\"").chain(name.iter().filter(|byte| harmless(byte))).chain(b"\" \""));
            config.extend(text.iter().filter(|byte| harmless(byte)).chain(b"\"\n"));
        };
        for (key, text) in self.binds.lasting() {
            write(b"bind ", key.to_string().as_bytes(), text);
        }
        for cvar in self.cvars.iter().filter(|cvar| cvar.flags.contains(CvarFlags::ARCHIVE)) {
            let command: &[u8] = if cvar.flags.contains(CvarFlags::CREATED) { b"seta " } else { b"" };
            write(command, &cvar.name, cvar.lasting_text());
        }
        config
    }
}
