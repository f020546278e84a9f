//! A claim whose conjugates are all powers of s = Frobenius^r, as a claim about the Frobenius itself.
//!
//! With d = gcd(r, n), Q = q^r and v = n/d, the field GF(q^n) lies in GF(Q^v), where s is x -> x^Q; and the trace and
//! norm to GF(Q) are there those to GF(q^d). So what holds for every Q and v holds for every r and n.

use itertools::Itertools;

use super::integers::{Generator, Slots};
use super::owned::Part;
use crate::check::nonlinear_term;
use crate::formal::{Effort, Formal, Integers, Meaning, Speller, Symbol};
use crate::limits::{Budget, with_stack};
use crate::syntax::Expr;
use crate::term::*;

const STEPS: usize = 2_000_000;
const MAX_DEFINITIONS: usize = 64;

pub struct Rewritten {
    definitions: Vec<Definition>,
    fields: Fields,
    binders: Vec<FreeName>,
    pub part: Part,
    /// r and v, in the script's names.
    pub step: Expr,
    pub order: Expr,
    /// d, if it is a number.
    pub gcd: Option<usize>,
}

/// How a definition gets an index.
#[derive(Clone, PartialEq)]
enum Argument {
    Fixed(Formal),
    /// It is this times a parameter of the new definition.
    Passed(Formal),
}

#[derive(Clone)]
struct Rewriter<'a> {
    claim: &'a Claim<'a>,
    generator: Generator<'a>,
    definitions: Vec<Definition>,
    /// Each old definition with its arguments, and its new place.
    known: Vec<(DefId, Vec<Argument>, DefId)>,
    unfinished: Vec<DefId>,
}

impl Rewritten {
    pub fn claim<'a>(&'a self, whole: &Claim<'a>) -> Claim<'a> {
        Claim {
            definitions: &self.definitions,
            fields: &self.fields,
            binders: &self.binders,
            ..self.part.claim(whole)
        }
    }
}

/// Unless a `constant` is given, each index of the statement, and each gcd of those, is tried as r.
pub fn with_other_generator(
    claim: &Claim,
    spare: &[Elem],
    constant: Option<i64>,
    budget: &Budget,
) -> Option<Rewritten> {
    let effort = Effort::new(budget, STEPS);
    let mut integers = Integers::new(claim, claim.characteristic(), &effort);
    integers.keeps_one_branch = true;
    let frame = integers.bind_statement(claim).ok()?;
    let values: Vec<Formal> = frame.iter().map(|own| own.as_formal()).collect::<Option<_>>()?;
    let gcds = integers
        .constraints
        .meanings
        .iter()
        .positions(|own| matches!(own, Meaning::Gcd(..)))
        .map(|at| Symbol(at).into());
    let steps = values
        .iter()
        .cloned()
        .chain(gcds)
        .map(|step| integers.resolve(&step))
        .filter(|step| step.small().is_none());
    let steps = constant.map_or_else(|| steps.unique().collect_vec(), |step| vec![step.into()]);
    steps.into_iter().find_map(|step| {
        let mut integers = integers.clone();
        let gcd =
            integers.is_positive(&step).ok()?.then(|| integers.gcd(&step, &integers.degree()).ok())??;
        let order =
            integers.degree().over(&gcd).filter(|order| order.without_constant().terms().len() == 1)?;
        let is_linear =
            order.terms().iter().all(|term| term.0.factors().len() <= 1) && !order.leads_with_minus();
        // No fork may have been met, since only its first branch was read.
        if !is_linear || integers.trail.advance() || claim.binders.iter().any(|binder| binder.range.is_none())
        {
            return None;
        }
        integers.is_rigid = true;
        let (values, first_bound) = (
            values.iter().map(|own| integers.resolve(own)).collect(),
            Symbol(integers.constraints.meanings.len()),
        );
        let generator = Generator { step: integers.resolve(&step), integers, gcd, order, first_bound };
        Rewriter { claim, generator, definitions: Vec::new(), known: Vec::new(), unfinished: Vec::new() }
            .whole(values, spare)
    })
}

