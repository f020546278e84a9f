//! Builds formulas for elements as a person would: like terms are collected, factors cancel, and what lies in the
//! ground field comes out of conjugates and traces.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::length::{length, shortest};
use super::place::Place;
use crate::field::PrimePower;
use crate::formal::Rational;
use crate::syntax::{Expr, Fold, Item, Kind, Name, Scaling, Sign};

/// A larger exponent stays with its base.
const MAX_POWER: i64 = 16;

#[derive(Clone)]
pub struct Tidy {
    pub q: Option<PrimePower>,
    pub characteristic: Option<u64>,
    /// The name of q.
    pub ground: Expr,
    /// The degree, as a number if it is one.
    pub degree: Place,
    pub argument: Name,
    /// Whether a^q is taken for a[1]. With a step that is a parameter, that would mix two generators.
    pub merges_powers: bool,
    /// The names of integers and of functions that give one.
    pub integers: BTreeSet<Name>,
    /// The variables in the ground field.
    pub scalars: BTreeSet<Name>,
    /// The variables that are not zero.
    pub units: BTreeSet<Name>,
}

/// A subfield, by its degree. `None` is the ground field.
pub type Subfield<'a> = Option<&'a Place>;

/// A number times powers of formulas that are no products.
#[derive(Clone, Debug)]
pub struct Monomial {
    pub coefficient: Rational,
    pub factors: Vec<(Expr, i64)>,
}

impl Monomial {
    pub fn of(factors: Vec<(Expr, i64)>) -> Monomial {
        Monomial { coefficient: Rational::ONE, factors }
    }

    fn insert(&mut self, factor: &Expr, power: i64) {
        match self.factors.iter_mut().find(|own| own.0 == *factor) {
            Some(own) => own.1 += power,
            None => self.factors.push((factor.clone(), power)),
        }
        self.factors.retain(|own| own.1 != 0);
    }

    fn is_like(&self, other: &Monomial) -> bool {
        self.factors.len() == other.factors.len()
            && self.factors.iter().all(|own| other.factors.contains(own))
    }
}

/// The terms of a sum, each with its sign.
pub fn terms(formula: &Expr) -> Vec<Expr> {
    match &formula.kind {
        Kind::Sum(own) => {
            let signed = |(sign, term): &(Sign, Expr)| {
                terms(term)
                    .into_iter()
                    .map(|own| if *sign == Sign::Minus { own.negated() } else { own })
                    .collect_vec()
            };
            own.iter().flat_map(signed).collect()
        }
        Kind::Neg(inner) if matches!(inner.kind, Kind::Sum(_)) => {
            terms(inner).into_iter().map(Expr::negated).collect()
        }
        _ => vec![formula.clone()],
    }
}

/// The operand and the subfield of a trace or a norm from the whole field.
pub fn folded(formula: &Expr, fold: Fold) -> Option<(&Expr, Option<Place>)> {
    let names = if fold == Fold::Sum { ["tr", "Tr"] } else { ["N", "norm"] };
    match &formula.kind {
        Kind::Call(callee, arguments) if names.contains(&callee.as_name()?) && arguments.len() <= 2 => {
            Some((arguments.first()?, arguments.get(1).cloned().map(Place).filter(|own| !own.is(1))))
        }
        _ => None,
    }
}

/// The base and the place of one conjugate.
pub fn conjugated(formula: &Expr) -> Option<(&Expr, Place)> {
    let Kind::Conjugates(_, base, items) = &formula.kind else { return None };
    if let [Item::Term(place)] = &items[..] { Some((base, Place(place.clone()))) } else { None }
}

/// With `new` in each place of a part.
pub fn replaced(formula: &Expr, part: &Expr, new: &Expr) -> Expr {
    let mut formula = formula.clone();
    if formula == *part {
        return new.clone();
    }
    formula.children_mut().into_iter().for_each(|own| *own = replaced(own, part, new));
    formula
}

impl Tidy {
    pub fn x(&self) -> Expr {
        Expr::name(self.argument.clone())
    }

    pub fn reads_argument(&self, formula: &Expr) -> bool {
        formula.mentions(&|name| *name == *self.argument)
    }

