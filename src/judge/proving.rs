//! The order in which the methods of proof are tried, and the degrees that the automata leave out.

use itertools::Either;

use super::emptiness::Silence;
use super::failure::Failure;
use super::for_all::{ForAll, Grounds, unless_it_holds};
use super::inquiry::Inquiry;
use super::one_degree::Decision;
use super::options::Options;
use super::reduced::recurses;
use crate::argument::Remark;
use crate::check::Statement;
use crate::difference::Depth;
use crate::limits::{Budget, Limit};
use crate::proof::{self, Cause, Obstacle, Proof};
use crate::report::{Detail, Doubt, Engine, Justification, Note, Reason, Unchecked};
use crate::syntax::{Expr, Kind, Relation, StatementKind, Subject};
use crate::term::{Claim, ElemKind};

const FEW_STATES: usize = 600;
const MORE_STATES: usize = 4_000;

impl Inquiry<'_> {
    /// What it learns of the degrees with and without points goes to `silence`.
    pub fn for_all_degrees(&self, silence: &mut Silence) -> Result<ForAll, Failure> {
        let answer = self.by_any_method(silence)?;
        if !self.is_answer() && self.budget.check().is_ok() {
            _ = self.statement.is_proved.set(matches!(answer, ForAll::Holds(_)));
        }
        Ok(answer)
    }

    /// Difference algebra comes first, since its proofs can be read, and once more last, with all its means.
    fn by_any_method(&self, silence: &mut Silence) -> Result<ForAll, Failure> {
        let is_open_to_all = !self.is_answer() && self.claim.fields.single.is_none();
        let quick = is_open_to_all.then(|| self.by_algebra(&[], Depth::Quick));
        if let Some(Ok(grounds)) = quick {
            self.learn_silence(silence);
            return Ok(grounds.into());
        }
        let prove = if self.is_answer() { proof::prove } else { proof::prove_with_points };
        let proof = match self.by_a_cheap_reading(is_open_to_all, prove)? {
            Either::Left(proof) => proof,
            Either::Right(answer) => {
                self.learn_silence(silence);
                return Ok(answer);
            }
        };
        let answer = match proof {
            Ok(proof) => self.complete(proof, silence)?,
            Err(obstacle) => self.obstructed(obstacle)?,
        };
        let ForAll::Open(mut obstacle) = answer else { return Ok(answer) };
        if let Some(answer) = is_open_to_all.then(|| self.by_reduction(&mut obstacle)).transpose()?.flatten()
        {
            self.learn_silence(silence);
            return Ok(answer);
        }
        if let Some(degrees) = self.few_degrees()? {
            let justification = self.by_each_degree(&degrees);
            let grounds =
                Grounds { basis: Note::ByEachDegree(degrees.clone()), details: Vec::new(), justification };
            match self.first_exception(&degrees, silence)?.unwrap_or(grounds.into()) {
                ForAll::Open(why) if is_open_to_all => obstacle = why,
                answer => return Ok(answer),
            }
        }
        let Some(Err(trouble)) = quick else { return Ok(ForAll::Open(obstacle)) };
        let is_lemma = |earlier: &Statement| *earlier.is_proved.get_or_init(|| self.holds_for_all(earlier));
        Ok(self
            .by_all_of_algebra(trouble, is_lemma)
            .map_or_else(|trouble| ForAll::Open(self.in_the_way(trouble, obstacle)), ForAll::from))
    }

    /// An inverse is a quotient of determinants, or else the map is applied to both sides. Either reading may be far
    /// the cheaper, so each is first tried within a few states.
    fn by_a_cheap_reading(
        &self,
        is_open_to_all: bool,
        prove: fn(&Claim, &Budget) -> Result<Proof, Obstacle>,
    ) -> Result<Either<Result<Proof, Obstacle>, ForAll>, Failure> {
        let inverts = self.claim.sides.iter().any(|side| matches!(side.kind, ElemKind::Preimage(..)));
        if !is_open_to_all || !inverts || recurses(&self.claim) {
            return Ok(Either::Left(prove(&self.claim, self.budget)));
        }
        let within = |states: usize| {
            let mut budget = self.budget.clone();
            budget.limits.states = budget.limits.states.min(states);
            budget
        };
        let first = prove(&self.claim, &within(FEW_STATES));
        let Err(Obstacle { cause, .. }) = &first else { return Ok(Either::Left(first)) };
        for (composes, states) in [(true, FEW_STATES), (false, FEW_STATES), (true, MORE_STATES)] {
            if let Some(answer) =
                (Inquiry { budget: &within(states), ..self.clone() }).by_one_reading(composes)?
            {
                return Ok(Either::Right(answer));
            }
        }
        Ok(Either::Left(if matches!(cause, Cause::Limit(Limit::States(_))) {
            prove(&self.claim, self.budget)
        } else {
            first
        }))
    }

    /// For an earlier claim whose own verdict is not in yet.
    fn holds_for_all(&self, statement: &Statement) -> bool {
        let options = Options { explains: false, certifies: false, ..self.options.clone() };
        let earlier =
            Inquiry { statement, claim: self.program.claim(statement), options: &options, ..self.clone() };
        matches!(earlier.by_any_method(&mut Silence::default()), Ok(ForAll::Holds(_)))
    }

    pub fn by_each_degree(&self, degrees: &[usize]) -> Justification {
        let order = Expr::name(self.claim.fields.degree_name.clone());
        let remark = Remark::SmallDegrees { order: order.clone(), degrees: degrees.to_vec() };
        Justification {
            lines: vec![remark.into()],
            unchecked: vec![Unchecked::Degrees(order, degrees.to_vec())],
            ..Default::default()
        }
    }

    /// `None` if the claim holds at each.
    fn first_exception(&self, degrees: &[usize], silence: &mut Silence) -> Result<Option<ForAll>, Failure> {
        for &n in degrees {
            match self.decide_at(n)? {
                Decision::Holds { inhabited } => silence.record(n, inhabited),
                other => return Ok(unless_it_holds(other)),
            }
        }
        Ok(None)
    }

    fn complete(&self, mut proof: Proof, silence: &mut Silence) -> Result<ForAll, Failure> {
        let least_degree = proof.least_degree;
        if least_degree > self.budget.limits.degree {
            return Ok(ForAll::Open(Reason::AutomataStart(least_degree)));
        }
        silence.from_automata = proof.inhabited.take().map(|inhabited| (least_degree, inhabited));
        let small = self.degrees_among(1..least_degree, usize::MAX)?.chosen;
        let open = match self.first_exception(&small, silence)? {
            Some(ForAll::Open(why)) => Some(why),
            Some(answer) => return Ok(answer),
            None => None,
        };
        if let Some(gap) = &proof.failure {
            let doubt = (!gap.certain).then_some(Doubt::Premises);
            if let Some(answer) =
                unless_it_holds(self.follow_up(Engine::Proof, gap.n, &gap.instance, gap.link, doubt)?)
            {
                return Ok(answer);
            }
        }
        if let Some(why) = open {
            return Ok(ForAll::Open(Reason::SmallDegree(least_degree, Box::new(why))));
        }
        let hypotheses = proof.hypotheses.iter().map(|&span| self.quote(span)).collect();
        let sizes = proof.sizes.iter().map(|&(span, states)| Detail::States(states, self.quote(span)));
        let (states, mut justification) = (proof.largest_states.max(1), Justification::default());
        let order = Expr::name(self.claim.fields.degree_name.clone());
        let assumed = self.program.declarations(self.statement).iter().filter_map(|own| match own {
            StatementKind::Assume(assumptions) => Some(assumptions),
            _ => None,
        });
        let supposed = assumed
            .flatten()
            .chain(&self.statement.syntax.head.assumptions)
            .map(|own| own.0.clone())
            .collect();
        let shown = self.stated();
        justification.lines.push(
            Remark::Automata { supposed, shown, states, order: order.clone(), least: least_degree }.into(),
        );
        self.add_machines(&self.claim, &order, &small, &mut justification);
        let details = std::iter::once(Detail::Automata { least_degree, side_states: proof.side_states })
            .chain(sizes)
            .collect();
        Ok(Grounds {
            basis: Note::ByAutomata { states, step: None, hypotheses, expanded: small },
            details,
            justification,
        }
        .into())
    }

    fn stated(&self) -> Option<Expr> {
        let Subject::Sides(sides) = &self.statement.syntax.subject else { return None };
        let links = sides[1..].iter().map(|side| (Relation::Equal, side.clone()));
        Some(if sides.len() == 1 {
            sides[0].clone()
        } else {
            Kind::Compare(sides[0].clone().into(), links.collect()).into()
        })
    }

    fn obstructed(&self, Obstacle { cause, span }: Obstacle) -> Result<ForAll, Failure> {
        // Evaluation either meets the mistake, and names it, or shows that the engine was too wary.
        if let Cause::Senseless(n) = cause {
            match self.sample(n, 1).map(|sampled| sampled.refutation) {
                Ok(Some(refutation)) => return Ok(ForAll::Fails(Box::new(refutation))),
                Ok(None) => {}
                Err(stop) => _ = self.reason(Engine::Numeric, n, stop)?,
            }
        }
        Ok(ForAll::Open(Reason::Obstacle(cause, span.map(|span| self.quote(span)))))
    }
}
