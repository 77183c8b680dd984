//! Statements to instructions, once, at load.
//!
//! Instruction `n` is always statement `n`. One that starts a known sequence runs the whole of it in one dispatch,
//! reading the later operands from the instructions that follow. Those stay complete, so a jump may land on any.

use temblor_progs::{Op, Operand, Progs, Statement, Version};

use super::sequences::{Kind, SEQUENCES, Step};

/// A jump's operand is the index of its target.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub a: u32,
    pub b: u32,
    pub c: u32,
    /// The best sequence that starts here.
    pub fused: Kind,
    /// This statement alone.
    pub single: Kind,
    pub arg_count: u8,
}

/// Where a call from the engine returns to. The instruction before it catches code that runs off its end, and the one
/// after it is padding.
pub fn finish(code: &[Instruction]) -> usize {
    code.len() - 2
}

pub fn decode(progs: &Progs) -> Box<[Instruction]> {
    // Old compilers may leave anything in an operand that id's engine ignored.
    let is_original =
        progs.version == Version::V6 && progs.statements.iter().all(|statement| statement.op.is_original());
    let statements = progs.statements.iter().enumerate();
    let (mut code, steps): (Vec<_>, Vec<_>) =
        statements.map(|(index, statement)| instruction(index, statement, is_original)).unzip();
    put_results_first(&mut code, &steps);
    fuse(&mut code, &steps);
    let bare = |step: Step| Instruction { a: 0, b: 0, c: 0, fused: step.alone(), single: step.alone(), arg_count: 0 };
    code.push(bare(Step::General));
    code.extend([bare(Step::Finish); 2]);
    code.into()
}

fn instruction(index: usize, statement: &Statement, is_original: bool) -> (Instruction, Step) {
    let [a, b, mut c] = statement.operands().map(|(kind, value)| match kind {
        Operand::Jump => (index as u32).wrapping_add(value),
        _ => value,
    });
    let mut step = step(statement.op);
    if matches!(step, Step::Put | Step::PutV) {
        c = if is_original { 0 } else { c };
        step = if c == 0 { step } else { Step::General };
    }
    let arg_count = statement.op.call_arguments().unwrap_or(0) as u8;
    (Instruction { a, b, c, fused: step.alone(), single: step.alone(), arg_count }, step)
}

/// Where the order of operands does not matter, the result of the statement before goes on the left.
fn put_results_first(code: &mut [Instruction], steps: &[Step]) {
    for (at, step) in steps.iter().enumerate().skip(1) {
        if matches!(step, Step::AddF | Step::MulF | Step::BitAndF) && code[at].b == code[at - 1].c {
            (code[at].a, code[at].b) = (code[at].b, code[at].a);
        }
    }
}

/// Picks for each instruction the sequence that leaves the fewest dispatches in the straight line after it.
fn fuse(code: &mut [Instruction], steps: &[Step]) {
    let mut starting_with = vec![Vec::new(); Step::ALL.len()];
    SEQUENCES.iter().for_each(|sequence| starting_with[sequence.1[0] as usize].push(sequence));
    let mut dispatches = vec![0_u32; code.len() + 1];
    for at in (0..code.len()).rev() {
        let fits = |sequence: &[Step]| {
            at + sequence.len() <= code.len()
                && (1..sequence.len()).all(|n| can_follow(sequence[n], &code[at + n - 1], steps[at + n], &code[at + n]))
        };
        let candidates = starting_with[steps[at] as usize].iter().filter(|(_, sequence)| fits(sequence));
        let best = candidates.map(|&&(kind, sequence)| (dispatches[at + sequence.len()], sequence.len(), kind));
        let best = best.min_by_key(|&(after, length, _)| (after, std::cmp::Reverse(length)));
        let (after, _, kind) =
            best.filter(|best| best.0 <= dispatches[at + 1]).unwrap_or((dispatches[at + 1], 1, code[at].single));
        (dispatches[at], code[at].fused) = (after + 1, kind);
    }
}

/// Whether `wanted` can stand for a statement, given the one before it.
fn can_follow(wanted: Step, before: &Instruction, step: Step, instruction: &Instruction) -> bool {
    let (plain, operand) = match wanted {
        Step::Then => (Step::IfNot, instruction.a),
        Step::Else => (Step::If, instruction.a),
        Step::Plus => (Step::AddF, instruction.a),
        Step::Minus => (Step::SubF, instruction.a),
        Step::SubFrom => (Step::SubF, instruction.b),
        Step::Times => (Step::MulF, instruction.a),
        Step::Mask => (Step::BitAndF, instruction.a),
        Step::Follow => (Step::Load, instruction.a),
        Step::Set => (Step::Put, instruction.b),
        _ => return step == wanted,
    };
    step == plain && operand == before.c
}

fn step(op: Op) -> Step {
    macro_rules! same_name {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => return Step::$name,)*
                _ => {}
            }
        };
    }
    same_name!(AddF SubF MulF DivF BitAndF BitOrF AndF OrF NotF EqF NeF LtF LeF GtF GeF);
    same_name!(AddV SubV MulV MulFV MulVF EqV NeV NotV EqS NeS NotS);
    same_name!(AddI SubI MulI BitAndI BitOrI EqI NeI LtI LeI GtI GeI ConvIToF ConvFToI BoundCheck);
    same_name!(If IfNot IfF IfNotF Goto State Address LoadV);
    use Op::*;
    match op {
        EqE | EqFnc => Step::EqWord,
        NeE | NeFnc => Step::NeWord,
        NotEnt | NotFnc => Step::NotWord,
        IfS => Step::If,
        IfNotS => Step::IfNot,
        StoreF | StoreS | StoreEnt | StoreFld | StoreFnc | StoreI | StoreP => Step::Copy,
        StoreV => Step::CopyV,
        LoadF | LoadS | LoadEnt | LoadFld | LoadFnc | LoadI | LoadP => Step::Load,
        LoadAF | LoadAS | LoadAEnt | LoadAFld | LoadAFnc | LoadAI => Step::LoadElement,
        StorePF | StorePS | StorePEnt | StorePFld | StorePFnc | StorePI => Step::Put,
        StorePV => Step::PutV,
        StoreFieldF | StoreFieldS | StoreFieldI => Step::StoreField,
        StoreFieldV => Step::StoreFieldV,
        Call0 | Call1 | Call2 | Call3 | Call4 | Call5 | Call6 | Call7 | Call8 => Step::Call,
        Call1H => Step::CallWithOne,
        Call2H | Call3H | Call4H | Call5H | Call6H | Call7H | Call8H => Step::CallWithTwo,
        Return | Done => Step::Return,
        _ => Step::General,
    }
}
