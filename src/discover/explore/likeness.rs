//! Members that differ only by conjugations and scalings: M(x) = c*L(e*x[j])[k].
//!
//! Their coefficients are compared at one point. What is found there is then judged as a claim.

use std::collections::HashMap;
use std::slice;

use itertools::{Itertools, iproduct};

use super::family::FamilyMember;
use crate::discover::answer::Judgement;
use crate::discover::script::checked;
use crate::discover::topic::Topic;
use crate::field::{Element, Field};
use crate::judge::{self, Failure, Options, Patience};
use crate::numeric::Probe;
use crate::report::{Like, ScriptClaim};
use crate::syntax::{Declared, Equation, Expr, Ident, StatementKind, Verb};
use crate::term::Claim;

/// A larger family is not grouped, since each part of a shared search would go through all of it.
const MAX_MEMBERS: usize = 512;
const MAX_SHIFT: i64 = 6;
/// The point lies at the first admitted degree among these, which have no small factor or are at least large.
const DEGREES: [usize; 10] = [23, 29, 31, 37, 22, 24, 25, 26, 27, 28];
const MAX_VARIABLES: usize = 3;

/// A member's coefficients at a point, and the factors that may scale it, with their values there.
struct Imprint {
    probe: Probe,
    coefficients: Vec<Element>,
    factors: Vec<(Expr, Element)>,
}

/// The member is `outer*L(inner*x[before])[after]`, where L is an earlier one.
pub struct Likeness {
    earlier: usize,
    outer: Expr,
    inner: Expr,
    shifts: [i64; 2],
}

fn imprint(member: &FamilyMember, options: &Options) -> Option<Imprint> {
    let map = Expr::name(member.name.clone());
    let program = checked(&member.asking(Verb::Show, Expr::call("det", vec![map.clone()])), options).ok()?;
    let (statement, budget) = (&program.statements[0], options.budget());
    let topic = Topic::new(&program, statement, options, &budget);
    let (inquiry, claim) = (&topic.inquiry, &topic.inquiry.claim);
    let n = DEGREES.into_iter().find(|n| topic.degrees.contains(n)).or(topic.degrees.first().copied())?;
    let q = *inquiry.sampled_ground_fields(n).ok()?.last()?;
    // The last choice of parameters tends to be the least special.
    let instances = Vec::from_iter(inquiry.instances(Some(q), n, MAX_MEMBERS).ok()?.list.pop());
    let probe =
        Probe::drawn(claim, &inquiry.field(q, n).ok()?, &instances, |_| true, 1, &budget).ok()?.pop()?;
    let value = |formula: &Expr| {
        let element = program.lower_element(statement, formula).ok()?;
        probe.value(&Claim { sides: slice::from_ref(&element), ..claim.clone() }, &budget)
    };
    let coefficients = (0..n as i64)
        .map(|at| value(&Expr::call("coeff", vec![map.clone(), Expr::integer(at)])))
        .collect::<Option<_>>()?;
    let is_unit = |own: &Expr| {
        claim.variables.iter().any(|variable| variable.nonzero && own.as_name() == Some(&*variable.name))
    };
    let units = topic.variables().into_iter().filter(is_unit).take(MAX_VARIABLES);
    let sizes =
        [Expr::integer(1)].into_iter().chain(units.flat_map(|own| [own.clone(), Expr::integer(1).over(own)]));
    let numbers =
        [1, -1, 2, -2].map(Expr::integer).into_iter().take(if claim.fields.q.is_some() { 4 } else { 2 });
    let factors = iproduct!(numbers, sizes.collect_vec()).map(|(number, size)| match number.as_integer() {
        Some(-1) => size.negated(),
        _ => number.times(size),
    });
    let factors = factors.filter_map(|own| Some((value(&own).filter(|own| !probe.field.is_zero(own))?, own)));
    let factors = factors.unique_by(|own| own.0.clone()).map(|(value, own)| (own, value)).collect();
    Some(Imprint { probe, coefficients, factors })
}

/// Over the first that is not zero, which comes with them.
fn normalized(coefficients: &[Element], field: &Field) -> Option<(Vec<Element>, Element)> {
    let first = coefficients.iter().find(|own| !field.is_zero(own))?;
    let reciprocal = field.inv(first)?;
    Some((coefficients.iter().map(|own| field.mul(own, &reciprocal)).collect(), first.clone()))
}

