//! A map of a few kilobytes that has one of everything, so that a case loads quickly and damage hits what matters.

use std::sync::LazyLock;

use temblor_mapper::{CompiledMap, Draft, Shape, Texture};

const TEXTURES: [&str; 6] = ["wall", "*water", "{fence", "+0light", "+1light", "+alight"];

pub static ROOM: LazyLock<CompiledMap> = LazyLock::new(|| {
    let texture = |name, width| Texture::new(name, width, 16, |x, y| ((x * 16 + y) % 256) as u8);
    let textures: Vec<_> = TEXTURES.map(|name| texture(name, 16)).into_iter().chain([texture("sky", 32)]).collect();
    temblor_mapper::compile(&draft().to_string(), &textures).unwrap()
});

/// The player starts in a pool, facing all the rest.
fn draft() -> Draft {
    let post = |x, y, texture| [Shape::block([x, y, 0], [x + 16, y + 16, 64], texture)];
    let mut draft = Draft::new();
    draft.room_of([-64, -96, 0], [192, 96, 112], ["wall", "wall", "sky"]).start([-32, 0, 24], 0);
    draft.set("message", "Room").set("fog", "0.02 0.4 0.3 0.3").set("wateralpha", "0.7").set("sounds", "2");
    draft.block([-64, -96, 0], [0, 96, 16], "*water");
    draft.shape(Shape::hull([[128, 32, 0], [192, 32, 0], [128, 96, 0], [192, 96, 0], [192, 96, 48]], "wall"));
    draft.light([64, 0, 96], 250).entity("light_flame", [96, -32, 64], &[("light", "200"), ("style", "1")]);
    draft.brush_entity("func_door", &post(48, -8, "+0light"), &[("angle", "90"), ("lip", "4"), ("wait", "0.1")]);
    draft.brush_entity("func_illusionary", &post(64, 32, "{fence"), &[("alpha", "0.5")]);
    draft.brush_entity("trigger_teleport", &post(0, -96, "wall"), &[("target", "far")]);
    draft.entity("info_teleport_destination", [150, 0, 24], &[("targetname", "far"), ("angle", "180")]);
    draft.entity("info_player_deathmatch", [-32, 60, 24], &[]).entity("item_health", [16, 16, 0], &[]);
    draft.entity("monster_warden", [140, -50, 24], &[("angle", "180")]).entity("ambient_hum", [0, 0, 64], &[]);
    draft
}
