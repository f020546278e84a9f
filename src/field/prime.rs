//! Primes and prime powers below 2^63, and arithmetic modulo them.

use num_bigint::BigUint;
use num_integer::Roots;
use num_traits::ToPrimitive;

/// Two residues below this bound add without overflow.
const BOUND: u64 = 1 << 63;

/// Miller and Rabin's test on these bases is exact below 2^64.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// q = p^e with p prime, e >= 1 and q < 2^63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrimePower {
    prime: u64,
    exponent: u32,
}

impl PrimePower {
    pub fn new(q: u64) -> Option<PrimePower> {
        if !(2..BOUND).contains(&q) {
            return None;
        }
        (1..=q.ilog2()).find_map(|exponent| {
            let prime = q.nth_root(exponent);
            (prime.pow(exponent) == q && is_prime(prime)).then_some(PrimePower { prime, exponent })
        })
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub fn exponent(self) -> u32 {
        self.exponent
    }

    pub fn value(self) -> u64 {
        self.prime.pow(self.exponent)
    }
}

pub fn is_prime(candidate: u64) -> bool {
    if candidate < 2 {
        return false;
    }
    if let Some(&divisor) = SMALL_PRIMES.iter().find(|&&p| candidate.is_multiple_of(p)) {
        return candidate == divisor;
    }
    let minus_one = candidate - 1;
    let twos = minus_one.trailing_zeros();
    SMALL_PRIMES.iter().all(|&base| {
        let start = pow_mod(base, minus_one >> twos, candidate);
        let squares = std::iter::successors(Some(start), |&x| Some(mul_mod(x, x, candidate)));
        start == 1 || squares.take(twos as usize).any(|x| x == minus_one)
    })
}

/// Writes `order` as p^degree, if it is a power of a prime below 2^63.
pub fn factor_order(order: &BigUint) -> Option<(u64, usize)> {
    let bits = u32::try_from(order.bits()).ok()?;
    // The leading 64 bits fix each root closely enough to pass over most degrees without long arithmetic.
    let dropped = bits.saturating_sub(64);
    let log = (order >> dropped).to_f64()?.log2() + f64::from(dropped);
    (bits.div_ceil(63).max(1)..bits).rev().find_map(|degree| {
        let estimate = (log / f64::from(degree)).exp2();
        if (estimate - estimate.round()).abs() > estimate * 1e-12 {
            return None;
        }
        let root = if estimate < 1e11 { estimate.round() as u64 } else { order.nth_root(degree).to_u64()? };
        let exact = root < BOUND && is_prime(root) && BigUint::from(root).pow(degree) == *order;
        exact.then_some((root, degree as usize))
    })
}

pub(super) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

pub(super) fn neg_mod(a: u64, modulus: u64) -> u64 {
    if a == 0 { 0 } else { modulus - a }
}

fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = mul_mod(power, power, modulus);
        if exponent >> bit & 1 == 1 { mul_mod(square, base, modulus) } else { square }
    })
}

/// The inverse of a non-zero residue, by Euclid's algorithm.
pub(super) fn inv_mod(a: u64, p: u64) -> u64 {
    let (mut remainders, mut multipliers) = ((p, a), (0_i64, 1_i64));
    while remainders.1 > 1 {
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 % remainders.1);
        multipliers = (multipliers.1, multipliers.0 - quotient as i64 * multipliers.1);
    }
    multipliers.1.rem_euclid(p as i64) as u64
}
