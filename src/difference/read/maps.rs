//! Maps, their inverses and adjoints, and what follows when one permutes.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::reader::{Env, MapValue, Pending, Reader, Rule};
use crate::argument::Source;
use crate::difference::formula::{Equation, Formula, Operation, Shape, UnknownId};
use crate::difference::theorem::{Method, Standing};
use crate::formal::{Formal, Tried, Trouble, outside};
use crate::term::*;

/// So many pairs of points are tried for one value of a map that is assumed to permute.
const MAX_PAIRS: usize = 8;

impl<'a> Reader<'a> {
    pub fn map(&mut self, map: &'a Map, env: &Env) -> Tried<MapValue<'a>> {
        let rule = match map {
            Map::Defined(id) => Rule::Call(*id, env.emptied()),
            Map::Inverse(inner) => Rule::Inverse(Rc::new(self.map(inner, env)?)),
            Map::Local(local) => match &local.rule {
                MapRule::Image(image) => match image.as_partial_call(ParamSlot(env.elements.len())) {
                    Some((call, given)) => {
                        let elements = self.elements(given, env)?;
                        Rule::Call(call.definition, Env { elements, ..self.index_arguments(call, env)? })
                    }
                    None => Rule::Image(image, env.clone()),
                },
                MapRule::Coefficients(row) => self.adjoint_rule(row, env)?,
            },
        };
        let definitions = self.claim.definitions;
        Ok(MapValue {
            rule,
            is_linear: map.nonlinear_term(definitions).is_none(),
            formula: map.formula(definitions),
        })
    }

    /// For a use that is a mistake unless the map is linear.
    pub fn linear_map(&mut self, map: &'a Map, env: &Env) -> Tried<MapValue<'a>> {
        Some(self.map(map, env)?)
            .filter(|own| own.is_linear)
            .map_or(outside("a map that is not plainly q-linear"), Ok)
    }

    /// From the row of its coefficients.
    pub fn adjoint_rule(&mut self, row: &'a Matrix, env: &Env) -> Tried<Rule<'a>> {
        if let Matrix::Unary(MatrixOperation::FirstRow, whole, _) = row
            && let Matrix::Unary(MatrixOperation::Transpose, inner, _) = &**whole
            && let Matrix::Dickson(map) = &**inner
        {
            return Ok(Rule::Adjoint(Rc::new(self.linear_map(map, env)?)));
        }
        outside("a map that is given by a matrix")
    }

    pub fn are_same(&self, a: &MapValue, b: &MapValue) -> bool {
        match (&a.rule, &b.rule) {
            (Rule::Call(id, a), Rule::Call(other, b)) => {
                let normal = |env: &Env| {
                    env.indices.iter().map(|own| self.integers.normal(own).ok()).collect::<Option<Vec<_>>>()
                };
                (id, &a.sets, &a.elements) == (other, &b.sets, &b.elements)
                    && normal(a).is_some_and(|own| Some(own) == normal(b))
                    && self.reads_same_variables(*id, a, b)
            }
            (Rule::Inverse(a), Rule::Inverse(b)) | (Rule::Adjoint(a), Rule::Adjoint(b)) => {
                self.are_same(a, b)
            }
            _ => false,
        }
    }

    pub fn apply(&mut self, map: &MapValue<'a>, argument: &Formula) -> Tried<Formula> {
        self.apply_rule(&map.rule, argument)
    }

    pub fn apply_rule(&mut self, rule: &Rule<'a>, argument: &Formula) -> Tried<Formula> {
        match rule {
            Rule::Call(id, env) => self.call(*id, &env.with_element(argument)),
            Rule::Image(image, env) => self.element(image, &env.with_element(argument)),
            Rule::Inverse(inner) => self.preimage(inner, argument),
            Rule::Adjoint(inner) => {
                self.apply(inner, &0.into())?;
                let (unknown, image) = self.generic_image(inner)?;
                self.transposed(&image, unknown, argument.clone())
            }
        }
    }

    /// A formula for the image of every element. It is shown to be defined at each.
    pub fn generic_image(&mut self, map: &MapValue<'a>) -> Tried<(UnknownId, Formula)> {
        let unknown = self.fresh("x")?;
        Ok((unknown, self.strictly(|this| this.rigidly(|this| this.apply(map, &unknown.into())))?))
    }

    /// It is defined only where the map permutes.
    pub fn preimage(&mut self, map: &MapValue<'a>, image: &Formula) -> Tried<Formula> {
        if let Some(known) = self.preimages.iter().find(|own| own.1 == *image && self.are_same(&own.0, map)) {
            return Ok(known.2.clone());
        } else if self.is_strict && !self.refutes(|this| this.defer(Pending::Permutes(map.clone(), false)))? {
            return outside("the inverse of a map that is not shown to permute");
        }
        let standing = Standing::Preimage(map.formula.clone(), image.clone());
        let preimage = Formula::from(self.unknown(standing, self.integers.period())?);
        let value = self.apply(map, &preimage)?;
        self.assume_equal(Equation::new(value, image.clone()), Source::Preimage);
        self.preimages.push((map.clone(), image.clone(), preimage.clone()));
        self.defer(Pending::Permutes(map.clone(), true)).map(|()| preimage)
    }

    /// A map that does not permute is defined at two points, and one that does at all: so there is one to read it at.
    pub fn use_permutation(&mut self, map: &MapValue<'a>, permutes: bool) -> Tried<()> {
        if let Rule::Inverse(inner) = &map.rule {
            self.preimage(inner, &0.into())?;
            return if permutes { Ok(()) } else { Err(Trouble::Absurd) };
        }
        let calls = self.calls.clone();
        let somewhere = self.fresh("x")?;
        let image = self.apply(map, &somewhere.into())?;
        self.calls.clone_from(&calls);
        match self.permuting.iter().find(|own| self.are_same(&own.0, map)) {
            Some(known) if known.1 == permutes => return Ok(()),
            Some(_) => return Err(Trouble::Absurd),
            None => self.permuting.push((map.clone(), permutes, somewhere)),
        }
        let known = self.attempt(|this| this.determinant_in_subfield(map))?.map(|own| own.value);
        let (is_known, opaque) = (known.is_some(), known.is_none() && map.is_linear);
        for determinant in known.into_iter().chain(opaque.then(|| self.named_determinant(map)).transpose()?) {
            match permutes {
                true => self.assume_nonzero(determinant, Source::Determinant),
                false => self.assume_equal(Equation::new(determinant, 0), Source::Determinant),
            }
        }
        if permutes && !is_known {
            let arguments =
                calls.iter().filter(|call| matches!(&map.rule, Rule::Call(id, _) if *id == call.0));
            let arguments = arguments.filter_map(|call| call.1.last().cloned()).collect_vec();
            let steps = coefficients(&image, somewhere).into_iter().map(|step| [step, 0.into()]);
            let pairs =
                arguments.into_iter().array_combinations().take(MAX_PAIRS).chain(steps.take(MAX_PAIRS));
            for (denies_goal, pair) in iproduct!([false, true], pairs.collect_vec()) {
                if self.attempt(|this| this.use_equal_images(map, pair, denies_goal))?.is_some() {
                    return Ok(());
                }
            }
            self.attempt(|this| this.use_equal_images_of_conjugates(map))?;
        }
        Ok(())
    }

    /// A field of even degree has an element outside the subfield of half that degree.
    fn use_equal_images_of_conjugates(&mut self, map: &MapValue<'a>) -> Tried<()> {
        let half =
            self.integers.resolve(&self.integers.degree()).exactly_over(&2.into()).filter(Formal::is_whole);
        let point = Formula::from(self.fresh("x")?);
        let pair = [point.shifted(&(&half.ok_or(Trouble::Unproved)? * &self.integers.ground())), point];
        self.assume_nonzero(Equation::new(pair[0].clone(), pair[1].clone()).difference(), Source::Instance);
        self.use_equal_images(map, pair, false)
    }

    fn use_equal_images(&mut self, map: &MapValue<'a>, [a, b]: [Formula; 2], denies_goal: bool) -> Tried<()> {
        if denies_goal {
            let goal = self.goal.take().ok_or(Trouble::Unproved)?;
            self.assume_nonzero(goal.difference(), Source::Supposed);
        }
        let images = self.rigidly(|this| Ok(Equation::new(this.apply(map, &a)?, this.apply(map, &b)?)))?;
        match self.aside(Some(images), Method::Repeats(map.formula.clone()))? {
            true => self.assume_equal(Equation::new(a, b), Source::OneToOne),
            false => return Err(Trouble::Unproved),
        }
        Ok(())
    }
}

/// 1, the factors that stand beside the argument, and their reciprocals: where a map tends to repeat its value at 0.
fn coefficients(image: &Formula, argument: UnknownId) -> Vec<Formula> {
    let products = image.parts().into_iter().filter_map(|part| match part.shape() {
        Shape::Fold(Fold::Product, factors) if part.mentions(argument) => {
            Some(Formula::fold(Fold::Product, factors.iter().filter(|own| !own.mentions(argument)).cloned()))
        }
        _ => None,
    });
    let inverted = |own: &Formula| match own.shape() {
        Shape::Of(Operation::Power(exponent), base) if exponent.small() == Some(-1) => Some(base.clone()),
        _ => None,
    };
    let products = products.filter(|own| own.small().is_none()).collect_vec();
    products.iter().cloned().chain([1.into()]).chain(products.iter().filter_map(inverted)).unique().collect()
}
