//! Generated claims, of shapes that are often true.

use itertools::Itertools;

use super::{Agreed, assert_engines_agree, hold_against_the_others};
use crate::check::program;
use crate::proof::tests::Author;

fn claim(author: &mut Author) -> String {
    let depth = author.pick(&[1, 1, 2]);
    let e = if author.below(6) == 0 { author.linear_algebra() } else { author.element(depth) };
    let (q, f, list, index) = (author.q, author.element(1), author.list(), author.index());
    match author.below(14) {
        0 => format!("({e})^{q} = {e}"),
        1 => format!("({e} + {f})<{list}> = ({e})<{list}> + ({f})<{list}>"),
        2 => format!("({e})/({f}) * ({f}) = {e}"),
        3 => format!("tr(({e})[{index}]) = tr({e})"),
        4 => format!("({f})[{list}] * ({f})[{index}] = ({f})[{index}, {list}]"),
        // These four hold only if the denominators and hypotheses leave few enough points.
        5 => format!("N(x)^({q} - 1) + 0*({e}) = 1"),
        6 => format!("0*({e}) = 1"),
        7 => format!("({f})^({q}^n - 1) + 0*({e}) = 1"),
        8 => format!("tr({f}) + 0*({e}) = {}", author.below(2)),
        9 => format!("{0}(inverse({0})(x)) = x", author.map()),
        10 => format!("a<{list}> = a<{}>", author.list()),
        11 => format!("{e} = 0"),
        _ => format!("{e} = {f}"),
    }
}

#[test]
fn the_three_engines_agree_on_generated_claims() {
    let judged = Author::each(400).filter_map(|mut author| {
        author.divides = true;
        let hypotheses = (0..author.pick(&[0, 0, 0, 1, 1, 2])).map(|_| author.hypothesis()).collect_vec();
        let body = match hypotheses.first().and_then(|hypothesis| hypothesis.split_once(" = ")) {
            Some((left, right))
                if author.below(3) == 0 && !left.contains("if") && !left.contains("where") =>
            {
                format!("({left})[1] * {0} = ({right})[1] * {0}", author.element(1))
            }
            _ => claim(&mut author),
        };
        let assuming =
            if hypotheses.is_empty() { String::new() } else { format!("assuming {}", hypotheses.join(", ")) };
        let script = author.script(&assuming, &body);
        eprintln!("{script}\n");
        let program = program(&script).ok()?;
        assert_engines_agree(&program, &script);
        Some(hold_against_the_others(&program, &program.statements[0], &script))
    });
    let counts = judged.counts();
    eprintln!("{counts:?}");
    assert!(counts[&Agreed::Holds] >= 50 && counts[&Agreed::Fails] >= 50);
}
