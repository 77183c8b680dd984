//! `MODEL.framegroups`, which makes animations out of any model's poses, as DarkPlaces' `Mod_FrameGroupify` does.
//!
//! Each line is a frame: `FIRST COUNT [RATE [LOOPS [NAME]]]`.

use temblor_base::text::{decode_file, plain};
use temblor_base::token::Tokens;

use super::frame::DEFAULT_POSES_PER_SECOND;
use super::{Frame, MAX_GROUPED_POSES, MAX_POSES, Mesh};
use crate::SideFiles;
use crate::error::{Result, Warnings, check_limit, damaged};

/// A file that cannot be used costs a warning, and the model keeps its own frames.
pub(super) fn apply(mesh: &mut Mesh, files: &mut dyn SideFiles) {
    let name = format!("{}.framegroups", files.model_name());
    let Some(bytes) = files.read(&name) else { return };
    match parse(&name, &decode_file(&bytes), mesh.pose_count(), &mut mesh.warnings) {
        Ok(frames) => {
            mesh.frames = frames;
            mesh.restarts_animations = true;
        }
        Err(cause) => mesh.warnings.add(format_args!("ignored {name}: {cause}")),
    }
}

fn parse(file_name: &str, text: &[u8], pose_count: usize, warnings: &mut Warnings) -> Result<Vec<Frame>> {
    let mut frames = Vec::new();
    let mut grouped_poses = 0;
    for (line_number, line) in (1..).zip(text.split(|&byte| byte == b'\n')) {
        let words: Vec<_> = Tokens::new(line).take(5).map(|token| token.text).collect();
        if words.is_empty() || pose_count == 0 {
            continue;
        }
        let number = |index: usize| str::from_utf8(words.get(index)?).ok()?.parse::<f32>().ok();
        let (Some(first), Some(count)) = (number(0), number(1)) else {
            warnings
                .add(format_args!("{file_name}: line {line_number} lacks a first frame or a count, and is skipped"));
            continue;
        };
        let poses = Frame::clamped_poses(first as usize, count as usize, pose_count);
        grouped_poses += poses.len();
        check_limit("animations", frames.len() + 1, MAX_POSES)?;
        check_limit("poses in all animations", grouped_poses, MAX_GROUPED_POSES)?;
        let rate = number(2).unwrap_or(DEFAULT_POSES_PER_SECOND).max(1.0);
        let name = words.get(4).map_or_else(|| format!("groupified_{}_anim", frames.len()), |name| plain(name));
        frames.push(Frame::animation(name, poses, rate, number(3) != Some(0.0)));
    }
    if frames.is_empty() { damaged("it has no animations") } else { Ok(frames) }
}
