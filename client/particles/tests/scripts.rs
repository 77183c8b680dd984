//! Runs small scripts in a room, and looks at the polygons and lights that a view is given.

use std::sync::{Arc, LazyLock};

use glam::{Vec2, Vec3};
use temblor_base::angles::Axes;
use temblor_files::Files;
use temblor_formats::Bsp;
use temblor_mapper::Draft;
use temblor_particles::{Burst, Library, NoteKind, ParticleSystem, STEP, Stretch};
use temblor_scene::{Blend, PixelRect, Vertex3d, View};

const EYE: Vec3 = Vec3::new(-200.0, 0.0, 100.0);
const MIDDLE: Vec3 = Vec3::new(100.0, 0.0, 100.0);
const IN_POOL: Vec3 = Vec3::new(100.0, 200.0, 20.0);
/// These keys make one plain particle that lasts.
const LASTING: &str = "count 1\nsize 5 5\nalpha 256 256 0\nrotate 0 0 0 0\n";
const FTE_LASTING: &str = "texture ball\ncount 1\nscale 20\nscalefactor 1\nalphadelta 0\nrgb 255\ndie 9\n";

/// The floor is at 0, the ceiling is sky at 256, and there is a pool along one side.
static ROOM: LazyLock<Arc<Bsp>> = LazyLock::new(|| {
    let mut draft = Draft::new();
    draft.room_of([-256, -256, 0], [256, 256, 256], ["floor", "wall", "sky"]).start([0, 0, 24], 0);
    Arc::new(draft.block([-256, 128, 0], [256, 256, 48], "*water").compile().unwrap().load().unwrap())
});

fn library(scripts: &[(&str, &str)]) -> Library {
    let palette = (0..=255).flat_map(|index| [index, 0, 0]).collect();
    let scripts = scripts.iter().map(|&(name, text)| (name, text.as_bytes().to_vec()));
    let files = Files::in_memory(scripts.chain([("gfx/palette.lmp", palette)]));
    let mut library = Library::new(&files, files.palette().unwrap());
    library.load_for_map("effectinfo own", "room");
    library
}

struct Rig(ParticleSystem);

impl Rig {
    fn with_file(name: &str, text: &str) -> Self {
        let mut library = library(&[(name, text)]);
        assert_eq!(library.take_notes(), []);
        Self(ParticleSystem::new(library, ROOM.clone(), 1))
    }

    fn effectinfo(keys: &str) -> Self {
        Self::with_file("effectinfo.txt", &format!("effect a\n{LASTING}{keys}\n"))
    }

    fn fte(keys: &str, rest: &str) -> Self {
        Self::with_file("particles/own.cfg", &format!("r_part a\n{{\n{FTE_LASTING}{keys}\n}}\n{rest}"))
    }

    fn burst(mut self, origin: Vec3, velocity: Vec3) -> Self {
        self.0.burst(self.0.library.find("a").unwrap(), Burst::moving(origin, velocity, 1.0));
        self
    }

    fn run(mut self, seconds: f32, rate: f32) -> Self {
        for _ in 0..(seconds * rate).round() as u32 {
            self.0.advance(rate.recip(), 800.0, EYE);
        }
        self
    }

    fn after(self, seconds: f32) -> Self {
        self.run(seconds, 72.0)
    }

    fn view(&self) -> View {
        let mut view = View::default();
        view.camera.viewport = PixelRect::new(0, 0, 320, 240);
        view.camera.origin = EYE;
        view.camera.axes = Axes::from_angles(Vec3::ZERO);
        view.camera.fov = Vec2::splat(120.0);
        self.0.add_polygons(&mut view);
        self.0.add_lights(&mut view);
        view
    }

    fn vertices(&self) -> Vec<Vertex3d> {
        self.view().polygon_vertices().to_vec()
    }

    fn count(&self) -> usize {
        self.view().polygons().len()
    }

    /// Returns the middle and the size of the box around all that is drawn.
    fn extent(&self) -> (Vec3, Vec3) {
        let corners: Vec<_> = self.vertices().iter().map(|vertex| vertex.position).collect();
        let mins = corners.iter().copied().reduce(Vec3::min).expect("nothing is drawn");
        let maxs = corners.iter().copied().reduce(Vec3::max).unwrap();
        (mins.midpoint(maxs), maxs - mins)
    }
}

#[track_caller]
fn assert_near(found: Vec3, expected: [f32; 3], within: f32) {
    assert!(found.abs_diff_eq(expected.into(), within), "{found} is not {expected:?}");
}

