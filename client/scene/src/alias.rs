//! Which poses and materials an alias model shows, and what is done to a skin before it is drawn.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use temblor_formats::lmp::{Picture, TRANSPARENT};
use temblor_formats::mesh::{Skeleton, SkeletonPose};
use temblor_formats::{AlphaMode, Material, Mesh};

const ROW_LENGTH: u8 = 16;
const SHIRT_ROW: u8 = 1;
const TROUSERS_ROW: u8 = 6;
/// From this row on, the palette's ramps run from light to dark.
const FIRST_REVERSED_ROW: u8 = 8;

/// The palette rows, 0 to 15, that replace a skin's shirt and trousers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlayerColors {
    pub top: u8,
    pub bottom: u8,
}

/// A mesh between two of its poses. A frame's pose is `mesh.frame(number).poses.pick(time)`.
#[derive(Clone, Debug)]
pub struct AliasModel {
    pub mesh: Arc<Mesh>,
    /// Indices of the mesh's poses. One out of range is pose 0.
    pub poses: [usize; 2],
    /// 0 shows the first pose, and 1 the second.
    pub blend: f32,
    /// One out of range is skin 0.
    pub skin: usize,
    pub colors: Option<PlayerColors>,
    /// Bones that QuakeC has placed, which replace `poses`. They are ignored unless the mesh has as many.
    pub custom_pose: Option<Arc<SkeletonPose>>,
    /// The material that replaces that of `skin`, for each surface that has one.
    pub custom_skin: Option<Arc<Vec<Option<Arc<Material>>>>>,
}

impl AliasModel {
    /// The mesh in its first pose and skin.
    pub fn new(mesh: Arc<Mesh>) -> Self {
        Self { mesh, poses: [0; 2], blend: 0.0, skin: 0, colors: None, custom_pose: None, custom_skin: None }
    }

    /// The two poses, both in range, and the share of the second, within 0..=1.
    pub fn pose_blend(&self) -> ([usize; 2], f32) {
        let count = self.mesh.pose_count();
        let [from, to] = self.poses.map(|pose| if pose < count { pose } else { 0 });
        match self.blend {
            blend if blend <= 0.0 => ([from, from], 0.0),
            blend if blend < 1.0 => ([from, to], blend),
            _ => ([to, to], 0.0),
        }
    }

    fn fitting_custom_pose(&self) -> Option<&SkeletonPose> {
        let pose = self.custom_pose.as_deref()?;
        (pose.skinning.len() == self.mesh.skeleton()?.bones.len()).then_some(pose)
    }

    /// The lowest and the highest corner of a box around it, in its own space.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        self.fitting_custom_pose().map_or((self.mesh.mins, self.mesh.maxs), |pose| (pose.mins, pose.maxs))
    }

    /// Replaces `skinning` with a matrix for each bone of `skeleton`, which is the mesh's own.
    pub fn skinning_matrices(&self, skeleton: &Skeleton, skinning: &mut Vec<Affine3A>) {
        match self.fitting_custom_pose() {
            Some(pose) => skinning.clone_from(&pose.skinning),
            None => {
                let (poses, blend) = self.pose_blend();
                skeleton.blend_poses(poses, blend, skinning);
            }
        }
    }

    /// The material that a surface shows at `time`, which includes the entity's phase.
    pub fn material(&self, surface: usize, time: f64) -> &Arc<Material> {
        let custom = self.custom_skin.as_ref().and_then(|skin| skin.get(surface)?.as_ref());
        custom.unwrap_or_else(|| &self.mesh.materials[self.mesh.surfaces[surface].material(self.skin, time)])
    }

    /// Whether some material of it may be blended by its alpha.
    pub fn blends(&self) -> bool {
        let mut custom = self.custom_skin.iter().flat_map(|skin| skin.iter().flatten());
        self.mesh.blends || custom.any(|material| material.alpha == AlphaMode::Blend)
    }

    /// The index and material of each surface in the order of drawing, in which the blended ones come last.
    pub fn surfaces(&self, time: f64) -> impl Iterator<Item = (usize, &Arc<Material>)> {
        let first = move |count: usize| (0..count).map(move |surface| (surface, self.material(surface, time)));
        let count = self.mesh.surfaces.len();
        let solid = first(count).filter(|(_, material)| material.alpha != AlphaMode::Blend);
        let blended = first(if self.blends() { count } else { 0 });
        solid.chain(blended.filter(|(_, material)| material.alpha == AlphaMode::Blend))
    }
}

impl PlayerColors {
    /// Unpacks the byte that the protocol and `_cl_color` use.
    pub fn from_byte(colors: u8) -> Self {
        Self { top: colors >> 4, bottom: colors & 15 }
    }

    /// The palette indices that tint a true-colour skin's shirt and trousers: a bright one from each row.
    pub(crate) fn tints(self) -> [u8; 2] {
        [SHIRT_ROW, TROUSERS_ROW].map(|row| self.translate(row * ROW_LENGTH + 12))
    }

    /// The palette index that replaces `index`.
    /// It follows `R_TranslatePlayerSkin`.
    #[doc(alias = "R_TranslatePlayerSkin")]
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
pub(crate) fn skin_indices(picture: &Picture, has_backdrop: bool, colors: Option<PlayerColors>) -> Vec<u8> {
    let mut indices = picture.pixels.clone();
    if has_backdrop {
        fill_backdrop(&mut indices, picture.width as usize);
    }
    if let Some(colors) = colors {
        for index in &mut indices {
            *index = colors.translate(*index);
        }
    }
    indices
}

/// Skins are painted on a vivid backdrop, which would bleed into smaller mip levels. The area that
/// joins the top left corner takes the colour of a neighbour outside it, or else black.
/// It follows `Mod_FloodFillSkin`.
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
        for (at, color) in filled {
            indices[at] = color;
        }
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
