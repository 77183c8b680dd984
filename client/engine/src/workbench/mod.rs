//! What tests and HUD authors need beyond play: an engine that ignores the player's configs, QuakeC built from source,
//! forced stats and recorded cases.

#![allow(missing_docs, reason = "only what the crate's root exports is public")]

pub mod case;
pub(crate) mod isolated;
pub(crate) mod record;
pub(crate) mod reload;
pub mod sources;
