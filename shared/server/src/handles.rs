//! The fields, globals and functions by which the server and a mod talk, found by name when the progs loads.

use glam::Vec3;
use temblor_progs::Version;
use temblor_protocol::constants::Effects;
use temblor_qcworld::{BodyFields, InputGlobals, TraceGlobals};
pub(crate) use temblor_qcworld::{Flags, numbered};
use temblor_vm::{Entity, Field, Function, Global, Str, Vm, Word, found_by_name, handles};
use temblor_world::movement::MoveType;
use temblor_world::{Body, Bounds, Solid};

use crate::extra_effects::named_effects;

/// `setspawnparms`.
const LAST_STOCK_BUILTIN: u32 = 78;

/// `parm1` to `parm16`: what a player carries from level to level.
pub(crate) type SpawnParms = [f32; 16];

handles! {
    /// `alpha` is here, and so added to a progs that lacks it, because maps set it whatever the mod.
    pub(crate) struct Fields: field {
        modelindex: f32, absmin: Vec3, absmax: Vec3, ltime: f32, movetype: f32, solid: f32,
        origin: Vec3, oldorigin: Vec3, velocity: Vec3, angles: Vec3, avelocity: Vec3, punchangle: Vec3,
        classname: Str, model: Str, frame: f32, skin: f32, effects: f32, mins: Vec3, maxs: Vec3, size: Vec3,
        touch: Function, think: Function, blocked: Function, nextthink: f32, groundentity: Entity,
        health: f32, frags: f32, weapon: f32, weaponmodel: Str, weaponframe: f32, currentammo: f32,
        ammo_shells: f32, ammo_nails: f32, ammo_rockets: f32, ammo_cells: f32, items: f32, takedamage: f32,
        view_ofs: Vec3, button0: bool, button2: bool, impulse: f32, fixangle: bool, v_angle: Vec3,
        idealpitch: f32, netname: Str, enemy: Entity, flags: f32, colormap: f32, team: f32, teleport_time: f32,
        armortype: f32, armorvalue: f32, waterlevel: f32, watertype: f32, ideal_yaw: f32, yaw_speed: f32,
        aiment: Entity, goalentity: Entity, spawnflags: f32, dmg_take: f32, dmg_save: f32, dmg_inflictor: Entity,
        owner: Entity, movedir: Vec3, message: Str, sounds: f32, alpha: f32, pmove_flags: f32,
    }
}

handles! {
    pub(crate) struct Globals: global {
        this = "self": Entity, other: Entity, time: f32, frametime: f32, force_retouch: f32, mapname: Str,
        deathmatch: f32, coop: f32, serverflags: f32, total_secrets: f32, total_monsters: f32, found_secrets: f32,
        killed_monsters: f32, v_forward: Vec3, msg_entity: Entity,
    }
}

/// A field that counts only if the progs declares it. Otherwise it reads as zero.
#[derive(Clone, Copy)]
pub(crate) struct Optional<T>(Option<Field<T>>);

impl<T: Word + Default> Optional<T> {
    pub fn find(vm: &Vm, name: &str) -> Self {
        Self(vm.find_field(name))
    }

    pub fn is_declared(self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn get(self, vm: &Vm, entity: Entity) -> T {
        self.0.map_or_else(T::default, |field| vm.get(entity, field))
    }

    #[inline]
    pub fn set(self, vm: &mut Vm, entity: Entity, value: T) {
        if let Some(field) = self.0 {
            vm.set(entity, field, value);
        }
    }
}

found_by_name! {
    pub(crate) struct OptionalFields by Optional::find {
        gravity: Optional<f32>,
        scale: Optional<f32>,
        colormod: Optional<Vec3>,
        modelflags: Optional<f32>,
        items2: Optional<f32>,
        viewzoom: Optional<f32>,
        movement: Optional<Vec3>,
        maxspeed: Optional<f32>,
        ping: Optional<f32>,
        clientcolors: Optional<f32>,
        button3: Optional<bool>,
        button4: Optional<bool>,
        button5: Optional<bool>,
        button6: Optional<bool>,
        button7: Optional<bool>,
        button8: Optional<bool>,
        drawonlytoclient: Optional<Entity>,
        nodrawtoclient: Optional<Entity>,
        exteriormodeltoclient: Optional<Entity>,
        viewmodelforclient: Optional<Entity>,
        tag_entity: Optional<Entity>,
        customizeentityforclient: Optional<Function>,
        pvsflags: Optional<f32>,
        send_entity = "SendEntity": Optional<Function>,
        send_flags = "SendFlags": Optional<f32>,
        version = "Version": Optional<f32>,
    }
}

found_by_name! {
    pub(crate) struct Hooks by Vm::entry_point {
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
        before_spawn = "SV_OnEntityPreSpawnFunction": Option<Function>,
        no_spawn_function = "SV_OnEntityNoSpawnFunction": Option<Function>,
        after_spawn = "SV_OnEntityPostSpawnFunction": Option<Function>,
        shutdown = "SV_Shutdown": Option<Function>,
    }
}

pub(crate) struct Handles {
    pub field: Fields,
    pub body: BodyFields,
    pub optional: OptionalFields,
    pub global: Globals,
    pub trace: TraceGlobals,
    pub input: InputGlobals,
    pub hook: Hooks,
    parms: [Global<f32>; 16],
    /// The bits of `.effects` that clients may see. Older mods use the re-release's for their own ends.
    pub effects: u8,
    /// Those that mean what they do in DarkPlaces.
    pub extra_effects: i32,
    /// Move type 11 is the re-release's gib, or else DarkPlaces' bouncing missile.
    pub has_bouncing_missiles: bool,
    /// The mod declares only id's builtins, so nothing that it does is meant as a request for an extension.
    pub is_stock: bool,
    /// Ironwail could not run the mod, which so does not expect the quirks that FTE and DarkPlaces have mended.
    pub needs_other_engine: bool,
}

impl Handles {
    pub fn new(vm: &mut Vm) -> Self {
        let constant = |name: &str| vm.find_global::<f32>(name).map(|global| vm.read(global));
        let means = |name, effect: Effects| constant(name) == Some(effect.bits().into());
        let has_new_lights = means("EF_QUADLIGHT", Effects::QUAD_LIGHT)
            && ["EF_PENTLIGHT", "EF_PENTALIGHT"].into_iter().any(|name| means(name, Effects::PENTAGRAM_LIGHT));
        let new_lights = Effects::QUAD_LIGHT | Effects::PENTAGRAM_LIGHT | Effects::CANDLE_LIGHT;
        let taken = if has_new_lights { new_lights.bits() } else { 0 };
        let mut builtins = vm.progs().functions.iter().skip(1).filter_map(|function| function.builtin());
        let is_stock = builtins.all(|number| (1..=LAST_STOCK_BUILTIN).contains(&number));
        let hook = Hooks::new(vm);
        let moves_players = hook.run_client_command.is_some() || hook.player_physics.is_some();
        Self {
            is_stock,
            needs_other_engine: moves_players || vm.progs().version != Version::V6,
            effects: !new_lights.bits() | taken,
            extra_effects: named_effects(|name, bit| constant(name) == Some(bit as f32)) & !i32::from(taken),
            has_bouncing_missiles: constant("MOVETYPE_BOUNCEMISSILE").is_some() && constant("MOVETYPE_GIB").is_none(),
            optional: OptionalFields::new(vm),
            hook,
            field: Fields::new(vm),
            body: BodyFields::new(vm),
            global: Globals::new(vm),
            trace: TraceGlobals::new(vm),
            input: InputGlobals::new(vm),
            parms: std::array::from_fn(|index| vm.global(&format!("parm{}", index + 1))),
        }
    }

