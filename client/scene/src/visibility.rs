//! Which faces and entities a view may see, by the map's visibility data and the frustum, and in what order.

use std::sync::{Arc, Weak};

use glam::Vec3;
use smallvec::SmallVec;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, Contents, Face, Liquid, TextureKind};

use crate::{Bounds, Camera, Entity, EntityFlags, Frustum, LiquidAlpha, Model, SpriteQuad, View};

/// An eye this close to a liquid's surface sees what is on both sides of it.
const SURFACE_MARGIN: f32 = 8.0;

/// The potentially visible set of one view. It is worked out again only when the eye changes leaf.
#[derive(Default)]
pub struct Visibility {
    world: Weak<Bsp>,
    /// The leaves that the set was made for; none if it holds everything.
    eye_leaves: Vec<u32>,
    new_eye_leaves: Vec<u32>,
    row: Vec<u8>,
    nodes: Vec<bool>,
    leaves: Vec<bool>,
    /// The last walk that reached a leaf which holds the face, plus one if it is on the back of its plane.
    /// A walk then need not read the faces themselves, which are far larger.
    face_walks: Vec<u32>,
    /// The number of the latest walk, which is always even.
    walk: u32,
    /// The nodes whose near side a walk is in.
    pending: Vec<PendingNode>,
}

struct PendingNode {
    node: u32,
    /// The eye is behind its plane.
    behind: bool,
    /// The sides of the frustum that cut it.
    sides: u8,
}

impl Visibility {
    /// Call this first for each view.
    /// It follows `R_MarkLeaves`.
    #[doc(alias = "R_MarkLeaves")]
    pub fn update(&mut self, view: &View) {
        let Some(world) = &view.world else { return };
        find_eye_leaves(world, view, &mut self.new_eye_leaves);
        if self.world.as_ptr() != Arc::as_ptr(world) {
            self.world = Arc::downgrade(world);
            self.face_walks = world.faces.iter().map(|face| self.walk | u32::from(face.back)).collect();
        } else if self.new_eye_leaves == self.eye_leaves {
            return;
        }
        std::mem::swap(&mut self.eye_leaves, &mut self.new_eye_leaves);
        for (marks, count) in [(&mut self.nodes, world.nodes.len()), (&mut self.leaves, world.leaves.len())] {
            marks.clear();
            marks.resize(count, self.eye_leaves.is_empty());
        }
        self.leaves[0] = false;
        for &eye_leaf in &self.eye_leaves {
            world.decompress_vis(eye_leaf as usize, &mut self.row);
            let seen = (0..world.vis_leaf_count).filter(|bit| self.row[bit / 8] & (1 << (bit % 8)) != 0);
            for leaf in seen.map(|bit| bit + 1).chain([eye_leaf as usize]) {
                self.leaves[leaf] = true;
                let mut parent = world.leaves[leaf].parent;
                while let Some(node) = parent.filter(|&node| !self.nodes[node as usize]) {
                    self.nodes[node as usize] = true;
                    parent = world.nodes[node as usize].parent;
                }
            }
        }
    }

    /// Whether a leaf of the set is at or below `child`.
    #[inline]
    pub fn holds(&self, child: Child) -> bool {
        match child {
            Child::Node(node) => self.nodes[node as usize],
            Child::Leaf(leaf) => self.leaves[leaf as usize],
        }
    }

    /// Whether a box touches a leaf of the set.
    pub fn touches(&self, world: &Bsp, bounds: Bounds) -> bool {
        any_leaf(world, bounds, |child| self.holds(child), |_| true)
    }

    /// Replaces `faces` with those of the world that face the eye and may be seen, from near to far.
    /// It follows `R_RecursiveWorldNode`.
    #[doc(alias = "R_RecursiveWorldNode")]
    pub fn world_faces(&mut self, world: &Bsp, camera: &Camera, faces: &mut Vec<u32>) {
        faces.clear();
        self.walk = self.walk.wrapping_add(2);
        Walk { set: self, world, eye: camera.origin, frustum: camera.frustum(), faces }.run();
    }
}

