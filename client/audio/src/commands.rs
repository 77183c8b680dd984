//! The console commands for sound and music.

use temblor_console::{Args, Command, Console};
use temblor_files::Files;

use crate::mixer::AUTO_CHANNEL;
use crate::{Emitter, Mixer, Sound, ambient, mixer};

type Run = fn(&mut Mixer, &Args, &mut Console, &Files);

const COMMANDS: &[Command<Run>] = &[
    Command::new("play", "play SOUND...: plays sounds where you stand.", play),
    Command::new("play2", "play2 SOUND...: plays sounds that distance does not fade.", play_everywhere),
    Command::new("playvol", "playvol SOUND VOLUME...: plays sounds, each at a volume from 0 to 1.", play_at_volumes),
    Command::new("stopsound", "Stops every sound effect.", |mixer, _, _, _| mixer.stop_all()),
    Command::new("soundlist", "Lists the sounds that are loaded.", list_sounds),
    Command::new("soundinfo", "Says what the mixer is playing.", describe),
    Command::<Run>::new("music", "music NAME: plays a file from the music folder.", play_music).heavy(),
    Command::new("music_stop", "Stops the music.", |mixer, _, _, _| mixer.stop_music()),
    Command::new("music_pause", "Pauses the music.", |mixer, _, _, _| mixer.pause_music(true)),
    Command::new("music_resume", "Resumes the music.", |mixer, _, _, _| mixer.pause_music(false)),
    Command::new("music_loop", "music_loop [on|off|toggle]: whether the music repeats.", set_looping),
    Command::<Run>::new(
        "cd",
        "cd play|loop TRACK, cd stop|pause|resume: controls the music by track number.",
        control_tracks,
    )
    .heavy(),
];

pub fn register(console: &mut Console) {
    console.cvars.register(mixer::CVARS);
    console.cvars.register(ambient::CVARS);
    console.register_commands(COMMANDS);
}

impl Mixer {
    /// Runs a command, and says whether it was one of the mixer's.
    pub fn execute(&mut self, args: &Args, console: &mut Console, files: &Files) -> bool {
        let Some(run) = Command::find(COMMANDS, args) else { return false };
        run(self, args, console, files);
        true
    }

    fn play_here(&mut self, name: &str, volume: f32, attenuation: f32, console: &mut Console, files: &Files) {
        let name = &if name.contains('.') { name.to_owned() } else { format!("{name}.wav") };
        let emitter = Emitter { origin: self.listener.origin, volume, attenuation };
        let entity = if attenuation == 0.0 { self.listener.entity } else { 0 };
        self.start(Sound { name, entity, channel: AUTO_CHANNEL, emitter }, console, files);
    }
}

fn play(mixer: &mut Mixer, args: &Args, console: &mut Console, files: &Files) {
    for word in 1..args.len() {
        mixer.play_here(&args.text(word), 1.0, 1.0, console, files);
    }
}

fn play_everywhere(mixer: &mut Mixer, args: &Args, console: &mut Console, files: &Files) {
    for word in 1..args.len() {
        mixer.play_here(&args.text(word), 1.0, 0.0, console, files);
    }
}

fn play_at_volumes(mixer: &mut Mixer, args: &Args, console: &mut Console, files: &Files) {
    for word in (1..args.len()).step_by(2) {
        mixer.play_here(&args.text(word), args.f32(word + 1), 1.0, console, files);
    }
}

fn list_sounds(mixer: &mut Mixer, _: &Args, console: &mut Console, _: &Files) {
    for (name, wav) in mixer.cache.loaded() {
        let repeat = if wav.loop_start.is_some() { "loop" } else { "" };
        console.print(format!("{:6.2} s {:6} Hz {repeat:4} {name}\n", wav.seconds(), wav.rate));
    }
    console.print(format!("{} sounds\n", mixer.cache.loaded().count()));
}

fn describe(mixer: &mut Mixer, _: &Args, console: &mut Console, _: &Files) {
    let (started, fixed) = mixer.playing();
    let music = mixer.music.name().unwrap_or("none");
    console.print(format!("{} Hz stereo; {started} sounds, {fixed} static sounds; music: {music}\n", mixer.rate()));
}

fn play_music(mixer: &mut Mixer, args: &Args, console: &mut Console, files: &Files) {
    if args.len() < 2 {
        return console.print(format!("music: {}\n", mixer.music.name().unwrap_or("none")));
    }
    match mixer.music.play(&args.text(1), files) {
        Ok(true) => {}
        Ok(false) => console.warn(format_args!("music/{}: no such Ogg, Opus, MP3, FLAC or WAV file", args.text(1))),
        Err(error) => console.warn(error),
    }
}

fn set_looping(mixer: &mut Mixer, args: &Args, console: &mut Console, _: &Files) {
    let once = &mut mixer.music.plays_once;
    match &args.bytes(1).to_ascii_lowercase()[..] {
        b"on" | b"1" => *once = false,
        b"off" | b"0" => *once = true,
        b"toggle" => *once = !*once,
        _ => console.print(if *once { "music plays once\n" } else { "music repeats\n" }),
    }
}

fn control_tracks(mixer: &mut Mixer, args: &Args, console: &mut Console, files: &Files) {
    match &args.bytes(1).to_ascii_lowercase()[..] {
        verb @ (b"play" | b"loop") => {
            mixer.play_track(u8::try_from(args.i32(2)).unwrap_or(0), console, files);
            mixer.music.plays_once = verb == b"play";
        }
        b"stop" | b"off" => mixer.stop_music(),
        b"pause" => mixer.pause_music(true),
        b"resume" => mixer.pause_music(false),
        _ => console.print("usage: cd play|loop TRACK, or cd stop|pause|resume\n"),
    }
}
