//! BSPX lumps, for the floor of a [`Map`](crate::Map).

use crate::{floats, ints, padded, shorts};

/// Returns the map, followed by a BSPX directory and these lumps.
pub fn with_lumps(mut map: Vec<u8>, lumps: &[(&str, Vec<u8>)]) -> Vec<u8> {
    map.resize(map.len().next_multiple_of(4), 0);
    let mut start = map.len() + 8 + 32 * lumps.len();
    map.extend([&b"BSPX"[..], &ints(&[lumps.len() as i32])].concat());
    for (name, lump) in lumps {
        map.extend([padded(name, 24), ints(&[start as i32, lump.len() as i32])].concat());
        start += lump.len();
    }
    map.extend(lumps.iter().flat_map(|(_, lump)| lump));
    map
}

/// Returns an entry of `DECOUPLED_LM` whose columns run along y, 16 units apart, and whose rows run along x, 8 apart.
pub fn decoupled(width: i32, height: i32, offset: i32) -> Vec<u8> {
    [shorts(&[width, height]), ints(&[offset]), floats(&[0.0, 0.0625, 0.0, 0.0, 0.125, 0.0, 0.0, 0.0])].concat()
}

/// Returns a `LIGHTGRID_OCTREE` of three points along x, at 0, 32 and 64. The first has style 0 in red, the second
/// has style 0 in green and style 1 in blue, and the third is in a wall. `first_child` should be `1 << 31`.
pub fn light_grid(first_child: i32) -> Vec<u8> {
    const OCCLUDED: i32 = 1 << 30;
    [
        [floats(&[32.0; 3]), ints(&[3, 1, 1]), floats(&[0.0; 3]), vec![2], ints(&[0, 1])].concat(),
        ints(&[1, 1, 1, first_child, OCCLUDED, OCCLUDED, OCCLUDED, i32::MIN + 1, OCCLUDED, OCCLUDED, OCCLUDED]),
        [ints(&[2, 0, 0, 0, 1, 1, 1]), vec![1, 0, 100, 0, 0]].concat(),
        [ints(&[1, 0, 0, 2, 1, 1]), vec![2, 0, 0, 100, 0, 1, 0, 0, 40, 255]].concat(),
    ]
    .concat()
}
