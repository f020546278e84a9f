//! When a linear map permutes the field, and its inverse there: coefficient i is cofactor i over the determinant.

use itertools::Itertools;

use super::criterion::Criterion;
use super::degrees::FIRST_REGULAR;
use super::quotient::{Division, Quotient, Turn};
use super::script::{Answer, Judgement, unbracketed};
use super::search::{Found, Search, covering, element, why_nothing};
use super::table::{Indexing, Table};
use super::topic::Topic;
use super::write::grouped;
use crate::check;
use crate::judge::Failure;
use crate::report::Verdict;
use crate::syntax::{Expr, Fold};
use crate::term::{
    DefId, Elem, ElemKind, IndexSlot, Int, IntKind, ListItem, Map, Matrix, Number, Operator, Term,
};

/// What is asked of an inverse, checked and as written.
pub enum Part<'a> {
    Map(&'a Map, &'a Expr),
    /// With the argument.
    Image(&'a Elem, &'a Expr, &'a Expr),
    /// With the index.
    Coefficient(&'a Elem, &'a Expr, &'a Int),
}

pub struct Inverted {
    pub name: String,
    pub determinant: Found,
    /// For each case of the determinant that is not 0: its degrees, and where it is not 0.
    pub cases: Vec<(Vec<usize>, Criterion)>,
    /// `None` unless every case has one.
    pub inverse: Option<Found>,
    /// Why it has none.
    obstacle: String,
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
    let n = topic.degrees.all().iter().copied().find(|&n| n > 2 * FIRST_REGULAR);
    let Some(samples) = n.map(|n| coefficients(topic, map).samples(n)).transpose()?.flatten() else {
        return Ok(0);
    };
    let (n, sizes) = (samples.len() as i64, samples.iter().map(|sample| sample.terms.len()).collect_vec());
    let unusual = sizes.iter().positions(|size| Some(size) != sizes.get(sizes.len() / 2));
    Ok(unusual.map(|at| (at as i64 + n / 2) % n - n / 2).min().unwrap_or(0))
}

/// The cofactors, turned so that the map starts at x: those are simpler.
fn cofactors<'t>(topic: &'t Topic, map: &Map) -> Result<Vec<(Table<'t>, Turn)>, Failure> {
    let literal = |value| integer(topic, IntKind::Literal(Number::Small(value)));
    let cofactor = |lag| {
        let position = Box::new(integer(topic, IntKind::Local(IndexSlot(0))));
        let row = integer(topic, IntKind::Chain(position, vec![(Operator::Subtract, literal(lag))]));
        built(topic, ElemKind::Cofactor(map.clone(), row))
    };
    let table = |turn| {
        let element = match turn {
            Turn::None => cofactor(0),
            Turn::Argument(lag) => cofactor(lag),
            Turn::Image(lag) => built(
                topic,
                ElemKind::Conjugates(
                    Fold::Product,
                    Box::new(cofactor(lag)),
                    vec![ListItem::Single(literal(lag))],
                ),
            ),
        };
        (Table::new(topic, element, Indexing::Positions), turn)
    };
    Ok(match lowest_conjugate(topic, map)? {
        0 => vec![table(Turn::None)],
        lowest => [Turn::Image(lowest), Turn::Argument(lowest), Turn::None].map(table).into(),
    })
}

