//! Determinants of general matrices, by Gaussian elimination.

use super::{Element, Field};
use crate::limits::{Budget, Limit};

/// The determinant of a square matrix; 1 for the empty one.
pub fn determinant(field: &Field, mut rows: Vec<Vec<Element>>, budget: &Budget) -> Result<Element, Limit> {
    let mut det = field.one();
    for column in 0..rows.len() {
        let mut pivots = rows.iter().enumerate().skip(column);
        let Some((place, inverse)) = pivots.find_map(|(place, row)| Some((place, field.inv(&row[column])?)))
        else {
            return Ok(field.zero());
        };
        if place != column {
            rows.swap(place, column);
            det = field.neg(&det);
        }
        let (pivot_row, scale) = (std::mem::take(&mut rows[column]), field.neg(&inverse));
        det = field.mul(&det, &pivot_row[column]);
        for row in rows[column + 1..].iter_mut().filter(|row| !field.is_zero(&row[column])) {
            budget.check()?;
            let factor = field.mul(&row[column], &scale);
            field.add_multiple(&mut row[column + 1..], &factor, &pivot_row[column + 1..]);
        }
    }
    Ok(det)
}
