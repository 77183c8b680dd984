//! Running code. `decode` gives each statement a handler from `sequences`, built of `expressions` and `actions`, and
//! `fast` runs those in a tight loop. It stops for the rest: builtins, handled here, and rare opcodes and faults,
//! handled by `general`, which can also run a whole program alone, a statement at a time.

mod actions;
mod arithmetic;
mod calls;
mod decode;
mod expressions;
mod fast;
mod general;
mod sequences;
mod temporaries;

use temblor_progs::{MAX_PARMS, NETQUAKE_CRC, Op, Progs, RETURN, Version};

use self::calls::Calls;
use self::fast::{Code, Stop};
#[cfg(test)]
pub(crate) use self::{sequences::Sequences, temporaries::find as find_temporaries};
use crate::catalog;
use crate::host::Binding;
use crate::machine::{load, store};
use crate::{Fault, Function, Host, Outcome, Trap, Value, Vm};

/// How deep builtins may call back into QuakeC. Each level uses the native stack.
const MAX_NESTING: usize = 128;
/// A builtin pays one statement for this many bytes or entities, so that a loop of heavy calls also ends.
const WORK_PER_STATEMENT: usize = 64;
/// Far enough from the largest number that sums of fuel cannot overflow.
const MOST_FUEL: u64 = 1 << 62;
/// All the calls of a frame, or of the start of a map, may take as many statements as this many single calls.
const BUDGETS_IN_FRAME: u64 = 16;

pub(crate) struct Processor {
    code: Code,
    /// For each statement that is a call.
    arg_counts: Box<[u8]>,
    has_indexed_stores: bool,
    calls: Calls,
    /// What the fast loop last stopped to call.
    called: Function,
    /// The next statement; so, in a builtin or after a fault, one past the statement that is running.
    next: usize,
    /// The statements left to the outermost call.
    fuel: i64,
    /// What the outermost call started with.
    granted: i64,
    /// The statements that earlier calls of this frame took.
    spent_in_frame: u64,
    nesting: usize,
    /// The kind of the last `SWITCH`, and the global that it tests.
    switch: (Op, u32),
    pub arg_count: usize,
}

impl Processor {
    pub fn new(progs: &Progs) -> Self {
        let has_indexed_stores = decode::has_indexed_stores(progs);
        Self {
            code: decode::decode(progs, has_indexed_stores),
            arg_counts: progs.statements.iter().map(|call| call.op.call_arguments().unwrap_or(0) as u8).collect(),
            has_indexed_stores,
            called: Function::NULL,
            calls: Calls::new(progs),
            next: 0,
            fuel: 0,
            granted: 0,
            spent_in_frame: 0,
            nesting: 0,
            switch: (Op::SwitchF, 0),
            arg_count: 0,
        }
    }

    /// Each running function and its present statement, the innermost first.
    pub fn stack(&self) -> impl Iterator<Item = (Function, usize)> {
        self.calls.stack(self.next)
    }

    pub fn take_profile(&mut self) -> impl Iterator<Item = (Function, u64)> {
        self.calls.take_profile()
    }
}

impl Vm {
    /// Renews the statements that all calls share, which keep many long calls from stalling a game for good.
    pub fn begin_frame(&mut self) {
        self.processor.spent_in_frame = 0;
    }

    fn frame_budget(&self) -> u64 {
        self.budget.saturating_mul(BUDGETS_IN_FRAME)
    }

    /// Runs a function to its end. Builtins may use this too. After a trap the VM is still fit for further calls.
    pub fn call(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        self.call_with(host, function, &[]).map(|_| ())
    }

    /// As `call`, with up to eight arguments, and giving the result.
    pub fn call_with(&mut self, host: &mut dyn Host, function: Function, arguments: &[Value]) -> Outcome {
        for (index, &argument) in arguments.iter().enumerate() {
            self.set_arg(index, argument);
        }
        let is_outermost = self.processor.nesting == 0;
        if is_outermost {
            let left_in_frame = self.frame_budget().saturating_sub(self.processor.spent_in_frame);
            self.processor.granted = self.budget.min(left_in_frame).min(MOST_FUEL) as i64;
            // Even a call too short to have its fuel looked at must fail once the frame has none.
            self.processor.fuel = if left_in_frame == 0 { -1 } else { self.processor.granted };
            self.processor.calls.blocks.clear();
            self.memory.stack.clear();
            self.update_autocvars(host.console());
            if !self.is_translated {
                self.translate_from_file(host);
            }
        }
        let Processor { next, arg_count, switch, .. } = self.processor;
        let depth = self.processor.calls.depth;
        self.processor.arg_count = arguments.len().min(MAX_PARMS);
        self.processor.nesting += 1;
        let mut outcome = self.run_function(host, function);
        if let Err(trap) = &mut outcome {
            trap.locate(&self.name, || self.stack_trace());
            self.processor.calls.unwind(&mut self.memory.globals, depth, self.processor.fuel);
        }
        let processor = &mut self.processor;
        (processor.next, processor.arg_count, processor.switch) = (next, arg_count, switch);
        processor.nesting -= 1;
        if is_outermost {
            processor.spent_in_frame += (processor.granted - processor.fuel.clamp(0, processor.granted)) as u64;
            self.stop_tracing(host);
        }
        match outcome {
            Err(trap) if *trap.fault() != Fault::Abort => Err(trap),
            _ => Ok(load(&self.memory.globals, RETURN as usize, 3)),
        }
    }

