//! True claims with one bound, offset, parity, sign or hypothesis changed.

use std::ops::Range;

use itertools::Itertools;

use super::{Agreed, hold_against_the_others};
use crate::check::program;

const SCRIPTS: [&str; 6] = [
    include_str!("../../../tests/cases/wu-statements.tsym"),
    include_str!("../../../tests/cases/wu-proofs.tsym"),
    include_str!("../../../tests/cases/any-q.tsym"),
    include_str!("../../../examples/half-trace.tsym"),
    include_str!("../../../examples/hilbert-90.tsym"),
    include_str!("../../../examples/rank-one.tsym"),
];

const SWAPS: [(&str, &str); 8] = [
    (" odd", " even"),
    (" even", " odd"),
    ("+", "-"),
    ("-", "+"),
    (" != ", " = "),
    (" union ", " inter "),
    ("tr(", "N("),
    ("assuming ", "assuming 1 + "),
];

/// Each claim as a script of its own, and where the text that may be changed starts.
fn single_claims(script: &str) -> Vec<(String, usize)> {
    let mut statements: Vec<String> = Vec::new();
    for line in script.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
        match statements.last_mut() {
            Some(last) if line.starts_with(' ') => *last += line,
            _ => statements.push(line.to_owned()),
        }
    }
    let (mut scope, mut assumed, mut claims) = (String::new(), String::new(), Vec::new());
    for statement in statements {
        match statement.split(' ').next() {
            Some("field") => (scope, assumed) = (statement + "\n", String::new()),
            Some("var" | "let") => scope += &(statement + "\n"),
            Some("assume") => assumed += &(statement + "\n"),
            Some("claim") => {
                let unnamed = statement.splitn(3, '"').last().unwrap();
                claims.push((format!("{scope}{assumed}claim \"\"{unnamed}"), scope.len()));
            }
            _ => {}
        }
    }
    claims
}

fn changes(text: &str) -> Vec<(Range<usize>, String)> {
    let swapped = SWAPS.into_iter().flat_map(|(old, new)| {
        text.match_indices(old).map(move |(at, _)| (at..at + old.len(), new.to_owned()))
    });
    let digits = text.char_indices().filter_map(|(at, digit)| Some((at, digit.to_digit(10)?)));
    // A stride or a base is no bound or offset.
    let digits = digits.filter(|(at, _)| !text[at + 1..].starts_with(['i', 'j', '^']));
    let moved = digits.flat_map(|(at, digit)| [1, 2].map(|by| (at..at + 1, (digit + by).to_string())));
    swapped.chain(moved).collect()
}

/// `None` if the text is no script.
fn judged(script: &str) -> Option<Agreed> {
    let program = program(script).ok()?;
    Some(hold_against_the_others(&program, &program.statements[0], script))
}

#[test]
fn the_proof_engine_agrees_with_the_exact_engine_on_every_mutant() {
    let mut agreed = Vec::new();
    for (original, start) in SCRIPTS.into_iter().flat_map(single_claims) {
        if judged(&original) != Some(Agreed::Holds) {
            continue;
        }
        let changes = changes(&original[start..]);
        for (place, new) in changes.iter().step_by(changes.len().div_ceil(70).max(1)) {
            let mut script = original.clone();
            script.replace_range(start + place.start..start + place.end, new);
            let found = judged(&script);
            assert_ne!(found, Some(Agreed::Outside), "{script}");
            agreed.extend(found);
        }
    }
    let counts = agreed.into_iter().counts();
    eprintln!("{counts:?}");
    assert!(counts[&Agreed::Fails] >= 400 && counts[&Agreed::Holds] >= 100);
}
