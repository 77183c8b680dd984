//! Text, in the console's font or in another picture of 16 by 16 glyphs.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use temblor_scene::{GLYPH_SIZE, Paint, Picture};
use temblor_vm::{Global, Outcome, Value, Vm};

use crate::markup::{Glyphs, glyph_for, wrap};
use crate::{COM_PARSEUTF8, DrawContext, arg_name, arg_paint, arg_point};

/// One 2D command holds at most this many glyphs.
const MAX_RUN_GLYPHS: usize = 128;
/// What a glyph counts for against the runaway budget.
const GLYPH_WORK: usize = 64;
const MAX_FONTS: usize = 32;
/// `drawtextfield`'s flags. With neither or both of a pair, the text is centred.
const LEFT: i32 = 1;
const TOP: i32 = 2;
const RIGHT: i32 = 4;
const BOTTOM: i32 = 8;

struct Font {
    name: Vec<u8>,
    /// `None` is the console's, which also stands in for outline fonts.
    picture: Option<Arc<Picture>>,
}

pub struct Fonts {
    slots: [Option<Font>; MAX_FONTS],
    chosen: Global<f32>,
    scale: Global<Vec3>,
    /// The text being drawn, kept for its memory.
    line: Vec<(u8, Vec4)>,
}

impl Fonts {
    pub fn new(vm: &mut Vm) -> Self {
        let mut slots = [const { None }; MAX_FONTS];
        slots[0] = Some(Font { name: b"default".to_vec(), picture: None });
        Self { slots, chosen: vm.global("drawfont"), scale: vm.global("drawfontscale"), line: Vec::new() }
    }

    fn find(&self, name: &[u8]) -> Option<usize> {
        self.slots.iter().position(|slot| slot.as_ref().is_some_and(|font| font.name.eq_ignore_ascii_case(name)))
    }

    fn glyph_size(&self, vm: &Vm, asked: Vec2) -> Vec2 {
        let scale = vm.read(self.scale).truncate();
        if scale == Vec2::ZERO { asked } else { asked * scale }
    }
}

impl DrawContext<'_> {
    /// Lends the glyphs of a string argument to `with`, and charges for them.
    fn with_glyphs<T>(
        &mut self,
        vm: &mut Vm,
        text: usize,
        codes: bool,
        with: impl FnOnce(&mut Self, &Vm, &[(u8, Vec4)]) -> T,
    ) -> T {
        let mut line = std::mem::take(&mut self.drawing.fonts.line);
        line.clear();
        line.extend(Glyphs::new(vm.arg_text(text), codes, self.console.cvars.bool(&COM_PARSEUTF8)));
        vm.charge(GLYPH_WORK * vm.arg_text(text).len());
        let result = with(self, vm, &line);
        self.drawing.fonts.line = line;
        result
    }

    fn draw_glyphs(&mut self, vm: &Vm, mut at: Vec2, glyphs: &[(u8, Vec4)], size: Vec2, paint: Paint) {
        let fonts = &self.drawing.fonts;
        let font = fonts.slots.get(vm.read(fonts.chosen) as usize).and_then(|slot| slot.as_ref()?.picture.clone());
        let font = font.or_else(|| self.replacement("gfx/conchars"));
        self.paint(vm, font.as_ref(), |canvas| {
            let mut bytes = [0; MAX_RUN_GLYPHS];
            for run in glyphs.chunk_by(|one, next| one.1 == next.1).flat_map(|run| run.chunks(MAX_RUN_GLYPHS)) {
                for (byte, &(glyph, _)) in bytes.iter_mut().zip(run) {
                    *byte = glyph;
                }
                canvas.glyphs(at, &bytes[..run.len()], size, Paint { color: paint.color * run[0].1, ..paint });
                at.x += size.x * run.len() as f32;
            }
        });
    }

    fn draw_string(&mut self, vm: &mut Vm, codes: bool, paint: Paint) -> Outcome {
        let size = self.drawing.fonts.glyph_size(vm, arg_point(vm, 2));
        self.with_glyphs(vm, 1, codes, |context, vm, glyphs| {
            context.draw_glyphs(vm, arg_point(vm, 0), glyphs, size, paint)
        });
        Ok(true.into())
    }
}

