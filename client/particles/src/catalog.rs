//! The effects that have been read so far, and the names that find them. Names ignore letter case.

use rustc_hash::FxHashMap;

use crate::layer::{EffectId, Layer};

const MAX_EFFECTS: usize = 16384;
const MAX_LAYERS: usize = 16384;
/// This bounds the models with effects, and also the redirected names.
const MAX_ASSOCIATIONS: usize = 4096;
const MAX_REDIRECTS: usize = 5;

/// FTE's older names for the standard effects.
const LEGACY_NAMES: [(&str, &str); 5] = [
    ("t_rocket", "tr_rocket"),
    ("t_grenade", "tr_grenade"),
    ("t_gib", "tr_blood"),
    ("te_smoke", "te_tei_smoke"),
    ("te_plasma", "te_tei_plasmahit"),
];

/// What `r_trail` and `r_effect` give to every entity with a certain model.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModelEffects {
    pub trail: Option<EffectId>,
    pub emit: Option<EffectId>,
    /// The emitted effect is aimed forward, and not down.
    pub emits_forward: bool,
    /// The emitted effect is shown in place of the model.
    pub hides_model: bool,
}

/// The names that `r_trail` and `r_effect` gave. They are looked up when used, since the effects may come later.
#[derive(Default)]
pub struct ModelNames {
    pub trail: String,
    pub emit: String,
    pub emits_forward: bool,
    pub hides_model: bool,
}

#[derive(Default)]
pub struct Catalog {
    pub layers: Vec<Layer>,
    /// Each effect is a list of indices into `layers`. One that has only been referred to is empty.
    effects: Vec<Vec<usize>>,
    /// The keys are `set.name`.
    by_full_name: FxHashMap<String, EffectId>,
    /// The value says whether the effect comes from a set that was loaded only for a name that asked for it.
    by_bare_name: FxHashMap<String, (EffectId, bool)>,
    redirects: FxHashMap<String, String>,
    models: FxHashMap<String, ModelNames>,
}

/// Splits `set.name`, in lower case. A name with no set of its own is in `default_set`.
fn split(name: &str, default_set: &str) -> (String, String) {
    let (set, name) = name.split_once('.').unwrap_or((default_set, name));
    let name = name.to_ascii_lowercase();
    let legacy = LEGACY_NAMES.iter().find(|(old, _)| *old == name);
    (set.to_ascii_lowercase(), legacy.map_or(name, |(_, new)| (*new).to_owned()))
}

impl Catalog {
    pub fn layers_of(&self, effect: EffectId) -> &[usize] {
        &self.effects[effect.0]
    }

    /// Returns the effect that a script refers to, which need not be defined yet. Returns `None` if there is no room.
    pub fn reserve(&mut self, name: &str, default_set: &str) -> Option<EffectId> {
        let (set, name) = split(name, default_set);
        let full_name = format!("{set}.{name}");
        if let Some(&effect) = self.by_full_name.get(&full_name) {
            return Some(effect);
        }
        let effect = self.add_unnamed()?;
        self.by_full_name.insert(full_name, effect);
        Some(effect)
    }

    pub fn add_unnamed(&mut self) -> Option<EffectId> {
        if self.effects.len() == MAX_EFFECTS {
            return None;
        }
        self.effects.push(Vec::new());
        Some(EffectId(self.effects.len() - 1))
    }

    /// Makes an effect the one that its name finds without a set. A weak one does not displace another.
    pub fn publish(&mut self, name: &str, effect: EffectId, is_weak: bool) {
        let (_, name) = split(name, "");
        if !is_weak || self.by_bare_name.get(&name).is_none_or(|&(_, was_weak)| was_weak) {
            self.by_bare_name.insert(name, (effect, is_weak));
        }
    }

    pub fn is_full(&self) -> bool {
        self.layers.len() == MAX_LAYERS
    }

    pub fn clear_effect(&mut self, effect: EffectId) {
        self.effects[effect.0].clear();
    }

    /// Returns false if there is no room.
    pub fn add_layer(&mut self, effect: EffectId, layer: Layer) -> bool {
        if self.is_full() {
            return false;
        }
        self.effects[effect.0].push(self.layers.len());
        self.layers.push(layer);
        true
    }

    /// Returns false if there is no room.
    pub fn redirect(&mut self, from: &str, to: &str) -> bool {
        let has_room = self.redirects.len() < MAX_ASSOCIATIONS;
        if to.is_empty() || from.eq_ignore_ascii_case(to) {
            self.redirects.remove(&from.to_ascii_lowercase());
        } else if has_room {
            self.redirects.insert(from.to_ascii_lowercase(), to.to_owned());
        }
        has_room
    }

    /// Returns `None` if there is no room.
    pub fn model_names(&mut self, model: &str) -> Option<&mut ModelNames> {
        if self.models.len() == MAX_ASSOCIATIONS {
            return None;
        }
        Some(self.models.entry(model.to_ascii_lowercase()).or_default())
    }

    pub fn has_model_effects(&self) -> bool {
        !self.models.is_empty()
    }

    pub fn model_effects(&self, model: &str) -> ModelEffects {
        let Some(names) = self.models.get(&model.to_ascii_lowercase()) else { return ModelEffects::default() };
        let emit = self.find(&names.emit);
        ModelEffects {
            trail: self.find(&names.trail),
            emit,
            emits_forward: names.emits_forward,
            hides_model: names.hides_model && emit.is_some(),
        }
    }

    pub fn find(&self, name: &str) -> Option<EffectId> {
        if self.layers.is_empty() {
            return None;
        }
        let mut name = name;
        for _ in 0..MAX_REDIRECTS {
            let Some(other) = self.redirects.get(&name.to_ascii_lowercase()) else { break };
            name = other;
        }
        let effect = match split(name, "") {
            (set, name) if set.is_empty() => self.by_bare_name.get(&name)?.0,
            (set, name) => *self.by_full_name.get(&format!("{set}.{name}"))?,
        };
        if self.layers_of(effect).is_empty() { None } else { Some(effect) }
    }
}
