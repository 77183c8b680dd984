//! Projects convex polygons and keeps their edges, ready to be crossed with the rows of a band.
//!
//! Invariant: an edge depends only on its two ends, whichever polygon it belongs to and whichever way
//! round it is given, so neighbours neither overlap nor leave a crack. Only the near plane clips; the
//! arithmetic is in `f64`, so that corners far outside the frame cost no precision inside it.

use std::ops::Range;

use glam::{DVec2, DVec3};
use temblor_scene::PixelRect;

use crate::binned::Binned;
use crate::kernel::coverage::Edge;

/// A polygon with a corner farther than this many pixels is dropped. It keeps every sum finite.
const MAX_COORDINATE: f64 = 1e15;
const MAX_SLOPE: f64 = 1e30;

/// What is kept of a polygon.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clip {
    /// The pixels that may be drawn, which lie inside the frame.
    pub rect: PixelRect,
    /// The depth of the near plane.
    pub near: f64,
}

impl Clip {
    /// The first column whose centre is not to the left of `x`, clamped to the rectangle.
    #[inline]
    pub fn column(&self, x: f64) -> i32 {
        first_centre(x, self.rect.x, self.rect.width)
    }

    #[inline]
    pub fn row(&self, y: f64) -> i32 {
        first_centre(y, self.rect.y, self.rect.height)
    }

    /// Where the line from a point in front of the near plane to one behind it meets that plane.
    #[inline]
    pub fn crossing(&self, front: DVec3, behind: DVec3) -> DVec3 {
        (front + (behind - front) * ((front.z - self.near) / (front.z - behind.z))).with_z(self.near)
    }

    /// `point` is in screen space, and in front of the near plane.
    #[inline]
    pub fn project(&self, point: DVec3) -> Projected {
        let place = point.truncate() * point.z.recip();
        Projected { place, row: self.row(place.y) }
    }
}

/// Rounds up without `ceil`, which is a call on the oldest x86.
#[inline]
fn first_centre(place: f64, start: i32, length: u32) -> i32 {
    let (low, high) = (f64::from(start), f64::from(start + length as i32));
    let shifted = place - 0.5;
    let raised = if shifted > low { shifted } else { low };
    let held = if raised < high { raised } else { high };
    let whole = held as i32;
    whole + i32::from(f64::from(whole) < held)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Projected {
    pub place: DVec2,
    pub row: i32,
}

pub struct Outline<T> {
    edges: Range<u32>,
    /// No pixel outside these is covered, but for rounding.
    pub columns: Range<u32>,
    pub content: T,
}

impl<T> Outline<T> {
    #[inline]
    pub fn columns(&self) -> Range<usize> {
        self.columns.start as usize..self.columns.end as usize
    }

    /// `clip`, narrowed to its columns.
    #[inline]
    pub fn within(&self, clip: PixelRect) -> PixelRect {
        PixelRect { x: self.columns.start as i32, width: self.columns.end - self.columns.start, ..clip }
    }
}

/// Polygons, each with a `T` that says how to draw it.
pub struct Outlines<T> {
    pub list: Binned<Outline<T>>,
    edges: Vec<Edge>,
    corners: Vec<Projected>,
}

impl<T> Default for Outlines<T> {
    fn default() -> Self {
        Self { list: Binned::default(), edges: Vec::new(), corners: Vec::new() }
    }
}

impl<T> Outlines<T> {
    pub fn clear(&mut self) {
        self.list.clear();
        self.edges.clear();
    }

    #[inline]
    pub fn edges(&self, outline: &Outline<T>) -> &[Edge] {
        &self.edges[outline.edges.start as usize..outline.edges.end as usize]
    }

    /// Adds a polygon of points in screen space, unless it misses every pixel. `content` is told its least depth.
    #[inline]
    pub fn add(&mut self, clip: &Clip, points: impl Iterator<Item = DVec3> + Clone, content: impl FnOnce(f64) -> T) {
        let Some(mut previous) = points.clone().last() else { return };
        let mut corners = std::mem::take(&mut self.corners);
        corners.clear();
        let mut nearest = f64::MAX;
        for point in points {
            let in_front = point.z >= clip.near;
            if in_front != (previous.z >= clip.near) {
                let (front, behind) = if in_front { (point, previous) } else { (previous, point) };
                corners.push(clip.project(clip.crossing(front, behind)));
            }
            if in_front {
                corners.push(clip.project(point));
            }
            nearest = if point.z < nearest { point.z } else { nearest };
            previous = point;
        }
        self.add_projected(clip, &corners, || content(nearest.max(clip.near)));
        self.corners = corners;
    }

    #[inline]
    pub fn add_projected(&mut self, clip: &Clip, corners: &[Projected], content: impl FnOnce() -> T) {
        let Some(mut previous) = corners.last() else { return };
        let mut left = f64::MAX;
        let mut right = f64::MIN;
        let mut rows = previous.row..previous.row;
        let mut magnitude = 0.0;
        for Projected { place, row } in corners {
            left = if place.x < left { place.x } else { left };
            right = if place.x > right { place.x } else { right };
            rows = rows.start.min(*row)..rows.end.max(*row);
            magnitude += place.x.abs() + place.y.abs();
        }
        let columns = clip.column(left) as u32..clip.column(right) as u32;
        if !(magnitude < MAX_COORDINATE && !rows.is_empty() && !columns.is_empty()) {
            return;
        }
        let first_edge = self.edges.len() as u32;
        for corner in corners {
            if corner.row != previous.row {
                let (upper, lower) = if corner.row < previous.row { (corner, previous) } else { (previous, corner) };
                self.edges.push(edge(upper, lower));
            }
            previous = corner;
        }
        self.list.push(rows, Outline { edges: first_edge..self.edges.len() as u32, columns, content: content() });
    }
}

#[inline]
fn edge(upper: &Projected, lower: &Projected) -> Edge {
    let along = lower.place - upper.place;
    let slope = (along.x / along.y).clamp(-MAX_SLOPE, MAX_SLOPE);
    let x = upper.place.x - 0.5 + slope * (f64::from(upper.row) + 0.5 - upper.place.y);
    Edge { top: upper.row, rows: (lower.row - upper.row) as u32, x: x as f32, slope: slope as f32 }
}

/// Returns `None` if the rectangle is empty.
pub fn rect_of(columns: Range<i32>, rows: Range<i32>) -> Option<PixelRect> {
    let rect = PixelRect::new(columns.start, rows.start, columns.len() as u32, rows.len() as u32);
    (!rect.is_empty()).then_some(rect)
}
