//! What an engine is asked: a chain of equalities, with all that it rests on.

use std::sync::Arc;

use itertools::Itertools;

use super::frame::{Frame, Instance};
use super::number::Operator;
use super::tree::{Cond, DefId, Definition, Elem, ElemKind, Int, IntKind, Range, VarId};
use super::walk::Node;
use crate::field::{Field, PrimePower};
use crate::syntax::{Name, Relation, Span};

/// The fields that a `field` statement names.
#[derive(Clone, Debug)]
pub struct Fields {
    /// `None` when q is a name: every prime power.
    pub q: Option<PrimePower>,
    /// The one field, when the degree is a number. Only then are there constants.
    pub single: Option<Arc<Field>>,
    pub q_name: Name,
    pub degree_name: Name,
    /// The name of the modulus's root in printed elements.
    pub root_name: Name,
    /// How many of a statement's binders, from the first, are the field's parameters.
    pub parameters: usize,
    /// The parameters that q determines, such as the m of `q = 2^m`. They fill no slot.
    pub determined: Vec<(Name, Int)>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub nonzero: bool,
    pub kind: VariableKind,
    /// The order of the subfield that holds its values. Like a range, it is read in a frame of the parameters alone.
    pub subfield: Option<Int>,
}

#[derive(Clone, Debug)]
pub enum VariableKind {
    Element,
    /// An independent element for each index.
    Indexed(Range),
    /// Any function on the field.
    Function,
}

impl Variable {
    pub fn arbitrary(name: Name) -> Variable {
        Variable { name, nonzero: false, kind: VariableKind::Element, subfield: None }
    }

    /// Whether it is one element of the whole field.
    pub fn is_plain(&self) -> bool {
        matches!(self.kind, VariableKind::Element) && self.subfield.is_none()
    }
}

/// `left = right`, or `left != right`.
#[derive(Clone, Debug)]
pub struct Hypothesis {
    pub left: Elem,
    pub right: Elem,
    pub equal: bool,
    /// Whether it comes from the statement's head, and so sees its binders.
    pub local: bool,
    /// The two sides, where both are numbers that are read in the field.
    pub numbers: Option<[Int; 2]>,
    pub span: Span,
}

/// A free index or set of a statement. Each sort fills its slots in order.
#[derive(Clone, Debug)]
pub struct FreeName {
    pub name: Name,
    /// `None` for a set, which ranges over the subsets of Z/nZ.
    pub range: Option<Range>,
    /// Read as soon as this name is bound, so that later ranges can rely on them.
    pub conditions: Vec<Cond>,
}

/// Equalities between neighbouring sides, claimed at every point where the hypotheses hold and no
/// denominator of a hypothesis or a defining side is zero.
#[derive(Clone, Debug)]
pub struct Claim<'a> {
    pub definitions: &'a [Definition],
    pub fields: &'a Fields,
    pub variables: &'a [Variable],
    pub hypotheses: Vec<&'a Hypothesis>,
    /// Conditions on n and q alone, read in an empty frame.
    pub field_conditions: Vec<&'a Cond>,
    pub binders: &'a [FreeName],
    /// Conditions that see the binders.
    pub index_conditions: &'a [Cond],
    pub sides: &'a [Elem],
    /// How many sides, from the first, the user wrote. A later side is tsym's own answer, and is wrong
    /// where it is undefined.
    pub defining_sides: usize,
}

