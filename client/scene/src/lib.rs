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
mod material;
mod patches;
mod picture;
mod pictures;
mod pixel_rect;
mod sky_box;
mod sprite;
pub mod texture;
mod view;
mod visibility;

pub use alias::{AliasModel, PlayerColors};
pub use asset::AssetCache;
pub use camera::{Bounds, Camera, Frustum, ParticleShape};
pub use canvas::{Canvas, GLYPH_SIZE, Paint};
pub use draw::{Blend, Draw, Patch, Rect, Shape, Tag, Vertex2d};
pub use entity::{Entity, EntityFlags, Model};
pub use frame::{Filter, Frame, Pass, Settings};
pub use material::MaterialTexels;
pub use picture::Picture;
pub use pictures::Pictures;
pub use pixel_rect::PixelRect;
pub use sky_box::SkyBox;
pub use sprite::SpriteQuad;
pub use view::{Fog, Light, LightStyles, LiquidAlpha, Particle, Polygon, Vertex3d, View};
pub use visibility::{EntityOrder, Visibility};
