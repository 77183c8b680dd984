//! Draws one band of a view, in the order that [`temblor_scene::View`] lays down.
//!
//! Invariant: a band's depth is read only where this view has written it; elsewhere it is left over from
//! whichever band the thread drew last.

use std::ops::Range;

use fearless_simd_macros::simd;
use temblor_scene::{Model, PixelRect};

use super::faces::{Depth, FaceBrush, FaceSetup, Placement};
use super::models::{self, SkinBrush, Triangles};
use super::plan::{FaceRun, Stage};
use super::{Scene, particles, style_in};
use crate::binned::Found;
use crate::easel::Easel;
use crate::kernel::band::{self, BAND_ROWS, BLOCK_SIDE, Block, TILE_SIDE};
use crate::kernel::color;
use crate::kernel::coverage::{Spans, Unclaimed, columns_of, tiles_of};
use crate::kernel::fill::Ink;
use crate::kernel::finish::{clear_depth, wash};
use crate::kernel::lanes::{LANES, Simd};
use crate::outline::{Clip, Outlines};

/// With more polygons of entities than this in hand, a thread drops them and sets them up again as needed.
const MOST_POLYGONS: usize = 1 << 18;
/// Marks a world face that has not been set up.
const UNSET: u32 = u32::MAX;

/// An entity's polygons, once a thread has set them up.
#[derive(Clone)]
enum Mesh {
    Faces(Range<usize>),
    /// A range of `Triangles::batches`.
    Batches(Range<usize>),
}

/// What one thread keeps while it draws a view.
#[derive(Default)]
pub struct Painter {
    unclaimed: Unclaimed,
    /// For each of the plan's solid faces, its place in `setups`. Most are hidden and never get one.
    slots: Vec<u32>,
    setups: Vec<FaceSetup>,
    entities: Entities,
    solid: Found,
    see_through: Found,
    objects: Found,
    dots: Found,
    polygons: Found,
}

#[derive(Default)]
struct Entities {
    /// For each of the plan's objects.
    meshes: Vec<Option<Mesh>>,
    faces: Outlines<FaceSetup>,
    triangles: Triangles,
    found: Found,
}

impl Painter {
    pub fn start(&mut self, scene: &Scene<'_>) {
        self.slots.clear();
        self.slots.resize(scene.plan.solid.iter().map(|run| run.outlines.list.len()).sum(), UNSET);
        self.setups.clear();
        self.entities.forget(scene);
    }

    /// The columns, in whole tiles, in which something will test the world's depth.
    fn depth_columns(&self, Scene { plan, .. }: &Scene<'_>) -> Range<usize> {
        let objects = self.objects.iter().map(|index| &plan.objects.items[index]);
        let objects = objects.filter(|object| object.stage != Stage::ViewModel).map(|object| columns_of(object.rect));
        let faces = self.see_through.iter().map(|index| plan.see_through.list.items[index].columns());
        let dots = self.dots.iter().map(|index| columns_of(plan.dots.items[index].rect));
        let polygons = self.polygons.iter().map(|index| plan.polygons.list.items[index].columns());
        let users = objects.chain(faces).chain(dots).chain(polygons);
        let tiles =
            tiles_of(users.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or_default());
        tiles.start * TILE_SIDE..tiles.end * TILE_SIDE
    }
}

