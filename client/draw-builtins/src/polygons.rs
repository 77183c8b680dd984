//! Polygons that a module gives corner by corner, for the scene or straight onto the screen.

use std::sync::Arc;

use glam::Vec3;
use temblor_scene::{Blend, Paint, Picture, Vertex2d, Vertex3d};
use temblor_vm::{Outcome, Value, Vm};

use crate::{Dialect, DrawContext, arg_name, arg_point};

const FLAT: i32 = 1 << 2;
const OUTLINE: i32 = 1 << 11;
const MAX_CORNERS: usize = 1024;

#[derive(Default)]
pub struct PolygonBuilder {
    picture: Option<Arc<Picture>>,
    blend: Blend,
    /// Whether the polygon goes on the screen, and not into the scene.
    flat: bool,
    outline: bool,
    corners: Vec<Vertex3d>,
    flat_corners: Vec<Vertex2d>,
}

pub fn begin(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let flags = vm.arg_whole(1);
    let (picture, blend) = context.picture(arg_name(vm, 0), crate::blend(flags));
    // DarkPlaces takes a polygon for the screen unless a scene is being built.
    let implied = flags & FLAT != 0 || context.drawing.dialect == Dialect::DarkPlaces && !context.drawing.scene.is_open;
    let builder = &mut context.drawing.polygon;
    (builder.picture, builder.blend) = (picture, blend);
    (builder.flat, builder.outline) = (vm.optional_arg(2).unwrap_or(implied), flags & OUTLINE != 0);
    builder.corners.clear();
    Ok(Value::VOID)
}

pub fn vertex(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let corners = &mut context.drawing.polygon.corners;
    if corners.len() < MAX_CORNERS {
        corners.push(Vertex3d {
            position: vm.arg(0),
            uv: arg_point(vm, 1),
            color: vm.arg::<Vec3>(2).extend(vm.arg(3)),
        });
    }
    Ok(Value::VOID)
}

/// More corners may follow without another `R_BeginPolygon`. Two corners make a line.
pub fn end(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let mut builder = std::mem::take(&mut context.drawing.polygon);
    let corners = &builder.corners;
    let paint = Paint { blend: builder.blend, ..Paint::WHITE };
    if builder.outline || corners.len() == 2 {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let count = if corners.len() == 2 { 1 } else { corners.len() };
        for (from, to) in edges.take(count) {
            edge(vm, context, &builder, from, to);
        }
    } else if builder.flat {
        let flatten = |&Vertex3d { position, uv, color }| Vertex2d { position: position.truncate(), uv, color };
        builder.flat_corners.clear();
        builder.flat_corners.extend(corners.iter().map(flatten));
        context.paint(vm, None, |canvas| canvas.polygon(builder.picture.as_ref(), &builder.flat_corners, paint));
    } else {
        context.drawing.scene.view.add_polygon(builder.picture.as_ref(), builder.blend, corners);
    }
    builder.corners.clear();
    context.drawing.polygon = builder;
    Ok(Value::VOID)
}

/// In a scene, a line is a ribbon that faces the camera as it now stands, about a pixel wide.
fn edge(vm: &Vm, context: &mut DrawContext<'_>, builder: &PolygonBuilder, from: &Vertex3d, to: &Vertex3d) {
    if builder.flat {
        let paint = Paint { color: from.color, blend: builder.blend };
        return context
            .paint(vm, None, |canvas| canvas.line(from.position.truncate(), to.position.truncate(), 0.0, paint));
    }
    let camera = context.drawing.camera();
    let across = (to.position - from.position).cross(from.position - camera.origin).normalize_or_zero();
    let corner = |(end, side): (&Vertex3d, f32)| {
        let half_pixel = 0.6 * end.position.distance(camera.origin) / camera.focal_length().x;
        Vertex3d { position: end.position + across * side * half_pixel, ..*end }
    };
    let corners = [(from, -1.0), (to, -1.0), (to, 1.0), (from, 1.0)].map(corner);
    context.drawing.scene.view.add_polygon(None, builder.blend, &corners);
}
