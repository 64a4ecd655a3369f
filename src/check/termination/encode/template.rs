//! The kinds of order that a formula may range over.

use super::numbers::Digits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::termination) enum Family {
    Polynomials(Shape),
    Matrices(usize),
    Arctic(usize),
    Path(Option<Shape>),
}

/// The orders that one formula ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::termination) struct Template {
    pub family: Family,
    pub digits: Digits,
    pub max_coefficient: usize,
    pub max_constant: usize,
    /// Strictly monotone, so that it removes rules. All rules must then decrease, usable or not.
    pub is_monotone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::termination) enum Shape {
    Linear,
    /// Linear, with constants that may be negative.
    Negative,
    /// The maximum of the arguments, each with a coefficient and a constant.
    Max,
    /// The same for symbols whose arguments share a variable in some right side, and linear for the others.
    MaxWhereShared,
    /// The maximum of two linear polynomials, with constants that may be negative.
    TwoBranches,
    /// With the product of the arguments of each associative symbol.
    AssociativeProducts,
    /// With the product of any two arguments.
    Products,
    /// With these and the square of a single argument.
    Squares,
}
