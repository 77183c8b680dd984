//! Types as they are written, including the definitions of structs, classes, enums and accessors.

use super::{Parser, TypeName};
use crate::ast::{
    Accessor, Basic, Declaration, Enum, Ident, Parameter, Parameters, Property, Record, TypeExpr, TypeKind,
};
use crate::messages::{Message, Outcome, Reported};
use crate::names::{Keyword, Name};
use crate::token::Kind;

fn basic(keyword: Keyword) -> Option<Basic> {
    Some(match keyword {
        Keyword::Void => Basic::Void,
        Keyword::Float => Basic::Float,
        Keyword::Vector => Basic::Vector,
        Keyword::String => Basic::String,
        Keyword::Entity => Basic::Entity,
        Keyword::Int | Keyword::Integer | Keyword::Int32 | Keyword::Uint => Basic::Int,
        Keyword::Variant => Basic::Variant,
        Keyword::Double | Keyword::Int64 | Keyword::Uint64 => Basic::Int64,
        _ => return None,
    })
}

impl<'a> Parser<'a, '_> {
    pub(super) fn starts_type(&self, ahead: usize) -> bool {
        use Keyword::{Accessor, Class, Enum, EnumFlags, Struct, Union};
        let token = self.peek(ahead);
        match (token.kind, self.keyword_at(ahead)) {
            (Kind::Dot | Kind::Range, _) => {
                let is_record = matches!(self.keyword_at(ahead + 1), Some(Struct | Union));
                is_record || self.peek(ahead + 1).kind == Kind::Star || self.names_type(ahead + 1)
            }
            (_, Some(Struct | Union | Class | Enum | EnumFlags | Accessor)) => {
                matches!(self.peek(ahead + 1).kind, Kind::Name | Kind::OpenBrace | Kind::Colon)
            }
            _ => self.names_type(ahead),
        }
    }

    fn names_type(&self, ahead: usize) -> bool {
        let token = self.peek(ahead);
        self.keyword_at(ahead).and_then(basic).is_some()
            || (token.kind == Kind::Name && self.type_names.get(token.name()).is_some())
    }

    pub(super) fn is_function(&self, ty: &TypeExpr) -> bool {
        match ty.kind {
            TypeKind::Function(..) => true,
            TypeKind::Named(name) => self.type_names.get(name) == Some(&TypeName::Function),
            _ => false,
        }
    }

    pub(super) fn type_expr(&mut self) -> Outcome<&'a TypeExpr<'a>> {
        self.nested(|parser| {
            let at = parser.at();
            let wrap: &[fn(&'a TypeExpr<'a>) -> TypeKind<'a>] = match parser.token.kind {
                Kind::Dot => &[TypeKind::Field],
                Kind::Range => &[TypeKind::Field, TypeKind::Field],
                Kind::Star => &[TypeKind::Pointer],
                _ => return parser.suffixed_type(),
            };
            parser.advance();
            let inner = parser.type_expr()?;
            Ok(wrap.iter().fold(inner, |inner, wrap| parser.keep(TypeExpr { kind: wrap(inner), at })))
        })
    }

    fn suffixed_type(&mut self) -> Outcome<&'a TypeExpr<'a>> {
        let at = self.at();
        let mut kind = self.core_type()?;
        loop {
            let ty = self.keep(TypeExpr { kind, at });
            kind = match (self.token.kind, self.peek(1).kind) {
                (Kind::Star, _) => self.expect(Kind::Star).map(|()| TypeKind::Pointer(ty))?,
                (Kind::OpenParen, _) => TypeKind::Function(ty, self.parameters()?),
                (Kind::OpenBracket, Kind::Float | Kind::Int | Kind::CloseBracket) => {
                    let length = self.separated(Kind::CloseBracket, Self::expression)?;
                    TypeKind::Array(ty, length.first())
                }
                _ => return Ok(ty),
            };
            self.descend()?;
        }
    }

    fn core_type(&mut self) -> Outcome<TypeKind<'a>> {
        if !self.starts_type(0) {
            return Err(self.unknown_type());
        }
        let keyword = self.keyword_at(0);
        let name = self.ident()?.name;
        Ok(match keyword {
            Some(Keyword::Struct) => TypeKind::Struct(self.record()?),
            Some(Keyword::Union) => TypeKind::Union(self.record()?),
            Some(Keyword::Class) => TypeKind::Class(self.record()?),
            Some(Keyword::Enum) => self.enumeration(false)?,
            Some(Keyword::EnumFlags) => self.enumeration(true)?,
            Some(Keyword::Accessor) => TypeKind::Accessor(self.accessor()?),
            _ => keyword.and_then(basic).map_or(TypeKind::Named(name), TypeKind::Basic),
        })
    }

    fn unknown_type(&mut self) -> Reported {
        if !self.is(Kind::Name) {
            return self.unexpected("a type");
        }
        let names = &mut self.session.names;
        let name = self.token.name();
        let basics = ["void", "float", "vector", "string", "entity"].map(|text| names.intern(text.as_bytes()));
        let near = names.closest(name, basics.into_iter().chain(self.type_names.iter().map(|entry| entry.0)));
        let help = near.map(|near| format!("did you mean `{}`?", names.text(near)));
        let text = format!("`{}` is not a type", names.text(name));
        self.session.report(Message::new(self.at(), text).help(help))
    }

    pub(super) fn parameters(&mut self) -> Outcome<&'a Parameters<'a>> {
        let open = self.at();
        let mut list = self.list();
        let mut variadic = false;
        let mut count = None;
        self.advance();
        if self.keyword_at(0) == Some(Keyword::Void) && self.peek(1).kind == Kind::CloseParen {
            self.advance();
        }
        while !self.is(Kind::CloseParen) {
            if self.eat(Kind::Ellipsis) {
                (variadic, count) = (true, self.optional_ident());
                break;
            }
            list.push(self.parameter()?);
            if !self.eat(Kind::Comma) && !self.is(Kind::Ellipsis) {
                break;
            }
        }
        self.close(Kind::CloseParen, open)?;
        Ok(self.keep(Parameters { list: list.into_bump_slice(), variadic, count }))
    }

    fn parameter(&mut self) -> Outcome<Parameter<'a>> {
        let modifiers = self.modifiers()?.0;
        let base = self.type_expr()?;
        let ident = self.optional_ident();
        let shape = self.shape()?;
        let default = if self.eat(Kind::Assign) { Some(self.expression()?) } else { None };
        Ok(Parameter { modifiers, base, ident, shape, default: default.map(|value| self.keep(value)) })
    }

    fn new_type_name(&mut self) -> Option<Ident> {
        let ident = self.optional_ident()?;
        self.type_names.insert(ident.name, TypeName::Other);
        Some(ident)
    }

    fn base_type(&mut self) -> Outcome<Option<&'a TypeExpr<'a>>> {
        if self.eat(Kind::Colon) { self.type_expr().map(Some) } else { Ok(None) }
    }

    fn record(&mut self) -> Outcome<&'a Record<'a>> {
        let ident = self.new_type_name();
        let parent = self.base_type()?;
        let members = if self.is(Kind::OpenBrace) { Some(self.members(Self::member)?) } else { None };
        Ok(self.keep(Record { ident, parent, members }))
    }

    fn member(&mut self) -> Outcome<Declaration<'a>> {
        while matches!(self.keyword_at(0), Some(Keyword::Public | Keyword::Private)) && self.peek(1).kind == Kind::Colon
        {
            self.seek(self.position + 2);
        }
        self.declaration(false)
    }

    fn members<T>(&mut self, member: fn(&mut Self) -> Outcome<T>) -> Outcome<&'a [T]> {
        let open = self.at();
        let mut members = self.list();
        self.advance();
        while !self.is(Kind::CloseBrace) && !self.is(Kind::End) && !self.session.messages.gave_up() {
            let start = self.position;
            if !self.eat(Kind::Semicolon) {
                members.extend(member(self).inspect_err(|Reported| self.recover(start)));
            }
        }
        self.close(Kind::CloseBrace, open)?;
        Ok(members.into_bump_slice())
    }

    fn enumeration(&mut self, flags: bool) -> Outcome<TypeKind<'a>> {
        let scoped = self.eat_keyword(Keyword::Class);
        let leading_base = if self.keyword_at(0).and_then(basic).is_some() { Some(self.type_expr()?) } else { None };
        let ident = self.new_type_name();
        let base = self.base_type()?.or(leading_base);
        if !self.is(Kind::OpenBrace) {
            return ident.map(|ident| TypeKind::Named(ident.name)).ok_or_else(|| self.unexpected("`{`"));
        }
        let members = self.separated(Kind::CloseBrace, |parser| {
            Ok((parser.ident()?, if parser.eat(Kind::Assign) { Some(parser.expression()?) } else { None }))
        })?;
        Ok(TypeKind::Enum(self.keep(Enum { ident, base, flags, scoped, members })))
    }

    fn accessor(&mut self) -> Outcome<&'a Accessor<'a>> {
        let ident = self.new_type_name().ok_or_else(|| self.unexpected("a name"))?;
        let base = self.base_type()?;
        let properties = if self.is(Kind::OpenBrace) { self.members(Self::property)? } else { &[] };
        Ok(self.keep(Accessor { ident, base, properties }))
    }

    fn property(&mut self) -> Outcome<Property<'a>> {
        self.modifiers()?;
        let at = self.at();
        let sets = self.token.is_name(Name::SET);
        if !sets && !self.token.is_name(Name::GET) {
            return Err(self.unexpected("`get` or `set`"));
        }
        self.advance();
        let by_reference = self.eat(Kind::Ampersand) || self.eat(Kind::Star);
        let ty = self.type_expr()?;
        let name = self.optional_ident().map(|ident| ident.name);
        let mut key = None;
        if self.eat(Kind::OpenBracket) {
            key = Some((self.type_expr()?, self.optional_ident().map_or(Name::INDEX, |ident| ident.name)));
            self.expect(Kind::CloseBracket)?;
        }
        self.eat(Kind::Assign);
        let function = self.initialiser(true)?;
        Ok(Property { at, sets, by_reference, ty, name, key, function: self.keep(function) })
    }
}
