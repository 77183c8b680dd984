//! Tells a client module the state of the game, through its globals.

use temblor_draw_builtins::models::{self, Index};
use temblor_vm::{Entity, Trap, Vm};
use temblor_world::Bounds;

use super::host::Host;
use super::physics::move_vars;
use crate::input::Button;
use crate::stats::Stat;

const SOLID_BSP: f32 = 4.0;

/// Sets what stays the same for the whole level. This comes before `CSQC_Init`.
pub fn describe_level(vm: &mut Vm, host: &mut Host<'_>) -> Result<(), Trap> {
    models::assign(vm, &host.draw_context()?, Entity::WORLD, Index(1));
    let level = host.level()?;
    let globals = &host.state.globals;
    let fields = &host.state.fields;
    vm.set(Entity::WORLD, host.state.world.field.solid, SOLID_BSP);
    vm.set_text(Entity::WORLD, fields.message, &level.title);
    let map_name = vm.new_string(&level.map_name);
    vm.write(globals.mapname, map_name);
    vm.write(globals.maxclients, level.players.len() as f32);
    vm.write(globals.deathmatch, level.deathmatch.into());
    vm.write(globals.coop, (!level.deathmatch && level.players.len() > 1).into());
    vm.write(globals.numclientseats, 1.0);
    vm.write(globals.pmove_mins, Bounds::PLAYER.mins);
    vm.write(globals.pmove_maxs, Bounds::PLAYER.maxs);
    host.fit_screen();
    Ok(())
}

/// Sets what changes from frame to frame. This comes before every call from the engine.
pub fn update_globals(vm: &mut Vm, host: &mut Host<'_>) -> Result<(), Trap> {
    host.state.world.move_vars = move_vars(host.level()?, &host.console.cvars);
    let game = &*host.game;
    let level = host.level()?;
    let globals = &host.state.globals;
    let clock = &level.clock;
    let owns_view = host.state.owns_view();
    let (intermission, since) = level.intermission.map_or((0, 0.0), |(kind, since)| (kind as u8, since));
    vm.time = clock.time;
    for (global, value) in [
        (host.state.world.global.time, clock.time as f32),
        (globals.frametime, if owns_view { clock.elapsed } else { game.frame_seconds }),
        (globals.cltime, game.real_time as f32),
        (globals.clframetime, game.frame_seconds),
        (globals.player_localentnum, level.view_entity.into()),
        (globals.player_localnum, f32::from(level.own_entity) - 1.0),
        (globals.intermission, intermission.into()),
        (globals.intermission_time, since as f32),
        (globals.total_monsters, game.stats.number(Stat::TOTAL_MONSTERS) as f32),
        (globals.total_secrets, game.stats.number(Stat::TOTAL_SECRETS) as f32),
    ] {
        vm.write(global, value);
    }
    // A HUD written for Ironwail may have globals of its own by the names that follow.
    if !owns_view {
        return Ok(());
    }
    for (global, value) in [
        (globals.gamespeed, (!level.paused).into()),
        (globals.servertime, clock.latest as f32),
        (globals.serverprevtime, clock.previous as f32),
        (globals.serverdeltatime, (clock.latest - clock.previous) as f32),
        (globals.clientcommandframe, game.controls.pending.sequence as f32),
        (globals.servercommandframe, game.link.as_ref().map_or(0, |link| link.confirmed_input) as f32),
        (globals.pmove_onground, level.player.on_ground.into()),
    ] {
        vm.write(global, value);
    }
    vm.write(globals.view_angles, game.controls.angles);
    vm.write(globals.pmove_org, level.own_placement().origin);
    vm.write(globals.pmove_vel, level.player.velocity(clock.fraction));
    if host.is_darkplaces() {
        vm.write(globals.sb_showscores, game.controls.buttons.held(Button::ShowScores).into());
        vm.write(host.state.world.input.angles, game.controls.angles);
    }
    Ok(())
}
