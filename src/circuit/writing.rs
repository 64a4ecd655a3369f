//! Writing a circuit in each of its formats, and drawing it.

use std::io::{BufWriter, Write};

use super::compiled::Circuit;
use super::dag::Gate;
use super::nnf;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::Limits;
use crate::base::picture::{Look, Picture};
use crate::base::source::Source;
use crate::formula::Vocabulary;
use crate::language::{Printer, Style, read_term};
use crate::term::{Store, TermId};

/// How a circuit is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// c2d's `.nnf`.
    Nnf,
    /// d4's format.
    D4,
    /// A formula in infix notation. The atoms of DIMACS input are `x1`, `x2` and so on.
    Formula,
    /// A formula in canonical prefix form.
    Prefix,
    /// c2d's `.nnf` with no comment line. So it does not say which variables are kept, or what they are called.
    BareNnf,
    /// The format of aspmc's `d4 -smooth`: an arc from a disjunction also lists the variables that become free on it.
    /// [`Circuit::parse`] does not read it.
    SmoothD4,
}

impl Circuit {
    /// Writes the circuit, ending in a line break.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        self.write_within(format, out, &Limits::default())
    }

    /// [`write`](Circuit::write) under limits. If one is reached, a part may have been written.
    pub fn write_within(&self, format: Format, out: &mut dyn Write, limits: &Limits) -> Result<(), Error> {
        if !matches!(format, Format::Formula | Format::Prefix) {
            self.refuse_faulty_file()?;
        }
        match format {
            Format::Nnf => nnf::write_c2d(&self.dag, self.variables.count, limits, out)?,
            Format::D4 => nnf::write_d4(&self.dag, limits, out)?,
            Format::BareNnf => {
                self.demand_ddnnf()?;
                return nnf::write_c2d(&self.dag, self.variables.count, limits, out);
            }
            Format::SmoothD4 => {
                self.kept.demand_whole_atoms(&self.variables, "smoothing")?;
                self.demand_ddnnf()?;
                return nnf::write_smooth_d4(&self.dag, self.kept.variables(self.variables.count), limits, out);
            }
            Format::Formula => return self.write_formula(Style::Infix, out, limits),
            Format::Prefix => return self.write_formula(Style::Prefix, out, limits),
        }
        Ok(self.write_comments(out)?)
    }

    /// What the formats of c2d and d4 have no place for.
    fn write_comments(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let mut out = BufWriter::new(out);
        let variables = &self.variables;
        if !self.is_ddnnf() {
            writeln!(out, "c not known to be a d-DNNF")?;
        }

        // The names of a DIMACS file that was compiled stay in that file.
        if variables.are_of_circuit || !variables.are_numbered {
            for line in variables.name_lines() {
                writeln!(out, "c {} {}", line.variable + 1, line.name)?;
            }
        }

        if !self.kept.is_everything() {
            write!(out, "c p show ")?;
            for variable in self.kept.variables(variables.count) {
                write!(out, "{} ", variable + 1)?;
            }
            writeln!(out, "0")?;
        }
        out.flush()
    }

    fn write_formula(&self, style: Style, out: &mut dyn Write, limits: &Limits) -> Result<(), Error> {
        let mut store = self.rules.store.clone();
        let signature = &self.rules.signature;
        let words = Vocabulary::find(signature, &mut store).expect("a calculus has the connectives");

        let mut terms = Vec::new();
        for (_, gate, children) in self.dag.iter() {
            limits.check()?;
            let parts: Vec<TermId> = children.iter().map(|&child| terms[child as usize]).collect();
            terms.push(match gate {
                Gate::Literal(literal) => {
                    let atom = self.atom_as_term(literal.variable(), &mut store)?;
                    words.literal(&mut store, atom, literal.is_positive())
                }
                Gate::And => store.make(words.and, &parts),
                Gate::Or => store.make(words.or, &parts),
            });
        }

        let printer = Printer { store: &store, signature, limits };
        printer.write(terms[self.dag.root() as usize], style, out)?;
        Ok(writeln!(out)?)
    }

    /// An atom of TPTP may be no term here, as `a = b` is not. It is then a constant that is written as it stands.
    fn atom_as_term(&self, variable: usize, store: &mut Store) -> Result<TermId, Error> {
        let signature = &self.rules.signature;
        let name = Source::new("an atom", self.variables.atom(variable));
        read_term(&name, signature, store).or_else(|error| signature.constant(store, name.text()).ok_or(error))
    }

    /// A drawing of the gates.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::new(self.provenance.as_ref().map_or("Circuit", |file| &file.name));
        // A whole name comes after its first word, and so takes its place. A name that several have is left out.
        let names: HashMap<Option<usize>, &String> =
            self.variables.names.iter().map(|(name, &variable)| (variable, name)).collect();
        let name = |variable: usize| match names.get(&Some(variable)) {
            Some(&name) => name.clone(),
            None => self.variables.atom(variable),
        };

        for (node, gate, children) in self.dag.iter() {
            match (gate, children) {
                (Gate::Literal(literal), _) => {
                    let sign = if literal.is_positive() { "" } else { "¬" };
                    picture.node(format!("{sign}{}", name(literal.variable())), Look::Plain)
                }
                (Gate::And, []) => picture.node("true", Look::Good),
                (Gate::Or, []) => picture.node("false", Look::Bad),
                (Gate::And, _) => picture.node("∧", Look::Plain),
                (Gate::Or, _) => picture.node("∨", Look::Plain),
            };
            for &child in children {
                picture.edge(node as usize, child as usize, "");
            }
        }
        picture
    }
}
