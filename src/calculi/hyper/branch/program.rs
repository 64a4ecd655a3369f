//! A clause set, arranged for the question: which clauses could a new atom fire?

use smallvec::SmallVec;

use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::clause::ClauseSet;
use crate::calculi::hyper::unify::Bindings;
use crate::term::{Symbol, TermId};

/// A clause, and a position in its body.
pub(super) type Trigger = (u32, u32);

#[derive(Default)]
pub(super) struct Predicate {
    /// Its body atoms with variables, and the ground ones. Those of clauses with fewer heads come first.
    pub(super) open: Vec<Trigger>,
    pub(super) ground: Vec<Trigger>,
    /// Whether it stands in a body beside another atom, and the arguments that may then be known when it is looked up.
    pub(super) is_joined: bool,
    pub(super) keys: IndexSet<u32>,
    /// The atoms of its negative unit clauses.
    open_denials: Vec<TermId>,
    ground_denials: Vec<TermId>,
}

#[derive(Default)]
pub(in crate::calculi::hyper) struct Program {
    pub(in crate::calculi::hyper) set: ClauseSet,
    pub(super) predicates: HashMap<Symbol, Predicate>,
    /// [`Predicate::ground`] by atom.
    pub(super) ground_triggers: HashMap<TermId, SmallVec<[Trigger; 2]>>,
    /// By clause.
    pub(super) head_variables: Vec<Vec<u32>>,
    denied: HashSet<TermId>,
}

impl Program {
    pub(in crate::calculi::hyper) fn new(bank: &mut Bank<'_>, mut set: ClauseSet) -> Result<Program, Stop> {
        set.clauses.sort_by_key(|clause| (clause.heads.len(), clause.body.len()));
        let mut program = Program { set, ..Program::default() };
        for (clause, number) in program.set.clauses.iter().zip(0..) {
            program.head_variables.push(bank.variables_of(&clause.heads)?);
            let mut atoms_with = vec![0; clause.span as usize];
            for &atom in &clause.body {
                for variable in bank.variables_of(&[atom])? {
                    atoms_with[variable as usize] += 1;
                }
            }
            for (&atom, position) in clause.body.iter().zip(0..) {
                let predicate = program.predicates.entry(bank.store.symbol(atom)).or_default();
                let is_denial = clause.atoms().nth(1).is_none();
                predicate.is_joined |= clause.body.len() > 1;
                if bank.is_ground(atom) {
                    predicate.ground.push((number, position));
                    program.ground_triggers.entry(atom).or_default().push((number, position));
                    if is_denial {
                        predicate.ground_denials.push(atom);
                    }
                    if is_denial {
                        program.denied.insert(atom);
                    }
                    continue;
                }
                predicate.open.push((number, position));
                if is_denial {
                    predicate.open_denials.push(atom);
                }
                for (&argument, key) in bank.arguments(atom).iter().zip(0..).filter(|_| clause.body.len() > 1) {
                    if bank.as_variable(argument).is_none_or(|variable| atoms_with[variable as usize] > 1) {
                        predicate.keys.insert(key);
                    }
                }
            }
        }
        Ok(program)
    }

    /// Whether the atom unifies with a negative unit clause.
    pub(super) fn refutes(&self, bank: &mut Bank<'_>, bindings: &mut Bindings, atom: TermId) -> Result<bool, Stop> {
        let Some(predicate) = self.predicates.get(&bank.store.symbol(atom)) else { return Ok(false) };
        let ground = if bank.is_ground(atom) { &[][..] } else { &predicate.ground_denials };
        for &denial in predicate.open_denials.iter().chain(ground) {
            bindings.reset(bank.span(denial) + bank.span(atom));
            if bindings.unify(bank, (denial, 0), (atom, bank.span(denial)))? {
                return Ok(true);
            }
        }
        Ok(self.denied.contains(&atom))
    }
}
