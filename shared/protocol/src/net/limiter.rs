//! Rate limits.

use std::net::IpAddr;

#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub per_second: f64,
    pub burst: f64,
}

/// A leaky bucket, which lets events through at a steady rate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limiter {
    level: f64,
    time: f64,
}

impl Limiter {
    fn level_at(&self, rate: Rate, now: f64) -> f64 {
        (self.level - (now - self.time).max(0.0) * rate.per_second).max(0.0)
    }

    pub fn allows(&mut self, rate: Rate, now: f64) -> bool {
        let level = self.level_at(rate, now);
        let allowed = level < rate.burst;
        *self = Self { level: if allowed { level + 1.0 } else { level }, time: now };
        allowed
    }
}

/// Limits the requests of each sender, and of all together, since a sender's address can be forged.
#[derive(Debug, Default)]
pub struct RequestLimiter {
    recent: Vec<(IpAddr, Limiter)>,
    together: Limiter,
}

impl RequestLimiter {
    /// A server browser asks once for each player and each rule.
    const EACH: Rate = Rate { per_second: 20.0, burst: 100.0 };
    const TOGETHER: Rate = Rate { per_second: 200.0, burst: 500.0 };
    const REMEMBERED: usize = 64;

    pub fn allows(&mut self, sender: IpAddr, now: f64) -> bool {
        let index = self.recent.iter().position(|&(known, _)| known == sender).unwrap_or_else(|| {
            if self.recent.len() == Self::REMEMBERED {
                let level = |index: &usize| self.recent[*index].1.level_at(Self::EACH, now) as u32;
                self.recent.swap_remove((0..Self::REMEMBERED).min_by_key(level).unwrap_or(0));
            }
            self.recent.push((sender, Limiter::default()));
            self.recent.len() - 1
        });
        self.recent[index].1.allows(Self::EACH, now) && self.together.allows(Self::TOGETHER, now)
    }
}
