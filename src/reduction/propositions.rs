//! The ways in which a claim could fail, each as a list of equations, inequations and conditions on integers.
//!
//! A way is ruled out when all of it but one inequation implies that equation, or all of it implies 1 = 0.

use itertools::{Itertools, iproduct};

use super::owned::Part;
use crate::term::*;

const MAX_BRANCHES: usize = 64;

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a claim has only a few")]
pub enum Literal {
    Integers { condition: Cond, is_local: bool },
    Elements(Hypothesis),
}

/// One way to fail, and the claims of which any one rules it out, each with the literal that it shows.
pub struct Branch {
    /// Those of the claim's denial come last.
    pub literals: Vec<Literal>,
    pub refutations: Vec<(Part, Option<usize>)>,
}

type Ways = Vec<Vec<Literal>>;

struct Denier<'a> {
    claim: &'a Claim<'a>,
    /// Whether `inverse(f)(A) = B` is read as `f(B) = A`.
    composes: bool,
    is_local: bool,
}

/// `None` where a part of the claim is no such literal.
pub fn branches(claim: &Claim, composes: bool) -> Option<Vec<Branch>> {
    let mut given = vec![Vec::new()];
    for own in &claim.hypotheses {
        let denier = Denier { claim, composes: false, is_local: own.local };
        given = both(given, denier.link([&own.left, &own.right], own.equal)?)?;
    }
    let denier = Denier { claim, composes, is_local: true };
    let denials = match claim.sides {
        [] | [_] => vec![Vec::new()],
        sides => sides
            .iter()
            .array_windows()
            .map(|sides| denier.link(sides, false))
            .collect::<Option<Vec<_>>>()?
            .concat(),
    };
    let literals = denials.concat();
    let all = iproduct!(given, &denials)
        .map(|(given, denial)| branch(claim, [&given[..], denial].concat(), &literals));
    let all = all.filter(|own| own.refutations.first().is_none_or(|own| has_a_characteristic(&own.0)));
    Some(all.take(MAX_BRANCHES + 1).collect_vec()).filter(|all| all.len() <= MAX_BRANCHES)
}

fn has_a_characteristic(part: &Part) -> bool {
    let facts = part.field_conditions.iter().filter_map(Cond::on_characteristic).collect_vec();
    iproduct!(&facts, &facts).all(|((p, is), (other, is_other))| !is || (p == other) == *is_other)
}

fn both(first: Ways, second: Ways) -> Option<Ways> {
    (first.len() * second.len() <= MAX_BRANCHES)
        .then(|| iproduct!(first, &second).map(|(a, b)| [&a[..], b].concat()).collect())
}

fn compared(literals: &[Literal]) -> impl Iterator<Item = &Hypothesis> {
    literals.iter().filter_map(|literal| match literal {
        Literal::Elements(own) if own.left.determinant_of().is_none() => Some(own),
        _ => None,
    })
}

fn branch(claim: &Claim, literals: Vec<Literal>, all: &[Literal]) -> Branch {
    let is_elsewhere = |other: &&Hypothesis| compared(&literals).all(|own| own.span != other.span);
    let spare = compared(all)
        .unique_by(|own| own.span)
        .filter(is_elsewhere)
        .map(Hypothesis::difference)
        .collect_vec();
    // A side sees the binders, so a hypothesis that does not can be the goal only where there are none.
    let is_denied = |own: &Hypothesis| !own.equal && (own.local || claim.binders.is_empty());
    let denied = literals
        .iter()
        .positions(|own| matches!(own, Literal::Elements(own) if is_denied(own)))
        .rev()
        .take(2);
    let goals = denied.map(Some).chain([None]).collect_vec();
    let refutations =
        goals.into_iter().map(|goal| (refutation(claim, &literals, goal, &spare), goal)).collect();
    Branch { literals, refutations }
}

fn refutation(claim: &Claim, literals: &[Literal], goal: Option<usize>, spare: &[Elem]) -> Part {
    let sides = [1, 0].map(|value| Elem::integer(value, Span::default())).into();
    let mut part = Part { sides, hypotheses: Vec::new(), spare: spare.to_vec(), ..Part::of(claim) };
    for (at, literal) in literals.iter().cloned().enumerate() {
        match literal {
            Literal::Integers { condition, is_local: true } => part.index_conditions.push(condition),
            Literal::Integers { condition, .. } => part.field_conditions.push(condition),
            Literal::Elements(own) if goal == Some(at) => part.sides = vec![own.left, own.right],
            Literal::Elements(own) => part.hypotheses.push(as_equation(claim, own)),
        }
    }
    part
}

