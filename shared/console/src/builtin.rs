//! The commands that need nothing but the console.

use temblor_base::number::parse_f32;
use temblor_base::text::plain;

use crate::args::Args;
use crate::command::Command;
use crate::console::Console;
use crate::cvar::CvarFlags;
use crate::key::Key;
use crate::origin::Origin;

const MAX_ALIASES: usize = 4096;
const MAX_SCRIPT_BYTES: usize = 16_384;

type Run = fn(&mut Console, &Args);

pub(crate) const COMMANDS: &[Command<Run>] = &[
    Command::new("alias", "alias [NAME [TEXT]]: lists, shows or defines a name for commands.", alias),
    Command::<Run>::new("apropos", "apropos TEXT: finds commands and cvars by name or help line.", apropos).heavy(),
    Command::new("bind", "bind KEY [TEXT]: shows or sets what a key runs.", bind),
    Command::<Run>::new("bindlist", "Lists the keys that run something.", list_binds).heavy(),
    Command::<Run>::new("cmdlist", "cmdlist [PREFIX]: lists commands.", list_commands).heavy(),
    Command::<Run>::new("cvarlist", "cvarlist [PREFIX]: lists cvars; * marks those that are saved.", list_cvars)
        .heavy(),
    Command::new("cycle", "cycle CVAR VALUE...: sets a cvar to the value after its present one.", cycle),
    Command::new("describe", "describe NAME: explains a command or cvar.", |console, args| {
        console.describe(args.bytes(1));
    }),
    Command::new("echo", "echo TEXT: prints text.", |console, args| {
        console.print([&args.joined(1)[..], b"\n"].concat())
    }),
    Command::new("inc", "inc CVAR [AMOUNT]: adds to a cvar, 1 by default.", increase),
    Command::new("reset", "reset CVAR: gives a cvar its default value.", reset),
    Command::new("resetall", "Gives every cvar its default value.", |console, args| {
        reset_flagged(console, CvarFlags::NONE, args.origin);
    }),
    Command::new("resetcfg", "Gives every saved cvar its default value.", |console, args| {
        reset_flagged(console, CvarFlags::ARCHIVE, args.origin);
    }),
    Command::new("set", "set NAME VALUE: sets a cvar, making it if need be.", set),
    Command::new("seta", "seta NAME VALUE: as set, and the cvar is saved.", set),
    Command::new("toggle", "toggle CVAR: switches a cvar between 0 and 1.", toggle),
    Command::new("unalias", "unalias NAME: removes an alias.", |console, args| {
        define_alias(console, args, b"");
    }),
    Command::new("unaliasall", "Removes every alias.", |console, args| console.aliases.clear(args.origin)),
    Command::new("unbind", "unbind KEY: makes a key run nothing.", unbind),
    Command::new("unbindall", "Makes every key run nothing.", |console, args| console.binds.clear(args.origin)),
    Command::new("wait", "Holds the remaining commands until the next move has been sent.", |console, _| {
        console.queue.wait()
    }),
];

pub(crate) fn assign(console: &mut Console, name: &[u8], text: &[u8], origin: Origin) {
    if let Err(cause) = console.cvars.set_from(name, text, origin) {
        console.print(format!("Cannot set \"{}\": {cause}\n", plain(name)));
    }
}

fn print_list(console: &mut Console, mut lines: Vec<(String, String)>, what: &str) {
    lines.sort();
    for (name, detail) in &lines {
        console.print(format!("{name} {detail}\n"));
    }
    console.print(format!("{} {what}\n", lines.len()));
}

fn alias(console: &mut Console, args: &Args) {
    if args.len() > 2 {
        // A lone `;` keeps `alias name ""` defined, as mods use that to silence a command.
        let text = args.joined(2);
        return define_alias(console, args, if text.is_empty() { b";" } else { &text });
    }
    let asked = |name: &[u8]| args.get(1).is_none_or(|asked| asked.eq_ignore_ascii_case(name));
    let lines = console.aliases().filter(|(name, _)| asked(name)).map(|(name, text)| (plain(name), plain(text)));
    print_list(console, lines.collect(), "aliases");
}

fn define_alias(console: &mut Console, args: &Args, text: &[u8]) {
    let name = args.bytes(1).to_ascii_lowercase();
    let is_new = console.aliases.get(&name).is_none();
    if name.len() + text.len() > MAX_SCRIPT_BYTES || is_new && console.aliases.len() >= MAX_ALIASES {
        let name = plain(&name);
        console.warn(format_args!("alias {name:.60}: the limit is {MAX_ALIASES} aliases of {MAX_SCRIPT_BYTES} bytes"));
    } else {
        console.aliases.set(name, text, args.origin);
    }
}

fn named_key(console: &mut Console, args: &Args) -> Option<Key> {
    let key = Key::from_name(args.bytes(1));
    if console.has_arguments(args, 1) && key.is_none() {
        console.print(format!("\"{}\" is not a key\n", plain(args.bytes(1))));
    }
    key
}

