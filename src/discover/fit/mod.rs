//! Fits a sum of pieces to exact expansions at a few degrees. A fit is only a guess until it is judged.
//!
//! Pieces are peeled off one by one: guess a shape from the terms that are left, read its weight away from the ends
//! of its intervals, move those ends until the fewest terms remain, and subtract. Subtraction is exact, so carries
//! between colliding positions need no care: what they leave is fitted by a later piece.

mod harvest;
mod piece;
mod polish;
mod weigh;
mod weight;

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::limits::Budget;
use crate::poly::{Monomial, Monomials};
pub use piece::{DEGREE, FIRST_INDEX, Factor, Interval, Piece, Place, Point, Shape, Slot, ZERO};
use weigh::Observations;
pub use weight::{Characteristic, Congruence, Form, Weight};

const MAX_PIECES: usize = 32;
/// The monomials that one question may evaluate. A count, so that the answer does not depend on the machine.
const WORK: usize = 12_000_000;
/// The distances from the ends of intervals at which weights are read; the second if the first gives none.
const MARGINS: [i64; 3] = [1, 2, 4];
/// About how many terms decide where an interval ends.
const PROBED_TERMS: usize = 1500;

/// An end moves only if it explains this many terms for each that it adds; else it would run into another piece.
const OVERREACH: i64 = 4;

type Terms = FxHashMap<Monomial, i64>;

/// An expansion at one degree and one choice of indices.
#[derive(Clone)]
pub struct Sample {
    pub point: Point,
    pub monomials: Rc<Monomials>,
    pub terms: Terms,
}

pub struct Fitter<'a> {
    characteristic: Characteristic,
    scales_with_degree: bool,
    budget: &'a Budget,
    work: Cell<usize>,
}

impl<'a> Fitter<'a> {
    pub fn new(characteristic: Characteristic, scales_with_degree: bool, budget: &'a Budget) -> Self {
        Fitter { characteristic, scales_with_degree, budget, work: Cell::new(0) }
    }

    pub fn is_spent(&self) -> bool {
        self.work.get() > WORK || self.budget.check().is_err()
    }

    pub fn fit(&self, samples: &[Sample]) -> Option<Vec<Piece>> {
        let (mut pieces, mut rest) = (Vec::new(), samples.to_vec());
        while rest.iter().any(|sample| !sample.terms.is_empty()) {
            let shapes = harvest::shapes(&rest);
            let rated = shapes.iter().filter_map(|shape| self.weighed(shape, &rest));
            let (_, best) = rated
                .min_by_key(|(gain, pieces)| -1000 * gain / pieces.iter().map(polish::cost).sum::<i64>())?;
            best.iter().try_for_each(|piece| self.subtract(piece, 1, &mut rest))?;
            for piece in best {
                self.subtract(&piece, -1, &mut rest)?;
                let piece = self.adjusted(piece, &rest);
                self.subtract(&piece, 1, &mut rest)?;
                pieces.push(piece);
            }
            if pieces.len() > MAX_PIECES {
                return None;
            }
        }
        Some(self.polished(pieces, samples))
    }

    /// Whether the pieces add up to each sample.
    pub fn explains(&self, pieces: &[Piece], samples: &[Sample]) -> bool {
        samples.iter().all(|sample| self.terms(pieces, sample).is_some_and(|terms| terms == sample.terms))
    }

    /// The shape with its weights, and how many terms they explain away from the ends.
    fn weighed(&self, shape: &Shape, samples: &[Sample]) -> Option<(i64, Vec<Piece>)> {
        let slots = shape.slots().filter(|&slot| !shape.interval(slot).is_single()).collect_vec();
        let margins = &MARGINS[..if slots.is_empty() { 1 } else { MARGINS.len() }];
        margins.iter().find_map(|&margin| {
            let mut seen = Vec::new();
            for sample in samples {
                for point in self.points(shape, sample, margin)? {
                    let monomial = shape.monomial(&point, &sample.monomials);
                    seen.push((point, monomial.and_then(|m| sample.terms.get(&m).copied()).unwrap_or(0)));
                }
            }
            if seen.iter().all(|(_, coefficient)| *coefficient == 0) {
                return None;
            }
            let Fitter { characteristic, scales_with_degree, .. } = *self;
            let weights =
                Observations { seen, slots: slots.clone(), characteristic, scales_with_degree }.weights()?;
            let pieces =
                weights.into_iter().map(|weight| Piece { shape: shape.clone(), weight }).collect_vec();
            let pieces = match self.gain(&pieces, samples.iter(), 1) {
                Some(gain) if gain > 0 => return Some((gain, pieces)),
                _ => pieces.into_iter().map(|piece| narrowed(piece, margin)).collect_vec(),
            };
            self.gain(&pieces, samples.iter(), 1).filter(|&gain| gain > 0).map(|gain| (gain, pieces))
        })
    }

