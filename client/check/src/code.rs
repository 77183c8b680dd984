//! A walk through a module's code, for its calls and the constant strings that it hands on.

use temblor_progs::{MAX_PARMS, Op, Operand, PARM0, Progs, RESERVED_GLOBALS, Statement, parm};

pub struct Call {
    /// These two are numbers of functions.
    pub caller: usize,
    pub callee: usize,
    /// The first word of each argument that is a constant.
    pub arguments: [Option<u32>; MAX_PARMS],
}

#[derive(Default)]
pub struct Code {
    pub calls: Vec<Call>,
    /// Each constant string that is stored in a field or variable, after the function that stores it.
    pub stored: Vec<(usize, u32)>,
}

/// Each global's value, if no statement writes to it.
fn constants(progs: &Progs) -> Vec<Option<u32>> {
    let mut values: Vec<_> = progs.globals.iter().copied().map(Some).collect();
    let mut forget = |first: u32, words: u32| {
        for value in values.iter_mut().skip(first as usize).take(words as usize) {
            *value = None;
        }
    };
    forget(0, RESERVED_GLOBALS);
    for (operand, global) in progs.statements.iter().flat_map(Statement::operands) {
        if let Operand::Out(kind) | Operand::Update(kind) = operand {
            forget(global, kind.words().max(1));
        }
    }
    values
}

impl Code {
    pub fn read(progs: &Progs) -> Self {
        let constants = constants(progs);
        let mut code = Self::default();
        let constant = |global: u32| constants.get(global as usize).copied().flatten();
        for (caller, body) in progs.bodies() {
            let mut arguments = [None; MAX_PARMS];
            for statement @ &Statement { op, a, b, c } in &progs.statements[body] {
                if let Some(count) = op.call_arguments() {
                    if !op.is_original() {
                        (arguments[0], arguments[1]) = (constant(b), constant(c));
                    }
                    arguments[count..].fill(None);
                    let callee = progs.globals[a as usize] as usize;
                    code.calls.push(Call { caller, callee, arguments: std::mem::take(&mut arguments) });
                } else if let Some(index) = written_argument(statement) {
                    // id's compiler passes everything as a vector, and FTEQCC may pass a string as a float.
                    let is_copy = (Op::StoreF..=Op::StoreFnc).contains(&op);
                    arguments[index] = if is_copy { constant(a) } else { None };
                } else if matches!(op, Op::StoreS | Op::StorePS | Op::StoreFieldS) {
                    code.stored.extend(constant(if op == Op::StoreFieldS { c } else { a }).map(|text| (caller, text)));
                }
            }
        }
        code
    }
}

fn written_argument(statement: &Statement) -> Option<usize> {
    let is_argument = |global: u32| (PARM0..parm(MAX_PARMS)).contains(&global);
    let mut operands = statement.operands().into_iter();
    let (_, global) = operands.find(|&(operand, global)| matches!(operand, Operand::Out(_)) && is_argument(global))?;
    Some((global - PARM0) as usize / 3)
}
