//! The `te_` family: each builtin makes one temporary entity from its arguments.

use glam::Vec3;
use temblor_protocol::TempEntity;
use temblor_vm::{Entity, MAX_ENTITIES, Outcome, Rows, Value, Vm, builtins};

use crate::host::{EntityHost, EntityModule, Run};

pub const fn temp_entity_builtins<M: EntityModule>() -> Rows<Run<M>> {
    builtins! {
        "Temporary entities" {
            /// A bullet's puff.
            "void te_gunshot(vector position)" [game #418] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::Gunshot { origin: vm.arg(0) });
            /// A nail's impact.
            "void te_spike(vector position)" [game #419] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::Spike { origin: vm.arg(0) });
            /// A large nail's impact.
            "void te_superspike(vector position)" [game #420] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::SuperSpike { origin: vm.arg(0) });
            /// A green spit's impact.
            "void te_wizspike(vector position)" [game #423] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::WizardSpike { origin: vm.arg(0) });
            /// A fiery spike's impact.
            "void te_knightspike(vector position)" [game #424] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::KnightSpike { origin: vm.arg(0) });
            /// A rocket's explosion.
            "void te_explosion(vector position)" [game #421] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::Explosion { origin: vm.arg(0) });
            /// An explosion in a run of palette colours.
            "void te_explosion2(vector position, float first_color, float colors)" [game #427]
                in DP_TE_STANDARDEFFECTBUILTINS => |vm, host| show(host, TempEntity::Explosion2 {
                    origin: vm.arg(0), color_start: byte(vm, 1), color_count: byte(vm, 2),
                });
            /// An explosion with a coloured flash.
            "void te_explosionrgb(vector position, vector color)" [game #407] in DP_TE_EXPLOSIONRGB
                => |vm, host| show(host, TempEntity::ExplosionRgb { origin: vm.arg(0), color: color(vm, 1) });
            /// A spawn's purple burst.
            "void te_tarexplosion(vector position)" [game #422] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::TarExplosion { origin: vm.arg(0) });
            /// A wide fountain of lava.
            "void te_lavasplash(vector position)" [game #425] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::LavaSplash { origin: vm.arg(0) });
            /// A teleporter's sparkle.
            "void te_teleport(vector position)" [game #426] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| show(host, TempEntity::Teleport { origin: vm.arg(0) });
            /// `te_gunshot` under quad damage.
            "void te_gunshotquad(vector position)" [game #412] in DP_TE_QUADEFFECTS1
                => |vm, host| show(host, TempEntity::GunshotQuad { origin: vm.arg(0) });
            /// `te_spike` under quad damage.
            "void te_spikequad(vector position)" [game #413] in DP_TE_QUADEFFECTS1
                => |vm, host| show(host, TempEntity::SpikeQuad { origin: vm.arg(0) });
            /// `te_superspike` under quad damage.
            "void te_superspikequad(vector position)" [game #414] in DP_TE_QUADEFFECTS1
                => |vm, host| show(host, TempEntity::SuperSpikeQuad { origin: vm.arg(0) });
            /// `te_explosion` under quad damage.
            "void te_explosionquad(vector position)" [game #415] in DP_TE_QUADEFFECTS1
                => |vm, host| show(host, TempEntity::ExplosionQuad { origin: vm.arg(0) });
            /// A beam of `progs/bolt.mdl`.
            "void te_lightning1(entity source, vector start, vector end)" [game #428] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| beam(vm, host, |entity, start, end| TempEntity::Lightning1 { entity, start, end });
            /// A beam of `progs/bolt2.mdl`.
            "void te_lightning2(entity source, vector start, vector end)" [game #429] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| beam(vm, host, |entity, start, end| TempEntity::Lightning2 { entity, start, end });
            /// A beam of `progs/bolt3.mdl`.
            "void te_lightning3(entity source, vector start, vector end)" [game #430] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| beam(vm, host, |entity, start, end| TempEntity::Lightning3 { entity, start, end });
            /// A beam of `progs/beam.mdl`.
            "void te_beam(entity source, vector start, vector end)" [game #431] in DP_TE_STANDARDEFFECTBUILTINS
                => |vm, host| beam(vm, host, |entity, start, end| TempEntity::Beam { entity, start, end });
            /// A spurt of blood.
            "void te_blood(vector position, vector direction, float count)" [game #405] in DP_TE_BLOOD
                => |vm, host| {
                    show(host, TempEntity::Blood { origin: vm.arg(0), velocity: vm.arg(1), count: byte(vm, 2) })
                };
            /// Blood bursting out of a box.
            "void te_bloodshower(vector box_mins, vector box_maxs, float speed, float count)" [game #406]
                in DP_TE_BLOODSHOWER => |vm, host| show(host, TempEntity::BloodShower {
                    mins: vm.arg(0), maxs: vm.arg(1), speed: vm.arg(2), count: short(vm, 3),
                });
            /// Sparks.
            "void te_spark(vector position, vector direction, float count)" [game #411] in DP_TE_SPARK
                => |vm, host| {
                    show(host, TempEntity::Spark { origin: vm.arg(0), velocity: vm.arg(1), count: byte(vm, 2) })
                };
            /// A jet of flame.
            "void te_flamejet(vector position, vector direction, float count)" [game #457] in DP_TE_FLAMEJET
                => |vm, host| show(host, TempEntity::FlameJet {
                    origin: vm.arg(0), velocity: vm.arg(1), count: byte(vm, 2),
                });
            /// The flash of a plasma hit.
            "void te_plasmaburn(vector position)" [game #433] in DP_TE_PLASMABURN
                => |vm, host| show(host, TempEntity::PlasmaBurn { origin: vm.arg(0) });
            /// A brief small light.
            "void te_smallflash(vector position)" [game #416] in DP_TE_SMALLFLASH
                => |vm, host| show(host, TempEntity::SmallFlash { origin: vm.arg(0) });
            /// A light that fades.
            "void te_customflash(vector position, float radius, float seconds, vector color)" [game #417]
                in DP_TE_CUSTOMFLASH => |vm, host| show(host, TempEntity::CustomFlash {
                    origin: vm.arg(0), radius: radius(vm, 1), lifetime: lifetime(vm, 2), color: color(vm, 3),
                });
            /// A box full of particles.
            "void te_particlecube(vector box_mins, vector box_maxs, vector direction, float count, float color, \
                float falls, float jitter)" [game #408] in DP_TE_PARTICLECUBE
                => |vm, host| show(host, TempEntity::ParticleCube {
                    mins: vm.arg(0), maxs: vm.arg(1), velocity: vm.arg(2), count: short(vm, 3), color: byte(vm, 4),
                    gravity: vm.arg(5), jitter: vm.arg(6),
                });
            /// Rain in a box.
            "void te_particlerain(vector box_mins, vector box_maxs, vector direction, float count, float color)"
                [game #409] in DP_TE_PARTICLERAIN => |vm, host| show(host, TempEntity::Rain {
                    mins: vm.arg(0), maxs: vm.arg(1), velocity: vm.arg(2), count: short(vm, 3), color: byte(vm, 4),
                });
            /// Snow in a box.
            "void te_particlesnow(vector box_mins, vector box_maxs, vector direction, float count, float color)"
                [game #410] in DP_TE_PARTICLESNOW => |vm, host| show(host, TempEntity::Snow {
                    mins: vm.arg(0), maxs: vm.arg(1), velocity: vm.arg(2), count: short(vm, 3), color: byte(vm, 4),
                });
        }
    }
}

fn show(host: &mut impl EntityHost, effect: TempEntity<'_>) -> Outcome {
    host.show_temp_entity(effect);
    Ok(Value::VOID)
}

fn beam(vm: &Vm, host: &mut impl EntityHost, make: fn(u16, Vec3, Vec3) -> TempEntity<'static>) -> Outcome {
    let owner = host.beam_owner(vm, vm.arg(0));
    show(host, make(owner, vm.arg(1), vm.arg(2)))
}

fn byte(vm: &Vm, index: usize) -> u8 {
    vm.arg::<f32>(index) as u8
}

fn short(vm: &Vm, index: usize) -> u16 {
    vm.arg::<f32>(index) as u16
}

fn color(vm: &Vm, index: usize) -> [u8; 3] {
    vm.arg::<Vec3>(index).to_array().map(|part| (part * 255.0) as u8)
}

fn radius(vm: &Vm, index: usize) -> u8 {
    (vm.arg::<f32>(index) / 8.0 - 1.0) as u8
}

fn lifetime(vm: &Vm, index: usize) -> u8 {
    (vm.arg::<f32>(index) * 256.0 - 1.0) as u8
}

/// The first two arguments of `trailparticles`. DarkPlaces takes them the other way round, and mods are written for both.
pub fn effect_and_entity(vm: &Vm) -> (f32, Entity) {
    let is_swapped = vm.arg::<u32>(1) as usize >= MAX_ENTITIES;
    if is_swapped { (vm.arg(1), vm.arg(0)) } else { (vm.arg(0), vm.arg(1)) }
}
