//! Linearized maps: their coefficients, Dickson determinants, cofactors and inverses.
//!
//! A map is evaluated at a new variable X, and each tr(v X) met on the way gets a variable of its own. That
//! writes the Dickson matrix as B + U V, with one column of U for each trace. The determinant and cofactors
//! are then those of B bordered by -U and V, which is sparse where the Dickson matrix is dense.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexMap;

use super::determinant::{Row, Solved};
use super::expand::Expander;
use crate::limits::Limit;
use crate::poly::{Poly, Quotient, Ring, Summation, Term, Variable};
use crate::term::{DefId, FaultKind, Fold, Frame, Map, Stop};

/// Further traces are written out.
const MAX_TRACES: usize = 8;

/// The evaluation of a map that is under way.
pub(super) struct Probe {
    argument: Variable,
    /// For each v, the variable that is tr(v X). `None` when traces are written out.
    traces: Option<IndexMap<Poly, Variable>>,
}

/// X maps to `scale` * (the sum of band\[i\] X^(q^i), plus the sum of u tr(v X) over the pairs of `traces`).
pub(super) struct LinearMap {
    band: Vec<Poly>,
    traces: Vec<(Poly, Poly)>,
    scale: Quotient,
    solved: Option<Solved>,
}

impl Probe {
    fn variables(&self) -> impl Iterator<Item = Variable> {
        std::iter::once(self.argument).chain(self.traces.iter().flat_map(|traces| traces.values().copied()))
    }

    pub fn occurs_in(&self, f: &Poly, ring: &Ring) -> bool {
        let present = ring.variables(f);
        self.variables().any(|variable| present.contains(&variable))
    }

    /// For a term c * Y^(q^i), where Y is X or a trace and c is free of them: Y, i and c.
    fn split(&self, term: &Term, ring: &Ring) -> Result<Option<(Variable, usize, Poly)>, Limit> {
        let runs = ring.monomials.runs(&term.monomial).into_iter();
        let (own, other): (Vec<_>, Vec<_>) =
            runs.partition(|run| self.variables().any(|v| v == run.variable));
        Ok(match own[..] {
            [run] if run.digit == 1 && run.end == run.start + 1 && run.end as usize <= ring.n() => {
                let coefficient = Poly::term(term.coefficient.clone(), ring.monomials.product(other)?);
                Some((run.variable, run.start as usize, coefficient))
            }
            _ => None,
        })
    }

    /// `None` unless `image` is linear.
    fn read(&self, image: &Quotient, ring: &Ring) -> Result<Option<LinearMap>, Limit> {
        let mut band = Vec::from_iter((0..ring.n()).map(|_| Summation::default()));
        let mut multiples = IndexMap::<Variable, Summation>::new();
        for term in image.numerator.terms() {
            let Some((variable, position, coefficient)) = self.split(term, ring)? else { return Ok(None) };
            // A trace is its own conjugate.
            let sum = if variable == self.argument {
                &mut band[position]
            } else {
                multiples.entry(variable).or_default()
            };
            sum.add(ring, coefficient)?;
        }
        let mut traces = Vec::new();
        for (v, variable) in self.traces.iter().flatten() {
            let u = multiples.swap_remove(variable).unwrap_or_default().total(ring)?;
            traces.extend((!u.is_zero()).then(|| (u, v.clone())));
        }
        let band = band.into_iter().map(|sum| sum.total(ring)).collect::<Result<_, _>>()?;
        Ok(Some(LinearMap { band, traces, scale: image.unit_fraction(), solved: None }))
    }
}

impl LinearMap {
    fn coefficient(&self, i: usize, ring: &Ring) -> Result<Quotient, Limit> {
        let add_trace =
            |sum: Poly, (u, v): &(Poly, Poly)| ring.add(&sum, &ring.mul(u, &ring.conjugate(v, i)?)?);
        self.scale.clone().mul(&self.traces.iter().try_fold(self.band[i].clone(), add_trace)?.into(), ring)
    }

