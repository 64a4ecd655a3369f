//! ri-tries against truth tables and the paper's lemmas, their files, and their commands.

use std::collections::HashSet;

use expect_test::expect;
use linkless::{Error, Options, RuleSet, Source, Trie, TrieBuilder};

use crate::support::{dimacs, formula, random_clauses, root, run, run_in, text_of};

fn builder() -> TrieBuilder {
    TrieBuilder::new(RuleSet::load("ri-trie").unwrap(), &Options::default()).unwrap()
}

fn build(builder: &mut TrieBuilder, text: &str, order: &str) -> Trie {
    builder.build(&formula(text), &order.parse().unwrap()).unwrap()
}

fn file(trie: &Trie) -> String {
    text_of(|out| trie.write(out)).unwrap()
}

fn read(text: &str) -> Result<Trie, Error> {
    Trie::read(&Source::new("kb.trie", text))
}

/// Variable `v` is bit `v - 1` of the row.
fn holds(clause: &[i32], row: usize) -> bool {
    clause.iter().any(|&literal| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0))
}

fn table(variables: i32, clauses: &[Vec<i32>]) -> Vec<bool> {
    (0..1 << variables).map(|row| clauses.iter().all(|clause| holds(clause, row))).collect()
}

/// A node for each function that RIT meets, without the variables at its end that do not matter.
fn shared_nodes(rows: &[bool], seen: &mut HashSet<Vec<bool>>) {
    let (low, high) = rows.split_at(rows.len() / 2);
    if low == high {
        shared_nodes(low, seen);
    } else if rows != [true] && seen.insert(rows.into()) && rows != [false] {
        for part in [|it: &[bool]| it[0], |it: &[bool]| it[1], |it: &[bool]| it[0] || it[1]] {
            shared_nodes(&rows.chunks(2).map(part).collect::<Vec<_>>(), seen);
        }
    }
}

/// Asks every clause, counts the nodes, and reads the file back.
fn assert_is_trie_of(trie: &Trie, rows: &[bool]) {
    let variables = rows.len().ilog2() as i32;
    let extend = |clauses: Vec<Vec<i32>>, it: i32| {
        clauses.iter().flat_map(|old| [&[][..], &[it], &[-it]].map(|new| [new, old].concat())).collect()
    };
    let clauses = (1..=variables).fold(vec![vec![]], extend);
    let is_implied = |clause: &Vec<i32>| (0..rows.len()).all(|row| !rows[row] || holds(clause, row));
    let answers = trie.query(&formula(&dimacs(variables, &clauses))).unwrap();
    assert_eq!(answers.implied, clauses.iter().map(is_implied).collect::<Vec<_>>(), "{}", file(trie));

    let places: Vec<usize> = trie.variables().map(|name| name[1..].parse::<usize>().unwrap() - 1).collect();
    let moved = |row: usize| places.iter().enumerate().map(|(at, place)| (row >> at & 1) << place).sum::<usize>();
    let mut seen = HashSet::new();
    shared_nodes(&(0..rows.len()).map(|row| rows[moved(row)]).collect::<Vec<_>>(), &mut seen);
    assert_eq!(trie.node_count(), seen.len(), "{}", file(trie));
    assert_eq!(&read(&file(trie)).unwrap(), trie);
}

#[test]
fn every_function_of_three_variables_has_one_trie_however_it_is_written() {
    let builder = &mut builder();
    for function in 0..256 {
        let rows: Vec<_> = (0..8).map(|row| function >> row & 1 == 1).collect();
        let excluding = |row: usize| (1..=3).map(|it| if row >> (it - 1) & 1 == 1 { -it } else { it }).collect();
        let clauses: Vec<Vec<i32>> = (0..8).filter(|&row| !rows[row]).map(excluding).collect();
        let trie = build(builder, &dimacs(3, &clauses), "");
        assert_is_trie_of(&trie, &rows);

        let literal = |it: &i32| format!("{}x{}", if *it > 0 { "~" } else { "" }, it.abs());
        let term = |row| excluding(row).iter().map(literal).collect::<Vec<_>>().join(" & ") + " | ";
        let terms: String = (0..8).filter(|&row| rows[row]).map(term).collect();
        assert_eq!(build(builder, &(terms + "false"), "1,2,3"), trie);
    }
}

