//! Every handler of the fast loop against the general path, and which results may go unstored.

use glam::Vec3;
use temblor_base::Random;
use temblor_progs::{Op, Operand, PARM0, Type};

use super::{Program, start};
use crate::Function;
use crate::address::FIELDS;
use crate::exec::{Sequences, find_temporaries};

const TRIALS: usize = 16;
const ENTITIES: u32 = 3;
/// The kinds of field; they make a row of six words.
const FIELD_KINDS: [Type; 4] = [Type::Float, Type::Entity, Type::String, Type::Vector];

impl Program {
    fn unnamed(&mut self, words: usize) -> u32 {
        self.0.globals.extend(vec![0; words]);
        (self.0.globals.len() - words) as u32
    }
}

struct Generator {
    program: Program,
    random: Random,
    fields: [u32; 4],
    texts: [u32; 4],
    callee: u32,
}

impl Generator {
    fn new() -> Self {
        let mut program = Program::new();
        let fields = FIELD_KINDS.map(|kind| program.field(&format!("{kind:?}"), kind));
        let texts = ["", "door", "door", "doors"].map(|text| program.string(text));
        let seen = program.global("seen", Type::Vector, Vec3::ZERO);
        let callee = program.function("callee", &[(Op::AddV, PARM0, PARM0 + 3, seen)]);
        Self { program, random: Random::new(4, "sequences"), fields, texts, callee }
    }

    fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.random.below(N as u32) as usize]
    }

    /// Now and then an entity or a pointer is wild.
    fn word(&mut self, kind: Type) -> u32 {
        match kind {
            Type::Entity => self.pick([0, 1, 1, 1, 2, 2, 2, 1000]),
            Type::Pointer => self.pick([FIELDS + 4, FIELDS + 24, FIELDS + 28, 1]),
            Type::String => self.pick(self.texts),
            Type::Int => self.random.below(4),
            _ => self.pick([0.0, -0.0, 1.0, 1.0, 2.5, 6.0, -3.0_f32]).to_bits(),
        }
    }

    fn variable(&mut self, kind: Type) -> u32 {
        let value = crate::Value([(); 3].map(|()| self.word(kind)));
        self.program.global("variable", Type::Vector, value)
    }

    fn add_function(&mut self, sequence: &[(Op, [u8; 3])]) {
        let temporaries: Vec<_> = sequence.iter().map(|_| self.program.unnamed(3)).collect();
        let mut body = Vec::new();
        for (at, &(op, links)) in sequence.iter().enumerate() {
            let mut readers = (1..).zip(&sequence[at + 1..]);
            let wanted = readers.find_map(|(distance, (op, links))| {
                links.iter().position(|&link| link == distance).map(|slot| op.operands()[slot])
            });
            let [a, b, c] = [0, 1, 2].map(|slot| match op.operands()[slot] {
                _ if links[slot] != 0 => temporaries[at - usize::from(links[slot])],
                Operand::Out(_) if wanted.is_some() => temporaries[at],
                Operand::Jump => (sequence.len() + 1 - at) as u32,
                Operand::Number if slot == 1 => 2,
                Operand::Unused | Operand::Number => 0,
                Operand::In(Type::Int) if slot == 2 => 0,
                Operand::In(Type::Function) => self.callee,
                Operand::In(Type::Field) => {
                    let fitting = FIELD_KINDS.iter().position(|&kind| wanted == Some(Operand::In(kind)));
                    self.fields[fitting.unwrap_or(0)]
                }
                Operand::In(kind) | Operand::Out(kind) | Operand::Update(kind) => self.variable(kind),
                Operand::Array => self.fields[0],
            });
            body.push((op, a, b, c));
        }
        // Shows whether the end was reached, or jumped over.
        body.push((Op::StoreF, self.callee, self.variable(Type::Float), 0));
        self.program.function("sequence", &body);
    }
}

