//! Seeded input.

use crate::oracle::Rows;
use hnf::Integer;

pub struct Random(pub u64);

/// How many times to repeat a seeded test: `HNF_SOAK` multiplies it.
pub fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("HNF_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

pub fn identity(n: usize) -> Rows {
    (0..n).map(|i| (0..n).map(|j| Integer::from(i == j)).collect()).collect()
}

pub fn transposed(a: &Rows) -> Rows {
    (0..a[0].len()).map(|j| a.iter().map(|row| row[j].clone()).collect()).collect()
}

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(0x9e37_79b9_7f4a_7c15);
        (((self.0 ^ self.0 >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize * bound) >> 32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// At most `bits` bits, and either sign.
    pub fn integer(&mut self, bits: usize) -> Integer {
        let words: Vec<_> = (0..bits.div_ceil(32)).map(|_| self.below(1 << 32) as u32).collect();
        let size = Integer::from_digits(&words, rug::integer::Order::Lsf).keep_bits(bits as u32);
        size * self.pick(&[-1, 1])
    }

    pub fn uniform(&mut self, rows: usize, cols: usize, bits: usize) -> Rows {
        (0..rows).map(|_| (0..cols).map(|_| self.integer(bits)).collect()).collect()
    }

    pub fn shuffled(&mut self, mut a: Rows) -> Rows {
        (0..a.len()).for_each(|i| a.swap(i, self.below(i + 1)));
        a
    }

    /// Each sweep adds ± another row to every row.
    pub fn mixed(&mut self, mut a: Rows, sweeps: usize) -> Rows {
        let n = a.len();
        for i in (0..if n > 1 { sweeps * n } else { 0 }).map(|step| step % n) {
            let (other, sign) = (a[(i + 1 + self.below(n - 1)) % n].clone(), self.pick(&[-1, 1]));
            a[i].iter_mut().zip(other).for_each(|(x, y)| *x += y * sign);
        }
        a
    }

    pub fn of_rank(&mut self, rows: usize, cols: usize, rank: usize, bits: usize) -> Rows {
        let (left, right) = (self.uniform(rows, rank, 3), self.uniform(cols, rank, bits));
        left.iter().map(|x| right.iter().map(|y| crate::oracle::dot(x, y)).collect()).collect()
    }

    pub fn knapsack(&mut self, n: usize, bits: usize) -> Rows {
        identity(n).into_iter().map(|row| [vec![self.integer(bits)], row].concat()).collect()
    }

    /// [[q·I, 0], [X, I]].
    pub fn modular(&mut self, n: usize, bits: usize) -> Rows {
        let (q, mut a) = (self.integer(bits).abs() + 2u32, identity(n));
        for (i, row) in a.iter_mut().enumerate() {
            if i < n / 2 {
                row[i] = q.clone();
            } else {
                row[..n / 2].fill_with(|| self.integer(bits + 8).div_rem_euc(q.clone()).1);
            }
        }
        a
    }

    /// Rows whose lengths are spread over `bits` bits.
    pub fn uneven(&mut self, rows: usize, cols: usize, bits: usize) -> Rows {
        let lengths: Vec<_> = (0..rows).map(|_| 1 + self.below(bits)).collect();
        lengths.into_iter().flat_map(|bits| self.uniform(1, cols, bits)).collect()
    }

    /// Coppersmith's basis for the small roots of a random monic cubic modulo N^(`powers` − 1).
    pub fn coppersmith(&mut self, powers: usize, bits: usize) -> Rows {
        let (modulus, n) = (self.integer(bits).abs() + 2u32, 3 * powers);
        let cubic = [self.integer(bits), self.integer(bits), self.integer(bits), Integer::from(1)];
        let (mut power, mut rows) = (vec![Integer::from(1)], Rows::new());
        for _ in 0..powers {
            rows.iter_mut().flatten().for_each(|x| *x *= &modulus);
            for shift in 0..3 {
                let entry =
                    |j: usize| power.get(j.wrapping_sub(shift)).cloned().unwrap_or_default();
                rows.push((0..n).map(|j| entry(j) << (j * (bits / 4))).collect());
            }
            let mut next = vec![Integer::new(); power.len() + 3];
            for (i, x) in power.iter().enumerate() {
                cubic.iter().zip(&mut next[i..]).for_each(|(y, sum)| *sum += x * y);
            }
            power = next;
        }
        rows
    }

    /// The basis for an approximate common divisor, which has one tiny singular value.
    pub fn divisor(&mut self, n: usize, bits: usize) -> Rows {
        let (first, mut a) = (self.integer(bits), identity(n));
        a.iter_mut().flatten().for_each(|x| *x *= &first);
        a[0].fill_with(|| self.integer(bits));
        a[0][0] = Integer::from(1) << (bits / (2 * n));
        a
    }

    /// A small matrix of any kind above.
    pub fn any(&mut self) -> Rows {
        let [rows, cols] = [14, 14].map(|most| 1 + self.below(most));
        let bits = self.pick(&[1, 2, 8, 25, 53, 64, 200, 1100]);
        let mut a = match self.below(7) {
            0 => self.uniform(rows, cols, bits),
            1 => {
                let rank = self.below(rows.min(cols) + 1);
                self.of_rank(rows, cols, rank, bits)
            }
            2 => self.knapsack(rows, bits),
            3 => self.modular(rows, bits),
            4 => self.uneven(rows, cols, bits),
            5 => transposed(&self.uneven(cols, rows, bits)),
            _ => self.coppersmith(1 + rows / 5, bits.min(300)),
        };
        for _ in 0..self.pick(&[0, 0, 1, 3]) {
            let (copy, place) = (a[self.below(a.len())].clone(), self.below(a.len() + 1));
            let factor = self.pick(&[0, 1, -2]);
            a.insert(place, copy.into_iter().map(|x| x * factor).collect());
        }
        let sweeps = self.pick(&[0, 0, 1, 40]);
        self.mixed(a, sweeps)
    }
}