    pub fn parms(&self, vm: &Vm) -> SpawnParms {
        self.parms.map(|parm| vm.read(parm))
    }

    pub fn set_parms(&self, vm: &mut Vm, values: SpawnParms) {
        self.parms.into_iter().zip(values).for_each(|(parm, value)| vm.write(parm, value));
    }
}

impl Fields {
    #[inline]
    pub fn flags(&self, vm: &Vm, entity: Entity) -> Flags {
        Flags::of(vm, entity, self.flags)
    }

    #[inline]
    pub fn set_flag(&self, vm: &mut Vm, entity: Entity, flag: Flags, on: bool) {
        flag.switch(vm, entity, self.flags, on);
    }

    #[inline]
    pub fn move_type(&self, vm: &Vm, entity: Entity) -> MoveType {
        MoveType::from_field(vm.get(entity, self.movetype))
    }

    #[inline]
    pub fn solid(&self, vm: &Vm, entity: Entity) -> Solid {
        Solid::from_field(vm.get(entity, self.solid))
    }

    /// The box around the origin.
    #[inline]
    pub fn size(&self, vm: &Vm, entity: Entity) -> Bounds {
        Bounds::new(vm.get(entity, self.mins), vm.get(entity, self.maxs))
    }

    /// The box in the map, as last linked.
    #[inline]
    pub fn bounds(&self, vm: &Vm, entity: Entity) -> Bounds {
        Bounds::new(vm.get(entity, self.absmin), vm.get(entity, self.absmax))
    }

    #[inline]
    pub fn center(&self, vm: &Vm, entity: Entity) -> Vec3 {
        vm.get(entity, self.origin) + (vm.get(entity, self.mins) + vm.get(entity, self.maxs)) * 0.5
    }

    pub fn is_riding(&self, vm: &Vm, entity: Entity, pusher: Entity) -> bool {
        vm.get(entity, self.groundentity) == pusher && self.flags(vm, entity).contains(Flags::ON_GROUND)
    }

    pub fn eye(&self, vm: &Vm, entity: Entity) -> Vec3 {
        vm.get(entity, self.origin) + vm.get(entity, self.view_ofs)
    }
}

/// The entities as a trace sees them.
pub(crate) struct Obstacles<'a> {
    pub vm: &'a Vm,
    pub field: &'a Fields,
}

impl temblor_world::Entities for Obstacles<'_> {
    #[inline]
    fn solid(&self, entity: u32) -> Solid {
        self.field.solid(self.vm, numbered(self.vm, entity))
    }

    #[inline]
    fn owner(&self, entity: u32) -> u32 {
        self.vm.get(numbered(self.vm, entity), self.field.owner).index() as u32
    }

    #[inline]
    fn is_point(&self, entity: u32) -> bool {
        self.vm.get(numbered(self.vm, entity), self.field.size.cast::<f32>()) == 0.0
    }

    #[inline]
    fn body(&self, entity: u32) -> Body {
        let (Self { vm, field }, entity) = (self, numbered(self.vm, entity));
        Body {
            origin: vm.get(entity, field.origin),
            size: field.size(vm, entity),
            model: vm.get(entity, field.modelindex) as u16,
            is_monster: field.flags(vm, entity).contains(Flags::MONSTER),
        }
    }
}
