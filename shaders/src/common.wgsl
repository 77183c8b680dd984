// What every shader shares.
//
// A CPU driver runs both sides of a branch, and tests depth late in any shader that may discard. So
// what a draw does not need is switched off by these constants, and is then not compiled at all.

override FOG: bool = false;
// Holes are discarded.
override CUTOUT: bool = false;
override LIQUID: bool = false;
// A glow layer is added after lighting.
override GLOW: bool = false;
// The texture's alpha is its opacity. In a sky box, that is the opacity of the drifting clouds.
override TEXEL_ALPHA: bool = false;
// Texels stay square although the sampler is smooth, which an anisotropic sampler has to be.
override CRISP: bool = false;

const TAU = 6.2831853;

struct View {
    clip: mat4x4f,
    eye: vec3f,
    // The angle of liquids' and the ripple's waves.
    phase: f32,
    fog_color: vec3f,
    fog_density: f32,
    sky_scroll: vec2f,
    sky_fog: f32,
    texture_step: u32,
    // It scales a particle's corner to clip space.
    particle_scale: vec2f,
    // It is 1 for round particles, and 0 for square ones.
    particle_roundness: f32,
    // The viewport's width over its height.
    ripple_aspect: f32,
    // The pixels of the source that a screen pass stretches over its viewport.
    source_size: vec2f,
    // The first is gamma, and the second contrast.
    gamma_and_contrast: vec2f,
    // Each is an offset and a weight, as `CloudLayer` has them.
    cloud_layers: array<vec4f, 2>,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var texture_sampler: sampler;
@group(0) @binding(2) var lightmap_sampler: sampler;

// What a draw knows of one entity.
struct Instance {
    @location(5) row_x: vec4f,
    @location(6) row_y: vec4f,
    @location(7) row_z: vec4f,
    @location(8) color: vec4f,
    @location(9) light: vec3f,
    // The share of the second pose; for a brush model, 1 picks the alternate textures.
    @location(10) blend: f32,
    @location(11) to_light: vec3f,
    // It is slightly under 1 for an entity that must lose to a wall in its own plane.
    @location(12) depth_scale: f32,
}

fn to_world(instance: Instance, position: vec3f) -> vec3f {
    let point = vec4(position, 1.0);
    return vec3(dot(instance.row_x, point), dot(instance.row_y, point), dot(instance.row_z, point));
}

fn to_clip(instance: Instance, world: vec3f) -> vec4f {
    return view.clip * vec4(world, 1.0) * vec4(1.0, 1.0, instance.depth_scale, 1.0);
}

// `tint` is premultiplied by its opacity, which is in `a` and is negative if the colour is added. Like the software
// renderer, this stops at white before fog and blending.
fn tinted(color: vec3f, tint: vec4f) -> vec4f {
    return vec4(min(color * tint.rgb, vec3(abs(tint.a))), max(tint.a, 0.0));
}

// `fog_depth` is depth times the fog's thickness.
fn fogged(color: vec4f, fog_depth: f32) -> vec4f {
    if !FOG {
        return color;
    }
    return vec4(mix(view.fog_color * color.a, color.rgb, exp(-fog_depth * fog_depth)), color.a);
}

fn under_sky_fog(color: vec3f) -> vec4f {
    return vec4(mix(color, view.fog_color, view.sky_fog), 1.0);
}

// The alpha of a map's or skin's texel is 0 in a hole, and else from 0.5 (lit) to 1 (fullbright).
fn is_hole(texel: vec4f) -> bool {
    return texel.a < 0.5 * ALPHA_TEST_THRESHOLD;
}

fn lit(texel: vec4f, light: vec3f) -> vec3f {
    let glow = max(texel.a * 2.0 - 1.0, 0.0);
    return min(texel.rgb * mix(light, vec3(1.0), glow), vec3(1.0));
}

// Moves a point to the centre of its texel, except within a pixel of the texel's edge.
fn crisp(uv: vec2f, size: vec2u) -> vec2f {
    let texel = uv * vec2f(size);
    let edge = floor(texel + 0.5);
    let offset = (texel - edge) / clamp(fwidth(texel), vec2(1e-5), vec2(1.0));
    return (edge + clamp(offset, vec2(-0.5), vec2(0.5))) / vec2f(size);
}

fn sample_picture(picture: texture_2d<f32>, uv: vec2f) -> vec4f {
    if CRISP {
        let place = crisp(uv, textureDimensions(picture));
        return textureSampleGrad(picture, texture_sampler, place, dpdx(uv), dpdy(uv));
    }
    return textureSample(picture, texture_sampler, uv);
}

// The corners of a strip of two triangles, from (0, 0) to (1, 1).
fn quad_corner(index: u32) -> vec2f {
    return vec2(f32(index & 1u), f32(index >> 1u));
}

struct Screen {
    @builtin(position) position: vec4f,
    // The place in fractions of the viewport, from its top left.
    @location(0) place: vec2f,
}

fn screen_corner(index: u32) -> Screen {
    let place = quad_corner(index);
    return Screen(vec4(place * vec2(2.0, -2.0) + vec2(-1.0, 1.0), 0.0, 1.0), place);
}

fn source_pixel(place: vec2f) -> vec2i {
    return vec2i(clamp(place * view.source_size, vec2(0.0), view.source_size - 1.0));
}

struct Sky {
    @builtin(position) position: vec4f,
    @location(0) direction: vec3f,
}

fn sky_corner(instance: Instance, position: vec3f) -> Sky {
    let world = to_world(instance, position);
    return Sky(to_clip(instance, world), world - view.eye);
}
