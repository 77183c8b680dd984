//! Calls from the host into QuakeC, and what can be learnt of them while they run.

use std::fmt::Display;

use temblor_base::text::plain;
use temblor_progs::{MAX_PARMS, RETURN};

use super::catalog::{Binding, Code};
use super::{Host, Outcome, Vm};
use crate::debug;
use crate::exec::{Stepped, Stepper, Stop};
use crate::translate::translate_from_file;
use crate::trap::{Fault, Location, Trap};
use crate::value::{Function, Value, load, store};

/// Builtins may call back into QuakeC this deep. Each level uses the native stack.
const MAX_NESTING: usize = 128;

impl Vm {
    /// Renews the statements that all calls share, which keep many long calls from stalling a game for good.
    pub fn begin_frame(&mut self) {
        self.spending.begin_frame();
    }

    /// Runs a function to its end. Builtins may use this too. After a trap the VM is still fit for further calls.
    #[doc(alias = "PR_ExecuteProgram")]
    pub fn call(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        self.call_with(host, function, &[])?;
        Ok(())
    }

    /// Does as `call` does, with up to eight arguments, and gives the result.
    pub fn call_with(&mut self, host: &mut dyn Host, function: Function, arguments: &[Value]) -> Outcome {
        for (index, &argument) in arguments.iter().enumerate() {
            self.set_arg(index, argument);
        }
        let is_outermost = self.nesting == 0;
        if is_outermost {
            self.begin_outermost_call(host);
        }
        // A builtin that calls back must find these as it left them.
        let interrupted = (self.cpu.next, self.cpu.arg_count, self.cpu.switch);
        let depth = self.cpu.calls().depth();
        self.cpu.world_is_writable = self.world_is_writable;
        self.cpu.arg_count = arguments.len().min(MAX_PARMS);
        self.nesting += 1;
        let mut outcome = self.run_function(host, function);
        if let Err(trap) = &mut outcome {
            trap.locate(&self.name, || self.stack_trace());
            self.cpu.unwind(depth);
        }
        (self.cpu.next, self.cpu.arg_count, self.cpu.switch) = interrupted;
        self.nesting -= 1;
        if is_outermost {
            self.spending.end_call(self.cpu.fuel);
            self.stop_tracing(host);
        }
        match outcome {
            Err(trap) if *trap.fault() != Fault::Abort => Err(trap),
            _ => Ok(load(&self.cpu.memory.globals, RETURN as usize, 3)),
        }
    }

    fn begin_outermost_call(&mut self, host: &mut dyn Host) {
        self.cpu.fuel = self.spending.begin_call(self.budget);
        self.cpu.free_alloca();
        self.update_autocvars(host);
        if !std::mem::replace(&mut self.is_translated, true) {
            let files = host.files().cloned();
            translate_from_file(&self.name, &self.symbols, &mut self.cpu.memory, files.as_ref(), host.console());
        }
    }

    /// This runs before each call and after `cvar_set`. It costs nothing unless a cvar has changed.
    #[inline]
    pub(crate) fn update_autocvars(&mut self, host: &mut dyn Host) {
        self.autocvars.update(&self.symbols, &mut self.cpu.memory, &host.console().cvars);
    }

    fn run_function(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        if self.nesting > MAX_NESTING {
            return Err(Fault::StackOverflow.into());
        }
        self.collect_if_due()?;
        let finish = self.cpu.finish();
        if !self.cpu.enter_from_host(function) {
            return self.call_builtin(host, function);
        }
        loop {
            self.check_budget()?;
            let stop = if self.probes.are_watching() {
                self.probes.note(self.cpu.next);
                Stop::General
            } else {
                self.cpu.run()
            };
            match stop {
                Stop::Call => {
                    self.cpu.note_arg_count();
                    self.call_builtin(host, self.cpu.called)?;
                }
                Stop::General if self.cpu.next != finish => self.step(host)?,
                Stop::General | Stop::Paused => {}
            }
            if self.cpu.next == finish {
                return Ok(());
            }
            self.collect_if_due()?;
        }
    }

    /// Runs the next statement on the general path.
    #[inline(never)]
    fn step(&mut self, host: &mut dyn Host) -> Result<(), Trap> {
        let random = &mut || super::random_fraction(&mut self.random, self.random_reaches_ends);
        match (Stepper { cpu: &mut self.cpu, symbols: &self.symbols, random, warning: None }).step()? {
            Stepped::Done => {}
            Stepped::Warning(text) => self.complain(host, text),
            Stepped::Call(function) => self.call_builtin(host, function)?,
        }
        Ok(())
    }

