//! What a map's first entity and a mod's models ask of the whole engine.

use temblor_formats::image::encode_png;
use temblor_scene::{Pass, View};

use crate::rig::{Rig, server_progs};

fn view_with(keys: &str) -> View {
    let progs = server_progs("void StartFrame() {}");
    let entities = format!("{{ classname worldspawn {keys} }}");
    let side = encode_png(1, 1, [[9; 3]]).unwrap();
    let files = [
        ("progs.dat", &progs[..]),
        ("maps/deep.ent", entities.as_bytes()),
        ("gfx/env/dusk_up.png", &side),
        ("gfx/env/dusk_wind.cfg", b"// note\nskywind 7 540"),
        ("textures/deep/#lava.png", &side),
    ];
    let mut rig = Rig::new(&files, |_| {});
    rig.run("map deep", 12);
    let mut view = View::default();
    let Some(Pass::View(shown)) = rig.engine.frame().passes().next() else { panic!("no view: {}", rig.said) };
    view.copy_from(shown);
    view
}

#[test]
fn worldspawn_sets_the_air_with_or_without_an_underscore() {
    for (mark, sky) in [("", "sky"), ("_", "skyname")] {
        let keys = [
            "fog \"0.5 1 0 0\"",
            "skyfog 0.75",
            "wateralpha 0.1",
            "slimealpha 0.2",
            "lavaalpha 0.3",
            "telealpha 0.4",
            &format!("{sky} dusk_"),
        ];
        let view = view_with(&keys.map(|key| format!("{mark}{key}")).join("\n"));
        let liquids = view.liquid_alpha;
        assert_eq!([liquids.water, liquids.slime, liquids.lava, liquids.teleporter], [0.1, 0.2, 0.3, 0.4]);
        assert_eq!((view.fog.density, view.fog.sky, view.sky_box.is_some()), (0.5, 0.75, true));
    }
}

#[test]
fn a_sky_box_brings_its_wind() {
    // The distance stops at 2, so the layers are 1 apart.
    let [first, second] = view_with("sky dusk_").cloud_layers.unwrap();
    assert!((second.offset - first.offset).abs_diff_eq(glam::Vec3::X, 1e-5), "{first:?} and {second:?}");
    assert_eq!(view_with("").cloud_layers, None);
}

#[test]
fn the_view_shows_the_map_with_its_replacement_textures() {
    let world = view_with("").world.unwrap();
    let replaced = world.textures.iter().filter(|texture| texture.replacement.is_some());
    assert_eq!(replaced.map(|texture| &texture.name[..]).collect::<Vec<_>>(), ["*lava"]);
}

#[test]
fn a_nonsense_lightmap_scale_changes_nothing() {
    let sizes = |keys| view_with(keys).world.unwrap().faces.iter().map(|face| face.lightmap_size()).collect::<Vec<_>>();
    assert_eq!(sizes("_lightmap_scale 0.75"), sizes(""));
}

#[test]
fn setmodel_gives_real_bounds_unless_ids_cube_is_asked_for() {
    let progs = server_progs(
        r#"void(entity, string) setmodel = #3; string(string) precache_model = #20;
        void StartFrame() { if (player) setmodel(player, precache_model("progs/key.mdl")); }"#,
    );
    let mut rig = Rig::new(&[("progs.dat", &progs)], |_| {});
    rig.run("map start", 12);
    let files = temblor_files::Files::open(temblor_engine::Settings::default().file_setup()).unwrap();
    let (mins, _) = files.model("progs/key.mdl").unwrap().unwrap().bounds();
    assert_eq!(rig.engine.vector(1, "mins"), Some(mins.to_array()));
    rig.run("sv_gameplayfix_setmodelrealbox 0", 2);
    assert_eq!(rig.engine.vector(1, "mins"), Some([-16.0; 3]));
}
