//! The engine through its public face, on the built-in game.

mod allocation;
mod bad_network;
mod client_module;
mod confinement;
mod faults;
mod frame_rates;
mod games;
mod huds;
mod map_lights;
mod maps;
mod online;
mod public_face;
mod rig;
mod settings;
mod starting;
