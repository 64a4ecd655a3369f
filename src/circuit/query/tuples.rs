//! A set of tuples of one, two or three literals, each of a variable of its own.
//!
//! A *stem* is a tuple without one of its literals. For each stem, a bit set holds the literals that complete it. So a
//! tuple is stored once for each of its literals, and the tuples within a model are counted 64 at a time.

use smallvec::{SmallVec, smallvec};

use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Lit};

/// The most memory that a set may take.
const MOST_GIB: usize = 4;

type Stem = SmallVec<[Lit; 2]>;

/// The number of a stem. The order of its literals does not matter.
fn index(stem: &[Lit]) -> usize {
    match *stem {
        [] => 0,
        [only] => only.0 as usize,
        [first, second, ..] => {
            let low = first.min(second).0 as usize;
            let high = first.max(second).0 as usize;
            high * (high - 1) / 2 + low
        }
    }
}

/// A set of literals.
pub(super) struct LiteralBits(Vec<u64>);

fn word_and_bit(literal: Lit) -> (usize, u64) {
    (literal.0 as usize / 64, 1 << (literal.0 % 64))
}

impl LiteralBits {
    pub(super) fn none(variables: usize) -> LiteralBits {
        LiteralBits(vec![0; variables.div_ceil(32)])
    }

    pub(super) fn all(variables: usize) -> LiteralBits {
        let mut all = LiteralBits::none(variables);
        for literal in (0..variables).flat_map(Lit::both) {
            all.insert(literal);
        }
        all
    }

    pub(super) fn contains(&self, literal: Lit) -> bool {
        let (word, bit) = word_and_bit(literal);
        self.0[word] & bit != 0
    }

    pub(super) fn insert(&mut self, literal: Lit) {
        let (word, bit) = word_and_bit(literal);
        self.0[word] |= bit;
    }

    pub(super) fn remove(&mut self, literal: Lit) {
        let (word, bit) = word_and_bit(literal);
        self.0[word] &= !bit;
    }
}

#[derive(Clone)]
pub(super) struct Tuples {
    variables: usize,
    strength: usize,
    /// The words of one stem's bit set.
    width: usize,
    words: Vec<u64>,
    /// For each stem, how many literals complete it. Soon most have none, and are passed over.
    sizes: Vec<u32>,
}

impl Tuples {
    /// All tuples of `strength` literals over so many variables.
    pub(super) fn all(variables: usize, strength: usize, limits: &Limits) -> Result<Tuples, Error> {
        let everything = LiteralBits::all(variables);
        let width = everything.0.len();
        let stems = match strength {
            1 => 1,
            2 => 2 * variables as u128,
            _ => variables as u128 * (2 * variables as u128 - 1),
        };
        let words = stems * width as u128;
        if words > (MOST_GIB as u128) << 27 {
            return Err(Error::input(format!(
                "the tuples of {strength} among {variables} open variables take over {MOST_GIB} GiB; \
                 keep fewer variables, or lower the strength"
            )));
        }

        let sizes = vec![0; stems as usize];
        let mut tuples = Tuples { variables, strength, width, words: vec![0; words as usize], sizes };
        for stem in tuples.stems_among(&tuples.literals()) {
            limits.check()?;
            let completions = tuples.completions_mut(&stem);
            completions.copy_from_slice(&everything.0);
            for own in stem.iter().flat_map(|literal| Lit::both(literal.variable())) {
                let (word, bit) = word_and_bit(own);
                completions[word] &= !bit;
            }
            tuples.sizes[index(&stem)] = 2 * (variables - stem.len()) as u32;
        }
        Ok(tuples)
    }

    pub(super) fn strength(&self) -> usize {
        self.strength
    }

    /// Its size in memory.
    pub(super) fn words(&self) -> usize {
        self.words.len()
    }

    fn literals(&self) -> Vec<Lit> {
        (0..self.variables).flat_map(Lit::both).collect()
    }