    /// Moves one end at a time, while that leaves fewer terms.
    fn adjusted(&self, mut piece: Piece, samples: &[Sample]) -> Piece {
        let probes = probes(samples);
        let gain = |piece: &Piece| self.gain(std::slice::from_ref(piece), probes.iter().copied(), OVERREACH);
        let mut best = gain(&piece);
        loop {
            let before = best;
            for (slot, is_first) in piece.shape.slots().cartesian_product([true, false]) {
                for other in polish::moves(&piece, slot, is_first) {
                    let gain = gain(&other);
                    if gain > best {
                        (best, piece) = (gain, other);
                    }
                }
            }
            if best == before {
                return piece;
            }
        }
    }

    /// The terms that the pieces explain, less `penalty` for each that they add.
    fn gain<'s>(
        &self,
        pieces: &[Piece],
        samples: impl Iterator<Item = &'s Sample>,
        penalty: i64,
    ) -> Option<i64> {
        let mut gain = 0;
        for sample in samples {
            for (monomial, coefficient) in self.terms(pieces, sample)? {
                gain += match sample.terms.get(&monomial) {
                    Some(&there) if there == coefficient => 1,
                    Some(_) => 0,
                    None => -penalty,
                };
            }
        }
        Some(gain)
    }

    fn subtract(&self, piece: &Piece, times: i128, samples: &mut [Sample]) -> Option<()> {
        for sample in samples {
            for (monomial, coefficient) in self.terms(std::slice::from_ref(piece), sample)? {
                self.add(&mut sample.terms, monomial, -times * i128::from(coefficient));
            }
        }
        Some(())
    }

    fn terms(&self, pieces: &[Piece], sample: &Sample) -> Option<Terms> {
        let mut terms = Terms::default();
        for Piece { shape, weight } in pieces {
            for point in self.points(shape, sample, 0)? {
                let coefficient = weight.at(&point);
                if coefficient != 0 {
                    self.add(&mut terms, shape.monomial(&point, &sample.monomials)?, coefficient);
                }
            }
        }
        Some(terms)
    }

    fn add(&self, terms: &mut Terms, monomial: Monomial, coefficient: i128) {
        let there = terms.remove(&monomial).unwrap_or(0);
        let total = self.characteristic.reduce(i128::from(there) + coefficient);
        terms.extend((total != 0).then_some((monomial, total)));
    }

    fn points(&self, shape: &Shape, sample: &Sample, margin: i64) -> Option<Vec<Point>> {
        let points = (!self.is_spent()).then(|| shape.points(&sample.point, margin))?;
        self.work.set(self.work.get() + points.len() + 1);
        Some(points)
    }
}

fn narrowed(mut piece: Piece, margin: i64) -> Piece {
    for interval in piece.shape.intervals.iter_mut().filter(|interval| !interval.is_single()) {
        *interval = Interval { first: interval.first.plus(margin), last: interval.last.plus(-margin) };
    }
    piece
}

/// Enough of the samples to decide where an interval ends.
fn probes(samples: &[Sample]) -> Vec<&Sample> {
    let total: usize = samples.iter().map(|sample| sample.terms.len()).sum();
    // An odd stride meets both parities, and the indices near the ends are always kept.
    let stride = (total / PROBED_TERMS) | 1;
    let is_outer = |s: &Sample| s.point[FIRST_INDEX..].iter().all(|&i| i < 2 || i > s.point[DEGREE] - 3);
    let kept = samples.iter().enumerate().filter(|(at, sample)| at % stride == 0 || is_outer(sample));
    kept.map(|(_, sample)| sample).collect()
}
