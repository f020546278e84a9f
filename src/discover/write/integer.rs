//! Places, congruences and lists of positions as text.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;

use super::Notation;
use super::product::added;
use crate::discover::fit::{Congruence, Form, Interval, Place, Slot, Weight, ZERO};

/// That `number` has one of the `residues`, in the fewest words.
pub fn residue_condition(number: &str, modulus: i64, residues: &[i64]) -> String {
    let missing = (0..modulus).filter(|r| !residues.contains(r)).collect_vec();
    let reduced = if number.contains(' ') {
        format!("({number}) mod {modulus}")
    } else {
        format!("{number} mod {modulus}")
    };
    match (residues, missing.as_slice()) {
        ([residue], _) if modulus == 2 => format!("{number} {}", if *residue == 0 { "even" } else { "odd" }),
        ([residue], _) => format!("{reduced} = {residue}"),
        (_, [residue]) => format!("{reduced} != {residue}"),
        ([.., last], [first, ..]) if last < first => format!("{reduced} < {first}"),
        ([first, ..], [.., last]) if last < first => format!("{reduced} >= {first}"),
        _ if (0..modulus).filter(|r| r.gcd(&modulus) == 1).eq(residues.iter().copied()) => {
            format!("gcd({number}, {modulus}) = 1")
        }
        _ if missing.len() < residues.len() => {
            missing.iter().map(|r| format!("{reduced} != {r}")).join(" and ")
        }
        _ => format!("({})", residues.iter().map(|r| format!("{reduced} = {r}")).join(" or ")),
    }
}

impl Notation {
    pub(super) fn place(&self, Place { slot, offset }: Place) -> String {
        match (slot, offset) {
            (ZERO, _) => offset.to_string(),
            (_, 0) => self.slots[slot].clone(),
            _ => format!("{}{offset:+}", self.slots[slot]),
        }
    }

    pub(super) fn polynomial(&self, weight: &Weight) -> String {
        added(weight.polynomial.iter().map(|(coefficient, slots)| {
            let size = (coefficient.abs() != 1 || slots.is_empty()).then(|| coefficient.abs().to_string());
            let product =
                size.into_iter().chain(slots.iter().map(|&slot| self.slots[slot].clone())).join("*");
            format!("{}{product}", if *coefficient < 0 { "-" } else { "" })
        }))
    }

    pub(super) fn residue(&self, slot: Slot, modulus: i64) -> Option<i64> {
        let known = self.residues.iter().find(|known| known.slot == slot && known.modulus % modulus == 0);
        if slot == ZERO { Some(0) } else { known.map(|known| known.residue % modulus) }
    }

    /// The form's residue, where `slot` stands at `place`.
    fn residue_at(&self, form: &Form, slot: Slot, place: Place, modulus: i64) -> Option<i64> {
        let (mut terms, mut total) = (BTreeMap::new(), 0);
        for &(own, coefficient) in form {
            total += if own == slot { coefficient * place.offset } else { 0 };
            *terms.entry(if own == slot { place.slot } else { own }).or_insert(0) += coefficient;
        }
        for (slot, coefficient) in terms.into_iter().filter(|(_, coefficient)| coefficient % modulus != 0) {
            total += coefficient * self.residue(slot, modulus)?;
        }
        Some(total.rem_euclid(modulus))
    }

    /// With the known residues put in.
    pub(super) fn simplified(&self, congruence: &Congruence) -> Congruence {
        let (modulus, mut form, mut shift) = (congruence.modulus, Form::new(), 0);
        for &(slot, coefficient) in &congruence.form {
            match self.residue(slot, modulus) {
                Some(residue) => shift += coefficient * residue,
                None => form.push((slot, coefficient)),
            }
        }
        let residues = congruence.residues.iter().map(|r| (r - shift).rem_euclid(modulus)).sorted().collect();
        Congruence { form, modulus, residues }
    }

    pub(super) fn congruence(&self, Congruence { form, modulus, residues }: &Congruence) -> String {
        let term = |&(slot, sign): &(Slot, i64)| {
            format!("{}{}", if sign < 0 && *modulus > 2 { "-" } else { "" }, self.slots[slot])
        };
        // Residues that follow each other around the cycle read best when shifted to start at 0.
        let is_start = |r: &&i64| !residues.contains(&(*r - 1).rem_euclid(*modulus));
        let is_several = (2..*modulus as usize - 1).contains(&residues.len());
        let start = residues.iter().filter(is_start).exactly_one().ok().filter(|_| is_several);
        let shift = start
            .filter(|&&r| r + residues.len() as i64 != *modulus)
            .map_or(0, |r| (-r).rem_euclid(*modulus));
        let residues = residues.iter().map(|r| (r + shift) % modulus).sorted().collect_vec();
        residue_condition(&added(form.iter().rev().map(term).chain([shift.to_string()])), *modulus, &residues)
    }

    pub(super) fn run(&self, Interval { first, last }: Interval, step: i64) -> String {
        match (first == last, step) {
            (true, _) => self.place(first),
            (_, 1) => format!("{}..{}", self.place(first), self.place(last)),
            _ => {
                format!("{}, {}, ..., {}", self.place(first), self.place(first.plus(step)), self.place(last))
            }
        }
    }

    /// The positions `slot + shift`: runs if the residues of their ends are known, and otherwise a set.
    pub(super) fn list(
        &self,
        slot: Slot,
        interval: Interval,
        shift: i64,
        rules: &[Congruence],
    ) -> Vec<String> {
        let runs = |Congruence { form, modulus, residues }: &Congruence| {
            let [first, last] =
                [interval.first, interval.last].map(|end| self.residue_at(form, slot, end, *modulus));
            let (first, last) = (first?, last?);
            let ends = residues.iter().map(|r| Interval {
                first: interval.first.plus((r - first).rem_euclid(*modulus)),
                last: interval.last.plus(-(last - r).rem_euclid(*modulus)),
            });
            Some(ends.sorted().map(|ends| self.run(ends.plus(shift), *modulus)).collect())
        };
        if rules.is_empty() {
            return vec![self.run(interval.plus(shift), 1)];
        } else if let Some(runs) = rules.iter().exactly_one().ok().and_then(runs) {
            return runs;
        }
        let (name, range) = (&self.slots[slot], self.range(interval));
        let set =
            format!("{{{name} in {range} where {}}}", rules.iter().map(|c| self.congruence(c)).join(" and "));
        vec![if shift == 0 { set } else { format!("{set} {shift:+}") }]
    }

    pub(super) fn range(&self, Interval { first, last }: Interval) -> String {
        format!("{}..{}", self.place(first), self.place(last))
    }
}
