//! Reads FTE's particle scripts, as `P_ParticleEffect_f` does in its `p_script.c`.
//!
//! `r_part NAME { ... }` defines an effect, and `r_part +NAME { ... }` adds a layer to it. `r_trail` and `r_effect` give
//! a model an effect, and `r_partredirect` makes one name mean another.

mod keys;

use temblor_formats::Palette;

use self::keys::{Draft, LayerPicture};
use crate::catalog::Catalog;
use crate::layer::{EffectId, Geometry};
use crate::lines::{Line, NoteKind, Notes, Problem, read_lines};
use crate::textures::{Cell, StandIn, Textures};

/// Reads one file into the catalog.
pub struct ScriptReader<'a> {
    pub file: &'a str,
    /// New effects go into this set, which `r_part namespace` changes.
    pub set: String,
    /// The effects do not displace others of the same name.
    pub is_weak: bool,
    pub catalog: &'a mut Catalog,
    pub textures: &'a mut Textures,
    pub palette: &'a Palette,
    pub notes: &'a mut Notes,
}

/// Returns the length of the block that `lines` starts inside, without its closing brace.
fn block_length(lines: &[Line]) -> Option<usize> {
    let mut depth = 0;
    lines.iter().position(|line| {
        depth += i32::from(line.key() == "{") - i32::from(line.key() == "}");
        depth < 0
    })
}

impl ScriptReader<'_> {
    pub fn read(&mut self, bytes: &[u8]) {
        let lines = read_lines(bytes);
        let mut rest = &lines[..];
        while let Some(line) = rest.split_off_first() {
            let outcome = match (line.key(), line.arguments()) {
                ("r_part", [word, set, weak @ ..]) if word == "namespace" => {
                    self.set.clone_from(set);
                    self.is_weak = weak.first().map_or(self.is_weak, |weak| weak != "0");
                    Ok(())
                }
                ("r_part", [name, ..]) if rest.first().is_some_and(|next| next.key() == "{") => {
                    let Some(length) = block_length(&rest[1..]) else {
                        return self.notes.add_problem(
                            self.file,
                            line,
                            Problem::Other("this effect has no closing brace"),
                        );
                    };
                    let keys = &rest[1..=length];
                    rest = &rest[length + 2..];
                    self.define(name, keys)
                }
                ("r_part", _) => Err(Problem::Expected("a name, and then keys in braces")),
                ("r_trail" | "r_effect", [model, effect, flags @ ..]) => {
                    self.associate(line.key(), model, effect, flags)
                }
                ("r_trail" | "r_effect", _) => Err(Problem::Expected("a model and an effect")),
                ("r_partredirect", [from, to]) if self.catalog.redirect(from, to) => Ok(()),
                ("r_partredirect", [_, _]) => Err(Problem::Full("redirects")),
                ("r_partredirect", _) => Err(Problem::Expected("two names")),
                _ => Err(Problem::Unsupported("a script runs no console commands")),
            };
            if let Err(problem) = outcome {
                self.notes.add_problem(self.file, line, problem);
            }
        }
    }

    fn associate(&mut self, command: &str, model: &str, effect: &str, flags: &[String]) -> Result<(), Problem> {
        // As in FTE, a script cannot make these models easier to see.
        if ["player", "eyes", "flag", "tf_stan", ".bsp", "turr"].iter().any(|part| model.contains(part)) {
            return Err(Problem::Unsupported("players, flags and brush models take no effects"));
        }
        let names = self.catalog.model_names(model).ok_or(Problem::Full("models with effects"))?;
        if command == "r_trail" {
            names.trail = effect.to_owned();
        } else {
            names.emit = effect.to_owned();
            names.hides_model = flags.iter().any(|flag| flag == "replace" || flag == "1");
            names.emits_forward = flags.iter().any(|flag| flag.starts_with("forward"));
        }
        Ok(())
    }

    fn reserve(&mut self, name: &str) -> Result<EffectId, Problem> {
        self.catalog.reserve(name, &self.set).ok_or(Problem::Full("effects"))
    }

    fn define(&mut self, written_name: &str, mut keys: &[Line]) -> Result<(), Problem> {
        let name = written_name.strip_prefix('+').unwrap_or(written_name);
        let effect = self.reserve(name)?;
        if self.catalog.is_full() {
            return Err(Problem::Full("layers"));
        }
        let mut draft = Draft::new(effect);
        while let Some(line) = keys.split_off_first() {
            let outcome = match line.key() {
                // These are the lines of a shader.
                "{" => {
                    keys = &keys[block_length(keys).map_or(keys.len(), |length| length + 1)..];
                    Ok(())
                }
                "assoc" | "inwater" | "cliptype" | "emit" => {
                    line.word().and_then(|name| self.reserve(name)).map(|other| draft.refer(line.key(), other))
                }
                _ => draft.apply(line, self.palette),
            };
            if let Err(problem) = outcome {
                self.notes.add_problem(self.file, line, problem);
            }
        }
        let mut layer = draft.finish();
        let cell = self.picture_of(&draft, layer.look.geometry);
        layer.look.cells = self.textures.add_cells(draft.cells(cell));
        if name == written_name {
            self.catalog.clear_effect(effect);
        }
        self.catalog.add_layer(effect, layer);
        self.catalog.publish(name, effect, self.is_weak);
        Ok(())
    }

    /// Returns the layer's own picture, or else the stand-in that FTE would choose.
    fn picture_of(&mut self, draft: &Draft, geometry: Geometry) -> LayerPicture {
        let name = &draft.texture;
        if !name.is_empty() {
            for path in [format!("textures/{name}"), name.clone(), format!("particles/{name}")] {
                if let Some(picture) = self.textures.load(&path, self.file, self.notes) {
                    return LayerPicture::Own(Cell::whole(Some(picture)));
                }
            }
        }
        let is_round = ["ball", "glow", "classicparticle"].iter().any(|part| name.contains(part));
        if name.contains('/') && !is_round {
            let text = format!("there is no picture {name:?}, so a plain one is drawn");
            self.notes.add(NoteKind::Unsupported, self.file, Some(draft.texture_line), text);
        }
        let kind = match geometry {
            Geometry::Line => return LayerPicture::StandIn(Cell::whole(None)),
            Geometry::Beam => StandIn::Beam,
            Geometry::Fan { .. } => StandIn::Fan,
            Geometry::Spark { .. } => StandIn::Ball,
            _ if is_round => StandIn::Ball,
            _ => StandIn::Smoke,
        };
        LayerPicture::StandIn(Cell::whole(Some(self.textures.stand_in(kind))))
    }
}
