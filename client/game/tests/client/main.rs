//! The client against a server that each test plays by hand.

#[allow(dead_code, reason = "only some of the formats' samples are needed here")]
#[path = "../../../../shared/formats/tests/formats/build.rs"]
mod build;
mod connection;
mod csqc;
mod demos;
mod hud;
mod queries;
mod rig;
mod view;
