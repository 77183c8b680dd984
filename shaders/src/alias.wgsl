// An alias model, between two poses.

@group(1) @binding(0) var skin: texture_2d<f32>;

struct Corner {
    @location(0) source: vec2f,
    @location(1) first_position: vec4f,
    @location(2) first_normal: vec4f,
    @location(3) second_position: vec4f,
    @location(4) second_normal: vec4f,
}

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

@vertex
fn vertex(corner: Corner, placement: Placement) -> Fragment {
    let posed = mix(corner.first_position.xyz, corner.second_position.xyz, placement.blend);
    let position = to_clip(placement, to_world(placement, posed));
    let first_shade = shade(corner.first_normal.xyz, placement.to_light);
    let second_shade = shade(corner.second_normal.xyz, placement.to_light);
    let light = placement.light * mix(first_shade, second_shade, placement.blend);
    return Fragment(position, corner.source, light, position.w * view.fog_thickness, placement.color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let texel = sample_picture(skin, in.source);
    if CUTOUT && is_hole(texel) {
        discard;
    }
    return fogged(tinted(lit(texel, in.light), in.color), in.murk);
}
