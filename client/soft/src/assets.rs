//! Textures, skins and pictures in the form that the kernels read.
//!
//! A place is made for an asset before the threads start; the first thread that needs its pixels fills it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use temblor_formats::bsp::TextureKind;
use temblor_formats::lmp::TRANSPARENT;
use temblor_formats::{Bsp, Mdl, ModelFlags, Palette, Sprite};
use temblor_scene::texture::{Texel, Texels};
use temblor_scene::{AliasModel, AssetCache, Entity, Model, Picture, PlayerColors, SkyBox, View, skin_indices};

use crate::kernel::color::{OPAQUE, WHITE, rgb};
use crate::kernel::lighting::LAST_MIP;
use crate::kernel::mip::MipLevel;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{GLOWING, LIGHT_BITS};

/// A model that has been seen in more skins and colours than this forgets them all.
const MOST_SKINS: usize = 64;

pub struct Image {
    width: u32,
    texels: Vec<u32>,
}

impl Image {
    pub fn sampler(&self) -> Sampler<'_> {
        Sampler::new(&self.texels, self.width, self.width, self.texels.len() as u32 / self.width)
    }
}

pub struct MapTextures {
    /// No other map of this renderer, past or present, has the same.
    pub serial: u32,
    palette: Arc<Palette>,
    textures: Vec<OnceLock<Vec<MipLevel>>>,
}

impl MapTextures {
    /// The mip levels of a texture; of a sky, its back and its front layer.
    pub fn levels(&self, bsp: &Bsp, texture: u32) -> &[MipLevel] {
        self.textures[texture as usize].get_or_init(|| match &bsp.textures[texture as usize] {
            sky if sky.kind == TextureKind::Sky => {
                Texels::sky_layers(sky, &self.palette).iter().map(|layer| MipLevel::new(layer, false)).collect()
            }
            texture => {
                let full =
                    Texels::new(&texture.pixels, texture.width, &self.palette, texture.kind == TextureKind::Fence);
                let sizes = std::iter::successors(Some(full), |larger| Some(larger.halved()));
                let may_glow = !matches!(texture.kind, TextureKind::Liquid(_));
                sizes.take(LAST_MIP as usize + 1).map(|size| MipLevel::new(&size, may_glow)).collect()
            }
        })
    }
}

fn rgba(&[red, green, blue, alpha]: &[u8; 4]) -> u32 {
    u32::from_be_bytes([alpha, red, green, blue])
}

type SkinChoice = (usize, Option<PlayerColors>);

struct Skins {
    repeat: bool,
    images: FxHashMap<SkinChoice, OnceLock<Image>>,
}

fn skin_choice(view: &View, entity: &Entity, model: &AliasModel) -> SkinChoice {
    (model.skin_picture(entity.time(view.time)), model.colors)
}

pub struct Assets {
    palette: Arc<Palette>,
    map_count: u32,
    maps: AssetCache<Bsp, MapTextures>,
    skins: AssetCache<Mdl, Skins>,
    crowded: bool,
    sprites: AssetCache<Sprite, Vec<OnceLock<Image>>>,
    pictures: AssetCache<Picture, OnceLock<Image>>,
    sky_boxes: AssetCache<SkyBox, OnceLock<Image>>,
    /// The texture of a surface of light alone.
    pub grey: MipLevel,
}

const RESERVED: &str = "a place was made for each asset of the pass";

impl Assets {
    pub fn new(palette: Arc<Palette>) -> Self {
        let grey = Texel { color: [1 << LIGHT_BITS; 3], glow: 0, cover: u8::MAX };
        Self {
            palette,
            map_count: 0,
            maps: AssetCache::default(),
            skins: AssetCache::default(),
            crowded: false,
            sprites: AssetCache::default(),
            pictures: AssetCache::default(),
            sky_boxes: AssetCache::default(),
            grey: MipLevel::new(&Texels { width: 1, height: 1, texels: vec![grey] }, false),
        }
    }

    /// Forgets what nobody holds any more, and everything if the palette has changed.
    pub fn start_frame(&mut self, palette: &Arc<Palette>) {
        if !Arc::ptr_eq(&self.palette, palette) && self.palette != *palette {
            *self = Self { map_count: self.map_count, ..Self::new(palette.clone()) };
        }
        if std::mem::take(&mut self.crowded) {
            self.skins.clear();
        }
        self.maps.sweep();
        self.skins.sweep();
        self.sprites.sweep();
        self.pictures.sweep();
        self.sky_boxes.sweep();
    }

