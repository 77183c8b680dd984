//! `setproperty` and `getproperty`: the view's settings by their `VF_` numbers.

use glam::{Vec2, Vec3};
use temblor_vm::{Outcome, Value, Vm};

use super::Properties;
use crate::{Dialect, DrawContext, arg_point};

const MIN: i32 = 1;
const SIZE: i32 = 4;
const VIEWPORT: i32 = 7;
const FOV: i32 = 8;
const ORIGIN: i32 = 11;
const ANGLES: i32 = 15;
const DRAW_WORLD: i32 = 19;
const DRAW_STATUS_BAR: i32 = 20;
const DRAW_CROSSHAIR: i32 = 21;
const MIN_DISTANCE: i32 = 23;
const PERSPECTIVE: i32 = 200;
const BASE_FOV: i32 = 203;
const VIRTUAL_SCREEN: i32 = 204;
const PHYSICAL_SCREEN: i32 = 205;
const VIEW_ENTITY: i32 = 206;

enum Property<'a> {
    Pair(&'a mut Vec2),
    Vector(&'a mut Vec3),
    Number(&'a mut f32),
    Switch(&'a mut bool),
}

impl Properties {
    /// A pair or a vector is followed by a number for each of its parts.
    fn find(&mut self, number: i32, dialect: Dialect) -> Option<Property<'_>> {
        fn pair(pair: &mut Vec2, offset: i32) -> Property<'_> {
            if offset == 0 { Property::Pair(pair) } else { Property::Number(&mut pair[offset as usize - 1]) }
        }
        fn vector(vector: &mut Vec3, offset: i32) -> Property<'_> {
            if offset == 0 { Property::Vector(vector) } else { Property::Number(&mut vector[offset as usize - 1]) }
        }
        Some(match number {
            MIN..SIZE => pair(&mut self.viewport.position, number - MIN),
            SIZE..VIEWPORT => pair(&mut self.viewport.size, number - SIZE),
            VIEWPORT => return None,
            FOV..ORIGIN => pair(&mut self.fov, number - FOV),
            ORIGIN..ANGLES => vector(&mut self.origin, number - ORIGIN),
            ANGLES..DRAW_WORLD => vector(&mut self.angles, number - ANGLES),
            DRAW_WORLD => Property::Switch(&mut self.world),
            DRAW_STATUS_BAR => Property::Switch(&mut self.status_bar),
            DRAW_CROSSHAIR => Property::Switch(&mut self.crosshair),
            MIN_DISTANCE => Property::Number(&mut self.near),
            // DarkPlaces gave the numbers from here to its fog.
            _ if dialect == Dialect::DarkPlaces => return None,
            BASE_FOV => Property::Number(&mut self.base_fov),
            VIEW_ENTITY => Property::Number(&mut self.view_entity),
            _ => return None,
        })
    }
}

/// Gives false for a property that is not supported.
pub fn set_property(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let number = vm.arg_whole(0);
    let dialect = context.drawing.dialect;
    let properties = &mut context.drawing.scene.properties;
    match properties.find(number, dialect) {
        Some(Property::Pair(pair)) => *pair = arg_point(vm, 1),
        Some(Property::Vector(vector)) => *vector = vm.arg(1),
        Some(Property::Number(value)) => *value = vm.arg(1),
        Some(Property::Switch(switch)) => *switch = vm.arg(1),
        None if number == VIEWPORT => {
            (properties.viewport.position, properties.viewport.size) = (arg_point(vm, 1), arg_point(vm, 2));
        }
        None => return Ok((number == PERSPECTIVE && vm.arg(1)).into()),
    }
    if number == BASE_FOV {
        properties.fov = Vec2::ZERO;
    }
    Ok(true.into())
}

pub fn get_property(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let drawing = &context.drawing;
    let camera = drawing.camera();
    let mut in_effect = Properties { fov: camera.fov, near: camera.near(), ..drawing.scene.properties };
    let pair = |pair: Vec2| pair.extend(0.0).into();
    Ok(match (vm.arg_whole(0), in_effect.find(vm.arg_whole(0), drawing.dialect)) {
        (_, Some(Property::Pair(value))) => pair(*value),
        (_, Some(Property::Vector(value))) => (*value).into(),
        (_, Some(Property::Number(value))) => (*value).into(),
        (_, Some(Property::Switch(value))) => (*value).into(),
        (VIEWPORT, _) => pair(drawing.scene.properties.viewport.size),
        (VIRTUAL_SCREEN, _) => pair(drawing.size()),
        (PHYSICAL_SCREEN, _) => pair(drawing.screen.as_vec2()),
        (PERSPECTIVE, _) => true.into(),
        _ => Value::VOID,
    })
}
