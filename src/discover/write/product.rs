//! Sums of products of opaque factors, written with their common factors taken out.

use itertools::Itertools;

/// Factors are written in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Number,
    Monomial,
    Sum,
    Argument,
}

/// A factor whose text needs no brackets in a product.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub rank: Rank,
    pub text: String,
    pub is_below: bool,
}

/// `base<items>`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    pub base: String,
    pub items: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Product {
    /// Where one of these fails, the product is 0.
    pub guards: Vec<String>,
    pub coefficient: i64,
    pub atoms: Vec<Atom>,
    pub lists: Vec<List>,
}

impl Atom {
    pub fn new(rank: Rank, text: String) -> Atom {
        Atom { rank, text, is_below: false }
    }
}

/// The formula in brackets, unless it is a product with no sign.
pub fn grouped(formula: &str) -> String {
    let mut depth = 0;
    let is_loose = formula.char_indices().any(|(at, c)| {
        depth += i32::from("([{<".contains(c)) - i32::from(")]}>".contains(c));
        // A comparison's `<` and `>` stand between spaces, and are no brackets.
        let is_relation = "<>".contains(c) && formula[..at].ends_with(' ');
        depth -= if is_relation { i32::from(c == '<') - i32::from(c == '>') } else { 0 };
        depth == 0 && (c == '+' || c == '-' && !formula[..at].ends_with('^'))
    });
    if is_loose || formula.starts_with("if ") { format!("({formula})") } else { formula.to_owned() }
}

/// Joins formulas by `+`, or by the sign that one begins with.
pub fn added(terms: impl IntoIterator<Item = String>) -> String {
    let joined =
        terms.into_iter().filter(|term| term != "0").reduce(|sum, term| match term.strip_prefix('-') {
            Some(rest) => format!("{sum} - {rest}"),
            None => format!("{sum} + {term}"),
        });
    joined.unwrap_or_else(|| "0".to_owned())
}

pub fn sum(products: Vec<Product>) -> String {
    let mut products = joined_lists(products);
    for product in &mut products {
        let lists = std::mem::take(&mut product.lists).into_iter();
        let written = lists.map(|list| format!("{}<{}>", list.base, list.items.join(", ")));
        product.atoms.extend(written.map(|text| Atom::new(Rank::Sum, text)));
    }
    products.sort_by_key(|product| product.guards.clone());
    let groups = products.chunk_by(|a, b| a.guards == b.guards).collect_vec();
    let guarded = |group: &&[Product]| match (group[0].guards.as_slice(), factored(group.to_vec())) {
        ([], formula) => formula,
        (guards, formula) if groups.len() == 1 => {
            format!("if {} then {formula} else 0", guards.join(" and "))
        }
        (guards, formula) => format!("(if {} then {formula} else 0)", guards.join(" and ")),
    };
    added(groups.iter().map(guarded))
}

/// c\<I> + c\<J> is c\<I, J>.
pub fn joined_lists(products: Vec<Product>) -> Vec<Product> {
    let mut joined = Vec::<Product>::new();
    for mut product in products {
        product.atoms.sort();
        product.lists.sort_by(|a, b| a.base.cmp(&b.base));
        let partner = joined.iter_mut().find_map(|other| {
            let alike = (&other.guards, other.coefficient, &other.atoms, other.lists.len())
                == (&product.guards, product.coefficient, &product.atoms, product.lists.len());
            let pairs = other.lists.iter_mut().zip(&product.lists).filter(|(a, b)| alike && *a != *b);
            pairs.exactly_one().ok().filter(|(a, b)| a.base == b.base)
        });
        match partner {
            Some((list, more)) => list.items.extend(more.items.iter().cloned()),
            None => joined.push(product),
        }
    }
    joined
}

fn factored(mut products: Vec<Product>) -> String {
    products.sort_by_key(|product| (product.coefficient < 0, product.atoms.len()));
    let holders = |atom: &Atom| products.iter().filter(|product| product.atoms.contains(atom)).count();
    let atoms = products.iter().flat_map(|product| &product.atoms);
    let shared = atoms.filter(|atom| holders(atom) > 1).max_by_key(|atom| (holders(atom), atom.text.len()));
    let Some(shared) = shared.cloned() else {
        // After another term, a minus sign is shorter than a raised exponent.
        let term =
            |(at, Product { coefficient, atoms, .. }): (usize, &Product)| match at > 0 && *coefficient < 0 {
                true => format!("-{}", written(-coefficient, atoms)),
                false => written(*coefficient, atoms),
            };
        return added(products.iter().enumerate().map(term));
    };
    let (mut with, mut without): (Vec<_>, Vec<_>) =
        products.into_iter().partition(|p| p.atoms.contains(&shared));
    let mut common = Vec::new();
    for atom in with[0].atoms.clone() {
        let places = with.iter().map(|product| product.atoms.iter().position(|own| *own == atom));
        if let Some(places) = places.collect::<Option<Vec<_>>>() {
            with.iter_mut().zip(places).for_each(|(product, at)| _ = product.atoms.remove(at));
            common.push(atom);
        }
    }
    let coefficient = if with.iter().all(|product| product.coefficient < 0) { -1 } else { 1 };
    with.iter_mut().for_each(|product| product.coefficient *= coefficient);
    common.push(Atom::new(Rank::Sum, format!("({})", factored(with))));
    without.push(Product { coefficient, atoms: common, ..Product::default() });
    factored(without)
}

/// One product, such as `-2*a/b * c<I>`.
pub fn written(coefficient: i64, atoms: &[Atom]) -> String {
    let mut atoms = atoms.iter().cloned().sorted_by_key(|atom| (atom.rank, atom.is_below)).collect_vec();
    // A minus sign goes into a power of -1.
    let exponent = atoms.first().and_then(|atom| atom.text.strip_prefix("(-1)^")).filter(|_| coefficient < 0);
    let raised = exponent.map(|exponent| format!("(-1)^({}+1)", exponent.trim_matches(['(', ')'])));
    let coefficient = raised.map_or(coefficient, |raised| {
        atoms[0].text = raised;
        -coefficient
    });
    let mut text = if coefficient.abs() == 1 { String::new() } else { coefficient.abs().to_string() };
    for atom in atoms {
        text += match (text.is_empty(), atom.is_below) {
            (true, true) => "1/",
            (true, false) => "",
            (false, true) => "/",
            (false, false) => "*",
        };
        text += &atom.text;
    }
    format!("{}{}", if coefficient < 0 { "-" } else { "" }, if text.is_empty() { "1" } else { &text })
}
