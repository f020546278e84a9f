//! Holds what `find` and `explore` answer against the evaluator: scripts, criteria, inverses and counts.

use std::collections::BTreeMap;
use std::num::ParseIntError;

use super::asked::{Asked, covers, questions};
use super::audit::{Audit, Coverage, Objection};
use super::denotation::{Denotation, Read, if_defined};
use super::interpret::Interpreter;
use super::maps;
use super::names::Bindings;
use super::verdicts::{self, inverted, parsed};
use crate::syntax::{Expr, Kind, Statement, StatementKind, Subject, parse_script};
use crate::{Member, Outcome, Verb, Verdict};

fn script(text: &str) -> Vec<Statement> {
    parse_script(text).unwrap_or_else(|error| panic!("this does not parse: {error:?}\n{text}"))
}

/// A criterion in words, as the cases of which one must hold.
struct When(Vec<Expr>);

impl When {
    fn of(text: &str) -> When {
        let condition = |case: &str| match script(&format!("claim where {case}: 0 = 0")).remove(0).kind {
            StatementKind::Question(question) => question.head.bound.condition.unwrap(),
            _ => unreachable!("it is a claim"),
        };
        When(match text.trim_end_matches(" (a conjecture)").replace(" in the field", " + tr(0)").as_str() {
            "never" => vec![],
            "always" => vec![condition("0 = 0")],
            cases => cases.split(", or ").map(condition).collect(),
        })
    }

    fn holds<'s>(&'s self, at: &Interpreter, names: &Bindings<'s>) -> Read<bool> {
        self.0
            .iter()
            .try_fold(false, |held, case| Ok(held || if_defined(at.holds(case, names))? == Some(true)))
    }

    fn objection<'s>(&'s self, values: &[u64], at: &Interpreter, names: &Bindings<'s>) -> Objection {
        let (permutes, is_met) = (maps::inverse(values).is_some(), self.holds(at, names)?);
        Ok((permutes != is_met)
            .then(|| format!("the map has the values {values:?}, but its criterion is {is_met}")))
    }
}

/// The x of a claim `inverse(L)(x) = ...`.
fn argument<'s>(claim: &Asked<'s>) -> Option<&'s str> {
    let Kind::Call(callee, arguments) = &claim.sides()[0].kind else { return None };
    inverted(callee).and(arguments[0].as_name())
}

/// Whether a formula in `argument` takes each of a map's values back.
fn undoes<'s>(
    formula: &'s Expr,
    argument: &str,
    values: &[u64],
    at: &Interpreter,
    names: &Bindings<'s>,
) -> Read<bool> {
    (0..).zip(values).try_fold(true, |so_far, (x, &y)| {
        let preimage = if_defined(at.moved(argument, y).read(formula, names))?;
        Ok(so_far && preimage.is_some_and(|preimage| Denotation::Element(x).is_given_by(&preimage, at.field)))
    })
}

