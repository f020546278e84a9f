//! Whether a difference of two sides is zero at all points of the statement.
//!
//! It is zero wherever g is not exactly when its product with g is zero everywhere. So the difference is multiplied
//! by the truth of each equation and by each denominator, and is tested after each. An equation with no such
//! polynomial is used as a divisor, which is sound but may miss a proof.

use super::hypothesis::{Divisor, Premises};
use super::obstacle::Translated;
use super::prover::Prover;
use crate::automata::{Language, Series};
use crate::term::Span;

/// What is left of a difference: zero on the words at which the link holds.
pub struct Leftover {
    pub series: Series,
    /// Whether the link is sure to fail at the other words.
    pub certain: bool,
    /// The equations that were brought in.
    pub used: Vec<Span>,
    /// The left side, times what the difference was multiplied by; and the right side, plus what was taken from it.
    pub sides: Option<[Series; 2]>,
}

impl Prover<'_> {
    /// The `sides`, whose difference this is, are followed only for a certificate.
    pub fn residue(
        &mut self,
        difference: &Series,
        sides: Option<[Series; 2]>,
        premises: &Premises,
        region: &Language,
    ) -> Translated<Leftover> {
        let mut residue = Leftover { series: Series::zero(), certain: !premises.loose, used: vec![], sides };
        let mut rest = self.smallest_and_canonical(difference, region)?;
        let (mut divisors, mut earlier) = (Vec::<Divisor>::new(), Vec::<Series>::new());
        for equation in &premises.equations {
            if rest.1.is_zero() {
                break;
            }
            residue.used.push(equation.span);
            let next = match self.truth_of(equation, region)? {
                Some(truth) => self.algebra.multiply(&rest.0, &truth)?,
                None => {
                    residue.certain = false;
                    let zero = self.lift(&equation.zero, region)?;
                    let zero = self.remainders(
                        &self.algebra.restrict(&zero, &self.long_words(region)?)?,
                        &divisors,
                        region,
                    )?;
                    divisors.extend(self.divisor(&zero, region)?);
                    let mut is_absurd = self.is_unit(&zero, region)?;
                    for other in &earlier {
                        is_absurd =
                            is_absurd || self.is_unit(&self.algebra.subtract(&zero, other)?, region)?;
                    }
                    earlier.push(zero.clone());
                    match is_absurd || self.is_either_sign(&rest.0, &zero, region)? {
                        true => Series::zero(),
                        false => self.remainders(&rest.0, &divisors, region)?,
                    }
                }
            };
            self.move_to_right(&mut residue.sides, &rest.0, &next)?;
            rest = self.smallest_and_canonical(&next, region)?;
        }
        for factor in self.points.restrictions.clone() {
            if rest.1.is_zero() {
                break;
            }
            let factor = self.lift(&self.points.denominators[factor].clone(), region)?;
            for side in residue.sides.iter_mut().flatten() {
                *side = self.algebra.multiply(side, &factor)?;
            }
            let product = self.algebra.multiply(&rest.0, &factor)?;
            let next = self.remainders(&product, &divisors, region)?;
            self.move_to_right(&mut residue.sides, &product, &next)?;
            rest = self.smallest_and_canonical(&next, region)?;
        }
        for side in residue.sides.iter_mut().flatten() {
            *side = self.reduce_fully(&self.algebra.restrict(side, &self.long_words(region)?)?, region)?;
        }
        residue.series = rest.1;
        Ok(residue)
    }

    fn move_to_right(
        &self,
        sides: &mut Option<[Series; 2]>,
        before: &Series,
        after: &Series,
    ) -> Translated<()> {
        if let Some([_, right]) = sides {
            *right = self.algebra.add(right, &self.algebra.subtract(before, after)?)?;
        }
        Ok(())
    }

    fn is_either_sign(&self, a: &Series, b: &Series, region: &Language) -> Translated<bool> {
        Ok(a.states() == b.states()
            && (self.vanishes(&self.algebra.subtract(a, b)?, region)?
                || self.vanishes(&self.algebra.add(a, b)?, region)?))
    }

    /// Whether it is one monomial in variables that are not zero, so that no point makes it zero.
    fn is_unit(&mut self, series: &Series, region: &Language) -> Translated<bool> {
        for lane in series.lanes() {
            if !self.is_nonzero(lane, region)? {
                return Ok(false);
            }
        }
        Ok(!series.is_zero() && self.unit_inverse(series, region)?.is_some())
    }

    /// The series in the form that is best to go on with, and in its canonical form.
    fn smallest_and_canonical(&self, series: &Series, region: &Language) -> Translated<(Series, Series)> {
        let plain = self.algebra.restrict(series, &self.long_words(region)?)?;
        let canonical = self.reduce(&plain, region)?;
        Ok((if canonical.states() < plain.states() { canonical.clone() } else { plain }, canonical))
    }

    fn remainders(&mut self, series: &Series, divisors: &[Divisor], region: &Language) -> Translated<Series> {
        divisors.iter().try_fold(series.clone(), |rest, divisor| self.remainder(&rest, divisor, region))
    }
}
