//! The translation of elements: one case for each construct.

use super::index::Affine;
use super::obstacle::{Cause, Obstacle, Translated, outside};
use super::prover::{Cases, Env, Prover};
use super::value::{Anchored, Indeterminate, Value};
use crate::automata::{Lane, Language};
use crate::term::{Call, DefId, Elem, ElemKind, Fold, Int, ListItem};

fn is_variable(element: &Elem) -> bool {
    matches!(element.kind, ElemKind::Var(_))
}

impl Prover<'_> {
    pub fn element(&mut self, elem: &Elem, env: &Env, region: &Language) -> Translated<Value> {
        let value = self.construct(elem.span, |this| this.element_of_kind(&elem.kind, env, region))?;
        let states = value.numerator.states();
        if states > 0 {
            self.sizes.entry(elem.span).and_modify(|most| *most = states.max(*most)).or_insert(states);
        }
        Ok(value)
    }

    /// All the arguments of a call.
    pub fn frames(&mut self, call: &Call, env: &Env, region: &Language) -> Translated<Cases<Env>> {
        let elements = self.elements(&call.elements, env, region)?;
        let mut frames = self.arguments(call, env, region)?;
        frames.iter_mut().for_each(|(_, frame)| frame.elements = elements.clone());
        Ok(frames)
    }

    pub fn elements(&mut self, elems: &[Elem], env: &Env, region: &Language) -> Translated<Vec<Value>> {
        elems.iter().map(|elem| self.element(elem, env, region)).collect()
    }

    pub fn call(&mut self, id: DefId, frame: Env, region: &Language) -> Translated<Value> {
        if let Some(earlier) = self.earlier_term(id, &frame, region)? {
            return Ok(earlier);
        }
        let key = (id, frame, region.clone());
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let definition = self.claim.definition(id);
        let solved = if definition.recursive {
            self.solve_recurrence(id, &key.1, &Affine::default(), region)?
        } else {
            None
        };
        let value = match solved {
            Some(value) => value,
            None => self.body(id, &key.1, region)?,
        };
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    /// `F(n-i)[i]`, whose call alone has met the `obstacle`.
    fn shifted_recurrence(
        &mut self,
        call: &Call,
        shift: &Int,
        obstacle: Obstacle,
        env: &Env,
        region: &Language,
    ) -> Translated<Value> {
        if !self.claim.definition(call.definition).recursive || !self.recurrences.is_empty() {
            return Err(obstacle);
        }
        let (frames, shifts) = (self.frames(call, env, region)?, self.index(shift, env, region)?);
        self.by_cases(region, frames, |this, region, frame| {
            this.by_cases(region, shifts.clone(), |this, region, shift| {
                this.solve_recurrence(call.definition, &frame, &shift, region)?.ok_or(obstacle.clone())
            })
        })
    }

    fn element_of_kind(&mut self, kind: &ElemKind, env: &Env, region: &Language) -> Translated<Value> {
        match kind {
            ElemKind::Number(int) => self.scalar(int, env, region),
            ElemKind::Constant(_) => outside("a constant of one field"),
            ElemKind::Entry(..) => outside("a single entry of a matrix"),
            ElemKind::Indexed(..) => outside("an element with an index"),
            ElemKind::Applied(..) => outside("any function"),
            ElemKind::Within(..) => outside("a trace or norm from a subfield"),
            ElemKind::Total(..) => outside("a sum or product over elements"),
            ElemKind::Var(id) => {
                let bound = self.points.bindings.get(&Lane(id.0)).cloned();
                Ok(bound
                    .unwrap_or_else(|| Value::of(Anchored::symbol(Indeterminate::Conjugate(Lane(id.0), 0)))))
            }
            ElemKind::Param(slot) => Ok(env.elements[slot.0].clone()),
            ElemKind::Neg(inner) => {
                self.element(inner, env, region).and_then(|value| self.negate(&value, region))
            }
            // A variable is a unit, and the rest may lie in the ground field, though their product is neither.
            ElemKind::Reciprocal(inner) if matches!(&inner.kind, ElemKind::Product(factors) if factors.iter().any(is_variable)) =>
            {
                let (variables, others): (Vec<Elem>, _) =
                    inner.operands().into_iter().cloned().partition(is_variable);
                let each = [variables, others].into_iter().filter(|own| !own.is_empty()).map(|factors| {
                    let product = self.element_of_kind(&ElemKind::Product(factors), env, region)?;
                    self.reciprocal(&product, region)
                });
                let each = each.collect::<Translated<_>>()?;
                self.combine(Fold::Product, each, region)
            }
            ElemKind::Reciprocal(inner) => {
                self.element(inner, env, region).and_then(|value| self.reciprocal(&value, region))
            }
            ElemKind::Trace(inner) => self.over_all_conjugates(Fold::Sum, inner, env, region),
            ElemKind::Norm(inner) => self.over_all_conjugates(Fold::Product, inner, env, region),
            ElemKind::Sum(terms) => {
                self.elements(terms, env, region).and_then(|all| self.combine(Fold::Sum, all, region))
            }
            ElemKind::Product(factors) => {
                self.elements(factors, env, region).and_then(|all| self.combine(Fold::Product, all, region))
            }
            ElemKind::Power(base, exponent) => {
                let (base, exponents) =
                    (self.element(base, env, region)?, self.integer(exponent, env, region)?);
                self.by_cases(region, exponents, |this, region, exponent| {
                    this.power(&base, &exponent, region)
                })
            }
            ElemKind::Conjugates(fold, base, items) => {
                let base = match (self.element(base, env, region), &base.kind, &items[..]) {
                    (
                        Err(obstacle @ Obstacle { cause: Cause::Irregular(_), .. }),
                        ElemKind::Call(call),
                        [ListItem::Single(shift)],
                    ) => {
                        return self.shifted_recurrence(call, shift, obstacle, env, region);
                    }
                    (value, ..) => value?,
                };
                let parts = items.iter().map(|item| {
                    let sweep = self.sweep_item(item, env, region)?;
                    self.conjugates(*fold, &base, &sweep, region)
                });
                let parts = parts.collect::<Translated<_>>()?;
                self.combine(*fold, parts, region)
            }
            ElemKind::Big(fold, over, body) => {
                let sweep = self.sweep(over, env, region)?;
                self.fold(*fold, &sweep, region, &mut |this, index, region| {
                    this.element(body, &env.with(index), region)
                })
            }
            ElemKind::If(condition, then, otherwise) => {
                let branches = self.branches(condition, env, region)?;
                self.by_cases(region, branches, |this, region, holds| {
                    this.element(if holds { then } else { otherwise }, env, region)
                })
            }
            ElemKind::Call(call) => {
                let frames = self.frames(call, env, region)?;
                self.by_cases(region, frames, |this, region, frame| this.call(call.definition, frame, region))
            }
            ElemKind::Det(matrix) => self.matrix_determinant(matrix, env, region),
            ElemKind::Cofactor(map, index) => {
                let indices = self.index(index, env, region)?;
                self.by_cases(region, indices, |this, region, index| this.cofactor(map, &index, region))
            }
            ElemKind::Coeff(map, index) => {
                let indices = self.index(index, env, region)?;
                self.by_cases(region, indices, |this, region, index| this.coefficient(map, &index, region))
            }
            ElemKind::Preimage(map, image) => {
                self.element(image, env, region).and_then(|image| self.preimage(map, &image, region))
            }
        }
    }
}
