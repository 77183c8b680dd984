//! Values as text, by type: map keys, saved games and the `edict` command.
//!
//! Quirks kept: in a string `\n` is a newline, and a backslash before anything else is one backslash. There is no
//! escape for a quote, so one is saved as an apostrophe. Numbers are written in full, so they read back exactly.

use std::io::Write;

use glam::Vec3;
use temblor_base::number::{leading_f64, parse_f32, parse_i32, parse_vec3};
use temblor_base::text::plain;
use temblor_progs::Type;

use crate::memory::Memory;
use crate::symbols::{Symbols, Variable};
use crate::value::{Entity, Value, load, store};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TextError {
    #[error("'{0}' is not a field")]
    NoField(String),
    #[error("'{0}' is not a global")]
    NoGlobal(String),
    #[error("'{0}' is not a function")]
    NoFunction(String),
    #[error("a value of this type cannot be written as text")]
    Untyped,
}

pub(crate) fn put(out: &mut Vec<u8>, text: impl std::fmt::Display) {
    // Writing to a vector cannot fail.
    let _ = write!(out, "{text}");
}

fn parse_integer(text: &[u8]) -> u64 {
    let exact = str::from_utf8(text.trim_ascii()).ok().and_then(|text| text.parse::<i128>().ok());
    exact.unwrap_or_else(|| leading_f64(text).0 as i128) as u64
}

/// This follows `ED_NewString`.
fn unescape(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        out.push(if byte == b'\\' && bytes.next() == Some(b'n') { b'\n' } else { byte });
    }
    out
}

/// Pointers and unknown types mean nothing in another run.
fn can_be_saved(variable: &Variable) -> bool {
    variable.kind.words() > 0 && variable.kind != Type::Pointer && !variable.is_component
}

pub(crate) struct Parser<'a> {
    pub symbols: &'a Symbols,
    pub memory: &'a mut Memory,
}

impl Parser<'_> {
    /// An entity is given by its number, which need not exist yet; a field or a function by its name.
    pub fn value(&mut self, kind: Type, text: &[u8]) -> Result<Value, TextError> {
        Ok(match kind {
            Type::String => self.memory.new_string(&unescape(text)).into(),
            Type::Float => parse_f32(text).into(),
            Type::Vector => parse_vec3(text.strip_prefix(b"'").unwrap_or(text)).into(),
            Type::Entity => parse_i32(text.strip_prefix(b"entity ").unwrap_or(text)).max(0).into(),
            Type::Field | Type::Function if text.is_empty() => Value::VOID,
            Type::Field => self.symbols.fields.find(text).ok_or_else(|| TextError::NoField(plain(text)))?.offset.into(),
            Type::Function => {
                let function =
                    self.symbols.functions.get(text).copied().or_else(|| self.symbols.function(self.memory, text));
                function.ok_or_else(|| TextError::NoFunction(plain(text)))?.into()
            }
            Type::Int | Type::Uint => Value::word(parse_integer(text) as u32),
            Type::Int64 | Type::Uint64 => Value::from_u64(parse_integer(text)),
            Type::Double => Value::from_u64(leading_f64(text).0.to_bits()),
            Type::Void | Type::Pointer | Type::Variant | Type::Struct => return Err(TextError::Untyped),
        })
    }

    /// Sets any field, one that the engine added included, from a map's or a saved game's text.
    pub fn field(&mut self, entity: Entity, name: &[u8], text: &[u8]) -> Result<(), TextError> {
        let &Variable { kind, offset, .. } =
            self.symbols.fields.find(name).ok_or_else(|| TextError::NoField(plain(name)))?;
        let value = self.value(kind, text)?;
        self.memory.entities.set_words(entity, offset, kind.words(), value);
        Ok(())
    }

    /// Sets the field that one of a map's keys names, with the quirks of `ED_ParseEdict` and `ED_ParseEpair`.
    pub fn map_key(&mut self, entity: Entity, key: &[u8], text: &[u8]) -> Result<(), TextError> {
        let name: &[u8] = match key {
            // These are for the map's compiler and for the client.
            [b'_', ..] => return Ok(()),
            // The yaw alone is meant, but a second number lands in the roll.
            b"angle" => return self.map_key(entity, b"angles", &[b"0 ", text, b" 0"].concat()),
            // A function has that name.
            b"light" => b"light_lev",
            _ => key.trim_ascii_end(),
        };
        let Some(offset) = self.symbols.fields.find(name).and_then(Variable::typed::<Vec3>) else {
            return self.field(entity, name, text);
        };
        // Each space ends a number, so a leading or doubled space stands for a component of its own. That component
        // is zero, and the later ones move along.
        let mut numbers = text.split(|&byte| byte == b' ').map(parse_f32);
        let vector = Vec3::from_array(std::array::from_fn(|_| numbers.next().unwrap_or(0.0)));
        self.memory.entities.set_words(entity, offset, 3, vector.into());
        Ok(())
    }

    pub fn global(&mut self, name: &[u8], text: &[u8]) -> Result<(), TextError> {
        let &Variable { kind, offset, .. } =
            self.symbols.globals.find(name).ok_or_else(|| TextError::NoGlobal(plain(name)))?;
        // A null string is saved as an empty one, and must not come back true.
        let value = if text.is_empty() { Value::VOID } else { self.value(kind, text)? };
        store(&mut self.memory.globals, offset as usize, kind.words(), value);
        Ok(())
    }
}

