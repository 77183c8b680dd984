// Lays a view that was drawn off screen into the frame: enlarged, and rippled if it is under water.

@group(1) @binding(0) var drawn: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    return screen_corner(index);
}

@fragment
fn fragment(in: Screen) -> @location(0) vec4f {
    var place = in.place;
    if LIQUID {
        let sway = vec2(1.0, view.ripple_aspect) * RIPPLE_SWAY;
        let inset = sway + place * (1.0 - 2.0 * sway);
        place = inset + sway * sin(vec2(inset.y / view.ripple_aspect, inset.x) * RIPPLE_FREQUENCY + view.phase);
    }
    return textureLoad(drawn, source_pixel(place), 0);
}
