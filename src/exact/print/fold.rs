//! Writes a stretch of terms whose positions move in step as one `sum(j in ...)`.

use num_traits::ToPrimitive;

use super::{Piece, Printer};
use crate::syntax::{Binder, Bound, Domain, Expr, Fold, Ident, Item, Kind, Name, Span};

/// Fewer terms are written out.
const LEAST_TERMS: usize = 5;

/// Visits each position of each list in a formula of sums and products.
fn visit_positions(formula: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    match &mut formula.kind {
        Kind::Neg(inner) | Kind::Power(inner, _) => visit_positions(inner, visit),
        Kind::Sum(terms) => terms.iter_mut().for_each(|(_, term)| visit_positions(term, visit)),
        Kind::Product(factors) => factors.iter_mut().for_each(|(_, factor)| visit_positions(factor, visit)),
        Kind::Call(_, arguments) => {
            arguments.iter_mut().for_each(|argument| visit_positions(argument, visit))
        }
        Kind::Conjugates(_, base, items) => {
            visit_positions(base, visit);
            for item in items {
                match item {
                    Item::Term(term) => visit(term),
                    Item::Range(first, last) => [first, last].into_iter().for_each(&mut *visit),
                    Item::Ellipsis => {}
                }
            }
        }
        _ => {}
    }
}

/// A term as its outline, with every position 0, and its positions.
struct Outline {
    negative: bool,
    shape: Expr,
    positions: Vec<i64>,
}

impl Outline {
    fn of(piece: &Piece) -> Outline {
        let (mut shape, mut positions) = (piece.clone().negated(piece.negative).expr(), Vec::new());
        visit_positions(&mut shape, &mut |position| {
            if let Kind::Integer(value) = &mut position.kind {
                positions.push(std::mem::take(value).to_i64().unwrap_or_default());
            }
        });
        Outline { negative: piece.negative, shape, positions }
    }

    /// Whether the sign changes from `self` to `next`, and how far each position moves.
    fn step_to(&self, next: &Outline) -> Option<(bool, Vec<i64>)> {
        let moves = self.positions.iter().zip(&next.positions).map(|(from, to)| to - from);
        (self.shape == next.shape).then(|| (self.negative != next.negative, moves.collect()))
    }
}

/// slope * index + offset
pub fn affine(slope: i64, index: &Name, offset: i64) -> Expr {
    let size = |value: i64| Piece::from(Expr::integer(value.abs())).negated(value < 0);
    let scale = if slope.abs() == 1 { Piece::default().negated(slope < 0) } else { size(slope) };
    let moving = (slope != 0).then(|| scale.times(Expr::name(index.clone()).into()));
    let mut parts = Vec::from_iter(moving.into_iter().chain((offset != 0).then(|| size(offset))));
    parts.sort_by_key(|part| part.negative);
    Piece::sum(parts).expr()
}

/// `names in first..last`
pub fn bound(names: &[Name], first: i64, last: i64) -> Box<Bound> {
    let names = names.iter().map(|name| Ident { name: name.clone(), span: Span::default() }).collect();
    let binder = Binder { names, domain: Domain::Range(Expr::integer(first), Expr::integer(last)) };
    Box::new(Bound { binders: vec![binder], condition: None })
}

impl Printer<'_> {
    /// The sum of the pieces, in their order.
    pub fn sum(&self, pieces: Vec<Piece>) -> Piece {
        if pieces.len() < LEAST_TERMS || self.plain_powers().is_some() {
            return Piece::sum(pieces);
        }
        let (mut written, mut pieces) = (Vec::new(), pieces.into_iter());
        while let Some(first) = pieces.next() {
            let mut outlines = std::iter::once(&first).chain(pieces.as_slice()).map(Outline::of);
            let (Some(start), Some(mut last)) = (outlines.next(), outlines.next()) else {
                written.push(first);
                continue;
            };
            let step = start.step_to(&last).filter(|(_, moves)| moves.iter().any(|&by| by != 0));
            let mut count = 2;
            while let Some(next) =
                step.as_ref().and_then(|_| outlines.next()).filter(|next| last.step_to(next) == step)
            {
                (last, count) = (next, count + 1);
            }
            match step.filter(|_| count >= LEAST_TERMS) {
                Some((alternating, moves)) => {
                    pieces.nth(count - 2);
                    written.push(self.folded(start, alternating, &moves, count));
                }
                None => written.push(first),
            }
        }
        Piece::sum(written)
    }

    fn folded(&self, mut start: Outline, alternating: bool, moves: &[i64], count: usize) -> Piece {
        // The index starts where it leaves the first moving position the least offset.
        let leading = start.positions.iter().zip(moves).find(|(_, by)| **by != 0);
        let first = leading.filter(|(_, by)| **by > 0).map_or(0, |(position, by)| position / by);
        let (index, mut slopes) = (&self.index_names[0], start.positions.iter().zip(moves));
        visit_positions(&mut start.shape, &mut |position| {
            if let Kind::Integer(_) = position.kind
                && let Some((at, &by)) = slopes.next()
            {
                *position = affine(by, index, at - by * first);
            }
        });
        let sign = Kind::Power(Box::new(Expr::integer(-1)), Box::new(Expr::name(index.clone())));
        let sign = if alternating { Expr::from(sign).into() } else { Piece::default() };
        let body = sign.times(Piece::of_product(start.shape)).expr();
        let range = bound(std::slice::from_ref(index), first, first + count as i64 - 1);
        Piece::from(Expr::from(Kind::Big(Fold::Sum, range, Box::new(body))))
            .negated(start.negative != (alternating && first % 2 == 1))
    }
}
