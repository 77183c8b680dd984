//! The table of types.
//!
//! A field reference has one word for each word of its value, as in FTEQCC: `.vector` is three offsets. So a part of
//! any field can be reached without integer arithmetic, which version 6 lacks.

mod compat;

use rustc_hash::FxHashMap;

pub use self::compat::Fit;
use crate::ast::{Expr, Ident, Initialiser};
use crate::names::{Name, Names};
use crate::token::TokenId;

/// An index into `Symbols`. Classes, accessors and enums name their members by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

impl TypeId {
    pub const VOID: Self = Self(0);
    pub const FLOAT: Self = Self(1);
    pub const VECTOR: Self = Self(2);
    pub const STRING: Self = Self(3);
    pub const ENTITY: Self = Self(4);
    pub const INT: Self = Self(5);
    pub const VARIANT: Self = Self(6);
    pub const INT64: Self = Self(7);
    pub const NULL: Self = Self(8);
    /// This is the type `void()`.
    pub const THINK: Self = Self(9);
}

/// The indexes are into the lists of `Types`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    Float,
    Vector,
    String,
    Entity,
    Int,
    Variant,
    /// A 64-bit number: engine headers declare builtins with them, and they can be stored and passed on.
    Int64,
    /// The type of `__NULL__`.
    Null,
    Field(TypeId),
    Pointer(TypeId),
    Array(TypeId, u32),
    Function(u32),
    Struct(u32),
    Class(u32),
    Accessor(u32),
    Enum(u32),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Signature<'a> {
    pub result: TypeId,
    pub parameters: &'a [Parameter<'a>],
    pub variadic: bool,
    pub count: Option<Ident>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Parameter<'a> {
    pub ty: TypeId,
    pub ident: Option<Ident>,
    pub optional: bool,
    pub default: Option<&'a Expr<'a>>,
    /// The parameter is `__out` or `__inout`.
    pub copied_back: bool,
    /// The parameter is `__out`, so its value is not passed in.
    pub unread: bool,
}

pub struct Struct {
    pub name: Name,
    pub parent: Option<TypeId>,
    /// The members of anonymous structs and unions are among them.
    pub members: Vec<StructMember>,
    /// Zero until the members are known.
    pub words: u32,
}

#[derive(Clone, Copy)]
pub struct StructMember {
    pub ident: Ident,
    pub ty: TypeId,
    pub offset: u32,
}

pub struct Class<'a> {
    pub ident: Ident,
    pub parent: Option<u32>,
    pub members: Vec<ClassMember<'a>>,
    /// This is `spawnfunc_NAME`, once the class is defined.
    pub spawn_function: Option<SymbolId>,
}

#[derive(Clone, Copy)]
pub struct ClassMember<'a> {
    pub name: Name,
    /// Where each instance keeps it: for data and virtual functions.
    pub field: Option<SymbolId>,
    /// A function, or the one copy of static data.
    pub shared: Option<SymbolId>,
    pub initial: Option<&'a Initialiser<'a>>,
}

pub struct Accessor {
    pub name: Name,
    pub base: TypeId,
    pub properties: Vec<Property>,
}

#[derive(Clone, Copy)]
pub struct Property {
    pub name: Option<Name>,
    pub ty: TypeId,
    pub key: Option<TypeId>,
    pub getter: Option<SymbolId>,
    pub setter: Option<SymbolId>,
}

pub struct Enum {
    pub name: Name,
    pub base: TypeId,
    pub members: FxHashMap<Name, SymbolId>,
    /// An `enum class` needs a cast to become anything else.
    pub scoped: bool,
}

struct Entry {
    ty: Type,
    /// An upper bound on the work of walking the type.
    complexity: u32,
}

pub struct Types<'a> {
    entries: Vec<Entry>,
    interned: FxHashMap<Type, TypeId>,
    signatures: Vec<Signature<'a>>,
    pub structs: Vec<Struct>,
    pub classes: Vec<Class<'a>>,
    pub accessors: Vec<Accessor>,
    pub enums: Vec<Enum>,
}

