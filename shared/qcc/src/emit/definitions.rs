//! The tables of named globals and fields. Saved games and maps go through them, so each part of a vector, array or
//! struct has an entry of its own: `v_x`, `a[2]`, `s.member`.

use std::io::Write;

use temblor_progs::{self as progs, Def};

use crate::code::Slot;
use crate::image::Image;
use crate::names::Names;
use crate::symbols::{SymbolFlags, Symbols};
use crate::types::{Type, TypeId, Types};

/// The parts of anything with a longer name go unnamed, which keeps the tables in proportion to the source.
const MAX_NAME_BYTES: usize = 200;

struct Tables<'a> {
    types: &'a Types<'a>,
    names: &'a Names,
    image: &'a mut Image,
    globals: Vec<Def>,
    fields: Vec<Def>,
    /// The name of the part in hand, and its place in the strings if it is there already.
    name: Vec<u8>,
    whole_name: Option<u32>,
    traits: SymbolFlags,
}

pub fn tables(image: &mut Image, types: &Types, symbols: &Symbols, names: &Names) -> (Vec<Def>, Vec<Def>) {
    let mut tables = Tables {
        types,
        names,
        image,
        globals: vec![Def::default()],
        fields: vec![Def::default()],
        name: Vec::new(),
        whole_name: None,
        traits: SymbolFlags::empty(),
    };
    for symbol in symbols.all() {
        if let Slot::Global(offset) = symbol.slot
            && !symbol.is(SymbolFlags::UNNAMED)
        {
            tables.name.clear();
            tables.name.extend(tables.names.bytes(symbol.ident.name));
            tables.whole_name = Some(tables.image.string(symbol.ident.name, tables.names));
            tables.traits = symbol.traits;
            tables.add(symbol.ty, offset, false);
        }
    }
    (tables.globals, tables.fields)
}

impl Tables<'_> {
    /// `in_field` says that the words at `offset` hold field offsets, for values of type `ty`.
    fn add(&mut self, ty: TypeId, offset: u32, in_field: bool) {
        match self.types.machine(ty) {
            Type::Field(value) if !in_field => self.add(value, offset, true),
            Type::Array(element, length) => {
                let stride = self.types.words(element);
                for index in 0..length {
                    self.add_part(format_args!("[{index}]"), element, offset + index * stride, in_field);
                }
            }
            Type::Struct(index) => {
                let mut covered = 0;
                for member in &self.types.structs[index as usize].members {
                    if member.offset >= covered {
                        let name = self.names.text(member.ident.name);
                        self.add_part(format_args!(".{name}"), member.ty, offset + member.offset, in_field);
                        covered = member.offset + self.types.words(member.ty);
                    }
                }
            }
            Type::Vector => {
                self.add_entry(progs::Type::Vector, offset, in_field);
                for (word, axis) in (offset..).zip(['x', 'y', 'z']) {
                    self.add_part(format_args!("_{axis}"), TypeId::FLOAT, word, in_field);
                }
            }
            other => self.add_entry(kind(other), offset, in_field),
        }
    }

    fn add_part(&mut self, suffix: std::fmt::Arguments, ty: TypeId, offset: u32, in_field: bool) {
        let length = self.name.len();
        self.whole_name = None;
        if self.name.write_fmt(suffix).is_ok() && self.name.len() <= MAX_NAME_BYTES {
            self.add(ty, offset, in_field);
        }
        self.name.truncate(length);
    }

    fn add_entry(&mut self, kind: progs::Type, offset: u32, in_field: bool) {
        let name = self.whole_name.unwrap_or_else(|| self.image.append_string(&self.name));
        let saved = self.traits.contains(SymbolFlags::SAVED) && !in_field;
        let global_kind = if in_field { progs::Type::Field } else { kind };
        self.globals.push(Def { kind: global_kind, saved, shared: false, offset, name });
        let field = self.image.initial(Slot::Global(offset));
        if in_field && self.traits.contains(SymbolFlags::ENTITY_FIELD) && field + kind.words() <= self.image.field_words
        {
            self.fields.push(Def { kind, saved: false, shared: false, offset: field, name });
        }
    }
}

fn kind(ty: Type) -> progs::Type {
    match ty {
        Type::Void => progs::Type::Void,
        Type::Float => progs::Type::Float,
        Type::String => progs::Type::String,
        Type::Entity => progs::Type::Entity,
        Type::Field(_) => progs::Type::Field,
        Type::Function(_) => progs::Type::Function,
        Type::Pointer(_) => progs::Type::Pointer,
        Type::Variant => progs::Type::Vector,
        Type::Int64 => progs::Type::Int64,
        _ => progs::Type::Int,
    }
}
