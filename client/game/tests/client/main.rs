//! The client against a server that each test plays by hand.

mod connection;
mod csqc;
mod demos;
mod hud;
mod models;
mod particles;
mod physics;
mod queries;
mod rig;
mod skeletons;
mod view;
