//! Writes `.map` text from a description in rooms, blocks and entities.
//!
//! A room is a box of air. Walls grow round all the rooms, with openings wherever two touch or overlap.

use std::fmt::{self, Write};

use glam::DVec3;

use crate::{CompiledMap, MapError};

pub type Point = [i32; 3];
const WALL: i32 = 16;

/// The textures of what faces up, sideways and down. A name may be followed by its offsets, angle and scales.
#[derive(Clone, Debug)]
pub struct Surfaces {
    pub top: String,
    pub side: String,
    pub bottom: String,
}

impl From<&str> for Surfaces {
    fn from(texture: &str) -> Self {
        [texture; 3].into()
    }
}

/// For a room, the three are floor, walls and ceiling.
impl From<[&str; 3]> for Surfaces {
    fn from(textures: [&str; 3]) -> Self {
        let [top, side, bottom] = textures.map(str::to_owned);
        Self { top, side, bottom }
    }
}

/// A brush: the convex hull of some points.
#[derive(Clone, Debug)]
pub struct Shape {
    pub points: Vec<Point>,
    pub surfaces: Surfaces,
}

impl Shape {
    pub fn hull(points: impl IntoIterator<Item = Point>, surfaces: impl Into<Surfaces>) -> Self {
        Self { points: points.into_iter().collect(), surfaces: surfaces.into() }
    }

    pub fn block(mins: Point, maxs: Point, surfaces: impl Into<Surfaces>) -> Self {
        Self::hull((0..8).map(|corner| [0, 1, 2].map(|axis| [mins, maxs][corner >> axis & 1][axis])), surfaces)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let points: Vec<_> = self.points.iter().map(|point| DVec3::from_array(point.map(f64::from))).collect();
        let pairs =
            |from: usize| (from..self.points.len()).flat_map(|b| (b + 1..self.points.len()).map(move |c| (b, c)));
        let mut normals: Vec<DVec3> = Vec::new();
        writeln!(out, "{{")?;
        for (a, b, c) in (0..points.len()).flat_map(|a| pairs(a + 1).flat_map(move |(b, c)| [(a, b, c), (c, b, a)])) {
            let normal = (points[a] - points[b]).cross(points[c] - points[b]);
            let is_side = normal != DVec3::ZERO && points.iter().all(|&point| (point - points[b]).dot(normal) <= 0.0);
            if !is_side || normals.iter().any(|known| known.cross(normal) == DVec3::ZERO && known.dot(normal) > 0.0) {
                continue;
            }
            normals.push(normal);
            for [x, y, z] in [a, b, c].map(|index| self.points[index]) {
                write!(out, "( {x} {y} {z} ) ")?;
            }
            let texture = match normal.z {
                rise if rise.abs() < normal.x.abs().max(normal.y.abs()) => &self.surfaces.side,
                rise if rise > 0.0 => &self.surfaces.top,
                _ => &self.surfaces.bottom,
            };
            let words: Vec<_> = texture.split_whitespace().collect();
            let defaults = ["skip", "0", "0", "0", "1", "1"];
            writeln!(out, "{}", [&words, &defaults[words.len().min(defaults.len())..]].concat().join(" "))?;
        }
        writeln!(out, "}}")
    }
}

#[derive(Clone, Debug, Default)]
pub struct Draft {
    rooms: Vec<([Point; 2], Surfaces)>,
    shapes: Vec<Shape>,
    settings: String,
    entities: String,
}

impl Draft {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a room with the textures `floor`, `wall` and `ceiling`.
    pub fn room(&mut self, mins: Point, maxs: Point) -> &mut Self {
        self.room_of(mins, maxs, ["floor", "wall", "ceiling"])
    }

    /// Give the ceiling a texture named `sky...` to open it to the sun.
    pub fn room_of(&mut self, mins: Point, maxs: Point, surfaces: impl Into<Surfaces>) -> &mut Self {
        self.rooms.push(([mins, maxs], surfaces.into()));
        self
    }

