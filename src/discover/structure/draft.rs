//! From solved cases to a theorem: the criterion, and a claim for each case that needs its own formula.

use std::rc::Rc;

use itertools::Itertools;

use super::bench::{Bench, Spot, Spots, applied};
use super::cases::{self, Search};
use super::definitions::unfolded;
use super::length::length;
use super::naming::{name_repeated, write_out};
use super::regions::{Region, Regions};
use super::shrink::Shrinker;
use super::solver::{Goal, Style};
use crate::argument::{Line, Move, Remark};
use crate::discover::judged::Judged;
use crate::discover::theorem::{Case, Sought, Theorem};
use crate::discover::topic::Topic;
use crate::judge::Failure;
use crate::report::{Clause, Note};
use crate::syntax::{Assumption, Expr};

/// The shortest draft gives way to a plainer one once its automata grow this large.
const SHORT_STATES: usize = 4_000;
const SHORT_CRITERION: usize = 60;

struct Drafter<'b> {
    bench: &'b Bench<'b>,
    shrinker: &'b Shrinker<'b>,
    regions: Regions<'b>,
    style: Style,
}

/// A theorem that the map's structure gives: one that is proved, or else the first that no trial refuted.
pub fn theorem(topic: &Topic, map: &Expr, sought: Sought) -> Result<Option<Judged>, Failure> {
    let Some(bench) = &Bench::new(topic, map) else { return Ok(None) };
    let (mut spots, mut first) = (bench.spots(), None::<Judged>);
    let (shrinker, idle, mut tried) = (Shrinker::new(bench), Shrinker::idle(bench), Vec::new());
    for style in [Style::Short, Style::Plain, Style::Raw] {
        let Some(draft) =
            drafted(bench, if style == Style::Raw { &idle } else { &shrinker }, &mut spots, sought, style)
        else {
            break;
        };
        let (statements, is_short) = (draft.script(topic).statements(), style == Style::Short);
        if tried.contains(&statements) {
            continue;
        }
        let judged = draft.tried(topic, sought, is_short.then_some(SHORT_STATES))?;
        let judgement = judged.judgement();
        if judgement.is_proved() {
            return Ok(Some(judged));
        }
        let is_too_large = judgement.notes.iter().any(Note::is_of_a_limit);
        // The same script may yet be proved with the full limit.
        tried.extend((!(is_short && is_too_large)).then_some(statements));
        // What stopped the shortest draft is no limit that the user could raise.
        first = judgement
            .holds()
            .then_some(judged)
            .filter(|_| first.is_none() || style == Style::Plain && is_too_large)
            .or(first);
        if is_too_large && style == Style::Plain {
            break;
        }
    }
    Ok(first)
}

fn drafted(
    bench: &Bench,
    shrinker: &Shrinker,
    spots: &mut Vec<Rc<Spot>>,
    sought: Sought,
    style: Style,
) -> Option<Theorem> {
    let search = |goal, starts: &[Vec<Expr>], spots: &mut Vec<Rc<Spot>>| {
        Search { bench, shrinker, goal, style, starts }.cases(spots)
    };
    let solved = search(Goal::Inverse, &[Vec::new()], Some(&mut *spots).filter(|own| !own.is_empty())?)?;
    let shown = match sought {
        Sought::Nothing => Vec::new(),
        Sought::Inverse(_) => solved.clone(),
        Sought::Kernel => search(Goal::Kernel, &ways_to_fail(&Regions::new(bench, spots), &solved), spots)?,
    };
    Drafter { bench, shrinker, regions: Regions::new(bench, spots), style }.theorem(&solved, shown, sought)
}

/// Each condition of the criterion may be the first that fails.
fn ways_to_fail(regions: &Regions, solved: &[cases::Case]) -> Vec<Vec<Expr>> {
    let (bench, united) =
        (regions.bench, regions.united(&solved.iter().map(|own| regions.of(&own.conditions)).collect_vec()));
    match &united.iter().map(|own| regions.conditions(own)).collect_vec()[..] {
        [] => vec![Vec::new()],
        [only] => (0..only.len()).map(|at| [&only[..at], &[bench.tidy.denied(&only[at])]].concat()).collect(),
        _ => vec![vec![bench.tidy.denied(&bench.permutes())]],
    }
}

