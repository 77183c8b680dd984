//! The keys of one `r_part` block in a script of FTE's.

use glam::{Vec2, Vec3, Vec4};
use temblor_formats::Palette;
use temblor_scene::Blend;

use crate::layer::{
    ContentsMask, Dialect, EffectId, Emission, Geometry, Impact, Interval, Layer, LightSpec, RampMode, RampStep, Spread,
};
use crate::lines::{Line, Problem};
use crate::particle::palette_color;
use crate::textures::Cell;

const MAX_RAMP_STEPS: usize = 256;
/// A layer chooses among at most this many cells of its picture.
const MAX_CELLS: usize = 64;
const DEFAULT_STRETCH: f32 = 0.05;
const BILLBOARD: Geometry = Geometry::ScaledBillboard { factor: 0.0 };
const FAN: Geometry = Geometry::Fan { factor: 0.0 };

const TYPES: &[(&str, Geometry)] = &[
    ("normal", BILLBOARD),
    ("beam", Geometry::Beam),
    ("spark", Geometry::Line),
    ("linespark", Geometry::Line),
    ("sparkfan", FAN),
    ("trianglefan", FAN),
    ("texturedspark", Geometry::Spark { min_stretch: 0.0 }),
    ("decal", Geometry::Decal),
    ("cdecal", Geometry::Decal),
    ("udecal", Geometry::Level),
];

/// Each blend mode also says whether the particle only darkens.
const BLENDS: &[(&str, (Blend, bool))] = &[
    ("blend", (Blend::Alpha, false)),
    ("blendalpha", (Blend::Alpha, false)),
    ("premul_blend", (Blend::Alpha, false)),
    ("add", (Blend::Additive, false)),
    ("adda", (Blend::Additive, false)),
    ("premul_add", (Blend::Additive, false)),
    ("invmod", (Blend::Alpha, true)),
    ("invmoda", (Blend::Alpha, true)),
    ("invmodc", (Blend::InverseMultiply, false)),
    ("premul_subtract", (Blend::InverseMultiply, false)),
];

/// These blend by the source's colour, which a frame cannot, so each is drawn as the nearest mode that it can.
const NEAR_BLENDS: &[(&str, Blend)] = &[
    ("addc", Blend::Additive),
    ("blendcolor", Blend::Additive),
    ("blendcolour", Blend::Additive),
    ("subtract", Blend::InverseMultiply),
];

const SPREADS: &[(&str, Spread)] = &[
    ("box", Spread::Box),
    ("ball", Spread::Ball),
    ("circle", Spread::Circle),
    ("uniformcircle", Spread::UniformCircle),
    ("distball", Spread::DistributedBall),
    ("spiral", Spread::Spiral),
    ("tracer", Spread::Tracer),
    ("telebox", Spread::TeleportBox),
    ("lavasplash", Spread::LavaSplash),
    ("syncfield", Spread::Field),
];

const RAMP_MODES: &[(&str, RampMode)] = &[
    ("none", RampMode::None),
    ("nearest", RampMode::Nearest),
    ("absolute", RampMode::Nearest),
    ("lerp", RampMode::Lerp),
    ("delta", RampMode::Delta),
];

const CONTENTS: &[(&str, ContentsMask)] = &[
    ("water", ContentsMask::WATER),
    ("slime", ContentsMask::SLIME),
    ("lava", ContentsMask::LAVA),
    ("sky", ContentsMask::SKY),
    ("solid", ContentsMask::SOLID),
    ("fluid", ContentsMask::LIQUID.union(ContentsMask::SKY)),
    ("playerclip", ContentsMask::empty()),
    ("none", ContentsMask::empty()),
];

const UNSUPPORTED: &[(&str, &str)] = &[
    ("model", "particles cannot be models"),
    ("sound", "effects play no sounds"),
    ("shader", "there are no shaders"),
    ("viewspace", "particles do not follow the view"),
    ("stains", "lightmaps take no stains"),
    ("spawnstain", "lightmaps take no stains"),
    ("lightshadows", "lights cast no shadows"),
    ("lightcubemap", "lights project no pictures"),
    ("lightcorona", "lights have no coronas"),
    ("lightscales", "lights have no ambient or specular part"),
    ("if", "a script cannot test cvars"),
];

pub enum LayerPicture {
    Own(Cell),
    /// It is shown whole, whatever cells the layer names.
    StandIn(Cell),
}

