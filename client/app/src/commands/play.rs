use std::process::ExitCode;
use std::time::SystemTime;

use anyhow::Result;

use crate::cvars::new_engine;
use crate::launch::Launch;
use crate::speaker::Speaker;
use crate::watch::Watch;
use crate::{terminal, window};

#[derive(clap::Args, Default)]
pub struct Play {
    /// Build the mods' QuakeC, and reload the client module and pictures whenever they change
    #[arg(long)]
    watch: bool,
}

fn open_speaker() -> Option<Speaker> {
    Speaker::open().inspect_err(|cause| terminal::note(format_args!("playing without sound: {cause:#}"))).ok()
}

impl Play {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        let event_loop = window::open_display()?;
        let mut settings = launch.persistent_settings()?;
        // Unless a seed is given, no two games should go alike.
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        settings.seed = launch.options.seed.unwrap_or(now.as_millis() as u64);
        let speaker = if launch.game.no_sound { None } else { open_speaker() };
        settings.sample_rate = speaker.as_ref().map(Speaker::sample_rate);

        let mut engine = new_engine(&settings)?;
        engine.run_in_real_time();
        let watch = self.watch.then(|| Watch::start(&mut engine)).transpose()?;
        let played = window::play(event_loop, &mut engine, speaker, watch, launch);
        engine.shut_down();
        terminal::print_messages(&mut engine);
        played.map(|()| ExitCode::SUCCESS)
    }
}
