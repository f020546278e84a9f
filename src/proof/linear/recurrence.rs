//! Recursive definitions that are linear in their earlier terms, F(s, i) = c + sum of c' F(s', i - lag).
//!
//! The body is translated once for each s, with i tied to a mark and with a symbol for each recursive call. A
//! machine then carries a term from the position that makes it to the position that uses it. Terms before the first
//! position are unfolded. For a conjugate `F(i)[k]` the first position is k, so `F(n-i)[i]` ends at a fixed place.

use indexmap::IndexSet;
use itertools::Itertools;

use crate::automata::{Language, Track, Weight};
use crate::proof::index::{Affine, Integer};
use crate::proof::obstacle::{Translated, outside};
use crate::proof::prover::{Env, Prover};
use crate::proof::value::{Anchored, AnchoredRing, Branch, Indeterminate, Piecewise, Transfer, Value};
use crate::term::{DefId, Fold, Relation};

const MAX_LAG: i128 = 8;
const MAX_SEQUENCES: usize = 128;
/// The indices at position 0 that are tried. The second serves a definition whose base cases lie higher.
const FIRST_INDICES: [i128; 2] = [2, 5];
const NOT_LINEAR: &str = "a recursion that is not linear in a fixed number of earlier terms";

pub struct Recurrence {
    definition: DefId,
    /// The index argument on which it recurses, and that argument's value at the mark.
    slot: usize,
    index: Affine,
    mark: Track,
    /// The position at which it starts.
    shift: Affine,
    /// The other arguments, with 0 in the slot; each choice is a sequence.
    sequences: IndexSet<Env>,
    /// The (sequence, lag) that each symbol stands for.
    symbols: IndexSet<(usize, i128)>,
    /// The (sequence, distance before position 0) of the terms that are needed there.
    seeds: IndexSet<(usize, i128)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// Its first position is still to come.
    Early,
    Waiting,
    /// A term of this sequence, made this many positions back.
    Carrying(usize, i128),
    Done,
}

/// Its entries are the sequences' bodies, then 1 at the position of the wanted term of sequence 0; and if it starts
/// late, before all those, 1 at its first position.
struct Carrier<'r> {
    start: Stage,
    starts_late: bool,
    symbols: &'r IndexSet<(usize, i128)>,
    ring: AnchoredRing,
}

fn with_index(frame: &Env, slot: usize, index: Affine) -> Env {
    let mut frame = frame.clone();
    frame.indices[slot] = Integer::Linear(index);
    frame
}

