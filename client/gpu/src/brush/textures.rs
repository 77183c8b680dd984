//! Sorts a map's textures into as few arrays as their sizes allow, since each array costs a draw call.
//!
//! A small texture is repeated to fill a square layer. The frames of an animation lie in consecutive layers.

use std::collections::BTreeMap;

use glam::UVec2;
use temblor_formats::bsp::{Texture, TextureKind};
use temblor_formats::{Bsp, Palette};
use temblor_scene::MaterialTexels;
use temblor_scene::texture::Texels;

const MIN_SIDE: u32 = 64;
/// A texture is not repeated more often than this, which bounds the memory that repeats take.
const MAX_REPEATS: u32 = 16;
/// An array is closed at this many texels, which take 85 MiB with their mip levels. Drivers refuse or stall on huge ones.
const MAX_ARRAY_TEXELS: usize = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layer {
    pub texture: u32,
    pub repeats: UVec2,
}

#[derive(Debug)]
pub struct Array {
    pub size: UVec2,
    /// On the device, each layer is followed by one for its glow.
    pub has_glow: bool,
    pub layers: Vec<Layer>,
}

/// Where the faces of one texture find it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub array: usize,
    /// The first layer and the length of its cycle, then of its alternate cycle.
    pub cycles: [u16; 4],
    pub repeats: UVec2,
}

pub struct TexturePlan {
    pub arrays: Vec<Array>,
    /// Each texture's slot, which is `None` for a sky or for a texture that no face has.
    pub slots: Vec<Option<Slot>>,
    /// The array that is being filled, for each size, with and without glow layers.
    open: BTreeMap<([u32; 2], bool), usize>,
    max_layers: usize,
}

impl TexturePlan {
    pub fn new(bsp: &Bsp, max_layers: u32) -> Self {
        let max_layers = max_layers.min(u16::MAX.into()) as usize;
        let mut plan =
            Self { arrays: Vec::new(), slots: vec![None; bsp.textures.len()], open: BTreeMap::new(), max_layers };
        for face in &bsp.faces {
            let index = bsp.texinfos[face.texinfo as usize].texture;
            if plan.slots[index as usize].is_none() && bsp.textures[index as usize].kind != TextureKind::Sky {
                plan.add(bsp, index);
            }
        }
        plan
    }

    /// Adds a texture with all that it animates to.
    fn add(&mut self, bsp: &Bsp, index: u32) {
        let texture = &bsp.textures[index as usize];
        let own = if texture.cycle.is_empty() { &[index][..] } else { &texture.cycle };
        let other = &texture.alternate_cycle[..];
        let replacements = own.iter().chain(other).filter_map(|&at| bsp.textures[at as usize].replacement.as_deref());
        let has_glow = replacements.clone().any(|material| material.glow.is_some());
        let (size, repeats) =
            match replacements.map(|material| MaterialTexels::size(material).into()).reduce(UVec2::max) {
                Some(largest) => (largest, UVec2::ONE),
                None => (size(texture), repeats(texture)),
            };
        let array = self.array_with_room(size * repeats, has_glow, own.len() + other.len());
        let layers = &mut self.arrays[array].layers;
        let own_run = [layers.len() as u16, own.len() as u16];
        let other_run = if other.is_empty() { own_run } else { [own_run[0] + own_run[1], other.len() as u16] };
        layers.extend(own.iter().chain(other).map(|&texture| Layer { texture, repeats }));
        for (members, [first, length], [other_first, other_length]) in
            [(own, own_run, other_run), (other, other_run, own_run)]
        {
            for &member in members {
                self.slots[member as usize] =
                    Some(Slot { array, cycles: [first, length, other_first, other_length], repeats });
            }
        }
    }

    fn array_with_room(&mut self, size: UVec2, has_glow: bool, layers: usize) -> usize {
        let room =
            self.max_layers.min(MAX_ARRAY_TEXELS / size.element_product() as usize) / (1 + usize::from(has_glow));
        let open = self.open.entry((size.into(), has_glow)).or_insert(usize::MAX);
        if self.arrays.get(*open).is_none_or(|array| array.layers.len() + layers > room) {
            *open = self.arrays.len();
            self.arrays.push(Array { size, has_glow, layers: Vec::new() });
        }
        *open
    }
}

fn size(texture: &Texture) -> UVec2 {
    UVec2::new(texture.width, texture.height)
}

fn repeats(texture: &Texture) -> UVec2 {
    let size = size(texture);
    let square = UVec2::splat(size.max_element().max(MIN_SIDE));
    let repeats = square / size;
    // A liquid's waves are measured in whole textures.
    let suits = !matches!(texture.kind, TextureKind::Liquid(_)) && repeats * size == square;
    if suits && repeats.element_product() <= MAX_REPEATS { repeats } else { UVec2::ONE }
}

impl Layer {
    /// A frame of another size than its animation's is stretched.
    pub fn texels(self, bsp: &Bsp, palette: &Palette, layer_size: UVec2) -> MaterialTexels {
        let texture = &bsp.textures[self.texture as usize];
        if texture.replacement.is_some() {
            let MaterialTexels { base, glow } = MaterialTexels::of_texture(texture, palette);
            let fit = |texels: Texels| texels.resized(layer_size.x, layer_size.y);
            return MaterialTexels { base: fit(base), glow: glow.map(fit) };
        }
        let tile = layer_size / self.repeats;
        let columns: Vec<_> = (0..layer_size.x).map(|x| (x % tile.x * texture.width / tile.x) as usize).collect();
        let mut indices = Vec::with_capacity(layer_size.element_product() as usize);
        for y in 0..layer_size.y {
            let row = &texture.pixels[(y % tile.y * texture.height / tile.y * texture.width) as usize..];
            indices.extend(columns.iter().map(|&column| row[column]));
        }
        MaterialTexels {
            base: Texels::new(&indices, layer_size.x, palette, texture.kind == TextureKind::Fence),
            glow: None,
        }
    }
}
