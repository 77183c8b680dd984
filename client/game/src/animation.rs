//! Changes of pose and place that are spread over time, and the cvars that say how models are shown.

use temblor_console::{Cvars, cvars};
use temblor_draw_builtins::models::LoadedModel;

cvars! { pub CVARS:
    R_LERPMODELS = "r_lerpmodels", "1", ARCHIVE, "Blends poses; 2 also those of flames and muzzle flashes.";
    R_LERPMOVE = "r_lerpmove", "1", ARCHIVE, "Smooths the steps of monsters.";
    pub R_NOLERP_LIST = "r_nolerp_list",
        "progs/flame.mdl,progs/flame2.mdl,progs/braztall.mdl,progs/brazshrt.mdl,progs/longtrch.mdl,\
         progs/flame_pyre.mdl,progs/v_saw.mdl,progs/v_xfist.mdl,progs/h2stuff/newfire.mdl",
        NONE, "Models whose poses are not blended.";
    R_ENHANCEDMODELS = "r_enhancedmodels", "1", ARCHIVE, "Draws an MD3 or MD5 that lies beside an MDL in its place.";
    R_ENHANCEDMODELS_PRIORITY = "r_enhancedmodels_priority", "md3,md5", ARCHIVE,
        "The formats that may replace an MDL, with the best first.";
    CL_NOLERP = "cl_nolerp", "0", NONE, "Shows entities where the last update put them.";
}

/// The extensions of the models that replace an MDL, with the best first.
pub fn enhanced_extensions(cvars: &Cvars) -> &'static [&'static str] {
    // Quirk kept: Ironwail takes no other value for yes.
    if cvars.i32(&R_ENHANCEDMODELS) != 1 {
        return &[];
    }
    let place = |format: &[u8]| cvars.bytes(&R_ENHANCEDMODELS_PRIORITY).windows(3).position(|word| word == format);
    match (place(b"md3"), place(b"md5")) {
        (Some(md3), Some(md5)) if md3 < md5 => &["md3", "md5mesh"],
        (Some(_), Some(_)) => &["md5mesh", "md3"],
        (Some(_), None) => &["md3"],
        (None, Some(_)) => &["md5mesh"],
        (None, None) => &[],
    }
}

/// An interpolation from one value to another over a span of time.
#[derive(Clone, Copy, Default)]
pub struct Lerp<Value> {
    pub ends: [Value; 2],
    since: f64,
    seconds: f32,
}

impl<Value: Copy + PartialEq> Lerp<Value> {
    pub fn resting_at(value: Value) -> Self {
        Self { ends: [value; 2], since: 0.0, seconds: 0.0 }
    }

    fn jump_to(&mut self, value: Value) {
        self.ends = [value; 2];
    }

    pub fn set_target(&mut self, value: Value, time: f64, seconds: f32) {
        if value != self.ends[1] {
            *self = Self { ends: [self.ends[1], value], since: time, seconds };
        }
    }

    pub fn fraction(&self, time: f64) -> f32 {
        if self.seconds > 0.0 { ((time - self.since) as f32 / self.seconds).clamp(0.0, 1.0) } else { 1.0 }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Animation {
    poses: Lerp<usize>,
    /// This is false until there is a pose to blend from.
    started: bool,
    /// The next change of pose is not blended.
    abrupt: bool,
    /// The entity's frame, and when it changed to that.
    frame: Option<(u16, f64)>,
}

impl Animation {
    pub fn restart(&mut self) {
        self.started = false;
        self.frame = None;
    }

    /// A muzzle flash is modelled in a pose, and looks wrong growing or shrinking.
    pub fn flash(&mut self, settings: LerpSettings) {
        if settings.poses != 2 {
            (self.started, self.abrupt) = (false, true);
        }
    }

    /// This follows Ironwail's `R_SetupAliasFrame`.
    #[doc(alias = "R_SetupAliasFrame")]
    pub fn advance(&mut self, model: &LoadedModel, frame: u16, time: f64, think_seconds: f32, settings: LerpSettings) {
        let since = match self.frame {
            Some((shown, since)) if shown == frame && since <= time => since,
            _ => time,
        };
        self.frame = Some((frame, since));
        let (pose, period) = model.pose(frame.into(), if model.restarts_animations() { time - since } else { time });
        let blended = settings.poses == 2 || settings.poses != 0 && model.smooth;
        let started = std::mem::replace(&mut self.started, true);
        if !started || !blended || pose != self.poses.ends[1] && std::mem::take(&mut self.abrupt) {
            self.poses.jump_to(pose);
        } else {
            self.poses.set_target(pose, time, period.unwrap_or(think_seconds));
        }
    }

    pub fn blend(&self, time: f64) -> ([usize; 2], f32) {
        (self.poses.ends, self.poses.fraction(time))
    }
}

/// The cvars that every entity consults, read once a frame.
#[derive(Clone, Copy)]
pub struct LerpSettings {
    poses: i32,
    pub steps: bool,
    pub gliding: bool,
}

impl LerpSettings {
    pub fn new(cvars: &Cvars) -> Self {
        Self { poses: cvars.i32(&R_LERPMODELS), steps: cvars.bool(&R_LERPMOVE), gliding: !cvars.bool(&CL_NOLERP) }
    }
}
