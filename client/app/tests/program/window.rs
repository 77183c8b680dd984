//! Plays in a real window under Xvfb, through xdotool, on each renderer.
//!
//! The game's state comes from keys that are bound to print it, and its pictures from the X server's own memory.

use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::running::{Running, eventually, has_programs, temblor};

const SCREEN: (usize, usize) = (800, 600);
const BINDS: &str = "bind F7 \"edict 1; echo done\"\ncon_notifytime 0\nscr_conspeed 1000000\n";

struct Desk {
    game: Running,
    _screen: Running,
    display: String,
    folder: TempDir,
}

#[derive(Debug, Default)]
struct Player {
    origin: [f32; 3],
    yaw: f32,
    ammo: f32,
}

fn distance(from: &Player, to: &Player) -> f32 {
    from.origin.iter().zip(to.origin).map(|(from, to)| (from - to).abs()).sum()
}

/// Blue, green, red and a spare byte, row by row.
struct Picture(Vec<[u8; 4]>);

impl Picture {
    /// The share of a rectangle's pixels for which `test` holds.
    fn share(&self, [left, top, width, height]: [usize; 4], test: impl Fn(usize) -> bool) -> f32 {
        let pixels =
            (top..top + height).flat_map(|row| (left..left + width).map(move |column| row * SCREEN.0 + column));
        pixels.filter(|&index| test(index)).count() as f32 / (width * height) as f32
    }

    fn lit(&self, area: [usize; 4]) -> f32 {
        self.share(area, |index| self.0[index][..3] != [0; 3])
    }

    fn changed(&self, other: &Self, area: [usize; 4]) -> f32 {
        self.share(area, |index| (0..3).any(|channel| self.0[index][channel].abs_diff(other.0[index][channel]) > 12))
    }
}

impl Desk {
    fn open(renderer: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let options = format!("-displayfd 1 -nolisten tcp -noreset -screen 0 {}x{}x24 -fbdir", SCREEN.0, SCREEN.1);
        let screen =
            Running::start(Command::new("Xvfb").args(options.split(' ')).arg(folder.path()).stderr(Stdio::null()));
        let display = format!(":{}", screen.after(""));
        std::fs::create_dir_all(folder.path().join("user/temblor")).unwrap();
        std::fs::write(folder.path().join("user/temblor/autoexec.cfg"), BINDS).unwrap();
        let line =
            format!("-nosound --user-dir user --seed 1 --size 400x300 --renderer {renderer} +disconnect +menu_main");
        let game = Running::start(
            temblor(folder.path(), &line).env("DISPLAY", &display).env("XDG_RUNTIME_DIR", folder.path()),
        );
        Self { game, _screen: screen, display, folder }
    }

    fn xdotool(&self, line: &str) {
        let status = Command::new("xdotool").args(line.split(' ')).env("DISPLAY", &self.display).status().unwrap();
        assert!(status.success(), "xdotool {line}");
    }

    /// Opens the console, types a line, and waits until it has run and the console is shut.
    fn console(&self, line: &str) {
        self.xdotool("key grave");
        let text = format!("toggleconsole; {line}");
        assert!(
            Command::new("xdotool").args(["type", &text]).env("DISPLAY", &self.display).status().unwrap().success()
        );
        self.xdotool("key Return");
        self.game.after(&format!("]{text}"));
    }

    fn player(&self) -> Player {
        self.xdotool("key F7");
        let mut player = Player::default();
        let mut field = self.game.after("");
        while field != "done" {
            let numbers = field.split([' ', '\'']).filter_map(|word| word.parse().ok()).collect::<Vec<f32>>();
            match (field.split(' ').next(), &numbers[..]) {
                (Some("origin"), &[x, y, z]) => player.origin = [x, y, z],
                (Some("v_angle"), &[_, yaw, _]) => player.yaw = yaw,
                (Some("currentammo"), &[ammo]) => player.ammo = ammo,
                _ => {}
            }
            field = self.game.after("");
        }
        player
    }

