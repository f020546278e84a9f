//! Solves a map in each of its cases, at points that meet even the rare ones.

use std::rc::Rc;

use itertools::Itertools;

use super::bench::{Bench, Spot, Spots, applied, equal};
use super::definitions::unfolded;
use super::nonzero::indivisible;
use super::shrink::Shrinker;
use super::solver::{Goal, Halt, Solver, Style};
use crate::argument::Move;
use crate::syntax::{Expr, StatementKind};

const MAX_SPLITS: usize = 12;
/// More points are sought where a condition has fewer than this on one side, at most so often.
const ENOUGH: usize = 6;
const ROUNDS: usize = 3;

#[derive(Clone)]
pub struct Case {
    pub conditions: Vec<Expr>,
    /// Those of the conditions that only ask for a suitable x.
    pub auxiliary: Vec<Expr>,
    pub formula: Expr,
    pub moves: Vec<Move>,
}

pub struct Search<'b> {
    pub bench: &'b Bench<'b>,
    pub shrinker: &'b Shrinker<'b>,
    pub goal: Goal,
    pub style: Style,
    /// Each case starts with one of these lists of conditions.
    pub starts: &'b [Vec<Expr>],
}

/// The map's image of the argument, through the script's own definitions.
pub fn spelled_out(bench: &Bench) -> Expr {
    let is_wanted = |arguments: &[Expr]| arguments.iter().any(|own| bench.tidy.reads_argument(own));
    bench.preamble.iter().rev().fold(applied(&bench.map, &bench.tidy.x()), |image, statement| match statement
    {
        StatementKind::Let(equation) => {
            let is_number = equation.body.as_integer().is_some();
            unfolded(&image, equation, &|arguments| is_number || is_wanted(arguments)).unwrap_or(image)
        }
        _ => image,
    })
}

impl Search<'_> {
    /// `None` unless each case is solved. It adds to the spots.
    pub fn cases(&self, spots: &mut Vec<Rc<Spot>>) -> Option<Vec<Case>> {
        let (bench, image, mut aims) = (self.bench, spelled_out(self.bench), Vec::new());
        if !bench.always(&equal(&image, &applied(&bench.map, &bench.tidy.x())), spots) {
            return None;
        }
        for round in 1.. {
            let cases =
                self.starts.iter().map(|start| self.within(&image, start, spots, &mut (0..MAX_SPLITS)));
            let cases = cases.collect::<Option<Vec<_>>>()?.concat();
            let before = spots.len();
            for aim in self.rare(&cases, spots).into_iter().filter(|_| round < ROUNDS) {
                if !aims.contains(&aim) {
                    spots.extend(bench.aimed(&aim));
                    aims.push(aim);
                }
            }
            if spots.len() == before {
                return Some(cases);
            }
        }
        None
    }

    /// The ways into a case and out of it that few points take.
    fn rare(&self, cases: &[Case], spots: &Spots) -> Vec<Vec<Expr>> {
        let (tidy, permutes) = (&self.bench.tidy, self.bench.permutes());
        let mut rare =
            Vec::from_iter((cases.is_empty() && self.goal == Goal::Inverse).then(|| vec![permutes]));
        for Case { conditions, .. } in cases {
            let mut inside = spots.to_vec();
            for (at, condition) in conditions.iter().enumerate() {
                let (reading, count) = (self.bench.read(condition), inside.len());
                inside.retain(|spot| reading.holds(spot) == Some(true));
                rare.extend(
                    (count - inside.len() < ENOUGH)
                        .then(|| [&conditions[..at], &[tidy.denied(condition)]].concat()),
                );
            }
            rare.extend((inside.len() < 2 * ENOUGH).then(|| conditions.clone()));
        }
        rare
    }

    fn within(
        &self,
        image: &Expr,
        given: &[Expr],
        spots: &Spots,
        splits: &mut std::ops::Range<usize>,
    ) -> Option<Vec<Case>> {
        let mut solver = Solver::new(self.bench, self.shrinker, self.goal, self.style, spots);
        given.iter().for_each(|condition| solver.suppose(condition));
        let characteristics =
            solver.live().map(|spot| spot.probe.field.characteristic()).unique().collect_vec();
        match characteristics[..] {
            [] => return Some(Vec::new()),
            [p] if solver.tidy.characteristic.is_none() => {
                solver.suppose(&solver.tidy.denied(&indivisible(&solver.tidy.ground, p as i64)));
                solver.tidy.characteristic = Some(p);
            }
            _ => {}
        }
        let solved = match self.goal {
            Goal::Inverse => solver.invert(image),
            Goal::Kernel => solver.kernel(image),
        };
        match solved {
            Ok(formula) => {
                let is_right = self.goal.is_met(self.bench, &formula, &solver.spots);
                let Solver { conditions, auxiliary, moves, .. } = solver;
                is_right.then(|| vec![Case { conditions, auxiliary, formula, moves }])
            }
            Err(Halt::Split(condition)) => {
                splits.next()?;
                let sides = [solver.tidy.denied(&condition), condition].into_iter().rev();
                let cases = sides.map(|side| {
                    self.within(image, &[&solver.conditions[..], &[side]].concat(), spots, splits)
                });
                Some(cases.collect::<Option<Vec<_>>>()?.concat())
            }
            Err(Halt::Singular | Halt::Unknown) => None,
        }
    }
}
