// Sums a face's light in its map's atlas. One instance is one lightstyle's samples, one dynamic light or one map light.

// The map's light lump, wrapped into rows.
@group(1) @binding(0) var samples: texture_2d<f32>;

struct Layer {
    // Two opposite corners, in clip space.
    @location(0) corners: vec4f,
    @location(1) size: vec2u,
    @location(2) first_sample: u32,
    // What multiplies the samples; 0 for a light.
    @location(3) brightness: f32,
    // The centre in texels, the light there, and the reach; all 0 but for a dynamic light.
    @location(4) face_light: vec4f,
    // The light's colour; an alpha of 1 replaces the face's old light.
    @location(5) color: vec4f,
    // The texels between columns and between rows, for a dynamic light.
    @location(6) spacing: vec2f,
    // The rest is 0 but for a map light. This is the way from it to the first sample, and its height over the face.
    @location(7) first: vec4f,
    // The way from one column to the next, and one over the light's radius.
    @location(8) across: vec4f,
    @location(9) down: vec3f,
    // The cone's axis and base.
    @location(10) cone: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) first_and_width: vec2u,
    @location(2) @interpolate(flat) brightness: f32,
    @location(3) @interpolate(flat) face_light: vec4f,
    @location(4) @interpolate(flat) color: vec4f,
    @location(5) @interpolate(flat) spacing: vec2f,
    @location(6) @interpolate(flat) first: vec4f,
    @location(7) @interpolate(flat) across: vec4f,
    @location(8) @interpolate(flat) down: vec3f,
    @location(9) @interpolate(flat) cone: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, layer: Layer) -> Fragment {
    let corner = quad_corner(index);
    let position = vec4(mix(layer.corners.xy, layer.corners.zw, corner), 0.0, 1.0);
    let first_and_width = vec2(layer.first_sample, layer.size.x);
    return Fragment(
        position, corner * vec2f(layer.size), first_and_width, layer.brightness, layer.face_light, layer.color,
        layer.spacing, layer.first, layer.across, layer.down, layer.cone,
    );
}

// It follows `FaceMapLight::at`.
fn map_light_share(in: Fragment, place: vec2f) -> f32 {
    let offset = in.first.xyz + in.across.xyz * place.x + in.down * place.y;
    let distance = max(length(offset), 1.0);
    let in_cone = max(dot(offset, in.cone.xyz) / distance + in.cone.w, 0.0);
    return max(1.0 - distance * in.across.w, 0.0) * in_cone * in.first.w / distance;
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let place = vec2u(in.place);
    let index = in.first_and_width.x + place.y * in.first_and_width.y + place.x;
    let row_length = textureDimensions(samples).x;
    let baked = textureLoad(samples, vec2(index % row_length, index / row_length), 0).rgb * in.brightness;

    let offset = abs(vec2f(place) * in.spacing - in.face_light.xy);
    let distance = max(offset.x, offset.y) + min(offset.x, offset.y) * 0.5;
    let dynamic = select(0.0, in.face_light.z - distance, distance < in.face_light.w);
    return vec4(baked + in.color.rgb * ((dynamic + map_light_share(in, vec2f(place))) / 255.0), in.color.a);
}
