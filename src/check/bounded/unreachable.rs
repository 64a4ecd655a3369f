//! Rules that can never fire, because an earlier one applies wherever they do.
//!
//! The earlier left side must *cover* the later one: match it as a term, with its variables, kinds and `...` standing
//! for all that they may be. This runs whenever a file is loaded. It may miss such a rule, but one that it names is
//! unreachable.

use super::ground::is_connective;
use crate::base::budget::Budget;
use crate::base::hash::{HashMap, HashSet};
use crate::base::limits::Limits;
use crate::language::{Condition, Connectives, Kind, Pattern, Rival, Rule, RuleSet, Strategy, VariableId};
use crate::rewrite::Options;
use crate::term::{Store, Symbol, Theory};

/// Comparisons of two patterns, for a whole file.
const WORK: u64 = 1_000_000;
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
    let chosen = options.strategy.as_deref().and_then(|text| set.strategy(text).ok());
    let goes_before = |first: usize, second: usize| {
        set.strategies()
            .chain(&chosen)
            .all(|strategy| always_precedes(strategy, first, second, &mut HashSet::default()))
    };
    let limits = Limits::default();
    let unlimited = Budget::new(&limits);
    let coverer =
        Coverer { store: &set.store, connectives: set.signature.connectives(), budget: unlimited.share(WORK) };

    let mut reports = Vec::new();
    let mut earlier: HashMap<Symbol, Vec<usize>> = HashMap::default();
    for (id, rule) in set.rules.iter().enumerate().filter(|(id, _)| !disabled.contains(id)) {
        let rivals = earlier.entry(rule.symbol()).or_default();
        // A rule of one's own may be meant to override a bundled one.
        if !rule.place.starts_with("<bundled>")
            && let Some(&first) =
                rivals.iter().find(|&&first| coverer.hides(&set.rules[first], rule) && goes_before(first, id))
        {
            let Rule { name, place, .. } = &set.rules[first];
            reports.push(format!(
                "warning: {}: the rule `{}` can never fire: `{name}` ({place}) is tried first, and applies wherever it does",
                rule.place, rule.name
            ));
        }
        if coverer.budget.is_spent() {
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
        Strategy::Normalise(_, rules) => !rules.contains(&second) || rules.contains(&first),
        Strategy::Saturate(rules, _) => !rules.contains(&second),
        Strategy::Queues(queues) => {
            let queue = |rule| queues.iter().position(|rules| rules.contains(&rule)).unwrap_or(usize::MAX);
            queue(first) <= queue(second)
        }
        Strategy::Sequence(parts) | Strategy::Else(parts) => {
            parts.iter().all(|part| always_precedes(part, first, second, seen))
        }
        Strategy::Repeat(body) => always_precedes(body, first, second, seen),
        Strategy::Turns(body, rivals) => {
            let own = rivals.iter().filter_map(|rival| if let Rival::Strategy(own) = rival { Some(own) } else { None });
            own.chain([&**body]).all(|part| always_precedes(part, first, second, seen))
        }
    }
}

struct Coverer<'a> {
    store: &'a Store,
    connectives: Connectives,
    budget: Budget<'a>,
}

#[derive(Clone, Copy)]
struct Pair<'r> {
    earlier: &'r Rule,
    later: &'r Rule,
}

/// How the arguments of one operator may be handed out.
#[derive(Clone, Copy)]
struct Dealing {
    is_unordered: bool,
    /// Some may be left over, as under an associative operator.
    may_leave: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Top,
    Below,
}

/// What the earlier rule's variables stand for in the later one.
type Values = Vec<(VariableId, Pattern)>;

