//! Zeros of a function from the field to rows of elements, if it is affine over GF(p).

use super::draw::Draw;
use crate::field::{Element, Field};
use crate::term::Stop;

/// The image is taken to be spanned once random directions that add nothing have a chance below 2^-this.
const CONFIDENCE_BITS: u32 = 12;

/// A change of the function's values, followed by the change of the argument that causes it.
struct Pivot {
    row: Vec<Element>,
    /// The element and the coefficient at which this row is 1 and all later ones are 0.
    place: (usize, usize),
}

/// A uniformly random zero. The function gives `None` where it is undefined. If it is not affine after
/// all, the answer may be anything.
pub(super) fn zero(
    field: &Field,
    draw: &mut Draw,
    mut function: impl FnMut(&Element) -> Result<Option<Vec<Element>>, Stop>,
) -> Result<Option<Element>, Stop> {
    let start = draw.uniform();
    let Some(origin) = function(&start)? else { return Ok(None) };
    let mut change = |direction: Element| -> Result<Option<Vec<Element>>, Stop> {
        let values = function(&field.add(&start, &direction))?;
        Ok(values.map(|values| {
            values.iter().zip(&origin).map(|(a, b)| field.sub(a, b)).chain([direction]).collect()
        }))
    };

    let (u, v) = (draw.uniform(), draw.uniform());
    let (Some(both), Some(first), Some(second)) = (change(field.add(&u, &v))?, change(u)?, change(v)?) else {
        return Ok(None);
    };
    if !first.iter().zip(&second).map(|(a, b)| field.add(a, b)).eq(both) {
        return Ok(None);
    }

    let width = origin.len();
    let mut target = [&origin[..], std::slice::from_ref(&start)].concat();
    let mut pivots: Vec<Pivot> = Vec::new();
    let mut patience = CONFIDENCE_BITS.div_ceil(field.characteristic().ilog2());
    while first_place(field, &target[..width]).is_some() {
        let Some(mut row) = change(draw.uniform())? else { return Ok(None) };
        pivots.iter().for_each(|pivot| pivot.clear(field, &mut row));
        if let Some(pivot) = Pivot::new(field, &row) {
            pivot.clear(field, &mut target);
            pivots.push(pivot);
        } else if patience == 0 {
            return Ok(None);
        } else {
            patience -= 1;
        }
    }
    Ok(target.pop())
}

impl Pivot {
    /// `None` if the row changes no value.
    fn new(field: &Field, row: &[Element]) -> Option<Pivot> {
        let place = first_place(field, &row[..row.len() - 1])?;
        let scale = field.inv(&field.integer(field.coefficient(&row[place.0], place.1)))?;
        Some(Pivot { row: row.iter().map(|entry| field.mul(&scale, entry)).collect(), place })
    }

    fn clear(&self, field: &Field, row: &mut [Element]) {
        let factor = field.coefficient(&row[self.place.0], self.place.1);
        row.iter_mut().zip(&self.row).for_each(|(entry, own)| field.subtract_times(entry, factor, own));
    }
}

/// The first coefficient that is not zero.
fn first_place(field: &Field, values: &[Element]) -> Option<(usize, usize)> {
    let element = values.iter().position(|value| !field.is_zero(value))?;
    Some((element, field.coefficients(&values[element]).iter().position(|&c| c != 0)?))
}
