//! Pictures: what is in them, that names stay text, and what a browser makes of the page.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::support::{Tree, dimacs, random_clauses, root, run, run_in};

const SORT: &str = "sort(cons(3, cons(1, cons(2, nil))))";
const MARKUP: &str = "</script><script>document.title='taken'</script>\"\\N&lt;<b>";

fn data(page: &str) -> Value {
    let (_, after) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(after.split_once("</script>").unwrap().0).unwrap()
}

fn tree(data: &Value, node: &Value) -> Tree {
    let node = &data["nodes"][node.as_u64().unwrap() as usize];
    Tree::new(node[0].as_str().unwrap(), node[2].as_array().unwrap().iter().map(|child| tree(data, child)))
}

/// Each step as `caption | term | redex`.
fn steps(rules: &str, term: &str, flags: &[&str]) -> (i32, Vec<String>) {
    let outcome = run(&[&["rewrite", "-", "-e", term, "--to", "html"], flags].concat(), rules);
    let data = data(&outcome.out);
    let line = |step: &Value| {
        let marked: String = step[2].as_array().unwrap().iter().map(|it| format!(" | {}", tree(&data, it))).collect();
        format!("{} | {}{marked}", step[0].as_str().unwrap(), tree(&data, &step[1]))
    };
    (outcome.status, data["steps"].as_array().unwrap().iter().map(line).collect())
}

#[test]
fn a_derivation_shows_whole_terms_and_leaves_out_conditions() {
    let rules = "use int  op f/1, small/1  rule test: small(N:int) => N < 3  rule up: f(N:int) => f(N + 1) if small(N)";
    let expected = [
        "Step 1 of 4: up | g(f(2),f(2),small(2)) | f(2)",
        "Step 2 of 4: test | g(f(+(2,1)),f(+(2,1)),small(2)) | small(2)",
        "Step 3 of 4: the primitive + | g(f(+(2,1)),f(+(2,1)),<(2,3)) | +(2,1)",
        "Step 4 of 4: the primitive < | g(f(3),f(3),<(2,3)) | <(2,3)",
        "The result | g(f(3),f(3),true)",
    ];
    assert_eq!(steps(rules, "g(f(2), f(2), small(2))", &[]).1, expected);
}

#[test]
fn a_derivation_reaches_its_result_under_each_strategy() {
    let sorting = std::fs::read_to_string(root().join("examples/sorting.rules")).unwrap();
    let sums = "use int  op sum/2 assoc comm, n/1, two/1
        rule add: sum(n(A), n(B)) => n(A + B)  rule two: two(X) => sum(X, X)";
    let chain: Vec<_> = (1..30).map(|it| format!("~p{it} | p{}", it + 1)).collect();
    let chain = format!("theory(p1, {})", chain.join(", "));
    for (rules, term) in [(&*sorting, SORT), (sums, "sum(n(1), two(two(n(2))), n(3), a)"), ("use rfp", &chain)] {
        for strategy in ["innermost", "outermost", "depth-first", "queues", "random"] {
            let (status, steps) = steps(rules, term, &["--strategy", strategy]);
            assert!(
                status == 0 && steps.len() > 4 && steps.last().unwrap().starts_with("The result |"),
                "{strategy}: {steps:#?}"
            );
        }
    }
}

#[test]
fn an_endless_derivation_is_drawn_as_far_as_it_went() {
    let (status, steps) = steps("op f/1, s/1  rule grow: f(X) => f(s(X))", "f(a)", &["--max-steps", "2"]);
    assert_eq!((status, steps[2].as_str()), (3, "No result: the step limit was reached | f(s(s(a)))"));
}

#[test]
fn shared_nodes_are_there_once() {
    let cnf = dimacs(14, &random_clauses(&mut fastrand::Rng::with_seed(5), 14, 25, 3..=3));
    let compile = |to| run(&["compile", "-", "--to", to], &cnf).out;
    let (circuit, dot) = (compile("nnf"), compile("dot"));
    let header: Vec<usize> = circuit.split_whitespace().skip(1).take(2).map(|it| it.parse().unwrap()).collect();
    assert_eq!([dot.matches("[label=").count(), dot.matches(" -> ").count()], header[..]);
    assert_eq!(data(&compile("html"))["nodes"].as_array().unwrap().len(), header[0]);

    let tableau = data(&compile("tableau-html"));
    let nodes = tableau["nodes"].as_array().unwrap();
    let edges: usize = nodes.iter().map(|node| node[2].as_array().unwrap().len()).sum();
    assert!(edges >= nodes.len() && nodes.iter().map(Value::to_string).collect::<BTreeSet<_>>().len() == nodes.len());
    assert_eq!(compile("tableau-dot").matches(" -> ").count(), edges);
}

