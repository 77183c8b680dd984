//! Running code. `decode` turns statements into instructions, `fast` runs the common ones in a tight loop, and it
//! stops for the rest: builtins, handled here, and rare opcodes and faults, handled by `general`.

mod arithmetic;
mod calls;
mod decode;
mod fast;
mod general;
mod sequences;
mod steps;

use temblor_progs::{MAX_PARMS, Op, Progs, RETURN};

use self::calls::Calls;
use self::decode::Instruction;
use self::fast::Stop;
use crate::host::Binding;
use crate::machine::{load, store};
use crate::{Fault, Function, Host, Outcome, Trap, Value, Vm};

/// How deep builtins may call back into QuakeC. Each level uses the native stack.
const MAX_NESTING: usize = 128;
/// A builtin pays one statement for this many bytes or entities, so that a loop of heavy calls also ends.
const WORK_PER_STATEMENT: usize = 64;

pub(crate) struct Processor {
    code: Box<[Instruction]>,
    /// Whether every global that the code names has a 16-bit offset.
    is_narrow: bool,
    calls: Box<Calls>,
    /// The next statement; so, in a builtin or after a fault, one past the statement that is running.
    next: usize,
    /// The statements left to the outermost call.
    fuel: i64,
    nesting: usize,
    /// The kind of the last `SWITCH`, and the global that it tests.
    switch: (Op, u32),
    pub arg_count: usize,
}

impl Processor {
    pub fn new(progs: &Progs, global_count: usize) -> Self {
        Self {
            code: decode::decode(progs),
            is_narrow: global_count < 1 << 16,
            calls: Calls::new(progs),
            next: 0,
            fuel: 0,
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
            self.processor.fuel = self.budget.min(1 << 62) as i64;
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
        let Some(start) = calls.enter_from_host(&mut self.memory.globals, function, *next, decode::finish(code), *fuel)
        else {
            return self.call_builtin(host, function);
        };
        *next = start;
        loop {
            self.check_budget()?;
            let is_stepping = self.probes.are_watching();
            if is_stepping {
                self.probes.note(self.processor.next);
            }
            match fast::run(self, is_stepping) {
                Stop::Finished => return Ok(()),
                Stop::Paused => {}
                Stop::Call => {
                    let call = &self.processor.code[self.processor.next - 1];
                    self.processor.arg_count = call.arg_count.into();
                    self.call_builtin(host, Function(self.memory.globals[call.a as usize]))?;
                }
                Stop::General => self.run_general(host)?,
            }
            self.collect_if_due()?;
        }
    }

    /// Calls what could not be entered: a builtin, or else something that is a fault.
    #[inline]
    fn call_builtin(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        let result = match self.bindings.bound.get(function.0 as usize) {
            Some(&Some(Binding::Shared(run))) => run(self, host)?,
            Some(&Some(Binding::Host(id))) => host.builtin(self, id)?,
            _ => return Err(self.why_not_callable(function).into()),
        };
        store(&mut self.memory.globals, RETURN as usize, 3, result);
        Ok(())
    }

    #[cold]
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
        if self.processor.fuel < 0 { Err(Fault::Runaway(self.budget)) } else { Ok(()) }
    }

    /// Counts a builtin's work, in bytes or entities, against the runaway budget.
    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.processor.fuel = self.processor.fuel.saturating_sub((work / WORK_PER_STATEMENT) as i64);
    }
}