#[test]
fn each_operation_gives_the_trie_of_its_truth_table() {
    let (builder, random) = (&mut builder(), &mut fastrand::Rng::with_seed(1));
    for _ in 0..120 {
        let count = random.i32(1..=5);
        let [f, g] = [random.usize(0..7), random.usize(0..4)].map(|size| random_clauses(random, count, size, 1..=4));
        let mut shuffled = || {
            let mut order: Vec<_> = (1..=count).map(|it| it.to_string()).collect();
            random.shuffle(&mut order);
            order.join(",")
        };
        let (order, other_order) = (shuffled(), shuffled());
        let [a, b] = [&f, &g].map(|clauses| build(builder, &dimacs(count, clauses), &order));
        let [left, right] = [&f, &g].map(|clauses| table(count, clauses));
        let rows = |value: &dyn Fn(usize) -> bool| (0..left.len()).map(value).collect::<Vec<_>>();

        assert_is_trie_of(&a, &left);
        assert_is_trie_of(&builder.and(&a, &b).unwrap(), &rows(&|row| left[row] && right[row]));
        assert_is_trie_of(&builder.or(&a, &b).unwrap(), &rows(&|row| left[row] || right[row]));
        assert_is_trie_of(&builder.not(&a).unwrap(), &rows(&|row| !left[row]));
        assert_eq!(builder.add(&a, &formula(&dimacs(count, &g))).unwrap(), builder.and(&a, &b).unwrap());
        let reordered = builder.reorder(&a, &other_order.parse().unwrap()).unwrap();
        assert_eq!(reordered, build(builder, &dimacs(count, &f), &other_order));

        let (fixed, values) = (random.usize(..left.len()), random.usize(..left.len()));
        let literal = |bit: i32| format!("{}{},", if values >> bit & 1 == 1 { "" } else { "-" }, bit + 1);
        let literals: String = (0..count).filter(|bit| fixed >> bit & 1 == 1).map(literal).collect();
        assert_is_trie_of(&builder.assume(&a, &literals).unwrap(), &rows(&|row| left[row & !fixed | values & fixed]));
    }
}

#[test]
fn lemmas_2_to_4_give_the_sizes_of_the_trie_of_one_variable() {
    let builder = &mut builder();
    for j in 1..=60 {
        let size = build(builder, &dimacs(j, &[vec![j]]), "").size();
        assert_eq!(size.tree_nodes, Some(3u128.pow(j as u32 - 1) + (3u128.pow(j as u32) - 1) / 2));
        // The paper prints 3j + 1, which at j = 1 is more than the tree has.
        assert_eq!(size.labelled_nodes, Some(3 * j as usize - 1));
        assert_eq!(size.nodes, j as usize + 1);
    }
}

#[test]
fn tries_over_different_variables_combine_unless_their_orders_conflict() {
    let builder = &mut builder();
    let (f, g) = ("(b | ~d) & (d | e)", "(a <-> d) | c & ~f");
    let (a, b) = (build(builder, f, ""), build(builder, g, ""));
    assert_eq!(builder.and(&a, &b).unwrap(), build(builder, &format!("({f}) & ({g})"), ""));
    assert_eq!(builder.or(&b, &a).unwrap(), build(builder, &format!("({f}) | ({g})"), ""));
    let reversed = build(builder, "b | d", "d,b");
    assert!(builder.and(&a, &reversed).unwrap_err().to_string().contains("`b` is before `d` in the first"));
}

