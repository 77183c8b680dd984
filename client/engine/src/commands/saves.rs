//! The `save` and `load` commands, and the save that is made when a level begins.

use temblor_console::cvars;
use temblor_files::Files;
use temblor_server::{SaveHeader, Server};

use super::table::{Row, with_name};
use crate::common::Common;
use crate::error::Error;
use crate::hosting::Hosting;
use crate::session::Session;

const AUTOSAVE_NAME: &str = "autosave";

cvars! { pub(super) CVARS:
    SV_AUTOSAVE = "sv_autosave", "1", ARCHIVE, "Saves the game as \"autosave\" when each level begins.";
}

pub(super) const COMMANDS: &[Row] = &[
    Row::new("load", "load NAME: goes back to a saved game.", |session, args| with_name(session, args, load))
        .heavy()
        .local_only(),
    Row::new("save", "save NAME: saves the game in the user folder.", |session, args| with_name(session, args, save))
        .heavy()
        .local_only(),
];

fn file_name(name: &str) -> String {
    if name.to_ascii_lowercase().ends_with(".sav") { name.to_owned() } else { format!("{name}.sav") }
}

/// This follows `Host_Savegame_f`.
fn save(session: &mut Session, name: &str) -> Result<(), Error> {
    let Common { console, files, .. } = &mut session.common;
    match session.hosting.server.as_ref().map(Server::save) {
        Some(Ok(bytes)) => {
            files.write(&file_name(name), &bytes).map_err(Error::new)?;
            console.print(format!("Saved {}\n", file_name(name)));
        }
        Some(Err(reason)) => console.warn(format_args!("not saved: {reason}")),
        None => console.warn("not saved: there is no game of your own"),
    }
    Ok(())
}

/// This follows `Host_Loadgame_f`, but a save that will not load leaves the running game as it was.
fn load(session: &mut Session, name: &str) -> Result<(), Error> {
    session.demos.was_overruled = true;
    let name = file_name(name);
    let Some(bytes) = session.common.files.read(&name).map_err(Error::new)? else {
        return Err(Error::new(format_args!("{name}: no such saved game")));
    };
    match SaveHeader::parse(&bytes).ok().and_then(|header| header.game) {
        Some(game) => change_to_saved_game(session, &game)?,
        None => refuse_lower_games_save(&session.common.files, &name)?,
    }
    let Common { settings, console, files } = &mut session.common;
    let server =
        Server::load(&name, &bytes, settings.seed, settings.coverage.clone(), files, console).map_err(Error::new)?;
    session.disconnect();
    session.host(server)
}

/// The re-release keeps the saves of all its campaigns together, and each save names its campaign.
fn change_to_saved_game(session: &mut Session, game: &str) -> Result<(), Error> {
    let files = &session.common.files;
    if !files.game_name().eq_ignore_ascii_case(game)
        && let Some(folder) = files.installed_mods().into_iter().find(|name| name.eq_ignore_ascii_case(game))
    {
        session.change_game([folder.as_str()])?;
        session.demos.was_overruled = true;
    }
    Ok(())
}

/// Mods share most of their names, so a lower game's save would load, but with the wrong models and rules.
fn refuse_lower_games_save(files: &Files, name: &str) -> Result<(), Error> {
    match (files.locate(name), files.locate("progs.dat")) {
        (Some(save), Some(progs)) if save.rank < progs.rank => Err(Error::new(format_args!(
            "{name}: no such saved game for {}; the one in {} is another game's",
            files.game_name(),
            save.layer
        ))),
        _ => Ok(()),
    }
}

pub(crate) fn autosave_if_due(hosting: &mut Hosting, common: &mut Common) {
    if !hosting.wants_autosave || !common.settings.keeps_settings || !common.console.cvars.bool(&SV_AUTOSAVE) {
        return;
    }
    let Some(server) = hosting.server.as_ref().filter(|server| server.can_save().is_ok()) else { return };
    hosting.wants_autosave = false;
    if let Ok(bytes) = server.save()
        && let Err(error) = common.files.write(&file_name(AUTOSAVE_NAME), &bytes)
    {
        common.console.warn(error);
    }
}