pub(crate) struct Printer<'a> {
    pub symbols: &'a Symbols,
    pub memory: &'a Memory,
}

impl Printer<'_> {
    /// The text that `Parser::value` reads, but with a string's bytes as they are.
    pub fn value(&self, kind: Type, value: Value, out: &mut Vec<u8>) {
        let word = value.0[0];
        match kind {
            Type::String => out.extend(self.memory.text(self.memory.entities.decode(value))),
            Type::Float => put(out, f32::from_bits(word)),
            Type::Vector => {
                let Vec3 { x, y, z } = self.memory.entities.decode(value);
                put(out, format_args!("{x} {y} {z}"));
            }
            Type::Field => {
                let field =
                    self.symbols.fields.list.iter().find(|field| field.offset == word && field.kind != Type::Void);
                out.extend(field.map_or(&[][..], |field| &field.name));
            }
            Type::Function => out.extend(self.symbols.function_name(self.memory.entities.decode(value))),
            Type::Int => put(out, word as i32),
            Type::Entity | Type::Uint => put(out, word),
            Type::Pointer => put(out, format_args!("{word:#x}")),
            Type::Int64 => put(out, value.to_u64() as i64),
            Type::Uint64 => put(out, value.to_u64()),
            Type::Double => put(out, f64::from_bits(value.to_u64())),
            Type::Void | Type::Variant | Type::Struct => {}
        }
    }

    /// An entity's block of a saved game, braces included. A free entity's is empty.
    pub fn save_entity(&self, entity: Entity, out: &mut Vec<u8>) {
        let fields =
            self.set_fields(entity).filter(|(field, _)| can_be_saved(field) && !self.memory.entities.is_free(entity));
        self.save_block(fields, out);
    }

    /// The globals' block of a saved game. As in other engines, every saved float, string and entity is there;
    /// globals of other types are there when they have changed since loading.
    pub fn save_globals(&self, out: &mut Vec<u8>) {
        let globals = self
            .symbols
            .globals
            .list
            .iter()
            .filter(|global| global.saved && can_be_saved(global) && !global.is_autocvar());
        let is_wanted = |(global, value): &(&Variable, Value)| {
            matches!(global.kind, Type::Float | Type::String | Type::Entity)
                || *value != load(&self.symbols.progs.globals, global.offset as usize, global.kind.words())
        };
        self.save_block(globals.map(|global| (global, global.value(self.memory))).filter(is_wanted), out);
    }

    fn save_block<'a>(&self, values: impl Iterator<Item = (&'a Variable, Value)>, out: &mut Vec<u8>) {
        let mut text = Vec::new();
        out.extend(b"{\n");
        for (variable, value) in values {
            text.clear();
            self.value(variable.kind, value, &mut text);
            out.extend([b"\"", &*variable.name, b"\" \""].into_iter().flatten());
            for byte in &text {
                out.extend(match byte {
                    b'\n' => &b"\\n"[..],
                    b'\\' => b"\\\\",
                    b'"' => b"'",
                    _ => std::slice::from_ref(byte),
                });
            }
            out.extend(b"\"\n");
        }
        out.extend(b"}\n");
    }

    fn set_fields(&self, entity: Entity) -> impl Iterator<Item = (&Variable, Value)> {
        let values = self
            .symbols
            .fields
            .list
            .iter()
            .map(move |field| (field, self.memory.entities.words(entity, field.offset, field.kind.words())));
        values.filter(|(field, value)| *value != Value::VOID && !field.is_component)
    }

    /// The fields that are not zero, for the `edict` command.
    pub fn describe_entity(&self, entity: Entity) -> Vec<u8> {
        let mut out = format!("\nEDICT {}:\n", entity.index()).into_bytes();
        if self.memory.entities.is_free(entity) {
            out.extend(b"FREE\n");
            return out;
        }
        for (field, value) in self.set_fields(entity) {
            let (before, after) = match field.kind {
                Type::Vector => ("'", "'"),
                Type::Entity => ("entity ", ""),
                Type::Field => (".", ""),
                Type::Function => ("", "()"),
                _ => ("", ""),
            };
            put(&mut out, format_args!("{:<14} {before}", plain(&field.name)));
            self.value(field.kind, value, &mut out);
            put(&mut out, format_args!("{after}\n"));
            if out.len() > crate::strings::MAX_STRING_BYTES {
                break;
            }
        }
        out
    }
}