/// `None` if not even the determinant was found.
pub fn invert(topic: &Topic, id: DefId, part: &Part) -> Result<Option<Inverted>, Failure> {
    let (map, inquiry) = (Map::Defined(id), &topic.inquiry);
    let name = inquiry.claim.definition(id).name.to_string();
    if !matches!(inquiry.program.lower(inquiry.statement, &Expr::name(&*name)), Ok(Term::Map(own)) if own == map)
    {
        let message = format!("this inverts a map `{name}` that a later name hides");
        return Err(Failure::Input(
            check::Error::new(message, inquiry.statement.span).hint("give the two different names"),
        ));
    }
    let det = built(topic, ElemKind::Det(Box::new(Matrix::Dickson(map.clone()))));
    let blank = Answer { title: "determinant".to_owned(), left: format!("det({name})"), ..Answer::default() };
    // For a small p, cases on n mod p say more than a factor n does.
    let scales_with_degree = topic.characteristic().0.is_none_or(|p| p > 3);
    let Some(determinant) = element(topic, &det, Indexing::None, blank, scales_with_degree)? else {
        return Ok(None);
    };

    let mut blank =
        Answer { title: inquiry.statement.name.clone().unwrap_or("inverse".to_owned()), ..Answer::default() };
    let (argument, term, numerators) = match *part {
        Part::Map(inverse, formula) => {
            let (argument, declarations) = topic.argument();
            (blank.left, blank.declarations) = (format!("{formula}({argument})"), declarations);
            (Some(argument), Term::Map(inverse.clone()), cofactors(topic, &map)?)
        }
        Part::Image(image, formula, argument) => {
            blank.left = formula.to_string();
            let argument = argument.as_name().map_or(format!("({argument})"), str::to_owned);
            (Some(argument), Term::Elem(image.clone()), cofactors(topic, &map)?)
        }
        Part::Coefficient(coefficient, formula, index) => {
            blank.left = formula.to_string();
            let table =
                Table::new(topic, built(topic, ElemKind::Cofactor(map, index.clone())), Indexing::Own);
            (None, Term::Elem(coefficient.clone()), vec![(table, Turn::None)])
        }
    };
    let argument = argument.as_deref();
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
    let cases = determinant
        .answers
        .iter()
        .filter_map(|case| Some((case.degrees.clone(), Criterion::of(&case.right, topic)?)));
    Ok(Some(Inverted { name, cases: cases.collect(), determinant, inverse, obstacle: why_nothing(topic) }))
}

/// A formula for a map that is no plain inverse.
pub fn image(topic: &Topic, map: &Map, formula: &Expr) -> Result<Option<Found>, Failure> {
    let (argument, declarations) = topic.argument();
    let (degree, criterion) = (&topic.inquiry.claim.fields.degree_name, &Criterion(vec![]));
    let left = format!("{}({argument})", grouped(&formula.to_string()));
    let table = &mut coefficients(topic, map);
    let mut search = Search {
        topic,
        claim: table.claim.clone(),
        table,
        earlier: &[],
        blank: Answer { degrees: topic.degrees.all().to_vec(), declarations, left, ..Answer::default() },
        term: Term::Map(map.clone()),
        argument: Some(&argument),
        writer: &Quotient { argument: Some(&argument), turn: Turn::None, divisor: "1", criterion, degree },
        scales_with_degree: true,
    };
    search.run()?.map(|found| covering(topic, found)).transpose()
}

impl Inverted {
    /// `always`, `never`, or a condition on n and the coefficients.
    pub fn permutes(&self, topic: &Topic) -> String {
        let mut cases = Vec::<(Vec<usize>, &Criterion)>::new();
        for (degrees, criterion) in &self.cases {
            match cases.iter_mut().find(|case| case.1 == criterion) {
                Some((known, _)) => *known = known.iter().merge(degrees).copied().collect(),
                None => cases.push((degrees.clone(), criterion)),
            }
        }
        either(
            cases
                .iter()
                .map(|(degrees, criterion)| [topic.degrees.conditions(degrees), criterion.texts()].concat()),
        )
    }

    pub fn sentence(&self, topic: &Topic) -> String {
        let claim = &topic.inquiry.claim;
        let is_restricted = !claim.hypotheses.is_empty()
            || !claim.field_conditions.is_empty() && claim.fields.single.is_none();
        let subject =
            format!("{}{}", if is_restricted { "Under the conditions given, " } else { "" }, self.name);
        match self.permutes(topic).as_str() {
            when @ ("always" | "never") => format!("{subject} {when} permutes the field."),
            when => format!("{subject} permutes the field exactly when {when}."),
        }
    }

    /// Without an inverse, the question is not answered, however firm the determinant is.
    pub fn into_found(self) -> Found {
        let notes = vec![format!(
            "the determinant is {}, but for the inverse: {}",
            self.determinant.judgement.verdict, self.obstacle
        )];
        let judgement = Judgement { notes, ..Judgement::new(Verdict::Undecided) };
        self.determinant.and(self.inverse.unwrap_or(Found { answers: vec![], judgement }))
    }
}

/// That all the conditions of some case hold.
pub fn either(cases: impl Iterator<Item = Vec<String>>) -> String {
    let text = |case: &Vec<String>| match case.as_slice() {
        [] => "always".to_owned(),
        [only] => unbracketed(only).to_owned(),
        _ => case.join(" and "),
    };
    Some(cases.map(|case| text(&case)).join(", or "))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| "never".to_owned())
}
