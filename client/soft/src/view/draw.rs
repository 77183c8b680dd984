//! Draws one band of a view, in the order that [`temblor_scene::View`] lays down.
//!
//! Invariant: a band's depth is read only where this view has written it; elsewhere it is left over from
//! whichever band the thread drew last.

use std::ops::Range;

use fearless_simd_macros::simd;
use temblor_scene::{Model, PixelRect};

use super::face_setup::FaceSetup;
use super::faces::{Depth, FaceShading};
use super::models::{self, SkinShading, Triangles};
use super::particles;
use super::plan::{FaceRun, Scene, Stage};
use super::states::fogged_state;
use crate::binned::Found;
use crate::kernel::band::{self, BAND_ROWS, BLOCK_SIDE, Block, TILE_SIDE};
use crate::kernel::color;
use crate::kernel::coverage::{CoverageBuffer, Spans, columns_of, tiles_of};
use crate::kernel::fill::BlendMode;
use crate::kernel::finish::{clear_depth, fill_color};
use crate::kernel::lanes::{LANES, Simd};
use crate::outline::{Clip, Outlines};
use crate::raster::RasterContext;

/// With more polygons of entities than this in hand, a thread drops them and sets them up again as needed.
const MAX_POLYGONS: usize = 1 << 18;
/// Marks a world face that has not been set up.
const UNSET: u32 = u32::MAX;

/// An entity's polygons, once a thread has set them up.
#[derive(Clone)]
enum EntityGeometry {
    Faces(Range<usize>),
    /// A range of `Triangles::batches`.
    Batches(Range<usize>),
}

/// What one thread keeps while it draws a view.
#[derive(Default)]
pub struct ViewState {
    coverage: CoverageBuffer,
    /// Where each of the plan's solid faces is in `setups`. Most are hidden and never get a place.
    slots: Vec<u32>,
    setups: Vec<FaceSetup>,
    entities: Entities,
    solid: Found,
    transparent: Found,
    objects: Found,
    particles: Found,
    polygons: Found,
}

#[derive(Default)]
struct Entities {
    /// There is one for each of the plan's objects.
    geometries: Vec<Option<EntityGeometry>>,
    faces: Outlines<FaceSetup>,
    triangles: Triangles,
    found: Found,
}

impl ViewState {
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
        let faces = self.transparent.iter().map(|index| plan.transparent.list.items[index].columns());
        let particles = self.particles.iter().map(|index| columns_of(plan.particles.items[index].rect));
        let polygons = self.polygons.iter().map(|index| plan.polygons.list.items[index].columns());
        let users = objects.chain(faces).chain(particles).chain(polygons);
        let tiles =
            tiles_of(users.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end)).unwrap_or_default());
        tiles.start * TILE_SIDE..tiles.end * TILE_SIDE
    }
}

#[simd]
pub fn draw_band<S: Simd>(simd: S, scene: &Scene<'_>, view_state: &mut ViewState, raster: &mut RasterContext) {
    let Scene { view, plan, assets } = *scene;
    let top = raster.band.top;
    plan.transparent.list.find(simd, top, &mut view_state.transparent);
    plan.objects.find(simd, top, &mut view_state.objects);
    plan.particles.find(simd, top, &mut view_state.particles);
    plan.polygons.list.find(simd, top, &mut view_state.polygons);
    let world = view.world.as_ref().map(|world| FaceShading::new(scene, world, None));
    draw_world_and_background(simd, scene, world.as_ref(), view_state, raster);

    let objects = view_state.objects.iter().map(|index| (index, plan.objects.items[index].stage));
    let in_stage = |wanted| objects.clone().filter(move |(_, stage)| *stage == wanted).map(|(index, _)| index);
    let transparent = (&plan.transparent, &view_state.transparent);
    for layer in [Layer::Opaque, Layer::Liquids] {
        if let Some(world) = &world {
            draw_faces(simd, world, transparent, layer, plan.clip.rect, raster);
        }
        if layer == Layer::Liquids && !plan.has_translucent_liquids {
            break;
        }
        for object in in_stage(Stage::Opaque) {
            draw_object(simd, scene, object, layer, &mut view_state.entities, raster);
        }
    }
    for object in in_stage(Stage::Translucent) {
        draw_object(simd, scene, object, Layer::Both, &mut view_state.entities, raster);
    }
    if !view_state.particles.is_empty() {
        particles::draw(simd, view, &plan.particles.items, &view_state.particles, &mut raster.band);
    }
    for triangle in view_state.polygons.iter().map(|index| &plan.polygons.list.items[index]) {
        let polygon = &view.polygons()[triangle.content.owner];
        let picture = assets.picture(polygon.picture.as_ref());
        let state = fogged_state(view, BlendMode::Blended(polygon.blend));
        triangle.content.draw(
            simd,
            raster,
            plan.polygons.edges(triangle),
            triangle.within(plan.clip.rect),
            picture,
            &state,
        );
    }
    for object in in_stage(Stage::ViewModel) {
        raster.band.depth[band::blocks_of(columns_of(plan.objects.items[object].rect))].fill(Block([0.0; LANES]));
    }
    for object in in_stage(Stage::ViewModel) {
        draw_object(simd, scene, object, Layer::Both, &mut view_state.entities, raster);
    }
}

