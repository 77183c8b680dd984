//! Any one statement, slowly and with every check. The fast loop leaves rare opcodes and unusual operands to this, and
//! tracing and coverage use nothing else.
//!
//! Reading a field of an entity that does not exist gives zero and a warning, because mods do so in tests that do not
//! short-circuit, and other engines let it pass. Writing one, or through address 0, is a warning
//! too in a module with only id's opcodes, and otherwise a fault.

use glam::Vec3;
use temblor_progs::{Op, Operand, RETURN, Statement, Type, parm};

use super::actions::{FRAME_SECONDS, set_state};
use super::arithmetic::evaluate;
use super::decode::step;
use super::expressions::Step;
use super::fast::Cpu;
use crate::address::{FIELDS, GLOBALS, STACK};
use crate::symbols::Symbols;
use crate::trap::Fault;
use crate::value::{Entity, Field, Function, Str, Value, Word, load, store, truncate};

const MAX_ALLOCA_WORDS: usize = 1 << 20;

/// The words in the value that an operand names.
fn words(operand: Operand) -> u32 {
    match operand {
        Operand::In(kind) | Operand::Out(kind) | Operand::Update(kind) => kind.words(),
        _ => 0,
    }
}

/// What is left to do after a statement.
pub enum Stepped {
    Done,
    /// The statement made a mistake that the program survives.
    Warning(String),
    /// The statement calls what could not be entered, which is usually a builtin.
    Call(Function),
}

/// All that one statement needs.
pub struct Stepper<'a> {
    pub cpu: &'a mut Cpu,
    pub symbols: &'a Symbols,
    /// This gives what QuakeC's `random()` would.
    pub random: &'a mut dyn FnMut() -> f32,
    pub warning: Option<String>,
}

