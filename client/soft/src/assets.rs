//! Textures, skins and pictures in the form that the kernels read.
//!
//! A place is made for an asset before the threads start; the first thread that needs its pixels fills it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use temblor_formats::bsp::TextureKind;
use temblor_formats::{Bsp, Material, Palette, Pixels};
use temblor_scene::texture::{Texel, Texels};
use temblor_scene::{AssetCache, Entity, MaterialTexels, Model, Picture, PlayerColors, SkyBox, SpriteQuad, View};

use crate::kernel::color::{OPAQUE, WHITE, rgb};
use crate::kernel::lighting::LAST_MIP;
use crate::kernel::mip::MipLevel;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{GLOWING, LIGHT_BITS};

/// Once a material has been seen in more players' colours than this, all skins are forgotten.
const MAX_SKINS: usize = 64;

pub struct TexelImage {
    width: u32,
    texels: Vec<u32>,
}

impl TexelImage {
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
                let texels = MaterialTexels::of_texture(texture, &self.palette);
                let may_glow = !matches!(texture.kind, TextureKind::Liquid(_));
                let convert = |level: MaterialTexels| match &level.glow {
                    Some(glow) => MipLevel::with_glow_layer(&level.base, glow),
                    None => MipLevel::new(&level.base, may_glow),
                };
                if texture.replacement.is_some() {
                    return texels.mip_levels().map(convert).collect();
                }
                let levels = std::iter::successors(Some(texels), |larger| Some(larger.halved()));
                levels.take(LAST_MIP as usize + 1).map(convert).collect()
            }
        })
    }
}

fn rgba(&[red, green, blue, alpha]: &[u8; 4]) -> u32 {
    u32::from_be_bytes([alpha, red, green, blue])
}

/// One mip level of a mesh's or sprite's material.
pub struct SkinLevel {
    /// An alpha of [`GLOWING`] marks a fullbright texel.
    pub image: TexelImage,
    /// It is added after lighting, and has the layout of `image`. It is empty if there is none.
    pub glow: Vec<u32>,
}

impl SkinLevel {
    fn new(MaterialTexels { base, glow }: &MaterialTexels) -> Self {
        let pixel = |texel: &Texel| {
            let alpha = match u32::from(texel.alpha) << 24 {
                OPAQUE if texel.glow == u8::MAX => GLOWING,
                GLOWING => OPAQUE,
                alpha => alpha,
            };
            rgb(texel.color) | alpha
        };
        Self {
            image: TexelImage { width: base.width, texels: base.texels.iter().map(pixel).collect() },
            glow: glow.iter().flat_map(|glow| &glow.texels).map(|texel| rgb(texel.color)).collect(),
        }
    }
}

/// A player's colours, unless they change nothing in this material.
fn colors_in(material: &Material, colors: Option<PlayerColors>) -> Option<PlayerColors> {
    if material.takes_player_colors() { colors } else { None }
}

pub struct Assets {
    palette: Arc<Palette>,
    map_count: u32,
    maps: AssetCache<Bsp, MapTextures>,
    skins: AssetCache<Material, FxHashMap<Option<PlayerColors>, OnceLock<Vec<SkinLevel>>>>,
    has_too_many_skins: bool,
    pictures: AssetCache<Picture, OnceLock<TexelImage>>,
    sky_boxes: AssetCache<SkyBox, OnceLock<TexelImage>>,
    /// The texture of a surface of light alone.
    pub grey: MipLevel,
}

const RESERVED: &str = "a place was made for each asset of the pass";

impl Assets {
    pub fn new(palette: Arc<Palette>) -> Self {
        let grey = Texel { color: [1 << LIGHT_BITS; 3], glow: 0, alpha: u8::MAX };
        Self {
            palette,
            map_count: 0,
            maps: AssetCache::default(),
            skins: AssetCache::default(),
            has_too_many_skins: false,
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
        if std::mem::take(&mut self.has_too_many_skins) {
            self.skins.clear();
        }
        self.maps.sweep();
        self.skins.sweep();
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
                for (_, material) in model.surfaces(entity.time(view.time)) {
                    self.reserve_skin(material, model.colors);
                }
            }
            Model::Sprite { sprite, frame } => {
                let picture = SpriteQuad::picture(view, entity, sprite, *frame);
                self.reserve_skin(&sprite.pictures[picture].material, None);
            }
        }
    }

    fn reserve_skin(&mut self, material: &Arc<Material>, colors: Option<PlayerColors>) {
        let versions = self.skins.get_or_insert_with(material, FxHashMap::default);
        versions.entry(colors_in(material, colors)).or_default();
        self.has_too_many_skins |= versions.len() > MAX_SKINS;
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

    /// A material's mip levels. One in palette colours has only the first, as in QuakeSpasm.
    pub fn skin(&self, material: &Arc<Material>, colors: Option<PlayerColors>) -> &[SkinLevel] {
        let colors = colors_in(material, colors);
        self.skins.get(material).expect(RESERVED)[&colors].get_or_init(|| {
            let texels = MaterialTexels::new(material, &self.palette, colors);
            match material.color {
                Pixels::Paletted(_) => vec![SkinLevel::new(&texels)],
                Pixels::TrueColor(_) => texels.mip_levels().map(|level| SkinLevel::new(&level)).collect(),
            }
        })
    }

    /// `None` is plain white.
    pub fn picture(&self, picture: Option<&Arc<Picture>>) -> Sampler<'_> {
        let Some(picture) = picture else { return Sampler::new(&[WHITE], 1, 1, 1) };
        let convert = || TexelImage { width: picture.width(), texels: picture.pixels().iter().map(rgba).collect() };
        self.pictures.get(picture).expect(RESERVED).get_or_init(convert).sampler()
    }

    /// The six sides, made square and of one size, one below another.
    pub fn sky_box(&self, sky_box: &Arc<SkyBox>) -> &TexelImage {
        self.sky_boxes.get(sky_box).expect(RESERVED).get_or_init(|| stack_sides(sky_box))
    }
}

fn stack_sides(sky_box: &SkyBox) -> TexelImage {
    let width = sky_box.side();
    let mut texels = Vec::with_capacity(sky_box.sides.len() * (width * width) as usize);
    for side in &sky_box.sides {
        let nearest = |index: u32, length: u32| ((2 * index + 1) * length / (2 * width)) as usize;
        let columns: Vec<_> = (0..width).map(|x| nearest(x, side.width())).collect();
        for y in 0..width {
            let row = &side.pixels()[nearest(y, side.height()) * side.width() as usize..];
            texels.extend(columns.iter().map(|&column| rgba(&row[column])));
        }
    }
    TexelImage { width, texels }
}
