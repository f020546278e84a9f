//! Assumes that a proposition is true, or that it is false.

use itertools::Itertools;

use super::reader::{Env, Pending, Reader, Rule};
use crate::argument::Source;
use crate::difference::formula::{Equation, Formula, UnknownId};
use crate::difference::search::Ambition;
use crate::difference::theorem::{Method, Standing};
use crate::formal::{Formal, Integers, Tried, Trouble, outside};
use crate::limits::with_stack;
use crate::syntax::Name;
use crate::term::*;

/// A forall is used at 0, at 1, and at so many unknowns.
const MAX_INSTANCES: usize = 4;

impl<'a> Reader<'a> {
    pub fn assume(&mut self, condition: &'a Cond, truth: bool, env: &Env) -> Tried<()> {
        self.integers.effort.spend(10)?;
        if !Node::reach([Node::Cond(condition)], self.claim.definitions)
            .any(|node| node.is_in_field() || is_quantifier(node))
        {
            return self.integers.assume(condition, truth, &env.indices);
        }
        with_stack(|| match condition {
            Cond::Not(inner) => self.assume(inner, !truth, env),
            Cond::Connected(connective, parts) => {
                let deciding = *connective == Connective::Or;
                let last = if truth == deciding { self.integers.choose(parts.len())? } else { parts.len() };
                parts[..last]
                    .iter()
                    .try_for_each(|part| self.assume_aside(part, !deciding, truth == deciding, env))?;
                parts.get(last).map_or(Ok(()), |part| self.assume(part, deciding, env))
            }
            Cond::Implication(own) => {
                let is_iff = own.arrow == Arrow::Iff;
                let premise = !truth && !is_iff || self.integers.choose(2)? == 0;
                self.assume(&own.sides[0], premise, env)?;
                if premise || is_iff { self.assume(&own.sides[1], truth == premise, env) } else { Ok(()) }
            }
            Cond::Equal(sides) => self.assume_link(sides.each_ref(), truth, env),
            Cond::Permutes(map, span) => {
                let map = self.map(map, env).map_err(|trouble| trouble.at(*span))?;
                self.defer(Pending::Permutes(map, truth))
            }
            Cond::SomeElement(set) => self.assume_inhabited(set, truth, env),
            Cond::Among(element, set) => {
                let element = self.element(element, env)?;
                let is_member = self.is_member(&element, set, env)?;
                if is_member == truth { Ok(()) } else { Err(Trouble::Absurd) }
            }
            Cond::SomeIndex(name, over, span) => {
                self.assume_index(name, over, truth, env).map_err(|own| own.at(*span))
            }
            Cond::Compare(relation @ (Relation::Equal | Relation::Unequal), left, right) => {
                let Some(map) = full_rank(left, right).or_else(|| full_rank(right, left)) else {
                    return self.integers.assume(condition, truth, &env.indices);
                };
                let map = self.linear_map(map, env)?;
                self.defer(Pending::Permutes(map, truth == (*relation == Relation::Equal)))
            }
            _ => self.integers.assume(condition, truth, &env.indices),
        })
    }

    /// What only leads up to the deciding part is a case, not a goal.
    fn assume_aside(&mut self, part: &'a Cond, truth: bool, leads_up: bool, env: &Env) -> Tried<()> {
        let source = if leads_up && self.source == Source::Supposed { Source::Case } else { self.source };
        self.with_source(source, |this| this.assume(part, truth, env))
    }

    pub fn defer(&mut self, pending: Pending<'a>) -> Tried<()> {
        self.integers.require_flexible().map(|()| self.pending.push_back(pending))
    }

