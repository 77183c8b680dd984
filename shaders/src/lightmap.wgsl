// Sums a face's light in its map's atlas. One instance is one lightstyle's samples, or one dynamic light.

// The map's light lump, wrapped into rows.
@group(1) @binding(0) var samples: texture_2d<f32>;

struct Layer {
    // Two opposite corners, in clip space.
    @location(0) corners: vec4f,
    @location(1) size: vec2u,
    @location(2) first_sample: u32,
    // What multiplies the samples; 0 for a dynamic light.
    @location(3) brightness: f32,
    // The centre in texels, the light there, and the reach; all 0 for a lightstyle.
    @location(4) face_light: vec4f,
    // The dynamic light's colour; an alpha of 1 replaces the face's old light.
    @location(5) color: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) first_and_width: vec2u,
    @location(2) @interpolate(flat) brightness: f32,
    @location(3) @interpolate(flat) face_light: vec4f,
    @location(4) @interpolate(flat) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, layer: Layer) -> Fragment {
    let corner = quad_corner(index);
    let position = vec4(mix(layer.corners.xy, layer.corners.zw, corner), 0.0, 1.0);
    let first_and_width = vec2(layer.first_sample, layer.size.x);
    return Fragment(position, corner * vec2f(layer.size), first_and_width, layer.brightness, layer.face_light, layer.color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let place = vec2u(in.place);
    let index = in.first_and_width.x + place.y * in.first_and_width.y + place.x;
    let row_length = textureDimensions(samples).x;
    let baked = textureLoad(samples, vec2(index % row_length, index / row_length), 0).rgb * in.brightness;

    let offset = abs(vec2f(place) * LIGHT_STEP - in.face_light.xy);
    let distance = max(offset.x, offset.y) + min(offset.x, offset.y) * 0.5;
    let dynamic = select(0.0, in.face_light.z - distance, distance < in.face_light.w) / 255.0;
    return vec4(baked + in.color.rgb * dynamic, in.color.a);
}
