// An alias model whose vertices each follow up to four bones.

// Each column holds a row of a bone's matrix, so a point multiplies it from the left.
@group(3) @binding(0) var<uniform> bones: array<mat3x4f, MAX_BONES>;

struct Vertex {
    @location(0) uv: vec2f,
    @location(1) position: vec3f,
    @location(2) normal: vec4f,
    @location(3) bones: vec4u,
    @location(4) weights: vec4f,
}

@vertex
fn vertex(corner: Vertex, instance: Instance) -> Fragment {
    let skinning = bones[corner.bones.x] * corner.weights.x + bones[corner.bones.y] * corner.weights.y
        + bones[corner.bones.z] * corner.weights.z + bones[corner.bones.w] * corner.weights.w;
    let normal = vec4(corner.normal.xyz, 0.0) * skinning;
    let brightness = shade(normal / max(length(normal), 1e-12), instance.to_light);
    return place_vertex(instance, vec4(corner.position, 1.0) * skinning, corner.uv, brightness);
}