#[test]
fn a_particle_moves_grows_and_fades_as_its_keys_say() {
    let keys = "color 0xff8000 0xff8000\nalpha 256 256 128\nsizeincrease 5\nvelocitymultiplier 2\noriginoffset 0 0 10";
    let rig = Rig::effectinfo(keys).burst(MIDDLE, Vec3::Y * 10.0).after(1.0);
    assert_near(rig.extent().0, [100.0, 20.0, 110.0], 0.01);
    assert_near(rig.extent().1, [0.0, 20.0, 20.0], 0.01);
    assert!(rig.vertices()[0].color.abs_diff_eq([1.0, 0.502, 0.0, 0.5].into(), 0.001));
    assert_eq!(rig.after(1.1).count(), 0);
}

#[test]
fn a_spark_is_stretched_along_its_flight() {
    let dp = Rig::effectinfo("type spark\nvelocitymultiplier 1\nstretchfactor 2").burst(MIDDLE, Vec3::Y * 100.0);
    assert_near(dp.extent().1, [0.0, 16.0, 10.0], 0.01);
    assert_eq!(dp.view().polygons()[0].blend, Blend::Additive);
    let fte = Rig::fte("type texturedspark\nveladd 1\nstretchfactor -40", "").burst(MIDDLE, Vec3::Y * 100.0);
    assert_near(fte.extent().1, [0.0, 80.0, 20.0], 0.01);
}

#[test]
fn at_a_wall_a_particle_bounces_dies_or_starts_another_effect() {
    let thrown = |rig: Rig| rig.burst(MIDDLE, Vec3::NEG_Z * 200.0).after(1.0);
    assert_near(thrown(Rig::effectinfo("velocitymultiplier 1\nbounce 1.5")).extent().0, [100.0, 0.0, 50.0], 2.0);
    assert_eq!(thrown(Rig::effectinfo("velocitymultiplier 1\nbounce -1")).count(), 0);
    assert_near(thrown(Rig::fte("veladd 1\ncliptype a\nclipbounce 2", "")).extent().0, [100.0, 0.0, 100.0], 4.0);
    let splash = format!("r_part b {{\n{FTE_LASTING}veladd 1\n}}");
    let splashed = thrown(Rig::fte("veladd 1\ncliptype b\nclipbounce 40\nclipcount 5", &splash));
    assert_eq!(splashed.count(), 5);
    assert_near(splashed.extent().0, [100.0, 0.0, 20.0], 1.0);
}

#[test]
fn a_decal_lies_on_the_nearest_wall_is_cut_at_its_edge_and_fades() {
    let rig =
        Rig::effectinfo("type decal\nsize 16 16\noriginjitter 12 12 12").burst(Vec3::new(250.0, 0.0, 1.0), Vec3::ZERO);
    let (middle, size) = rig.extent();
    // The wall is found by random rays, so the decal is not quite under the burst.
    assert_near(middle, [245.0, 0.0, 0.25], 2.0);
    assert_near(Vec3::new(middle.x + size.x / 2.0, size.y, size.z), [256.0, 32.0, 0.0], 0.01);
    assert_eq!(rig.view().polygons()[0].blend, Blend::InverseMultiply);
    let rig = rig.after(19.0);
    assert_eq!(rig.vertices()[0].color.w, 1.0);
    assert_eq!(rig.after(2.1).count(), 0);
    assert_eq!(Rig::effectinfo("type decal\noriginjitter 12 12 12").burst(MIDDLE, Vec3::ZERO).count(), 0);
}

#[test]
fn blood_stains_the_floor_unless_it_is_stainless() {
    let fallen = |keys| Rig::effectinfo(keys).burst(MIDDLE, Vec3::ZERO).after(1.0);
    assert_near(fallen("type blood\nbounce -1").extent().0, [100.0, 0.0, 0.25], 0.1);
    assert_eq!(fallen("type blood\nbounce -1\nstainless").count(), 0);
}

#[test]
fn water_chooses_layers_and_effects() {
    let shown = |keys, origin| Rig::effectinfo(keys).burst(origin, Vec3::ZERO).after(0.1).count();
    for (keys, counts) in [("underwater", [0, 1]), ("notunderwater", [1, 0]), ("type bubble", [0, 1])] {
        assert_eq!([MIDDLE, IN_POOL].map(|origin| shown(keys, origin)), counts, "{keys}");
    }
    let bubbles = format!("r_part b {{\n{FTE_LASTING}count 3\n}}");
    assert_eq!([MIDDLE, IN_POOL].map(|origin| Rig::fte("inwater b", &bubbles).burst(origin, Vec3::Z).count()), [1, 3]);
}

#[test]
fn a_trail_has_the_same_spacing_in_any_stretches_and_one_light() {
    for stretches in [1, 7, 40] {
        let mut rig = Rig::fte("step 8\nlightradius 100", "");
        let point = |index: u32| MIDDLE + Vec3::Y * (100.0 * index as f32 / stretches as f32);
        for index in 0..stretches {
            let stretch = Stretch { from: point(index), to: point(index + 1), seconds: Some(STEP) };
            rig.0.trail(rig.0.library.find("a").unwrap(), stretch, Some(5));
        }
        assert_eq!((rig.count(), rig.view().lights.len()), (12, 1));
    }
}

