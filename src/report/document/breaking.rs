//! Breaks typeset formulas into lines. What is too wide for one line is taken apart first.

use super::math::*;

/// A matrix is shrunk to fit, up to this many times the line's width. A larger one is listed row by row.
const MAX_SHRINKING: f32 = 2.5;
pub const MAX_MATRIX_SIZE: usize = 24;
/// A long number may break after so many digits.
const DIGITS_IN_A_PIECE: usize = 32;

/// Something that stays on one line, and how deep in brackets it is.
struct Piece {
    math: Math,
    depth: usize,
}

/// Lines of at most `room` ems, apart from those that hold one wide matrix or name.
pub fn lines(formula: Math, room: f32) -> Vec<Math> {
    let mut pieces = Vec::new();
    take_apart(formula, room, 0, &mut pieces);
    let mut lines = Vec::new();
    let mut rest = pieces.as_slice();
    while !rest.is_empty() {
        let line;
        (line, rest) = rest.split_at(line_length(rest, room));
        let mut parts: Vec<Math> = line.iter().map(|piece| piece.math.clone()).collect();
        if parts[0] == GAP && !lines.last().is_some_and(ends_with_separator) {
            parts[0] = DOT;
        }
        lines.push(Math::Row(parts));
    }
    lines
}

fn ends_with_separator(line: &Math) -> bool {
    matches!(line, Math::Row(parts) if parts.last() == Some(&COMMA))
}

/// Ends the line at the outermost operator that leaves it at least half full.
fn line_length(pieces: &[Piece], room: f32) -> usize {
    let mut filled = 0.0;
    let mut best = None;
    for (at, piece) in pieces.iter().enumerate() {
        if let Some(role) =
            at.checked_sub(1).and_then(|before| break_between(&pieces[before].math, &piece.math))
        {
            if filled > room {
                return best.map_or(at, |(_, _, _, std::cmp::Reverse(at))| at);
            }
            // A line that holds little more than a bracket is no better than one that is shrunk.
            let cost = (filled < room / 2.0, piece.depth, role, std::cmp::Reverse(at));
            best = best.into_iter().chain((filled > 3.0).then_some(cost)).min();
        }
        filled += piece.math.width();
    }
    best.filter(|_| filled > room).map_or(pieces.len(), |(_, _, _, std::cmp::Reverse(at))| at)
}

fn break_between(before: &Math, after: &Math) -> Option<Role> {
    match (before, after) {
        (Math::Symbol(Symbol { role: Role::Separator, .. }), _) => Some(Role::Separator),
        (_, Math::Symbol(Symbol { role: Role::Separator | Role::Plain, .. })) => None,
        (_, Math::Symbol(symbol)) => Some(symbol.role),
        (_, Math::Word(_)) => Some(Role::Relation),
        (Math::Digits(_), Math::Digits(_)) => Some(Role::Plain),
        _ => None,
    }
}

fn take_apart(math: Math, room: f32, depth: usize, pieces: &mut Vec<Piece>) {
    let keep = |math, pieces: &mut Vec<Piece>| pieces.push(Piece { math, depth });
    let fits = |math: &Math| math.width() <= room - 3.0 && !has_large_matrix(math);
    match math {
        Math::Row(parts) => parts.into_iter().for_each(|part| take_apart(part, room, depth, pieces)),
        _ if fits(&math) => keep(math, pieces),
        Math::Fenced(Fence(open, close), inner) => {
            keep(Math::Symbol(open), pieces);
            take_apart(*inner, room, depth + 1, pieces);
            keep(Math::Symbol(close), pieces);
        }
        Math::Fraction(above, below) => {
            let parts = [above, below].map(|part| part.within(ROUND));
            take_apart(Math::joined(parts, SLASH).within(ROUND), room, depth, pieces);
        }
        Math::Power(base, script) => with_script(Math::Power, *base, script, room, depth, pieces),
        Math::Subscript(base, script) => with_script(Math::Subscript, *base, script, room, depth, pieces),
        Math::Matrix(_) if !has_large_matrix(&math) && math.width() <= MAX_SHRINKING * room => {
            keep(math, pieces)
        }
        Math::Matrix(rows) => {
            let rows = Math::joined(rows.into_iter().map(|row| Math::joined(row, COMMA)), SEMICOLON);
            keep(Math::Function("matrix".into()), pieces);
            take_apart(rows.within(ROUND), room, depth, pieces);
        }
        Math::Cases(cases) if cases.len() <= MAX_MATRIX_SIZE && fits_shrunk(&cases, room) => {
            keep(Math::Cases(cases), pieces)
        }
        Math::Cases(cases) => {
            let cases = Math::joined(cases.into_iter().map(Math::row), SEMICOLON);
            take_apart(cases.within(CURLY), room, depth, pieces);
        }
        Math::Digits(digits) => {
            for part in digits.as_bytes().chunks(DIGITS_IN_A_PIECE) {
                keep(Math::Digits(String::from_utf8_lossy(part).into_owned()), pieces);
            }
        }
        _ => keep(math, pieces),
    }
}

fn fits_shrunk(cases: &[[Math; 2]], room: f32) -> bool {
    cases.iter().all(|[value, condition]| value.width() + condition.width() <= 1.3 * room)
}

/// The script goes on the last piece of its base, which is a closing bracket if the base is wide.
fn with_script(
    attach: fn(Box<Math>, Box<Math>) -> Math,
    base: Math,
    script: Box<Math>,
    room: f32,
    depth: usize,
    pieces: &mut Vec<Piece>,
) {
    take_apart(base, room, depth, pieces);
    let last = pieces.pop().expect("a base is not empty");
    pieces.push(Piece { math: attach(last.math.into(), script), ..last });
}

fn has_large_matrix(math: &Math) -> bool {
    match math {
        Math::Matrix(rows) => {
            rows.len() > MAX_MATRIX_SIZE || rows.iter().any(|row| row.len() > MAX_MATRIX_SIZE)
        }
        Math::Cases(cases) => cases.len() > MAX_MATRIX_SIZE,
        Math::Row(parts) => parts.iter().any(has_large_matrix),
        Math::Fenced(_, inner) | Math::Power(inner, _) => has_large_matrix(inner),
        _ => false,
    }
}
