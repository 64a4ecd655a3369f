//! Any formula as clauses, for a SAT solver, and a formula with some literals added.

use std::sync::Arc;

use super::cnf::Cnf;
use super::input::{Body, Formula};
use super::list::literals;
use super::load::{Content, Loaded};
use super::names::Variables;
use super::vocabulary::{Shape, Vocabulary};
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::base::source::Source;
use crate::language::{Printer, RuleSet, Style};
use crate::sat::{Lit, tidy};
use crate::term::{Store, TermId};

/// The calculus whose notation a formula is read in where no other is given.
const CALCULUS: &str = "ddnnf";

impl Formula {
    /// The formula conjoined with a list of literals such as `3,-5` or `bell,-basket`. They may be of any variables,
    /// kept or not.
    ///
    /// ```
    /// use linkless::{Formula, Source};
    ///
    /// let formula = Formula::parse(Source::new("example", "p | q | r"))?.assuming("-p")?;
    /// assert_eq!(formula.queries(None)?.count(&[])?.to_string(), "3");
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn assuming(&self, list: &str) -> Result<Formula, Error> {
        let name = self.name.clone();
        if let Some(cnf) = self.cnf() {
            let mut cnf = cnf.clone();
            for literal in literals(list, &Variables::numbered(cnf.variables, &cnf.names), &name)? {
                cnf.clauses.push([literal]);
            }
            return Ok(Formula { name, body: Body::Dimacs(Arc::new(cnf)) });
        }

        if let Body::Circuit(gates) = &self.body {
            let assumed = literals(list, &gates.variables().with_numbers(), &name)?;
            return Ok(Formula { name, body: Body::Circuit(gates.assuming(&assumed)) });
        }

        let limits = Limits::default();
        let (mut rules, words, loaded) = self.load_alone(&limits)?;
        let mut conjuncts = vec![loaded.term(&words, &mut rules.store)];
        for literal in literals(list, &loaded.variables, &name)? {
            conjuncts.push(words.literal(&mut rules.store, loaded.atoms[literal.variable()], literal.is_positive()));
        }
        // Not simplified, since an atom that vanished would no longer be counted.
        let conjunction = rules.store.make(words.and, &conjuncts);
        let mut text = Vec::new();
        let printer = Printer { store: &rules.store, signature: &rules.signature, limits: &limits };
        printer.write(conjunction, Style::Prefix, &mut text)?;
        Ok(Formula { body: Body::Text(Source::new(&name, String::from_utf8_lossy(&text))), name })
    }

    /// The variables, and clauses whose projection onto them is the formula.
    pub(crate) fn encode(&self, limits: &Limits) -> Result<(Variables, Arc<Cnf>), Error> {
        if let Body::Dimacs(cnf) = &self.body {
            return Ok((Variables::numbered(cnf.variables, &cnf.names), cnf.clone()));
        }
        if let Body::Circuit(gates) = &self.body {
            let cnf = gates.clauses(limits)?;
            return Ok((Variables::numbered(cnf.variables, &cnf.names), cnf.clone()));
        }
        let (rules, words, loaded) = self.load_alone(limits)?;
        let Content::Term(term) = loaded.content else { unreachable!("only DIMACS is loaded as clauses") };
        let mut encoder = Encoder {
            cnf: Cnf { variables: loaded.atoms.len(), ..Cnf::default() },
            names: loaded.atoms.iter().enumerate().map(|(variable, &atom)| (atom, Lit::new(variable, true))).collect(),
        };
        let root = encoder.name(term, &words, &rules.store, limits)?;
        encoder.add(vec![root]);
        Ok((loaded.variables, Arc::new(encoder.cnf)))
    }

    fn load_alone(&self, limits: &Limits) -> Result<(RuleSet, Vocabulary, Loaded), Error> {
        let mut rules = RuleSet::load(CALCULUS)?;
        let words = Vocabulary::find(&rules.signature, &mut rules.store).expect("a calculus has the connectives");
        let loaded = self.load(&mut rules, &words, limits)?;
        Ok((rules, words, loaded))
    }
}

/// Tseitin's encoding, which gives each connective a new variable.
struct Encoder {
    cnf: Cnf,
    /// For each subformula so far, a literal that holds just if it does.
    names: HashMap<TermId, Lit>,
}

impl Encoder {
    fn name(&mut self, formula: TermId, words: &Vocabulary, store: &Store, limits: &Limits) -> Result<Lit, Stop> {
        let mut pending = vec![formula];
        while let Some(&term) = pending.last() {
            limits.check()?;
            if self.names.contains_key(&term) {
                pending.pop();
                continue;
            }
            // A term stays on the stack until its arguments have their names.
            let arguments = store.arguments(term);
            pending.extend(arguments.iter().filter(|argument| !self.names.contains_key(argument)));
            if pending.last() != Some(&term) {
                continue;
            }

            let parts: Vec<Lit> = arguments.iter().map(|argument| self.names[argument]).collect();
            let name = match words.shape(store, term) {
                Shape::Atom => unreachable!("the atoms have their names from the start"),
                Shape::Not(_) => !parts[0],
                Shape::And => self.conjunction(parts),
                Shape::Or => !self.conjunction(parts.into_iter().map(|part| !part)),
                Shape::Implies(..) => !self.conjunction([parts[0], !parts[1]]),
                Shape::Iff(..) => {
                    let only_left = self.conjunction([parts[0], !parts[1]]);
                    let only_right = self.conjunction([!parts[0], parts[1]]);
                    self.conjunction([!only_left, !only_right])
                }
            };
            self.names.insert(term, name);
        }
        Ok(self.names[&formula])
    }

    fn conjunction(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let name = Lit::new(self.cnf.variables, true);
        self.cnf.variables += 1;
        let mut converse = vec![name];
        for part in parts {
            self.add(vec![!name, part]);
            converse.push(!part);
        }
        self.add(converse);
        name
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        if tidy(&mut clause) {
            self.cnf.clauses.push(clause);
        }
    }
}
