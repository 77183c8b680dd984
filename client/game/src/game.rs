//! The client's state apart from its QuakeC module, which borrows all of this for each call.

use glam::{UVec2, Vec3};
use temblor_base::angles::Axes;
use temblor_console::{Console, Cvars, cvars};
use temblor_entities::UserCommand;
use temblor_files::{FileError, Files};
use temblor_protocol::{ClientMessage, Delivery, Extensions, Move, TempEntity};
use temblor_scene::Pictures;

use crate::clock::{HOST_FRAMERATE, TICK};
use crate::input::{AnalogInput, Controls};
use crate::level::Level;
use crate::link::{Pace, PacketSource, ServerLink};
use crate::mission_pack::MissionPack;
use crate::placement::Placement;
use crate::record::Recorder;
use crate::sound::{ListenerState, Sounds};
use crate::stats::Stats;
use crate::view::Zoom;

cvars! { pub CVARS:
    pub CL_NAME = "_cl_name", "player", ARCHIVE, "The player's name; set it with the name command.";
    pub CL_COLOR = "_cl_color", "0", ARCHIVE, "The player's colours; set them with the color command.";
    CL_DEMOSPEED = "cl_demospeed", "1", NONE, "How many times faster than life a demo plays.";
}

/// Changes that tests and tools make to what is shown. They last across levels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overrides {
    /// A camera that takes the place of the player's eye, and hides the gun.
    pub camera: Option<Placement>,
    /// Whether to leave out the 3D views and the border around them.
    pub hud_only: bool,
}

pub struct Game {
    pub files: Files,
    pub pictures: Pictures,
    pub seed: u64,
    pub pack: MissionPack,
    /// The seconds since the client was made, paused or not.
    pub real_time: f64,
    /// The length of this frame in those seconds.
    pub frame_seconds: f32,
    /// The size of the last frame, in pixels.
    pub screen: UVec2,
    /// How many levels the server has asked for in this frame.
    pub levels_this_frame: u32,
    pub link: Option<ServerLink>,
    pub level: Option<Level>,
    pub stats: Stats,
    pub controls: Controls,
    pub zoom: Zoom,
    pub sounds: Sounds,
    pub recorder: Recorder,
    pub overrides: Overrides,
    /// Where a client module has put the listener.
    pub listener_override: Option<(Vec3, Axes)>,
}

impl Game {
    pub fn new(files: &Files, seed: u64) -> Result<Self, FileError> {
        Ok(Self {
            files: files.clone(),
            pictures: Pictures::new(files)?,
            seed,
            pack: MissionPack::of_games(files.game_names().iter().map(String::as_str)),
            real_time: 0.0,
            frame_seconds: 0.0,
            screen: UVec2::new(640, 480),
            levels_this_frame: 0,
            link: None,
            level: None,
            stats: Stats::default(),
            controls: Controls::default(),
            zoom: Zoom::default(),
            sounds: Sounds::default(),
            recorder: Recorder::default(),
            overrides: Overrides::default(),
            listener_override: None,
        })
    }

    pub fn is_signed_on(&self) -> bool {
        self.level.is_some() && self.link.as_ref().is_some_and(ServerLink::is_signed_on)
    }

