//! Names what is repeated, and writes out what is not.

use itertools::Itertools;

use super::bench::Bench;
use super::definitions::{Definitions, Role, unfolded};
use super::length::{definition_length, length};
use super::tidy::replaced;
use crate::syntax::{Equation, Expr, Kind};

/// A new name must save this much, to be worth remembering.
const LEAST_GAIN: usize = 8;

fn total(definitions: &Definitions, formulas: &[Expr]) -> usize {
    definitions.0.iter().map(|own| definition_length(&own.1)).chain(formulas.iter().map(length)).sum()
}

fn hides_an_index(formula: &Expr) -> bool {
    let sums = |formula| {
        Expr::descendants(formula).filter_map(|own| {
            if let Kind::Big(_, bound, body) = &own.kind { Some((bound, body)) } else { None }
        })
    };
    sums(formula).any(|(outer, body)| sums(body).any(|(inner, _)| inner.names().eq(outer.names())))
}

/// Each named map gives way to its formula, where that is no longer.
pub fn write_out(bench: &Bench, definitions: &mut Definitions, formulas: &mut [Expr]) {
    *definitions = definitions.needed_by(formulas.iter());
    for at in (0..definitions.0.len()).rev() {
        let mut others = definitions.clone();
        let (role, equation) = others.0.remove(at);
        let put = |formula: &mut Expr| {
            let new = unfolded(formula, &equation, &|_| true)?;
            *formula = if new == *formula { new } else { bench.tidy.renewed(&new) };
            Some(())
        };
        let mut new = formulas.to_vec();
        let is_done = role == Role::Map
            && others.0.iter_mut().map(|own| &mut own.1.body).chain(&mut new).try_for_each(put).is_some();
        if is_done
            && !others.0.iter().map(|own| &own.1.body).chain(&new).any(hides_an_index)
            && total(&others, &new) <= total(definitions, formulas)
        {
            *definitions = others;
            formulas.clone_from_slice(&new);
        }
    }
}

pub fn name_repeated(bench: &Bench, definitions: &mut Definitions, formulas: &mut [Expr]) {
    while let Some((role, part)) = most_repeated(bench, definitions, formulas) {
        let name = definitions.fresh_name(role, bench.topic);
        let bodies = definitions.0.iter_mut().map(|own| &mut own.1.body).filter(|_| role != Role::Value);
        bodies.chain(&mut *formulas).for_each(|own| *own = replaced(own, &part, &Expr::name(name.clone())));
        let last_used =
            definitions.0.iter().rposition(|own| part.mentions(&|name| *name == *own.1.name.name));
        let first_user = definitions.0.iter().position(|own| own.1.body.mentions(&|own| *own == *name));
        let at = first_user.unwrap_or(definitions.0.len()).max(last_used.map_or(0, |at| at + 1));
        definitions.0.insert(at, (role, Equation::new(&name, [], part)));
    }
}

fn most_repeated(bench: &Bench, definitions: &Definitions, formulas: &[Expr]) -> Option<(Role, Expr)> {
    let tidy = &bench.tidy;
    // Within a map's definition, the argument is another one.
    let inner =
        definitions.0.iter().flat_map(|own| own.1.body.descendants()).filter(|own| !tidy.reads_argument(own));
    let parts = formulas.iter().flat_map(Expr::descendants).chain(inner);
    let parts = parts
        .filter(|own| {
            length(own) > 4 && !own.is_proposition() && !matches!(own.kind, Kind::Set(_) | Kind::SetOf(_))
        })
        .collect_vec();
    let gain = |part: &Expr| {
        let count = parts.iter().filter(|own| **own == part).count();
        (count * length(part)).saturating_sub(count + 3 + length(part))
    };
    let worthy = parts.iter().map(|part| (gain(part), *part)).filter(|own| own.0 >= LEAST_GAIN);
    let (_, part) = worthy
        .sorted_by_key(|own| std::cmp::Reverse(own.0))
        .find(|own| bench.read_with(definitions, own.1).makes_sense())?;
    let is_value = tidy.reads_argument(part)
        || definitions
            .0
            .iter()
            .any(|own| own.0 == Role::Value && part.mentions(&|name| *name == *own.1.name.name));
    let role = match () {
        () if is_value => Role::Value,
        () if tidy.is_number(part) => Role::Integer,
        () => Role::Element,
    };
    Some((role, part.clone()))
}
