//! The state of one case of a solution: the conditions that it has met so far, and the points that meet them.

use std::rc::Rc;

use itertools::Itertools;

use super::bench::{Bench, Spot, Spots, applied, equal};
use super::definitions::Role;
use super::length::length;
use super::nonzero::Orders;
use super::shrink::Shrinker;
use super::tidy::Tidy;
use crate::argument::Move;
use crate::syntax::{Expr, Kind};

/// A longer image gets a name before it is used.
const SHORT: usize = 14;

#[derive(Debug)]
pub enum Halt {
    /// There are live points on both sides of this condition, and each side needs its own formula.
    Split(Expr),
    /// The part that was to be inverted has no inverse in this case.
    Singular,
    Unknown,
}

pub type Solved<T> = Result<T, Halt>;

/// What is sought: an inverse where the map permutes, or a kernel where it does not.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Inverse,
    Kernel,
}

/// How a theorem is written. A sample can mislead, and a shorter formula can be harder to prove.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// With all that the conditions of a case allow.
    Short,
    /// Its formulas are identities, and each map is applied to one term.
    Plain,
    /// Nothing is left out on the strength of the sample.
    Raw,
}

#[derive(Clone)]
pub struct Solver<'b> {
    pub bench: &'b Bench<'b>,
    pub shrinker: &'b Shrinker<'b>,
    pub goal: Goal,
    pub style: Style,
    /// It knows the characteristic, if this case has only one.
    pub tidy: Tidy,
    pub everywhere: &'b Spots,
    pub spots: Vec<Rc<Spot>>,
    pub conditions: Vec<Expr>,
    /// Those of the conditions that only ask for a suitable x.
    pub auxiliary: Vec<Expr>,
    pub orders: Orders,
    pub moves: Vec<Move>,
}

impl Goal {
    fn concerns(self, spot: &Spot) -> bool {
        spot.permutes == (self == Goal::Inverse)
    }

    /// Whether a formula is what is sought, at those of the points that it concerns.
    pub fn is_met(self, bench: &Bench, formula: &Expr, spots: &Spots) -> bool {
        let reading = bench.read(&match self {
            Goal::Inverse => equal(&applied(&bench.map, formula), &bench.tidy.x()),
            Goal::Kernel => equal(&Expr::call("kernel", vec![bench.map.clone()]), formula),
        });
        // Two sets may be too large to compare.
        let is_met = |truth: Option<bool>| truth.unwrap_or(self == Goal::Kernel);
        spots.iter().filter(|spot| self.concerns(spot)).all(|spot| is_met(reading.holds(spot)))
    }
}

