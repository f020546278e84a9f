//! `find`: what is sought for each kind of subject, and the report of it.

use itertools::Itertools;

use super::about_map;
use super::answer::{Answer, COEFFICIENT, Found, Written};
use super::classes::Fit;
use super::fit::FIRST_INDEX;
use super::inverse::{self, Wanted};
use super::quotient::{Division, Lag};
use super::search::{Phrasing, Quest, covering, element};
use super::table::{Indexing, Table};
use super::topic::Topic;
use crate::check::{self, Body};
use crate::judge::{Existence, Failure, Reach};
use crate::report::{Finding, Note, Reason};
use crate::syntax::{Equation, Expr, Kind, Name, Scaling, Subject};
use crate::term::{Elem, ElemKind, IndexSlot, IntKind, Map, Term};

pub fn find(topic: &Topic) -> Result<Finding, Failure> {
    let statement = topic.inquiry.statement;
    let Subject::Sides(sides) = &statement.syntax.subject else {
        unreachable!("only `explore` has a family")
    };
    let formula = &sides[0];
    let refuse =
        |message: &str, hint: &str| Err(Failure::Input(check::Error::new(message, formula.span).hint(hint)));
    if topic.hides(&topic.inquiry.claim.fields.degree_name) {
        return refuse(
            "a formula for all degrees needs the degree's name, which the script hides",
            "rename what hides it",
        );
    }
    if let Some(finding) = topic.inquiry.without_degrees()? {
        return Ok(finding);
    } else if let Some(question @ (.., sought)) = about_map::question(topic, formula) {
        return about_map::solve(topic, formula, question)?.finding(topic, sought);
    } else if matches!(statement.body, Body::Term(Term::Cond(_) | Term::Elements(_))) {
        return refuse(
            "of propositions and sets, `find` takes only `permutes(L)` and `kernel(L)`",
            "`claim` judges a proposition, and `show` lists a set",
        );
    } else if topic.inquiry.claim.fields.parameters > 0 || !statement.premises.variables.is_empty() {
        return Ok(Finding::new(
            Reach::Nowhere.verdict(Existence::NotFound),
            [Note::Stopped(Reason::NotSought)],
        ));
    }
    let found = match &statement.body {
        Body::Sides(check::Sides { elements, .. }) => {
            if let (ElemKind::Coeff(Map::Inverse(map), index), Kind::Call(..)) =
                (&elements[0].kind, &formula.kind)
                && let Map::Defined(id) = **map
            {
                let inverted =
                    inverse::invert(topic, id, &Wanted::Coefficient(&elements[0], formula, index))?;
                return inverted.map_or_else(|| about_map::nothing(topic), |own| Ok(own.finding(topic)));
            }
            let blank = Answer::about(statement.name.as_deref(), formula.clone());
            let found = match at_computed_index(topic, formula, &elements[0], &blank)? {
                None => element(topic, &elements[0], Indexing::Own, blank.clone(), true)?,
                found => found,
            };
            match found {
                None => quotient(topic, formula, blank, Term::Elem(elements[0].clone()))?,
                found => found,
            }
        }
        Body::Term(Term::Map(map)) => inverse::image(topic, map, formula)?,
        Body::Term(Term::Int(_)) => {
            return refuse(
                "`find` takes an element or a map, not an integer",
                "`show` gives its value at each degree",
            );
        }
        _ => {
            return refuse(
                "`find` takes an element or a map, not a matrix",
                "write `find det(...)`, or `show` to see the entries",
            );
        }
    };
    found.map_or_else(|| about_map::nothing(topic), |found| Ok(topic.finding(found)))
}

/// A formula for each side of a quotient's bar, for a denominator that does not cancel.
fn quotient(topic: &Topic, formula: &Expr, blank: Answer, term: Term) -> Result<Option<Found>, Failure> {
    let Kind::Product(factors) = &formula.kind else { return Ok(None) };
    let side = |scaling| {
        let factors = factors
            .iter()
            .filter(|factor| factor.0 == scaling)
            .map(|factor| (Scaling::Times, factor.1.clone()));
        let side = match factors.collect_vec().as_slice() {
            [] => return None,
            [only] => only.1.clone(),
            factors => Kind::Product(factors.to_vec()).into(),
        };
        Some((topic.inquiry.program.lower_element(topic.inquiry.statement, &side).ok()?, side))
    };
    let Some(((above, _), (below, written))) = side(Scaling::Times).zip(side(Scaling::Over)) else {
        return Ok(None);
    };
    let own = Answer::about(Some("denominator"), written);
    let denominator = element(topic, &below, Indexing::Own, own, true)?;
    let Some(denominator) =
        denominator.filter(|found| found.answers.iter().all(|answer| answer.choice.is_empty()))
    else {
        return Ok(None);
    };
    let numerators = vec![(Table::new(topic, above, Indexing::Own), Lag::None)];
    let division = Division {
        topic,
        denominator: &denominator,
        is_determinant: false,
        numerators,
        blank,
        term,
        argument: None,
    };
    Ok(division.run()?.filter(|found| !found.answers.is_empty()).map(|found| denominator.and(found)))
}

/// Writes the formula for any position as a definition, and reads it at this index.
struct AtIndex(Expr);

impl Phrasing for AtIndex {
    fn fitted(&self, fit: &Fit) -> Written {
        let formula = fit.notation.formula(&fit.pieces);
        self.derived(Written { definitions: vec![], formula }, &fit.notation.slots[FIRST_INDEX])
    }

    fn derived(&self, Written { mut definitions, formula }: Written, index: &Name) -> Written {
        definitions.push(Equation::new(COEFFICIENT, [index.clone()], formula));
        Written { definitions, formula: Expr::call(COEFFICIENT, vec![self.0.clone()]) }
    }
}

/// For a cofactor or coefficient at an index such as 2i, which is no position that a fit could tie its sums to.
fn at_computed_index(
    topic: &Topic,
    formula: &Expr,
    element: &Elem,
    blank: &Answer,
) -> Result<Option<Found>, Failure> {
    let (mut anywhere, claim) = (element.clone(), &topic.inquiry.claim);
    let (ElemKind::Cofactor(_, index) | ElemKind::Coeff(_, index), Kind::Call(_, arguments)) =
        (&mut anywhere.kind, &formula.kind)
    else {
        return Ok(None);
    };
    let is_free = |name: &str| topic.is_free_index(name);
    let Some(written) =
        arguments.get(1).filter(|index| index.as_name().is_none() && index.mentions(&is_free))
    else {
        return Ok(None);
    };
    index.kind = IntKind::Local(IndexSlot(0));
    let mut search = Quest {
        topic,
        table: &mut Table::new(topic, anywhere, Indexing::Positions),
        earlier: &[],
        blank: Answer { degrees: topic.degrees.clone(), ..blank.clone() },
        term: Term::Elem(element.clone()),
        claim: claim.clone(),
        argument: None,
        phrasing: &AtIndex(written.clone().modulo(Expr::name(claim.fields.degree_name.clone()))),
        scales_with_degree: true,
    };
    search.run()?.map(|found| covering(topic, found)).transpose()
}
