//! The result of the hyper tableau rules as people read it: each proof stands where its lemma closed a leaf.

use super::search::{Part, TableauSearch};
use crate::base::error::Error;
use crate::formula::Junction;
use crate::tableau::Shown;
use crate::term::{Fold, TermId, fold};

impl TableauSearch {
    /// An inner node is `A / C & or(T...)`, with the clause instance C. An open leaf is `A // true`, or if it is the
    /// root, has the other atoms of its branch for a forward label.
    pub(in crate::calculi) fn into_shown(mut self) -> Result<Shown, Error> {
        let result = self.result;
        let words = self.words;
        let operators = self.operators;
        let term = match self.part(result)? {
            (facts, Part::Open(label)) if self.parts().0.wants_model() => {
                let (hyper, store) = self.parts();
                let atoms = hyper.model(store, label)?.unwrap_or_default();
                let others =
                    words.join(store, Junction::And, atoms.get(words.conjuncts(store, facts).len()..).unwrap_or(&[]));
                store.make(operators.leaf, &[facts, others])
            }
            _ => fold(&mut self, result)?,
        };
        Ok(Shown { engine: self.engine, words, operators, term })
    }

    /// The label of a subtableau or of a case `A / P` of a proof, and unless it is open, its extension and children.
    fn opened(&mut self, term: TermId) -> Result<(TermId, Option<(TermId, TermId)>), Error> {
        let store = &*self.engine.parts().0;
        let (label, proof) = match store.narrow_arguments(term) {
            Some(&[label, proof]) if store.symbol(term) == self.operators.node => (label, proof),
            _ => match self.part(term)? {
                (label, Part::Open(_)) => return Ok((label, None)),
                (label, Part::Inner(extension, children)) => return Ok((label, Some((extension, children)))),
                (label, Part::Closed(_, proof)) => (label, proof),
            },
        };
        let store = &*self.engine.parts().0;
        match store.narrow_arguments(proof) {
            Some(&[extension, cases]) if store.symbol(proof) == self.proof => Ok((label, Some((extension, cases)))),
            _ => Err(self.unfinished()),
        }
    }
}

impl Fold for TableauSearch {
    type Node = TermId;
    type Value = TermId;
    type Error = Error;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Error> {
        if let (_, Some((_, children))) = self.opened(term)? {
            self.engine.parts().0.append_arguments(children, out);
        }
        Ok(self.limits.check()?)
    }

    fn combine(&mut self, term: TermId, children: &[TermId]) -> Result<TermId, Error> {
        let words = self.words;
        let operators = self.operators;
        let (label, below) = self.opened(term)?;
        let (hyper, store) = self.parts();
        let Some((extension, _)) = below else { return Ok(store.make(operators.leaf, &[label, words.truth(true)])) };
        let clause = hyper.clause_of(store, extension).unwrap_or(extension);
        let members = [store.make(operators.node, &[label, clause]), store.make(words.or, children)];
        Ok(store.make(words.and, &members))
    }
}
