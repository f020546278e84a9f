//! An expansion as plain data, for those who look for patterns in it.

use num_bigint::BigInt;

use super::Simplifier;
use crate::limits::Budget;
use crate::poly::{Poly, Ring, Signs};
use crate::term::{Claim, Elem, Instance, Stop, VarId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    pub numerator: Vec<PlainTerm>,
    /// Each factor with its power; none for a polynomial.
    pub denominator: Vec<(Vec<PlainTerm>, u64)>,
}

/// The coefficient times N(v)^k for each of `norms`, times v\[position\]^digit for each of `digits`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PlainTerm {
    pub digits: Vec<Digit>,
    pub norms: Vec<(VarId, i64)>,
    /// One integer, the nearest to 0 mod p; or a named field's element by its coefficients, lowest first.
    pub coefficient: Vec<BigInt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digit {
    pub variable: VarId,
    pub position: usize,
    pub digit: i64,
}

/// The expansion for each instance, shortened by the hypotheses; `None` where it is nowhere defined.
pub fn terms(
    claim: &Claim,
    elem: &Elem,
    n: usize,
    instances: &[Instance],
    budget: &Budget,
) -> Result<Vec<Option<Expansion>>, Stop> {
    let mut simplifier = Simplifier::new(claim, n, budget);
    let mut room = budget.limits.terms.saturating_mul(4);
    let expansion = |instance| {
        budget.check()?;
        simplifier.start(instance)?;
        let value = simplifier.expander.elem(elem, &mut instance.clone(), &[])?;
        if !simplifier.restrict()? {
            return Ok(None);
        }
        let value = simplifier.shortened(&value)?;
        let mut plain = |f| {
            let terms = plain_terms(f, &simplifier.printer.ring, claim.variables.len(), &mut room)?;
            terms.ok_or(Stop::Unsupported("a power such as x^(q - 1) of what may be zero", elem.span))
        };
        let factors = value.denominator.iter().map(|(factor, &power)| Ok((plain(factor)?, power)));
        let denominator = factors.collect::<Result<_, Stop>>()?;
        Ok(Some(Expansion { numerator: plain(&value.numerator)?, denominator }))
    };
    instances.iter().map(expansion).collect()
}

/// `None` if a term is no product of powers of conjugates. Each digit takes one from `room`.
fn plain_terms(
    f: &Poly,
    ring: &Ring,
    variables: usize,
    room: &mut usize,
) -> Result<Option<Vec<PlainTerm>>, Stop> {
    ring.spend(f.weight())?;
    let length = |signs| {
        f.terms().iter().map(|term| ring.monomials.short(&term.monomial, signs).length()).sum::<usize>()
    };
    // Carries blur a pattern, so they must shorten it well.
    let signs = if 4 * length(Signs::Mixed) <= 3 * length(Signs::Complement) {
        Signs::Mixed
    } else {
        Signs::Complement
    };
    let mut terms = Vec::new();
    for term in f.terms() {
        let coefficient = ring.coefficients.written(&term.coefficient);
        let mut plain = PlainTerm { digits: Vec::new(), norms: Vec::new(), coefficient };
        for run in ring.monomials.short(&term.monomial, signs).digits() {
            let (variable, position) = (VarId(run.variable as usize), run.start as usize);
            match position {
                _ if position > ring.n() || variable.0 >= variables => return Ok(None),
                _ if position == ring.n() => plain.norms.push((variable, run.digit)),
                _ => plain.digits.push(Digit { variable, position, digit: run.digit }),
            }
        }
        *room = room.checked_sub(4 + plain.digits.len()).ok_or_else(|| ring.too_large())?;
        terms.push(plain);
    }
    terms.sort();
    Ok(Some(terms))
}
