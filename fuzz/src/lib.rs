//! Turns a fuzzer's bytes into a matrix and options, for the checks of `tests/operations`.

#[path = "../../tests/operations/model/mod.rs"]
pub mod model;

use hnf::Integer;
use model::checks::Check;
use model::families::FAMILIES;
use model::judge::Judge;
use model::planted::{BOUNDARIES, near_power};
use model::random::Random;
use model::table::Table;
use model::trial::{OnFailure, Trial};

/// Runs one of `checks` against the oracle. The bytes make every choice until they run out.
pub fn run(bytes: &[u8], checks: &[Check]) {
    let mut random = Random::new(0, bytes);
    // Drawn first, so that the options stay when a mutation changes the matrix.
    let mut choices = Random::new(random.between(0, 65535) as u64, &[]);
    let check = random.pick(checks);
    let trial = Trial::new(matrix(&mut random), Judge::Oracle, &mut choices);
    // libFuzzer's hook aborts before a panic unwinds, and unwinding prints the matrix and options.
    static UNWIND: std::sync::Once = std::sync::Once::new();
    UNWIND.call_once(|| drop(std::panic::take_hook()));
    let _note = OnFailure(|| eprint!("on\n{}", trial.a));
    check(&trial, &mut random);
}

/// A matrix of a family, or one that the bytes spell out entry by entry.
fn matrix(random: &mut Random) -> Table {
    let longest = random.pick(&[4, 4, 6, 6, 8, 8, 12, 20]);
    let (m, n) = (random.between(0, longest), random.between(0, longest));
    let n = if random.one_in(2) { m } else { n };
    if random.one_in(2) {
        return random.pick(FAMILIES).1(random, m, n);
    }
    Table::from_fn(m, n, |_, _| match random.between(0, 255) {
        byte @ 0..224 => Integer::from(byte).keep_signed_bits(5),
        224..240 => {
            let bits = random.pick(&BOUNDARIES);
            near_power(random, bits) * random.sign()
        }
        byte => random.signed(9 * (byte as u32 - 239)),
    })
}
