//! Rules that can never fire, because an earlier one applies wherever they do.
//!
//! This runs whenever a file is loaded. It may miss such a rule, but one that it names is unreachable.

use crate::base::hash::{HashMap, HashSet};
use crate::language::{Condition, Connectives, Kind, Order, Pattern, Rule, RuleSet, Strategy, VariableId};
use crate::rewrite::Options;
use crate::term::{Store, Symbol, Theory};

/// Comparisons of two patterns, for a whole file.
const WORK: usize = 1_000_000;
/// Wider bags are not compared, which bounds the recursion.
const WIDEST: usize = 32;

impl RuleSet {
    /// A line for each rule that can never fire, because an earlier one applies wherever it does, under every strategy
    /// of the file and that of the options. Rules of bundled files get none.
    ///
    /// ```
    /// use linkless::{Options, RuleSet, Source};
    ///
    /// let rules = RuleSet::parse(&Source::new("mine", "op f/1  rule any: f(X) => X  rule one: f(1) => 2"))?;
    /// assert!(rules.warnings(&Options::default())[0].contains("`one` can never fire"));
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn warnings(&self, options: &Options) -> Vec<String> {
        warnings(self, options)
    }
}

fn warnings(set: &RuleSet, options: &Options) -> Vec<String> {
    let disabled: HashSet<_> = options.disabled.iter().filter_map(|name| set.group(name).ok()).flatten().collect();
    let mut coverer = Coverer { store: &set.store, connectives: set.signature.connectives(), work: WORK };
    let (mut earlier, mut reports) = (HashMap::<Symbol, Vec<usize>>::default(), Vec::new());
    let chosen = options.strategy.as_deref().and_then(|text| set.strategy(text).ok());
    for (id, rule) in set.rules.iter().enumerate().filter(|(id, _)| !disabled.contains(id)) {
        let rivals = earlier.entry(rule.symbol()).or_default();
        let hides = |&&first: &&usize| {
            coverer.hides(&set.rules[first], rule)
                && set
                    .strategies()
                    .chain(&chosen)
                    .all(|strategy| always_precedes(strategy, first, id, &mut HashSet::default()))
        };
        // A rule of one's own may be meant to override a bundled one.
        if let Some(&first) =
            rivals.iter().take(if rule.place.starts_with("<bundled>") { 0 } else { usize::MAX }).find(hides)
        {
            let Rule { name, place, .. } = &set.rules[first];
            reports.push(format!(
                "warning: {}: the rule `{}` can never fire: `{name}` ({place}) is tried first, and applies wherever it does",
                rule.place, rule.name
            ));
        }
        if coverer.work == 0 {
            break;
        }
        rivals.push(id);
    }
    reports
}

/// Whether the strategy never tries the rule `second` on a term to which `first` applies.
fn always_precedes(strategy: &Strategy, first: usize, second: usize, seen: &mut HashSet<*const Strategy>) -> bool {
    match strategy {
        // Named strategies are shared, and may be nested exponentially often.
        _ if !seen.insert(strategy) => true,
        Strategy::Normalise(order, rules) => {
            !rules.contains(&second) || *order != Order::Saturate && rules.contains(&first)
        }
        Strategy::Queues(queues) => {
            let queue = |rule| queues.iter().position(|rules| rules.contains(&rule)).unwrap_or(usize::MAX);
            queue(first) <= queue(second)
        }
        Strategy::Sequence(parts) => parts.iter().all(|part| always_precedes(part, first, second, seen)),
        Strategy::Repeat(body) => always_precedes(body, first, second, seen),
    }
}

struct Coverer<'a> {
    store: &'a Store,
    connectives: Connectives,
    work: usize,
}

/// The earlier rule and the later one.
type Pair<'r> = [&'r Rule; 2];
/// What the earlier rule's variables stand for in the later one.
type Values = Vec<(VariableId, Pattern)>;

