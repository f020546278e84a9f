//! Breaks a formula's text into lines and aligns its matrices. Only white space changes, so it still parses.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

/// How far each later line stands in from the first.
const HANG: &str = "  ";

/// Lines of about `width` characters, apart from the rows of a matrix.
pub fn lines(formula: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let (mut pending, mut rest) = (String::new(), formula);
    while let Some(at) = rest.find("matrix(") {
        let (before, inside) = rest.split_at(at + "matrix(".len());
        pending += before;
        let length = depths(inside).find(|&(_, _, depth)| depth < 0).map_or(inside.len(), |(at, ..)| at);
        let rows: Vec<Vec<&str>> =
            split(&inside[..length], ';').map(|row| split(row, ',').collect()).collect();
        rest = inside;
        if rows.len() > 1 {
            wrap(&std::mem::take(&mut pending), width, &mut lines);
            lines.extend(aligned(&rows));
            rest = &inside[length..];
            let closers = rest.len() - rest.trim_start_matches(')').len();
            lines.last_mut().expect("the matrix has rows").push_str(&rest[..closers]);
            rest = rest[closers..].trim_start();
        }
    }
    wrap(&(pending + rest), width, &mut lines);
    lines
}

/// The same, with a new line for each `else` outside brackets.
pub fn branches(formula: &str, width: usize) -> Vec<String> {
    let starts = depths(formula).filter(|&(at, _, depth)| depth == 0 && formula[at..].starts_with(" else "));
    let cuts = [0].into_iter().chain(starts.map(|(at, ..)| at)).chain([formula.len()]);
    cuts.tuple_windows().flat_map(|(start, end)| lines(formula[start..end].trim(), width)).collect()
}

/// Each character with its place and the depth of brackets after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    text.char_indices().scan((0, ' '), |(depth, before), (at, character)| {
        // A comparison has a space before it, and a list's bracket has none.
        *depth += match character {
            '(' | '[' | '{' => 1,
            ')' | ']' | '}' => -1,
            '<' if *before != ' ' => 1,
            '>' if *before != ' ' => -1,
            _ => 0,
        };
        *before = character;
        Some((at, character, *depth))
    })
}

fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let ends = depths(text).filter(move |&(_, character, depth)| character == separator && depth == 0);
    ends.map(|(at, ..)| at).chain([text.len()]).scan(0, |start, end| {
        let part = text[*start..end].trim();
        *start = end + 1;
        Some(part)
    })
}

fn aligned(rows: &[Vec<&str>]) -> Vec<String> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns)
        .map(|at| rows.iter().filter_map(|row| row.get(at)).map(|entry| entry.width()).max().unwrap_or(0))
        .collect();
    let line = |(at, row): (usize, &Vec<&str>)| {
        let entries = row.iter().zip(&widths).map(|(entry, width)| " ".repeat(width - entry.width()) + entry);
        format!("{HANG}{HANG}{}{}", entries.format(", "), if at + 1 < rows.len() { ";" } else { "" })
    };
    rows.iter().enumerate().map(line).collect()
}

/// Breaks at the outermost operator that leaves a line at least a third full.
fn wrap(mut text: &str, width: usize, lines: &mut Vec<String>) {
    while !text.is_empty() {
        let hang = if lines.is_empty() { "" } else { HANG };
        let room = width - hang.len();
        let spaces = depths(text)
            .take(room + 1)
            .enumerate()
            .filter(|&(column, (_, character, _))| character == ' ' && column >= room / 3);
        let cost = |&(at, _, depth): &(usize, char, i32)| {
            let after = &text[at + 1..];
            let starts = [&["= ", "else "][..], &["+ ", "- "], &["* ", "then "]];
            let rank = starts.iter().position(|words| words.iter().any(|word| after.starts_with(word)));
            let rank = rank.or(text[..at].ends_with([',', ':']).then_some(3));
            (rank.is_none(), depth, rank, std::cmp::Reverse(at))
        };
        let end = match text.chars().nth(room) {
            None => text.len(),
            Some(_) => {
                let best = spaces.map(|(_, space)| space).min_by_key(cost).map(|(at, ..)| at);
                best.or_else(|| text.find(' ')).unwrap_or(text.len())
            }
        };
        lines.push(format!("{hang}{}", &text[..end]));
        text = text[end..].trim_start();
    }
}

#[cfg(test)]
mod tests {
    use super::lines;
    use crate::syntax::parse_formula;

    #[test]
    fn lines_break_at_outer_operators_and_matrices_align() {
        let formula = "a[1, 3, 5] * (a + b) + a[2, 4, 6] * det(matrix(a<1, 2>, 1; 0, a + b)) + det(matrix(r, c in 1..n: a))";
        let lines = lines(formula, 36);
        let expected = [
            "a[1, 3, 5] * (a + b)",
            "  + a[2, 4, 6] * det(matrix(",
            "    a<1, 2>,     1;",
            "          0, a + b))",
            "  + det(matrix(r, c in 1..n: a))",
        ];
        assert_eq!(lines, expected);
        assert_eq!(parse_formula(&lines.join("\n")), parse_formula(formula));
    }
}
