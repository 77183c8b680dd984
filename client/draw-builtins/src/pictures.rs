//! Pictures, fills, lines and clipping. A picture that is missing draws nothing.

use std::sync::Arc;

use arrayvec::ArrayString;
use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;
use temblor_base::token::Tokens;
use temblor_scene::{Blend, Paint, Picture, Rect};
use temblor_vm::{Outcome, Str, Value, Vm};

use crate::{Dialect, DrawContext, arg_name, arg_paint, arg_point};

/// `precache_pic`'s flags: the name is a lump of `gfx.wad`; give null if there is no such picture.
const FROM_WAD: i32 = 1;
const MUST_EXIST: i32 = 1 << 9;
const MAX_MATERIALS: usize = 4096;
const MAX_NAME_BYTES: usize = 256;

/// All that is taken from a shader's text: its first picture, and whether that is added.
struct Material {
    handle: usize,
    picture: String,
    additive: bool,
}

#[derive(Default)]
pub struct Materials(FxHashMap<String, Material>);

impl DrawContext<'_> {
    /// The picture that a name stands for, and `blend` as the name's material would have it.
    pub(crate) fn picture(&mut self, name: &str, blend: Blend) -> (Option<Arc<Picture>>, Blend) {
        match self.drawing.materials.0.get(name) {
            Some(material) if material.additive => (self.pictures.get(&material.picture), Blend::Additive),
            Some(material) => (self.pictures.get(&material.picture), blend),
            None => (self.replacement(name).or_else(|| self.pictures.get(name)), blend),
        }
    }

    /// In DarkPlaces an image file wins over the lump of `gfx.wad` that has its name.
    pub(crate) fn replacement(&mut self, name: &str) -> Option<Arc<Picture>> {
        if self.drawing.dialect != Dialect::DarkPlaces || !name.starts_with("gfx/") || name.contains('.') {
            return None;
        }
        // With any extension, the search tries every kind of file before the lump.
        let mut file = ArrayString::<MAX_NAME_BYTES>::from(name).ok()?;
        file.try_push_str(".tga").ok()?;
        self.pictures.get(&file)
    }

    fn draw_picture(&mut self, vm: &Vm, name: usize, placement: Placement, paint: Paint) -> Outcome {
        let (Some(picture), blend) = self.picture(arg_name(vm, name), paint.blend) else { return Ok(false.into()) };
        let Placement { target, source, turn } = placement;
        let paint = Paint { blend, ..paint };
        self.paint(vm, None, |canvas| match turn {
            Some((pivot, degrees)) => canvas.rotated(pivot, degrees, target, &picture, source, paint),
            None => canvas.stretched(target, &picture, source, paint),
        });
        Ok(true.into())
    }
}

struct Placement {
    /// The target is relative to the pivot, if there is one.
    target: Rect,
    source: Rect,
    /// A pivot, and degrees clockwise.
    turn: Option<(Vec2, f32)>,
}

fn arg_rect(vm: &Vm, position: usize, size: usize) -> Rect {
    Rect { position: arg_point(vm, position), size: arg_point(vm, size) }
}

/// Reads a rectangle that is given by two corners.
fn arg_box(vm: &Vm, first: usize) -> Rect {
    Rect { position: arg_point(vm, first), size: arg_point(vm, first + 1) - arg_point(vm, first) }
}

pub fn is_cached(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    Ok(context.pictures.is_cached(arg_name(vm, 0)).into())
}

pub fn precache(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = arg_name(vm, 0);
    let flags = vm.arg_whole(1);
    let picture = if flags & FROM_WAD != 0 { context.pictures.get_from_wad(name) } else { context.pictures.get(name) };
    Ok(if picture.is_none() && flags & MUST_EXIST != 0 { Str::NULL } else { vm.arg(0) }.into())
}

