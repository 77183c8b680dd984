//! The last stage: lays the four spaces of memory end to end, and writes the tables that engines search by name.

mod checksum;
mod definitions;

use temblor_progs::{Progs, ProgsError, Version};

use crate::code::Slot;
use crate::image::Image;
use crate::names::Names;
use crate::settings::Target;
use crate::symbols::Symbols;
use crate::types::Types;

/// `RETURN` copies three words whatever it returns, so the last global has two more after it.
const PADDING: u32 = 2;

pub fn emit(mut image: Image, types: &Types, symbols: &Symbols, names: &Names, target: Target) -> Progs {
    for (to, from) in std::mem::take(&mut image.copies) {
        image.globals[to as usize] = image.initial(Slot::Global(from));
    }
    let crc = checksum::system_checksum(types, symbols, names).into();
    let (global_defs, field_defs) = definitions::tables(&mut image, types, symbols, names);
    let pool = image.globals.len() as u32;
    let scratch = pool + image.pool.len() as u32;
    let frames = scratch + image.scratch_words;
    for statement in &mut image.statements {
        let operands = [&mut statement.a, &mut statement.b, &mut statement.c];
        for (operand, _) in operands.into_iter().zip(statement.op.operands()).filter(|(_, role)| role.is_global()) {
            *operand = Slot::laid_out(*operand, [0, pool, scratch, frames]);
        }
    }
    for function in image.functions.iter_mut().filter(|function| function.builtin().is_none()) {
        function.first_local += frames;
    }
    image.globals.append(&mut image.pool);
    image.globals.resize((frames + image.frame_words + PADDING) as usize, 0);
    Progs {
        version: if target == Target::Fte { Version::V7 } else { Version::V6 },
        crc,
        statements: image.statements,
        global_defs,
        field_defs,
        functions: image.functions,
        strings: image.strings,
        globals: image.globals,
        field_words: image.field_words,
        lines: image.lines,
    }
}

/// Returns the bytes of the file. Version 7 moves to 32-bit statements if it must.
pub fn encode(progs: &mut Progs) -> Result<Vec<u8>, String> {
    match progs.to_bytes() {
        Err(ProgsError::TooWide(_)) if progs.version == Version::V7 => {
            progs.version = Version::V7Wide;
            encode(progs)
        }
        result => result.map_err(|error| format!("{error} (`-Tfte`)")),
    }
}
