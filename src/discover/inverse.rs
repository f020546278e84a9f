//! When a linear map permutes the field, and its inverse there: coefficient i is cofactor i over the determinant.

use itertools::Itertools;

use super::answer::{Answer, Found, Judgement};
use super::criterion::{clauses, requirements};
use super::quotient::{Division, Lag, OverDivisor};
use super::search::{Quest, covering, element, why_nothing};
use super::table::{Indexing, Table};
use super::topic::Topic;
use crate::check;
use crate::judge::class::FIRST_REGULAR;
use crate::judge::{Failure, Reach};
use crate::report::{Clause, Criterion, Finding, Note, Reason};
use crate::syntax::{Assumption, Binder, Domain, Expr, Fold, Kind, Name};
use crate::term::{
    DefId, Elem, ElemKind, IndexSlot, Int, IntKind, ListItem, Map, Matrix, Number, Operator, Term,
};

/// What is asked of an inverse, checked and as written.
pub enum Wanted<'a> {
    Criterion,
    Map(&'a Map, &'a Expr),
    /// With the argument.
    Image(&'a Elem, &'a Expr, &'a Expr),
    /// With the index.
    Coefficient(&'a Elem, &'a Expr, &'a Int),
}

pub struct Inverted {
    pub name: Name,
    pub determinant: Found,
    /// For each case of the determinant that is not 0: its degrees, and where it is not 0.
    pub cases: Vec<(Vec<usize>, Vec<Assumption>)>,
    /// `None` unless every case has one.
    pub inverse: Option<Found>,
    /// Why it has none.
    obstacle: Reason,
}

fn integer(topic: &Topic, kind: IntKind) -> Int {
    Int { kind, span: topic.inquiry.statement.span }
}

fn built(topic: &Topic, kind: ElemKind) -> Elem {
    Elem { kind, span: topic.inquiry.statement.span }
}

fn coefficients<'t>(topic: &'t Topic, map: &Map) -> Table<'t> {
    let position = integer(topic, IntKind::Local(IndexSlot(0)));
    Table::new(topic, built(topic, ElemKind::Coeff(map.clone(), position)), Indexing::Positions)
}

/// The lowest conjugate of the argument outside the traces. A trace gives each coefficient the same number of terms.
fn lowest_conjugate(topic: &Topic, map: &Map) -> Result<i64, Failure> {
    let n = topic.degrees.iter().copied().find(|&n| n > 2 * FIRST_REGULAR);
    let Some(samples) = n.map(|n| coefficients(topic, map).samples(n)).transpose()?.flatten() else {
        return Ok(0);
    };
    let (n, sizes) = (samples.len() as i64, samples.iter().map(|sample| sample.terms.len()).collect_vec());
    let unusual = sizes.iter().positions(|size| Some(size) != sizes.get(sizes.len() / 2));
    Ok(unusual.map(|at| (at as i64 + n / 2) % n - n / 2).min().unwrap_or(0))
}

/// The cofactors, shifted so that the map starts at x: those are simpler.
fn cofactors<'t>(topic: &'t Topic, map: &Map) -> Result<Vec<(Table<'t>, Lag)>, Failure> {
    let literal = |value| integer(topic, IntKind::Literal(Number::Small(value)));
    let cofactor = |lag| {
        let position = Box::new(integer(topic, IntKind::Local(IndexSlot(0))));
        let row = integer(topic, IntKind::Chain(position, vec![(Operator::Subtract, literal(lag))]));
        built(topic, ElemKind::Cofactor(map.clone(), row))
    };
    let table = |shift| {
        let element = match shift {
            Lag::None => cofactor(0),
            Lag::Argument(lag) => cofactor(lag),
            Lag::Image(lag) => built(
                topic,
                ElemKind::Conjugates(
                    Fold::Product,
                    Box::new(cofactor(lag)),
                    vec![ListItem::Single(literal(lag))],
                ),
            ),
        };
        (Table::new(topic, element, Indexing::Positions), shift)
    };
    Ok(match lowest_conjugate(topic, map)? {
        0 => vec![table(Lag::None)],
        lowest => [Lag::Image(lowest), Lag::Argument(lowest), Lag::None].map(table).into(),
    })
}

