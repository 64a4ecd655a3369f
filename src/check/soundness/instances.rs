//! Instances of a left side: by size, and at random. A variable gets a formula, a label or a tableau, as its place asks.

use super::meaning::{AtomSet, Form, Language};
use crate::base::budget::Exhausted;
use crate::base::hash::HashMap;
use crate::check::bounded::ground::{Enumerator, Ground, Group, Sampler, Unrolled, View};
use crate::language::Rule;
use crate::term::open::Term;
use crate::term::{Symbol, TermId, subterms};

/// For instances by size.
pub(super) const FEW_ATOMS: usize = 3;
/// In all the `...` of a left side.
const MOST_ELEMENTS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Formula,
    /// A forward label: in negation normal form, flat, and with no truth constant inside.
    Clean,
    Label,
    Tableau,
    /// The bag beside `L / F`.
    Children,
    /// The forward label of an inner node, which is made to fit the children.
    Derived,
}

/// What a variable asks for.
#[derive(Clone, Copy)]
struct Slot {
    sort: Sort,
    occurrences: usize,
}

/// A left side with a slot for each variable.
pub(super) struct Template {
    shape: Unrolled,
    slots: Vec<Slot>,
    /// The symbols that are no variables.
    size: usize,
}

/// Says whether to stop.
type Visit<'a, 'b> = &'b mut dyn FnMut(&mut Ground<'a>, TermId) -> Result<bool, Exhausted>;

/// Values, each with its atoms.
type Pool = std::rc::Rc<[(TermId, AtomSet)]>;

pub(super) struct Instances<'a> {
    language: Language,
    formulas: Enumerator,
    clean: Enumerator,
    /// By sort and size.
    pools: HashMap<(Sort, usize), Pool>,
    pub(super) sampler: Sampler<'a>,
}

