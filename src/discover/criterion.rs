//! Says in the fewest words that a determinant is not zero.

use itertools::Itertools;

use super::topic::Topic;
use crate::judge::class::residue_condition;
use crate::report::Clause;
use crate::syntax::{Assumption, Expr, Kind, Relation, Scaling, Sign};
use crate::term::{Indexer, Indexing, Instance, Number, Term};

/// Up to this p, the residues of n at which a polynomial in n vanishes are listed.
const MAX_LISTED_PRIME: u64 = 5_000;

/// Requirements that hold together exactly where the determinant is not zero. `None` for the determinant 0.
pub fn requirements(determinant: &Expr, topic: &Topic) -> Option<Vec<Assumption>> {
    if determinant.as_integer() == Some(0) {
        return None;
    }
    let mut factors = factors(determinant);
    factors.retain(|factor| !is_unit(factor, topic));
    // Only what lies in GF(2) is 1 wherever it is not 0.
    let is_invariant =
        |factor: &&Expr| built_in(factor, "tr", topic).or(built_in(factor, "N", topic)).is_some();
    let are_separate = factors.iter().all(is_invariant) || factors.len() == 1 && !topic.is_binary();
    let product = Expr::product(factors.iter().map(|&factor| (Scaling::Times, factor.clone())));
    let factors =
        if are_separate { factors } else { vec![if topic.is_binary() { determinant } else { &product }] };
    let mut requirements = Vec::new();
    for requirement in factors.into_iter().map(|factor| requirement(factor, topic)) {
        if !requirements.contains(&requirement) {
            requirements.push(requirement);
        }
    }
    Some(requirements)
}

/// The cases, with those that require the same joined. What is about n alone becomes a condition on integers: in
/// characteristic 7, `n + 2 != 0` is `n mod 7 != 5`.
pub fn clauses<'a>(
    cases: impl IntoIterator<Item = (&'a Vec<usize>, &'a Vec<Assumption>)>,
    topic: &Topic,
) -> Vec<Clause> {
    let mut joined = Vec::<(Vec<usize>, Clause)>::new();
    for (degrees, requirements) in cases {
        let (conditions, assumptions) = requirements
            .iter()
            .map(|own| as_congruence(own, topic).ok_or_else(|| own.clone()))
            .partition_result();
        let clause = Clause { conditions, assumptions };
        match joined.iter_mut().find(|known| known.1 == clause) {
            Some((known, _)) => *known = known.iter().merge(degrees).copied().collect(),
            None => joined.push((degrees.clone(), clause)),
        }
    }
    let with_degrees = |(degrees, own): (Vec<usize>, Clause)| Clause {
        conditions: [topic.conditions(&degrees), own.conditions].concat(),
        ..own
    };
    joined.into_iter().map(with_degrees).collect()
}

fn as_congruence(assumption: &Assumption, topic: &Topic) -> Option<Expr> {
    let (left, equal, right) = assumption.comparison()?;
    let (inquiry, difference) = (&topic.inquiry, Expr::sum([left.clone(), right.clone().negated()]));
    let (fields, p) = (inquiry.claim.fields, inquiry.claim.fields.q?.prime());
    let is_whole = difference.descendants().all(|part| match &part.kind {
        Kind::Name(name) => *name == fields.degree_name,
        Kind::Product(factors) => factors.iter().all(|factor| factor.0 != Scaling::Over),
        Kind::Power(_, exponent) => exponent.descendants().all(|own| !matches!(own.kind, Kind::Neg(_))),
        _ => matches!(part.kind, Kind::Integer(_) | Kind::Neg(_) | Kind::Sum(_)),
    });
    let Ok(Term::Int(int)) = inquiry.program.lower(inquiry.statement, &difference) else { return None };
    let is_polynomial = difference.descendants().all(|part| match &part.kind {
        Kind::Product(factors) => factors.iter().all(|factor| factor.0 == Scaling::Times),
        Kind::Power(_, exponent) => exponent.as_integer().is_some(),
        _ => true,
    });
    let holds = |&residue: &i64| {
        let mut indexer =
            Indexer::new(inquiry.claim.definitions, fields.q, (residue as u64 + p) as usize, inquiry.budget);
        let value = indexer.number(&int, &mut Instance::default()).ok().zip(fields.q);
        value.is_some_and(|(value, q)| Number::are_congruent(&value, &0.into(), q) == equal)
    };
    let residues = (is_whole && is_polynomial && p <= MAX_LISTED_PRIME)
        .then(|| (0..p as i64).filter(holds).collect_vec());
    let relation = if equal { Relation::Equal } else { Relation::Unequal };
    is_whole.then(|| match residues.filter(|residues| (1..p as usize).contains(&residues.len())) {
        Some(residues) => residue_condition(Expr::name(fields.degree_name.clone()), p as i64, &residues),
        None => Expr::compare(
            difference.clone().modulo(Kind::Integer(p.into()).into()),
            relation,
            Expr::integer(0),
        ),
    })
}

fn built_in<'e>(formula: &'e Expr, function: &str, topic: &Topic) -> Option<&'e Expr> {
    formula.argument_of(function).filter(|_| !topic.hides(function))
}

/// Formulas whose product is zero exactly where this one is, wherever it is defined.
pub fn factors(formula: &Expr) -> Vec<&Expr> {
    match &formula.kind {
        Kind::Neg(inner) => factors(inner),
        // A quotient of numbers need not vanish with its numerator: 3/3 is 1 in characteristic 3.
        Kind::Product(parts)
            if parts.iter().all(|(scaling, part)| {
                *scaling == Scaling::Times || *scaling == Scaling::Over && part.as_integer().is_none()
            }) =>
        {
            parts.iter().filter(|part| part.0 == Scaling::Times).flat_map(|part| factors(&part.1)).collect()
        }
        Kind::Power(base, exponent) if exponent.as_integer().is_some_and(|k| k > 0) => factors(base),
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
        _ => built_in(formula, "N", topic).is_some_and(|inner| is_unit(inner, topic)),
    }
}

/// That `factor` is not zero, with its constant terms on the right.
fn requirement(factor: &Expr, topic: &Topic) -> Assumption {
    let signed = |(sign, term): &(Sign, Expr)| {
        if *sign == Sign::Minus { term.clone().negated() } else { term.clone() }
    };
    let terms = match &factor.kind {
        Kind::Sum(terms) => terms.iter().map(signed).collect(),
        _ => vec![factor.clone()],
    };
    let degree = &*topic.inquiry.claim.fields.degree_name;
    let (left, right): (Vec<_>, Vec<_>) =
        terms.into_iter().partition(|term| term.mentions(&|name| name != degree));
    let (left, right) = if left.is_empty() { (right, left) } else { (left, right) };
    let flips = left[0].clone().unsigned().0 == Sign::Minus;
    let side = |terms: Vec<Expr>, negated: bool| {
        let negated = negated && !topic.characteristic().is_two();
        Expr::sum(terms.into_iter().map(|term| if negated { term.negated() } else { term }))
    };
    let (left, right) = (side(left, flips), side(right, !flips));
    match right.as_integer() {
        Some(bit @ (0 | 1)) if topic.is_binary() => Assumption::new(left, true, Expr::integer(1 - bit)),
        _ => Assumption::new(left, false, right),
    }
}
