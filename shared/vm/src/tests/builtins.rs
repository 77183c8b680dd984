use std::fs;

use glam::Vec3;
use temblor_console::Origin;
use temblor_files::Files;

use super::{TestHost, with_every_builtin};
use crate::{Outcome, Value, Vm};

struct Rig {
    vm: Vm,
    host: TestHost,
}

trait Argument {
    fn value(&self, vm: &mut Vm) -> Value;
}

impl Argument for &str {
    fn value(&self, vm: &mut Vm) -> Value {
        vm.new_string(self).into()
    }
}

macro_rules! plain_arguments {
    ($($kind:ty)*) => {$(
        impl Argument for $kind {
            fn value(&self, _: &mut Vm) -> Value {
                (*self).into()
            }
        }
    )*};
}
plain_arguments!(f32 i32 Vec3 Value);

impl Rig {
    fn new() -> Self {
        let (vm, host) = with_every_builtin().start();
        Self { vm, host }
    }

    /// With a base game that holds `config.cfg` and `maps/a.way`, and an empty user folder.
    fn with_files() -> (Self, tempfile::TempDir) {
        let mut rig = Self::new();
        let root = tempfile::tempdir().unwrap();
        let base = root.path().join("base");
        let user = root.path().join("user");
        fs::create_dir_all(base.join("id1/maps")).unwrap();
        fs::write(base.join("id1/config.cfg"), "secret").unwrap();
        fs::write(base.join("id1/maps/a.way"), "one\r\n\nthree").unwrap();
        let setup = temblor_files::Setup { base: Some(base), user: Some(user), ..Default::default() };
        rig.host.files = Some(Files::open(setup).unwrap());
        (rig, root)
    }

    fn try_call(&mut self, name: &str, arguments: &[&dyn Argument]) -> Outcome {
        let values: Vec<_> = arguments.iter().map(|argument| argument.value(&mut self.vm)).collect();
        self.vm.call_with(&mut self.host, self.vm.function(name).unwrap(), &values)
    }

    fn call(&mut self, name: &str, arguments: &[&dyn Argument]) -> Value {
        self.try_call(name, arguments).unwrap()
    }

    fn float(&mut self, name: &str, arguments: &[&dyn Argument]) -> f32 {
        f32::from_bits(self.call(name, arguments).0[0])
    }

    fn text(&mut self, name: &str, arguments: &[&dyn Argument]) -> String {
        let value = self.call(name, arguments);
        String::from_utf8(self.vm.string(self.vm.decode(value)).to_vec()).unwrap()
    }
}

