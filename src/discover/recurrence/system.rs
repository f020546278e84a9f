//! A system of linear recurrences, and its text.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};

use super::machine::Machine;
use crate::automata::{Letter, Track, Tracks, Weight};
use crate::discover::fit::Characteristic;
use crate::discover::script::SEQUENCES;
use crate::discover::search::Written;
use crate::discover::write::{Atom, Product, Rank, added, sum_of_products, tidy};
use crate::proof::Free;

/// Substitution stops at this lag, which keeps the first terms few.
const MAX_LAG: usize = 3;

pub struct Names {
    /// The free names that the automaton reads.
    pub free: Vec<(String, Free, Track)>,
    pub variables: Vec<String>,
    pub degree: String,
    pub step: String,
    pub state: String,
}

/// A summand of term j of a sequence: the letters at the positions just before j, times the term of `from` before
/// those. With no `from`, it counts only if the letters start at position 0.
#[derive(Clone)]
struct Summand {
    from: Option<usize>,
    letters: Vec<Letter>,
    coefficient: i64,
}

pub struct System {
    sequences: BTreeMap<usize, Vec<Summand>>,
    /// Read at j = n.
    result: Vec<Summand>,
    characteristic: Characteristic,
}

/// Where a sequence is defined: in which definition, and as which of its members if it has several.
type Homes = BTreeMap<usize, (usize, Option<usize>)>;

impl System {
    /// `None` if a weight is a fraction, which not every q has.
    pub fn new(machine: &Machine, characteristic: Characteristic) -> Option<System> {
        let summand = |from, letters, weight: &Weight| {
            let whole = Some(weight.ratio()).filter(|ratio| ratio.is_integer())?.to_integer();
            Some(Summand {
                from,
                letters,
                coefficient: characteristic.reduce(i64::try_from(whole).ok()?.into()),
            })
        };
        let gathered = |summands: Option<Vec<Summand>>| {
            Some(summands?.into_iter().filter(|s| s.coefficient != 0).collect_vec())
        };
        let states = 0..machine.states;
        let sequence = |to| {
            let edges = iproduct!(states.clone(), machine.letters.iter().enumerate());
            let edges = edges.map(|(from, (at, letter))| {
                summand(Some(from), vec![letter.clone()], machine.edge(at, from, to))
            });
            Some((to, gathered(edges.chain([summand(None, vec![], machine.initial(to))]).collect())?))
        };
        let result =
            gathered(states.clone().map(|from| summand(Some(from), vec![], machine.accept(from))).collect())?;
        let mut system = System {
            sequences: states.clone().map(sequence).collect::<Option<_>>()?,
            result,
            characteristic,
        };
        if machine.letters.iter().all(|letter| letter.bits.is_empty()) {
            states.rev().for_each(|state| system.substitute(state));
        }
        Some(system)
    }

    /// Removes a sequence, if that makes the system no longer.
    fn substitute(&mut self, state: usize) {
        let is_use = |summand: &Summand| summand.from == Some(state);
        let own = self.sequences[&state].clone();
        let uses =
            self.sequences.values().chain([&self.result]).flatten().filter(|s| is_use(s)).collect_vec();
        let is_far = iproduct!(&own, &uses).any(|(a, b)| a.letters.len() + b.letters.len() > MAX_LAG);
        if is_far || own.iter().any(is_use) || own.len() * uses.len() > own.len() + uses.len() + 2 {
            return;
        }
        self.sequences.remove(&state);
        for summands in self.sequences.values_mut().chain([&mut self.result]) {
            for used in summands.extract_if(.., |summand| is_use(summand)).collect_vec() {
                summands.extend(own.iter().map(|earlier| {
                    Summand {
                        from: earlier.from,
                        letters: [earlier.letters.clone(), used.letters.clone()].concat(),
                        coefficient: self
                            .characteristic
                            .reduce(i128::from(earlier.coefficient) * i128::from(used.coefficient)),
                    }
                }));
            }
        }
    }

    /// Sequences that feed each other share a definition.
    fn groups(&self) -> Vec<BTreeSet<usize>> {
        let mut groups = Vec::<BTreeSet<usize>>::new();
        for (&state, summands) in
            self.sequences.iter().filter(|(state, _)| self.norm(**state).is_none() || self.is_fed_on(**state))
        {
            let mut group: BTreeSet<usize> = summands.iter().filter_map(|s| s.from).chain([state]).collect();
            let own = group.clone();
            group.extend(groups.extract_if(.., |other| !other.is_disjoint(&own)).flatten());
            groups.push(group);
        }
        if groups.len() > SEQUENCES.len() { vec![groups.into_iter().flatten().collect()] } else { groups }
    }

    fn is_fed_on(&self, state: usize) -> bool {
        let others =
            self.sequences.iter().filter(|(other, _)| **other != state).flat_map(|(_, summands)| summands);
        others
            .chain(self.result.iter().filter(|summand| !summand.letters.is_empty()))
            .any(|s| s.from == Some(state))
    }

    /// The step and the first term of a sequence whose term n is a norm.
    fn norm(&self, state: usize) -> Option<(&Summand, i64)> {
        let (step, first) = self.sequences[&state].iter().collect_tuple()?;
        let is_plain = matches!(step.letters.as_slice(), [letter] if letter.bits.is_empty());
        (is_plain && step.from == Some(state) && first.from.is_none() && first.letters.is_empty())
            .then_some((step, first.coefficient))
    }