#[simd]
pub fn draw_band<S: Simd>(simd: S, scene: &Scene<'_>, painter: &mut Painter, easel: &mut Easel) {
    let (Scene { view, plan, assets }, top) = (*scene, easel.band.top);
    plan.see_through.list.find(simd, top, &mut painter.see_through);
    plan.objects.find(simd, top, &mut painter.objects);
    plan.dots.find(simd, top, &mut painter.dots);
    plan.polygons.list.find(simd, top, &mut painter.polygons);
    let world = view.world.as_ref().map(|world| FaceBrush::new(scene, world, None));
    draw_backdrop(simd, scene, world.as_ref(), painter, easel);

    let objects = painter.objects.iter().map(|index| (index, plan.objects.items[index].stage));
    let in_stage = |wanted| objects.clone().filter(move |(_, stage)| *stage == wanted).map(|(index, _)| index);
    let see_through = (&plan.see_through, &painter.see_through);
    for layer in [Layer::Opaque, Layer::Liquids] {
        if let Some(world) = &world {
            draw_faces(simd, world, see_through, layer, plan.clip.rect, easel);
        }
        for object in in_stage(Stage::Opaque).filter(|_| layer == Layer::Opaque || plan.has_translucent_liquids) {
            draw_object(simd, scene, object, layer, &mut painter.entities, easel);
        }
    }
    for object in in_stage(Stage::Translucent) {
        draw_object(simd, scene, object, Layer::Both, &mut painter.entities, easel);
    }
    if !painter.dots.is_empty() {
        particles::draw(simd, view, &plan.dots.items, &painter.dots, &mut easel.band);
    }
    for triangle in painter.polygons.iter().map(|index| &plan.polygons.list.items[index]) {
        let polygon = &view.polygons()[triangle.content.owner];
        let (picture, style) = (assets.picture(polygon.picture.as_ref()), style_in(view, Ink::Blended(polygon.blend)));
        triangle.content.draw(
            simd,
            easel,
            plan.polygons.edges(triangle),
            triangle.within(plan.clip.rect),
            picture,
            &style,
        );
    }
    for object in in_stage(Stage::ViewModel) {
        easel.band.depth[band::blocks_of(columns_of(plan.objects.items[object].rect))].fill(Block([0.0; LANES]));
    }
    for object in in_stage(Stage::ViewModel) {
        draw_object(simd, scene, object, Layer::Both, &mut painter.entities, easel);
    }
}

/// Gives every pixel of the view its first colour: a solid face of the world, or else the background.
#[simd]
fn draw_backdrop<S: Simd>(
    simd: S,
    scene: &Scene<'_>,
    world: Option<&FaceBrush<'_>>,
    painter: &mut Painter,
    easel: &mut Easel,
) {
    let (Scene { view, plan, .. }, top) = (*scene, easel.band.top);
    let (clip, tested) = (plan.clip.rect, painter.depth_columns(scene));
    let blocks = PixelRect::new(
        clip.x / BLOCK_SIDE as i32 * BLOCK_SIDE as i32,
        top,
        clip.width.next_multiple_of(BLOCK_SIDE as u32),
        BAND_ROWS as u32,
    );
    if blocks.intersect(clip) != blocks {
        // Some blocks reach outside the view, where nothing must seem to show.
        easel.band.depth[tested.clone()].fill(Block([f32::INFINITY; LANES]));
    }
    painter.unclaimed.reset(simd, clip, top);
    if let Some(world) = world {
        draw_solid_faces(simd, scene, world, tested, painter, easel);
    }
    if painter.unclaimed.is_empty() {
        return;
    }
    painter.unclaimed.claim(Spans::of_rect(simd, clip, top), tiles_of(columns_of(clip)), &mut easel.blocks);
    clear_depth(simd, &mut easel.band, &easel.blocks);
    if let Some(background) = view.background() {
        wash(simd, &mut easel.band, &easel.blocks, color::pack_opaque(background), Ink::Solid);
    }
}

/// From near to far, until no pixel is left. Depth is stored in the `tested` columns.
#[inline(always)]
fn draw_solid_faces<S: Simd>(
    simd: S,
    scene: &Scene<'_>,
    world: &FaceBrush<'_>,
    tested: Range<usize>,
    painter: &mut Painter,
    easel: &mut Easel,
) {
    let (top, clip, mut slots) = (easel.band.top, scene.plan.clip.rect, &mut painter.slots[..]);
    for FaceRun { outlines, .. } in &scene.plan.solid {
        outlines.list.find(simd, top, &mut painter.solid);
        for index in painter.solid.iter() {
            let outline = &outlines.list.items[index];
            if painter.unclaimed.first_open(tiles_of(outline.columns())).is_none() {
                continue;
            }
            let spans = Spans::of_edges(simd, outlines.edges(outline), top, clip);
            let tiles = spans.tiles();
            if !easel.can_afford(&tiles) {
                return;
            }
            painter.unclaimed.claim(spans, tiles, &mut easel.blocks);
            if easel.blocks.is_empty() {
                continue;
            }
            if slots[index] == UNSET {
                slots[index] = painter.setups.len() as u32;
                painter.setups.push(world.placement.set_up(outline.content.face, outline.content.least_depth));
            }
            let columns = easel.blocks.columns();
            let needed = columns.start < tested.end && tested.start < columns.end;
            world.draw(simd, easel, &painter.setups[slots[index] as usize], spans, Depth::Claimed { needed });
            if painter.unclaimed.is_empty() {
                return;
            }
        }
        slots = &mut slots[outlines.list.len()..];
    }
}

