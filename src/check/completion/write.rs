//! A system as a rule file.

use crate::check::trs::{Rule, System};
use crate::language::is_name_char;
use crate::term::open::{Laws, Signature};

/// Words that a rule could not use as an operator without being misread.
const RESERVED: [&str; 9] = ["use", "op", "rule", "ruleset", "strategy", "test", "eval", "if", "let"];

/// `operators` are the `op` statements of the original, if it is a rule file. A rule that `given` has too keeps its name.
pub(crate) fn rule_file(system: &System, given: &System, origin: &str, operators: Option<String>) -> String {
    let own = &system.signature;
    // The REC format allows capitals, which would be variables here.
    let operators = operators.filter(|_| {
        own.funs().all(|fun| !own.name(fun).starts_with(char::is_uppercase) && !own.name(fun).contains(['"', '.']))
    });
    let (signature, operators) = operators.map_or_else(|| respelt(own), |operators| (own.clone(), operators));
    let mut text = format!("# The equations of {}, completed.\n\n{operators}\n", origin.replace('\n', " "));
    let mut fresh =
        (1..).map(|number| format!("new-{number}")).filter(|name| given.rules.iter().all(|it| it.name != *name));
    for rule in &system.rules {
        let sides = |rule: &Rule| [&rule.left, &rule.right].map(|side| own.canonical(side));
        let is_same = |it: &&Rule| {
            sides(it) == sides(rule) && it.name.starts_with(char::is_alphabetic) && !it.name.contains(['"', '.'])
        };
        let name =
            given.rules.iter().find(is_same).map(|it| it.name.clone()).or_else(|| fresh.next()).unwrap_or_default();
        text += &format!("rule {name}: {}\n", signature.show_sides(&rule.left, "=>", &rule.right));
    }
    text
}

/// The symbols under names that the language can spell, and their `op` statements.
fn respelt(own: &Signature) -> (Signature, String) {
    let mut signature = Signature::default();
    let mut statements = String::new();
    for fun in own.funs() {
        let old = own.name(fun);
        let arity = own.arity(fun);
        let is_spelt = old.starts_with(char::is_lowercase)
            && old.chars().all(is_name_char)
            && !RESERVED.contains(&old)
            && (arity == 0 || !["true", "false"].contains(&old));
        let name = if is_spelt {
            old.to_owned()
        } else {
            let mut names = (1..).map(|number| format!("op{number}"));
            names.find(|it| own.find(it).is_none() && signature.find(it).is_none()).expect("there is no end of names")
        };
        let laws = match own.laws(fun) {
            Laws::Free => "",
            Laws::C => " comm",
            Laws::AC => " assoc comm",
        };
        let comment = if is_spelt { String::new() } else { format!("  # for {}", old.replace('\n', " ")) };
        statements += &format!("op {name}/{arity}{laws}{comment}\n");
        signature.add(name, arity, own.laws(fun));
    }
    (signature, statements)
}
