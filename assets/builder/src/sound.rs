//! Synthesises the sounds that `art/sounds.txt` describes, as 8-bit `.wav` files.

use anyhow::Result;
use temblor_base::Random;

use crate::archive::{GameFiles, words};
use crate::noise::{smoothstep, wave};
use crate::outline::{self, Line};

const RATE: usize = 11_025;
/// How much of a loop's end is blended into its start.
const OVERLAP: usize = RATE / 4;

pub fn add_sounds(files: &mut GameFiles) -> Result<()> {
    for sound in outline::read("art/sounds.txt")? {
        let mut samples = Vec::new();
        let mut rng = Random::new(0, sound.keyword());
        sound.children.iter().try_for_each(|layer| add_layer(&mut samples, layer, &mut rng))?;
        let loops = sound.words.get(1).is_some_and(|word| word == "loop");
        if loops {
            let tail = samples.split_off(samples.len().saturating_sub(OVERLAP));
            for (index, (start, end)) in samples.iter_mut().zip(tail).enumerate() {
                let share = index as f32 / OVERLAP as f32;
                *start = *start * share.sqrt() + end * (1.0 - share).sqrt();
            }
        }
        files.insert(format!("sound/{}.wav", sound.keyword()), wav(&samples, loops));
    }
    Ok(())
}

fn add_layer(samples: &mut Vec<f32>, layer: &Line, rng: &mut Random) -> Result<()> {
    let [start, seconds, first_pitch, last_pitch, volume]: [f32; 5] = layer.numbers(2)?;
    let envelope: fn(f32) -> f32 = match layer.word(1)? {
        "struck" => |share| smoothstep(0.0, 0.01, share) * (1.0 - share) * libm::expf(-3.0 * share),
        "swelled" => |share| wave(share / 2.0),
        "held" => |_| 1.0,
        other => return Err(layer.error(format_args!("{other} is not an envelope"))),
    };
    let first = (start * RATE as f32) as usize;
    let count = (seconds * RATE as f32) as usize;
    samples.resize(samples.len().max(first + count), 0.0);
    let mut phase = 0.0;
    let mut low = 0.0;
    let mut band = 0.0;
    for (index, sample) in samples[first..first + count].iter_mut().enumerate() {
        let share = index as f32 / count as f32;
        let step = first_pitch * libm::powf(last_pitch / first_pitch, share) / RATE as f32;
        phase += step;
        // A resonant filter that follows the pitch gives noise its colour.
        let tuning = (2.0 * wave(step / 2.0)).min(1.0);
        low += tuning * band;
        band += tuning * (rng.fraction() * 2.0 - 1.0 - low - 0.7 * band);
        let value = match layer.keyword() {
            "tone" => wave(phase),
            "bell" => 0.6 * wave(phase) + (0.3 * wave(phase * 2.76) + 0.15 * wave(phase * 4.07)) * (1.0 - share),
            "growl" => (phase.fract() * 2.0 - 1.0) * (0.7 + 0.3 * wave(phase / 5.3)),
            "noise" => band / tuning.sqrt(),
            "rumble" => low / tuning.sqrt(),
            other => return Err(layer.error(format_args!("{other} is not a voice"))),
        };
        *sample += value * envelope(share) * volume;
    }
    Ok(())
}

fn wav(samples: &[f32], loops: bool) -> Vec<u8> {
    let chunk = |name: &[u8; 4], body: Vec<u8>| [name.into(), words([body.len()]), body].concat();
    let even = &samples[..samples.len() / 2 * 2];
    let data = even.iter().map(|&sample| (128.0 + 127.0 * libm::tanhf(sample)).round() as u8).collect();
    let format = [vec![1, 0, 1, 0], words([RATE, RATE]), vec![1, 0, 8, 0]].concat();
    let mut body = [b"WAVE".into(), chunk(b"fmt ", format), chunk(b"data", data)].concat();
    if loops {
        body.extend(chunk(b"cue ", [words([1, 1, 0]), b"data".into(), words([0, 0, 0])].concat()));
    }
    chunk(b"RIFF", body)
}
