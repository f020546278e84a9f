//! Shortens a formula while it keeps its values at some points.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::bench::{Bench, Reading, Spot, Spots};
use super::length::length;
use super::tidy::{Monomial, Tidy, terms};
use crate::field::Element;
use crate::syntax::{Expr, Kind};

const MAX_SPOTS: usize = 160;
/// With fewer points, too much would agree by chance.
const LEAST_SPOTS: usize = 8;
const MAX_VARIABLES: usize = 4;
const MAX_LENGTH: usize = 400;

pub struct Shrinker<'b> {
    bench: &'b Bench<'b>,
    /// Short formulas that a part may be equal to, the shortest first. With none, nothing is shortened.
    bank: Vec<(Expr, Reading<'b>)>,
}

/// Which child leads to a part, at each level.
type Path = Vec<usize>;

impl<'b> Shrinker<'b> {
    pub fn idle(bench: &'b Bench<'b>) -> Shrinker<'b> {
        Shrinker { bench, bank: Vec::new() }
    }

    pub fn new(bench: &'b Bench<'b>) -> Shrinker<'b> {
        let tidy = &bench.tidy;
        let names = bench.variables().into_iter().take(MAX_VARIABLES).collect_vec();
        let single =
            names.iter().flat_map(|own| [own.clone(), tidy.div(&Expr::integer(1), own)]).collect_vec();
        let pairs = names
            .iter()
            .array_combinations()
            .flat_map(|[a, b]| [tidy.mul(a, b), tidy.div(a, b), tidy.div(b, a)]);
        let scaled = single.iter().map(|own| tidy.mul(own, &tidy.x()));
        let products = single.iter().cloned().chain(pairs).chain([tidy.x()]).chain(scaled).collect_vec();
        let traces = products.iter().map(|own| tidy.trace(own, None)).collect_vec();
        let numbers = [0, 1, 2].map(Expr::integer).into_iter().chain([tidy.degree.0.clone()]);
        let all = numbers.chain(products).chain(traces).sorted_by_key(length);
        Shrinker { bench, bank: all.map(|own| (own.clone(), bench.read(&own))).collect() }
    }

    pub fn shrunk(&self, formula: &Expr, spots: &Spots) -> Expr {
        if self.bank.is_empty() || spots.len() < LEAST_SPOTS || !(2..MAX_LENGTH).contains(&length(formula)) {
            return formula.clone();
        }
        let reading = self.bench.read(formula);
        let known = spots
            .iter()
            .filter_map(|spot| Some((spot.clone(), reading.at(spot)?)))
            .take(MAX_SPOTS)
            .collect_vec();
        let (mut best, mut settled, mut at) = (formula.clone(), Vec::new(), 0);
        while let Some(path) = paths(&best, &self.bench.tidy)
            .get(at)
            .filter(|_| known.len() >= LEAST_SPOTS && !self.bench.is_stopped())
        {
            let part =
                path.iter().fold(&mut best, |own, child| own.children_mut().swap_remove(*child)).clone();
            let equal = (!settled.contains(&part)).then(|| self.equal_to(&part, &known)).flatten();
            let others = equal.into_iter().chain(rewritings(&part, &self.bench.tidy));
            let mut shorter = others
                .map(|own| with(&best, path, own, &self.bench.tidy))
                .filter(|own| length(own) < length(&best));
            match shorter.find(|own| self.agrees(own, &known)) {
                Some(shorter) => (best, at) = (shorter, 0),
                None => {
                    settled.push(part);
                    at += 1;
                }
            }
        }
        best
    }

    fn agrees(&self, formula: &Expr, known: &[(Rc<Spot>, Element)]) -> bool {
        let reading = self.bench.read(formula);
        known.iter().all(|(spot, value)| reading.at(spot).as_ref() == Some(value))
    }

    /// A shorter formula of the bank, or its negative.
    fn equal_to(&self, part: &Expr, known: &[(Rc<Spot>, Element)]) -> Option<Expr> {
        let (size, tidy) = (length(part), &self.bench.tidy);
        let reading = Some(part).filter(|own| own.as_integer().is_none()).map(|own| self.bench.read(own))?;
        let (first, mut values) = (reading.at(&known[0].0)?, Vec::new());
        values.push(Some(first));
        let shorter =
            self.bank.iter().take_while(|own| length(&own.0) < size || own.0.as_integer().is_some());
        iproduct!(shorter, [false, true]).find_map(|((formula, other), is_negated)| {
            let agrees = known.iter().enumerate().all(|(at, (spot, _))| {
                values.extend((at == values.len()).then(|| reading.at(spot)));
                other.at(spot).map(|own| if is_negated { spot.probe.field.neg(&own) } else { own })
                    == values[at]
            });
            agrees.then(|| if is_negated { tidy.neg(formula) } else { formula.clone() })
        })
    }
}

/// Of all parts that are elements, each before those within it.
fn paths(formula: &Expr, tidy: &Tidy) -> Vec<Path> {
    let (open, mut formula) = (tidy.open_children(formula), formula.clone());
    let children = formula.children_mut();
    let inner = open
        .into_iter()
        .flat_map(|at| paths(children[at], tidy).into_iter().map(move |path| [vec![at], path].concat()));
    [Vec::new()].into_iter().chain(inner).collect()
}

fn with(formula: &Expr, path: &[usize], part: Expr, tidy: &Tidy) -> Expr {
    let Some((first, rest)) = path.split_first() else { return part };
    let mut formula = formula.clone();
    let child = formula.children_mut().swap_remove(*first);
    *child = with(child, rest, part, tidy);
    tidy.rebuilt(&formula)
}

/// With a term or a factor left out, a common factor drawn out, or a bracket opened.
fn rewritings(part: &Expr, tidy: &Tidy) -> Vec<Expr> {
    match &part.kind {
        Kind::Sum(_) => {
            let all = terms(part);
            let fewer = (0..all.len()).map(|at| tidy.sum([&all[..at], &all[at + 1..]].concat()));
            let factors = all.iter().flat_map(|term| {
                let Monomial { coefficient, factors } = tidy.monomial(term);
                factors
                    .into_iter()
                    .map(|(base, power)| (base, power.signum()))
                    .chain([(Expr::ratio(&coefficient.denominator().ratio()), -1)])
            });
            let drawn = factors.filter_map(|(base, sign)| {
                let factor = tidy.power(&base, &sign.into());
                let has = |term: &&Expr| length(&tidy.div(term, &factor)) < length(term) || **term == factor;
                let (with, without): (Vec<_>, Vec<_>) = all.iter().partition(has);
                let drawn = tidy.mul(&factor, &tidy.sum(with.iter().map(|term| tidy.div(term, &factor))));
                (with.len() > 1).then(|| tidy.sum([drawn].into_iter().chain(without.into_iter().cloned())))
            });
            fewer.chain(drawn).collect()
        }
        Kind::Product(_) | Kind::Power(..) => {
            let Monomial { coefficient, factors } = tidy.monomial(part);
            let changed = (0..factors.len()).flat_map(|at| {
                let others = tidy.written(&Monomial {
                    coefficient: coefficient.clone(),
                    factors: [&factors[..at], &factors[at + 1..]].concat(),
                });
                let opened = (factors[at].1 == 1)
                    .then(|| tidy.sum(terms(&factors[at].0).iter().map(|term| tidy.mul(&others, term))));
                [others].into_iter().chain(opened)
            });
            changed.collect()
        }
        _ => Vec::new(),
    }
}
