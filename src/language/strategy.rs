//! Strategy expressions: reading them, and resolving their names.

use std::sync::Arc;

use super::bundled::bundled;
use super::scanner::{Scanner, Word};
use crate::base::hash::{HashMap, IndexMap};
use crate::base::source::{Fault, nearest};

/// How deep strategies may nest, through names too.
const MAX_NESTING: usize = 100;
const BUILT_IN: [&str; 8] = ["innermost", "outermost", "depth-first", "queues", "random", "saturate", "seq", "repeat"];
/// Built in too, but a file may have strategies of these names. With no arguments, a name is then the file's own.
const CONTEXTUAL: [&str; 3] = ["once", "else", "turns"];

/// Positions in the list of all rules, ascending: file order.
pub(crate) type RuleIds = Vec<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    Innermost,
    Outermost,
    DepthFirst,
    Random,
    /// Only one step.
    Once,
}

/// Where saturation stops short. Start from the default, which has no bound of its own, and set what differs.
///
/// ```
/// let mut bounds = linkless::SaturationBounds::default();
/// bounds.rounds = Some(10);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaturationBounds {
    /// The most rounds. A round applies the matches that are found at its start.
    pub rounds: Option<u64>,
    /// The run stops soon after the e-graph has more nodes than this. The default is two million.
    pub nodes: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Strategy {
    Normalise(Order, RuleIds),
    Queues(Vec<RuleIds>),
    Saturate(RuleIds, SaturationBounds),
    Sequence(Arc<[Strategy]>),
    /// The first of the two, and the second if that has changed nothing.
    Else(Arc<[Strategy]>),
    Repeat(Arc<Strategy>),
    /// The first alone, except that its rivals take turns with it where a formula is compiled or counted.
    Turns(Arc<Strategy>, Arc<[Rival]>),
}

#[derive(Clone, Debug)]
pub(crate) enum Rival {
    Strategy(Strategy),
    /// The name of a bundled file.
    Calculus(String),
}

impl Strategy {
    /// Without its rivals.
    pub(super) fn alone(self) -> Strategy {
        if let Strategy::Turns(first, _) = self { Arc::unwrap_or_clone(first).alone() } else { self }
    }

    fn nesting(&self) -> usize {
        match self {
            Strategy::Sequence(parts) | Strategy::Else(parts) => {
                1 + parts.iter().map(Strategy::nesting).max().unwrap_or(0)
            }
            Strategy::Repeat(body) | Strategy::Turns(body, _) => 1 + body.nesting(),
            _ => 0,
        }
    }
}

#[derive(Clone)]
pub(super) struct StrategySyntax<'a> {
    name: Word<'a>,
    /// What the name stands for: itself, unless it is a late one that has given way.
    meaning: String,
    arguments: Vec<StrategySyntax<'a>>,
    bounds: SaturationBounds,
}

fn too_deep(word: Word<'_>) -> Fault {
    word.fault(format!("strategies are nested more than {MAX_NESTING} deep"))
}

impl<'a> StrategySyntax<'a> {
    pub(super) fn parse(scanner: &mut Scanner<'a>, depth: usize) -> Result<StrategySyntax<'a>, Fault> {
        let name = scanner.label(if depth == 0 { "a strategy" } else { "a rule, a rule set or a strategy" })?;
        if depth > MAX_NESTING {
            return Err(too_deep(name));
        }
        let mut arguments = Vec::new();
        let mut bounds = SaturationBounds::default();
        if scanner.eat("(").is_some() && scanner.eat(")").is_none() {
            loop {
                match bound_ahead(scanner) {
                    Some(word) if name.text == "saturate" => read_bound(word, scanner, &mut bounds)?,
                    Some(word) => {
                        let fault = word.fault(format!("`{}` takes no bound on {}", name.text, word.text));
                        return Err(fault.help("only `saturate` does"));
                    }
                    None => arguments.push(StrategySyntax::parse(scanner, depth + 1)?),
                }
                if scanner.eat(",").is_none() {
                    break;
                }
            }
            scanner.eat(")").ok_or_else(|| scanner.unexpected("`,` or `)`"))?;
        }
        Ok(StrategySyntax { name, meaning: name.text.into(), arguments, bounds })
    }

    fn takes_strategies(&self) -> bool {
        matches!(self.name.text, "seq" | "repeat")
            || matches!(self.name.text, "else" | "turns") && !self.arguments.is_empty()
    }

    /// Makes these names of strategies, and of rules and rule sets, stand for others.
    pub(super) fn rename(&mut self, strategies: &HashMap<&str, String>, groups: &HashMap<&str, String>) {
        if let Some(other) = strategies.get(self.name.text) {
            self.meaning.clone_from(other);
        }
        let takes_strategies = self.takes_strategies();
        for argument in &mut self.arguments {
            if takes_strategies {
                argument.rename(strategies, groups);
            } else if let Some(other) = groups.get(argument.name.text) {
                argument.meaning.clone_from(other);
            }
        }
    }

    /// The first strategy that this one names and that `pending` accepts.
    pub(super) fn first_use(&self, pending: &impl Fn(&str) -> bool) -> Option<Word<'a>> {
        match self.name.text {
            _ if self.takes_strategies() => self.arguments.iter().find_map(|argument| argument.first_use(pending)),
            "once" if !self.arguments.is_empty() => None,
            _ => pending(&self.meaning).then_some(self.name),
        }
    }
}

