//! The search for one side of a claim: a closed form, or else a recurrence, with a claim for each small degree if need be.

use itertools::Itertools;

use super::answer::{Answer, Found, Judgement, Written, merged};
use super::classes::{self, Attempt, Fit, MODULI};
use super::fit::Fitter;
use super::table::{Indexing, Table, unless_stopped};
use super::topic::Topic;
use crate::check::Origin;
use crate::judge::class::{FIRST_REGULAR, is_regular};
use crate::judge::{Engines, Failure, Options, Reach};
use crate::report::{IndexValue, Note, Reason};
use crate::syntax::{Expr, Kind, Name, Relation};
use crate::term::{Claim, Elem, ElemKind, Instance, Stop, Term};

/// A degree with a claim of its own may have this many choices of indices, and formulas this large.
const MAX_CHOICES: usize = 200;
const MAX_SIZE: usize = 10_000;

/// How many degrees a claim about subsets is sampled at.
const SUBSET_DEGREES: usize = 5;

/// How the value of the table's element becomes the right side of a claim.
pub trait Phrasing {
    fn fitted(&self, fit: &Fit) -> Written;
    /// From a formula for the element, in the name `index` if the table is by positions.
    fn derived(&self, element: Written, index: &Name) -> Written;
}

pub struct Quest<'a, 't> {
    pub topic: &'t Topic<'t>,
    pub table: &'a mut Table<'t>,
    /// Answers whose definitions the new ones may use.
    pub earlier: &'a [Answer],
    /// The claim, with every degree that is asked for and no right side.
    pub blank: Answer,
    /// Its left side, for degrees that are expanded one by one.
    pub term: Term,
    /// What that is read under.
    pub claim: Claim<'t>,
    /// What a map is applied to.
    pub argument: Option<&'a Expr>,
    pub phrasing: &'a dyn Phrasing,
    pub scales_with_degree: bool,
}

/// Writes the element as it is.
struct Plain;

impl Phrasing for Plain {
    fn fitted(&self, fit: &Fit) -> Written {
        Written { definitions: vec![], formula: fit.notation.formula(&fit.pieces) }
    }

    fn derived(&self, element: Written, _: &Name) -> Written {
        element
    }
}

struct Divided<'a> {
    phrasing: &'a dyn Phrasing,
    /// For some degrees.
    divisor: &'a dyn Fn(&[usize]) -> Expr,
    all_degrees: &'a [usize],
}

impl Phrasing for Divided<'_> {
    fn fitted(&self, fit: &Fit) -> Written {
        let written = self.phrasing.fitted(fit);
        Written { formula: written.formula.over((self.divisor)(&fit.degrees)), ..written }
    }

    fn derived(&self, element: Written, index: &Name) -> Written {
        let written = self.phrasing.derived(element, index);
        Written { formula: written.formula.over((self.divisor)(self.all_degrees)), ..written }
    }
}

/// A formula for an element at every admitted degree.
pub fn element(
    topic: &Topic,
    element: &Elem,
    indexing: Indexing,
    blank: Answer,
    scales_with_degree: bool,
) -> Result<Option<Found>, Failure> {
    let table = &mut Table::new(topic, element.clone(), indexing);
    let mut search = Quest {
        topic,
        claim: table.claim.clone(),
        table,
        earlier: &[],
        blank: Answer { degrees: topic.degrees.clone(), ..blank },
        term: Term::Elem(element.clone()),
        argument: None,
        phrasing: &Plain,
        scales_with_degree,
    };
    search.run()?.map(|found| covering(topic, found)).transpose()
}

/// Claims that are each proved answer the question only if they leave out no degree.
pub fn covering(topic: &Topic, mut found: Found) -> Result<Found, Failure> {
    if found.judgement.is_proved() && !topic.is_covered(&found.answers)? {
        found.judgement =
            found.judgement.and(Judgement::new(Reach::ChosenDegrees, [Note::NotProved(Reason::Uncovered)]));
    }
    found.answers = topic.named(&found.answers);
    Ok(found)
}

pub fn why_nothing(topic: &Topic) -> Reason {
    topic.inquiry.budget.check().map_or_else(Reason::Limit, |()| Reason::NoFormula)
}

