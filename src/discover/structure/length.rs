//! How long a formula is to a reader: about the number of its words and signs.

use crate::syntax::{Binding, Equation, Expr, Item, Kind};

pub fn length(formula: &Expr) -> usize {
    let within = |inner: &Expr, least: Binding| length(inner) + if inner.binding() < least { 2 } else { 0 };
    let all = |least| formula.children().into_iter().map(|inner| within(inner, least) + 1).sum::<usize>();
    match &formula.kind {
        Kind::Integer(_) | Kind::Hex(_) | Kind::Name(_) => 1,
        Kind::Neg(_) | Kind::Not(_) => all(Binding::Signed),
        Kind::Sum(_) => all(Binding::Product) - 1,
        Kind::Product(_) => all(Binding::Signed) - 1,
        Kind::Power(..) => all(Binding::Atom) - 1,
        Kind::Connected(..) => all(Binding::And) - 1,
        Kind::Compare(..) | Kind::Member(..) | Kind::Implication(..) => all(Binding::Conditions) - 1,
        Kind::Conjugates(_, base, items) => {
            let item =
                |item: &Item| item.formulas().into_iter().map(|end| length(end) + 1).sum::<usize>().max(2);
            within(base, Binding::Atom) + 1 + items.iter().map(item).sum::<usize>()
        }
        Kind::Big(..) => all(Binding::Conditions) + 4,
        _ => all(Binding::Conditions),
    }
}

pub fn definition_length(equation: &Equation) -> usize {
    let parameters = equation.parameters.len();
    3 + if parameters == 0 { 0 } else { 2 * parameters + 1 } + length(&equation.body)
}

/// The first of the shortest.
pub fn shortest<const N: usize>(formulas: [Expr; N]) -> Expr {
    formulas.into_iter().min_by_key(length).expect("there is a choice")
}
