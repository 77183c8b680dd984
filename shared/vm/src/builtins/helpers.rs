//! What the files of builtins have in common.

use crate::{Outcome, Vm};

pub type Rows = crate::row::Rows<crate::vm::catalog::SharedRun>;

/// The result of a builtin that returns new text.
#[inline]
pub fn built(vm: &mut Vm, build: impl FnOnce(&Vm, &mut Vec<u8>)) -> Outcome {
    Ok(vm.build_string(build).into())
}

/// Does as `built` does, for text that cannot hold a NUL.
#[inline]
pub fn built_of_text(vm: &mut Vm, build: impl FnOnce(&Vm, &mut Vec<u8>)) -> Outcome {
    Ok(vm.build_text(build).into())
}

/// Text that is not the VM's own, or null.
pub fn text_or_null(vm: &mut Vm, text: Option<impl AsRef<[u8]>>) -> Outcome {
    Ok(text.map(|text| vm.new_string(text)).unwrap_or_default().into())
}

/// A float argument as an index; `None` when it is negative.
#[inline]
pub fn arg_index(vm: &Vm, index: usize) -> Option<usize> {
    usize::try_from(vm.arg_whole(index)).ok()
}
