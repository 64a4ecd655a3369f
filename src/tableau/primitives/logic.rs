//! The state behind the primitives, for one task.

use super::counting::Counting;
use super::occurrence::Occurrences;
use super::order::AtomOrder;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::formula::{Scopes, Vocabulary};
use crate::rewrite::{Options, RuleStatistics};
use crate::sat::{Clauses, Problem};
use crate::tableau::packed::{Labels, Setting};
use crate::tableau::plain::{Notes, Plain, Signed};
use crate::term::{Marks, Store, TermId};

/// What a primitive gives: a term, no answer, or the limit that it has met.
pub(super) type Answer = Result<Option<TermId>, Stop>;

/// What `simplify` does to a clause set before that gets a database.
pub(in crate::tableau) trait Preprocess: Send {
    fn run(&mut self, problem: Problem, scopes: &Scopes, order: &AtomOrder) -> Result<Problem, Stop>;

    /// A row for each rule of the calculus, or none if the preprocessing is not among those.
    fn statistics(&self) -> &[RuleStatistics];
}

/// How often each literal occurs in a formula.
pub(super) struct Census {
    pub(super) formula: TermId,
    pub(super) counts: HashMap<Signed, u64>,
}

/// A literal of a part that has a link.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) part: TermId,
    pub(super) literal: TermId,
}

pub(crate) struct Logic {
    pub(crate) words: Vocabulary,
    pub(crate) scopes: Scopes,
    pub(crate) limits: Limits,
    pub(in crate::tableau) order: AtomOrder,
    pub(in crate::tableau) setting: Setting,

    /// Whether the engine takes packed terms. If not, every answer is an ordinary one.
    pub(super) packs: bool,
    pub(super) preprocessing: Option<Box<dyn Preprocess>>,
    /// Set while the scope may still give way to another with the same count. See [`Problem::may_forget`].
    pub(in crate::tableau) may_forget: Option<Vec<bool>>,
    /// Whether the result is to get a certificate.
    pub(in crate::tableau) is_certified: bool,
    /// If so, the first clause set that got a database, over positions. Its components are those of the circuit.
    pub(in crate::tableau) prepared: Option<Clauses>,
    /// Set while the result is folded into a count, and the rules compute with shares.
    pub(in crate::tableau) counting: Option<Counting>,

    pub(super) labels: Labels,
    /// What `simplify` has made of the clause sets that got a database. Both are pinned.
    pub(super) simplified: HashMap<TermId, TermId>,
    pub(super) notes: Notes,
    pub(super) occurrences: Occurrences,
    /// The latest few.
    pub(super) censuses: Vec<Census>,
    pub(super) last_link: Option<Link>,
}

impl Logic {
    pub(crate) fn new(words: Vocabulary, scopes: Scopes, options: &Options) -> Logic {
        Logic {
            words,
            scopes,
            limits: options.limits.clone(),
            order: AtomOrder::default(),
            setting: Setting { threads: options.thread_count(), seed: options.seed },
            packs: false,
            preprocessing: None,
            may_forget: None,
            is_certified: false,
            prepared: None,
            counting: None,
            labels: Labels::new(words),
            simplified: HashMap::default(),
            notes: Notes::default(),
            occurrences: Occurrences::new(words),
            censuses: Vec::new(),
            last_link: None,
        }
    }

    /// Has `simplify` pack the clause sets that it meets, and preprocess the new ones first.
    pub(in crate::tableau) fn pack_after(&mut self, preprocessing: Box<dyn Preprocess>) {
        self.packs = true;
        self.preprocessing = Some(preprocessing);
    }

    pub(in crate::tableau) fn preprocessing_statistics(&self) -> &[RuleStatistics] {
        self.preprocessing.as_ref().map_or(&[], |preprocessing| preprocessing.statistics())
    }

    /// A number for the atom at this position of the scopes, close to those of the atoms that share parts with it.
    pub(in crate::tableau) fn rank(&self, position: usize) -> usize {
        self.labels.rank(position)
    }

    pub(super) fn plain<'a>(&'a mut self, store: &'a mut Store) -> Plain<'a> {
        Plain { words: &self.words, scopes: &self.scopes, limits: &self.limits, notes: &mut self.notes, store }
    }

    /// Drops what is known of terms that are about to be collected, since their ids may be given to others.
    pub(super) fn forget_collected(&mut self, marks: &Marks<'_>) {
        self.labels.forget(marks);
        self.notes.forget(marks);
        self.occurrences.forget(marks);
        self.censuses.retain(|census| marks.holds(census.formula));
        self.last_link.take_if(|link| !marks.holds(link.part));
    }
}
