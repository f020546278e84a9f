//! A claim that was made from another, and owns what was changed.

use crate::term::{Claim, Cond, Elem, Hypothesis, Variable};

#[derive(Clone, Debug, Default)]
pub struct Part {
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Hypothesis>,
    pub field_conditions: Vec<Cond>,
    pub index_conditions: Vec<Cond>,
    pub sides: Vec<Elem>,
    /// What the whole claim compares with zero elsewhere. These may be factors of a determinant.
    pub spare: Vec<Elem>,
}

impl Part {
    pub fn of(claim: &Claim) -> Part {
        Part {
            variables: claim.variables.to_vec(),
            hypotheses: claim.hypotheses.iter().copied().cloned().collect(),
            field_conditions: claim.field_conditions.iter().copied().cloned().collect(),
            index_conditions: claim.index_conditions.to_vec(),
            sides: claim.sides.to_vec(),
            spare: Vec::new(),
        }
    }

    /// With the field, the definitions and the binders of `whole`.
    pub fn claim<'a>(&'a self, whole: &Claim<'a>) -> Claim<'a> {
        Claim {
            variables: &self.variables,
            hypotheses: self.hypotheses.iter().collect(),
            field_conditions: self.field_conditions.iter().collect(),
            index_conditions: &self.index_conditions,
            sides: &self.sides,
            defining_sides: self.sides.len(),
            ..whole.clone()
        }
    }
}
