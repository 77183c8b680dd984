//! Maps built from a few convex brushes, and entities in a list.

mod collision;
mod movement;
mod sight;

use std::sync::Arc;

use glam::{Vec3, vec3};
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, ClipChild, ClipNode, Leaf, Node, Plane, Submodel};

use crate::*;

const DIST_EPSILON: f32 = 1.0 / 32.0;
const EXTENT: Bounds = Bounds::new(Vec3::splat(-4096.0), Vec3::splat(4096.0));

/// Planes that face outwards, and what they enclose.
type Brush = (Vec<(Vec3, f32)>, Contents);

fn block(mins: Vec3, maxs: Vec3, contents: Contents) -> Brush {
    ((0..3).flat_map(|axis| [(Vec3::AXES[axis], maxs[axis]), (-Vec3::AXES[axis], -mins[axis])]).collect(), contents)
}

fn floor() -> Brush {
    (vec![(Vec3::Z, 0.0)], Contents::SOLID)
}

fn add_plane(bsp: &mut Bsp, normal: Vec3, distance: f32) -> u32 {
    bsp.planes.push(Plane { normal, distance, axis: (0..3).find(|&axis| normal == Vec3::AXES[usize::from(axis)]) });
    bsp.planes.len() as u32 - 1
}

fn add_leaf(bsp: &mut Bsp, contents: Contents) -> Child {
    let Bounds { mins, maxs } = EXTENT;
    bsp.leaves.push(Leaf { contents, parent: None, mins, maxs, faces: 0..0, ambient: [0; 4], vis_offset: None });
    Child::Leaf(bsp.leaves.len() as u32 - 1)
}

fn add_node(bsp: &mut Bsp, (normal, distance): (Vec3, f32), children: [Child; 2]) -> Child {
    let plane = add_plane(bsp, normal, distance);
    let Bounds { mins, maxs } = EXTENT;
    bsp.nodes.push(Node { plane, children, parent: None, mins, maxs, faces: 0..0 });
    Child::Node(bsp.nodes.len() as u32 - 1)
}

fn add_clip_hull(bsp: &mut Bsp, brushes: &[Brush], size: Bounds) -> ClipChild {
    let solid = brushes.iter().filter(|brush| brush.1 == Contents::SOLID);
    solid.rfold(ClipChild::Contents(Contents::EMPTY), |outside, (planes, contents)| {
        planes.iter().fold(ClipChild::Contents(*contents), |inside, &(normal, distance)| {
            let plane = add_plane(bsp, normal, distance - (normal * size.mins).min(normal * size.maxs).element_sum());
            bsp.clip_nodes.push(ClipNode { plane, children: [outside, inside] });
            ClipChild::Node(bsp.clip_nodes.len() as u32 - 1)
        })
    })
}

/// Where brushes overlap, the earlier one counts.
fn map_of(brushes: &[Brush]) -> Bsp {
    let mut bsp = Bsp::default();
    add_leaf(&mut bsp, Contents::SOLID);
    let open = add_leaf(&mut bsp, Contents::EMPTY);
    let root = brushes.iter().rfold(open, |outside, (planes, contents)| {
        let leaf = add_leaf(&mut bsp, *contents);
        planes.iter().fold(leaf, |inside, &plane| add_node(&mut bsp, plane, [outside, inside]))
    });
    let clip_roots = [Bounds::PLAYER, Bounds::LARGE].map(|size| add_clip_hull(&mut bsp, brushes, size));
    bsp.submodels.push(Submodel { mins: EXTENT.mins, maxs: EXTENT.maxs, root, clip_roots, faces: 0..0 });
    bsp
}

#[derive(Clone, Copy, Default)]
struct Thing {
    solid: Solid,
    owner: u32,
    body: Body,
}

struct Scene {
    world: World,
    things: Vec<Thing>,
}

impl Scene {
    fn new(brushes: &[Brush]) -> Self {
        Self { world: World::new(Arc::new(map_of(brushes))), things: vec![Thing::default()] }
    }

    fn add(&mut self, solid: Solid, origin: Vec3, size: Bounds) -> u32 {
        let entity = self.things.len() as u32;
        self.things.push(Thing { solid, owner: 0, body: Body { origin, size, ..Body::default() } });
        self.world.link(entity, solid, 0, size.linked(origin, false));
        entity
    }

    fn sweep(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind, ignore: Option<u32>) -> Trace {
        self.world.trace(self, &Sweep { start, end, size, kind, ignore })
    }

    fn line(&self, start: Vec3, end: Vec3) -> Trace {
        self.sweep(start, end, Bounds::POINT, SweepKind::Normal, None)
    }
}

impl Entities for Scene {
    fn solid(&self, entity: u32) -> Solid {
        self.things[entity as usize].solid
    }

    fn owner(&self, entity: u32) -> u32 {
        self.things[entity as usize].owner
    }

    fn is_point(&self, entity: u32) -> bool {
        self.body(entity).size == Bounds::POINT
    }

    fn body(&self, entity: u32) -> Body {
        self.things[entity as usize].body
    }
}