    pub fn written(&self, names: &Names) -> Option<Written> {
        let groups = self.groups();
        let homes = groups.iter().enumerate().flat_map(|(at, group)| {
            group
                .iter()
                .enumerate()
                .map(move |(member, &state)| (state, (at, (group.len() > 1).then_some(member))))
        });
        let homes: Homes = homes.collect();
        let mut definitions = Vec::new();
        for (name, group) in SEQUENCES.iter().zip(&groups) {
            let bodies = group.iter().map(|state| self.body(&self.sequences[state], names, &homes));
            let mut bodies = bodies.collect::<Option<Vec<_>>>()?;
            let last = bodies.pop()?;
            let cases = bodies
                .iter()
                .enumerate()
                .map(|(member, body)| format!("if {} = {member} then ({body}) else ", names.state));
            let parameters = (group.len() > 1).then_some(&names.state).into_iter().chain([&names.step]);
            let parameters = parameters.chain(names.free.iter().map(|free| &free.0)).join(", ");
            // A sequence of integers would be worked out exactly, which no automaton can; a trace makes it one of elements.
            let mut letters =
                group.iter().flat_map(|state| &self.sequences[state]).flat_map(|summand| &summand.letters);
            let zero =
                if letters.any(|letter| letter.digits.iter().next().is_some()) { "0" } else { "tr(0)" };
            let body = format!("if {} < 0 then {zero} else {}{last}", names.step, cases.format(""));
            definitions.push(format!("let {name}({parameters}) = {}", tidy(&body)));
        }
        // A summand with no earlier term belongs to one small degree, which is done apart.
        let result = self.result.iter().filter(|summand| summand.from.is_some());
        let products = result.map(|summand| self.product(summand, &End::Name(&names.degree), names, &homes));
        Some(Written { definitions, formula: sum_of_products(products.collect::<Option<_>>()?) })
    }

    fn body(&self, summands: &[Summand], names: &Names, homes: &Homes) -> Option<String> {
        let (later, first): (Vec<&Summand>, Vec<&Summand>) =
            summands.iter().partition(|summand| summand.from.is_some());
        let mut text = String::new();
        for j in first.iter().map(|summand| summand.letters.len()).sorted().dedup() {
            let present =
                summands.iter().filter(|s| s.letters.len() == j || s.from.is_some() && s.letters.len() < j);
            let products = present.map(|summand| self.product(summand, &End::At(j), names, homes));
            text += &format!(
                "if {} = {j} then {} else ",
                names.step,
                sum_of_products(products.collect::<Option<_>>()?)
            );
        }
        Some(text + &self.by_tracks(&later, Tracks::NONE, &names.free, names, homes)?)
    }

    /// In cases on which free names stand at position j - 1.
    fn by_tracks(
        &self,
        summands: &[&Summand],
        bits: Tracks,
        free: &[(String, Free, Track)],
        names: &Names,
        homes: &Homes,
    ) -> Option<String> {
        let Some(((name, kind, track), rest)) = free.split_first() else {
            let present =
                summands.iter().filter(|summand| summand.letters.iter().all(|letter| letter.bits == bits));
            let products =
                present.map(|summand| self.product(summand, &End::Name(&names.step), names, homes));
            return Some(sum_of_products(products.collect::<Option<_>>()?));
        };
        let [with, without] =
            [bits | (*track).into(), bits].map(|bits| self.by_tracks(summands, bits, rest, names, homes));
        let (with, without, end) = (with?, without?, End::Name(&names.step));
        let condition = match kind {
            Free::Index(shift) => format!("{} = {name}", end.before(1 - shift)),
            Free::Set => format!("{} in {name}", end.before(1)),
        };
        Some(if with == without { with } else { format!("if {condition} then ({with}) else {without}") })
    }

    fn product(&self, summand: &Summand, end: &End, names: &Names, homes: &Homes) -> Option<Product> {
        let lag = summand.letters.len() as i64;
        let mut product = Product { coefficient: summand.coefficient, ..Product::default() };
        let mut conjugates = |letter: &Letter, write: &dyn Fn(&str) -> String| {
            for (lane, digit) in letter.digits.iter() {
                let base = write(names.variables.get(lane.0)?);
                let text = if digit.abs() == 1 { base } else { format!("{base}^{}", digit.abs()) };
                product.atoms.push(Atom { rank: Rank::Monomial, text, is_below: digit < 0 });
            }
            Some(())
        };
        for (back, letter) in (1..=lag).rev().zip(&summand.letters) {
            let position = end.before(back);
            conjugates(letter, &|name| {
                if position == "0" { name.to_owned() } else { format!("{name}[{position}]") }
            })?;
        }
        let Some(from) = summand.from else { return Some(product) };
        if let Some(&(group, member)) = homes.get(&from) {
            let arguments = member.map(|member| member.to_string()).into_iter().chain([end.before(lag)]);
            let arguments = arguments.chain(names.free.iter().map(|free| free.0.clone())).join(", ");
            product.atoms.push(Atom::new(Rank::Sum, format!("{}({arguments})", SEQUENCES[group])));
        } else {
            let (step, first) = self.norm(from)?;
            conjugates(&step.letters[0], &|name| format!("N({name})"))?;
            let power = (step.coefficient != 1).then(|| format!("({})^{}", step.coefficient, names.degree));
            product.atoms.extend(power.map(|text| Atom::new(Rank::Number, text)));
            product.coefficient =
                self.characteristic.reduce(i128::from(first) * i128::from(summand.coefficient));
        }
        Some(product)
    }
}

/// The index of the term that is being written.
enum End<'a> {
    At(usize),
    Name(&'a str),
}

impl End<'_> {
    fn before(&self, distance: i64) -> String {
        match self {
            End::At(index) => (*index as i64 - distance).to_string(),
            End::Name(name) => added([name.to_string(), (-distance).to_string()]),
        }
    }
}