impl Rewriter<'_> {
    fn whole(mut self, values: Vec<Formal>, spare: &[Elem]) -> Option<Rewritten> {
        let (claim, mut slots, mut binders) = (self.claim, Slots::default(), Vec::new());
        let mut part = Part { field_conditions: self.field_conditions()?, ..Part::default() };
        for (at, (binder, value)) in claim.binders.iter().zip(values).enumerate() {
            let Generator { step, order, .. } = &self.generator;
            let is_free = at >= claim.fields.parameters
                && step.symbols().chain(order.symbols()).all(|own| !value.symbols().contains(&own));
            match self.generator.range(binder.range.as_ref()?, &slots).filter(|_| is_free) {
                Some(range) => {
                    slots = self.generator.bind(&slots, &1.into());
                    binders.push(FreeName {
                        name: binder.name.clone(),
                        range: Some(range),
                        conditions: Vec::new(),
                    });
                }
                None => slots.values.push(value),
            }
        }
        // A condition that is left out only makes the claim stronger. One that binds an index would miss its slot.
        let binds = |own: &Cond| {
            Node::Cond(own)
                .descendants()
                .any(|node| matches!(node, Node::Int(Int { kind: IntKind::Big(..), .. })))
        };
        let conditions = claim.binders.iter().flat_map(|binder| &binder.conditions).filter(|own| !binds(own));
        for condition in conditions.chain(claim.index_conditions) {
            match self
                .generator
                .condition(condition, &Slots::of(slots.values.clone()))
                .filter(|own| !binds(own))
            {
                Some(on_degree) => part.field_conditions.push(on_degree),
                None => part.index_conditions.extend(self.generator.condition(condition, &slots)),
            }
        }
        for old in &claim.hypotheses {
            let frame = if old.local { slots.clone() } else { Slots::default() };
            let [left, right] = self.sides([&old.left, &old.right], &frame)?;
            part.hypotheses.push(Hypothesis { left, right, numbers: None, ..(*old).clone() });
        }
        // What the new ground field forgets of GF(2).
        let is_binary =
            claim.fields.q.is_some_and(|q| q.value() == 2) && self.generator.gcd.small() == Some(1);
        part.hypotheses.extend(claim.norms_of_units().filter(|_| is_binary).map(|left| {
            let span = left.span;
            Hypothesis { left, right: Elem::integer(1, span), equal: true, local: false, numbers: None, span }
        }));
        let [left, right] = claim.sides else { return None };
        part.sides = self.sides([left, right], &slots)?.into();
        part.spare = spare
            .iter()
            .filter_map(|own| self.clone().element(own, &slots).and_then(|_| self.element(own, &slots)))
            .collect();
        part.variables =
            claim.variables.iter().map(|own| Variable { subfield: None, ..own.clone() }).collect();
        let (degree, generator) = (Expr::name(claim.fields.degree_name.clone()), &self.generator);
        let speller =
            Speller { constraints: &generator.integers.constraints, degree: &degree, ground: &degree };
        Some(Rewritten {
            fields: Fields {
                q: None,
                single: None,
                parameters: 0,
                determined: Vec::new(),
                ..claim.fields.clone()
            },
            step: speller.formal(&generator.step),
            order: speller.formal(&generator.order),
            gcd: generator.gcd.small().map(|own| own as usize),
            definitions: self.definitions,
            binders,
            part,
        })
    }

    fn field_conditions(&mut self) -> Option<Vec<Cond>> {
        let span = Span::default();
        let is = |kind, relation, value: i64| {
            Cond::Compare(relation, Int { kind, span }, Int::literal(value, span))
        };
        let Generator { integers, order, .. } = &self.generator;
        let least =
            (1..=4).take_while(|&least| integers.is_not_negative(&order.plus(-least)) == Ok(true)).last()?;
        let (scale, offset) = (order.without_constant().content().small()?, order.constant_term().small()?);
        let residue = Int { kind: IntKind::Degree, span }.then(Operator::Mod, Int::literal(scale, span));
        let mut conditions = vec![
            is(IntKind::Degree, Relation::AtLeast, least),
            is(residue.kind, Relation::Equal, offset.rem_euclid(scale)),
        ];
        conditions.extend(integers.characteristic.map(Cond::in_characteristic));
        conditions.extend(
            self.claim
                .field_conditions
                .iter()
                .filter_map(|own| self.generator.condition(own, &Slots::default())),
        );
        Some(conditions)
    }

    /// A determinant over a larger field is another element, but is zero at the same points.
    fn sides(&mut self, [left, right]: [&Elem; 2], slots: &Slots) -> Option<[Elem; 2]> {
        let left = match left.determinant_of().filter(|_| right.small() == Some(0)) {
            Some(map) => {
                Elem { kind: ElemKind::Det(Matrix::Dickson(self.map(map, slots)?).into()), span: left.span }
            }
            None => self.element(left, slots)?,
        };
        Some([left, self.element(right, slots)?])
    }

    fn elements(&mut self, olds: &[Elem], slots: &Slots) -> Option<Vec<Elem>> {
        olds.iter().map(|old| self.element(old, slots)).collect()
    }

    fn element(&mut self, old: &Elem, slots: &Slots) -> Option<Elem> {
        self.generator.integers.effort.spend(10).ok()?;
        with_stack(|| Some(Elem { kind: self.kind(&old.kind, slots)?, span: old.span }))
    }

    fn kind(&mut self, old: &ElemKind, slots: &Slots) -> Option<ElemKind> {
        use ElemKind::*;
        let keeps_ground = self.generator.gcd.small() == Some(1);
        Some(match old {
            Var(_) | Param(_) => old.clone(),
            Number(int) => Number(self.generator.integer(int, slots)?),
            Neg(inner) => Neg(self.element(inner, slots)?.into()),
            Reciprocal(inner) => Reciprocal(self.element(inner, slots)?.into()),
            Sum(terms) => Sum(self.elements(terms, slots)?),
            Product(factors) => Product(self.elements(factors, slots)?),
            Power(base, exponent) => {
                let plain = self
                    .generator
                    .integer(exponent, slots)
                    .filter(|_| !self.generator.is_whole_step(exponent, slots));
                match (self.element(base, slots)?.into(), plain) {
                    (base, Some(exponent)) => Power(base, exponent),
                    (base, None) => Conjugates(
                        Fold::Product,
                        base,
                        vec![ListItem::Single(self.generator.conjugation(exponent, slots)?)],
                    ),
                }
            }
            Conjugates(fold, base, items) => {
                match (self.element(base, slots)?.into(), self.is_whole_orbit(items, slots), fold) {
                    (base, true, Fold::Sum) => Trace(base),
                    (base, true, Fold::Product) => Norm(base),
                    (base, false, _) => Conjugates(
                        *fold,
                        base,
                        items.iter().map(|item| self.item(item, slots)).collect::<Option<_>>()?,
                    ),
                }
            }
            Trace(inner) if keeps_ground => Trace(self.element(inner, slots)?.into()),
            Norm(inner) if keeps_ground => Norm(self.element(inner, slots)?.into()),
            Big(fold, over, body) => {
                let (over, inner) = self.generator.over(over, slots)?;
                Big(*fold, over.into(), self.element(body, &inner)?.into())
            }
            If(condition, a, b) => If(
                self.generator.condition(condition, slots)?.into(),
                self.element(a, slots)?.into(),
                self.element(b, slots)?.into(),
            ),
            Call(call) => Call(self.call(call, slots, false)?),
            Det(matrix) => Det(self.matrix(matrix, slots)?.into()),
            Cofactor(map, index) if keeps_ground => {
                Cofactor(self.map(map, slots)?, self.generator.position(index, slots)?)
            }
            Coeff(map, index) if keeps_ground => {
                Coeff(self.map(map, slots)?, self.generator.position(index, slots)?)
            }
            Preimage(map, image) => Preimage(self.map(map, slots)?, self.element(image, slots)?.into()),
            _ => return None,
        })
    }

    fn matrix(&mut self, old: &Matrix, slots: &Slots) -> Option<Matrix> {
        match old {
            Matrix::Dickson(map) if self.generator.gcd.small() == Some(1) => {
                self.map(map, slots).map(Matrix::Dickson)
            }
            Matrix::Rows(rows, span) => Some(Matrix::Rows(
                rows.iter().map(|row| self.elements(row, slots)).collect::<Option<_>>()?,
                *span,
            )),
            _ => None,
        }
    }

    /// Whether the list is 0, d, ..., n - d.
    fn is_whole_orbit(&mut self, items: &[ListItem], slots: &Slots) -> bool {
        let [ListItem::Run(run)] = items else { return false };
        let (gcd, degree) = (self.generator.gcd.clone(), self.generator.integers.degree());
        [&run.first, &run.step, &run.last].map(|own| self.generator.formal(own, slots))
            == [Formal::ZERO, gcd.clone(), &degree - &gcd].map(Some)
    }

    fn item(&mut self, item: &ListItem, slots: &Slots) -> Option<ListItem> {
        match item {
            ListItem::Single(index) => self.generator.position(index, slots).map(ListItem::Single),
            ListItem::Run(run) => {
                let [first, step, last] = [&run.first, &run.step, &run.last].map(|own| {
                    let position = self.generator.formal(own, slots)?;
                    self.generator.steps(&position, slots, own.span)
                });
                Some(ListItem::Run(Run { first: first?, step: step?, last: last?, span: run.span }.into()))
            }
            ListItem::Set(_) => None,
        }
    }

    /// It must be plainly linear over the field that s fixes.
    fn map(&mut self, map: &Map, slots: &Slots) -> Option<Map> {
        let id = match map {
            Map::Inverse(inner) => return Some(Map::Inverse(self.map(inner, slots)?.into())),
            Map::Defined(id) => self.definition(*id, Vec::new())?,
            Map::Local(local) => {
                let MapRule::Image(Elem { kind: ElemKind::Call(call), .. }) = &local.rule else {
                    return None;
                };
                let is_of_argument = matches!(call.elements[..], [Elem { kind: ElemKind::Param(_), .. }]);
                is_of_argument.then(|| self.call(call, slots, true))??.definition
            }
        };
        self.definitions.get(id.0)?.nonlinear_term.is_none().then_some(Map::Defined(id))
    }

    /// A map's definition gets no index.
    fn call(&mut self, call: &Call, slots: &Slots, is_map: bool) -> Option<Call> {
        let (mut arguments, mut indices) = (Vec::new(), Vec::new());
        for (at, index) in call.indices.iter().enumerate() {
            let value = self.generator.formal(index, slots);
            let fixed = value.clone().filter(|own| self.generator.is_fixed(own));
            let may_pass = !is_map && at >= self.claim.fields.parameters;
            let plain = self.generator.integer(index, slots).map(|own| (own, 1.into()));
            let scaled = value.and_then(|own| self.generator.steps(&own, slots, index.span));
            match plain.or(scaled.map(|own| (own, self.generator.step.clone()))).filter(|_| may_pass) {
                Some((passed, scale)) => {
                    indices.push(passed);
                    arguments.push(Argument::Passed(scale));
                }
                None => arguments.push(Argument::Fixed(fixed?)),
            }
        }
        let elements = self.elements(&call.elements, slots).filter(|_| call.sets.is_empty())?;
        Some(Call {
            definition: self.definition(call.definition, arguments)?,
            indices,
            sets: Vec::new(),
            elements,
            span: call.span,
        })
    }

    fn definition(&mut self, id: DefId, arguments: Vec<Argument>) -> Option<DefId> {
        if let Some(known) = self.known.iter().find(|own| own.0 == id && own.1 == arguments) {
            return Some(known.2);
        } else if self.unfinished.contains(&id) || self.known.len() >= MAX_DEFINITIONS {
            return None;
        }
        let (old, mut slots) = (self.claim.definition(id), Slots::default());
        for argument in &arguments {
            match argument {
                Argument::Fixed(value) => slots.values.push(value.clone()),
                Argument::Passed(scale) => slots = self.generator.bind(&slots, scale),
            }
        }
        let entry = self.known.len();
        self.known.push((id, arguments, DefId(usize::MAX)));
        self.unfinished.push(id);
        // The first reading adds what the body calls, after which the definition's own place is known.
        self.element(old.elem(), &slots)?;
        self.known[entry].2 = DefId(self.definitions.len());
        let body = self.element(old.elem(), &slots)?;
        self.unfinished.pop();
        let last = Node::Elem(&body).descendants().filter_map(|node| match node {
            Node::Elem(Elem { kind: ElemKind::Param(slot), .. }) => Some(slot.0),
            _ => None,
        });
        let nonlinear_term = match last.max() {
            Some(1..) => Some(body.span),
            _ if old.nonlinear_term.is_some() => Some(body.span),
            _ => nonlinear_term(&body, ParamSlot(0), &self.definitions, None),
        };
        self.definitions.push(Definition { body: Term::Elem(body), nonlinear_term, ..old.clone() });
        Some(self.known[entry].2)
    }
}