impl<'b> Solver<'b> {
    pub fn new(
        bench: &'b Bench<'b>,
        shrinker: &'b Shrinker<'b>,
        goal: Goal,
        style: Style,
        everywhere: &'b Spots,
    ) -> Solver<'b> {
        let (tidy, (conditions, auxiliary, moves)) = (bench.tidy.clone(), Default::default());
        let (spots, orders) = (everywhere.to_vec(), vec![(tidy.degree.clone(), None)]);
        Solver { bench, shrinker, goal, style, tidy, everywhere, spots, conditions, auxiliary, orders, moves }
    }

    pub fn x(&self) -> Expr {
        self.tidy.x()
    }

    /// The points at which there is something to find.
    pub fn live(&self) -> impl Iterator<Item = &Rc<Spot>> {
        self.spots.iter().filter(|spot| self.goal.concerns(spot))
    }

    pub fn suppose(&mut self, condition: &Expr) {
        if !self.conditions.contains(condition) {
            let reading = self.bench.read(condition);
            self.spots.retain(|spot| reading.holds(spot) == Some(true));
            self.conditions.push(condition.clone());
        }
    }

    /// Whether it holds throughout this case, also at the points that are not live.
    pub fn always(&self, condition: &Expr) -> bool {
        self.bench.always(condition, &self.spots)
    }

    /// Whether it holds at each live point. If so, it is a condition of the case.
    pub fn holds(&mut self, condition: &Expr) -> bool {
        let reading = self.bench.read(condition);
        let holds = self.live().all(|spot| reading.holds(spot) == Some(true));
        if holds && !self.always(condition) {
            self.suppose(condition);
        }
        holds
    }

    pub fn decide(&mut self, condition: &Expr) -> Solved<bool> {
        let reading = self.bench.read(condition);
        let truths: Option<Vec<bool>> = self.live().map(|spot| reading.holds(spot)).collect();
        match truths.filter(|_| !self.bench.is_stopped()).ok_or(Halt::Unknown)?.into_iter().all_equal_value()
        {
            Ok(truth) => {
                self.suppose(&if truth { condition.clone() } else { self.tidy.denied(condition) });
                Ok(truth)
            }
            Err(_) => Err(Halt::Split(condition.clone())),
        }
    }

    /// Goes on only where a determinant is not zero.
    pub fn require(&mut self, determinant: &Expr) -> Solved<()> {
        let conditions = self.tidy.nonzero(determinant, &self.orders).ok_or(Halt::Singular)?;
        conditions.iter().try_for_each(|condition| self.insist(condition))
    }

    pub fn insist(&mut self, condition: &Expr) -> Solved<()> {
        if self.decide(condition)? { Ok(()) } else { Err(Halt::Singular) }
    }

    /// A method that leads nowhere leaves no trace.
    pub fn attempt<T>(&mut self, method: impl FnOnce(&mut Self) -> Solved<T>) -> Solved<Option<T>> {
        let before = self.clone();
        match method(self) {
            Err(Halt::Unknown) => {
                *self = before;
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// `None` if the part is singular; that it is then stays among the conditions.
    pub fn unless_singular<T>(&mut self, method: impl FnOnce(&mut Self) -> Solved<T>) -> Solved<Option<T>> {
        let told = self.moves.len();
        match method(self) {
            Err(Halt::Singular) => {
                self.moves.truncate(told);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// A short formula with the same values in this case.
    pub fn simplest(&self, formula: &Expr) -> Expr {
        self.shrinker.shrunk(formula, &self.spots)
    }

    /// The same, with the same values in all cases: it may then serve in one criterion for them all.
    pub fn simplest_everywhere(&self, formula: &Expr) -> Expr {
        self.shrinker.shrunk(formula, self.everywhere)
    }

    /// The small integer that it is throughout this case.
    pub fn constant(&self, formula: &Expr) -> Option<i64> {
        let (reading, most) =
            (self.bench.read(formula), self.tidy.characteristic.map_or(9, |p| p.min(64) as i64 / 2));
        (0..=most).flat_map(|size| [size, -size]).find(|value| {
            self.spots
                .iter()
                .all(|spot| reading.at(spot) == Some(spot.probe.field.big_integer(&(*value).into())))
        })
    }

    /// An image of the argument, under a name if it is long.
    pub fn named(&self, image: &Expr) -> Expr {
        if length(image) <= SHORT && image.descendants().all(|part| !matches!(part.kind, Kind::Big(..))) {
            return image.clone();
        }
        let (mut definitions, argument) = (self.bench.definitions.borrow_mut(), Some(&self.tidy.argument));
        applied(
            &Expr::name(definitions.define(Role::Map, argument, |_| image.clone(), self.bench.topic)),
            &self.x(),
        )
    }

    pub fn at(&self, image: &Expr, value: &Expr) -> Solved<Expr> {
        if *value == self.x() {
            return Ok(image.clone());
        }
        self.tidy.at(&self.named(image), value).ok_or(Halt::Unknown)
    }

    /// Whether `inverse` undoes `image` wherever the map permutes.
    pub fn undoes(&self, inverse: &Expr, image: &Expr) -> bool {
        let mut definitions = self.bench.definitions.borrow().clone();
        let name =
            definitions.define(Role::Map, Some(&self.tidy.argument), |_| image.clone(), self.bench.topic);
        let reading =
            self.bench.read_with(&definitions, &equal(&applied(&Expr::name(name), inverse), &self.x()));
        self.live().all(|spot| reading.holds(spot) == Some(true))
    }
}
