//! An MD3, an IQM and an MD5 model. Each has the triangle (0 0 0), (0 4 0), (4 0 0), which faces up.

use crate::{floats, ints, padded, shorts};

const UVS: [f32; 6] = [0.0, 0.0, 0.0, 1.0, 1.0, 0.0];

/// Where each part would begin, if they followed a header, and then where the last would end.
fn offsets(header_size: usize, parts: &[Vec<u8>]) -> Vec<i32> {
    (0..=parts.len()).map(|count| (header_size + parts[..count].concat().len()) as i32).collect()
}

/// Returns the surfaces `arm`, with two shaders, and `head`, 8 units above it. In the second frame both are 2 units
/// lower, and `tag_hand` has moved and turned to the left.
pub fn md3() -> Vec<u8> {
    let surface = |name: &str, shaders: &[&str], height: i32| {
        // The normals point up, along x and along y.
        let pose = |z: i32| shorts(&[0, 0, 64 * z, 0, 0, 256, 64 * z, 64, 256, 0, 64 * z, 64 << 8 | 64]);
        let parts = [
            ints(&[0, 1, 2]),
            shaders.iter().flat_map(|shader| padded(shader, 68)).collect(),
            floats(&UVS),
            [pose(height), pose(height - 2)].concat(),
        ];
        let counts = ints(&[0, 2, shaders.len() as i32, 3, 1]);
        [b"IDP3".to_vec(), padded(name, 64), counts, ints(&offsets(108, &parts)), parts.concat()].concat()
    };
    let frame = |name| [vec![0; 40], padded(name, 16)].concat();
    let tag = |name, numbers: [f32; 12]| [padded(name, 64), floats(&numbers)].concat();
    let head = tag("tag_head", [0., 0., 9., 1., 0., 0., 0., 1., 0., 0., 0., 1.]);
    let hands = [[1., 2., 3., 1., 0., 0., 0., 1., 0., 0., 0., 1.], [4., 5., 6., 0., 1., 0., -1., 0., 0., 0., 0., 1.]];
    let parts = [
        [frame("stand"), frame("duck")].concat(),
        hands.map(|numbers| [head.clone(), tag("tag_hand", numbers)].concat()).concat(),
        [surface("arm", &["progs/red.tga", "blue"], 0), surface("head", &["C:\\art\\face.TGA"], 8)].concat(),
    ];
    [b"IDP3".to_vec(), ints(&[15]), padded("", 64), ints(&[8, 2, 2, 2, 0]), ints(&offsets(108, &parts)), parts.concat()]
        .concat()
}

/// Returns the surface `arm`, whose last corner follows `hand`, a child of `hip`. In three poses the hand rises by 0, 5
/// and 10. `wave` loops the first two at 10 a second, and `raise` plays all three once at 2 a second.
pub fn iqm(version: i32) -> Vec<u8> {
    let text = b"\0arm\0red\0hip\0hand\0wave\0raise\0\0\0\0";
    let rotation: &[f32] = if version == 1 { &[0.0; 3] } else { &[0.0, 0.0, 0.0, -1.0] };
    let place = |x: f32| floats(&[&[x, 0.0, 0.0], rotation, &[1.0; 3]].concat());
    let channels =
        |parent, mask, x| [ints(&[parent, mask]), place(x), floats(&[0.5]).repeat(6 + rotation.len())].concat();
    let animation = |name, count, rate, flags| [ints(&[name, 0, count]), floats(&[rate]), ints(&[flags])].concat();
    let parts = [
        text.to_vec(),
        ints(&[1, 5, 0, 3, 0, 1]),
        ints(&[0, 1, 2]),
        [ints(&[9, -1]), place(1.0), ints(&[13, 0]), place(3.0)].concat(),
        [channels(-1, 0, 1.0), channels(0, 4, 3.0)].concat(),
        [animation(18, 2, 10.0, 1), animation(23, 3, 2.0, 0)].concat(),
        shorts(&[0, 10, 20, 0]),
        floats(&[0.0, 0.0, 0.0, 0.0, 4.0, 0.0, 4.0, 0.0, 0.0]),
        // The uvs are half floats.
        shorts(&[0, 0, 0, 0x3c00, 0x3c00, 0]),
        vec![0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0],
        [255, 0, 0, 0].repeat(3),
    ];
    let at = offsets(124, &parts);
    let arrays = ints(&[0, 0, 7, 3, at[7], 1, 0, 6, 2, at[8], 4, 0, 1, 4, at[9], 5, 0, 1, 4, at[10]]);
    let header = [
        ints(&[
            version,
            at[11] + arrays.len() as i32,
            0,
            text.len() as i32,
            at[0],
            1,
            at[1],
            4,
            3,
            at[11],
            1,
            at[2],
            0,
        ]),
        ints(&[2, at[3], 2, at[4], 2, at[5], 3, 1, at[6], 0, 0, 0, 0, 0]),
    ];
    [padded("INTERQUAKEMODEL", 16), header.concat(), parts.concat(), arrays].concat()
}

/// The surface `arm`, whose last corner follows `hand` and whose second follows both bones equally. The hand is half
/// turned about z.
pub const MD5_MESH: &str = r#"MD5Version 10 // a comment
commandline ""
numJoints 2
numMeshes 1
joints {
    "hip" -1 ( 1 0 0 ) ( 0 0 0 )
    "hand" 0 ( 3 0 0 ) ( 0 0 1 )
}
mesh {
    shader "arm"
    numverts 3
    vert 0 ( 0 0 ) 0 1
    vert 2 ( 1 0 ) 3 1
    vert 1 ( 0 1 ) 1 2
    numtris 1
    tri 0 0 1 2
    numweights 4
    weight 0 0 1 ( -1 0 0 )
    weight 1 0 0.5 ( -1 4 0 )
    weight 2 1 0.5 ( 3 -4 0 )
    weight 3 1 1 ( -1 0 0 )
}
"#;

/// The hand of [`MD5_MESH`] rises by 10 in the second frame. Only its height is stored in the frames.
pub const MD5_ANIMATION: &str = r#"MD5Version 10
commandline ""
numFrames 2
numJoints 2
frameRate 4
numAnimatedComponents 1
hierarchy {
    "hip" -1 0 0
    "hand" 0 4 0
}
bounds {
    ( 0 0 0 ) ( 4 4 0 )
    ( 0 0 0 ) ( 4 4 10 )
}
baseframe {
    ( 1 0 0 ) ( 0 0 0 )
    ( 2 0 0 ) ( 0 0 1 )
}
frame 0 { 0 }
frame 1 { 10 }
"#;
