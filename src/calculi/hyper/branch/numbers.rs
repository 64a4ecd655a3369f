//! A number for each of some terms.
//!
//! Terms that are made together have ids that lie together, and are asked for together. So pages by id stay in the
//! processor's cache where a hash table would not, and a small branch in a large store needs only a few.

use super::atom::ABSENT;
use crate::term::TermId;

const PAGE: usize = 256;

#[derive(Default)]
pub(super) struct Numbers(Vec<Option<Box<[u32; PAGE]>>>);

impl Numbers {
    #[inline]
    pub(super) fn get(&self, term: TermId) -> Option<u32> {
        let page = self.0.get(term.index() / PAGE)?.as_ref()?;
        Some(page[term.index() % PAGE]).filter(|&number| number != ABSENT)
    }

    /// `ABSENT` takes the term out.
    pub(super) fn set(&mut self, term: TermId, number: u32) {
        let page = term.index() / PAGE;
        if self.0.len() <= page {
            self.0.resize(page + 1, None);
        }
        self.0[page].get_or_insert_with(|| Box::new([ABSENT; PAGE]))[term.index() % PAGE] = number;
    }
}
