//! The client's console commands.

use temblor_base::text::plain;
use temblor_console::{Args, Command, Console, Origin};
use temblor_scene::PlayerColors;

use crate::color_shift::ColorShift;
use crate::game::{CL_COLOR, CL_NAME, Game};
use crate::input::Button;
use crate::level::Level;
use crate::link::{PacketSource, ServerLink};
use crate::placement::Placement;
use crate::record::{GameInProgress, demo_file};
use crate::sky_wind::WindCommand;

type Run = fn(&mut Game, &Args, &mut Console);

/// The shirt and trouser rows from here on glow in the dark.
const MAX_COLOR: i32 = 13;

const COMMANDS: &[Command<Run>] = &[
    Command::new("cmd", "Sends the rest of the line to the server.", |game, args, _| game.forward(args.rest(1))),
    Command::new("impulse", "Sends a number to the game: 1 to 8 choose a weapon.", |game, args, _| {
        game.controls.impulse = args.i32(1) as u8;
    }),
    Command::new("name", "Shows or sets the player's name.", name),
    Command::new("color", "Shows or sets the player's shirt and trousers, 0 to 13.", color),
    Command::new("pause", "Pauses or resumes the game or the demo.", pause),
    Command::<Run>::new("record", "record DEMO [MAP [TRACK]]: records a demo, from now or of a new game.", record)
        .heavy()
        .local_only(),
    Command::<Run>::new("stop", "Ends the recording of a demo, and writes it.", stop).local_only(),
    Command::new("centerview", "Levels the view.", |game, _, console| game.controls.drift.start(&console.cvars)),
    Command::new("togglezoom", "Zooms in or out.", |game, _, _| game.zoom.wanted ^= true),
    Command::new("sizeup", "Enlarges the view.", |_, _, console| crate::hud::resize(&mut console.cvars, 10.0)),
    Command::new("sizedown", "Shrinks the view.", |_, _, console| crate::hud::resize(&mut console.cvars, -10.0)),
    Command::new("bf", "Flashes the view as a pickup does.", |game, _, _| {
        if let Some(level) = &mut game.level {
            level.color_shifts.pickup = ColorShift::PICKUP;
        }
    }),
    Command::new("v_cshift", "v_cshift RED GREEN BLUE STRENGTH: colours the air, each 0 to 255.", |game, args, _| {
        let [red, green, blue, strength] = [1, 2, 3, 4].map(|word| args.i32(word).clamp(0, 255) as f32);
        if let Some(level) = &mut game.level {
            level.color_shifts.air = ColorShift::new(red, green, blue, strength);
        }
    }),
    Command::new("fog", "fog [DENSITY] [RED GREEN BLUE] [SECONDS]: shows or sets the fog.", |game, args, console| {
        if let Some(level) = in_level(&mut game.level, args, console) {
            level.atmosphere.run_fog_command(args, level.clock.time, console);
        }
    }),
    Command::<Run>::new("sky", "Shows or sets the sky box; \"\" is the map's own sky.", sky).heavy(),
    Command::<Run>::new(
        "skywind",
        "skywind DISTANCE [YAW [PERIOD [PITCH]]]: makes the sky box's clouds drift.",
        |game, args, console| {
            if let Some(wind) = wind_command(game, args, console) {
                wind.show_or_set(args, console);
            }
        },
    ),
    Command::<Run>::new(
        "skywind_load",
        "Reads the sky box's wind from gfx/env/NAMEwind.cfg again.",
        |game, args, console| {
            if let Some(wind) = wind_command(game, args, console) {
                wind.load(args, console);
            }
        },
    )
    .heavy(),
    Command::<Run>::new("skywind_save", "Writes the sky box's wind to gfx/env/NAMEwind.cfg.", |game, args, console| {
        if let Some(wind) = wind_command(game, args, console) {
            wind.save(args, console);
        }
    })
    .heavy()
    .local_only(),
    Command::<Run>::new(
        "skywind_lookdir",
        "skywind_lookdir [PERIOD [DISTANCE]]: makes the wind blow towards the player.",
        |game, args, console| {
            if let Some(wind) = wind_command(game, args, console) {
                wind.look_direction(args, console);
            }
        },
    ),
    Command::<Run>::new("skywind_rotate", "skywind_rotate YAW [PITCH]: turns the wind.", |game, args, console| {
        if let Some(wind) = wind_command(game, args, console) {
            wind.rotate(args, console);
        }
    }),
    Command::new("viewpos", "Shows where the player is and looks.", view_position),
    Command::<Run>::new("entities", "Lists the entities that the client knows.", list_entities).heavy(),
];

