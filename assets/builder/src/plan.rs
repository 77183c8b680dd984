//! Turns a level's `.plan` into `.map` text. `levels/parts.plan` lists the words of the language.

use std::collections::BTreeMap;

use anyhow::Result;
use glam::{IVec3, Vec2};
use temblor_mapper::{Draft, Point, Shape, Surfaces};

use crate::noise::wave;
use crate::outline::{self, Line};

/// The straight pieces in each half of an arch.
const ARCH_PIECES: i32 = 4;
/// The share of a full circle that each half curves through; less than a quarter makes it pointed.
const ARCH_TURNS: f32 = 0.19;

/// Where the lines being read stand in the level.
#[derive(Clone, Copy)]
struct Placement {
    origin: IVec3,
    x_axis: IVec3,
    y_axis: IVec3,
}

impl Placement {
    fn point(&self, [x, y, z]: Point) -> Point {
        (self.origin + self.x_axis * x + self.y_axis * y + IVec3::Z * z).into()
    }

    fn moved(self, offset: Point, degrees: i32) -> Self {
        let turn = |frame: Self, _| Self { x_axis: frame.y_axis, y_axis: -frame.x_axis, ..frame };
        (0..degrees.rem_euclid(360) / 90).fold(Self { origin: self.point(offset).into(), ..self }, turn)
    }

    fn yaw(&self, degrees: i32) -> i32 {
        let of = |axis: IVec3| if axis.x == 0 { 90 * axis.y } else { 90 - 90 * axis.x };
        (of(self.x_axis) + degrees * self.x_axis.cross(self.y_axis).z).rem_euclid(360)
    }
}

struct Planner<'a> {
    draft: Draft,
    parts: BTreeMap<&'a str, &'a [Line]>,
    /// The brushes of the entity being read; at the top, the level's detail.
    shapes: Vec<Shape>,
}

pub fn to_map(level: &str) -> Result<String> {
    let files = [outline::read("levels/parts.plan")?, outline::read(&format!("levels/{level}.plan"))?];
    let mut planner = Planner { draft: Draft::new(), parts: BTreeMap::new(), shapes: Vec::new() };
    let frame = Placement { origin: IVec3::ZERO, x_axis: IVec3::X, y_axis: IVec3::Y };
    files.iter().try_for_each(|lines| planner.read(lines, frame))?;
    planner.draft.set("wad", "temblor.wad").brush_entity("func_detail", &planner.shapes, &[]);
    Ok(format!("// Game: Quake\n// Made from levels/{level}.plan by temblor-builder.\n{}", planner.draft))
}

impl<'a> Planner<'a> {
    fn read(&mut self, lines: &'a [Line], frame: Placement) -> Result<()> {
        lines.iter().try_for_each(|line| self.read_line(line, frame))
    }

    fn read_line(&mut self, line: &'a Line, frame: Placement) -> Result<()> {
        match line.keyword() {
            "part" => _ = self.parts.insert(line.word(1)?, &line.children),
            "set" => _ = self.draft.set(line.word(1)?, line.word(2)?),
            "at" => self.read(&line.children, placed(line, frame)?)?,
            "mirror" => {
                self.read(&line.children, frame)?;
                self.read(&line.children, Placement { x_axis: -frame.x_axis, ..frame })?;
            }
            "repeat" => {
                let [count, x, y, z] = line.numbers(1)?;
                (0..count).try_for_each(|n| self.read(&line.children, frame.moved([x * n, y * n, z * n], 0)))?;
            }
            "room" => {
                let [x, y, z, far_x, far_y, far_z] = line.numbers(1)?;
                let [near, far] = [[x, y, z], [far_x, far_y, far_z]].map(|point| IVec3::from(frame.point(point)));
                self.draft.room_of(
                    near.min(far).into(),
                    near.max(far).into(),
                    [line.word(7)?, line.word(8)?, line.word(9)?],
                );
            }
            "entity" => {
                let keys = keys(line, 5, frame)?;
                self.draft.entity(line.word(1)?, frame.point(line.numbers(2)?), &borrowed(&keys));
            }
            "brushes" => {
                let outer = std::mem::take(&mut self.shapes);
                self.read(&line.children, frame)?;
                let shapes = std::mem::replace(&mut self.shapes, outer);
                self.draft.brush_entity(line.word(1)?, &shapes, &borrowed(&keys(line, 2, frame)?));
            }
            name => match self.parts.get(name) {
                Some(part) => self.read(part, placed(line, frame)?)?,
                None => {
                    for solid in solids(line)? {
                        let points: Vec<_> = solid.into_iter().map(|point| frame.point(point)).collect();
                        self.shapes.push(Shape { surfaces: surfaces(line, &points)?, points });
                    }
                }
            },
        }
        Ok(())
    }
}

fn placed(line: &Line, frame: Placement) -> Result<Placement> {
    match line.all_numbers(1)[..] {
        [x, y, z] => Ok(frame.moved([x, y, z], 0)),
        [x, y, z, degrees] if degrees % 90 == 0 => Ok(frame.moved([x, y, z], degrees)),
        _ => Err(line.error("a place is three numbers, and perhaps a multiple of 90 degrees")),
    }
}

