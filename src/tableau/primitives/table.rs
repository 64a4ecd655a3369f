//! The names of the primitives, and how the engine calls them.

use super::logic::{Answer, Logic};
use super::plan::Grading;
use super::simplify::Preparation;
use crate::base::limits::Limits;
use crate::rewrite::{Manner, Primitives, unpack_deeply};
use crate::sat::Technique;
use crate::tableau::packed::Choice;
use crate::tableau::plain::Tie;
use crate::term::{Marks, Store, TermId};

/// What `count` puts for the `simplify` of the whole input. No rule file can declare this name.
pub(in crate::tableau) const SIMPLIFY_WHOLE: &str = "simplify whole";

type Function = fn(&mut Logic, &mut Store, &[TermId]) -> Answer;

struct Entry {
    name: &'static str,
    arity: usize,
    /// Its answer may depend on the projection scope, which therefore cannot change afterwards.
    reads_scope: bool,
    function: Function,
}

const fn scoped(name: &'static str, arity: usize, function: Function) -> Entry {
    Entry { name, arity, reads_scope: true, function }
}

const fn unscoped(name: &'static str, arity: usize, function: Function) -> Entry {
    Entry { name, arity, reads_scope: false, function }
}

fn truth(logic: &Logic, value: bool) -> Answer {
    Ok(Some(logic.words.truth(value)))
}

