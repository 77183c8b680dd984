//! Finds the pictures of a model's surfaces, by the rules of Ironwail, DarkPlaces and FTE together.
//!
//! A `.skin` file comes first. A surface that it does not name keeps its own skin, as in FTE.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::skin_file::MAX_SKIN_PICTURES;
use super::{MAX_SKINS, MAX_SURFACES, Mesh, ModelFlags, SkinFile, Surface};
use crate::error::{Result, Warnings, check_limit};
use crate::{AlphaMode, Group, Image, Material, Picture, Pixels, SideFiles};

const PICTURE_EXTENSIONS: [&str; 7] = ["png", "tga", "jpg", "jpeg", "pcx", "lmp", "dds"];
/// A surface with one of these shaders is not drawn.
const HIDDEN_SHADERS: [&str; 3] = ["nodraw", "common/nodraw", "textures/common/nodraw"];
const SECONDS_PER_PICTURE: f32 = 0.1;

/// The names that Ironwail gives to a format's pictures, besides which the shader's own name is always tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SkinNames {
    Shader,
    /// `progs/SHADER_00_00`, by skin and picture, as in the 2021 re-release.
    NumberedShader,
    /// `SURFACE_0_0`, `SURFACE_0` or `SURFACE`, in `progs/` or `textures/`.
    Surface,
}

/// The pictures that one skin of one surface plays. There is at least one.
type Skin = Vec<Arc<Material>>;

/// Gives every surface its skins. One whose picture is missing is chequered, and costs a warning.
pub(super) fn assign(mesh: &mut Mesh, names: SkinNames, is_replacement: bool, files: &mut dyn SideFiles) -> Result<()> {
    check_limit("surfaces", mesh.surfaces.len(), MAX_SURFACES)?;
    let model = files.model_name().to_owned();
    let mut skin_files = Vec::new();
    while skin_files.len() < MAX_SKINS
        && let Some((name, file)) = read_skin_file(&model, skin_files.len(), &mesh.surfaces, files)
    {
        mesh.skin_names.push(name);
        skin_files.push(file);
    }

    let is_holey = mesh.flags.contains(ModelFlags::HOLEY);
    let mut finder = Finder { files, model, is_holey, found: BTreeMap::new(), warnings: &mut mesh.warnings };
    for surface in &mut mesh.surfaces {
        let listed: Vec<_> = skin_files.iter().map(|file| finder.listed_skin(file.pictures(&surface.name))).collect();
        let is_all_listed = !listed.is_empty() && listed.iter().all(Option::is_some);
        if surface.skins.is_empty() && !is_all_listed {
            let own = finder.own_skins(surface, names, is_replacement);
            surface.skins = own.into_iter().map(|skin| add_skin(&mut mesh.materials, skin)).collect();
        }
        let own = surface.skins.clone();
        for (number, skin) in listed.into_iter().enumerate() {
            let group = match skin {
                Some(skin) => add_skin(&mut mesh.materials, skin),
                None => own.get(number).unwrap_or(&own[0]).clone(),
            };
            match surface.skins.get_mut(number) {
                Some(slot) => *slot = group,
                None => surface.skins.push(group),
            }
        }
    }
    Ok(())
}

/// Reads `progs/NAME.md3_0.skin`, or else Ironwail's `progs/NAME_0.skin`. The second may be meant for the model of another
/// format, so it counts only if it names one of these surfaces.
fn read_skin_file(
    model: &str,
    number: usize,
    surfaces: &[Surface],
    files: &mut dyn SideFiles,
) -> Option<(String, SkinFile)> {
    let name = format!("{model}_{number}.skin");
    if let Some(bytes) = files.read(&name) {
        return Some((name, SkinFile::parse(&bytes)));
    }
    let name = format!("{}_{number}.skin", model.rsplit_once('.')?.0);
    let file = SkinFile::parse(&files.read(&name)?);
    surfaces.iter().any(|surface| !file.pictures(&surface.name).is_empty()).then_some((name, file))
}

fn add_skin(materials: &mut Vec<Arc<Material>>, skin: Skin) -> Group {
    let first = materials.len();
    let end_times = (1..=skin.len()).map(|count| count as f32 * SECONDS_PER_PICTURE).collect();
    materials.extend(skin);
    Group { first, end_times }
}

/// The material that a shader's name stands for. Its extension is ignored. It is looked for from the game's folder, in
/// the model's folder, and in `progs/` and `textures/`; tools also store whole paths, of which the last part counts.
pub fn find_material(shader: &str, files: &mut dyn SideFiles) -> Option<Material> {
    let shader = shader.replace('\\', "/");
    let stem = match shader.rsplit_once('.') {
        Some((stem, extension)) if PICTURE_EXTENSIONS.contains(&&*extension.to_ascii_lowercase()) => stem,
        _ => &shader,
    };
    if HIDDEN_SHADERS.iter().any(|hidden| hidden.eq_ignore_ascii_case(stem)) {
        return Some(Material::paletted(Picture::blank(), AlphaMode::Cutout));
    }
    let model = files.model_name();
    let folder = &model[..model.rfind('/').map_or(0, |slash| slash + 1)];
    let mut names = Vec::new();
    if !stem.contains(':') && !stem.contains("..") {
        names.extend(["", folder, "progs/", "textures/"].map(|folder| format!("{folder}{stem}")));
    }
    let last_part = stem.rsplit(['/', ':']).next().filter(|part| !part.is_empty())?;
    names.push(format!("{folder}{last_part}"));
    let mut tried = BTreeSet::new();
    names.iter().filter(|&name| tried.insert(name)).find_map(|name| Material::load_skin(name, files))
}

