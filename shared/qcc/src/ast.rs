//! The syntax tree. It lives in an arena, so every node is `Copy` and nothing is freed piece by piece.

use crate::names::Name;
use crate::token::{Kind, TokenId};

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Name,
    pub at: TokenId,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub at: TokenId,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Float(f32),
    Int(i32),
    Vector([f32; 3]),
    String(Name),
    Name(Name),
    /// This is `owner::name`, or `::name` with no owner.
    Scoped(Option<Name>, Name),
    Bracketed(&'a Expr<'a>),
    /// This is written `[x, y, z]`.
    MakeVector(&'a [Expr<'a>]),
    Prefix(Kind, &'a Expr<'a>),
    Postfix(Kind, &'a Expr<'a>),
    /// Binary operators applied from left to right. Being a list, a long sum needs no deep recursion.
    Chain(&'a Expr<'a>, &'a [ChainLink<'a>]),
    Assign(Kind, &'a Expr<'a>, &'a Expr<'a>),
    /// `test ? then : otherwise`; without `then`, the test is also the value.
    Ternary(&'a Expr<'a>, Option<&'a Expr<'a>>, &'a Expr<'a>),
    Comma(&'a [Expr<'a>]),
    Member(&'a Expr<'a>, Name),
    /// This is for `entity.(field)`, where the field is any expression.
    IndirectField(&'a Expr<'a>, &'a Expr<'a>),
    Index(&'a Expr<'a>, &'a Expr<'a>),
    Call(&'a Expr<'a>, &'a [Expr<'a>]),
    /// An argument left out, to take its default.
    Omitted,
    /// This is `name: value`, an argument of `spawn`.
    Named(Name, &'a Expr<'a>),
    /// A type as the argument of `sizeof` or `va_arg`.
    Type(&'a TypeExpr<'a>),
    SizeOf(&'a Expr<'a>),
    Cast(&'a TypeExpr<'a>, &'a Expr<'a>),
    /// `(type){...}` is an anonymous function, or a struct or array value.
    Literal(&'a TypeExpr<'a>, &'a Initialiser<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct ChainLink<'a> {
    pub operator: Kind,
    pub at: TokenId,
    pub operand: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub at: TokenId,
}

#[derive(Clone, Copy, Debug)]
pub enum StmtKind<'a> {
    Empty,
    Expr(&'a Expr<'a>),
    Declaration(&'a Declaration<'a>),
    /// Statements with commas between them; unlike a block, it is no scope.
    Sequence(&'a [Stmt<'a>]),
    Block(&'a [Stmt<'a>]),
    /// The arms of `if ... else if ...`, and the last `else`.
    If(&'a [Arm<'a>], Option<&'a Stmt<'a>>),
    Loop(&'a Loop<'a>),
    Switch(&'a Switch<'a>),
    /// A label of the innermost switch, by its index there.
    Case(usize),
    Label(Name),
    Goto(Name),
    Break,
    Continue,
    Return(Option<&'a Expr<'a>>),
    /// `return = value` sets the result without returning.
    SetResult(&'a Expr<'a>),
    State(&'a State<'a>),
    ThinkTime(&'a Expr<'a>, &'a Expr<'a>),
    /// `__using names`: their deprecation is not reported from here on in the function.
    Using(&'a [Ident], Option<&'a Stmt<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Test<'a> {
    pub expr: Expr<'a>,
    /// This is set for `if not` and `until`.
    pub inverted: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    pub test: Test<'a>,
    pub body: Stmt<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Loop<'a> {
    pub start: Option<Stmt<'a>>,
    pub test: Option<Test<'a>>,
    pub tests_first: bool,
    pub step: Option<Expr<'a>>,
    pub body: Stmt<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Switch<'a> {
    pub subject: Expr<'a>,
    pub cases: &'a [Case<'a>],
    pub body: Stmt<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Case<'a> {
    Default,
    Equal(Expr<'a>),
    Between(Expr<'a>, Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum State<'a> {
    /// `[frame, think]` sets the frame and the next think function.
    Frame(Expr<'a>, Expr<'a>),
    /// `[++ first .. last]` steps through a range of frames.
    Cycle(Expr<'a>, Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Body<'a> {
    pub state: Option<&'a State<'a>>,
    pub statements: &'a [Stmt<'a>],
    pub sets_result: bool,
    pub start: TokenId,
    pub end: TokenId,
}

#[derive(Clone, Copy, Debug)]
pub enum Initialiser<'a> {
    Expr(Expr<'a>),
    /// This is `{a, b}`, where an item may be written `.member = value`.
    List(TokenId, &'a [(Option<Ident>, Initialiser<'a>)]),
    /// A builtin is written `#number` or `#0:name`.
    Builtin(Expr<'a>, Option<Name>),
    Body(&'a Body<'a>),
}

impl Initialiser<'_> {
    pub fn at(&self) -> TokenId {
        match self {
            Self::Expr(expr) | Self::Builtin(expr, _) => expr.at,
            Self::List(at, _) => *at,
            Self::Body(body) => body.start,
        }
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Modifiers: u32 {
        const CONST = 1;
        const VAR = 1 << 1;
        const STATIC = 1 << 2;
        const NON_STATIC = 1 << 3;
        const NO_SAVE = 1 << 4;
        /// This is written `noref`, `__used` or `__unused`.
        const NO_REF = 1 << 5;
        const STRIP = 1 << 6;
        const WEAK = 1 << 7;
        const WRAP = 1 << 8;
        const ACCUMULATE = 1 << 9;
        const TYPEDEF = 1 << 10;
        const EXTERN = 1 << 11;
        const VIRTUAL = 1 << 12;
        const NON_VIRTUAL = 1 << 13;
        const OPTIONAL = 1 << 14;
        const IN = 1 << 15;
        const OUT = 1 << 16;
        const DEPRECATED = 1 << 17;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub modifiers: Modifiers,
    /// The text of `__deprecated("...")`.
    pub deprecation_note: Option<Name>,
    pub base: &'a TypeExpr<'a>,
    pub declarators: &'a [Declarator<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Declarator<'a> {
    pub ident: Ident,
    /// The class in `class::name`.
    pub owner: Option<Name>,
    pub shape: DeclaratorShape<'a>,
    pub initialiser: Option<&'a Initialiser<'a>>,
}

/// What is written around a name, as in C: `*name[4]` or `name(parameters)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaratorShape<'a> {
    pub stars: u8,
    pub lengths: &'a [Option<Expr<'a>>],
    pub parameters: Option<&'a Parameters<'a>>,
    /// `.float name(parameters);` is a field that holds a function, not a function that returns a field.
    pub makes_field: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameters<'a> {
    pub list: &'a [Parameter<'a>],
    pub variadic: bool,
    /// The name after `...`, which receives the number of further arguments.
    pub count: Option<Ident>,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub modifiers: Modifiers,
    pub base: &'a TypeExpr<'a>,
    pub ident: Option<Ident>,
    pub shape: DeclaratorShape<'a>,
    pub default: Option<&'a Expr<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct TypeExpr<'a> {
    pub kind: TypeKind<'a>,
    pub at: TokenId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basic {
    Void,
    Float,
    Vector,
    String,
    Entity,
    Int,
    Variant,
    /// The 64-bit types.
    Int64,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind<'a> {
    Basic(Basic),
    Named(Name),
    Field(&'a TypeExpr<'a>),
    Pointer(&'a TypeExpr<'a>),
    Array(&'a TypeExpr<'a>, Option<&'a Expr<'a>>),
    Function(&'a TypeExpr<'a>, &'a Parameters<'a>),
    Struct(&'a Record<'a>),
    Union(&'a Record<'a>),
    Class(&'a Record<'a>),
    Enum(&'a Enum<'a>),
    Accessor(&'a Accessor<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub ident: Option<Ident>,
    pub parent: Option<&'a TypeExpr<'a>>,
    /// `None` where the type is only named.
    pub members: Option<&'a [Declaration<'a>]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enum<'a> {
    pub ident: Option<Ident>,
    pub base: Option<&'a TypeExpr<'a>>,
    pub flags: bool,
    pub scoped: bool,
    pub members: &'a [(Ident, Option<Expr<'a>>)],
}

#[derive(Clone, Copy, Debug)]
pub struct Accessor<'a> {
    pub ident: Ident,
    pub base: Option<&'a TypeExpr<'a>>,
    pub properties: &'a [Property<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Property<'a> {
    pub at: TokenId,
    pub sets: bool,
    /// With `set&`, the function may assign to `this`.
    pub by_reference: bool,
    pub ty: &'a TypeExpr<'a>,
    pub name: Option<Name>,
    pub key: Option<(&'a TypeExpr<'a>, Name)>,
    pub function: &'a Initialiser<'a>,
}
