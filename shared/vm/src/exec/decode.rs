//! Statements to instructions, once, at load.
//!
//! Instruction `n` is always statement `n`. One that starts a known sequence runs the whole of it in one dispatch,
//! reading the later operands from the instructions that follow. Those stay complete, so a jump may land on any.

use temblor_progs::{Op, Progs, Statement, Version};

use super::expressions::Step;
use super::fast::{Decoded, Handler, MAX_SEQUENCE, MAX_STRAIGHT_LINE};
use super::sequences::{Key, Sequences};
use super::temporaries::{self, Links};

/// What a dispatch costs, against a result that is stored and read back.
const DISPATCH_COST: usize = 3;

/// Whether stores through pointers take an index. Old compilers may leave anything in an operand that id's ignored.
pub fn has_indexed_stores(progs: &Progs) -> bool {
    let is_extended = |statement: &Statement| !statement.op.is_original() && statement.op != Op::Unused;
    progs.version != Version::V6 || progs.statements.iter().any(is_extended)
}

pub fn decode(progs: &Progs, min_arg_counts: &[u8], has_indexed_stores: bool) -> Vec<Decoded> {
    let mut links = temporaries::find(progs);
    let mut code = Vec::with_capacity(links.len());
    let mut steps = Vec::with_capacity(links.len());
    for (index, (statement, links)) in progs.statements.iter().zip(&mut links).enumerate() {
        let (mut step, mut operands, number) = parts(index, statement, has_indexed_stores);
        let mirror = match statement.op {
            Op::MulFV => Some(Step::MulVF),
            _ if links[1] > links[0] => mirrored(step),
            _ => None,
        };
        if let Some(mirror) = mirror {
            step = mirror;
            operands.swap(0, 1);
            links.swap(0, 1);
        }
        if links[0] != 0 && is_never_negative_zero(steps[index - usize::from(links[0])]) {
            step = on_bits(step);
        }
        let arg_count = statement.op.call_arguments().map_or(0, |count| {
            let callee = progs.globals[statement.a as usize] as usize;
            min_arg_counts.get(callee).copied().unwrap_or(0).max(count as u8)
        });
        code.push(Decoded { handler: Handler::GENERAL, operands, number, arg_count });
        steps.push(step);
    }
    fuse(&mut code, &steps, &links);
    code
}

/// The step, its operands with any result last, and its number.
fn parts(index: usize, statement: &Statement, has_indexed_stores: bool) -> (Step, [u32; 3], u32) {
    let &Statement { op, a, b, c } = statement;
    match step(op) {
        Step::Put | Step::PutV if has_indexed_stores && c != 0 => (Step::General, [0; 3], 0),
        Step::BoundCheck if c != 0 => (Step::General, [0; 3], 0),
        Step::BoundCheck => (Step::BoundCheck, [a, 0, a], b),
        step @ (Step::Move | Step::MoveV) => (step, [a, 0, b], 0),
        step => (step, [a, b, c], statement.target(index).unwrap_or(index + 1) as u32),
    }
}

/// The step that gives the same result with its operands swapped. Sequences expect the earlier temporary on the left.
fn mirrored(step: Step) -> Option<Step> {
    use Step::*;
    Some(match step {
        AddF | MulF | BitAndF | BitOrF | AndF | OrF | EqF | NeF | AddV | MulV | EqS | EqWord | NeWord => step,
        LtF => GtF,
        GtF => LtF,
        LeF => GeF,
        GeF => LeF,
        _ => return None,
    })
}

fn is_never_negative_zero(step: Step) -> bool {
    use Step::*;
    matches!(step, BitAndF | AndF | OrF | NotF | EqF | NeF | LtF | LeF | GtF | GeF)
        || matches!(step, EqS | NeS | NotS | EqWord | NeWord | NotWord)
}

/// FTE's tests of a float differ from the original ones only for -0.
fn on_bits(step: Step) -> Step {
    match step {
        Step::IfF => Step::If,
        Step::IfNotF => Step::IfNot,
        _ => step,
    }
}

fn always_leaves(step: Step) -> bool {
    matches!(step, Step::Goto | Step::Call | Step::CallWithOne | Step::CallWithTwo | Step::Return)
}

/// Picks for each instruction the sequence that makes the straight line from it cheapest.
fn fuse(code: &mut [Decoded], steps: &[Step], links: &[Links]) {
    let sequences = Sequences::new();
    let mut costs = vec![0; code.len() + 1];
    // The handlers from each instruction to the next that is sure to look at the turn.
    let mut line_lengths = vec![0; code.len() + 1];
    let has = |wanted: &Links, found: &Links| (0..3).all(|slot| wanted[slot] == 0 || wanted[slot] == found[slot]);
    for at in (0..code.len()).rev() {
        let mut key = Key::default();
        let mut best = None;
        for &step in steps[at..].iter().take(MAX_SEQUENCE) {
            key = key.then(step);
            let Some(candidates) = sequences.get(key) else { break };
            for sequence in candidates {
                let length = sequence.links.len();
                let cost = DISPATCH_COST + length - sequence.temporaries + costs[at + length];
                if best.is_none_or(|(lowest, _)| cost <= lowest)
                    && sequence.links.iter().zip(&links[at..]).all(|(a, b)| has(a, b))
                {
                    best = Some((cost, sequence));
                }
            }
        }
        costs[at] = best.map_or(costs[at + 1], |(cost, _)| cost);
        let Some((_, sequence)) = best else { continue };
        let end = at + sequence.links.len();
        let line_length = if always_leaves(steps[end - 1]) { 0 } else { line_lengths[end] + 1 };
        if line_length <= MAX_STRAIGHT_LINE {
            (code[at].handler, line_lengths[at]) = (sequence.handler, line_length);
        }
    }
}

pub fn step(op: Op) -> Step {
    macro_rules! same_name {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => return Step::$name,)*
                _ => {}
            }
        };
    }
    same_name!(AddF SubF MulF DivF BitAndF BitOrF AndF OrF NotF EqF NeF LtF LeF GtF GeF);
    same_name!(AddV SubV MulV MulVF EqV NeV NotV EqS NeS NotS);
    same_name!(AddI SubI MulI BitAndI BitOrI EqI NeI LtI LeI GtI GeI ConvIToF ConvFToI BoundCheck);
    same_name!(If IfNot IfF IfNotF Goto State Address LoadV);
    use Op::*;
    match op {
        EqE | EqFnc => Step::EqWord,
        NeE | NeFnc => Step::NeWord,
        NotEnt | NotFnc => Step::NotWord,
        IfS => Step::If,
        IfNotS => Step::IfNot,
        StoreF | StoreS | StoreEnt | StoreFld | StoreFnc | StoreI | StoreP => Step::Move,
        StoreV => Step::MoveV,
        // `decode` swaps its operands.
        MulFV => Step::MulVF,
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
