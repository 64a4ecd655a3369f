//! All that an engine's code is made from. It is kept, so that the code can be made again with more programs in it.

use super::code::Code;
use super::compile::{CompilerInput, Omitted, Primitive, compile};
use super::planner::{Planner, Watching};
use super::schedule::Schedule;
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::language::{RuleSet, Strategy};
use crate::term::{Symbol, TermId};

pub(super) struct Blueprint {
    pub(super) rules: RuleSet,
    pub(super) strategy: Strategy,
    pub(super) primitives: IndexMap<Symbol, Primitive>,
    pub(super) disabled: HashSet<usize>,
    pub(super) watching: Watching,
    /// The symbol on top of packed terms.
    pub(super) packed: Option<Symbol>,
    /// An argument that is left out if no rule reads it and no trace shows it.
    pub(super) omittable: Option<Omitted>,
    pub(super) truths: [TermId; 2],
}

pub(super) struct Built {
    pub(super) code: Code,
    pub(super) schedule: Schedule,
    /// The number of memo tables.
    pub(super) tables: usize,
}

impl Blueprint {
    /// The code has the programs that `extra` asks for, and those of the strategy.
    pub(super) fn build<T>(
        &self,
        extra: impl FnOnce(&mut Planner<'_>) -> Result<T, Error>,
    ) -> Result<(Built, T), Error> {
        let Watching { traced, questioned, with_statistics } = &self.watching;
        let mut planner = Planner::new(&self.rules, &self.primitives, &self.watching, self.disabled.clone());
        let planned = extra(&mut planner)?;
        let schedule = planner.plan(&self.strategy)?;

        let input = CompilerInput {
            store: &self.rules.store,
            rules: &self.rules.rules,
            derived: &planner.derived,
            by_groups: &planner.by_groups,
            primitives: self.primitives.clone(),
            packed: self.packed,
            omitted: self.omittable.filter(|it| traced.is_empty() && !planner.reads(it.symbol, it.position)),
            truths: self.truths,
            traced: traced.clone(),
            watched: questioned,
            with_statistics: *with_statistics,
        };
        let code = compile(&input, planner.requests.iter())?;
        Ok((Built { code, schedule, tables: planner.tables as usize }, planned))
    }
}
