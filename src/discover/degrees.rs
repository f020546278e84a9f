//! Sets of degrees, and the conditions that name them.
//!
//! A set is known by its members up to a horizon, so a condition is a guess about larger ones. The judge later proves
//! that the conditions of an answer leave out no admitted degree.

use itertools::Itertools;

use super::write::residue_condition;

pub const HORIZON: usize = 240;
/// Below this degree, positions collide and terms wrap around, so expansions may follow no pattern.
pub const FIRST_REGULAR: usize = 12;
const MAX_MODULUS: usize = 64;
/// A fit needs this many regular degrees.
const ENOUGH: usize = 6;

pub struct Degrees {
    name: String,
    admitted: Vec<usize>,
}

impl Degrees {
    /// If the admitted degrees are large, or too few to show a pattern, a formula is sought for all.
    pub fn new(name: &str, admitted: Vec<usize>) -> Degrees {
        let middling = admitted.iter().filter(|n| (FIRST_REGULAR..HORIZON / 3).contains(n)).count();
        let is_listed = admitted.len() == 1 || admitted.last().is_some_and(|&last| last < FIRST_REGULAR);
        let admitted = if is_listed || middling >= ENOUGH { admitted } else { (1..=HORIZON).collect() };
        Degrees { name: name.to_owned(), admitted }
    }

    pub fn all(&self) -> &[usize] {
        &self.admitted
    }

    /// Whether the set goes on, so that one formula is sought for it.
    pub fn is_regular(members: &[usize]) -> bool {
        members.iter().filter(|&&n| n >= FIRST_REGULAR).count() > 1
    }

    /// The conditions that pick `members` from the admitted degrees, to be joined by `and`.
    pub fn conditions(&self, members: &[usize]) -> Vec<String> {
        let name = &self.name;
        if members == self.admitted {
            return vec![];
        } else if !Degrees::is_regular(members) {
            let listed = members.iter().map(|n| format!("{name} = {n}")).join(" or ");
            return vec![if members.len() > 1 { format!("({listed})") } else { listed }];
        }
        let regular = members.iter().filter(|&&n| n >= FIRST_REGULAR);
        let residues = |modulus| regular.clone().map(|n| n % modulus).sorted().dedup().collect_vec();
        let class = |modulus| {
            let residues = residues(modulus);
            self.admitted.iter().copied().filter(move |n| residues.contains(&(n % modulus)))
        };
        let strangers = |modulus| class(modulus).filter(|n| !members.contains(n)).collect_vec();
        let separates = |&modulus: &usize| strangers(modulus).iter().all(|&n| n < FIRST_REGULAR);
        let modulus = (1..=MAX_MODULUS).find(separates).unwrap_or(1);
        let mut conditions = Vec::new();
        if modulus > 1 {
            let residues = residues(modulus).into_iter().map(|residue| residue as i64).collect_vec();
            conditions.push(residue_condition(name, modulus as i64, &residues));
        }
        let (below, among): (Vec<usize>, Vec<usize>) =
            strangers(modulus).into_iter().partition(|&n| n < members[0]);
        conditions.extend(below.last().map(|_| format!("{name} >= {}", members[0])));
        conditions.extend(among.iter().map(|n| format!("{name} != {n}")));
        let outside = members.iter().filter(|n| !class(modulus).contains(n));
        match outside.map(|n| format!("{name} = {n}")).join(" or ") {
            listed if listed.is_empty() => conditions,
            listed => vec![format!("({} or {listed})", conditions.join(" and "))],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_are_relative_to_the_admitted_degrees() {
        let odd = Degrees::new("n", (1..HORIZON).step_by(2).collect());
        let named = |keeps: fn(&usize) -> bool| {
            odd.conditions(&odd.all().iter().copied().filter(keeps).collect_vec())
        };
        assert!(named(|_| true).is_empty());
        assert_eq!(named(|n| n % 4 == 3), ["n mod 4 = 3"]);
        assert_eq!(named(|n| n % 3 != 0 && *n > 1 && *n != 7), ["n mod 3 != 0", "n >= 5", "n != 7"]);
        assert_eq!(named(|n| *n == 3), ["n = 3"]);
    }
}
