//! Fills a new level from its map's entity text, and runs it until it is ready for players.

use temblor_base::text::plain;
use temblor_formats::entities::{Entities, Entity as Keys};
use temblor_protocol::{Baseline, ServerMessage};
use temblor_vm::{Entity, TextError, Vm};

use crate::host::{Host, Result};
use crate::level::map_file;
use crate::{ServerError, cvars};

const START_TIME: f64 = 1.0;
/// Items drop and doors find each other in two long frames, before anyone watches.
const SETTLING_FRAMES: [f64; 2] = [0.1; 2];
/// The bits of `.spawnflags` that leave an entity out, by skill.
const NOT_IN_SKILL: [i32; 4] = [256, 512, 1024, 1024];
const NOT_IN_DEATHMATCH: i32 = 2048;
const SOLID_BSP: f32 = 4.0;
const MOVETYPE_PUSH: f32 = 7.0;

impl Host<'_> {
    pub fn populate(&mut self, vm: &mut Vm, server_flags: f32) -> std::result::Result<(), ServerError> {
        let (map, file) = (self.level.world.map().clone(), map_file(&self.level.name));
        map.warnings.iter().for_each(|warning| self.console.warn(format_args!("{file}: {warning}")));
        self.follow_cvars(vm);
        self.prepare_world(vm, &file, server_flags)?;
        for (number, keys) in Entities::new(&map.entities).enumerate() {
            let keys = keys.map_err(|error| ServerError::damaged(&file, error))?;
            let entity = if number == 0 { Entity::WORLD } else { vm.spawn()? };
            self.set_keys(vm, entity, &keys);
            self.level.sign_on.allow_cut();
            self.spawn_entity(vm, entity)?;
        }
        (vm.world_is_writable, self.level.is_spawning) = (false, false);
        self.level.precaches.end_spawning();
        for seconds in SETTLING_FRAMES {
            self.level.seconds = seconds;
            self.run_frame(vm)?;
        }
        self.make_baselines(vm);
        Ok(())
    }

    fn prepare_world(&mut self, vm: &mut Vm, file: &str, server_flags: f32) -> Result {
        let (field, global) = (self.field, self.global);
        vm.time = START_TIME;
        vm.reserve_entities(self.players.slots())?;
        vm.set_text(Entity::WORLD, field.model, file);
        vm.set(Entity::WORLD, field.modelindex, 1.0);
        vm.set(Entity::WORLD, field.solid, SOLID_BSP);
        vm.set(Entity::WORLD, field.movetype, MOVETYPE_PUSH);
        let name = vm.new_string(&self.level.name);
        vm.write(global.mapname, name);
        vm.write(global.coop, self.console.cvars.f32(&cvars::COOP));
        vm.write(global.deathmatch, self.console.cvars.f32(&cvars::DEATHMATCH));
        vm.write(global.serverflags, server_flags);
        vm.write(global.time, START_TIME as f32);
        Ok(())
    }

    fn set_keys(&mut self, vm: &mut Vm, entity: Entity, keys: &Keys<'_>) {
        for &(key, value) in &keys.pairs {
            match vm.parse_map_key(entity, key, value) {
                Ok(()) => {}
                Err(TextError::NoField(_)) if key.starts_with(b"sky") || key == b"fog" => {}
                Err(error @ TextError::NoField(_)) => self.console.dprint(format!("{error}\n")),
                Err(error) => {
                    self.console.warn(format_args!("{}: {}: {error}", map_file(&self.level.name), plain(key)))
                }
            }
        }
    }

    fn is_left_out(&self, vm: &Vm, entity: Entity) -> bool {
        // Some bot mods turn deathmatch on from `worldspawn`.
        let mode = if self.console.cvars.bool(&cvars::DEATHMATCH) {
            NOT_IN_DEATHMATCH
        } else {
            NOT_IN_SKILL[usize::from(self.level.skill)]
        };
        let is_monster = vm.text(entity, self.field.classname).starts_with(b"monster_");
        vm.get(entity, self.field.spawnflags) as i32 & mode != 0 || (is_monster && self.level.has_no_monsters)
    }

    fn spawn_entity(&mut self, vm: &mut Vm, entity: Entity) -> Result {
        if !entity.is_world() && self.is_left_out(vm, entity) {
            self.remove(vm, entity);
            return Ok(());
        }
        self.run(vm, self.hook.before_spawn, entity)?;
        if vm.is_free(entity) {
            return Ok(());
        }
        let class = vm.text(entity, self.field.classname);
        let is_defined = |&function: &_| vm.is_callable(function);
        let own =
            [&[b"spawnfunc_", class].concat(), class].into_iter().find_map(|name| vm.function(name).filter(is_defined));
        let Some(function) = own.or(self.hook.no_spawn_function) else {
            self.console.dprint(format!("no spawn function for \"{}\"\n", plain(class)));
            self.remove(vm, entity);
            return Ok(());
        };
        vm.write(self.global.this, entity);
        vm.call(self, function)?;
        if vm.is_free(entity) { Ok(()) } else { self.run(vm, self.hook.after_spawn, entity) }
    }

    fn make_baselines(&mut self, vm: &Vm) {
        for entity in std::iter::once(Entity::WORLD).chain(vm.entities_after(Entity::WORLD)) {
            let mut state = self.entity_state(vm, entity);
            if self.players.has_slot(entity) {
                let models = self.level.precaches.list(temblor_protocol::PrecacheKind::Model);
                (state.model, state.colormap) = (models.number(b"progs/player.mdl").unwrap_or(0), entity.index() as u8);
            }
            if state.model != 0 {
                let state = state.as_baseline(self.level.protocol);
                self.level.record(entity).baseline = state;
                self.level.sign_on.add(&ServerMessage::Baseline(Baseline { entity: entity.index() as u16, state }));
            }
        }
    }
}