pub fn size(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let (picture, _) = context.picture(arg_name(vm, 0), Blend::Alpha);
    Ok(picture.map_or(Vec3::ZERO, |picture| picture.size().as_vec2().extend(0.0)).into())
}

pub fn free(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.pictures.forget(arg_name(vm, 0));
    Ok(Value::VOID)
}

pub fn draw(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.draw_picture(
        vm,
        1,
        Placement { target: arg_rect(vm, 0, 2), source: Rect::WHOLE, turn: None },
        arg_paint(vm, 3),
    )
}

pub fn draw_part(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let placement = Placement { target: arg_rect(vm, 0, 1), source: arg_rect(vm, 3, 4), turn: None };
    context.draw_picture(vm, 2, placement, arg_paint(vm, 5))
}

pub fn draw_rotated(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let placement =
        Placement { target: arg_box(vm, 1), source: Rect::WHOLE, turn: Some((arg_point(vm, 0), vm.arg(6))) };
    context.draw_picture(vm, 3, placement, Paint { blend: crate::blend(vm.arg_whole(7)), ..arg_paint(vm, 4) })
}

/// With eight arguments used up, alpha, angle and flags share the last.
pub fn draw_rotated_part(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let Vec3 { x: alpha, y: degrees, z: flags } = vm.arg(7);
    let placement =
        Placement { target: arg_box(vm, 1), source: arg_rect(vm, 4, 5), turn: Some((arg_point(vm, 0), degrees)) };
    let paint = Paint { color: vm.arg::<Vec3>(6).extend(alpha), blend: crate::blend(flags as i32) };
    context.draw_picture(vm, 3, placement, paint)
}

/// The pivot is given within the picture, and the turn is anticlockwise.
pub fn draw_rotated_darkplaces(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let target = Rect { position: -arg_point(vm, 3), size: arg_point(vm, 2) };
    let placement = Placement { target, source: Rect::WHOLE, turn: Some((arg_point(vm, 0), -vm.arg::<f32>(4))) };
    context.draw_picture(vm, 1, placement, arg_paint(vm, 5))
}

pub fn fill(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.paint(vm, None, |canvas| canvas.fill(arg_rect(vm, 0, 1), arg_paint(vm, 2)));
    Ok(true.into())
}

pub fn line(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.paint(vm, None, |canvas| canvas.line(arg_point(vm, 1), arg_point(vm, 2), vm.arg(0), arg_paint(vm, 3)));
    Ok(Value::VOID)
}

pub fn set_clip(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let mut clip = None;
    context.paint(vm, None, |canvas| {
        canvas.set_clip(Rect::new(vm.arg(0), vm.arg(1), vm.arg(2), vm.arg(3)));
        clip = canvas.clip;
    });
    context.drawing.clip = clip;
    Ok(Value::VOID)
}

pub fn reset_clip(_: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.drawing.clip = None;
    Ok(Value::VOID)
}

/// `shaderforname`. The name can then be drawn as a picture.
pub fn define_material(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = arg_name(vm, 0);
    let materials = &mut context.drawing.materials.0;
    if !materials.contains_key(name) && materials.len() < MAX_MATERIALS && name.len() <= MAX_NAME_BYTES {
        let text = vm.joined_args(1);
        let after = |keywords: &[&str]| {
            let mut words = Tokens::new(&text).map(|token| token.text);
            words.find(|word| keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes())))?;
            str::from_utf8(words.next()?).ok().filter(|word| word.len() <= MAX_NAME_BYTES)
        };
        let picture = after(&["map", "clampmap", "diffusemap"]).filter(|map| !map.starts_with('$')).unwrap_or(name);
        let additive = after(&["blendfunc"]).is_some_and(|mode| ["add", "gl_one"].contains(&&*mode.to_lowercase()));
        materials
            .insert(name.to_owned(), Material { handle: materials.len() + 1, picture: picture.to_owned(), additive });
    }
    Ok(Value::count(materials.get(name).map_or(0, |material| material.handle)))
}
