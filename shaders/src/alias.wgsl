// An alias model of vertex frames, between two poses.

struct Vertex {
    @location(0) uv: vec2f,
    @location(1) first_position: vec4u,
    @location(2) first_normal: vec4f,
    @location(3) second_position: vec4u,
    @location(4) second_normal: vec4f,
}

@vertex
fn vertex(corner: Vertex, instance: Instance) -> Fragment {
    let posed = mix(vec3f(corner.first_position.xyz), vec3f(corner.second_position.xyz), instance.blend);
    let first_shade = shade(corner.first_normal.xyz, instance.to_light);
    let second_shade = shade(corner.second_normal.xyz, instance.to_light);
    return place_vertex(instance, posed, corner.uv, mix(first_shade, second_shade, instance.blend));
}
