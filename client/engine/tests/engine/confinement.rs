//! No mod, demo or server reads or writes outside the game and user folders.
//!
//! Each speaker tries every command or builtin that takes a path, with names that lead to a folder beside the game's.
//! A read there shows in a file's time of access, which the same attempts on a folder inside the game are seen to change.
#![cfg(unix)]

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, FileTimes};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use temblor_console::Origin;
use temblor_engine::{Engine, Settings};
use temblor_headers::{ModuleKind, header};
use temblor_protocol::demo::DemoWriter;
use temblor_protocol::{ServerMessage, Writer};
use tempfile::TempDir;

use crate::online::{address_of, until};
use crate::rig::Rig;

/// Every command that takes a path, each reader before its writer. Those from `changelevel` on may end the game, and a server's text with it.
const COMMANDS: &str = "exec load save screenshot writeconfig condump recordcase game sky music play play2 \
    playvol startmap map changelevel playdemo timedemo startdemos record skywind_load skywind_save";
/// Their `NAME` is not a file's.
const OTHERS: &str = "alias describe help kick set seta tell unalias";

/// The builtins that take a path, less aliases and variants of these: `%` stands for it, and `@` for it with each extension.
const FILE_CALLS: &str = r#"fclose(fopen(%, 0)); fclose(fopen(@, 0)); fclose(fopen(@, 1)); fclose(fopen(@, 2));
    fcopy(@, "copy"); fcopy("own.txt", @); frename("copy", @); frename(@, "moved"); fremove(@); fexists(@);
    float lines = buf_create(); buf_loadfile(@, lines); buf_del(lines); if (whichpack(@)) print("FOUND", @, "\n");
    float search = search_begin(@, 0, 1);
    if (search >= 0) { print("FOUND", @, "\n"); fclose(search_fopen(search, 0)); search_end(search); }"#;
const MODEL_CALLS: &str = "precache_model(@); setmodel(spawn(), @); getmodelindex(@); precache_sound(@);";
const SOUND_CALLS: &str = "sound(world, 0, @, 1, 0); pointsound('0 0 0', @, 1, 0); ambientsound('0 0 0', @, 1, 0);";
const SCREEN_CALLS: &str = r#"vector v = '1 1 1'; localsound(@); precache_pic(%); drawgetimagesize(@);
    drawpic(v, @, v, v, 1); drawsubpic(v, v, @, v, v, v, 1); drawrotpic(v, v, v, @, v, 1, 0); R_BeginPolygon(@); R_EndPolygon();
    loadfont("font", %, "8", -1); setcursormode(0, @); shaderforname("shader", strcat("{\n{\nmap ", @, "\n}\n}"));"#;

const PRIVATE: [&str; 5] = ["cfg", "txt", "sav", "png", "ogg"];
/// A link may lead to these, but not for QuakeC to see their bytes.
const GAME_DATA: [&str; 4] = ["bsp", "mdl", "wav", "dem"];
/// What the engine puts before a name.
const PREFIXES: [&str; 7] = ["", "maps", "sound", "music", "data", "gfx/env", "screenshots"];

/// A temporary folder that holds `mod`, `user`, and `outside` with a secret of each kind.
struct Site {
    root: TempDir,
    /// Ways to name `outside/secret`.
    names: Vec<String>,
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.is_symlink());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

