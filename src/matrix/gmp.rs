//! Direct access to the limbs of GMP integers, where a call into GMP would cost more than the work.

use gmp_mpfr_sys::gmp;
use rug::Integer;

const _: () = assert!(gmp::NUMB_BITS == 64, "libhnf needs a GMP with 64-bit limbs");
const _: () = assert!(cfg!(target_endian = "little"), "libhnf needs a little-endian processor");

/// The limbs of |x|, lowest first, with no leading zero.
#[inline]
pub fn limbs(x: &Integer) -> &[u64] {
    // SAFETY: an initialised mpz points to at least |size| limbs, and is never null.
    unsafe {
        let raw = &*x.as_raw();
        std::slice::from_raw_parts(raw.d.as_ptr().cast(), raw.size.unsigned_abs() as usize)
    }
}

/// Limbs as bytes, lowest first.
#[inline]
pub fn bytes(limbs: &[u64]) -> &[u8] {
    // SAFETY: words have no padding, and bytes no alignment.
    unsafe { std::slice::from_raw_parts(limbs.as_ptr().cast(), size_of_val(limbs)) }
}

#[inline]
pub fn bytes_mut(limbs: &mut [u64]) -> &mut [u8] {
    // SAFETY: as above, and any bytes make a word.
    unsafe { std::slice::from_raw_parts_mut(limbs.as_mut_ptr().cast(), size_of_val(limbs)) }
}

/// x, if |x| < 2⁶³.
#[inline]
pub fn small(x: &Integer) -> Option<i64> {
    match *limbs(x) {
        [] => Some(0),
        [limb] => i64::try_from(limb).ok().map(|v| v * x.cmp0() as i64),
        _ => None,
    }
}

/// The bits of |x|.
#[inline]
pub fn bits(x: &Integer) -> usize {
    let limbs = limbs(x);
    limbs.last().map_or(0, |top| 64 * limbs.len() - top.leading_zeros() as usize)
}

/// An integer with this value. Zero allocates nothing.
#[inline]
pub fn from_i64(value: i64) -> Integer {
    if value == 0 { Integer::new() } else { Integer::from(value) }
}

/// Sets a zero to a word. In place, because moving an integer that was just built stalls the
/// processor for as long as building it took.
#[inline(always)]
pub fn set_zero_to(x: &mut Integer, word: i64) {
    debug_assert!(*x == 0);
    if x.capacity() != 0 {
        rug::Assign::assign(x, word);
    } else if word != 0 {
        // SAFETY: x owns nothing, so it may be initialised anew.
        unsafe { gmp::mpz_init_set_si(x.as_raw_mut(), word) };
    }
}

/// A source of zeros that point to GMP's own limb. Those of `Integer::new` point into this library,
/// and would not outlive `dlclose`. Since GMP 6.2, neither kind owns a limb.
#[derive(Clone, Copy)]
pub struct Zero(gmp::mpz_t);

// SAFETY: nothing is ever written through its pointer.
unsafe impl Sync for Zero {}

impl Zero {
    #[inline]
    pub fn new() -> Self {
        let mut raw = std::mem::MaybeUninit::uninit();
        // SAFETY: `mpz_init` initialises it.
        unsafe {
            gmp::mpz_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        }
    }

    #[inline(always)]
    pub(super) fn raw(self) -> gmp::mpz_t {
        self.0
    }

    #[inline(always)]
    pub fn get(self) -> Integer {
        // SAFETY: it owns nothing, so any number of copies can live.
        unsafe { Integer::from_raw(self.0) }
    }

    /// Whether every entry is a zero that points to GMP's limb.
    #[inline(always)]
    pub fn are_all(self, entries: &[Integer]) -> bool {
        // SAFETY: an integer can be read. No other points to GMP's limb.
        let other = |x: &Integer| unsafe { (*x.as_raw()).d.addr().get() ^ self.0.d.addr().get() };
        entries.iter().fold(0, |any, x| any | other(x)) == 0
    }

    /// Whether x owns limbs. A zero that owns none is made to point to GMP's limb.
    #[inline(always)]
    pub fn adopt(self, x: &mut Integer) -> bool {
        // SAFETY: only a zero that owns nothing is changed, into another.
        let raw = unsafe { &mut *x.as_raw_mut() };
        if raw.alloc == 0 && raw.size == 0 && raw.d != self.0.d {
            raw.d = self.0.d;
        }
        raw.alloc != 0
    }
}

/// A clone for which zero allocates nothing.
#[inline]
pub fn copy(x: &Integer) -> Integer {
    if *x == 0 { Integer::new() } else { x.clone() }
}

/// Whether x is read-only, with limbs that belong to something else.
#[inline]
fn is_shared(x: &Integer) -> bool {
    x.capacity() == 0 && x.cmp0().is_ne()
}

/// Gives a read-only integer limbs of its own.
#[inline]
pub fn unshare(x: &mut Integer) {
    if is_shared(x) {
        // SAFETY: x owns nothing, so it may be initialised anew, from a copy of its header.
        unsafe { gmp::mpz_init_set(x.as_raw_mut(), &{ *x.as_raw() }) };
    }
}

/// Sets x to ±`limbs`, lowest first. Leading zeros are allowed.
#[inline]
pub fn assign_limbs(x: &mut Integer, limbs: &[u64], negative: bool) {
    let count = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
    if count == 0 {
        return rug::Assign::assign(x, 0);
    }
    let size = i32::try_from(count).expect("GMP's sizes are of 32 bits");
    // SAFETY: `mpz_limbs_write` returns room for `count` limbs. All are written, and the last is not 0.
    // An integer that owns nothing may be initialised anew.
    unsafe {
        if count == 1 && x.capacity() == 0 {
            gmp::mpz_init_set_ui(x.as_raw_mut(), limbs[0]);
        } else {
            let room = gmp::mpz_limbs_write(x.as_raw_mut(), size.into());
            std::ptr::copy_nonoverlapping(limbs.as_ptr(), room.cast(), count);
        }
        (*x.as_raw_mut()).size = if negative { -size } else { size };
    }
}

/// Divides by a divisor that is no longer than the dividend, and whose last limb is not zero. The
/// results are written to the start of `quotient` and `rest`.
#[inline]
pub fn divide(dividend: &[u64], divisor: &[u64], quotient: &mut [u64], rest: &mut [u64]) {
    let (long, short) = (dividend.len(), divisor.len());
    assert!(long >= short && divisor.last().is_some_and(|&top| top != 0));
    assert!(quotient.len() > long - short && rest.len() >= short);
    // SAFETY: these are the conditions of `mpn_tdiv_qr`, and the borrows do not overlap.
    unsafe {
        gmp::mpn_tdiv_qr(
            quotient.as_mut_ptr().cast(),
            rest.as_mut_ptr().cast(),
            0,
            dividend.as_ptr().cast(),
            long as gmp::size_t,
            divisor.as_ptr().cast(),
            short as gmp::size_t,
        );
    }
}
