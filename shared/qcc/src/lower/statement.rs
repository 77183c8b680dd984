//! Statements: blocks, `if`, loops, `switch`, `goto` and `return`.

use rustc_hash::FxHashMap;
use temblor_progs::Op;

use super::{local, state};
use crate::ast::{Arm, Case, Expr, Ident, Loop, Stmt, StmtKind, Switch, Test};
use crate::check::Checker;
use crate::code::{Label, Slot, Value};
use crate::limits;
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::settings::{Flags, Warning};
use crate::token::{Kind, TokenId};
use crate::types::TypeId;

struct NamedLabel {
    label: Label,
    first_use: TokenId,
    placed: Option<TokenId>,
}

/// The state of one function's statements: where its jumps lead, and how it returns.
pub struct BodyLowerer<'b, 's, 'a> {
    pub checker: &'b mut Checker<'s, 'a>,
    result: TypeId,
    /// The local that `return =` sets.
    pub result_slot: Option<Slot>,
    /// Each `__out` parameter, and the first argument slot that takes it back.
    pub copied_back: Vec<(Value, u32)>,
    break_to: Option<Label>,
    continue_to: Option<Label>,
    /// The label of the innermost switch's first case; the others follow it.
    first_case: u32,
    labels: FxHashMap<Name, NamedLabel>,
}

impl<'b, 's, 'a> BodyLowerer<'b, 's, 'a> {
    pub fn new(checker: &'b mut Checker<'s, 'a>, result: TypeId) -> Self {
        Self {
            checker,
            result,
            result_slot: None,
            copied_back: Vec::new(),
            break_to: None,
            continue_to: None,
            first_case: 0,
            labels: FxHashMap::default(),
        }
    }