/// For each member, how it comes from the first of its kind.
pub fn likenesses(members: &[FamilyMember], options: &Options) -> Vec<Option<Likeness>> {
    // Each form of each first member, with the way to it and its first coefficient.
    let mut forms = HashMap::<Vec<Element>, Vec<(usize, Expr, [i64; 2], Element)>>::new();
    let mut likeness = |at: usize| {
        let Imprint { probe, coefficients, factors } = imprint(&members[at], options)?;
        let (field, n) = (&probe.field, probe.field.n() as i64);
        let (own, first) = normalized(&coefficients, field)?;
        let known =
            forms.get(&own).into_iter().flatten().filter(|own| members[own.0].has_premises_of(&members[at]));
        let found = iproduct!(known, &factors).find(|(form, outer)| field.mul(&outer.1, &form.3) == first);
        if let Some(((earlier, inner, shifts, _), (outer, _))) = found {
            return Some(Likeness {
                earlier: *earlier,
                outer: outer.clone(),
                inner: inner.clone(),
                shifts: *shifts,
            });
        }
        let shifts = iproduct!(-MAX_SHIFT..=MAX_SHIFT, -MAX_SHIFT..=MAX_SHIFT);
        let shifts = shifts
            .sorted_by_key(|(before, after)| {
                ((*before != 0) as i64 + (*after != 0) as i64, before.abs() + after.abs())
            })
            .collect_vec();
        for (inner, value) in factors.iter().filter(|own| own.0.as_integer().is_none_or(|own| own == 1)) {
            let scaled = coefficients
                .iter()
                .zip(field.conjugates(value))
                .map(|(own, factor)| field.mul(own, &factor))
                .collect_vec();
            for &(before, after) in &shifts {
                let mut moved = field.conjugate_all(&scaled, after.rem_euclid(n) as usize);
                moved.rotate_right((before + after).rem_euclid(n) as usize);
                let (form, first) = normalized(&moved, field)?;
                forms.entry(form).or_default().push((at, inner.clone(), [before, after], first));
            }
        }
        None
    };
    let is_worth = (2..=MAX_MEMBERS).contains(&members.len()) && !options.only_fits;
    (0..members.len())
        .map(|at| if is_worth && !options.interrupt.is_raised() { likeness(at) } else { None })
        .collect()
}

impl Likeness {
    fn image(&self, map: &str, x: &Expr) -> Expr {
        let [before, after] = self.shifts.map(Expr::integer);
        let scaled = |factor: &Expr, value: Expr| {
            if factor.as_integer() == Some(-1) { value.negated() } else { factor.clone().times(value) }
        };
        scaled(
            &self.outer,
            Expr::call(map, vec![scaled(&self.inner, x.clone().conjugate(before))]).conjugate(after),
        )
    }

    /// `None` unless it is proved.
    pub fn proved(
        &self,
        members: &[FamilyMember],
        at: usize,
        options: &Options,
    ) -> Result<Option<Like>, Failure> {
        let (member, earlier) = (&members[at], &members[self.earlier]);
        let mut script = member.asking(Verb::Show, Expr::integer(0));
        let (program, budget) = (checked(&script, options).map_err(Failure::Input)?, options.budget());
        let topic = Topic::new(&program, &program.statements[0], options, &budget);
        let ((x, declared), other) = (topic.argument(), topic.fresh_names(&["M"]).next().unwrap_or_default());
        let Some(StatementKind::Question(question)) = script.preamble.pop() else {
            unreachable!("it ends with its question")
        };
        script
            .preamble
            .extend(declared.map(|name| StatementKind::Var(vec![Declared::element(Ident::new(name))])));
        let definitions = vec![Equation { name: Ident::new(other.clone()), ..earlier.definition().clone() }];
        let sides = vec![Expr::call(&member.name, vec![x.clone()]), self.image(&other, &x)];
        script.claims.push(ScriptClaim { definitions, head: question.head, conditions: Vec::new(), sides });
        let options = Options {
            degrees: None,
            patience: Patience::Trial,
            explains: false,
            certifies: false,
            ..options.clone()
        };
        let Ok(program) = checked(&script, &options) else { return Ok(None) };
        let is_proved = match judge::statement(&program, &program.statements[0], &options) {
            Err(Failure::Input(_)) => false,
            finding => Judgement::of(finding?).is_proved(),
        };
        let argument = Expr::name(member.definition().parameters[0].name.clone());
        Ok(is_proved
            .then(|| Like { indices: earlier.indices.clone(), map: self.image(&earlier.name, &argument) }))
    }
}