const PRIMITIVES: &[Entry] = &[
    // Expanding a leaf.
    unscoped("restrict", 2, |logic, store, of| logic.restrict(store, of[0], of[1])),
    unscoped("complement", 1, |logic, store, of| Ok(logic.complement(store, of[0]))),
    scoped("simplify", 1, |logic, store, of| logic.simplify(store, of[0], Preparation::Preprocessing).map(Some)),
    scoped("pack", 1, |logic, store, of| logic.simplify(store, of[0], Preparation::Nothing).map(Some)),
    unscoped(SIMPLIFY_WHOLE, 1, |logic, store, of| logic.simplify_whole(store, of[0]).map(Some)),
    scoped("unit", 1, |logic, store, of| logic.unit(store, of[0])),
    scoped("units", 1, |logic, store, of| logic.units(store, of[0])),
    unscoped("clause", 1, |logic, store, of| logic.clause(store, of[0])),
    unscoped("components", 1, |logic, store, of| logic.parts(store, of[0], Tie::SharedAtom).map(Some)),
    unscoped("unlinked", 1, |logic, store, of| logic.parts(store, of[0], Tie::Link).map(Some)),
    scoped("kept", 1, |logic, store, of| truth(logic, logic.is_kept(store, of[0]))),
    unscoped("linkless", 1, |logic, store, of| logic.link(store, of[0]).and_then(|it| truth(logic, it.is_none()))),
    unscoped("satisfiable", 1, |logic, store, of| logic.is_satisfiable(store, of[0]).and_then(|it| truth(logic, it))),
    // Choosing a literal.
    scoped("branch", 1, |logic, store, of| logic.branch(store, of[0], Choice::Usual)),
    scoped("branch_by", 4, Logic::branch_by),
    unscoped("link", 1, |logic, store, of| logic.link(store, of[0])),
    scoped("pivot", 1, |logic, store, of| logic.pivot(store, of[0])),
    unscoped("first", 1, |logic, store, of| Ok(logic.first(store, of[0]))),
    unscoped("atoms", 1, |logic, store, of| Ok(Some(logic.atoms(store, of[0])))),
    unscoped("index", 1, |logic, store, of| Ok(logic.index(store, of[0]))),
    unscoped("occurrences", 2, |logic, store, of| logic.occurrences(store, of[0], of[1])),
    unscoped("activity", 2, |logic, store, of| Ok(logic.activity(store, of))),
    unscoped("depth", 2, |logic, store, of| Ok(logic.depth(store, of))),
    unscoped("width", 1, |logic, store, of| Ok(Some(logic.width(store, of[0])))),
    // Preprocessing.
    scoped("subsume", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::Subsumption)),
    scoped("backbone", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::Backbone)),
    scoped("vivify", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::Vivification)),
    scoped("sparsify", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::Sparsification)),
    scoped("merge_equivalent", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::EquivalentLiterals)),
    scoped("drop_blocked", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::BlockedClauses)),
    scoped("keep_defined", 1, |logic, store, of| logic.preprocess(store, of[0], Technique::KeepDefined)),
    scoped("eliminate", 2, |logic, store, of| {
        logic.preprocess_with_growth(store, of, |growth| Technique::Elimination { growth })
    }),
    scoped("forget_defined", 2, |logic, store, of| {
        logic.preprocess_with_growth(store, of, |growth| Technique::ForgetDefined { growth })
    }),
    unscoped("in_line", 1, |logic, store, of| Ok(Some(logic.in_line(store, of[0])))),
    unscoped("clause_size", 1, |logic, store, of| {
        let size = logic.clause_size(store, of[0])?;
        Ok(Some(store.word_integer(size as i64)))
    }),
    scoped("has_hidden", 1, |logic, store, of| logic.has_hidden(store, of[0]).and_then(|it| truth(logic, it))),
    unscoped("counts_only", 1, |logic, store, of| truth(logic, logic.counts_only(store, of[0]))),
    // Projecting with no search.
    scoped("resolve_away", 2, |logic, store, of| {
        logic.preprocess_with_growth(store, of, |growth| Technique::Resolution { growth })
    }),
    unscoped("factor", 1, |logic, store, of| logic.factor(store, of[0])),
    unscoped("separate", 1, |logic, store, of| logic.separate(store, of[0])),
    unscoped("narrow", 2, Logic::narrow),
    unscoped("cut", 1, |logic, store, of| logic.cut(store, of[0])),
    unscoped("allowance", 2, Logic::allowance),
    unscoped("charge", 2, Logic::charge),
    // Compiling bottom-up.
    scoped("plan", 2, Logic::plan),
    scoped("plan_width", 2, |logic, store, of| logic.plan_width(store, of, Grading::HiddenFirst)),
    unscoped("tree_width", 2, |logic, store, of| logic.plan_width(store, of, Grading::Free)),
    unscoped("share", 1, |logic, store, of| Ok(logic.share(store, of[0]))),
    unscoped("share_of_both", 2, |logic, store, of| Ok(logic.share_of_both(store, of))),
    unscoped("share_of_decision", 4, |logic, store, of| Ok(logic.share_of_decision(store, of))),
    // Editing a formula as it stands.
    unscoped("mentions", 2, |logic, store, of| {
        let formula = unpack_deeply(logic, store, of[0]);
        Ok(logic.occurrences.mentions(store, formula, of[1]).map(|value| logic.words.truth(value)))
    }),
    unscoped("assign", 3, |logic, store, of| {
        let formula = unpack_deeply(logic, store, of[0]);
        Ok(logic.occurrences.assign(store, formula, of[1], of[2]))
    }),
];

impl Primitives for Logic {
    fn resolve(&self, name: &str, arity: usize) -> Option<u32> {
        PRIMITIVES.iter().position(|entry| entry.name == name && entry.arity == arity).map(|which| which as u32)
    }

    fn manner(&self, which: u32) -> Manner {
        match PRIMITIVES[which as usize].name {
            "mentions" => Manner::Occurrence,
            "assign" => Manner::Verbatim,
            _ => Manner::Normalising,
        }
    }

    fn apply(&mut self, which: u32, arguments: &[TermId], store: &mut Store) -> Answer {
        let entry = &PRIMITIVES[which as usize];
        if self.may_forget.is_some() && entry.reads_scope {
            self.may_forget = None;
        }
        (entry.function)(self, store, arguments)
    }

    fn unpack(&mut self, packed: TermId, store: &mut Store) -> TermId {
        self.labels.unpack(store, &self.scopes, packed)
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.limits = limits.clone();
        self.labels.set_limits(limits);
    }

    fn mark(&self, marks: &mut Marks<'_>) {
        self.labels.mark(marks);
    }

    fn forget(&mut self, marks: &Marks<'_>) {
        self.forget_collected(marks);
    }
}
