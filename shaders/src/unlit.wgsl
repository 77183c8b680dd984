// An unlit triangle in the world: half of a sprite, or part of a mod's polygon.

@group(1) @binding(0) var picture: texture_2d<f32>;
@group(2) @binding(0) var glow_layer: texture_2d<f32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
    @location(2) fog_depth: f32,
}

@vertex
fn vertex(@location(0) world: vec3f, @location(1) uv: vec2f, @location(2) color: vec4f) -> Fragment {
    let position = view.clip * vec4(world, 1.0);
    return Fragment(position, uv, color, position.w * view.fog_density);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let texel = sample_picture(picture, in.uv);
    var color = texel.rgb;
    if GLOW {
        color = min(color + sample_picture(glow_layer, in.uv).rgb, vec3(1.0));
    }
    if CUTOUT && texel.a < ALPHA_TEST_THRESHOLD {
        discard;
    }
    return fogged(tinted(color, in.color), in.fog_depth) * select(texel.a, 1.0, CUTOUT);
}
