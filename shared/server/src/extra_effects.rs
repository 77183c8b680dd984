//! DarkPlaces' bits of `.effects`.

use temblor_protocol::constants::Look;

pub(crate) const NO_DRAW: (&str, i32) = ("EF_NODRAW", 16);
pub(crate) const LOOKS: [(&str, i32, Look); 6] = [
    ("EF_ADDITIVE", 32, Look::ADDITIVE),
    ("EF_BLUE", 64, Look::BLUE_LIGHT),
    ("EF_RED", 128, Look::RED_LIGHT),
    ("EF_FULLBRIGHT", 512, Look::FULLBRIGHT),
    ("EF_NODEPTHTEST", 8192, Look::NO_DEPTH_TEST),
    ("EF_NOMODELFLAGS", 1 << 23, Look::NO_MODEL_FLAGS),
];

/// Those of DarkPlaces' bits of `.effects` that the progs names. Other mods use the bits for their own ends.
pub(crate) fn named_effects(is_named: impl Fn(&str, i32) -> bool) -> i32 {
    let all = LOOKS.into_iter().map(|(name, bit, _)| (name, bit)).chain([NO_DRAW]);
    all.filter(|&(name, bit)| is_named(name, bit)).fold(0, |bits, (_, bit)| bits | bit)
}
