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

pub(crate) struct Stream<'a> {
    run: &'a mut Run,
    choices: Vec<Choice>,
    /// The subtableaux that are still to be conjoined to the branch.
    goals: Vec<TermId>,
    branch: Vec<TermId>,
}

impl Stream<'_> {
    pub(crate) fn write(run: &mut Run, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let mut stream = Stream { goals: vec![run.term], run, choices: Vec::new(), branch: Vec::new() };
        let (mut is_child, mut has_written) = (false, false);
        loop {
            if let Some(goal) = stream.goals.pop() {
                let is_open = stream.enter(goal, std::mem::take(&mut is_child))?;
                if is_open {
                    continue;
                }
            } else {
                let piece = stream.piece()?;
                let words = stream.run.logic().0.words;
                if piece != words.truth(false) {
                    stream.write_line(piece, style, out)?;
                    has_written = true;
                }
                if piece == words.truth(true) {
                    return Ok(());
                }
            }
            is_child = true;
            if !stream.next_child() {
                let nothing = stream.run.logic().0.words.truth(false);
                return if has_written { Ok(()) } else { stream.write_line(nothing, style, out) };
            }
        }
    }

    fn write_line(&mut self, piece: TermId, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        // Whole lines only, also if a limit is reached.
        let mut line = Vec::new();
        self.run.engine.write(piece, style, &mut line)?;
        line.push(b'\n');
        out.write_all(&line)?;
        Ok(out.flush()?)
    }

    /// Takes steps at the top until there is none.
    fn expand(&mut self, mut term: TermId, also_held: TermId) -> Result<TermId, Error> {
        let held = self.run.engine.held();
        held.clear();
        held.extend(self.goals.iter().chain(&self.branch).chain(&[also_held]));
        held.extend(self.choices.iter().flat_map(|it| it.unopened.iter().chain(&it.goals).chain([&it.label])));
        loop {
            self.run.engine.held().push(term);
            match self.run.engine.step(term)? {
                Some(next) => term = next,
                None => return Ok(term),
            }
            self.run.engine.held().pop();
        }
    }

    /// Works on one subtableau. False if it is a disjunction, whose first child is next.
    fn enter(&mut self, goal: TermId, mut is_child: bool) -> Result<bool, Error> {
        let (tableau, words) = (self.run.tableau, self.run.logic().0.words);
        let mut term = self.expand(goal, TermId::NONE)?;
        while is_child && self.run.logic().1.symbol(term) == tableau.leaf {
            let Some(result) = self.retry_parent(term)? else { break };
            (term, is_child) = (
                result,
                self.choices.last().is_some_and(|it| it.branch + 1 == self.branch.len() && it.goals == self.goals),
            );
        }
        let store = self.run.logic().1;
        let (symbol, mut arguments) = (store.symbol(term), store.arguments(term).into_owned());
        arguments.sort_by_key(|&argument| store.symbol(argument) != tableau.node);
        let (label, unopened) = match (words.shape(store, term), arguments.as_slice()) {
            (Shape::Or, _) => (TermId::NONE, arguments),
            (Shape::And, &[label, children])
                if store.symbol(label) == tableau.node && store.symbol(children) == words.or =>
            {
                (label, store.arguments(children).into_owned())
            }
            (Shape::And, [_, ..]) => {
                self.goals.extend(arguments.iter().rev());
                return Ok(true);
            }
            (_, &[literal, forward]) if symbol == tableau.leaf || symbol == tableau.node => {
                self.branch.extend([literal].into_iter().chain((symbol == tableau.leaf).then_some(forward)));
                return Ok(true);
            }
            _ => {
                self.branch.push(term);
                return Ok(true);
            }
        };
        self.choices.push(Choice { label, unopened, goals: self.goals.clone(), branch: self.branch.len() });
        Ok(false)
    }

    /// Offers the rules the newest or-node, with this leaf and its unopened siblings. If one applies, the node goes.
    fn retry_parent(&mut self, leaf: TermId) -> Result<Option<TermId>, Error> {
        let Some(choice) = self.choices.last().filter(|choice| choice.label != TermId::NONE) else { return Ok(None) };
        let (logic, store) = self.run.logic();
        let children = store.make(logic.words.or, &[choice.unopened.as_slice(), &[leaf]].concat());
        let (node, branch) = (store.make(logic.words.and, &[choice.label, children]), choice.branch);
        let result = self.expand(node, node)?;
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
        let (logic, store) = self.run.logic();
        self.branch.truncate(choice.branch);
        self.branch.push(if choice.label == TermId::NONE {
            logic.words.truth(true)
        } else {
            store.flat_arguments(choice.label)[0]
        });
        self.goals.clone_from(&choice.goals);
        self.goals.extend(choice.unopened.pop());
        true
    }

    /// The projection of the finished branch.
    fn piece(&mut self) -> Result<TermId, Error> {
        let (logic, store) = self.run.logic();
        let conjunction = store.make(logic.words.and, &self.branch);
        if let Some(atom) =
            atoms_of(&logic.words, store, conjunction).into_iter().find(|atom| !logic.scopes.atoms.contains(atom))
        {
            return Err(stray(store, atom));
        }
        let projected = logic.project(store, conjunction)?.map_err(|atom| logic.scopes.atoms.get_index_of(&atom));
        projected.map_err(|position| self.run.not_unlinking(self.run.numbers[position.expect("an atom of the input")]))
    }
}