#[test]
fn no_two_builtins_share_a_name() {
    let mut names: Vec<_> =
        crate::builtins::TABLES.iter().copied().flatten().map(|row| row.declaration.name()).collect();
    names.sort_unstable();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn numbers_are_written_as_id_wrote_them() {
    let mut rig = Rig::new();
    for (value, text) in
        [(0.5, "  0.5"), (-0.0, "0"), (-1234.56, "-1234.6"), (3e9, "3000000000.0"), (f32::NAN, "  nan")]
    {
        assert_eq!(rig.text("ftos", &[&value]), text);
    }
    assert_eq!(rig.text("vtos", &[&Vec3::new(1.0, -20.0, 3000.3)]), "'  1.0 -20.0 3000.3'");
}

#[test]
fn sprintf_takes_ints_and_survives_bad_formats() {
    let mut rig = Rig::new();
    assert_eq!(
        rig.text("sprintf", &[&"%3.0f|%i|%lx|%p|%#g|%g|%d", &0.6, &-5, &-1, &26, &1.0, &0.0]),
        "  1|-5|ffffffff|0000001a|1.00000|0|0"
    );
    assert_eq!(rig.text("sprintf", &[&"%S %-*d| %y lost", &"a\"b\n", &-3.0, &7.0]), "\"a'b \" 7  | ");
    assert_eq!(rig.text("sprintf", &[&"%99999999999999d", &1.0]).len(), 1 << 14);
}

#[test]
fn angles_follow_ironwail_and_roll_comes_back() {
    let mut rig = Rig::new();
    assert_eq!(rig.float("vectoyaw", &[&Vec3::new(10.0, -1.0, 0.0)]), 355.0);
    assert_eq!(rig.call("vectoangles", &[&Vec3::NEG_Z]), Vec3::new(270.0, 0.0, 0.0).into());
    let axes = temblor_base::angles::Axes::from_angles(Vec3::new(-20.0, 135.5, 15.0));
    let angles = rig.call("vectoangles", &[&axes.forward, &axes.up]);
    assert!(rig.vm.decode::<Vec3>(angles).abs_diff_eq(Vec3::new(20.0, 135.5, 15.0), 1e-3));
    rig.call("makevectors", &[&Vec3::new(0.0, 90.0, 0.0)]);
    rig.call("rotatevectorsbyangle", &[&Vec3::new(0.0, 90.0, 0.0)]);
    assert!(rig.vm.read(rig.vm.cpu.system.axes[0]).abs_diff_eq(Vec3::NEG_X, 1e-5));
}

#[test]
fn conversions_and_dates() {
    let mut rig = Rig::new();
    assert_eq!(rig.float("itof", &[&0x0f00_0000, &23.0, &9.0]), 30.0);
    assert_eq!((rig.call("stoh", &[&"0xfFz"]), rig.text("htos", &[&255])), (255.into(), "000000ff".into()));
    assert_eq!(rig.text("digest_hex", &[&"SHA1", &"a", &"bc"]), "a9993e364706816aba3e25717850c26c9cd0d89d");
    rig.vm.time = 86_461.0;
    assert_eq!(rig.text("strftime", &[&0.0, &"%Y-%m-%d %H:%M:%S"]), "1970-01-02 00:01:01");
}

#[test]
fn extensions_and_cvars() {
    let mut rig = Rig::new();
    assert_eq!(["own", "FRIK_FILE", "NOT_HERE"].map(|name| rig.float("checkextension", &[&name])), [1.0, 1.0, 0.0]);
    assert_eq!([(); 2].map(|()| rig.float("registercvar", &[&"mod_speed", &"3"])), [1.0, 0.0]);
    rig.call("cvar_set", &[&"mod_speed", &"4.5"]);
    assert_eq!((rig.float("cvar", &[&"mod_speed"]), rig.text("cvar_defstring", &[&"mod_speed"])), (4.5, "3".into()));
    assert_eq!((rig.float("cvar_type", &[&"mod_speed"]), rig.float("checkcommand", &[&"mod_speed"])), (1.0, 3.0));
    let buffer = rig.call("buf_create", &[]);
    rig.call("buf_cvarlist", &[&buffer, &"m?d_*", &""]);
    assert_eq!(rig.text("buf_implode", &[&buffer, &","]), "mod_speed");
}

#[test]
fn removeinstant_skips_the_rest() {
    let mut rig = Rig::new();
    let [slow, instant] = [(); 2].map(|()| Value::from(rig.vm.spawn().unwrap()));
    rig.vm.time = 10.0;
    rig.call("remove", &[&slow]);
    rig.call("removeinstant", &[&instant]);
    assert_eq!([(); 2].map(|()| rig.call("spawn", &[])), [instant, 3.into()]);
}

#[test]
fn objerror_removes_self_and_tells_the_host() {
    let mut rig = Rig::new();
    let entity = rig.vm.spawn().unwrap();
    rig.vm.write(rig.vm.cpu.system.this, entity);
    rig.call("objerror", &[&"no target"]);
    assert!(rig.vm.is_free(entity) && rig.host.removed == [entity]);
}

#[test]
fn collection_spares_strings_in_buffers_tables_and_memory() {
    let mut rig = Rig::new();
    let buffer = rig.call("buf_create", &[]);
    let block = rig.call("memalloc", &[&16]);
    rig.call("bufstr_set", &[&buffer, &2.0, &"in a buffer"]);
    rig.call("hash_add", &[&0.0, &"key", &"in a table"]);
    rig.call("memsetval", &[&block, &1.0, &"in memory"]);
    for _ in 0..5000 {
        rig.call("strcat", &[&"rubbish"]);
    }
    assert!(rig.vm.string_count() < 5000);
    assert_eq!(rig.text("bufstr_get", &[&buffer, &2.0]), "in a buffer");
    assert_eq!(rig.text("hash_get", &[&0.0, &"key"]), "in a table");
    assert_eq!(rig.text("memgetval", &[&block, &1.0]), "in memory");
}

#[test]
fn memory_is_bounded_and_reused() {
    let mut rig = Rig::new();
    assert_eq!(rig.call("memalloc", &[&i32::MAX]), Value::VOID);
    let block = rig.call("memalloc", &[&8]);
    rig.call("memcpy", &[&block, &"abc", &3]);
    let larger = rig.call("memrealloc", &[&block, &1000]);
    assert_eq!(rig.text("base64encode", &[&larger, &3]), "YWJj");
    assert_eq!(rig.call("memalloc", &[&8]), block);
    assert!(rig.try_call("memfill8", &[&larger, &0, &100_000]).is_err());
}

#[test]
fn files_are_read_by_line_and_written_under_data() {
    let (mut rig, root) = Rig::with_files();
    let file = rig.call("fopen", &[&"maps/a.way", &0.0]);
    let lines = [(); 4].map(|()| rig.call("fgets", &[&file]));
    let lines = lines.map(|line| (line != Value::VOID).then(|| rig.vm.string(rig.vm.decode(line)).to_vec()));
    assert_eq!(lines, [Some(b"one".to_vec()), Some(Vec::new()), Some(b"three".to_vec()), None]);
    for (mode, text) in [(2.0, "first "), (1.0, "second")] {
        let file = rig.call("fopen", &[&"log.txt", &mode]);
        rig.call("fputs", &[&file, &text]);
        rig.call("fclose", &[&file]);
    }
    assert_eq!(rig.float("frename", &[&"log.txt", &"old.txt"]), 0.0);
    let file = rig.call("fopen", &[&"old.txt", &0.0]);
    assert_eq!((rig.text("fgets", &[&file]), rig.float("fexists", &[&"log.txt"])), ("first second".into(), 0.0));
    let unclosed = rig.call("fopen", &[&"last.txt", &2.0]);
    rig.call("fputs", &[&unclosed, &"kept"]);
    drop(rig);
    assert_eq!(fs::read(root.path().join("user/id1/data/last.txt")).unwrap(), b"kept");
}

#[test]
fn files_out_of_bounds_are_refused() {
    let (mut rig, _root) = Rig::with_files();
    assert_eq!(rig.float("fopen", &[&"Config.cfg", &0.0]), -1.0);
    for name in ["../up.txt", "a/../../up.txt", "/root.txt", "c:x", "a\\b", ""] {
        assert_eq!(rig.float("fopen", &[&name, &2.0]), -1.0, "{name}");
    }
    rig.host.origin = Origin::Restricted;
    assert_eq!(rig.float("fopen", &[&"fine.txt", &2.0]), -1.0);
}

#[test]
fn searches_list_the_search_path() {
    let (mut rig, _root) = Rig::with_files();
    assert_eq!(rig.float("search_begin", &[&"maps/*.bsp"]), -1.0);
    let search = rig.call("search_begin", &[&"maps/*.WAY"]);
    assert_eq!(rig.float("search_getsize", &[&search]), 1.0);
    assert_eq!(rig.text("search_getfilename", &[&search, &0.0]), "maps/a.way");
    assert_eq!(rig.float("search_getfilesize", &[&search, &0.0]), 11.0);
}

#[test]
fn color_codes_are_dropped_as_they_are_when_drawn() {
    let mut rig = Rig::new();
    for (text, plain) in [
        ("\x01^1a^xF80b^hc^d^^d^&C-e^[f\\url\\x^]g\\", "abc^defg\\"),
        ("^z^xyz^U12^{g}^", "^z^xyz^U12^{g}^"),
        ("^Ue041^{42}^[c\\never closed", "ABc"),
    ] {
        assert_eq!(rig.text("strdecolorize", &[&text]), plain);
        assert_eq!(rig.float("strlennocol", &[&text]), plain.len() as f32);
    }
    assert_eq!((rig.text("strdecolorize", &[&"^U00e9"]), rig.float("strlennocol", &[&"^U00e9"])), ("é".into(), 1.0));
}

#[test]
fn binary_files_are_written_resized_and_read_back() {
    let (mut rig, root) = Rig::with_files();
    let file = rig.call("fopen", &[&"raw.bin", &2.0]);
    assert_eq!(rig.call("fwrite", &[&file, &"abcdefgh", &6, &1]), 6.into());
    assert_eq!(rig.call("fseek", &[&file, &2]), 6.into());
    rig.call("fwrite", &[&file, &"X", &1]);
    assert_eq!([rig.call("fsize", &[&file, &4]), rig.call("fsize", &[&file, &5])], [6.into(), 4.into()]);
    rig.call("fclose", &[&file]);
    assert_eq!(fs::read(root.path().join("user/id1/data/raw.bin")).unwrap(), b"bcXe\0");

    let file = rig.call("fopen", &[&"raw.bin", &0.0]);
    let block = rig.call("memalloc", &[&16]);
    rig.call("fseek", &[&file, &1]);
    assert_eq!([(); 2].map(|()| rig.call("fread", &[&file, &block, &16])), [4.into(), 0.into()]);
    assert_eq!(rig.text("strcat", &[&block]), "cXe");
    assert_eq!([rig.call("fseek", &[&file]), rig.call("fsize", &[&file])], [5.into(); 2]);
    assert_eq!(rig.call("fwrite", &[&file, &"no", &2]), 0.into());
    rig.call("fclose", &[&file]);
    assert_eq!([rig.call("fseek", &[&file]), rig.call("fsize", &[&file])], [(-1).into(); 2]);
}

#[test]
fn buffers_load_and_write_files() {
    let (mut rig, root) = Rig::with_files();
    let buffer = rig.call("buf_create", &[]);
    rig.call("bufstr_add", &[&buffer, &"zero", &1.0]);
    assert_eq!(["none.txt", "maps/a.way"].map(|name| rig.float("buf_loadfile", &[&name, &buffer])), [0.0, 1.0]);
    assert_eq!(rig.text("buf_implode", &[&buffer, &"|"]), "zero|one||three");
    let file = rig.call("fopen", &[&"lines.txt", &2.0]);
    assert_eq!(rig.float("buf_writefile", &[&file, &buffer, &1.0, &2.0]), 1.0);
    rig.call("buf_writefile", &[&file, &buffer]);
    rig.call("fclose", &[&file]);
    assert_eq!(rig.float("buf_writefile", &[&file, &buffer]), 0.0);
    assert_eq!(fs::read(root.path().join("user/id1/data/lines.txt")).unwrap(), b"one\n\nzero\none\n\nthree\n");
}

#[test]
fn buffers_are_searched_by_each_rule() {
    let mut rig = Rig::new();
    let buffer = rig.call("buf_create", &[]);
    for (index, text) in [(0.0, "a/map/b"), (2.0, "maps"), (3.0, "bitmap"), (4.0, "map")] {
        rig.call("bufstr_set", &[&buffer, &index, &text]);
    }
    let found = [0.0, 1.0, 2.0, 3.0, 4.0].map(|rule| rig.float("bufstr_find", &[&buffer, &"map", &rule]));
    assert_eq!(found, [4.0, 4.0, 2.0, 3.0, 0.0]);
    assert_eq!([0.0, 1.0, 5.0].map(|rule| rig.float("bufstr_find", &[&buffer, &"a*b", &rule])), [0.0, -1.0, 0.0]);
    assert_eq!(rig.float("bufstr_find", &[&buffer, &"map", &4.0, &1.0, &2.0]), 3.0);
}

#[test]
fn whichpack_names_the_archive() {
    let (mut rig, root) = Rig::with_files();
    let pak = temblor_formats::pak::write(&[("packed.txt", b"x")]).unwrap();
    fs::write(root.path().join("base/id1/pak0.pak"), pak).unwrap();
    let setup = temblor_files::Setup { base: Some(root.path().join("base")), ..Default::default() };
    rig.host.files = Some(Files::open(setup).unwrap());
    assert_eq!(["packed.txt", "maps/a.way"].map(|name| rig.text("whichpack", &[&name])), ["pak0.pak", ""]);
    assert_eq!(rig.call("whichpack", &[&"none.txt"]), Value::VOID);
}

#[test]
fn entity_data_is_parsed_a_block_at_a_time() {
    let mut rig = Rig::new();
    let health = rig.vm.field::<f32>("health");
    let message = rig.vm.field("message");
    let entity = rig.vm.spawn().unwrap();
    let text = r#"{ "health" "5" "odd" "1" "message" "}" } { "health" "7" }"#;
    let next = rig.float("parseentitydata", &[&Value::from(entity), &text]);
    assert_eq!((next, rig.vm.get(entity, health), rig.vm.text(entity, message)), (40.0, 5.0, &b"}"[..]));
    let end = rig.float("parseentitydata", &[&Value::from(entity), &text, &next]);
    assert_eq!((end, rig.vm.get(entity, health)), (text.len() as f32, 7.0));
    assert_eq!(rig.float("parseentitydata", &[&Value::from(entity), &text, &end]), 0.0);
}

#[test]
fn searches_match_whole_texts_and_skip_free_entities() {
    let mut rig = Rig::new();
    let name = rig.vm.field("targetname");
    let world = Value::VOID;
    let entities = ["door2", "doo", "door", "door", ""].map(|text| {
        let entity = rig.vm.spawn().unwrap();
        rig.vm.set_text(entity, name, text);
        entity
    });
    rig.vm.remove(entities[2]);
    let name = Value::from(name);
    let fourth = Value::from(entities[3]);
    assert_eq!([world, fourth].map(|start| rig.call("find", &[&start, &name, &"door"])), [fourth, world]);
    assert_eq!(rig.call("find", &[&world, &name, &""]), entities[4].into());
}
