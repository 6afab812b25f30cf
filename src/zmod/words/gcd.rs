//! Greatest common divisors of machine words.

pub fn binary_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let difference = a.abs_diff(b);
        (a, b) = (difference >> difference.trailing_zeros(), a.min(b));
    }
    a << twos
}

/// For 0 < x < q, where a q of 0 stands for 2⁶⁴: g = gcd(x, q), and the size and the sign of an s
/// with s·x ≡ g modulo q. Euclid's cofactors alternate in sign, and |s| ≤ max(1, q/2g).
#[inline]
pub fn gcd_modulo(x: u64, q: u64) -> (u64, u64, bool) {
    let rest = q.wrapping_sub(x);
    let (mut a, mut b, mut u, mut v) = (x, rest % x, 1u64, (rest / x).wrapping_add(1));
    let mut negative = false;
    while b != 0 {
        // The last v is q/g, which may wrap, but is not used.
        (a, b, u, v) = (b, a % b, v, u.wrapping_add((a / b).wrapping_mul(v)));
        negative = !negative;
    }
    (a, u, negative)
}
