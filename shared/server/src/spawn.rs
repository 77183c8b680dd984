//! Fills a new level from its map's entity text, and runs it until it is ready for players. This is the second half of
//! `SV_SpawnServer`, with `ED_LoadFromFile`.

use temblor_base::text::plain;
use temblor_entities::call_entry_point;
use temblor_formats::entities::{Entities, Entity as Keys};
use temblor_vm::{Entity, Function, TextError, Vm};

use crate::frame::{apply_cvars, run_frame};
use crate::host::{Host, Result};
use crate::level::map_file;
use crate::send::create_baselines;
use crate::{ServerError, cvars};

const START_TIME: f64 = 1.0;
/// Items drop and doors find each other in two long frames, before anyone watches.
const SETTLING_FRAMES: [f64; 2] = [0.1; 2];
/// For each skill, the bit of `.spawnflags` that leaves an entity out.
const NOT_IN_SKILL: [i32; 4] = [256, 512, 1024, 1024];
const NOT_IN_DEATHMATCH: i32 = 2048;
const SOLID_BSP: f32 = 4.0;
const MOVETYPE_PUSH: f32 = 7.0;

pub(crate) fn spawn_level(vm: &mut Vm, host: &mut Host<'_>, server_flags: f32) -> std::result::Result<(), ServerError> {
    let map = host.world.map().clone();
    let file = map_file(&host.level.name);
    for warning in map.warnings.iter() {
        host.console.warn(format_args!("{file}: {warning}"));
    }
    apply_cvars(vm, host);
    prepare_world(vm, host, &file, server_flags)?;
    for (number, keys) in Entities::new(&map.entities).enumerate() {
        let keys = keys.map_err(|error| ServerError::damaged(&file, error))?;
        let entity = if number == 0 { Entity::WORLD } else { vm.spawn()? };
        set_keys(vm, host.console, &file, entity, &keys);
        host.messages.signon.allow_cut();
        spawn_entity(vm, host, entity)?;
    }
    vm.world_is_writable = false;
    host.level.is_spawning = false;
    host.precaches.end_spawning();
    for seconds in SETTLING_FRAMES {
        host.world.frametime = seconds;
        run_frame(vm, host)?;
    }
    create_baselines(vm, host);
    Ok(())
}

fn prepare_world(vm: &mut Vm, host: &Host<'_>, file: &str, server_flags: f32) -> Result {
    let field = &host.world.field;
    let global = &host.handles.global;
    vm.time = START_TIME;
    vm.reserve_entities(host.clients.max_clients())?;
    vm.set_text(Entity::WORLD, host.handles.field.model, file);
    vm.set(Entity::WORLD, field.modelindex, 1.0);
    vm.set(Entity::WORLD, field.solid, SOLID_BSP);
    vm.set(Entity::WORLD, field.movetype, MOVETYPE_PUSH);
    let name = vm.new_string(&host.level.name);
    vm.write(global.mapname, name);
    vm.write(global.coop, host.console.cvars.f32(&cvars::COOP));
    vm.write(global.deathmatch, host.console.cvars.f32(&cvars::DEATHMATCH));
    vm.write(global.serverflags, server_flags);
    vm.write(host.world.global.time, START_TIME as f32);
    Ok(())
}

/// Follows `ED_ParseEdict`.
fn set_keys(vm: &mut Vm, console: &mut temblor_console::Console, file: &str, entity: Entity, keys: &Keys<'_>) {
    for &(key, value) in &keys.pairs {
        match vm.parse_map_key(entity, key, value) {
            Ok(()) => {}
            // These keys are for the client.
            Err(TextError::NoField(_)) if key.starts_with(b"sky") || key == b"fog" => {}
            Err(error @ TextError::NoField(_)) => console.dprint(format!("{error}\n")),
            Err(error) => console.warn(format_args!("{file}: {}: {error}", plain(key))),
        }
    }
}

/// Whether the skill or the kind of game leaves an entity out.
fn is_inhibited(vm: &Vm, host: &Host<'_>, entity: Entity) -> bool {
    // The cvar is read for each entity, because some bot mods turn deathmatch on from `worldspawn`.
    let is_deathmatch = host.console.cvars.bool(&cvars::DEATHMATCH);
    let mask = if is_deathmatch { NOT_IN_DEATHMATCH } else { NOT_IN_SKILL[usize::from(host.level.skill)] };
    let is_monster = vm.text(entity, host.world.field.classname).starts_with(b"monster_");
    vm.get(entity, host.handles.field.spawnflags) as i32 & mask != 0 || (is_monster && host.level.has_no_monsters)
}

fn spawn_function(vm: &Vm, class: &[u8]) -> Option<Function> {
    let find = |name: &[u8]| vm.function(name).filter(|&function| vm.is_callable(function));
    find(&[b"spawnfunc_", class].concat()).or_else(|| find(class))
}

fn spawn_entity(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result {
    if !entity.is_world() && is_inhibited(vm, host, entity) {
        host.free_entity(vm, entity);
        return Ok(());
    }
    let entry = &host.handles.entry;
    call_entry_point(vm, host, entry.pre_spawn, entity, &[])?;
    if vm.is_free(entity) {
        return Ok(());
    }
    let class = vm.text(entity, host.world.field.classname);
    let Some(function) = spawn_function(vm, class).or(entry.no_spawn_function) else {
        host.console.dprint(format!("no spawn function for \"{}\"\n", plain(class)));
        host.free_entity(vm, entity);
        return Ok(());
    };
    vm.write(host.world.global.this, entity);
    vm.call(host, function)?;
    if !vm.is_free(entity) {
        call_entry_point(vm, host, entry.post_spawn, entity, &[])?;
    }
    Ok(())
}
