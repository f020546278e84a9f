//! A longer band as a composition: of constant factors, of a right factor and the rest, or with two scalings.

use itertools::{Itertools, iproduct};

use super::constants::Constants;
use super::length::length;
use super::nonzero::unequal;
use super::operator::{Operator, Polynomial, Term, Trace, Undo};
use super::solver::{Halt, Solved, Solver};
use super::tidy::{conjugated, terms};
use crate::argument::Move;
use crate::syntax::Expr;

/// Guesses are made from so many parts of the coefficients.
const MAX_ATOMS: usize = 6;

impl Solver<'_> {
    pub fn constants(&self) -> Constants {
        Constants(self.tidy.characteristic.map(|p| p as i64))
    }

    pub fn integers(&self, polynomial: &Polynomial) -> Option<Vec<i64>> {
        polynomial.coefficients.iter().map(Expr::as_integer).collect()
    }

    /// Short products of what these formulas are made of, the shortest first.
    pub fn guesses(&self, formulas: &[Expr]) -> Vec<Expr> {
        let (tidy, mut atoms) = (&self.tidy, Vec::new());
        let factors = formulas
            .iter()
            .cloned()
            .chain(formulas.iter().flat_map(terms))
            .flat_map(|own| tidy.monomial(&own).factors);
        let bases = factors.map(|(base, _)| conjugated(&base).map_or(base.clone(), |own| own.0.clone()));
        for atom in self.bench.variables().into_iter().chain(bases).filter(|own| !tidy.is_number(own)) {
            atoms.extend((!atoms.contains(&atom) && atoms.len() < MAX_ATOMS).then_some(atom));
        }
        let powers = |atom: &Expr, sizes: &[i64]| {
            sizes.iter().map(|size| tidy.power(atom, &(*size).into())).collect_vec()
        };
        let single = atoms.iter().flat_map(|atom| powers(atom, &[1, -1, 2, -2])).collect_vec();
        let shifted = atoms.iter().flat_map(|atom| powers(atom, &[1, -1]));
        let shifted = iproduct!(shifted, [1, -1]).map(|(own, place)| tidy.conjugate(&own, &place.into()));
        let pairs = atoms
            .iter()
            .array_combinations()
            .flat_map(|[a, b]| iproduct!(powers(a, &[1, -1]), powers(b, &[1, -1])));
        let all = [Expr::integer(1)]
            .into_iter()
            .chain(single)
            .chain(shifted)
            .chain(pairs.map(|(a, b)| tidy.mul(&a, &b)));
        all.sorted_by_key(length).collect()
    }

    /// The outermost first, and without the shift.
    pub fn factors(&self, polynomial: &Polynomial) -> Vec<Vec<Term>> {
        if let Some(integers) = self.integers(polynomial).filter(|own| own.len() > 2) {
            let factors = self.constants().factors(&integers).into_iter();
            return factors.map(|own| polynomial.band(own.into_iter().map(Expr::integer))).collect();
        }
        match self.right_factor(polynomial) {
            Some([outer, inner]) => vec![outer, inner],
            None => vec![polynomial.band(polynomial.coefficients.clone())],
        }
    }

    /// Ore's division by x[s] - r*x, for a guessed r that leaves no remainder.
    fn right_factor(&self, polynomial: &Polynomial) -> Option<[Vec<Term>; 2]> {
        let (tidy, coefficients) = (&self.tidy, Some(&polynomial.coefficients).filter(|own| own.len() > 2)?);
        let signs =
            [1, -1].map(Expr::integer).into_iter().take(if tidy.characteristic == Some(2) { 1 } else { 2 });
        iproduct!(self.guesses(coefficients), signs).find_map(|(size, sign)| {
            let (root, mut quotient) = (tidy.mul(&sign, &size), Vec::<Expr>::new());
            for (count, coefficient) in coefficients.iter().enumerate().rev() {
                let root = tidy.conjugate(&root, &polynomial.step.times(&(count as i64).into()));
                let carried = quotient.first().into_iter().flat_map(terms).map(|own| tidy.mul(&own, &root));
                quotient.insert(0, tidy.sum(carried.chain([coefficient.clone()]).collect_vec()));
            }
            (self.constant(&quotient.remove(0)) == Some(0)).then(|| {
                [
                    polynomial.band(quotient.iter().map(|own| self.simplest(own))),
                    polynomial.band([tidy.neg(&root), Expr::integer(1)]),
                ]
            })
        })
    }

    /// As c*P(e*x), where the band of P has constant coefficients.
    pub fn unscaled(&mut self, operator: &Operator) -> Solved<Undo> {
        let coefficients = operator.band.iter().map(|term| term.coefficient.clone()).collect_vec();
        if coefficients.len() < 3 || coefficients.iter().all(|own| own.as_integer().is_some()) {
            return Err(Halt::Unknown);
        }
        let (tidy, zero) = (&self.tidy, Expr::integer(0));
        let scalings = self.guesses(&coefficients).into_iter().find_map(|inner| {
            let outer = |term: &Term| tidy.div(&term.coefficient, &tidy.conjugate(&inner, &term.place));
            let first = operator.band.iter().map(outer).min_by_key(length)?;
            let constant = |term: &Term| {
                Some(Term {
                    coefficient: Expr::integer(self.constant(&tidy.div(&outer(term), &first))?),
                    ..term.clone()
                })
            };
            let band: Vec<Term> = operator.band.iter().map(constant).collect::<Option<_>>()?;
            self.always(&unequal(&inner, &zero)).then(|| (self.simplest(&first), band, inner))
        });
        let (outer, band, inner) = scalings.ok_or(Halt::Unknown)?;
        let moved = |own: &Trace| Trace {
            outer: tidy.div(&own.outer, &outer),
            inner: tidy.div(&own.inner, &inner),
            ..own.clone()
        };
        let middle = Operator::of(&band, &operator.traces.iter().map(moved).collect_vec());
        let parts = [tidy.mul(&outer, &self.x()), middle.image(&self.x(), tidy), tidy.mul(&inner, &self.x())];
        let parts = parts.into_iter().filter(|own| *own != self.x()).collect();
        self.moves.push(Move::Composition { map: operator.image(&self.x(), tidy), parts });
        let image = self.linear(&middle)?.image(&self.tidy);
        Ok(Undo::whole(self.tidy.div(&self.at(&image, &self.tidy.div(&self.x(), &outer))?, &inner)))
    }
}