    fn run_function(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        if self.processor.nesting > MAX_NESTING {
            return Err(Fault::StackOverflow.into());
        }
        self.collect_if_due()?;
        let Processor { calls, code, next, fuel, .. } = &mut self.processor;
        let finish = code.finish();
        let Some(start) = calls.enter_from_host(&mut self.memory.globals, function, *next, finish, *fuel) else {
            return self.call_builtin(host, function);
        };
        *next = start;
        loop {
            self.check_budget()?;
            let stop = if self.probes.are_watching() {
                self.probes.note(self.processor.next);
                Stop::General
            } else {
                fast::run(self)
            };
            match stop {
                Stop::Call => {
                    self.processor.arg_count = self.processor.arg_counts[self.processor.next - 1].into();
                    self.call_builtin(host, self.processor.called)?;
                }
                Stop::General if self.processor.next != finish => self.run_general(host)?,
                Stop::General | Stop::Paused => {}
            }
            if self.processor.next == finish {
                return Ok(());
            }
            self.collect_if_due()?;
        }
    }

    /// Calls what could not be entered: a builtin, or else something that is a fault.
    #[inline]
    fn call_builtin(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        let (result, returns_value) = match self.bindings.bound.get(function.0 as usize) {
            Some(&Some(Binding { code: catalog::Code::Shared(run), returns_value })) => {
                (run(self, host)?, returns_value)
            }
            Some(&Some(Binding { code: catalog::Code::Host(id), returns_value })) => {
                (host.builtin(self, id)?, returns_value)
            }
            _ => (self.call_unbound(host, function)?, true),
        };
        if returns_value {
            store(&mut self.memory.globals, RETURN as usize, 3, result);
        }
        Ok(())
    }

    /// In QuakeSpasm and Ironwail, a `#0` builtin of an unknown name runs the empty statement 0 and returns zero.
    #[cold]
    fn call_unbound(&mut self, host: &mut dyn Host, function: Function) -> Outcome {
        let loads_in_quakespasm = self.progs.version == Version::V6 && self.progs.crc == NETQUAKE_CRC;
        match self.why_not_callable(function) {
            fault @ Fault::MissingBuiltin { number: 0, .. } if loads_in_quakespasm => {
                self.complain(host, fault);
                Ok(Value::VOID)
            }
            fault => Err(fault.into()),
        }
    }

    fn why_not_callable(&self, function: Function) -> Fault {
        match self.progs.functions.get(function.0 as usize).map(|declared| declared.builtin()) {
            _ if function.is_null() => Fault::NullFunction,
            None => Fault::NoSuchFunction(function.0),
            Some(None) => Fault::StackOverflow,
            Some(Some(number)) => {
                Fault::MissingBuiltin { number, name: temblor_base::text::plain(self.function_name(function)) }
            }
        }
    }

    /// Only between statements, when every reference in use is somewhere in the VM.
    #[inline]
    fn collect_if_due(&mut self) -> Result<(), Fault> {
        if !self.memory.strings.is_collection_due() {
            return Ok(());
        }
        self.memory.collect_strings(self.resources.held_words().chain(self.processor.calls.saved_locals()))
    }

    #[inline]
    pub(crate) fn check_budget(&self) -> Result<(), Fault> {
        if self.processor.fuel < 0 { Err(self.runaway()) } else { Ok(()) }
    }

    #[cold]
    fn runaway(&self) -> Fault {
        let has_whole_budget = self.processor.granted as u64 == self.budget;
        if has_whole_budget { Fault::Runaway(self.budget) } else { Fault::RunawayFrame(self.frame_budget()) }
    }

    /// Counts a builtin's work, in bytes or entities, against the runaway budget.
    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.processor.fuel = self.processor.fuel.saturating_sub((work / WORK_PER_STATEMENT) as i64);
    }
}
