//! The opcodes of a module that the VM cannot run.

use std::collections::BTreeMap;

use temblor_progs::{Op, Progs, ProgsError};

use super::report::{Section, Severity, counted};

/// These have numbers, but no meaning that engines agree on.
const NEVER_RUN: [Op; 3] = [Op::GAddress, Op::Unused, Op::Pop];
/// The words of the header that place the statements.
const FIRST_STATEMENT: usize = 2;
const STATEMENT_COUNT: usize = 3;
const VERSION_7_SIGNATURE: usize = 22;
const WIDE_SIGNATURE: u32 = u32::from_le_bytes(*b"1FTE") ^ u32::from_le_bytes(*b"32B ");

/// Loading stops at the first unknown opcode. This reports them all and blanks them, so that the rest can be checked.
pub fn blank_unknown(bytes: &mut [u8], section: &mut Section) {
    if !matches!(Progs::parse(bytes), Err(ProgsError::Opcode { .. })) {
        return;
    }
    let word = |index: usize| bytes.as_chunks().0.get(index).map_or(0, |word| u32::from_le_bytes(*word));
    let width = if word(0) == 7 && word(VERSION_7_SIGNATURE) == WIDE_SIGNATURE { 4 } else { 2 };
    let (start, count) = (word(FIRST_STATEMENT) as usize, word(STATEMENT_COUNT) as usize);
    let mut uses = BTreeMap::new();
    for statement in bytes.get_mut(start..).unwrap_or_default().chunks_exact_mut(4 * width).take(count) {
        let opcode = statement[..width].iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
        if Op::from_number(opcode).is_none() {
            *uses.entry(opcode).or_insert(0) += 1;
            statement.fill(0);
        }
    }
    let line = |(opcode, uses)| format!("opcode {opcode}, in {}", counted(uses, "statement"));
    section.list(Severity::Error, "it cannot be loaded, for it uses unknown opcodes", uses.into_iter().map(line));
}

pub fn check(progs: &Progs, section: &mut Section) {
    let line = |&op: &Op| {
        let uses = progs.statements.iter().filter(|statement| statement.op == op).count();
        (uses > 0).then(|| format!("opcode {} ({}), in {}", op as u16, op.name(), counted(uses, "statement")))
    };
    section.list(Severity::Error, "it uses opcodes that are not supported", NEVER_RUN.iter().filter_map(line));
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
