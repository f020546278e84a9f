//! An element as machine words, and the addition that needs nothing but their layout.

use bytemuck::cast_slice;

use super::prime::mul_mod;

/// The most words that an element keeps without allocating.
pub(super) const INLINE: usize = 4;

/// The coefficients of a polynomial in the field's root, packed lowest first.
///
/// All elements of one field have the same number of words, and the bits past the degree are zero.
/// The order is arbitrary but fixed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(Words);

/// Unlike a small vector, the inline form has no length, so copying and adding it take no loop.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Words {
    Inline([u64; INLINE]),
    Boxed(Box<[u64]>),
}

impl Element {
    /// Has `words` words or more.
    #[inline]
    pub(super) fn zero(words: usize) -> Element {
        Element(if words <= INLINE {
            Words::Inline([0; INLINE])
        } else {
            Words::Boxed(vec![0; words].into())
        })
    }

    #[inline]
    pub(super) fn words(&self) -> &[u64] {
        match &self.0 {
            Words::Inline(words) => words,
            Words::Boxed(words) => words,
        }
    }

    #[inline]
    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        match &mut self.0 {
            Words::Inline(words) => words,
            Words::Boxed(words) => words,
        }
    }

    #[inline]
    pub(super) fn inline_words(&self) -> &[u64; INLINE] {
        let Words::Inline(words) = &self.0 else { unreachable!("an element of another field") };
        words
    }

    #[inline]
    pub(super) fn inline_words_mut(&mut self) -> &mut [u64; INLINE] {
        let Words::Inline(words) = &mut self.0 else { unreachable!("an element of another field") };
        words
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    #[inline]
    fn join(&mut self, other: &Element, join: impl Fn(u64, u64) -> u64) {
        match (&mut self.0, &other.0) {
            (Words::Inline(words), Words::Inline(other)) => {
                *words = std::array::from_fn(|i| join(words[i], other[i]))
            }
            _ => self
                .words_mut()
                .iter_mut()
                .zip(other.words())
                .for_each(|(word, &other)| *word = join(*word, other)),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Element>() + if self.words().len() > INLINE { size_of_val(self.words()) } else { 0 }
    }
}

/// How coefficients sit in a word.
#[derive(Clone, Copy, Debug)]
pub(super) enum Packing {
    /// Characteristic 2: a bit each.
    Bits,
    /// A lane of `width` bits each, with p below 2^(width - 1); `ones` has a 1 in every lane.
    Lanes { p: u64, width: u32, ones: u64 },
}

impl Packing {
    pub(super) fn lanes(p: u64, width: u32) -> Packing {
        Packing::Lanes { p, width, ones: u64::MAX / (u64::MAX >> (64 - width)) }
    }

    #[inline]
    pub(super) fn coefficient(self, a: &Element, place: usize) -> u64 {
        match self {
            Packing::Bits => a.words()[place / 64] >> (place % 64) & 1,
            Packing::Lanes { width: 16, .. } => cast_slice::<u64, u16>(a.words())[place].into(),
            Packing::Lanes { width: 32, .. } => cast_slice::<u64, u32>(a.words())[place].into(),
            Packing::Lanes { .. } => a.words()[place],
        }
    }

    /// The sum of the products of the first `length` coefficients, mod p.
    pub(super) fn dot(self, a: &Element, b: &Element, length: usize) -> u64 {
        match self {
            Packing::Bits => {
                let common = a.words().iter().zip(b.words()).fold(0, |common, (a, b)| common ^ a & b);
                u64::from(common.count_ones() % 2)
            }
            Packing::Lanes { p, width, .. } => {
                let pairs = (0..length).map(|place| (self.coefficient(a, place), self.coefficient(b, place)));
                match width {
                    64 => pairs.fold(0, |sum, (a, b)| (sum + mul_mod(a, b, p)) % p),
                    _ => pairs.map(|(a, b)| a * b).sum::<u64>() % p,
                }
            }
        }
    }

    #[inline]
    pub(super) fn add(self, sum: &mut Element, term: &Element) {
        self.accumulate(sum, term, |word, _| word);
    }

    #[inline]
    pub(super) fn sub(self, difference: &mut Element, term: &Element) {
        self.accumulate(difference, term, |word, p_in_each_lane| p_in_each_lane - word);
    }

    /// Adds `signed(word)`, whose lanes are at most p, for each word of `term`.
    #[inline]
    fn accumulate(self, sum: &mut Element, term: &Element, signed: impl Fn(u64, u64) -> u64) {
        match self {
            Packing::Bits => sum.join(term, |sum, term| sum ^ term),
            Packing::Lanes { p, width, ones } => {
                // Adding the bias sets a lane's top bit exactly when the lane is at least p.
                let bias = ((1 << (width - 1)) - p) * ones;
                sum.join(term, |sum, term| {
                    let lanes = sum + signed(term, p * ones);
                    lanes - ((lanes + bias) >> (width - 1) & ones) * p
                });
            }
        }
    }
}