fn bind(console: &mut Console, args: &Args) {
    let Some(key) = named_key(console, args) else { return };
    if args.len() > 2 {
        return match args.joined(2) {
            text if text.len() <= MAX_SCRIPT_BYTES => console.binds.set(key, &text, args.origin),
            _ => console.warn(format_args!("bind {key}: the limit is {MAX_SCRIPT_BYTES} bytes")),
        };
    }
    let text = console.binds.get(&key).map_or("is not bound".into(), |(text, _)| format!("= \"{}\"", plain(text)));
    console.print(format!("\"{key}\" {text}\n"));
}

fn unbind(console: &mut Console, args: &Args) {
    if let Some(key) = named_key(console, args) {
        console.binds.set(key, b"", args.origin);
    }
}

fn list_binds(console: &mut Console, _: &Args) {
    let lines = console.binds.iter().map(|(key, text)| (key.to_string(), format!("\"{}\"", plain(text)))).collect();
    print_list(console, lines, "binds");
}

fn list_commands(console: &mut Console, args: &Args) {
    let asked = console.commands().filter(|command| command.name.as_bytes().starts_with(args.bytes(1)));
    let lines = asked.map(|command| (command.name.to_owned(), format!("- {}", command.help))).collect();
    print_list(console, lines, "commands");
}

fn list_cvars(console: &mut Console, args: &Args) {
    let lines = console.cvars.iter().filter(|cvar| cvar.name.starts_with(args.bytes(1))).map(|cvar| {
        let saved = if cvar.flags.contains(CvarFlags::ARCHIVE) { " *" } else { "" };
        (plain(&cvar.name), format!("\"{}\"{saved}", plain(&cvar.text)))
    });
    print_list(console, lines.collect(), "cvars");
}

fn apropos(console: &mut Console, args: &Args) {
    if !console.has_arguments(args, 1) {
        return;
    }
    let wanted = args.text(1).to_ascii_lowercase();
    let commands = console.commands().map(|command| (command.name.to_owned(), command.help));
    let lines = commands
        .chain(console.cvars.iter().map(|cvar| (plain(&cvar.name), cvar.help)))
        .filter(|(name, help)| name.contains(&wanted) || help.to_ascii_lowercase().contains(&wanted))
        .map(|(name, help)| (name, format!("- {help}")));
    print_list(console, lines.collect(), "found");
}

fn set(console: &mut Console, args: &Args) {
    if !console.has_arguments(args, 2) {
        return;
    }
    let name = args.bytes(1);
    let text = args.bytes(2);
    if console.command(name).is_some() {
        return console.print(format!("Cannot set \"{}\": it is a command\n", plain(name)));
    }
    // A remote server's value must not outlast it as the default.
    let default = if args.origin == Origin::Local { text } else { b"" };
    if let Err(cause) = console.cvars.create(name, default) {
        return console.print(format!("Cannot make \"{:.60}\": {cause}\n", plain(name)));
    }
    assign(console, name, text, args.origin);
    if args.is("seta") && args.origin == Origin::Local {
        console.cvars.archive(name);
    }
}

fn toggle(console: &mut Console, args: &Args) {
    if console.has_arguments(args, 1) {
        let text = if console.cvars.value_of(args.bytes(1)) == 0.0 { b"1" } else { b"0" };
        assign(console, args.bytes(1), text, args.origin);
    }
}

fn increase(console: &mut Console, args: &Args) {
    if console.has_arguments(args, 1) {
        let sum = console.cvars.value_of(args.bytes(1)) + args.get(2).map_or(1.0, parse_f32);
        assign(console, args.bytes(1), sum.to_string().as_bytes(), args.origin);
    }
}

fn cycle(console: &mut Console, args: &Args) {
    if !console.has_arguments(args, 2) {
        return;
    }
    let present = console.cvars.find(args.bytes(1)).and_then(|cvar| {
        (2..args.len()).find(|&at| args.bytes(at) == cvar.text || cvar.value != 0.0 && args.f32(at) == cvar.value)
    });
    let next = present.and_then(|at| args.get(at + 1)).unwrap_or(args.bytes(2));
    assign(console, args.bytes(1), next, args.origin);
}

fn reset(console: &mut Console, args: &Args) {
    if console.has_arguments(args, 1) {
        let default = console.cvars.find(args.bytes(1)).map(|cvar| cvar.default.clone()).unwrap_or_default();
        assign(console, args.bytes(1), &default, args.origin);
    }
}

fn reset_flagged(console: &mut Console, flags: CvarFlags, origin: Origin) {
    let chosen =
        console.cvars.iter().filter(|cvar| cvar.flags.contains(flags) && !cvar.flags.contains(CvarFlags::READ_ONLY));
    let defaults: Vec<_> = chosen.map(|cvar| (cvar.name.clone(), cvar.default.clone())).collect();
    for (name, default) in defaults {
        assign(console, &name, &default, origin);
    }
}
