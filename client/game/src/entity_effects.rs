//! The scripted effects that entities and beams emit all the time.

use crate::effects::Beam;
use crate::level::Level;

impl Level {
    /// Returns the live beams. Our own starts at our body, wherever that has moved.
    pub fn beams(&self) -> impl Iterator<Item = Beam> {
        self.effects.beams.live().map(|beam| {
            if beam.owner == self.view_entity { Beam { start: self.own_placement().origin, ..beam } } else { beam }
        })
    }

    /// Has entities and beams emit their scripted effects until the next frame.
    pub fn start_emitters(&mut self) {
        if self.effects.scripts.is_empty() || self.clock.elapsed <= 0.0 {
            return;
        }
        for beam in self.beams().collect::<Vec<_>>() {
            if let Some(effect) = self.effects.scripts.find(beam.effect_name) {
                self.effects.scripts.system.emit_along(effect, beam.start, beam.end, beam.owner.into());
            }
        }
        // A static entity has no number, so it takes one that no other entity can have.
        let statics = (1 << u16::BITS..).zip(&self.entities.statics);
        let numbered = self.entities.present().map(|(number, entity)| (number.into(), entity));
        for (owner, entity) in numbered.chain(statics).filter(|(_, entity)| !entity.is_view_model()) {
            let effects = entity.scripted_effects(&self.models, &self.effect_names, &self.effects.scripts);
            self.effects.scripts.emit(effects, entity.placement, owner);
        }
    }
}