#[test]
fn every_sequence_does_what_its_statements_do() {
    for sequences in Sequences::listing(crate::exec::step).chunks(16) {
        let mut generator = Generator::new();
        let trials: Vec<_> = sequences.iter().flat_map(|sequence| [sequence; TRIALS]).collect();
        trials.iter().for_each(|sequence| generator.add_function(sequence));
        let progs = generator.program.0.clone();
        let mut machines = [(); 2].map(|()| start(progs.clone()).unwrap());
        machines[1].0.start_coverage();
        for (function, sequence) in (2..).map(Function).zip(trials) {
            let row = FIELD_KINDS.into_iter().chain([Type::Float; 2]);
            let rows: Vec<Vec<_>> =
                (0..ENTITIES).map(|_| row.clone().map(|kind| generator.word(kind)).collect()).collect();
            let [fused, stepped] = machines.each_mut().map(|(vm, host)| {
                vm.reset_entities(ENTITIES as usize).unwrap();
                vm.world_is_writable = function.0 % 2 == 0;
                let stride = vm.cpu.memory.entities.stride;
                vm.cpu
                    .memory
                    .entities
                    .fields
                    .chunks_mut(stride)
                    .zip(&rows)
                    .for_each(|(to, row)| to[..row.len()].copy_from_slice(row));
                let outcome = vm.call_with(host, function, &[]).map_err(|trap| trap.to_string());
                let named =
                    progs.global_defs.iter().map(|def| def.offset as usize..(def.offset + def.kind.words()) as usize);
                let globals: Vec<u32> = named.flat_map(|words| &vm.cpu.memory.globals[words]).copied().collect();
                (outcome, vm.take_profile(), vm.cpu.memory.entities.fields.clone(), globals)
            });
            assert!(fused == stepped, "{sequence:?}: {:?}, {:?}", fused.0, stepped.0);
        }
    }
}

/// Whether `word = x < x; if (word) {}` may leave `word` unstored, when the given statements follow it, and when a
/// second function holds the others.
fn is_temporary(is_named: bool, statements: impl Fn(u32, u32) -> [Vec<(Op, u32, u32, u32)>; 2]) -> bool {
    let mut program = Program::new();
    let x = program.global("x", Type::Float, 1.0);
    let word = if is_named { program.global("word", Type::Float, 0.0) } else { program.unnamed(1) };
    let [after, elsewhere] = statements(word, x);
    program.function(
        "main",
        &[&[(Op::LtF, x, x, word), (Op::IfNot, word, 2, 0), (Op::StoreF, x, x, 0)], &*after].concat(),
    );
    program.function("other", &elsewhere);
    find_temporaries(&program.0)[2] == [1, 0, 0]
}

#[test]
fn a_result_is_stored_if_anything_else_could_read_it() {
    assert!(is_temporary(false, |_, _| [vec![], vec![]]));
    assert!(is_temporary(false, |word, x| [(); 2].map(|()| vec![(Op::AddF, x, x, word), (Op::StoreF, word, x, 0)])));
    assert!(!is_temporary(true, |_, _| [vec![], vec![]]));
    assert!(!is_temporary(false, |word, x| [vec![(Op::StoreF, word, x, 0)], vec![]]));
    assert!(!is_temporary(false, |word, x| [vec![], vec![(Op::StoreF, word, x, 0)]]));
    assert!(!is_temporary(false, |word, x| {
        [vec![], vec![(Op::StoreF, x, word, 0), (Op::Call0, x, 0, 0), (Op::StoreF, word, x, 0)]]
    }));
    assert!(!is_temporary(false, |word, x| {
        [vec![], vec![(Op::If, x, 2, 0), (Op::StoreF, x, word, 0), (Op::StoreF, word, x, 0)]]
    }));
    assert!(!is_temporary(false, |_, x| [vec![], vec![(Op::Return, x, 0, 0)]]));
    assert!(!is_temporary(false, |_, x| [vec![], vec![(Op::LoadAF, x, x, x)]]));
    assert!(!is_temporary(false, |_, x| [vec![], vec![(Op::GLoadF, x, 0, x)]]));
}

#[test]
fn a_very_long_straight_line_fits_the_native_stack() {
    let mut program = Program::new();
    let count = program.global("count", Type::Int, 0);
    let one = program.global("", Type::Int, 1);
    let mut body = vec![(Op::AddI, count, one, count); 50_000];
    body.push((Op::Return, count, 0, 0));
    program.function("main", &body);
    let (mut vm, mut host) = program.start();
    assert_eq!(super::call(&mut vm, &mut host, "main").unwrap().0[0], 50_000);
}
