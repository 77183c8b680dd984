//! Alias models and sprites.

use temblor_formats::mdl::NORMALS;
use temblor_formats::{Mdl, Sprite, summarize};

use super::game_files;
use crate::Rig;

pub fn models() -> Vec<Vec<u8>> {
    [vec![temblor_samples::model(2, 2)], game_files(&["progs/ember.mdl", "progs/bolt3.mdl"])].concat()
}

pub fn sprites() -> Vec<Vec<u8>> {
    (0..5).map(temblor_samples::sprite).chain(game_files(&["progs/fireball.spr"])).collect()
}

pub fn read_model(bytes: &[u8]) -> bool {
    summarize("a.mdl", bytes);
    let Ok(model) = Mdl::parse(bytes) else { return false };
    assert!(model.mins.is_finite() && model.radius.is_finite());
    assert!(!model.skin_pictures[model.skin(1).pick(0.7)].pixels.is_empty());
    let pose = model.pose(model.frame(1).poses.pick(0.15));
    for triangle in &model.triangles {
        model.texels(triangle);
        assert!(triangle.vertices.iter().all(|&vertex| usize::from(pose[vertex as usize].normal) < NORMALS.len()));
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
