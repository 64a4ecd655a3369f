//! What a compiler gives, and how it is written.

use std::fmt;
use std::io::Write;

use super::count::{Measure, Number};
use super::dag::{Dag, Gate};
use super::inspect::Properties;
use super::{nnf, smooth};
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::Limits;
use crate::base::picture::{Look, Picture};
use crate::base::source::Source;
use crate::formula::{Literals, Variables, Vocabulary};
use crate::language::{Printer, RuleSet, Style, read_term};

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
}

/// A compiled formula in negation normal form. See [`Compiler`](crate::Compiler) for an example.
pub struct Circuit {
    pub(crate) dag: Dag,
    pub(crate) variables: Variables,
    pub(crate) kept: Literals,
    pub(crate) properties: Properties,
    /// For the notation of atoms.
    pub(crate) rules: RuleSet,
    pub(crate) limits: Limits,
    /// `None` if it was compiled here.
    pub(crate) provenance: Option<Provenance>,
}

/// What is known of the file that a circuit was read from.
pub(crate) struct Provenance {
    pub(crate) name: String,
    /// The first node at which it is no d-DNNF, as a message.
    pub(crate) flaw: Option<String>,
    pub(crate) notices: Vec<String>,
    /// The highest that the file mentions.
    pub(crate) least_variables: usize,
    pub(crate) states_variables: bool,
}

impl Circuit {
    /// Whether it was checked to be decomposable and deterministic.
    pub fn is_ddnnf(&self) -> bool {
        self.properties.is_decomposable && self.properties.is_deterministic
    }

    /// The number of models over the kept atoms, with no weights. `None` unless it is a d-DNNF over whole atoms.
    pub fn count(&self) -> Result<Option<Count>, Error> {
        let is_countable = self.is_ddnnf()
            && self.dag.literals().all(|literal| self.kept.contains(literal))
            && self.kept.demand_whole_atoms(&self.variables, "a count").is_ok();
        let Some(measure) = Measure::new(None).filter(|_| is_countable) else { return Ok(None) };
        let number = measure.count(
            measure.share(&self.dag, &self.limits)?,
            self.kept.variables(self.variables.count).count(),
            |_| true,
        );
        Ok(Some(Count { number, is_satisfiable: !self.dag.is_false(), is_projected: !self.kept.is_everything() }))
    }

    /// Makes all disjuncts of a node have the same atoms, and the root all the kept ones.
    pub fn smooth(&mut self) -> Result<(), Error> {
        self.kept.demand_whole_atoms(&self.variables, "smoothing")?;
        self.refuse_faulty_file()?;
        if !self.properties.is_decomposable {
            return Err(Error::Incomplete("the result is not decomposable, so smoothing it would make links".into()));
        }
        self.dag = smooth(&self.dag, self.kept.variables(self.variables.count), &self.limits)?;
        Ok(())
    }

    /// A file that is not decomposable is not passed on to tools that would count it wrongly.
    fn refuse_faulty_file(&self) -> Result<(), Error> {
        if self.provenance.is_some() { self.demand_decomposable() } else { Ok(()) }
    }

    /// Writes the circuit, ending in a line break.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        if matches!(format, Format::Nnf | Format::D4) {
            self.refuse_faulty_file()?;
        }
        match format {
            Format::Nnf => nnf::write_c2d(&self.dag, self.variables.count, &self.limits, out)?,
            Format::D4 => nnf::write_d4(&self.dag, &self.limits, out)?,
            Format::Formula => return self.write_formula(Style::Infix, out),
            Format::Prefix => return self.write_formula(Style::Prefix, out),
        }
        let mut comments = std::io::BufWriter::new(out);
        if !self.is_ddnnf() {
            writeln!(comments, "c not known to be a d-DNNF")?;
        }
        if !self.variables.are_numbered {
            (0..self.variables.count)
                .try_for_each(|it| writeln!(comments, "c {} {}", it + 1, self.variables.atom(it)))?;
        }
        if !self.kept.is_everything() {
            write!(comments, "c p show ")?;
            self.kept.variables(self.variables.count).try_for_each(|variable| write!(comments, "{} ", variable + 1))?;
            writeln!(comments, "0")?;
        }
        Ok(comments.flush()?)
    }

    /// A drawing of the gates.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::new(self.provenance.as_ref().map_or("Circuit", |file| &file.name));
        let names: HashMap<_, _> = self.variables.names.iter().map(|(name, &variable)| (variable, name)).collect();
        let name =
            |variable| names.get(&Some(variable)).map_or_else(|| self.variables.atom(variable), |&it| it.clone());
        for (node, gate, children) in self.dag.iter() {
            let (label, look) = match (gate, children) {
                (Gate::Literal(literal), _) => {
                    let sign = if literal.is_positive() { "" } else { "¬" };
                    (format!("{sign}{}", name(literal.variable())), Look::Plain)
                }
                (Gate::And, []) => ("true".into(), Look::Good),
                (Gate::Or, []) => ("false".into(), Look::Bad),
                (Gate::And, _) => ("∧".into(), Look::Plain),
                (Gate::Or, _) => ("∨".into(), Look::Plain),
            };
            picture.node(label, look);
            children.iter().for_each(|&child| picture.edge(node as usize, child as usize, ""));
        }
        picture
    }

    fn write_formula(&self, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let (mut store, signature) = (self.rules.store.clone(), &self.rules.signature);
        let words = Vocabulary::find(signature, &mut store).expect("a calculus has the connectives");
        let mut terms = Vec::new();
        for (_, gate, children) in self.dag.iter() {
            self.limits.check()?;
            let parts: Vec<_> = children.iter().map(|&child| terms[child as usize]).collect();
            terms.push(match gate {
                Gate::Literal(literal) => {
                    let name = Source::new("an atom", self.variables.atom(literal.variable()));
                    // An atom of TPTP may be no term here, as `a = b` is not. It is written as it stands.
                    let atom = read_term(&name, signature, &mut store)
                        .or_else(|error| signature.constant(&mut store, name.text()).ok_or(error))?;
                    words.literal(&mut store, atom, literal.is_positive())
                }
                Gate::And => store.make(words.and, &parts),
                Gate::Or => store.make(words.or, &parts),
            });
        }
        Printer { store: &store, signature, limits: &self.limits }.write(
            terms[self.dag.root() as usize],
            style,
            out,
        )?;
        Ok(writeln!(out)?)
    }
}

/// A model count. It displays as the number alone: a whole one in full, and a weighted one to 20 digits.
pub struct Count {
    pub(crate) number: Number,
    pub(crate) is_satisfiable: bool,
    pub(crate) is_projected: bool,
}

impl Count {
    /// Writes the four lines of the Model Counting Competition's form.
    pub fn write_report(&self, out: &mut dyn Write) -> Result<(), Error> {
        let is_weighted = matches!(self.number, Number::Fraction(_));
        let when = |holds: bool, text: &'static str| if holds { text } else { "" };
        let report = format!(
            "s {}SATISFIABLE\nc s type {}{}mc\nc s {}log10-estimate {:.6}\nc s exact arb {} {self}\n",
            when(!self.is_satisfiable, "UN"),
            when(self.is_projected, "p"),
            when(is_weighted, "w"),
            when(self.number.is_negative(), "neg"),
            self.number.log10(),
            if is_weighted { "float" } else { "int" },
        );
        Ok(out.write_all(report.as_bytes())?)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number.fmt(out)
    }
}