/// Gives every pixel of the view its first colour: a solid face of the world, or else the background.
#[simd]
fn draw_world_and_background<S: Simd>(
    simd: S,
    scene: &Scene<'_>,
    world: Option<&FaceShading<'_>>,
    view_state: &mut ViewState,
    raster: &mut RasterContext,
) {
    let Scene { view, plan, .. } = *scene;
    let top = raster.band.top;
    let clip = plan.clip.rect;
    let tested = view_state.depth_columns(scene);
    let blocks = PixelRect::new(
        clip.x / BLOCK_SIDE as i32 * BLOCK_SIDE as i32,
        top,
        clip.width.next_multiple_of(BLOCK_SIDE as u32),
        BAND_ROWS as u32,
    );
    if blocks.intersect(clip) != blocks {
        // Some blocks reach outside the view, where nothing must seem to show.
        raster.band.depth[tested.clone()].fill(Block([f32::INFINITY; LANES]));
    }
    view_state.coverage.reset(simd, clip, top);
    if let Some(world) = world {
        draw_solid_faces(simd, scene, world, tested, view_state, raster);
    }
    if view_state.coverage.is_empty() {
        return;
    }
    view_state.coverage.claim(Spans::of_rect(simd, clip, top), tiles_of(columns_of(clip)), &mut raster.blocks);
    clear_depth(simd, &mut raster.band, &raster.blocks);
    if let Some(background) = view.background() {
        fill_color(simd, &mut raster.band, &raster.blocks, color::pack_opaque(background), BlendMode::Solid);
    }
}

