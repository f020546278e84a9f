//! Formulas tried at sampled points. That guides the search, and shows nothing: only the judge does.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;

use super::definitions::Definitions;
use super::place::Place;
use super::tidy::Tidy;
use crate::check::{self, Program};
use crate::discover::topic::Topic;
use crate::field::Element;
use crate::judge::Inquiry;
use crate::limits::Budget;
use crate::numeric::Probe;
use crate::syntax::{
    Connective, Declared, Expr, Head, Ident, Kind, Name, Question, Relation, StatementKind, Subject, Verb,
};
use crate::term::{Int, IntKind, Term, VarId, VariableKind};

/// About so many points are drawn, at no fewer degrees than this.
const POINTS: usize = 360;
const DEGREES: usize = 12;
const LAST_DEGREE: usize = 64;
/// A rare condition gets so many points at each of so many degrees.
const AIMED_POINTS: usize = 3;
const AIMED_DEGREES: usize = 4;
const MAX_INSTANCES: usize = 256;
/// A map that is not linear is tried only in fields of up to this order.
const MAX_ORDER: usize = 1024;

pub struct Spot {
    pub probe: Probe,
    pub permutes: bool,
}

pub type Spots = [Rc<Spot>];

pub struct Bench<'t> {
    pub topic: &'t Topic<'t>,
    pub tidy: Tidy,
    /// The map that is asked about.
    pub map: Expr,
    /// With the argument declared.
    pub preamble: Vec<StatementKind>,
    /// The name that sums run over, and those for the sums and products within them.
    pub indices: [Name; 3],
    /// Those of the search so far.
    pub definitions: RefCell<Definitions>,
    budget: Budget,
}

/// A formula, ready to be evaluated.
pub struct Reading<'b> {
    program: Option<Program>,
    budget: &'b Budget,
}

impl Reading<'_> {
    /// A condition has the value 1 or 0.
    pub fn at(&self, spot: &Spot) -> Option<Element> {
        self.value(&spot.probe)
    }

    pub fn holds(&self, spot: &Spot) -> Option<bool> {
        self.at(spot).map(|value| !spot.probe.field.is_zero(&value))
    }

    pub fn makes_sense(&self) -> bool {
        self.program.is_some()
    }

    fn value(&self, probe: &Probe) -> Option<Element> {
        let program = self.program.as_ref()?;
        probe.value(&program.claim(&program.statements[0]), self.budget)
    }
}

pub fn equal(left: &Expr, right: &Expr) -> Expr {
    Expr::compare(left.clone(), Relation::Equal, right.clone())
}

pub fn applied(map: &Expr, argument: &Expr) -> Expr {
    Kind::Call(map.clone().into(), vec![argument.clone()]).into()
}