impl Quest<'_, '_> {
    /// The firmest answer, or `None` if no formula holds at the degrees that were checked.
    pub fn run(&mut self) -> Result<Option<Found>, Failure> {
        if !is_regular(&self.blank.degrees) {
            let Some(answers) = self.one_by_one(&self.blank.degrees)? else { return Ok(None) };
            return Ok(Some(self.judged(answers)?).filter(|found| found.judgement.holds()));
        }
        match self.polynomial()? {
            None => self.over_denominators(),
            found => Ok(found),
        }
    }

    /// Clears the denominators that the statement has, and divides by them again. They are not 0 where it is defined.
    fn over_denominators(&mut self) -> Result<Option<Found>, Failure> {
        let (program, statement) = (self.topic.inquiry.program, self.topic.inquiry.statement);
        let is_opaque = |name: &str| {
            ["det", "cofactor", "coeff", "inverse"].contains(&name) || self.topic.is_free_index(name)
        };
        let denominators =
            program.denominators(statement, 1).into_iter().filter(|own| own.origin == Origin::Written);
        let tests = denominators.filter(|own| own.formula.as_name().is_none()).filter_map(|own| own.test);
        let tests = tests.filter(|test| !test.mentions(&is_opaque)).collect_vec();
        let shapes: [fn(Expr) -> Expr; 3] = [
            |product| product,
            |product| product.power(Expr::integer(2)),
            |product| Expr::call("N", vec![product]),
        ];
        for shape in shapes.into_iter().filter(|_| !tests.is_empty()) {
            let topic = self.topic;
            let divisor = |degrees: &[usize]| {
                let product = tests
                    .iter()
                    .fold(Expr::integer(1), |product, test| product.times(branch_at(topic, test, degrees)));
                if product.as_integer() == Some(1) { product } else { shape(product) }
            };
            let Ok(factor) = program.lower_element(statement, &divisor(&self.blank.degrees)) else {
                continue;
            };
            let element =
                Elem { span: factor.span, kind: ElemKind::Product(vec![self.table.element.clone(), factor]) };
            let mut search = Quest {
                table: &mut Table::new(self.topic, element, self.table.indexing),
                phrasing: &Divided {
                    phrasing: self.phrasing,
                    divisor: &divisor,
                    all_degrees: &self.blank.degrees,
                },
                blank: self.blank.clone(),
                term: self.term.clone(),
                claim: self.claim.clone(),
                ..*self
            };
            if let Some(found) = search.polynomial()? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn polynomial(&mut self) -> Result<Option<Found>, Failure> {
        let closed = self.closed_form()?;
        if closed.as_ref().is_some_and(|found| found.judgement.is_proved()) {
            return Ok(closed);
        }
        Ok(match (closed, self.recurrence()?) {
            (_, Some(recurrence)) if recurrence.judgement.is_proved() => Some(recurrence),
            (closed, recurrence) => closed.or(recurrence),
        })
    }

    fn closed_form(&mut self) -> Result<Option<Found>, Failure> {
        // Under a time limit, half is kept for a recurrence.
        let options = self.topic.options();
        let budget = Options { timeout: options.timeout.map(|left| left / 2), ..options }.budget();
        let fitter = Fitter::new(self.topic.characteristic(), self.scales_with_degree, &budget);
        for modulus in MODULI {
            let fits = match classes::fit(self.topic, self.table, &fitter, &self.blank.degrees, modulus)? {
                Attempt::Fitted(fits) => fits,
                Attempt::Failed => continue,
                Attempt::Hopeless => break,
            };
            let answers = fits.iter().map(|fit| self.answer(&fit.degrees, self.phrasing.fitted(fit)));
            if let Some(found) = self.confirmed(merged(answers))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn recurrence(&self) -> Result<Option<Found>, Failure> {
        let Some((written, index)) = super::recurrence::read(self.topic, self.table) else { return Ok(None) };
        self.confirmed(vec![self.answer(&self.blank.degrees, self.phrasing.derived(written, &index))])
    }

    fn answer(&self, degrees: &[usize], written: Written) -> Answer {
        Answer {
            degrees: degrees.to_vec(),
            definitions: written.definitions,
            right: written.formula,
            ..self.blank.clone()
        }
    }

    /// The answers if they hold, once each small degree at which one fails has a claim of its own.
    fn confirmed(&self, mut answers: Vec<Answer>) -> Result<Option<Found>, Failure> {
        let found = self.judged(answers.clone())?;
        if found.judgement.holds() {
            return Ok(Some(found));
        } else if found.judgement.failing.is_some_and(|n| n >= FIRST_REGULAR) {
            return Ok(None);
        }
        let mut irregular = Vec::new();
        for answer in &mut answers {
            let whole = answer.clone();
            for n in answer.degrees.clone().into_iter().filter(|&n| n < FIRST_REGULAR) {
                let engines = Engines { numeric: true, exact: true, proof: false };
                let options = Options { degrees: Some(vec![n]), engines, ..self.topic.options() };
                let judgement = self.topic.judge(self.earlier, &whole, &options)?;
                if !judgement.holds() && !judgement.is_about_nothing {
                    answer.degrees.retain(|&own| own != n);
                    irregular.push(n);
                }
            }
        }
        irregular.sort_unstable();
        let Some(own) = self.one_by_one(&irregular)?.filter(|_| !irregular.is_empty()) else {
            return Ok(None);
        };
        Ok(Some(self.judged([answers, own].concat())?).filter(|found| found.judgement.holds()))
    }

    /// An answer for which no point is found is left out, and may then leave some degrees uncovered.
    fn judged(&self, candidates: Vec<Answer>) -> Result<Found, Failure> {
        let (mut answers, mut judgement) = (Vec::new(), Judgement::new(Reach::Everywhere, []));
        for answer in candidates {
            let mut options = self.topic.options();
            options.degrees.take_if(|chosen| !chosen.iter().any(|n| answer.degrees.contains(n)));
            if self.claim.binders.iter().any(|binder| binder.range.is_none()) {
                // A recurrence is slow to evaluate, and there are 2^n subsets.
                options
                    .degrees
                    .get_or_insert_with(|| answer.degrees.iter().copied().take(SUBSET_DEGREES).collect());
            }
            let own = self.topic.judge(self.earlier, &answer, &options)?;
            if !own.is_about_nothing {
                judgement = judgement.and(own);
                answers.push(answer);
            }
            if !judgement.holds() {
                break;
            }
        }
        if answers.is_empty() {
            judgement.reach = Reach::Nowhere;
        }
        Ok(Found { answers, judgement })
    }

    /// A claim for each degree and choice of indices, from its exact expansion.
    fn one_by_one(&self, degrees: &[usize]) -> Result<Option<Vec<Answer>>, Failure> {
        let mut answers = Vec::new();
        for &n in degrees {
            let Some(more) = unless_stopped(self.expanded(n))?.flatten() else { return Ok(None) };
            answers.extend(more);
        }
        Ok(Some(merged(answers)))
    }

    fn expanded(&self, n: usize) -> Result<Option<Vec<Answer>>, Stop> {
        let (inquiry, claim) = (&self.topic.inquiry, &self.claim);
        if claim.binders.iter().any(|binder| binder.range.is_none()) {
            return Ok(None);
        }
        let instances = match claim.binders {
            [] => vec![Instance::default()],
            _ => inquiry.instances(claim.fields.q, n, inquiry.budget.limits.range)?.list,
        };
        if instances.len() > MAX_CHOICES {
            return Ok(None);
        }
        let formulas = crate::exact::simplify(claim, &self.term, n, &instances, inquiry.budget)?;
        let mut answers = Vec::new();
        for (instance, formula) in instances.iter().zip(formulas) {
            let Some(formula) = formula else { continue };
            let own = crate::exact::argument_in(&formula, claim);
            let formula = formula.substituted(&Vec::from_iter(self.argument.map(|argument| (own, argument))));
            let Some(formula) = formula.filter(|formula| formula.size() <= MAX_SIZE) else { return Ok(None) };
            let choice = inquiry.indices(instance).into_iter().filter_map(|(name, value)| match value {
                IndexValue::Integer(value) => {
                    Some(Expr::compare(Expr::name(name), Relation::Equal, Expr::integer(value)))
                }
                IndexValue::Set(_) => None,
            });
            let choice = choice.collect();
            answers.push(Answer { choice, ..self.answer(&[n], Written { definitions: vec![], formula }) });
        }
        Ok(Some(answers))
    }
}

/// The branch of an `if` that all these degrees take, or else the whole formula.
fn branch_at(topic: &Topic, formula: &Expr, degrees: &[usize]) -> Expr {
    let Kind::If(parts) = &formula.kind else { return formula.clone() };
    let taken = topic.truths(&parts[0], degrees).and_then(|own| own.into_iter().all_equal_value().ok());
    taken
        .map_or_else(|| formula.clone(), |holds| branch_at(topic, &parts[if holds { 1 } else { 2 }], degrees))
}