    pub fn reserve_map(&mut self, bsp: &Arc<Bsp>) {
        self.maps.get_or_insert_with(bsp, || {
            self.map_count = self.map_count.wrapping_add(1);
            let textures = bsp.textures.iter().map(|_| OnceLock::new()).collect();
            MapTextures { serial: self.map_count, palette: self.palette.clone(), textures }
        });
    }

    pub fn reserve_entity(&mut self, view: &View, entity: &Entity) {
        match &entity.model {
            Model::Brush { bsp, .. } => self.reserve_map(bsp),
            Model::Alias(model) => {
                let new = || Skins { repeat: leaves_skin(&model.mdl), images: FxHashMap::default() };
                let images = &mut self.skins.get_or_insert_with(&model.mdl, new).images;
                images.entry(skin_choice(view, entity, model)).or_default();
                self.crowded |= images.len() > MOST_SKINS + model.mdl.skin_pictures.len();
            }
            Model::Sprite { sprite, .. } => {
                self.sprites.get_or_insert_with(sprite, || sprite.pictures.iter().map(|_| OnceLock::new()).collect());
            }
        }
    }

    pub fn reserve_picture(&mut self, picture: Option<&Arc<Picture>>) {
        if let Some(picture) = picture {
            self.pictures.get_or_insert_with(picture, OnceLock::new);
        }
    }

    pub fn reserve_sky_box(&mut self, sky_box: &Arc<SkyBox>) {
        self.sky_boxes.get_or_insert_with(sky_box, OnceLock::new);
    }

    pub fn map(&self, bsp: &Arc<Bsp>) -> &MapTextures {
        self.maps.get(bsp).expect(RESERVED)
    }

    /// With whether it must repeat.
    pub fn skin(&self, view: &View, entity: &Entity, model: &AliasModel) -> (&Image, bool) {
        let (skins, choice) = (self.skins.get(&model.mdl).expect(RESERVED), skin_choice(view, entity, model));
        let image = skins.images[&choice].get_or_init(|| {
            let indices = skin_indices(&model.mdl, choice.0, choice.1);
            self.indexed(&indices, model.mdl.skin_width, model.mdl.flags.contains(ModelFlags::HOLEY))
        });
        (image, skins.repeat)
    }

    pub fn sprite(&self, sprite: &Arc<Sprite>, picture: usize) -> &Image {
        let source = &sprite.pictures[picture].picture;
        self.sprites.get(sprite).expect(RESERVED)[picture]
            .get_or_init(|| self.indexed(&source.pixels, source.width, true))
    }

    fn indexed(&self, indices: &[u8], width: u32, holes: bool) -> Image {
        let table: [u32; 256] = std::array::from_fn(|index| match index {
            index if holes && index == usize::from(TRANSPARENT) => 0,
            index => rgb(self.palette.colors[index]) | if self.palette.fullbright[index] { GLOWING } else { OPAQUE },
        });
        Image { width, texels: indices.iter().map(|&index| table[usize::from(index)]).collect() }
    }

    /// `None` is plain white.
    pub fn picture(&self, picture: Option<&Arc<Picture>>) -> Sampler<'_> {
        let Some(picture) = picture else { return Sampler::new(&[WHITE], 1, 1, 1) };
        let convert = || Image { width: picture.width(), texels: picture.pixels().iter().map(rgba).collect() };
        self.pictures.get(picture).expect(RESERVED).get_or_init(convert).sampler()
    }

    /// The six sides, made square and of one size, one below another.
    pub fn sky_box(&self, sky_box: &Arc<SkyBox>) -> &Image {
        self.sky_boxes.get(sky_box).expect(RESERVED).get_or_init(|| stack_sides(sky_box))
    }
}

fn stack_sides(sky_box: &SkyBox) -> Image {
    let width = sky_box.side();
    let mut texels = Vec::with_capacity(sky_box.sides.len() * (width * width) as usize);
    for side in &sky_box.sides {
        let nearest = |index: u32, length: u32| ((2 * index + 1) * length / (2 * width)) as usize;
        let columns: Vec<_> = (0..width).map(|x| nearest(x, side.width())).collect();
        for y in 0..width {
            let row = &side.pixels()[nearest(y, side.height()) * side.width() as usize..];
            texels.extend(columns.iter().map(|&column| rgba(&row[column]) | OPAQUE));
        }
    }
    Image { width, texels }
}

fn leaves_skin(mdl: &Mdl) -> bool {
    // Tools often put a corner one texel over the edge, where it should not show the other side.
    let inside =
        |[s, t]: [i32; 2]| (0..=mdl.skin_width as i32).contains(&s) && (0..=mdl.skin_height as i32).contains(&t);
    !mdl.triangles.iter().flat_map(|triangle| mdl.texels(triangle)).all(inside)
}
