//! Reads DarkPlaces' `effectinfo.txt`, as its `CL_Particles_ParseEffectInfo` does.
//!
//! Each `effect NAME` line starts another layer of that effect, and the lines after it are the layer's keys. DarkPlaces
//! stops reading at a line with the wrong number of values; here only that line is lost.

use std::ops::Range;

use glam::Vec3;
use temblor_scene::Blend;

use crate::catalog::Catalog;
use crate::layer::{ContentsMask, EffectId, Geometry, Impact, Interval, Layer, LightSpec, Stain, StainTint};
use crate::lines::{Line, Notes, Problem, read_lines};
use crate::textures::{BLOOD_DECAL_CELLS, DOT_CELL, FONT_CELLS, SPLASH_CELL};

const OPAQUE: f32 = 256.0;
/// A particle with no `time` lasts until it has faded.
const FOREVER: f32 = 1e7;
/// A spark covers this many seconds of its flight on each side of it.
const SPARK_SECONDS: f32 = 0.04;
/// A beam's picture repeats in this many units.
const BEAM_REPEAT: f32 = 64.0;
const SPARK: Geometry = Geometry::Spark { min_stretch: 0.5 };

/// The kinds of particle that have rules of their own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Plain,
    Rain,
    Snow,
    Bubble,
    Blood,
    Decal,
    OneFrame,
}

const TYPES: &[(&str, (Kind, Blend, Geometry))] = &[
    ("alphastatic", (Kind::Plain, Blend::Alpha, Geometry::Billboard)),
    ("static", (Kind::Plain, Blend::Additive, Geometry::Billboard)),
    ("smoke", (Kind::Plain, Blend::Additive, Geometry::Billboard)),
    ("spark", (Kind::Plain, Blend::Additive, SPARK)),
    ("beam", (Kind::Plain, Blend::Additive, Geometry::Beam)),
    ("rain", (Kind::Rain, Blend::Additive, SPARK)),
    ("raindecal", (Kind::Plain, Blend::Additive, Geometry::Oriented)),
    ("snow", (Kind::Snow, Blend::Additive, Geometry::Billboard)),
    ("bubble", (Kind::Bubble, Blend::Additive, Geometry::Billboard)),
    ("blood", (Kind::Blood, Blend::InverseMultiply, Geometry::Billboard)),
    ("decal", (Kind::Decal, Blend::InverseMultiply, Geometry::Oriented)),
    ("entityparticle", (Kind::OneFrame, Blend::Alpha, Geometry::Billboard)),
];
const BLENDS: &[(&str, Blend)] =
    &[("alpha", Blend::Alpha), ("add", Blend::Additive), ("invmod", Blend::InverseMultiply)];
const ORIENTATIONS: &[(&str, Geometry)] =
    &[("billboard", Geometry::Billboard), ("spark", SPARK), ("oriented", Geometry::Oriented), ("beam", Geometry::Beam)];

/// A layer while its keys are being read. Some keys take effect only together.
struct Draft {
    layer: Layer,
    kind: Kind,
    /// This is where the font's cells start.
    font: usize,
    light: LightSpec,
    stain: Stain,
    is_stainless: bool,
}

/// Adds the effects of a file to `set`. `font` is where the particle font's cells start.
pub fn parse(
    bytes: &[u8],
    file: &str,
    set: &str,
    is_weak: bool,
    font: usize,
    catalog: &mut Catalog,
    notes: &mut Notes,
) {
    let lines = read_lines(bytes);
    for block in lines.chunk_by(|_, next| next.key() != "effect") {
        let heading = &block[0];
        let keys = &block[1..];
        if heading.key() != "effect" {
            notes.add_problem(file, heading, Problem::Other("the file must start with `effect NAME`"));
            continue;
        }
        // A layer with no keys does not define its effect.
        if keys.is_empty() {
            continue;
        }
        let mut draft = Draft::new(font);
        for line in keys {
            if let Err(problem) = draft.apply(line) {
                notes.add_problem(file, line, problem);
            }
        }
        let added = heading.word().and_then(|name| {
            // A dot in a name does not name a set here.
            let name = format!("{set}.{name}");
            let effect = catalog.reserve(&name, set).ok_or(Problem::Full("effects"))?;
            let layer = draft.finish(catalog);
            catalog.publish(&name, effect, is_weak);
            if catalog.add_layer(effect, layer) { Ok(()) } else { Err(Problem::Full("layers")) }
        });
        if let Err(problem) = added {
            notes.add_problem(file, heading, problem);
        }
    }
}

fn interval(line: &Line) -> Result<Interval, Problem> {
    line.numbers().map(|[first, second]| Interval(first, second))
}

/// Reads two colours such as `0xff8000`.
fn colors(line: &Line) -> Result<[Vec3; 2], Problem> {
    let color = |index: usize| -> Result<Vec3, Problem> {
        let [_, red, green, blue] = (line.exact(index).ok_or(Problem::Numbers(2))? as i64 as u32).to_be_bytes();
        Ok(Vec3::new(red.into(), green.into(), blue.into()) / 255.0)
    };
    Ok([color(0)?, color(1)?])
}

