//! The members of a family, each as a script with its indices put in.

use itertools::Itertools;

use crate::check::{self, Program, Statement};
use crate::discover::degrees::HORIZON;
use crate::discover::substitute::replace;
use crate::discover::topic::Topic;
use crate::judge::{Failure, Options};
use crate::limits::Limit;
use crate::report::{IndexValue, Indices};
use crate::syntax::{Connective, Domain, Equation, Expr, Kind, Subject};
use crate::term::Stop;

pub struct Candidate {
    pub indices: Indices,
    /// The name of the map.
    pub name: String,
    /// The field, the declarations and the map's definition.
    pub declarations: String,
}

impl Candidate {
    /// A mistake in a member's own script, placed at the statement that it came from.
    pub fn blamed(&self, failure: Failure, statement: &Statement) -> Failure {
        let Failure::Input(error) = failure else { return failure };
        Failure::Input(check::Error {
            message: self.labelled(error.message),
            span: statement.span,
            hint: error.hint,
        })
    }

    pub fn labelled(&self, message: String) -> String {
        let label = self.indices.iter().map(|(name, value)| format!("{name} = {value}")).join(", ");
        if label.is_empty() { message } else { format!("for {label}: {message}") }
    }
}

/// In the order of the binders. A condition that also reads n restricts the degrees of each member.
pub fn members(
    program: &Program,
    statement: &Statement,
    options: &Options,
) -> Result<Vec<Candidate>, Failure> {
    let budget = options.budget();
    let topic = Topic::new(program, statement, options, &budget);
    let Subject::Family(map) = &statement.syntax.subject else { unreachable!("`explore` has a family") };
    let (head, fields) = (&statement.syntax.head, topic.inquiry.claim.fields);
    let reads_field = |formula: &Expr| {
        formula
            .mentions(&|name| name == &*fields.degree_name || fields.q.is_none() && name == &*fields.q_name)
    };
    for binder in &head.bound.binders {
        let varies = fields.single.is_none() && binder.domain.formulas().into_iter().any(reads_field);
        if varies || !matches!(binder.domain, Domain::Range(..)) {
            let error = check::Error::new(
                "the members of a family must be the same for every degree",
                binder.names[0].span,
            );
            return Err(Failure::Input(
                error.hint("give each index a range of numbers, as in `for r in 0..3`"),
            ));
        }
    }
    if let Some(hidden) = statement.binders.iter().find(|binder| binder.name == map.parameters[0].name) {
        let error = check::Error::new(
            format!("`{}` is both an index and the map's argument", hidden.name),
            map.parameters[0].span,
        );
        return Err(Failure::Input(error.hint("choose another name for one of them")));
    }
    let too_many = || {
        Failure::Input(check::Error::new(
            Limit::NestedRanges(budget.limits.range).to_string(),
            statement.span,
        ))
    };
    let mut choices = std::collections::BTreeSet::new();
    for &n in topic.degrees.all().iter().take(if head.bound.condition.as_ref().is_some_and(reads_field) {
        HORIZON
    } else {
        1
    }) {
        let mut inquiry = topic.inquiry.clone();
        inquiry.claim.field_conditions.clear();
        let instances = match inquiry.instances(fields.q, n, budget.limits.range) {
            Ok(instances) if instances.is_sample => return Err(too_many()),
            Ok(instances) => instances.list,
            Err(Stop::Fault(fault)) => return Err(Failure::Input(fault.into())),
            Err(Stop::Limit(limit)) => {
                return Err(Failure::Input(check::Error::new(limit.to_string(), statement.span)));
            }
            Err(Stop::Unsupported(what, span)) => {
                return Err(Failure::Input(check::Error::new(format!("`explore` cannot take {what}"), span)));
            }
        };
        choices.extend(instances.iter().map(|instance| inquiry.indices(instance).into_iter().collect_vec()));
    }

    let (scope, preamble) = (program.scope(statement), topic.preamble());
    let candidate = |choice: Vec<(String, IndexValue)>| {
        let put_in = |formula: &Expr| {
            let mut formula = formula.clone();
            for (name, value) in &choice {
                if let IndexValue::Integer(value) = value {
                    replace(&mut formula, name, &Expr::integer(*value));
                }
            }
            formula
        };
        let own =
            head.bound.condition.iter().flat_map(conjuncts).filter(|part| reads_field(part)).map(put_in);
        let conditions = scope.syntax.condition.iter().cloned().chain(own).join(", ");
        let field = crate::syntax::FieldLine { condition: None, ..scope.syntax.clone() };
        let field = if conditions.is_empty() {
            format!("field {field}")
        } else {
            format!("field {field} where {conditions}")
        };
        let assumptions = head.assumptions.iter().map(|assumed| {
            let (left, right) = (put_in(&assumed.left), put_in(&assumed.right));
            format!("assume {}", crate::syntax::Assumption { left, right, equal: assumed.equal })
        });
        let body = put_in(&map.body);
        let definition = format!("let {}", Equation { body, ..map.clone() });
        let lines =
            [field].into_iter().chain(preamble[1..].iter().cloned()).chain(assumptions).chain([definition]);
        Candidate {
            declarations: lines.format("\n").to_string(),
            name: map.name.name.to_string(),
            indices: choice.into_iter().collect(),
        }
    };
    Ok(choices.into_iter().map(candidate).collect())
}

fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match &condition.kind {
        Kind::Connected(Connective::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition],
    }
}
