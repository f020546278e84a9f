//! The reading of a formula at one point of one field, straight from docs/language.md: one arm for each construct.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use itertools::Itertools;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::denotation::NoValue::{Senseless, TooLarge, Undefined};
use super::denotation::{Denotation, Read};
use super::field::TinyField;
use super::lists;
use super::names::{Bindings, Reach, Referent};
use crate::syntax::{
    Bound, Domain, Equation, Expr, Fold, Item, Kind, Quantifier, Scaling, SetOperator, Sign,
};

#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// The field's, in their order.
    pub parameters: Vec<(String, i64)>,
    /// By a variable's name, and its index or argument if it has one. A value that is left out is 1.
    pub values: BTreeMap<(String, Option<i64>), u64>,
}

impl Assignment {
    pub fn value(&self, name: &str, key: Option<i64>) -> u64 {
        self.values.get(&(name.to_owned(), key)).copied().unwrap_or(1)
    }
}

pub struct Interpreter<'a> {
    pub field: &'a TinyField,
    pub point: Assignment,
    /// How many more formulas may be read.
    fuel: &'a Cell<usize>,
    pub depth: Cell<usize>,
    /// By the definition and the arguments before the last.
    pub maps: RefCell<Vec<(*const Equation, Vec<Denotation>, Read)>>,
}

impl<'a> Interpreter<'a> {
    pub fn new(field: &'a TinyField, point: Assignment, fuel: &'a Cell<usize>) -> Self {
        Interpreter { field, point, fuel, depth: Cell::new(0), maps: RefCell::default() }
    }

