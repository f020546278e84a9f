//! The back end for characteristic 2: polynomials as bits, on carry-less multiplication.

use std::ops::Range;

use super::element::{Element, Packing};
use super::kernel::{Instructions, Kernel, Portable};
use super::ring::{Reduction, Ring, trimmed};

pub(super) fn ring(reduction: &Reduction, instructions: Instructions) -> Box<dyn Ring> {
    match instructions {
        Instructions::Portable => Box::new(Binary::<_, ANY>::new(reduction, Portable)),
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(kernel) => unrolled(reduction, kernel),
    }
}

#[cfg(target_arch = "x86_64")]
fn unrolled<K: Kernel>(reduction: &Reduction, kernel: K) -> Box<dyn Ring> {
    match (reduction.degree.div_ceil(64), reduction.tail.len() <= 64) {
        (1, true) => Box::new(Binary::<K, 1>::new(reduction, kernel)),
        (2, true) => Box::new(Binary::<K, 2>::new(reduction, kernel)),
        (3, true) => Box::new(Binary::<K, 3>::new(reduction, kernel)),
        (4, true) => Box::new(Binary::<K, 4>::new(reduction, kernel)),
        _ => Box::new(Binary::<K, ANY>::new(reduction, kernel)),
    }
}

/// The value of `WORDS` that leaves all lengths to run time.
const ANY: usize = 0;

/// Any other `WORDS` is the length of an element, with a tail of one word, so that every loop unrolls.
struct Binary<K, const WORDS: usize> {
    kernel: K,
    degree: usize,
    tail: Vec<u64>,
    reciprocal: Vec<u64>,
}

impl<K: Kernel, const WORDS: usize> Binary<K, WORDS> {
    fn new(reduction: &Reduction, kernel: K) -> Self {
        let words = |bits: &[u64]| {
            let mut words = vec![0; bits.len().div_ceil(64).max(1)];
            pack_bits(&mut words, bits);
            words
        };
        let (tail, reciprocal) = (words(&reduction.tail), words(&reduction.reciprocal));
        Binary { kernel, degree: reduction.degree, tail, reciprocal }
    }

    #[inline(always)]
    fn words(&self) -> usize {
        if WORDS == ANY { self.degree.div_ceil(64) } else { WORDS }
    }

    /// Adds to `sum` the remainder of the double-length product that `multiply` writes over zeros.
    #[inline(always)]
    fn add_reduced(&self, sum: &mut [u64], multiply: impl FnOnce(&mut [u64])) {
        let words = self.words();
        let (mut short, mut medium, mut long);
        let scratch: &mut [u64] = if WORDS != ANY {
            short = [0; 5 * 4];
            &mut short
        } else if words <= 16 {
            medium = [0; 5 * 16];
            &mut medium
        } else {
            long = vec![0; 5 * words];
            &mut long
        };
        let (product, rest) = scratch[..5 * words].split_at_mut(2 * words);
        let (correction, quotient) = rest.split_at_mut(2 * words);
        let tail_words = if WORDS == ANY { self.tail.len() } else { 1 };

        multiply(product);
        self.add_high_half(quotient, product);
        let top_columns = words.saturating_sub(2)..words + tail_words - 1;
        add_columns(self.kernel, correction, &self.reciprocal[..tail_words], quotient, top_columns);
        self.add_high_half(quotient, correction);
        add_columns(self.kernel, product, &self.tail[..tail_words], quotient, 0..words);
        product[words - 1] &= u64::MAX >> (self.degree.wrapping_neg() % 64);
        add_words(&mut sum[..words], product);
    }

    /// Adds `double` div t^degree to `sum`.
    #[inline(always)]
    fn add_high_half(&self, sum: &mut [u64], double: &[u64]) {
        let words = self.words();
        let spare = self.degree.wrapping_neg() % 64;
        let (lower, upper) = (&double[words - 1..2 * words - 1], &double[words..2 * words]);
        for i in 0..words {
            sum[i] ^= lower[i] >> 1 >> (63 - spare) | upper[i] << spare;
        }
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        let words = self.words();
        self.add_reduced(
            sum,
            #[inline(always)]
            |product| add_columns(self.kernel, product, &a[..words], &b[..words], 0..2 * words - 1),
        );
    }
}

impl<K: Kernel, const WORDS: usize> Ring for Binary<K, WORDS> {
    fn packing(&self) -> Packing {
        Packing::Bits
    }

    fn pack(&self, coefficients: &[u64]) -> Element {
        let mut element = Element::zero(self.words());
        pack_bits(&mut element.0, coefficients);
        element
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        let mut product = Element::zero(self.words());
        self.kernel.run(
            #[inline(always)]
            || self.add_product(&mut product.0, &a.0, &b.0),
        );
        product
    }

