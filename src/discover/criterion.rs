//! Says in the fewest words that a determinant is not zero.

use std::fmt;

use itertools::Itertools;

use super::topic::Topic;
use super::write::{added, tidy};
use crate::syntax::{Expr, Kind, Scaling, Sign, parse_formula};

/// Requirements that hold together exactly where the determinant is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Criterion(pub Vec<Requirement>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub left: String,
    pub equal: bool,
    pub right: String,
}

impl Criterion {
    /// `None` for the determinant 0.
    pub fn of(determinant: &str, topic: &Topic) -> Option<Criterion> {
        if determinant == "0" {
            return None;
        }
        let Ok(formula) = parse_formula(determinant) else {
            return Some(Criterion(vec![Requirement {
                left: determinant.into(),
                equal: false,
                right: "0".into(),
            }]));
        };
        let mut factors = factors(&formula);
        factors.retain(|factor| !is_unit(factor, topic));
        // Only what lies in GF(2) is 1 wherever it is not 0.
        let is_invariant = |factor: &&Expr| operand(factor, "tr").or(operand(factor, "N")).is_some();
        let stay_apart = factors.iter().all(is_invariant) || factors.len() == 1 && !topic.is_binary();
        let product =
            Expr::from(Kind::Product(factors.iter().map(|&f| (Scaling::Times, f.clone())).collect()));
        let factors =
            if stay_apart { factors } else { vec![if topic.is_binary() { &formula } else { &product }] };
        Some(Criterion(
            factors
                .into_iter()
                .map(|factor| requirement(factor, topic))
                .unique_by(|r| r.to_string())
                .collect(),
        ))
    }

    /// The integers that it gives to formulas.
    pub fn values(&self) -> impl Iterator<Item = (String, i64)> {
        self.0.iter().filter(|r| r.equal).filter_map(|r| Some((r.left.clone(), r.right.parse().ok()?)))
    }

    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(Requirement::to_string).collect()
    }
}

fn operand<'e>(formula: &'e Expr, function: &str) -> Option<&'e Expr> {
    match &formula.kind {
        Kind::Call(callee, arguments) if callee.as_name() == Some(function) => arguments.first(),
        _ => None,
    }
}

/// Formulas whose product is zero exactly where this one is.
fn factors(formula: &Expr) -> Vec<&Expr> {
    match &formula.kind {
        Kind::Neg(inner) => factors(inner),
        Kind::Product(parts) if parts.iter().all(|part| matches!(part.0, Scaling::Times | Scaling::Over)) => {
            parts.iter().filter(|part| part.0 == Scaling::Times).flat_map(|part| factors(&part.1)).collect()
        }
        Kind::Power(base, exponent) if exponent.to_string().parse::<u32>().is_ok_and(|k| k > 0) => {
            factors(base)
        }
        _ => vec![formula],
    }
}

fn is_unit(formula: &Expr, topic: &Topic) -> bool {
    let claim = &topic.inquiry.claim;
    match &formula.kind {
        Kind::Integer(value) => {
            claim.fields.q.map_or(*value == 1_u8.into(), |q| value % q.prime() != 0_u8.into())
        }
        Kind::Name(name) => claim.variables.iter().any(|variable| variable.name == *name && variable.nonzero),
        Kind::Neg(inner) | Kind::Power(inner, _) => is_unit(inner, topic),
        _ => operand(formula, "N").is_some_and(|inner| is_unit(inner, topic)),
    }
}

/// That `factor` is not zero, with its constant terms on the right.
fn requirement(factor: &Expr, topic: &Topic) -> Requirement {
    let terms = match &factor.kind {
        Kind::Sum(terms) => terms.clone(),
        _ => vec![(Sign::Plus, factor.clone())],
    };
    let degree = &*topic.inquiry.claim.fields.degree_name;
    let (left, right): (Vec<_>, Vec<_>) =
        terms.iter().partition(|term| term.1.mentions(&|name| name != degree));
    let (left, right) = if left.is_empty() { (right, left) } else { (left, right) };
    let text = |(sign, term): &(Sign, Expr), negated: bool| {
        let is_compound = matches!(term.kind, Kind::Sum(_) | Kind::If(_));
        let text = if is_compound { format!("({term})") } else { term.to_string() };
        let is_negative = (text.starts_with('-') != (*sign == Sign::Minus)) != negated;
        format!("{}{}", if is_negative { "-" } else { "" }, text.strip_prefix('-').unwrap_or(&text))
    };
    let flips = text(left[0], false).starts_with('-');
    let is_even = topic.characteristic().is_two();
    let side = |terms: &[&(Sign, Expr)], negated| {
        tidy(&added(terms.iter().map(|term| text(term, negated && !is_even))))
    };
    let (left, right) = (side(&left, flips), side(&right, !flips));
    match right.as_str() {
        "0" if topic.is_binary() => Requirement { left, equal: true, right: "1".into() },
        "1" if topic.is_binary() => Requirement { left, equal: true, right: "0".into() },
        _ => Requirement { left, equal: false, right },
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, if self.equal { "=" } else { "!=" }, self.right)
    }
}
