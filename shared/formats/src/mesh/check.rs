//! Proves what a [`Mesh`] promises, so that no loader has to, and works out its bounds.

use glam::{Vec2, Vec3};

use super::{Animation, MAX_BONES, MAX_SURFACES, Mesh, Skeleton, Surface, VertexFrames};
use crate::error::{FormatError, Result, check_index, check_limit, damaged};
use crate::{AlphaMode, Group};

impl Mesh {
    /// Refuses a mesh whose indices or numbers a user could not trust, and fills in the fields that follow from the rest.
    pub fn checked(mut self) -> Result<Self> {
        check_limit("surfaces", self.surfaces.len(), MAX_SURFACES)?;
        if self.frames.is_empty() || self.pose_count() == 0 {
            return damaged("it has no frames");
        }
        if !self.uvs.iter().all(|uv| uv.is_finite()) || !self.uv_extent.cmpgt(Vec2::ZERO).all() {
            return damaged("its texture coordinates are not all numbers");
        }
        for &vertex in self.triangles.as_flattened() {
            check_index("vertex", vertex, self.uvs.len())?;
        }
        for frame in &self.frames {
            check_group("pose", &frame.poses, self.pose_count())?;
        }
        for tag in &self.tags {
            if tag.poses.len() != self.pose_count() || !tag.poses.iter().all(|pose| pose.is_finite()) {
                return damaged(format_args!("tag {:?} does not have a place in every pose", tag.name));
            }
        }
        self.check_surfaces()?;

        let bounds = match &mut self.animation {
            Animation::Vertices(frames) => check_vertex_frames(frames, self.uvs.len())?,
            Animation::Bones(skeleton) => check_skeleton(skeleton, self.uvs.len())?,
        };
        (self.mins, self.maxs) = if self.uvs.is_empty() { (Vec3::ZERO, Vec3::ZERO) } else { bounds };
        if !(self.maxs - self.mins).is_finite() {
            return damaged("its vertices are not all at finite places");
        }
        for index in 0..self.surfaces.len() {
            self.surfaces[index].uv_density = self.uv_density(&self.surfaces[index]);
        }
        self.blends = self.materials.iter().any(|material| material.alpha == AlphaMode::Blend);
        Ok(self)
    }

    fn check_surfaces(&self) -> Result<()> {
        let mut triangles_used = 0;
        for surface in &self.surfaces {
            triangles_used += surface.triangles.len();
            if self.triangles.get(surface.triangles.clone()).is_none() || triangles_used > self.triangles.len() {
                return damaged(format_args!("surface {:?} names triangles that are not its own", surface.name));
            }
            if surface.skins.is_empty() {
                return damaged(format_args!("surface {:?} has no skin", surface.name));
            }
            for skin in &surface.skins {
                check_group("material", skin, self.materials.len())?;
            }
        }
        Ok(())
    }

    fn uv_density(&self, surface: &Surface) -> f32 {
        let position = |vertex: u32| match &self.animation {
            Animation::Vertices(frames) => frames.position(frames.poses[0][vertex as usize]),
            Animation::Bones(skeleton) => skeleton.vertices[vertex as usize].position,
        };
        let mut area = 0.0;
        let mut uv_area = 0.0;
        for triangle in &self.triangles[surface.triangles.clone()] {
            let [first, second, third] = triangle.map(position);
            area += (second - first).cross(third - first).length();
            let [first, second, third] = triangle.map(|vertex| self.uvs[vertex as usize] / self.uv_extent);
            uv_area += (second - first).perp_dot(third - first).abs();
        }
        let density: f32 = (uv_area / area).sqrt();
        if density.is_finite() { density } else { 0.0 }
    }
}

fn check_group(what: &'static str, group: &Group, count: usize) -> Result<()> {
    let Some(after_first) = group.count().checked_sub(1) else { return damaged(format_args!("a group has no {what}")) };
    let index = group.first.saturating_add(after_first);
    if index < count { Ok(()) } else { Err(FormatError::Index { what, index, count }) }
}

/// Returns the lowest and the highest corner of all poses.
fn check_vertex_frames(frames: &VertexFrames, vertex_count: usize) -> Result<(Vec3, Vec3)> {
    if frames.poses.iter().any(|pose| pose.len() != vertex_count) {
        return damaged("its poses do not all have every vertex");
    }
    let mut low = [u16::MAX; 3];
    let mut high = [0; 3];
    let mut last_normal = 0;
    for vertex in frames.poses.iter().flatten() {
        for axis in 0..3 {
            low[axis] = low[axis].min(vertex.position[axis]);
            high[axis] = high[axis].max(vertex.position[axis]);
        }
        last_normal = last_normal.max(vertex.normal);
    }
    if vertex_count > 0 {
        check_index("normal", last_normal.into(), frames.normals.len())?;
    }
    // A scale may be negative.
    let [one, other] = [low, high].map(|position| frames.position(super::PoseVertex { position, normal: 0 }));
    Ok((one.min(other), one.max(other)))
}

/// Returns the lowest and the highest corner of all poses.
fn check_skeleton(skeleton: &mut Skeleton, vertex_count: usize) -> Result<(Vec3, Vec3)> {
    let count = skeleton.bones.len();
    check_limit("bones", count, MAX_BONES)?;
    if count == 0 || skeleton.vertices.len() != vertex_count || skeleton.poses.iter().any(|pose| pose.len() != count) {
        return damaged("its poses do not all have every bone and vertex");
    }
    for (index, bone) in skeleton.bones.iter().enumerate() {
        if bone.parent.is_some_and(|parent| parent >= index) {
            return damaged(format_args!("bone {:?} comes before its parent", bone.name));
        }
    }
    let inverse_binds = skeleton.bones.iter().map(|bone| &bone.inverse_bind);
    let transforms_are_finite = skeleton.poses.iter().flatten().chain(inverse_binds).all(|matrix| matrix.is_finite());
    let vertices_are_finite = skeleton.vertices.iter().all(|each| each.position.is_finite() && each.normal.is_finite());
    if !(transforms_are_finite && vertices_are_finite) {
        return damaged("its bones and vertices are not all at finite places");
    }

    skeleton.bone_bounds = vec![None; count];
    for vertex in &mut skeleton.vertices {
        vertex.weights = normalized(vertex.weights);
        for (bone, weight) in vertex.bones.iter_mut().zip(vertex.weights) {
            if weight == 0 {
                *bone = 0;
                continue;
            }
            let bounds = &mut skeleton.bone_bounds[check_index("bone", (*bone).into(), count)? as usize];
            let (low, high) = bounds.unwrap_or((vertex.position, vertex.position));
            *bounds = Some((low.min(vertex.position), high.max(vertex.position)));
        }
    }
    let poses = skeleton.poses.iter().map(|local| skeleton.pose(local));
    Ok(poses.fold((Vec3::MAX, Vec3::MIN), |(mins, maxs), pose| (mins.min(pose.mins), maxs.max(pose.maxs))))
}

/// The weights, scaled to add up to 255. What rounding leaves over goes to the heaviest.
fn normalized(weights: [u8; 4]) -> [u8; 4] {
    let total: u32 = weights.into_iter().map(u32::from).sum();
    let mut scaled = weights.map(|weight| (u32::from(weight) * 255 / total.max(1)) as u8);
    let heaviest = (0..4).min_by_key(|&index| std::cmp::Reverse(weights[index])).unwrap_or(0);
    scaled[heaviest] += 255 - scaled.iter().sum::<u8>();
    scaled
}
