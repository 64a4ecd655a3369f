//! Random theories and clause sets. A seed gives the same text on every machine.

use std::io::Write;

use fastrand::Rng;

use crate::base::error::Error;
use crate::base::hash::IndexSet;

/// The parameters of a random theory, as in Figure 3 of the RFP paper. Start from the default, and set what differs.
///
/// ```
/// let mut shape = linkless::RandomTheory::default();
/// (shape.formulas, shape.variables, shape.probability) = (2, 1, 0.0);
/// let mut text = Vec::new();
/// shape.write(7, &mut text)?;
/// assert_eq!(String::from_utf8_lossy(&text).replace('~', ""), "theory(x1, x1)");
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandomTheory {
    /// The number of formulas.
    pub formulas: u32,
    /// The atoms are `x1` up to this.
    pub variables: u32,
    /// The most arguments of a conjunction.
    pub and_width: u32,
    /// The most arguments of a disjunction.
    pub or_width: u32,
    /// That a formula is more than a literal. At depth `d` it is that of the depth above to the power of `d`.
    pub probability: f64,
}

impl Default for RandomTheory {
    fn default() -> RandomTheory {
        RandomTheory { formulas: 20, variables: 2000, and_width: 5, or_width: 4, probability: 0.9 }
    }
}

impl RandomTheory {
    /// Writes one `theory` in the syntax of `use formula`, with no line break after it.
    pub fn write(&self, seed: u64, out: &mut dyn Write) -> Result<(), Error> {
        if self.variables == 0 || self.and_width == 0 || self.or_width == 0 {
            return Err(Error::input("a theory needs at least one variable, and widths of at least 1"));
        }
        if !(0.0..1.0).contains(&self.probability) {
            return Err(Error::input("the probability must be at least 0 and below 1, or no formula would end"));
        }
        self.junction(("theory", self.formulas), (1, self.probability), &mut Rng::with_seed(seed), out)
    }

    /// The probability falls with the factorial of the depth, so the recursion ends within some twenty levels.
    fn junction(
        &self,
        (name, width): (&str, u32),
        (depth, probability): (i32, f64),
        random: &mut Rng,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        write!(out, "{name}(")?;
        for position in 0..width {
            out.write_all(if position > 0 { b", " } else { b"" })?;
            if random.f64() < probability {
                let (name, most) = if random.bool() { ("and", self.and_width) } else { ("or", self.or_width) };
                let below = (depth + 1, probability.powi(depth + 1));
                self.junction((name, random.u32(1..=most)), below, random, out)?;
            } else {
                write!(out, "{}x{}", if random.bool() { "~" } else { "" }, random.u32(1..=self.variables))?;
            }
        }
        Ok(write!(out, ")")?)
    }
}

/// The parameters of a random k-CNF. Start from the default, and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RandomCnf {
    /// The number of variables.
    pub variables: u32,
    /// The number of clauses. Each is drawn by itself, so one may occur twice.
    pub clauses: u32,
    /// The number of different variables in each clause.
    pub width: u32,
}

impl Default for RandomCnf {
    fn default() -> RandomCnf {
        RandomCnf { variables: 50, clauses: 150, width: 3 }
    }
}

impl RandomCnf {
    /// Writes a DIMACS file.
    pub fn write(&self, seed: u64, out: &mut dyn Write) -> Result<(), Error> {
        let RandomCnf { variables, clauses, width } = *self;
        if width > variables {
            return Err(Error::input(format!("a clause cannot have {width} different variables out of {variables}")));
        }
        let mut random = Rng::with_seed(seed);
        let mut chosen = IndexSet::default();
        writeln!(out, "p cnf {variables} {clauses}")?;
        for _ in 0..clauses {
            chosen.clear();
            // Floyd's way to draw a subset, which takes one draw for each member.
            for top in (variables - width..variables).map(|below| below + 1) {
                if !chosen.insert(random.u32(1..=top)) {
                    chosen.insert(top);
                }
            }
            for variable in &chosen {
                write!(out, "{}{variable} ", if random.bool() { "-" } else { "" })?;
            }
            writeln!(out, "0")?;
        }
        Ok(())
    }
}