impl<'a> Types<'a> {
    pub fn new() -> Self {
        let mut types = Self {
            entries: Vec::new(),
            interned: FxHashMap::default(),
            signatures: Vec::new(),
            structs: Vec::new(),
            classes: Vec::new(),
            accessors: Vec::new(),
            enums: Vec::new(),
        };
        use Type::*;
        for ty in [Void, Float, Vector, String, Entity, Int, Variant, Int64, Null] {
            types.intern(ty);
        }
        types.function(Signature::default());
        types
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        if let Some(&id) = self.interned.get(&ty) {
            return id;
        }
        let inner = match ty {
            Type::Field(inner) | Type::Pointer(inner) | Type::Array(inner, _) => self.complexity(inner),
            Type::Accessor(index) => self.complexity(self.accessors[index as usize].base),
            Type::Enum(index) => self.complexity(self.enums[index as usize].base),
            _ => 0,
        };
        let id = self.push(ty, inner);
        self.interned.insert(ty, id);
        id
    }

    fn push(&mut self, ty: Type, inner_complexity: u32) -> TypeId {
        self.entries.push(Entry { ty, complexity: inner_complexity.saturating_add(1) });
        TypeId(self.entries.len() as u32 - 1)
    }

    pub fn function(&mut self, signature: Signature<'a>) -> TypeId {
        let parts = signature.parameters.iter().map(|parameter| self.complexity(parameter.ty));
        let complexity = parts.fold(self.complexity(signature.result), u32::saturating_add);
        self.signatures.push(signature);
        self.push(Type::Function(self.signatures.len() as u32 - 1), complexity)
    }

    /// Returns a function of unnamed, plain parameters.
    pub fn plain_function(&mut self, arena: &'a bumpalo::Bump, result: TypeId, parameters: &[TypeId]) -> TypeId {
        let parameters =
            arena.alloc_slice_fill_iter(parameters.iter().map(|&ty| Parameter { ty, ..Default::default() }));
        self.function(Signature { result, parameters, ..Signature::default() })
    }

    pub fn complexity(&self, id: TypeId) -> u32 {
        self.entries[id.0 as usize].complexity
    }

    pub fn add_complexity(&mut self, id: TypeId, inner: TypeId) {
        self.entries[id.0 as usize].complexity = self.complexity(id).max(self.complexity(inner).saturating_add(1));
    }

    pub fn get(&self, id: TypeId) -> Type {
        self.entries[id.0 as usize].ty
    }

    /// Returns the type under any accessor or enum.
    pub fn base(&self, id: TypeId) -> TypeId {
        match self.get(id) {
            Type::Accessor(index) => self.base(self.accessors[index as usize].base),
            Type::Enum(index) => self.base(self.enums[index as usize].base),
            _ => id,
        }
    }

    /// Returns what the machine holds: never an accessor, an enum or a class.
    #[inline]
    pub fn machine(&self, id: TypeId) -> Type {
        match self.get(id) {
            Type::Class(_) | Type::Accessor(_) | Type::Enum(_) => self.machine_under(id),
            other => other,
        }
    }

    /// The rare cases are kept apart, so that the usual one is small enough to be inlined.
    #[cold]
    fn machine_under(&self, id: TypeId) -> Type {
        match self.get(self.base(id)) {
            Type::Class(_) => Type::Entity,
            other => other,
        }
    }

