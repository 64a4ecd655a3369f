//! Counterexamples as text and JSON.

use serde_json::json;

use super::page::{MAX_LISTED, Page};
use crate::check::confluence::proof::{Automaton, Cap, Head, Obstacle, Refutation};

impl Page<'_> {
    pub(super) fn refutation(&mut self, Refutation { forks, obstacle }: &Refutation) {
        let (name, outcome) = match obstacle {
            Obstacle::NormalForms => ("normal-forms", "two normal forms"),
            Obstacle::Finite(_) => ("finite-reducts", "two reducts that never meet"),
            Obstacle::Caps(_) => ("tcap", "two reducts that never meet"),
            Obstacle::Automata(_) => ("tree-automata", "two reducts that never meet"),
        };
        self.name_after(&forks[0].start);
        self.method(name, &format!("{} has {outcome}.", self.show(&forks[0].start)));
        for fork in forks {
            self.line("");
            self.steps(self.system, fork);
        }
        self.witness["derivations"] = forks.iter().map(|fork| self.steps_value(self.system, fork)).collect();
        let (heading, sides): (_, [Vec<String>; 2]) = match obstacle {
            Obstacle::NormalForms => return,
            Obstacle::Finite(sets) => (
                "These are all the reducts of each:",
                sets.each_ref().map(|it| it.iter().map(|it| self.show(it)).collect()),
            ),
            Obstacle::Caps(caps) => (
                "Steps can change only what is shown as _, and the rest differs:",
                caps.each_ref().map(|it| vec![self.cap(it)]),
            ),
            Obstacle::Automata(automata) => (
                "Each tree automaton accepts one of them and is closed under rewriting, and they share no term:",
                automata.each_ref().map(|it| self.automaton(it)),
            ),
        };
        self.line(format!("\n{heading}"));
        for (ordinal, items) in ["first", "second"].into_iter().zip(&sides) {
            let more = if items.len() > MAX_LISTED { "; `--to json` lists the rest" } else { "" };
            self.line(format!("  The {ordinal}: {}{more}", items[..items.len().min(MAX_LISTED)].join("; ")));
        }
        self.witness["apart"] = json!(sides);
    }

    fn applied(&self, head: Head, arguments: Vec<String>) -> String {
        let name = match head {
            Head::Fun(fun) => self.system.signature.name(fun).into(),
            Head::Var(variable) => self.system.signature.variable_name(variable, &self.names.borrow()),
        };
        if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }
    }

    fn cap(&self, cap: &Cap) -> String {
        match cap {
            Cap::Hole => "_".into(),
            Cap::Fixed(head, below) => self.applied(*head, below.iter().map(|it| self.cap(it)).collect()),
        }
    }

    fn automaton(&self, automaton: &Automaton) -> Vec<String> {
        let transitions = automaton.transitions.iter().map(|it| {
            format!(
                "{} -> q{}",
                self.applied(it.head, it.from.iter().map(|state| format!("q{state}")).collect()),
                it.to
            )
        });
        std::iter::once(format!("accepts at q{}", automaton.accepting)).chain(transitions).collect()
    }
}
