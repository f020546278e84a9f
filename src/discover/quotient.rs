//! A numerator over a denominator whose formula is known: an inverse, one of its coefficients, or any quotient.

use super::classes::Fit;
use super::criterion::Criterion;
use super::fit::{DEGREE, Piece};
use super::script::{Answer, COEFFICIENT, Judgement};
use super::search::{Found, Search, Writer, Written, covering, merged};
use super::table::Table;
use super::topic::Topic;
use super::write::{MapNames, divided, grouped, length};
use crate::judge::Failure;
use crate::report::Verdict;
use crate::term::Term;

/// A turned inverse that is no longer than this may be shorter still as it is.
const SHORT: usize = 100;

/// How a table's coefficient i belongs to a map, whose terms may start at another conjugate than x.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Turn {
    #[default]
    None,
    /// It is the coefficient of x\[i - r].
    Argument(i64),
    /// It is coefficient i of the map's conjugate r.
    Image(i64),
}

pub struct Division<'a, 't> {
    pub topic: &'t Topic<'t>,
    pub denominator: &'a Found,
    /// Whether that is a determinant, which the claims then assume not to be zero.
    pub is_determinant: bool,
    /// The ways to see the numerator; the last is not turned.
    pub numerators: Vec<(Table<'t>, Turn)>,
    /// As in a [`Search`].
    pub blank: Answer,
    pub term: Term,
    /// If the numerator is a map's coefficient, and the whole map is wanted.
    pub argument: Option<&'a str>,
}

impl Division<'_, '_> {
    /// `None` unless each case of the denominator that is not 0 has a formula.
    pub fn run(mut self) -> Result<Option<Found>, Failure> {
        let (topic, earlier) = (self.topic, &self.denominator.answers);
        let (mut answers, mut judgement) = (Vec::new(), Judgement::new(Verdict::Proved));
        for case in earlier {
            let Some(criterion) = Criterion::of(&case.right, topic) else { continue };
            let criterion = if self.is_determinant { criterion } else { Criterion(vec![]) };
            let Some(found) = self.shortest(case, &criterion)? else { return Ok(None) };
            answers.extend(found.answers);
            judgement = judgement.and(found.judgement);
        }
        let answers = merged(answers);
        let undefined = earlier.iter().filter(|case| case.right == "0");
        let all = Found { answers: undefined.chain(&answers).cloned().collect(), judgement };
        let mut judgement = covering(topic, all)?.judgement;
        // The criterion has named these denominators.
        for known in earlier.iter().flat_map(|case| [&case.left, &case.right]).filter(|_| self.is_determinant)
        {
            let known = format!("{known} != 0");
            for note in &mut judgement.notes {
                *note =
                    note.replace(&format!(", {known}"), "").replace(&format!("where {known}, "), "where ");
            }
            judgement.notes.retain(|note| *note != format!("only where {known}"));
        }
        Ok(Some(Found {
            answers: topic.named(&[earlier.clone(), answers].concat()).split_off(earlier.len()),
            judgement,
        }))
    }

    fn shortest(&mut self, case: &Answer, criterion: &Criterion) -> Result<Option<Found>, Failure> {
        let size = |found: &Found| {
            let texts =
                found.answers.iter().flat_map(|answer| answer.declarations.iter().chain([&answer.right]));
            (found.judgement.verdict != Verdict::Proved, texts.map(|text| length(text)).sum::<usize>())
        };
        let (topic, mut best) = (self.topic, None::<Found>);
        let divisor = if self.is_determinant && topic.is_binary() { "1" } else { &case.right };
        for (table, turn) in &mut self.numerators {
            if *turn == Turn::None
                && best.as_ref().map(size).is_some_and(|(is_open, size)| !is_open && size > SHORT)
            {
                break;
            }
            let degree = &topic.inquiry.claim.fields.degree_name;
            let mut search = Search {
                topic,
                claim: table.claim.clone(),
                table,
                earlier: &self.denominator.answers,
                blank: Answer {
                    degrees: case.degrees.clone(),
                    assumptions: criterion.texts(),
                    ..self.blank.clone()
                },
                term: self.term.clone(),
                argument: self.argument.filter(|_| matches!(self.term, Term::Map(_))),
                writer: &Quotient { argument: self.argument, turn: *turn, divisor, criterion, degree },
                scales_with_degree: true,
            };
            best = [search.run()?, best].into_iter().flatten().min_by_key(size);
        }
        Ok(best)
    }
}

/// Divides by a formula; and with an argument, writes the whole map.
pub struct Quotient<'a> {
    pub argument: Option<&'a str>,
    pub turn: Turn,
    pub divisor: &'a str,
    pub criterion: &'a Criterion,
    pub degree: &'a str,
}

impl Quotient<'_> {
    /// Moves a sign in front of the divisor into the pieces, where it often cancels.
    fn without_sign(&self, pieces: &[Piece]) -> (Vec<Piece>, &str) {
        let (n, mut pieces) = (self.degree, pieces.to_vec());
        let signs =
            [(format!("(-1)^{n}"), 1), (format!("(-1)^({n}+1)"), -1), (format!("(-1)^({n} + 1)"), -1)];
        let alternating = signs.iter().find_map(|(sign, factor)| {
            let rest = self.divisor.strip_prefix(sign)?.trim_start().strip_prefix('*')?;
            Some((rest.trim_start(), *factor))
        });
        let sign = alternating.or(self.divisor.strip_prefix('-').map(|rest| (rest, -1)));
        let Some((rest, factor)) = sign.filter(|(rest, _)| grouped(rest) == *rest) else {
            return (pieces, self.divisor);
        };
        for Piece { weight, .. } in &mut pieces {
            weight.polynomial.iter_mut().for_each(|term| term.0 *= factor);
            if alternating.is_some() && weight.sign.extract_if(.., |slot| *slot == DEGREE).count() == 0 {
                weight.sign.push(DEGREE);
            }
        }
        (pieces, rest)
    }

    fn lag(&self) -> i64 {
        if let Turn::Argument(lag) = self.turn { lag } else { 0 }
    }

    fn turned_back(&self, image: String) -> String {
        if let Turn::Image(turn) = self.turn { format!("({image})[{}]", -turn) } else { image }
    }
}

impl Writer for Quotient<'_> {
    fn fitted(&self, fit: &Fit) -> Written {
        let mut notation = fit.notation.clone();
        notation.values.extend(self.criterion.values());
        let (pieces, divisor) = self.without_sign(&fit.pieces);
        let Some(argument) = self.argument else {
            return Written { definitions: vec![], formula: divided(&notation.formula(&pieces), divisor) };
        };
        let map =
            notation.map(&pieces, divisor, &MapNames { argument, coefficient: COEFFICIENT, lag: self.lag() });
        Written { definitions: Vec::from_iter(map.definition), formula: self.turned_back(map.image) }
    }

    fn derived(&self, Written { mut definitions, formula }: Written, i: &str) -> Written {
        let formula = self.argument.map_or(formula.clone(), |x| {
            definitions.push(format!("let {COEFFICIENT}({i}) = {formula}"));
            let position = if self.lag() == 0 { i.to_owned() } else { format!("{i}{:+}", -self.lag()) };
            format!("sum({i} in 0..{}-1: {COEFFICIENT}({i})*{x}[{position}])", self.degree)
        });
        Written { definitions, formula: self.turned_back(divided(&formula, self.divisor)) }
    }
}
