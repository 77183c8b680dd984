// A face of the world or of a brush model: a wall, a fence or a liquid.

@group(1) @binding(0) var textures: texture_2d_array<f32>;
@group(2) @binding(0) var lightmap: texture_2d<f32>;

struct Corner {
    @location(0) position: vec3f,
    // Fractions of the texture; for a liquid, wavelengths.
    @location(1) source: vec2f,
    @location(2) light_source: vec2f,
    // The first layer and the length of the texture's cycle, then of its alternate cycle.
    @location(3) cycles: vec4u,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) source: vec2f,
    // At the centroid, so that a multisampled edge does not reach the next face's lightmap.
    @location(1) @interpolate(perspective, centroid) light_source: vec2f,
    @location(2) murk: f32,
    @location(3) @interpolate(flat) layer: u32,
    @location(4) @interpolate(flat) color: vec4f,
}

@vertex
fn vertex(corner: Corner, placement: Placement) -> Fragment {
    let position = to_clip(placement, to_world(placement, corner.position));
    let cycle = select(corner.cycles.xy, corner.cycles.zw, placement.blend > 0.0);
    let layer = cycle.x + view.texture_step % cycle.y;
    return Fragment(position, corner.source, corner.light_source, position.w * view.fog_thickness, layer, placement.color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    var source = in.source;
    if LIQUID {
        source = (source * LIQUID_WAVELENGTH + sin(source.yx * TAU + view.phase) * LIQUID_SWAY) / LIQUID_TILE;
    }
    var texel: vec4f;
    if CRISP {
        let place = crisp(source, textureDimensions(textures));
        texel = textureSampleGrad(textures, texture_sampler, place, in.layer, dpdx(source), dpdy(source));
    } else {
        texel = textureSample(textures, texture_sampler, source, in.layer);
    }
    let light = textureSample(lightmap, lightmap_sampler, in.light_source).rgb * (255.0 / NORMAL_LIGHT);
    if CUTOUT && is_hole(texel) {
        discard;
    }
    // As in Ironwail, a liquid has no fullbright colours.
    let color = select(lit(texel, light), min(texel.rgb * light, vec3(1.0)), LIQUID);
    return fogged(tinted(color, in.color), in.murk);
}