pub fn character(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let number = vm.arg_whole(1);
    let glyph = if number < 256 { number as u8 } else { glyph_for(number as u32) };
    let size = context.drawing.fonts.glyph_size(vm, arg_point(vm, 2));
    context.draw_glyphs(vm, arg_point(vm, 0), &[(glyph, Vec4::ONE)], size, arg_paint(vm, 3));
    Ok(true.into())
}

pub fn raw_string(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.draw_string(vm, false, arg_paint(vm, 3))
}

/// DarkPlaces' `drawcolorcodedstring` has the same number, and five arguments: it has no colour.
pub fn string(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let colorless = context.drawing.dialect == crate::Dialect::DarkPlaces && vm.arg_count() <= 5;
    let paint = if colorless {
        Paint { blend: crate::blend(vm.arg_whole(4)), ..Paint::alpha(vm.arg(3)) }
    } else {
        arg_paint(vm, 3)
    };
    context.draw_string(vm, true, paint)
}

pub fn width(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    // Without a size, DarkPlaces counts glyphs.
    let usual = if context.drawing.dialect == crate::Dialect::DarkPlaces { 1.0 } else { GLYPH_SIZE };
    let size = context.drawing.fonts.glyph_size(vm, vm.optional_arg(2).map_or(Vec2::splat(usual), Vec3::truncate));
    let count = context.with_glyphs(vm, 0, vm.arg(1), |_, _, glyphs| glyphs.len());
    Ok((size.x * count as f32).into())
}

/// Breaks at newlines too.
fn wrapped<T>(text: &[(u8, T)], columns: usize) -> impl Iterator<Item = &[(u8, T)]> + Clone {
    let paragraphs = text.split(|(glyph, _)| *glyph == b'\n');
    paragraphs.flat_map(move |paragraph| wrap(paragraph, columns, |(glyph, _)| *glyph == b' '))
}

/// Gives the number of lines.
pub fn field(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let corner = arg_point(vm, 0);
    let room = arg_point(vm, 1);
    let flags = vm.arg_whole(2);
    let side = |low, high| 0.5 + (f32::from(flags & high != 0) - f32::from(flags & low != 0)) / 2.0;
    let anchor = Vec2::new(side(LEFT, RIGHT), side(TOP, BOTTOM));
    let size = context.drawing.fonts.glyph_size(vm, Vec2::splat(GLYPH_SIZE));
    Ok(Value::count(context.with_glyphs(vm, 3, true, |context, vm, glyphs| {
        let lines = wrapped(glyphs, (room.x / size.x) as usize);
        let rows = lines.clone().count();
        for (row, line) in lines.enumerate() {
            let spare = room - size * Vec2::new(line.len() as f32, rows as f32);
            context.draw_glyphs(vm, corner + spare * anchor + Vec2::Y * size.y * row as f32, line, size, Paint::WHITE);
        }
        rows
    })))
}

pub fn find_font(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    Ok(Value::position(context.drawing.fonts.find(vm.arg_text(0))))
}

/// Takes a name, a list of files, sizes, and a slot or -1. Gives the slot.
pub fn load_font(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let name = vm.arg_text(0);
    let fonts = &mut context.drawing.fonts;
    let name = if name.is_empty() { vm.arg_text(1) } else { name };
    let asked = if vm.arg_count() > 3 { usize::try_from(vm.arg_whole(3)).ok() } else { None };
    let slot = asked.or(fonts.find(name)).or(fonts.slots.iter().position(Option::is_none));
    let Some(slot) = slot.filter(|&slot| slot < MAX_FONTS) else { return Ok(Value::position(None)) };
    let mut files = arg_name(vm, 1).split(',').take(MAX_FONTS).filter_map(|file| file.split([':', '?']).next());
    let picture =
        files.find_map(|file| context.pictures.get(file).or_else(|| context.pictures.get(&format!("gfx/{file}"))));
    fonts.slots[slot] = Some(Font { name: name.to_vec(), picture });
    Ok(Value::count(slot))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_or_else_anywhere() {
        let text: Vec<_> = b"one two three\n\nabcdefghij".iter().map(|&glyph| (glyph, ())).collect();
        let lines: Vec<String> =
            wrapped(&text, 7).map(|line| line.iter().map(|glyph| char::from(glyph.0)).collect()).collect();
        assert_eq!(lines, ["one two", "three", "", "abcdefg", "hij"]);
    }
}
