//! The translation against the engine, on random rule files with all of the syntax.
//!
//! A file has one rule under test, and helper rules for its conditions. The engine rewrites an instance of the left
//! side. The translation must lead from the instance to the result, and to each term that a condition rewrites.

use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;

use super::translate;
use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::check::bounded::ground::Ground;
use crate::check::reach::conditions_may_use;
use crate::check::trs::{self, System};
use crate::language::{Kind, RuleSet, Style};
use crate::rewrite::{Options, Rewriter};
use crate::term::open::Term;

/// Only the rule under test has the `top` operators, and only conditions call `help` and `early`.
const OPERATORS: &str = "op a/0, b/0, d/0, e/0, nil/0, f/1, g/2, c/2 comm, u/2 assoc comm, l/*, m/* empty nil, s/* comm
    op top/2, topsum/2 assoc comm, toplist/*, topbag/* comm, help/1, early/1, probe/1, sample/0, pair/2
    ruleset prepare first { rule early: early(X) => l(X, X) }
    rule help: help(X) => s(X, a)";
const STRATEGIES: [&str; 5] = ["innermost", "outermost", "depth-first", "queues", "random"];
const VARIABLES: [&str; 5] = ["X", "Y", "Z", "V", "W"];

/// Writes a random rule. Some are not well formed, and are thrown away.
struct Writer<'a> {
    random: &'a mut Rng,
    has_integers: bool,
    /// The variables so far, each with the least number of `...` around it.
    bound: BTreeMap<&'static str, usize>,
}

impl Writer<'_> {
    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.random.usize(..choices.len())]
    }

    fn constant(&mut self) -> String {
        self.pick(&["a", "b", "nil", "1", "true", "s(a, b, b)", "l(a)"]).into()
    }

    fn left(&mut self) -> String {
        match self.pick(&["top", "top", "top", "topsum", "toplist", "topbag"]) {
            name @ ("top" | "topsum") => format!("{name}({}, {})", self.pattern(3, 0), self.pattern(2, 0)),
            name => self.variadic_pattern(name, 3, 0),
        }
    }

    fn pattern(&mut self, depth: usize, dots: usize) -> String {
        match self.random.usize(..if depth == 0 { 4 } else { 16 }) {
            0 if self.random.bool() => self.pick(&["_", "a", "1", "nil"]).into(),
            0..4 => {
                let name = self.pick(&VARIABLES);
                let least = self.bound.entry(name).or_insert(dots);
                *least = dots.min(*least);
                let has_kind = self.random.usize(..10) == 0;
                format!("{name}{}", if has_kind { self.pick(&[":int", ":constant", ":atom", ":literal"]) } else { "" })
            }
            4 => format!("f({})", self.pattern(depth - 1, dots)),
            5..9 => {
                let name = self.pick(&["g", "g", "c", "u"]);
                format!("{name}({}, {})", self.pattern(depth - 1, dots), self.pattern(depth - 1, dots))
            }
            _ => {
                let name = self.pick(&["l", "m", "s"]);
                self.variadic_pattern(name, depth, dots)
            }
        }
    }

    fn variadic_pattern(&mut self, name: &str, depth: usize, dots: usize) -> String {
        let mut arguments = Vec::new();
        for _ in 0..[1, 1, 1, 2, 2, 3][self.random.usize(..6)] {
            let repeats = self.random.usize(..3) > 0;
            let argument = self.pattern(depth - 1, dots + usize::from(repeats));
            arguments.push(argument + if repeats { "..." } else { "" });
        }
        format!("{name}({})", arguments.join(", "))
    }

    fn term(&mut self, depth: usize, dots: usize) -> String {
        match self.random.usize(..if depth == 0 { 3 } else { 12 }) {
            0..3 => {
                // A sequence is preferred, since each `...` needs one.
                let mut fitting: Vec<_> = self.bound.iter().filter(|(_, least)| **least <= dots).collect();
                fitting.extend(fitting.clone().into_iter().filter(|(_, least)| **least > 0).cycle().take(8));
                self.random.choice(fitting).map(|(name, _)| name.to_string()).unwrap_or_else(|| self.constant())
            }
            3 if self.has_integers => {
                format!("({} {} {})", self.term(0, dots), self.pick(&["+", "*", "<"]), self.term(0, dots))
            }
            3 => self.constant(),
            4..7 => {
                let name = self.pick(&["g", "g", "c", "u"]);
                format!("{name}({}, {})", self.term(depth - 1, dots), self.term(depth - 1, dots))
            }
            _ => {
                let deepest = self.bound.values().copied().max().unwrap_or(0);
                let mut arguments = Vec::new();
                for _ in 0..self.random.usize(1..=2) {
                    let repeats = if deepest == 0 { 0 } else { [0, 1, 1, 1, 1, 2][self.random.usize(..6)] };
                    arguments.push(self.term(depth - 1, dots + repeats) + &" ...".repeat(repeats));
                }
                format!("{}({})", self.pick(&["l", "m", "s"]), arguments.join(", "))
            }
        }
    }

    /// A condition that mostly holds, and a term that it rewrites.
    fn condition(&mut self) -> (String, String) {
        let call = format!("{}({})", self.pick(&["help", "early"]), self.term(1, 0));
        let condition = match self.random.usize(..8) {
            0 => format!("{call} != b"),
            1 => format!("f(b) != {call}"),
            2 => format!("not {call}"),
            3 => format!("not f(_) := {call}"),
            4 => format!("{call} == {call}"),
            _ => format!("{} := {call}", self.variadic_pattern(if call.starts_with("help") { "s" } else { "l" }, 1, 0)),
        };
        (condition, call)
    }

    /// A rule that goes through one table in two nested `...`, which chance alone would seldom give.
    fn table_rule(&mut self) -> String {
        self.bound.insert("X", 1);
        let column = if self.random.bool() { self.variadic_pattern("m", 1, 1) } else { self.pattern(0, 1) };
        let outer = self.term(1, 1);
        let inner = self.term(1, 2);
        format!("rule tested: top(l(g(X, {column})...), _) => l(g({outer}, s(g(X, {inner})...))...)")
    }

    /// The rule `tested`, and for each of its conditions a rule that stops there and shows the term.
    fn rules(&mut self) -> (String, Vec<String>) {
        if self.random.usize(..5) == 0 {
            return (self.table_rule(), Vec::new());
        }
        let left = self.left();
        let mut conditions = String::new();
        let mut probes = Vec::new();
        for _ in 0..self.random.usize(..5).saturating_sub(2) {
            let (condition, call) = self.condition();
            probes.push(format!("rule shown: {left} => probe({call}){conditions}"));
            conditions += if conditions.is_empty() { " if " } else { ", " };
            conditions += &condition;
        }
        (format!("rule tested: {left} => {}{conditions}", self.term(3, 0)), probes)
    }
}

fn parse(text: &str) -> Option<RuleSet> {
    RuleSet::parse(&Source::new("rules", text)).ok()
}

/// A random instance of the left side of the last rule.
fn instance(set: &RuleSet, random: &mut Rng) -> String {
    let options = Options::default();
    let mut ground = Ground::new(set, &options).unwrap().unwrap();
    let shape = ground.unroll(set.rules.last().unwrap(), &mut || [0, 1, 2, 2, 2][random.usize(..5)]);
    let mut values = Vec::new();
    for kinds in &shape.kinds {
        let is_numeral = kinds.contains(&Kind::Int) || random.usize(..4) == 0;
        values.push(if is_numeral {
            ground.store.word_integer(random.i64(1..3))
        } else {
            set.signature.constant(&mut ground.store, ["a", "b", "d", "e"][random.usize(..4)]).unwrap()
        });
    }
    let term = ground.fill(&shape.term, &values);
    ground.show(term)
}

/// What the engine makes of the input with just this rule, if that applies.
fn rewritten(set: RuleSet, strategy: String, input: &str) -> Option<String> {
    let options = Options { strategy: Some(strategy), max_steps: Some(12), ..Options::default() };
    let mut rewriter = Rewriter::new(set, &options).ok()?;
    let term = rewriter.read(&Source::new("input", input)).unwrap().remove(0);
    let result = rewriter.normalise(term).ok()?;
    let mut text = Vec::new();
    rewriter.write(&result, Style::Prefix, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    // A large result is printed with `let`, which a rule cannot hold.
    let is_usable =
        text.len() < 400 && !["let ", "top(", "toplist", "topbag"].iter().any(|start| text.starts_with(start));
    is_usable.then_some(text)
}

/// Follows a translation in every way, arguments first.
struct Follower<'a> {
    system: &'a System,
    rewriter: trs::Rewriter<'a>,
    budget: &'a Budget<'a>,
    /// The symbols that the translation has made up for its own steps.
    is_auxiliary: Vec<bool>,
    finished: HashMap<Term, Rc<IndexSet<Term>>>,
    /// The arguments of the terms that stand for conditions.
    tested: IndexSet<Term>,
}

impl Follower<'_> {
    /// Reducts of the term in which none of the translation's own steps is still to be taken.
    fn reducts(&mut self, term: &Term) -> Result<Rc<IndexSet<Term>>, Exhausted> {
        if let Some(known) = self.finished.get(term) {
            return Ok(known.clone());
        }
        // So that a cycle ends.
        self.finished.insert(term.clone(), Rc::default());
        let signature = &self.system.signature;
        let root = term.root().expect("it is ground");

        let mut choices = vec![Vec::new()];
        for argument in term.args() {
            let reducts = self.reducts(argument)?;
            self.budget.spend(20 * choices.len() * reducts.len())?;
            let longer = |before: &Vec<Term>| {
                reducts.iter().map(|last| [&before[..], std::slice::from_ref(last)].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }

        let mut found = IndexSet::default();
        for arguments in choices {
            let reduct = signature.build(root, arguments);
            for step in self.rewriter.root_steps(&reduct, usize::MAX, self.budget)? {
                found.extend(self.reducts(&step.to)?.iter().cloned());
            }
            let has_none = reduct.args().iter().any(|argument| signature.show(argument) == "none");
            if self.is_auxiliary[root.index()] && !signature.name(root).starts_with("each") {
                self.tested.extend(reduct.args().iter().cloned());
            } else if !self.is_auxiliary[root.index()] && !has_none {
                found.insert(reduct);
            }
        }
        let found = Rc::new(found);
        self.finished.insert(term.clone(), found.clone());
        Ok(found)
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Result,
    TermInCondition,
}

/// Whether the translation leads from `from` to `to`. `None` if the file has none, or there are too many ways to try.
fn leads(file: &str, from: &str, to: &str, goal: Goal) -> Option<bool> {
    // A rule that holds the two terms has them translated with the others.
    let set = parse(&format!("{file}\nrule sample: sample => pair({from}, {to})")).unwrap();
    // The `first` rules are there only if the rule by which checks decide that says so.
    let (first, mut rules): (Vec<_>, Vec<_>) = set.rules.iter().partition(|rule| rule.is_first);
    if rules.iter().any(|rule| conditions_may_use(&set, rule, &first)) {
        rules.extend(first);
    }
    let system = &translate(&set, &rules).ok()?.system;
    assert!(system.rules.iter().all(|rule| rule.is_proper()), "{file}");
    let signature = &system.signature;
    let pair = signature.canonical(&system.rules.iter().find(|rule| rule.name == "sample").unwrap().right);
    let from = &pair.args()[0];
    let to = &pair.args()[1];

    let limits = Limits::default();
    let unlimited = Budget::new(&limits);
    let is_auxiliary = |name: &str| name.starts_with("each'") || name.starts_with("tested'") || name == "test";
    let mut follower = Follower {
        system,
        rewriter: trs::Rewriter::new(system),
        budget: &unlimited.share(100_000),
        is_auxiliary: signature.funs().map(|fun| is_auxiliary(signature.name(fun))).collect(),
        finished: HashMap::default(),
        tested: IndexSet::default(),
    };
    let reducts = follower.reducts(from).ok()?;
    Some(match goal {
        Goal::Result => reducts.contains(to),
        Goal::TermInCondition => {
            let mut probes = to.subterms().filter(|part| part.root() == signature.find("probe"));
            probes.all(|probe| follower.tested.contains(&probe.args()[0]))
        }
    })
}

#[test]
fn each_step_of_the_engine_is_a_step_of_the_translation() {
    let scale = std::env::var("LINKLESS_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    let mut confirmed: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..4_000 * scale {
        let random = &mut Rng::with_seed(seed);
        let has_integers = random.usize(..4) == 0;
        let (rule, probes) = Writer { random, has_integers, bound: BTreeMap::new() }.rules();
        let header = format!("{}{OPERATORS}", if has_integers { "use int\n" } else { "" });
        let file = format!("{header}\n{rule}");
        let Some(set) = parse(&file) else { continue };
        let input = instance(&set, random);
        let strategy = STRATEGIES[random.usize(..STRATEGIES.len())];

        // A probe under `topsum` could match the result of another.
        for probe in probes.iter().filter(|_| !rule.contains("topsum")) {
            let Some(set) = parse(&format!("{header}\n{probe}")) else { continue };
            let Some(shown) = rewritten(set, format!("{strategy}(shown)"), &input) else { continue };
            let Some(holds) = leads(&file, &input, &shown, Goal::TermInCondition) else { continue };
            assert!(holds, "seed {seed}: {rule}\ndoes not lead from {input} to the term in {shown}");
            *confirmed.entry("terms in conditions").or_default() += 1;
        }

        let Some(result) = rewritten(set, format!("{strategy}(tested)"), &input) else { continue };
        let Some(holds) = leads(&file, &input, &result, Goal::Result) else { continue };
        assert!(holds, "seed {seed}: {rule}\ndoes not lead from {input} to {result}");
        for feature in ["tested", "... ...", "...)...", ":= early", ":= help", "not", ":int", "+", "topsum", "topbag"] {
            *confirmed.entry(feature).or_default() += usize::from(rule.contains(feature));
        }
    }
    assert!(confirmed["tested"] > 800 && confirmed.values().all(|&count| count >= 15), "{confirmed:#?}");
}
