//! The sorts of terms: integers, conditions, sets, elements, matrices and maps.
//!
//! A local is a slot in the [`Frame`](super::Frame) of the statement or definition that holds it. Parameters come
//! first; a binder pushes the next slot of its sort while its body is evaluated. A call starts a new frame.
//! The parameters of a `field` statement fill the first index slots of every frame, since each call passes them on.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::number::{Number, Operator};
use crate::field::is_prime;
use crate::syntax::{Arrow, Connective, Expr, Fold, Name, Relation, SetOperator, Span};

/// A variable's place among those of its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

/// A definition's place among those of its script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IndexSlot(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetSlot(pub usize);

/// A place among the element arguments of the current call, or after them the elements that are bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParamSlot(pub usize);

/// An exact number: an index, an exponent or an integer coefficient.
#[derive(Clone, Debug)]
pub struct Int {
    pub kind: IntKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum IntKind {
    Literal(Number),
    /// The degree n.
    Degree,
    /// The size q of the ground field.
    Q,
    /// The prime p and the exponent e of a q = p^e that is a name.
    Characteristic,
    GroundDegree,
    Local(IndexSlot),
    Neg(Box<Int>),
    /// Applied from the left.
    Chain(Box<Int>, Vec<(Operator, Int)>),
    If(Box<Cond>, Box<Int>, Box<Int>),
    Big(Fold, Box<Over>, Box<Int>),
    /// The body sees each member in the next element slot.
    Total(Fold, Box<ElementSet>, Box<Int>),
    Call(Call),
    Measure(Box<Measure>),
}

/// An integer that is read off elements.
#[derive(Clone, Debug)]
pub enum Measure {
    /// That of a Dickson matrix is the dimension of the map's image over GF(q).
    Rank(Matrix),
    Nullity(Matrix),
    /// Undefined at zero.
    Order(Elem),
    /// The least exponent that is not negative. Undefined where there is none.
    Log {
        of: Elem,
        base: Elem,
    },
}

#[derive(Clone, Debug)]
pub enum Cond {
    Compare(Relation, Int, Int),
    Member(Int, Set),
    Not(Box<Cond>),
    /// Read from the left, and only as far as needed. With no parts, `And` is true.
    Connected(Connective, Vec<Cond>),
    Prime(Int),
    Implication(Box<Implication>),
    /// One member shows it, even if the binder's condition is undefined at others. With no such member, it is
    /// undefined if that is undefined at any.
    SomeIndex(Name, Box<Over>, Span),
    SomeElement(Box<ElementSet>),
    Equal(Box<[Elem; 2]>),
    SameEntries(Box<[Matrix; 2]>),
    Among(Box<Elem>, Box<ElementSet>),
    /// Two arguments with one image show it false, even if the map is undefined at others.
    Permutes(Map, Span),
}

/// After a false premise, the conclusion of `implies` is not read.
#[derive(Clone, Debug)]
pub struct Implication {
    pub arrow: Arrow,
    pub sides: [Cond; 2],
    pub spans: [Span; 2],
}

/// The members of `source` that meet the condition, which sees each in the next element slot.
#[derive(Clone, Debug)]
pub struct ElementSet {
    /// What a report calls a member.
    pub name: Name,
    pub source: ElementSource,
    pub condition: Option<Cond>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ElementSource {
    /// By its order.
    Subfield(Int),
    /// An element that is there twice counts once.
    Listed(Vec<Elem>),
    /// The offset, plus each combination of the generators over GF(q).
    Span { offset: Box<Elem>, generators: Vec<Elem> },
    /// Of a map that must be q-linear.
    Kernel(Map),
}

/// A subset of Z/nZ.
#[derive(Clone, Debug)]
pub enum Set {
    Listed(Vec<ListItem>),
    /// The values that the binder takes, mod n.
    Of(Box<Over>),
    Local(SetSlot),
    Operation(SetOperator, Box<Set>, Box<Set>),
    Shift(Box<Set>, Int),
    If(Box<Cond>, Box<Set>, Box<Set>),
    Call(Call),
}

#[derive(Clone, Debug)]
pub enum ListItem {
    Single(Int),
    Run(Box<Run>),
    Set(Set),
}

/// `first, first + step, ..., last`. Empty when `last` lies before `first`; otherwise it must land on `last`.
#[derive(Clone, Debug)]
pub struct Run {
    pub first: Int,
    pub step: Int,
    pub last: Int,
    pub span: Span,
}

/// Both ends included; empty when `last < first`.
#[derive(Clone, Debug)]
pub struct Range {
    pub first: Int,
    pub last: Int,
    /// Of a binder over a listed set, whose condition picks the same integers. It saves trying all between.
    pub listed: Option<Box<Set>>,
}

/// One bound index. Its condition sees it, in the next index slot.
#[derive(Clone, Debug)]
pub struct Over {
    pub range: Range,
    pub condition: Option<Cond>,
}

/// An element of GF(q^n).
#[derive(Clone, Debug)]
pub struct Elem {
    pub kind: ElemKind,
    pub span: Span,
}

/// Every operand is evaluated, so its denominators count, even beside a zero or under an empty list.
/// The exceptions are the branch of an `If` that is not taken, and the body of an empty `Big`.
#[derive(Clone, Debug)]
pub enum ElemKind {
    /// Worked out exactly, then reduced mod p.
    Number(Int),
    /// An element of a field of one degree, by its coefficients in the root, lowest first.
    Constant(Vec<u64>),
    Var(VarId),
    /// `a(i)`, after `var a(0..n-1)`. An index outside that range is a fault.
    Indexed(VarId, Int),
    /// `H(A)`, after `var H(x)`.
    Applied(VarId, Box<Elem>),
    /// The operand itself. It is a fault if that lies outside the subfield of this order.
    Within(Box<Elem>, Int),
    Param(ParamSlot),
    Neg(Box<Elem>),
    Sum(Vec<Elem>),
    Product(Vec<Elem>),
    /// The operand is a denominator.
    Reciprocal(Box<Elem>),
    /// With a negative exponent the base is a denominator. 0^0 is 1.
    Power(Box<Elem>, Int),
    Conjugates(Fold, Box<Elem>, Vec<ListItem>),
    Trace(Box<Elem>),
    Norm(Box<Elem>),
    Big(Fold, Box<Over>, Box<Elem>),
    /// The body sees each member in the next element slot.
    Total(Fold, Box<ElementSet>, Box<Elem>),
    If(Box<Cond>, Box<Elem>, Box<Elem>),
    Call(Call),
    Det(Box<Matrix>),
    /// The entry in a row and a column, counted from 0.
    Entry(Box<Matrix>, Box<[Int; 2]>),
    /// The signed (i, 0) cofactor of the Dickson matrix, i taken mod n.
    Cofactor(Map, Int),
    /// The coefficient of x^(q^i), i taken mod n.
    Coeff(Map, Int),
    /// `inverse(f)(A)`, for any map f. Undefined where f does not permute.
    Preimage(Map, Box<Elem>),
}

#[derive(Clone, Debug)]
pub enum Matrix {
    Dickson(Map),
    /// Of equal lengths.
    Rows(Vec<Vec<Elem>>, Span),
    /// The entry sees the row, then the column, in the next two index slots; the ranges see neither.
    Of {
        rows: Box<Range>,
        columns: Box<Range>,
        entry: Elem,
        span: Span,
    },
    Call(Call),
    Unary(MatrixOperation, Box<Matrix>, Span),
    Product(Box<[Matrix; 2]>, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixOperation {
    /// The determinant is a denominator.
    Inverse,
    Transpose,
    FirstRow,
    /// A row or a column of n entries, as a row. Any other shape is a fault.
    Vector,
    /// Of a single row: row r has its conjugates number r, for r below n.
    Moore,
}

/// A function from the field to itself. A Dickson matrix and all that is read off it need it to be q-linear.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Map {
    /// A definition whose only parameter is an element, under a `field` without parameters.
    Defined(DefId),
    Inverse(Box<Map>),
    Local(Arc<LocalMap>),
}

/// A map that reads the frame in which it stands. It is equal only to itself.
#[derive(Debug)]
pub struct LocalMap {
    pub rule: MapRule,
    pub formula: Expr,
    /// As in a [`Definition`].
    pub nonlinear_term: Option<Span>,
}

#[derive(Debug)]
pub enum MapRule {
    /// It sees the argument in the next element slot.
    Image(Elem),
    /// One row, of the coefficients of x, x^q, ..., x^(q^(n-1)).
    Coefficients(Matrix),
}

impl PartialEq for LocalMap {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for LocalMap {}

impl Hash for LocalMap {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.formula.span.hash(state)
    }
}

/// The arguments of each sort, in the order of their slots.
#[derive(Clone, Debug)]
pub struct Call {
    pub definition: DefId,
    pub indices: Vec<Int>,
    pub sets: Vec<Set>,
    pub elements: Vec<Elem>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// A call has the sort of this body.
    pub body: Term,
    /// Whether the body calls the definition itself. It calls no later one.
    pub recursive: bool,
    /// For a possible map: the first term that is not plainly q-linear in the last element parameter. Where
    /// it is used as a linear map, an engine must then test linearity, and blame this term if the test fails.
    pub nonlinear_term: Option<Span>,
    pub span: Span,
}

/// A term of any sort.
#[derive(Clone, Debug)]
pub enum Term {
    Int(Int),
    Set(Set),
    Elem(Elem),
    Matrix(Matrix),
    Map(Map),
    Cond(Cond),
    Elements(ElementSet),
}

impl Int {
    pub fn literal(value: i64, span: Span) -> Int {
        Int { kind: IntKind::Literal(value.into()), span }
    }

