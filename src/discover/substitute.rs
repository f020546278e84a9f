//! Puts a formula in the place of a name.

use crate::exact::print::unused_name;
use crate::syntax::{Bound, Domain, Expr, Item, Kind, parse_formula};
use crate::term::Claim;

/// A map's image as the exact engine writes it, with `argument` for the name that the engine chose.
pub fn argument(image: &Expr, claim: &Claim, argument: &str) -> Expr {
    let second_choice = unused_name(claim, "x");
    let own = if image.mentions(&|name| name == &*second_choice) { &*second_choice } else { "x" };
    let mut image = image.clone();
    parse_formula(argument).iter().for_each(|argument| replace(&mut image, own, argument));
    image
}

/// Replaces each occurrence of `name` that no binder inside the formula hides.
pub fn replace(formula: &mut Expr, name: &str, value: &Expr) {
    let each = |inner: &mut Expr| replace(inner, name, value);
    match &mut formula.kind {
        Kind::Name(own) if **own == *name => *formula = value.clone(),
        Kind::Integer(_) | Kind::Hex(_) | Kind::Name(_) => {}
        Kind::Neg(inner) | Kind::Not(inner) | Kind::Parity(inner, _) => each(inner),
        Kind::Sum(terms) => terms.iter_mut().for_each(|term| each(&mut term.1)),
        Kind::Product(factors) => factors.iter_mut().for_each(|factor| each(&mut factor.1)),
        Kind::Power(a, b) | Kind::Member(a, b) | Kind::SetOperation(_, a, b) => {
            [&mut **a, &mut **b].into_iter().for_each(each)
        }
        Kind::Conjugates(_, base, items) => in_items(items).chain([&mut **base]).for_each(each),
        Kind::Set(items) => in_items(items).for_each(each),
        Kind::Call(callee, arguments) => arguments.iter_mut().chain([&mut **callee]).for_each(each),
        Kind::If(parts) => parts.iter_mut().for_each(each),
        Kind::MatrixRows(rows) => rows.iter_mut().flatten().for_each(each),
        Kind::Compare(first, rest) => {
            rest.iter_mut().map(|link| &mut link.1).chain([&mut **first]).for_each(each)
        }
        Kind::Connected(_, parts) => parts.iter_mut().for_each(each),
        Kind::Big(_, bound, body) | Kind::MatrixOf(bound, body) => under(bound, Some(body), name, value),
        Kind::SetOf(bound) => under(bound, None, name, value),
    }
}

fn in_items(items: &mut [Item]) -> impl Iterator<Item = &mut Expr> {
    items.iter_mut().flat_map(|item| match item {
        Item::Term(term) => vec![term],
        Item::Range(first, last) => vec![first, last],
        Item::Ellipsis => vec![],
    })
}

fn under(bound: &mut Bound, body: Option<&mut Expr>, name: &str, value: &Expr) {
    for binder in &mut bound.binders {
        match &mut binder.domain {
            Domain::Range(first, last) => [first, last].into_iter().for_each(|end| replace(end, name, value)),
            Domain::Members(set) => replace(set, name, value),
            Domain::Subsets => {}
        }
        if binder.names.iter().any(|ident| *ident.name == *name) {
            return;
        }
    }
    bound.condition.iter_mut().chain(body).for_each(|inner| replace(inner, name, value));
}
