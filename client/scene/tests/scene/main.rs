//! The frame, the picture cache and the rules of a view, through the crate's public face.

mod budget;
mod frames;
mod pictures;
mod views;