    pub fn then(self, operator: Operator, operand: Int) -> Int {
        let span = self.span;
        Int { kind: IntKind::Chain(self.into(), vec![(operator, operand)]), span }
    }

    /// Its value, if it is a small literal with or without a sign.
    pub fn constant(&self) -> Option<i64> {
        match &self.kind {
            IntKind::Literal(value) => value.small(),
            IntKind::Neg(inner) => inner.constant()?.checked_neg(),
            _ => None,
        }
    }
}

impl Elem {
    pub fn integer(value: i64, span: Span) -> Elem {
        Elem { kind: ElemKind::Number(Int::literal(value, span)), span }
    }

    /// This formula with `value` in the next element slot: a sum over that one element.
    pub fn with_bound(self, value: Elem) -> Elem {
        let span = self.span;
        let only = ElementSet {
            name: "x".into(),
            source: ElementSource::Listed(vec![value]),
            condition: None,
            span,
        };
        Elem { kind: ElemKind::Total(Fold::Sum, only.into(), self.into()), span }
    }

    /// Its value, if it is a small literal.
    pub fn small(&self) -> Option<i64> {
        if let ElemKind::Number(int) = &self.kind { int.constant() } else { None }
    }

    /// The condition of which it is the [indicator](Elem::indicator).
    pub fn indicated(&self) -> Option<&Cond> {
        let ElemKind::If(condition, then, otherwise) = &self.kind else { return None };
        (then.small() == Some(1) && otherwise.small() == Some(0)).then_some(condition)
    }

