//! A small assembler and a host, for the tests beside this file.

mod builtins;
mod fusion;
mod ironwail;
mod machine;
mod old_modules;
mod robustness;

use std::sync::Arc;

use temblor_base::Random;
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_progs::{Def, Op, Progs, RESERVED_GLOBALS, Statement, Type};

use crate::{BuiltinId, Catalog, Entity, Host, ModuleKind, Outcome, Rows, Setup, Value, Vm};

struct Program(Progs);

impl Program {
    fn new() -> Self {
        Self(Progs {
            statements: vec![Statement::new(Op::Done, 0, 0, 0)],
            functions: vec![Default::default()],
            strings: b"\0test.qc\0".to_vec(),
            globals: vec![0; RESERVED_GLOBALS as usize],
            ..Progs::default()
        })
    }

    fn string(&mut self, text: &str) -> u32 {
        self.0.strings.extend(text.bytes().chain([0]));
        (self.0.strings.len() - text.len() - 1) as u32
    }

    fn global(&mut self, name: &str, kind: Type, value: impl Into<Value>) -> u32 {
        let name = self.string(name);
        let offset = self.0.globals.len() as u32;
        self.0.globals.extend(&value.into().0[..kind.words() as usize]);
        self.0.global_defs.push(Def { kind, saved: true, shared: false, offset, name });
        offset
    }

    /// Gives the global that refers to the field.
    fn field(&mut self, name: &str, kind: Type) -> u32 {
        let def = Def { kind, offset: self.0.field_words, name: self.string(name), ..Def::default() };
        self.0.field_defs.push(def);
        self.0.field_words += kind.words();
        self.global("", Type::Field, def.offset)
    }

    /// Gives the global that refers to the function.
    fn declare(&mut self, name: &str, first_statement: i32) -> u32 {
        let function =
            temblor_progs::Function { first_statement, name: self.string(name), file: 1, ..Default::default() };
        self.0.functions.push(function);
        self.global("", Type::Function, self.0.functions.len() as u32 - 1)
    }

    fn function(&mut self, name: &str, body: &[(Op, u32, u32, u32)]) -> u32 {
        let start = self.0.statements.len() as i32;
        let body = body.iter().chain([&(Op::Done, 0, 0, 0)]);
        self.0.statements.extend(body.map(|&(op, a, b, c)| Statement::new(op, a, b, c)));
        self.declare(name, start)
    }

    /// Statement `n` is on line `100 + n`.
    fn start(mut self) -> (Vm, TestHost) {
        self.0.lines = (100..).take(self.0.statements.len()).collect();
        start(self.0).unwrap()
    }
}

struct TestHost {
    console: Console,
    files: Option<Files>,
    origin: Origin,
    output: Vec<u8>,
    removed: Vec<Entity>,
}

type Run = fn(&mut Vm, &mut TestHost) -> Outcome;

const ROWS: Rows<Run> = builtins! {
    "Tests" {
        /// Calls a function.
        "__variant call_back(void() callee)" [server #900] in OWN => |vm, host| vm.call_with(host, vm.arg(0), &[]);
        /// The line of the call.
        "int caller_line()" [server #901] => |vm, _| Ok(vm.caller().unwrap().line.unwrap().into());
        /// Only menus have this.
        "void elsewhere()" [menu #902] in NOT_HERE => |_, _| Ok(Value::VOID);
    }
};
const TABLES: &[Rows<Run>] = &[ROWS];

impl Host for TestHost {
    fn console(&mut self) -> &mut Console {
        &mut self.console
    }

    fn files(&self) -> Option<&Files> {
        self.files.as_ref()
    }

    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome {
        id.run(TABLES)(vm, self)
    }

    fn origin(&self) -> Origin {
        self.origin
    }

    fn removing(&mut self, _: &mut Vm, entity: Entity) {
        self.removed.push(entity);
    }

    fn print(&mut self, text: &[u8]) {
        self.output.extend(text);
    }
}

fn start(progs: Progs) -> Result<(Vm, TestHost), crate::LoadError> {
    let mut console = Console::new();
    let random = Random::new(1, "test");
    let setup =
        Setup { name: "test.dat", catalog: Catalog::new(ModuleKind::Server, TABLES, &[]), coverage: None, random };
    let vm = Vm::new(Arc::new(progs), setup, &mut console)?;
    Ok((vm, TestHost { console, files: None, origin: Origin::Local, output: Vec::new(), removed: Vec::new() }))
}

fn call(vm: &mut Vm, host: &mut TestHost, name: &str) -> Outcome {
    vm.call_with(host, vm.function(name).unwrap(), &[])
}

/// A program that declares every shared builtin by name.
fn with_every_builtin() -> Program {
    let mut program = Program::new();
    for row in Catalog::shared(ModuleKind::Server).builtins() {
        program.declare(row.declaration.name(), 0);
    }
    program
}
