//! Sets of points, as the fewest conditions that pick them from the sample.

use std::cell::RefCell;

use itertools::Itertools;

use super::bench::{Bench, Spots};
use super::cycle::MAX_WRITTEN;
use super::length::length;
use crate::judge::class::{DegreeClass, FIRST_REGULAR};
use crate::syntax::{Expr, Kind, Relation};

/// A longer equation is left out as readily as any condition.
const SHORT: usize = 8;

/// So few degrees up to the horizon show no period.
const MAX_EXCEPTIONS: usize = 2;

/// Where some conditions hold together. Each is read only where those before it hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// Those on the degree alone are kept as the degrees that meet them, far beyond the sample.
    pub degrees: Vec<usize>,
    pub conditions: Vec<Expr>,
}

pub struct Regions<'b> {
    pub bench: &'b Bench<'b>,
    pub spots: &'b Spots,
    known: RefCell<Vec<(Expr, Truths)>>,
}

/// One for each point; `None` where a condition is undefined.
type Truths = Vec<Option<bool>>;

/// Whether a short period picks them; if it is too long to be seen, the condition must stay as it is.
fn is_a_class(admitted: &[usize], members: &[usize]) -> bool {
    let is_late = |n: &&usize| **n >= FIRST_REGULAR;
    let left_out = admitted.iter().filter(is_late).count() - members.iter().filter(is_late).count();
    left_out == 0 || left_out > MAX_EXCEPTIONS && DegreeClass::guess(admitted, members).is_periodic()
}

fn is_equation(condition: &Expr) -> bool {
    matches!(&condition.kind, Kind::Compare(_, rest) if rest[0].0 == Relation::Equal)
        && length(condition) <= SHORT
}