    #[track_caller]
    fn player_when(&self, what: &str, holds: impl Fn(&Player) -> bool) -> Player {
        eventually(what, || Some(self.player()).filter(&holds))
    }

    #[track_caller]
    fn picture_when(&self, what: &str, holds: impl Fn(&Picture) -> bool) -> Picture {
        eventually(what, || {
            let dump = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
            Some(Picture(dump[dump.len() - SCREEN.0 * SCREEN.1 * 4..].as_chunks().0.to_vec())).filter(&holds)
        })
    }
}

fn play_through(renderer: &str, says: &str) {
    if !has_programs(&["Xvfb", "xdotool"]) {
        return;
    }
    const WINDOW: [usize; 4] = [0, 0, 400, 300];
    const BEYOND: [usize; 4] = [420, 100, 200, 300];
    let mut desk = Desk::open(renderer);
    let found = desk.game.after("Renderer:");
    if !found.starts_with(says) {
        assert!(renderer == "gpu" && std::env::var_os("TEMBLOR_TEST_EVERYTHING").is_none(), "{found}");
        return eprintln!("skipped: this test needs a GPU driver");
    }
    desk.xdotool("search --sync --name Temblor windowfocus --sync mousemove 5 5");
    let menu = desk.picture_when("the menu shows", |picture| picture.lit(WINDOW) > 0.2);
    assert_eq!(menu.lit(BEYOND), 0.0);

    // Single player, new game, normal skill.
    desk.xdotool("key Return Return Return");
    let start = desk.player_when("the game starts", |player| player.ammo > 0.0);
    let first_view = desk.picture_when("the level shows", |picture| picture.changed(&menu, WINDOW) > 0.3);

    desk.xdotool("keydown w");
    desk.player_when("the player walks", |player| distance(player, &start) > 32.0);
    desk.xdotool("keyup w");
    eventually("the player turns", || {
        desk.xdotool("mousemove_relative 150 0");
        ((desk.player().yaw - start.yaw).rem_euclid(360.0) - 180.0).abs().lt(&140.0).then_some(())
    });
    desk.picture_when("the view follows", |picture| picture.changed(&first_view, WINDOW) > 0.2);
    desk.xdotool("mousedown 1");
    desk.player_when("the weapon fires", |player| player.ammo < start.ammo);
    desk.xdotool("mouseup 1");

    let mut saved = desk.player();
    eventually("the player stands still", || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        (distance(&std::mem::replace(&mut saved, desk.player()), &saved) == 0.0).then_some(())
    });
    desk.console("save here");
    desk.game.after("Saved here.sav");
    desk.xdotool("keydown s");
    desk.player_when("the player backs away", |player| distance(player, &saved) > 16.0);
    desk.xdotool("keyup s");
    desk.console("load here");
    desk.player_when("the save is back", |player| distance(player, &saved) < 1.0 && player.ammo == saved.ammo);

    desk.xdotool("search --name Temblor windowsize 640 480");
    desk.picture_when("the larger window is filled", |picture| picture.lit(BEYOND) > 0.5);
    desk.console("screenshot large");
    let file = desk.folder.path().join(desk.game.after("Wrote"));
    let shot = temblor_formats::Image::decode(&std::fs::read(file).unwrap()).unwrap();
    assert_eq!((shot.width, shot.height), (640, 480));

    desk.console("vid_renderer auto; fov 100");
    desk.game.after("Renderer:");
    desk.console("quit");
    assert_eq!(desk.game.exit_status(), Some(0));
    assert!(settings(desk.folder.path()).contains("\"vid_width\" \"640\""));
}

fn settings(folder: &Path) -> String {
    std::fs::read_to_string(folder.join("user/temblor/temblor.cfg")).unwrap()
}

#[test]
fn the_software_renderer_plays_in_a_window() {
    play_through("soft", "software");
}

#[test]
fn the_gpu_renderer_plays_in_a_window() {
    play_through("gpu", "gpu");
}
