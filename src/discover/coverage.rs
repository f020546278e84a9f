//! Whether some cases cover a criterion by logic alone, whatever their conditions mean.

use crate::report::Clause;
use crate::syntax::{Equation, Expr, Kind, Relation};

/// A proposition, and whether it is asserted or denied.
type Literal = (Expr, bool);

fn literals(clause: &Clause, definitions: &[Equation]) -> Vec<Literal> {
    let literal = |formula: &Expr| {
        let abbreviations = definitions.iter().rev().filter(|own| own.parameters.is_empty());
        let formula = abbreviations.fold(formula.clone(), |formula, own| {
            formula.substituted(&[(own.name.name.clone(), &own.body)]).unwrap_or(formula)
        });
        match &formula.kind {
            Kind::Compare(left, rest) if rest.len() == 1 && rest[0].0 == Relation::Unequal => {
                (Expr::compare((**left).clone(), Relation::Equal, rest[0].1.clone()), false)
            }
            _ => (formula, true),
        }
    };
    clause.formulas().map(literal).collect()
}

fn is_covered(known: &[Literal], cases: &[Vec<Literal>]) -> bool {
    let is_possible =
        |case: &&Vec<Literal>| case.iter().all(|(own, truth)| !known.contains(&(own.clone(), !truth)));
    let Some(first) = cases.iter().find(is_possible) else { return false };
    first.iter().find(|own| !known.contains(own)).is_none_or(|(open, _)| {
        [true, false].into_iter().all(|truth| is_covered(&[known, &[(open.clone(), truth)]].concat(), cases))
    })
}

pub fn follows(criterion: &[Clause], cases: &[Clause], definitions: &[Equation]) -> bool {
    let cases = Vec::from_iter(cases.iter().map(|own| literals(own, definitions)));
    criterion.iter().all(|own| is_covered(&literals(own, definitions), &cases))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_formula;

    #[test]
    fn cases_cover_only_what_logic_shows() {
        let clause = |text: &&str| {
            let formula = parse_formula(&format!("if {text} then 0 else 0")).unwrap();
            Clause {
                conditions: formula.children()[0].conjuncts().into_iter().cloned().collect(),
                assumptions: vec![],
            }
        };
        let covers = |criterion: &[&str], cases: &[&str]| {
            let [criterion, cases] = [criterion, cases].map(|own| Vec::from_iter(own.iter().map(clause)));
            follows(&criterion, &cases, &[Equation::new("D", [], parse_formula("a + 1").unwrap())])
        };
        assert!(covers(&["a + 1 != 0"], &["b = 0 and D != 0", "b != 0"]));
        assert!(!covers(&["a + 1 != 0"], &["b = 0 and D != 0", "b != 1"]));
        assert!(!covers(&["a = 0", "b = 0"], &["a = 0"]));
    }
}