/// `None` if not even the determinant was found.
pub fn invert(topic: &Topic, id: DefId, wanted: &Wanted) -> Result<Option<Inverted>, Failure> {
    let (map, inquiry) = (Map::Defined(id), &topic.inquiry);
    let name = inquiry.claim.definition(id).name.clone();
    if !matches!(inquiry.program.lower(inquiry.statement, &Expr::name(&*name)), Ok(Term::Map(own)) if own == map)
    {
        let message = format!("this inverts a map `{name}` that a later name hides");
        return Err(Failure::Input(
            check::Error::new(message, inquiry.statement.span).hint("give the two different names"),
        ));
    }
    let det = built(topic, ElemKind::Det(Box::new(Matrix::Dickson(map.clone()))));
    let left = Expr::call("det", vec![Expr::name(name.clone())]);
    // The criterion is about every degree, also one at which the statement's indices have no value.
    let head = &inquiry.statement.syntax.head;
    let mut assumed = head.assumptions.iter().map(|own| &own.0);
    let has_indices =
        !may_leave_out_degrees(topic) || assumed.any(|side| side.mentions(&|own| topic.is_free_index(own)));
    let blank = Answer { has_indices, ..Answer::about(Some("determinant"), left) };
    // For a small p, cases on n mod p say more than a factor n does.
    let scales_with_degree = topic.characteristic().0.is_none_or(|p| p > 3);
    let Some(determinant) = element(topic, &det, Indexing::None, blank, scales_with_degree)? else {
        return Ok(None);
    };

    let cases = determinant
        .answers
        .iter()
        .filter_map(|case| Some((case.degrees.clone(), requirements(&case.right, topic)?)));
    let cases = cases.collect();
    let title = inquiry.statement.name.as_deref().or(Some("inverse"));
    let (blank, argument, term, numerators) = match *wanted {
        Wanted::Criterion => {
            return Ok(Some(Inverted {
                name,
                cases,
                determinant,
                inverse: None,
                obstacle: why_nothing(topic),
            }));
        }
        Wanted::Map(inverse, formula) => {
            let (argument, variable) = topic.argument();
            let blank = Answer { variable, ..Answer::about(title, applied(formula, &argument)) };
            (blank, Some(argument), Term::Map(inverse.clone()), cofactors(topic, &map)?)
        }
        Wanted::Image(image, formula, argument) => {
            let blank = Answer::about(title, formula.clone());
            (blank, Some(argument.clone()), Term::Elem(image.clone()), cofactors(topic, &map)?)
        }
        Wanted::Coefficient(coefficient, formula, index) => {
            let table =
                Table::new(topic, built(topic, ElemKind::Cofactor(map, index.clone())), Indexing::Own);
            (
                Answer::about(title, formula.clone()),
                None,
                Term::Elem(coefficient.clone()),
                vec![(table, Lag::None)],
            )
        }
    };
    let argument = argument.as_ref();
    let inverse = Division {
        topic,
        denominator: &determinant,
        is_determinant: true,
        numerators,
        blank,
        term,
        argument,
    }
    .run()?;
    Ok(Some(Inverted { name, cases, determinant, inverse, obstacle: why_nothing(topic) }))
}

fn applied(map: &Expr, argument: &Expr) -> Expr {
    Kind::Call(Box::new(map.clone()), vec![argument.clone()]).into()
}

/// False if the head plainly has a choice of its indices at every degree.
fn may_leave_out_degrees(topic: &Topic) -> bool {
    let (claim, head) = (&topic.inquiry.claim, &topic.inquiry.statement.syntax.head);
    let degree = Expr::name(claim.fields.degree_name.clone());
    let has_a_value = |binder: &Binder| match &binder.domain {
        Domain::Range(first, last) => {
            let least = topic.degrees.first().map_or(1, |&n| n as i64);
            let offset = (-2..=2).find(|&offset| *last == degree.clone().plus(offset));
            first
                .as_integer()
                .zip(last.as_integer().or(offset.map(|offset| least + offset)))
                .is_some_and(|(a, b)| a <= b)
        }
        Domain::Subsets => true,
        Domain::Members(_) => false,
    };
    !claim.index_conditions.is_empty() || !head.bound.binders.iter().all(has_a_value)
}

/// A formula for a map that is no plain inverse.
pub fn image(topic: &Topic, map: &Map, formula: &Expr) -> Result<Option<Found>, Failure> {
    let ((argument, variable), degree) = (topic.argument(), &topic.inquiry.claim.fields.degree_name);
    let (table, divisor) = (&mut coefficients(topic, map), &Expr::integer(1));
    let mut quest = Quest {
        topic,
        claim: table.claim.clone(),
        table,
        earlier: &[],
        blank: Answer {
            degrees: topic.degrees.clone(),
            variable,
            ..Answer::about(None, applied(formula, &argument))
        },
        term: Term::Map(map.clone()),
        argument: Some(&argument),
        phrasing: &OverDivisor {
            argument: Some(&argument),
            lag: Lag::None,
            divisor,
            requirements: &[],
            degree,
        },
        scales_with_degree: true,
    };
    quest.run()?.map(|found| covering(topic, found)).transpose()
}

impl Inverted {
    /// The map permutes the field exactly where one of these holds.
    pub fn clauses(&self, topic: &Topic) -> Vec<Clause> {
        clauses(self.cases.iter().map(|(degrees, requirements)| (degrees, requirements)), topic)
    }

    /// With every condition, hypothesis and denominator of the claims about the determinant.
    fn criterion(&self, topic: &Topic) -> Criterion {
        let (statement, Found { answers, judgement }) = (topic.inquiry.statement, &self.determinant);
        let (field, head) = (&topic.inquiry.program.scope(statement).syntax, &statement.syntax.head);
        let is_read = |formula: &Expr| formula.mentions(&|name| topic.is_free_index(name));
        let needs_indices = answers.iter().any(|answer| answer.has_indices)
            && (may_leave_out_degrees(topic) || head.formulas().any(is_read));
        let own = if needs_indices { head.bound.condition.clone() } else { topic.condition_on_the_field() };
        Criterion {
            map: Expr::name(self.name.clone()),
            given: Clause {
                conditions: field.bound.condition.iter().cloned().chain(own).collect(),
                assumptions: topic.assumptions().cloned().collect(),
            },
            indices: if needs_indices { head.bound.binders.clone() } else { Vec::new() },
            denominators: judgement.denominators(),
            cases: self.clauses(topic),
        }
    }

    /// Without an inverse, the question is not answered, however firm the determinant is.
    pub fn finding(self, topic: &Topic) -> Finding {
        let (criterion, note) = (
            Some(self.criterion(topic)),
            Note::OnlyDeterminant(self.determinant.judgement.verdict(), self.obstacle),
        );
        let judgement = Judgement::new(Reach::Nowhere, [note]);
        Finding {
            criterion,
            ..topic
                .finding(self.determinant.and(self.inverse.unwrap_or(Found { answers: vec![], judgement })))
        }
    }
}
