//! Arithmetic on matrices of large integers, at the speed of products of doubles.

mod claims;
mod combine;
mod computed;
mod cut_rows;
pub mod digits;
mod dot;
mod fourier;
mod gcds;
mod hadamard;
mod int;
mod integer_matrix;
mod limb_weights;
mod long_product;
mod product;
mod quotient;
mod reducer;
mod short_product;

pub use claims::{claim_limbs, claim_scratch, gather, stack, zeros_for};
pub use combine::combine;
pub use computed::Computed;
pub use cut_rows::CutRows;
pub use dot::sums_to_zero;
pub use gcds::{content, divisibility_chain, divisibility_chain_with};
pub use hadamard::Hadamard;
pub use int::{Cofactors, Int, extended_gcd};
pub use integer_matrix::IntegerMatrix;
pub use limb_weights::LimbWeights;
pub use long_product::{multiply, multiply_off, multiply_onto};
pub use product::{add_product, product};
pub use quotient::rounded_product;
pub use reducer::Reducer;
pub use short_product::minus_short_product;

use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;

/// The bits of the longest entry in each column.
pub fn longest_in_columns(a: DenseView<'_>, cx: &Context<'_>) -> Result<Buffer<usize>> {
    let mut longest = cx.zeroed(a.cols())?;
    for i in 0..a.rows() {
        longest.iter_mut().zip(a.row(i)).for_each(|(most, x)| *most = bits(x).max(*most));
    }
    Ok(longest)
}

/// How many entries that take this many nanoseconds each make one task, between two polls.
pub fn run_length(each: usize) -> usize {
    50_000 / each.max(1) + 1
}

/// About how many nanoseconds GMP takes to multiply integers of these many bits.
pub fn multiplication_time(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
    let for_each_limb = short.min(5 * short.isqrt()).min(400);
    12 + long * for_each_limb / 2
}

/// ⌈log₂ count⌉: the bits that a sum of `count` terms can gain.
pub fn sum_bits(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}