    /// At the same point, but for one variable.
    pub fn moved(&self, variable: &str, value: u64) -> Interpreter<'a> {
        let mut point = self.point.clone();
        point.values.insert((variable.to_owned(), None), value);
        Interpreter::new(self.field, point, self.fuel)
    }

    pub fn read<'s>(&self, formula: &'s Expr, names: &Bindings<'s>) -> Read {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(TooLarge)?);
        let (field, read) = (self.field, |inner: &'s Expr| self.read(inner, names));
        Ok(match &formula.kind {
            Kind::Integer(value) => Denotation::of(value.to_i64().ok_or(TooLarge)?),
            Kind::Hex(bits) if bits.to_u64().is_none_or(|value| value >= field.size) => {
                return Err(Senseless("an element has too many bits"));
            }
            Kind::Hex(bits) => Denotation::Element(
                field.polynomial((0..bits.bits()).map(|at| bits.bit(at).into()).collect()),
            ),
            Kind::Name(name) => match (names.get(name), &**name) {
                (Some(Referent::Degree), _) => Denotation::of(field.n as i64),
                (Some(Referent::Q), _) => Denotation::of(field.q as i64),
                (Some(Referent::Parameter), name) => {
                    let own = self.point.parameters.iter().find(|own| own.0 == name);
                    Denotation::of(own.ok_or(Senseless("a parameter has no value"))?.1)
                }
                (Some(Referent::Root), _) => Denotation::Element(field.polynomial(vec![0, 1])),
                (Some(Referent::Variable(declared)), _) => self.variable(declared, None)?,
                (Some(Referent::Defined(equation, outer)), _) => self.apply(equation, outer, Vec::new())?,
                (Some(Referent::Given(value, _)), _) => value.clone(),
                (None, truth @ ("true" | "false")) => Denotation::Truth(truth == "true"),
                (None, _) => return Err(Senseless("a name is unknown")),
            },
            Kind::Neg(inner) => read(inner)?.negated(field)?,
            Kind::Sum(terms) => {
                terms[1..].iter().try_fold(read(&terms[0].1)?, |sum, (sign, term)| match sign {
                    Sign::Plus => sum.plus(&read(term)?, field),
                    Sign::Minus => sum.plus(&read(term)?.negated(field)?, field),
                })?
            }
            Kind::Product(factors) => factors[1..]
                .iter()
                .try_fold(read(&factors[0].1)?, |left, (by, right)| self.scale(&left, *by, &read(right)?))?,
            Kind::Power(base, exponent) => read(base)?.power(&read(exponent)?, field)?,
            Kind::Conjugates(fold, base, items) => {
                self.conjugates(*fold, &read(base)?, self.list(items, names)?)?
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, names)?,
            Kind::Big(fold, bound, body) => self.fold(
                *fold,
                self.choices(bound, &[body], names)?.iter().map(|inner| self.read(body, inner)),
            )?,
            Kind::If(parts) => {
                let (taken, other) = if self.holds(&parts[0], names)? { (1, 2) } else { (2, 1) };
                let (value, mut reach) = (read(&parts[taken])?, Reach::default());
                if parts[other].argument_of("tr").is_some() {
                    // A number meets the element of the other branch.
                    return Ok(Denotation::Element(value.element(field)?));
                } else if value.element(field) == Err(Undefined) {
                    // So does a fraction, which may have no value there.
                    names.reach(&parts[other], &mut reach);
                }
                if reach.has_element { return Err(Undefined) } else { value }
            }
            Kind::MatrixRows(rows) => {
                let row = |row: &'s Vec<Expr>| row.iter().map(|entry| read(entry)?.element(field)).collect();
                Denotation::Matrix(rows.iter().map(row).try_collect()?)
            }
            Kind::MatrixOf(bound, entry) => {
                let Domain::Range(first, last) = &bound.binders[bound.binders.len() - 1].domain else {
                    return Err(Senseless("a matrix needs ranges"));
                };
                let width = (read(last)?.integer()? - read(first)?.integer()? + 1).max(1);
                let cells = self.choices(bound, &[entry], names)?;
                let row = |row: &[Bindings<'s>]| {
                    row.iter().map(|at| self.read(entry, at)?.element(field)).collect()
                };
                Denotation::Matrix(cells.chunks(width as usize).map(row).try_collect()?)
            }
            Kind::Set(items) => {
                if let Some(members) = self.listed_elements(items, names)? {
                    return Ok(Denotation::Elements(members));
                }
                let members = BTreeSet::from_iter(self.list(items, names)?);
                Denotation::Listed(members.clone(), members.iter().map(|&k| field.residue(k)).collect())
            }
            Kind::SetOf(bound) if self.is_over_elements(bound, names)? => {
                let member = |inner: &Bindings| match inner.get(&bound.binders[0].names[0].name) {
                    Some(Referent::Given(member, _)) => member.element(field),
                    _ => unreachable!("the name is bound"),
                };
                Denotation::Elements(self.choices(bound, &[], names)?.iter().map(member).try_collect()?)
            }
            Kind::SetOf(bound) => {
                let member = |inner: &Bindings| match inner.get(&bound.binders[0].names[0].name) {
                    Some(Referent::Given(index, _)) => Ok(field.residue(index.integer()?)),
                    _ => unreachable!("the name is bound"),
                };
                Denotation::Residues(self.choices(bound, &[], names)?.iter().map(member).try_collect()?)
            }
            Kind::SetOperation(operator, left, right) => {
                let combined = |left: &BTreeSet<i64>, right: &BTreeSet<i64>| match operator {
                    SetOperator::Union => left | right,
                    SetOperator::Inter => left & right,
                    SetOperator::Minus => left - right,
                };
                let (left, right) = (read(left)?, read(right)?);
                let residues = combined(&left.residues(field)?, &right.residues(field)?);
                match (left, right) {
                    (Denotation::Listed(left, _), Denotation::Listed(right, _)) => {
                        Denotation::Listed(combined(&left, &right), residues)
                    }
                    _ => Denotation::Residues(residues),
                }
            }
            Kind::Quantified(Quantifier::Count, bound, body) => {
                let choices = self.choices(bound, &[body], names)?;
                let truths: Vec<bool> = choices.iter().map(|inner| self.holds(body, inner)).try_collect()?;
                Denotation::count(truths.into_iter().filter(|&truth| truth).count())
            }
            Kind::Compare(..)
            | Kind::Is(..)
            | Kind::Member(..)
            | Kind::Not(_)
            | Kind::Connected(..)
            | Kind::Implication(..)
            | Kind::Quantified(..) => Denotation::Truth(self.holds(formula, names)?),
        })
    }

    fn is_over_elements<'s>(&self, bound: &'s Bound, names: &Bindings<'s>) -> Read<bool> {
        let Domain::Members(set) = &bound.binders[0].domain else { return Ok(false) };
        Ok(matches!(self.read(set, names)?, Denotation::Elements(_)))
    }

    /// `None` unless one of the items is an element.
    fn listed_elements<'s>(&self, items: &'s [Item], names: &Bindings<'s>) -> Read<Option<BTreeSet<u64>>> {
        let terms: Vec<_> =
            items.iter().flat_map(Item::formulas).map(|term| self.read(term, names)).try_collect()?;
        let has_element = terms.iter().any(|term| matches!(term, Denotation::Element(_)));
        has_element.then(|| terms.iter().map(|term| term.element(self.field)).collect()).transpose()
    }

    /// The names with each choice for the binders that meets their condition.
    pub fn choices<'s>(
        &self,
        bound: &'s Bound,
        body: &[&'s Expr],
        names: &Bindings<'s>,
    ) -> Read<Vec<Bindings<'s>>> {
        let choices = self.candidates(bound, body, names)?;
        let Some(condition) = &bound.condition else { return Ok(choices) };
        let kept = choices.into_iter().map(|inner| Ok(self.holds(condition, &inner)?.then_some(inner)));
        kept.filter_map(Result::transpose).collect()
    }

    /// The same, whatever the condition says.
    pub fn candidates<'s>(
        &self,
        bound: &'s Bound,
        body: &[&'s Expr],
        names: &Bindings<'s>,
    ) -> Read<Vec<Bindings<'s>>> {
        let mut choices = vec![names.clone()];
        for (at, binder) in bound.binders.iter().enumerate() {
            let later = bound.binders[at + 1..].iter().flat_map(|later| later.domain.formulas());
            let seen_by: Rc<[&Expr]> = later.chain(&bound.condition).chain(body.iter().copied()).collect();
            for outer in std::mem::take(&mut choices) {
                let mut inner = vec![outer.clone()];
                for name in binder.names.iter().map(|ident| &*ident.name) {
                    let values =
                        self.members(&binder.domain, &outer, || outer.is_position(name, &seen_by))?;
                    let given = |value: &Denotation| Referent::Given(value.clone(), seen_by.clone());
                    self.fuel.set(self.fuel.get().checked_sub(inner.len() * values.len()).ok_or(TooLarge)?);
                    inner = inner
                        .iter()
                        .cartesian_product(&values)
                        .map(|(at, v)| at.with(name, given(v)))
                        .collect();
                }
                choices.extend(inner);
            }
        }
        Ok(choices)
    }

    fn members<'s>(
        &self,
        domain: &'s Domain,
        names: &Bindings<'s>,
        is_position: impl FnOnce() -> bool,
    ) -> Read<Vec<Denotation>> {
        let integer = |formula| self.read(formula, names)?.integer();
        let indices = match domain {
            Domain::Range(first, last) => lists::progression(integer(first)?, 1, integer(last)?)?,
            Domain::Subsets if self.field.n > 10 => return Err(TooLarge),
            Domain::Subsets => {
                let subsets = (0..self.field.n as i64).powerset();
                return Ok(subsets
                    .map(|members| Denotation::Residues(BTreeSet::from_iter(members)))
                    .collect());
            }
            Domain::Members(set) => Vec::from_iter(match self.read(set, names)? {
                Denotation::Elements(members) => {
                    return Ok(members.into_iter().map(Denotation::Element).collect());
                }
                Denotation::Listed(members, _) if !is_position() => members,
                set => set.residues(self.field)?,
            }),
        };
        Ok(indices.into_iter().map(Denotation::of).collect())
    }

    fn list<'s>(&self, items: &'s [Item], names: &Bindings<'s>) -> Read<Vec<i64>> {
        lists::integers(items, self.field, |term| self.read(term, names))
    }

    fn scale(&self, left: &Denotation, by: Scaling, right: &Denotation) -> Read {
        let divided = |divide: fn(&i64, &i64) -> i64| match (left.integer()?, right.integer()?) {
            (_, 0) => Err(Undefined),
            (a, b) => Ok(Denotation::Number(divide(&a, &b).into(), true)),
        };
        match by {
            Scaling::Times => left.times(right, self.field),
            Scaling::Over => left.over(right, self.field),
            Scaling::Mod => divided(Integer::mod_floor),
            Scaling::Div => divided(Integer::div_floor),
        }
    }

    fn fold(&self, fold: Fold, mut parts: impl Iterator<Item = Read>) -> Read {
        match fold {
            Fold::Sum => parts.try_fold(Denotation::of(0), |sum, part| sum.plus(&part?, self.field)),
            Fold::Product => {
                parts.try_fold(Denotation::of(1), |product, part| product.times(&part?, self.field))
            }
        }
    }

    pub fn conjugates(&self, fold: Fold, base: &Denotation, list: impl IntoIterator<Item = i64>) -> Read {
        let base = base.element(self.field)?;
        let conjugates = list.into_iter().map(|k| Ok(Denotation::Element(self.field.conjugate(base, k))));
        Ok(Denotation::Element(self.fold(fold, conjugates)?.element(self.field)?))
    }
}
