//! The residues of many integers modulo one small number, as sums of their limbs times the powers of
//! 2⁶⁴. That is quicker than GMP, which inverts the modulus for each integer.

use crate::simd::DoubleModulus;

/// The limbs in one sum, which is then below 2⁹⁶. Longer integers go by Horner's rule on such blocks.
const BLOCK: usize = 128;

pub struct LimbWeights {
    q: DoubleModulus,
    /// 2^(64·i) modulo q.
    weights: [u32; BLOCK + 1],
    /// 2⁴⁰ and 2⁸⁰ modulo q.
    powers: [f64; 2],
}

impl LimbWeights {
    /// For integers of at most this many limbs.
    pub fn new(q: DoubleModulus, limbs: usize) -> Self {
        let [high, half] = [40, 32].map(|bits| q.reduce((1u64 << bits) as f64));
        let (base, mut weights) = (q.reduce(half * half), [0; BLOCK + 1]);
        let powers = std::iter::successors(Some(1.0), |x| Some(q.positive(x * base)));
        weights.iter_mut().zip(powers).take(limbs).for_each(|(weight, x)| *weight = x as u32);
        Self { q, weights, powers: [high, q.reduce(high * high)] }
    }

    #[inline]
    pub fn residue(&self, limbs: &[u64]) -> f64 {
        let (q, shift) = (self.q, f64::from(self.weights[BLOCK]));
        limbs.chunks(BLOCK).rev().fold(0.0, |above, block| {
            let terms = block.iter().zip(&self.weights);
            let sum: u128 = terms.map(|(&limb, &w)| u128::from(limb) * u128::from(w)).sum();
            let piece = |i: u32| ((sum >> (40 * i)) as i64 & ((1 << 40) - 1)) as f64;
            let upper = q.reduce(piece(1)) * self.powers[0] + piece(2) * self.powers[1];
            q.reduce(piece(0) + upper + above * shift)
        })
    }
}
