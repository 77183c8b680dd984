//! A map with the entities linked into it, and the trace against both.

use std::cell::RefCell;
use std::sync::Arc;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_formats::Bsp;

use crate::area::{AreaLink, Areas, Rank};
use crate::hull::{Hull, Hulls, Split, box_nodes};
use crate::{Body, Bounds, Contents, Entities, Layer, Solid, Surface, Sweep, SweepKind, Trace};

const MISSILE_SIZE: Bounds = Bounds::new(Vec3::splat(-15.0), Vec3::splat(15.0));
/// Water that id's compiler could mark as flowing.
const CURRENTS: std::ops::RangeInclusive<i32> = -14..=-9;

#[derive(Clone, Copy, Debug)]
struct Brush {
    file: usize,
    submodel: usize,
}

impl Brush {
    const MAP: Self = Self { file: 0, submodel: 0 };
}

#[derive(Debug)]
pub struct World {
    /// The map is the first.
    files: Vec<(Arc<Bsp>, Hulls)>,
    brushes: Vec<Option<Brush>>,
    areas: Areas,
    hits: RefCell<Vec<(Rank, Trace)>>,
    found: RefCell<Vec<(Rank, u32)>>,
    splits: RefCell<Vec<Split>>,
}

impl World {
    /// The map is model 1, and its submodel `*n` is model `n + 1`, as a server numbers them.
    pub fn new(map: Arc<Bsp>) -> Self {
        let submodels = (0..map.submodels.len()).map(|submodel| Some(Brush { file: 0, submodel }));
        let hulls = Hulls::new(&map);
        Self {
            brushes: std::iter::once(None).chain(submodels).collect(),
            areas: Areas::new(Bounds::new(map.submodels[0].mins, map.submodels[0].maxs)),
            files: vec![(map, hulls)],
            hits: RefCell::default(),
            found: RefCell::default(),
            splits: RefCell::default(),
        }
    }

    pub fn map(&self) -> &Arc<Bsp> {
        &self.files[0].0
    }

    /// Gives `model` the shape of a submodel of `bsp`, which may be another file than the map.
    pub fn set_brush_model(&mut self, model: u16, bsp: &Arc<Bsp>, submodel: usize) {
        let file = self.files.iter().position(|(known, _)| Arc::ptr_eq(known, bsp)).unwrap_or_else(|| {
            self.files.push((bsp.clone(), Hulls::new(bsp)));
            self.files.len() - 1
        });
        self.brushes.resize(self.brushes.len().max(usize::from(model) + 1), None);
        self.brushes[usize::from(model)] = (submodel < bsp.submodels.len()).then_some(Brush { file, submodel });
    }

    fn brush(&self, model: u16) -> Option<Brush> {
        *self.brushes.get(usize::from(model))?
    }

