//! Alias models and sprites.

use temblor_formats::mesh::Animation;
use temblor_formats::{Mesh, Sprite, summarize};

use super::game_files;
use crate::Rig;

pub fn models() -> Vec<Vec<u8>> {
    [vec![temblor_samples::model(2, 2)], game_files(&["progs/ember.mdl", "progs/bolt3.mdl"])].concat()
}

pub fn sprites() -> Vec<Vec<u8>> {
    let header = temblor_samples::ints(&[32, 2, 0, 1, 2, 1, 0, 0, 0, 0, 0, 1, 2]);
    let true_color = [&b"IDSP"[..], &header, &[1, 2, 3, 255, 4, 5, 6, 99]].concat();
    (0..5).map(temblor_samples::sprite).chain([true_color]).chain(game_files(&["progs/fireball.spr"])).collect()
}

pub fn read_model(bytes: &[u8]) -> bool {
    summarize("a.mdl", bytes);
    let Ok(mesh) = Mesh::parse(bytes) else { return false };
    assert!(mesh.mins.is_finite() && mesh.maxs.is_finite());
    for surface in &mesh.surfaces {
        assert!(!mesh.materials[surface.material(1, 0.7)].color.size().contains(&0));
        assert!(
            mesh.triangles[surface.triangles.clone()]
                .iter()
                .flatten()
                .all(|&vertex| mesh.uvs[vertex as usize].is_finite())
        );
    }
    let pose = mesh.frame(1).poses.pick(0.15);
    match &mesh.animation {
        Animation::Vertices(frames) => {
            assert!(frames.poses[pose].iter().all(|vertex| usize::from(vertex.normal) < frames.normals.len()));
        }
        Animation::Bones(skeleton) => {
            let skinning = skeleton.pose(&skeleton.poses[pose]).skinning;
            assert!(
                skeleton.vertices.iter().flat_map(|vertex| vertex.bones).all(|bone| usize::from(bone) < skinning.len())
            );
        }
    }
    true
}

pub fn read_sprite(bytes: &[u8]) -> bool {
    summarize("a.spr", bytes);
    let Ok(sprite) = Sprite::parse(bytes) else { return false };
    assert!(sprite.frames.iter().all(|frame| frame.pictures.pick(0.9) < sprite.pictures.len()));
    true
}

/// As the gun, the player, a monster and a flame, it is sure to be seen, in several frames.
pub fn show(bytes: &[u8]) -> bool {
    let names = ["progs/v_scatter.mdl", "progs/player.mdl", "progs/warden.mdl", "progs/flame.spr"];
    Rig::start_and_play(&names.map(|name| (name, bytes)), "map room")
}
