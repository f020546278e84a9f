//! The coefficients of a q-linear map, from its values on the basis 1, t, ..., t^(n-1) over GF(q).
//!
//! With t_i = t^(q^i), the values are v_j = sum of l_i t_i^j: a transposed Vandermonde system. If g is the
//! minimal polynomial of t, its solution is l_i = P(t_i) / g'(t_i), where P_m = sum of v_j g_(j+m+1).

use crate::field::{Element, Field};
use crate::limits::{Budget, Limit};

pub(super) struct PowerBasis {
    pub elements: Vec<Element>,
    /// Each t_i.
    pub roots: Vec<Element>,
    /// g, lowest coefficient first.
    minimal: Vec<Element>,
    /// Each 1 / g'(t_i).
    weights: Vec<Element>,
}

impl PowerBasis {
    pub fn new(field: &Field, budget: &Budget) -> Result<PowerBasis, Limit> {
        let (n, root) = (field.n(), field.root());
        let roots: Vec<Element> = field.conjugates(&root).take(n).collect();
        let minimal = if field.absolute_degree() == n {
            field.modulus().iter().map(|&c| field.integer(c)).collect()
        } else {
            roots.iter().try_fold(vec![field.one()], |product, root| {
                let mut next = [&[field.zero()], &product[..]].concat();
                field.add_multiple(&mut next, &field.neg(root), &product);
                budget.check().map(|()| next)
            })?
        };
        let slope = roots[1..]
            .iter()
            .fold(field.one(), |product, other| field.mul(&product, &field.sub(&root, other)));
        let weight = field.inv(&slope).expect("the conjugates of a generator are distinct");
        let weights = field.conjugates(&weight).take(n).collect();
        Ok(PowerBasis { elements: field.powers(&root).take(n).collect(), roots, minimal, weights })
    }

    pub fn coefficients(
        &self,
        field: &Field,
        mut values: Vec<Element>,
        budget: &Budget,
    ) -> Result<Vec<Element>, Limit> {
        let n = field.n();
        values.reverse();
        let mut numerator = vec![field.zero(); n];
        for (k, g) in self.minimal.iter().enumerate().filter(|(_, g)| !field.is_zero(g)) {
            budget.check()?;
            field.add_multiple(&mut numerator, g, &values[n - k..]);
        }
        // Horner's rule at all t_i together.
        let mut sums = vec![field.zero(); n];
        for coefficient in numerator.iter().rev() {
            budget.check()?;
            field.mul_each(&mut sums, &self.roots);
            sums.iter_mut().for_each(|sum| field.add_assign(sum, coefficient));
        }
        field.mul_each(&mut sums, &self.weights);
        Ok(sums)
    }
}
