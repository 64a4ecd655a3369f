//! Sparse bit sets. A node has one for its variables, and one for the clauses that it entails.

/// The words that are not zero, each with its position, in rising order.
#[derive(Clone, Default)]
pub(in crate::circuit::certificate) struct Set(Vec<(usize, u64)>);

impl Set {
    pub(in crate::circuit::certificate) fn of(member: usize) -> Set {
        let mut set = Set::default();
        set.push(member);
        set
    }

    /// The member is no less than any before it.
    pub(super) fn push(&mut self, member: usize) {
        let bit = 1 << (member % 64);
        match self.0.last_mut() {
            Some((position, word)) if *position == member / 64 => *word |= bit,
            _ => self.0.push((member / 64, bit)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    pub(in crate::circuit::certificate) fn contains(&self, member: usize) -> bool {
        self.word(member / 64) >> (member % 64) & 1 == 1
    }

    pub(in crate::circuit::certificate) fn members(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|&(position, word)| {
            (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * position + bit)
        })
    }

    pub(in crate::circuit::certificate) fn union<'a>(sets: impl Iterator<Item = &'a Set>) -> Set {
        let mut words = Vec::new();
        for set in sets {
            words.extend_from_slice(&set.0);
        }
        // The stable sort merges runs that are sorted already.
        words.sort_by_key(|&(position, _)| position);
        words.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 |= later.1;
            }
            is_same
        });
        words.shrink_to_fit();
        Set(words)
    }

    pub(super) fn intersection(&self, other: &Set) -> Set {
        self.combine(other, |own, others| own & others)
    }

    pub(in crate::circuit::certificate) fn without(&self, other: &Set) -> Set {
        self.combine(other, |own, others| own & !others)
    }

    fn combine(&self, other: &Set, operation: impl Fn(u64, u64) -> u64) -> Set {
        let words = self.0.iter().map(|&(position, word)| (position, operation(word, other.word(position))));
        Set(words.filter(|&(_, word)| word != 0).collect())
    }

    fn word(&self, position: usize) -> u64 {
        self.0.binary_search_by_key(&position, |&(at, _)| at).map_or(0, |index| self.0[index].1)
    }
}