impl Prover<'_> {
    /// The call's conjugate number `shift`. `None` when the call is to be unfolded instead.
    pub fn solve_recurrence(
        &mut self,
        id: DefId,
        frame: &Env,
        shift: &Affine,
        region: &Language,
    ) -> Translated<Option<Value>> {
        let varying = frame.indices.iter().positions(|index| index.as_number().is_none()).rev().collect_vec();
        // An element argument could hold a symbol of the outer recurrence.
        if !varying.is_empty() && !self.recurrences.is_empty() && !frame.elements.is_empty() {
            return outside("one recursion inside another");
        }
        let mut obstacle = None;
        for (&slot, first) in varying.iter().cartesian_product(FIRST_INDICES) {
            match self.solve_in_slot(id, frame, slot, first, shift, region) {
                Err(found) if found.allows_retry() => obstacle = obstacle.or(Some(found)),
                result => return result.map(Some),
            }
        }
        obstacle.filter(|_| varying.len() == frame.indices.len()).map_or(Ok(None), Err)
    }

    /// The symbol for a call from the body that is being solved.
    pub fn earlier_term(&mut self, id: DefId, frame: &Env, region: &Language) -> Translated<Option<Value>> {
        let Some(at) = self.recurrences.iter().position(|recurrence| recurrence.definition == id) else {
            return Ok(None);
        };
        let Recurrence { slot, mark, ref index, ref sequences, ref shift, .. } = self.recurrences[at];
        let here = &Affine::position(mark) - shift;
        let (lag, sequence) =
            ((index - frame.indices[slot].form()?).as_integer(), with_index(frame, slot, Affine::default()));
        let steady = |(new, old): (&Integer, &Integer)| new == old || new.as_number().is_some();
        let original = &sequences[0];
        let (Some(lag @ 1..=MAX_LAG), true) = (lag, sequences.len() < MAX_SEQUENCES) else {
            return outside(NOT_LINEAR);
        };
        if frame.elements != original.elements
            || frame.sets != original.sets
            || !sequence.indices.iter().zip(&original.indices).all(steady)
        {
            return outside(NOT_LINEAR);
        }
        let sequence = self.recurrences[at].sequences.insert_full(sequence).0;
        for position in 0..lag {
            let there = self.compare(&(&here + -position), Relation::Equal, region)?;
            if self.occurs(&self.algebra.and(region, &there)?) {
                self.recurrences[at].seeds.insert((sequence, lag - position));
            }
        }
        let number = self.recurrences[at].symbols.insert_full((sequence, lag)).0;
        Ok(Some(Value::of(Anchored::symbol(Indeterminate::Earlier(number, 0)).conjugate(&here))))
    }

    fn solve_in_slot(
        &mut self,
        id: DefId,
        frame: &Env,
        slot: usize,
        first: i128,
        shift: &Affine,
        region: &Language,
    ) -> Translated<Value> {
        let target = frame.indices[slot].form()? + -first;
        self.require_whole(&target, region)?;
        let room = &(&Affine::degree(1) + -1) - &(&target + shift);
        if !self.is_eventually_not_negative(&(&target + MAX_LAG), region)?
            || !self.is_eventually_not_negative(&room, region)?
            || !self.is_eventually_not_negative(shift, region)?
        {
            return outside("a recursion over more than about n terms");
        }
        let mut cases = vec![(self.compare(&target, Relation::AtLeast, region)?, None)];
        for early in -MAX_LAG..0 {
            cases.push((self.compare(&(&target + -early), Relation::Equal, region)?, Some(first + early)));
        }
        self.by_cases(region, cases, |this, region, early| {
            if let Some(index) = early {
                let frame = with_index(frame, slot, Affine::constant(index));
                return this.unfolded(id, &frame, shift, region);
            }
            let was_speculative = std::mem::replace(&mut this.speculative, true);
            let value = this.with_mark(|this, mark| {
                let sequences = IndexSet::from([with_index(frame, slot, Affine::default())]);
                let (index, (symbols, seeds)) =
                    (&(&Affine::position(mark) - shift) + first, Default::default());
                this.run_recurrence(
                    Recurrence {
                        definition: id,
                        slot,
                        index,
                        mark,
                        shift: shift.clone(),
                        sequences,
                        symbols,
                        seeds,
                    },
                    &(&target + shift),
                    region,
                )
            });
            this.speculative = was_speculative;
            value
        })
    }

    fn unfolded(&mut self, id: DefId, frame: &Env, shift: &Affine, region: &Language) -> Translated<Value> {
        let value = self.body(id, frame, region)?;
        if *shift == Affine::default() { Ok(value) } else { self.conjugate(&value, shift, region) }
    }

    fn run_recurrence(
        &mut self,
        recurrence: Recurrence,
        target: &Affine,
        region: &Language,
    ) -> Translated<Value> {
        let (mark, anywhere) = (recurrence.mark, self.marked(region, recurrence.mark)?);
        let ahead = target - &Affine::position(mark);
        let behind = &Affine::position(mark) - &recurrence.shift;
        let (needed, wanted) = (
            self.compare_all(
                &[(ahead.clone(), Relation::AtLeast), (behind.clone(), Relation::AtLeast)],
                &anywhere,
            )?,
            self.compare(&ahead, Relation::Equal, &anywhere)?,
        );
        let at = self.recurrences.len();
        self.recurrences.push(recurrence);
        let entries = self.bodies(at, &needed, &anywhere);
        let (recurrence, mut entries) = (self.recurrences.remove(at), entries?);
        entries.push(self.indicator(&wanted, &anywhere)?);
        let starts_late = recurrence.shift != Affine::default();
        if starts_late {
            let first = self.compare(&behind, Relation::Equal, &anywhere)?;
            entries.insert(0, self.indicator(&first, &anywhere)?);
        }
        let mut starts = vec![(Stage::Waiting, Value::of(Weight::ONE))];
        for &(sequence, distance) in &recurrence.seeds {
            let index = Affine::constant((&recurrence.index + &recurrence.shift).constant - distance);
            let frame = with_index(&recurrence.sequences[sequence], recurrence.slot, index);
            let seed = self.unfolded(recurrence.definition, &frame, &recurrence.shift, region)?;
            starts.extend(
                (seed != Value::of(Weight::ZERO)).then_some((Stage::Carrying(sequence, distance), seed)),
            );
        }
        let mut terms = Vec::new();
        for (start, seed) in starts {
            let carrier = Carrier { start, starts_late, symbols: &recurrence.symbols, ring: self.ring };
            let onwards = Value::of(self.transfer(&carrier, &entries, mark, region)?);
            terms.push(self.multiply(&seed, &onwards, region)?);
        }
        self.combine(Fold::Sum, terms, region)
    }

    fn bodies(&mut self, at: usize, needed: &Language, anywhere: &Language) -> Translated<Vec<Piecewise>> {
        let (region, mut bodies) = (self.algebra.and(anywhere, needed)?, Vec::new());
        while let Some(sequence) = self.recurrences[at].sequences.get_index(bodies.len()) {
            let Recurrence { definition, slot, mark, ref index, ref shift, .. } = self.recurrences[at];
            let (frame, shift) = (with_index(sequence, slot, index.clone()), shift.clone());
            let body = self.unfolded(definition, &frame, &shift, &region)?;
            if !body.denominator.is_empty() || !body.numerator.0.iter().all(|(_, part)| is_linear(part, mark))
            {
                return outside(NOT_LINEAR);
            }
            bodies.push(self.guarded(needed, &body.numerator, Weight::ZERO, anywhere)?);
        }
        Ok(bodies)
    }
}

