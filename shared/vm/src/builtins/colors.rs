//! Text without its `^` codes: the same ones that are obeyed when a mod's text is drawn.

use temblor_base::markup::{FONT_PAGE, Piece, Pieces};

use super::helpers::{Rows, built};
use crate::{Host, Outcome, Value, Vm};

pub const ROWS: Rows = builtins! {
    "Strings" {
        /// The length without `^` colour codes.
        "float strlennocol(string text)" [all #476] in DP_QC_STRINGCOLORFUNCTIONS => length;
        /// The text without `^` colour codes.
        "string strdecolorize(string text)" [all #477] in DP_QC_STRINGCOLORFUNCTIONS => decolorize;
    }
};

fn visible(text: &[u8]) -> impl Iterator<Item = u32> {
    Pieces::new(text, true, false)
        .filter_map(|piece| if let Piece::Character(number) = piece { Some(number) } else { None })
}

fn length(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    Ok(Value::count(visible(vm.arg_text(0)).count()))
}

/// A character that the font lacks is written as UTF-8.
fn decolorize(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    vm.charge(vm.arg_text(0).len());
    built(vm, |vm, out| {
        for character in visible(vm.arg_text(0)) {
            match u8::try_from(character.wrapping_sub(FONT_PAGE)) {
                Ok(glyph) => out.push(glyph),
                Err(_) => out.extend(char::from_u32(character).unwrap_or('?').encode_utf8(&mut [0; 4]).bytes()),
            }
        }
    })
}