    /// Also of a condition on numbers.
    pub fn is_number(&self, formula: &Expr) -> bool {
        !formula.mentions(&|name| !self.integers.contains(name))
            && formula.descendants().all(|part| !matches!(part.kind, Kind::Hex(_) | Kind::Conjugates(..)))
    }

    /// Whether its form shows that it lies in the ground field.
    pub fn is_scalar(&self, formula: &Expr) -> bool {
        match &formula.kind {
            _ if self.is_number(formula) => true,
            Kind::Name(name) => self.scalars.contains(name),
            Kind::Neg(_) | Kind::Sum(_) | Kind::Product(_) | Kind::Power(..) => {
                formula.children().into_iter().all(|inner| self.is_scalar(inner))
            }
            _ => folded(formula, Fold::Sum)
                .or_else(|| folded(formula, Fold::Product))
                .is_some_and(|own| own.1.is_none()),
        }
    }

    /// A quotient of integers, such as (n+1)/2, is exact, and so cannot be taken apart.
    pub fn is_exact_quotient(&self, formula: &Expr, factors: &[(Scaling, Expr)]) -> bool {
        formula.is_rounded()
            || self.is_number(formula)
                && factors[0].1.as_integer().is_none()
                && factors.iter().any(|own| own.0 == Scaling::Over)
    }

    pub fn monomial(&self, formula: &Expr) -> Monomial {
        let mut monomial = Monomial::of(Vec::new());
        self.gather(formula, 1, &mut monomial);
        monomial
    }

    fn gather(&self, formula: &Expr, power: i64, into: &mut Monomial) {
        match (&formula.kind, formula.as_integer()) {
            (_, Some(value)) if power > 0 || !self.reduced(&value.into()).is_zero() => {
                for _ in 0..power.abs() {
                    let (old, value) = (&into.coefficient, &value.into());
                    into.coefficient = self.reduced(&if power > 0 { old * value } else { old.over(value) });
                }
            }
            (Kind::Neg(inner), _) => {
                self.gather(&Expr::integer(-1), power, into);
                self.gather(inner, power, into);
            }
            (Kind::Product(factors), _) if !self.is_exact_quotient(formula, factors) => {
                let numbers = factors.iter().take_while(|own| self.is_number(&own.1)).count();
                let start = Expr::product(factors[..numbers].to_vec());
                let skipped = if numbers > 1 && numbers < factors.len() { numbers } else { 0 };
                if skipped > 0 {
                    self.gather(&start, power, into);
                }
                for (scaling, factor) in &factors[skipped..] {
                    self.gather(factor, if *scaling == Scaling::Times { power } else { -power }, into);
                }
            }
            (Kind::Power(base, exponent), _) => {
                match exponent.as_integer().and_then(|own| own.checked_mul(power)) {
                    Some(power) if power.abs() <= MAX_POWER => self.gather(base, power, into),
                    _ if base.as_integer().is_some_and(|own| self.reduced(&own.into()) == Rational::ONE) => {}
                    _ => into.insert(formula, power),
                }
            }
            (Kind::Sum(_), _)
                if power.abs() == 1
                    && into.factors.iter().any(|own| own.0 == self.neg(formula))
                    && self.characteristic != Some(2) =>
            {
                self.gather(&Expr::integer(-1), 1, into);
                into.insert(&self.neg(formula), power);
            }
            _ => into.insert(formula, power),
        }
    }

    /// The residue that is nearest to 0, where p is known.
    fn reduced(&self, number: &Rational) -> Rational {
        let Some(p) = self.characteristic.map(|p| Rational::from(p as i64)) else { return number.clone() };
        let Some(residue) = number.residue(&p) else { return number.clone() };
        let other = &residue - &p;
        if (&residue + &other).is_positive() { other } else { residue }
    }

