//! Statements: blocks, `if`, loops, `switch` and `goto`.

use temblor_progs::Op;

use super::NamedLabel;
use crate::ast::{Arm, Case, Expr, Loop, Stmt, StmtKind, Switch, Test};
use crate::check::Compiler;
use crate::code::{Label, Slot, Value};
use crate::names::Name;
use crate::session::{Message, Outcome};
use crate::settings::Flags;
use crate::token::{Kind, TokenId};

impl<'a> Compiler<'a> {
    pub(super) fn statements(&mut self, statements: &'a [Stmt<'a>]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &'a Stmt<'a>) {
        if !self.session.gave_up() {
            self.move_to(statement.at);
            self.statement_kind(statement.kind, statement.at).ok();
        }
    }

    fn statement_kind(&mut self, kind: StmtKind<'a>, at: TokenId) -> Outcome {
        match kind {
            StmtKind::Empty => {}
            StmtKind::Expr(expr) => self.effect(expr)?,
            StmtKind::Declaration(declaration) => self.local_declaration(declaration)?,
            StmtKind::Sequence(statements) => self.statements(statements),
            StmtKind::Block(statements) => {
                let scope = self.has(Flags::SUBSCOPE).then(|| self.scopes.open());
                self.statements(statements);
                scope.inspect(|&mark| self.scopes.close(mark));
            }
            StmtKind::If(arms, otherwise) => self.if_statement(arms, otherwise),
            StmtKind::Loop(repetition) => self.repetition(repetition),
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::Case(index) => self.code.place(Label(self.context.first_case + index as u32)),
            StmtKind::Label(name) => self.place_label(name, at)?,
            StmtKind::Goto(name) => {
                let label = self.named_label(name, at).label;
                self.code.jump(label);
            }
            StmtKind::Break => self.jump_out(self.context.break_to, at, "`break` is not in a loop or a switch")?,
            StmtKind::Continue => self.jump_out(self.context.continue_to, at, "`continue` is not in a loop")?,
            StmtKind::Return(value) => self.return_statement(value, at)?,
            StmtKind::SetResult(value) => self.set_result(value)?,
            StmtKind::State(state) => self.state(state, at)?,
            StmtKind::ThinkTime(entity, delay) => self.think_time(entity, delay)?,
            StmtKind::Using(names, body) => {
                let outer = self.context.excused.len();
                self.context.excused.extend(names.iter().map(|ident| ident.name));
                if let Some(body) = body {
                    self.statement(body);
                    self.context.excused.truncate(outer);
                }
            }
        }
        Ok(())
    }

    fn jump_out(&mut self, label: Option<Label>, at: TokenId, complaint: &str) -> Outcome {
        label.map(|label| self.code.jump(label)).ok_or_else(|| self.error(at, complaint))
    }

    /// Jumps to `label` if the test comes out as `outcome`.
    fn test(&mut self, test: &'a Test<'a>, outcome: bool, label: Label) {
        self.move_to(test.expr.at);
        self.warn_of_assignment(&test.expr);
        self.jump_if(&test.expr, outcome != test.inverted, label).ok();
    }

    fn if_statement(&mut self, arms: &'a [Arm<'a>], otherwise: Option<&'a Stmt<'a>>) {
        let end = self.code.label();
        for (index, arm) in arms.iter().enumerate() {
            let next = self.code.label();
            self.test(&arm.test, false, next);
            self.statement(&arm.body);
            if (index + 1 < arms.len() || otherwise.is_some()) && !leaves(&arm.body) {
                self.code.jump(end);
            }
            self.code.place(next);
        }
        otherwise.inspect(|otherwise| self.statement(otherwise));
        self.code.place(end);
    }

    fn repetition(&mut self, repetition: &'a Loop<'a>) {
        // Only what the header declares ends with the loop; the body's locals last as long as any others.
        let scope = self.scopes.open();
        repetition.start.as_ref().inspect(|start| self.statement(start));
        let header = self.scopes.end(scope);
        let (top, step, end) = (self.code.label_here(), self.code.label(), self.code.label());
        if let Some(test) = repetition.test.as_ref().filter(|_| repetition.tests_first) {
            self.test(test, false, end);
        }
        let outer = (self.context.break_to.replace(end), self.context.continue_to.replace(step));
        self.statement(&repetition.body);
        (self.context.break_to, self.context.continue_to) = outer;
        self.code.place(step);
        if let Some(step) = &repetition.step {
            self.move_to(step.at);
            self.effect(step).ok();
        }
        match repetition.test.as_ref().filter(|_| !repetition.tests_first) {
            Some(test) => self.test(test, true, top),
            None => self.code.jump(top),
        }
        self.code.place(end);
        self.scopes.forget(header);
    }

    fn switch(&mut self, switch: &'a Switch<'a>) {
        let end = self.code.label();
        let labels: Vec<_> = switch.cases.iter().map(|_| self.code.label()).collect();
        self.dispatch(switch, &labels, end).ok();
        let outer = (self.context.break_to.replace(end), self.context.first_case);
        self.context.first_case = end.0 + 1;
        self.statement(&switch.body);
        (self.context.break_to, self.context.first_case) = outer;
        self.code.place(end);
    }

    fn dispatch(&mut self, switch: &'a Switch<'a>, labels: &[Label], end: Label) -> Outcome {
        let subject = self.value(&switch.subject)?;
        let mut default = None;
        for (case, &label) in switch.cases.iter().zip(labels) {
            match case {
                Case::Default if default.replace(label).is_some() => {
                    return Err(self.error(switch.subject.at, "this switch has two `default` labels"));
                }
                Case::Default => {}
                Case::Equal(expr) => drop(self.jump_if_compares(subject, Kind::Equal, expr, true, label)),
                Case::Between(low, high) => {
                    let next = self.code.label();
                    self.jump_if_compares(subject, Kind::GreaterEqual, low, false, next)?;
                    self.jump_if_compares(subject, Kind::LessEqual, high, true, label)?;
                    self.code.place(next);
                }
            }
        }
        self.code.jump(default.unwrap_or(end));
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
        let value = self.value(expr)?;
        let holds = self.binary(operator, subject, value, expr.at)?;
        self.jump_on_value(holds, outcome, to, expr.at)
    }

    fn named_label(&mut self, name: Name, at: TokenId) -> &mut NamedLabel {
        let code = &mut self.code;
        self.context.labels.entry(name).or_insert_with(|| NamedLabel {
            label: code.label(),
            first_use: at,
            placed: None,
        })
    }

    fn place_label(&mut self, name: Name, at: TokenId) -> Outcome {
        let named = self.named_label(name, at);
        let (label, first) = (named.label, named.placed.replace(at));
        self.code.place(label);
        first.map_or(Ok(()), |first| Err(self.defined_twice(crate::ast::Ident { name, at }, first)))
    }

    pub(super) fn check_labels(&mut self) {
        let mut missing: Vec<_> = self.context.labels.drain().filter(|(_, label)| label.placed.is_none()).collect();
        missing.sort_by_key(|(_, label)| label.first_use);
        for (name, label) in missing {
            let text = format!("this function has no label `{}`", self.text(name));
            self.session.report(Message::new(label.first_use, text));
        }
    }

    /// Whether some path reaches the end of the code so far.
    pub(super) fn may_run_off_end(&self) -> bool {
        let instructions = &self.code.instructions;
        let (mut reached, mut waiting) = (vec![false; instructions.len() + 1], vec![0]);
        while let Some(index) = waiting.pop() {
            let Some(instruction) = instructions.get(index) else { return true };
            if std::mem::replace(&mut reached[index], true) {
                continue;
            }
            if let Some(Slot::Label(label)) = instruction.operands.iter().find(|slot| matches!(slot, Slot::Label(_))) {
                waiting.push(self.code.labels[label.0 as usize] as usize);
            }
            waiting.extend((!matches!(instruction.op, Op::Goto | Op::Return)).then_some(index + 1));
        }
        false
    }
}

/// Whether a statement always ends in a jump or a return.
fn leaves(statement: &Stmt) -> bool {
    match statement.kind {
        StmtKind::Block([.., last]) => leaves(last),
        kind => matches!(kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_)),
    }
}