/// Changes some formulas together.
fn edit<'e>(slots: impl Iterator<Item = &'e mut Expr>, change: impl FnOnce(&mut [Expr])) {
    let slots = slots.collect_vec();
    let mut formulas = slots.iter().map(|own| (**own).clone()).collect_vec();
    change(&mut formulas);
    slots.into_iter().zip(formulas).for_each(|(slot, formula)| *slot = formula);
}

fn formulas_of(cases: &mut [Case]) -> impl Iterator<Item = &mut Expr> {
    cases.iter_mut().flat_map(|Case { given, auxiliary, sides: [_, right], .. }| {
        given.formulas_mut().chain(auxiliary.iter_mut().map(|own| &mut own.0)).chain([right])
    })
}

impl Drafter<'_> {
    fn region(&self, case: &cases::Case) -> Region {
        let Drafter { regions, style, .. } = self;
        if *style == Style::Raw { regions.as_written(&case.conditions) } else { regions.of(&case.conditions) }
    }

    fn theorem(&self, solved: &[cases::Case], shown: Vec<cases::Case>, sought: Sought) -> Option<Theorem> {
        let (bench, regions) = (self.bench, solved.iter().map(|own| self.region(own)).collect_vec());
        if !self.regions.are_the_permutations(&regions) {
            return None;
        }
        let united = if self.style == Style::Raw { regions } else { self.regions.united(&regions) };
        let mut criterion = united.iter().map(|own| self.clause(own)).collect_vec();
        let goal = if matches!(sought, Sought::Kernel) { Goal::Kernel } else { Goal::Inverse };
        let mut told = solved
            .iter()
            .map(|own| (self.clause(&self.regions.shortest(&self.region(own))), own.moves.clone()))
            .collect_vec();

        let merged = self.merged(shown, goal);
        let mut cases: Vec<Case> =
            merged.iter().map(|(region, case)| self.case(region, case, sought)).collect::<Option<_>>()?;
        let all = bench.definitions.borrow().clone();
        let mut definitions = all.clone();
        edit(
            criterion.iter_mut().flat_map(Clause::formulas_mut).chain(formulas_of(&mut cases)),
            |formulas| write_out(bench, &mut definitions, formulas),
        );
        for (case, (region, _)) in
            cases.iter_mut().zip(&merged).filter(|_| goal == Goal::Inverse && self.style == Style::Short)
        {
            case.sides[1] = self.shrinker.shrunk(&case.sides[1], &self.spots_in(region));
        }
        definitions = definitions.needed_by(
            criterion
                .iter_mut()
                .flat_map(Clause::formulas_mut)
                .chain(formulas_of(&mut cases))
                .map(|own| &*own),
        );
        // A short criterion reads best as it is.
        let is_long =
            criterion.iter().flat_map(Clause::formulas).map(length).sum::<usize>() > SHORT_CRITERION;
        let named = criterion.iter_mut().flat_map(Clause::formulas_mut).filter(|_| is_long);
        edit(named.chain(formulas_of(&mut cases)), |formulas| {
            name_repeated(bench, &mut definitions, formulas)
        });

        // The telling speaks of no name that the script has lost.
        let mut said = told
            .iter_mut()
            .flat_map(|(clause, moves)| {
                clause.formulas_mut().chain(moves.iter_mut().flat_map(Move::formulas_mut))
            })
            .collect_vec();
        for lost in all
            .0
            .iter()
            .rev()
            .filter(|own| !definitions.0.iter().any(|kept| kept.0 == own.0 && kept.1.name == own.1.name))
        {
            said.iter_mut().for_each(|own| **own = unfolded(own, &lost.1, &|_| true).unwrap_or(own.clone()));
        }
        let (slots, mut equations) =
            (criterion.iter_mut().flat_map(Clause::formulas_mut).chain(formulas_of(&mut cases)), Vec::new());
        edit(slots.chain(said), |formulas| {
            equations = definitions.relettered(formulas, bench.topic).taking_indices(&bench.head(), formulas)
        });

        let needs_argument =
            !cases.is_empty() && formulas_of(&mut cases).any(|own| bench.tidy.reads_argument(own));
        Some(Theorem {
            map: bench.map.clone(),
            preamble: if needs_argument || matches!(sought, Sought::Inverse(None)) && !cases.is_empty() {
                bench.preamble.clone()
            } else {
                bench.topic.preamble()
            },
            definitions: equations,
            criterion,
            cases,
            is_about_permutations: goal == Goal::Inverse,
            lines: lines(told),
        })
    }

    fn spots_in(&self, region: &Region) -> Box<Spots> {
        self.regions
            .spots
            .iter()
            .zip(self.regions.truths(region))
            .filter(|own| own.1 == Some(true))
            .map(|own| own.0.clone())
            .collect()
    }

    /// A case is dropped if a formula that is no longer holds there too, and the two make one region.
    fn merged(&self, cases: Vec<cases::Case>, goal: Goal) -> Vec<(Region, cases::Case)> {
        let mut all = cases.into_iter().map(|own| (self.region(&own), own)).collect_vec();
        if self.style == Style::Raw {
            return all;
        }
        for (into, from) in (0..all.len())
            .sorted_by_key(|&at| length(&all[at].1.formula))
            .array_combinations()
            .flat_map(|[a, b]| [(a, b), (b, a)])
        {
            let is_open = [into, from]
                .iter()
                .all(|&at| !all[at].0.degrees.is_empty() && all[at].1.auxiliary.is_empty());
            if is_open
                && goal.is_met(self.bench, &all[into].1.formula, &self.spots_in(&all[from].0))
                && let [both] = &self.regions.united(&[all[into].0.clone(), all[from].0.clone()])[..]
            {
                all[into].0 = both.clone();
                all[from].0.degrees.clear();
            }
        }
        all.retain(|own| !own.0.degrees.is_empty());
        for (region, case) in &mut all {
            *region = self.regions.shortest(region);
            if goal == Goal::Inverse && self.style == Style::Short {
                case.formula = self.shrinker.shrunk(&case.formula, &self.spots_in(region));
            }
        }
        all
    }

    fn clause(&self, region: &Region) -> Clause {
        let (conditions, others) = self
            .regions
            .conditions(region)
            .into_iter()
            .partition::<Vec<_>, _>(|own| self.bench.tidy.is_number(own));
        Clause { conditions, assumptions: others.into_iter().map(Assumption).collect() }
    }

    fn case(&self, region: &Region, case: &cases::Case, sought: Sought) -> Option<Case> {
        let (bench, tidy, mut given) = (self.bench, &self.bench.tidy, self.clause(region));
        let (function, right) = match sought {
            Sought::Inverse(Some(value)) => ("inverse", tidy.at(&case.formula, value)?),
            Sought::Inverse(None) => ("inverse", case.formula.clone()),
            _ => ("kernel", case.formula.clone()),
        };
        let left = Expr::call(function, vec![bench.map.clone()]);
        let left = if let Sought::Inverse(value) = sought {
            applied(&left, value.unwrap_or(&tidy.x()))
        } else {
            left
        };
        let auxiliary = given.assumptions.extract_if(.., |own| case.auxiliary.contains(&own.0)).collect();
        let title = bench.topic.inquiry.statement.name.clone().unwrap_or(function.to_owned());
        Some(Case { title, given, auxiliary, sides: [left, right] })
    }
}

fn lines(told: Vec<(Clause, Vec<Move>)>) -> Vec<Line> {
    let (mut lines, has_several) = (Vec::new(), told.len() > 1);
    for (at, (clause, moves)) in told.into_iter().enumerate() {
        lines.extend(has_several.then(|| Remark::Case(at + 1, clause.formulas().cloned().collect()).into()));
        let steps = moves.into_iter().dedup().map(|own| Line::from(Remark::Solving(own)));
        lines.extend(steps.map(|line| Line { depth: has_several.into(), ..line }));
    }
    lines
}
