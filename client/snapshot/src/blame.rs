//! Finds the QuakeC that painted the pixels that have changed.
//!
//! A call is the likelier the more changed pixels it covers and the fewer others, so a number comes before the panel
//! behind it.

use std::collections::BTreeMap;

use temblor_base::text::{decode_file, letters};
use temblor_engine::Engine;
use temblor_engine::workbench::sources::Sources;
use temblor_scene::{Draw, PixelRect};

const MAX_SUSPECTS: usize = 5;

pub(crate) struct Suspect {
    /// The function, file and line.
    pub place: String,
    /// The text of that line, if the source is at hand.
    pub code: String,
    /// Changed pixels that its draws cover.
    pub pixels: u64,
}

/// A summed-area table. For each pixel, it holds how many changed ones lie above it and to its left.
struct SummedArea {
    stride: usize,
    sums: Vec<u32>,
}

impl SummedArea {
    fn new(changed: &[bool], width: usize) -> Self {
        let stride = width + 1;
        let mut sums = vec![0; stride];
        for row in changed.chunks(width) {
            let mut in_row = 0;
            sums.push(0);
            for &is_changed in row {
                in_row += u32::from(is_changed);
                sums.push(sums[sums.len() - stride] + in_row);
            }
        }
        Self { stride, sums }
    }

    fn count(&self, left: usize, top: usize, width: usize, height: usize) -> u32 {
        let band = |x: usize| self.sums[(top + height) * self.stride + x] - self.sums[top * self.stride + x];
        band(left + width) - band(left)
    }
}

/// `changed` is for a picture `width` wide whose first pixel is at `corner` of the engine's frame.
pub(crate) fn suspects(
    engine: &Engine,
    sources: &Sources,
    changed: &[bool],
    width: u32,
    corner: [u32; 2],
) -> Vec<Suspect> {
    let table = SummedArea::new(changed, width as usize);
    let picture = PixelRect::new(corner[0] as i32, corner[1] as i32, width, changed.len() as u32 / width);
    let mut calls = BTreeMap::<_, (&Draw, u64, u64)>::new();
    for draw in engine.client_draws() {
        let reach = engine.frame().reach(draw).intersect(picture);
        let (left, top) = ((reach.x - picture.x) as usize, (reach.y - picture.y) as usize);
        let covered =
            if reach.is_empty() { 0 } else { table.count(left, top, reach.width as usize, reach.height as usize) };
        if covered > 0 {
            let (_, pixels, area) = calls.entry(draw.tag.map(|tag| tag.0)).or_insert((draw, 0, 0));
            (*pixels, *area) = (*pixels + u64::from(covered), *area + u64::from(reach.width * reach.height));
        }
    }
    let mut calls: Vec<_> = calls.into_values().collect();
    calls.sort_by_key(|&(_, pixels, area)| std::cmp::Reverse(u128::from(pixels).pow(2) * 1000 / u128::from(area)));
    let describe = |(draw, pixels, _): (&Draw, u64, u64)| match engine.source_of(draw) {
        Some(place) => {
            let code = place.line.and_then(|line| source_line(sources, &place.file, line));
            Suspect { place: place.to_string(), code: code.unwrap_or_default(), pixels }
        }
        None => Suspect { place: "the engine's own display".into(), code: String::new(), pixels },
    };
    calls.into_iter().take(MAX_SUSPECTS).map(describe).collect()
}

fn source_line(sources: &Sources, file: &str, line: u32) -> Option<String> {
    let mut clients = sources.units.iter().filter(|unit| unit.modules().any(|(name, _)| name == "csprogs.dat"));
    let bytes = std::fs::read(clients.next_back()?.file_named(file)?).ok()?;
    Some(letters(&decode_file(&bytes)).lines().nth(line.checked_sub(1)? as usize)?.trim().to_owned())
}
