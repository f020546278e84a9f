//! When a linear map permutes the field, and its inverse there: coefficient i is cofactor i over the determinant.

use itertools::Itertools;

use super::classes::Fit;
use super::criterion::Criterion;
use super::find::{covering, element, why_nothing};
use super::fit::{DEGREE, Piece};
use super::script::{Answer, COEFFICIENT, Judgement, unbracketed};
use super::search::{Found, Search, Writer, Written, merged};
use super::table::{Indexing, Table};
use super::topic::Topic;
use super::write::{MapNames, divided, grouped};
use crate::judge::Failure;
use crate::report::Verdict;
use crate::syntax::Expr;
use crate::term::{DefId, Elem, ElemKind, IndexSlot, Int, IntKind, Map, Matrix, Term};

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

/// Divides by the determinant; and with an argument, writes the whole map.
struct Quotient<'a> {
    argument: Option<&'a str>,
    divisor: &'a str,
    criterion: &'a Criterion,
    degree: &'a str,
}

impl Quotient<'_> {
    /// Moves a sign in front of the divisor into the pieces, where it often cancels.
    fn without_sign(&self, pieces: &[Piece]) -> (Vec<Piece>, String) {
        let n = self.degree;
        let signs = [
            (format!("(-1)^{n}"), true, 1),
            (format!("(-1)^({n} + 1)"), true, -1),
            (format!("(-1)^({n}+1)"), true, -1),
        ];
        let found = signs.iter().find_map(|(sign, flips, factor)| {
            Some((
                self.divisor.strip_prefix(sign)?.trim_start().strip_prefix('*')?.trim_start(),
                *flips,
                *factor,
            ))
        });
        let found = found.or(self.divisor.strip_prefix('-').map(|rest| (rest, false, -1)));
        let Some((rest, flips, factor)) = found.filter(|(rest, ..)| grouped(rest) == *rest) else {
            return (pieces.to_vec(), self.divisor.to_owned());
        };
        let mut pieces = pieces.to_vec();
        for Piece { weight, .. } in &mut pieces {
            weight.polynomial.iter_mut().for_each(|term| term.0 *= factor);
            if flips && weight.sign.extract_if(.., |slot| *slot == DEGREE).count() == 0 {
                weight.sign.push(DEGREE);
            }
        }
        (pieces, rest.to_owned())
    }
}

impl Writer for Quotient<'_> {
    fn fitted(&self, fit: &Fit) -> Written {
        let mut notation = fit.notation.clone();
        notation.values.extend(self.criterion.values());
        let (pieces, divisor) = &self.without_sign(&fit.pieces);
        let Some(argument) = self.argument else {
            return Written { definitions: vec![], formula: divided(&notation.formula(pieces), divisor) };
        };
        let map = notation.map(pieces, divisor, &MapNames { argument, coefficient: COEFFICIENT });
        Written { definitions: Vec::from_iter(map.definition), formula: map.image }
    }

    fn derived(&self, Written { mut definitions, formula }: Written, i: &str) -> Written {
        let formula = self.argument.map_or(formula.clone(), |x| {
            definitions.push(format!("let {COEFFICIENT}({i}) = {formula}"));
            format!("sum({i} in 0..{}-1: {COEFFICIENT}({i})*{x}[{i}])", self.degree)
        });
        Written { definitions, formula: divided(&formula, self.divisor) }
    }
}

fn position(topic: &Topic) -> Int {
    Int { kind: IntKind::Local(IndexSlot(0)), span: topic.inquiry.statement.span }
}

fn built(topic: &Topic, kind: ElemKind) -> Elem {
    Elem { kind, span: topic.inquiry.statement.span }
}

