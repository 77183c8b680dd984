// What the two shaders of alias models share: all but how a vertex is posed.

@group(1) @binding(0) var skin: texture_2d<f32>;
@group(2) @binding(0) var glow_layer: texture_2d<f32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(perspective, centroid) light: vec3f,
    @location(2) fog_depth: f32,
    @location(3) @interpolate(flat) color: vec4f,
}

fn shade(normal: vec3f, to_light: vec3f) -> f32 {
    let facing = dot(normal, to_light);
    return 1.0 + max(facing, facing * BACK_SHADE);
}

fn place_vertex(instance: Instance, posed: vec3f, uv: vec2f, brightness: f32) -> Fragment {
    let position = to_clip(instance, to_world(instance, posed));
    return Fragment(position, uv, instance.light * brightness, position.w * view.fog_density, instance.color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let texel = sample_picture(skin, in.uv);
    var color = select(lit(texel, in.light), min(texel.rgb * in.light, vec3(1.0)), TEXEL_ALPHA);
    if GLOW {
        color = min(color + sample_picture(glow_layer, in.uv).rgb, vec3(1.0));
    }
    if CUTOUT && is_hole(texel) {
        discard;
    }
    return fogged(tinted(color, in.color), in.fog_depth) * select(1.0, texel.a, TEXEL_ALPHA);
}
