//! That a determinant is not zero, as the simplest conditions: one for each factor.

use itertools::Itertools;

use super::place::Place;
use super::tidy::{Monomial, Tidy, conjugated, folded, terms};
use crate::field::is_prime;
use crate::formal::Rational;
use crate::judge::class::residue_condition;
use crate::syntax::{Expr, Fold, Kind, Name, Property, Relation, Sign};

/// Up to this p, a condition on numbers is a congruence. The automata take no much larger modulus.
const MAX_MODULUS: u64 = 31;
/// A number up to this is factored.
const MAX_FACTORED: i64 = 1_000;

/// The degrees of the field over some subfields, each with its subfield.
pub type Orders = Vec<(Place, Option<Place>)>;

pub fn unequal(left: &Expr, right: &Expr) -> Expr {
    Expr::compare(left.clone(), Relation::Unequal, right.clone())
}

/// That `number` is no multiple of `modulus`.
pub fn indivisible(number: &Expr, modulus: i64) -> Expr {
    match modulus {
        2 => Kind::Is(number.clone().into(), Property::Odd).into(),
        _ => unequal(&number.clone().modulo(Expr::integer(modulus)), &Expr::integer(0)),
    }
}

impl Tidy {
    /// `None` if it is plainly zero.
    pub fn nonzero(&self, formula: &Expr, orders: &Orders) -> Option<Vec<Expr>> {
        let Monomial { coefficient, factors } = self.monomial(formula);
        let size = (&coefficient * &coefficient.denominator()).abs();
        let mut conditions = match self.characteristic {
            _ if size.is_zero() => return None,
            Some(_) => Vec::new(),
            None => match size.small().filter(|size| *size <= MAX_FACTORED) {
                Some(size) => primes_of(size).map(|p| indivisible(&self.ground, p)).collect(),
                None => vec![self.nonzero_number(&Expr::ratio(&size.ratio()), orders)],
            },
        };
        for (factor, _) in factors.iter().filter(|own| own.1 > 0) {
            conditions.extend(self.nonzero_factor(factor, orders)?);
        }
        Some(conditions)
    }

    fn nonzero_factor(&self, factor: &Expr, orders: &Orders) -> Option<Vec<Expr>> {
        let inner = folded(factor, Fold::Product).map(|own| own.0).or(conjugated(factor).map(|own| own.0));
        let product = matches!(factor.kind, Kind::Sum(_)).then(|| self.factored(factor)).flatten();
        match (&factor.kind, inner.or(product.as_ref())) {
            (_, Some(inner)) => self.nonzero(inner, orders),
            (Kind::Power(base, _), _) => self.nonzero(base, orders),
            (Kind::Name(name), _) if self.units.contains(name) => Some(Vec::new()),
            _ if self.is_number(factor) => Some(vec![self.nonzero_number(factor, orders)]),
            _ => Some(vec![self.apart_from_zero(factor)]),
        }
    }

    /// Over a common denominator, with common factors drawn out; or a difference of squares.
    fn factored(&self, sum: &Expr) -> Option<Expr> {
        let all = terms(sum).iter().map(|term| self.monomial(term)).collect_vec();
        let power = |term: &Monomial, base: &Expr| {
            term.factors.iter().find(|own| own.0 == *base).map_or(0, |own| own.1)
        };
        let mut common = Monomial::of(Vec::new());
        for (base, _) in all.iter().flat_map(|term| &term.factors) {
            let least = all.iter().map(|term| power(term, base)).min()?;
            common.factors.extend((least != 0 && power(&common, base) == 0).then(|| (base.clone(), least)));
        }
        if self.characteristic.is_none() {
            common.coefficient = all.iter().fold(Rational::ZERO, |size, term| size.gcd(&term.coefficient));
        }
        let common = self.written(&common);
        if common.as_integer() != Some(1) {
            return Some(self.mul(&common, &self.sum(terms(sum).iter().map(|term| self.div(term, &common)))));
        }
        let root = |term: &Monomial| {
            let halves =
                term.factors.iter().map(|(base, power)| (power % 2 == 0).then(|| (base.clone(), power / 2)));
            Some(self.written(&Monomial::of(halves.collect::<Option<_>>()?)))
                .filter(|_| term.coefficient.abs() == Rational::ONE)
        };
        let [first, second] = &all[..] else { return None };
        let is_difference = self.characteristic == Some(2) || first.coefficient != second.coefficient;
        let (first, second) = root(first).zip(root(second)).filter(|_| is_difference)?;
        Some(self.mul(&self.sub(&first, &second), &self.add(&first, &second)))
    }

