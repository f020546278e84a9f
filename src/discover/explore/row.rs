//! One member's row: its criterion and inverse for all n, or else counts for each n.

use std::collections::BTreeSet;

use super::counts;
use super::family::Candidate;
use crate::check::{self, Body, Program};
use crate::discover::inverse::{self, Inverted, Part, either};
use crate::discover::script::{Answer, Judgement};
use crate::discover::topic::Topic;
use crate::judge::{Failure, Options};
use crate::report::{Member, Verdict};
use crate::syntax::{Source, Subject};
use crate::term::{Map, Term};

pub struct Row {
    pub member: Member,
    pub degrees: BTreeSet<usize>,
    pub notes: Vec<String>,
}

pub fn checked(script: String, options: &Options) -> Result<Program, Failure> {
    check::program_within(Source::new(&script), &options.limits).map_err(Failure::Input)
}

pub fn row(candidate: &Candidate, options: &Options) -> Result<Row, Failure> {
    match for_all_degrees(candidate, options) {
        Ok(Some(row)) => Ok(row),
        // The map may not be linear. Counting meets any other mistake again, and reports it.
        Ok(None) | Err(Failure::Input(_)) => counts::row(candidate, options),
        Err(disagreement) => Err(disagreement),
    }
}

fn for_all_degrees(candidate: &Candidate, options: &Options) -> Result<Option<Row>, Failure> {
    let program = checked(format!("{}\nfind inverse({})", candidate.declarations, candidate.name), options)?;
    let (statement, budget) = (&program.statements[0], options.budget());
    let (Body::Term(Term::Map(map @ Map::Inverse(_))), Subject::Sides(sides)) =
        (&statement.body, &statement.syntax.subject)
    else {
        return Ok(None);
    };
    let topic = &Topic::new(&program, statement, options, &budget);
    if topic.degrees.all().is_empty() {
        return Ok(None);
    }
    let Some(inverted) = inverse::invert(topic, map.definition(), &Part::Map(map, &sides[0]))? else {
        return Ok(None);
    };
    let (involution, involutions, confirmation) = involution(topic, &inverted)?;
    let mut judgement = inverted.determinant.judgement.clone().and(confirmation);
    let mut answers = inverted.determinant.answers.clone();
    if let Some(inverse) = &inverted.inverse {
        judgement = judgement.and(inverse.judgement.clone());
        answers.extend(inverse.answers.iter().cloned());
    }
    let is_conjecture = judgement.verdict != Verdict::Proved;
    let label = if is_conjecture { " (a conjecture)" } else { "" };
    let member = Member {
        indices: candidate.indices.clone(),
        permutes: inverted.permutes(topic) + label,
        involution,
        inverse: inverted.inverse.as_ref().and_then(|inverse| by_cases(topic, &inverse.answers)),
        definitions: answers
            .iter()
            .flat_map(|answer| &answer.declarations)
            .filter(|line| line.starts_with("let "))
            .cloned()
            .collect(),
        verdict: judgement.verdict,
        script: topic.script(&[answers, involutions].concat()),
    };
    Ok(Some(Row { member, degrees: judgement.degrees, notes: judgement.notes }))
}

/// One formula for the degrees at which the map can permute.
fn by_cases(topic: &Topic, answers: &[Answer]) -> Option<String> {
    let (last, others) = answers.split_last()?;
    Some(others.iter().rfold(last.right.clone(), |rest, answer| {
        format!(
            "if {} then {} else {rest}",
            either([topic.degrees.conditions(&answer.degrees)].into_iter()),
            answer.right
        )
    }))
}

/// Which cases of the criterion give an involution throughout, and the claims that say so.
fn involution(
    topic: &Topic,
    inverted: &Inverted,
) -> Result<(Option<String>, Vec<Answer>, Judgement), Failure> {
    let ((x, declarations), name) = (topic.argument(), &inverted.name);
    let (mut claims, mut judgement, mut is_decided) = (Vec::new(), Judgement::new(Verdict::Proved), true);
    for (degrees, criterion) in &inverted.cases {
        let answer = Answer {
            degrees: degrees.clone(),
            title: "involution".to_owned(),
            declarations: declarations.clone(),
            assumptions: criterion.texts(),
            left: format!("{name}({name}({x}))"),
            right: x.clone(),
            ..Answer::default()
        };
        let earlier = &inverted.determinant.answers;
        let script = topic.script(&[earlier, std::slice::from_ref(&answer)].concat());
        let own = topic.judge(&script, earlier.len(), &Options { degrees: None, ..topic.options() })?;
        if own.verdict.is_at_least(inverted.determinant.judgement.verdict) {
            judgement = judgement.and(own);
            claims.push(answer);
        } else {
            is_decided &= own.verdict == Verdict::Refuted;
        }
    }
    let when = claims
        .iter()
        .map(|claim| [topic.degrees.conditions(&claim.degrees), claim.assumptions.clone()].concat());
    let text = match claims.len() {
        _ if inverted.cases.is_empty() => Some("never".to_owned()),
        count if count == inverted.cases.len() => Some("whenever it permutes".to_owned()),
        0 => is_decided.then(|| "not in general".to_owned()),
        _ => Some(format!("at least when {}", either(when))),
    };
    Ok((text, claims, judgement))
}