impl<'a> Instances<'a> {
    pub(super) fn new(ground: &mut Ground<'a>, language: Language) -> Instances<'a> {
        let words = language.words;
        let mut alphabet = ground.alphabet(Group::All);
        let not = ground.set.signature.symbol("not");
        alphabet
            .operators
            .retain(|&it| ground.is_connective(it) && it != words.and && it != words.or && Some(it) != not);
        alphabet.operators.splice(..0, not.into_iter().chain([words.and, words.or]));

        // Beside the free constants, the atoms are those that the rules mention, since a rule may single one out.
        alphabet.constants.retain(|&constant| !ground.is_connective(ground.store.symbol(constant)));
        alphabet.constants.splice(..0, [true, false].map(|value| words.truth(value)));
        let mut nnf = alphabet.clone();
        nnf.operators.truncate(3);
        Instances {
            formulas: Enumerator::new(ground, &alphabet, FEW_ATOMS, |_, _| Ok(true)),
            clean: Enumerator::new(ground, &nnf, FEW_ATOMS, |ground, formula| Ok(ground.clean(formula)? == formula)),
            pools: HashMap::default(),
            sampler: Sampler::new(ground, &alphabet, None),
            language,
        }
    }

    pub(super) fn templates(&self, ground: &Ground<'_>, rule: &Rule, sort: Sort) -> Vec<Template> {
        let mut templates = Vec::new();
        for shape in (0..=MOST_ELEMENTS).flat_map(|elements| ground.shapes(rule, elements)) {
            let mut slots = vec![Slot { sort: Sort::Formula, occurrences: 0 }; shape.kinds.len()];
            self.assign_sorts(ground, &shape.term, sort, &mut slots);
            templates.push(Template { size: shape.term.funs().count(), shape, slots });
        }
        templates
    }

    /// For `compile(F)`.
    pub(super) fn start(&self, ground: &Ground<'_>, compile: Symbol) -> Template {
        let shape = Unrolled { term: ground.open_application(compile, vec![Term::Var(0)]), kinds: vec![Vec::new()] };
        Template { shape, slots: vec![Slot { sort: Sort::Clean, occurrences: 1 }], size: 1 }
    }

    /// Hands the sort of a term down to its variables.
    fn assign_sorts(&self, ground: &Ground<'_>, term: &Term, sort: Sort, slots: &mut [Slot]) {
        let Language { leaf, node, compile, .. } = self.language;
        let (symbol, arguments) = match ground.view(term) {
            View::Variable(variable) => {
                // Of two sorts the narrower wins, and a label that is used twice cannot be derived.
                let slot = &mut slots[variable];
                if slot.occurrences == 0 || slot.sort == Sort::Derived || sort == Sort::Label {
                    slot.sort = sort;
                }
                if slot.occurrences > 0 && slot.sort == Sort::Derived {
                    slot.sort = Sort::Clean;
                }
                slot.occurrences += 1;
                return;
            }
            View::Whole(_) => return,
            View::Apply(symbol, arguments) => (Some(symbol), arguments),
        };

        let is_inner =
            arguments.iter().any(|part| matches!(ground.view(part), View::Apply(top, _) if Some(top) == node));
        for (at, argument) in arguments.iter().enumerate() {
            let below = match sort {
                _ if (symbol == leaf || symbol == node) && at == 0 => Sort::Label,
                _ if symbol == node => Sort::Derived,
                _ if symbol == leaf => Sort::Clean,
                _ if symbol == compile => Sort::Formula,
                Sort::Tableau if is_inner => Sort::Children,
                Sort::Children => Sort::Tableau,
                Sort::Derived => Sort::Clean,
                same => same,
            };
            self.assign_sorts(ground, argument, below, slots);
        }
    }

    /// Visits the instances with so many symbols, up to the names of atoms, until one is the last. A derived forward
    /// label counts as one symbol.
    pub(super) fn each(
        &mut self,
        ground: &mut Ground<'a>,
        template: &Template,
        size: usize,
        visit: Visit<'a, '_>,
    ) -> Result<bool, Exhausted> {
        let Some(room) = size.checked_sub(template.size) else { return Ok(false) };
        self.extend(ground, template, &mut Vec::new(), room, 0, visit)
    }

    /// Gives values to the remaining variables, with `room` symbols in all. `used` are the atoms so far.
    fn extend(
        &mut self,
        ground: &mut Ground<'a>,
        template: &Template,
        values: &mut Vec<TermId>,
        room: usize,
        used: AtomSet,
        visit: Visit<'a, '_>,
    ) -> Result<bool, Exhausted> {
        let Some(&Slot { sort, occurrences: count }) = template.slots.get(values.len()) else {
            if room > 0 {
                return Ok(false);
            }
            let term = self.instance(ground, template, values)?;
            return visit(ground, term);
        };

        // Each later occurrence needs a symbol, and the last variable takes all the room.
        let later: usize = template.slots[values.len() + 1..].iter().map(|slot| slot.occurrences).sum();
        let largest = room.saturating_sub(later) / count;
        let smallest = if later == 0 { largest.max(1) } else { 1 };
        for size in smallest..=largest {
            for &(value, atoms) in self.pool(ground, sort, size)?.iter() {
                ground.spend(1)?;
                // Atoms come into use in their order.
                if ((used | atoms) + 1).is_power_of_two()
                    && ground.has_kinds(value, &template.shape.kinds[values.len()])
                {
                    values.push(value);
                    if self.extend(ground, template, values, room - size * count, used | atoms, visit)? {
                        return Ok(true);
                    }
                    values.pop();
                }
            }
        }
        Ok(false)
    }

    /// All values of a sort with so many symbols.
    fn pool(&mut self, ground: &mut Ground<'a>, sort: Sort, size: usize) -> Result<Pool, Exhausted> {
        if let Some(known) = self.pools.get(&(sort, size)) {
            return Ok(known.clone());
        }
        let words = self.language.words;
        let mut values = Vec::new();
        match sort {
            Sort::Formula => values = self.formulas.level(ground, size)?,
            Sort::Clean => values = self.clean.level(ground, size)?,
            Sort::Label if size <= 2 => {
                values = self.clean.level(ground, size)?;
                values.retain(|&label| label != words.truth(false));
            }
            Sort::Derived if size == 1 => values.push(ground.store.constant(Symbol::HOLE)),
            Sort::Tableau => {
                for own in 1..size.saturating_sub(1).min(3) {
                    let formulas = self.pool(ground, Sort::Clean, size - 1 - own)?;
                    for &(label, _) in self.pool(ground, Sort::Label, own)?.iter() {
                        values.extend(formulas.iter().map(|&(formula, _)| self.leaf(ground, label, formula)));
                    }
                }
            }
            Sort::Children if size > 1 => {
                let children = self.pool(ground, Sort::Tableau, size - 1)?;
                values.extend(children.iter().map(|&(child, _)| ground.store.make(words.or, &[child])));
            }
            _ => {}
        }
        ground.spend(values.len() * size)?;
        let bit = |term| ground.atoms.iter().position(|&atom| atom == term).map_or(0, |at| 1 << at);
        let described =
            values.into_iter().map(|it| (it, subterms(&ground.store, it).fold(0, |set, part| set | bit(part))));
        Ok(self.pools.entry((sort, size)).or_insert(described.collect()).clone())
    }

    fn leaf(&self, ground: &mut Ground<'_>, label: TermId, formula: TermId) -> TermId {
        ground.store.make(self.language.leaf.expect("only rules on tableaux ask for one"), &[label, formula])
    }

    /// An instance over so many atoms.
    pub(super) fn random(
        &mut self,
        ground: &mut Ground<'_>,
        template: &Template,
        atoms: usize,
    ) -> Result<TermId, Exhausted> {
        let mut values = Vec::new();
        for (slot, kinds) in template.slots.iter().zip(&template.shape.kinds) {
            values.push(match slot.sort {
                Sort::Formula => self.sampler.value(ground, kinds, 3, atoms),
                _ if !kinds.is_empty() => self.sampler.value(ground, kinds, 0, atoms),
                sort => self.random_value(ground, sort, atoms)?,
            });
        }
        self.instance(ground, template, &values)
    }

    fn random_value(&mut self, ground: &mut Ground<'_>, sort: Sort, atoms: usize) -> Result<TermId, Exhausted> {
        let words = self.language.words;
        Ok(match sort {
            Sort::Derived => ground.store.constant(Symbol::HOLE),
            Sort::Label if self.sampler.random.bool() => words.truth(true),
            Sort::Label => self.sampler.term(ground, 0, atoms),
            Sort::Tableau => {
                let label = self.sampler.term(ground, 0, atoms);
                let depth = self.sampler.random.usize(..2);
                let formula = self.sampler.term(ground, depth, atoms);
                ground.clean(formula).map(|formula| self.leaf(ground, label, formula))?
            }
            Sort::Children => {
                let children = [(); 2].map(|()| self.random_value(ground, Sort::Tableau, atoms));
                ground
                    .store
                    .make(if self.sampler.random.bool() { words.or } else { words.and }, &[children[0]?, children[1]?])
            }
            // Mostly conjunctions of small parts, which is what calculi take apart.
            Sort::Formula | Sort::Clean => {
                let width = self.sampler.random.usize(1..=4);
                let depth = self.sampler.random.usize(..4) / 3;
                let mut disjunction = |_| {
                    let width = [1, 2, 2, 2, 2, 3][self.sampler.random.usize(..6)];
                    let members: Vec<_> = (0..width).map(|_| self.sampler.term(ground, depth, atoms)).collect();
                    ground.store.make(words.or, &members)
                };
                let parts: Vec<_> = (0..width).map(&mut disjunction).collect();
                let formula = ground.store.make(words.and, &parts);
                ground.clean(formula)?
            }
        })
    }

    fn instance(&self, ground: &mut Ground<'_>, template: &Template, values: &[TermId]) -> Result<TermId, Exhausted> {
        let term = ground.fill(&template.shape.term, values);
        ground.size(term).and_then(|size| ground.spend(size))?;
        if template.slots.iter().any(|slot| slot.sort == Sort::Derived) {
            self.derived(ground, term, &[])
        } else {
            Ok(term)
        }
    }

    /// The term with the leafy formula of its `siblings` in the hole of each `L / _`.
    fn derived(&self, ground: &mut Ground<'_>, term: TermId, siblings: &[TermId]) -> Result<TermId, Exhausted> {
        let symbol = ground.store.symbol(term);
        let mut arguments = ground.store.arguments(term).into_owned();
        match self.language.form(&ground.store, term) {
            _ if arguments.is_empty() => return Ok(term),
            Form::Node(_, formula) if ground.store.symbol(formula) == Symbol::HOLE => {
                let below = ground.store.make(self.language.words.and, siblings);
                let leafy = self.leafy(ground, below);
                arguments[1] = ground.clean(leafy)?;
            }
            _ => {
                let all = arguments.clone();
                for (at, argument) in arguments.iter_mut().enumerate() {
                    *argument = self.derived(ground, *argument, &[&all[..at], &all[at + 1..]].concat())?;
                }
            }
        }
        Ok(ground.store.make(symbol, &arguments))
    }

    fn leafy(&self, ground: &mut Ground<'_>, term: TermId) -> TermId {
        match self.language.form(&ground.store, term) {
            Form::Leaf(label, formula) => ground.store.make(self.language.words.and, &[label, formula]),
            Form::Node(label, _) => label,
            _ if ground.store.is_constant(term) => term,
            _ => {
                let parts = ground.store.arguments(term).into_owned();
                let parts: Vec<_> = parts.into_iter().map(|part| self.leafy(ground, part)).collect();
                ground.store.make(ground.store.symbol(term), &parts)
            }
        }
    }
}
