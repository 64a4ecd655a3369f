//! How the atoms of a task are numbered for its rules: which have a position, their index, and their order.

use super::primitives::AtomOrder;
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::formula::{Body, Formula, Loaded, Projection};
use crate::language::{RuleSet, read_atoms};
use crate::term::{Store, TermId};

/// Gives a position to each variable of a DIMACS file that is in no clause, but that a rule names.
pub(super) fn add_named_variables(loaded: &mut Loaded, named: &IndexSet<TermId>, store: &Store) {
    if !loaded.variables.are_numbered {
        return;
    }
    for &term in named {
        if let Some(number) = AtomOrder::number_in_name(store, term)
            && number <= loaded.variables.count
            && loaded.atoms.insert(term)
        {
            loaded.numbers.push(number - 1);
        }
    }
}

pub(super) fn atom_order(
    rules: &mut RuleSet,
    formula: &Formula,
    projection: &Projection,
    loaded: &Loaded,
) -> Result<AtomOrder, Error> {
    let mut indices: Vec<_> = loaded.numbers.iter().map(|variable| variable + 1).collect();
    // That takes a second reading of the text, so it is done only for rules that could tell.
    let asks = |&symbol| matches!(rules.store.symbols.name(symbol).rsplit('.').next(), Some("index" | "first"));
    if let Body::Text(source) = &formula.body
        && rules.signature.primitives.keys().any(asks)
    {
        let written = read_atoms(source, &rules.signature, &mut rules.store)?;
        for (index, atom) in indices.iter_mut().zip(&loaded.atoms) {
            *index = written.get_index_of(atom).expect("each atom is written somewhere") + 1;
        }
    }

    let Some(order) = &projection.order else { return Ok(AtomOrder::new(indices, [])) };
    let positions: HashMap<_, _> = loaded.numbers.iter().zip(0..).collect();
    let listed = order.as_listed(&loaded.variables, &formula.name)?;
    Ok(AtomOrder::new(indices, listed.iter().filter_map(|variable| positions.get(variable).copied())))
}
