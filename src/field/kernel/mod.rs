//! The processor's instructions, chosen at run time. All of the crate's `unsafe` is under this module.
//!
//! A kernel is a token: holding one proves that the processor has its instructions. [`Portable`] is the
//! plain twin of each, and the field tests compare every kernel with it.

#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
pub(super) use x86::Avx2;

/// One of the kernels that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

impl Instructions {
    /// Slowest first.
    pub(super) fn available() -> impl Iterator<Item = Instructions> + Clone {
        [
            Some(Instructions::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Instructions::Avx2),
        ]
        .into_iter()
        .flatten()
    }

    pub(super) fn fastest() -> Instructions {
        Instructions::available().last().unwrap_or(Instructions::Portable)
    }
}

pub(super) trait Kernel: Copy + Send + Sync + 'static {
    /// Runs `work`, compiling whatever is inlined into it for this kernel's instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// The sum of the carry-less products of the pairs, as its low and high word.
    fn carryless_dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> (u64, u64);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn carryless_dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> (u64, u64) {
        let sum = pairs.fold(0, |sum, (a, b)| sum ^ carryless_product(a, b));
        (sum as u64, (sum >> 64) as u64)
    }
}

/// Horner's rule on the hexadecimal digits of `b`.
fn carryless_product(a: u64, b: u64) -> u128 {
    let mut multiples = [0_u128; 16];
    for digit in 1..16 {
        multiples[digit] = multiples[digit / 2] << 1 ^ if digit % 2 == 1 { u128::from(a) } else { 0 };
    }
    let digits = (u64::BITS - b.leading_zeros()).div_ceil(4);
    (0..digits).rev().fold(0, |product, place| product << 4 ^ multiples[(b >> (4 * place) & 15) as usize])
}
