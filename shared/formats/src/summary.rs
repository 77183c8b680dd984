//! What `temblor info` says of a data file: a few lines, with no final newline.

use std::collections::BTreeMap;

use glam::Vec3;
use temblor_base::text::plain;

use crate::bsp::Version;
use crate::entities::{Entities, worldspawn};
use crate::error::Result;
use crate::mesh::{FORMATS, Frame, MeshFormat, Surface};
use crate::{Bsp, Image, Mesh, Picture, Sprite, Wad, Wav, pak, spr, wav};

/// Returns `None` if the file is of no format of this crate. The content decides, and failing that the extension.
pub fn summarize(name: &str, bytes: &[u8]) -> Option<Result<String>> {
    let by_content = match bytes.first_chunk() {
        Some(pak::MAGIC) => "pak",
        Some(spr::MAGIC) => "spr",
        Some(wav::MAGIC) => "wav",
        Some(b"WAD2") => "wad",
        Some(b"BSP2" | b"2PSB" | b" 46Q") => "bsp",
        _ => match MeshFormat::of(bytes) {
            Some(format) => format.extension,
            None => name.rsplit_once('.').map_or("", |(_, extension)| extension),
        },
    };
    Some(match by_content.to_ascii_lowercase().as_str() {
        "pak" => pak::parse(bytes).map(|entries| describe_pak(&entries, bytes.len() as u64)),
        "bsp" => Bsp::parse(bytes).and_then(|bsp| describe_map(&bsp)),
        "spr" => Sprite::parse(bytes).map(|sprite| describe_sprite(&sprite)),
        "wad" => Wad::parse(bytes).map(|wad| describe_wad(&wad)),
        "wav" => Wav::parse(bytes).map(|wav| describe_sound(&wav)),
        "lmp" => Picture::parse(bytes).map(|lmp| format!("Picture in palette colours, {}x{}", lmp.width, lmp.height)),
        "png" | "tga" | "jpg" | "jpeg" | "pcx" => {
            Image::decode(bytes).map(|image| format!("Picture in true colour, {}x{}", image.width, image.height))
        }
        extension if FORMATS.iter().any(|format| format.extension == extension) => {
            Mesh::parse(bytes).map(|mesh| describe_mesh(&mesh, extension))
        }
        _ => return None,
    })
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

fn bounds(mins: Vec3, maxs: Vec3) -> String {
    format!("bounds {:.0} to {:.0}", mins, maxs)
}

fn with_warnings(summary: String, warnings: &[String]) -> String {
    warnings.iter().fold(summary, |summary, warning| summary + "\n  warning: " + warning)
}

fn describe_pak(entries: &[pak::Entry], size: u64) -> String {
    let mut kinds = BTreeMap::<String, usize>::new();
    for entry in entries {
        let extension = entry.name.rsplit_once('.').map_or("other", |(_, extension)| extension);
        *kinds.entry(extension.to_ascii_lowercase()).or_default() += 1;
    }
    let kinds: Vec<_> = kinds.iter().map(|(extension, count)| format!("{count} {extension}")).collect();
    let lost = entries.iter().find(|entry| entry.bytes.end > size);
    let warning = lost.map(|entry| format!("{} lies past the end of the archive", entry.name));
    let summary = format!("Pak archive, {} in {size} bytes\n  {}", counted(entries.len(), "file"), kinds.join(", "));
    with_warnings(summary.trim_end().to_owned(), warning.as_slice())
}

fn describe_map(bsp: &Bsp) -> Result<String> {
    let version = match bsp.version {
        Version::Bsp29 => "BSP version 29",
        Version::Bsp2Rmq => "2PSB",
        Version::Bsp2 => "BSP2",
        Version::Quake64 => "Quake 64",
    };
    let title = worldspawn(&bsp.entities).get("message").map(|title| format!(", {:?}", plain(title)));
    let entities = Entities::new(&bsp.entities).try_fold(0, |count, entity| entity.map(|_| count + 1))?;
    let mut lines = vec![
        format!("Map, {version}{}", title.unwrap_or_default()),
        format!("entities {entities} (checksum {:04x}), submodels {}", bsp.entities_crc, bsp.submodels.len() - 1),
        format!("faces {}, vertices {}, textures {}", bsp.faces.len(), bsp.vertices.len(), bsp.textures.len() - 1),
        format!("nodes {}, leaves {}, clip nodes {}", bsp.nodes.len(), bsp.leaves.len(), bsp.clip_nodes.len()),
        format!("light samples {}, bytes of visibility {}", bsp.light.len(), bsp.vis.len()),
        bounds(bsp.submodels[0].mins + 1.0, bsp.submodels[0].maxs - 1.0),
    ];
    if !bsp.bspx_lumps.is_empty() {
        let lumps: Vec<_> =
            bsp.bspx_lumps.iter().map(|(name, size)| format!("{name} ({})", counted(*size, "byte"))).collect();
        lines.push(format!("BSPX lumps: {}", lumps.join(", ")));
    }
    Ok(with_warnings(lines.join("\n  "), &bsp.warnings))
}

/// A line with the first few of some names, or nothing if there are none.
fn name_list(title: &str, names: impl Iterator<Item = String>) -> Option<String> {
    const MAX_NAMES: usize = 12;
    let mut names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
    if names.len() > MAX_NAMES {
        let left_out = names.split_off(MAX_NAMES).len();
        names.push(format!("and {left_out} more"));
    }
    (!names.is_empty()).then(|| format!("{title}: {}", names.join(", ")))
}

/// What QuakeC and `.skin` files may name in a model.
fn mesh_names(mesh: &Mesh) -> impl Iterator<Item = String> {
    let surface = |surface: &Surface| match surface.shaders.first() {
        Some(shader) if !shader.is_empty() && *shader != surface.name => format!("{} ({shader})", surface.name),
        _ => surface.name.clone(),
    };
    let animation = |frame: &Frame| {
        let ending = if frame.loops { "loops" } else { "plays once" };
        let seconds = frame.poses.end_times.last().copied().unwrap_or(0.0);
        format!("{} ({seconds:.2} s, {ending})", frame.name).trim_start().to_owned()
    };
    let bones = mesh.skeleton().map_or(&[][..], |skeleton| &skeleton.bones);
    let lists = [
        name_list("surfaces", mesh.surfaces.iter().map(surface)),
        name_list("tags", mesh.tags.iter().map(|tag| tag.name.clone())),
        name_list("bones", bones.iter().map(|bone| bone.name.clone())),
        name_list("animations", mesh.frames.iter().filter(|frame| frame.poses.count() > 1).map(animation)),
    ];
    lists.into_iter().flatten()
}

fn describe_mesh(mesh: &Mesh, extension: &str) -> String {
    let is_mdl = extension == "mdl";
    let format = if is_mdl { "Alias".to_owned() } else { extension[..3].to_ascii_uppercase() };
    let flags: Vec<_> = mesh.flags.iter_names().map(|(name, _)| name.to_ascii_lowercase()).collect();
    let [width, height] = mesh.materials.first().map_or([0; 2], |material| material.color.size());
    let mut lines = vec![
        format!("{format} model, {} on {} vertices", counted(mesh.triangles.len(), "triangle"), mesh.uvs.len()),
        format!("{} of {}", counted(mesh.frames.len(), "frame"), counted(mesh.pose_count(), "pose")),
        if is_mdl {
            format!("{} of {width}x{height}", counted(mesh.skin_count(), "skin"))
        } else {
            "skins are in other files".to_owned()
        },
        format!("flags: {}", if flags.is_empty() { "none".to_owned() } else { flags.join(", ") }),
        bounds(mesh.mins, mesh.maxs),
    ];
    let bone_count = mesh.skeleton().map_or(0, |skeleton| skeleton.bones.len());
    if !is_mdl {
        let parts = [(mesh.surfaces.len(), "surface"), (bone_count, "bone"), (mesh.tags.len(), "tag")];
        lines.insert(1, parts.map(|(count, thing)| counted(count, thing)).join(", "));
        lines.extend(mesh_names(mesh));
    }
    with_warnings(lines.join("\n  "), &mesh.warnings)
}

fn describe_sprite(sprite: &Sprite) -> String {
    let frames = counted(sprite.frames.len(), "frame");
    let pictures = counted(sprite.pictures.len(), "picture");
    let sizes = sprite.pictures.iter().map(|each| (each.size.x as u32, each.size.y as u32));
    let (width, height) = sizes.max_by_key(|(width, height)| width * height).unwrap_or_default();
    let summary = format!(
        "Sprite, {frames} of {pictures}, the largest {width}x{height}\n  orientation: {:?}",
        sprite.orientation
    );
    with_warnings(summary, &sprite.warnings)
}

fn describe_wad(wad: &Wad) -> String {
    let names: Vec<_> = wad.names().collect();
    let lines = names.chunks(8).map(|names| format!("\n  {}", names.join(" ")));
    with_warnings(format!("WAD2 archive, {}{}", counted(names.len(), "lump"), lines.collect::<String>()), &wad.warnings)
}

fn describe_sound(wav: &Wav) -> String {
    let repeat = wav.loop_start.map_or("plays once".to_owned(), |start| format!("loops from sample {start}"));
    format!("Sound, {:.2} s of {} bits at {} Hz; {repeat}", wav.seconds(), wav.stored_bits, wav.rate)
}
