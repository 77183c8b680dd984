//! Making instances of classes.

use crate::ast::{Expr, ExprKind};
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::session::Outcome;
use crate::settings::Flags;
use crate::token::TokenId;
use crate::types::{ClassMember, Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn class_named(&self, expr: &Expr) -> Option<u32> {
        let ExprKind::Name(name) = expr.kind else { return None };
        self.types.class(self.scopes.types.get(name)?.ty)
    }

    /// `spawn(class, member: value, ...)`. The members are set before the constructors run.
    pub(super) fn spawn(&mut self, class: &Expr, members: &'a [Expr<'a>], at: TokenId) -> Outcome<Value> {
        const SPAWN: i32 = 14;
        let known =
            self.class_named(class).and_then(|class| Some((class, self.types.classes[class as usize].spawner?)));
        let Some((class, spawner)) = known else { return Err(self.error(class.at, "this class is not defined yet")) };
        let ty = self.types.intern(Type::Class(class));
        let object = self.call_support(Name::SPAWN, SPAWN, ty, &[], at)?;
        for member in members {
            let (name, value) = match member.kind {
                ExprKind::Named(name, value) => (name, value),
                ExprKind::Assign(crate::token::Kind::Assign, &Expr { kind: ExprKind::Name(name), .. }, value) => {
                    (name, value)
                }
                _ => return Err(self.error(member.at, "expected `member: value`")),
            };
            let place = self.entity_field(object, name, member.at)?;
            let value = self.value_as(value, place.ty)?;
            self.store(place, value, member.at)?;
        }
        let spawner = self.use_symbol(spawner, at).and_then(|place| self.load(place, at))?;
        self.call_on(object, spawner, 0, at).map(|()| object)
    }

    /// `spawnfunc_NAME`: makes `self` an instance, whether `spawn` or a map asked for it.
    pub(super) fn lower_spawner(&mut self, class: u32, at: TokenId) -> Outcome {
        let this = self.global_value(Name::SELF, TypeId::ENTITY, at)?.typed(self.types.intern(Type::Class(class)));
        if self.scopes.global(Name::CLASSNAME, &self.settings).is_some() {
            let name = self.string_value(self.types.classes[class as usize].ident.name);
            self.entity_field(this, Name::CLASSNAME, at).and_then(|place| self.assign(place, name, at))?;
        }
        let members = self.types.lineage(Some(class)).flat_map(|class| &class.members).copied();
        let mut seen = rustc_hash::FxHashSet::default();
        let sets = |member: &ClassMember| member.shared.is_some() || member.initial.is_some();
        let latest: Vec<_> =
            members.filter(|member| member.field.is_some_and(|it| sets(member) && seen.insert(it))).collect();
        for member in latest {
            self.set_up_member(this, member, at)?;
        }
        let own = |class: &crate::types::Class| class.members.iter().find(|it| it.name == class.ident.name)?.shared;
        let mut constructors: Vec<_> = self.types.lineage(Some(class)).filter_map(own).collect();
        if self.has(Flags::ROOT_CONSTRUCTOR) {
            constructors.reverse();
        }
        for constructor in constructors {
            let callee = self.use_symbol(constructor, at).and_then(|place| self.callee(place, None, at))?;
            self.invoke(callee, &[], at)?;
        }
        Ok(())
    }

    fn set_up_member(&mut self, this: Value, member: ClassMember<'a>, at: TokenId) -> Outcome {
        let Some(field) = member.field else { return Ok(()) };
        let place = self.through(this, self.symbol_place(field), at)?;
        match (member.shared, member.initial) {
            (Some(function), _) => {
                self.use_symbol(function, at).and_then(|it| self.load(it, at)).and_then(|it| self.store(place, it, at))
            }
            (None, Some(initial)) => {
                // A value from `spawn` or from the map is kept.
                let (current, done) = (self.load(place, at)?, self.code.label());
                if !matches!(self.types.machine(place.ty), Type::Array(..) | Type::Struct(_)) {
                    self.jump_on_value(current, true, done, at)?;
                }
                self.initialise(place, initial, member.name)?;
                self.code.place(done);
                Ok(())
            }
            (None, None) => Ok(()),
        }
    }
}
