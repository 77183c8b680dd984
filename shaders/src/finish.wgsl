// Copies the frame to its destination, with straight alpha, gamma and contrast.

// The destination encodes sRGB as it stores, which must be undone beforehand.
override SRGB: bool = false;

@group(1) @binding(0) var frame: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Screen {
    return screen_corner(index);
}

@fragment
fn fragment(in: Screen) -> @location(0) vec4f {
    let pixel = textureLoad(frame, source_pixel(in.place), 0);
    // Additive drawing leaves colour with no alpha.
    let alpha = max(max(pixel.r, pixel.g), max(pixel.b, pixel.a));
    let straight = pixel.rgb / max(alpha, 1e-6);
    var color = saturate(pow(max(straight * view.gamma_and_contrast.y, vec3(1e-30)), vec3(view.gamma_and_contrast.x)));
    if SRGB {
        color = select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045));
    }
    return vec4(color, alpha);
}