fn find_eye_leaves(world: &Bsp, view: &View, leaves: &mut Vec<u32>) {
    leaves.clear();
    let eye = view.camera.origin;
    let index = world.leaf_at(eye);
    let leaf = &world.leaves[index];
    if view.no_vis || index == 0 || leaf.contents == Contents::SOLID || leaf.contents == Contents::SKY {
        return;
    }
    let is_liquid =
        |&face: &u32| matches!(world.face_texture(&world.faces[face as usize]).kind, TextureKind::Liquid(_));
    leaves.push(index as u32);
    if world.leaf_faces[leaf.faces.clone()].iter().any(is_liquid) {
        let around = Bounds { mins: eye - SURFACE_MARGIN, maxs: eye + SURFACE_MARGIN };
        any_leaf(
            world,
            around,
            |_| true,
            |near| {
                if near as usize != index && world.leaves[near as usize].contents != Contents::SOLID {
                    leaves.push(near);
                }
                false
            },
        );
    }
}

/// Offers each leaf that a box touches, among the subtrees that are worth `entering`, until one is taken.
fn any_leaf(world: &Bsp, bounds: Bounds, entering: impl Fn(Child) -> bool, mut take: impl FnMut(u32) -> bool) -> bool {
    let centre = bounds.centre();
    let size = bounds.maxs - bounds.mins;
    let mut pending = SmallVec::<[Child; 32]>::new();
    let mut next = Some(world.submodels[0].root);
    while let Some(child) = next.take().or_else(|| pending.pop()) {
        match child {
            _ if !entering(child) => {}
            Child::Leaf(leaf) if take(leaf) => return true,
            Child::Leaf(_) => {}
            Child::Node(node) => {
                let node = &world.nodes[node as usize];
                let plane = &world.planes[node.plane as usize];
                let height = plane.height(centre);
                let reach = plane.normal.abs().dot(size) * 0.5;
                let [front, back] = node.children;
                if height >= -reach {
                    next = Some(front);
                    if height <= reach {
                        pending.push(back);
                    }
                } else if height <= reach {
                    next = Some(back);
                }
            }
        }
    }
    false
}

struct Walk<'a> {
    set: &'a mut Visibility,
    world: &'a Bsp,
    eye: Vec3,
    frustum: Frustum,
    faces: &'a mut Vec<u32>,
}

impl Walk<'_> {
    /// Follows `R_RecursiveWorldNode`, with a stack of its own because a tree may be of any depth.
    fn run(&mut self) {
        self.descend(self.world.submodels[0].root, Frustum::ALL_SIDES);
        while let Some(PendingNode { node, behind, sides }) = self.set.pending.pop() {
            let node = &self.world.nodes[node as usize];
            // A face that looks towards the eye belongs to a leaf on the eye's side, and those are now marked.
            let seen = self.set.walk | u32::from(behind);
            for (face, &walk) in node.faces.clone().zip(&self.set.face_walks[node.faces.clone()]) {
                if walk == seen {
                    self.faces.push(face as u32);
                }
            }
            self.descend(node.children[usize::from(!behind)], sides);
        }
    }

    /// Goes down the eye's side of each node, as far as anything may be seen.
    #[inline(always)]
    fn descend(&mut self, mut child: Child, mut sides: u8) {
        while self.set.holds(child) {
            let index = match child {
                Child::Node(node) => node,
                Child::Leaf(leaf) => return self.mark_faces(leaf, sides),
            };
            let node = &self.world.nodes[index as usize];
            let Some(cutting) = self.frustum.cut(Bounds { mins: node.mins, maxs: node.maxs }, sides) else { return };
            sides = cutting;
            let behind = self.world.planes[node.plane as usize].height(self.eye) < 0.0;
            self.set.pending.push(PendingNode { node: index, behind, sides });
            child = node.children[usize::from(behind)];
        }
    }

    fn mark_faces(&mut self, leaf: u32, sides: u8) {
        let leaf = &self.world.leaves[leaf as usize];
        if self.frustum.cut(Bounds { mins: leaf.mins, maxs: leaf.maxs }, sides).is_some() {
            for &face in &self.world.leaf_faces[leaf.faces.clone()] {
                let walk = &mut self.set.face_walks[face as usize];
                *walk = self.set.walk | *walk & 1;
            }
        }
    }
}