    pub fn written(&self, Monomial { coefficient, factors }: &Monomial) -> Expr {
        let (mut coefficient, mut factors) = (self.reduced(coefficient), factors.clone());
        if coefficient.is_zero() {
            return Expr::integer(0);
        }
        let has_minus = |own: &Expr| {
            matches!(own.kind, Kind::Sum(_))
                && terms(own).into_iter().any(|term| term.unsigned().0 == Sign::Minus)
        };
        for (sum, power) in factors.iter_mut().rev().filter(|own| has_minus(&own.0)) {
            let leads_with_minus = terms(sum).swap_remove(0).unsigned().0 == Sign::Minus;
            if leads_with_minus || coefficient.is_negative() && *power % 2 != 0 {
                *sum = self.neg(sum);
                coefficient = if *power % 2 == 0 { coefficient } else { -&coefficient };
            }
        }
        // Numbers come first, then the variables by their names, and the argument last.
        factors.sort_by_key(|(base, _)| {
            let name = conjugated(base).map_or(base, |own| own.0).as_name().map(str::to_owned);
            (!self.is_number(base), self.reads_argument(base), name.is_none(), name)
        });
        let ratio = coefficient.abs().ratio();
        let side = |number: &num_bigint::BigInt, sign: i64| {
            let powers = factors
                .iter()
                .filter(|own| own.1.signum() == sign)
                .map(|(base, power)| base.clone().power(Expr::integer(power.abs())));
            let all = [Kind::Integer(number.magnitude().clone()).into()].into_iter().chain(powers);
            let mut all = all
                .filter(|own: &Expr| own.as_integer() != Some(1))
                .map(|own| (Scaling::Times, own))
                .collect_vec();
            if all.len() > 1 {
                Kind::Product(all).into()
            } else {
                all.pop().map_or(Expr::integer(1), |own| own.1)
            }
        };
        let (above, below) = (side(ratio.numer(), 1), side(ratio.denom(), -1));
        let size = match (above.kind.clone(), below.as_integer()) {
            (_, Some(1)) => above,
            (Kind::Product(own), _) if !self.is_exact_quotient(&above, &own) => {
                Kind::Product([own, vec![(Scaling::Over, below)]].concat()).into()
            }
            _ => Kind::Product(vec![(Scaling::Times, above), (Scaling::Over, below)]).into(),
        };
        if coefficient.is_negative() { size.negated() } else { size }
    }

