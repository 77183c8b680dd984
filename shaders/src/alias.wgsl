// An alias model of vertex frames, between two poses.

struct Corner {
    @location(0) source: vec2f,
    @location(1) first_position: vec4u,
    @location(2) first_normal: vec4f,
    @location(3) second_position: vec4u,
    @location(4) second_normal: vec4f,
}

@vertex
fn vertex(corner: Corner, placement: Placement) -> Fragment {
    let posed = mix(vec3f(corner.first_position.xyz), vec3f(corner.second_position.xyz), placement.blend);
    let first_shade = shade(corner.first_normal.xyz, placement.to_light);
    let second_shade = shade(corner.second_normal.xyz, placement.to_light);
    return place_vertex(placement, posed, corner.source, mix(first_shade, second_shade, placement.blend));
}