    /// Calls what could not be entered: a builtin, or else something that is a fault.
    #[inline]
    fn call_builtin(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        let Some(&Some(Binding::Shared(run))) = self.bindings.bound.get(function.0 as usize) else {
            return self.call_other_builtin(host, function);
        };
        let result = run(self, host)?;
        store(&mut self.cpu.memory.globals, RETURN as usize, 3, result);
        Ok(())
    }

    #[inline(never)]
    fn call_other_builtin(&mut self, host: &mut dyn Host, function: Function) -> Result<(), Trap> {
        let (result, returns_value) = match self.bindings.bound.get(function.0 as usize) {
            Some(&Some(Binding::Other { code: Code::Shared(run), returns_value })) => (run(self, host)?, returns_value),
            Some(&Some(Binding::Other { code: Code::Host(id), returns_value })) => {
                (host.builtin(self, id)?, returns_value)
            }
            _ => (self.call_unbound(host, function)?, true),
        };
        if returns_value {
            store(&mut self.cpu.memory.globals, RETURN as usize, 3, result);
        }
        Ok(())
    }

    /// In QuakeSpasm and Ironwail, a `#0` builtin of an unknown name runs the empty statement 0 and returns zero.
    #[cold]
    fn call_unbound(&mut self, host: &mut dyn Host, function: Function) -> Outcome {
        match self.why_not_callable(function) {
            fault @ Fault::MissingBuiltin { number: 0, .. } if self.progs.loads_in_quakespasm() => {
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
            Some(Some(number)) => Fault::MissingBuiltin { number, name: plain(self.function_name(function)) },
        }
    }

    /// Call this only between statements, when every reference in use is somewhere in the VM.
    #[inline]
    fn collect_if_due(&mut self) -> Result<(), Fault> {
        if !self.cpu.memory.strings.is_collection_due() {
            return Ok(());
        }
        self.cpu.collect_strings(self.resources.held_words())
    }

    #[inline]
    pub(crate) fn check_budget(&self) -> Result<(), Fault> {
        if self.cpu.fuel < 0 { Err(self.spending.runaway(self.budget)) } else { Ok(()) }
    }

    /// Counts a builtin's work, in bytes or entities, against the runaway budget.
    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.cpu.charge(work);
    }
}

/// Debugging.
impl Vm {
    /// The running QuakeC functions, the innermost first.
    pub fn stack_trace(&self) -> Vec<Location> {
        self.cpu.stack().map(|(function, statement)| debug::location_in(&self.progs, function, statement)).collect()
    }

    /// Where the running builtin was called.
    pub fn caller(&self) -> Option<Location> {
        self.cpu.stack().next().map(|(function, statement)| debug::location_in(&self.progs, function, statement))
    }

    /// The statement that called the running builtin. It costs nothing; `location` places it later.
    pub fn statement(&self) -> u32 {
        self.cpu.stack().next().map_or(0, |(_, statement)| statement as u32)
    }

    /// This looks through every function, so it is not for each call of a builtin.
    pub fn location(&self, statement: u32) -> Location {
        debug::location(&self.progs, statement)
    }

    /// Warns of a mistake that the program survives, and says where it was made.
    pub fn complain(&mut self, host: &mut dyn Host, message: impl Display) {
        if self.probes.may_complain() {
            let place = self.caller().map(|caller| format!(" in {caller}")).unwrap_or_default();
            host.console().warn(format_args!("{}: {message}{place}", self.name));
        }
    }

    #[inline]
    pub(crate) fn stop_tracing(&mut self, host: &mut dyn Host) {
        if self.probes.is_tracing() {
            let work = self.probes.stop_tracing(&self.progs, host.console());
            self.charge(work);
        }
    }

    /// The statements that each function has run since the last profile, the busiest first.
    pub fn take_profile(&mut self) -> Vec<(Function, u64)> {
        let mut profile: Vec<_> = self.cpu.take_profile().filter(|(_, statements)| *statements > 0).collect();
        profile.sort_by_key(|&(_, statements)| std::cmp::Reverse(statements));
        profile
    }

    /// Gives what the `profile` command prints: the ten busiest functions. Counting starts again.
    pub fn profile_report(&mut self) -> String {
        let profile = self.take_profile();
        let line =
            |&(function, count): &(Function, u64)| format!("{count:>10} {}\n", plain(self.function_name(function)));
        profile.iter().take(10).map(line).collect()
    }

    /// Counts how often each statement runs from now on, at many times the cost of running it.
    pub fn start_coverage(&mut self) {
        self.probes.start_coverage(self.progs.statements.len());
    }

    /// Gives a count for each statement. `Progs::bodies` and `Progs::lines` place them in the source.
    pub fn coverage(&self) -> Option<&[u32]> {
        self.probes.coverage()
    }

    /// How many made strings are held, garbage that awaits collection included.
    pub fn string_count(&self) -> usize {
        self.cpu.memory.strings.count()
    }
}
