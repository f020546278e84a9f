//! A question about a map: by its structure first, and then by fitting.

use itertools::Itertools;

use super::answer::Answer;
use super::inverse::{self, Inverted, Wanted};
use super::judged::{FRUGAL_TERMS, Judged};
use super::search::why_nothing;
use super::structure;
use super::theorem::{Case, Sought, Theorem};
use super::topic::Topic;
use crate::argument::{Move, Remark};
use crate::check::Body;
use crate::judge::class::is_regular;
use crate::judge::{self, Failure, Options, Patience};
use crate::report::{Clause, Finding, Note, Verdict};
use crate::syntax::{Expr, Kind};
use crate::term::{Cond, ElemKind, ElementSource, Map, Term};

/// With no formula for all degrees, the inverse is shown at so many.
const SHOWN_DEGREES: usize = 3;
/// A few seconds' work for the automata, so that a search that fails ends soon.
const STEPS_OF_DRAFTS: usize = 100_000_000;

pub enum Solution {
    Theorem(Box<Judged>),
    /// With no inverse, or with no criterion that could be claimed.
    Fit(Box<Inverted>),
    Nothing,
}

/// The map, as written and as checked, and what is sought of it.
pub fn question<'a>(topic: &'a Topic, formula: &'a Expr) -> Option<(&'a Expr, &'a Map, Sought<'a>)> {
    let Kind::Call(callee, arguments) = &formula.kind else { return None };
    let ([argument], name) = (&arguments[..], callee.as_name().filter(|name| !topic.hides(name))) else {
        return None;
    };
    match (&topic.inquiry.statement.body, name) {
        (Body::Term(Term::Map(Map::Inverse(map))), Some("inverse")) => {
            Some((argument, map, Sought::Inverse(None)))
        }
        (Body::Term(Term::Cond(Cond::Permutes(map, _))), Some("permutes")) => {
            Some((argument, map, Sought::Nothing))
        }
        (Body::Term(Term::Elements(set)), Some("kernel")) => match &set.source {
            ElementSource::Kernel(map) => Some((argument, map, Sought::Kernel)),
            _ => None,
        },
        (Body::Sides(sides), None) => match &sides.elements[0].kind {
            ElemKind::Preimage(map, _) => {
                Some((callee.argument_of("inverse")?, map, Sought::Inverse(Some(argument))))
            }
            _ => None,
        },
        _ => None,
    }
}

/// `None` if no formula can be fitted to this map, or none was found.
fn fitted(topic: &Topic, map: &Map, wanted: &Wanted) -> Result<Option<Inverted>, Failure> {
    let inquiry = &topic.inquiry;
    let is_plain = inquiry.claim.fields.parameters == 0 && inquiry.statement.premises.variables.is_empty();
    let (Map::Defined(id), true) = (map, is_plain) else { return Ok(None) };
    match inverse::invert(topic, *id, wanted) {
        // It has no determinant, which was not asked for.
        Err(Failure::Input(_)) if map.nonlinear_term(inquiry.claim.definitions).is_some() => Ok(None),
        inverted => inverted,
    }
}

pub fn solve(
    topic: &Topic,
    formula: &Expr,
    (written, map, sought): (&Expr, &Map, Sought),
) -> Result<Solution, Failure> {
    let inquiry = &topic.inquiry;
    let wanted = match (&inquiry.statement.body, sought) {
        (Body::Term(Term::Map(inverse)), _) => Wanted::Map(inverse, formula),
        (Body::Sides(sides), Sought::Inverse(Some(argument))) => {
            Wanted::Image(&sides.elements[0], formula, argument)
        }
        _ => Wanted::Criterion,
    };
    let fit = |topic: &Topic| fitted(topic, map, &wanted);
    if inquiry.options.only_fits {
        return Ok(fit(topic)?.map_or(Solution::Nothing, |own| Solution::Fit(own.into())));
    }
    // In a few fields, a fit is the expansion itself.
    let is_expanded = inquiry.claim.fields.q.is_some()
        && !is_regular(&topic.degrees)
        && matches!(sought, Sought::Inverse(_));
    if is_expanded && let Some(inverted) = fit(topic)?.filter(|own| own.inverse.is_some()) {
        let opened = opened(topic, &inverted, sought)?;
        return Ok(opened.map_or(Solution::Fit(inverted.into()), |own| Solution::Theorem(own.into())));
    }
    let drafted = match structure::theorem(&topic.within(STEPS_OF_DRAFTS), written, sought)? {
        Some(judged) if judged.judgement().is_proved() => return Ok(Solution::Theorem(judged.into())),
        drafted => drafted,
    };
    if let Sought::Kernel = sought {
        if let Some(conjecture) = conjecture(topic, drafted)? {
            return Ok(Solution::Theorem(conjecture.into()));
        }
        let mut criterion = solve(topic, formula, (written, map, Sought::Nothing))?;
        if let Solution::Theorem(judged) = &mut criterion {
            judged.missing = Some(why_nothing(topic));
        }
        return Ok(criterion);
    }
    let mut for_fit = topic.within(STEPS_OF_DRAFTS / 2);
    let mut frugal = inquiry.budget.clone();
    (frugal.limits.terms, frugal.allowance) =
        (frugal.limits.terms.min(FRUGAL_TERMS), for_fit.options().allowance);
    for_fit.is_trial = drafted.is_some();
    if for_fit.is_trial && frugal.is_brief {
        for_fit.inquiry.budget = &frugal;
    }
    let inverted = fit(&for_fit)?;
    let for_criterion = &topic.within(STEPS_OF_DRAFTS / 4);
    let is_of_use = |own: &&Inverted| {
        drafted.is_none()
            || own.determinant.judgement.is_proved()
                && (own.inverse.is_some() || matches!(sought, Sought::Nothing))
    };
    let opened = inverted
        .as_ref()
        .filter(is_of_use)
        .map(|own| opened(for_criterion, own, sought))
        .transpose()?
        .flatten();
    let is_proved = |own: &Inverted| {
        own.determinant.judgement.is_proved()
            && own.inverse.as_ref().is_some_and(|own| own.judgement.is_proved())
    };
    Ok(match (opened, inverted, drafted) {
        (Some(judged), ..) if judged.judgement().is_proved() && judged.missing.is_none() => {
            Solution::Theorem(judged.into())
        }
        (_, Some(inverted), _) if is_proved(&inverted) => Solution::Fit(inverted.into()),
        (opened, inverted, drafted) => {
            let theorem = conjecture(topic, drafted)?.or(opened).map(|own| Solution::Theorem(own.into()));
            theorem.or(inverted.map(|own| Solution::Fit(own.into()))).unwrap_or(Solution::Nothing)
        }
    })
}

