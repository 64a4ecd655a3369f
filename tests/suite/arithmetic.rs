//! The primitives of `use int` against Rust's own wide integers, on both sides of each change of form.

use linkless::Options;

use crate::support::{rewrite, rewriter};

fn floor_quotient(x: i128, y: i128) -> i128 {
    if y > 0 { x.div_euclid(y) } else { (-x).div_euclid(-y) }
}

#[test]
fn each_operation_agrees_with_plain_integers() {
    let sizes: [i128; 9] = [1, 2, 6, 7, (1 << 30) - 1, 1 << 30, (1 << 30) + 1, 3 << 40, 1 << 63];
    let numbers: Vec<_> = sizes.iter().flat_map(|&size| [size, -size]).chain([0]).collect();
    let mut rewriter = rewriter("use int", &Options::default());
    for &x in &numbers {
        for &y in &numbers {
            let division = match y {
                0 => format!("div({x},0),mod({x},0)"),
                _ => format!("{},{}", floor_quotient(x, y), x - y * floor_quotient(x, y)),
            };
            let values = [x + y, x - y, x * y, x.min(y), x.max(y)].map(|value| value.to_string()).join(",");
            let truths = [x < y, x <= y, x > y, x >= y].map(|truth| truth.to_string()).join(",");
            let input =
                "row(X + Y, X - Y, X * Y, min(X, Y), max(X, Y), div(X, Y), mod(X, Y), X < Y, X <= Y, X > Y, X >= Y)";
            let input = input.replace('X', &x.to_string()).replace('Y', &y.to_string());
            assert_eq!(
                rewrite(&mut rewriter, &input).unwrap(),
                format!("row({values},{division},{truths})"),
                "{input}"
            );
        }
    }
}
