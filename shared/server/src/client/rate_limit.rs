//! A token bucket, for what a client may not do too fast.

#[derive(Clone, Copy, Debug)]
pub(crate) struct RateLimit {
    tokens: f64,
    per_second: f64,
    burst: f64,
}

impl RateLimit {
    pub const fn new(per_second: f64, burst: f64) -> Self {
        Self { tokens: burst, per_second, burst }
    }

    pub fn refill(&mut self, seconds: f64) {
        self.tokens = (self.tokens + seconds * self.per_second).min(self.burst);
    }

    /// Takes as much of `wanted` as is left, and returns that amount.
    pub fn take(&mut self, wanted: f64) -> f64 {
        let taken = wanted.max(0.0).min(self.tokens);
        self.tokens -= taken;
        taken
    }

    /// Takes a whole token, and returns whether there was one.
    pub fn take_one(&mut self) -> bool {
        self.tokens >= 1.0 && self.take(1.0) > 0.0
    }
}
