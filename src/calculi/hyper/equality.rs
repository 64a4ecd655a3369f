//! The axioms that make `=` a congruence. With them, a Herbrand model gives a model in which `=` is identity.

use super::bank::Bank;
use super::clause::ClauseSet;
use super::tptp::is_distinct_object;
use crate::base::limits::Stop;
use crate::term::TermId;

impl ClauseSet {
    /// The clauses with the axioms of equality, if they use it.
    pub(super) fn with_equality_axioms(&self, bank: &mut Bank<'_>) -> Result<ClauseSet, Stop> {
        let mut set = self.clone();
        let Some(equality) = self.equality else { return Ok(set) };
        let [x, y, z] = [0, 1, 2].map(|number| bank.variable(number));
        let [xx, xy, yx, yz, xz] = [[x, x], [x, y], [y, x], [y, z], [x, z]].map(|pair| bank.make(equality, &pair));
        set.add(bank, &[], &[xx])?;
        set.add(bank, &[xy], &[yx])?;
        set.add(bank, &[xy, yz], &[xz])?;

        let functions = self.functions.iter().map(|&symbol| (symbol, true));
        let predicates = self.predicates().filter(|&symbol| symbol != equality).map(|symbol| (symbol, false));
        for (symbol, is_function) in functions.chain(predicates) {
            let general = bank.most_general(symbol, 2);
            for position in 0..bank.arity(symbol) as usize {
                let [with_x, with_y] = [x, y].map(|variable| {
                    let mut arguments = bank.arguments(general).to_vec();
                    arguments[position] = variable;
                    bank.make(symbol, &arguments)
                });
                if is_function {
                    let equal = bank.make(equality, &[with_x, with_y]);
                    set.add(bank, &[xy], &[equal])?;
                } else {
                    set.add(bank, &[xy, with_x], &[with_y])?;
                }
            }
        }
        Ok(set)
    }

    /// The numbers, and the names in double quotes.
    pub(super) fn distinct_objects(&self, bank: &mut Bank<'_>) -> Vec<TermId> {
        let mut objects = self.constants(bank);
        objects.retain(|&constant| is_distinct_object(bank.store.symbols.name(bank.store.symbol(constant))));
        objects
    }

    /// Numbers and names in double quotes differ from each other, which shows only where there is `=`.
    pub(super) fn separate_distinct_objects(&mut self, bank: &mut Bank<'_>) -> Result<(), Stop> {
        let Some(equality) = self.equality else { return Ok(()) };
        let objects = self.distinct_objects(bank);
        for (at, &object) in objects.iter().enumerate() {
            for &other in &objects[..at] {
                bank.tick()?;
                let equal = bank.make_input(equality, &[other, object]);
                self.add(bank, &[equal], &[])?;
            }
        }
        Ok(())
    }
}
