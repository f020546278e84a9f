//! One member's row: its criterion and inverse for all n, or else counts for each n.

use super::counts;
use super::family::FamilyMember;
use crate::discover::about_map::{self, Solution};
use crate::discover::answer::{Answer, Judgement};
use crate::discover::criterion::clauses;
use crate::discover::inverse::Inverted;
use crate::discover::judged::Judged;
use crate::discover::script::checked;
use crate::discover::theorem::{Case, either};
use crate::discover::topic::Topic;
use crate::judge::{Failure, Options, Reach};
use crate::report::{Clause, Involution, Permutes, Row};
use crate::syntax::{Expr, Verb};

pub fn row(member: &FamilyMember, options: &Options) -> Result<(Row, Judgement), Failure> {
    match for_all_degrees(member, options) {
        Ok(Some(row)) => Ok(row),
        // Counting meets any mistake again, and reports it.
        Ok(None) | Err(Failure::Input(_)) => counts::row(member, options),
        Err(disagreement) => Err(disagreement),
    }
}

fn for_all_degrees(member: &FamilyMember, options: &Options) -> Result<Option<(Row, Judgement)>, Failure> {
    let formula = Expr::call("inverse", vec![Expr::name(member.name.clone())]);
    let program = checked(&member.asking(Verb::Find, formula.clone()), options).map_err(Failure::Input)?;
    let budget = options.budget();
    let topic = &Topic::new(&program, &program.statements[0], options, &budget);
    let question = about_map::question(topic, &formula)
        .filter(|_| !topic.hides(&topic.inquiry.claim.fields.degree_name));
    let Some(question @ (_, map, _)) = question else { return Ok(None) };
    // A sample of small fields says less than their counts.
    let is_linear = map.nonlinear_term(&program.definitions).is_none();
    if !is_linear && topic.inquiry.claim.fields.single.is_some() {
        return Ok(None);
    }
    match about_map::solve(topic, &formula, question)? {
        Solution::Theorem(judged) if is_linear || judged.judgement().is_proved() => {
            of_theorem(member, topic, *judged).map(Some)
        }
        Solution::Fit(inverted) => of_fit(member, topic, &inverted).map(Some),
        _ => Ok(None),
    }
}

fn of_theorem(member: &FamilyMember, topic: &Topic, judged: Judged) -> Result<(Row, Judgement), Failure> {
    let (judgement, mut theorem) = (judged.judgement(), judged.theorem);
    let inverse = by_cases(
        theorem.cases.iter().map(|own| (Some(either([&own.given])), own.sides[1].clone())).collect(),
    );
    let twice = |given: &Clause| Case {
        title: "involution".to_owned(),
        given: given.clone(),
        auxiliary: Vec::new(),
        sides: twice(member, topic),
    };
    let candidates = theorem.criterion.iter().map(twice).collect();
    let judge = |case: &Case| theorem.judge_more(topic, case);
    let (involution, cases, confirmation) = involution(candidates, judge, judgement.reach, |held| {
        held.iter().map(|own| own.given.clone()).collect()
    })?;
    theorem.cases.extend(cases);
    let (judgement, permutes) = (judgement.and(confirmation), Permutes::When(theorem.criterion.clone()));
    let row = Row {
        indices: member.indices.clone(),
        verdict: judgement.verdict(),
        permutes,
        involution,
        inverse,
        like: None,
        script: theorem.script(topic),
    };
    Ok((row, judgement))
}

fn of_fit(member: &FamilyMember, topic: &Topic, inverted: &Inverted) -> Result<(Row, Judgement), Failure> {
    let ([left, right], variable) = (twice(member, topic), topic.argument().1);
    let blank = Answer { variable, right, ..Answer::about(Some("involution"), left) };
    let candidates = inverted.cases.iter().cloned().map(|(degrees, assumptions)| Answer {
        degrees,
        assumptions,
        ..blank.clone()
    });
    let judge = |answer: &Answer| {
        topic.judge(&inverted.determinant.answers, answer, &Options { degrees: None, ..topic.options() })
    };
    let (involution, involutions, confirmation) =
        involution(candidates.collect(), judge, inverted.determinant.judgement.reach, |held| {
            clauses(held.iter().map(|claim| (&claim.degrees, &claim.assumptions)), topic)
        })?;
    let mut judgement = inverted.determinant.judgement.clone().and(confirmation);
    let mut answers = inverted.determinant.answers.clone();
    if let Some(inverse) = &inverted.inverse {
        judgement = judgement.and(inverse.judgement.clone());
        answers.extend(inverse.answers.iter().cloned());
    }
    let cases = inverted.inverse.iter().flat_map(|own| &own.answers);
    let row = Row {
        indices: member.indices.clone(),
        verdict: judgement.verdict(),
        permutes: Permutes::When(inverted.clauses(topic)),
        involution,
        inverse: by_cases(cases.map(|own| (topic.condition(&own.degrees), own.right.clone())).collect()),
        like: None,
        script: topic.script(&[answers, involutions].concat()),
    };
    Ok((row, judgement))
}

fn twice(member: &FamilyMember, topic: &Topic) -> [Expr; 2] {
    let x = topic.argument().0;
    [Expr::call(&member.name, vec![Expr::call(&member.name, vec![x.clone()])]), x]
}

/// One formula for the points at which the map permutes.
fn by_cases(mut cases: Vec<(Option<Expr>, Expr)>) -> Option<Expr> {
    let (_, last) = cases.pop()?;
    cases
        .into_iter()
        .try_rfold(last, |rest, (condition, formula)| Some(Expr::branch(condition?, formula, rest)))
}

/// Which cases of the criterion give an involution throughout, and the claims that say so.
fn involution<C>(
    candidates: Vec<C>,
    judge: impl Fn(&C) -> Result<Judgement, Failure>,
    least: Reach,
    clauses: impl FnOnce(&[C]) -> Vec<Clause>,
) -> Result<(Option<Involution>, Vec<C>, Judgement), Failure> {
    let (count, mut claims, mut judgement, mut is_decided) =
        (candidates.len(), Vec::new(), Judgement::new(Reach::Everywhere, []), true);
    for candidate in candidates {
        let own = judge(&candidate)?;
        if own.reach >= least {
            judgement = judgement.and(own);
            claims.push(candidate);
        } else {
            is_decided &= own.failing.is_some();
        }
    }
    let involution = match claims.len() {
        _ if count == 0 => Some(Involution::Never),
        held if held == count => Some(Involution::WheneverItPermutes),
        0 => is_decided.then_some(Involution::NotInGeneral),
        _ => Some(Involution::AtLeast(clauses(&claims))),
    };
    Ok((involution, claims, judgement))
}
