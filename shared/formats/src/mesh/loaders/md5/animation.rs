//! An `.md5anim` file: a skeleton's poses, each of which stores only the numbers that differ from a base pose.

use glam::Affine3A;

use super::words::{Words, joint_transform};
use crate::error::{Result, damaged};
use crate::mesh::Bone;
use crate::mesh::loaders::geometry;

/// A joint has a flag for each part of its position and of its rotation.
const ALL_FLAGS: usize = 0b11_1111;

pub struct Md5Animation {
    /// They have no bind pose.
    pub bones: Vec<Bone>,
    pub poses: Vec<Vec<Affine3A>>,
    pub poses_per_second: f32,
}

/// Which of a joint's numbers each frame replaces, and where among the frame's numbers they begin.
struct Channels {
    flags: usize,
    first: usize,
}

impl Md5Animation {
    #[doc(alias = "MD5Anim_Load")]
    pub fn read(words: &mut Words<'_>) -> Result<Self> {
        let pose_count = words.count("numFrames", 4)?;
        let bone_count = words.count("numJoints", 4)?;
        if pose_count == 0 {
            return damaged("it has no frames");
        }
        geometry::check_skeleton_size(bone_count, pose_count)?;
        words.expect("frameRate")?;
        let poses_per_second = words.number()?;
        let number_count = words.count("numAnimatedComponents", 1)?;

        let mut bones = Vec::new();
        let mut channels = Vec::new();
        words.open_block("hierarchy")?;
        for index in 0..bone_count {
            let bone = Bone { name: words.name()?, parent: words.parent(index)?, inverse_bind: Affine3A::IDENTITY };
            let flags = words.index("flags", ALL_FLAGS + 1)?;
            // Some tools write -1 for a joint that does not move.
            let first = usize::try_from(words.parse::<i64>("a number's index")?).unwrap_or(0);
            if flags != 0 && first.saturating_add(flags.count_ones() as usize) > number_count {
                return damaged(format_args!("joint {:?} needs more numbers than a frame has", bone.name));
            }
            bones.push(bone);
            channels.push(Channels { flags, first });
        }
        words.expect("}")?;

        if words.accept("bounds") {
            words.expect("{")?;
            while !words.accept("}") {
                words.vector::<3>()?;
            }
        }
        let mut base = Vec::new();
        words.open_block("baseframe")?;
        while !words.accept("}") {
            base.push(words.joint_numbers()?);
        }
        base.resize(bone_count, [[0.0; 3]; 2]);

        let mut poses = vec![Vec::new(); pose_count];
        for _ in 0..pose_count {
            words.expect("frame")?;
            let index = words.index("frame", pose_count)?;
            if !poses[index].is_empty() {
                return damaged(format_args!("frame {index} is there twice"));
            }
            words.expect("{")?;
            let numbers = (0..number_count).map(|_| words.number()).collect::<Result<Vec<_>>>()?;
            words.expect("}")?;
            poses[index] = channels.iter().zip(&base).map(|(each, &base)| each.transform(base, &numbers)).collect();
        }
        Ok(Self { bones, poses, poses_per_second })
    }
}

impl Channels {
    fn transform(&self, mut base: [[f32; 3]; 2], frame: &[f32]) -> Affine3A {
        let mut next = self.first;
        for (bit, number) in base.as_flattened_mut().iter_mut().enumerate() {
            if self.flags & (1 << bit) != 0 {
                *number = frame[next];
                next += 1;
            }
        }
        joint_transform(base)
    }
}