    /// Of `left = right`, in each of the forms that the checker gives a proposition.
    pub fn assume_link(&mut self, [left, right]: [&'a Elem; 2], truth: bool, env: &Env) -> Tried<()> {
        if let Some(condition) = left.indicated().filter(|_| right.small() == Some(1)) {
            return self.assume(condition, truth, env);
        }
        for (side, other) in [(left, right), (right, left)] {
            if let Some(map) = side.determinant_of().filter(|_| other.small() == Some(0)) {
                let map = self.linear_map(map, env)?;
                if !matches!(map.rule, Rule::Inverse(_)) {
                    return self.defer(Pending::Permutes(map, !truth));
                }
            } else if let (ElemKind::Preimage(map, image), false, false) = (&side.kind, truth, self.is_strict)
            {
                let (map, image, other) =
                    (self.map(map, env)?, self.element(image, env)?, self.element(other, env)?);
                let composed = self.apply(&map, &other)?;
                self.deny(Equation::new(composed, image));
                if self.source == Source::Supposed {
                    self.method = Method::Composition(map.formula.clone());
                }
                let is_thorough = self.ambition == Ambition::THOROUGH;
                return if is_thorough { self.defer(Pending::Permutes(map, true)) } else { Ok(()) };
            }
        }
        let sides = self.sides([left, right], env)?;
        if truth {
            self.assume_equal(sides, self.source)
        } else {
            self.deny(sides)
        }
        Ok(())
    }

    /// Forks unless the branch decides it.
    pub fn holds(&mut self, condition: &'a Cond, env: &Env) -> Tried<bool> {
        match condition {
            Cond::Not(inner) => Ok(!self.holds(inner, env)?),
            Cond::Connected(connective, parts) => {
                let deciding = *connective == Connective::Or;
                for part in parts {
                    if self.holds(part, env)? == deciding {
                        return Ok(deciding);
                    }
                }
                Ok(!deciding)
            }
            Cond::Equal(sides) => self.sides(sides.each_ref(), env).and_then(|sides| self.are_equal(sides)),
            Cond::Compare(..) | Cond::Prime(_) => self.integers.holds(condition, &env.indices),
            // It may be neither true nor false.
            _ if self.is_strict => outside("a condition that may not be defined"),
            _ => {
                let truth = self.integers.choose(2)? == 0;
                self.with_source(Source::Case, |this| this.assume(condition, truth, env)).map(|()| truth)
            }
        }
    }

    fn is_member(&mut self, element: &Formula, set: &'a ElementSet, env: &Env) -> Tried<bool> {
        let equations = match &set.source {
            ElementSource::Subfield(order) => {
                vec![Equation::new(element.shifted(&self.subfield(order, env)?), element.clone())]
            }
            ElementSource::Listed(members) => self
                .elements(members, env)?
                .into_iter()
                .map(|member| Equation::new(element.clone(), member))
                .collect(),
            ElementSource::Kernel(map) => {
                let map = self.linear_map(map, env)?;
                vec![Equation::new(self.apply(&map, element)?, 0)]
            }
            ElementSource::Span { offset, generators } => {
                let [generator] = &self.elements(generators, env)?[..] else {
                    return outside("a span of several elements");
                };
                let (own, ground) = (
                    Equation::new(element.clone(), self.element(offset, env)?).difference(),
                    self.integers.ground(),
                );
                // Its ratio to the generator lies in the ground field.
                vec![match self.are_equal(Equation::new(generator.clone(), 0))? {
                    true => Equation::new(own, 0),
                    false => Equation::new(
                        own.shifted(&ground).times(generator),
                        own.times(&generator.shifted(&ground)),
                    ),
                }]
            }
        };
        for equation in equations {
            if self.are_equal(equation)? {
                return set
                    .condition
                    .as_ref()
                    .map_or(Ok(true), |own| self.holds(own, &env.with_element(element)));
            }
        }
        Ok(false)
    }

    fn assume_inhabited(&mut self, set: &'a ElementSet, truth: bool, env: &Env) -> Tried<()> {
        let standing = Standing::Fresh(set.name.clone());
        let members = match (&set.source, truth) {
            (ElementSource::Listed(members), false) => self.elements(members, env)?,
            (ElementSource::Listed(members), true) if !members.is_empty() => {
                let chosen = self.integers.choose(members.len())?;
                vec![self.elements(members, env)?.swap_remove(chosen)]
            }
            (ElementSource::Subfield(_), false) => return self.defer(Pending::Empty(set, env.clone())),
            (ElementSource::Subfield(order), true) => {
                let period = self.subfield(order, env)?;
                vec![self.unknown(standing, period)?.into()]
            }
            // Such a set has a member, so what holds for all holds for some.
            (ElementSource::Kernel(map), _) => {
                let (map, member) =
                    (self.linear_map(map, env)?, self.unknown(standing, self.integers.period())?.into());
                let image = self.apply(&map, &member)?;
                self.assume_equal(Equation::new(image, 0), self.source);
                vec![member]
            }
            (ElementSource::Span { offset, generators }, _) => {
                let mut member = self.element(offset, env)?;
                for generator in self.elements(generators, env)? {
                    let factor = self.unknown(Standing::Fresh("c".into()), self.integers.ground())?;
                    member = member.plus(&Formula::from(factor).times(&generator));
                }
                vec![member]
            }
            _ => return Err(Trouble::Outside("a quantifier over this set", Some(set.span))),
        };
        members.iter().try_for_each(|member| self.assume_of_member(set, member, truth, env))
    }

    fn assume_of_member(
        &mut self,
        set: &'a ElementSet,
        member: &Formula,
        truth: bool,
        env: &Env,
    ) -> Tried<()> {
        match &set.condition {
            Some(condition) => self.assume(condition, truth, &env.with_element(member)),
            None if truth => Ok(()),
            None => Err(Trouble::Absurd),
        }
    }

    /// That no element of a subfield meets the set's condition.
    pub fn use_emptiness(&mut self, set: &'a ElementSet, env: &Env) -> Tried<()> {
        let ElementSource::Subfield(order) = &set.source else {
            return outside("a quantifier over this set");
        };
        let period = self.subfield(order, env)?;
        let is_inside = |own: &Formal| self.integers.resolve(own).divides(&self.integers.resolve(&period));
        let inside = self.unknowns.iter().positions(|own| is_inside(&own.1)).rev().take(MAX_INSTANCES);
        let instances = inside.map(|at| UnknownId(at).into()).chain([0.into(), 1.into()]).collect_vec();
        // Any member shows that the condition makes sense, and takes the forks that do not depend on the member.
        let any = self.unknown(Standing::Fresh(set.name.clone()), period.clone())?.into();
        let outer = self.source;
        let source = |own| if let Source::Lemma(_) = outer { outer } else { own };
        self.with_source(source(Source::Instance), |this| this.assume_of_member(set, &any, false, env))?;
        let is_whole = self.integers.resolve(&period) == self.integers.period();
        let used = self.attempt(|this| match &set.condition {
            Some(Cond::Equal(sides)) if is_whole => {
                this.with_source(source(Source::Dual), |this| this.use_no_solution(sides.each_ref(), env))
            }
            Some(Cond::Not(asserted)) => match &**asserted {
                Cond::Equal(sides) => this.with_source(source(Source::Coefficient), |this| {
                    this.compare_coefficients(sides.each_ref(), &period, env)
                }),
                _ => Err(Trouble::Unproved),
            },
            _ => Err(Trouble::Unproved),
        })?;
        for member in
            instances.iter().filter(|_| used.is_none() || !matches!(set.condition, Some(Cond::Not(_))))
        {
            let read = |this: &mut Self| this.rigidly(|this| this.assume_of_member(set, member, false, env));
            self.attempt(|this| this.with_source(source(Source::Instance), read))?;
        }
        Ok(())
    }

    fn assume_index(&mut self, name: &Name, over: &'a Over, truth: bool, env: &Env) -> Tried<()> {
        let (first, count) = self.integers.range(&over.range, &env.indices)?;
        let members = match truth {
            true => vec![self.integers.bind(name, &over.range, &env.indices)?],
            false => Integers::members(&first, &count).map_or(outside("a hypothesis on every index"), Ok)?,
        };
        members.into_iter().try_for_each(|member| match &over.condition {
            Some(condition) => self.assume(condition, truth, &env.with_index(member)),
            None if truth => Ok(()),
            None => Err(Trouble::Absurd),
        })
    }
}

fn is_quantifier(node: Node) -> bool {
    matches!(node, Node::Cond(Cond::SomeIndex(..)))
}

/// The L of `nullity(L) = 0` or `rank(L) = n`.
fn full_rank<'a>(measure: &'a Int, value: &Int) -> Option<&'a Map> {
    let IntKind::Measure(measure) = &measure.kind else { return None };
    match &**measure {
        Measure::Nullity(Matrix::Dickson(map)) if value.constant() == Some(0) => Some(map),
        Measure::Rank(Matrix::Dickson(map)) if matches!(value.kind, IntKind::Degree) => Some(map),
        _ => None,
    }
}
