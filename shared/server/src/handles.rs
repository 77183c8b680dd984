//! The fields, globals and functions through which the server and a mod talk. Those that physics uses are in
//! `temblor-entities`.

use glam::Vec3;
use temblor_entities::OptionalField;
use temblor_progs::Version;
use temblor_protocol::constants::Effects;
use temblor_vm::{Entity, Function, Global, Str, Vm, found_by_name, handles};

use crate::extra_effects::named_effects;

/// `parm1` to `parm16`: what a player carries from level to level.
pub(crate) type SpawnParms = [f32; 16];

handles! {
    /// `alpha` is here, and so is added to a mod that lacks it, because maps set it whatever the mod.
    pub(crate) struct Fields: field {
        model: Str, skin: f32, effects: f32, colormap: f32, alpha: f32, spawnflags: f32, message: Str, sounds: f32,
        netname: Str, team: f32, frags: f32, button0: bool, button2: bool, impulse: f32,
        weapon: f32, weaponmodel: Str, weaponframe: f32, items: f32, armortype: f32, armorvalue: f32,
        currentammo: f32, ammo_shells: f32, ammo_nails: f32, ammo_rockets: f32, ammo_cells: f32,
        takedamage: f32, dmg_take: f32, dmg_save: f32, dmg_inflictor: Entity,
    }
}

handles! {
    pub(crate) struct Globals: global {
        frametime: f32, force_retouch: f32, mapname: Str, deathmatch: f32, coop: f32, serverflags: f32,
        total_secrets: f32, total_monsters: f32, found_secrets: f32, killed_monsters: f32,
        v_forward: Vec3, msg_entity: Entity,
    }
}

found_by_name! {
    pub(crate) struct OptionalFields by OptionalField::find {
        scale: OptionalField<f32>,
        colormod: OptionalField<Vec3>,
                modelflags: OptionalField<f32>,
        traileffectnum: OptionalField<f32>,
        emiteffectnum: OptionalField<f32>,
        items2: OptionalField<f32>,
        viewzoom: OptionalField<f32>,
        movement: OptionalField<Vec3>,
        ping: OptionalField<f32>,
        clientcolors: OptionalField<f32>,
        button3: OptionalField<bool>,
        button4: OptionalField<bool>,
        button5: OptionalField<bool>,
        button6: OptionalField<bool>,
        button7: OptionalField<bool>,
        button8: OptionalField<bool>,
        drawonlytoclient: OptionalField<Entity>,
        nodrawtoclient: OptionalField<Entity>,
        exteriormodeltoclient: OptionalField<Entity>,
        viewmodelforclient: OptionalField<Entity>,
        customizeentityforclient: OptionalField<Function>,
        pvsflags: OptionalField<f32>,
        send_entity = "SendEntity": OptionalField<Function>,
        send_flags = "SendFlags": OptionalField<f32>,
        version = "Version": OptionalField<f32>,
    }
}

found_by_name! {
    pub(crate) struct EntryPoints by Vm::entry_point {
        start_frame = "StartFrame": Option<Function>,
        end_frame = "EndFrame": Option<Function>,
        player_pre_think = "PlayerPreThink": Option<Function>,
        player_post_think = "PlayerPostThink": Option<Function>,
        client_kill = "ClientKill": Option<Function>,
        client_connect = "ClientConnect": Option<Function>,
        put_client_in_server = "PutClientInServer": Option<Function>,
        client_disconnect = "ClientDisconnect": Option<Function>,
        set_new_parms = "SetNewParms": Option<Function>,
        set_change_parms = "SetChangeParms": Option<Function>,
        parse_client_command = "SV_ParseClientCommand": Option<Function>,
        run_client_command = "SV_RunClientCommand": Option<Function>,
        player_physics = "SV_PlayerPhysics": Option<Function>,
        paused_tic = "SV_PausedTic": Option<Function>,
        change_team = "SV_ChangeTeam": Option<Function>,
        pre_spawn = "SV_OnEntityPreSpawnFunction": Option<Function>,
        no_spawn_function = "SV_OnEntityNoSpawnFunction": Option<Function>,
        post_spawn = "SV_OnEntityPostSpawnFunction": Option<Function>,
        shutdown = "SV_Shutdown": Option<Function>,
    }
}

/// What the server has found in a mod. Nothing here changes once the mod has loaded.
pub(crate) struct Handles {
    pub field: Fields,
    pub optional: OptionalFields,
    pub global: Globals,
    pub entry: EntryPoints,
    parms: [Global<f32>; 16],
    /// The bits of `.effects` that clients may see. Older mods use the re-release's bits for their own ends.
    pub effects_mask: u8,
    /// The bits of `.effects` that mean what they mean in DarkPlaces.
    pub extra_effects: i32,
    /// Ironwail could not run the mod, so it does not expect the quirks that FTE and DarkPlaces have mended.
    pub needs_other_engine: bool,
}

impl Handles {
    pub fn new(vm: &mut Vm) -> Self {
        let constant = |name: &str| vm.find_global::<f32>(name).map(|global| vm.read(global));
        let means = |name, effect: Effects| constant(name) == Some(effect.bits().into());
        let has_rerelease_lights = means("EF_QUADLIGHT", Effects::QUAD_LIGHT)
            && (means("EF_PENTLIGHT", Effects::PENTAGRAM_LIGHT) || means("EF_PENTALIGHT", Effects::PENTAGRAM_LIGHT));
        let rerelease_lights = (Effects::QUAD_LIGHT | Effects::PENTAGRAM_LIGHT | Effects::CANDLE_LIGHT).bits();
        let lights_in_use = if has_rerelease_lights { rerelease_lights } else { 0 };
        let entry = EntryPoints::new(vm);
        let moves_players = entry.run_client_command.is_some() || entry.player_physics.is_some();
        Self {
            effects_mask: !rerelease_lights | lights_in_use,
            extra_effects: named_effects(|name, bit| constant(name) == Some(bit as f32)) & !i32::from(lights_in_use),
            needs_other_engine: moves_players || vm.progs().version != Version::V6,
            entry,
            optional: OptionalFields::new(vm),
            field: Fields::new(vm),
            global: Globals::new(vm),
            parms: std::array::from_fn(|index| vm.global(&format!("parm{}", index + 1))),
        }
    }

    pub fn parms(&self, vm: &Vm) -> SpawnParms {
        self.parms.map(|parm| vm.read(parm))
    }

    pub fn set_parms(&self, vm: &mut Vm, values: SpawnParms) {
        for (parm, value) in self.parms.into_iter().zip(values) {
            vm.write(parm, value);
        }
    }
}
