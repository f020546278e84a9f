//! Sets of degrees, and the conditions that name them.
//!
//! A class is guessed from its members up to a horizon. Whoever uses one for larger degrees must show it there.

use itertools::Itertools;
use num_integer::Integer;

use crate::syntax::{Connective, Expr, Kind, Name, Property, Relation};

pub const HORIZON: usize = 240;
/// Below this degree, positions collide and terms wrap around, so expansions may follow no pattern.
pub const FIRST_REGULAR: usize = 12;
const MAX_MODULUS: usize = 64;

/// The degrees from `least` on with one of the `residues`, but for those `left_out`; and those `added`.
#[derive(Clone, Debug, Default)]
pub struct DegreeClass {
    modulus: usize,
    residues: Vec<usize>,
    least: Option<usize>,
    left_out: Vec<usize>,
    added: Vec<usize>,
}

/// Whether a set of degrees seems to go on.
pub fn is_regular(members: &[usize]) -> bool {
    members.iter().filter(|&&n| n >= FIRST_REGULAR).count() > 1
}

impl DegreeClass {
    /// The simplest class that picks `members` from the `admitted` degrees.
    pub fn guess(admitted: &[usize], members: &[usize]) -> DegreeClass {
        if members == admitted {
            return DegreeClass { modulus: 1, residues: vec![0], ..DegreeClass::default() };
        } else if !is_regular(members) {
            return DegreeClass { modulus: 1, added: members.to_vec(), ..DegreeClass::default() };
        }
        let with_modulus = |modulus: usize| {
            let regular = members.iter().filter(|&&n| n >= FIRST_REGULAR);
            let residues = regular.map(|n| n % modulus).sorted().dedup().collect_vec();
            let is_like = |n: &usize| residues.contains(&(n % modulus));
            let strangers = admitted.iter().copied().filter(|n| is_like(n) && !members.contains(n));
            let (below, left_out): (Vec<usize>, Vec<usize>) = strangers.partition(|&n| n < members[0]);
            let separates = below.iter().chain(&left_out).all(|&n| n < FIRST_REGULAR);
            let added = members.iter().copied().filter(|n| !is_like(n)).collect();
            (
                separates,
                DegreeClass { modulus, least: below.last().map(|_| members[0]), left_out, added, residues },
            )
        };
        let classes = || (1..=MAX_MODULUS).map(with_modulus);
        let starts_late = || classes().find(|(_, class)| class.left_out.is_empty());
        classes().find(|(separates, _)| *separates).or_else(starts_late).unwrap_or_else(|| with_modulus(1)).1
    }

    pub fn is_endless(&self) -> bool {
        !self.residues.is_empty()
    }

    /// Whether it has no exception among the regular degrees.
    pub fn is_periodic(&self) -> bool {
        self.left_out.iter().chain(&self.added).chain(&self.least).all(|&n| n <= FIRST_REGULAR + self.modulus)
    }

    pub fn contains(&self, n: usize) -> bool {
        let is_regular = self.residues.contains(&(n % self.modulus)) && Some(n) >= self.least;
        is_regular && !self.left_out.contains(&n) || self.added.contains(&n)
    }

    /// They hold together.
    pub fn conditions(&self, degree: &Name) -> Vec<Expr> {
        let compared = |relation, &n: &usize| {
            Expr::compare(Expr::name(degree.clone()), relation, Expr::integer(n as i64))
        };
        let residues = self.residues.iter().map(|&residue| residue as i64).collect_vec();
        let mut conditions = Vec::new();
        conditions.extend(
            (self.modulus > 1)
                .then(|| residue_condition(Expr::name(degree.clone()), self.modulus as i64, &residues)),
        );
        conditions.extend(self.least.iter().map(|n| compared(Relation::AtLeast, n)));
        conditions.extend(self.left_out.iter().map(|n| compared(Relation::Unequal, n)));
        if self.added.is_empty() {
            return conditions;
        }
        let listed = self.added.iter().map(|n| compared(Relation::Equal, n));
        Vec::from_iter(Expr::connected(
            Connective::Or,
            Expr::connected(Connective::And, conditions).into_iter().chain(listed),
        ))
    }
}

/// That `number` has one of the `residues`, in the fewest words.
pub fn residue_condition(number: Expr, modulus: i64, residues: &[i64]) -> Expr {
    let missing = (0..modulus).filter(|r| !residues.contains(r)).collect_vec();
    let compared = |relation, &r: &i64| {
        Expr::compare(number.clone().modulo(Expr::integer(modulus)), relation, Expr::integer(r))
    };
    let joined = |connective, relation, residues: &[i64]| {
        Expr::from(Kind::Connected(connective, residues.iter().map(|r| compared(relation, r)).collect()))
    };
    match (residues, missing.as_slice()) {
        ([residue], _) if modulus == 2 => {
            Kind::Is(Box::new(number), if *residue == 0 { Property::Even } else { Property::Odd }).into()
        }
        ([residue], _) => compared(Relation::Equal, residue),
        (_, [residue]) => compared(Relation::Unequal, residue),
        ([.., last], [first, ..]) if last < first => compared(Relation::Less, first),
        ([first, ..], [.., last]) if last < first => compared(Relation::AtLeast, first),
        _ if (0..modulus).filter(|r| r.gcd(&modulus) == 1).eq(residues.iter().copied()) => Expr::compare(
            Expr::call("gcd", vec![number, Expr::integer(modulus)]),
            Relation::Equal,
            Expr::integer(1),
        ),
        _ if missing.len() < residues.len() => joined(Connective::And, Relation::Unequal, &missing),
        _ => joined(Connective::Or, Relation::Equal, residues),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_are_relative_to_the_admitted_degrees() {
        let odd = (1..HORIZON).step_by(2).collect_vec();
        let named = |keeps: fn(&usize) -> bool| {
            let class = DegreeClass::guess(&odd, &odd.iter().copied().filter(keeps).collect_vec());
            assert!(odd.iter().all(|n| class.contains(*n) == keeps(n)));
            class.conditions(&"n".into()).iter().join("; ")
        };
        assert_eq!(named(|_| true), "");
        assert_eq!(named(|n| n % 4 == 3), "n mod 4 = 3");
        assert_eq!(named(|n| n % 3 != 0 && *n > 1 && *n != 7), "n mod 3 != 0; n >= 5; n != 7");
        assert_eq!(named(|n| *n == 3), "n = 3");
        assert_eq!(named(|n| *n > 30), "n >= 31");
    }
}