/// Consumes `rounds` or `nodes`, unless it is a whole argument and so the name of a rule.
fn bound_ahead<'a>(scanner: &mut Scanner<'a>) -> Option<Word<'a>> {
    let mut ahead = *scanner;
    let word = ahead.label("").ok().filter(|word| matches!(word.text, "rounds" | "nodes"))?;
    if ahead.at_end() || [",", ")", "("].iter().any(|sign| ahead.sees(sign)) {
        return None;
    }
    *scanner = ahead;
    Some(word)
}

fn read_bound(word: Word<'_>, scanner: &mut Scanner<'_>, bounds: &mut SaturationBounds) -> Result<(), Fault> {
    let before = *scanner;
    let Some(digits) = scanner.name().filter(|it| it.text.bytes().all(|byte| byte.is_ascii_digit())) else {
        return Err(before.unexpected(&format!("the number of {}", word.text)).help("write it in decimal digits"));
    };
    let too_large = |_| digits.fault("this number is too large");
    let is_repeated = match word.text {
        "rounds" => bounds.rounds.replace(digits.text.parse().map_err(too_large)?).is_some(),
        _ => bounds.nodes.replace(digits.text.parse().map_err(too_large)?).is_some(),
    };
    if is_repeated {
        return Err(word.fault(format!("there are two bounds on {}", word.text)).help("remove one"));
    }
    Ok(())
}

pub(super) fn is_built_in(name: &str) -> bool {
    BUILT_IN.contains(&name)
}

/// The names that a strategy expression may use.
#[derive(Clone, Default)]
pub(super) struct StrategyNames {
    pub(super) rule_count: usize,
    /// Rule sets, and each rule as a set of one.
    pub(super) groups: IndexMap<String, RuleIds>,
    /// The rules that are part of every strategy.
    pub(super) always: RuleIds,
    pub(super) strategies: IndexMap<String, Strategy>,
}

