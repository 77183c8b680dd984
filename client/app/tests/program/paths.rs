//! Every command, among folders as people really have them: oddly named, in any case, behind links, read-only.
#![cfg(unix)]

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use temblor_engine::Settings;
use temblor_files::Files;

use crate::running::temblor;
use crate::scratch::{Scratch, assert_says, finish, tree};

/// Each `@` stands for the folder that holds `quake`, and each `%` for the one that is written to.
const READERS: &[(&str, &str)] = &[
    ("shot --frames 9 --size 32x24 -basedir @/quake -game hud -o %/a.png --user-dir %/user +map start", "Tide"),
    ("bench walk --size 32x24 -basedir @/quake -game @/quake/hud", "fps"),
    ("check -basedir @/quake -game hud", "0 errors"),
    ("test @/quake/HUD low -basedir @/quake --report %/report --junit %/junit.xml --coverage %/lcov", "1 passed"),
    ("qcc @/quake/HUD/src/csprogs.src -o %/out.dat", ""),
    ("qcc --header menu -o %/menu.qh", ""),
    ("run @/quake/HELLO.QC", "hello"),
    ("info @/quake/ID1/MAPS/START.BSP", "Tide"),
    ("serve -ip 127.0.0.1 -port 0 -basedir @/quake --user-dir %/user +map start +wait +quit", "Listening"),
];

fn arguments(line: &str, read: &Path, written: &Path) -> Vec<PathBuf> {
    let word = |word: &str| match word.split_at(2.min(word.len())) {
        ("@/", rest) => read.join(rest),
        ("%/", rest) => written.join(rest),
        _ => word.into(),
    };
    line.split(' ').map(word).collect()
}

/// A base directory of the built-in game and a new HUD, with every name in capitals.
fn install(folder: &Path) {
    let put = |name: &str, bytes: &[u8]| temblor_files::write_with_folders(&folder.join(name), bytes).unwrap();
    let game = Files::open(Settings::default().file_setup()).unwrap();
    for name in ["*", "*/*", "*/*/*"].iter().flat_map(|pattern| game.glob(pattern)) {
        put(&format!("quake/ID1/{}", name.to_uppercase()), &game.require(&name).unwrap());
    }
    put("quake/ID1/WALK.DEM", &fs::read(Path::new(crate::stored::FOLDER).join("0.1/walk.dem")).unwrap());
    put("quake/HELLO.QC", b"void(string s) print = #339; void main() { print(\"hello\"); }");
    let hud = folder.join("quake/HUD");
    finish(temblor(folder, "new").arg(&hud), 0);
    for name in ["tests/hud.shots", "tests/hud.test.toml", "tests", "src/hud.qc", "csprogs.dat"].map(Path::new) {
        fs::rename(hud.join(name), hud.join(name).with_file_name(name.file_name().unwrap().to_ascii_uppercase()))
            .unwrap();
    }
}

#[test]
fn odd_names_any_case_and_links() {
    let scratch = Scratch::with(&[]);
    let odd: &[u8] = if cfg!(target_os = "linux") { b"my j\xc3\xa9ux, caf\xe9" } else { "my jéux".as_bytes() };
    let folder = scratch.path(OsStr::from_bytes(odd));
    install(&folder);
    for (name, elsewhere) in
        [("quake/ID1/MAPS", "maps"), ("quake/ID1", "base"), ("quake/HUD", "mod"), ("quake", "games")]
    {
        fs::rename(folder.join(name), folder.join(elsewhere)).unwrap();
        symlink(folder.join(elsewhere), folder.join(name)).unwrap();
    }
    for (line, said) in READERS {
        let (out, err) = finish(temblor(&folder, "").args(arguments(line, &folder, &folder)), 0);
        assert!(out.contains(said) && err.is_empty(), "{line}\n{out}{err}");
    }
    assert_says(&finish(&mut temblor(&folder.join("games"), "test --list"), 0).0, &["HUD/TESTS/HUD: low health"]);
}

/// Runs the program as someone whom permissions bind, which they do not the superuser.
struct Visitor(Scratch);

impl Visitor {
    const NOBODY: u32 = 65_534;

