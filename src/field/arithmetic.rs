//! A field and its operations, on whichever back end suits its characteristic.

use std::fmt;
use std::iter::successors;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rand_core::RngCore;
use rustc_hash::FxHashMap;

use super::element::{Element, Packing};
use super::kernel::Instructions;
use super::modulus::{self, ModulusError};
use super::prime::{PrimePower, neg_mod};
use super::ring::{Ring, quotient_ring};

/// A GF(p)-linear map as the images of 1, t, t^2, ..., computed on first use.
type LazyMap = OnceLock<Vec<Element>>;

/// GF(q^n) over GF(q).
pub struct Field {
    q: PrimePower,
    n: usize,
    modulus: Vec<u64>,
    ring: Box<dyn Ring>,
    packing: Packing,
    zero: Element,
    one: Element,
    /// Entry j raises to the power q^(2^j).
    frobenius_powers: Vec<LazyMap>,
    trace: LazyMap,
}

impl Field {
    /// GF(q^n), for n >= 1, with the standard modulus that the `modulus` module describes.
    pub fn standard(q: PrimePower, n: usize) -> Arc<Field> {
        type Slot = Arc<OnceLock<Arc<Field>>>;
        static FIELDS: LazyLock<Mutex<FxHashMap<(PrimePower, usize), Slot>>> = LazyLock::new(Mutex::default);

        assert!(n > 0, "a field has positive degree");
        // The lock is not held during the search, so other fields do not wait for it.
        let slot = FIELDS.lock().unwrap_or_else(PoisonError::into_inner).entry((q, n)).or_default().clone();
        Arc::clone(slot.get_or_init(|| {
            let modulus = modulus::standard(q.prime(), n * q.exponent() as usize);
            Arc::new(Field::new(q, modulus, Instructions::fastest()))
        }))
    }

    /// The extension of GF(q) defined by a polynomial over GF(p), with its coefficients lowest first.
    pub fn with_modulus(q: PrimePower, coefficients: &[u64]) -> Result<Field, ModulusError> {
        Ok(Field::new(q, modulus::checked(q, coefficients)?, Instructions::fastest()))
    }

    pub(super) fn new(q: PrimePower, modulus: Vec<u64>, instructions: Instructions) -> Field {
        let n = (modulus.len() - 1) / q.exponent() as usize;
        let ring = quotient_ring(q.prime(), &modulus, instructions);
        Field {
            q,
            n,
            modulus,
            packing: ring.packing(),
            zero: ring.pack(&[]),
            one: ring.pack(&[1]),
            ring,
            frobenius_powers: vec![LazyMap::new(); n.ilog2() as usize + 1],
            trace: LazyMap::new(),
        }
    }

    pub fn q(&self) -> PrimePower {
        self.q
    }

    /// The degree over GF(q).
    pub fn n(&self) -> usize {
        self.n
    }

    pub fn characteristic(&self) -> u64 {
        self.q.prime()
    }

    /// The degree over GF(p).
    pub fn absolute_degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn order(&self) -> BigUint {
        num_traits::pow(BigUint::from(self.q.value()), self.n)
    }

    /// Monic, lowest coefficient first.
    pub fn modulus(&self) -> &[u64] {
        &self.modulus
    }

    pub fn zero(&self) -> Element {
        self.zero.clone()
    }

    pub fn one(&self) -> Element {
        self.one.clone()
    }

    /// The root t of the modulus.
    pub fn root(&self) -> Element {
        match self.modulus[..] {
            [constant, _] => self.integer(neg_mod(constant, self.characteristic())),
            _ => self.ring.pack(&[0, 1]),
        }
    }

    /// `value` mod p.
    pub fn integer(&self, value: u64) -> Element {
        self.ring.pack(&[value % self.characteristic()])
    }

    /// `value` mod p.
    pub fn big_integer(&self, value: &BigInt) -> Element {
        let residue = value.mod_floor(&self.characteristic().into());
        self.integer(residue.iter_u64_digits().next().unwrap_or(0))
    }

    /// The polynomial in t with these coefficients, lowest first; there may be any number, of any size.
    pub fn element(&self, coefficients: &[u64]) -> Element {
        let p = self.characteristic();
        if coefficients.len() <= self.absolute_degree() && coefficients.iter().all(|&c| c < p) {
            return self.ring.pack(coefficients);
        }
        let root = self.root();
        coefficients.iter().rfold(self.zero(), |sum, &c| self.add(&self.mul(&sum, &root), &self.integer(c)))
    }

    /// All `absolute_degree` coefficients, lowest first.
    pub fn coefficients(&self, a: &Element) -> Vec<u64> {
        (0..self.absolute_degree()).map(|place| self.coefficient(a, place)).collect()
    }

    /// The coefficient of t^`place`.
    pub fn coefficient(&self, a: &Element, place: usize) -> u64 {
        self.packing.coefficient(a, place)
    }

    /// About the memory that an element takes.
    pub fn element_bytes(&self) -> usize {
        size_of::<Element>() + if self.zero.0.spilled() { size_of_val(&self.zero.0[..]) } else { 0 }
    }

    /// A uniformly random element, the same on every back end.
    pub fn random(&self, rng: &mut impl RngCore) -> Element {
        let (p, degree) = (self.characteristic(), self.absolute_degree());
        if p == 2 {
            let mut element = self.zero();
            for (index, word) in element.0.iter_mut().enumerate() {
                *word = rng.next_u64() >> (64 * (index + 1)).saturating_sub(degree);
            }
            return element;
        }
        let draws = std::iter::repeat_with(|| rng.next_u64() >> p.leading_zeros());
        self.ring.pack(&draws.filter(|&c| c < p).take(degree).collect::<Vec<_>>())
    }

