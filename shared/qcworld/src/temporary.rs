//! The `te_` family: each builtin makes one temporary entity from its arguments.

use glam::Vec3;
use temblor_protocol::TempEntity;
use temblor_vm::{Builtin, Entity, MAX_ENTITIES, Value, Vm};

use crate::{Run, WorldHost};

/// Each field of a row names the function that reads it, and the argument's number.
macro_rules! table {
    ($($number:literal $name:literal $kind:ident { $($member:ident: $read:ident $index:literal),* };)*) => {
        /// For a host's tables: `const TEMPORARY: &[Builtin<Run>] = &temporary_builtins::<Marker>();`
        pub const fn temporary_builtins<H: WorldHost>() -> [Builtin<Run<H>>; [$($number),*].len()] {
            [$(Builtin::new($number, $name, |vm, host| {
                let effect = TempEntity::$kind { $($member: table!(@read $read $index, vm, host)),* };
                H::show(host, effect);
                Ok(Value::VOID)
            })),*]
        }
    };
    (@read owner $index:literal, $vm:ident, $host:ident) => { H::beam_owner($host, $vm, $vm.arg($index)) };
    (@read $read:ident $index:literal, $vm:ident, $host:ident) => { $read($vm, $index) };
}

table! {
    405 "te_blood" Blood { origin: vector 0, velocity: vector 1, count: byte 2 };
    406 "te_bloodshower" BloodShower { mins: vector 0, maxs: vector 1, speed: float 2, count: short 3 };
    407 "te_explosionrgb" ExplosionRgb { origin: vector 0, color: color 1 };
    408 "te_particlecube" ParticleCube {
        mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4, gravity: flag 5, jitter: float 6
    };
    409 "te_particlerain" Rain { mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4 };
    410 "te_particlesnow" Snow { mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4 };
    411 "te_spark" Spark { origin: vector 0, velocity: vector 1, count: byte 2 };
    412 "te_gunshotquad" GunshotQuad { origin: vector 0 };
    413 "te_spikequad" SpikeQuad { origin: vector 0 };
    414 "te_superspikequad" SuperSpikeQuad { origin: vector 0 };
    415 "te_explosionquad" ExplosionQuad { origin: vector 0 };
    416 "te_smallflash" SmallFlash { origin: vector 0 };
    417 "te_customflash" CustomFlash { origin: vector 0, radius: radius 1, lifetime: lifetime 2, color: color 3 };
    418 "te_gunshot" Gunshot { origin: vector 0 };
    419 "te_spike" Spike { origin: vector 0 };
    420 "te_superspike" SuperSpike { origin: vector 0 };
    421 "te_explosion" Explosion { origin: vector 0 };
    422 "te_tarexplosion" TarExplosion { origin: vector 0 };
    423 "te_wizspike" WizardSpike { origin: vector 0 };
    424 "te_knightspike" KnightSpike { origin: vector 0 };
    425 "te_lavasplash" LavaSplash { origin: vector 0 };
    426 "te_teleport" Teleport { origin: vector 0 };
    427 "te_explosion2" Explosion2 { origin: vector 0, color_start: byte 1, color_count: byte 2 };
    428 "te_lightning1" Lightning1 { entity: owner 0, start: vector 1, end: vector 2 };
    429 "te_lightning2" Lightning2 { entity: owner 0, start: vector 1, end: vector 2 };
    430 "te_lightning3" Lightning3 { entity: owner 0, start: vector 1, end: vector 2 };
    431 "te_beam" Beam { entity: owner 0, start: vector 1, end: vector 2 };
    433 "te_plasmaburn" PlasmaBurn { origin: vector 0 };
    457 "te_flamejet" FlameJet { origin: vector 0, velocity: vector 1, count: byte 2 };
}

fn vector(vm: &Vm, index: usize) -> Vec3 {
    vm.arg(index)
}

fn float(vm: &Vm, index: usize) -> f32 {
    vm.arg(index)
}

fn flag(vm: &Vm, index: usize) -> bool {
    vm.arg(index)
}

fn byte(vm: &Vm, index: usize) -> u8 {
    float(vm, index) as u8
}

fn short(vm: &Vm, index: usize) -> u16 {
    float(vm, index) as u16
}

fn color(vm: &Vm, index: usize) -> [u8; 3] {
    vector(vm, index).to_array().map(|part| (part * 255.0) as u8)
}

fn radius(vm: &Vm, index: usize) -> u8 {
    (float(vm, index) / 8.0 - 1.0) as u8
}

fn lifetime(vm: &Vm, index: usize) -> u8 {
    (float(vm, index) * 256.0 - 1.0) as u8
}

/// The first two arguments of `trailparticles`. DarkPlaces takes them the other way round, and mods are written for both.
pub fn effect_and_entity(vm: &Vm) -> (f32, Entity) {
    let is_swapped = vm.arg::<u32>(1) as usize >= MAX_ENTITIES;
    (vm.arg(is_swapped.into()), vm.arg((!is_swapped).into()))
}
