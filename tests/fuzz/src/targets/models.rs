//! Alias models and sprites.

use temblor_files::Files;
use temblor_formats::mesh::Animation;
use temblor_formats::{Mesh, ModelFile, Sprite, summarize};

use super::game_files;
use crate::Rig;

pub fn models() -> Vec<Vec<u8>> {
    [vec![temblor_samples::model(2, 2)], game_files(&["progs/ember.mdl", "progs/bolt3.mdl"])].concat()
}

pub fn md3s() -> Vec<Vec<u8>> {
    vec![temblor_samples::md3()]
}

pub fn iqms() -> Vec<Vec<u8>> {
    vec![temblor_samples::iqm(1), temblor_samples::iqm(2)]
}

pub fn md5s() -> Vec<Vec<u8>> {
    vec![temblor_samples::MD5_MESH.into(), temblor_samples::MD5_ANIMATION.into()]
}

/// These are a `.skin`, a `.framegroups` and an `.md5anim` file.
pub fn side_files() -> Vec<Vec<u8>> {
    let skin = "tag_hand,\narm,red.lmp // a comment\nreplace \"head\" common/nodraw\n";
    vec![skin.into(), "0 2 10 1 wave\n1 1\n".into(), temblor_samples::MD5_ANIMATION.into()]
}

pub fn sprites() -> Vec<Vec<u8>> {
    let header = temblor_samples::ints(&[32, 2, 0, 1, 2, 1, 0, 0, 0, 0, 0, 1, 2]);
    let true_color = [&b"IDSP"[..], &header, &[1, 2, 3, 255, 4, 5, 6, 99]].concat();
    (0..5).map(temblor_samples::sprite).chain([true_color]).chain(game_files(&["progs/fireball.spr"])).collect()
}

pub fn read_model(bytes: &[u8]) -> bool {
    summarize("a.mdl", bytes);
    let Ok(mesh) = Mesh::parse(bytes) else { return false };
    use_mesh(&mesh);
    true
}

/// The bytes serve as each kind of file that may lie beside a model.
pub fn read_side_file(bytes: &[u8]) -> bool {
    let picture = [temblor_samples::ints(&[1, 1]), vec![251]].concat();
    let mut files =
        vec![("a.md3", temblor_samples::md3()), ("a.md5mesh", temblor_samples::MD5_MESH.into()), ("red.lmp", picture)];
    files.extend(["a.md3_0.skin", "a.md3.framegroups", "a.md5anim"].map(|name| (name, bytes.to_vec())));
    let files = Files::in_memory(files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)));
    if let Ok(Some(ModelFile::Alias(mesh))) = files.model("a.md5mesh") {
        use_mesh(&mesh);
    }
    let Ok(Some(ModelFile::Alias(mesh))) = files.model("a.md3") else { panic!("a side file has stopped an MD3") };
    use_mesh(&mesh);
    true
}

fn use_mesh(mesh: &Mesh) {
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
    let ([_, pose], share) = mesh.frame(1).blend_at(0.15);
    assert!((0.0..=1.0).contains(&share));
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