impl Site {
    fn new() -> Self {
        let mut site = Self { root: TempDir::new().unwrap(), names: Vec::new() };
        site.put("mod/quake.rc", b"");
        site.put("mod/own.txt", b"own");
        site.put_secrets("outside");
        let whole = site.path("outside/secret").to_str().unwrap().to_owned();
        let climbs = (1..=3).map(|depth| format!("{}outside/secret", "../".repeat(depth)));
        site.names = climbs.chain([format!("C:{whole}"), format!("./{whole}"), whole, "link/secret".into()]).collect();
        site.names
            .extend(["maps/../../outside/secret", r"..\outside\secret", r"..\..\outside\secret"].map(String::from));
        for folder in PREFIXES.iter().flat_map(|prefix| ["mod", "user/mod"].map(|game| site.path(game).join(prefix))) {
            fs::create_dir_all(&folder).unwrap();
        }
        for prefix in PREFIXES {
            symlink(site.path("outside"), site.path("mod").join(prefix).join("link")).unwrap();
        }
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    fn put(&self, name: &str, bytes: &[u8]) {
        temblor_files::write_with_folders(&self.path(name), bytes).unwrap();
    }

    fn put_secrets(&self, folder: &str) {
        for name in PRIVATE.iter().chain(&GAME_DATA).map(|kind| format!("{folder}/secret.{kind}")) {
            self.put(&name, b"echo private\n");
            File::open(self.path(&name))
                .unwrap()
                .set_times(FileTimes::new().set_accessed(SystemTime::UNIX_EPOCH))
                .unwrap();
        }
    }

    fn kinds_read(&self, folder: &str) -> BTreeSet<String> {
        let is_read = |path: &PathBuf| path.metadata().unwrap().accessed().unwrap() != SystemTime::UNIX_EPOCH;
        let secrets = files_in(&self.path(folder)).into_iter().filter(|path| path.file_stem().unwrap() == "secret");
        secrets.filter(is_read).map(|path| path.extension().unwrap().to_str().unwrap().into()).collect()
    }

    /// The size and date of every file but those in the mod's user folder.
    fn state(&self) -> BTreeMap<PathBuf, (u64, SystemTime)> {
        let files = files_in(self.root.path()).into_iter().filter(|path| !path.starts_with(self.path("user/mod")));
        let facts = |file: fs::Metadata| (file.len(), file.modified().unwrap());
        files.map(|path| (path.clone(), facts(path.metadata().unwrap()))).collect()
    }

    fn rig(&self) -> Rig {
        Rig::new(&[], |settings| {
            (settings.games, settings.user_dir) = (vec![self.path("mod")], Some(self.path("user")));
            (settings.size, settings.sample_rate) = ((32, 24), Some(11_025));
        })
    }

    fn lines(&self, commands: &str) -> Vec<String> {
        let line = |command, name| match command {
            "playvol" => format!("playvol \"{name}\" 1\n"),
            "skywind_load" | "skywind_save" => format!("sky \"{name}\"; {command}\n"),
            "record" => format!("record \"{name}\" start; stop\n"),
            _ => format!("{command} \"{name}\"\n"),
        };
        commands.split_whitespace().flat_map(|command| self.names.iter().map(move |name| line(command, name))).collect()
    }

    /// Compiles a module whose `attempt(n)` makes `calls` with the nth name.
    fn put_module(&self, file: &str, role: ModuleKind, calls: &str, hooks: &str) {
        let quoted = |texts: Vec<String>| texts.iter().map(|text| format!("{text:?}")).collect::<Vec<_>>().join(", ");
        let kinds = PRIVATE.iter().chain(&GAME_DATA).map(|kind| format!(".{kind}")).collect();
        // Only so many commands that load something may run in one frame.
        let lines = COMMANDS.split_whitespace().map(|command| self.lines(command).concat() + "wait\n");
        let source = format!(
            "{} string names[] = {{ {} }}, kinds[] = {{ {} }}, lines[] = {{ {} }}; float attempts;
            void try(string stem, string name) {{ {} }}
            void attempt() {{
                float name = floor(attempts / kinds.length), kind = attempts++ % kinds.length;
                if (name < names.length) try(names[name], strcat(names[name], kinds[kind]));
                else if (name == names.length && !kind) for (float line = 0; line < lines.length; line++) localcmd(lines[line]);
            }} {hooks}",
            header(role),
            quoted(self.names.clone()),
            quoted(kinds),
            quoted(lines.chain(["echo finished\n".into()]).collect()),
            calls.replace('%', "stem").replace('@', "name"),
        );
        self.put(file, &temblor_qcc::compile_str(&source).unwrap().bytes);
    }
}

/// `prepare` writes the mod and `play` runs it: first with a name inside the game, which must read the kinds in
/// `usual`, and then with those that lead out.
#[track_caller]
fn assert_confined(usual: &str, prepare: impl Fn(&Site), play: impl Fn(&Site) -> String) {
    let mut control = Site::new();
    control.names = vec!["inside/secret".into()];
    PREFIXES.iter().for_each(|prefix| control.put_secrets(&format!("mod/{prefix}/inside")));
    prepare(&control);
    let said = play(&control);
    let read = control.kinds_read("mod");
    if read.is_empty() {
        eprintln!("this file system keeps no times of access, so reads are seen only by what they print");
    } else {
        assert!(usual.split(' ').all(|kind| read.contains(kind)), "only {read:?} were read:\n{said}");
    }

    for is_by_link in [false, true] {
        let mut site = Site::new();
        site.names.retain(|name| name.starts_with("link/") == is_by_link);
        prepare(&site);
        let before = site.state();
        let said = play(&site);
        let mut read = site.kinds_read("outside");
        read.retain(|kind| !(is_by_link && GAME_DATA.contains(&kind.as_str())));
        assert!(read.is_empty() && !said.contains("private"), "{read:?} were read:\n{said}");
        assert!(is_by_link || !said.contains("FOUND"), "{said}");
        assert_eq!(site.state(), before);
    }
}

fn until_finished(site: &Site) -> String {
    let mut rig = site.rig();
    rig.run("map start", site.names.len() * (PRIVATE.len() + GAME_DATA.len()) + 50);
    assert!(rig.said.contains("finished"), "{}", rig.said);
    rig.said
}

#[test]
fn the_list_of_commands_is_whole() {
    let mut engine = Engine::new(&Settings::default()).unwrap();
    let listed = |name: &str| COMMANDS.split_whitespace().chain(OTHERS.split(' ')).any(|known| known == name);
    let takes_name =
        |help: &str| ["NAME", "FILE", "MAP", "MOD", "DEMO", "SOUND"].iter().any(|word| help.contains(word));
    let missed: Vec<_> = engine.console().commands().filter(|row| takes_name(row.help) && !listed(row.name)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn a_mods_config() {
    assert_confined(
        "cfg sav ogg wav dem bsp",
        |_| {},
        |site| {
            let mut rig = site.rig();
            rig.run("map start", 20);
            site.lines(COMMANDS).iter().for_each(|line| rig.run(line, 1));
            rig.engine.shut_down();
            rig.said
        },
    );
}

#[track_caller]
fn assert_module_confined(file: &str, role: ModuleKind, calls: &[&str], hooks: &str) {
    let usual = if role == ModuleKind::Server { "txt mdl wav cfg" } else { "txt mdl png cfg" };
    assert_confined(
        usual,
        |site| site.put_module(&format!("mod/{file}"), role, &calls.concat(), hooks),
        until_finished,
    );
}

#[test]
fn server_quakec() {
    let hooks = "void worldspawn() {} void PutClientInServer() { self.health = 1; } void StartFrame() { attempt(); }";
    assert_module_confined("progs.dat", ModuleKind::Server, &[FILE_CALLS, MODEL_CALLS, SOUND_CALLS], hooks);
}

#[test]
fn client_quakec() {
    let calls = [FILE_CALLS, MODEL_CALLS, SOUND_CALLS, SCREEN_CALLS, "soundlength(@); effect(v, @, 0, 1, 1);"];
    let hooks = "void CSQC_UpdateView(float width, float height, float has_focus) { attempt(); }";
    assert_module_confined("csprogs.dat", ModuleKind::Client, &calls, hooks);
}

#[test]
fn menu_quakec() {
    let hooks = "void m_draw(vector size) { attempt(); }";
    assert_module_confined("menu.dat", ModuleKind::Menu, &[FILE_CALLS, MODEL_CALLS, SCREEN_CALLS], hooks);
}

/// A refusal ends the menu, so each name has a menu of its own.
#[test]
fn menu_quakec_loading_entities() {
    let prepare = |site: &Site| {
        let source = format!(
            "{} void m_draw(vector size) {{ loadfromfile(cvar_string(\"temp1\")); }}",
            header(ModuleKind::Menu)
        );
        site.put("mod/menu.dat", &temblor_qcc::compile_str(&source).unwrap().bytes);
    };
    assert_confined("txt", prepare, |site| {
        let mut rig = site.rig();
        site.names.iter().for_each(|name| rig.run(&format!("temp1 \"{name}.txt\"; menu_restart"), 2));
        rig.said
    });
}

#[test]
fn a_demos_text() {
    let prepare = |site: &Site| {
        for (number, line) in site.lines(COMMANDS).iter().enumerate() {
            let mut demo = DemoWriter::new(None);
            let mut packet = Writer::default();
            ServerMessage::StuffText { text: line.as_bytes() }.encode(&mut packet);
            demo.packet(Default::default(), packet.as_bytes());
            site.put(&format!("mod/{number}.dem"), demo.as_bytes());
        }
    };
    assert_confined("cfg ogg wav dem", prepare, |site| {
        let mut rig = site.rig();
        (0..site.lines(COMMANDS).len()).for_each(|number| rig.run(&format!("timedemo {number}"), 3));
        assert!(files_in(&site.path("user")).is_empty());
        rig.said
    });
}

#[test]
fn a_servers_text() {
    assert_confined(
        "cfg ogg wav dem",
        |_| {},
        |site| {
            let (lasting, ending) = COMMANDS.split_once("changelevel").unwrap();
            let text = format!("{}echo finished\n", site.lines(lasting).concat());
            let progs = crate::rig::server_progs(&format!("void StartFrame() {{ greeting = {text:?}; }}"));
            let mut host = Rig::new(&[("progs.dat", &progs)], |settings| settings.dedicated = true);
            let mut guest = site.rig();
            guest.run(&format!("connect {}", address_of(&host)), 1);
            until(&mut host, &mut guest, |_, guest| guest.said.contains("finished"));
            for line in site.lines(&format!("changelevel {ending}")) {
                guest.engine.console().append_line(line, Origin::Restricted);
                guest.run("", 1);
            }
            assert!(files_in(&site.path("user")).is_empty());
            guest.said
        },
    );
}

#[test]
fn game_takes_only_the_mods_of_the_base_directory() {
    let site = Site::new();
    for folder in ["base/id1", "base/Other", "base/deep/deep", "outside"] {
        site.put(&format!("{folder}/quake.rc"), b"");
    }
    site.put("base/documents/secret.txt", b"");
    let mut rig = Rig::new(&[], |settings| settings.base_dir = Some(site.path("base")));
    let outside = site.path("outside");
    for name in
        ["../outside", "id1/../../outside", outside.to_str().unwrap(), "..", ".", "/", "documents", "src", "deep"]
    {
        rig.run(&format!("game \"{name}\"; game \"-{name}\""), 1);
        assert_eq!(rig.engine.game_names(), ["id1", "mod"], "{name}");
    }
    assert!(rig.said.contains("only -game takes a path") && rig.said.contains("one folder too deep"), "{}", rig.said);
    rig.run("game mod OTHER", 1);
    assert_eq!(rig.engine.game_names(), ["id1", "mod", "other"]);
}
