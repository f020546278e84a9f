//! The exact engine against the numeric one, on generated statements and on scripts with known answers.

use super::testing::{Generator, Trial};
use super::*;
use crate::limits::{Budget, Interrupt, Limit, Limits};
use crate::syntax::Expr;
use crate::term::{Frame, Stop, Term};

/// Small enough that a generated formula which swells is given up at once.
fn small_budget() -> Budget {
    Budget::new(Limits { terms: 20_000, ..Limits::default() }, None, Interrupt::default())
}

/// `None` where the engine gave up, which it may.
fn settled<T>(result: Result<T, Stop>, trial: &Trial) -> Option<T> {
    match result {
        Err(Stop::Limit(Limit::Terms(_)) | Stop::Unsupported(..)) => None,
        other => Some(other.unwrap_or_else(|stop| panic!("{stop:?}\n{}", trial.text))),
    }
}

fn simplified(trial: &Trial, budget: &Budget) -> Result<Option<Expr>, Stop> {
    let claim = trial.claim();
    Ok(simplify(&claim, &Term::Elem(claim.sides[0].clone()), trial.n, &[Frame::default()], budget)?.remove(0))
}

fn compared(trial: &Trial, budget: &Budget) -> Result<Comparison, Stop> {
    compare(&trial.claim(), trial.n, &trial.instances(), budget)
}

/// Whether the simplified form was compared with the formula at some point.
fn simplifies_faithfully(trial: &Trial) -> bool {
    match settled(simplified(trial, &small_budget()), trial) {
        Some(Some(formula)) => trial.assert_same_value(&formula, &Frame::default()) > 0,
        Some(None) => {
            let sides = [trial.claim().sides[0].clone(), trial.claim().sides[0].clone()];
            let claim = crate::term::Claim { sides: &sides, defining_sides: 2, ..trial.claim() };
            let points: u64 =
                trial.search(&claim, &Frame::default()).iter().map(|(found, _)| found.points).sum();
            assert_eq!(points, 0, "said to be nowhere defined\n{}", trial.text);
            false
        }
        None => false,
    }
}

/// Whether the claim holds, if both engines settle that; they must agree.
fn agreed(trial: &Trial) -> Option<bool> {
    let comparison = settled(compared(trial, &small_budget()), trial)?;
    let found = trial.search(&trial.claim(), &Frame::default());
    let refuted = found.iter().any(|(findings, _)| findings.counterexample.is_some());
    let has_points = found.iter().any(|(findings, _)| findings.points > 0);
    let complete = trial.claim().fields.q.is_some() && found.iter().all(|&(_, everything)| everything);
    match comparison {
        Comparison::Equal { inhabited } => {
            assert!(!refuted, "a false claim was verified\n{}", trial.text);
            let wrong = inhabited == Some(!has_points) && (has_points || complete);
            assert!(!wrong, "inhabited: {inhabited:?}\n{}", trial.text);
            has_points.then_some(true)
        }
        Comparison::Differs { certain, .. } => {
            assert!(refuted || !(certain && complete), "a true claim was denied\n{}", trial.text);
            refuted.then_some(false)
        }
    }
}

#[test]
fn simplified_formulas_read_back_to_the_same_value() {
    let checked = Generator::each(600).filter_map(|mut g| {
        let text = format!("show {} {}", g.head(), g.element(3));
        simplifies_faithfully(&Trial::new(g.q, g.n, &text)).then_some(())
    });
    assert!(checked.count() > 400);
}

#[test]
fn determinants_cofactors_and_inverses_agree_with_the_numeric_engine() {
    let checked = Generator::each(420).filter_map(|mut g| {
        let text = format!("{}\nshow {} {}", g.map(), g.head(), g.linear_algebra());
        simplifies_faithfully(&Trial::new(g.q, g.n, &text)).then_some(())
    });
    assert!(checked.count() > 250);
}

#[test]
fn both_engines_give_one_answer_on_generated_claims() {
    let answers = Vec::from_iter(Generator::each(900).filter_map(|mut g| {
        let (f, h, other) = (g.element(2), g.element(1), g.element(1));
        let text = match g.below(5) {
            0 => format!("claim {} {f} = {other}", g.head()),
            1 => format!("claim assuming {h} = {other}: {f} * ({h})[{}] = {f} * ({other})[1]", g.below(2)),
            2 => format!("claim assuming {f} * {h} = 0, {other} != 0: {f} * {other} = 0"),
            3 => format!("claim {} ({f} + {h})^{} = ({f})[1] + ({h})[1]", g.head(), g.pick(&[g.q, "2"])),
            _ => format!("{}\nclaim {} inverse(L)(L({h})) = ({h})[{}]", g.map(), g.head(), g.below(2)),
        };
        agreed(&Trial::new(g.q, g.n, &text))
    }));
    let held = answers.iter().filter(|&&holds| holds).count();
    assert!(held > 250 && answers.len() - held > 150, "{held} of {}", answers.len());
}