/// `None` if not even the determinant was found.
pub fn invert(topic: &Topic, id: DefId, part: &Part) -> Result<Option<Inverted>, Failure> {
    let (map, claim) = (Map::Defined(id), &topic.inquiry.claim);
    let name = claim.definition(id).name.to_string();
    let det = built(topic, ElemKind::Det(Box::new(Matrix::Dickson(map.clone()))));
    if !matches!(topic.inquiry.program.lower(topic.inquiry.statement, &Expr::name(&*name)), Ok(Term::Map(own)) if own == map)
    {
        let error = crate::check::Error::new(
            format!("this inverts a map `{name}` that a later name hides"),
            det.span,
        );
        return Err(Failure::Input(error.hint("give the two different names")));
    }
    let blank = Answer { title: "determinant".to_owned(), left: format!("det({name})"), ..Answer::default() };
    // For a small p, cases on n mod p say more than a factor n does.
    let scales_with_degree = topic.characteristic().0.is_none_or(|p| p > 3);
    let Some(determinant) = element(topic, &det, Indexing::None, blank, scales_with_degree)? else {
        return Ok(None);
    };

    let (fresh, declarations) = topic.argument();
    let (argument, left, term, declarations) = match *part {
        Part::Map(map, formula) => {
            (Some(fresh.clone()), format!("{formula}({fresh})"), Term::Map(map.clone()), declarations)
        }
        Part::Image(image, formula, argument) => {
            let argument = argument.as_name().map_or(format!("({argument})"), str::to_owned);
            (Some(argument), formula.to_string(), Term::Elem(image.clone()), vec![])
        }
        Part::Coefficient(coefficient, formula, _) => {
            (None, formula.to_string(), Term::Elem(coefficient.clone()), vec![])
        }
    };
    let (index, indexing) = match *part {
        Part::Coefficient(.., index) => (index.clone(), Indexing::Own),
        _ => (position(topic), Indexing::Positions),
    };
    let mut table = Table::new(topic, built(topic, ElemKind::Cofactor(map, index)), indexing);
    let (mut cases, mut inverse) =
        (Vec::new(), Some(Found { answers: vec![], judgement: Judgement::new(Verdict::Proved) }));
    for case in &determinant.answers {
        let Some(criterion) = Criterion::of(&case.right, topic) else { continue };
        if let Some(known) = inverse.take() {
            let divisor = if topic.is_binary() { "1" } else { &case.right };
            let mut search = Search {
                topic,
                table: &mut table,
                earlier: &determinant.answers,
                blank: Answer {
                    degrees: case.degrees.clone(),
                    title: "inverse".to_owned(),
                    declarations: declarations.clone(),
                    assumptions: criterion.texts(),
                    left: left.clone(),
                    ..Answer::default()
                },
                term: term.clone(),
                argument: matches!(part, Part::Map(..)).then_some(&fresh),
                writer: &Quotient {
                    argument: argument.as_deref(),
                    divisor,
                    criterion: &criterion,
                    degree: &claim.fields.degree_name,
                },
                scales_with_degree: true,
            };
            inverse = search.run()?.map(|found| Found {
                answers: merged([known.answers, found.answers].concat()),
                judgement: known.judgement.and(found.judgement),
            });
        }
        cases.push((case.degrees.clone(), criterion));
    }
    let mut inverted = Inverted { name, determinant, cases, inverse, obstacle: why_nothing(topic) };
    inverted.check_cover(topic)?;
    Ok(Some(inverted))
}

/// A formula for a map that is no plain inverse.
pub fn image(topic: &Topic, map: &Map, formula: &Expr) -> Result<Option<Found>, Failure> {
    let (argument, declarations) = topic.argument();
    let (degree, criterion) = (&topic.inquiry.claim.fields.degree_name, &Criterion(vec![]));
    let left = format!("{}({argument})", grouped(&formula.to_string()));
    let mut search = Search {
        topic,
        table: &mut Table::new(
            topic,
            built(topic, ElemKind::Coeff(map.clone(), position(topic))),
            Indexing::Positions,
        ),
        earlier: &[],
        blank: Answer { degrees: topic.degrees.all().to_vec(), declarations, left, ..Answer::default() },
        term: Term::Map(map.clone()),
        argument: Some(&argument),
        writer: &Quotient { argument: Some(&argument), divisor: "1", criterion, degree },
        scales_with_degree: true,
    };
    search.run()?.map(|found| covering(topic, found)).transpose()
}

impl Inverted {
    /// Each degree must have an inverse, or the determinant 0.
    fn check_cover(&mut self, topic: &Topic) -> Result<(), Failure> {
        let Some(inverse) = &mut self.inverse else { return Ok(()) };
        let singular = self.determinant.answers.iter().filter(|answer| answer.right == "0");
        let answers = singular.chain(&inverse.answers).cloned().collect();
        inverse.judgement =
            covering(topic, Found { answers, judgement: inverse.judgement.clone() })?.judgement;
        // The criterion has named these denominators.
        let divisors = self.determinant.answers.iter().map(|answer| answer.right.clone());
        for divisor in divisors.chain([format!("det({})", self.name)]) {
            for note in &mut inverse.judgement.notes {
                *note = note
                    .replace(&format!(", {divisor} != 0"), "")
                    .replace(&format!("where {divisor} != 0, "), "where ");
            }
            inverse.judgement.notes.retain(|note| *note != format!("only where {divisor} != 0"));
        }
        let named = topic.named(&[self.determinant.answers.clone(), inverse.answers.clone()].concat());
        inverse.answers = named[self.determinant.answers.len()..].to_vec();
        Ok(())
    }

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
        match self.permutes(topic).as_str() {
            when @ ("always" | "never") => format!("{} {when} permutes the field.", self.name),
            when => format!("{} permutes the field exactly when {when}.", self.name),
        }
    }

    /// Without an inverse, the question is not answered, however firm the determinant is.
    pub fn into_found(self) -> Found {
        let notes = vec![format!(
            "the determinant is {}, but for the inverse: {}",
            self.determinant.judgement.verdict, self.obstacle
        )];
        let judgement = Judgement { notes, ..Judgement::new(Verdict::Undecided) };
        let inverse = self.inverse.unwrap_or(Found { answers: vec![], judgement });
        Found {
            answers: [self.determinant.answers, inverse.answers].concat(),
            judgement: self.determinant.judgement.and(inverse.judgement),
        }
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
