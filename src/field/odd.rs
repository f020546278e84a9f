//! The back end for odd characteristic: a coefficient in each lane of 16, 32 or 64 bits.
//!
//! The lane is the narrowest in which a whole coefficient of a product fits before it is reduced mod p.
//! Loops work on blocks of `BLOCK` lanes, which the compiler turns into vector instructions.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use smallvec::SmallVec;

use super::element::{Element, Packing};
use super::kernel::{Instructions, Kernel, Portable};
use super::prime::{inv_mod, neg_mod};
use super::ring::{Reduction, Ring, trimmed};

pub(super) fn ring(p: u64, reduction: &Reduction, instructions: Instructions) -> Box<dyn Ring> {
    match instructions {
        Instructions::Portable => narrowest(p, reduction, Portable),
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(kernel) => narrowest(p, reduction, kernel),
    }
}

fn narrowest<K: Kernel>(p: u64, reduction: &Reduction, kernel: K) -> Box<dyn Ring> {
    let largest_sum = u128::from(p).pow(2).saturating_mul(reduction.degree as u128 + 1);
    match (largest_sum.ilog2(), reduction.degree) {
        (..16, ..=32) => Box::new(Odd::<K, u16, 16>::new(p, reduction, kernel)),
        (..16, _) => Box::new(Odd::<K, u16, 64>::new(p, reduction, kernel)),
        (..32, _) => Box::new(Odd::<K, u32, 16>::new(p, reduction, kernel)),
        _ => Box::new(Odd::<K, u64, 1>::new(p, reduction, kernel)),
    }
}

/// A residue mod p, and sums of products of such residues.
trait Lane: Pod + Default + PartialEq + Into<u64> + Send + Sync {
    type Sum: Copy + From<Self>;

    fn narrow(residue: u64) -> Self;
    fn mul_add(sum: Self::Sum, a: Self, b: Self, p: Self) -> Self::Sum;
    /// `reciprocal` is the largest lane divided by p.
    fn reduce(sum: Self::Sum, p: Self, reciprocal: Self) -> Self;
}

macro_rules! narrow_lane {
    ($lane:ty, $double:ty) => {
        impl Lane for $lane {
            type Sum = $lane;

            #[inline(always)]
            fn narrow(residue: u64) -> Self {
                residue as $lane
            }

            #[inline(always)]
            fn mul_add(sum: Self, a: Self, b: Self, _: Self) -> Self {
                sum.wrapping_add(a.wrapping_mul(b))
            }

            #[inline(always)]
            fn reduce(sum: Self, p: Self, reciprocal: Self) -> Self {
                // The estimated quotient is at most 1 too small.
                let quotient = (<$double>::from(sum).wrapping_mul(reciprocal.into()) >> Self::BITS) as Self;
                let remainder = sum.wrapping_sub(quotient.wrapping_mul(p));
                remainder.min(remainder.wrapping_sub(p))
            }
        }
    };
}

narrow_lane!(u16, u32);
narrow_lane!(u32, u64);

impl Lane for u64 {
    /// Kept below p * 2^64.
    type Sum = u128;

    #[inline(always)]
    fn narrow(residue: u64) -> u64 {
        residue
    }

    #[inline(always)]
    fn mul_add(sum: u128, a: u64, b: u64, p: u64) -> u128 {
        let sum = sum + u128::from(a) * u128::from(b);
        let high = (sum >> 64) as u64;
        u128::from(high.min(high.wrapping_sub(p))) << 64 | u128::from(sum as u64)
    }

    #[inline(always)]
    fn reduce(sum: u128, p: u64, _: u64) -> u64 {
        (sum % u128::from(p)) as u64
    }
}

type Scratch<L> = SmallVec<[L; 512]>;

struct Odd<K, L, const BLOCK: usize> {
    kernel: K,
    p: L,
    p_reciprocal: L,
    degree: usize,
    tail: Vec<L>,
    reciprocal: Vec<L>,
}