impl<'b> Regions<'b> {
    pub fn new(bench: &'b Bench<'b>, spots: &'b Spots) -> Regions<'b> {
        Regions { bench, spots, known: RefCell::default() }
    }

    fn truths_of(&self, condition: &Expr) -> Truths {
        let mut known = self.known.borrow_mut();
        let at = known.iter().position(|own| own.0 == *condition).unwrap_or_else(|| {
            let reading = self.bench.read(condition);
            known.push((condition.clone(), self.spots.iter().map(|spot| reading.holds(spot)).collect()));
            known.len() - 1
        });
        known[at].1.clone()
    }

    pub fn of(&self, all: &[Expr]) -> Region {
        let mut region = self.as_written(all);
        for condition in std::mem::take(&mut region.conditions) {
            match self.degrees_with(&condition, &region.degrees) {
                Some(degrees) if is_a_class(&region.degrees, &degrees) => region.degrees = degrees,
                _ => region.conditions.push(condition),
            }
        }
        region
    }

    pub fn as_written(&self, all: &[Expr]) -> Region {
        let needed = all.iter().filter(|own| !self.follows_from_parameters(own));
        let conditions = needed.sorted_by_key(|own| !self.bench.tidy.is_number(own)).cloned().collect();
        Region { degrees: self.bench.topic.degrees.clone(), conditions }
    }

    /// The sample has most small choices of the parameters, and so shows what holds of them all.
    fn follows_from_parameters(&self, condition: &Expr) -> bool {
        let tidy = &self.bench.tidy;
        let is_small =
            |part: &Expr| *part != tidy.ground && part.as_integer().is_none_or(|own| own <= MAX_WRITTEN);
        self.bench.parameters().next().is_some()
            && tidy.is_number(condition)
            && condition.descendants().all(is_small)
            && self.bench.always(condition, self.spots)
    }

    fn degrees_with(&self, condition: &Expr, among: &[usize]) -> Option<Vec<usize>> {
        let topic = self.bench.topic;
        let is_other = |name: &str| name != "gcd" && *name != *topic.inquiry.claim.fields.degree_name;
        let truths = topic.truths(Some(condition).filter(|own| !own.mentions(&is_other))?, among)?;
        Some(among.iter().zip(truths).filter(|own| own.1).map(|own| *own.0).collect())
    }

    pub fn truths(&self, Region { degrees, conditions }: &Region) -> Truths {
        let mut truths =
            self.spots.iter().map(|spot| Some(degrees.contains(&spot.probe.field.n()))).collect_vec();
        for condition in conditions {
            let own = self.truths_of(condition);
            truths
                .iter_mut()
                .zip(own.iter())
                .filter(|own| *own.0 == Some(true))
                .for_each(|(truth, own)| *truth = *own);
        }
        truths
    }

    /// Leaves out what `is_fine` can do without: equations last, and otherwise the longest first.
    fn pruned(&self, mut region: Region, is_fine: impl Fn(&Truths) -> bool) -> Region {
        for condition in region
            .conditions
            .clone()
            .iter()
            .rev()
            .sorted_by_key(|own| (is_equation(own), std::cmp::Reverse(length(own))))
        {
            if self.degrees_with(condition, &region.degrees).is_some_and(|own| own != region.degrees) {
                continue;
            }
            let conditions = region.conditions.iter().filter(|own| *own != condition).cloned().collect();
            let fewer = Region { conditions, ..region.clone() };
            region = if is_fine(&self.truths(&fewer)) { fewer } else { region };
        }
        region
    }

    pub fn shortest(&self, region: &Region) -> Region {
        let truths = self.truths(region);
        self.pruned(region.clone(), |own| *own == truths)
    }

    fn any(&self, regions: &[Region]) -> Truths {
        let all = regions.iter().map(|own| self.truths(own)).collect_vec();
        (0..self.spots.len()).map(|at| Some(all.iter().any(|own| own[at] == Some(true)))).collect()
    }

    /// Their union, as one region if their conditions allow it.
    pub fn united(&self, regions: &[Region]) -> Vec<Region> {
        let whole = self.any(regions);
        let covers = |own: &Truths| {
            own.iter().zip(&whole).all(|(own, whole)| *whole == Some(false) || *own == Some(true))
        };
        let is_inside =
            |own: &Truths| own.iter().zip(&whole).all(|(own, whole)| *own == Some(false) || *own == *whole);
        let degrees = regions.iter().flat_map(|own| own.degrees.clone()).sorted().dedup().collect_vec();
        let mut common = Region { degrees: degrees.clone(), conditions: Vec::new() };
        for condition in regions.iter().flat_map(|own| &own.conditions) {
            if !common.conditions.contains(condition) && covers(&self.truths_of(condition)) {
                common.conditions.push(condition.clone());
            }
        }
        if !regions.is_empty() && self.truths(&common) == whole {
            return vec![self.shortest(&common)];
        }
        let mut parts = Vec::<Region>::new();
        for region in regions.iter().map(|own| self.pruned(own.clone(), is_inside)) {
            let wider = Region { degrees: degrees.clone(), ..region.clone() };
            let region = if is_inside(&self.truths(&wider)) { wider } else { region };
            match parts.iter_mut().find(|own| own.conditions == region.conditions) {
                Some(like) => {
                    like.degrees = like.degrees.iter().copied().merge(region.degrees).dedup().collect()
                }
                None => parts.push(region),
            }
        }
        for at in (0..parts.len()).rev() {
            let others = [&parts[..at], &parts[at + 1..]].concat();
            parts = if self.any(&others) == whole { others } else { parts };
        }
        parts
    }

    /// Whether the map permutes at just the points of these.
    pub fn are_the_permutations(&self, regions: &[Region]) -> bool {
        self.any(regions).into_iter().eq(self.spots.iter().map(|spot| Some(spot.permutes)))
    }

    pub fn conditions(&self, region: &Region) -> Vec<Expr> {
        [self.bench.topic.conditions(&region.degrees), region.conditions.clone()].concat()
    }
}