impl Draft {
    fn new(font: usize) -> Self {
        let mut layer = Layer::default();
        layer.count.surface_rate = 1.0;
        let look = &mut layer.look;
        look.cells = font + DOT_CELL..font + DOT_CELL + 1;
        look.color = Vec3::ONE;
        look.color_sync = Vec3::ONE;
        look.size = Interval::exactly(1.0);
        look.alpha = Interval(0.0, 1.0);
        look.alpha_rate = -1.0;
        look.life = Interval::exactly(FOREVER);
        look.stretch = 1.0;
        look.angle = Interval(0.0, 360.0);
        let stain =
            Stain { cells: 0..0, tint: StainTint::Own, alpha: Interval::exactly(1.0), size: Interval::exactly(2.0) };
        let light = LightSpec { life: FOREVER, ..LightSpec::default() };
        Self { layer, kind: Kind::Plain, font, light, stain, is_stainless: false }
    }

    /// Reads a first cell, and one past the last.
    fn cells(&self, line: &Line) -> Result<Range<usize>, Problem> {
        let [first, end] = line.numbers()?;
        if !(0.0..FONT_CELLS as f32).contains(&first) {
            return Err(Problem::Expected("cells from 0 to 255"));
        }
        Ok(self.font + first as usize..self.font + (end as usize).clamp(first as usize + 1, FONT_CELLS))
    }

    fn apply(&mut self, line: &Line) -> Result<(), Problem> {
        let Layer { count, start, look, motion, skipped_in, .. } = &mut self.layer;
        let water = ContentsMask::WATER | ContentsMask::SLIME;
        match line.key() {
            "count" => count.scaled = Interval::exactly(line.number()?),
            "countabsolute" => count.absolute = line.number()?,
            "trailspacing" => {
                count.spacing = line.number()?.max(0.0);
                if count.spacing > 0.0 {
                    count.scaled = Interval::exactly(count.spacing.recip());
                }
            }
            "type" => {
                (self.kind, look.blend, look.geometry) =
                    line.choose(TYPES, "a type such as `smoke`, `spark` or `decal`")?;
                if self.kind == Kind::Blood {
                    motion.gravity = 1.0;
                }
            }
            "blend" => look.blend = line.choose(BLENDS, "`alpha`, `add` or `invmod`")?,
            "orientation" => look.geometry = line.choose(ORIENTATIONS, "`billboard`, `spark`, `oriented` or `beam`")?,
            "color" => {
                let [first, second] = colors(line)?;
                look.color = first;
                look.color_spread = second - first;
            }
            "tex" => self.layer.look.cells = self.cells(line)?,
            "size" => look.size = interval(line)?,
            "sizeincrease" => look.size_rate = line.number()?,
            "alpha" => {
                let [first, second, fade] = line.numbers()?.map(|alpha: f32| alpha / OPAQUE);
                look.alpha = Interval(first, second);
                look.alpha_rate = -fade;
            }
            "time" => look.life = interval(line)?,
            "stretchfactor" => look.stretch = line.number()?,
            "rotate" => {
                let [first_angle, second_angle, first_spin, second_spin] = line.numbers()?;
                look.angle = Interval(first_angle, second_angle);
                look.spin = Interval(first_spin, second_spin);
            }
            "gravity" => motion.gravity = line.number()?,
            "bounce" => {
                motion.impact = match line.number()? {
                    0.0 => Impact::PassThrough,
                    bounce if bounce < 0.0 => Impact::Die,
                    bounce => Impact::Bounce(bounce),
                };
            }
            "airfriction" => motion.friction = Vec3::splat(line.number()?),
            "liquidfriction" => motion.liquid_friction = line.number()?,
            "originoffset" => start.origin_offset = line.vector()?,
            "velocityoffset" => start.velocity_offset = line.vector()?,
            "relativeoriginoffset" => start.relative_origin = line.vector()?,
            "relativevelocityoffset" => start.relative_velocity = line.vector()?,
            "originjitter" => start.origin_jitter = line.vector()?,
            "velocityjitter" => start.velocity_jitter = line.vector()?,
            "velocitymultiplier" => start.velocity_share = Interval::exactly(line.number()?),
            "underwater" => *skipped_in |= !water,
            "notunderwater" => *skipped_in |= water,
            "lightradius" => self.light.radius = Interval::exactly(line.number()?),
            "lightradiusfade" => self.light.radius_fade = line.number()?,
            "lighttime" => self.light.life = line.number()?,
            "lightcolor" => self.light.color = line.vector()?,
            "lightshadow" | "lightcubemapnum" | "lightcorona" if line.number()? == 0.0 => {}
            "lightshadow" => return Err(Problem::Unsupported("lights cast no shadows")),
            "lightcubemapnum" => return Err(Problem::Unsupported("lights project no pictures")),
            "lightcorona" => return Err(Problem::Unsupported("lights have no coronas")),
            "forcenearest" => return Err(Problem::Unsupported("particles are filtered as all textures are")),
            "staintex" if line.number()? < 0.0 => {
                self.stain.cells = 0..0;
                self.is_stainless = line.number()? < -1.0;
            }
            "staintex" => self.stain.cells = self.cells(line)?,
            "staincolor" if line.number()? < 0.0 => self.stain.tint = StainTint::Own,
            // Mid grey leaves the particle's colour as it is.
            "staincolor" => self.stain.tint = StainTint::Scaled(colors(line)?.map(|color| color * 2.0)),
            "stainalpha" => self.stain.alpha = interval(line)?,
            "stainsize" => self.stain.size = interval(line)?,
            "stainless" => {
                self.stain.cells = 0..0;
                self.is_stainless = true;
            }
            _ => return Err(Problem::UnknownKey),
        }
        Ok(())
    }

