//! Fills a view with the level: its surroundings, entities, effects and the gun.

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_console::{Cvars, cvars};
use temblor_draw_builtins::scene::carried_by;
use temblor_formats::bsp::Contents;
use temblor_formats::{ModelFile, Palette};
use temblor_protocol::Alpha;
use temblor_protocol::constants::RenderFlags;
use temblor_scene::{self as scene, EntityFlags, LightStyles, Model, ParticleShape, View};

use super::{CHASE_ACTIVE, tan_half_fov};
use crate::atmosphere::R_NOVIS;
use crate::color_shift::ColorShift;
use crate::entities::Entity;
use crate::level::Level;
use crate::lightstyles::R_DYNAMIC;
use crate::placement::Placement;
use crate::stats::{Items, Stat, Stats};

cvars! { pub CVARS:
    R_DRAWENTITIES = "r_drawentities", "1", NONE, "Shows models and sprites.";
    R_DRAWVIEWMODEL = "r_drawviewmodel", "1", NONE, "Shows the gun.";
    R_FULLBRIGHT = "r_fullbright", "0", NONE, "Ignores light, in single player.";
    R_PARTICLES = "r_particles", "2", ARCHIVE, "Particles: 0 none, 1 round, 2 square.";
    R_WATERWARP = "r_waterwarp", "1", ARCHIVE, "Under water: 0 still, 1 ripples, 2 a swaying field of view.";
    R_CLEARCOLOR = "r_clearcolor", "2", ARCHIVE, "The palette index that shows outside the map.";
    GL_NOCOLORS = "gl_nocolors", "0", NONE, "Shows players without their colours.";
    CL_GUN_FOVSCALE = "cl_gun_fovscale", "1", ARCHIVE, "Keeps the gun's size in a wide field of view.";
    CL_GUN_X = "cl_gun_x", "0", ARCHIVE, "Moves the gun to the right.";
    CL_GUN_Y = "cl_gun_y", "0", ARCHIVE, "Moves the gun up.";
    CL_GUN_Z = "cl_gun_z", "0", ARCHIVE, "Moves the gun forward.";
}

/// The server shows a third of a player's pitch on the body.
const BODY_PITCH: f32 = 0.3;

const LOOKS: [(RenderFlags, EntityFlags); 3] = [
    (RenderFlags::VIEW_MODEL.union(RenderFlags::NO_DEPTH_TEST), EntityFlags::VIEW_MODEL),
    (RenderFlags::ADDITIVE, EntityFlags::ADDITIVE),
    (RenderFlags::FULLBRIGHT, EntityFlags::FULLBRIGHT),
];

impl Level {
    pub fn light_styles(&self, cvars: &Cvars) -> LightStyles {
        let brightness = self.lightstyles.brightness(self.clock.time, cvars);
        LightStyles(std::array::from_fn(|style| (brightness(style as u8) * f32::from(LightStyles::NORMAL)) as u16))
    }

    /// Adds the world, its air and its effects to a view whose camera is in place.
    pub fn add_surroundings(&self, view: &mut View, stats: &Stats, palette: &Palette, cvars: &Cvars) {
        let time = self.clock.time;
        let color = |index: u8| palette.colors[usize::from(index)];
        view.time = time;
        view.world = Some(self.world.clone());
        view.no_vis = cvars.bool(&R_NOVIS);
        view.fullbright = cvars.bool(&R_FULLBRIGHT) && self.players.len() == 1;
        view.clear_color = Some(Vec3::from_array(color(cvars.i32(&R_CLEARCOLOR) as u8).map(f32::from)) / 255.0);
        view.light_styles = self.light_styles(cvars);
        view.fog = self.atmosphere.fog(time, cvars);
        view.sky_box = self.atmosphere.sky_box.clone();
        view.cloud_layers = self.atmosphere.cloud_layers(time, cvars);
        view.liquid_alpha = self.atmosphere.liquid_alpha(&self.world, cvars);
        self.add_immersion(view, stats, cvars);

        if cvars.bool(&R_DYNAMIC) {
            self.map_lights.add_to(view, cvars);
            view.lights.extend(self.effects.lights.live().iter().map(|light| scene::Light {
                origin: light.origin,
                radius: light.radius,
                minimum: light.threshold,
                color: light.color,
            }));
            self.effects.scripts.system.add_lights(view);
        }
        view.particle_shape = if cvars.i32(&R_PARTICLES) == 1 { ParticleShape::Round } else { ParticleShape::Square };
        if cvars.bool(&R_PARTICLES) {
            view.particles.extend(self.effects.particles.live().iter().map(|particle| {
                let [red, green, blue] = color(particle.color);
                scene::Particle { origin: particle.origin, scale: 1.0, color: [red, green, blue, u8::MAX] }
            }));
            self.effects.scripts.system.add_polygons(view);
        }
        if cvars.bool(&R_DRAWENTITIES) {
            view.entities
                .extend(self.entities.statics.iter().filter_map(|entity| self.shown(entity, entity.placement)));
            self.add_beams(view);
        }
    }

    /// Returns the colour of the liquid that holds a point, if one does.
    pub fn liquid_at(&self, point: Vec3) -> Option<ColorShift> {
        match self.world.leaves[self.world.leaf_at(point)].contents {
            Contents::EMPTY | Contents::SOLID | Contents::SKY => None,
            Contents::LAVA => Some(ColorShift::LAVA),
            Contents::SLIME => Some(ColorShift::SLIME),
            _ => Some(ColorShift::WATER),
        }
    }