    /// The L of `det(L)`.
    pub fn determinant_of(&self) -> Option<&Map> {
        let ElemKind::Det(matrix) = &self.kind else { return None };
        if let Matrix::Dickson(map) = &**matrix { Some(map) } else { None }
    }

    /// 1 where the condition holds, and 0 elsewhere.
    pub fn indicator(condition: Cond, span: Span) -> Elem {
        let [one, zero] = [1, 0].map(|value| Box::new(Elem::integer(value, span)));
        Elem { kind: ElemKind::If(condition.into(), one, zero), span }
    }
}

impl Cond {
    pub fn negated(self) -> Cond {
        if let Cond::Not(inner) = self { *inner } else { Cond::Not(self.into()) }
    }

    /// That the degree has a residue, which comes before its modulus.
    pub fn on_degree(class: [usize; 2]) -> Cond {
        let [residue, modulus] = class.map(|own| Int::literal(own as i64, Span::default()));
        Cond::Compare(
            Relation::Equal,
            Int { kind: IntKind::Degree, span: Span::default() }.then(Operator::Mod, modulus),
            residue,
        )
    }

    pub fn in_characteristic(p: u64) -> Cond {
        let span = Span::default();
        Cond::Compare(
            Relation::Equal,
            Int { kind: IntKind::Characteristic, span },
            Int::literal(p as i64, span),
        )
    }

