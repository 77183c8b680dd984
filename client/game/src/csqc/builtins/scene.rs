//! The scene builtins that need the level, and so replace or add to those that menus share.

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_draw_builtins::scene;
use temblor_entities::Flags;
use temblor_scene::light::{NORMAL_LIGHT, light_at};
use temblor_vm::{Outcome, Value, Vm, builtins};

use super::player::row_color;
use crate::csqc::host::{Host, Rows, no_level};
use crate::csqc::scene::{add_entities, add_entity, clear_scene, render_scene};
use crate::stats::Stat;
use crate::view_state::ViewInput;

/// The `VF_` number of the angles that the player aims along; the next three are its parts.
const AIM: i32 = 33;
/// `V_CalcRefdef`'s flag for a dead player.
const DEAD: i32 = 1 << 2;

pub const ROWS: Rows = builtins! {
    "The scene" {
        /// Empties the scene and resets the view.
        "void clearscene()" [client #300] => |_, host| clear_scene(host).map(|()| Value::VOID);
        /// Adds each entity whose `.drawmask` fits, after its `.predraw`. `MASK_ENGINE` adds the server's.
        "void addentities(float mask)" [client #301] => |vm, host| add_entities(vm, host, vm.arg_whole(0)).map(|()| Value::VOID);
        /// Adds a copy of one entity as it now is.
        "void addentity(entity e)" [client #302] => |vm, host| add_entity(vm, host, vm.arg(0)).map(|()| Value::VOID);
        /// Sets a `VF_` property of the view, and returns whether it is supported.
        "float setproperty(float property, ...)" [client #303] => set_property;
        /// Reads a `VF_` property.
        "__variant getproperty(float property)" [client #309] => get_property;
        /// Draws the scene. It may be called several times in a frame.
        "void renderscene()" [client #304] => |vm, host| {
            vm.charge(scene::SCENE_WORK);
            render_scene(host)?;
            Ok(Value::VOID)
        };
        /// Looks from an entity as the engine would from the player.
        "void V_CalcRefdef(entity e, float options)" [client #640] => view_from;
    }

    "Messages" {
        /// A `GE_` property of one of the server's entities.
        "__variant getentity(float number, float property)" [client #504] in DP_CSQC_QUERYRENDERENTITY => server_entity;
    }
};

/// DarkPlaces reads a property by giving no value.
fn set_property(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let mut aim = host.game.controls.angles;
    match vm.arg_whole(0).wrapping_sub(AIM) {
        _ if vm.arg_count() == 1 => return get_property(vm, host),
        0 => aim = vm.arg(1),
        part @ 1..=3 => aim[part as usize - 1] = vm.arg(1),
        _ => return scene::set_property(vm, &mut host.draw_context()?),
    }
    if aim.is_finite() {
        host.game.controls.angles = aim;
    }
    Ok(true.into())
}

fn get_property(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    match vm.arg_whole(0).wrapping_sub(AIM) {
        0 => Ok(host.game.controls.angles.into()),
        part @ 1..=3 => Ok(host.game.controls.angles[part as usize - 1].into()),
        _ => scene::get_property(vm, &mut host.draw_context()?),
    }
}

/// Looks from one of the module's entities as the engine would from the player, bob and all.
fn view_from(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(0);
    let fields = host.state.world.field;
    let game = &mut *host.game;
    let body = ViewInput {
        origin: vm.get(entity, fields.origin),
        velocity: vm.get(entity, fields.velocity),
        view_angles: game.controls.angles,
        eye_height: game.stats.number(Stat::VIEW_HEIGHT) as f32,
        on_ground: fields.flags(vm, entity).contains(Flags::ON_GROUND),
        dead: vm.arg_whole(1) & DEAD != 0,
    };
    let level = game.level.as_mut().ok_or_else(no_level)?;
    level.place_camera(&body, &host.console.cvars);
    let properties = &mut host.state.drawing.scene.properties;
    (properties.origin, properties.angles) = (level.view.eye.origin, level.view.eye.angles);
    Ok(Value::VOID)
}

/// Does `getentity`, whose second argument is a `GE_` number. An entity that the server is not sending gives zero.
fn server_entity(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let level = host.level()?;
    let property = vm.arg_whole(1);
    let entity = vm.arg_whole(0).try_into().ok().and_then(|number| level.entities.get_present(number));
    let Some(entity) = entity.filter(|_| property >= 0) else {
        return Ok(Value::count(if property == -1 { level.entities.count() } else { 0 }));
    };
    let state = &entity.state;
    let origin = entity.placement.origin;
    let angles = entity.placement.angles;
    let model = level.models.get(state.model);
    let (mins, maxs) = model.map(|model| model.bounds()).unwrap_or_default();
    let axes = model.map_or(Axes::from_angles(angles), |model| model.posed(0, [0; 2], 0.0, 0).axes(angles));
    let wearer = usize::from(state.colormap).checked_sub(1).and_then(|slot| level.players.get(slot));
    Ok(match property {
        0 => true.into(),
        1 => origin.into(),
        2 => axes.forward.into(),
        3 => axes.right.into(),
        4 => axes.up.into(),
        5 => state.scale.factor().into(),
        6 => {
            vm.write(host.state.globals.v_forward, axes.forward);
            vm.write(host.state.globals.v_right, axes.right);
            vm.write(host.state.globals.v_up, axes.up);
            origin.into()
        }
        7 => state.alpha.opacity().into(),
        8 => entity.attributes.tint().into(),
        9 => wearer.map_or(Vec3::ZERO, |player| row_color(host, player.colors.bottom)).into(),
        10 => wearer.map_or(Vec3::ZERO, |player| row_color(host, player.colors.top)).into(),
        11 => f32::from(state.skin).into(),
        12 => mins.into(),
        13 => maxs.into(),
        14 => (origin + mins).into(),
        15 => (origin + maxs).into(),
        16 => (light_at(&level.world, &level.light_styles(&host.console.cvars), origin) / NORMAL_LIGHT).into(),
        200 => f32::from(state.model.0).into(),
        202 => f32::from(state.effects).into(),
        203 => f32::from(state.frame).into(),
        204 => angles.into(),
        208 => Vec3::ONE.into(),
        _ => Value::VOID,
    })
}
