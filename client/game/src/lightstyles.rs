//! Lightstyles: strings of letters, ten a second, from `a` (dark) through `m` (normal) to `z` (double).

use temblor_console::{Cvars, cvars};

cvars! { pub CVARS:
    R_FLATLIGHTSTYLES = "r_flatlightstyles", "0", NONE, "Holds flickering lights steady: 1 at their mean, 2 at their peak.";
    R_LERPLIGHTSTYLES = "r_lerplightstyles", "1", ARCHIVE, "Smooths lightstyles: 1 their gentle changes, 2 all of them.";
    pub R_DYNAMIC = "r_dynamic", "1", ARCHIVE, "Whether flashes light the world and lights flicker.";
}

const MAX_PATTERN_LENGTH: usize = 1024;
const LETTER_BRIGHTNESS: f32 = 22.0 / 256.0;
/// A change of this many letters is a flicker, meant to be abrupt.
const ABRUPT_CHANGE: f32 = 6.0;

#[derive(Default)]
pub struct Lightstyles(Vec<Vec<u8>>);

impl Lightstyles {
    pub fn set(&mut self, style: u8, pattern: &[u8]) {
        let index = usize::from(style);
        self.0.resize_with(self.0.len().max(index + 1), Vec::new);
        pattern[..pattern.len().min(MAX_PATTERN_LENGTH)].clone_into(&mut self.0[index]);
    }

    pub fn patterns(&self) -> impl Iterator<Item = (u8, &[u8])> {
        (0..=u8::MAX).zip(self.0.iter().map(Vec::as_slice))
    }

    pub fn pattern(&self, style: u8) -> &[u8] {
        self.0.get(usize::from(style)).map_or(&[], Vec::as_slice)
    }

    /// Returns each style's brightness at `time`, where 1 leaves the lightmap as it is.
    /// This follows id's `R_AnimateLight`.
    #[doc(alias = "R_AnimateLight")]
    pub fn brightness(&self, time: f64, cvars: &Cvars) -> impl Fn(u8) -> f32 {
        let flat = match cvars.f32(&R_FLATLIGHTSTYLES) as i32 {
            0 if !cvars.bool(&R_DYNAMIC) => 1,
            flat => flat,
        };
        let smoothing = cvars.f32(&R_LERPLIGHTSTYLES);
        let step = (time * 10.0) as usize;
        let fraction = (time * 10.0).fract().max(0.0) as f32;
        move |style| {
            let pattern = self.pattern(style);
            let level = |letter: &u8| f32::from(letter.saturating_sub(b'a'));
            let letters = match flat {
                _ if pattern.is_empty() => return 1.0,
                1 => (pattern.iter().map(level).sum::<f32>() / pattern.len() as f32).floor(),
                2 => pattern.iter().map(level).fold(0.0, f32::max),
                _ => {
                    let [now, next] = [step, step.wrapping_add(1)].map(|at| level(&pattern[at % pattern.len()]));
                    let smooth = smoothing >= 2.0 || smoothing > 0.0 && (next - now).abs() < ABRUPT_CHANGE;
                    if smooth { now + (next - now) * fraction } else { now }
                }
            };
            letters * LETTER_BRIGHTNESS
        }
    }
}