/// Draws from near to far, until no pixel is left. Depth is stored in the `tested` columns.
#[inline(always)]
fn draw_solid_faces<S: Simd>(
    simd: S,
    scene: &Scene<'_>,
    world: &FaceShading<'_>,
    tested: Range<usize>,
    view_state: &mut ViewState,
    raster: &mut RasterContext,
) {
    let top = raster.band.top;
    let clip = scene.plan.clip.rect;
    let mut slots = &mut view_state.slots[..];
    for FaceRun { outlines, .. } in &scene.plan.solid {
        outlines.list.find(simd, top, &mut view_state.solid);
        for index in view_state.solid.iter() {
            let outline = &outlines.list.items[index];
            if view_state.coverage.first_open(tiles_of(outline.columns())).is_none() {
                continue;
            }
            let spans = Spans::of_edges(simd, outlines.edges(outline), top, clip);
            let tiles = spans.tiles();
            if !raster.charge(&tiles) {
                return;
            }
            view_state.coverage.claim(spans, tiles, &mut raster.blocks);
            if raster.blocks.is_empty() {
                continue;
            }
            if slots[index] == UNSET {
                slots[index] = view_state.setups.len() as u32;
                view_state.setups.push(world.instance.set_up(outline.content.face, outline.content.min_depth));
            }
            let columns = raster.blocks.columns();
            let needed = columns.start < tested.end && tested.start < columns.end;
            world.draw(simd, raster, &view_state.setups[slots[index] as usize], spans, Depth::Claimed { needed });
            if view_state.coverage.is_empty() {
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
    /// Only the translucent liquids are drawn.
    Liquids,
    Both,
}

#[simd]
fn draw_faces<S: Simd>(
    simd: S,
    shading: &FaceShading<'_>,
    faces: (&Outlines<FaceSetup>, &Found),
    layer: Layer,
    clip: PixelRect,
    raster: &mut RasterContext,
) {
    let (outlines, found) = faces;
    let opaque =
        found.iter().filter(|&index| layer != Layer::Liquids && outlines.list.items[index].content.alpha == 1.0);
    let liquids =
        found.iter().rev().filter(|&index| layer != Layer::Opaque && outlines.list.items[index].content.alpha < 1.0);
    for outline in opaque.chain(liquids).map(|index| &outlines.list.items[index]) {
        let spans = Spans::of_edges(simd, outlines.edges(outline), raster.band.top, outline.within(clip));
        let tiles = spans.tiles();
        if !raster.charge(&tiles) {
            return;
        }
        raster.blocks.cover(spans, tiles);
        if !raster.blocks.is_empty() {
            shading.draw(simd, raster, &outline.content, spans, Depth::Tested);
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
    raster: &mut RasterContext,
) {
    let object = &scene.plan.objects.items[index];
    let top = raster.band.top;
    let entity = &scene.view.entities[object.entity];
    let wanted = layer != Layer::Liquids || matches!(entity.model, Model::Brush { .. });
    if !(wanted && band::shows(simd, &raster.band, columns_of(object.rect), object.inverse_depth)) {
        return;
    }
    match (entities.geometry(scene, index), &entity.model) {
        (EntityGeometry::Faces(faces), Model::Brush { bsp, .. }) => {
            entities.faces.list.find_among(simd, faces, top, &mut entities.found);
            let shading = FaceShading::new(scene, bsp, Some(object.entity));
            draw_faces(simd, &shading, (&entities.faces, &entities.found), layer, object.rect, raster);
        }
        (EntityGeometry::Batches(batches), _) => {
            let outlines = &entities.triangles.outlines;
            for batch in &entities.triangles.batches[batches] {
                outlines.list.find_among(simd, batch.triangles.clone(), top, &mut entities.found);
                if !entities.found.is_empty()
                    && let Some(shading) = SkinShading::new(scene, entity, batch)
                {
                    models::draw(simd, &shading, outlines, &entities.found, object.rect, raster);
                }
            }
        }
        (EntityGeometry::Faces(_), _) => {}
    }
}

impl Entities {
    fn forget(&mut self, scene: &Scene<'_>) {
        self.geometries.clear();
        self.geometries.resize(scene.plan.objects.len(), None);
        self.faces.clear();
        self.triangles.clear();
    }

    fn geometry(&mut self, scene: &Scene<'_>, index: usize) -> EntityGeometry {
        if let Some(geometry) = &self.geometries[index] {
            return geometry.clone();
        }
        if self.faces.list.len() + self.triangles.outlines.list.len() + self.triangles.batches.len() > MAX_POLYGONS {
            self.forget(scene);
        }
        let object = &scene.plan.objects.items[index];
        let entity = &scene.view.entities[object.entity];
        let clip = Clip { rect: object.rect, ..scene.plan.clip };
        let first_face = self.faces.list.len();
        let first_batch = self.triangles.batches.len();
        let geometry = match &entity.model {
            Model::Alias(model) => {
                self.triangles.add_alias(scene, object, model, &clip);
                EntityGeometry::Batches(first_batch..self.triangles.batches.len())
            }
            Model::Sprite { sprite, frame } => {
                self.triangles.add_sprite(scene, object, sprite, *frame, &clip);
                EntityGeometry::Batches(first_batch..self.triangles.batches.len())
            }
            Model::Brush { bsp, index, .. } => {
                let instance = scene.plan.instance(scene.view, bsp, Some(object.entity));
                instance.add_faces(*index, &clip, &mut self.faces);
                EntityGeometry::Faces(first_face..self.faces.list.len())
            }
        };
        self.geometries[index].insert(geometry).clone()
    }
}
