//! Whole games: a little map, a mod compiled from the test's own text, and scripted clients.

mod client;
mod commands;
mod extensions;
mod game;
mod ironwail;
mod language;
mod levels;
mod limits;
mod messages;
mod modules;
mod physics;
mod quirks;
mod rerelease;
mod rotation;
mod saves;
mod searches;
mod skeletons;