    /// The bordered matrix, without `scale`.
    fn solved(&mut self, ring: &Ring) -> Result<&mut Solved, Limit> {
        let solved = match self.solved.take() {
            Some(solved) => solved,
            None => Solved::new(self.bordered(ring)?, ring)?,
        };
        Ok(self.solved.insert(solved))
    }

    fn bordered(&self, ring: &Ring) -> Result<Vec<Row>, Limit> {
        let n = ring.n();
        let parts = self.band.iter().chain(self.traces.iter().flat_map(|(u, v)| [u, v]));
        ring.hold(parts.map(Poly::weight).sum::<usize>().saturating_mul(n), 1)?;
        let mut rows = vec![Row::new(); n + self.traces.len()];
        for (i, coefficient) in self.band.iter().enumerate().filter(|(_, l)| !l.is_zero()) {
            for (r, row) in rows[..n].iter_mut().enumerate() {
                row.push(((r + i) % n, ring.conjugate(coefficient, r)?));
            }
        }
        for (border, (u, v)) in (n..).zip(&self.traces) {
            let negated = ring.neg(u)?;
            for r in 0..n {
                rows[r].push((border, ring.conjugate(&negated, r)?));
                rows[border].push((r, ring.conjugate(v, r)?));
            }
            rows[border].push((border, Poly::one()));
        }
        rows.iter_mut().for_each(|row| row.sort_by_key(|entry| entry.0));
        Ok(rows)
    }

    /// The product of the scales of all rows but one, or of all.
    fn scales(&self, skipped: Option<usize>, ring: &Ring) -> Result<Quotient, Limit> {
        if self.scale.denominator.is_empty() {
            return Ok(Quotient::one());
        }
        self.scale.conjugate_product((0..ring.n()).filter(|&r| Some(r) != skipped), ring)
    }
}

