//! Repeatable random choices: from a seed (SplitMix64), or dictated by a fuzzer's bytes.

use hnf::Integer;
use rug::integer::Order;

pub struct Random {
    state: u64,
    /// Bytes that make the choices until they run out, last first.
    script: Vec<u8>,
}

impl Random {
    pub fn new(seed: u64, script: &[u8]) -> Self {
        Self { state: seed, script: script.iter().rev().copied().collect() }
    }

    pub fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    fn byte(&mut self) -> u8 {
        self.script.pop().unwrap_or_else(|| self.word() as u8)
    }

    /// A number from `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        let count = high - low + 1;
        let bytes = count.ilog2() / 8 + if self.script.is_empty() { 2 } else { 1 };
        low + (0..bytes).fold(0, |x, _| x << 8 | usize::from(self.byte())) % count
    }

    pub fn one_in(&mut self, n: usize) -> bool {
        self.between(1, n) == n
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)].clone()
    }

    pub fn sign(&mut self) -> i32 {
        self.pick(&[1, -1])
    }

    /// A number from −`bound` to `bound`.
    pub fn small(&mut self, bound: usize) -> i64 {
        self.between(0, 2 * bound) as i64 - bound as i64
    }

    /// A number in [0, 2^bits).
    pub fn natural(&mut self, bits: u32) -> Integer {
        let bytes: Vec<_> = (0..bits.div_ceil(8)).map(|_| self.byte()).collect();
        Integer::from_digits(&bytes, Order::Lsf).keep_bits(bits)
    }

    /// A number in [−2^(bits − 1), 2^(bits − 1)).
    pub fn signed(&mut self, bits: u32) -> Integer {
        self.natural(bits).keep_signed_bits(bits)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.between(0, i));
        }
    }
}
