//! Polynomials by cases, and their ring operations.

use super::Local;
use crate::automata::{Lane, Language, Series, Tracks, Weight};
use crate::proof::block::Outcome;
use crate::proof::index::Form;
use crate::proof::prover::{Cases, Prover, always};

/// Past these sizes, a polynomial becomes one series.
const MAX_CASES: usize = 32;
const MAX_WRITTEN_PRODUCT: usize = 1024;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Local(Local),
    Series(Series),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Poly(pub Cases<Part>);

impl From<Series> for Part {
    fn from(series: Series) -> Self {
        if series.is_zero() { Part::Local(Local::default()) } else { Part::Series(series) }
    }
}

impl From<Local> for Part {
    fn from(local: Local) -> Self {
        Part::Local(local)
    }
}

impl From<Weight> for Part {
    fn from(weight: Weight) -> Self {
        Local::constant(weight).into()
    }
}

impl Part {
    pub fn as_constant(&self) -> Option<Weight> {
        match self {
            Part::Local(local) => local.as_constant(),
            Part::Series(_) => None,
        }
    }
}

impl Poly {
    pub fn of(part: impl Into<Part>) -> Poly {
        Poly(always(part.into()))
    }

    /// The most states in one of its cases.
    pub fn states(&self) -> usize {
        let states =
            |(_, part): &(_, Part)| if let Part::Series(series) = part { series.states() } else { 0 };
        self.0.iter().map(states).max().unwrap_or(0)
    }
}

impl Prover<'_> {
    pub fn poly(&mut self, cases: Cases<Part>, region: &Language) -> Outcome<Poly> {
        let poly = Poly(self.join_equal(cases)?);
        if poly.0.len() > MAX_CASES { self.lift(&poly, region).map(Poly::of) } else { Ok(poly) }
    }

    /// `inside` on the guard, and a constant elsewhere.
    pub fn guarded(
        &mut self,
        guard: &Language,
        inside: &Poly,
        elsewhere: Weight,
        region: &Language,
    ) -> Outcome<Poly> {
        let cases = self.refine(region, self.split(guard)?, |_, _, holds| {
            Ok(if holds { inside.0.clone() } else { always(elsewhere.clone().into()) })
        })?;
        self.poly(cases, region)
    }

    pub fn indicator(&mut self, guard: &Language, region: &Language) -> Outcome<Poly> {
        self.guarded(guard, &Poly::of(Weight::ONE), Weight::ZERO, region)
    }

    pub fn map_parts(
        &mut self,
        poly: &Poly,
        region: &Language,
        map: impl FnMut(&mut Self, &Language, Part) -> Outcome<Part>,
    ) -> Outcome<Poly> {
        let cases = self.in_each(region, poly.0.clone(), map)?;
        self.poly(cases, region)
    }

    pub fn lift_part(&mut self, part: &Part, region: &Language) -> Outcome<Series> {
        match part {
            Part::Local(local) => self.lift_local(local, region),
            Part::Series(series) => Ok(series.clone()),
        }
    }

    pub fn lift(&mut self, poly: &Poly, region: &Language) -> Outcome<Series> {
        let cases =
            self.in_each(region, poly.0.clone(), |this, region, part| this.lift_part(&part, region))?;
        let parts = cases.iter().map(|(guard, series)| self.algebra.restrict(series, guard));
        Ok(self.algebra.sum(parts.collect::<Result<_, _>>()?)?)
    }

    pub fn lanes_in(&self, part: &Part) -> Vec<Lane> {
        match part {
            Part::Local(local) => self.lanes_of(local),
            Part::Series(series) => series.lanes(),
        }
    }

    pub fn tracks_in(&self, part: &Part) -> Tracks {
        match part {
            Part::Local(local) => self.tracks_of(local),
            Part::Series(series) => series.reads(),
        }
    }

    pub fn add_polys(&mut self, a: &Poly, b: &Poly, region: &Language) -> Outcome<Poly> {
        self.pairwise(a, b, region, Self::add_parts)
    }

    pub fn multiply_polys(&mut self, a: &Poly, b: &Poly, region: &Language) -> Outcome<Poly> {
        self.pairwise(a, b, region, Self::multiply_parts)
    }

    pub fn conjugate_poly(&mut self, poly: &Poly, index: &Form, region: &Language) -> Outcome<Poly> {
        self.map_parts(poly, region, |this, region, part| match part {
            Part::Local(local) => Ok(local.conjugate(index).into()),
            Part::Series(series) => this.conjugate_series(&series, index, region).map(Part::from),
        })
    }

    /// The part as a polynomial in atoms, if it is shown to lie in GF(q).
    pub fn as_invariant(&mut self, part: &Part, region: &Language) -> Outcome<Option<Local>> {
        let series = match part {
            Part::Local(local) => return Ok(local.is_invariant().then(|| local.clone())),
            Part::Series(series) => series,
        };
        let conjugate = self.conjugate_series(series, &Form::constant(1), region)?;
        let change = self.algebra.subtract(&conjugate, series)?;
        Ok(self.vanishes(&self.reduce(&change, region)?, region)?.then(|| self.atom(series.clone(), None)))
    }

    fn pairwise(
        &mut self,
        a: &Poly,
        b: &Poly,
        region: &Language,
        operate: fn(&mut Self, &Part, &Part, &Language) -> Outcome<Part>,
    ) -> Outcome<Poly> {
        let cases = self.refine(region, a.0.clone(), |this, region, x| {
            this.in_each(region, b.0.clone(), |this, region, y| operate(this, &x, &y, region))
        })?;
        self.poly(cases, region)
    }

    fn add_parts(&mut self, a: &Part, b: &Part, region: &Language) -> Outcome<Part> {
        match (a, b) {
            (zero, other) | (other, zero) if zero.as_constant() == Some(Weight::ZERO) => {
                return Ok(other.clone());
            }
            (Part::Local(x), Part::Local(y)) => {
                self.algebra.spend(20 * (x.terms().len() + y.terms().len()))?;
                if let Some(sum) = self.ring.add(x, y) {
                    return Ok(sum.into());
                }
            }
            _ => {}
        }
        let (a, b) = (self.lift_part(a, region)?, self.lift_part(b, region)?);
        Ok(self.algebra.add(&a, &b)?.into())
    }

    fn multiply_parts(&mut self, a: &Part, b: &Part, region: &Language) -> Outcome<Part> {
        match (a, b) {
            (zero, _) | (_, zero) if zero.as_constant() == Some(Weight::ZERO) => return Ok(zero.clone()),
            (one, other) | (other, one) if one.as_constant() == Some(Weight::ONE) => return Ok(other.clone()),
            (Part::Local(x), Part::Local(y)) if x.terms().len() * y.terms().len() <= MAX_WRITTEN_PRODUCT => {
                let size =
                    |local: &Local| local.terms().iter().map(|(m, w)| m.len() + w.cost()).sum::<usize>();
                self.algebra.spend(10 * (size(x) * y.terms().len() + size(y) * x.terms().len()))?;
                if let Some(product) = self.ring.multiply(x, y) {
                    return Ok(product.into());
                }
            }
            _ => {}
        }
        let (a, b) = (self.lift_part(a, region)?, self.lift_part(b, region)?);
        Ok(self.algebra.multiply(&a, &b)?.into())
    }
}