fn keys(line: &Line, start: usize, frame: Placement) -> Result<Vec<(&str, String)>> {
    let pair = |index: usize| {
        let key = line.word(index)?;
        let value = line.word(index + 1)?;
        // An angle of -1 or -2 means up or down.
        let yaw = value.parse().ok().filter(|&degrees| key == "angle" && degrees >= 0);
        Ok((key, yaw.map_or(value.to_owned(), |degrees| frame.yaw(degrees).to_string())))
    };
    (start..line.words.len()).step_by(2).map(pair).collect()
}

fn borrowed<'a>(keys: &'a [(&str, String)]) -> Vec<(&'a str, &'a str)> {
    keys.iter().map(|(key, value)| (*key, value.as_str())).collect()
}

/// The textures that end a line. One marked `^` starts at the top corner of the brush's broader side.
fn surfaces(line: &Line, points: &[Point]) -> Result<Surfaces> {
    const MAX_REPEAT: i32 = 384;
    let corners = points.iter().map(|&point| IVec3::from(point));
    let (mins, maxs) = corners.fold((IVec3::MAX, IVec3::MIN), |(mins, maxs), point| (mins.min(point), maxs.max(point)));
    let left = if maxs.x - mins.x >= maxs.y - mins.y { mins.x } else { mins.y };
    let offsets = [-left, maxs.z].map(|offset| offset.rem_euclid(MAX_REPEAT));
    let aligned = |name: &String| {
        name.strip_prefix('^').map_or(name.clone(), |name| format!("{name} {} {}", offsets[0], offsets[1]))
    };
    let names: Vec<_> = line.words[1 + line.all_numbers::<i32>(1).len()..].iter().map(aligned).collect();
    match &names[..] {
        [all] => Ok(all.as_str().into()),
        [ends, side] => Ok([ends, side, ends].map(String::as_str).into()),
        _ => Err(line.error("a brush takes one texture, or one for its top and bottom and one for its sides")),
    }
}

/// Returns the corners of each convex piece of a shape.
fn solids(line: &Line) -> Result<Vec<Vec<Point>>> {
    let block = |mins, maxs| Shape::block(mins, maxs, "").points;
    let extruded = |profile: &[[i32; 2]], ends: [i32; 2]| -> Vec<Point> {
        ends.iter().flat_map(|&y| profile.iter().map(move |&[x, z]| [x, y, z])).collect()
    };
    Ok(match (line.keyword(), &line.all_numbers(1)[..]) {
        ("box", &[x, y, z, far_x, far_y, far_z]) => vec![block([x, y, z], [far_x, far_y, far_z])],
        ("hull", numbers) => vec![numbers.as_chunks().0.into()],
        ("prism", [near, far, profile @ ..]) => vec![extruded(profile.as_chunks().0, [*near, *far])],
        (kind @ ("round" | "square"), &[x, y, bottom, top, lower_radius, upper_radius]) => {
            let ring = |(z, radius): (i32, i32)| {
                let flat = if kind == "round" { (radius * 5 + 6) / 12 } else { radius };
                let quarter = move |[east, north]: [i32; 2]| {
                    [[radius, flat], [flat, radius]].map(|[a, b]| [x + a * east, y + b * north, z])
                };
                [[1, 1], [1, -1], [-1, 1], [-1, -1]].into_iter().flat_map(quarter)
            };
            vec![[(bottom, lower_radius), (top, upper_radius)].into_iter().flat_map(ring).collect()]
        }
        ("stairs", &[x, y, z, far_x, far_y, far_z, steps]) => {
            let front = |step| y + (far_y - y) * step / steps;
            let top = |step| z + (far_z - z) * step / steps;
            (0..steps).map(|step| block([x, front(step), top(step)], [far_x, far_y, top(step + 1)])).collect()
        }
        ("arch", &[near, far, half_width, spring, apex, top]) => {
            let curve = arch_curve(half_width, spring, apex);
            curve
                .windows(2)
                .map(|pair| extruded(&[pair[0], pair[1], [pair[1][0], top], [pair[0][0], top]], [near, far]))
                .collect()
        }
        ("rib", &[near, far, half_width, spring, apex, thickness]) => {
            let [inner, outer] = [0, thickness].map(|more| arch_curve(half_width + more, spring, apex + more * 9 / 8));
            inner
                .windows(2)
                .zip(outer.windows(2))
                .map(|(inner, outer)| extruded(&[inner, outer].concat(), [near, far]))
                .collect()
        }
        (other, _) => {
            return Err(line.error(format_args!("{other} is not a part, or not a shape of that many numbers")));
        }
    })
}

/// Returns the x and z of the points along a pointed arch that is centred on x = 0.
fn arch_curve(half_width: i32, spring: i32, apex: i32) -> Vec<[i32; 2]> {
    let on_circle = |turns: f32| Vec2::new(1.0 - wave(turns + 0.25), wave(turns));
    let point = |step: i32| {
        let share =
            on_circle(ARCH_TURNS * (ARCH_PIECES - step.abs()) as f32 / ARCH_PIECES as f32) / on_circle(ARCH_TURNS);
        let [x, z] = [half_width as f32 * (1.0 - share.x), (apex - spring) as f32 * share.y].map(|n| n.round() as i32);
        [x * step.signum(), spring + z]
    };
    (-ARCH_PIECES..=ARCH_PIECES).map(point).collect()
}
