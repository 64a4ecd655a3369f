//! Writing a circuit as DIMACS CNF.

use std::io::Write;

use super::clausify::{Clausal, clausify};
use super::compiled::Circuit;
use super::nnf::Writer;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::sat::Lit;

impl Circuit {
    /// Writes clauses for the circuit, with its numbers, the names of the kept variables, and a `c p show` line of those
    /// if it is a projection. The calculus `slice` makes circuits that suit this.
    ///
    /// Gives the number of new variables, which are needed where plain clauses would be too many. They come after the
    /// circuit's own, and the kept ones define them. If a limit is reached, a part may have been written.
    ///
    /// ```
    /// use linkless::{Compiler, Formula, Limits, Links, Options, Projection, RuleSet, Source};
    ///
    /// let model = Formula::parse(Source::new("model", "c 1 cargo\nc 2 motor\np cnf 3 2\n-1 2 0\n-2 3 0\n"))?;
    /// let mut projection = Projection::default();
    /// projection.keep = Some("cargo,3".parse()?);
    /// projection.links = Links::Kept;
    /// let slice = Compiler::new(RuleSet::load("slice")?, Options::default()).compile(&model, &projection)?;
    ///
    /// let mut text = Vec::new();
    /// assert_eq!(slice.write_cnf(&mut text, &Limits::default())?, 0);
    /// assert_eq!(text, b"c 1 cargo\np cnf 3 1\nc p show 1 3 0\n-1 3 0\n");
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn write_cnf(&self, out: &mut dyn Write, limits: &Limits) -> Result<usize, Error> {
        let count = self.variables.count;
        let Clausal { clauses, new_variables } = clausify(&self.dag, count, limits)?;
        let mut writer = Writer::new(out, limits);

        // Readers of feature models look for names before the header. A forgotten variable is free here, so a
        // question about it would get a wrong answer, and it loses its name.
        for line in self.variables.name_lines() {
            if Lit::both(line.variable).into_iter().any(|literal| self.kept.contains(literal)) {
                writer.word("c").number(line.variable + 1).word(&line.name).end_line()?;
            }
        }
        writer.word("p cnf").number(count + new_variables).number(clauses.len()).end_line()?;
        if !self.kept.is_everything() {
            writer.word("c p show");
            for variable in self.kept.variables(count) {
                writer.number(variable + 1);
            }
            writer.number(0).end_line()?;
        }

        for clause in clauses.iter() {
            for literal in clause {
                writer.number(literal.to_dimacs());
            }
            writer.number(0).end_line()?;
        }
        writer.flush()?;
        Ok(new_variables)
    }
}
