//! The seeded generator behind everything that looks random.

/// A seeded generator whose sequence is the same on every platform and in every release.
#[derive(Clone, Debug)]
pub struct Random(oorandom::Rand32);

impl Random {
    /// Each user names its own `stream`, so that drawing from one never shifts another.
    pub fn new(seed: u64, stream: &str) -> Self {
        Self(oorandom::Rand32::new_inc(seed, crate::text::hash(stream.as_bytes())))
    }

    pub fn next_u32(&mut self) -> u32 {
        self.0.rand_u32()
    }

    /// Returns a whole number in `0..limit`, or 0 when `limit` is 0.
    pub fn below(&mut self, limit: u32) -> u32 {
        ((u64::from(self.next_u32()) * u64::from(limit)) >> 32) as u32
    }

    /// Returns a fraction in `0..1`.
    pub fn fraction(&mut self) -> f32 {
        self.0.rand_float()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seed_and_stream_decide_the_sequence() {
        let draw = |seed, stream| {
            let mut random = Random::new(seed, stream);
            [(); 8].map(|()| random.below(1000))
        };
        assert_eq!(draw(1, "server"), draw(1, "server"));
        assert_ne!(draw(1, "server"), draw(2, "server"));
        assert_ne!(draw(1, "server"), draw(1, "particles"));
    }
}
