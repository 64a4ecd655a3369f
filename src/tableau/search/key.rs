//! The packed form of a label: its variables, and the clauses that have lost a literal.
//!
//! The label also holds every input clause that has only those variables, so these are not listed. The key is
//! exact: no hash collision can change a result.
//!
//! The first word is the number of words for the variables, times two, plus one if they are a plain list.
//! Otherwise they are the index of a bit set's first word and that bit set. The sorted clause ids follow.

use super::table::ClauseId;

pub(super) fn encode(variables: &[u32], derived: &[ClauseId], key: &mut Vec<u32>) {
    key.clear();
    let (first, last) = (variables[0] / 32, variables[variables.len() - 1] / 32);
    let span = (last - first) as usize + 2;
    if variables.len() < span {
        key.push(2 * variables.len() as u32 + 1);
        key.extend_from_slice(variables);
    } else {
        key.extend([2 * span as u32, first]);
        key.resize(1 + span, 0);
        variables.iter().for_each(|variable| key[2 + (variable / 32 - first) as usize] |= 1 << (variable % 32));
    }
    key.extend_from_slice(derived);
}

pub(super) fn variables(key: &[u32]) -> Vec<u32> {
    let words = &key[1..=key[0] as usize / 2];
    if key[0] % 2 == 1 {
        return words.to_vec();
    }
    let bits =
        |(&word, index): (&u32, u32)| (0..32).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 32 * index + bit);
    words[1..].iter().zip(words[0]..).flat_map(bits).collect()
}

pub(super) fn derived(key: &[u32]) -> &[ClauseId] {
    &key[1 + key[0] as usize / 2..]
}

pub(super) fn has_variable(key: &[u32], variable: u32) -> bool {
    let words = &key[1..=key[0] as usize / 2];
    if key[0] % 2 == 1 {
        return words.binary_search(&variable).is_ok();
    }
    words[1..].get((variable / 32).wrapping_sub(words[0]) as usize).is_some_and(|word| word >> (variable % 32) & 1 == 1)
}
