//! Wall textures, as maps and `.wad` files hold them.

const NAME_SIZE: usize = 16;
const HEADER_SIZE: usize = 40;
const HOLE: u8 = 255;

#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    pub name: String,
    pub width: usize,
    pub height: usize,
    /// Palette indices at full, half, quarter and eighth size.
    pub mips: [Vec<u8>; 4],
}

impl Texture {
    /// Takes the palette index at each `(x, y)`. The sides should be multiples of 16.
    pub fn new(name: &str, width: usize, height: usize, pixel: impl Fn(usize, usize) -> u8) -> Self {
        let mips = [1, 2, 4, 8].map(|step| {
            let places = (0..height / step).flat_map(|y| (0..width / step).map(move |x| (x * step, y * step)));
            places.map(|(x, y)| pixel(x, y)).collect()
        });
        Self { name: name.into(), width, height, mips }
    }

    /// Makes a chequered texture in two shades of a colour that the name decides. A fence, and a sky's front layer, has
    /// holes for one of them.
    pub fn checks(name: &str) -> Self {
        let is_sky = name.starts_with("sky");
        let ramp = (temblor_base::text::hash(name.as_bytes()) % 8) as u8 * 16;
        let (width, height) = if is_sky { (256, 128) } else { (64, 64) };
        Self::new(name, width, height, |x, y| match (x / 16 + y / 16) % 2 {
            0 => ramp + 11,
            _ if name.starts_with('{') => HOLE,
            _ if is_sky && x < 128 => 0,
            _ => ramp + 6,
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.name.bytes().take(NAME_SIZE - 1).collect();
        bytes.resize(NAME_SIZE, 0);
        let offsets = (0..4).map(|level| HEADER_SIZE + self.mips[..level].iter().map(Vec::len).sum::<usize>());
        bytes.extend([self.width, self.height].into_iter().chain(offsets).flat_map(|word| (word as u32).to_le_bytes()));
        bytes.extend(self.mips.iter().flatten());
        bytes
    }

    /// Says whether a map that uses `name` needs this texture: as itself, or as another frame of its animation.
    pub(crate) fn belongs_with(&self, name: &str) -> bool {
        let own = self.name.to_ascii_lowercase();
        own == name || own.starts_with('+') && name.starts_with('+') && own.get(2..) == name.get(2..)
    }
}