    pub fn statements(&mut self, statements: &'a [Stmt<'a>]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &'a Stmt<'a>) {
        if !self.checker.session.messages.gave_up() {
            self.checker.move_to(statement.at);
            self.statement_kind(statement.kind, statement.at).ok();
        }
    }

    fn statement_kind(&mut self, kind: StmtKind<'a>, at: TokenId) -> Outcome {
        match kind {
            StmtKind::Empty => {}
            StmtKind::Expr(expr) => self.checker.effect(expr)?,
            StmtKind::Declaration(declaration) => local::local_declaration(self.checker, declaration)?,
            StmtKind::Sequence(statements) => self.statements(statements),
            StmtKind::Block(statements) => {
                let scope = self.checker.flags.contains(Flags::SUBSCOPE).then(|| self.checker.scopes.open());
                self.statements(statements);
                if let Some(mark) = scope {
                    self.checker.scopes.close(mark);
                }
            }
            StmtKind::If(arms, otherwise) => self.if_statement(arms, otherwise),
            StmtKind::Loop(written) => self.loop_statement(written),
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::Case(index) => self.checker.code.place(Label(self.first_case + index as u32)),
            StmtKind::Label(name) => self.place_label(name, at)?,
            StmtKind::Goto(name) => {
                let label = self.named_label(name, at).label;
                self.checker.code.jump(label);
            }
            StmtKind::Break => self.jump_out(self.break_to, at, "`break` is not in a loop or a switch")?,
            StmtKind::Continue => self.jump_out(self.continue_to, at, "`continue` is not in a loop")?,
            StmtKind::Return(value) => self.return_statement(value, at)?,
            StmtKind::SetResult(value) => self.set_result(value)?,
            StmtKind::State(state) => state::state(self.checker, state, at)?,
            StmtKind::ThinkTime(entity, delay) => state::think_time(self.checker, entity, delay)?,
            StmtKind::Using(names, body) => {
                let outer = self.checker.scopes.enclosing.suppressed.len();
                self.checker.scopes.enclosing.suppressed.extend(names.iter().map(|ident| ident.name));
                if let Some(body) = body {
                    self.statement(body);
                    self.checker.scopes.enclosing.suppressed.truncate(outer);
                }
            }
        }
        Ok(())
    }

    fn jump_out(&mut self, label: Option<Label>, at: TokenId, error_text: &str) -> Outcome {
        let Some(label) = label else { return Err(self.checker.session.error(at, error_text)) };
        self.checker.code.jump(label);
        Ok(())
    }

    /// Jumps to `label` if the test comes out as `outcome`.
    fn test(&mut self, test: &'a Test<'a>, outcome: bool, label: Label) {
        self.checker.move_to(test.expr.at);
        self.checker.resolver().warn_of_assignment(&test.expr);
        self.checker.jump_if(&test.expr, outcome != test.inverted, label).ok();
    }

    fn if_statement(&mut self, arms: &'a [Arm<'a>], otherwise: Option<&'a Stmt<'a>>) {
        let end = self.checker.code.label();
        for (index, arm) in arms.iter().enumerate() {
            let next = self.checker.code.label();
            self.test(&arm.test, false, next);
            self.statement(&arm.body);
            if (index + 1 < arms.len() || otherwise.is_some()) && !always_jumps(&arm.body) {
                self.checker.code.jump(end);
            }
            self.checker.code.place(next);
        }
        if let Some(otherwise) = otherwise {
            self.statement(otherwise);
        }
        self.checker.code.place(end);
    }

    fn loop_statement(&mut self, written: &'a Loop<'a>) {
        // Only what the header declares ends with the loop; the body's locals last as long as any others.
        let scope = self.checker.scopes.open();
        if let Some(start) = &written.start {
            self.statement(start);
        }
        let header = self.checker.scopes.end(scope);
        let top = self.checker.code.label_here();
        let step = self.checker.code.label();
        let end = self.checker.code.label();
        if written.tests_first
            && let Some(test) = &written.test
        {
            self.test(test, false, end);
        }
        let outer = (self.break_to.replace(end), self.continue_to.replace(step));
        self.statement(&written.body);
        (self.break_to, self.continue_to) = outer;
        self.checker.code.place(step);
        if let Some(step) = &written.step {
            self.checker.move_to(step.at);
            self.checker.effect(step).ok();
        }
        match &written.test {
            Some(test) if !written.tests_first => self.test(test, true, top),
            _ => self.checker.code.jump(top),
        }
        self.checker.code.place(end);
        self.checker.scopes.forget(header);
    }

    fn switch(&mut self, switch: &'a Switch<'a>) {
        let end = self.checker.code.label();
        let labels: Vec<_> = switch.cases.iter().map(|_| self.checker.code.label()).collect();
        self.dispatch(switch, &labels, end).ok();
        let outer = (self.break_to.replace(end), self.first_case);
        self.first_case = end.0 + 1;
        self.statement(&switch.body);
        (self.break_to, self.first_case) = outer;
        self.checker.code.place(end);
    }

    fn dispatch(&mut self, switch: &'a Switch<'a>, labels: &[Label], end: Label) -> Outcome {
        let subject = self.checker.value(&switch.subject)?;
        let mut default = None;
        for (case, &label) in switch.cases.iter().zip(labels) {
            match case {
                Case::Default if default.replace(label).is_some() => {
                    return Err(self.checker.session.error(switch.subject.at, "this switch has two `default` labels"));
                }
                Case::Default => {}
                Case::Equal(expr) => {
                    self.jump_if_compares(subject, Kind::Equal, expr, true, label).ok();
                }
                Case::Between(low, high) => {
                    let next = self.checker.code.label();
                    self.jump_if_compares(subject, Kind::GreaterEqual, low, false, next)?;
                    self.jump_if_compares(subject, Kind::LessEqual, high, true, label)?;
                    self.checker.code.place(next);
                }
            }
        }
        self.checker.code.jump(default.unwrap_or(end));
        Ok(())
    }

    fn jump_if_compares(
        &mut self,
        subject: Value,
        operator: Kind,
        expr: &'a Expr<'a>,
        outcome: bool,
        to: Label,
    ) -> Outcome {
        let value = self.checker.value(expr)?;
        let holds = self.checker.operators().binary(operator, subject, value, expr.at)?;
        self.checker.operators().jump_on_value(holds, outcome, to, expr.at)
    }

    fn named_label(&mut self, name: Name, at: TokenId) -> &mut NamedLabel {
        let code = &mut self.checker.code;
        self.labels.entry(name).or_insert_with(|| NamedLabel { label: code.label(), first_use: at, placed: None })
    }

    fn place_label(&mut self, name: Name, at: TokenId) -> Outcome {
        let named = self.named_label(name, at);
        let label = named.label;
        let first = named.placed.replace(at);
        self.checker.code.place(label);
        first.map_or(Ok(()), |first| Err(self.checker.session.defined_twice(Ident { name, at }, first)))
    }

    pub fn check_labels(&mut self) {
        let mut missing: Vec<_> = self.labels.drain().filter(|(_, label)| label.placed.is_none()).collect();
        missing.sort_by_key(|(_, label)| label.first_use);
        for (name, label) in missing {
            let text = format!("this function has no label `{}`", self.checker.session.text(name));
            self.checker.session.report(Message::new(label.first_use, text));
        }
    }

    fn return_statement(&mut self, expr: Option<&'a Expr<'a>>, at: TokenId) -> Outcome {
        let result = self.result;
        let value = match expr {
            Some(expr) if result == TypeId::VOID => {
                let value = self.checker.value(expr)?;
                if value.ty != TypeId::VOID {
                    self.checker.session.warn_at(
                        Warning::WrongReturnType,
                        expr.at,
                        "a `void` function has no use for a value",
                    );
                }
                Some(value).filter(|value| self.checker.types.words(value.ty) <= 3)
            }
            Some(expr) => Some(self.checker.value_as(expr, result)?),
            None if result != TypeId::VOID && self.result_slot.is_none() => {
                let text = format!(
                    "this should return a `{}`",
                    self.checker.types.describe(result, &self.checker.session.names)
                );
                self.checker.session.warn_at(Warning::MissingReturnValue, at, text);
                None
            }
            None => None,
        };
        self.emit_return(value);
        Ok(())
    }

    fn set_result(&mut self, expr: &'a Expr<'a>) -> Outcome {
        let Some(slot) = self.result_slot else {
            return Err(self.checker.session.error(expr.at, "this function has no result"));
        };
        let value = self.checker.value_as(expr, self.result)?;
        self.checker.builder().copy(value, slot);
        Ok(())
    }

    pub fn emit_return(&mut self, value: Option<Value>) {
        let mut value = value.or(self.result_slot.map(|slot| Value::at(self.result, slot)));
        for (local, first) in self.copied_back.clone() {
            self.checker.builder().pass(local, first);
        }
        if let Some(large) = value.take_if(|value| self.checker.types.words(value.ty) > 3) {
            self.checker.builder().pass(large, limits::MAX_ARGUMENTS);
        }
        self.checker.builder().emit(Op::Return, value.unwrap_or(Value::VOID), Value::VOID, Value::VOID);
    }
}

/// Says whether a statement always ends in a jump or a return.
fn always_jumps(statement: &Stmt) -> bool {
    match statement.kind {
        StmtKind::Block([.., last]) => always_jumps(last),
        kind => matches!(kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_)),
    }
}