    /// The faces of a brush model, in the order that `getsurface*` numbers them; none for any other model.
    pub fn surfaces(&self, model: u16) -> impl Iterator<Item = Surface<'_>> {
        let brush = self.brush(model);
        let bsp = &*self.files[brush.map_or(0, |brush| brush.file)].0;
        let faces = brush.map_or(0..0, |brush| bsp.submodels[brush.submodel].faces.clone());
        faces.map(move |face| Surface::new(bsp, face))
    }

    pub fn surface(&self, model: u16, number: usize) -> Option<Surface<'_>> {
        let brush = self.brush(model)?;
        let bsp = &self.files[brush.file].0;
        Some(Surface::new(bsp, bsp.submodels[brush.submodel].faces.clone().nth(number)?))
    }

    /// The number of the surface nearest to a point in the model's own space.
    pub fn nearest_surface(&self, model: u16, point: Vec3) -> Option<usize> {
        crate::surface::nearest(self.surfaces(model), point)
    }

    /// Links or moves an entity; `bounds` comes from `Bounds::linked`. One that is not solid is only unlinked.
    /// One that has a brush model may become `Solid::Bsp` without being linked again.
    pub fn link(&mut self, entity: u32, solid: Solid, model: u16, bounds: Bounds) {
        match solid {
            Solid::Not => self.areas.unlink(entity),
            Solid::Trigger => self.areas.link(entity, Layer::Trigger, bounds),
            Solid::Bsp => self.areas.link(entity, Layer::Brush, bounds),
            _ if self.brush(model).is_some() => self.areas.link(entity, Layer::Brush, bounds),
            _ => self.areas.link(entity, Layer::Solid, bounds),
        }
    }

    pub fn unlink(&mut self, entity: u32) {
        self.areas.unlink(entity);
    }

    /// How many linked entities traces and searches have looked at so far. It wraps.
    pub fn links_visited(&self) -> usize {
        self.areas.links_visited.get()
    }

    /// Appends the wanted entities whose linked boxes overlap `bounds`, in the order that id's game touches them.
    /// It appends so that touches within touches can share one stack.
    pub fn overlapping(&self, layer: Layer, bounds: Bounds, is_wanted: impl Fn(u32) -> bool, entities: &mut Vec<u32>) {
        let mut found = self.found.borrow_mut();
        self.areas.visit(layer, &bounds, |link| {
            if is_wanted(link.entity) {
                found.push((link.rank, link.entity));
            }
        });
        found.sort_unstable();
        entities.extend(found.drain(..).map(|(_, entity)| entity));
    }

    fn hull(&self, brush: Brush, number: usize) -> Hull<'_> {
        let hulls = &self.files[brush.file].1;
        Hull { nodes: &hulls.nodes, root: hulls.roots[brush.submodel][number] }
    }

    /// What the map holds at a point, as `SV_PointContents` finds it.
    #[doc(alias = "SV_PointContents")]
    pub fn contents(&self, point: Vec3) -> Contents {
        let contents = self.hull(Brush::MAP, 0).contents(point);
        if CURRENTS.contains(&contents.0) { Contents::WATER } else { contents }
    }

    /// Sweeps a box against the map and the linked entities. A line that is not finite is stuck where it starts.
    #[doc(alias = "SV_Move")]
    pub fn trace(&self, entities: &impl Entities, sweep: &Sweep) -> Trace {
        let mut trace = self.trace_map(sweep);
        if trace.all_solid || sweep.kind == SweepKind::WorldOnly {
            return trace;
        }
        let mut hits = self.hits.take();
        self.gather_hits(entities, sweep, &mut hits);
        hits.sort_unstable_by_key(|&(rank, _)| rank);
        for (_, hit) in hits.drain(..) {
            // Quirk kept: an entity that the box starts in replaces even a nearer hit.
            if !trace.all_solid && (hit.start_solid || hit.fraction < trace.fraction) {
                trace = Trace { start_solid: trace.start_solid || hit.start_solid, ..hit };
            }
        }
        self.hits.replace(hits);
        trace
    }

    /// Sweeps a box against the map alone.
    pub fn trace_map(&self, sweep: &Sweep) -> Trace {
        let trace = if (sweep.end - sweep.start).is_finite() {
            self.trace_brush(Brush::MAP, Vec3::ZERO, Vec3::ZERO, sweep.size, sweep)
        } else {
            Trace { end: sweep.start, all_solid: true, start_solid: true, ..Trace::default() }
        };
        with_entity(trace, 0, true).unwrap_or(trace)
    }

    /// Does the work of `SV_ClipToLinks`, but in any order. The caller sorts the hits into id's order.
    fn gather_hits(&self, entities: &impl Entities, sweep: &Sweep, hits: &mut Vec<(Rank, Trace)>) {
        let monster_size = if sweep.kind == SweepKind::Missile { MISSILE_SIZE } else { sweep.size };
        let (low, high) = (sweep.start.min(sweep.end), sweep.start.max(sweep.end));
        let swept = Bounds::new(low + monster_size.mins, high + monster_size.maxs).grown(Vec3::ONE);
        let mover = sweep.ignore.map(|mover| (mover, entities.owner(mover), entities.is_point(mover)));
        // Nothing after an entity that traps the box counts, which keeps a heap of monsters cheap.
        let mut trapped_at = Rank::LAST;
        let mut visitor = |link: &AreaLink| {
            let entity = link.entity;
            if link.rank > trapped_at {
                return;
            }
            let solid = entities.solid(entity);
            if !solid.blocks() || (sweep.kind == SweepKind::NoMonsters && solid != Solid::Bsp) {
                return;
            }
            if mover.is_some_and(|(mover, owner, is_point)| {
                entity == mover
                    || entity == owner
                    || entities.owner(entity) == mover
                    || (!is_point && entities.is_point(entity))
            }) {
                return;
            }
            let body = entities.body(entity);
            let size = if body.is_monster { monster_size } else { sweep.size };
            if let Some(hit) = self.trace_entity(entity, solid, &body, size, sweep) {
                trapped_at = if hit.all_solid { link.rank } else { trapped_at };
                hits.push((link.rank, hit));
            }
        };
        self.areas.visit(Layer::Brush, &swept, &mut visitor);
        if sweep.kind != SweepKind::NoMonsters {
            self.areas.visit(Layer::Solid, &swept, &mut visitor);
        }
    }

    /// Sweeps a box of `size` against one entity, linked or not; `None` if it passes.
    #[doc(alias = "SV_ClipMoveToEntity")]
    pub fn trace_entity(&self, entity: u32, solid: Solid, body: &Body, size: Bounds, sweep: &Sweep) -> Option<Trace> {
        let is_brush = solid == Solid::Bsp;
        let trace = match self.brush(body.model) {
            Some(brush) if is_brush => self.trace_brush(brush, body.origin, body.angles, size, sweep),
            _ => {
                let obstacle = Bounds::new(body.size.mins - size.maxs, body.size.maxs - size.mins);
                if clearly_misses(obstacle, sweep.start - body.origin, sweep.end - body.origin) {
                    return None;
                }
                self.trace_at(Hull { nodes: &box_nodes(obstacle), root: 0 }, body.origin, sweep)
            }
        };
        with_entity(trace, entity, is_brush).filter(|trace| trace.end.is_finite())
    }

    /// The hulls are built for upright boxes, so the swept box turns with the brush, as it does in FTE.
    fn trace_brush(&self, brush: Brush, origin: Vec3, angles: Vec3, size: Bounds, sweep: &Sweep) -> Trace {
        let (number, built_for) = match size.maxs.x - size.mins.x {
            ..3.0 => (0, Bounds::POINT),
            ..=32.0 => (1, Bounds::PLAYER),
            _ => (2, Bounds::LARGE),
        };
        let hull = self.hull(brush, number);
        let offset = built_for.mins - size.mins + origin;
        if angles == Vec3::ZERO {
            self.trace_at(hull, offset, sweep)
        } else {
            self.trace_turned(hull, offset, Axes::from_angles(angles), sweep)
        }
    }

    fn trace_turned(&self, hull: Hull<'_>, offset: Vec3, axes: Axes, sweep: &Sweep) -> Trace {
        let [start, end] = [sweep.start, sweep.end].map(|point| axes.to_local(point - offset));
        if !(end - start).is_finite() {
            return Trace { end: sweep.end, fraction: 1.0, ..Trace::default() };
        }
        let mut trace = hull.trace(start, end, &mut self.splits.borrow_mut());
        trace.end = if trace.fraction == 1.0 { sweep.end } else { sweep.start.lerp(sweep.end, trace.fraction) };
        trace.normal = axes.to_world(trace.normal);
        trace
    }

    fn trace_at(&self, hull: Hull<'_>, offset: Vec3, sweep: &Sweep) -> Trace {
        let local = hull.trace(sweep.start - offset, sweep.end - offset, &mut self.splits.borrow_mut());
        Trace { end: if local.fraction == 1.0 { sweep.end } else { local.end + offset }, ..local }
    }
}

/// The trace with the entity that it met filled in, or `None` if it met nothing.
fn with_entity(trace: Trace, entity: u32, hit_brush: bool) -> Option<Trace> {
    (trace.fraction < 1.0 || trace.start_solid).then_some(Trace { entity: Some(entity), hit_brush, ..trace })
}

/// Whether the line, seen along some axis, misses the box by a unit. Most boxes near a long line do.
fn clearly_misses(obstacle: Bounds, start: Vec3, end: Vec3) -> bool {
    let half = (obstacle.maxs - obstacle.mins) * 0.5 + 1.0;
    let line = end - start;
    let length = line.abs();
    let allowed = Vec3::new(
        half.y * length.z + half.z * length.y,
        half.z * length.x + half.x * length.z,
        half.x * length.y + half.y * length.x,
    );
    line.cross(start - (obstacle.mins + obstacle.maxs) * 0.5).abs().cmpgt(allowed).any()
}
