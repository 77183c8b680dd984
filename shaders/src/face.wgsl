// A face of the world or of a brush model: a wall, a fence or a liquid.

@group(1) @binding(0) var textures: texture_2d_array<f32>;
@group(2) @binding(0) var lightmap: texture_2d<f32>;

struct Vertex {
    @location(0) position: vec3f,
    // It counts fractions of the texture, or wavelengths for a liquid.
    @location(1) uv: vec2f,
    @location(2) lightmap_uv: vec2f,
    // The first layer and the length of the texture's cycle, then of its alternate cycle.
    @location(3) cycles: vec4u,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    // It is sampled at the centroid, so that a multisampled edge does not reach the next face's lightmap.
    @location(1) @interpolate(perspective, centroid) lightmap_uv: vec2f,
    @location(2) fog_depth: f32,
    @location(3) @interpolate(flat) layer: u32,
    @location(4) @interpolate(flat) color: vec4f,
}

@vertex
fn vertex(corner: Vertex, instance: Instance) -> Fragment {
    let position = to_clip(instance, to_world(instance, corner.position));
    let cycle = select(corner.cycles.xy, corner.cycles.zw, instance.blend > 0.0);
    let layer = cycle.x + view.texture_step % cycle.y;
    return Fragment(position, corner.uv, corner.lightmap_uv, position.w * view.fog_density, layer, instance.color);
}

fn sample_layer(uv: vec2f, layer: u32) -> vec4f {
    if CRISP {
        let place = crisp(uv, textureDimensions(textures));
        return textureSampleGrad(textures, texture_sampler, place, layer, dpdx(uv), dpdy(uv));
    }
    return textureSample(textures, texture_sampler, uv, layer);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    var uv = in.uv;
    if LIQUID {
        uv = (uv * LIQUID_WAVELENGTH + sin(uv.yx * TAU + view.phase) * LIQUID_SWAY) / LIQUID_TILE;
    }
    // In an array with glow layers, each follows its texture.
    let texel = sample_layer(uv, select(in.layer, 2u * in.layer, GLOW));
    let light = textureSample(lightmap, lightmap_sampler, in.lightmap_uv).rgb * (255.0 / NORMAL_LIGHT);
    // As in Ironwail, a liquid has no fullbright colours.
    var color = select(lit(texel, light), min(texel.rgb * light, vec3(1.0)), LIQUID);
    if GLOW {
        color = min(color + sample_layer(uv, 2u * in.layer + 1u).rgb, vec3(1.0));
    }
    if CUTOUT && is_hole(texel) {
        discard;
    }
    return fogged(tinted(color, in.color), in.fog_depth);
}