fn with_markup(to: &str) -> String {
    run(&["compile", "-", "--to", to], format!("c 1 {MARKUP}\np cnf 1 1\n1 0\n")).out
}

#[test]
fn names_stay_text() {
    assert_eq!(data(&with_markup("html"))["nodes"][0][0], MARKUP);
    assert!(
        with_markup("dot").contains(r#"[label="</script><script>document.title='taken'</script>\"\\N&amp;lt;<b>"]"#)
    );
}

/// What `script` returns in the page, once that is drawn. `None` where there is no Chromium.
fn in_browser(page: &str, script: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let all = "const all = (selector) => [...document.querySelectorAll(selector)];";
    let click = "const click = (node) => node.dispatchEvent(new Event('click'));";
    let probe = format!(
        "<script type=module>{all} {click} document.body.textContent = '@@' + (() => {{ {script} }})() + '@@'</script>"
    );
    std::fs::write(folder.path().join("page.html"), format!("{page}{probe}")).unwrap();
    let quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"];
    // Chromium has no sandbox for root, and starts there only when told to go without.
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let flags = quiet.into_iter().chain(is_root.then_some("--no-sandbox"));
    let flags = flags.chain(["--headless", "--user-data-dir=profile", "--dump-dom", "page.html"]);
    let Ok(output) = Command::new("chromium").current_dir(folder.path()).args(flags).output() else {
        assert!(std::env::var_os("LINKLESS_NEEDS_CHROMIUM").is_none(), "chromium is missing");
        return None;
    };
    Some(String::from_utf8(output.stdout).unwrap().split("@@").nth(1).expect("the page was loaded").into())
}

#[test]
fn the_page_steps_through_a_derivation() {
    let page = run_in(root(), &["rewrite", "examples/sorting.rules", "-e", SORT, "--to", "html"], "").out;
    let script = "for (const name of ['next', 'next', 'next', 'next', 'back']) click(document.getElementById(name));
        return [all('#caption'), all('.marked text'), all('.within text')].flat().map((it) => it.textContent)";
    in_browser(&page, script).inspect(|seen| assert_eq!(seen, "Step 4 of 15: sort-nil,sort,sort,nil"));
}

#[test]
fn the_page_folds_what_is_large_and_no_nodes_overlap() {
    let cnf = dimacs(40, &random_clauses(&mut fastrand::Rng::with_seed(6), 40, 80, 3..=3));
    let page = run(&["compile", "-", "--to", "html"], cnf).out;
    assert!(data(&page)["nodes"].as_array().unwrap().len() > 2000);
    let script = "const before = all('g').length;
        all('.folded').forEach(click);
        const boxes = all('rect').map((it) => it.getBoundingClientRect());
        const meet = (a, b) => a !== b && a.top === b.top && a.left < b.right && b.left < a.right;
        click(all('g')[0]);
        return [before < 80, boxes.length > before, boxes.some((a) => boxes.some((b) => meet(a, b))), all('g').length]";
    in_browser(&page, script).inspect(|seen| assert_eq!(seen, "true,true,false,1"));
}

#[test]
fn the_page_runs_no_name() {
    let script =
        format!("return [document.title, all('b').length, all('g title')[0].textContent.length === {}]", MARKUP.len());
    in_browser(&with_markup("html"), &script).inspect(|seen| assert_eq!(seen, "Circuit,0,true"));
}

#[test]
fn labels_of_edges_do_not_cover_each_other() {
    let page = run(&["trie", "build", "-e", "(p | ~q) & (q | r | s)", "--to", "html"], "").out;
    let script = "const boxes = all('.edge-label').map((it) => it.getBBox());
        const meet = (a, b) => a !== b && a.y === b.y && a.x < b.x + b.width && b.x < a.x + a.width;
        return [boxes.length, boxes.some((a) => boxes.some((b) => meet(a, b)))]";
    in_browser(&page, script).inspect(|seen| assert_eq!(seen, "9,false"));
}
