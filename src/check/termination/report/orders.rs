//! Orders as text and as JSON.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::check::termination::proof::{Affine, Matrix, Order, Polynomial, Polynomials, Semiring, Status};
use crate::term::open::{Fun, Signature};

/// A heading, its lines, and the same as JSON. Only `symbols` are shown.
pub(super) fn describe(
    order: &Order,
    symbols: &BTreeMap<Fun, usize>,
    signature: &Signature,
) -> (String, Vec<String>, Value) {
    let call = |fun: Fun| match symbols[&fun] {
        0 => signature.name(fun).to_owned(),
        arity => format!("{}({})", signature.name(fun), join((0..arity).map(variable), ", ")),
    };
    let by_name =
        |value: &dyn Fn(Fun) -> Value| symbols.keys().map(|&it| (signature.name(it), value(it))).collect::<Value>();
    let weighed = |polynomials: &Polynomials| {
        let lines = symbols.keys().map(|fun| format!("[{}] = {}", call(*fun), maximum(&polynomials[fun]))).collect();
        let monomial = |(factors, coefficient): (&Vec<usize>, &i64)| {
            let arguments: Value = factors.iter().map(|at| at + 1).collect();
            json!({ "coefficient": coefficient, "arguments": arguments })
        };
        (lines, by_name(&|fun| polynomials[&fun].iter().map(|it| it.iter().map(monomial).collect::<Value>()).collect()))
    };
    match order {
        Order::Polynomials(polynomials) => {
            let (lines, meanings) = weighed(polynomials);
            (
                "Interpret terms as natural numbers:".to_owned(),
                lines,
                json!({ "kind": "polynomial", "meanings": meanings }),
            )
        }
        &Order::Matrices { semiring, ref meanings } => {
            let (kind, heading) = match semiring {
                Semiring::Arctic => {
                    ("arctic", "Interpret terms as arctic vectors, where + is the maximum and a product adds:")
                }
                Semiring::Natural => {
                    ("matrix", "Interpret terms as vectors of natural numbers, which shrink if their first entry does:")
                }
            };
            let lines = symbols.keys().map(|fun| format!("[{}] = {}", call(*fun), affine(&meanings[fun], semiring)));
            let value =
                by_name(&|fun| json!({ "arguments": meanings[&fun].arguments, "constant": meanings[&fun].constant }));
            (heading.to_owned(), lines.collect(), json!({ "kind": kind, "meanings": value }))
        }
        Order::Path { weights, statuses } => {
            let (mut lines, weights) = weights.as_ref().map_or((Vec::new(), Value::Null), weighed);
            let heading = if weights.is_null() {
                "Compare terms in the path order, with arguments from left to right unless it says otherwise:"
            } else {
                "Compare terms by weight and then in the path order, with arguments from left to right by default:"
            };
            let mut levels = BTreeMap::<_, Vec<_>>::new();
            for (&fun, &arity) in symbols {
                match &statuses[&fun] {
                    Status::Collapse(at) => lines.push(format!("{} counts as {}", call(fun), variable(*at))),
                    Status::Compare { precedence, arguments, is_multiset } => {
                        levels.entry(precedence).or_default().push(signature.name(fun).to_owned());
                        let listed = join(arguments.iter().copied().map(variable), ", ");
                        if *is_multiset {
                            lines.push(format!("{} compares the multiset {{{listed}}}", call(fun)));
                        } else if !arguments.iter().copied().eq(0..arity) {
                            lines.push(format!("{} compares ({listed})", call(fun)));
                        }
                    }
                }
            }
            lines.push(format!("precedence: {}", join(levels.values().rev().map(|level| level.join(" = ")), " > ")));
            let statuses = by_name(&|fun| match &statuses[&fun] {
                Status::Collapse(at) => json!({ "collapse": at + 1 }),
                Status::Compare { precedence, arguments, is_multiset } => {
                    let arguments: Value = arguments.iter().map(|at| at + 1).collect();
                    json!({ "precedence": precedence, "arguments": arguments, "multiset": is_multiset })
                }
            });
            (heading.to_owned(), lines, json!({ "kind": "path", "weights": weights, "symbols": statuses }))
        }
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn variable(at: usize) -> String {
    format!("x{}", at + 1)
}

fn maximum(branches: &[Polynomial]) -> String {
    let mut parts: Vec<_> = branches.iter().filter(|branch| !branch.is_empty()).map(polynomial).collect();
    parts.dedup();
    if branches.iter().filter(|branch| !branch.is_empty()).all(|branch| branch.values().any(|&it| it < 0)) {
        parts.push("0".to_owned());
    }
    if let [only] = &parts[..] { only.clone() } else { format!("max({})", parts.join(", ")) }
}

fn polynomial(polynomial: &Polynomial) -> String {
    let mut monomials: Vec<_> = polynomial.iter().collect();
    monomials.sort_by_key(|(factors, _)| std::cmp::Reverse(factors.len()));
    let monomial = |(factors, &coefficient): (&Vec<usize>, &i64)| {
        let number = (coefficient != 1 || factors.is_empty()).then(|| coefficient.to_string());
        join(number.into_iter().chain(factors.iter().copied().map(variable)), "*")
    };
    join(monomials.into_iter().map(monomial), " + ").replace("+ -", "- ")
}

fn affine(meaning: &Affine, semiring: Semiring) -> String {
    let matrix = |matrix: &Matrix| {
        let entry = |entry: &Option<i64>| entry.map_or("-inf".to_owned(), |value| value.to_string());
        format!("[{}]", join(matrix.iter().map(|row| join(row.iter().map(entry), " ")), "; "))
    };
    let matters =
        |matrix: &Matrix| matrix.iter().flatten().flatten().any(|&value| semiring == Semiring::Arctic || value > 0);
    let arguments = meaning.arguments.iter().enumerate().filter(|(_, it)| matters(it));
    let mut parts: Vec<_> = arguments.map(|(at, it)| format!("{} {}", matrix(it), variable(at))).collect();
    if parts.is_empty() || matters(&meaning.constant) {
        parts.push(matrix(&meaning.constant));
    }
    parts.join(" + ")
}
