//! Particles and lightstyles, on this client alone.

use glam::Vec3;
use temblor_draw_builtins::arg_name;
use temblor_scene::light::light_at;
use temblor_vm::{Outcome, Str, Value, Vm, builtins};

use crate::csqc::host::{Host, Rows, no_level};
use crate::csqc::state::Flipbook;

const MAX_FLIPBOOKS: usize = 1024;

pub const ROWS: Rows = builtins! {
    "Lights and particles" {
        /// A puff of particles in a palette colour.
        "void particle(vector position, vector direction, float color, float count)" [client #48] => particle;
        /// A number for an effect of a [particle script](particles.md), or for a standard `te_` or `tr_` name.
        "float particleeffectnum(string name)" [client #335] => effect_number;
        /// Shows a named effect along a line.
        "void trailparticles(float number, entity e, vector start, vector end)" [client #336] => trail_particles;
        /// Shows a named effect at a point.
        "void pointparticles(float number, vector position, optional vector direction, optional float count)"
            [client #337] => point_particles;
        /// Plays a model's or sprite's frames once.
        "void effect(vector position, string name, float first_frame, float frames, float frames_per_second)"
            [client #404] in DP_SV_EFFECT => flipbook;
        /// Sets a light's flicker: ten letters a second, from `a` (dark) through `m` (normal) to `z`.
        "void lightstyle(float style, string pattern)" [client #35] => set_lightstyle;
        /// A lightstyle's pattern.
        "string getlightstyle(float style)" [client #0] => lightstyle;
        /// A lightstyle's brightness at this moment.
        "vector getlightstylergb(float style)" [client #0] => |vm, host| Ok(style_color(vm, host)?.into());
        /// The map's light on the floor under a point.
        "vector getlight(vector position)" [client #92] in DP_QC_GETLIGHT => light;
    }
};

fn particle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.level_mut()?.show_puff(vm.arg(0), vm.arg(1), vm.arg_whole(2) as u8, vm.arg::<f32>(3) as u8);
    Ok(Value::VOID)
}

fn effect_number(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    Ok(f32::from(host.level_mut()?.effect_number(arg_name(vm, 0))).into())
}

fn trail_particles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (effect, _) = temblor_entities::builtins::effect_and_entity(vm);
    host.level_mut()?.show_named_trail(effect.into(), vm.arg(2), vm.arg(3));
    Ok(Value::VOID)
}

fn point_particles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let level = host.game.level.as_mut().ok_or_else(no_level)?;
    let count = vm.optional_arg(3).unwrap_or(1.0_f32);
    level.show_named(vm.arg::<f32>(0).into(), vm.arg(1), vm.arg(2), count as u16, host.console);
    Ok(Value::VOID)
}

fn flipbook(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let context = host.draw_context()?;
    let model = context.models.load(arg_name(vm, 1), context.console);
    if host.state.flipbooks.len() < MAX_FLIPBOOKS {
        let first_frame = vm.arg(2);
        let frames = vm.arg(3);
        let frames_per_second = vm.arg::<f32>(4).max(1.0);
        host.state.flipbooks.push(Flipbook {
            model,
            origin: vm.arg(0),
            first_frame,
            frames,
            frames_per_second,
            started_at: vm.time,
        });
    }
    Ok(Value::VOID)
}

fn set_lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let Ok(style) = vm.arg_whole(0).try_into() {
        host.level_mut()?.lightstyles.set(style, vm.arg_text(1));
    }
    Ok(Value::VOID)
}

fn lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let styles = &host.level()?.lightstyles;
    let style = vm.arg_whole(0).try_into();
    if vm.arg_count() > 1 {
        vm.set_arg(1, Vec3::ONE);
    }
    Ok(style.map_or(Str::NULL, |style| vm.new_string(styles.pattern(style))).into())
}

fn style_color(vm: &Vm, host: &Host<'_>) -> Result<Vec3, temblor_vm::Trap> {
    let brightness = host.level()?.lightstyles.brightness(vm.time, &host.console.cvars);
    Ok(Vec3::splat(vm.arg_whole(0).try_into().map_or(0.0, brightness)))
}

fn light(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let level = host.level()?;
    Ok(light_at(&level.world, &level.light_styles(&host.console.cvars), vm.arg(0)).into())
}