    fn nonzero_number(&self, number: &Expr, orders: &Orders) -> Expr {
        let Some(p) = self.characteristic.filter(|p| *p <= MAX_MODULUS).map(|p| p as i64) else {
            let element = as_element(number, orders);
            return match self.is_number(&element) {
                true => Expr::compare(
                    Expr::call("gcd", vec![self.ground.clone(), element]),
                    Relation::Equal,
                    Expr::integer(1),
                ),
                false => self.apart_from_zero(&element),
            };
        };
        let name = number.descendants().filter_map(Expr::as_name).all_equal_value().ok();
        let listed = name.and_then(|name| {
            let value = |residue| {
                Place(number.substituted(&[(Name::from(name), &Expr::integer(residue))])?).offset(0).small()
            };
            let values: Vec<i64> = (0..p).map(value).collect::<Option<_>>()?;
            let residues = (0..p).filter(|&residue| values[residue as usize] % p != 0).collect_vec();
            (1..p as usize)
                .contains(&residues.len())
                .then(|| residue_condition(Expr::name(name), p, &residues))
        });
        listed.unwrap_or_else(|| indivisible(number, p))
    }

    /// With the numbers and what is subtracted on the right.
    pub fn apart_from_zero(&self, formula: &Expr) -> Expr {
        let (mut right, mut left): (Vec<_>, Vec<_>) =
            terms(formula).into_iter().partition(|own| self.is_number(own));
        let is_negative = |own: &Expr| own.clone().unsigned().0 == Sign::Minus;
        if left.iter().any(|own| !is_negative(own)) {
            right.splice(..0, left.extract_if(.., |own| is_negative(own)));
        }
        if right.is_empty() && left.len() > 1 {
            right.extend(left.pop());
        }
        let (left, right) = (Expr::sum(left), Expr::sum(right.into_iter().map(Expr::negated)));
        let flips = terms(&left).iter().all(is_negative);
        let side = |own: Expr| {
            self.sum(terms(&own).into_iter().map(|term| if flips { term.negated() } else { term }))
        };
        self.as_bit(unequal(&side(left), &side(right)))
    }

    /// In GF(2), what is not 0 is 1.
    fn as_bit(&self, condition: Expr) -> Expr {
        match &condition.kind {
            Kind::Compare(left, rest)
                if self.q.is_some_and(|q| q.value() == 2)
                    && self.is_scalar(left)
                    && !self.is_number(left) =>
            {
                match &rest[..] {
                    [(Relation::Unequal, right)] if matches!(right.as_integer(), Some(0 | 1)) => {
                        Expr::compare((**left).clone(), Relation::Equal, self.add(right, &Expr::integer(1)))
                    }
                    _ => condition,
                }
            }
            _ => condition,
        }
    }

    pub fn denied(&self, condition: &Expr) -> Expr {
        match &condition.kind {
            Kind::Not(inner) => (**inner).clone(),
            Kind::Is(number, Property::Odd) => Kind::Is(number.clone(), Property::Even).into(),
            Kind::Is(number, Property::Even) => Kind::Is(number.clone(), Property::Odd).into(),
            Kind::Compare(left, rest) if rest.len() == 1 => {
                let (relation, right) = &rest[0];
                let opposite = match relation {
                    Relation::Equal => Relation::Unequal,
                    Relation::Unequal => Relation::Equal,
                    Relation::Less => Relation::AtLeast,
                    Relation::AtMost => Relation::Greater,
                    Relation::Greater => Relation::AtMost,
                    Relation::AtLeast => Relation::Less,
                };
                self.as_bit(Expr::compare((**left).clone(), opposite, right.clone()))
            }
            _ => Kind::Not(condition.clone().into()).into(),
        }
    }
}

/// Of a small number.
pub fn primes_of(number: i64) -> impl Iterator<Item = i64> {
    (2..=number).filter(move |p| number % p == 0 && is_prime(*p as u64))
}

/// Within a proposition two numbers are compared as integers. So n becomes `tr(1)`, and 2^n becomes `N(2)`.
fn as_element(number: &Expr, orders: &Orders) -> Expr {
    let fold = |name, operand: Expr, order: &Expr| {
        let (_, subfield) = orders.iter().find(|own| own.0.0 == *order)?;
        Some(Expr::call(
            name,
            [operand].into_iter().chain(subfield.iter().map(|own| own.0.clone())).collect(),
        ))
    };
    if let Some(trace) = fold("tr", Expr::integer(1), number) {
        return trace;
    }
    let mut number = number.clone();
    match &number.kind {
        Kind::Power(base, exponent) => fold("N", (**base).clone(), exponent).unwrap_or(number),
        Kind::Sum(_) | Kind::Neg(_) | Kind::Product(_) if !number.is_rounded() => {
            number.children_mut().into_iter().for_each(|own| *own = as_element(own, orders));
            number
        }
        _ => number,
    }
}
