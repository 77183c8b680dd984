// One instance is one particle.

struct Fragment {
    @builtin(position) position: vec4f,
    // The offset from the centre, in radii. It is always 0 for a square.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) color: vec4f,
}

@vertex
fn vertex(
    @builtin(vertex_index) index: u32,
    @location(0) origin: vec3f,
    @location(1) scale: f32,
    @location(2) color: vec4f,
) -> Fragment {
    let centre = view.clip * vec4(origin, 1.0);
    let offset = quad_corner(index) * 2.0 - 1.0;
    let radius = scale * max(1.0 + centre.w * PARTICLE_GROWTH, PARTICLE_MIN_GROWTH);
    let position = centre + vec4(offset * view.particle_scale * radius, 0.0, 0.0);
    let seen = fogged(vec4(color.rgb, 1.0) * color.a, centre.w * view.fog_density);
    return Fragment(position, offset * view.particle_roundness, seen);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let pixel = max(fwidth(in.offset.x), 1e-5);
    return in.color * saturate((1.0 - length(in.offset)) / pixel + 0.5);
}