    /// The program is copied, since its own folder may be closed to others.
    fn new() -> Self {
        let visitor = Self(Scratch::with(&[("out/.keep", b"")]));
        let program = env!("CARGO_BIN_EXE_temblor");
        let own = visitor.0.path("temblor");
        if fs::hard_link(program, &own).is_err() {
            finish(Command::new("cp").arg(program).arg(own), 0);
        }
        visitor.permit("", 0o755);
        visitor.permit("out", 0o777);
        visitor
    }

    fn permit(&self, name: impl AsRef<Path>, mode: u32) {
        fs::set_permissions(self.0.path(name), Permissions::from_mode(mode)).unwrap();
    }

    #[track_caller]
    fn run(&self, line: &str, status: i32) -> String {
        let mut command = Command::new(self.0.path("temblor"));
        command.current_dir(self.0.path("")).env("TMPDIR", self.0.path("out"));
        if self.0.path("").metadata().unwrap().uid() == 0 {
            command.uid(Self::NOBODY).gid(Self::NOBODY);
        }
        let (out, err) = finish(command.args(arguments(line, Path::new(""), Path::new("out"))), status);
        out + &err
    }
}

impl Drop for Visitor {
    /// Or the folder could not be removed.
    fn drop(&mut self) {
        let folders = tree(&self.0.path("")).into_iter().filter(|path| path.is_dir());
        folders.for_each(|folder| self.permit(folder, 0o755));
    }
}

#[test]
fn a_read_only_game_is_played_and_a_refused_write_is_named() {
    let visitor = Visitor::new();
    install(&visitor.0.path(""));
    visitor.0.put("quake/HUD/new.test.toml", "version = 1\n[[case]]\nname = 'a'\nsteps = [{ shot = 'b' }]");
    let all = [tree(&visitor.0.path("quake")), vec![visitor.0.path("quake")]].concat();
    all.iter().for_each(|path| visitor.permit(path, if path.is_dir() { 0o555 } else { 0o444 }));
    for (line, said) in READERS {
        assert_says(&visitor.run(line, 0), &[said]);
    }
    for (line, file) in [
        ("shot --frames 1 --size 32x24 -o quake/a.png", "a.png"),
        ("shot --frames 20 --size 32x24 -o out/a.png --user-dir quake", "temblor.cfg"),
        ("test quake/HUD/new.test.toml --update", "a--b@640x480.png"),
        ("qcc quake/HUD/src/csprogs.src", "csprogs.dat"),
        ("new quake/other", "other"),
    ] {
        assert_says(&visitor.run(line, 1), &[&format!("{file}: Permission denied")]);
    }
}

#[test]
fn settings_that_cannot_be_read_or_are_read_only_stay_as_they_are() {
    let visitor = Visitor::new();
    let path = "out/temblor/temblor.cfg";
    visitor.0.put(path, "sensitivity 9\n");
    visitor.permit("out/temblor", 0o777);
    for mode in [0o222, 0o444] {
        visitor.permit(path, mode);
        let said = visitor.run("shot --frames 2 --size 32x24 -o out/a.png --user-dir out +disconnect +writeconfig", 1);
        assert_says(&said, &["temblor.cfg: Permission denied"]);
        visitor.permit(path, 0o644);
        assert_eq!(visitor.0.read(path), b"sensitivity 9\n");
    }
}

#[test]
fn a_game_one_folder_too_deep_gets_a_hint_from_every_command() {
    let suite = b"version = 1\n[[case]]\nname = 'a'\nmods = ['deep']\nsteps = [{ expect_no_text = 'x y' }]";
    let scratch =
        Scratch::with(&[("deep/deep/progs.dat", b""), ("base/id1/id1/quake.rc", b""), ("a.test.toml", suite)]);
    let shot = "shot --frames 1 --size 32x24";
    let serve = "serve -ip 127.0.0.1 -port 0 --user-dir user -game deep +quit";
    for line in [&format!("{shot} -game deep"), &format!("{shot} -basedir base"), "check -game deep", "test", serve] {
        let (out, err) = scratch.run(line, 0);
        assert_says(&(out + &err), &["has some; was it unpacked one folder too deep?"]);
    }
}