/// Which of a model's faces to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Opaque,
    /// Translucent ones.
    Liquids,
    Both,
}

#[simd]
fn draw_faces<S: Simd>(
    simd: S,
    brush: &FaceBrush<'_>,
    faces: (&Outlines<FaceSetup>, &Found),
    layer: Layer,
    clip: PixelRect,
    easel: &mut Easel,
) {
    let (outlines, found) = faces;
    let opaque =
        found.iter().filter(|&index| layer != Layer::Liquids && outlines.list.items[index].content.alpha == 1.0);
    let liquids =
        found.iter().rev().filter(|&index| layer != Layer::Opaque && outlines.list.items[index].content.alpha < 1.0);
    for outline in opaque.chain(liquids).map(|index| &outlines.list.items[index]) {
        let spans = Spans::of_edges(simd, outlines.edges(outline), easel.band.top, outline.within(clip));
        let tiles = spans.tiles();
        if !easel.can_afford(&tiles) {
            return;
        }
        easel.blocks.cover(spans, tiles);
        if !easel.blocks.is_empty() {
            brush.draw(simd, easel, &outline.content, spans, Depth::Tested);
        }
    }
}

#[simd]
fn draw_object<S: Simd>(
    simd: S,
    scene: &Scene<'_>,
    index: usize,
    layer: Layer,
    entities: &mut Entities,
    easel: &mut Easel,
) {
    let (object, top) = (&scene.plan.objects.items[index], easel.band.top);
    let entity = &scene.view.entities[object.entity];
    let wanted = layer != Layer::Liquids || matches!(entity.model, Model::Brush { .. });
    if !(wanted && band::shows(simd, &easel.band, columns_of(object.rect), object.nearness)) {
        return;
    }
    match (entities.mesh(scene, index), &entity.model) {
        (Mesh::Faces(faces), Model::Brush { bsp, .. }) => {
            entities.faces.list.find_among(simd, faces, top, &mut entities.found);
            let brush = FaceBrush::new(scene, bsp, Some(object.entity));
            draw_faces(simd, &brush, (&entities.faces, &entities.found), layer, object.rect, easel);
        }
        (Mesh::Batches(batches), _) => {
            let outlines = &entities.triangles.outlines;
            for batch in &entities.triangles.batches[batches] {
                outlines.list.find_among(simd, batch.triangles.clone(), top, &mut entities.found);
                if !entities.found.is_empty()
                    && let Some(brush) = SkinBrush::new(scene, entity, batch)
                {
                    models::draw(simd, &brush, outlines, &entities.found, object.rect, easel);
                }
            }
        }
        (Mesh::Faces(_), _) => {}
    }
}

impl Entities {
    fn forget(&mut self, scene: &Scene<'_>) {
        self.meshes.clear();
        self.meshes.resize(scene.plan.objects.len(), None);
        self.faces.clear();
        self.triangles.clear();
    }

    fn mesh(&mut self, scene: &Scene<'_>, index: usize) -> Mesh {
        if let Some(mesh) = &self.meshes[index] {
            return mesh.clone();
        }
        if self.faces.list.len() + self.triangles.outlines.list.len() + self.triangles.batches.len() > MOST_POLYGONS {
            self.forget(scene);
        }
        let object = &scene.plan.objects.items[index];
        let (entity, clip) = (&scene.view.entities[object.entity], Clip { rect: object.rect, ..scene.plan.clip });
        let first_face = self.faces.list.len();
        let first_batch = self.triangles.batches.len();
        let mesh = match &entity.model {
            Model::Alias(model) => {
                self.triangles.add_alias(scene, object, model, &clip);
                Mesh::Batches(first_batch..self.triangles.batches.len())
            }
            Model::Sprite { sprite, frame } => {
                self.triangles.add_sprite(scene, object, sprite, *frame, &clip);
                Mesh::Batches(first_batch..self.triangles.batches.len())
            }
            Model::Brush { bsp, index, .. } => {
                let placement = Placement::new(scene.view, scene.plan, bsp, Some(object.entity));
                placement.add_faces(*index, &clip, &mut self.faces);
                Mesh::Faces(first_face..self.faces.list.len())
            }
        };
        self.meshes[index].insert(mesh).clone()
    }
}