impl Coverer<'_> {
    fn hides(&mut self, first: &Rule, second: &Rule) -> bool {
        self.work = self.work.saturating_sub(1);
        if first.is_first != second.is_first {
            return false;
        }
        if !first.conditions.is_empty() {
            let kinds = |rule: &Rule| rule.variables.iter().map(|it| it.kinds.clone()).collect::<Vec<_>>();
            return first.left == second.left
                && first.conditions.len() <= second.conditions.len()
                && first.conditions.iter().zip(&second.conditions).all(|(a, b)| is_same(a, b))
                && kinds(second).starts_with(&kinds(first))
                && !may_decline(first);
        }
        let found = match (&first.left, &second.left) {
            (Pattern::Apply(top, ours), Pattern::Apply(_, theirs)) => {
                self.arguments([first, second], *top, ours, theirs, true, Vec::new())
            }
            (ours, theirs) => (ours == theirs).then(Vec::new),
        };
        found.is_some() && !may_decline(first)
    }

    /// Some way in which `ours` matches every instance of `theirs`.
    fn covers(&mut self, rules: Pair<'_>, ours: &Pattern, theirs: &Pattern, mut values: Values) -> Option<Values> {
        self.work = self.work.checked_sub(1)?;
        match (ours, theirs) {
            (_, Pattern::Each(..)) | (Pattern::Each(..), _) => None,
            (&Pattern::Variable(variable), _) => {
                let described = &rules[0].variables[variable];
                described.kinds.iter().all(|&kind| self.has_kind(rules[1], theirs, kind)).then_some(())?;
                match values.iter().find(|(known, _)| *known == variable) {
                    Some((_, value)) if value != theirs => return None,
                    None if described.is_inspected => values.push((variable, theirs.clone())),
                    _ => {}
                }
                Some(values)
            }
            (Pattern::Ground(_), _) | (_, Pattern::Variable(_)) => (ours == theirs).then_some(values),
            (Pattern::Apply(top, ours), Pattern::Apply(other, theirs)) if top == other => {
                self.arguments(rules, *top, ours, theirs, false, values)
            }
            (Pattern::Apply(top, ours), &Pattern::Ground(term)) if *top == self.store.symbol(term) => {
                let theirs: Vec<_> = self.store.arguments(term).iter().copied().map(Pattern::Ground).collect();
                self.arguments(rules, *top, ours, &theirs, false, values)
            }
            _ => None,
        }
    }

    fn arguments(
        &mut self,
        rules: Pair<'_>,
        top: Symbol,
        ours: &[Pattern],
        theirs: &[Pattern],
        is_top: bool,
        values: Values,
    ) -> Option<Values> {
        let theory = self.store.symbols.theory(top);
        if let Theory::Free(_) = theory {
            return ours.iter().zip(theirs).try_fold(values, |values, (a, b)| self.covers(rules, a, b, values));
        }
        let is_free = |it: &Pattern| matches!(*it, Pattern::Variable(it) if rules[0].variables[it].takes_anything());
        let may_leave = theory == Theory::AssocComm && (is_top || ours.iter().any(is_free));
        let (mut ours, theirs): (Vec<_>, Vec<_>) = (ours.iter().collect(), theirs.iter().collect());
        if theory.is_unordered() {
            ours.sort_by_key(|it| matches!(it, Pattern::Each(..)));
        }
        (ours.len().max(theirs.len()) <= WIDEST).then_some(())?;
        self.distribute(rules, &ours, &theirs, (theory.is_unordered(), may_leave), values)
    }

    /// Gives each of their arguments to one of ours.
    fn distribute(
        &mut self,
        rules: Pair<'_>,
        ours: &[&Pattern],
        theirs: &[&Pattern],
        laws: (bool, bool),
        values: Values,
    ) -> Option<Values> {
        let (is_unordered, may_leave) = laws;
        let Some((&pattern, others)) = ours.split_first() else {
            return (theirs.is_empty() || may_leave).then_some(values);
        };
        let repeats = match pattern {
            // Two occurrences of a sequence would have to be compared.
            Pattern::Each(_, links) if links.iter().any(|link| rules[0].variables[link.element].is_inspected) => {
                return None;
            }
            Pattern::Each(..) => true,
            _ => false,
        };
        for at in 0..theirs.len().min(if is_unordered { usize::MAX } else { 1 }) {
            let taken = if repeats { theirs[at].without_dots() } else { theirs[at] };
            let Some(values) = self.covers(rules, pattern.without_dots(), taken, values.clone()) else { continue };
            let rest = [&theirs[..at], &theirs[at + 1..]].concat();
            if let Some(values) = self.distribute(rules, if repeats { ours } else { others }, &rest, laws, values) {
                return Some(values);
            }
        }
        (repeats && self.work > 0).then(|| self.distribute(rules, others, theirs, laws, values))?
    }

    /// Whether every instance of the pattern has the kind.
    fn has_kind(&self, rule: &Rule, pattern: &Pattern, kind: Kind) -> bool {
        match *pattern {
            Pattern::Variable(variable) => (rule.variables[variable].kinds.iter())
                .any(|&own| own == kind || own == Kind::Int || (own, kind) == (Kind::Atom, Kind::Literal)),
            Pattern::Ground(term) => self.connectives.has_kind(self.store, term, kind),
            Pattern::Apply(top, ref arguments) if kind == Kind::Literal && self.store.symbols.name(top) == "not" => {
                matches!(arguments.as_slice(), [atom] if self.has_kind(rule, atom, Kind::Atom))
            }
            Pattern::Apply(top, _) => {
                matches!(kind, Kind::Atom | Kind::Literal) && !super::ground::is_connective(self.store, top)
            }
            Pattern::Each(..) => false,
        }
    }
}

/// Whether its right side may pair sequences of different lengths, in which case the rule does not apply.
fn may_decline(rule: &Rule) -> bool {
    let (mut zips, mut repetitions) = (false, 0);
    rule.right.walk(&mut |part| zips |= matches!(part, Pattern::Each(_, links) if links.len() > 1));
    rule.patterns().for_each(|it| it.walk(&mut |part| repetitions += usize::from(matches!(part, Pattern::Each(..)))));
    zips && repetitions > 1
}

fn is_same(a: &Condition, b: &Condition) -> bool {
    match (a, b) {
        (Condition::Not(a), Condition::Not(b)) => is_same(a, b),
        _ => std::mem::discriminant(a) == std::mem::discriminant(b) && a.sides() == b.sides(),
    }
}
