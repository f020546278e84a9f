//! Arithmetic on the integer formulas that stand in lists and ranges.

use itertools::Itertools;

use crate::formal::{Formal, Rational, Symbol};
use crate::syntax::{Expr, Kind, Scaling, Sign};

/// How many steps of the Frobenius, or how many terms. It is never reduced mod p.
#[derive(Clone, Debug, PartialEq)]
pub struct Place(pub Expr);

/// The parts that are no sums or products, each of which is a symbol.
#[derive(Default)]
struct Atoms(Vec<Expr>);

impl Atoms {
    fn read(&mut self, formula: &Expr) -> Formal {
        if let Some(value) = formula.as_integer() {
            return value.into();
        }
        let known = match &formula.kind {
            Kind::Neg(inner) => Some(-&self.read(inner)),
            Kind::Sum(terms) => Some(terms.iter().fold(Formal::ZERO, |sum, (sign, term)| match sign {
                Sign::Plus => &sum + &self.read(term),
                Sign::Minus => &sum - &self.read(term),
            })),
            Kind::Product(factors) => {
                factors.iter().try_fold(1.into(), |product, (scaling, factor)| match scaling {
                    Scaling::Times => Some(&product * &self.read(factor)),
                    Scaling::Over => product.over(&self.read(factor)),
                    Scaling::Mod | Scaling::Div => None,
                })
            }
            _ => None,
        };
        known.unwrap_or_else(|| {
            let at = self.0.iter().position(|own| own == formula).unwrap_or(self.0.len());
            self.0.extend((at == self.0.len()).then(|| formula.clone()));
            Symbol(at).into()
        })
    }

    fn written(&self, value: &Formal) -> Place {
        let in_order = value.terms().iter().sorted_by_key(|(symbols, size)| {
            (size.is_negative(), symbols.factors().is_empty(), symbols.factors().to_vec())
        });
        Place(Expr::sum(in_order.map(|(symbols, size)| {
            let atoms = symbols.factors().iter().rev().map(|symbol| self.0[symbol.0].clone());
            let (below, above) = (size.denominator(), (size * &size.denominator()).abs());
            let product =
                atoms.fold(Expr::ratio(&above.ratio()), Expr::times).over(Expr::ratio(&below.ratio()));
            if size.is_negative() { product.negated() } else { product }
        })))
    }
}

impl From<i64> for Place {
    fn from(value: i64) -> Place {
        Place(Expr::integer(value))
    }
}

impl Place {
    fn with(&self, other: &Place, operation: impl FnOnce(&Formal, &Formal) -> Formal) -> Place {
        let mut atoms = Atoms::default();
        let value = operation(&atoms.read(&self.0), &atoms.read(&other.0));
        atoms.written(&value)
    }

    pub fn plus(&self, other: &Place) -> Place {
        self.with(other, |a, b| a + b)
    }

    pub fn minus(&self, other: &Place) -> Place {
        self.with(other, |a, b| a - b)
    }

    pub fn times(&self, other: &Place) -> Place {
        let factored = Place(self.0.clone().times(other.0.clone()));
        let is_plain =
            self.small().is_some() && other.small().is_some() || [self, other].iter().any(|own| own.is(0));
        let expanded = self.with(other, |a, b| a * b);
        if is_plain || expanded.0.size() <= factored.0.size() { expanded } else { factored }
    }

    pub fn offset(&self, by: i64) -> Place {
        self.plus(&by.into())
    }

    pub fn negated(&self) -> Place {
        Place::from(0).minus(self)
    }

    pub fn small(&self) -> Option<i64> {
        self.0.as_integer()
    }

    pub fn is(&self, value: i64) -> bool {
        self.small() == Some(value)
    }

    /// Whether its form shows that.
    pub fn is_multiple_of(&self, other: &Place) -> bool {
        let mut atoms = Atoms::default();
        atoms.read(&self.0).exactly_over(&atoms.read(&other.0)).is_some_and(|own| own.is_whole())
    }

    /// The largest step such that all lie a constant number of steps from the lowest, and those numbers.
    pub fn progression(places: &[Place]) -> Option<(Place, Vec<usize>)> {
        let mut atoms = Atoms::default();
        let values = places.iter().map(|place| atoms.read(&place.0)).collect_vec();
        let gaps = values.iter().map(|value| value - &values[0]).collect_vec();
        let unit = gaps.iter().find(|gap| !gap.is_zero()).map_or(1.into(), Formal::upright);
        let counts: Vec<Rational> =
            gaps.iter().map(|gap| gap.exactly_over(&unit)?.as_constant()).collect::<Option<_>>()?;
        let size = Some(counts.iter().fold(Rational::ZERO, |size, count| size.gcd(count)))
            .filter(|size| !size.is_zero());
        let size = size.unwrap_or(Rational::ONE);
        let counts: Vec<i64> = counts.iter().map(|count| count.over(&size).small()).collect::<Option<_>>()?;
        let least = *counts.iter().min()?;
        Some((
            atoms.written(&unit.scaled(&size)),
            counts.iter().map(|count| count.abs_diff(least) as usize).collect(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::Place;
    use crate::syntax::parse_formula;

    #[test]
    fn a_progression_has_the_largest_step() {
        let found = |places: &[&str]| {
            let places = Vec::from_iter(places.iter().map(|own| Place(parse_formula(own).unwrap())));
            Place::progression(&places).map(|(step, counts)| (step.0.to_string(), counts))
        };
        assert_eq!(found(&["5", "-1", "3"]), Some(("2".into(), vec![3, 0, 2])));
        assert_eq!(found(&["1 + 2r", "1", "r + 1"]), Some(("r".into(), vec![2, 0, 1])));
        assert_eq!(found(&["0", "1", "r"]), None);
    }
}