impl StrategyNames {
    pub(super) fn resolve(&self, syntax: &StrategySyntax<'_>) -> Result<Strategy, Fault> {
        let StrategySyntax { name, meaning, arguments, bounds } = syntax;
        let rules = || -> Result<RuleIds, Fault> {
            let mut rules = self.groups(arguments)?.concat();
            rules.sort_unstable();
            rules.dedup();
            Ok(rules)
        };
        let normalise = |order| rules().map(|rules| Strategy::Normalise(order, rules));
        let strategy = match (meaning.as_str(), arguments.as_slice()) {
            ("innermost", _) => normalise(Order::Innermost)?,
            ("outermost", _) => normalise(Order::Outermost)?,
            ("depth-first", _) => normalise(Order::DepthFirst)?,
            ("random", _) => normalise(Order::Random)?,
            ("saturate", _) => Strategy::Saturate(rules()?, *bounds),
            ("queues", _) => Strategy::Queues(self.groups(arguments)?),
            ("seq", _) => {
                Strategy::Sequence(arguments.iter().map(|part| self.resolve(part)).collect::<Result<_, _>>()?)
            }
            ("repeat", [body]) => Strategy::Repeat(Arc::new(self.resolve(body)?)),
            ("repeat", _) => return Err(name.fault("`repeat` takes one strategy").help("join several with `seq`")),
            (text, []) if self.strategies.contains_key(text) => self.strategies[text].clone(),
            ("once", _) => normalise(Order::Once)?,
            ("else", [first, second]) => Strategy::Else([self.resolve(first)?, self.resolve(second)?].into()),
            ("else", _) => {
                return Err(name.fault("`else` takes two strategies").help("nest it for more: `else(S, else(T, U))`"));
            }
            ("turns", [first, rivals @ ..]) if !rivals.is_empty() => {
                let rivals = rivals.iter().map(|rival| self.rival(rival)).collect::<Result<_, _>>()?;
                Strategy::Turns(Arc::new(self.resolve(first)?.alone()), rivals)
            }
            ("turns", _) => {
                let help = "as in `turns(depth-first(), bottom-up)`";
                return Err(name.fault("`turns` takes a strategy, and then its rivals").help(help));
            }
            (text, _) if self.strategies.contains_key(text) => {
                return Err(name.fault(format!("the strategy `{text}` takes no arguments")).help("remove them"));
            }
            ("main", []) => normalise(Order::Innermost)?,
            (text, _) => {
                let known = || BUILT_IN.into_iter().chain(CONTEXTUAL).chain(self.strategies.keys().map(String::as_str));
                let help = match nearest(text, known()) {
                    _ if self.groups.contains_key(text) => format!("to apply these rules, write `innermost({text})`"),
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the strategies are {}", known().collect::<Vec<_>>().join(", ")),
                };
                return Err(name.fault(format!("unknown strategy `{text}`")).help(help));
            }
        };
        if strategy.nesting() > MAX_NESTING { Err(too_deep(*name)) } else { Ok(strategy) }
    }

    /// A name is a strategy's if there is one, and else that of a bundled file.
    fn rival(&self, syntax: &StrategySyntax<'_>) -> Result<Rival, Fault> {
        match self.resolve(syntax) {
            Err(_) if syntax.arguments.is_empty() && bundled().any(|(name, _)| name == syntax.name.text) => {
                Ok(Rival::Calculus(syntax.name.text.into()))
            }
            resolved => Ok(Rival::Strategy(resolved?.alone())),
        }
    }

    /// The rules of each name in the list, after the `always` rules that it lacks; all rules if it is empty.
    fn groups(&self, list: &[StrategySyntax<'_>]) -> Result<Vec<RuleIds>, Fault> {
        if list.is_empty() {
            return Ok(vec![(0..self.rule_count).collect()]);
        }
        let group = |StrategySyntax { name, meaning, arguments, .. }: &StrategySyntax<'_>| match self.group(meaning) {
            _ if !arguments.is_empty() => {
                let help = "only `seq`, `repeat`, `else` and `turns` take strategies";
                Err(name.fault("expected the name of a rule or a rule set here").help(help))
            }
            Ok(rules) => Ok(rules.clone()),
            Err(help) => Err(name.fault(format!("unknown rule or rule set `{}`", name.text)).help(help)),
        };
        let mut groups: Vec<RuleIds> = list.iter().map(group).collect::<Result<_, _>>()?;
        let mut lacking = self.always.clone();
        lacking.retain(|rule| !groups.iter().any(|group| group.contains(rule)));
        if !lacking.is_empty() {
            groups.insert(0, lacking);
        }
        Ok(groups)
    }

    /// The name and its rules, for the word in a condition that stands for it.
    pub(super) fn group_after_by(&self, name: &str, word: Word<'_>) -> Result<(String, RuleIds), Fault> {
        let unknown = |help| word.fault(format!("unknown rule or rule set `{}`", word.text)).help(help);
        Ok((name.to_owned(), self.group(name).map_err(unknown)?.clone()))
    }

    /// The rules of that name, or else advice.
    pub(super) fn group(&self, name: &str) -> Result<&RuleIds, String> {
        self.groups.get(name).ok_or_else(|| match nearest(name, self.groups.keys().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "name a `rule` or a `ruleset` of the rule file".into(),
        })
    }
}
