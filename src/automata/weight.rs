//! Exact weights: residues mod p, or rationals of any size.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// Each value has one form: a residue lies in (-p/2, p/2], and a rational is `Small` if it can be.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Weight {
    Small(i64),
    Ratio(Arc<BigRational>),
}

impl Weight {
    pub const ZERO: Weight = Weight::Small(0);
    pub const ONE: Weight = Weight::Small(1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Weight::Small(0))
    }

    pub fn ratio(&self) -> BigRational {
        match self {
            Weight::Small(value) => BigRational::from_integer((*value).into()),
            Weight::Ratio(ratio) => (**ratio).clone(),
        }
    }

    /// What arithmetic on this weight costs, in operations on small ones.
    pub fn cost(&self) -> usize {
        match self {
            Weight::Small(_) => 1,
            Weight::Ratio(ratio) => 20 + (ratio.numer().bits() + ratio.denom().bits()) as usize,
        }
    }
}

/// The field of the weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalars {
    Residues(u64),
    Rationals,
}

impl Scalars {
    pub fn integer(self, value: impl Into<i128>) -> Weight {
        let value: i128 = value.into();
        match self {
            Scalars::Residues(2) => Weight::Small((value & 1) as i64),
            Scalars::Residues(p) => {
                let p = i128::from(p);
                let residue = if (0..p).contains(&value) { value } else { value.rem_euclid(p) };
                Weight::Small((if residue > p / 2 { residue - p } else { residue }) as i64)
            }
            Scalars::Rationals => {
                value.try_into().map_or_else(|_| rational(BigInt::from(value).into()), Weight::Small)
            }
        }
    }

    /// `None` when p divides the denominator.
    pub fn ratio(self, ratio: &BigRational) -> Option<Weight> {
        let Scalars::Residues(p) = self else { return Some(rational(ratio.clone())) };
        let residue = |value: &BigInt| self.integer(value.mod_floor(&p.into()).to_u64().unwrap_or_default());
        Some(self.multiply(&residue(ratio.numer()), &self.invert(&residue(ratio.denom()))?))
    }

    pub fn add(self, a: &Weight, b: &Weight) -> Weight {
        match (a, b) {
            (Weight::Small(a), Weight::Small(b)) => self.integer(i128::from(*a) + i128::from(*b)),
            _ => combine(a, b, |a, b| a + b, |a, b| a + b),
        }
    }

    pub fn multiply(self, a: &Weight, b: &Weight) -> Weight {
        match (a, b) {
            (Weight::Small(a), Weight::Small(b)) => self.integer(i128::from(*a) * i128::from(*b)),
            _ => combine(a, b, |a, b| a * b, |a, b| a * b),
        }
    }

    pub fn negate(self, a: &Weight) -> Weight {
        self.multiply(a, &Weight::Small(-1))
    }

    pub fn invert(self, a: &Weight) -> Option<Weight> {
        match (self, a) {
            (_, Weight::Small(0)) => None,
            (_, Weight::Small(1 | -1)) => Some(a.clone()),
            (Scalars::Residues(p), _) => Some(self.power(a, p - 2)),
            (Scalars::Rationals, _) => Some(rational(a.ratio().recip())),
        }
    }

    pub fn power(self, base: &Weight, exponent: u64) -> Weight {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Weight::ONE, |result, bit| {
            let square = self.multiply(&result, &result);
            if exponent >> bit & 1 == 1 { self.multiply(&square, base) } else { square }
        })
    }

    /// Sorts by key, adds the weights of equal keys, and drops zeros.
    pub fn collect<K: Ord>(self, entries: &mut Vec<(K, Weight)>) {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = self.add(&kept.1, &later.1);
            }
            same
        });
        entries.retain(|(_, weight)| !weight.is_zero());
    }
}

/// Integers skip the gcd that every operation on rationals takes.
fn combine(
    a: &Weight,
    b: &Weight,
    whole: fn(&BigInt, &BigInt) -> BigInt,
    general: fn(BigRational, BigRational) -> BigRational,
) -> Weight {
    let (a, b) = (a.ratio(), b.ratio());
    rational(if a.is_integer() && b.is_integer() {
        whole(a.numer(), b.numer()).into()
    } else {
        general(a, b)
    })
}

fn rational(ratio: BigRational) -> Weight {
    match ratio.numer().to_i64() {
        Some(small) if ratio.is_integer() || ratio.is_zero() => Weight::Small(small),
        _ => Weight::Ratio(Arc::new(ratio)),
    }
}