    #[inline]
    pub fn is_zero(&self, a: &Element) -> bool {
        a.0.iter().all(|&word| word == 0)
    }

    #[inline]
    pub fn add(&self, a: &Element, b: &Element) -> Element {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }

    #[inline]
    pub fn add_assign(&self, sum: &mut Element, term: &Element) {
        self.packing.add(sum, term);
    }

    #[inline]
    pub fn sub(&self, a: &Element, b: &Element) -> Element {
        let mut difference = a.clone();
        self.packing.sub(&mut difference, b);
        difference
    }

    pub fn neg(&self, a: &Element) -> Element {
        self.sub(&self.zero, a)
    }

    #[inline]
    pub fn mul(&self, a: &Element, b: &Element) -> Element {
        self.ring.mul(a, b)
    }

    /// The row operation: adds `factor * terms[i]` to `sums[i]`, as far as both reach. Zeros cost little.
    pub fn add_multiple(&self, sums: &mut [Element], factor: &Element, terms: &[Element]) {
        self.ring.add_multiple(sums, factor, terms);
    }

    /// Adds `factor * X^shift * term` to the polynomial `sum`, and trims it.
    pub fn add_shifted(&self, sum: &mut Vec<Element>, factor: &Element, shift: usize, term: &[Element]) {
        if !term.is_empty() {
            sum.resize(sum.len().max(shift + term.len()), self.zero());
            self.add_multiple(&mut sum[shift..], factor, term);
        }
        self.trim(sum);
    }

    /// Drops the leading zeros of a polynomial, whose coefficients are lowest first.
    pub fn trim(&self, polynomial: &mut Vec<Element>) {
        while polynomial.pop_if(|top| self.is_zero(top)).is_some() {}
    }

    /// `None` for zero.
    pub fn inv(&self, a: &Element) -> Option<Element> {
        self.ring.invert(a).ok()
    }

    /// 0^0 is 1.
    pub fn pow(&self, a: &Element, exponent: &BigUint) -> Element {
        match exponent.bits() {
            0 => self.one(),
            bits => self.ring.pow(a, &mut (0..bits - 1).rev().map(|bit| exponent.bit(bit))),
        }
    }

    /// a^(q^k).
    pub fn conjugate(&self, a: &Element, k: usize) -> Element {
        let k = k % self.n;
        let mut levels = (0..self.frobenius_powers.len()).filter(|level| k >> level & 1 == 1);
        let Some(first) = levels.next() else { return a.clone() };
        levels.fold(self.frobenius_power(a, first), |image, level| self.frobenius_power(&image, level))
    }

    /// Each element to the power q^k.
    pub fn conjugate_all(&self, elements: &[Element], k: usize) -> Vec<Element> {
        elements.iter().map(|a| self.conjugate(a, k)).collect()
    }

    /// a, a^q, a^(q^2), ..., without end.
    pub fn conjugates(&self, a: &Element) -> impl Iterator<Item = Element> + use<'_> {
        let (mut conjugate, mut step) = (a.clone(), 0);
        std::iter::repeat_with(move || {
            conjugate = self.conjugate(&conjugate, std::mem::replace(&mut step, 1));
            conjugate.clone()
        })
    }

    /// a^(q^(2^level)).
    fn frobenius_power(&self, a: &Element, level: usize) -> Element {
        let squarings = (self.q.exponent() as usize) << level;
        if self.characteristic() == 2 && squarings <= 1 + self.absolute_degree() / 32 {
            return (1..squarings).fold(self.ring.square(a), |power, _| self.ring.square(&power));
        }
        let images = self.frobenius_powers[level].get_or_init(|| {
            let root = self.root();
            self.powers(&match level {
                0 => self.ring.pow_u64(&root, self.q.value()),
                _ => self.frobenius_power(&self.frobenius_power(&root, level - 1), level - 1),
            })
            .collect()
        });
        self.ring.apply(images, a)
    }

    /// 1, a, a^2, ..., as many as the absolute degree.
    pub fn powers(&self, a: &Element) -> impl Iterator<Item = Element> {
        successors(Some(self.one()), move |power| Some(self.mul(power, a))).take(self.absolute_degree())
    }

    /// The trace to GF(q).
    pub fn trace(&self, a: &Element) -> Element {
        let images = self.trace.get_or_init(|| {
            self.powers(&self.root()).map(|power| self.fold_conjugates(&power, Field::add)).collect()
        });
        self.ring.apply(images, a)
    }

    /// The norm to GF(q).
    pub fn norm(&self, a: &Element) -> Element {
        self.fold_conjugates(a, Field::mul)
    }

    /// The sum or product of all n conjugates, by doubling.
    fn fold_conjugates(&self, a: &Element, join: fn(&Field, &Element, &Element) -> Element) -> Element {
        // `block` joins the first 2^level conjugates, and `total` the first n mod 2^level.
        let (mut block, mut total) = (a.clone(), None);
        let top = self.n.ilog2() as usize;
        let prepend = |block: &Element, rest: Option<&Element>, level| match rest {
            Some(rest) => join(self, block, &self.frobenius_power(rest, level)),
            None => block.clone(),
        };
        for level in 0..top {
            if self.n >> level & 1 == 1 {
                total = Some(prepend(&block, total.as_ref(), level));
            }
            block = prepend(&block, Some(&block), level);
        }
        prepend(&block, total.as_ref(), top)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Field) -> bool {
        self.q == other.q && self.modulus == other.modulus
    }
}

impl Eq for Field {}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({}^{}) modulus {}", self.q.value(), self.n, self.format_modulus("t"))
    }
}
