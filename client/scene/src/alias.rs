//! Which poses and skin an alias model shows, and what is done to a skin before it is drawn.

use temblor_formats::lmp::TRANSPARENT;
use temblor_formats::{Mdl, ModelFlags};

use crate::{AliasModel, PlayerColors};

const ROW_LENGTH: u8 = 16;
const SHIRT_ROW: u8 = 1;
const TROUSERS_ROW: u8 = 6;
/// From this row on, the palette's ramps run from light to dark.
const FIRST_REVERSED_ROW: u8 = 8;

impl AliasModel {
    /// The two poses, both in range, and the share of the second, within 0..=1.
    pub fn pose_blend(&self) -> ([usize; 2], f32) {
        let count = self.mdl.pose_count();
        let [from, to] = self.poses.map(|pose| if pose < count { pose } else { 0 });
        match self.blend {
            blend if blend <= 0.0 => ([from, from], 0.0),
            blend if blend < 1.0 => ([from, to], blend),
            _ => ([to, to], 0.0),
        }
    }

    /// The index in `Mdl::skin_pictures` that shows at `time`, which includes the entity's phase.
    pub fn skin_picture(&self, time: f64) -> usize {
        self.mdl.skins.get(self.skin).unwrap_or(&self.mdl.skins[0]).pick(time)
    }
}

impl PlayerColors {
    /// From the byte of the protocol and of `_cl_color`.
    pub fn from_byte(colors: u8) -> Self {
        Self { top: colors >> 4, bottom: colors & 15 }
    }

    /// The palette index that replaces `index`.
    pub fn translate(self, index: u8) -> u8 {
        let row = match index / ROW_LENGTH {
            SHIRT_ROW => self.top % ROW_LENGTH,
            TROUSERS_ROW => self.bottom % ROW_LENGTH,
            _ => return index,
        };
        let step = index % ROW_LENGTH;
        row * ROW_LENGTH + if row < FIRST_REVERSED_ROW { step } else { ROW_LENGTH - 1 - step }
    }
}

/// A skin's palette indices as they are drawn: with its backdrop filled in, and in a player's colours.
pub fn skin_indices(mdl: &Mdl, picture: usize, colors: Option<PlayerColors>) -> Vec<u8> {
    let mut indices = mdl.skin_pictures[picture].pixels.clone();
    if !(mdl.flags.contains(ModelFlags::HOLEY) && indices[0] == TRANSPARENT) {
        fill_backdrop(&mut indices, mdl.skin_width as usize);
    }
    if let Some(colors) = colors {
        indices.iter_mut().for_each(|index| *index = colors.translate(*index));
    }
    indices
}

/// Skins are painted on a vivid backdrop, which would bleed into smaller mip levels. The area that
/// joins the top left corner takes the colour of a neighbour outside it, or else black.
fn fill_backdrop(indices: &mut [u8], width: usize) {
    const BLACK: u8 = 0;
    let backdrop = indices[0];
    if backdrop == BLACK || backdrop == TRANSPARENT {
        return;
    }
    let mut reached = vec![false; indices.len()];
    reached[0] = true;
    let mut pending = vec![0_usize];
    let mut filled = Vec::new();
    while let Some(at) = pending.pop() {
        let (left, right) = ((at % width > 0).then(|| at - 1), (at % width + 1 < width).then_some(at + 1));
        let below = Some(at + width).filter(|&below| below < indices.len());
        let mut color = BLACK;
        for next in [left, right, at.checked_sub(width), below].into_iter().flatten() {
            if indices[next] != backdrop {
                color = if indices[next] == TRANSPARENT { color } else { indices[next] };
            } else if !std::mem::replace(&mut reached[next], true) {
                pending.push(next);
            }
        }
        filled.push((at, color));
    }
    // A skin of one colour has no backdrop.
    if filled.len() < indices.len() {
        filled.into_iter().for_each(|(at, color)| indices[at] = color);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bright_rows_are_reversed() {
        let colors = PlayerColors::from_byte(0x4d);
        assert_eq!([15, 16, 31, 96, 111, 112].map(|index| colors.translate(index)), [15, 64, 79, 223, 208, 112]);
    }

    #[test]
    fn the_backdrop_takes_the_colour_beside_it() {
        let mut skin = [9, 9, 5, 9, 9, 9, 5, 9];
        fill_backdrop(&mut skin, 4);
        assert_eq!(skin, [0, 5, 5, 9, 0, 5, 5, 9]);
        let mut plain = [9; 4];
        fill_backdrop(&mut plain, 2);
        assert_eq!(plain, [9; 4]);
    }
}