impl Stepper<'_> {
    /// Runs the next statement, whatever it is.
    pub fn step(mut self) -> Result<Stepped, Fault> {
        let index = self.cpu.next;
        self.cpu.next += 1;
        self.cpu.fuel -= 1;
        let mut statement = *self.symbols.progs.statements.get(index).ok_or(Fault::PastTheEnd)?;
        let word = self.cpu.memory.globals.get(statement.a as usize).copied().unwrap_or(0);
        let is_taken = match step(statement.op) {
            Step::If => word != 0,
            Step::IfNot => word == 0,
            Step::IfF => f32::from_bits(word) != 0.0,
            Step::IfNotF => f32::from_bits(word) == 0.0,
            Step::Goto => true,
            Step::Call | Step::CallWithOne | Step::CallWithTwo => return Ok(self.run_call(&statement)),
            Step::Return => {
                self.copy_any(statement.a, RETURN);
                self.cpu.leave();
                return Ok(Stepped::Done);
            }
            step => {
                if matches!(step, Step::Put | Step::PutV) && !self.cpu.has_indexed_stores {
                    statement.c = 0;
                }
                self.compute(statement)?;
                return Ok(self.warning.map_or(Stepped::Done, Stepped::Warning));
            }
        };
        if is_taken {
            self.cpu.next = statement.target(index).unwrap_or(index + 1);
        }
        Ok(Stepped::Done)
    }

    fn decode<T: Word>(&self, value: Value) -> T {
        self.cpu.memory.entities.decode(value)
    }

    /// Notes a mistake, and gives the zero that stands in for the statement's result.
    fn warn(&mut self, text: impl ToString) -> Value {
        self.warning = Some(text.to_string());
        Value::VOID
    }

    fn copy_any(&mut self, from: u32, to: u32) {
        let globals = &mut self.cpu.memory.globals;
        for word in 0..3 {
            globals[to as usize + word] = globals[from as usize + word];
        }
    }

    fn run_call(&mut self, call: &Statement) -> Stepped {
        for (index, (operand, at)) in call.operands().into_iter().skip(1).enumerate().rev() {
            if operand.is_global() {
                self.copy_any(at, parm(index));
            }
        }
        let function = Function(self.cpu.memory.globals[call.a as usize]);
        if self.cpu.enter(function) {
            return Stepped::Done;
        }
        self.cpu.note_arg_count();
        Stepped::Call(function)
    }

    fn compute(&mut self, statement: Statement) -> Result<(), Fault> {
        let values = self.operand_values(&statement);
        let result = match evaluate(statement.op, values) {
            Some(result) => result,
            None => self.perform(&statement, values)?,
        };
        for (operand, at) in statement.operands() {
            if matches!(operand, Operand::Out(_) | Operand::Update(_)) {
                store(&mut self.cpu.memory.globals, at as usize, words(operand), result);
            }
        }
        Ok(())
    }

    /// An index of 0 is zero even if a stray store has changed that global, since compilers use it for "no index".
    fn operand_values(&self, statement: &Statement) -> [Value; 3] {
        let may_have_index = matches!(step(statement.op), Step::General | Step::Put | Step::PutV);
        let value = |(operand, at): (Operand, u32)| match (operand, at) {
            (Operand::In(Type::Int), 0) if may_have_index => Value::VOID,
            _ if operand.is_global() => load(&self.cpu.memory.globals, at as usize, 3),
            _ => Value::VOID,
        };
        statement.operands().map(value)
    }

    /// Gives the value for the statement's output, if it has one.
    fn perform(&mut self, statement: &Statement, values: [Value; 3]) -> Result<Value, Fault> {
        use Op::*;
        let op = statement.op;
        let [a, b, c] = values.map(|value| value.0[0]);
        let [a_words, _, c_words] = op.operands().map(words);
        let [a_float, b_float] = [a, b].map(f32::from_bits);
        let word_offset = |index: u32| index.wrapping_mul(4) as i32;
        Ok(match op {
            EqS => (self.compare_texts(Str(a), Str(b)) == 0).into(),
            // Quirk kept: this gives `strcmp`'s result, and mods sort by its sign.
            NeS => (self.compare_texts(Str(a), Str(b)) as f32).into(),
            NotS => (self.cpu.memory.tail(a, 0).and_then(<[u8]>::first).is_none_or(|&byte| byte == 0)).into(),

            LoadF | LoadV | LoadS | LoadEnt | LoadFld | LoadFnc | LoadI | LoadP | LoadI64 => {
                match self.field_words(a, b, c_words) {
                    Ok(at) => load(&self.cpu.memory.entities.fields, at, c_words),
                    Err(fault) => self.warn(fault),
                }
            }
            Address | StoreFieldF | StoreFieldS | StoreFieldI | StoreFieldV | StoreFieldI64 => {
                if a == 0 && !self.cpu.world_is_writable {
                    return Err(Fault::WorldWrite);
                }
                if op == Address {
                    return match self.field_words(a, b, 1) {
                        Ok(at) => Ok((FIELDS + 4 * at as u32).into()),
                        Err(_) if self.is_for_id_engines() => Ok(Value::VOID),
                        Err(fault) => Err(fault),
                    };
                }
                let at = self.field_words(a, b, c_words)?;
                store(&mut self.cpu.memory.entities.fields, at, c_words, values[2]);
                self.cpu.memory.entities.changes.note_words(at..at + c_words as usize);
                Value::VOID
            }

            GlobalAddress => GLOBALS.wrapping_add(statement.a.wrapping_add(b).wrapping_mul(4)).into(),
            LoadAF | LoadAV | LoadAS | LoadAEnt | LoadAFld | LoadAFnc | LoadAI | LoadAI64 => {
                self.element(statement.a, b, c_words)?
            }
            GLoadI | GLoadF | GLoadFld | GLoadEnt | GLoadS | GLoadFnc | GLoadV => self.element(0, a, c_words)?,
            GStorePI | GStorePF | GStorePEnt | GStorePFld | GStorePS | GStorePFnc | GStorePV => {
                self.element(0, b, a_words)?;
                store(&mut self.cpu.memory.globals, b as usize, a_words, values[0]);
                Value::VOID
            }
            FetchGblF | FetchGblV | FetchGblS | FetchGblE | FetchGblFnc => {
                // The word before the array holds its last index.
                let index = truncate(b_float) as u32;
                let last = self.element(statement.a, u32::MAX, 1)?.0[0];
                if index > last {
                    return Err(Fault::BadIndex(index as i32));
                }
                self.element(statement.a, index.wrapping_mul(c_words), c_words)?
            }
            BoundCheck if (statement.c..statement.b).contains(&a) => Value::VOID,
            BoundCheck => return Err(Fault::BadIndex(a as i32)),

            LoadPF | LoadPV | LoadPS | LoadPEnt | LoadPFld | LoadPFnc | LoadPI | LoadPI64 => {
                self.cpu.memory.peek(a, word_offset(b), 4 * c_words)?
            }
            LoadPIToF => (self.cpu.memory.peek(a, 0, 4)?.0[0] as i32 as f32).into(),
            LoadPFToI => truncate(f32::from_bits(self.cpu.memory.peek(a, 0, 4)?.0[0])).into(),
            LoadPC => (self.cpu.memory.peek(a, truncate(b_float), 1)?.0[0] as f32).into(),
            LoadPU8 => self.cpu.memory.peek(a, b as i32, 1)?,
            LoadPI8 => i32::from(self.cpu.memory.peek(a, b as i32, 1)?.0[0] as i8).into(),
            LoadPU16 => self.cpu.memory.peek(a, b.wrapping_mul(2) as i32, 2)?,
            LoadPI16 => i32::from(self.cpu.memory.peek(a, b.wrapping_mul(2) as i32, 2)?.0[0] as i16).into(),
            StorePF | StorePV | StorePS | StorePEnt | StorePFld | StorePFnc
                if b < GLOBALS && self.is_for_id_engines() =>
            {
                self.warn(format_args!("a store through address {b}, which is no entity's field, was ignored"))
            }
            StorePF | StorePV | StorePS | StorePEnt | StorePFld | StorePFnc | StorePI | StorePI64 => {
                self.cpu.memory.poke(b, word_offset(c), 4 * a_words, values[0])?
            }
            StorePIF => self.cpu.memory.poke(b, word_offset(c), 4, (a as i32 as f32).into())?,
            StorePFI => self.cpu.memory.poke(b, word_offset(c), 4, truncate(a_float).into())?,
            StorePC => self.cpu.memory.poke(b, c as i32, 1, truncate(a_float).into())?,
            StorePI8 => self.cpu.memory.poke(b, c as i32, 1, values[0])?,
            StorePI16 => self.cpu.memory.poke(b, c.wrapping_mul(2) as i32, 2, values[0])?,
            MulStorePF => self.update(MulStoreF, values)?,
            MulStorePVF => self.update(MulStoreVF, values)?,
            DivStorePF => self.update(DivStoreF, values)?,
            AddStorePF => self.update(AddStoreF, values)?,
            AddStorePV => self.update(AddStoreV, values)?,
            SubStorePF => self.update(SubStoreF, values)?,
            SubStorePV => self.update(SubStoreV, values)?,
            BitSetStorePF => self.update(BitSetStoreF, values)?,
            BitClrStorePF => self.update(BitClrStoreF, values)?,
            Push => self.alloca(a as usize)?,

            Rand0 | RandV0 => self.random_between(Vec3::ZERO, Vec3::ONE, c_words),
            Rand1 | RandV1 => self.random_between(Vec3::ZERO, self.decode(values[0]), c_words),
            Rand2 | RandV2 => self.random_between(self.decode(values[0]), self.decode(values[1]), c_words),

            _ => {
                self.perform_control(statement, values)?;
                Value::VOID
            }
        })
    }

    fn perform_control(&mut self, statement: &Statement, [a, b, _]: [Value; 3]) -> Result<(), Fault> {
        match statement.op {
            Op::SwitchF | Op::SwitchV | Op::SwitchS | Op::SwitchE | Op::SwitchFnc | Op::SwitchI => {
                self.cpu.switch = (statement.op, statement.a);
                self.try_cases(statement.target(self.cpu.next - 1).unwrap_or(self.cpu.next));
            }
            Op::Case | Op::CaseRange => self.try_cases(self.cpu.next - 1),
            Op::State => {
                let entity = self.cpu.memory.read(self.cpu.system.this.cast());
                self.cpu.memory.entities.changes.note_entity(Entity(entity));
                let time = self.cpu.memory.read(self.cpu.system.time);
                set_state(&mut self.cpu.memory.entities, &self.cpu.system, entity, time, [a.0[0], b.0[0]])
                    .ok_or(Fault::NoSuchField { entity, field: self.cpu.system.frame.offset })?;
            }
            Op::CState => self.cycle(Some(self.cpu.system.frame), self.decode(a), self.decode(b)),
            Op::CWState => self.cycle(
                self.symbols.fields.declared::<f32>(b"weaponframe").map(Field::at),
                self.decode(a),
                self.decode(b),
            ),
            Op::ThinkTime => self.think_after(self.decode(a), self.decode(b)),
            Op::Unused => return Err(statement.unknown_opcode().map_or(Fault::DamagedCode, Fault::UnknownOpcode)),
            op => return Err(Fault::BadOpcode(op.name())),
        }
        Ok(())
    }

    fn compare_texts(&mut self, a: Str, b: Str) -> i32 {
        let (a, b) = (self.cpu.memory.text(a), self.cpu.memory.text(b));
        let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let [next_a, next_b] = [a, b].map(|text| i32::from(text.get(common).copied().unwrap_or(0)));
        self.cpu.charge(a.len() + b.len());
        next_a - next_b
    }

    /// Whether the module has only id's opcodes. Its pointers then count from the world entity in other engines, where
    /// a stray store does no visible harm.
    fn is_for_id_engines(&self) -> bool {
        !self.cpu.has_indexed_stores
    }

    fn field_words(&self, entity: u32, field: u32, words: u32) -> Result<usize, Fault> {
        let at = u64::from(entity) * self.cpu.memory.entities.stride as u64 + u64::from(field);
        let exists = at + u64::from(words) <= self.cpu.memory.entities.fields.len() as u64;
        if exists { Ok(at as usize) } else { Err(Fault::NoSuchField { entity, field }) }
    }

    fn element(&self, array: u32, index: u32, words: u32) -> Result<Value, Fault> {
        let at = array.wrapping_add(index) as usize;
        let exists = at.saturating_add(words as usize) <= self.cpu.memory.global_count;
        if exists { Ok(load(&self.cpu.memory.globals, at, words)) } else { Err(Fault::BadIndex(index as i32)) }
    }

    /// A compound assignment through a pointer; `op` is its form for a global.
    fn update(&mut self, op: Op, [change, Value([pointer, ..]), _]: [Value; 3]) -> Result<Value, Fault> {
        let length = 4 * words(op.operands()[1]);
        let updated =
            evaluate(op, [change, self.cpu.memory.peek(pointer, 0, length)?, Value::VOID]).unwrap_or_default();
        self.cpu.memory.poke(pointer, 0, length, updated)
    }

    fn alloca(&mut self, words: usize) -> Result<Value, Fault> {
        let start = self.cpu.push_block(words.min(MAX_ALLOCA_WORDS));
        if start.saturating_add(words) > MAX_ALLOCA_WORDS {
            return Err(Fault::OutOfMemory("alloca"));
        }
        self.cpu.memory.stack.truncate(start);
        self.cpu.memory.stack.resize(start + words, 0);
        self.cpu.charge(words);
        Ok((STACK + 4 * start as u32).into())
    }

    fn random_between(&mut self, low: Vec3, high: Vec3, words: u32) -> Value {
        let mut fractions = Vec3::ZERO;
        for axis in 0..words as usize {
            fractions[axis] = (self.random)();
        }
        (low + fractions * (high - low)).into()
    }

    /// Goes through a run of `CASE` statements, and on from the first that matches or from the end of the run.
    fn try_cases(&mut self, mut index: usize) {
        while let Some(&case) =
            self.symbols.progs.statements.get(index).filter(|case| matches!(case.op, Op::Case | Op::CaseRange))
        {
            self.cpu.fuel -= 1;
            if self.case_matches(&case) {
                index = case.target(index).unwrap_or(index + 1);
                break;
            }
            index += 1;
        }
        self.cpu.next = index;
    }

    fn case_matches(&mut self, case: &Statement) -> bool {
        let (kind, subject) = self.cpu.switch;
        let last = if case.op == Op::CaseRange { case.b } else { case.a };
        let [subject, low, high] = [subject, case.a, last].map(|at| load(&self.cpu.memory.globals, at as usize, 3));
        let [vector, low_vector, high_vector] = [subject, low, high].map(|value| self.decode::<Vec3>(value));
        match kind {
            Op::SwitchF => (low_vector.x..=high_vector.x).contains(&vector.x),
            Op::SwitchV => vector.cmpge(low_vector).all() && vector.cmple(high_vector).all(),
            Op::SwitchS => self.compare_texts(self.decode(subject), self.decode(low)) == 0,
            _ => (self.decode::<i32>(low)..=self.decode(high)).contains(&self.decode(subject)),
        }
    }

    fn think_after(&mut self, entity: Entity, seconds: f32) {
        self.cpu.memory.entities.set(
            entity,
            self.cpu.system.nextthink,
            self.cpu.memory.read(self.cpu.system.time) + seconds,
        );
    }

    /// Steps `self` through a range of frames, in either direction, and has the running function think again.
    fn cycle(&mut self, field: Option<Field<f32>>, first: f32, last: f32) {
        let entity = self.cpu.memory.read(self.cpu.system.this);
        self.think_after(entity, FRAME_SECONDS as f32);
        self.cpu.memory.entities.set(entity, self.cpu.system.think, self.cpu.calls().running());
        let Some(field) = field else { return };
        let range = first.min(last)..=first.max(last);
        let frame = self.cpu.memory.entities.get(entity, field);
        let stepped = if first > last { frame - 1.0 } else { frame + 1.0 };
        let was_inside = range.contains(&frame);
        let is_inside = range.contains(&stepped);
        self.cpu.memory.write(self.cpu.system.cycle_wrapped, was_inside && !is_inside);
        self.cpu.memory.entities.set(entity, field, if was_inside && is_inside { stepped } else { first });
    }
}
