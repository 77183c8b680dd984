//! Runs the waiting commands that are the console's own: its built-in commands, aliases and cvars.

use temblor_base::text::plain;

use crate::args::Args;
use crate::buffer::ShortText;
use crate::builtin;
use crate::command::Command;
use crate::console::Console;
use crate::queue::Runaway;

impl Console {
    /// Runs waiting text up to the next command that is not the console's own, and returns that command.
    /// `None` ends the frame's commands: nothing is left, or `wait` was met.
    #[doc(alias = "Cbuf_Execute")]
    pub fn next_command(&mut self) -> Option<Args> {
        loop {
            match self.queue.pop()? {
                Ok(args) if execute(self, &args) => {}
                Ok(args) => return Some(args),
                Err(Runaway(args)) => {
                    let line = plain(args.rest(0));
                    self.error(format_args!(
                        "commands stopped at \"{line:.60}\": an alias, config or mod runs commands without end"
                    ));
                }
            }
        }
    }
}

/// Returns whether the console has dealt with the command. As in id's `Cmd_ExecuteString`, a command hides an alias of
/// the same name, and an alias hides a cvar.
fn execute(console: &mut Console, args: &Args) -> bool {
    if let Some(command) = console.command(args.name()) {
        if let Some(refusal) = console.commands.refusal(&command, args.origin) {
            console.warn(refusal);
            return true;
        }
        if command.heavy {
            console.queue.count_heavy_command();
        }
        let Some(run) = Command::find(builtin::COMMANDS, args) else { return false };
        run(console, args);
    } else if let Some((text, origin)) = console.aliases.get(&*args.lowercase_name()) {
        let text = ShortText::from_slice(text);
        console.insert(text, origin.max(args.origin));
    } else if console.cvars.find(args.name()).is_none() {
        return false;
    } else if let Some(text) = args.get(1) {
        builtin::assign(console, args.name(), text, args.origin);
    } else {
        console.describe(args.name());
    }
    true
}

impl Default for Console {
    fn default() -> Self {
        Self::new()
    }
}

impl Console {
    /// Makes a console that knows only its own commands and cvars.
    pub fn new() -> Self {
        let mut console = Self::without_commands();
        console.register_commands(builtin::COMMANDS);
        console
    }
}