    pub fn product<'e>(&self, factors: impl IntoIterator<Item = &'e Expr>) -> Expr {
        let mut monomial = Monomial::of(Vec::new());
        factors.into_iter().for_each(|factor| self.gather(factor, 1, &mut monomial));
        self.written(&monomial)
    }

    pub fn mul(&self, a: &Expr, b: &Expr) -> Expr {
        self.product([a, b])
    }

    pub fn div(&self, a: &Expr, b: &Expr) -> Expr {
        let mut monomial = self.monomial(a);
        self.gather(b, -1, &mut monomial);
        self.written(&monomial)
    }

    pub fn power(&self, base: &Expr, exponent: &Place) -> Expr {
        self.product([&base.clone().power(exponent.0.clone())])
    }

    pub fn sum(&self, all: impl IntoIterator<Item = Expr>) -> Expr {
        let mut collected = Vec::<Monomial>::new();
        for term in all.into_iter().flat_map(|own| terms(&own)).map(|term| self.monomial(&term)) {
            match collected.iter_mut().find(|own| own.is_like(&term)) {
                Some(own) => own.coefficient = &own.coefficient + &term.coefficient,
                None => collected.push(term),
            }
        }
        let mut written = collected
            .iter()
            .map(|own| self.written(own))
            .filter(|own| own.as_integer() != Some(0))
            .collect_vec();
        if let Some(positive) = written.iter().position(|own| own.clone().unsigned().0 == Sign::Plus) {
            written[..=positive].rotate_right(1);
        }
        Expr::sum(written)
    }

    pub fn add(&self, a: &Expr, b: &Expr) -> Expr {
        self.sum([a.clone(), b.clone()])
    }

    pub fn sub(&self, a: &Expr, b: &Expr) -> Expr {
        self.add(a, &self.neg(b))
    }

    pub fn neg(&self, formula: &Expr) -> Expr {
        self.sum(terms(formula).into_iter().map(Expr::negated))
    }

    /// Its factors in the ground field, and the others.
    fn apart(&self, formula: &Expr) -> (Expr, Monomial) {
        let Monomial { coefficient, factors } = self.monomial(formula);
        let (scalars, others) = factors.into_iter().partition(|own| self.is_scalar(&own.0));
        (self.written(&Monomial { coefficient, factors: scalars }), Monomial::of(others))
    }

    /// The k of a number q^k.
    pub fn frobenius_steps(&self, exponent: i64) -> Option<i64> {
        let power = |steps: &u32| {
            self.q.map_or((*steps == 0).then_some(1), |q| (q.value() as i64).checked_pow(*steps))
        };
        (0..i64::BITS).find(|steps| power(steps) == Some(exponent)).map(i64::from)
    }

    fn as_steps(&self, power: i64) -> Option<i64> {
        self.frobenius_steps(power.abs()).filter(|_| self.merges_powers)
    }

    pub fn conjugate(&self, formula: &Expr, place: &Place) -> Expr {
        let place = &match (place.small(), self.degree.small()) {
            (Some(place), Some(degree)) => place.rem_euclid(degree).into(),
            _ => place.clone(),
        };
        let (scalar, rest) = self.apart(formula);
        if place.is(0) || rest.factors.is_empty() {
            return formula.clone();
        }
        let each = rest.factors.iter().map(|(base, power)| match (conjugated(base), self.as_steps(*power)) {
            (Some((inner, own)), _) => (self.conjugate(inner, &own.plus(place)), *power),
            (_, Some(steps @ 1..)) => (self.conjugate(base, &place.offset(steps)), power.signum()),
            _ => (base.clone().conjugate(place.0.clone()), *power),
        });
        let each = each.map(|(base, power)| base.power(Expr::integer(power))).collect_vec();
        let together = self.written(&rest).conjugate(place.0.clone());
        self.mul(&scalar, &shortest([self.product(&each), together]))
    }

    fn call(name: &str, operand: Expr, subfield: Subfield) -> Expr {
        Expr::call(name, [operand].into_iter().chain(subfield.map(|own| own.0.clone())).collect())
    }

    /// A conjugate has the same trace and the same norm, if it fixes the subfield.
    fn unconjugated(&self, operand: Expr, subfield: Subfield) -> Expr {
        let shifts = self.monomial(&operand).factors.into_iter().filter_map(|(base, power)| {
            conjugated(&base).map(|own| own.1).or_else(|| self.as_steps(power).map(Place::from))
        });
        let is_within = |place: &Place| subfield.is_none_or(|degree| place.is_multiple_of(degree));
        let shifted =
            shifts.filter(is_within).map(|place| self.conjugate(&operand, &place.negated())).collect_vec();
        [operand].into_iter().chain(shifted).min_by_key(length).expect("the operand is among them")
    }

    pub fn trace(&self, formula: &Expr, subfield: Subfield) -> Expr {
        let (scalar, rest) = self.apart(formula);
        let trace = match subfield {
            None if rest.factors.is_empty() => self.degree.0.clone(),
            _ => Self::call("tr", self.unconjugated(self.written(&rest), subfield), subfield),
        };
        self.mul(&scalar, &trace)
    }

    /// Down to a subfield, over which the field has this `order`.
    pub fn norm(&self, formula: &Expr, subfield: Subfield, order: &Place) -> Expr {
        if self.is_scalar(formula) && (self.is_number(formula) || order.small().is_some()) {
            return self.power(formula, order);
        }
        Self::call("N", self.unconjugated(formula.clone(), subfield), subfield)
    }

    /// By the first row.
    pub fn determinant(&self, rows: &[Vec<Expr>]) -> Expr {
        let Some(first) = rows.first() else { return Expr::integer(1) };
        self.sum(
            first.iter().enumerate().map(|(column, entry)| self.mul(entry, &self.cofactor(rows, 0, column))),
        )
    }

    pub fn cofactor(&self, rows: &[Vec<Expr>], row: usize, column: usize) -> Expr {
        let mut minor = rows.to_vec();
        minor.remove(row);
        minor.iter_mut().for_each(|own| _ = own.remove(column));
        let minor = self.determinant(&minor);
        if (row + column).is_multiple_of(2) { minor } else { self.neg(&minor) }
    }
}
