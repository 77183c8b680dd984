// A 2D triangle. Its picture is a region of an atlas, and repeats.

@group(1) @binding(0) var atlas: texture_2d<f32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
    // The picture's position and size in the atlas.
    @location(2) @interpolate(flat) region: vec4f,
}

// This fraction of a texel settles a pixel centre that falls on a texel's edge the same way on every driver.
const NUDGE = 1.0 / 512.0;

@vertex
fn vertex(
    @location(0) position: vec2f,
    @location(1) uv: vec2f,
    @location(2) color: vec4f,
    @location(3) region: vec4u,
) -> Fragment {
    return Fragment(vec4(position, 0.0, 1.0), uv + NUDGE / vec2f(region.zw), color, vec4f(region));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let inside = min(fract(in.uv) * in.region.zw, in.region.zw - 0.5);
    let texel = textureLoad(atlas, vec2i(in.region.xy) + vec2i(inside), 0);
    return vec4(texel.rgb, 1.0) * texel.a * in.color;
}