impl<K: Kernel, L: Lane, const BLOCK: usize> Odd<K, L, BLOCK> {
    const WIDTH: usize = 8 * size_of::<L>();

    fn new(p: u64, reduction: &Reduction, kernel: K) -> Self {
        let lanes = |residues: &[u64]| residues.iter().map(|&c| L::narrow(c)).collect();
        Odd {
            kernel,
            p: L::narrow(p),
            p_reciprocal: L::narrow((u64::MAX >> (64 - Self::WIDTH)) / p),
            degree: reduction.degree,
            tail: lanes(&reduction.tail),
            reciprocal: lanes(&reduction.reciprocal),
        }
    }

    /// The lanes of an element: whole blocks.
    #[inline(always)]
    fn lanes(&self) -> usize {
        self.degree.next_multiple_of(BLOCK)
    }

    fn zero(&self) -> Element {
        Element::zero(self.lanes() * Self::WIDTH / 64)
    }

    /// Adds `factor * row[..BLOCK]` to `block` for each pair, with one reduction at the end.
    #[inline(always)]
    fn add_rows<'a>(&self, block: &mut [L], rows: impl Iterator<Item = (L, &'a [L])>) {
        let block = &mut block[..BLOCK];
        let mut sums = [L::Sum::from(L::default()); BLOCK];
        for lane in 0..BLOCK {
            sums[lane] = L::Sum::from(block[lane]);
        }
        for (factor, row) in rows {
            let row = &row[..BLOCK];
            for lane in 0..BLOCK {
                sums[lane] = L::mul_add(sums[lane], factor, row[lane], self.p);
            }
        }
        for lane in 0..BLOCK {
            block[lane] = L::reduce(sums[lane], self.p, self.p_reciprocal);
        }
    }

    /// Adds the coefficients of a * b from t^`from` on to `sum`; `padded` is b with a block of zeros on
    /// each side.
    #[inline(always)]
    fn add_coefficients(&self, sum: &mut [L], from: usize, a: &[L], padded: &[L]) {
        for (index, block) in sum.chunks_exact_mut(BLOCK).enumerate() {
            let start = from + index * BLOCK;
            let rows = (start + 1).saturating_sub(self.degree)..a.len().min(start + BLOCK);
            if !rows.is_empty() {
                self.add_rows(block, rows.map(|i| (a[i], &padded[BLOCK + start - i..])));
            }
        }
    }

    /// Adds a * b to `sum`. `scratch` comes from [`Self::scratch`], and its margins stay zero.
    #[inline(always)]
    fn add_product(&self, sum: &mut [L], a: &[L], b: &[L], scratch: &mut [L]) {
        let (degree, lanes) = (self.degree, self.lanes());
        let (padded, quotient) = scratch.split_at_mut(lanes + 2 * BLOCK);
        let (a, inside) = (trimmed(&a[..degree]), BLOCK..BLOCK + lanes);
        padded[inside.clone()].copy_from_slice(b);
        quotient.fill(L::default());
        self.add_coefficients(sum, 0, a, padded);
        self.add_coefficients(quotient, degree, a, padded);
        padded[inside.clone()].copy_from_slice(quotient);
        self.add_coefficients(quotient, degree, &self.reciprocal, padded);
        padded[inside].copy_from_slice(quotient);
        self.add_coefficients(sum, 0, &self.tail, padded);
        sum[degree..].fill(L::default());
    }

    #[inline(always)]
    fn scratch(&self) -> Scratch<L> {
        Scratch::from_elem(L::default(), 2 * self.lanes() + 2 * BLOCK)
    }

    #[inline(always)]
    fn add_scaled(&self, sum: &mut [L], factor: L, term: &[L]) {
        for (sum, &term) in sum.iter_mut().zip(term) {
            *sum = L::reduce(L::mul_add(L::Sum::from(*sum), factor, term, self.p), self.p, self.p_reciprocal);
        }
    }

    /// Euclid's algorithm. Each remainder is its multiplier times `a`.
    #[inline(always)]
    fn euclid(&self, a: &[L]) -> Result<Element, Vec<u64>> {
        let (p, length) = (self.p.into(), self.degree + 1);
        let mut scratch = Scratch::from_elem(L::default(), 4 * length);
        let (first, second) = scratch.split_at_mut(2 * length);
        let (mut high, mut high_multiplier) = first.split_at_mut(length);
        let (mut low, mut low_multiplier) = second.split_at_mut(length);
        self.add_scaled(high, L::narrow(p - 1), &self.tail);
        high[self.degree] = L::narrow(1);
        low[..self.degree].copy_from_slice(&a[..self.degree]);
        low_multiplier[0] = L::narrow(1);

        let (mut high_length, mut low_length) = (length, trimmed(low).len());
        while low_length > 1 {
            let scale = L::narrow(neg_mod(inv_mod(low[low_length - 1].into(), p), p));
            let multiplier = &low_multiplier[..length + 1 - high_length];
            while high_length >= low_length {
                let shift = high_length - low_length;
                let mut factor = [L::default()];
                self.add_scaled(&mut factor, scale, &high[high_length - 1..]);
                self.add_scaled(&mut high[shift..], factor[0], &low[..low_length]);
                self.add_scaled(&mut high_multiplier[shift..], factor[0], multiplier);
                high_length = trimmed(&high[..high_length]).len();
            }
            (high, low) = (low, high);
            (high_multiplier, low_multiplier) = (low_multiplier, high_multiplier);
            (high_length, low_length) = (low_length, high_length);
        }
        if low_length == 0 {
            let scale = L::narrow(inv_mod(high[high_length - 1].into(), p));
            self.add_scaled(low, scale, high);
            return Err(low[..high_length].iter().map(|&c| c.into()).collect());
        }
        let mut inverse = self.zero();
        let scale = L::narrow(inv_mod(low[0].into(), p));
        self.add_scaled(cast_slice_mut(&mut inverse.0), scale, low_multiplier);
        Ok(inverse)
    }
}