/// Whether each term holds at most one earlier term, as it was called.
fn is_linear(part: &Branch, mark: Track) -> bool {
    let Branch::Anchored(local) = part else { return true };
    local.terms().iter().all(|(monomial, _)| {
        match monomial.iter().filter(|(symbol, _)| matches!(symbol, Indeterminate::Earlier(..))).at_most_one()
        {
            Ok(Some((Indeterminate::Earlier(_, 0), 1))) => *local.anchor() == Affine::position(mark),
            found => matches!(found, Ok(None)),
        }
    })
}

impl Carrier<'_> {
    /// The coefficient in `body` of what is carried, or with nothing carried, the terms with no earlier one.
    fn coefficient(&self, body: &Anchored, stage: Stage) -> Anchored {
        let terms = body.terms().iter().filter_map(|(monomial, weight)| {
            let (mut rest, mut uses) = (monomial.clone(), Stage::Waiting);
            rest.retain(|symbol, _| {
                let Indeterminate::Earlier(number, _) = symbol else { return true };
                uses = Stage::Carrying(self.symbols[*number].0, self.symbols[*number].1);
                false
            });
            (uses == stage).then(|| (rest, weight.clone()))
        });
        self.ring.local(&Affine::default(), terms.collect())
    }

    fn moves(&self, stage: Stage, entries: &[Anchored]) -> Vec<(Stage, Vec<Anchored>)> {
        let mut moves = match stage {
            Stage::Early | Stage::Done => return vec![(stage, vec![])],
            Stage::Waiting => vec![(stage, vec![])],
            Stage::Carrying(sequence, age) => {
                let still_wanted = self.symbols.iter().any(|&(wanted, lag)| wanted == sequence && lag > age);
                Vec::from_iter(still_wanted.then_some((Stage::Carrying(sequence, age + 1), vec![])))
            }
        };
        let Some((wanted, bodies)) = entries.split_last() else { return moves };
        for (sequence, body) in bodies.iter().enumerate() {
            let coefficient = self.coefficient(body, stage);
            moves.extend((sequence == 0).then(|| (Stage::Done, vec![coefficient.clone(), wanted.clone()])));
            moves.push((Stage::Carrying(sequence, 1), vec![coefficient]));
        }
        moves
    }
}

impl Transfer for Carrier<'_> {
    type State = Stage;

    fn initial(&self) -> Vec<Stage> {
        vec![if self.starts_late { Stage::Early } else { self.start }]
    }

    fn step(&self, &stage: &Stage, entries: &[Anchored]) -> Vec<(Stage, Vec<Anchored>)> {
        let (first, entries) = entries.split_at(self.starts_late.into());
        if stage != Stage::Early {
            return self.moves(stage, entries);
        }
        let begun = self
            .moves(self.start, entries)
            .into_iter()
            .map(|(next, factors)| (next, [first, &factors].concat()));
        begun.chain([(stage, vec![])]).collect()
    }

    fn accept(&self, stage: &Stage) -> i64 {
        (*stage == Stage::Done).into()
    }
}
