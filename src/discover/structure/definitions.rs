//! The definitions that an answer brings with it.

use itertools::Itertools;

use crate::discover::topic::Topic;
use crate::syntax::{Equation, Expr, Head, Ident, Kind, Name};

/// What is named, which decides the letter that it gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Map,
    Sequence,
    /// An element that depends on the argument.
    Value,
    Element,
    Integer,
}

/// Each uses only those before it, and perhaps itself.
#[derive(Clone, Debug, Default)]
pub struct Definitions(pub Vec<(Role, Equation)>);

impl Role {
    fn letters(self) -> &'static [&'static str] {
        match self {
            Role::Map => &["G", "H", "R", "T", "U", "V"],
            Role::Sequence => &["S", "W"],
            Role::Value => &["t", "u", "v", "z"],
            Role::Element => &["D", "M", "K", "c", "w"],
            Role::Integer => &["d", "e", "m", "h"],
        }
    }
}

impl Definitions {
    pub fn fresh_name(&self, role: Role, topic: &Topic) -> Name {
        let is_free = |name: &Name| self.0.iter().all(|own| own.1.name.name != *name);
        topic.fresh_names(role.letters()).find(is_free).unwrap_or_default()
    }

    /// The name of a definition with this body, which may be a new one. The body is given its own name.
    pub fn define(
        &mut self,
        role: Role,
        parameter: Option<&Name>,
        body: impl Fn(&str) -> Expr,
        topic: &Topic,
    ) -> Name {
        if let Some(known) = self.0.iter().find(|own| own.0 == role && own.1.body == body(&own.1.name.name)) {
            return known.1.name.name.clone();
        }
        let name = self.fresh_name(role, topic);
        self.0.push((role, Equation::new(&name, parameter.cloned(), body(&name))));
        name
    }

    pub fn needed_by<'e>(&self, formulas: impl IntoIterator<Item = &'e Expr>) -> Definitions {
        let (formulas, mut needed) = (Vec::from_iter(formulas), Vec::<(Role, Equation)>::new());
        for own in self.0.iter().rev() {
            let uses = |formula: &Expr| formula.mentions(&|name| *name == *own.1.name.name);
            if formulas.iter().any(|formula| uses(formula)) || needed.iter().any(|later| uses(&later.1.body))
            {
                needed.insert(0, own.clone());
            }
        }
        Definitions(needed)
    }

    /// Gives each the first letter that is free.
    pub fn relettered(&self, formulas: &mut [Expr], topic: &Topic) -> Definitions {
        let mut renamed = Definitions::default();
        for (role, equation) in &self.0 {
            let name = Ident::new(renamed.fresh_name(*role, topic));
            renamed.0.push((*role, Equation { name, ..equation.clone() }));
        }
        let names = self
            .0
            .iter()
            .zip(&renamed.0)
            .map(|(old, new)| (old.1.name.name.clone(), new.1.name.name.clone()))
            .collect_vec();
        for formula in renamed.0.iter_mut().map(|own| &mut own.1.body).chain(formulas) {
            formula.rename(&|name| names.iter().find(|own| *own.0 == *name).map(|own| own.1.clone()));
        }
        renamed
    }

    /// A `let` stands before the head that binds the question's indices, so it takes those as arguments.
    pub fn taking_indices(self, head: &Head, formulas: &mut [Expr]) -> Vec<Equation> {
        let mut equations = self.0.into_iter().map(|own| own.1).collect_vec();
        for at in 0..equations.len() {
            let indices = head
                .bound
                .names()
                .filter(|own| equations[at].body.mentions(&|name| *name == *own.name))
                .cloned()
                .collect_vec();
            let (name, arguments) = (
                equations[at].name.name.clone(),
                indices.iter().map(|own| Expr::name(own.name.clone())).collect_vec(),
            );
            if !indices.is_empty() {
                equations[at].parameters.splice(..0, indices);
                let users = equations[at..].iter_mut().map(|own| &mut own.body).chain(formulas.iter_mut());
                users.for_each(|formula| pass(formula, &name, &arguments));
            }
        }
        equations
    }
}

fn pass(formula: &mut Expr, name: &str, leading: &[Expr]) {
    match &mut formula.kind {
        Kind::Name(own) if **own == *name => *formula = Expr::call(name, leading.to_vec()),
        Kind::Call(callee, arguments) if callee.as_name() == Some(name) => {
            arguments.iter_mut().for_each(|own| pass(own, name, leading));
            arguments.splice(..0, leading.iter().cloned());
        }
        _ => formula.children_mut().into_iter().for_each(|own| pass(own, name, leading)),
    }
}

/// With each use of a definition replaced by its body, where `wanted` says so of the arguments. `None` if a name would be captured.
pub fn unfolded(formula: &Expr, equation: &Equation, wanted: &dyn Fn(&[Expr]) -> bool) -> Option<Expr> {
    let mut formula = formula.clone();
    for inner in formula.children_mut() {
        *inner = unfolded(inner, equation, wanted)?;
    }
    let (is_it, count) =
        (|own: &Expr| own.as_name() == Some(&*equation.name.name), equation.parameters.len());
    let arguments = match &formula.kind {
        _ if count == 0 && is_it(&formula) => Vec::new(),
        Kind::Call(callee, arguments) => match &callee.kind {
            Kind::Call(inner, given) if is_it(inner) => [&given[..], arguments].concat(),
            _ if is_it(callee) => arguments.clone(),
            _ => return Some(formula),
        },
        _ => return Some(formula),
    };
    if arguments.len() != count || !wanted(&arguments) {
        return Some(formula);
    }
    equation
        .body
        .substituted(&equation.parameters.iter().map(|own| own.name.clone()).zip(&arguments).collect_vec())
}
