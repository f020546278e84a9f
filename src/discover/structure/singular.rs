//! A singular band plus traces. The band's kernel is a line, and its image a hyperplane: with one trace, the condition
//! for that gives the trace's value, Hilbert's Theorem 90 a solution, and the value again its place on the line.

use itertools::Itertools;

use super::bench::equal;
use super::binomial::Binomial;
use super::cycle::Cycle;
use super::nonzero::unequal;
use super::operator::{Operator, Polynomial, Term, Trace, Undo, written};
use super::solver::{Halt, Solved, Solver};
use super::tidy::replaced;
use crate::argument::Move;
use crate::syntax::{Expr, Fold, Item};

/// A singular binomial whose kernel has a short formula. It takes `kernel*z` to `scale*(z[s] - z)`.
pub struct Line {
    pub binomial: Binomial,
    pub kernel: Expr,
    pub scale: Expr,
    /// A linear form in the argument, which is zero just on the image.
    pub form: Expr,
}

impl Solver<'_> {
    pub fn singular(&mut self, band: &[Term], traces: &[Trace]) -> Solved<Undo> {
        let polynomial = Polynomial::of(band, &self.tidy).ok_or(Halt::Unknown)?;
        let (mut regular, mut singular, commutes) =
            (Vec::new(), Vec::new(), self.integers(&polynomial).is_some());
        for factor in self.factors(&polynomial) {
            let told = self.moves.len();
            match self.unless_singular(|solver| solver.band(&factor))? {
                Some(_) if singular.is_empty() || commutes => regular.push(factor),
                Some(_) => return Err(Halt::Unknown),
                None => singular.push(factor),
            }
            self.moves.truncate(told);
        }
        let factor = singular
            .iter()
            .all_equal_value()
            .ok()
            .and_then(|own| Polynomial::of(own, &self.tidy))
            .ok_or(Halt::Unknown)?;
        let [low, high] = &factor.coefficients[..] else { return Err(Halt::Unknown) };
        let subfield = traces[0].subfield.clone().unwrap_or(1.into());
        if factor.step != subfield {
            self.insist(&equal(&self.gcd_with_degree(&factor.step), &subfield.0))?;
        }
        self.require(low)?;
        let binomial = Binomial { u: high.clone(), w: self.tidy.neg(low), cycle: self.cycle(&factor.step) };

        let parts = regular.iter().chain(&singular).map(|own| written(own, &self.tidy)).collect_vec();
        self.moves.extend((parts.len() > 1).then_some(Move::Factors(parts)));
        let first = self.through(&regular)?;
        let eigenvalue = self.tidy.product(
            &regular
                .iter()
                .map(|own| Operator::of(own, &[]).image(&Expr::integer(1), &self.tidy))
                .collect_vec(),
        );
        let moved = |trace: &Trace| {
            let is_plain = commutes && self.tidy.is_scalar(&trace.outer);
            let outer = if is_plain {
                self.tidy.div(&trace.outer, &eigenvalue)
            } else {
                self.at(&first, &trace.outer)?
            };
            Ok(Trace { outer, inner: self.tidy.conjugate(&trace.inner, &polynomial.shift), ..trace.clone() })
        };
        let traces: Vec<Trace> = traces.iter().map(moved).collect::<Solved<_>>()?;
        let image = match (self.line(&binomial), singular.len(), &traces[..]) {
            (Some(line), multiplicity, [trace]) => self.along(&line, multiplicity, trace)?,
            (Some(line), 1, _) => self.eliminated_along(&line, &traces)?,
            (None, 1, _) => self.eliminated(&binomial, &traces)?,
            _ => return Err(Halt::Unknown),
        };
        Ok(self.shifted_back(&Undo::whole(self.at(&image, &self.named(&first))?), &polynomial.shift))
    }

    pub fn line(&self, binomial: &Binomial) -> Option<Line> {
        let (tidy, zero, band) = (&self.tidy, Expr::integer(0), Operator::of(&binomial.band(self), &[]));
        let mut guesses = self
            .guesses(&[binomial.u.clone(), binomial.w.clone()])
            .into_iter()
            .chain([tidy.div(&binomial.w, &binomial.u)]);
        let kernel = guesses.find(|own| {
            self.constant(&band.image(own, tidy)) == Some(0) && self.always(&unequal(own, &zero))
        })?;
        let scale = self.simplest(&tidy.mul(&binomial.w, &kernel));
        let plain = if self.is_fixed(&binomial.w, &binomial.cycle) { &kernel } else { &scale };
        Some(Line {
            form: self.trace(&tidy.div(&self.x(), plain), &binomial.cycle),
            binomial: binomial.clone(),
            kernel,
            scale,
        })
    }

    /// The inverse of a power of the binomial, plus the trace.
    fn along(&mut self, line: &Line, multiplicity: usize, trace: &Trace) -> Solved<Expr> {
        let (tidy, x, cycle) = (&self.tidy.clone(), &self.x(), &line.binomial.cycle);
        let weight = self.simplest(&tidy.mul(&trace.inner, &line.kernel));
        let [size, height] = [self.at(&line.form, &trace.outer)?, self.trace(&weight, cycle)]
            .map(|own| self.plainly(&own, cycle));
        self.require(&size)?;
        self.require(&height)?;
        let value = tidy.div(&line.form, &size);
        let target = tidy.sub(x, &tidy.mul(&trace.outer, &value));
        let (band, condition) =
            (written(&line.binomial.band(self), tidy), equal(&line.form, &Expr::integer(0)));
        self.moves.push(Move::Singular {
            band,
            kernel: line.kernel.clone(),
            condition,
            traces: vec![trace.of(x, tidy)],
        });

        // With this weight, the solution's own trace is zero.
        if multiplicity == 1 {
            let solution = self.hilbert(line, &weight, &target);
            return Ok(tidy.add(&solution, &tidy.div(&tidy.mul(&line.kernel, &value), &height)));
        }
        self.require(&cycle.order.0)?;
        let once = self.named(&self.hilbert(line, &Expr::integer(1), x));
        let solution = (0..multiplicity).try_fold(target, |value, _| self.at(&once, &value))?;
        let rest =
            if self.is_fixed(&weight, cycle) { value } else { tidy.sub(&value, &trace.of(&solution, tidy)) };
        Ok(tidy.add(&solution, &tidy.div(&tidy.mul(&line.kernel, &rest), &height)))
    }

    /// With the order in place of the trace of 1.
    pub fn plainly(&self, formula: &Expr, cycle: &Cycle) -> Expr {
        let of_one = Expr::call(
            "tr",
            [Expr::integer(1)].into_iter().chain(cycle.field.iter().map(|own| own.0.clone())).collect(),
        );
        self.simplest_everywhere(&self.tidy.renewed(&replaced(formula, &of_one, &cycle.order.0)))
    }

    /// A preimage of a value of the binomial, by any weight whose trace is not zero.
    pub fn hilbert(&self, Line { binomial, kernel, scale, .. }: &Line, weight: &Expr, value: &Expr) -> Expr {
        let (tidy, i, cycle) = (&self.tidy, self.index(), &binomial.cycle);
        let scaled = tidy.div(value, scale);
        let term = tidy.mul(kernel, &self.stepped(&scaled, &i, cycle));
        if !self.is_fixed(weight, cycle) {
            let partial = self.run(Fold::Sum, weight, [&0.into(), &i], cycle);
            return tidy.div(&self.lap(&tidy.mul(&partial, &term), cycle), &self.trace(weight, cycle));
        } else if tidy.characteristic == Some(2) {
            let place = |count| Item::Term(cycle.step.times(&count).0);
            let even = vec![place(0.into()), place(2.into()), Item::Ellipsis, place(cycle.order.offset(-1))];
            return tidy.mul(kernel, &scaled.conjugates(Fold::Sum, even));
        }
        tidy.div(&self.lap(&tidy.mul(&i.0, &term), cycle), &cycle.order.0)
    }
}
