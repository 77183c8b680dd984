// A sky face showing a sky box. The cube's axes are the world's.

@group(1) @binding(0) var cube: texture_cube<f32>;

@vertex
fn vertex(@location(0) position: vec3f, instance: Instance) -> Sky {
    return sky_corner(instance, position);
}

@fragment
fn fragment(in: Sky) -> @location(0) vec4f {
    return under_sky_fog(textureSample(cube, texture_sampler, in.direction).rgb);
}
