//! Macros for structs of what a host finds in a program by name.

/// Declares a struct of handles, whose `new(&mut Vm)` finds or adds each by its name:
/// `handles! { pub struct Globals: global { time: f32, this = "self": Entity } }`, or `: field { .. }`.
#[macro_export]
macro_rules! handles {
    ($(#[$doc:meta])* $vis:vis struct $name:ident: global $body:tt) => {
        $crate::handles!(@struct $(#[$doc])* $vis $name Global global $body);
    };
    ($(#[$doc:meta])* $vis:vis struct $name:ident: field $body:tt) => {
        $crate::handles!(@struct $(#[$doc])* $vis $name Field field $body);
    };
    (@struct $(#[$doc:meta])* $vis:vis $name:ident $handle:ident $find:ident
        { $($member:ident $(= $text:literal)?: $kind:ty),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        $vis struct $name {
            $(pub $member: $crate::$handle<$kind>,)*
        }

        impl $name {
            pub fn new(vm: &mut $crate::Vm) -> Self {
                Self { $($member: vm.$find([$($text,)? stringify!($member)][0]),)* }
            }
        }
    };
}

/// Declares a struct whose `new(&Vm)` finds each member, by its own name or the one given, with `$find`.
#[macro_export]
macro_rules! found_by_name {
    ($vis:vis struct $name:ident by $find:path { $($member:ident $(= $text:literal)?: $kind:ty,)* }) => {
        #[derive(Clone, Copy)]
        $vis struct $name {
            $(pub $member: $kind,)*
        }

        impl $name {
            pub fn new(vm: &$crate::Vm) -> Self {
                Self { $($member: $find(vm, [$($text,)? stringify!($member)][0]),)* }
            }
        }
    };
}
