// A sky face showing a sky box. The cube's axes are the world's.

@group(1) @binding(0) var cube: texture_cube<f32>;

@vertex
fn vertex(@location(0) position: vec3f, instance: Instance) -> Sky {
    return sky_corner(instance, position);
}

// Returns how much a layer of clouds changes the colour beneath it.
fn cloud(direction: vec3f, layer: vec4f, base: vec3f) -> vec3f {
    let texel = textureSample(cube, texture_sampler, direction + layer.xyz);
    return (texel.rgb - base) * (texel.a * layer.w);
}

@fragment
fn fragment(in: Sky) -> @location(0) vec4f {
    let base = textureSample(cube, texture_sampler, in.direction).rgb;
    var color = base;
    if TEXEL_ALPHA {
        let direction = normalize(in.direction);
        color += cloud(direction, view.cloud_layers[0], base) + cloud(direction, view.cloud_layers[1], base);
    }
    return under_sky_fog(color);
}