    /// A prime and a truth, if all that it says is whether the characteristic is that prime.
    pub fn on_characteristic(&self) -> Option<(u64, bool)> {
        let (relation, left, right) = match self {
            Cond::Not(inner) => return inner.on_characteristic().map(|(p, truth)| (p, !truth)),
            Cond::Compare(relation @ (Relation::Equal | Relation::Unequal), left, right) => {
                (relation, left, right)
            }
            _ => return None,
        };
        if let IntKind::Characteristic = left.kind {
            return Some((right.constant()?.try_into().ok()?, *relation == Relation::Equal));
        }
        let IntKind::Chain(first, rest) = &left.kind else { return None };
        let (IntKind::Q, [(Operator::Mod, divisor)]) = (&first.kind, &rest[..]) else { return None };
        let p = u64::try_from(divisor.constant()?).ok().filter(|own| is_prime(*own))?;
        match right.constant()? {
            0 => Some((p, *relation == Relation::Equal)),
            1 if p == 2 => Some((p, *relation != Relation::Equal)),
            _ => None,
        }
    }

    /// `later` is read only where `earlier` holds.
    pub fn after(earlier: Option<Cond>, later: Cond) -> Cond {
        match earlier {
            Some(earlier) => Cond::Connected(Connective::And, vec![earlier, later]),
            None => later,
        }
    }
}

impl Definition {
    // The checker makes a call only at the sort of the body, so the accessors below cannot miss.

    pub fn int(&self) -> &Int {
        let Term::Int(body) = &self.body else { unreachable!("{} is no integer", self.name) };
        body
    }

    pub fn set(&self) -> &Set {
        let Term::Set(body) = &self.body else { unreachable!("{} is no set", self.name) };
        body
    }

    pub fn elem(&self) -> &Elem {
        let Term::Elem(body) = &self.body else { unreachable!("{} is no element", self.name) };
        body
    }

    pub fn matrix(&self) -> &Matrix {
        let Term::Matrix(body) = &self.body else { unreachable!("{} is no matrix", self.name) };
        body
    }
}

impl Map {
    /// The map under any inversions.
    pub fn uninverted(&self) -> &Map {
        if let Map::Inverse(inner) = self { inner.uninverted() } else { self }
    }

    /// Its definition, unless it reads a frame.
    pub fn definition(&self) -> Option<DefId> {
        if let Map::Defined(id) = self.uninverted() { Some(*id) } else { None }
    }

    /// Its image, in the frame in which the map stands.
    pub fn at(&self, argument: Elem, span: Span) -> Elem {
        let kind = match self {
            Map::Inverse(inner) => ElemKind::Preimage((**inner).clone(), argument.into()),
            Map::Defined(id) => ElemKind::Call(Call {
                definition: *id,
                indices: vec![],
                sets: vec![],
                elements: vec![argument],
                span,
            }),
            Map::Local(local) => match &local.rule {
                MapRule::Image(image) => return image.clone().with_bound(argument),
                MapRule::Coefficients(row) => {
                    let conjugates = Matrix::Unary(
                        MatrixOperation::Moore,
                        Matrix::Rows(vec![vec![argument]], span).into(),
                        span,
                    );
                    ElemKind::Det(Matrix::Product([row.clone(), conjugates].into(), span).into())
                }
            },
        };
        Elem { kind, span }
    }

    /// The first term that is not plainly q-linear.
    pub fn nonlinear_term(&self, definitions: &[Definition]) -> Option<Span> {
        match self {
            Map::Defined(id) => definitions[id.0].nonlinear_term,
            Map::Inverse(inner) => inner.nonlinear_term(definitions),
            Map::Local(local) => local.nonlinear_term,
        }
    }

    pub fn formula(&self, definitions: &[Definition]) -> Expr {
        match self {
            Map::Defined(id) => Expr::name(definitions[id.0].name.clone()),
            Map::Inverse(inner) => Expr::call("inverse", vec![inner.formula(definitions)]),
            Map::Local(local) => local.formula.clone(),
        }
    }
}
