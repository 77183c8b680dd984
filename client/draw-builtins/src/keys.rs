//! Key names and binds, the mouse cursor, and the console commands that a module has claimed.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use temblor_console::{Args, Key};
use temblor_scene::{Canvas, Frame, Paint, Picture, Rect};
use temblor_vm::{Outcome, Value, Vm};

use crate::{DrawContext, Drawing, VID_CONHEIGHT, VID_CONWIDTH, arg_name, arg_point};

const MAX_COMMANDS: usize = 4096;
const MAX_COMMAND_BYTES: usize = 128;
/// `setmousetarget`'s values: the module gets the mouse's motion, or its position.
const RELATIVE_MOUSE: i32 = 1;
const ABSOLUTE_MOUSE: i32 = 2;

#[derive(Default)]
pub struct Cursor {
    /// The module wants a pointer, not mouse look.
    pub wanted: bool,
    /// The position is in virtual units. The host keeps it up to date.
    pub position: Vec2,
    /// The module's own pointer, and where that lies from `position`.
    image: Option<(Arc<Picture>, Rect)>,
}

impl Cursor {
    /// Whether the window should show its own pointer.
    pub fn needs_system_pointer(&self) -> bool {
        self.wanted && self.image.is_none()
    }
}

impl Drawing {
    /// Draws the module's own pointer, if it has asked for one.
    pub fn draw_cursor(&self, frame: &mut Frame) {
        if self.cursor.wanted
            && let Some((picture, area)) = &self.cursor.image
        {
            let target = Rect { position: self.cursor.position * self.scale + area.position, ..*area };
            Canvas::new(frame, picture, 1.0).stretched(target, picture, Rect::WHOLE, Paint::WHITE);
        }
    }
}

/// The console commands that a module has registered, in lower case.
#[derive(Default)]
pub struct Commands(BTreeSet<Vec<u8>>);

impl Commands {
    pub fn includes(&self, args: &Args) -> bool {
        self.0.contains(&*args.lowercase_name())
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().map(Vec::as_slice)
    }
}

fn arg_key(vm: &Vm, index: usize) -> Option<Key> {
    vm.arg_whole(index).try_into().ok().map(Key)
}

pub fn name(vm: &mut Vm, _: &mut DrawContext<'_>) -> Outcome {
    let name = vm.build_string(|vm, out| {
        let _ = match arg_key(vm, 0) {
            Some(key) => write!(out, "{key}"),
            None => write!(out, "<KEY NOT FOUND>"),
        };
    });
    Ok(name.into())
}

pub fn number(vm: &mut Vm, _: &mut DrawContext<'_>) -> Outcome {
    Ok(Value::position(Key::from_name(vm.arg_text(0)).map(|key| key.0.into())))
}

pub fn bind(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let bound = arg_key(vm, 0).and_then(|key| context.console.binds.get(&key));
    Ok(vm.new_string(bound.map_or(&[][..], |(text, _)| text)).into())
}

/// There is one bind map, number 0.
pub fn set_bind(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let Some(key) = arg_key(vm, 0) else { return Ok(false.into()) };
    if vm.arg_whole(2) > 0 {
        return Ok(false.into());
    }
    context.console.binds.set(key, vm.arg_text(1), context.origin);
    Ok(true.into())
}

/// Gives at least two numbers, each in single quotes, with -1 for none.
pub fn numbers_for_command(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let list = vm.build_string(|vm, out| {
        let keys = || context.console.binds.keys_for(vm.arg_text(0)).map(|key| i32::from(key.0));
        for number in keys().chain([-1; 2]).take(keys().count().max(2)) {
            let _ = write!(out, " '{number}'");
        }
    });
    Ok(list.into())
}

pub fn names_for_command(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let list = vm.build_string(|vm, out| {
        for key in context.console.binds.keys_for(vm.arg_text(0)) {
            let _ = write!(out, " \"{key}\"");
        }
    });
    Ok(list.into())
}

pub fn set_cursor_mode(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let cursor = &mut context.drawing.cursor;
    cursor.wanted = vm.arg(0);
    if vm.arg_count() > 1 {
        let scale = [vm.arg(3), vm.arg::<Vec3>(2).z].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
        cursor.image = context.pictures.get(arg_name(vm, 1)).map(|picture| {
            let area = Rect { position: -arg_point(vm, 2) * scale, size: picture.size().as_vec2() * scale };
            (picture, area)
        });
    }
    Ok(Value::VOID)
}

pub fn cursor_mode(_: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    Ok(context.drawing.cursor.wanted.into())
}

pub fn mouse_position(_: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    Ok(context.drawing.cursor.position.extend(0.0).into())
}

pub fn set_mouse_target(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.drawing.cursor.wanted = vm.arg_whole(0) == ABSOLUTE_MOUSE;
    Ok(Value::VOID)
}

pub fn mouse_target(_: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    Ok((if context.drawing.cursor.wanted { ABSOLUTE_MOUSE } else { RELATIVE_MOUSE } as f32).into())
}

pub fn register_command(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = vm.arg_text(0);
    let commands = &mut context.drawing.commands.0;
    if commands.len() < MAX_COMMANDS && name.len() <= MAX_COMMAND_BYTES {
        commands.insert(name.to_ascii_lowercase());
    }
    Ok(Value::VOID)
}

/// Modules learn the size of their screen from two cvars, and each module's may differ.
pub fn cvar(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = vm.arg_text(0);
    let axis = [VID_CONWIDTH, VID_CONHEIGHT].iter().position(|cvar| cvar.name.as_bytes() == name);
    let value =
        axis.map(|axis| context.drawing.size()[axis]).or(context.console.cvars.find(name).map(|cvar| cvar.value));
    Ok(value.unwrap_or(f32::from(name == b"pr_checkextension")).into())
}