impl Coverer<'_> {
    fn hides(&self, first: &Rule, second: &Rule) -> bool {
        if self.budget.spend(1).is_err()
            || first.is_first != second.is_first
            || second.is_derived
            || second.reverse.is_some()
        {
            return false;
        }
        // Under a unit, the later left side matches terms of other forms than its own.
        let mut has_unit = false;
        second
            .left
            .walk(&mut |part| has_unit |= matches!(*part, Pattern::Apply(top, _) if self.store.unit(top).is_some()));
        if has_unit {
            return false;
        }
        // With conditions, it must be the same rule up to the end of those.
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
                self.arguments(Pair { earlier: first, later: second }, *top, ours, theirs, Level::Top, Vec::new())
            }
            (ours, theirs) => (ours == theirs).then(Vec::new),
        };
        found.is_some() && !may_decline(first)
    }

    /// Some way in which `ours` matches every instance of `theirs`.
    fn covers(&self, rules: Pair<'_>, ours: &Pattern, theirs: &Pattern, mut values: Values) -> Option<Values> {
        self.budget.spend(1).ok()?;
        match (ours, theirs) {
            (_, Pattern::Each(..)) | (Pattern::Each(..), _) => None,
            (&Pattern::Variable(variable), _) => {
                let described = &rules.earlier.variables[variable];
                if !described.kinds.iter().all(|&kind| self.has_kind(rules.later, theirs, kind)) {
                    return None;
                }
                match values.iter().find(|(known, _)| *known == variable) {
                    Some((_, value)) if value != theirs => return None,
                    None if described.is_inspected => values.push((variable, theirs.clone())),
                    _ => {}
                }
                Some(values)
            }
            (Pattern::Ground(_), _) | (_, Pattern::Variable(_)) => (ours == theirs).then_some(values),
            (Pattern::Apply(top, ours), Pattern::Apply(other, theirs)) if top == other => {
                self.arguments(rules, *top, ours, theirs, Level::Below, values)
            }
            (Pattern::Apply(top, ours), &Pattern::Ground(term)) if *top == self.store.symbol(term) => {
                let theirs: Vec<_> = self.store.arguments(term).iter().copied().map(Pattern::Ground).collect();
                self.arguments(rules, *top, ours, &theirs, Level::Below, values)
            }
            _ => None,
        }
    }

    fn arguments(
        &self,
        rules: Pair<'_>,
        top: Symbol,
        ours: &[Pattern],
        theirs: &[Pattern],
        level: Level,
        values: Values,
    ) -> Option<Values> {
        let theory = self.store.symbols.theory(top);
        if let Theory::Free(_) = theory {
            return ours.iter().zip(theirs).try_fold(values, |values, (a, b)| self.covers(rules, a, b, values));
        }
        let is_free =
            |it: &Pattern| matches!(*it, Pattern::Variable(it) if rules.earlier.variables[it].takes_anything());
        let may_leave = theory == Theory::AssocComm && (level == Level::Top || ours.iter().any(is_free));
        let mut ours: Vec<_> = ours.iter().collect();
        let theirs: Vec<_> = theirs.iter().collect();
        if theory.is_unordered() {
            ours.sort_by_key(|it| matches!(it, Pattern::Each(..)));
        }
        if ours.len().max(theirs.len()) > WIDEST {
            return None;
        }
        self.distribute(rules, &ours, &theirs, Dealing { is_unordered: theory.is_unordered(), may_leave }, values)
    }

    /// Gives each of their arguments to one of ours.
    fn distribute(
        &self,
        rules: Pair<'_>,
        ours: &[&Pattern],
        theirs: &[&Pattern],
        dealing: Dealing,
        values: Values,
    ) -> Option<Values> {
        let Dealing { is_unordered, may_leave } = dealing;
        let Some((&pattern, others)) = ours.split_first() else {
            return (theirs.is_empty() || may_leave).then_some(values);
        };
        let repeats = match pattern {
            // Two occurrences of a sequence would have to be compared.
            Pattern::Each(_, links) if links.iter().any(|link| rules.earlier.variables[link.element].is_inspected) => {
                return None;
            }
            Pattern::Each(..) => true,
            _ => false,
        };
        for at in 0..theirs.len().min(if is_unordered { usize::MAX } else { 1 }) {
            let taken = if repeats { theirs[at].without_dots() } else { theirs[at] };
            let Some(values) = self.covers(rules, pattern.without_dots(), taken, values.clone()) else { continue };
            let rest = [&theirs[..at], &theirs[at + 1..]].concat();
            if let Some(values) = self.distribute(rules, if repeats { ours } else { others }, &rest, dealing, values) {
                return Some(values);
            }
        }
        // A `...` may also take nothing more.
        if !repeats || self.budget.is_spent() {
            return None;
        }
        self.distribute(rules, others, theirs, dealing, values)
    }

    /// Whether every instance of the pattern has the kind.
    fn has_kind(&self, rule: &Rule, pattern: &Pattern, kind: Kind) -> bool {
        match *pattern {
            Pattern::Variable(variable) => (rule.variables[variable].kinds.iter()).any(|own| own.implies(kind)),
            Pattern::Ground(term) => self.connectives.has_kind(self.store, term, kind),
            Pattern::Apply(top, ref arguments) if kind == Kind::Literal && self.store.symbols.name(top) == "not" => {
                matches!(arguments.as_slice(), [atom] if self.has_kind(rule, atom, Kind::Atom))
            }
            Pattern::Apply(top, _) => matches!(kind, Kind::Atom | Kind::Literal) && !is_connective(self.store, top),
            Pattern::Each(..) => false,
        }
    }
}

/// Whether its right side may pair sequences of different lengths, in which case the rule does not apply.
fn may_decline(rule: &Rule) -> bool {
    let mut zips = false;
    let mut repetitions = 0;
    rule.right.walk(&mut |part| zips |= matches!(part, Pattern::Each(_, links) if links.len() > 1));
    for it in rule.patterns() {
        it.walk(&mut |part| repetitions += usize::from(matches!(part, Pattern::Each(..))));
    }
    zips && repetitions > 1
}

fn is_same(a: &Condition, b: &Condition) -> bool {
    match (a, b) {
        (Condition::Not(a), Condition::Not(b)) => is_same(a, b),
        (Condition::By { inner: a, rules: of_a, .. }, Condition::By { inner: b, rules: of_b, .. }) => {
            of_a == of_b && is_same(a, b)
        }
        _ => std::mem::discriminant(a) == std::mem::discriminant(b) && a.sides() == b.sides(),
    }
}
