//! Tests that are files. `UPDATE_EXPECT=1 cargo test` writes their expected output.
//!
//! - `tests/rewrite/NAME.rules` or `.rec`: its `eval` statements give `NAME.out`. If it says `# Any strategy.`, all
//!   strategies must agree.
//! - `tests/why/NAME.rules`: `--why asked` gives the report in `NAME.err`, and changes nothing else.
//! - `tests/errors/NAME.rules`, `.rec`, `.cnf` or `.formula`: reading it gives the message in `NAME.err`.

use expect_test::expect_file;
use linkless::{Options, Rewriter, RuleSet, Style};

use crate::support::{files_in, options, rewrite, root, run, run_in, text_of};

fn evals(rules: &RuleSet, options: &Options, style: Style) -> Vec<String> {
    let mut rewriter = Rewriter::new(rules.clone(), options).unwrap();
    let terms = rewriter.evals();
    let evaluate = |term| {
        let result = rewriter.normalise(term).unwrap();
        text_of(|out| rewriter.write(&result, style, out)).unwrap()
    };
    terms.into_iter().map(evaluate).collect()
}

#[test]
fn rule_files_give_their_expected_output() {
    for path in files_in("tests/rewrite", &["rules", "rec"]) {
        let rules = RuleSet::load(&path).unwrap_or_else(|error| panic!("{error}"));
        let printed = evals(&rules, &Options::default(), Style::Infix);
        expect_file![path.with_extension("out")].assert_eq(&(printed.join("\n") + "\n"));

        let any = std::fs::read_to_string(&path).unwrap().contains("# Any strategy.");
        let others = ["outermost", "depth-first", "queues", "random"].into_iter().filter(|_| any);
        for (strategy, no_memo) in others.chain(["main"]).flat_map(|strategy| [(strategy, false), (strategy, true)]) {
            let mut options = options(strategy);
            (options.no_memo, options.statistics) = (no_memo, no_memo);
            assert_eq!(evals(&rules, &options, Style::Infix), printed, "{path:?} under {strategy}, no memo: {no_memo}");
        }

        let mut reader = Rewriter::new(rules.clone(), &options("seq()")).unwrap();
        for (infix, prefix) in printed.iter().zip(evals(&rules, &Options::default(), Style::Prefix)) {
            assert_eq!(rewrite(&mut reader, infix).unwrap(), prefix, "{path:?} read back");
            assert_eq!(rewrite(&mut reader, &prefix).unwrap(), prefix, "{path:?} read back");
        }
    }
}

#[test]
fn faulty_files_give_their_expected_message() {
    for path in files_in("tests/errors", &["rules", "rec", "cnf", "formula"]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let outcome =
            run_in(&root().join("tests/errors"), &[if name.contains(".r") { "rewrite" } else { "compile" }, name], "");
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{name}: {}", outcome.err);
        expect_file![path.with_extension("err")].assert_eq(&outcome.err);
    }
}

#[test]
fn rules_that_do_not_fire_give_their_expected_reasons() {
    for path in files_in("tests/why", &["rules"]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let with = |flags: &[&str]| run_in(&root().join("tests/why"), &[&["rewrite", name], flags].concat(), "");
        expect_file![path.with_extension("err")].assert_eq(&with(&["--why", "asked"]).err);
        for strategy in ["innermost", "outermost", "depth-first", "queues"] {
            let flags = ["--strategy", strategy, "--trace", "--max-steps", "50"];
            let [plain, asked] = [with(&flags), with(&[&flags[..], &["--why", "asked"]].concat())];
            assert_eq!((plain.status, plain.out), (asked.status, asked.out), "{name} under {strategy}");
            let is_own = |line: &&str| !line.starts_with("why ") && !line.starts_with(' ');
            assert!(asked.err.lines().filter(is_own).eq(plain.err.lines()), "{name} under {strategy}: {}", asked.err);
            assert!(asked.err.contains("\n  at "), "{name} under {strategy}: {}", asked.err);
        }
    }
}

#[test]
fn every_rule_file_is_bundled_and_passes_its_own_tests() {
    let names: Vec<_> = files_in("rules", &["rules"])
        .iter()
        .map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned())
        .collect();
    assert_eq!(linkless::bundled().map(|file| file.0).collect::<Vec<_>>(), names);
    for name in names {
        let outcome = run(&["rules", "test", &name], "");
        assert!(outcome.status == 0 && !outcome.out.starts_with("0 passed"), "{name}: {}{}", outcome.out, outcome.err);
    }
}