#[test]
fn a_light_shrinks_and_goes() {
    let rig = Rig::effectinfo("lightradius 200\nlightradiusfade 200\nlightcolor 1 0.5 0")
        .burst(MIDDLE, Vec3::ZERO)
        .after(0.5);
    let light = rig.view().lights[0];
    assert!((light.radius - 100.0).abs() < 0.01 && light.color == Vec3::new(1.0, 0.5, 0.0), "{light:?}");
    assert!(rig.after(0.6).view().lights.is_empty());
}

#[test]
fn a_ramp_and_the_palette_give_the_colour() {
    let ramped =
        Rig::fte("die 2\nrampmode lerp\nramp 255 0 0 1 20\nramp 0 0 255 1 20", "").burst(MIDDLE, Vec3::Z).after(0.5);
    assert_near(ramped.vertices()[0].color.truncate(), [0.5, 0.0, 0.5], 0.001);
    assert_near(
        Rig::fte("colorindex 51", "").burst(MIDDLE, Vec3::Z).vertices()[0].color.truncate(),
        [0.2, 0.0, 0.0],
        0.001,
    );
}

#[test]
fn the_frame_rate_changes_nothing() {
    let sky =
        format!("r_part tex_sky {{\n{FTE_LASTING}flurry 40\ngravity 400\nbounce 1.5\nemit a\nemitinterval 0.3\n}}");
    let played = |rate: f32| {
        let mut rig = Rig::fte("randomvel 50\nfriction 1\ncount 3", &sky);
        for _ in 0..(2.0 * rate) as u32 {
            rig.0.emit(rig.0.library.find("a").unwrap(), MIDDLE, Vec3::Z, 1);
            rig.0.advance(rate.recip(), 800.0, EYE);
        }
        rig.vertices()
    };
    let at_72 = played(72.0);
    assert!(at_72.len() > 400, "{}", at_72.len());
    for rate in [20.0, 60.0, 144.0, 250.0] {
        assert!(played(rate) == at_72, "{rate}");
    }
}

#[test]
fn effects_that_start_one_another_stay_bounded() {
    let more = format!("r_part +a {{\n{FTE_LASTING}assoc b\n}}\nr_part b {{\n{FTE_LASTING}assoc a\n}}");
    let rig = Rig::fte("count 1e9\nassoc b\nemit a", &more).burst(MIDDLE, Vec3::Z).after(0.05);
    assert_eq!(rig.count(), 32768);
}

#[test]
fn names_find_their_sets() {
    let part = |name| format!("r_part {name}\n{{\n{FTE_LASTING}}}\n");
    let effectinfo = format!("effect TE_Gunshot\n{LASTING}effect empty\neffect both\n{LASTING}");
    let own = part("both") + &part("t_rocket") + "r_partredirect old both\nr_trail progs/a.mdl both";
    let lazy = part("both") + &part("late");
    let mut library = library(&[("effectinfo.txt", &effectinfo), ("own.cfg", &own), ("particles/lazy.cfg", &lazy)]);
    assert_eq!(library.find("te_gunshot").unwrap(), library.find("effectinfo.TE_GUNSHOT").unwrap());
    assert_eq!([library.find("empty"), library.find("lazy.late")], [None; 2]);
    library.precache("lazy.late");
    assert!(library.find("late").is_some() && library.find("tr_rocket").is_some());
    let winner = library.find("own.both").unwrap();
    assert_eq!(
        [library.find("both"), library.find("old"), library.model_effects("progs/a.mdl").trail],
        [Some(winner); 3]
    );
}

#[test]
fn a_bad_line_is_named_and_the_rest_is_read() {
    let effectinfo = "\u{feff}effect a\r\nsize 1\r\ncolour 1 2//old\r\n/* two\r\nlines */ lightshadow 1\r\ncount 1";
    let mut library =
        library(&[("effectinfo.txt", effectinfo), ("own.cfg", "r_part b {\nmodel a.mdl\n}\nr_part c\n{")]);
    let notes = library.take_notes();
    let expected = [
        (NoteKind::Error, "effectinfo.txt:2: `size` takes 2 numbers"),
        (NoteKind::Error, "effectinfo.txt:3: the key `colour` is unknown"),
        (NoteKind::Unsupported, "effectinfo.txt:5: `lightshadow` is not honoured: lights cast no shadows"),
        (NoteKind::Unsupported, "own.cfg:2: `model` is not honoured: particles cannot be models"),
        (NoteKind::Error, "own.cfg:4: this effect has no closing brace"),
    ];
    let found: Vec<_> = notes.iter().map(|note| (note.kind, note.to_string())).collect();
    assert_eq!(found, expected.map(|(kind, text)| (kind, text.to_owned())));
    assert!(library.find("a").is_some() && library.find("b").is_some());
}