#[test]
fn atoms_may_have_any_name_and_are_ordered_by_their_numbers() {
    let trie = build(&mut builder(), "(leaf -> t(a, 1)) & (t(a, 1) <-> p10) & (p10 -> p2 & end)", "");
    assert_eq!(trie.variables().collect::<Vec<_>>(), ["end", "leaf", "p2", "p10", "t(a,1)"]);
    let answers = trie.query(&formula("leaf -> end; t(a,1) | p2; ~leaf | p2 | other; q | ~q; false")).unwrap();
    assert_eq!((answers.implied, answers.unknown), (vec![true, false, true, true, false], vec!["other".to_owned()]));
}

#[test]
fn each_clause_of_a_dimacs_file_gets_its_answer_in_its_place() {
    let trie = build(&mut builder(), "p cnf 2 1\n1 0", "");
    let answers = trie.query(&formula("p cnf 9 6\n2 -2 0\n2 0\n9 -9 0\n9 1 1 0\n0\n1 -1 0")).unwrap();
    assert_eq!(answers.implied, [true, false, true, true, false, true]);
}

#[test]
fn a_deep_trie_needs_no_deep_stack() {
    let (builder, last) = (&mut builder(), 30_000);
    let trie = build(builder, &dimacs(last, &[vec![1, last]]), "");
    let trie = builder.not(&read(&file(&trie)).unwrap()).unwrap();
    assert_eq!(trie.query(&formula("~x30000; x1 | x777")).unwrap().implied, [true, false]);
}

#[test]
fn the_stored_file_opens_and_is_what_is_written_today() {
    let stored = Source::read(root().join("tests/stored/trie-1.trie")).unwrap();
    let trie = build(&mut builder(), "(rain -> wet) & (wet -> slippery)", "");
    assert_eq!(Trie::read(&stored).unwrap(), trie);
    assert_eq!(file(&trie), stored.text());
}

#[test]
fn every_truncation_and_every_changed_byte_of_a_file_is_refused() {
    let text = file(&build(&mut builder(), "(p | q) & (~q | r)", ""));
    for at in 1..text.len() - 1 {
        let error = read(&text[..at]).unwrap_err().to_string();
        assert!(error.contains("truncated"), "{at}: {error}");
        let mut bytes = text.clone().into_bytes();
        bytes[at] ^= 1;
        assert!(read(&String::from_utf8(bytes).unwrap()).is_err(), "{at}");
    }
}