    /// Each stem that is made of these literals, with its own in their order.
    pub(super) fn stems_among<'a>(&self, literals: &'a [Lit]) -> Box<dyn Iterator<Item = Stem> + 'a> {
        match self.strength {
            1 => Box::new(std::iter::once(Stem::new())),
            2 => Box::new(literals.iter().map(|&literal| smallvec![literal])),
            _ => Box::new(literals.iter().enumerate().flat_map(|(at, &second)| {
                let firsts = literals[..at].iter().filter(move |first| first.variable() != second.variable());
                firsts.map(move |&first| smallvec![first, second])
            })),
        }
    }

    fn completions(&self, stem: &[Lit]) -> &[u64] {
        &self.words[index(stem) * self.width..][..self.width]
    }

    fn completions_mut(&mut self, stem: &[Lit]) -> &mut [u64] {
        &mut self.words[index(stem) * self.width..][..self.width]
    }

    pub(super) fn contains(&self, stem: &[Lit], last: Lit) -> bool {
        let (word, bit) = word_and_bit(last);
        self.completions(stem)[word] & bit != 0
    }

    /// The tuple must be in the set.
    pub(super) fn remove(&mut self, stem: &[Lit], mut last: Lit) {
        let mut stem = Stem::from_slice(stem);
        // Each literal of the tuple is the last in turn.
        for at in 0..self.strength {
            let (word, bit) = word_and_bit(last);
            debug_assert!(self.contains(&stem, last));
            self.completions_mut(&stem)[word] &= !bit;
            self.sizes[index(&stem)] -= 1;
            if let Some(next) = stem.get_mut(at) {
                std::mem::swap(next, &mut last);
            }
        }
    }

    /// How many of these literals complete the stem.
    pub(super) fn count_completions(&self, stem: &[Lit], among: &LiteralBits) -> u64 {
        if self.sizes[index(stem)] == 0 {
            return 0;
        }
        let shared = self.completions(stem).iter().zip(&among.0).map(|(own, other)| own & other);
        shared.map(|word| u64::from(word.count_ones())).sum()
    }

    /// Those of these literals that do not complete the stem.
    pub(super) fn lacking(&self, stem: &[Lit], among: &LiteralBits) -> Vec<Lit> {
        let mut lacking = Vec::new();
        for (first, (own, other)) in (0..).step_by(64).zip(self.completions(stem).iter().zip(&among.0)) {
            let mut word = other & !own;
            while word != 0 {
                lacking.push(Lit(first + word.trailing_zeros()));
                word &= word - 1;
            }
        }
        lacking
    }

    /// The tuples that hold in a model, which is given both as a list and as a set.
    pub(super) fn count_within(&self, model: &[Lit], bits: &LiteralBits, limits: &Limits) -> Result<u64, Stop> {
        let mut count = 0;
        for stem in self.stems_among(model) {
            limits.check()?;
            count += self.count_completions(&stem, bits);
        }
        Ok(count / self.strength as u64)
    }

    /// Removes those tuples.
    pub(super) fn remove_within(&mut self, model: &[Lit], bits: &LiteralBits, limits: &Limits) -> Result<(), Stop> {
        for stem in self.stems_among(model) {
            limits.check()?;
            let count = self.count_completions(&stem, bits);
            if count == 0 {
                continue;
            }
            self.sizes[index(&stem)] -= count as u32;
            for (own, covered) in self.completions_mut(&stem).iter_mut().zip(&bits.0) {
                *own &= !covered;
            }
        }
        Ok(())
    }

    /// For each literal, a figure in proportion to the number of tuples that have it.
    pub(super) fn needs(&self, limits: &Limits) -> Result<ByLit<u64>, Stop> {
        if self.strength == 1 {
            return Ok(ByLit::from_fn(self.variables, |literal| u64::from(self.contains(&[], literal))));
        }
        let mut needs = ByLit::new(self.variables, 0);
        for stem in self.stems_among(&self.literals()) {
            limits.check()?;
            for &literal in &stem {
                needs[literal] += u64::from(self.sizes[index(&stem)]);
            }
        }
        Ok(needs)
    }

    /// A tuple with the first of the literals, which must be in one. Its others are the earliest that will do.
    pub(super) fn first_in(&self, order: &[Lit]) -> Vec<Lit> {
        let mut tuple = vec![order[0]];
        if self.strength == 3 {
            tuple.extend(order[1..].iter().find(|&&second| self.sizes[index(&[order[0], second])] > 0));
        }
        if self.strength > 1 {
            tuple.push(*order.iter().find(|&&last| self.contains(&tuple, last)).expect("the stem has a completion"));
        }
        tuple
    }
}