    fn finish(self, catalog: &mut Catalog) -> Layer {
        let Self { mut layer, kind, font, mut light, stain, is_stainless } = self;
        if light.radius.0 > 0.0 {
            if light.radius_fade <= 0.0 {
                light.life = 0.0;
            }
            // DarkPlaces' lights are as bright at the centre whatever their size, and Quake's are brighter if larger.
            light.color *= 200.0 / light.radius.0.max(1.0);
            layer.light = Some(light);
        }
        if layer.look.life.0 == 0.0 && layer.look.life.1 == 0.0 {
            layer.look.life = Interval::exactly(FOREVER);
        }
        if !stain.cells.is_empty() {
            layer.motion.stain = Some(stain);
        } else if kind == Kind::Blood && !is_stainless {
            let cells = font + BLOOD_DECAL_CELLS.start..font + BLOOD_DECAL_CELLS.end;
            layer.motion.stain =
                Some(Stain { cells, tint: StainTint::Blood, alpha: Interval::exactly(3.0), size: Interval(1.5, 2.0) });
        }
        let Layer { look, motion, .. } = &mut layer;
        match kind {
            Kind::Plain => {}
            Kind::Rain => motion.dies_in = ContentsMask::LIQUID,
            Kind::Snow => {
                motion.flurry = 32.0;
                motion.friction += Vec3::new(0.5, 0.5, 0.0);
                motion.dies_in = ContentsMask::SOLID | ContentsMask::LIQUID;
            }
            Kind::Bubble => motion.dies_in = !(ContentsMask::WATER | ContentsMask::SLIME),
            Kind::Blood => {
                motion.is_blood = true;
                motion.dies_in = ContentsMask::SOLID | ContentsMask::LAVA;
                if motion.impact != Impact::PassThrough {
                    motion.impact = Impact::Die;
                }
            }
            Kind::Decal => look.geometry = Geometry::Decal,
            Kind::OneFrame => look.life = Interval::default(),
        }
        match look.geometry {
            Geometry::Spark { .. } => look.stretch = look.stretch.max(0.0) * SPARK_SECONDS,
            Geometry::Beam => look.stretch /= BEAM_REPEAT,
            _ => {}
        }
        if kind == Kind::Rain {
            let splash = add_splash(&layer, font, catalog);
            layer.motion.impact = splash.map_or(Impact::Die, |effect| Impact::Spawn { effect, speed: 1.0, count: 1.0 });
        }
        layer
    }
}

/// Makes the ring and the droplets that a drop of rain leaves where it lands.
fn add_splash(rain: &Layer, font: usize, catalog: &mut Catalog) -> Option<EffectId> {
    let mut ring = Draft::new(font).layer;
    ring.look.blend = Blend::Additive;
    ring.look.color = rain.look.color;
    ring.look.color_spread = rain.look.color_spread;
    ring.look.alpha = rain.look.alpha;
    ring.look.alpha_rate = -rain.look.alpha.1.max(0.01) / 0.4;
    ring.start.velocity_share = Interval::exactly(1.0);
    ring.start.relative_origin = Vec3::X;
    let mut droplets = ring.clone();

    ring.count.absolute = 1.0;
    ring.look.geometry = Geometry::Oriented;
    ring.look.cells = font + SPLASH_CELL..font + SPLASH_CELL + 1;
    ring.look.size = rain.look.size;
    ring.look.size_rate = rain.look.size.1 * 20.0;

    droplets.count.absolute = 6.0;
    droplets.look.geometry = SPARK;
    droplets.look.stretch = SPARK_SECONDS;
    droplets.look.size = Interval::exactly(0.25);
    droplets.start.velocity_share = Interval::exactly(48.0);
    droplets.start.velocity_jitter = Vec3::splat(32.0);
    droplets.motion.gravity = 1.0;

    let effect = catalog.add_unnamed()?;
    catalog.add_layer(effect, ring);
    catalog.add_layer(effect, droplets);
    Some(effect)
}
