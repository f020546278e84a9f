//! An element as machine words, and the addition that needs nothing but their layout.

use bytemuck::cast_slice;
use smallvec::SmallVec;

/// The coefficients of a polynomial in the field's root, packed lowest first.
///
/// All elements of one field have the same number of words, and the bits past the degree are zero.
/// The order is arbitrary but fixed. Up to four words are kept inline.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(pub(super) SmallVec<[u64; 4]>);

impl Element {
    #[inline]
    pub(super) fn zero(words: usize) -> Element {
        Element(if words <= 4 {
            SmallVec::from_buf_and_len([0; 4], words)
        } else {
            SmallVec::from_vec(vec![0; words])
        })
    }
}

impl Clone for Element {
    /// Copies in one move; `SmallVec` would clone word by word.
    #[inline]
    fn clone(&self) -> Element {
        Element(SmallVec::from_slice(&self.0))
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
            Packing::Bits => a.0[place / 64] >> (place % 64) & 1,
            Packing::Lanes { width: 16, .. } => cast_slice::<u64, u16>(&a.0)[place].into(),
            Packing::Lanes { width: 32, .. } => cast_slice::<u64, u32>(&a.0)[place].into(),
            Packing::Lanes { .. } => a.0[place],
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
        let pairs = sum.0.iter_mut().zip(&term.0);
        match self {
            Packing::Bits => pairs.for_each(|(sum, term)| *sum ^= term),
            Packing::Lanes { p, width, ones } => {
                // Adding the bias sets a lane's top bit exactly when the lane is at least p.
                let bias = ((1 << (width - 1)) - p) * ones;
                for (sum, &term) in pairs {
                    let lanes = *sum + signed(term, p * ones);
                    *sum = lanes - ((lanes + bias) >> (width - 1) & ones) * p;
                }
            }
        }
    }
}
