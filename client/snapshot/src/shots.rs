//! Takes a shot, and holds it against its reference.

use temblor_engine::{Comparison, Engine, Error, Image, Region};

use crate::blame;
use crate::outcome::{Pictures, ShotOutcome, Verdict};
use crate::plan::Run;
use crate::suite::{Area, Shot};
use crate::worker::Worker;

const CHANGED: [u8; 4] = [255, 0, 110, 255];
const MASKED: [u8; 4] = [120, 160, 255, 255];

/// A shot whose reference may yet be replaced.
pub(crate) struct TakenShot {
    outcome: ShotOutcome,
    replacement: Option<Image>,
}

impl TakenShot {
    pub fn settle(self, update: bool) -> ShotOutcome {
        let Self { mut outcome, replacement } = self;
        if let Some(image) = replacement
            && update
        {
            let written = image.save_as_reference(&outcome.reference);
            outcome.verdict = written.map_or_else(|error| Verdict::Failed(error.to_string()), |()| Verdict::Updated);
        }
        outcome
    }
}

/// Returns the part of an area that lies right of and below the corner of `within`, measured from that corner.
fn place([left, top, width, height]: Area, frame: &Image, within: [u32; 2]) -> Region {
    let side = |start: i32, length: i32, full: u32, corner: u32| {
        let start = if start < 0 { start + full as i32 } else { start } - corner as i32;
        (start.max(0) as u32, (length + start.min(0)).max(0) as u32)
    };
    let (x, width) = side(left, width, frame.width, within[0]);
    let (y, height) = side(top, height, frame.height, within[1]);
    Region { x, y, width, height }
}

pub(crate) fn take(shot: &Shot, run: &Run<'_>, engine: &Engine, worker: &Worker<'_>) -> Result<TakenShot, Error> {
    let framing = &shot.framing;
    let frame = worker.paint(run.renderer, engine.frame())?;
    let region = framing.region.map(|area| (area, place(area, &frame, [0; 2])));
    let corner = region.map_or([0; 2], |(_, region)| [region.x, region.y]);
    let mut comparison = Comparison::default();
    comparison.tolerance = framing.tolerance.of(run.renderer);
    comparison.outliers = framing.outliers.of(run.renderer);
    comparison.masks = framing.masks.iter().map(|&mask| place(mask, &frame, corner)).collect();
    let actual = match region {
        None => frame,
        Some((area, region)) => {
            let is_whole = [region.width, region.height] == [area[2] as u32, area[3] as u32];
            match frame.crop(region) {
                Some(cropped) if is_whole => cropped,
                _ => {
                    let Image { width, height, .. } = frame;
                    return Err(Error::new(format_args!("region {area:?} reaches outside the {width}x{height} frame")));
                }
            }
        }
    };

    let reference = run.reference(shot);
    let expected = Image::load(&reference);
    let changes = expected.as_ref().ok().and_then(|expected| comparison.changes(expected, &actual));
    let verdict = match (&expected, &changes) {
        (Ok(_), None) => Verdict::Same,
        (Ok(_), Some(changes)) => Verdict::Failed(changes.summary.clone()),
        (Err(_), _) if !reference.exists() => Verdict::Failed(format!("there is no reference {}", reference.display())),
        (Err(error), _) => Verdict::Failed(error.to_string()),
    };
    let sources = &worker.games.of(run)?.sources;
    let suspects =
        changes.as_ref().map(|changes| blame::suspects(engine, sources, &changes.changed, actual.width, corner));
    let pictures = || -> Result<Pictures, Error> {
        let png = || std::fs::read(&reference).map_err(Error::new);
        let difference =
            changes.as_ref().map(|changes| difference(&actual, &changes.changed, &comparison.masks).to_png());
        Ok(Pictures {
            expected: changes.as_ref().map(|_| png()).transpose()?,
            actual: if expected.as_ref() == Ok(&actual) { png()? } else { actual.to_png()? },
            difference: difference.transpose()?,
        })
    };
    let pictures = worker.options.keeps_pictures.then(pictures).transpose()?;
    let replacement = (worker.options.update && verdict != Verdict::Same).then_some(actual);
    let outcome =
        ShotOutcome { name: shot.name.clone(), reference, verdict, suspects: suspects.unwrap_or_default(), pictures };
    Ok(TakenShot { outcome, replacement })
}

/// Returns the picture in faint grey, with what has changed in a strong colour.
fn difference(actual: &Image, changed: &[bool], masks: &[Region]) -> Image {
    let paint = |(index, (&[red, green, blue, alpha], &is_changed)): (u32, (&[u8; 4], &bool))| {
        let light = (u32::from(red) + u32::from(green) + u32::from(blue)) / 3;
        let grey = 255 - ((255 - light) * u32::from(alpha) / 255 / 4) as u8;
        if is_changed {
            CHANGED
        } else if masks.iter().any(|mask| mask.contains(index % actual.width, index / actual.width)) {
            MASKED
        } else {
            [grey, grey, grey, u8::MAX]
        }
    };
    Image::new(actual.width, actual.height, (0..).zip(actual.pixels.iter().zip(changed)).map(paint).collect())
}