impl Expander<'_> {
    pub(super) fn trace(&mut self, mut value: Quotient) -> Result<Quotient, Limit> {
        let named = if value.denominator.is_empty() { self.name_trace(&mut value.numerator)? } else { None };
        let mut trace = value.conjugate_sum(0..self.ring.n(), &self.ring)?;
        trace.numerator = self.ring.add(&trace.numerator, &named.unwrap_or_default())?;
        Ok(trace)
    }

    /// Within a map, takes out of `f` the part that is linear in X, and gives its trace as a variable.
    fn name_trace(&mut self, f: &mut Poly) -> Result<Option<Poly>, Limit> {
        let has_room = |probe: &&Probe| probe.traces.as_ref().is_some_and(|traces| traces.len() < MAX_TRACES);
        let Some(probe) = self.probe.as_ref().filter(has_room) else { return Ok(None) };
        let (mut v, mut rest) = (Summation::default(), Vec::new());
        for term in f.terms() {
            match probe.split(term, &self.ring)? {
                // tr(c X^(q^i)) = tr(c^(q^-i) X)
                Some((variable, i, c)) if variable == probe.argument => {
                    v.add(&self.ring, self.ring.conjugate(&c, self.ring.n() - i)?)?;
                }
                _ => rest.push(term.clone()),
            }
        }
        *f = self.ring.collect(rest)?;
        let v = v.total(&self.ring)?;
        if v.is_zero() {
            return Ok(None);
        }
        let fresh = self.new_variable();
        let traces = self.probe.as_mut().and_then(|probe| probe.traces.as_mut());
        traces.map(|traces| self.ring.variable(*traces.entry(v).or_insert(fresh))).transpose()
    }

    fn linear_map(&mut self, id: DefId) -> Result<Rc<RefCell<LinearMap>>, Stop> {
        if let Some(known) = self.maps.get(&id).cloned() {
            return Ok(self.recall(known)?);
        }
        let definition = self.claim.definition(id);
        let blamed = definition.nonlinear_term.unwrap_or(definition.span);
        // Whether the map may yet be linear at the points that count, though its formula is not.
        let mut restricted = !self.claim.hypotheses.is_empty();
        // Products of traces may cancel once written out.
        for traces in [Some(IndexMap::new()), None] {
            let argument = self.new_variable();
            let at = vec![self.ring.variable(argument)?.into()];
            let outer = self.probe.replace(Probe { argument, traces });
            let image = self.remember(|this| this.call(id, Frame::default(), at, definition.span));
            let (probe, image) = (std::mem::replace(&mut self.probe, outer), image?);
            let Some(probe) = probe else { continue };
            let denominators = Vec::from_iter(self.denominators_of(&image));
            restricted |= !denominators.is_empty();
            if denominators.iter().any(|denominator| probe.occurs_in(denominator, &self.ring)) {
                continue;
            }
            if let Some(map) = probe.read(&image.value, &self.ring)? {
                let known = image.holding(Rc::new(RefCell::new(map)));
                self.maps.insert(id, known.clone());
                return Ok(self.recall(known)?);
            }
        }
        Err(if restricted || !self.stand_ins.is_empty() {
            Stop::Unsupported("a map that is linear at most under conditions", blamed)
        } else {
            Stop::fault(FaultKind::NotLinear(definition.name.clone()), blamed, self.ring.n())
        })
    }

    /// The map under any inversions and, if `map` is its inverse, 1 over its determinant without the scales.
    fn resolve(&mut self, map: &Map) -> Result<(Rc<RefCell<LinearMap>>, Option<Quotient>), Stop> {
        let linear = self.linear_map(map.definition())?;
        let (mut inversions, mut inner) = (0, map);
        while let Map::Inverse(next) = inner {
            (inversions, inner) = (inversions + 1, next);
        }
        if inversions == 0 {
            return Ok((linear, None));
        }
        let determinant = linear.borrow_mut().solved(&self.ring)?.determinant(&self.ring)?;
        let reciprocal = self.reciprocal(&determinant.into())?;
        Ok((linear, (inversions % 2 == 1).then_some(reciprocal)))
    }

    pub fn map_determinant(&mut self, map: &Map) -> Result<Quotient, Stop> {
        let (linear, inverted) = self.resolve(map)?;
        let (mut linear, ring) = (linear.borrow_mut(), &self.ring);
        let scales = linear.scales(None, ring)?;
        Ok(match inverted {
            Some(reciprocal) => scales.reciprocal(ring)?.mul(&reciprocal, ring)?,
            None => scales.mul(&linear.solved(ring)?.determinant(ring)?.into(), ring)?,
        })
    }

    pub fn cofactor(&mut self, map: &Map, row: usize) -> Result<Quotient, Stop> {
        let (linear, inverted) = self.resolve(map)?;
        if inverted.is_some() {
            // By Theorem 1.1 for the inverse, whose own inverse is the map.
            let coefficient = linear.borrow().coefficient(row, &self.ring)?;
            return Ok(self.map_determinant(map)?.mul(&coefficient, &self.ring)?);
        }
        let (mut linear, ring) = (linear.borrow_mut(), &self.ring);
        let cofactor = linear.solved(ring)?.cofactor(row, ring)?;
        Ok(linear.scales(Some(row), ring)?.mul(&cofactor.into(), ring)?)
    }

    pub fn coefficient(&mut self, map: &Map, i: usize) -> Result<Quotient, Stop> {
        let (linear, inverted) = self.resolve(map)?;
        let (mut linear, ring) = (linear.borrow_mut(), &self.ring);
        let Some(reciprocal) = inverted else { return Ok(linear.coefficient(i, ring)?) };
        // Theorem 1.1: cofactor i over the determinant. Of the rows' scales, only that of row i is left.
        let cofactor = linear.solved(ring)?.cofactor(i, ring)?;
        let unscaled = linear.scale.conjugate(i, ring)?.reciprocal(ring)?;
        Ok(reciprocal.mul(&cofactor.into(), ring)?.mul(&unscaled, ring)?)
    }

    pub fn apply(&mut self, map: &Map, argument: &Quotient) -> Result<Quotient, Stop> {
        self.fold(Fold::Sum, 0..self.ring.n(), |this, i| {
            let coefficient = this.coefficient(map, i)?;
            Ok(coefficient.mul(&argument.conjugate(i, &this.ring)?, &this.ring)?)
        })
    }
}
