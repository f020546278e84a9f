//! Writes fitted pieces in a paper's notation: traces, norms, `c<I>` and `c[I]`, and `sum` only where those fail.

mod integer;
mod map;
mod product;

use std::collections::BTreeMap;

use itertools::Itertools;

use super::fit::{
    Characteristic, Congruence, FIRST_INDEX, Factor, Interval, Piece, Place, Point, Shape, Slot,
};
pub use integer::residue_condition;
pub use map::{MapNames, divided};
use product::List;
pub use product::{Atom, Product, Rank, added, grouped, sum as sum_of_products};

/// Cases on an index are worth this many characters for each set that they turn into runs.
const SET_PENALTY: usize = 30;
const MAX_INDEX_CASES: i64 = 4;

#[derive(Clone, Copy, Debug)]
pub struct Residue {
    pub slot: Slot,
    pub modulus: i64,
    pub residue: i64,
}

#[derive(Clone, Debug)]
pub struct Notation {
    pub characteristic: Characteristic,
    /// The name of each slot and of each variable.
    pub slots: Vec<String>,
    pub variables: Vec<String>,
    /// The variable that is a map's argument, which is written last.
    pub argument: Option<usize>,
    /// Some degrees and free indices that the formula is about. A guard that all of them meet is left out.
    pub points: Vec<Point>,
    pub residues: Vec<Residue>,
    /// Traces and norms whose values are assumed.
    pub values: BTreeMap<String, i64>,
}

/// What a reader must take in.
pub fn length(formula: &str) -> usize {
    formula.len() + SET_PENALTY * formula.matches('{').count()
}

/// The formula as tsym prints it.
pub fn tidy(formula: &str) -> String {
    crate::syntax::parse_formula(formula).map_or_else(|_| formula.to_owned(), |parsed| parsed.to_string())
}

impl Notation {
    /// The sum of the pieces, in cases on the first index if that reads better.
    pub fn formula(&self, pieces: &[Piece]) -> String {
        let moduli = (2..=MAX_INDEX_CASES).filter(|_| self.first_summed() > FIRST_INDEX);
        let formulas =
            std::iter::once(self.sum(pieces)).chain(moduli.map(|modulus| self.in_cases(pieces, modulus)));
        formulas.min_by_key(|formula| length(formula)).unwrap_or_default()
    }

    fn in_cases(&self, pieces: &[Piece], modulus: i64) -> String {
        let mut cases = indexmap::IndexMap::<String, Vec<i64>>::new();
        for residue in (1..modulus).chain([0]) {
            let mut case = self.clone();
            case.residues.push(Residue { slot: FIRST_INDEX, modulus, residue });
            case.points.retain(|point| point[FIRST_INDEX].rem_euclid(modulus) == residue);
            if !case.points.is_empty() {
                cases.entry(case.sum(pieces)).or_default().push(residue);
            }
        }
        let last = cases.pop().map(|(formula, _)| formula).unwrap_or_default();
        cases.into_iter().rfold(last, |rest, (formula, mut residues)| {
            residues.sort_unstable();
            let condition = residue_condition(&self.slots[FIRST_INDEX], modulus, &residues);
            let formula = if formula.starts_with("if ") { format!("({formula})") } else { formula };
            format!("if {condition} then {formula} else {rest}")
        })
    }

    fn sum(&self, pieces: &[Piece]) -> String {
        let mut products = product::joined_lists(self.products(pieces));
        for list in products
            .iter_mut()
            .flat_map(|product| &mut product.lists)
            .filter(|_| self.characteristic.is_two())
        {
            let counts = list.items.iter().cloned().counts();
            list.items = list.items.iter().filter(|item| counts[*item] % 2 == 1).unique().cloned().collect();
        }
        products.retain(|product| product.lists.iter().all(|list| !list.items.is_empty()));
        product::sum(products)
    }

    /// With like terms collected.
    fn products(&self, pieces: &[Piece]) -> Vec<Product> {
        let mut products = Vec::<Product>::new();
        for piece in pieces.iter().sorted_by_key(|piece| &piece.shape.intervals) {
            let Some(mut product) = self.product(piece) else { continue };
            product.atoms.sort();
            let is_like = |other: &&mut Product| {
                (&other.guards, &other.atoms, &other.lists)
                    == (&product.guards, &product.atoms, &product.lists)
            };
            match products.iter_mut().find(is_like) {
                Some(like) => like.coefficient = self.reduce(like.coefficient, 1, product.coefficient),
                None => products.push(product),
            }
        }
        products.retain(|product| product.coefficient != 0);
        products
    }

