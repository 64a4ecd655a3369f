//! Checking a certificate against a formula, and against a circuit.

use std::io::{BufRead, Read};
use std::path::Path;

use dashu_ratio::RBig;

use super::graph::{PRIME, count, first_not_decomposable, first_not_entailed, value_at};
use super::steps::{Implied, Steps};
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::base::source::open_unpacked;
use crate::circuit::compiled::Circuit;
use crate::circuit::count::{Count, Number};
use crate::circuit::dag::Dag;
use crate::formula::{Cnf, Formula, Literals, Scope, Variables};

/// A file with no line break must not fill the memory.
const LONGEST_LINE: u64 = 1 << 30;

/// A certificate in SCPOG, which is read a line at a time as it is checked.
///
/// ```
/// use linkless::{Certificate, Compiler, Formula, Limits, Options, Projection, RuleSet, Source};
///
/// let formula = Formula::parse(Source::new("in.cnf", "p cnf 3 2\nc p show 1 2 0\n1 3 0\n2 -3 0\n"))?;
/// let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, Options::default());
/// let mut proof = Vec::new();
/// let circuit = compiler.compile_certified(&formula, &Projection::default(), &mut proof)?;
///
/// let found = Certificate::new("proof", &proof[..]).check(&formula, Some(&circuit), None, &Limits::default())?;
/// assert_eq!(found.fault, None);
/// assert_eq!(found.count.unwrap().to_string(), "3");
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Certificate<'a> {
    name: String,
    text: Box<dyn BufRead + 'a>,
}

/// What [`Certificate::check`] has found. It has either a count or a fault.
#[derive(Default)]
#[non_exhaustive]
pub struct Certification {
    /// A line for each thing that is certified.
    pub findings: Vec<String>,
    /// The count of the formula, with its weights and its factor.
    pub count: Option<Count>,
    /// Why the certificate is refused, with the line if one is at fault.
    pub fault: Option<String>,
}

/// Why a check ends early.
enum End {
    Refused(String),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for End {
    fn from(error: E) -> End {
        End::Failed(error.into())
    }
}

impl<'a> Certificate<'a> {
    /// A plain text, with the name that messages call it by.
    pub fn new(name: impl Into<String>, text: impl BufRead + 'a) -> Certificate<'a> {
        Certificate { name: name.into(), text: Box::new(text) }
    }

    /// Opens a file, or standard input for `-`. It may be packed with gzip or xz.
    pub fn open(path: impl AsRef<Path>) -> Result<Certificate<'a>, Error> {
        let (name, text) = open_unpacked(path.as_ref())?;
        Ok(Certificate { name, text })
    }

    /// Checks that the certificate's graph is equivalent to the DIMACS formula over the atoms of `keep`, and counts
    /// it. Given a circuit, also checks that this is a d-DNNF with the same models. The default scope is then the
    /// circuit's, and otherwise the formula's.
    pub fn check(
        mut self,
        formula: &Formula,
        circuit: Option<&Circuit>,
        keep: Option<&Scope>,
        limits: &Limits,
    ) -> Result<Certification, Error> {
        if formula.is_circuit() {
            return Err(Error::input(format!("a certificate is about clauses, and {} is a circuit", formula.name)));
        }
        let cnf = formula.demand_cnf()?;
        let variables = Variables::numbered(cnf.variables, &cnf.names);
        let kept = match (keep, circuit) {
            (_, Some(circuit)) => circuit.scope_against(formula, cnf, keep)?,
            (Some(scope), None) => scope.resolve(&variables, &formula.name)?,
            (None, None) => Literals::shown(cnf.shown.as_ref()),
        };
        kept.demand_whole_atoms(&variables, "a certificate")?;

        match self.certify(formula, cnf, circuit, &kept, limits) {
            Ok(certification) => Ok(certification),
            Err(End::Refused(fault)) => Ok(Certification { fault: Some(fault), ..Certification::default() }),
            Err(End::Failed(error)) => Err(error),
        }
    }

