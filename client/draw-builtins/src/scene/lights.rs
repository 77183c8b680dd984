//! Lights that last for one scene. They shine all round and cast no shadows, so a projector's fields have no effect.

use glam::Vec3;
use temblor_scene::{Light, LightStyles};
use temblor_vm::{Outcome, Value, Vm};

use crate::DrawContext;

const MAX_LIGHTS: usize = 1024;
/// The `LFIELD_` numbers.
const ORIGIN: i32 = 0;
const COLOR: i32 = 1;
const RADIUS: i32 = 2;
const STYLE: i32 = 4;

#[derive(Clone, Copy)]
pub struct SceneLight {
    pub origin: Vec3,
    pub radius: f32,
    pub color: Vec3,
    /// A lightstyle that it flickers with; 0 is none.
    pub style: u8,
}

impl SceneLight {
    pub(super) fn shining(&self, styles: &LightStyles) -> Light {
        let brightness = if self.style == 0 { 1.0 } else { styles.scale(self.style) };
        Light { origin: self.origin, radius: self.radius, minimum: 0.0, color: self.color * brightness }
    }
}

/// Gives the light's number, or -1 if there is no room.
pub fn add_light(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let lights = &mut context.drawing.scene.lights;
    let number = Some(lights.len()).filter(|&count| count < MAX_LIGHTS);
    if number.is_some() {
        lights.push(SceneLight {
            origin: vm.arg(0),
            radius: vm.arg(1),
            color: vm.arg(2),
            style: vm.arg::<f32>(3) as u8,
        });
    }
    Ok(Value::position(number))
}

fn light<'a>(vm: &Vm, context: &'a mut DrawContext<'_>) -> Option<&'a mut SceneLight> {
    context.drawing.scene.lights.get_mut(usize::try_from(vm.arg_whole(0)).ok()?)
}

/// Light -1 gives the number of lights.
pub fn get_light(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let count = context.drawing.scene.lights.len();
    Ok(match (light(vm, context), vm.arg_whole(1)) {
        (Some(light), ORIGIN) => light.origin.into(),
        (Some(light), COLOR) => light.color.into(),
        (Some(light), RADIUS) => light.radius.into(),
        (Some(light), STYLE) => f32::from(light.style).into(),
        (None, _) if vm.arg_whole(0) == -1 => Value::count(count),
        _ => Value::VOID,
    })
}

pub fn set_light(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    match (light(vm, context), vm.arg_whole(1)) {
        (Some(light), ORIGIN) => light.origin = vm.arg(2),
        (Some(light), COLOR) => light.color = vm.arg(2),
        (Some(light), RADIUS) => light.radius = vm.arg(2),
        (Some(light), STYLE) => light.style = vm.arg::<f32>(2) as u8,
        _ => {}
    }
    Ok(Value::VOID)
}
