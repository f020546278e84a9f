//! Lists of positions, with runs written as `1..6` and `1, 3, ..., 11`.
//!
//! Runs are taken greedily from the left, so no single term before one continues it: each run is read back
//! from the term at which it was written.

use crate::syntax::{Expr, Fold, Item, Kind};

/// Shorter progressions are written out.
const LEAST_RANGE: usize = 4;
const LEAST_RUN: usize = 5;
/// A list of more items is searched for a period.
const LONG_LIST: usize = 12;
const MAX_PERIOD: usize = 16;

pub fn list(mut positions: &[usize]) -> Vec<Item> {
    let number = |position: usize| Expr::integer(position as i64);
    let mut items = Vec::new();
    while let Some(&first) = positions.first() {
        let step = positions.get(1).map_or(0, |second| second.saturating_sub(first));
        let length =
            positions.iter().enumerate().take_while(|&(k, &at)| step > 0 && at == first + k * step).count();
        let taken = if length >= if step == 1 { LEAST_RANGE } else { LEAST_RUN } { length } else { 1 };
        let last = positions[taken - 1];
        match (taken, step) {
            (1, _) => items.push(Item::Term(number(first))),
            (_, 1) => items.push(Item::Range(number(first), number(last))),
            _ => {
                let term = |position| Item::Term(number(position));
                items.extend([term(first), term(first + step), Item::Ellipsis, term(last)]);
            }
        }
        positions = &positions[taken..];
    }
    items
}

/// Positions whose order does not matter. Those that repeat with a short period are listed residue by residue,
/// as in `3, 7, ..., 99, 4, 8, ..., 100`, where that is far shorter.
pub fn unordered_list(positions: &[usize]) -> Vec<Item> {
    let plain = list(positions);
    if plain.len() <= LONG_LIST {
        return plain;
    }
    let by_residue = |period| {
        let mut positions = positions.to_vec();
        positions.sort_by_key(|position| position % period);
        list(&positions)
    };
    let shortest = (3..=MAX_PERIOD).map(by_residue).min_by_key(Vec::len);
    shortest.filter(|items| 3 * items.len() <= 2 * plain.len()).unwrap_or(plain)
}

/// `base<positions>` or `base[positions]` for rising positions, or the base alone, its trace or its norm.
pub fn conjugates(fold: Fold, base: Expr, positions: &[usize], n: usize) -> Expr {
    match positions {
        [0] => base,
        _ if positions.iter().copied().eq(0..n) => {
            Expr::call(if fold == Fold::Sum { "tr" } else { "N" }, vec![base])
        }
        _ => Kind::Conjugates(fold, Box::new(base), unordered_list(positions)).into(),
    }
}
