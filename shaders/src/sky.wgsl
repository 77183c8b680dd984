// A sky face showing the map's two scrolling layers.

@group(1) @binding(0) var back_layer: texture_2d<f32>;
@group(2) @binding(0) var front_layer: texture_2d<f32>;

@vertex
fn vertex(@location(0) position: vec3f, instance: Instance) -> Sky {
    return sky_corner(instance, position);
}

@fragment
fn fragment(in: Sky) -> @location(0) vec4f {
    let flattened = in.direction * vec3(1.0, 1.0, SKY_FLATTENING);
    let uv = flattened.xy * (SKY_SPREAD * inverseSqrt(dot(flattened, flattened)));
    let back = sample_picture(back_layer, uv + view.sky_scroll.x);
    let front = sample_picture(front_layer, uv + view.sky_scroll.y);
    return under_sky_fog(mix(back.rgb, front.rgb, front.a));
}
