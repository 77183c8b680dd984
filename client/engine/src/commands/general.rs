//! The commands for configs, mods, screenshots and recorded cases, and `quit`.

use temblor_console::Args;

use super::table::{Row, with_name};
use crate::config::SETTINGS_FILE;
use crate::default_binds;
use crate::error::Error;
use crate::session::Session;
use crate::workbench::case::suite_file;

const MAX_SCREENSHOTS: u32 = 10_000;

pub(super) const COMMANDS: &[Row] = &[
    Row::new(
        "binddefaults",
        "Gives the usual keys and pad buttons their usual work, if they have none.",
        bind_defaults,
    )
    .local_only(),
    Row::new("exec", "exec FILE: runs a config.", exec),
    Row::new("game", "game [MOD...]: shows the mods, or starts anew with others of the base directory.", game)
        .heavy()
        .local_only(),
    Row::new("path", "Lists where files are looked for, the strongest place first.", path),
    Row::new("quit", "Leaves Temblor.", quit).local_only(),
    Row::new("recordcase", "recordcase NAME: records play from here on as a test case.", record_case)
        .heavy()
        .local_only(),
    Row::new("screenshot", "screenshot [NAME]: writes a PNG to the user folder.", screenshot).heavy().local_only(),
    Row::new("stopcase", "Ends what recordcase began, and writes the case.", stop_case).local_only(),
    Row::new("stuffcmds", "Runs the command line's +commands, once.", stuff_commands).local_only(),
    Row::new("version", "Shows Temblor's version.", version),
    Row::new("writeconfig", "writeconfig [NAME]: writes the binds and saved cvars now.", write_config)
        .heavy()
        .local_only(),
];

fn bind_defaults(session: &mut Session, _: &Args) -> Result<(), Error> {
    default_binds::bind_free_keys(&mut session.common.console.binds);
    Ok(())
}

fn exec(session: &mut Session, args: &Args) -> Result<(), Error> {
    with_name(session, args, |session, name| session.configs.exec(name, args.origin, &mut session.common))
}

/// This follows Ironwail's `COM_Game_f`.
fn game(session: &mut Session, args: &Args) -> Result<(), Error> {
    if args.len() == 1 {
        session.common.console.print(format!("\"game\" is \"{}\"\n", session.common.files.game_names().join(" ")));
        return Ok(());
    }
    // `game mymod -quoth` puts the mission pack under the mod.
    let names = (1..args.len()).map(|index| args.text(index).into_owned());
    let (packs, mods): (Vec<_>, Vec<_>) = names.partition(|name| name.starts_with('-'));
    session.change_game(packs.iter().map(|pack| &pack[1..]).chain(mods.iter().map(String::as_str)))
}

fn path(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.common.console.print(session.common.files.describe_path().join("\n") + "\n");
    Ok(())
}

fn quit(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.shut_down();
    Ok(())
}

fn record_case(session: &mut Session, args: &Args) -> Result<(), Error> {
    with_name(session, args, |session, name| {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
            return Err(Error::new("a case's name has only letters, digits, - and _"));
        }
        let file = suite_file(name);
        if session.common.files.user_has(&file) {
            return Err(Error::new(format_args!("{file} exists; choose another name")));
        }
        session.case_requests.start = Some(name.to_owned());
        Ok(())
    })
}

fn stop_case(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.case_requests.stop = true;
    Ok(())
}

fn screenshot(session: &mut Session, args: &Args) -> Result<(), Error> {
    let files = &session.common.files;
    let name = if args.len() > 1 {
        format!("screenshots/{}.png", args.text(1).trim_end_matches(".png"))
    } else {
        let mut names = (0..MAX_SCREENSHOTS).map(|number| format!("screenshots/temblor{number:04}.png"));
        names.find(|name| !files.user_has(name)).ok_or(Error::new("screenshots: the folder is full"))?
    };
    let path = files.write(&name, &session.screen.screenshot()?.to_png()?).map_err(Error::new)?;
    session.common.console.print(format!("Wrote {}\n", path.display()));
    Ok(())
}

fn stuff_commands(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.configs.stuff_commands(&mut session.common);
    Ok(())
}

fn version(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.common.console.print(concat!("Temblor ", env!("CARGO_PKG_VERSION"), "\n"));
    Ok(())
}

fn write_config(session: &mut Session, args: &Args) -> Result<(), Error> {
    let name = match args.len() {
        1 => SETTINGS_FILE.to_owned(),
        _ => format!("{}.cfg", args.text(1).trim_end_matches(".cfg")),
    };
    session.configs.write_settings(&name, &session.common)
}