/// A layer while its keys are being read. Some keys take effect only together.
pub struct Draft {
    layer: Layer,
    effect: EffectId,
    geometry: Option<Geometry>,
    pub texture: String,
    pub texture_line: usize,
    /// The first cell has these two corners, and each further one is `cell_stride` to the right.
    first_cell: [Vec2; 2],
    cell_count: usize,
    cell_stride: f32,
    scale_factor: f32,
    min_stretch: f32,
    beam_repeats: f32,
    /// Without an `alphadelta`, a particle loses this share of its alpha in its life.
    alpha_loss: Option<f32>,
    clip_effect: Option<EffectId>,
    clip_bounce: f32,
    clip_count: f32,
    emitted: Option<EffectId>,
    emit_delay: f32,
    emit_interval: f32,
    emit_spread: f32,
    light: LightSpec,
}

/// Reads a number, and perhaps a second that ends its interval. `first` is the index of the argument.
fn interval(line: &Line, first: usize) -> Interval {
    let low = line.optional(first).unwrap_or(0.0);
    Interval(low, line.optional(first + 1).unwrap_or(low))
}

/// Reads a number for each of three axes or channels, or one number for all.
fn triple(line: &Line) -> Result<Vec3, Problem> {
    line.vector().or_else(|_| line.number().map(Vec3::splat))
}

/// Reads a level and a vertical amount, or one number for both.
fn level_and_vertical(line: &Line) -> Result<[f32; 2], Problem> {
    let level = line.number()?;
    Ok([level, line.optional(1).unwrap_or(level)])
}

/// Reads a vector in which missing numbers are 0.
fn padded_vector(line: &Line) -> Result<Vec3, Problem> {
    Ok(Vec3::new(line.number()?, line.optional(1).unwrap_or(0.0), line.optional(2).unwrap_or(0.0)))
}

fn contents(line: &Line) -> Result<ContentsMask, Problem> {
    if line.arguments().is_empty() {
        return Ok(ContentsMask::LIQUID | ContentsMask::SKY);
    }
    let mut mask = ContentsMask::empty();
    for word in line.arguments() {
        let row = CONTENTS.iter().find(|(name, _)| name == word);
        mask |= row.ok_or(Problem::Expected("contents such as `water` or `solid`"))?.1;
    }
    Ok(mask)
}

impl Draft {
    pub fn new(effect: EffectId) -> Self {
        let mut layer = Layer { dialect: Dialect::Fte, ..Layer::default() };
        layer.count.surface_rate = 1.0;
        layer.look.alpha = Interval::exactly(1.0);
        layer.look.angle = Interval(-180.0, 180.0);
        layer.look.stretch = DEFAULT_STRETCH;
        Self {
            layer,
            effect,
            geometry: None,
            texture: String::new(),
            texture_line: 0,
            first_cell: [Vec2::ZERO, Vec2::ONE],
            cell_count: 1,
            cell_stride: 0.0,
            scale_factor: 0.0,
            min_stretch: 0.0,
            beam_repeats: 1.0 / 128.0,
            alpha_loss: Some(1.0),
            clip_effect: None,
            clip_bounce: 0.8,
            clip_count: 1.0,
            emitted: None,
            emit_delay: 0.0,
            emit_interval: 0.0,
            emit_spread: 0.0,
            light: LightSpec::default(),
        }
    }

    pub fn refer(&mut self, key: &str, other: EffectId) {
        match key {
            "assoc" => self.layer.associated = Some(other),
            "inwater" => self.layer.in_water = Some(other),
            "cliptype" => self.clip_effect = Some(other),
            _ => self.emitted = Some(other),
        }
    }

    pub fn apply(&mut self, line: &Line, palette: &Palette) -> Result<(), Problem> {
        if let Some(&(_, why)) = UNSUPPORTED.iter().find(|(key, _)| *key == line.key()) {
            return if line.arguments() == ["0"] { Ok(()) } else { Err(Problem::Unsupported(why)) };
        }
        let is_known = self.apply_picture_key(line)?
            || self.apply_color_key(line, palette)?
            || self.apply_start_key(line)?
            || self.apply_behaviour_key(line)?;
        if is_known { Ok(()) } else { Err(Problem::UnknownKey) }
    }

