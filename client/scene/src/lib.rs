//! The [`Frame`] that the game builds and a renderer draws, and the rules of the picture that both renderers follow.
//!
//! Invariant: building a frame draws nothing, and nothing here knows of a renderer, a window or a cvar.
#![doc(hidden)]

mod alias;
mod allowance;
mod asset;
mod camera;
mod canvas;
mod draw;
pub mod effects;
mod entity;
mod frame;
pub mod light;
mod picture;
mod pictures;
mod sky_box;
mod sprite;
pub mod texture;
mod view;
mod visibility;

pub use alias::skin_indices;
pub use asset::AssetCache;
pub use camera::{Bounds, Camera, Frustum};
pub use canvas::{Canvas, GLYPH_SIZE, Paint};
pub use draw::{Blend, Draw, Patch, Rect, Shape, Tag, Vertex2d};
pub use entity::{AliasModel, Entity, EntityFlags, Model, PlayerColors};
pub use frame::{Filter, Frame, Pass, PixelRect, Settings};
pub use picture::Picture;
pub use pictures::Pictures;
pub use sky_box::SkyBox;
pub use sprite::SpriteQuad;
pub use view::{Fog, Light, LightStyles, LiquidAlpha, Particle, ParticleShape, Polygon, Vertex3d, View};
pub use visibility::{EntityOrder, Visibility};