    /// The texture decides what it is: `*water`, `*slime`, `*lava`, `sky`, `clip`, or anything else for solid.
    pub fn block(&mut self, mins: Point, maxs: Point, surfaces: impl Into<Surfaces>) -> &mut Self {
        self.shape(Shape::block(mins, maxs, surfaces))
    }

    pub fn shape(&mut self, shape: Shape) -> &mut Self {
        self.shapes.push(shape);
        self
    }

    /// Sets a key of worldspawn.
    pub fn set(&mut self, key: &str, value: &str) -> &mut Self {
        self.settings += &pairs(&[(key, value)]);
        self
    }

    pub fn entity(&mut self, classname: &str, [x, y, z]: Point, keys: &[(&str, &str)]) -> &mut Self {
        self.brush_entity(classname, &[], &[&[("origin", format!("{x} {y} {z}").as_str())], keys].concat())
    }

    /// Adds a door, lift or trigger. The first is the model `*1`.
    pub fn brush_entity(&mut self, classname: &str, shapes: &[Shape], keys: &[(&str, &str)]) -> &mut Self {
        let brushes: String = shapes.iter().map(Shape::to_string).collect();
        self.entities += &format!("{{\n{}{}{brushes}}}\n", pairs(&[("classname", classname)]), pairs(keys));
        self
    }

    pub fn light(&mut self, origin: Point, brightness: u32) -> &mut Self {
        self.entity("light", origin, &[("light", &brightness.to_string())])
    }

    /// The player's origin is 24 units above the floor.
    pub fn start(&mut self, origin: Point, yaw: i32) -> &mut Self {
        self.entity("info_player_start", origin, &[("angle", &yaw.to_string())])
    }

    /// Compiles it with chequered textures.
    pub fn compile(&self) -> Result<CompiledMap, MapError> {
        crate::compile(&self.to_string(), &[])
    }

    fn walls(&self) -> Vec<Shape> {
        let mut walls = Vec::new();
        for (room, surfaces) in &self.rooms {
            for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)] {
                let mut slab = *room;
                slab[1 - end][axis] = room[end][axis];
                slab[end][axis] += [-WALL, WALL][end];
                let texture = if axis < 2 { &surfaces.side } else { [&surfaces.top, &surfaces.bottom][end] };
                let pieces = self.rooms.iter().fold(vec![slab], |pieces, (air, _)| {
                    pieces.into_iter().flat_map(|piece| subtract(piece, air)).collect()
                });
                // The edge of a floor shows in the wall of a pit, so it takes the wall's texture.
                let is_sky = texture.starts_with("sky") || surfaces.side.starts_with("sky");
                let edge = if axis == 2 && !is_sky { &surfaces.side } else { texture };
                let faces = [texture, edge, texture].map(String::as_str);
                walls.extend(pieces.into_iter().map(|[mins, maxs]| Shape::block(mins, maxs, faces)));
            }
        }
        walls
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{{\n\"classname\" \"worldspawn\"\n{}", self.settings)?;
        self.walls().iter().chain(&self.shapes).try_for_each(|shape| shape.fmt(out))?;
        out.write_char('}')?;
        write!(out, "\n{}", self.entities)
    }
}

fn pairs(keys: &[(&str, &str)]) -> String {
    keys.iter().map(|(key, value)| format!("\"{key}\" \"{value}\"\n")).collect()
}

/// Returns the boxes that fill what is left of one when another is taken from it.
fn subtract(mut rest: [Point; 2], hole: &[Point; 2]) -> Vec<[Point; 2]> {
    if (0..3).any(|axis| rest[0][axis] >= hole[1][axis] || rest[1][axis] <= hole[0][axis]) {
        return vec![rest];
    }
    let mut pieces = Vec::new();
    for (axis, end) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        if (hole[end][axis] - rest[end][axis]) * [1, -1][end] > 0 {
            let mut piece = rest;
            piece[1 - end][axis] = hole[end][axis];
            rest[end][axis] = hole[end][axis];
            pieces.push(piece);
        }
    }
    pieces
}