    pub fn signature(&self, id: TypeId) -> Option<Signature<'a>> {
        if let Type::Function(index) = self.machine(id) { Some(self.signatures[index as usize]) } else { None }
    }

    pub fn class(&self, id: TypeId) -> Option<u32> {
        if let Type::Class(index) = self.get(self.base(id)) { Some(index) } else { None }
    }

    /// Returns the class, then its ancestors.
    pub fn ancestry(&self, class: Option<u32>) -> impl Iterator<Item = &Class<'a>> {
        let class_at = |index: Option<u32>| index.map(|index| &self.classes[index as usize]);
        std::iter::successors(class_at(class), move |class| class_at(class.parent))
    }

    pub fn class_member(&self, class: Option<u32>, name: Name) -> Option<ClassMember<'a>> {
        self.ancestry(class).flat_map(|class| &class.members).find(|member| member.name == name).copied()
    }

    /// Even `void` has a word, which marks a place among the globals or fields.
    pub fn words(&self, id: TypeId) -> u32 {
        match self.machine(id) {
            Type::Vector | Type::Variant => 3,
            Type::Int64 => 2,
            Type::Field(value) => self.words(value),
            Type::Array(element, length) => self.words(element).saturating_mul(length),
            Type::Struct(index) => self.structs[index as usize].words,
            _ => 1,
        }
    }

    /// Returns the type that `entity.reference` has: an array of fields gives an array of values.
    pub fn field_value(&mut self, reference: TypeId) -> Option<TypeId> {
        match self.machine(reference) {
            Type::Field(value) => Some(value),
            Type::Array(element, length) => self.field_value(element).map(|it| self.intern(Type::Array(it, length))),
            _ => None,
        }
    }

    pub fn same(&self, a: TypeId, b: TypeId) -> bool {
        match (self.get(a), self.get(b)) {
            _ if a == b => true,
            (Type::Field(a), Type::Field(b)) | (Type::Pointer(a), Type::Pointer(b)) => self.same(a, b),
            (Type::Array(a, a_length), Type::Array(b, b_length)) => a_length == b_length && self.same(a, b),
            (Type::Function(a), Type::Function(b)) => {
                let (a, b) = (&self.signatures[a as usize], &self.signatures[b as usize]);
                a.parameters.len() == b.parameters.len() && a.variadic == b.variadic && self.agree(a, b)
            }
            _ => false,
        }
    }

    /// Says whether two signatures are the same but for optional parameters at the end of one.
    pub fn agree(&self, a: &Signature, b: &Signature) -> bool {
        let shared = a.parameters.len().min(b.parameters.len());
        let surplus = a.parameters[shared..].iter().chain(&b.parameters[shared..]);
        self.same(a.result, b.result)
            && a.parameters.iter().zip(b.parameters).all(|(a, b)| self.same(a.ty, b.ty))
            && surplus.into_iter().all(|parameter| parameter.optional)
    }

    pub fn describe(&self, id: TypeId, names: &Names) -> String {
        let named = |name: Name| if name == Name::EMPTY { "struct".into() } else { names.text(name).into_owned() };
        match self.get(id) {
            Type::Variant => "__variant".into(),
            Type::Int64 => "__int64".into(),
            Type::Null => "__NULL__".into(),
            Type::Field(value) => format!(".{}", self.describe(value, names)),
            Type::Pointer(target) => format!("{}*", self.describe(target, names)),
            Type::Array(element, length) => format!("{}[{length}]", self.describe(element, names)),
            Type::Function(index) => {
                let signature = &self.signatures[index as usize];
                let parameters = signature.parameters.iter().map(|parameter| self.describe(parameter.ty, names));
                let parameters: Vec<_> = parameters.chain(signature.variadic.then(|| "...".into())).collect();
                format!("{}({})", self.describe(signature.result, names), parameters.join(", "))
            }
            Type::Struct(index) => named(self.structs[index as usize].name),
            Type::Class(index) => named(self.classes[index as usize].ident.name),
            Type::Accessor(index) => named(self.accessors[index as usize].name),
            Type::Enum(index) => named(self.enums[index as usize].name),
            basic => format!("{basic:?}").to_ascii_lowercase(),
        }
    }
}

/// A type's name, and where it was given.
#[derive(Clone, Copy)]
pub struct TypeName {
    pub ty: TypeId,
    pub at: TokenId,
}