impl<'a> Claim<'a> {
    pub fn definition(&self, id: DefId) -> &'a Definition {
        &self.definitions[id.0]
    }

    /// The sides, and those of the hypotheses.
    pub fn elements(&self) -> impl Iterator<Item = &'a Elem> {
        self.sides
            .iter()
            .chain(self.hypotheses.iter().flat_map(|hypothesis| [&hypothesis.left, &hypothesis.right]))
    }

    /// Every part of its elements and conditions.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'a>> {
        let of_binders = self.binders.iter().flat_map(|binder| &binder.conditions);
        let conditions = self.field_conditions.iter().copied().chain(of_binders).chain(self.index_conditions);
        let conditions = conditions.map(Node::Cond);
        Node::reach(conditions.chain(self.elements().map(Node::Elem)), self.definitions)
    }

    /// Those of the sides and the hypotheses, in order.
    pub fn used_variables(&self) -> Vec<VarId> {
        let nodes = Node::reach(self.elements().map(Node::Elem), self.definitions);
        nodes.filter_map(Node::variable).sorted().dedup().collect()
    }

    /// The norm of each of those that is one element and not zero.
    pub fn norms_of_units(&self) -> impl Iterator<Item = Elem> {
        let is_unit = |id: &VarId| {
            self.variable(*id).nonzero && matches!(self.variable(*id).kind, VariableKind::Element)
        };
        let built = |kind| Elem { kind, span: Span::default() };
        self.used_variables()
            .into_iter()
            .filter(is_unit)
            .map(move |id| built(ElemKind::Norm(built(ElemKind::Var(id)).into())))
    }

    /// The frame that holds an instance's parameters alone.
    pub fn parameters_of(&self, instance: &Instance) -> Frame {
        let indices = instance.indices.iter().take(self.fields.parameters).cloned().collect();
        Frame { indices, ..Frame::default() }
    }

    /// That of every admitted field, if q is a number or a condition says so in so many words.
    pub fn characteristic(&self) -> Option<u64> {
        let stated = self.field_conditions.iter().find_map(|condition| {
            let Cond::Compare(Relation::Equal, left, right) = condition else { return None };
            let multiple = match (&left.kind, right.constant()?) {
                (IntKind::Characteristic, p) => p,
                (IntKind::Chain(first, rest), 0) => match (&first.kind, &rest[..]) {
                    (IntKind::Q, [(Operator::Mod, divisor)]) => divisor.constant()?,
                    _ => return None,
                },
                _ => return None,
            };
            PrimePower::new(multiple.try_into().ok()?)
        });
        self.fields.q.or(stated).map(PrimePower::prime)
    }

    /// False for a part that plainly has a value wherever its own parts have one.
    pub fn may_be_undefined(&self, node: Node) -> bool {
        let is_unit = |own: &Elem| matches!(own.kind, ElemKind::Var(id) if self.variable(id).nonzero);
        match node {
            Node::Elem(Elem { kind, .. }) => match kind {
                ElemKind::Reciprocal(inner) => !is_unit(inner),
                ElemKind::Power(base, exponent) => {
                    !is_unit(base)
                        && !matches!(exponent.kind, IntKind::Q)
                        && exponent.constant().is_none_or(|own| own < 0)
                }
                // A fraction may have p in its denominator.
                ElemKind::Number(int) => {
                    Node::reach([Node::Int(int)], self.definitions).any(|part| match part {
                        Node::Int(Int { kind: IntKind::Chain(_, rest), .. }) => rest.iter().any(|own| {
                            !matches!(own.0, Operator::Add | Operator::Subtract | Operator::Multiply)
                        }),
                        Node::Int(Int { kind: IntKind::Literal(value), .. }) => value.small().is_none(),
                        _ => false,
                    })
                }
                ElemKind::Preimage(..)
                | ElemKind::Det(_)
                | ElemKind::Entry(..)
                | ElemKind::Cofactor(..)
                | ElemKind::Coeff(..) => true,
                _ => false,
            },
            Node::Int(Int { kind, .. }) => matches!(kind, IntKind::Measure(_)),
            _ => false,
        }
    }

    pub fn variable(&self, id: VarId) -> &'a Variable {
        &self.variables[id.0]
    }
}

impl Hypothesis {
    pub fn difference(&self) -> Elem {
        let right = Elem { kind: ElemKind::Neg(self.right.clone().into()), span: self.right.span };
        Elem { kind: ElemKind::Sum(vec![self.left.clone(), right]), span: self.span }
    }

    /// The frame in which the two sides are read.
    pub fn frame(&self, instance: &Instance) -> Frame {
        if self.local { instance.clone() } else { Frame::default() }
    }
}
