//! A criterion from the factors of a determinant.
//!
//! Where q is a name, the automata seldom get from `det(L) = 0` to a contradiction. But they decide an identity such
//! as det(L) = n^2 * tr(a), whose factors are what the claim compares. The powers are guessed at sampled points.

use std::slice;

use itertools::Itertools;

use super::failure::Failure;
use super::inquiry::Inquiry;
use super::one_degree::Decision;
use crate::field::{Element, is_prime};
use crate::numeric::Probe;
use crate::proof;
use crate::reduction::Part;
use crate::syntax::Span;
use crate::term::*;

/// Each class of the degree mod one of these may have its own powers.
const MODULI: [usize; 6] = [1, 2, 4, 3, 6, 12];
const DEGREES: std::ops::Range<usize> = 3..27;
const ENOUGH_DEGREES: usize = 12;
const POINTS: usize = 2;
/// In a large ground field, little agrees by chance.
const ORDERS: [u64; 8] = [251, 257, 263, 241, 256, 243, 625, 343];
/// The most parts of a short hypothesis.
const SHORT: usize = 10;
const MAX_FACTORS: usize = 7;
const MAX_GUESSES: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    Zero,
    NonZero,
    /// The norm of a variable that is not zero, which may have a negative power.
    Unit,
    Nothing,
}

#[derive(Clone)]
pub struct Factor {
    pub value: Elem,
    pub known: Known,
}

/// That a determinant is a product, for one class of degrees.
pub struct Identity {
    pub part: Part,
    pub powers: Vec<(Factor, i64)>,
    /// With the modulus.
    pub residue: [usize; 2],
    pub states: usize,
    pub least: usize,
}

/// The determinant and each factor, at one point.
struct Sample {
    probe: Probe,
    determinant: Element,
    factors: Vec<Element>,
}

fn built(kind: ElemKind) -> Elem {
    Elem { kind, span: Span::default() }
}

pub fn is_short(hypothesis: &Hypothesis, claim: &Claim) -> bool {
    let parts = Node::reach([&hypothesis.left, &hypothesis.right].map(Node::Elem), claim.definitions);
    hypothesis.left.determinant_of().is_none() && parts.count() <= SHORT
}

/// What the hypotheses compare, and what the conditions and declarations keep from zero.
fn factors(claim: &Claim, spare: &[Elem]) -> Vec<Factor> {
    let compared = claim.hypotheses.iter().filter(|own| own.left.determinant_of().is_none());
    let compared = compared
        .sorted_by_key(|own| is_short(own, claim))
        .filter(|own| own.local || claim.binders.is_empty())
        .map(|own| Factor {
            value: own.difference(),
            known: if own.equal { Known::Zero } else { Known::NonZero },
        });
    // Over GF(2), a determinant that is not zero is said to be 1.
    let compared = compared.flat_map(|own| {
        let one = built(ElemKind::Sum(vec![own.value.clone(), Elem::integer(1, Span::default())]));
        let is_bit = own.known == Known::Zero
            && claim.characteristic() == Some(2)
            && !own.value.span.range().is_empty();
        [own].into_iter().chain(is_bit.then_some(Factor { value: one, known: Known::NonZero }))
    });
    let conditions = claim.field_conditions.iter().copied().chain(claim.index_conditions);
    let primes = conditions
        .filter_map(Cond::on_characteristic)
        .filter(|own| !own.1 && is_prime(own.0))
        .map(|own| own.0)
        .unique();
    let primes =
        primes.map(|p| Factor { value: Elem::integer(p as i64, Span::default()), known: Known::NonZero });
    let units = claim.norms_of_units().map(|value| Factor { value, known: Known::Unit });
    let spare = spare.iter().map(|own| Factor { value: own.clone(), known: Known::Nothing });
    let sign = Factor { value: Elem::integer(-1, Span::default()), known: Known::NonZero };
    [sign].into_iter().chain(compared).chain(primes).chain(spare).chain(units).take(MAX_FACTORS).collect()
}