impl<K: Kernel, L: Lane, const BLOCK: usize> Ring for Odd<K, L, BLOCK> {
    fn packing(&self) -> Packing {
        Packing::lanes(self.p.into(), Self::WIDTH as u32)
    }

    fn pack(&self, coefficients: &[u64]) -> Element {
        let mut element = self.zero();
        for (lane, &coefficient) in cast_slice_mut(&mut element.0).iter_mut().zip(coefficients) {
            *lane = L::narrow(coefficient);
        }
        element
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        let mut product = [self.zero()];
        self.add_multiple(&mut product, a, std::slice::from_ref(b));
        let [product] = product;
        product
    }

    fn add_multiple(&self, sums: &mut [Element], factor: &Element, terms: &[Element]) {
        self.kernel.run(
            #[inline(always)]
            || {
                let (factor, mut scratch) = (cast_slice(&factor.0), self.scratch());
                for (sum, term) in sums.iter_mut().zip(terms) {
                    if term.0.iter().any(|&word| word != 0) {
                        self.add_product(
                            cast_slice_mut(&mut sum.0),
                            factor,
                            cast_slice(&term.0),
                            &mut scratch,
                        );
                    }
                }
            },
        );
    }

    fn apply(&self, images: &[Element], a: &Element) -> Element {
        let mut image = self.zero();
        self.kernel.run(
            #[inline(always)]
            || {
                for (index, block) in cast_slice_mut(&mut image.0).chunks_exact_mut(BLOCK).enumerate() {
                    let rows = images.iter().map(|image| &cast_slice(&image.0)[index * BLOCK..]);
                    self.add_rows(block, cast_slice::<u64, L>(&a.0).iter().copied().zip(rows));
                }
            },
        );
        image
    }

    fn invert(&self, a: &Element) -> Result<Element, Vec<u64>> {
        self.kernel.run(
            #[inline(always)]
            || self.euclid(cast_slice(&a.0)),
        )
    }
}