    fn add_immersion(&self, view: &mut View, stats: &Stats, cvars: &Cvars) {
        let liquid = self.liquid_at(view.camera.origin);
        view.color_blend = self.color_shifts.mix(liquid, self.intermission.is_none().then(|| stats.items()), cvars);
        let warp = if liquid.is_some() || self.player.submerged { cvars.f32(&R_WATERWARP) } else { 0.0 };
        view.underwater = warp > 0.0 && warp <= 1.0;
        if warp > 1.0 {
            let swell = 0.03 * (libm::sin(self.clock.time * 1.5) as f32 - 1.0);
            let slopes = view.camera.slopes() * glam::Vec2::new(1.0 + swell, 1.0 - swell);
            view.camera.fov = slopes.map(|slope| 2.0 * libm::atanf(slope).to_degrees());
        }
    }

    fn add_beams(&self, view: &mut View) {
        for beam in self.beams().filter(|beam| self.effects.scripts.find(beam.effect_name).is_none()) {
            let Some(model) = self.models.get(beam.model) else { continue };
            let poses = [model.pose(0, self.clock.time).0; 2];
            let segment = |at: Placement| scene::Entity::new(model.posed(0, poses, 0.0, 0), at.origin, at.angles);
            view.entities.extend(beam.segments(self.clock.time).map(segment));
        }
    }

    fn shown(&self, entity: &Entity, placement: Placement) -> Option<scene::Entity> {
        if self.effects.scripts.model_effects(&self.models, entity.state.model.into()).hides_model {
            return None;
        }
        let state = &entity.state;
        let (poses, blend) = entity.animation.blend(self.clock.time + f64::from(entity.phase));
        let model = self.models.get(state.model)?.posed(state.frame.into(), poses, blend, state.skin.into());
        let placed = scene::Entity::new(model, placement.origin, placement.angles);
        let scale = entity.scale();
        let alpha = state.alpha.opacity();
        let tint = entity.attributes.tint();
        let flags =
            LOOKS.into_iter().filter(|&(look, _)| entity.attributes.look.intersects(look)).map(|(_, flag)| flag);
        let mut flags: EntityFlags = flags.collect();
        flags.set(EntityFlags::OWN_ALPHA, state.alpha != Alpha::DEFAULT);
        Some(scene::Entity { scale, alpha, tint, phase: entity.phase, flags, ..placed })
    }

    /// Adds the server's entities that are `wanted`. Our own body faces along `view_angles`.
    pub fn add_entities(&self, view: &mut View, view_angles: Vec3, cvars: &Cvars, wanted: impl Fn(u16) -> bool) {
        if !cvars.bool(&R_DRAWENTITIES) {
            return;
        }
        let is_wanted = |&(number, entity): &(u16, &Entity)| number != 0 && !entity.is_view_model() && wanted(number);
        let colored = !cvars.bool(&GL_NOCOLORS);
        for (number, entity) in self.entities.present().filter(is_wanted) {
            let mut placement = entity.placement;
            if number == self.view_entity {
                placement.angles = Vec3::new(-view_angles.x * BODY_PITCH, view_angles.y, placement.angles.z);
            }
            let Some(mut shown) = self.shown(entity, placement) else { continue };
            shown.flags.set(EntityFlags::PLAYER, usize::from(number) <= self.players.len());
            if let (Model::Alias(alias), true) = (&mut shown.model, colored) {
                let wearer = usize::from(entity.state.colormap).checked_sub(1).and_then(|slot| self.players.get(slot));
                alias.colors = wearer.map(|player| player.colors);
            }
            view.entities.push(shown);
        }
    }

    /// Returns the gun, and whatever else the server has put in the player's hands. `fov` is the field of view on a 4:3
    /// screen.
    pub fn view_models(&self, fov: f32, stats: &Stats, cvars: &Cvars) -> impl Iterator<Item = scene::Entity> {
        let wanted = cvars.bool(&R_DRAWVIEWMODEL) && cvars.bool(&R_DRAWENTITIES) && !cvars.bool(&CHASE_ACTIVE);
        let wanted = wanted && self.intermission.is_none();
        let Placement { origin, angles } = self.view.gun;
        let axes = Axes::from_angles(angles.with_x(-angles.x));
        let held = self.entities.present().filter(move |(_, entity)| wanted && entity.is_view_model());
        let held =
            held.filter_map(move |(_, entity)| Some(carried_by(self.shown(entity, entity.placement)?, origin, axes)));
        wanted.then(|| self.gun(fov, stats, cvars)).flatten().into_iter().chain(held)
    }

    /// This follows id's `R_DrawViewModel`.
    fn gun(&self, fov: f32, stats: &Stats, cvars: &Cvars) -> Option<scene::Entity> {
        let unseen = stats.items().contains(Items::INVISIBILITY) || stats.integer(Stat::HEALTH) <= 0;
        if unseen {
            return None;
        }
        let model = self.models.get(self.player.gun_model)?;
        let ModelFile::Alias(mesh) = &model.file else { return None };
        let (poses, blend) = self.player.gun_animation.blend(self.clock.time);
        let mut gun = scene::Entity::new(model.posed(0, poses, blend, 0), self.view.gun.origin, self.view.gun.angles);
        let spread = 1.0 + (tan_half_fov(fov) - 1.0).max(0.0) * cvars.f32(&CL_GUN_FOVSCALE) * f32::from(fov > 90.0);
        let Axes { forward, right, up } = gun.axes;
        gun.axes = Axes { forward, right: right * spread, up: up * spread };
        let shift = Vec3::new(cvars.f32(&CL_GUN_X), cvars.f32(&CL_GUN_Y), cvars.f32(&CL_GUN_Z)) * mesh.gun_offset_scale;
        gun.origin += gun.axes.right * shift.x + gun.axes.up * shift.y + forward * shift.z;
        Some(scene::Entity { alpha: self.player.gun_opacity, flags: EntityFlags::VIEW_MODEL, ..gun })
    }
}