fn conjecture(topic: &Topic, drafted: Option<Judged>) -> Result<Option<Judged>, Failure> {
    Ok(drafted.map(|own| own.resumed(topic)).transpose()?.filter(|own| own.judgement().holds()))
}

/// A fit, with its criterion as the first claim. `None` unless that is as firm as the determinant.
fn opened(topic: &Topic, inverted: &Inverted, sought: Sought) -> Result<Option<Judged>, Failure> {
    let answers = inverted.inverse.iter().flat_map(|own| &own.answers);
    let all = inverted.determinant.answers.iter().chain(answers.clone()).cloned().collect_vec();
    let case = |own: &Answer| Case {
        title: own.title.clone().unwrap_or_default(),
        given: Clause {
            conditions: [topic.conditions(&own.degrees), own.choice.clone()].concat(),
            assumptions: own.assumptions.clone(),
        },
        auxiliary: Vec::new(),
        sides: [own.left.clone(), own.right.clone()],
    };
    let theorem = Theorem {
        map: Expr::name(inverted.name.clone()),
        preamble: topic.script(&all).preamble,
        definitions: all.iter().flat_map(|own| own.definitions.clone()).collect(),
        criterion: inverted.clauses(topic),
        cases: answers.map(case).collect(),
        is_about_permutations: true,
        lines: vec![Remark::Solving(Move::Fitted).into()],
    };
    let first = theorem.judge_criterion(topic)?;
    let is_firm = first.reach >= inverted.determinant.judgement.reach;
    let later =
        inverted.inverse.iter().map(|own| own.judgement.clone().and(inverted.determinant.judgement.clone()));
    let missing =
        (inverted.inverse.is_none() && !matches!(sought, Sought::Nothing)).then(|| why_nothing(topic));
    Ok(is_firm.then(|| Judged { theorem, claims: [first].into_iter().chain(later).collect(), missing }))
}

/// Where no formula was found.
pub fn nothing(topic: &Topic) -> Result<Finding, Failure> {
    let undecided = || Finding::new(Verdict::Undecided, [Note::Stopped(why_nothing(topic))]);
    Ok(topic.inquiry.shown_to_have_no_point()?.unwrap_or_else(undecided))
}

impl Solution {
    pub fn finding(self, topic: &Topic, sought: Sought) -> Result<Finding, Failure> {
        let mut finding = match self {
            Solution::Theorem(judged) => judged.finding(topic),
            Solution::Fit(inverted) => inverted.finding(topic),
            Solution::Nothing => nothing(topic)?,
        };
        if finding.verdict == Verdict::Undecided
            && !topic.inquiry.options.only_fits
            && !matches!(sought, Sought::Nothing)
        {
            let inquiry = &topic.inquiry;
            let degrees = inquiry.choose_degrees()?.chosen.into_iter().take(SHOWN_DEGREES).collect();
            let options = Options { degrees: Some(degrees), patience: Patience::Brief, ..topic.options() };
            match judge::statement(inquiry.program, inquiry.statement, &options) {
                Ok(shown) if shown.holds() => finding.results = shown.results,
                Err(disagreement @ Failure::Disagreement(_)) => return Err(disagreement),
                _ => {}
            }
        }
        Ok(finding)
    }
}