    /// This and the three that follow return false for a key that is not theirs.
    fn apply_picture_key(&mut self, line: &Line) -> Result<bool, Problem> {
        let look = &mut self.layer.look;
        match line.key() {
            "type" => self.geometry = Some(line.choose(TYPES, "a type such as `normal`, `spark` or `decal`")?),
            "isbeam" => self.geometry = Some(Geometry::Beam),
            "clippeddecal" => self.geometry = Some(Geometry::Decal),
            "texture" | "linear_texture" | "nearest_texture" | "nearesttexture" => {
                self.texture = line.word()?.to_owned();
                self.texture_line = line.number;
                if line.key().starts_with("nearest") {
                    return Err(Problem::Unsupported("the picture is filtered as all textures are"));
                }
            }
            "tcoords" => {
                let scale = line.optional(4).filter(|&scale| scale > 0.0).unwrap_or(1.0);
                let [left, top, right, bottom] = line.numbers()?;
                self.first_cell = [Vec2::new(left, top) / scale, Vec2::new(right, bottom) / scale];
                self.cell_count = line.optional(5).unwrap_or(1.0) as usize;
                self.cell_stride = line.optional(6).unwrap_or(scale.recip());
            }
            "atlas" => {
                let [side, first] = line.numbers()?.map(|number: f32| number as usize);
                let side = side.max(1);
                let corner = Vec2::new((first % side) as f32, (first / side) as f32);
                self.cell_stride = 1.0 / side as f32;
                self.first_cell = [corner * self.cell_stride, (corner + 1.0) * self.cell_stride];
                self.cell_count = (line.optional(2).unwrap_or(0.0) as usize + 1).saturating_sub(first);
            }
            "blend" => {
                if let Ok(blend) = line.choose(NEAR_BLENDS, "") {
                    look.blend = blend;
                    return Err(Problem::Unsupported("a blend by colour is drawn as the nearest other mode"));
                }
                (look.blend, look.is_shadow) = line.choose(BLENDS, "a mode such as `blend`, `add` or `invmod`")?;
            }
            "scale" => {
                let size = line.number()?;
                look.size = Interval(size, line.optional(1).unwrap_or(size + look.size.1 - look.size.0));
            }
            "scalerand" => look.size.1 = look.size.0 + line.number()?,
            "scaledelta" => look.size_rate = line.number()?,
            "scalefactor" => self.scale_factor = line.number()?,
            "stretchfactor" => {
                look.stretch = line.number()?;
                self.min_stretch = line.optional(1).unwrap_or(0.0);
            }
            "rotation" => {
                look.angle = interval(line, 0);
                look.spin = interval(line, 2);
            }
            "rotationstart" => look.angle = interval(line, 0),
            "rotationspeed" => look.spin = interval(line, 0),
            "beamtexstep" => self.beam_repeats = line.number()?.max(0.01).recip(),
            "beamtexspeed" => look.scroll = line.number()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn apply_color_key(&mut self, line: &Line, palette: &Palette) -> Result<bool, Problem> {
        let look = &mut self.layer.look;
        // The colour keys are `rgb`, `red`, `green` or `blue`, and then what they set.
        let channels = [("rgb", None), ("red", Some(0)), ("green", Some(1)), ("blue", Some(2))];
        for (prefix, channel) in channels {
            let (target, scale) = match line.key().strip_prefix(prefix) {
                Some("") => (&mut look.color, 255.0),
                Some("f") => (&mut look.color, 1.0),
                Some("rand") => (&mut look.color_spread, 255.0),
                Some("randf") => (&mut look.color_spread, 1.0),
                Some("randsync") => (&mut look.color_sync, 1.0),
                Some(suffix @ ("delta" | "deltaf")) => {
                    if look.color_seconds == 0.0 {
                        look.color_seconds = look.life.0;
                    }
                    (&mut look.color_rate, if suffix == "delta" { 255.0 } else { 1.0 })
                }
                _ => continue,
            };
            match channel {
                Some(channel) => target[channel] = line.number()? / scale,
                None => *target = triple(line)? / scale,
            }
            return Ok(true);
        }
        let indexed = |index: f32| palette_color(palette, index as u32);
        match line.key() {
            "rgbdeltatime" => look.color_seconds = line.number()?,
            "colorindex" => {
                let count = line.optional(1).map_or(look.palette.map_or(0, |(_, count)| count), |count| count as u32);
                look.palette = Some((line.number()? as u32, count));
            }
            "colorrand" => look.palette = Some((look.palette.map_or(0, |(first, _)| first), line.number()? as u32)),
            "citracer" => look.is_tracer = true,
            "alpha" => {
                let alpha = line.number()?;
                look.alpha = Interval(alpha, alpha + look.alpha.1 - look.alpha.0);
            }
            "alpharand" => look.alpha.1 = look.alpha.0 + line.number()?,
            "alphachange" => self.alpha_loss = Some(line.number()?),
            "alphadelta" => {
                look.alpha_rate = line.number()?;
                self.alpha_loss = None;
            }
            "rampmode" => look.ramp_mode = line.choose(RAMP_MODES, "`none`, `nearest`, `lerp` or `delta`")?,
            "ramp" => {
                let color = (triple(line)? / 255.0).extend(line.optional(3).unwrap_or(look.alpha.0));
                look.ramp.push(RampStep { color, size: line.optional(4).unwrap_or(look.size_rate) });
            }
            "rampindex" => {
                let color = indexed(line.number()?) * Vec4::ONE.with_w(line.optional(1).unwrap_or(1.0));
                look.ramp.push(RampStep { color, size: line.optional(2).unwrap_or(look.size.0) });
            }
            "rampindexlist" => {
                let colors = (0..).map_while(|index| line.optional(index)).map(indexed);
                look.ramp.extend(colors.map(|color| RampStep { color, size: look.size.0 }));
            }
            _ => return Ok(false),
        }
        if look.ramp.len() > MAX_RAMP_STEPS {
            look.ramp.truncate(MAX_RAMP_STEPS);
            return Err(Problem::Full("steps in a ramp"));
        }
        Ok(true)
    }

    fn apply_start_key(&mut self, line: &Line) -> Result<bool, Problem> {
        let Layer { count, start, skipped_in, .. } = &mut self.layer;
        match line.key() {
            "count" => {
                let least = line.number()?;
                count.scaled = Interval(least, least + line.optional(1).unwrap_or(0.0));
                count.absolute = line.optional(2).unwrap_or(count.absolute);
                count.spacing = 0.0;
            }
            "step" => {
                count.spacing = line.number()?.max(0.01);
                let extra = line.optional(1).filter(|&step| step > 0.0).map_or(0.0, f32::recip);
                count.scaled = Interval(count.spacing.recip(), count.spacing.recip() + extra);
                count.absolute = line.optional(2).unwrap_or(count.absolute);
            }
            "spawnchance" => count.skip_chance = 1.0 - line.number()?,
            "spawntime" => count.min_interval = line.number()?,
            "rainfrequency" => count.surface_rate = line.number()?,
            "perframe" => count.is_per_step = true,
            "averageout" => count.reaches_ends = true,
            // A trail here never keeps the state that this turns off.
            "nostate" => {}
            "nospreadfirst" => start.pins_ends[0] = true,
            "nospreadlast" => start.pins_ends[1] = true,
            "spawnmode" => {
                start.spread = line.choose(SPREADS, "a mode such as `box`, `ball` or `circle`")?;
                let default = if start.spread == Spread::Field { [16.0, 0.0] } else { start.spread_parameters };
                start.spread_parameters = [0, 1].map(|index| line.optional(index + 1).unwrap_or(default[index]));
            }
            "spawnparam1" => start.spread_parameters[0] = line.number()?,
            "spawnparam2" => start.spread_parameters[1] = line.number()?,
            "spawnorg" => start.spread_origin = level_and_vertical(line)?,
            "spawnvel" => start.spread_velocity = level_and_vertical(line)?,
            "areaspread" => start.spread_origin[0] = line.number()?,
            "areaspreadvert" => start.spread_origin[1] = line.number()?,
            "offsetspread" => start.spread_velocity[0] = line.number()?,
            "offsetspreadvert" => start.spread_velocity[1] = line.number()?,
            "veladd" => start.velocity_share = interval(line, 0),
            "orgadd" => start.lead = interval(line, 0),
            "orgbias" => start.origin_offset = padded_vector(line)?,
            "up" => start.origin_offset.z = line.number()?,
            "velbias" => start.velocity_offset = padded_vector(line)?,
            "orgwrand" => start.origin_jitter = padded_vector(line)?,
            "velwrand" => start.velocity_jitter = padded_vector(line)?,
            "randomvel" => {
                let [level, vertical] = level_and_vertical(line)?;
                let (low, high) = line.optional(2).map_or((-vertical, vertical), |high| (vertical, high));
                start.velocity_jitter = Vec3::new(level, level, (high - low) / 2.0);
                start.velocity_offset = Vec3::Z * low.midpoint(high);
            }
            "underwater" => *skipped_in = !contents(line)?,
            "notunderwater" => *skipped_in = contents(line)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn apply_behaviour_key(&mut self, line: &Line) -> Result<bool, Problem> {
        let Layer { look, motion, .. } = &mut self.layer;
        match line.key() {
            "die" => {
                let first = line.number()?;
                look.life = Interval::exactly(first);
                if let Some(second) = line.optional(1) {
                    look.life = Interval::exactly(first.max(second));
                    look.max_start_age = (first - second).abs();
                }
            }
            "diesubrand" => look.max_start_age = line.number()?,
            "gravity" => motion.gravity = line.number()?,
            "flurry" => motion.flurry = line.number()?,
            "friction" => {
                let [level, vertical] = level_and_vertical(line)?;
                motion.friction = line.vector().unwrap_or(Vec3::new(level, level, vertical));
            }
            "clipcount" => self.clip_count = line.number()?.max(1.0),
            "clipbounce" | "bounce" => {
                self.clip_bounce = line.number()?;
                if line.key() == "bounce" || (self.clip_bounce < 0.0 && self.clip_effect.is_none()) {
                    self.clip_effect = Some(self.effect);
                }
            }
            "emitinterval" => self.emit_interval = line.number()?,
            "emitintervalrand" => self.emit_spread = line.number()?,
            "emitstart" => self.emit_delay = line.number()?,
            "lightradius" => self.light.radius = interval(line, 0),
            "lightradiusfade" => self.light.radius_fade = line.number()?,
            "lightrgb" => self.light.color = padded_vector(line)?,
            "lightrgbfade" => self.light.color_fade = padded_vector(line)?,
            "lighttime" => self.light.life = line.number()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn finish(&self) -> Layer {
        let mut layer = self.layer.clone();
        let look = &mut layer.look;
        if self.scale_factor > 1.0 {
            look.size = Interval(look.size.0 * self.scale_factor, look.size.1 * self.scale_factor);
        }
        let factor = self.scale_factor.min(1.0);
        let default = match (self.texture.is_empty(), look.size.0 == 0.0) {
            (false, _) => BILLBOARD,
            (true, false) => FAN,
            (true, true) => Geometry::Line,
        };
        look.geometry = match self.geometry.unwrap_or(default) {
            Geometry::ScaledBillboard { .. } => Geometry::ScaledBillboard { factor },
            Geometry::Fan { .. } => Geometry::Fan { factor },
            Geometry::Spark { .. } => Geometry::Spark { min_stretch: self.min_stretch },
            other => other,
        };
        if look.geometry == Geometry::Beam {
            look.stretch = self.beam_repeats;
        } else if look.stretch == 0.0 {
            look.stretch = DEFAULT_STRETCH;
        }
        if let Some(loss) = self.alpha_loss
            && look.life.0 > 0.0
        {
            look.alpha_rate = -loss * look.alpha.0 / look.life.0;
        }
        if look.ramp.is_empty() {
            look.ramp_mode = RampMode::None;
        }
        layer.motion.impact = match self.clip_effect {
            None => Impact::PassThrough,
            Some(_) if self.clip_bounce == -2.0 => Impact::Splat,
            Some(_) if self.clip_bounce < 0.0 => Impact::Die,
            Some(effect) if effect == self.effect => Impact::Bounce(self.clip_bounce),
            Some(effect) => Impact::Spawn { effect, speed: self.clip_bounce, count: self.clip_count },
        };
        let interval = Interval(self.emit_interval, self.emit_interval + self.emit_spread);
        layer.emission = self.emitted.map(|effect| Emission { effect, delay: self.emit_delay, interval });
        if self.light.radius.0 > 0.0 || self.light.radius.1 > 0.0 {
            let mut light = self.light;
            if light.life == 0.0 && light.radius_fade > 0.0 {
                light.life = light.radius.0 / light.radius_fade;
            }
            layer.light = Some(light);
        }
        layer
    }

    /// Cuts the layer's cells from its picture. Past the right edge, they go on in the next row.
    pub fn cells(&self, picture: LayerPicture) -> Vec<Cell> {
        let whole = match picture {
            LayerPicture::Own(whole) => whole,
            LayerPicture::StandIn(whole) => return vec![whole],
        };
        let [mins, maxs] = self.first_cell;
        let cell = |index: usize| {
            let right = self.cell_stride * index as f32;
            let rows = (mins.x + right).floor().max(0.0);
            let shift = Vec2::new(right - rows, rows * self.cell_stride);
            Cell { picture: whole.picture.clone(), mins: mins + shift, maxs: maxs + shift }
        };
        (0..self.cell_count.clamp(1, MAX_CELLS)).map(cell).collect()
    }
}