impl Inquiry<'_> {
    /// Identities which show that the hypotheses of this claim, one of which is on a determinant, have no point.
    pub fn factorizations(&self, claim: &Claim, spare: &[Elem]) -> Result<Option<Vec<Identity>>, Failure> {
        let on_determinant = |own: &&&Hypothesis| {
            own.left.determinant_of().is_some()
                && own.right.small() == Some(0)
                && (own.local || claim.binders.is_empty())
        };
        let (Some(given), factors) = (claim.hypotheses.iter().find(on_determinant), factors(claim, spare))
        else {
            return Ok(None);
        };
        // Where q is small, a short hypothesis costs little, and may choose among the cases of a criterion.
        let hypotheses = claim
            .hypotheses
            .iter()
            .copied()
            .filter(|own| (claim.fields.q.is_some() || own.span.range().is_empty()) && is_short(own, claim))
            .collect();
        let bare = Inquiry { claim: Claim { hypotheses, ..claim.clone() }, ..self.clone() };
        let samples = bare.samples(&given.left, &factors).unwrap_or_default();
        let contradicts = |powers: &Vec<i64>| {
            let mut used = factors.iter().zip(powers).filter(|own| *own.1 != 0).map(|own| own.0.known);
            match given.equal {
                true => used.all(|known| matches!(known, Known::NonZero | Known::Unit)),
                false => used.any(|known| known == Known::Zero),
            }
        };
        let ranges = factors.iter().enumerate().map(|(at, own)| match own.known {
            _ if at == 0 => 0..2,
            Known::Unit => -2..3,
            _ => 0..4,
        });
        let guesses = ranges.multi_cartesian_product().take(MAX_GUESSES).filter(contradicts);
        let guesses =
            guesses.sorted_by_key(|powers| powers.iter().map(|own| own.abs()).sum::<i64>()).collect_vec();
        let classes = MODULI.into_iter().filter(|_| !samples.is_empty()).find_map(|modulus| {
            let classes = samples
                .iter()
                .into_group_map_by(|own| own.probe.field.n() % modulus)
                .into_iter()
                .sorted_by_key(|own| own.0);
            let fitting = |(residue, samples): (usize, Vec<&Sample>)| {
                Some((residue, guesses.iter().find(|powers| samples.iter().all(|own| own.agrees(powers)))?))
            };
            Some((modulus, classes.map(fitting).collect::<Option<Vec<_>>>()?))
        });
        let Some((modulus, classes)) = classes else { return Ok(None) };
        let mut identities = Vec::new();
        for residue in 0..modulus {
            // A class that had no sample must be shown all the same.
            let powers = classes.iter().find(|own| own.0 == residue).unwrap_or(&classes[0]).1;
            let powers =
                factors.iter().cloned().zip(powers.iter().copied()).filter(|own| own.1 != 0).collect();
            let Some(identity) = bare.identity(&given.left, powers, [residue, modulus])? else {
                return Ok(None);
            };
            identities.extend((identity.states > 0).then_some(identity));
        }
        Ok(Some(identities))
    }

    fn samples(&self, determinant: &Elem, factors: &[Factor]) -> Result<Vec<Sample>, Stop> {
        let (mut samples, claim) = (Vec::new(), &self.claim);
        for n in DEGREES {
            let Some(q) =
                self.ground_fields(ORDERS, n, 1)?.pop().filter(|_| samples.len() < POINTS * ENOUGH_DEGREES)
            else {
                continue;
            };
            let instances = self.instances(Some(q), n, POINTS)?.list;
            if instances.is_empty() {
                continue;
            }
            let probes = Probe::drawn(claim, &self.field(q, n)?, &instances, |_| true, POINTS, self.budget)?;
            samples.extend(probes.into_iter().filter_map(|probe| {
                let value = |element| {
                    probe.value(&Claim { sides: slice::from_ref(element), ..claim.clone() }, self.budget)
                };
                let (determinant, factors) = (
                    value(determinant)?,
                    factors.iter().map(|own| value(&own.value)).collect::<Option<_>>()?,
                );
                Some(Sample { probe, determinant, factors })
            }));
        }
        Ok(samples)
    }

    /// `None` unless it is proved at every degree of the class.
    fn identity(
        &self,
        determinant: &Elem,
        powers: Vec<(Factor, i64)>,
        residue: [usize; 2],
    ) -> Result<Option<Identity>, Failure> {
        let span = Span::default();
        let raised = powers.iter().map(|(factor, power)| {
            built(ElemKind::Power(factor.value.clone().into(), Int::literal(*power, span)))
        });
        let mut part = Part::of(&self.claim);
        part.field_conditions.push(Cond::on_degree(residue));
        part.sides = vec![
            determinant.clone(),
            built(ElemKind::Product(raised.chain([Elem::integer(1, span)]).collect())),
        ];
        let lemma = Inquiry { claim: part.claim(&self.claim), ..self.clone() };
        // A factor that is no hypothesis here must be defined everywhere, or the identity might say nothing.
        let divides = |own: &Elem| {
            Node::reach([Node::Elem(own)], self.claim.definitions)
                .any(|node| self.claim.may_be_undefined(node))
        };
        if powers.iter().any(|(factor, _)| factor.known == Known::Nothing && divides(&factor.value)) {
            return Ok(None);
        }
        let Some(proof) = proof::prove(&lemma.claim, self.budget).ok().filter(|own| own.failure.is_none())
        else {
            return Ok(None);
        };
        for n in lemma.degrees_among(1..proof.least_degree, usize::MAX)?.chosen {
            if !matches!(lemma.second_opinion(n)?, Decision::Holds { .. }) {
                return Ok(None);
            }
        }
        Ok(Some(Identity { states: proof.largest_states, least: proof.least_degree, part, powers, residue }))
    }
}

impl Sample {
    fn agrees(&self, powers: &[i64]) -> bool {
        let (field, mut sides) = (&self.probe.field, [self.determinant.clone(), self.probe.field.one()]);
        for (factor, power) in self.factors.iter().zip(powers) {
            let side = &mut sides[usize::from(*power > 0)];
            (0..power.abs()).for_each(|_| *side = field.mul(side, factor));
        }
        sides[0] == sides[1]
    }
}
