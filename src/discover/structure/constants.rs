//! Polynomials with integer coefficients, the lowest first, over the rationals or mod p.

use itertools::{Itertools, iproduct};

/// Mod p, all monic divisors of a degree are tried if there are no more than this.
const MAX_DIVISORS: i64 = 1024;
/// Otherwise the roots that are sought are quotients of integers up to this size.
const MAX_ROOT: i64 = 6;
const MAX_PERIOD: usize = 31;

#[derive(Clone, Copy)]
pub struct Constants(pub Option<i64>);

impl Constants {
    /// The residue that is nearest to 0.
    pub fn reduced(self, value: i64) -> i64 {
        self.0.map_or(value, |p| {
            if value.rem_euclid(p) > p / 2 { value.rem_euclid(p) - p } else { value.rem_euclid(p) }
        })
    }

    fn ratio(self, above: i64, below: i64) -> Option<i64> {
        match self.0 {
            Some(p) if p <= MAX_DIVISORS => {
                (0..p).map(|own| self.reduced(own)).find(|own| self.reduced(own * below - above) == 0)
            }
            _ => (above % below == 0).then(|| above / below),
        }
    }

    /// `None` unless it is exact.
    fn quotient(self, dividend: &[i64], divisor: &[i64]) -> Option<Vec<i64>> {
        let (mut rest, mut quotient) = (dividend.to_vec(), Vec::new());
        for at in 0..=dividend.len().checked_sub(divisor.len())? {
            quotient.push(self.ratio(rest[at], divisor[0])?);
            for (own, part) in rest[at..].iter_mut().zip(divisor) {
                *own = self.reduced(own.checked_sub(quotient[at].checked_mul(*part)?)?);
            }
        }
        rest.iter().all(|own| *own == 0).then_some(quotient)
    }

    /// Those that are cheap to find, and what is left. Its constant term is not zero.
    pub fn factors(self, polynomial: &[i64]) -> Vec<Vec<i64>> {
        let divisors: Vec<Vec<i64>> = match self.0.filter(|p| *p <= MAX_DIVISORS) {
            Some(p) => {
                let degrees =
                    (1..=polynomial.len() / 2).take_while(|degree| p.pow(*degree as u32) <= MAX_DIVISORS);
                let lower =
                    degrees.flat_map(|degree| vec![0..p; degree].into_iter().multi_cartesian_product());
                lower.map(|own| own.into_iter().map(|own| self.reduced(own)).chain([1]).collect()).collect()
            }
            None => {
                let linear = iproduct!(1..=MAX_ROOT, -MAX_ROOT..=MAX_ROOT).map(|(high, low)| vec![low, high]);
                linear.chain((-1..=1).map(|middle| vec![1, middle, 1])).collect()
            }
        };
        let (mut rest, mut factors) = (polynomial.to_vec(), Vec::new());
        for divisor in divisors.into_iter().filter(|own| own[0] != 0) {
            while let Some(quotient) = self.quotient(&rest, &divisor).filter(|own| own.len() > 1) {
                rest = quotient;
                factors.push(divisor.clone());
            }
        }
        factors.push(rest);
        factors
    }

    /// One period of the power series of its reciprocal.
    pub fn period(self, polynomial: &[i64]) -> Option<Vec<i64>> {
        (1..=MAX_PERIOD).find_map(|period| {
            let mut series = self.quotient(&[vec![1], vec![0; period - 1], vec![-1]].concat(), polynomial)?;
            series.resize(period, 0);
            Some(series)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Constants;

    #[test]
    fn factors_and_periods_depend_on_the_characteristic() {
        assert_eq!(Constants(None).factors(&[1, 1, 1]), [[1, 1, 1]]);
        assert_eq!(Constants(Some(3)).factors(&[1, 1, 1]), [[-1, 1], [-1, 1]]);
        assert_eq!(Constants(None).factors(&[-2, 3, 2]), [[2, 1], [-1, 2]]);
        assert_eq!(Constants(Some(2)).period(&[1, 1, 0, 1]).unwrap(), [1, 1, 1, 0, 1, 0, 0]);
        assert_eq!(Constants(None).period(&[1, 1, 1]).unwrap(), [1, -1, 0]);
        assert_eq!(Constants(None).period(&[-1, 1, 1]), None);
    }
}
