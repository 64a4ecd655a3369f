//! The attributes of rules, and that nothing hangs on a rule's name.

use std::path::Path;

use linkless::{Options, bundled};

use crate::support::{options, rewrite, rewriter, run, run_in};

const LABEL: fn(char) -> bool = |letter| letter.is_alphanumeric() || "-_'".contains(letter);

/// The names of the rules and rule sets of all bundled files.
fn rule_names() -> Vec<&'static str> {
    let lines = bundled().flat_map(|(_, text)| text.lines()).map(str::trim_start);
    let heads = lines.filter_map(|line| line.strip_prefix("rule ").or(line.strip_prefix("ruleset ")));
    heads.map(|head| head.split(|letter| !LABEL(letter)).next().unwrap()).collect()
}

/// Writes each bundled file as `NAME.rules`, with other names for all rules, and with the copies in its `use`.
fn write_renamed_copies(folder: &Path) {
    let names = rule_names();
    let renamed = |text: &str| -> String {
        let rename = |piece: &str| {
            let word = piece.trim_end_matches(|letter| !LABEL(letter));
            match names.iter().position(|name| *name == word) {
                Some(number) => format!("r{number}{}", &piece[word.len()..]),
                None => piece.to_owned(),
            }
        };
        text.split_inclusive(|letter| !LABEL(letter)).map(rename).collect()
    };
    for (name, text) in bundled() {
        let mut copy = String::new();
        for line in text.lines().map(str::trim_start) {
            let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
            let (label, tail) = rest.split_at(rest.find(|letter| !LABEL(letter)).unwrap_or(rest.len()));
            copy += &match keyword {
                "rule" | "ruleset" => format!("{keyword} {}{tail}\n", renamed(label)),
                "use" => format!("use \"{label}.rules\"{}\n", renamed(tail)),
                "strategy" => format!("strategy {label}{}\n", renamed(tail)),
                _ => format!("{line}\n"),
            };
        }
        std::fs::write(folder.join(format!("{name}.rules")), copy).unwrap();
    }
}

/// The status, the output and the number of steps, with `RULES` among the words replaced.
fn behaviour(folder: &Path, words: &[&str], rules: &str) -> (i32, String, u64) {
    let words = words.iter().map(|&word| if word == "RULES" { rules } else { word });
    let outcome = run_in(folder, &words.chain(["--stats=json", "--threads=1"]).collect::<Vec<_>>(), "");
    let figures = outcome.err.lines().find_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let steps = figures.unwrap_or_else(|| panic!("{rules}: {}", outcome.err))["steps"].as_u64().unwrap();
    (outcome.status, outcome.out, steps)
}

const PARTS: &str = "(p | q) & (~p | ~q) & (r | s) & (~r | t)";
const SYLLOGISM: &str = "(p -> q) & (q -> r) -> (p -> r)";
const CLAUSES: &str = "cnf(a, axiom, p(a) | q(a)). cnf(b, axiom, ~p(X)). cnf(c, axiom, ~q(X)).";

#[test]
fn a_copy_of_any_bundled_file_with_its_rules_renamed_behaves_the_same() {
    let folder = tempfile::tempdir().unwrap();
    write_renamed_copies(folder.path());
    for (name, _) in bundled() {
        let mut commands = vec![vec!["rules", "test", "RULES"]];
        match name {
            "analytic" => commands.push(vec!["prove", "--rules", "RULES", "-e", SYLLOGISM, "--to", "tableau"]),
            "hyper" => commands.push(vec!["prove", "--rules", "RULES", "-e", CLAUSES, "--to", "tableau"]),
            "ri-trie" => commands.push(vec!["trie", "build", "--rules", "RULES", "-e", PARTS]),
            _ if linkless::RuleSet::load(name).unwrap().is_calculus() => {
                commands.push(vec!["compile", "--rules", "RULES", "-e", PARTS, "--to", "tableau"]);
                if !["obdd", "bottom-up"].contains(&name) {
                    commands.push(vec!["compile", "--rules", "RULES", "-e", PARTS, "--stream"]);
                }
            }
            _ => {}
        }
        for words in commands {
            let copy = behaviour(folder.path(), &words, &format!("{name}.rules"));
            assert_eq!(copy, behaviour(folder.path(), &words, name), "{name}: {words:?}");
        }
    }
}

#[test]
fn a_file_without_attributes_gets_them_by_the_released_names() {
    let folder = tempfile::tempdir().unwrap();
    for (name, attribute, words) in [
        ("ddnnf", " separates:", &["compile", "--rules", "RULES", "-e", PARTS, "--stream"][..]),
        ("analytic", " prunes:", &["prove", "--rules", "RULES", "-e", SYLLOGISM, "--to", "tableau"]),
        ("hyper", " first-order:", &["prove", "--rules", "RULES", "-e", CLAUSES]),
    ] {
        let (_, text) = bundled().find(|file| file.0 == name).unwrap();
        assert!(text.contains(attribute));
        std::fs::write(folder.path().join("old.rules"), text.replace(attribute, ":")).unwrap();
        assert_eq!(behaviour(folder.path(), words, "old.rules"), behaviour(folder.path(), words, name), "{name}");
    }
}

#[test]
fn a_name_that_a_bundled_file_has_gained_gives_way() {
    // `analytic` had neither the operator `next'` nor the rule `Take` at the release.
    let mine = "use analytic  op next'/2, mine/0  rule Take: next'(X, Y) => mine";
    assert_eq!(rewrite(&mut rewriter(mine, &Options::default()), "next'(a, b)").unwrap(), "mine");
    for (disabled, is_proved) in [("Take", true), ("analytic.Take", false)] {
        let outcome = run(&["prove", "--rules", "-", "-e", "(p -> q) & p -> q", "--disable", disabled], mine);
        assert_eq!(outcome.out == "valid\n", is_proved, "{disabled}: {}", outcome.err);
    }

    // In an input the name stays a free symbol, with any number of arguments, and no bundled rule rewrites it.
    let free = "row(alive'(a,b),alive'(a))";
    assert_eq!(rewrite(&mut rewriter("use analytic", &Options::default()), free).unwrap(), free);
    assert_eq!(run(&["prove", "-e", "alive'(a, b) -> next'"], "").out, "not valid\nalive'(a,b), ~next'\n");
}

#[test]
fn an_always_rule_is_in_every_strategy_until_it_is_disabled() {
    let rules = "op a/0, b/0, c/0, f/1  rule start: a => f(b)  ruleset helpers always { rule step: f(b) => c }";
    for strategy in ["innermost(start)", "outermost(start)", "depth-first(start)", "queues(start)", "random(start)"] {
        assert_eq!(rewrite(&mut rewriter(rules, &options(strategy)), "a").unwrap(), "c", "{strategy}");
    }
    let mut without = Options::default();
    without.disabled.push("step".into());
    assert_eq!(rewrite(&mut rewriter(rules, &without), "a").unwrap(), "f(b)");
}

#[test]
fn an_always_rule_comes_with_a_selective_use() {
    let folder = tempfile::tempdir().unwrap();
    let library = "op a/0, b/0, c/0, d/0  rule start: a => b  rule step always: b => c  rule other: c => d";
    std::fs::write(folder.path().join("library.rules"), library).unwrap();
    std::fs::write(folder.path().join("mine.rules"), r#"use "library.rules" { start }  eval a"#).unwrap();
    assert_eq!(run_in(folder.path(), &["rewrite", "mine.rules"], "").out, "c\n");
}