/// Over GF(2), a trace that is not 1 is 0. Another generator would forget that.
fn as_equation(claim: &Claim, hypothesis: Hypothesis) -> Hypothesis {
    let is_bit = claim.fields.q.is_some_and(|q| q.value() == 2)
        && matches!(hypothesis.left.kind, ElemKind::Trace(_) | ElemKind::Norm(_));
    match hypothesis.right.small() {
        Some(value @ (0 | 1)) if is_bit && !hypothesis.equal => {
            Hypothesis { right: Elem::integer(1 - value, hypothesis.span), equal: true, ..hypothesis }
        }
        _ => hypothesis,
    }
}

impl Denier<'_> {
    fn link(&self, [left, right]: [&Elem; 2], truth: bool) -> Option<Ways> {
        if let Some(condition) = left.indicated().filter(|_| right.small() == Some(1)) {
            return self.condition(condition, truth);
        }
        let span = left.span.to(right.span);
        let composed = |side: &Elem, other: &Elem| match &side.kind {
            ElemKind::Preimage(map, image) if self.composes && !truth => {
                Some((map.called(other.clone(), ParamSlot(0), span)?, (**image).clone()))
            }
            _ => None,
        };
        let sides = composed(left, right).or_else(|| composed(right, left));
        let (left, right) = sides.unwrap_or_else(|| (left.clone(), right.clone()));
        Some(vec![vec![Literal::Elements(Hypothesis {
            left,
            right,
            equal: truth,
            local: self.is_local,
            numbers: None,
            span,
        })]])
    }

    fn condition(&self, condition: &Cond, truth: bool) -> Option<Ways> {
        let is_on_q = |node: Node| matches!(node, Node::Cond(own) if own.on_characteristic().is_some());
        let is_opened = matches!(condition, Cond::Connected(..) | Cond::Implication(_))
            && Node::Cond(condition).descendants().any(is_on_q);
        if !is_opened && !Node::reach([Node::Cond(condition)], self.claim.definitions).any(Node::is_in_field)
        {
            let condition = if truth { condition.clone() } else { condition.clone().negated() };
            let literal = match condition.on_characteristic().filter(|_| self.claim.fields.q.is_none()) {
                // In these words, the automata work mod p.
                Some((p, true)) => {
                    Literal::Integers { condition: Cond::in_characteristic(p), is_local: false }
                }
                _ => {
                    let reads_index =
                        |node| matches!(node, Node::Int(Int { kind: IntKind::Local(_), .. }) | Node::Set(_));
                    let is_local = self.is_local && Node::Cond(&condition).descendants().any(reads_index);
                    Literal::Integers { condition, is_local }
                }
            };
            return Some(vec![vec![literal]]);
        }
        match condition {
            Cond::Not(inner) => self.condition(inner, !truth),
            Cond::Equal(sides) => self.link(sides.each_ref(), truth),
            Cond::Permutes(map, span) if map.nonlinear_term(self.claim.definitions).is_none() => {
                let determinant =
                    Elem { kind: ElemKind::Det(Matrix::Dickson(map.clone()).into()), span: *span };
                self.link([&determinant, &Elem::integer(0, *span)], !truth)
            }
            Cond::Connected(connective, parts) => {
                let deciding = *connective == Connective::Or;
                let (mut undecided, mut decided) = (vec![Vec::new()], Vec::new());
                for part in parts {
                    decided.extend(both(undecided.clone(), self.condition(part, deciding)?)?);
                    undecided = both(undecided, self.condition(part, !deciding)?)?;
                }
                Some(if truth == deciding { decided } else { undecided })
            }
            Cond::Implication(own) => {
                let [premise, conclusion] = &own.sides;
                let mut ways = both(self.condition(premise, true)?, self.condition(conclusion, truth)?)?;
                ways.extend(match own.arrow {
                    Arrow::Iff => both(self.condition(premise, false)?, self.condition(conclusion, !truth)?)?,
                    Arrow::Implies if truth => self.condition(premise, false)?,
                    Arrow::Implies => Vec::new(),
                });
                Some(ways)
            }
            _ => None,
        }
    }
}