#[test]
fn a_bad_file_is_named_for_what_it_is() {
    let good = file(&build(&mut builder(), "p | q", ""));
    let sealed = |body: &str| {
        let body = format!("linkless-trie 1\n{}\n", body.replace(", ", "\n"));
        format!("{body}crc32 {:08x}\n", crc32fast::hash(body.as_bytes()))
    };
    let files = [
        String::new(),
        "p cnf 1 1\n1 0\n".into(),
        good.replace("trie 1", "trie 2"),
        good.replace("1 0 0", "0 1 0"),
        sealed("order 2, p, p, inner 0, root 0"),
        sealed("order 4000000000, p"),
        sealed("order 1, p, inner 1, 2 0 0, root 2"),
        sealed("order 1, p, inner 1, 1 1 1, root 2"),
        sealed("order 1, p, inner 2, 1 0 0, 1 0 0, root 2"),
        sealed("order 1, p, inner 1, 1 0 0, root 3"),
        sealed("order 1, p, inner 2, 1 0 0, 2 0 0, root 3"),
    ];
    expect![[r#"
        error: kb.trie:1: the trie file is empty
        error: kb.trie:1: this is no trie file, or its start is damaged: it lacks `linkless-trie 1`; `linkless trie build` makes one from a formula
        error: kb.trie:1: the trie file has the newer version 2, and this program reads version 1
        error: kb.trie:9: the trie file is damaged: its checksum does not match its content
        error: kb.trie:4: the trie file is malformed: `p` cannot be the next variable
        error: kb.trie:4: the trie file is malformed: it has fewer lines than it announces
        error: kb.trie:5: the trie file is malformed: expected the numbers of three earlier nodes
        error: kb.trie:5: the trie file is malformed: no ri-trie has such a node
        error: kb.trie:6: the trie file is malformed: an earlier node has the same children
        error: kb.trie:6: the trie file is malformed: the nodes are not those below the root, in depth-first order
        error: kb.trie:7: the trie file is malformed: the trie is deeper than its order is long
    "#]].assert_eq(&files.map(|text| format!("{}\n", read(&text).unwrap_err())).concat());
}

#[test]
fn bad_commands_get_status_2_and_leave_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let trie = |words: &str| run_in(folder.path(), &words.split(' ').collect::<Vec<_>>(), "p cnf 1 1\n1 0\n");
    assert_eq!(trie("trie build -e p|q -o a").status + trie("trie build -e p|q --order q -o b").status, 0);
    let failure = |words: &str| {
        let outcome = trie(&format!("trie {words} -o out"));
        assert_eq!(outcome.status, 2, "{words}");
        assert!(!folder.path().join("out").exists());
        outcome.err
    };
    let commands = [
        "and a b",
        "build -e p --order p,p",
        "build -e p --order +p",
        "build -e p --order 0",
        "build -e p --rules dpll",
        "assume a -p,p",
        "assume a qq",
        "reorder a --order 7",
        "query a -e p;p&q",
        "query a -",
    ];
    expect![[r#"
        error: the orders of the tries conflict: `p` is before `q` in the first and after it in the second; `linkless trie reorder` changes one
        error: the order has `p` twice
        error: an order lists variables, so `p` takes no sign
        error: `0` is no variable
        error: <bundled>/dpll.rules lacks the operators of tries; see `linkless rules show ri-trie`
        error: `p` cannot be both true and false
        error: the trie has no variable `qq`; the nearest is `q`
        error: the trie has no variable `x7`; the nearest is `p`
        error: -e: query 2 is no clause; a clause is like `p | ~q` or `x1 | ~x7`, and `;` separates two
        error: <stdin> is DIMACS, but the trie's variables have names such as `p`; write the clauses with those
    "#]].assert_eq(&commands.map(failure).concat());
}

#[test]
fn the_rule_file_does_the_work() {
    let without = |rule| run(&["trie", "build", "-e", "(p | q) & (~p | r)", "--disable", rule], "");
    assert_eq!(without("NEG").status, 0);
    assert_eq!(without("INT").err, "no result: no rule of <bundled>/ri-trie.rules applies to a `int`\n");
    assert_eq!(run(&["trie", "build", "-e", "p <-> q", "--max-steps", "2"], "").status, 3);
}

#[test]
fn a_picture_has_each_shared_node_once() {
    let dot = run(&["trie", "build", "-e", "r", "--order", "p,q", "--to", "dot"], "").out;
    assert_eq!((dot.matches("->").count(), dot.matches("implicate").count()), (7, 1));
    let stored = ["trie", "show", "tests/stored/trie-1.trie", "--to", "html"];
    assert!(run(&stored, "").out.contains("slippery"));
}

#[test]
fn the_table_has_the_rows_of_the_paper() {
    let table = run(&["trie", "table", "--variables", "10", "--runs", "1"], "").out;
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!((rows.len(), &rows[0][..2], &rows[14][..2]), (15, &["40", "1"][..], &["100", "20"][..]));
}

#[test]
fn rules_that_do_not_reduce_give_no_trie() {
    let input = "(p | q) & (p | ~q) & (~p | r)";
    let outcome = run(&["trie", "build", "-e", input, "--disable", "Node-Leaf,Reduce-Opposite-Units"], "");
    assert_eq!((outcome.status, outcome.out.as_str()), (3, ""));
    assert!(outcome.err.contains("is no ri-trie"), "{}", outcome.err);
}
