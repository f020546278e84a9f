//! Laurent polynomials in the conjugates at fixed offsets from one position, the anchor.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::automata::{Lane, MAX_DIGIT, Scalars, Weight};
use crate::proof::index::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// A variable's conjugate, at an offset from the anchor.
    Conjugate(Lane, i128),
    /// An earlier term of the recurrence being solved, by its number, conjugated by an offset.
    Earlier(usize, i128),
    /// A value in GF(q), by its place among the prover's atoms.
    Atom(usize),
}

/// The non-zero exponent of each symbol.
pub type Monomial = BTreeMap<Symbol, i64>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Local {
    /// Without a whole constant or multiple of n, and zero if no symbol has an offset.
    anchor: Form,
    /// Sorted, with no zero weight.
    terms: Vec<(Monomial, Weight)>,
}

/// The coefficients, and q if it is a number.
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    pub scalars: Scalars,
    pub q: Option<u64>,
}

impl Symbol {
    pub fn is_atom(self) -> bool {
        matches!(self, Symbol::Atom(_))
    }

    fn moved(self, by: i128) -> Symbol {
        match self {
            Symbol::Conjugate(lane, offset) => Symbol::Conjugate(lane, offset + by),
            Symbol::Earlier(number, offset) => Symbol::Earlier(number, offset + by),
            Symbol::Atom(_) => self,
        }
    }
}

impl Local {
    pub fn constant(weight: Weight) -> Local {
        Local::term(Monomial::new(), weight)
    }

    pub fn symbol(symbol: Symbol) -> Local {
        Local::term(Monomial::from([(symbol, 1)]), Weight::ONE)
    }

    /// Anchored at position 0.
    pub fn term(monomial: Monomial, weight: Weight) -> Local {
        Local {
            anchor: Form::default(),
            terms: (!weight.is_zero()).then_some((monomial, weight)).into_iter().collect(),
        }
    }

    pub fn anchor(&self) -> &Form {
        &self.anchor
    }

    pub fn terms(&self) -> &[(Monomial, Weight)] {
        &self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn as_constant(&self) -> Option<Weight> {
        match &self.terms[..] {
            [] => Some(Weight::ZERO),
            [(monomial, weight)] if monomial.is_empty() => Some(weight.clone()),
            _ => None,
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.terms.iter().flat_map(|(monomial, _)| monomial.keys().copied())
    }

    /// Whether it plainly lies in GF(q).
    pub fn is_invariant(&self) -> bool {
        self.symbols().all(Symbol::is_atom)
    }

    /// The least and greatest offset of a conjugate.
    pub fn offsets(&self) -> (i128, i128) {
        let offset = |symbol| if let Symbol::Conjugate(_, offset) = symbol { Some(offset) } else { None };
        self.symbols().filter_map(offset).minmax().into_option().unwrap_or_default()
    }

    /// The power q^index.
    pub fn conjugate(&self, index: &Form) -> Local {
        if self.is_invariant() {
            return self.clone();
        }
        let (anchor, by) = (&self.anchor + index).split_offset();
        let moved =
            |monomial: &Monomial| monomial.iter().map(|(symbol, &power)| (symbol.moved(by), power)).collect();
        Local {
            anchor,
            terms: self.terms.iter().map(|(monomial, weight)| (moved(monomial), weight.clone())).collect(),
        }
    }

    /// The same terms, around position 0.
    pub fn unanchored(&self) -> Local {
        Local { anchor: Form::default(), terms: self.terms.clone() }
    }

    fn common_anchor<'a>(&'a self, other: &'a Local) -> Option<&'a Form> {
        match (self.anchor == other.anchor || other.is_invariant(), self.is_invariant()) {
            (true, _) => Some(&self.anchor),
            (_, true) => Some(&other.anchor),
            _ => None,
        }
    }
}

impl Ring {
    pub fn local(self, anchor: &Form, mut terms: Vec<(Monomial, Weight)>) -> Local {
        self.scalars.collect(&mut terms);
        let local = Local { anchor: anchor.clone(), terms };
        if local.is_invariant() { local.unanchored() } else { local }
    }

    /// `None` when the anchors differ.
    pub fn add(self, a: &Local, b: &Local) -> Option<Local> {
        Some(self.local(a.common_anchor(b)?, a.terms.iter().chain(&b.terms).cloned().collect()))
    }

    /// `None` when the anchors differ, or an exponent grows too large.
    pub fn multiply(self, a: &Local, b: &Local) -> Option<Local> {
        let anchor = a.common_anchor(b)?;
        let products = itertools::iproduct!(&a.terms, &b.terms).map(|((x, u), (y, v))| {
            let mut product = x.clone();
            y.iter().try_for_each(|(&symbol, &power)| self.raise(&mut product, symbol, power))?;
            Some((product, self.scalars.multiply(u, v)))
        });
        Some(self.local(anchor, products.collect::<Option<_>>()?))
    }

    /// The reciprocal of a single term in conjugates alone.
    pub fn invert(self, a: &Local) -> Option<Local> {
        let [(monomial, weight)] = &a.terms[..] else { return None };
        let inverse = |(&symbol, &power): (&Symbol, &i64)| {
            matches!(symbol, Symbol::Conjugate(..)).then_some((symbol, -power))
        };
        let term = (monomial.iter().map(inverse).collect::<Option<_>>()?, self.scalars.invert(weight)?);
        Some(self.local(&a.anchor, vec![term]))
    }

    /// Uses v^q = v[1], which for an atom is the atom itself, to keep exponents below q in size.
    fn raise(self, monomial: &mut Monomial, symbol: Symbol, by: i64) -> Option<()> {
        let total = monomial.remove(&symbol).unwrap_or(0) + by;
        let q = self.q.and_then(|q| i64::try_from(q).ok()).unwrap_or(i64::MAX);
        monomial.extend((total % q != 0).then_some((symbol, total % q)));
        match total / q {
            0 => (total.abs() <= MAX_DIGIT).then_some(()),
            carry => self.raise(monomial, symbol.moved(1), carry),
        }
    }
}
