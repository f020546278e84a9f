//! Kernels for x86-64.
//!
//! Safety: each `unsafe` block needs only that the processor has the instructions it uses. A token's
//! field is private and `detect` is its one constructor, so a method's `self` is the proof.

use std::arch::x86_64::*;

use super::Kernel;

/// PCLMULQDQ, with AVX2 and BMI2.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Avx2> {
        let present = is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi2");
        present.then_some(Avx2(()))
    }
}

impl Kernel for Avx2 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "pclmulqdq,avx2,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these three features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn carryless_dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> (u64, u64) {
        // SAFETY: `detect` found PCLMULQDQ, and AVX2, which implies SSE4.1. No memory is touched.
        unsafe {
            let mut sum = _mm_setzero_si128();
            for (a, b) in pairs {
                let (a, b) = (_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
                sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(a, b));
            }
            (_mm_cvtsi128_si64(sum) as u64, _mm_extract_epi64::<1>(sum) as u64)
        }
    }
}