macro_rules! buttons {
    ($($name:literal = $button:ident, $help:literal;)+) => {
        &[$(
            Command::new(concat!("+", $name), $help, (Button::$button, true)),
            Command::new(concat!("-", $name), concat!("Ends +", $name, "."), (Button::$button, false)),
        )+]
    };
}

const BUTTONS: &[Command<(Button, bool)>] = buttons! {
    "forward" = Forward, "Moves forward.";
    "back" = Back, "Moves backward.";
    "moveleft" = MoveLeft, "Steps left.";
    "moveright" = MoveRight, "Steps right.";
    "moveup" = MoveUp, "Swims up.";
    "movedown" = MoveDown, "Swims down.";
    "left" = Left, "Turns left.";
    "right" = Right, "Turns right.";
    "lookup" = LookUp, "Looks up.";
    "lookdown" = LookDown, "Looks down.";
    "strafe" = Strafe, "Makes turning step sideways instead.";
    "speed" = Speed, "Runs, or walks if cl_alwaysrun is on.";
    "klook" = KeyLook, "Makes +forward and +back tilt the view.";
    "mlook" = MouseLook, "Makes the mouse tilt the view.";
    "attack" = Attack, "Fires.";
    "jump" = Jump, "Jumps.";
    "use" = Use, "The use button, for mods that have one.";
    "button3" = Extra3, "A mod's own button.";
    "button4" = Extra4, "A mod's own button.";
    "button5" = Extra5, "A mod's own button.";
    "button6" = Extra6, "A mod's own button.";
    "button7" = Extra7, "A mod's own button.";
    "button8" = Extra8, "A mod's own button.";
    "showscores" = ShowScores, "Shows the scores.";
    "zoom" = Zoom, "Zooms in.";
};

pub fn register(console: &mut Console) {
    console.register_commands(COMMANDS);
    console.register_commands(BUTTONS);
}

pub fn execute(game: &mut Game, args: &Args, console: &mut Console) -> bool {
    let Some((button, down)) = Command::find(BUTTONS, args) else {
        let Some(run) = Command::find(COMMANDS, args) else { return false };
        run(game, args, console);
        return true;
    };
    let key = args.get(1).map(|_| args.i32(1));
    if down {
        game.controls.buttons.press(button, key);
    } else {
        game.controls.buttons.release(button, key);
    }
    match button {
        Button::Zoom => game.zoom.wanted = game.controls.buttons.held(button),
        Button::MouseLook => game.controls.end_mouse_look(&console.cvars),
        _ => {}
    }
    true
}

fn in_level<'a>(level: &'a mut Option<Level>, args: &Args, console: &mut Console) -> Option<&'a mut Level> {
    if level.is_none() {
        console.print(format!("\"{}\" needs a level to be running.\n", plain(args.name())));
    }
    level.as_mut()
}

fn name(game: &mut Game, args: &Args, console: &mut Console) {
    if args.len() == 1 {
        return console.print([b"\"name\" is \"", console.cvars.bytes(&CL_NAME), b"\"\n"].concat());
    }
    let name: Vec<u8> = args.joined(1).into_iter().filter(|&byte| !matches!(byte, b'"' | b'\n')).take(15).collect();
    if console.cvars.set_from(CL_NAME.name.as_bytes(), &name, args.origin).is_ok() {
        game.forward(&[b"name \"", &name[..], b"\"\n"].concat());
    }
}

