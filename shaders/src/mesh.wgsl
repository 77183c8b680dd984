// What the two shaders of alias models share: all but how a vertex is posed.

@group(1) @binding(0) var skin: texture_2d<f32>;
@group(2) @binding(0) var glow_layer: texture_2d<f32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) source: vec2f,
    @location(1) @interpolate(perspective, centroid) light: vec3f,
    @location(2) murk: f32,
    @location(3) @interpolate(flat) color: vec4f,
}

fn shade(normal: vec3f, to_light: vec3f) -> f32 {
    let facing = dot(normal, to_light);
    return 1.0 + max(facing, facing * BACK_SHADE);
}

fn place_vertex(placement: Placement, posed: vec3f, source: vec2f, brightness: f32) -> Fragment {
    let position = to_clip(placement, to_world(placement, posed));
    return Fragment(position, source, placement.light * brightness, position.w * view.fog_thickness, placement.color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let texel = sample_picture(skin, in.source);
    var color = select(lit(texel, in.light), min(texel.rgb * in.light, vec3(1.0)), TEXEL_ALPHA);
    if GLOW {
        color = min(color + sample_picture(glow_layer, in.source).rgb, vec3(1.0));
    }
    if CUTOUT && is_hole(texel) {
        discard;
    }
    return fogged(tinted(color, in.color), in.murk) * select(1.0, texel.a, TEXEL_ALPHA);
}
