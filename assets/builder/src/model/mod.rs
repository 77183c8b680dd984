//! Reads the `.model` files: rigid parts on a tree of bones, and clips that move the bones.
//!
//! ```text
//! model NAME [spins] [smokes]
//!   bone NAME X Y Z                    a joint; what is indented below it moves with it
//!     part SIDES RAMP SHADE RING, ...  a tube through rings of `X Y Z WIDTH DEPTH`; a ramp and shade may come between
//!     pair                             what is below it, and its mirror image, whose bones end in `_right`
//!     around COUNT                     what is below it, that many times round the z axis
//!   clip NAME FRAMES [loop]
//!     BONE CHANNEL VALUE...            pitch, yaw, roll, x, y, z or scale, spread evenly over the clip
//! ```
//! X is forward, Y left and Z up.

mod mdl;
mod part;
mod rig;

use anyhow::Result;
use glam::{Affine3A, EulerRot, Quat, Vec3};
use part::Part;
use rig::{Bone, Model, Pose};
use temblor_formats::ModelFlags;

use crate::archive::GameFiles;
use crate::noise::smoothstep;
use crate::outline::{self, Line};

const FILES: [&str; 4] = ["monsters", "player", "weapons", "things"];

pub fn add_models(files: &mut GameFiles) -> Result<()> {
    for file in FILES {
        for line in outline::read(&format!("models/{file}.model"))? {
            files.insert(format!("progs/{}.mdl", line.word(1)?), mdl::write(&Model::parse(&line)?));
        }
    }
    Ok(())
}

impl Model {
    fn parse(heading: &Line) -> Result<Self> {
        let root = Bone { name: "all".into(), parent: None, pivot: Vec3::ZERO };
        let mut model = Self { flags: 0, bones: vec![root], parts: Vec::new(), cells: 0, poses: Vec::new() };
        for word in heading.words.iter().skip(2) {
            model.flags |= match word.as_str() {
                "spins" => ModelFlags::ROTATE.bits(),
                "smokes" => ModelFlags::ROCKET.bits(),
                other => return Err(heading.error(format_args!("{other} is not a flag"))),
            };
        }
        model.add(&heading.children, 0, Affine3A::IDENTITY)?;
        if model.poses.is_empty() {
            model.poses.push(Pose { name: "still".into(), bones: vec![Affine3A::IDENTITY; model.bones.len()] });
        }
        Ok(model)
    }

    fn add(&mut self, lines: &[Line], bone: usize, place: Affine3A) -> Result<()> {
        for line in lines {
            match line.keyword() {
                "bone" => {
                    let suffix = if place.matrix3.determinant() < 0.0 { "_right" } else { "" };
                    let pivot = place.transform_point3(line.numbers(2)?.into());
                    self.bones.push(Bone { name: format!("{}{suffix}", line.word(1)?), parent: Some(bone), pivot });
                    self.add(&line.children, self.bones.len() - 1, place)?;
                }
                "part" => {
                    self.parts.push(Part::parse(line, bone, place, self.cells)?);
                    self.cells += 1;
                }
                "pair" => {
                    let mirror = Affine3A::from_scale(Vec3::new(1.0, -1.0, 1.0));
                    self.add_copies(line, bone, [place, place * mirror])?;
                }
                "around" => {
                    let [count]: [u8; 1] = line.numbers(1)?;
                    let turn =
                        |copy| Affine3A::from_rotation_z(std::f32::consts::TAU * f32::from(copy) / f32::from(count));
                    self.add_copies(line, bone, (0..count).map(|copy| place * turn(copy)))?;
                }
                "clip" => self.add_clip(line)?,
                other => return Err(line.error(format_args!("{other} is not part of a model"))),
            }
        }
        Ok(())
    }

    fn add_copies(&mut self, line: &Line, bone: usize, places: impl IntoIterator<Item = Affine3A>) -> Result<()> {
        let first_cell = self.cells;
        places.into_iter().try_for_each(|place| {
            self.cells = first_cell;
            self.add(&line.children, bone, place)
        })
    }

    fn add_clip(&mut self, clip: &Line) -> Result<()> {
        const CHANNELS: [&str; 7] = ["x", "y", "z", "yaw", "pitch", "roll", "scale"];
        let ([frames], loops): ([u8; 1], _) = (clip.numbers(2)?, clip.words.last().is_some_and(|word| word == "loop"));
        for frame in 0..frames {
            let mut values = vec![[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]; self.bones.len()];
            for track in &clip.children {
                let mut keys = track.all_numbers(2);
                let channel = track.word(1)?;
                let channel = CHANNELS.iter().position(|name| *name == channel && !keys.is_empty());
                let channel = channel.ok_or_else(|| track.error("a track is a bone, a channel and some numbers"))?;
                keys.extend(loops.then_some(keys[0]));
                let value = blend(&keys, f32::from(frame) / f32::from(frames - u8::from(!loops)).max(1.0));
                let named = self.bones.iter().zip(&mut values).filter(|(bone, _)| bone.name == track.keyword());
                if named.map(|(_, channels)| channels[channel] = value).count() == 0 {
                    return Err(track.error("there is no such bone"));
                }
            }
            self.poses.push(Pose { name: format!("{}{}", clip.word(1)?, frame + 1), bones: self.pose(&values) });
        }
        Ok(())
    }

    fn pose(&self, values: &[[f32; 7]]) -> Vec<Affine3A> {
        let mut placed: Vec<Affine3A> = Vec::new();
        for (bone, &[x, y, z, yaw, pitch, roll, scale]) in self.bones.iter().zip(values) {
            let turn = Quat::from_euler(EulerRot::ZYX, yaw.to_radians(), pitch.to_radians(), roll.to_radians());
            let own =
                Affine3A::from_scale_rotation_translation(Vec3::splat(scale), turn, bone.pivot + Vec3::new(x, y, z));
            let above = bone.parent.map_or(Affine3A::IDENTITY, |parent| placed[parent]);
            placed.push(above * own * Affine3A::from_translation(-bone.pivot));
        }
        placed
    }
}

/// Eases from key to key.
fn blend(keys: &[f32], share: f32) -> f32 {
    let place = share * (keys.len() - 1) as f32;
    let [from, to] = [place.floor(), place.ceil()].map(|key| keys[key as usize]);
    from + (to - from) * smoothstep(0.0, 1.0, place.fract())
}
