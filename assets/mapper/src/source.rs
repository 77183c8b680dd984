//! Reads `.map` text, with id's texture alignment or Valve's.
//!
//! The brushes of `func_group` and `func_detail` join the world. Detail brushes do not block sight.

use glam::DVec3;
use temblor_base::token::{Token, Tokens};

use crate::MapError;
use crate::brush::{Brush, Fill};
use crate::geometry::{Plane, Planes};

#[derive(Clone, Debug, PartialEq)]
pub struct TexInfo {
    pub texture: String,
    pub axes: [DVec3; 2],
    pub offsets: [f64; 2],
}

#[derive(Default)]
pub struct Entity {
    pub pairs: Vec<(String, String)>,
    pub brushes: Vec<Brush>,
}

impl Entity {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.pairs.iter().rev().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    pub fn set(&mut self, key: &str, value: String) {
        self.pairs.retain(|(name, _)| name != key);
        self.pairs.push((key.into(), value));
    }

    pub fn classname(&self) -> &str {
        self.get("classname").unwrap_or("")
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.vector(key).map(|vector| vector.x)
    }

    pub fn vector(&self, key: &str) -> Option<DVec3> {
        let mut numbers = self.get(key)?.split_whitespace().map(|word| word.parse().unwrap_or(0.0));
        Some(DVec3::from_array([(); 3].map(|()| numbers.next().unwrap_or(0.0))))
    }
}

#[derive(Default)]
pub struct Map {
    /// The world comes first.
    pub entities: Vec<Entity>,
    pub planes: Planes,
    pub texinfos: Vec<TexInfo>,
}

impl Map {
    pub fn parse(text: &str) -> Result<Self, MapError> {
        let tokens = Tokens::new(text.as_bytes());
        let mut parser = Parser { text, tokens, position: 0, map: Self::default() };
        while let Some(opening) = parser.tokens.next() {
            parser.position = opening.span.start;
            if opening.text != b"{" {
                return Err(parser.error("an entity starts with {"));
            }
            let mut entity = parser.entity()?;
            let is_detail = entity.classname() == "func_detail";
            match parser.map.entities.first_mut() {
                Some(world) if is_detail || entity.classname() == "func_group" => {
                    for brush in &mut entity.brushes {
                        brush.is_detail |= is_detail;
                    }
                    world.brushes.append(&mut entity.brushes);
                }
                _ => parser.map.entities.push(entity),
            }
        }
        match parser.map.entities.first() {
            Some(world) if world.classname() == "worldspawn" && !world.brushes.is_empty() => Ok(parser.map),
            _ => Err(MapError::Source { line: 1, cause: "the first entity must be a worldspawn with brushes".into() }),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
    position: usize,
    map: Map,
}

impl<'a> Parser<'a> {
    fn error(&self, cause: &str) -> MapError {
        let line = 1 + self.text.as_bytes()[..self.position].iter().filter(|&&byte| byte == b'\n').count();
        MapError::Source { line, cause: cause.into() }
    }

    fn token(&mut self) -> Result<Token<'a>, MapError> {
        let token = self.tokens.next().ok_or_else(|| self.error("the text ends inside an entity"))?;
        self.position = token.span.start;
        Ok(token)
    }

    fn entity(&mut self) -> Result<Entity, MapError> {
        let mut entity = Entity::default();
        let text = |token: Token<'_>| String::from_utf8_lossy(token.text).into_owned();
        loop {
            let token = self.token()?;
            match token.text {
                b"}" if !token.quoted => return Ok(entity),
                b"{" if !token.quoted => entity.brushes.push(self.brush()?),
                _ => entity.pairs.push((text(token), text(self.token()?))),
            }
        }
    }

    fn brush(&mut self) -> Result<Brush, MapError> {
        let mut sides = Vec::new();
        while self.token()?.text != b"}" {
            // A side is read as a line, because the word splitter would cut a name such as `{grate`.
            let line = self.text.get(self.position..).and_then(|rest| rest.lines().next()).unwrap_or("");
            for _ in Tokens::new(line.as_bytes()).skip(1) {
                self.tokens.next();
            }
            let (plane, texinfo) = side(line).ok_or_else(|| self.error("this is not a side of a brush"))?;
            let texinfos = &mut self.map.texinfos;
            let known = texinfos.iter().position(|known| *known == texinfo).unwrap_or(texinfos.len());
            if known == texinfos.len() {
                texinfos.push(texinfo);
            }
            sides.push((self.map.planes.id(plane), known));
        }
        let fill = sides.first().map_or(Fill::Solid, |&(_, texinfo)| Fill::of(&self.map.texinfos[texinfo].texture));
        Brush::new(&sides, fill, &self.map.planes).ok_or_else(|| self.error("this brush encloses nothing"))
    }
}

fn side(line: &str) -> Option<(Plane, TexInfo)> {
    let line = line.split("//").next()?;
    let words: Vec<_> = line.split_whitespace().filter(|word| !["(", ")", "[", "]"].contains(word)).collect();
    let numbers = |words: &[&str]| -> Option<Vec<f64>> {
        words.iter().map(|word| word.parse().ok().filter(|number: &f64| number.is_finite())).collect()
    };
    let points = numbers(words.get(..9)?)?;
    let texture = words.get(9)?;
    let alignment = numbers(&words[10..])?;
    let [first, corner, last] = [0, 3, 6].map(|start| DVec3::from_slice(&points[start..]));
    let plane = Plane::through(corner, (first - corner).cross(last - corner).try_normalize()?);
    let (axes, offsets, scales) = match *alignment {
        [sx, sy, sz, s, tx, ty, tz, t, _, across, down, ..] => {
            ([DVec3::new(sx, sy, sz), DVec3::new(tx, ty, tz)], [s, t], [across, down])
        }
        [s, t, degrees, across, down, ..] => (projection(plane.normal, degrees), [s, t], [across, down]),
        _ => return None,
    };
    let axes = [0, 1].map(|index| if scales[index] == 0.0 { axes[index] } else { axes[index] / scales[index] });
    Some((plane, TexInfo { texture: texture.to_ascii_lowercase(), axes, offsets }))
}

/// Follows id's `TextureAxisFromPlane`: the texture is cast along the nearest axis, then turned.
fn projection(normal: DVec3, degrees: f64) -> [DVec3; 2] {
    let size = normal.abs();
    let (across, up) = if size.z >= size.x.max(size.y) - 1e-9 {
        (DVec3::X, DVec3::Y)
    } else if size.x >= size.y - 1e-9 {
        (DVec3::Y, DVec3::Z)
    } else {
        (DVec3::X, DVec3::Z)
    };
    let exact = |value: f64| if value.abs() < 1e-12 { 0.0 } else { value };
    let (sin, cos) = (exact(libm::sin(degrees.to_radians())), exact(libm::cos(degrees.to_radians())));
    [across * cos + up * sin, across * sin - up * cos]
}
