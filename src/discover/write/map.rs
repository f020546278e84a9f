//! Writes a linear map from the pieces of its coefficient i.

use itertools::Itertools;

use super::{Notation, added, grouped, tidy};
use crate::discover::fit::{DEGREE, FIRST_INDEX, Factor, Interval, Piece, Place, ZERO};

/// A coefficient longer than this gets a definition of its own.
const MAX_INLINE_LENGTH: usize = 56;

pub struct MapNames<'a> {
    pub argument: &'a str,
    pub coefficient: &'a str,
    /// Coefficient i belongs to the conjugate i - lag.
    pub lag: i64,
}

/// A map's image of its argument, and the definition that it uses.
pub struct WrittenMap {
    pub definition: Option<String>,
    pub image: String,
}

impl Notation {
    /// The map whose coefficients are `pieces`, divided by `divisor`.
    pub fn map(&self, pieces: &[Piece], divisor: &str, names: &MapNames) -> WrittenMap {
        let mut whole = self.clone();
        whole.points.iter_mut().for_each(|point| point.truncate(FIRST_INDEX));
        whole.argument = Some(whole.variables.len());
        whole.variables.push(names.argument.to_owned());

        let conjugate = Place::of(FIRST_INDEX).plus(-names.lag);
        let (mut loose, tied): (Vec<Piece>, Vec<Piece>) = pieces.iter().cloned().partition(is_loose);
        let is_first = |piece: &Piece| piece.shape.interval(FIRST_INDEX) == Interval::only(Place::START);
        let first = loose.iter().filter(|piece| is_first(piece)).cloned().collect_vec();
        let cancels = divisor != "1" && self.at_first(&first).is_some_and(|first| tidy(&first) == divisor);
        loose.retain(|piece| !cancels || !is_first(piece));
        for Piece { shape, .. } in &mut loose {
            let Interval { first, last } = &mut shape.intervals[0];
            *first = if first.slot == ZERO { Place::START.max(*first) } else { *first };
            *last = if last.slot == DEGREE { Place::END.min(*last) } else { *last };
            let (variable, positions) = (self.variables.len() as _, Interval::only(conjugate));
            shape.factors.push(Factor { variable, positions, step: 1, power: 1 });
        }

        let (i, n, x) = (&self.slots[FIRST_INDEX], &self.slots[DEGREE], names.argument);
        let (coefficient, mut definition) = (self.formula(&tied), None);
        let summed =
            |coefficient: &str| format!("sum({i} in 0..{n}-1: {coefficient}*{x}[{}])", self.place(conjugate));
        let main = if coefficient == "0" {
            coefficient
        } else if coefficient.len() > MAX_INLINE_LENGTH {
            definition = Some(format!("let {}({i}) = {}", names.coefficient, tidy(&coefficient)));
            summed(&format!("{}({i})", names.coefficient))
        } else {
            match coefficient.strip_prefix('-').filter(|rest| grouped(rest) == **rest) {
                Some(rest) => format!("-{}", summed(rest)),
                None => summed(&grouped(&coefficient)),
            }
        };
        let image = divided(&added([main, whole.formula(&loose)]), divisor);
        let first_conjugate = if names.lag == 0 { x.to_owned() } else { format!("{x}[{}]", -names.lag) };
        WrittenMap { definition, image: if cancels { added([first_conjugate, image]) } else { image } }
    }

    /// The coefficient 0.
    fn at_first(&self, pieces: &[Piece]) -> Option<String> {
        let mut notation = self.clone();
        notation.points.retain(|point| point[FIRST_INDEX] == 0);
        (!notation.points.is_empty()).then(|| notation.sum(pieces))
    }
}

/// Whether the piece's sum over i is a trace or a list, times what does not depend on i.
fn is_loose(Piece { shape, weight }: &Piece) -> bool {
    let ends = shape.factors.iter().map(|factor| factor.positions);
    ends.filter(|ends| ends.reads(FIRST_INDEX)).all(Interval::is_single)
        && !weight.scales_with(FIRST_INDEX)
        && !shape.intervals.iter().any(|interval| interval.reads(FIRST_INDEX))
        && weight.congruences.iter().all(|rule| {
            rule.form.last().is_some_and(|last| last.0 == FIRST_INDEX) || !rule.reads(FIRST_INDEX)
        })
}

pub fn divided(above: &str, below: &str) -> String {
    let is_atom = grouped(below) == below && !below.contains(['*', '/']);
    let below = if is_atom { below.to_owned() } else { format!("({below})") };
    match above.strip_prefix('-').filter(|rest| grouped(rest) == **rest) {
        _ if above == "0" || below == "1" => above.to_owned(),
        Some(rest) => format!("-{rest}/{below}"),
        None => format!("{}/{below}", grouped(above)),
    }
}