fn color(game: &mut Game, args: &Args, console: &mut Console) {
    if args.len() == 1 {
        let PlayerColors { top, bottom } = PlayerColors::from_byte(console.cvars.i32(&CL_COLOR) as u8);
        return console.print(format!("\"color\" is \"{top} {bottom}\"\n"));
    }
    let [top, bottom] = [1, args.len().min(3) - 1].map(|word| (args.i32(word) & 15).min(MAX_COLOR));
    let packed = (top << 4 | bottom).to_string();
    if console.cvars.set_from(CL_COLOR.name.as_bytes(), packed.as_bytes(), args.origin).is_ok() {
        game.forward(format!("color {top} {bottom}\n").as_bytes());
    }
}

fn pause(game: &mut Game, args: &Args, _: &mut Console) {
    match &mut game.link {
        Some(ServerLink { source: PacketSource::Demo(playback), .. }) => {
            playback.paused ^= args.origin == Origin::Local
        }
        _ => game.forward(b"pause"),
    }
}

fn record(game: &mut Game, args: &Args, console: &mut Console) {
    if !(2..=4).contains(&args.len()) {
        return console.print("usage: record DEMO [MAP [TRACK]]\n");
    } else if game.is_demo() && args.len() == 2 {
        return console.print("A demo cannot be recorded while one plays.\n");
    }
    let track = args.get(3).and_then(|_| args.i32(3).try_into().ok());
    let stats = &game.stats;
    let angles = game.controls.angles;
    let from = match (&game.link, &game.level) {
        (Some(link), Some(level)) if args.len() == 2 => Some(GameInProgress { link, level, stats, angles }),
        _ => None,
    };
    if let Err(error) = game.recorder.start(demo_file(&args.text(1)), track, from, &game.files, console) {
        return console.error(error);
    }
    match args.get(2) {
        Some(map) => console.insert([b"map \"", map, b"\"\n"].concat(), args.origin),
        // The demo has missed the updates that made the client module's entities.
        None => {
            if let Some(link) = &mut game.link {
                link.ask_for_entities_again();
            }
        }
    }
}

fn stop(game: &mut Game, _: &Args, console: &mut Console) {
    if !game.recorder.is_recording() {
        console.print("No demo is being recorded.\n");
    }
    game.recorder.stop(console);
}

/// Returns `None`, and says why, unless a sky box shows.
fn wind_command<'a>(game: &'a mut Game, args: &Args, console: &mut Console) -> Option<WindCommand<'a>> {
    let atmosphere = &mut in_level(&mut game.level, args, console)?.atmosphere;
    atmosphere.load_sky(&mut game.pictures);
    if atmosphere.sky_box.is_none() {
        console.print(format!("\"{}\" needs a sky box.\n", plain(args.name())));
        return None;
    }
    let view_angles = game.controls.angles;
    Some(WindCommand {
        wind: &mut atmosphere.sky_wind,
        sky_name: &atmosphere.sky_name,
        view_angles,
        files: &game.files,
        pictures: &mut game.pictures,
    })
}

fn sky(game: &mut Game, args: &Args, console: &mut Console) {
    match in_level(&mut game.level, args, console) {
        Some(level) if args.len() > 1 => level.atmosphere.set_sky(&args.text(1)),
        Some(level) => console.print(format!("\"sky\" is \"{}\"\n", level.atmosphere.sky_name)),
        None => {}
    }
}

fn describe(Placement { origin, angles }: Placement) -> String {
    format!("({:.0} {:.0} {:.0}) {:.0} {:.0} {:.0}", origin.x, origin.y, origin.z, angles.x, angles.y, angles.z)
}

fn view_position(game: &mut Game, args: &Args, console: &mut Console) {
    if let Some(level) = in_level(&mut game.level, args, console) {
        let player = Placement { angles: game.controls.angles, ..level.own_placement() };
        console.print(format!("Player pos: {}\nCamera pos: {}\n", describe(player), describe(level.view.eye)));
    }
}

fn list_entities(game: &mut Game, args: &Args, console: &mut Console) {
    let Some(level) = in_level(&mut game.level, args, console) else { return };
    for (number, entity) in level.entities.present() {
        let model = level.models.table.name(entity.state.model.into()).map_or("no model", |name| name);
        console.print(format!("{number:4}: {model}:{} {}\n", entity.state.frame, describe(entity.placement)));
    }
}
