//! Blocks of memory for pointers to point at. Sizes and offsets are ints, in bytes, unless a row says otherwise.

use super::helpers::Rows;
use crate::{Fault, Host, Outcome, Trap, Value, Vm};

pub const ROWS: Rows = builtins! {
    "Memory" {
        /// A zeroed block, or null if there is no room.
        "void* memalloc(int bytes)" [all #384] in FTE_MEMALLOC => |vm, _| Ok(allocate(vm, size(vm, 0)).into());
        /// Resizes a block, which may move.
        "void* memrealloc(void *block, int bytes)" [all #0] => reallocate;
        /// Frees a block.
        "void memfree(void *block)" [all #385] in FTE_MEMALLOC => free;
        /// A zeroed block that is freed automatically, as a string is.
        "void* createbuffer(int bytes)" [all #0] => create_buffer;
        /// Copies memory; the two places may overlap.
        "void memcpy(void *to, void *from, int bytes, optional int from_offset, optional int to_offset)" [all #386]
            in FTE_MEMALLOC => copy;
        /// Compares memory, as `strcmp` does text.
        "int memcmp(void *a, void *b, int bytes, optional int b_offset, optional int a_offset)" [all #0] => compare;
        /// Fills memory with one byte.
        "void memfill8(void *to, int value, int bytes, optional int offset)" [all #387] in FTE_MEMALLOC => fill;
        // These three take a float: a count of words for the first two, of bytes for the last.
        /// Reads a 32-bit word.
        "__variant memgetval(void *block, float word)" [all #388]
            => |vm, _| Ok(vm.cpu.memory.peek(vm.arg(0), vm.arg_whole(1).wrapping_mul(4), 4)?);
        /// Writes a 32-bit word.
        "void memsetval(void *block, float word, __variant value)" [all #389]
            => |vm, _| Ok(vm.cpu.memory.poke(vm.arg(0), vm.arg_whole(1).wrapping_mul(4), 4, vm.arg_value(2))?);
        /// A pointer so many bytes further on.
        "void* memptradd(void *block, float bytes)" [all #390]
            => |vm, _| Ok(vm.arg::<i32>(0).wrapping_add(vm.arg_whole(1)).into());
    }
};

/// A negative size becomes one that nothing can satisfy.
fn size(vm: &Vm, argument: usize) -> usize {
    vm.arg::<u32>(argument) as usize
}

/// Gives null when the heap is full.
fn allocate(vm: &mut Vm, bytes: usize) -> u32 {
    vm.cpu.memory.heap.allocate(bytes).inspect(|_| vm.charge(bytes)).unwrap_or(0)
}

fn free(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let pointer = vm.arg(0);
    if pointer != 0 && !vm.cpu.memory.heap.release(pointer) {
        vm.complain(host, "memfree: not a block from memalloc");
    }
    Ok(Value::VOID)
}

fn reallocate(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let old = vm.arg(0);
    let bytes = size(vm, 1);
    let old_bytes = if old == 0 { Some(0) } else { vm.cpu.memory.heap.size(old) };
    let old_bytes = old_bytes.ok_or_else(|| Trap::new("memrealloc: not a block from memalloc"))?;
    let new = allocate(vm, bytes);
    if new != 0 {
        move_bytes(vm, (new, 0), (old, 0), bytes.min(old_bytes))?;
        vm.cpu.memory.heap.release(old);
    }
    Ok(new.into())
}

/// Makes zeroed memory that is collected as a string is.
fn create_buffer(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let bytes = size(vm, 0);
    let buffer = vm.new_string(b"");
    let pointer = vm.cpu.memory.bytes_mut(buffer.0, 0, bytes).map_or(0, |_| buffer.0);
    vm.charge(if pointer == 0 { 0 } else { bytes });
    Ok(pointer.into())
}

/// Each place is a pointer and an offset.
fn move_bytes(vm: &mut Vm, to: (u32, i32), from: (u32, i32), length: usize) -> Result<(), Fault> {
    if length > 0 {
        let bytes = vm.cpu.memory.bytes(from.0, from.1, length)?.to_vec();
        vm.cpu.memory.bytes_mut(to.0, to.1, length)?.copy_from_slice(&bytes);
        vm.charge(length);
    }
    Ok(())
}

/// As in FTE, the source's offset comes before the destination's.
fn copy(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    move_bytes(vm, (vm.arg(0), vm.arg(4)), (vm.arg(1), vm.arg(3)), size(vm, 2))?;
    Ok(Value::VOID)
}

fn compare(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let length = size(vm, 2);
    let order =
        vm.cpu.memory.bytes(vm.arg(0), vm.arg(4), length)?.cmp(vm.cpu.memory.bytes(vm.arg(1), vm.arg(3), length)?);
    vm.charge(length);
    Ok((order as i32).into())
}

fn fill(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let pointer = vm.arg(0);
    let byte = vm.arg::<i32>(1) as u8;
    let length = size(vm, 2);
    let offset = vm.arg(3);
    if length > 0 {
        vm.cpu.memory.bytes_mut(pointer, offset, length)?.fill(byte);
        vm.charge(length);
    }
    Ok(Value::VOID)
}
