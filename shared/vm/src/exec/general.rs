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
use crate::layout::{FIELDS, GLOBALS, STACK};
use crate::machine::{load, store};
use crate::value::truncate;
use crate::{Entity, Fault, Field, Function, Host, Str, Trap, Value, Vm};

const MAX_ALLOCA_WORDS: usize = 1 << 20;

/// The words in the value that an operand names.
fn words(operand: Operand) -> u32 {
    match operand {
        Operand::In(kind) | Operand::Out(kind) | Operand::Update(kind) => kind.words(),
        _ => 0,
    }
}

impl Vm {
    /// Runs the next statement, whatever it is.
    #[inline(never)]
    pub(super) fn run_general(&mut self, host: &mut dyn Host) -> Result<(), Trap> {
        let index = self.processor.next;
        self.processor.next += 1;
        self.processor.fuel -= 1;
        let mut statement = *self.progs.statements.get(index).ok_or(Fault::PastTheEnd)?;
        let word = self.memory.globals.get(statement.a as usize).copied().unwrap_or(0);
        let is_taken = match step(statement.op) {
            Step::If => word != 0,
            Step::IfNot => word == 0,
            Step::IfF => f32::from_bits(word) != 0.0,
            Step::IfNotF => f32::from_bits(word) == 0.0,
            Step::Goto => true,
            Step::Call | Step::CallWithOne | Step::CallWithTwo => return self.run_call(host, &statement),
            Step::Return => {
                self.copy_any(statement.a, RETURN);
                self.processor.next = self.processor.calls.leave(&mut self.memory.globals, self.processor.fuel);
                return Ok(());
            }
            step => {
                if matches!(step, Step::Put | Step::PutV) && !self.processor.has_indexed_stores {
                    statement.c = 0;
                }
                return Ok(self.compute(host, statement)?);
            }
        };
        self.processor.next = statement.target(index).filter(|_| is_taken).unwrap_or(index + 1);
        Ok(())
    }

    fn copy_any(&mut self, from: u32, to: u32) {
        (0..3).for_each(|word| self.memory.globals[to as usize + word] = self.memory.globals[from as usize + word]);
    }

    fn run_call(&mut self, host: &mut dyn Host, call: &Statement) -> Result<(), Trap> {
        for (index, (operand, at)) in call.operands().into_iter().skip(1).enumerate().rev() {
            if operand.is_global() {
                self.copy_any(at, parm(index));
            }
        }
        let (processor, function) = (&mut self.processor, self.memory.globals[call.a as usize]);
        let Some(start) = processor.calls.enter(&mut self.memory.globals, function, processor.next, processor.fuel)
        else {
            processor.arg_count = call.op.call_arguments().unwrap_or(0);
            return self.call_builtin(host, Function(function));
        };
        processor.next = start;
        Ok(())
    }

    fn compute(&mut self, host: &mut dyn Host, statement: Statement) -> Result<(), Fault> {
        let values = self.operand_values(&statement);
        let result = match evaluate(statement.op, values) {
            Some(result) => result,
            None => self.perform(host, &statement, values)?,
        };
        for (operand, at) in statement.operands() {
            if matches!(operand, Operand::Out(_) | Operand::Update(_)) {
                store(&mut self.memory.globals, at as usize, words(operand), result);
            }
        }
        Ok(())
    }

    /// An index of 0 is zero even if a stray store has changed that global, since compilers use it for "no index".
    fn operand_values(&self, statement: &Statement) -> [Value; 3] {
        let may_have_index = matches!(step(statement.op), Step::General | Step::Put | Step::PutV);
        let value = |(operand, at): (Operand, u32)| match (operand, at) {
            (Operand::In(Type::Int), 0) if may_have_index => Value::VOID,
            _ if operand.is_global() => load(&self.memory.globals, at as usize, 3),
            _ => Value::VOID,
        };
        statement.operands().map(value)
    }

