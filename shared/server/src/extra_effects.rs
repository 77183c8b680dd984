//! DarkPlaces' bits of `.effects`.

use temblor_protocol::constants::RenderFlags;

pub(crate) const EF_NODRAW: i32 = 16;

/// Each bit with the name of its constant, and the flag that it is sent as.
pub(crate) const EXTRA_EFFECTS: [(&str, i32, RenderFlags); 7] = [
    ("EF_NODRAW", EF_NODRAW, RenderFlags::empty()),
    ("EF_ADDITIVE", 32, RenderFlags::ADDITIVE),
    ("EF_BLUE", 64, RenderFlags::BLUE_LIGHT),
    ("EF_RED", 128, RenderFlags::RED_LIGHT),
    ("EF_FULLBRIGHT", 512, RenderFlags::FULLBRIGHT),
    ("EF_NODEPTHTEST", 8192, RenderFlags::NO_DEPTH_TEST),
    ("EF_NOMODELFLAGS", 1 << 23, RenderFlags::NO_MODEL_FLAGS),
];

/// The bits for which the mod has DarkPlaces' constant. Other mods use the same bits for their own ends.
pub(crate) fn named_effects(is_named: impl Fn(&str, i32) -> bool) -> i32 {
    let mut bits = 0;
    for (name, bit, _) in EXTRA_EFFECTS {
        if is_named(name, bit) {
            bits |= bit;
        }
    }
    bits
}
