//! The engine's general commands, and what all its tables of commands share.

use temblor_console::{Args, Command};
use temblor_game::Pace;

use crate::{Engine, Error};

pub(crate) type Run = fn(&mut Engine, &Args) -> Result<(), Error>;

pub(crate) const COMMANDS: &[Command<Run>] =
    &[
        Command::<Run>::new(
            "binddefaults",
            "Gives the usual keys and pad buttons their usual work, if they have none.",
            |engine, _| {
                engine.bind_usual_keys();
                Ok(())
            },
        )
        .local_only(),
        Command::<Run>::new("demos", "Returns to the loop of demos.", |engine, _| engine.play_next_demo()).heavy(),
        Command::new("disconnect", "Leaves the game or the demo.", disconnect),
        Command::new("exec", "exec FILE: runs a config.", |engine, args| {
            named(engine, args, |engine, _| engine.exec(args))
        }),
        Command::<Run>::new(
            "game",
            "game [MOD...]: shows the mods, or starts anew with others of the base directory.",
            game,
        )
        .heavy()
        .local_only(),
        Command::new("path", "Lists where files are looked for, the strongest place first.", |engine, _| {
            engine.console.print(engine.files.describe_path().join("\n") + "\n");
            Ok(())
        }),
        Command::<Run>::new("playdemo", "playdemo NAME: plays a demo.", |engine, args| {
            named(engine, args, |engine, name| engine.play_demo(name, Pace::Recorded))
        })
        .heavy(),
        Command::<Run>::new("quit", "Leaves Temblor.", |engine, _| {
            engine.shut_down();
            Ok(())
        })
        .local_only(),
        Command::<Run>::new(
            "screenshot",
            "screenshot [NAME]: writes a PNG to the user folder.",
            Engine::screenshot_command,
        )
        .heavy()
        .local_only(),
        Command::<Run>::new("startdemos", "startdemos NAME...: loops demos until a game starts.", Engine::start_demos)
            .heavy(),
        Command::new("stopdemo", "Stops a demo.", |engine, args| {
            if engine.client.is_demo() { disconnect(engine, args) } else { Ok(()) }
        }),
        Command::<Run>::new("stuffcmds", "Runs the command line's +commands, once.", |engine, _| {
            engine.stuff_commands();
            Ok(())
        })
        .local_only(),
        Command::<Run>::new(
            "timedemo",
            "timedemo NAME: plays a demo at one message a frame, and times it.",
            |engine, args| named(engine, args, |engine, name| engine.play_demo(name, Pace::EveryFrame)),
        )
        .heavy(),
        Command::new("version", "Shows Temblor's version.", |engine, _| {
            engine.console.print(concat!("Temblor ", env!("CARGO_PKG_VERSION"), "\n"));
            Ok(())
        }),
        Command::<Run>::new(
            "writeconfig",
            "writeconfig [NAME]: writes the binds and saved cvars now.",
            |engine, args| engine.write_settings((args.len() > 1).then(|| args.text(1)).as_deref()),
        )
        .heavy()
        .local_only(),
    ];

/// Runs `action` on the command's first argument, or prints its help line if there is none.
pub(crate) fn named(
    engine: &mut Engine,
    args: &Args,
    action: impl FnOnce(&mut Engine, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    if engine.console.has_arguments(args, 1) { action(engine, &args.text(1)) } else { Ok(()) }
}

fn disconnect(engine: &mut Engine, _: &Args) -> Result<(), Error> {
    engine.disconnect();
    Ok(())
}

fn game(engine: &mut Engine, args: &Args) -> Result<(), Error> {
    if args.len() == 1 {
        engine.console.print(format!("\"game\" is \"{}\"\n", engine.files.game_names().join(" ")));
        return Ok(());
    }
    // `game mymod -quoth` puts the mission pack under the mod.
    let names = (1..args.len()).map(|index| args.text(index).into_owned());
    let (packs, mods): (Vec<_>, Vec<_>) = names.partition(|name| name.starts_with('-'));
    engine.change_game(packs.iter().map(|pack| &pack[1..]).chain(mods.iter().map(String::as_str)))
}
