//! Turns types as they are written into entries of the type table.

use super::Compiler;
use crate::ast::{Basic, Expr, Ident, Initialiser, Modifiers, Parameters, Shape, TypeExpr, TypeKind};
use crate::limits;
use crate::names::Name;
use crate::session::{Message, Outcome};
use crate::token::TokenId;
use crate::types::{Parameter, Signature, Type, TypeId, TypeName};

impl<'a> Compiler<'a> {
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
                Basic::Wide => TypeId::WIDE,
            },
            TypeKind::Named(name) => self.named_type(name, at)?,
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
        self.within_limits(ty, at)
    }

    pub fn within_limits(&mut self, ty: TypeId, at: TokenId) -> Outcome<TypeId> {
        if self.types.weight(ty) > limits::NESTING {
            return Err(self.error(at, format!("this type is made of more than {} others", limits::NESTING)));
        }
        if self.types.words(ty) > limits::WORDS {
            return Err(self.error(at, format!("this type is larger than {} words", limits::WORDS)));
        }
        Ok(ty)
    }

    pub fn named_type(&mut self, name: Name, at: TokenId) -> Outcome<TypeId> {
        match self.scopes.types.get(name) {
            Some(known) => Ok(known.ty),
            None => Err(self.error(at, format!("`{}` is not a type", self.text(name)))),
        }
    }

    pub fn name_type(&mut self, ident: Ident, ty: TypeId) -> Outcome {
        match self.scopes.types.get(ident.name).copied() {
            Some(known) if !self.types.same(known.ty, ty) && !self.same_layout(known.ty, ty) => {
                let text = format!("type `{}` is defined again, differently", self.text(ident.name));
                return Err(self.session.report(Message::new(ident.at, text).note(known.at, "first defined here")));
            }
            Some(_) => {}
            None => drop(self.scopes.types.insert(ident.name, TypeName { ty, at: ident.at })),
        }
        Ok(())
    }

    /// The size of a type that is about to be given storage.
    pub fn storage_words(&mut self, ty: TypeId, at: TokenId) -> Outcome<u32> {
        match self.types.words(ty) {
            0 => Err(self.error(at, format!("the size of `{}` is not known here", self.describe(ty)))),
            words => Ok(words),
        }
    }

    /// Applies what is written around a name. An initialiser gives `[]` its length.
    pub fn shaped(
        &mut self,
        base: TypeId,
        shape: Shape<'a>,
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
        if ty == base { Ok(ty) } else { self.within_limits(ty, at) }
    }

    fn array(&mut self, element: TypeId, length: Option<&'a Expr<'a>>, listed: u32, at: TokenId) -> Outcome<TypeId> {
        self.storage_words(element, at)?;
        let length = match length {
            Some(length) => match u32::try_from(self.constant_int(length)?) {
                Ok(length @ 1..) => length,
                _ => return Err(self.error(length.at, "an array needs at least one element")),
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
            let mut ty = self.resolve(written.base).and_then(|base| self.shaped(base, written.shape, None, at))?;
            if let Type::Array(element, 0) = self.types.get(ty) {
                ty = self.types.intern(Type::Pointer(element));
            }
            self.storage_words(ty, written.base.at)?;
            optional |= written.modifiers.contains(Modifiers::OPTIONAL);
            let copied_back = written.modifiers.contains(Modifiers::OUT);
            let unread = copied_back && !written.modifiers.contains(Modifiers::IN);
            *parameter =
                Parameter { ty, ident: written.ident, optional, default: written.default, copied_back, unread };
        }
        let signature = Signature { result, parameters, variadic: written.variadic, count: written.count };
        self.storage_words(result, at)?;
        self.check_argument_room(&signature, at)?;
        Ok(self.types.function(signature))
    }

    pub fn check_argument_room(&mut self, signature: &Signature, at: TokenId) -> Outcome {
        if self.argument_slots(signature).max(self.types.words(signature.result).div_ceil(3)) > limits::ARGUMENTS {
            return Err(self.error(at, format!("a function has room for {} three-word arguments", limits::ARGUMENTS)));
        }
        Ok(())
    }

    /// How many three-word slots the named parameters take.
    pub fn argument_slots(&self, signature: &Signature) -> u32 {
        let slots = signature.parameters.iter().map(|parameter| self.types.words(parameter.ty).div_ceil(3));
        slots.fold(0, u32::saturating_add)
    }
}
