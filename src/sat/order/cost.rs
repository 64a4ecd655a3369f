//! What an order is expected to cost.

/// A guess at how many labels differ in so many bits. Propagation and sharing leave far fewer than all values, so
/// each counts as a factor of 1.5. Only multiplication is used, so the result is the same on every machine.
pub(super) fn labels_for(bits: usize) -> f64 {
    let mut exponent = bits.min(1_000);
    let mut base = 1.5;
    let mut power = 1.0;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power *= base;
        }
        base *= base;
        exponent /= 2;
    }
    power
}
