//! One row a builtin: how a builtin is declared, in any host.
//!
//! Binding, `checkextension`, the QuakeC headers, the manual and `temblor check` all read these rows, as Ironwail's
//! `pr_builtindefs` serves both its VMs.

/// The kinds of QuakeC module. Each has a host of its own, and its own numbers for the builtins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleKind {
    Server,
    Client,
    Menu,
}

impl ModuleKind {
    pub const ALL: [Self; 3] = [Self::Server, Self::Client, Self::Menu];

    pub fn name(self) -> &'static str {
        match self {
            Self::Server => "server",
            Self::Client => "client",
            Self::Menu => "menu",
        }
    }

    /// The file that such a module is usually in.
    pub fn file(self) -> &'static str {
        match self {
            Self::Server => "progs.dat",
            Self::Client => "csprogs.dat",
            Self::Menu => "menu.dat",
        }
    }
}

/// A builtin's number in each kind of module that has it. Number 0 means that it is found by its name.
#[derive(Clone, Copy, Debug)]
pub struct Numbers([Option<u32>; ModuleKind::ALL.len()]);

impl Numbers {
    pub const NONE: Self = Self([None; _]);

    const fn with(mut self, kind: ModuleKind, number: u32) -> Self {
        self.0[kind as usize] = Some(number);
        self
    }

    pub const fn server(self, number: u32) -> Self {
        self.with(ModuleKind::Server, number)
    }

    pub const fn client(self, number: u32) -> Self {
        self.with(ModuleKind::Client, number)
    }

    pub const fn menu(self, number: u32) -> Self {
        self.with(ModuleKind::Menu, number)
    }

    /// Server and client modules share most of their numbers.
    pub const fn game(self, number: u32) -> Self {
        self.server(number).client(number)
    }

    pub const fn all(self, number: u32) -> Self {
        self.game(number).menu(number)
    }

    pub fn get(self, kind: ModuleKind) -> Option<u32> {
        self.0[kind as usize]
    }
}

/// All of a row but its function.
#[derive(Debug)]
pub struct Declaration {
    /// The heading under which the manual and the headers list it.
    pub topic: &'static str,
    /// The row's doc comment.
    pub doc: &'static str,
    /// The signature is written as `result name(parameters)`.
    pub signature: &'static str,
    pub numbers: Numbers,
    /// A host that has this row says yes to these in `checkextension`, so name only those that work in full.
    pub extensions: &'static [&'static str],
}

impl Declaration {
    /// The signature's result type, name and parameters.
    pub fn parts(&self) -> [&'static str; 3] {
        let (result, rest) = self.signature.split_once(' ').unwrap_or_default();
        let (name, parameters) = rest.split_once('(').unwrap_or_default();
        [result, name, parameters.strip_suffix(')').unwrap_or(parameters)]
    }

    pub fn name(&self) -> &'static str {
        self.parts()[1]
    }

    /// Counts the parameters that are neither optional nor `...`.
    pub fn required_args(&self) -> usize {
        let is_required = |parameter: &&str| !matches!(*parameter, "" | "...") && !parameter.starts_with("optional ");
        self.parts()[2].split(", ").filter(is_required).count()
    }

    pub fn returns_value(&self) -> bool {
        self.parts()[0] != "void"
    }

    pub fn description(&self) -> &'static str {
        self.doc.trim()
    }
}

/// One row. `Run` is the host's `fn(&mut Vm, &mut ItsHost<'_>) -> Outcome`.
#[derive(Debug)]
#[doc(alias = "builtindef_t")]
pub struct Builtin<Run> {
    pub declaration: Declaration,
    pub run: Run,
}

/// A table of builtins, as [`builtins!`](crate::builtins!) makes it.
pub type Rows<Run> = &'static [Builtin<Run>];

/// Makes a table of builtins.
///
/// ```text
/// pub const ROWS: Rows<Run> = builtins! {
///     "Numbers" {
///         /// The sine.
///         "float sin(float radians)" [game #60, menu #38] in DP_QC_SINCOSSQRTPOW => sine;
///     }
/// };
/// ```
///
/// A row stands under its topic in the manual. It has a description, a signature, its number in each kind of module
/// that has it, any extensions that it belongs to, and its function. The kinds are `server`, `client` and `menu`;
/// `game` stands for the first two and `all` for all three. `#0` is bound by name.
///
/// After an opening `through ADAPTER;`, each row runs `ADAPTER(vm, host, function)`.
#[macro_export]
macro_rules! builtins {
    (through $adapter:expr; $($topic:literal {$(
        $(#[doc = $doc:literal])+ $signature:literal $numbers:tt $(in $($extension:ident)+)? => $run:expr;
    )*})*) => {
        $crate::builtins! {$($topic {$(
            $(#[doc = $doc])+ $signature $numbers $(in $($extension)+)? => |vm, host| $adapter(vm, host, $run);
        )*})*}
    };
    ($($topic:literal {$(
        $(#[doc = $doc:literal])+
        $signature:literal [$($kind:ident # $number:literal),+] $(in $($extension:ident)+)? => $run:expr;
    )*})*) => {
        const {
            &[$($($crate::Builtin {
                declaration: $crate::Declaration {
                    topic: $topic,
                    doc: concat!($($doc),+),
                    signature: $signature,
                    numbers: $crate::Numbers::NONE$(.$kind($number))+,
                    extensions: &[$($(stringify!($extension)),+)?],
                },
                run: $run,
            },)*)*]
        }
    };
}
