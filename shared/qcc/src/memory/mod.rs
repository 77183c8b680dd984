//! Generates the reads and writes of variables, elements, fields and what pointers point to.

mod array;
mod load_store;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::job::{ArrayFunction, Job};
use crate::operators::Operators;

/// Adds to `Operators` the generated functions that index arrays on version 6.
pub struct MemoryAccess<'b, 'a> {
    pub operators: Operators<'b, 'a>,
    pub array_functions: &'b mut FxHashMap<ArrayFunction, u32>,
    pub jobs: &'b mut VecDeque<Job<'a>>,
}
