//! Turns types as they are written into entries of the type table.

use super::Checker;
use crate::ast::{Basic, DeclaratorShape, Expr, Initialiser, Modifiers, Parameters, TypeExpr, TypeKind};
use crate::messages::Outcome;
use crate::token::TokenId;
use crate::types::{Parameter, Signature, Type, TypeId};

impl<'a> Checker<'_, 'a> {
    pub fn resolve(&mut self, written: &'a TypeExpr<'a>) -> Outcome<TypeId> {
        let at = written.at;
        let ty = match written.kind {
            TypeKind::Basic(basic) => match basic {
                Basic::Void => TypeId::VOID,
                Basic::Float => TypeId::FLOAT,
                Basic::Vector => TypeId::VECTOR,
                Basic::String => TypeId::STRING,
                Basic::Entity => TypeId::ENTITY,
                Basic::Int => TypeId::INT,
                Basic::Variant => TypeId::VARIANT,
                Basic::Int64 => TypeId::INT64,
            },
            TypeKind::Named(name) => self.resolver().named_type(name, at)?,
            TypeKind::Field(value) => self.resolve(value).map(|value| self.types.intern(Type::Field(value)))?,
            TypeKind::Pointer(target) => self.resolve(target).map(|target| self.types.intern(Type::Pointer(target)))?,
            TypeKind::Array(element, length) => self.resolve(element).and_then(|it| self.array(it, length, 0, at))?,
            TypeKind::Function(result, list) => self.resolve(result).and_then(|it| self.function_type(it, list, at))?,
            TypeKind::Struct(record) => self.structure(record, false, at)?,
            TypeKind::Union(record) => self.structure(record, true, at)?,
            TypeKind::Class(record) => self.class(record, at)?,
            TypeKind::Enum(enumeration) => self.enumeration(enumeration, at)?,
            TypeKind::Accessor(accessor) => self.accessor(accessor)?,
        };
        self.resolver().within_limits(ty, at)
    }

    /// Applies what is written around a name. An initialiser gives `[]` its length.
    pub fn declared_type(
        &mut self,
        base: TypeId,
        shape: DeclaratorShape<'a>,
        value: Option<&Initialiser>,
        at: TokenId,
    ) -> Outcome<TypeId> {
        let mut ty = (0..shape.stars).fold(base, |ty, _| self.types.intern(Type::Pointer(ty)));
        if let Some(parameters) = shape.parameters {
            ty = match self.types.get(ty) {
                Type::Field(result) if shape.makes_field => {
                    self.function_type(result, parameters, at).map(|it| self.types.intern(Type::Field(it)))?
                }
                _ => self.function_type(ty, parameters, at)?,
            };
        }
        let listed = if let Some(Initialiser::List(_, items)) = value { items.len() as u32 } else { 0 };
        for (depth, length) in shape.lengths.iter().enumerate().rev() {
            ty = self.array(ty, length.as_ref(), if depth == 0 { listed } else { 0 }, at)?;
        }
        if let Type::Array(element, 0) = self.types.get(ty) {
            ty = self.types.intern(Type::Array(element, listed));
        }
        if ty == base { Ok(ty) } else { self.resolver().within_limits(ty, at) }
    }

    fn array(&mut self, element: TypeId, length: Option<&'a Expr<'a>>, listed: u32, at: TokenId) -> Outcome<TypeId> {
        self.resolver().storage_words(element, at)?;
        let length = match length {
            Some(length) => match u32::try_from(self.constant_int(length)?) {
                Ok(length @ 1..) => length,
                _ => return Err(self.session.error(length.at, "an array needs at least one element")),
            },
            None => listed,
        };
        Ok(self.types.intern(Type::Array(element, length)))
    }

    fn function_type(&mut self, result: TypeId, written: &'a Parameters<'a>, at: TokenId) -> Outcome<TypeId> {
        if result == TypeId::VOID && written.list.is_empty() && !written.variadic {
            return Ok(TypeId::THINK);
        }
        let parameters = self.arena.alloc_slice_fill_default::<Parameter>(written.list.len());
        let mut optional = false;
        for (parameter, written) in parameters.iter_mut().zip(written.list) {
            let mut ty =
                self.resolve(written.base).and_then(|base| self.declared_type(base, written.shape, None, at))?;
            if let Type::Array(element, 0) = self.types.get(ty) {
                ty = self.types.intern(Type::Pointer(element));
            }
            self.resolver().storage_words(ty, written.base.at)?;
            optional |= written.modifiers.contains(Modifiers::OPTIONAL);
            let copied_back = written.modifiers.contains(Modifiers::OUT);
            let unread = copied_back && !written.modifiers.contains(Modifiers::IN);
            *parameter =
                Parameter { ty, ident: written.ident, optional, default: written.default, copied_back, unread };
        }
        let signature = Signature { result, parameters, variadic: written.variadic, count: written.count };
        self.resolver().storage_words(result, at)?;
        self.resolver().check_argument_room(&signature, at)?;
        Ok(self.types.function(signature))
    }
}