    pub fn is_demo(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.playback().is_some())
    }

    pub fn forward(&mut self, command: &[u8]) {
        if let Some(link) = &mut self.link {
            link.command(command);
        }
    }

    /// Whether the player's input moves anyone.
    pub fn is_in_control(&self) -> bool {
        self.is_signed_on() && !self.is_demo()
    }

    /// Turns the view. `sensitivity` scales the mouse and the stick.
    pub fn look(&mut self, analog: &AnalogInput, sensitivity: f32, seconds: f64, cvars: &Cvars) {
        if self.is_in_control()
            && let Some(level) = &self.level
        {
            let frozen = level.paused || level.in_cutscene(&self.stats);
            let aim = if frozen { 0.0 } else { self.zoom.aim(&self.stats, cvars) * sensitivity };
            self.controls.look(analog, seconds as f32, aim, cvars);
        }
    }

    /// This follows id's `CL_SendMove`.
    #[doc(alias = "CL_SendMove")]
    pub fn send_move(&mut self, command: UserCommand) {
        let (Some(link), Some(level)) = (&mut self.link, &self.level) else { return };
        let UserCommand { sequence, seconds, angles, movement, buttons, impulse } = command;
        if link.granted.contains(Extensions::CSQC) {
            link.send(Delivery::Unreliable, &ClientMessage::InputSequence { sequence, seconds, buttons });
        } else {
            // Without acknowledgements, there is nothing for a client module to predict from.
            link.confirmed_input = sequence;
        }
        let step = Move { time: level.clock.latest as f32, angles, movement, buttons: buttons as u8, impulse };
        // The server runs the rounded numbers, so prediction must too.
        let Move { angles, movement, .. } = link.send_move(step);
        self.controls.remember(UserCommand { angles, movement, ..command });
    }

    pub fn begin_frame(&mut self, seconds: f64, cvars: &Cvars) {
        self.real_time += seconds;
        self.frame_seconds = seconds as f32;
        self.levels_this_frame = 0;
        self.zoom.advance(seconds as f32, cvars);
        let mut speed = 1.0;
        if let Some(ServerLink { source: PacketSource::Demo(playback), .. }) = &mut self.link {
            playback.read_this_frame = false;
            speed = if playback.paused { 0.0 } else { cvars.f32(&CL_DEMOSPEED).clamp(0.0, 1000.0) };
        }
        if let Some(level) = &mut self.level {
            level.age_effects(cvars);
            level.clock.begin_frame(seconds * f64::from(speed));
        }
    }

    /// Brings all that is shown to the new time, once the frame's packets have been read.
    pub fn finish_frame(&mut self, seconds: f64, cvars: &Cvars) {
        let (Some(link), Some(level)) = (&mut self.link, &mut self.level) else { return };
        level.atmosphere.load_sky(&mut self.pictures);
        if !link.is_signed_on() {
            return;
        }
        link.frames += u64::from(!link.ended);
        let playback = link.playback();
        let lasts_one_tick = (seconds - TICK).abs() < TICK * 1e-5;
        let is_timedemo = playback.is_some_and(|playback| playback.pace == Pace::EveryFrame);
        level.clock.settle(is_timedemo || lasts_one_tick && link.is_local());
        level.clock.off_tick = !(is_timedemo || lasts_one_tick || cvars.f32(&HOST_FRAMERATE) > 0.0);
        if let Some(playback) = playback {
            let [from, to] = playback.angles.map(|angles| Placement { origin: Vec3::ZERO, angles });
            self.controls.angles = from.lerp(to, level.clock.fraction).angles;
        } else if level.player.on_ground && !level.paused && level.intermission.is_none() {
            self.controls.drift_towards(level.player.ideal_pitch, seconds as f32, cvars);
        }
        level.animate(&self.stats, cvars);
        if level.intermission.is_some() {
            level.place_intermission_camera(cvars);
        } else {
            level.place_camera(&level.view_input(self.controls.angles, &self.stats), cvars);
        }
    }

    pub fn eye(&self) -> Option<Placement> {
        Some(self.overrides.camera.unwrap_or(self.level.as_ref()?.view.eye))
    }

    pub fn listener(&self) -> Option<ListenerState> {
        if !self.is_signed_on() {
            return None;
        }
        let level = self.level.as_ref()?;
        let eye = self.eye()?;
        let (origin, axes) = self.listener_override.unwrap_or((eye.origin, Axes::from_angles(eye.angles)));
        let ambient = level.world.leaves[level.world.leaf_at(origin)].ambient;
        let underwater = level.liquid_at(origin).is_some();
        Some(ListenerState { origin, axes, entity: level.view_entity.into(), ambient, underwater })
    }

    pub fn show_temp_entity(&mut self, effect: &TempEntity<'_>, console: &mut Console) {
        if let Some(level) = &mut self.level
            && let Some((sound, origin)) = level.show_temp_entity(effect, console)
            && let Some(name) = level.sound_names.intern(sound)
        {
            self.sounds.play_at(&name, origin, 1.0, 1.0);
        }
    }

    pub fn report_picture_warnings(&mut self, console: &mut Console) {
        for warning in self.pictures.take_warnings() {
            console.warn(warning);
        }
    }
}