    fn certify(
        &mut self,
        formula: &Formula,
        cnf: &Cnf,
        circuit: Option<&Circuit>,
        kept: &Literals,
        limits: &Limits,
    ) -> Result<Certification, End> {
        let graph = self.equivalent_graph(cnf, kept, limits)?;
        let kept_count = kept.variables(cnf.variables).filter(|&variable| variable < cnf.variables).count();
        let subject = if kept_count == cnf.variables {
            formula.name.clone()
        } else {
            format!("the projection of {} onto {kept_count} of its {} variables", formula.name, cnf.variables)
        };
        let mut findings = vec![format!("the certificate holds for {subject}")];
        if let Some(circuit) = circuit {
            demand_same(circuit, graph.as_ref(), cnf, kept, limits)?;
            findings.push(format!("{} is a d-DNNF with the certified models", circuit.name()));
        }

        let total = match &graph {
            Some(graph) => count(graph, kept_count, |variable| kept.has_atom(variable), &cnf.weights, limits)?,
            None => RBig::ZERO,
        };
        let number = if cnf.weights.is_empty() {
            Number::Whole(total.into_parts().0.into_parts().1)
        } else {
            Number::Fraction(total)
        };
        let is_projected = !kept.is_everything();
        let count = Count { number, is_satisfiable: graph.is_some(), is_projected }.with_factor_of(formula);
        if let Number::Fraction(exact) = &count.number {
            findings.push(format!("exact weight: {exact}"));
        }
        Ok(Certification { findings, count: Some(count), fault: None })
    }

    /// Checks both halves. Gives `None` if the formula has no model.
    fn equivalent_graph(&mut self, cnf: &Cnf, kept: &Literals, limits: &Limits) -> Result<Option<Dag>, End> {
        let Certificate { name, text } = self;
        let refuse = |line: usize, cause: &str| End::Refused(format!("{name}:{line}: {cause}"));
        let unreadable = |why| Error::input(format!("cannot read {name}: {why}"));

        let input = cnf.as_written()?;
        let mut steps = Steps::new(cnf.variables, &input, kept);
        let mut line = Vec::new();
        while text.take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(unreadable)? > 0 {
            limits.check()?;
            if line.len() as u64 == LONGEST_LINE {
                return Err(refuse(steps.line + 1, "the line is longer than 1 GiB"));
            }
            steps.read(&line).map_err(|cause| refuse(steps.line, &cause))?;
            line.clear();
        }
        let root_line = steps.root_line();
        let Some(Implied { graph, lines }) = steps.finish().map_err(|cause| refuse(root_line, &cause))? else {
            return Ok(None);
        };

        if let Some(node) = first_not_decomposable(&graph, limits)? {
            return Err(refuse(lines[node as usize], "two arguments share a variable"));
        }
        if let Some(position) = first_not_entailed(&graph, &input, limits)? {
            return Err(refuse(root_line, &format!("the root does not entail clause {} of the input", position + 1)));
        }
        Ok(Some(graph))
    }
}

/// Refuses a circuit that does not have the models of the graph.
fn demand_same(circuit: &Circuit, graph: Option<&Dag>, cnf: &Cnf, kept: &Literals, limits: &Limits) -> Result<(), End> {
    if let Some(flaw) = circuit.flaw() {
        return Err(End::Refused(flaw));
    }
    // A variable that does not occur is free, so the number of variables matters to a count.
    let name = circuit.name();
    let stated = circuit.variables.count;
    if circuit.states_variables() && kept.is_everything() && stated != cnf.variables {
        return Err(End::Refused(format!("{name} has {stated} variables, and the formula {}", cnf.variables)));
    }
    if let Some(variable) = kept.variables(0).find(|&variable| variable >= cnf.variables) {
        return Err(End::Refused(format!("{name} keeps the variable {}, which the formula lacks", variable + 1)));
    }
    // Two points, so that even 100 million variables leave a chance of error below 2^-68.
    for _ in 0..2 {
        if !agree_at_random(&circuit.dag, graph, kept, limits)? {
            return Err(End::Refused(format!("{name} is not the circuit that is certified")));
        }
    }
    Ok(())
}

/// The point differs from run to run, so that no file can be made to fit it.
fn agree_at_random(circuit: &Dag, graph: Option<&Dag>, kept: &Literals, limits: &Limits) -> Result<bool, Stop> {
    let mut point = HashMap::default();
    let mut coordinate = |variable| *point.entry(variable).or_insert_with(|| fastrand::u64(..PRIME));
    let certified = match graph {
        Some(graph) => value_at(graph, |variable| kept.has_atom(variable).then(|| coordinate(variable)), limits)?,
        None => 0,
    };
    Ok(value_at(circuit, |variable| Some(coordinate(variable)), limits)? == certified)
}