/// The grey chequers of `r_notexture_mip`.
fn chequers() -> Material {
    const SIDE: u32 = 16;
    let grey = |index: u32| if (index % SIDE / 2 + index / SIDE / 2).is_multiple_of(2) { 160 } else { 64 };
    let pixels = (0..SIDE * SIDE).map(grey).map(|grey| [grey, grey, grey, u8::MAX]).collect();
    Material::new(Pixels::TrueColor(Arc::new(Image { width: SIDE, height: SIDE, pixels })))
}

/// How a name leads to a material.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Search {
    /// [`find_material`] looks in several folders.
    Shader,
    Exact,
    /// The name is exact, and the picture's alpha does not make it clear, as for Ironwail's MD5 models.
    ExactOpaque,
}

struct Finder<'a> {
    files: &'a mut dyn SideFiles,
    model: String,
    is_holey: bool,
    /// Surfaces that name the same picture share its material.
    found: BTreeMap<(Search, String), Option<Arc<Material>>>,
    warnings: &'a mut Warnings,
}

impl Finder<'_> {
    fn material(&mut self, search: Search, name: &str) -> Option<Arc<Material>> {
        let load = || {
            let mut material = match search {
                Search::Shader => find_material(name, self.files)?,
                Search::Exact | Search::ExactOpaque => Material::load_skin(name, self.files)?,
            };
            if search == Search::ExactOpaque {
                material.alpha = AlphaMode::Opaque;
            }
            if self.is_holey {
                material.alpha = AlphaMode::Cutout;
            }
            Some(Arc::new(material))
        };
        self.found.entry((search, name.to_owned())).or_insert_with(load).clone()
    }

    /// The skin that a `.skin` file gives to a surface. Layers that it lists are found with their pictures anyway.
    fn listed_skin(&mut self, pictures: &[String]) -> Option<Skin> {
        let first = pictures.first()?;
        let is_layer = |name: &str| name != first && (name.contains("_glow") || name.contains("_luma"));
        let colors = pictures.iter().filter(|name| !is_layer(name));
        let skin: Skin = colors.filter_map(|name| self.material(Search::Shader, name)).collect();
        if skin.is_empty() {
            self.warnings.add(format_args!("the picture {first:?}, which a .skin file names, is missing"));
            return None;
        }
        Some(skin)
    }

    /// The skins of a surface that no `.skin` file serves. There is at least one.
    fn own_skins(&mut self, surface: &Surface, names: SkinNames, is_replacement: bool) -> Vec<Skin> {
        // Ironwail loads an MD3 only as a replacement, and never looks at its shaders.
        let is_shader_first = names == SkinNames::Surface && !is_replacement;
        let mut skins = if is_shader_first { self.shader_skins(surface) } else { Vec::new() };
        if skins.is_empty() {
            skins = self.numbered_skins(|finder, number| finder.ironwail_skin(surface, names, number));
        }
        if skins.is_empty() {
            skins = self.shader_skins(surface);
        }
        if skins.is_empty() {
            skins = self.numbered_skins(|finder, number| {
                let name = Material::replacement_name(&finder.model, number, None);
                Vec::from_iter(finder.material(Search::Exact, &name))
            });
        }
        if skins.is_empty() {
            // A model that is read by itself has no name, and no pictures to miss.
            if !self.model.is_empty() && !surface.triangles.is_empty() {
                let shader = surface.shaders.first().map_or("", String::as_str);
                self.warnings.add(format_args!("surface {:?} has no picture for its shader {shader:?}", surface.name));
            }
            skins.push(vec![self.placeholder()]);
        }
        skins
    }

    fn placeholder(&mut self) -> Arc<Material> {
        let slot = self.found.entry((Search::Exact, String::new())).or_default();
        slot.get_or_insert_with(|| Arc::new(chequers())).clone()
    }

    /// As in Quake III and FTE, each of a surface's shaders is a skin. One that is missing shows another.
    fn shader_skins(&mut self, surface: &Surface) -> Vec<Skin> {
        let found: Vec<_> = surface.shaders.iter().map(|shader| self.material(Search::Shader, shader)).collect();
        let Some(first) = found.iter().flatten().next() else { return Vec::new() };
        found.iter().map(|material| vec![material.as_ref().unwrap_or(first).clone()]).collect()
    }

    /// The skins from number 0 until one has no pictures.
    fn numbered_skins(&mut self, skin: impl Fn(&mut Self, usize) -> Skin) -> Vec<Skin> {
        (0..MAX_SKINS).map(|number| skin(self, number)).take_while(|skin| !skin.is_empty()).collect()
    }

    #[doc(alias("Mod_LoadMD5Skins", "Mod_LoadMD3_LoadNonSkinFileTextures"))]
    fn ironwail_skin(&mut self, surface: &Surface, names: SkinNames, number: usize) -> Skin {
        let name = &surface.name;
        if name.is_empty() || name.contains(':') || name.contains("..") {
            return Vec::new();
        }
        let pictures = 0..MAX_SKIN_PICTURES;
        match names {
            SkinNames::Shader => Vec::new(),
            SkinNames::NumberedShader => pictures
                .map_while(|picture| {
                    self.material(Search::ExactOpaque, &format!("progs/{name}_{number:02}_{picture:02}"))
                })
                .collect(),
            SkinNames::Surface => {
                let mut find = |suffix: &str| {
                    let mut folders = ["progs", "textures"].into_iter();
                    folders.find_map(|folder| self.material(Search::Exact, &format!("{folder}/{name}{suffix}")))
                };
                let mut skin: Skin = pictures.map_while(|picture| find(&format!("_{number}_{picture}"))).collect();
                if skin.is_empty() {
                    skin.extend(find(&format!("_{number}")));
                }
                if skin.is_empty() && number == 0 {
                    skin.extend(find(""));
                }
                skin
            }
        }
    }
}