/// Whether some claim speaks of this point, and its last side passes the test there.
fn some_claim<'s>(
    claims: &[Asked<'s>],
    at: &Interpreter,
    test: impl Fn(&Asked<'s>, &'s Expr, &Bindings<'s>) -> Read<bool>,
) -> Read<bool> {
    for claim in claims.iter().filter(|claim| !claim.setting.parameters(at.field).is_empty()) {
        for instance in claim.instances(at)? {
            if test(claim, claim.sides().last().unwrap(), &instance)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn hold_claims(claims: &[Asked], coverage: Coverage, audit: &mut Audit) {
    let claims = claims.iter().filter(|claim| claim.question.verb == Verb::Claim);
    claims.for_each(|claim| verdicts::claim(claim, coverage, audit));
}

/// The script's claims hold, and between them they give the formula's value wherever it has one.
pub fn find(asked: &Asked, outcome: &Outcome, audit: &mut Audit) {
    let coverage = Coverage { verdict: outcome.verdict, degrees: &outcome.degrees };
    let found = script(outcome.script.as_deref().unwrap_or_default());
    let (claims, formula) = (questions(&found), asked.sides()[0]);
    hold_claims(&claims, coverage, audit);
    if let Some(last) = claims.last() {
        outcome.summary.iter().for_each(|sentence| criterion(asked, sentence, &last.names, coverage, audit));
    }
    // A criterion is its own answer, and a kernel is given only where there is one.
    if formula.argument_of("permutes").or(formula.argument_of("kernel")).is_some() {
        return;
    }
    audit.everywhere(asked, coverage, |at| {
        for instance in asked.instances(at)? {
            let indices = asked.indices(at, &instance);
            let is_answered = if let Some(map) = inverted(formula) {
                let Some(_) = if_defined(at.map(formula, &instance))? else { continue };
                let values = at.map(map, &instance)?;
                some_claim(&claims, at, |claim, right, names| {
                    argument(claim).map_or(Ok(false), |x| undoes(right, x, &values, at, names))
                })?
            } else {
                let Some(value) = verdicts::value(asked, true, at, &instance)? else { continue };
                some_claim(&claims, at, |claim, right, names| {
                    Ok(covers(&claim.indices(at, names), &indices)
                        && if_defined(at.read(right, names))?
                            .is_some_and(|v| value.is_given_by(&v, at.field)))
                })?
            };
            if !is_answered {
                return Ok(Some(format!("for {indices:?}, no claim of the answer gives the value")));
            }
        }
        Ok(None)
    });
}

/// A sentence that starts with the map's name has no condition, so it is held also where the head rules a point out.
fn criterion(asked: &Asked, sentence: &str, names: &Bindings, coverage: Coverage, audit: &mut Audit) {
    let Some((subject, rest)) = sentence.split_once(" permutes the field") else { return };
    let (subject, when) = match rest.strip_prefix(" exactly when ") {
        Some(condition) => (subject, condition.trim_end_matches('.')),
        None => subject.rsplit_once(' ').unwrap(),
    };
    let (when, map) = (When::of(when), Expr::name(subject.rsplit(' ').next().unwrap()));
    audit.everywhere(asked, coverage, |at| {
        let is_covered =
            if subject.contains(' ') { !asked.instances(at)?.is_empty() } else { asked.is_assumed(at)? };
        let values = if is_covered { if_defined(at.map(&map, &asked.names))? } else { None };
        values.map_or(Ok(None), |values| when.objection(&values, at, names))
    });
}

/// One member of a family; `None` at a point of which its row says nothing.
fn member_map(asked: &Asked, member: &Member, at: &Interpreter) -> Read<Option<Denotation>> {
    let Subject::Family(map) = &asked.question.subject else { unreachable!("`explore` has a family") };
    let is_own = |names: &Bindings| covers(&member.indices, &asked.indices(at, names));
    asked.instances(at)?.into_iter().find(is_own).map(|names| at.tabulated(map, &names, &[])).transpose()
}

pub fn explore(asked: &Asked, outcome: &Outcome, audit: &mut Audit) {
    for member in outcome.members.iter().filter(|member| member.verdict.is_at_least(Verdict::Tested)) {
        match member.permutes.strip_prefix("for each degree only: ") {
            Some(counts) => counts.split("; ").for_each(|count| self::count(asked, member, count, audit)),
            None => {
                row(asked, member, Coverage { verdict: member.verdict, degrees: &outcome.degrees }, audit)
            }
        }
    }
    // Each choice of indices that has a point has a row.
    audit.everywhere(asked, Coverage { verdict: outcome.verdict, degrees: &outcome.degrees }, |at| {
        let mut choices = asked.instances(at)?.into_iter().map(|names| asked.indices(at, &names));
        let missing =
            choices.find(|indices| outcome.members.iter().all(|member| !covers(&member.indices, indices)));
        Ok(missing.map(|indices| format!("{indices:?} has no row")))
    });
}

fn row(asked: &Asked, member: &Member, coverage: Coverage, audit: &mut Audit) {
    let found = script(&member.script);
    let claims = questions(&found);
    hold_claims(&claims, coverage, audit);
    let names = &claims.last().expect("a criterion rests on a claim").names;
    let (permutes, inverse) = (When::of(&member.permutes), member.inverse.as_deref().map(parsed));
    let involution = member.involution.as_deref().unwrap_or_default();
    let is_involution = When::of(match involution {
        "whenever it permutes" => &member.permutes,
        _ => involution.strip_prefix("at least when ").unwrap_or("never"),
    });
    audit.everywhere(asked, coverage, |at| {
        let Some(Ok(values)) = member_map(asked, member, at)?.map(|map| map.values()) else {
            return Ok(None);
        };
        let preimages = maps::inverse(&values);
        let is_own_inverse = preimages.as_deref() == Some(&values[..]);
        let objection = if let Some(objection) = permutes.objection(&values, at, names)? {
            objection
        } else if if is_own_inverse { involution == "never" } else { is_involution.holds(at, names)? } {
            format!("the map has the values {values:?}, but is an involution {involution}")
        } else if let (Some(formula), Some(_)) = (&inverse, preimages)
            && !undoes(formula, claims.iter().find_map(argument).unwrap_or("x"), &values, at, names)?
        {
            format!("`{formula}` does not undo the values {values:?}")
        } else {
            return Ok(None);
        };
        Ok(Some(format!("for {:?}, {objection}", member.indices)))
    });
}

/// One count such as `q = 2, n = 3: 7 of 8`. Only the share is compared: an unused variable multiplies both numbers.
fn count(asked: &Asked, member: &Member, text: &str, audit: &mut Audit) {
    let (place, share) = text.split_once(": ").unwrap();
    let Some(Ok([permuting, total])) =
        share.split_once(" of ").map(|(a, b)| Ok::<_, ParseIntError>([a.parse::<u64>()?, b.parse()?]))
    else {
        return;
    };
    let given = place.split(", ").filter_map(|part| part.split_once(" = "));
    let given = BTreeMap::from_iter(given.map(|(name, value)| (name, value.parse::<i64>().unwrap())));
    let agrees = |name: &str, value: i64| given.get(name).is_none_or(|&own| own == value);
    for field in asked
        .setting
        .small_fields()
        .iter()
        .filter(|own| agrees("n", own.n as i64) && agrees("q", own.q as i64))
    {
        let (mut good, mut all) = (0, 0);
        let counted = asked.each_point(field, |at| {
            if at.point.parameters.iter().all(|(name, value)| agrees(name, *value))
                && let Some(map) = member_map(asked, member, at)?
                && let Some(permutes) = if_defined(map.permutes())?
            {
                (good, all) = (good + u64::from(permutes), all + 1);
            }
            Ok(None::<()>)
        });
        let is_wrong = all == 0 || good * total != all * permuting;
        audit.record(
            field,
            counted.map(|_| is_wrong.then(|| format!("{good} of {all} permute, not `{text}`"))),
        );
    }
}