    /// Gives the value for the statement's output, if it has one.
    fn perform(&mut self, host: &mut dyn Host, statement: &Statement, values: [Value; 3]) -> Result<Value, Fault> {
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
            NotS => (self.memory.tail(a, 0).and_then(<[u8]>::first).is_none_or(|&byte| byte == 0)).into(),

            LoadF | LoadV | LoadS | LoadEnt | LoadFld | LoadFnc | LoadI | LoadP | LoadI64 => {
                let found = self.field_words(a, b, c_words).map(|at| load(&self.memory.fields, at, c_words));
                found.map_err(|fault| self.complain(host, fault)).unwrap_or_default()
            }
            Address | StoreFieldF | StoreFieldS | StoreFieldI | StoreFieldV | StoreFieldI64 => {
                if a == 0 && !self.world_is_writable {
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
                store(&mut self.memory.fields, at, c_words, values[2]);
                self.memory.changes.note_words(at..at + c_words as usize);
                Value::VOID
            }

            GlobalAddress => GLOBALS.wrapping_add(statement.a.wrapping_add(b).wrapping_mul(4)).into(),
            LoadAF | LoadAV | LoadAS | LoadAEnt | LoadAFld | LoadAFnc | LoadAI | LoadAI64 => {
                self.element(statement.a, b, c_words)?
            }
            GLoadI | GLoadF | GLoadFld | GLoadEnt | GLoadS | GLoadFnc | GLoadV => self.element(0, a, c_words)?,
            GStorePI | GStorePF | GStorePEnt | GStorePFld | GStorePS | GStorePFnc | GStorePV => {
                self.element(0, b, a_words)?;
                store(&mut self.memory.globals, b as usize, a_words, values[0]);
                Value::VOID
            }
            FetchGblF | FetchGblV | FetchGblS | FetchGblE | FetchGblFnc => {
                // The word before the array holds its last index.
                let (index, last) = (truncate(b_float) as u32, self.element(statement.a, u32::MAX, 1)?.0[0]);
                if index > last {
                    return Err(Fault::BadIndex(index as i32));
                }
                self.element(statement.a, index.wrapping_mul(c_words), c_words)?
            }
            BoundCheck if (statement.c..statement.b).contains(&a) => Value::VOID,
            BoundCheck => return Err(Fault::BadIndex(a as i32)),

            LoadPF | LoadPV | LoadPS | LoadPEnt | LoadPFld | LoadPFnc | LoadPI | LoadPI64 => {
                self.peek(a, word_offset(b), 4 * c_words)?
            }
            LoadPIToF => (self.peek(a, 0, 4)?.0[0] as i32 as f32).into(),
            LoadPFToI => truncate(f32::from_bits(self.peek(a, 0, 4)?.0[0])).into(),
            LoadPC => (self.peek(a, truncate(b_float), 1)?.0[0] as f32).into(),
            LoadPU8 => self.peek(a, b as i32, 1)?,
            LoadPI8 => i32::from(self.peek(a, b as i32, 1)?.0[0] as i8).into(),
            LoadPU16 => self.peek(a, b.wrapping_mul(2) as i32, 2)?,
            LoadPI16 => i32::from(self.peek(a, b.wrapping_mul(2) as i32, 2)?.0[0] as i16).into(),
            StorePF | StorePV | StorePS | StorePEnt | StorePFld | StorePFnc
                if b < GLOBALS && self.is_for_id_engines() =>
            {
                self.complain(
                    host,
                    format_args!("a store through address {b}, which is no entity's field, was ignored"),
                );
                Value::VOID
            }
            StorePF | StorePV | StorePS | StorePEnt | StorePFld | StorePFnc | StorePI | StorePI64 => {
                self.poke(b, word_offset(c), 4 * a_words, values[0])?
            }
            StorePIF => self.poke(b, word_offset(c), 4, (a as i32 as f32).into())?,
            StorePFI => self.poke(b, word_offset(c), 4, truncate(a_float).into())?,
            StorePC => self.poke(b, c as i32, 1, truncate(a_float).into())?,
            StorePI8 => self.poke(b, c as i32, 1, values[0])?,
            StorePI16 => self.poke(b, c.wrapping_mul(2) as i32, 2, values[0])?,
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
                self.processor.switch = (statement.op, statement.a);
                self.try_cases(statement.target(self.processor.next - 1).unwrap_or(self.processor.next));
            }
            Op::Case | Op::CaseRange => self.try_cases(self.processor.next - 1),
            Op::State => {
                let entity = self.read(self.system.this.cast());
                self.memory.changes.note_entity(Entity(entity));
                set_state(self, a.0[0], b.0[0])
                    .ok_or(Fault::NoSuchField { entity, field: self.system.frame.offset })?;
            }
            Op::CState => self.cycle(Some(self.system.frame), self.decode(a), self.decode(b)),
            Op::CWState => self.cycle(self.find_field("weaponframe"), self.decode(a), self.decode(b)),
            Op::ThinkTime => self.think_after(self.decode(a), self.decode(b)),
            Op::Unused => return Err(statement.unknown_opcode().map_or(Fault::DamagedCode, Fault::UnknownOpcode)),
            op => return Err(Fault::BadOpcode(op.name())),
        }
        Ok(())
    }

    fn compare_texts(&mut self, a: Str, b: Str) -> i32 {
        let (a, b) = (self.string(a), self.string(b));
        let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let [next_a, next_b] = [a, b].map(|text| i32::from(text.get(common).copied().unwrap_or(0)));
        self.charge(a.len() + b.len());
        next_a - next_b
    }

    /// Whether the module has only id's opcodes. Its pointers then count from the world entity in other engines, where a
    /// stray store does no visible harm.
    fn is_for_id_engines(&self) -> bool {
        !self.processor.has_indexed_stores
    }

    fn field_words(&self, entity: u32, field: u32, words: u32) -> Result<usize, Fault> {
        let at = u64::from(entity) * self.memory.stride as u64 + u64::from(field);
        let exists = at + u64::from(words) <= self.memory.fields.len() as u64;
        if exists { Ok(at as usize) } else { Err(Fault::NoSuchField { entity, field }) }
    }

    fn element(&self, array: u32, index: u32, words: u32) -> Result<Value, Fault> {
        let at = array.wrapping_add(index) as usize;
        let exists = at.saturating_add(words as usize) <= self.memory.global_count;
        if exists { Ok(load(&self.memory.globals, at, words)) } else { Err(Fault::BadIndex(index as i32)) }
    }

    /// Reads up to 12 bytes through a pointer. The byte after a made string's last reads as its NUL.
    pub(crate) fn peek(&self, pointer: u32, offset: i32, length: u32) -> Result<Value, Fault> {
        let mut value = Value::VOID;
        if length > 1 || pointer < crate::layout::SLOTS || self.memory.tail(pointer, offset) != Some(&[]) {
            let bytes = self.memory.bytes(pointer, offset, length as usize)?;
            bytemuck::cast_slice_mut(&mut value.0)[..bytes.len()].copy_from_slice(bytes);
        }
        Ok(value)
    }

    pub(crate) fn poke(&mut self, pointer: u32, offset: i32, length: u32, value: Value) -> Result<Value, Fault> {
        let bytes = self.memory.bytes_mut(pointer, offset, length as usize)?;
        bytes.copy_from_slice(&bytemuck::cast_slice(&value.0)[..length as usize]);
        Ok(value)
    }

    /// A compound assignment through a pointer; `op` is its form for a global.
    fn update(&mut self, op: Op, [change, Value([pointer, ..]), _]: [Value; 3]) -> Result<Value, Fault> {
        let length = 4 * words(op.operands()[1]);
        let updated = evaluate(op, [change, self.peek(pointer, 0, length)?, Value::VOID]).unwrap_or_default();
        self.poke(pointer, 0, length, updated)
    }

    fn alloca(&mut self, words: usize) -> Result<Value, Fault> {
        let start = self.processor.calls.push_block(words.min(MAX_ALLOCA_WORDS));
        if start.saturating_add(words) > MAX_ALLOCA_WORDS {
            return Err(Fault::OutOfMemory("alloca"));
        }
        self.memory.stack.truncate(start);
        self.memory.stack.resize(start + words, 0);
        self.charge(words);
        Ok((STACK + 4 * start as u32).into())
    }

    fn random_between(&mut self, low: Vec3, high: Vec3, words: u32) -> Value {
        let mut fractions = Vec3::ZERO;
        (0..words as usize).for_each(|axis| fractions[axis] = self.random_fraction());
        (low + fractions * (high - low)).into()
    }

    /// Goes through a run of `CASE` statements, and on from the first that matches or from the end of the run.
    fn try_cases(&mut self, mut index: usize) {
        while let Some(&case) =
            self.progs.statements.get(index).filter(|case| matches!(case.op, Op::Case | Op::CaseRange))
        {
            self.processor.fuel -= 1;
            if self.case_matches(&case) {
                index = case.target(index).unwrap_or(index + 1);
                break;
            }
            index += 1;
        }
        self.processor.next = index;
    }

    fn case_matches(&mut self, case: &Statement) -> bool {
        let (kind, subject) = self.processor.switch;
        let last = if case.op == Op::CaseRange { case.b } else { case.a };
        let [subject, low, high] = [subject, case.a, last].map(|at| load(&self.memory.globals, at as usize, 3));
        let [vector, low_vector, high_vector] = [subject, low, high].map(|value| self.decode::<Vec3>(value));
        match kind {
            Op::SwitchF => (low_vector.x..=high_vector.x).contains(&vector.x),
            Op::SwitchV => vector.cmpge(low_vector).all() && vector.cmple(high_vector).all(),
            Op::SwitchS => self.compare_texts(self.decode(subject), self.decode(low)) == 0,
            _ => (self.decode::<i32>(low)..=self.decode(high)).contains(&self.decode(subject)),
        }
    }

    fn think_after(&mut self, entity: Entity, seconds: f32) {
        self.set(entity, self.system.nextthink, self.read(self.system.time) + seconds);
    }

    /// Steps `self` through a range of frames, in either direction, and has the running function think again.
    fn cycle(&mut self, field: Option<Field<f32>>, first: f32, last: f32) {
        let entity = self.read(self.system.this);
        self.think_after(entity, FRAME_SECONDS as f32);
        self.set(entity, self.system.think, self.processor.calls.running());
        let Some(field) = field else { return };
        let (range, frame) = (first.min(last)..=first.max(last), self.get(entity, field));
        let stepped = if first > last { frame - 1.0 } else { frame + 1.0 };
        let (was_inside, is_inside) = (range.contains(&frame), range.contains(&stepped));
        self.write(self.system.cycle_wrapped, was_inside && !is_inside);
        self.set(entity, field, if was_inside && is_inside { stepped } else { first });
    }
}
