//! Piecemeal output (Wernhard 2007, section 6): each branch is written when it is finished, and then let go.
//!
//! This is `depth-first` without the finished part of the tableau. The rules are the calculus's own: they expand
//! each leaf, and see each or-node again when one of its children has become a finished leaf.

use std::io::Write;

use super::leafy::stray;
use super::run::Run;
use crate::base::error::Error;
use crate::formula::{Shape, atoms_of};
use crate::language::Style;
use crate::term::TermId;

/// An or-node on the open branch.
struct Choice {
    /// `L / F`, or `NONE` for a bare disjunction.
    label: TermId,
    unopened: Vec<TermId>,
    /// What was still to be conjoined, and the length of the branch, when the node was reached.
    goals: Vec<TermId>,
    branch: usize,
}

/// Where a subtableau stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    ChildOfNewestChoice,
    Elsewhere,
}

/// What comes after a subtableau has been entered.
#[derive(PartialEq, Eq)]
enum Next {
    Goal,
    /// It is a disjunction, so its first child.
    Child,
}

pub(super) struct Stream<'a> {
    run: &'a mut Run,
    choices: Vec<Choice>,
    /// The subtableaux that are still to be conjoined to the branch.
    goals: Vec<TermId>,
    branch: Vec<TermId>,
}

impl Stream<'_> {
    pub(super) fn write(run: &mut Run, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let words = run.words;
        let mut stream = Stream { goals: vec![run.term], run, choices: Vec::new(), branch: Vec::new() };
        let mut place = Place::Elsewhere;
        let mut has_written = false;
        loop {
            if let Some(goal) = stream.goals.pop() {
                if stream.enter(goal, place)? == Next::Goal {
                    place = Place::Elsewhere;
                    continue;
                }
            } else {
                let piece = stream.piece()?;
                if piece != words.truth(false) {
                    stream.write_line(piece, style, out)?;
                    has_written = true;
                }
                // No other branch could add to that.
                if piece == words.truth(true) {
                    return Ok(());
                }
            }
            if !stream.next_child() {
                break;
            }
            place = Place::ChildOfNewestChoice;
        }
        if has_written { Ok(()) } else { stream.write_line(words.truth(false), style, out) }
    }

    fn write_line(&mut self, piece: TermId, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        // Whole lines only, also if a limit is reached.
        let mut line = Vec::new();
        self.run.engine.write(piece, style, &mut line)?;
        line.push(b'\n');
        out.write_all(&line)?;
        Ok(out.flush()?)
    }

    /// Takes steps at the top until there is none. The term itself outlives them.
    fn expand(&mut self, mut term: TermId) -> Result<TermId, Error> {
        let held = self.run.engine.held();
        held.clear();
        held.extend(&self.goals);
        held.extend(&self.branch);
        held.push(term);
        for choice in &self.choices {
            held.extend(&choice.unopened);
            held.extend(&choice.goals);
            held.push(choice.label);
        }
        loop {
            self.run.engine.held().push(term);
            let Some(next) = self.run.engine.step(term)? else { return Ok(term) };
            self.run.engine.held().pop();
            term = next;
        }
    }

    /// Works on one subtableau.
    fn enter(&mut self, goal: TermId, mut place: Place) -> Result<Next, Error> {
        let Run { tableau, words, .. } = *self.run;
        let mut term = self.expand(goal)?;
        while place == Place::ChildOfNewestChoice && self.run.store().symbol(term) == tableau.leaf {
            let Some(result) = self.retry_parent(term)? else { break };
            term = result;
            place = self.present_place();
        }

        let store = self.run.store();
        let symbol = store.symbol(term);
        let mut arguments = store.arguments(term).into_owned();
        arguments.sort_by_key(|&argument| store.symbol(argument) != tableau.node);
        match (words.shape(store, term), arguments.as_slice()) {
            (Shape::Or, _) => return Ok(self.push_choice(TermId::NONE, arguments)),
            (Shape::And, &[label, children])
                if store.symbol(label) == tableau.node && store.symbol(children) == words.or =>
            {
                let children = store.arguments(children).into_owned();
                return Ok(self.push_choice(label, children));
            }
            (Shape::And, [_, ..]) => self.goals.extend(arguments.iter().rev()),
            (_, &[literal, forward]) if symbol == tableau.leaf => self.branch.extend([literal, forward]),
            (_, &[literal, _]) if symbol == tableau.node => self.branch.push(literal),
            _ => self.branch.push(term),
        }
        Ok(Next::Goal)
    }

    /// That of a term which has just taken the place of an or-node.
    fn present_place(&self) -> Place {
        match self.choices.last() {
            Some(choice) if choice.branch + 1 == self.branch.len() && choice.goals == self.goals => {
                Place::ChildOfNewestChoice
            }
            _ => Place::Elsewhere,
        }
    }

    fn push_choice(&mut self, label: TermId, unopened: Vec<TermId>) -> Next {
        self.choices.push(Choice { label, unopened, goals: self.goals.clone(), branch: self.branch.len() });
        Next::Child
    }

    /// Offers the rules the newest or-node, with this leaf and its unopened siblings. If one applies, the node goes.
    fn retry_parent(&mut self, leaf: TermId) -> Result<Option<TermId>, Error> {
        let Some(choice) = self.choices.last().filter(|choice| choice.label != TermId::NONE) else { return Ok(None) };
        let words = self.run.words;
        let store = self.run.store();
        let children = store.make(words.or, &[choice.unopened.as_slice(), &[leaf]].concat());
        let node = store.make(words.and, &[choice.label, children]);
        let branch = choice.branch;

        let result = self.expand(node)?;
        if result == node {
            return Ok(None);
        }
        self.branch.truncate(branch);
        self.choices.pop();
        Ok(Some(result))
    }

    /// Backtracks to the newest unopened child. False if there is none.
    fn next_child(&mut self) -> bool {
        while self.choices.pop_if(|choice| choice.unopened.is_empty()).is_some() {}
        let Some(choice) = self.choices.last_mut() else { return false };
        let literal = match choice.label {
            TermId::NONE => self.run.words.truth(true),
            label => self.run.store().flat_arguments(label)[0],
        };
        self.branch.truncate(choice.branch);
        self.branch.push(literal);
        self.goals.clone_from(&choice.goals);
        self.goals.extend(choice.unopened.pop());
        true
    }

    /// The projection of the finished branch.
    fn piece(&mut self) -> Result<TermId, Error> {
        let (logic, store) = self.run.logic_and_store();
        let conjunction = store.make(logic.words.and, &self.branch);
        for atom in atoms_of(&logic.words, store, conjunction) {
            if !logic.scopes.atoms.contains(&atom) {
                return Err(stray(store, atom));
            }
        }
        match logic.project(store, conjunction)? {
            Ok(projection) => Ok(projection),
            Err(linked) => {
                let position = logic.scopes.atoms.get_index_of(&linked).expect("an atom of the input");
                Err(self.run.not_unlinking(self.run.numbers[position]))
            }
        }
    }
}
