//! The [`Frame`] that the game builds and a renderer draws, and the rules of the picture that both renderers follow.
//! This crate is internal to Temblor, and may change in any release.
//!
//! Start at [`Frame`]. It is a list of 3D [`View`]s and of 2D commands, which a [`Canvas`] makes. A renderer culls with
//! [`Visibility`] and [`EntityOrder`], and takes its formulas from [`light`], [`effects`] and [`MaterialTexels`].
//!
//! What must stay true:
//! - Building a frame draws nothing, and nothing here knows of a renderer, a window or a cvar.
//! - A rule that both renderers follow is written here, once.
//! - Numbers in a frame come from mods and may be NaN or huge. This crate's helpers make them harmless.

mod alias;
mod asset;
mod budget;
mod camera;
mod canvas;
mod draw;
pub mod effects;
mod entity;
mod frame;
pub mod light;
mod map_light;
mod material;
mod picture;
mod pictures;
mod pixel_rect;
mod settings;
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
pub use frame::{Frame, Pass};
pub use map_light::{Cone, FaceMapLight, MapLight};
pub use material::MaterialTexels;
pub use picture::Picture;
pub use pictures::Pictures;
pub use pixel_rect::PixelRect;
pub use settings::{Filter, Settings};
pub use sky_box::{CloudLayer, SkyBox, SkyWind};
pub use sprite::SpriteQuad;
pub use view::{Fog, Light, LightStyles, LiquidAlpha, Particle, Polygon, Vertex3d, View};
pub use visibility::{EntityOrder, Visibility};