    /// a*b + c
    fn reduce(&self, a: i64, b: i64, c: i64) -> i64 {
        self.characteristic.reduce(i128::from(a) * i128::from(b) + i128::from(c))
    }

    fn first_summed(&self) -> Slot {
        self.points.first().map_or(FIRST_INDEX, Point::len)
    }

    /// `None` if the piece is 0 wherever the formula is read.
    fn product(&self, Piece { shape, weight }: &Piece) -> Option<Product> {
        let mut outer = Product { guards: self.guards(shape)?, coefficient: 1, ..Product::default() };
        let mut rules = Vec::new();
        for rule in weight.congruences.iter().map(|rule| self.simplified(rule)) {
            match rule.form.last() {
                None if !rule.residues.contains(&0) => return None,
                None => {}
                Some(&(slot, _)) if slot < self.first_summed() => outer.guards.push(self.congruence(&rule)),
                Some(_) => rules.push(rule),
            }
        }
        let summed = self.first_summed()..shape.slots().end;
        let is_own = |rule: &Congruence, slot| rule.form.last().is_some_and(|last| last.0 == slot);
        let is_listed = |&slot: &Slot| {
            let ends = shape.factors.iter().map(|factor| factor.positions).filter(|ends| ends.reads(slot));
            ends.clone().count() > 0
                && ends.into_iter().all(Interval::is_single)
                && !weight.scales_with(slot)
                && !shape.intervals.iter().any(|interval| interval.reads(slot))
                && rules.iter().all(|rule| !rule.reads(slot) || is_own(rule, slot))
        };
        let (listed, bound): (Vec<Slot>, Vec<Slot>) = summed.partition(is_listed);
        // What reads a bound position goes inside the `sum`.
        let mut inner = Product { coefficient: 1, ..Product::default() };
        let is_inner = |reads: &dyn Fn(Slot) -> bool| bound.iter().any(|&slot| reads(slot));
        for &slot in &listed {
            let own = rules.iter().filter(|rule| is_own(rule, slot)).cloned().collect_vec();
            let reads = |other| shape.interval(slot).reads(other) || own.iter().any(|rule| rule.reads(other));
            self.add_list(shape, slot, &own, if is_inner(&reads) { &mut inner } else { &mut outer });
        }
        let unlisted = shape.factors.iter().filter(|f| !listed.iter().any(|&slot| f.positions.reads(slot)));
        let (within, without): (Vec<Factor>, Vec<Factor>) =
            unlisted.partition(|f| is_inner(&|s| f.positions.reads(s)));
        inner.atoms.extend(self.monomial(&within));
        outer.atoms.extend(self.monomial(&without));

        let (signs, known): (Vec<Slot>, Vec<Slot>) =
            weight.sign.iter().partition(|&&s| self.residue(s, 2).is_none());
        outer.coefficient = known.iter().map(|&slot| 1 - 2 * self.residue(slot, 2).unwrap_or(0)).product();
        if !signs.is_empty() {
            let exponent = grouped(&signs.iter().sorted().map(|&slot| &self.slots[slot]).join("+"));
            let side = if is_inner(&|slot| signs.contains(&slot)) { &mut inner } else { &mut outer };
            side.atoms.push(Atom::new(Rank::Number, format!("(-1)^{exponent}")));
        }
        self.add_scale(weight, &bound, &mut outer, &mut inner);
        if !bound.is_empty() {
            let binders = bound
                .iter()
                .map(|&slot| format!("{} in {}", self.slots[slot], self.range(shape.interval(slot))));
            let rules = rules.iter().filter(|rule| bound.iter().any(|&slot| is_own(rule, slot)));
            let filter = rules.map(|rule| self.congruence(rule)).join(" and ");
            let filter = if filter.is_empty() { filter } else { format!(" where {filter}") };
            let text = format!("sum({}{filter}: {})", binders.format(", "), product::sum(vec![inner]));
            outer.atoms.push(Atom::new(Rank::Argument, text));
        }
        for atom in std::mem::take(&mut outer.atoms) {
            match self.values.get(&atom.text) {
                Some(&value) if !atom.is_below || value.abs() == 1 => {
                    outer.coefficient = self.reduce(outer.coefficient, value, 0);
                }
                _ => outer.atoms.push(atom),
            }
        }
        Some(outer)
    }

