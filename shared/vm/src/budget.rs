//! How many statements calls may take, so that a runaway loop ends, and so does a frame of many long calls.

use crate::trap::Fault;

/// This is far enough from the largest number that sums of fuel cannot overflow.
const MAX_FUEL: u64 = 1 << 62;
/// All the calls of a frame, or of the start of a map, may take as many statements as this many single calls.
const BUDGETS_IN_FRAME: u64 = 16;

/// Each method's `budget` is the number of statements that one outermost call may take.
#[derive(Default)]
pub(crate) struct Spending {
    /// The fuel that the outermost call started with.
    granted: i64,
    /// The statements that earlier calls of this frame took.
    spent_in_frame: u64,
}

impl Spending {
    pub fn begin_frame(&mut self) {
        self.spent_in_frame = 0;
    }

    /// Gives the call's fuel.
    pub fn begin_call(&mut self, budget: u64) -> i64 {
        let left_in_frame = budget.saturating_mul(BUDGETS_IN_FRAME).saturating_sub(self.spent_in_frame);
        self.granted = budget.min(left_in_frame).min(MAX_FUEL) as i64;
        // Even a call too short to have its fuel looked at must fail once the frame has none.
        if left_in_frame == 0 { -1 } else { self.granted }
    }

    pub fn end_call(&mut self, fuel_left: i64) {
        self.spent_in_frame += (self.granted - fuel_left.clamp(0, self.granted)) as u64;
    }

    /// Says which limit a call without fuel has met.
    #[cold]
    pub fn runaway(&self, budget: u64) -> Fault {
        if self.granted as u64 == budget {
            Fault::Runaway(budget)
        } else {
            Fault::RunawayFrame(budget.saturating_mul(BUDGETS_IN_FRAME))
        }
    }
}
