//! The statements of a module that the VM cannot run. Each is an error only if it is reached.

use std::collections::BTreeMap;

use temblor_progs::{Op, Progs};

use crate::report::{Section, Severity, counted};

/// These have numbers, but no meaning that engines agree on. `Unused` also stands for unknown and damaged statements.
const NEVER_RUN: [Op; 3] = [Op::GAddress, Op::Unused, Op::Pop];

/// `reached` has a flag for each function.
pub fn check(progs: &Progs, reached: &[bool], section: &mut Section) {
    let mut uses = BTreeMap::new();
    for (function, body) in progs.bodies() {
        for statement in progs.statements[body].iter().filter(|statement| NEVER_RUN.contains(&statement.op)) {
            let what = match (statement.unknown_opcode(), statement.op) {
                (Some(opcode), _) => format!("opcode {opcode}"),
                (None, Op::Unused) => continue,
                (None, op) => format!("opcode {} ({})", op as u16, op.name()),
            };
            *uses.entry((reached[function], what)).or_insert(0) += 1;
        }
    }
    let lines = |wanted: bool| {
        let chosen = uses.iter().filter(move |((is_reached, _), _)| *is_reached == wanted);
        chosen.map(|((_, what), &count)| format!("{what}, in {}", counted(count, "statement")))
    };
    section.list(Severity::Error, "it stops if it reaches these opcodes, which are not supported", lines(true));
    section.list(
        Severity::Note,
        "these opcodes are not supported, but no entry point seems to reach them",
        lines(false),
    );
}

#[cfg(test)]
mod tests {
    use temblor_console::Console;
    use temblor_progs::{Operand, Statement, Version};

    use super::*;

    #[test]
    fn the_list_is_what_the_vm_refuses() {
        let mut progs = temblor_qcc::compile_str("float x; void() main = { x = 1; x = 2; };").unwrap().progs;
        let first = progs.bodies()[0].1.start;
        progs.version = Version::V7;
        let refuses = |&op: &Op| {
            let [a, b, c] = op.operands().map(|operand| u32::from(operand == Operand::Jump));
            progs.statements[first] = Statement::new(op, a, b, c);
            let ran = temblor_vm::run("test", &progs.to_bytes().unwrap(), None, &mut Console::new(), &mut Vec::new());
            ran.is_err_and(|error| error.to_string().contains("cannot be run"))
        };
        assert_eq!(Op::all().filter(refuses).collect::<Vec<_>>(), NEVER_RUN);
    }
}