    fn add_scale(
        &self,
        weight: &super::fit::Weight,
        bound: &[Slot],
        outer: &mut Product,
        inner: &mut Product,
    ) {
        let mut weight = weight.clone();
        if let ([(coefficient, _)], 1) = (weight.polynomial.as_mut_slice(), weight.divisor) {
            outer.coefficient *= std::mem::replace(coefficient, 1);
        } else if weight.polynomial.first().is_some_and(|(leading, _)| *leading < 0) {
            weight.polynomial.iter_mut().for_each(|(coefficient, _)| *coefficient *= -1);
            outer.coefficient *= -1;
        }
        let text = match (grouped(&self.polynomial(&weight)), weight.divisor) {
            (text, 1) => text,
            (text, divisor) => format!("({text} div {divisor})"),
        };
        let is_inner = weight.polynomial.iter().flat_map(|term| &term.1).any(|slot| bound.contains(slot));
        let side = if is_inner { inner } else { outer };
        side.atoms.extend((text != "1").then(|| Atom::new(Rank::Number, text)));
    }

    /// The conditions on the free indices; `None` if no point meets them.
    fn guards(&self, shape: &Shape) -> Option<Vec<String>> {
        let mut guards = Vec::new();
        for slot in FIRST_INDEX..self.first_summed() {
            let (Interval { first, last }, name) = (shape.interval(slot), &self.slots[slot]);
            self.points.iter().find(|point| (first.at(point)..=last.at(point)).contains(&point[slot]))?;
            let is_below = self.points.iter().any(|point| point[slot] < first.at(point));
            let is_above = self.points.iter().any(|point| point[slot] > last.at(point));
            if first == last && (is_below || is_above) {
                guards.push(format!("{name} = {}", self.place(first)));
            } else {
                guards.extend(is_below.then(|| format!("{name} >= {}", self.place(first))));
                guards.extend(is_above.then(|| format!("{name} <= {}", self.place(last))));
            }
        }
        Some(guards)
    }

    /// The sum over `slot` of the conjugates that stand there.
    fn add_list(&self, shape: &Shape, slot: Slot, rules: &[Congruence], product: &mut Product) {
        let factors = shape.factors.iter().filter(|factor| factor.positions.reads(slot));
        let offsets =
            factors.clone().map(|f| (Some(f.variable as usize) != self.argument, f.positions.first.offset));
        let shift = offsets.min().map_or(0, |(_, offset)| offset);
        let at = |place: Place, factor: &Factor| Factor {
            positions: Interval::only(place.plus(factor.positions.first.offset)),
            ..*factor
        };
        let interval = shape.interval(slot);
        if interval.is_single() && rules.is_empty() {
            return product
                .atoms
                .extend(self.monomial(&factors.map(|f| at(interval.first, f)).collect_vec()));
        }
        let base = self.monomial(&factors.map(|factor| at(Place::START.plus(-shift), factor)).collect_vec());
        let rank = base.iter().map(|atom| atom.rank).fold(Rank::Sum, Rank::max);
        let base = base.into_iter().map(|atom| Atom { rank: Rank::Monomial, ..atom }).collect_vec();
        let base = product::written(1, &base);
        if rules.is_empty() && interval.plus(-interval.first.offset) == Interval::ALL {
            product.atoms.push(Atom::new(rank, format!("tr({base})")));
        } else {
            let base = if self.variables.contains(&base) { base } else { format!("({base})") };
            product.lists.push(List { base, items: self.list(slot, interval, shift, rules) });
        }
    }

    fn monomial(&self, factors: &[Factor]) -> Vec<Atom> {
        let atom = |&Factor { variable, positions, step, power }: &Factor| {
            let name = &self.variables[variable as usize];
            let base = match positions {
                Interval::ALL if step == 1 => format!("N({name})"),
                _ if positions == Interval::only(Place::START) => name.clone(),
                _ => format!("{name}[{}]", self.run(positions, step)),
            };
            let text = if power.abs() == 1 { base } else { format!("{base}^{}", power.abs()) };
            let rank = if Some(variable as usize) == self.argument { Rank::Argument } else { Rank::Monomial };
            Atom { rank, text, is_below: power < 0 }
        };
        factors.iter().map(atom).collect()
    }
}
