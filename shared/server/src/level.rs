//! The settings and the progress of the current map: the part of id's `server_t` that no other module owns.

use temblor_console::Console;
use temblor_files::Files;
use temblor_model_builtins::{Animator, Dialect};
use temblor_protocol::Protocol;
use temblor_protocol::constants::MAX_LIGHTSTYLES;
use temblor_vm::Vm;

use crate::check_client::CheckClient;
use crate::cvars;
use crate::handles::SpawnParms;

pub(crate) struct Level {
    pub name: String,
    pub skill: u8,
    pub has_no_monsters: bool,
    pub protocol: Protocol,
    /// The mission packs have more weapons than a byte has bits, so their clients expect the number of a bit.
    pub sends_weapon_as_bit_number: bool,
    pub lightstyles: Vec<Vec<u8>>,
    pub is_spawning: bool,
    /// How long the game has been paused, if it is.
    pub paused_for: Option<f64>,
    /// The parms of a loaded game's player, until that player has entered. Time stands still meanwhile.
    pub loaded_parms: Option<SpawnParms>,
    pub in_intermission: bool,
    /// When all of the finale's text will have been shown.
    pub finale_ends_at: Option<f64>,
    /// QuakeC has called `changelevel`.
    pub changelevel_issued: bool,
    /// The count of changes to cvars when they were last read.
    pub cvar_changes_seen: u64,
    pub check_client: CheckClient,
    /// It holds QuakeC's skeleton objects, and finds where attached entities are.
    pub animator: Animator,
}

impl Level {
    /// Settles the cvars that hold for a whole map, as the start of `SV_SpawnServer` does.
    pub fn new(name: &str, vm: &mut Vm, files: &Files, console: &mut Console) -> Self {
        let protocol = Protocol::from_number(console.cvars.i32(&cvars::SV_PROTOCOL)).unwrap_or_else(|_| {
            console.warn("sv_protocol must be 15, 666 or 999");
            Protocol::default()
        });
        let cvars = &mut console.cvars;
        let skill = (cvars.f32(&cvars::SKILL) + 0.5).clamp(0.0, 3.0) as u8;
        cvars.set_f32(&cvars::SKILL, skill.into());
        if cvars.bool(&cvars::COOP) {
            cvars.set(&cvars::DEATHMATCH, "0");
        }
        if files.exists("gfx/pop.lmp") {
            cvars.set(&cvars::REGISTERED, "1");
        }
        let dialect = Dialect::of_server(vm);
        Self {
            name: name.into(),
            skill,
            has_no_monsters: cvars.bool(&cvars::NOMONSTERS),
            protocol,
            sends_weapon_as_bit_number: ["hipnotic", "rogue", "quoth"].into_iter().any(|pack| files.has_game(pack)),
            lightstyles: vec![Vec::new(); MAX_LIGHTSTYLES],
            is_spawning: true,
            paused_for: None,
            loaded_parms: None,
            in_intermission: false,
            finale_ends_at: None,
            changelevel_issued: false,
            cvar_changes_seen: 0,
            check_client: CheckClient::default(),
            animator: Animator::new(vm, dialect),
        }
    }
}

/// A map's name without the extension that a player may have typed.
pub(crate) fn map_name(typed: &str) -> &str {
    match typed.rsplit_once('.') {
        Some((name, extension)) if extension.eq_ignore_ascii_case("bsp") => name,
        _ => typed,
    }
}

/// The file that `map NAME` loads.
pub fn map_file(name: &str) -> String {
    format!("maps/{}.bsp", map_name(name))
}
