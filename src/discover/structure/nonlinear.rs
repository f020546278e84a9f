//! An invertible linear map plus a part that is not linear, but whose value at the solution can be had first.

use super::bench::equal;
use super::operator::Operator;
use super::solver::{Halt, Solved, Solver};
use super::tidy::Monomial;
use crate::argument::Move;
use crate::syntax::Expr;

impl Solver<'_> {
    pub fn nonlinear(&mut self, image: &Expr, operator: Operator) -> Solved<Expr> {
        let (linear, rest) =
            (Operator::of(&operator.band, &operator.traces), self.tidy.sum(operator.rest.clone()));
        let known = self.through_a_factor(image, &linear, &rest)?;
        if known.is_none()
            && let Some(inverse) = self.attempt(|solver| solver.by_translator(image, &operator))?
        {
            return Ok(inverse);
        }
        let undo =
            self.unless_singular(|solver| solver.linear(&linear))?.ok_or(Halt::Unknown)?.image(&self.tidy);
        let value = known.map_or_else(|| self.at(&rest, &self.named(&undo)), Ok)?;
        let inverse = self.at(&undo, &self.tidy.sub(&self.x(), &value))?;
        self.moves.push(Move::Triangular { linear: linear.image(&self.x(), &self.tidy), rest });
        if self.undoes(&inverse, image) { Ok(inverse) } else { Err(Halt::Unknown) }
    }

    /// The value of `rest`, if it reads x through a part that the map only scales (Akbary, Ghioca and Wang).
    fn through_a_factor(&self, image: &Expr, linear: &Operator, rest: &Expr) -> Solved<Option<Expr>> {
        let tidy = &self.tidy;
        let signed = |sign: i64| {
            let turns = linear.band.iter().map(|term| {
                tidy.mul(&term.coefficient, &Expr::integer(if term.place.is(0) { 1 } else { sign }))
            });
            tidy.sum(turns)
        };
        for [outer, inner] in self.bottlenecks(rest) {
            let moved = self.at(&inner, &self.named(image))?;
            if let Some(factor) = [1, -1]
                .map(signed)
                .iter()
                .find(|factor| self.always(&equal(&moved, &tidy.mul(factor, &inner))))
            {
                return Ok(tidy.at(&outer, &tidy.div(&inner, factor)));
            }
        }
        Ok(None)
    }

    /// B(x) + g*f(x), where f(x + u*k) = f(x) + u*b for the k with B(k) = g (Kyureghyan).
    fn by_translator(&mut self, image: &Expr, operator: &Operator) -> Solved<Expr> {
        let (tidy, x) = (&self.tidy.clone(), &self.x());
        let Monomial { coefficient, mut factors } = tidy.monomial(&operator.rest[0]);
        factors.retain(|own| !tidy.reads_argument(&own.0));
        let direction = tidy.written(&Monomial { coefficient, factors });
        let traces = operator.traces.iter().map(|own| tidy.mul(&own.outer, &own.of(x, tidy)));
        let function = tidy.sum(traces.chain(operator.rest.clone()).map(|own| tidy.div(&own, &direction)));
        let undo =
            self.unless_singular(|solver| solver.band(&operator.band))?.ok_or(Halt::Unknown)?.image(tidy);
        let translator = self.simplest(&self.at(&undo, &direction)?);
        let at = |value: &Expr| tidy.at(&function, value).ok_or(Halt::Unknown);
        let change = tidy.sub(&at(&tidy.add(x, &translator))?, &function);
        let slope = match self.constant(&change) {
            Some(slope) => Expr::integer(slope),
            None => self.simplest(&tidy.sub(&at(&translator)?, &at(&Expr::integer(0))?)),
        };
        if !tidy.reads_argument(&function) || !self.always(&equal(&change, &slope)) {
            return Err(Halt::Unknown);
        }
        let (determinant, start) = (tidy.add(&Expr::integer(1), &slope), self.named(&undo));
        self.unless_singular(|solver| solver.require(&determinant))?.ok_or(Halt::Unknown)?;
        let inverse = tidy.sub(&start, &tidy.div(&tidy.mul(&translator, &at(&start)?), &determinant));
        self.moves.push(Move::Translator { function: function.clone(), translator, slope });
        if self.undoes(&inverse, image) { Ok(inverse) } else { Err(Halt::Unknown) }
    }
}