impl<'t> Bench<'t> {
    /// `None` if the script hides a name that answers need.
    pub fn new(topic: &'t Topic<'t>, map: &Expr) -> Option<Bench<'t>> {
        let Inquiry { program, statement, claim, budget, .. } = &topic.inquiry;
        if ["tr", "N", "gcd", "permutes"].iter().any(|name| topic.hides(name)) {
            return None;
        }
        let ((argument, declared), mut preamble) = (topic.argument(), topic.preamble());
        preamble.extend(declared.map(|name| StatementKind::Var(vec![Declared::element(Ident::new(name))])));
        let indices: [Name; 3] = topic.fresh_names(&["i", "j", "k", "l"]).next_array()?;
        let written = preamble
            .iter()
            .flat_map(StatementKind::formulas)
            .chain(statement.syntax.head.formulas())
            .chain([map]);
        let parts = written.flat_map(Expr::descendants).collect_vec();
        let bound = parts.iter().flat_map(|part| match &part.kind {
            Kind::Big(_, bound, _) => bound.names().map(|own| own.name.clone()).collect(),
            _ => Vec::new(),
        });
        let fields = claim.fields;
        let named = parts
            .iter()
            .filter_map(|part| part.as_name())
            .map(Name::from)
            .chain(claim.binders.iter().map(|own| own.name.clone()));
        let named = named.chain([fields.degree_name.clone(), fields.q_name.clone()]).unique();
        let is_integer =
            |name: &Name| matches!(program.lower(statement, &Expr::name(name.clone())), Ok(Term::Int(_)));
        let integers = named
            .filter(is_integer)
            .chain(bound)
            .chain(indices.clone())
            .chain(["gcd", "min", "max"].map(Name::from));
        let is_ground = |order: &Int| {
            matches!(order.kind, IntKind::Q)
                || fields.q.is_some_and(|q| order.constant() == Some(q.value() as i64))
        };
        let scalars = claim.variables.iter().filter(|own| own.subfield.as_ref().is_some_and(is_ground));
        let degree = match &program.scope(statement).syntax.order.kind {
            Kind::Power(_, exponent) if exponent.as_integer().is_some() => (**exponent).clone(),
            _ => Expr::name(fields.degree_name.clone()),
        };
        let tidy = Tidy {
            q: fields.q,
            characteristic: claim.characteristic(),
            ground: Expr::name(fields.q_name.clone()),
            degree: Place(degree),
            argument: argument.as_name()?.into(),
            merges_powers: claim.binders.is_empty(),
            integers: integers.collect(),
            scalars: BTreeSet::from_iter(scalars.map(|own| own.name.clone())),
            units: claim.variables.iter().filter(|own| own.nonzero).map(|own| own.name.clone()).collect(),
        };
        let mut budget = (*budget).clone();
        (budget.limits.elements, budget.progress) = (MAX_ORDER, Default::default());
        Some(Bench {
            topic,
            tidy,
            map: map.clone(),
            preamble,
            indices,
            definitions: Default::default(),
            budget,
        })
    }

    pub fn head(&self) -> Head {
        Head { name: None, ..self.topic.inquiry.statement.syntax.head.clone() }
    }

    pub fn permutes(&self) -> Expr {
        Expr::call("permutes", vec![self.map.clone()])
    }

    pub fn is_stopped(&self) -> bool {
        self.budget.check().is_err()
    }

    /// The variables that are single elements, but for the argument.
    pub fn variables(&self) -> Vec<Expr> {
        let is_read = |name: &str| {
            let mut formulas = self.preamble.iter().flat_map(StatementKind::formulas).chain([&self.map]);
            *name != *self.tidy.argument && formulas.any(|own| own.mentions(&|other| other == name))
        };
        let all = self.topic.inquiry.claim.variables.iter();
        all.filter(|own| matches!(own.kind, VariableKind::Element) && is_read(&own.name))
            .map(|own| Expr::name(own.name.clone()))
            .collect()
    }

    /// The parameters of the field, and the indices of the question.
    pub fn parameters(&self) -> impl Iterator<Item = Place> {
        self.topic
            .inquiry
            .claim
            .binders
            .iter()
            .filter(|own| own.range.is_some())
            .map(|own| Place(Expr::name(own.name.clone())))
    }

    fn program(&self, definitions: &Definitions, formula: &Expr, conditions: &[Expr]) -> Option<Program> {
        let (mut head, is_condition) = (self.head(), formula.is_proposition());
        let formula = if is_condition {
            Expr::branch(formula.clone(), Expr::integer(1), Expr::integer(0))
        } else {
            formula.clone()
        };
        let mut formulas = [&[formula], conditions].concat();
        let needed = definitions.needed_by(&formulas).taking_indices(&head, &mut formulas);
        let formula = formulas.remove(0);
        head.bound.condition =
            Expr::connected(Connective::And, head.bound.condition.take().into_iter().chain(formulas));
        let question =
            Question { verb: Verb::Claim, head, subject: Subject::Sides(vec![formula, self.tidy.x()]) };
        let statements = self.preamble.iter().cloned().chain(needed.into_iter().map(StatementKind::Let));
        check::program_of(statements.chain([StatementKind::Question(question)]), &self.budget.limits).ok()
    }

    pub fn read(&self, formula: &Expr) -> Reading<'_> {
        self.read_with(&self.definitions.borrow(), formula)
    }

    pub fn read_with(&self, definitions: &Definitions, formula: &Expr) -> Reading<'_> {
        Reading { program: self.program(definitions, formula, &[]), budget: &self.budget }
    }

    pub fn always(&self, condition: &Expr, spots: &Spots) -> bool {
        let reading = self.read(condition);
        spots.iter().all(|spot| reading.holds(spot) == Some(true))
    }

    /// Points of all kinds. Those that tell formulas apart at the least cost come first.
    pub fn spots(&self) -> Vec<Rc<Spot>> {
        self.drawn(&[], DEGREES, None).unwrap_or_default()
    }

    /// A few points that meet conditions which chance would miss.
    pub fn aimed(&self, conditions: &[Expr]) -> Vec<Rc<Spot>> {
        self.drawn(conditions, AIMED_DEGREES, Some(AIMED_POINTS)).unwrap_or_default()
    }

    fn drawn(&self, conditions: &[Expr], least_degrees: usize, each: Option<usize>) -> Option<Vec<Rc<Spot>>> {
        let program = self.program(&self.definitions.borrow(), &self.tidy.x(), conditions)?;
        let statement = &program.statements[0];
        let inquiry = Inquiry {
            program: &program,
            statement,
            claim: program.claim(statement),
            budget: &self.budget,
            ..self.topic.inquiry
        };
        let mut degrees = match &inquiry.claim.fields.single {
            Some(field) => vec![field.n()],
            None => inquiry.degrees_among(1..=LAST_DEGREE, least_degrees).ok()?.chosen,
        };
        if degrees.is_empty() && each.is_none() {
            degrees = inquiry.default_degrees().ok()?.chosen;
        }
        degrees.sort_by_key(|n| n.abs_diff(6));
        degrees.truncate(each.map_or(usize::MAX, |_| least_degrees));
        let ground_fields =
            |n| inquiry.sampled_ground_fields(n).unwrap_or_default().into_iter().rev().map(move |q| (q, n));
        let fields = degrees.into_iter().flat_map(ground_fields).collect_vec();
        let generic = VarId(inquiry.claim.variables.iter().position(|own| own.name == self.tidy.argument)?);
        let (count, permutes, mut rounds) =
            (each.unwrap_or(POINTS.div_ceil(fields.len().max(1))), self.read(&self.permutes()), Vec::new());
        for (q, n) in fields {
            let (field, instances) =
                (inquiry.field(q, n).ok()?, inquiry.instances(Some(q), n, MAX_INSTANCES).ok()?);
            let probes = Probe::drawn(
                &inquiry.claim,
                &field,
                &instances.list,
                |own| own == generic,
                count,
                &self.budget,
            )
            .unwrap_or_default();
            let spots = probes
                .into_iter()
                .filter_map(|probe| Some(Spot { permutes: !field.is_zero(&permutes.value(&probe)?), probe }));
            rounds.extend(spots.map(Rc::new).enumerate());
        }
        Some(rounds.into_iter().sorted_by_key(|own| own.0).map(|own| own.1).collect())
    }
}