impl Camera {
    /// Whether a face looks towards `eye`, which is in the space of the face's model.
    pub fn faces(bsp: &Bsp, face: &Face, eye: Vec3) -> bool {
        (bsp.planes[face.plane as usize].height(eye) < 0.0) == face.back
    }
}

impl LiquidAlpha {
    /// The opacity of a liquid, within 0..=1.
    pub fn of(&self, liquid: Liquid) -> f32 {
        let alpha = match liquid {
            Liquid::Water => self.water,
            Liquid::Slime => self.slime,
            Liquid::Lava => self.lava,
            Liquid::Teleporter => self.teleporter,
        };
        if alpha < 1.0 { alpha.max(0.0) } else { 1.0 }
    }
}

impl Entity {
    /// A box around it in the world. `None` if it has nothing to draw, or numbers that make no sense.
    pub fn bounds(&self, view: &View) -> Option<Bounds> {
        let transform = self.transform();
        let is_valid = transform.is_finite() && transform.matrix3.determinant().is_normal() && self.tint.is_finite();
        if !(is_valid && self.alpha > 0.0) {
            return None;
        }
        let bounds = match &self.model {
            Model::Brush { bsp, index, .. } => {
                let model = bsp.submodels.get(*index)?;
                Bounds { mins: model.mins, maxs: model.maxs }.transformed(&transform)
            }
            Model::Alias(model) => {
                let (mins, maxs) = model.bounds();
                Bounds { mins, maxs }.transformed(&transform)
            }
            Model::Sprite { sprite, frame } => {
                SpriteQuad::new(view, self, sprite, *frame).corners.into_iter().fold(Bounds::EMPTY, Bounds::with)
            }
        };
        (bounds.maxs - bounds.mins).is_finite().then_some(bounds)
    }
}

/// The entities of a view that may be seen, as indices of `View::entities`. Each has [`Entity::bounds`].
#[derive(Default)]
pub struct EntityOrder {
    /// The opaque entities, from near to far.
    pub opaque: Vec<usize>,
    /// The entities that blend, from far to near.
    pub translucent: Vec<usize>,
    /// The opaque ones, then the translucent ones from far to near.
    pub view_models: Vec<usize>,
    by_distance: Vec<(u32, usize)>,
}

impl EntityOrder {
    /// `visibility` must be up to date for this view.
    pub fn update(&mut self, view: &View, visibility: &Visibility) {
        let frustum = view.camera.frustum();
        self.by_distance.clear();
        self.by_distance.extend(view.entities.iter().enumerate().filter_map(|(index, entity)| {
            let bounds = entity.bounds(view).filter(|&bounds| frustum.sees(bounds))?;
            let walled_off = !entity.flags.contains(EntityFlags::VIEW_MODEL)
                && view.world.as_ref().is_some_and(|world| !visibility.touches(world, bounds));
            // The bits of floats that are not negative sort as the floats do.
            (!walled_off).then(|| (bounds.distance_squared(view.camera.origin).to_bits(), index))
        }));
        self.by_distance.sort_unstable();
        let pick = |view_model: bool, translucent: bool| {
            self.by_distance.iter().map(|&(_, index)| index).filter(move |&index| {
                let entity = &view.entities[index];
                entity.flags.contains(EntityFlags::VIEW_MODEL) == view_model && entity.blends() == translucent
            })
        };
        self.opaque.clear();
        self.translucent.clear();
        self.view_models.clear();
        self.opaque.extend(pick(false, false));
        self.translucent.extend(pick(false, true).rev());
        self.view_models.extend(pick(true, false).chain(pick(true, true).rev()));
    }
}