    fn square(&self, a: &Element) -> Element {
        let mut square = Element::zero(self.words());
        self.kernel.run(
            #[inline(always)]
            || {
                self.add_reduced(
                    &mut square.0,
                    #[inline(always)]
                    |product| {
                        for (i, &word) in a.0[..self.words()].iter().enumerate() {
                            let pair = std::iter::once((word, word));
                            (product[2 * i], product[2 * i + 1]) = self.kernel.carryless_dot(pair);
                        }
                    },
                );
            },
        );
        square
    }

    fn add_multiple(&self, sums: &mut [Element], factor: &Element, terms: &[Element]) {
        self.kernel.run(
            #[inline(always)]
            || {
                for (sum, term) in sums.iter_mut().zip(terms) {
                    if term.0.iter().any(|&word| word != 0) {
                        self.add_product(&mut sum.0, &factor.0, &term.0);
                    }
                }
            },
        );
    }

    fn apply(&self, images: &[Element], a: &Element) -> Element {
        let words = self.words();
        let mut image = Element::zero(words);
        let sum = &mut image.0[..words];
        for (&word, images) in a.0.iter().zip(images.chunks(64)) {
            let mut bits = word;
            while bits != 0 {
                add_words(sum, &images[bits.trailing_zeros() as usize].0[..words]);
                bits &= bits - 1;
            }
        }
        image
    }

    /// Euclid's algorithm, a bit at a time. Each remainder is its multiplier times `a`.
    fn invert(&self, a: &Element) -> Result<Element, Vec<u64>> {
        let words = self.words();
        let mut scratch = smallvec::SmallVec::<[u64; 20]>::from_elem(0, 4 * (words + 1));
        let (first, second) = scratch.split_at_mut(2 * (words + 1));
        let (mut high, mut high_multiplier) = first.split_at_mut(words + 1);
        let (mut low, mut low_multiplier) = second.split_at_mut(words + 1);
        add_words(high, &self.tail);
        high[self.degree / 64] |= 1 << (self.degree % 64);
        add_words(low, &a.0);
        low_multiplier[0] = 1;

        let (mut high_length, mut low_length) = (self.degree + 1, bit_length(low));
        while low_length > 1 {
            let multiplier_words = (self.degree + 2 - high_length).div_ceil(64);
            while high_length >= low_length {
                let shift = high_length - low_length;
                add_shifted(high, &low[..low_length.div_ceil(64)], shift);
                add_shifted(high_multiplier, &low_multiplier[..multiplier_words], shift);
                high_length = bit_length(&high[..high_length.div_ceil(64)]);
            }
            (high, low) = (low, high);
            (high_multiplier, low_multiplier) = (low_multiplier, high_multiplier);
            (high_length, low_length) = (low_length, high_length);
        }
        if low_length == 0 {
            return Err(unpack_bits(high, high_length));
        }
        Ok(Element(low_multiplier[..words].into()))
    }
}

/// Adds to `sum` the products `a[i] * b[j]` whose column i + j is in `columns`.
#[inline(always)]
fn add_columns<K: Kernel>(kernel: K, sum: &mut [u64], a: &[u64], b: &[u64], columns: Range<usize>) {
    let end = columns.end;
    let mut carry = 0;
    for column in columns {
        let rows = (column + 1).saturating_sub(b.len())..a.len().min(column + 1);
        let (low, high) = kernel.carryless_dot(rows.map(|i| (a[i], b[column - i])));
        sum[column] ^= low ^ carry;
        carry = high;
    }
    sum[end] ^= carry;
}

#[inline(always)]
fn add_words(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

/// Adds `term * t^shift`, as far as `sum` reaches.
#[inline(always)]
fn add_shifted(sum: &mut [u64], term: &[u64], shift: usize) {
    let (sum, bits) = (&mut sum[shift / 64..], shift % 64);
    let mut carry = 0;
    for (sum, &word) in sum.iter_mut().zip(term) {
        *sum ^= word << bits | carry;
        carry = word >> 1 >> (63 - bits);
    }
    if let Some(next) = sum.get_mut(term.len()) {
        *next ^= carry;
    }
}

#[inline(always)]
fn bit_length(words: &[u64]) -> usize {
    let words = trimmed(words);
    words.last().map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
}

fn pack_bits(words: &mut [u64], bits: &[u64]) {
    for (word, bits) in words.iter_mut().zip(bits.chunks(64)) {
        *word = bits.iter().rev().fold(0, |word, bit| word << 1 | bit);
    }
}

fn unpack_bits(words: &[u64], length: usize) -> Vec<u64> {
    (0..length).map(|i| words[i / 64] >> (i % 64) & 1).collect()
}
