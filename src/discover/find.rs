//! `find`: what is sought for each kind of subject, and the report of it.

use itertools::Itertools;

use super::classes::Fit;
use super::inverse::{self, Part};
use super::script::{Answer, Judgement};
use super::search::{Found, Search, Writer, Written};
use super::table::{Indexing, Table};
use super::topic::Topic;
use super::write::grouped;
use crate::check::{self, Body};
use crate::judge::Failure;
use crate::report::{Outcome, Verdict, runs};
use crate::syntax::{Kind, Subject};
use crate::term::{Elem, ElemKind, Map, Term};

/// Writes the element as it is.
pub struct Plain;

impl Writer for Plain {
    fn fitted(&self, fit: &Fit) -> Written {
        Written { definitions: vec![], formula: fit.notation.formula(&fit.pieces) }
    }

    fn derived(&self, element: Written, _: &str) -> Written {
        element
    }
}

pub fn find(topic: &Topic) -> Result<Outcome, Failure> {
    let statement = topic.inquiry.statement;
    let Subject::Sides(sides) = &statement.syntax.subject else {
        unreachable!("only `explore` has a family")
    };
    let (formula, mut outcome) =
        (&sides[0], Outcome::new(topic.inquiry.program, statement, Verdict::Undecided));
    let refuse =
        |message: &str, hint: &str| Err(Failure::Input(check::Error::new(message, formula.span).hint(hint)));
    if topic.degrees.all().is_empty() {
        outcome.verdict = Verdict::Vacuous;
        outcome.notes.push("no degree meets the conditions".to_owned());
        return Ok(outcome);
    }
    let inverse = match (&statement.body, &formula.kind) {
        (Body::Term(Term::Map(map @ Map::Inverse(inner))), _) => Some((&**inner, Part::Map(map, formula))),
        (Body::Sides(elements), Kind::Call(_, arguments)) => match &elements[0].kind {
            ElemKind::Preimage(map, _) => Some((map, Part::Image(&elements[0], formula, &arguments[0]))),
            ElemKind::Coeff(Map::Inverse(map), index) => {
                Some((&**map, Part::Coefficient(&elements[0], formula, index)))
            }
            _ => None,
        },
        _ => None,
    };
    let found = match (inverse, &statement.body) {
        (Some((Map::Defined(map), part)), _) => {
            let inverted = inverse::invert(topic, *map, &part)?;
            outcome.summary.extend(inverted.as_ref().map(|inverted| inverted.sentence(topic)));
            inverted.map(inverse::Inverted::into_found)
        }
        (_, Body::Sides(elements)) => {
            let left = if matches!(formula.kind, Kind::If(_)) {
                grouped(&formula.to_string())
            } else {
                formula.to_string()
            };
            let blank =
                Answer { left, title: statement.name.clone().unwrap_or_default(), ..Answer::default() };
            element(topic, &elements[0], Indexing::Own, blank, true)?
        }
        (_, Body::Term(Term::Map(map))) => inverse::image(topic, map, formula)?,
        _ => {
            return refuse(
                "`find` takes an element or a map, not a matrix",
                "write `find det(...)`, or `show` to see the entries",
            );
        }
    };
    match found {
        Some(found) => report(topic, found, &mut outcome),
        None => outcome.notes.push(why_nothing(topic)),
    }
    Ok(outcome)
}

/// A formula for an element at every admitted degree.
pub fn element(
    topic: &Topic,
    element: &Elem,
    indexing: Indexing,
    blank: Answer,
    scales_with_degree: bool,
) -> Result<Option<Found>, Failure> {
    let mut search = Search {
        topic,
        table: &mut Table::new(topic, element.clone(), indexing),
        earlier: &[],
        blank: Answer { degrees: topic.degrees.all().to_vec(), ..blank },
        term: Term::Elem(element.clone()),
        argument: None,
        writer: &Plain,
        scales_with_degree,
    };
    search.run()?.map(|found| covering(topic, found)).transpose()
}

/// Claims that are each proved answer the question only if they leave out no degree.
pub fn covering(topic: &Topic, mut found: Found) -> Result<Found, Failure> {
    if found.judgement.verdict == Verdict::Proved && !topic.is_covered(&found.answers)? {
        let notes = vec!["not proved: the cases were not shown to cover every admitted degree".to_owned()];
        found.judgement = found.judgement.and(Judgement { notes, ..Judgement::new(Verdict::Verified) });
    }
    found.answers = topic.named(&found.answers);
    Ok(found)
}

pub fn why_nothing(topic: &Topic) -> String {
    match topic.inquiry.budget.check() {
        Err(limit) => limit.to_string(),
        Ok(()) => "no closed form or recurrence was found; `show` gives a formula for each degree".to_owned(),
    }
}

fn report(topic: &Topic, Found { answers, judgement }: Found, outcome: &mut Outcome) {
    outcome.script = Some(topic.script(&answers));
    outcome.ok = judgement.verdict.is_at_least(topic.inquiry.options.require);
    (outcome.verdict, outcome.degrees) = (judgement.verdict, judgement.degrees.iter().copied().collect_vec());
    if judgement.holds() && judgement.verdict != Verdict::Proved {
        let name = &topic.inquiry.claim.fields.degree_name;
        outcome.summary.insert(
            0,
            format!("A conjecture, {} at {name} = {}:", judgement.verdict, runs(&outcome.degrees)),
        );
    }
    outcome.notes = judgement.notes.clone();
    if judgement.holds() && !outcome.ok {
        outcome.notes.push(format!("--require asks for `{}`", topic.inquiry.options.require));
    }
}
