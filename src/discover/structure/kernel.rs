//! The kernel of a linear map, where it has one.

use itertools::Itertools;

use super::bench::equal;
use super::binomial::Binomial;
use super::operator::{Polynomial, Term, Trace};
use super::place::Place;
use super::solver::{Halt, Solved, Solver};
use super::tidy::Monomial;
use crate::syntax::{Binder, Bound, Domain, Expr, Ident, Kind};

/// The multiples of some elements by those of a subfield.
pub struct Span {
    pub generators: Vec<Expr>,
    pub subfield: Option<Place>,
}

impl Solver<'_> {
    pub fn kernel(&mut self, image: &Expr) -> Solved<Expr> {
        let operator = Some(self.operator(image)?).filter(|own| own.rest.is_empty()).ok_or(Halt::Unknown)?;
        let span = match (&operator.band[..], &operator.traces[..]) {
            ([], []) => return Ok(self.subfield(&self.tidy.degree)),
            ([], traces) => {
                return Ok(self.such_that(|y| {
                    traces.iter().map(|own| own.outer.clone().times(own.of(y, &self.tidy))).collect()
                }));
            }
            (band, []) => self.kernel_of_band(band)?,
            (band, traces) => match (self.unless_singular(|solver| solver.band(band))?, traces) {
                (Some(undo), _) => self.kernel_of_system(&undo.above, &undo.below, traces)?,
                (None, [trace]) => self.kernel_beside(band, trace)?,
                _ => return Err(Halt::Unknown),
            },
        };
        let generators =
            span.generators.iter().map(|own| self.without_scalars(&self.simplest(own))).collect_vec();
        Ok(match (span.subfield, &generators[..]) {
            (subfield, [one]) if one.as_integer() == Some(1) => self.subfield(&subfield.unwrap_or(1.into())),
            (None, _) => Expr::call("span", generators),
            (Some(degree), [only]) => self.such_that(|y| {
                let ratio = self.tidy.div(y, only);
                vec![self.tidy.conjugate(&ratio, &degree), ratio.negated()]
            }),
            _ => return Err(Halt::Unknown),
        })
    }

    fn without_scalars(&self, generator: &Expr) -> Expr {
        let mut factors = self.tidy.monomial(generator).factors;
        factors.retain(|own| !self.tidy.is_scalar(&own.0));
        self.tidy.written(&Monomial::of(factors))
    }

    fn subfield(&self, degree: &Place) -> Expr {
        let ground = self.tidy.q.map_or(self.tidy.ground.clone(), |q| Expr::integer(q.value() as i64));
        Expr::call("GF", vec![ground.power(degree.0.clone())])
    }

    /// The elements at which some terms add up to zero.
    fn such_that(&self, terms: impl Fn(&Expr) -> Vec<Expr>) -> Expr {
        let name = self
            .bench
            .topic
            .fresh_names(&["y", "z", "w"])
            .find(|own| *own != self.tidy.argument)
            .unwrap_or_default();
        let condition =
            self.tidy.denied(&self.tidy.apart_from_zero(&self.tidy.sum(terms(&Expr::name(name.clone())))));
        let binders = vec![Binder {
            names: vec![Ident::new(name)],
            domain: Domain::Members(self.subfield(&self.tidy.degree)),
        }];
        Kind::SetOf(Bound { binders, condition: Some(condition) }.into()).into()
    }

    /// The one factor that is singular, which must be a binomial and come first.
    fn singular_binomial(&mut self, band: &[Term]) -> Solved<(Binomial, Place)> {
        let polynomial = Polynomial::of(band, &self.tidy).ok_or(Halt::Unknown)?;
        let mut singular = Vec::new();
        for factor in self.factors(&polynomial) {
            if self.unless_singular(|solver| solver.band(&factor))?.is_none() {
                singular.push(factor);
            }
        }
        let factor = singular.last().and_then(|own| Polynomial::of(own, &self.tidy)).ok_or(Halt::Unknown)?;
        let [low, high] = &factor.coefficients[..] else { return Err(Halt::Unknown) };
        Ok((
            Binomial { u: high.clone(), w: self.tidy.neg(low), cycle: self.cycle(&factor.step) },
            polynomial.shift,
        ))
    }

    /// With no short formula, any value of the adjugate will do that is not zero.
    fn generator(&mut self, binomial: &Binomial) -> Expr {
        self.line(binomial).map(|line| line.kernel).unwrap_or_else(|| {
            let value = self.named(&self.simplest(&self.adjugate(binomial)));
            self.suitable(&value);
            value
        })
    }

    /// Asks for an x at which this is not zero.
    fn suitable(&mut self, formula: &Expr) {
        let condition = self.tidy.apart_from_zero(formula);
        self.suppose(&condition);
        self.auxiliary.push(condition);
    }

    fn kernel_of_band(&mut self, band: &[Term]) -> Solved<Span> {
        if let [only] = band {
            self.decide(&equal(&only.coefficient, &Expr::integer(0)))?;
        }
        let (binomial, shift) = self.singular_binomial(band)?;
        let generator = self.generator(&binomial);
        Ok(Span {
            generators: vec![self.tidy.conjugate(&generator, &shift.negated())],
            subfield: binomial.cycle.field,
        })
    }

    /// For an invertible band: the solutions of Woodbury's system give the kernel.
    fn kernel_of_system(&mut self, above: &Expr, below: &Expr, traces: &[Trace]) -> Solved<Span> {
        let (tidy, image) = (&self.tidy.clone(), self.tidy.div(&self.named(above), below));
        let images: Vec<Expr> =
            traces.iter().map(|own| self.at(&image, &own.outer)).collect::<Solved<_>>()?;
        let subfield =
            traces.iter().map(|own| own.subfield.clone()).all_equal_value().map_err(|_| Halt::Unknown)?;
        if let [first, second] = &images[..] {
            for (row, trace) in traces.iter().enumerate() {
                let entry = |column: usize| {
                    self.simplest(
                        &tidy.add(&trace.of(&images[column], tidy), &Expr::integer((row == column).into())),
                    )
                };
                let [left, right] = [0, 1].map(entry);
                let generator = tidy.sub(&tidy.mul(&right, first), &tidy.mul(&left, second));
                if self.decide(&tidy.apart_from_zero(&left))? || self.decide(&tidy.apart_from_zero(&right))? {
                    return Ok(Span { generators: vec![generator], subfield });
                }
            }
        }
        Ok(Span { generators: images, subfield })
    }

    /// For a singular band B: the line that B sends to 0, and a preimage of the trace's factor if it has one.
    fn kernel_beside(&mut self, band: &[Term], trace: &Trace) -> Solved<Span> {
        let (tidy, x) = (&self.tidy.clone(), &self.x());
        self.decide(&equal(
            &self.gcd_with_degree(&Polynomial::of(band, tidy).ok_or(Halt::Unknown)?.step),
            &Expr::integer(1),
        ))?;
        let (binomial, shift) = self.singular_binomial(band)?;
        let is_plain =
            band.len() == 2 && shift.is(0) && binomial.cycle.field.is_none() && trace.subfield.is_none();
        let line = self.line(&binomial).filter(|_| is_plain).ok_or(Halt::Unknown)?;
        let (kernel, weight) = (line.kernel.clone(), self.simplest(&tidy.mul(&trace.inner, &line.kernel)));
        let is_value =
            !self.is_nonzero(&self.plainly(&self.at(&line.form, &trace.outer)?, &binomial.cycle))?;
        let generators = if !is_value {
            vec![kernel]
        } else if self.is_nonzero(&tidy.trace(&weight, None))? {
            let preimage = self.hilbert(&line, &weight, &trace.outer);
            vec![tidy.sub(&preimage, &tidy.div(&kernel, &tidy.trace(&weight, None)))]
        } else {
            self.suitable(&tidy.trace(x, None));
            let preimage = self.at(&self.named(&self.simplest(&self.hilbert(&line, x, &trace.outer))), x)?;
            let is_kept = tidy.apart_from_zero(&tidy.add(&trace.of(&preimage, tidy), &Expr::integer(1)));
            if self.decide(&is_kept)? { vec![kernel] } else { vec![kernel, preimage] }
        };
        Ok(Span { generators, subfield: None })
    }

    fn is_nonzero(&mut self, formula: &Expr) -> Solved<bool> {
        Ok(self.unless_singular(|solver| solver.require(formula))?.is_some())
    }
}
