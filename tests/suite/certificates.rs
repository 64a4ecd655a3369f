//! Certificates: those that are written hold and give the truth table's count, and false ones are refused.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use fastrand::Rng;
use linkless::{
    Certificate, Certification, Circuit, Compiler, Error, Format, Limits, Options, Projection, RuleSet, Source,
};

use crate::support::{compiler, dimacs, formula, random_clauses, root, run_in, text_of};

/// `1 | 2` is the projection of these clauses.
const CNF: &str = "p cnf 3 2\nc p show 1 2 0\n2 -3 0\n3 1 0\n";
/// Decides 2. Where it holds, 3 is made true, and otherwise false.
const PROOF: &str = "\
c a comment
3 t 4 3 0
4 p 5 2 4 0
7 t 6 -3 0
8 p 7 -2 1 6 0
12 s 8 5 7 5 9 0
15 a 8 -2 0 3 4 13 0
16 a 8 0 15 1 2 7 8 14 0
D 15 0
r 8
";

/// Splits three ways, on two atoms at once.
const THREE_WAYS: &str = "
use tableau
op below/2
rule Init: compile(F) => true // simplify(F)
rule Below: below(F, K) => K & true // simplify(restrict(F, K))
rule Three: true // F => below(F, K) | below(F, N & M) | below(F, N & complement(M))
  if K := branch(F), N := complement(K), M := branch(simplify(restrict(F, N)))
rule Two: true // F => below(F, K) | below(F, complement(K)) if K := branch(F), kept(K)
strategy main = depth-first()";

#[derive(Debug)]
struct Case {
    variables: i32,
    clauses: Vec<Vec<i32>>,
    shown: Option<Vec<i32>>,
}

impl Case {
    /// Its clauses may repeat literals and be tautologies. Some define gates, for the preprocessor.
    fn random(random: &mut Rng) -> Case {
        let variables = random.i32(1..=10);
        let count = random.usize(0..=3 * variables as usize);
        let mut clauses = random_clauses(random, variables, count, 2..=4);
        let units = random.usize(0..2);
        clauses.extend(random_clauses(random, variables, units, 1..=1));
        let gates = random.usize(0..3);
        for gate in random_clauses(random, variables, gates, 3..=3) {
            clauses.extend([vec![-gate[0], gate[1]], vec![-gate[0], gate[2]], vec![gate[0], -gate[1], -gate[2]]]);
        }
        random.shuffle(&mut clauses);
        let shown = random.bool().then(|| (1..=variables).filter(|_| random.u8(..3) > 0).collect());
        Case { variables, clauses, shown }
    }

    fn text(&self) -> String {
        let show = |shown: &Vec<i32>| shown.iter().map(|it| format!("{it} ")).collect::<String>();
        let shown = self.shown.as_ref().map_or(String::new(), |shown| format!("c p show {}0\n", show(shown)));
        dimacs(self.variables, &self.clauses) + &shown
    }

    fn kept(&self) -> Vec<i32> {
        self.shown.clone().unwrap_or((1..=self.variables).collect())
    }

    /// The models of the projection, by the truth table.
    fn models(&self) -> BTreeSet<Vec<i32>> {
        let holds = |row: u32, literal: i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        let is_model = |&row: &u32| self.clauses.iter().all(|clause| clause.iter().any(|&it| holds(row, it)));
        let kept = self.kept();
        let project = |row| kept.iter().map(|&it| if holds(row, it) { it } else { -it }).collect();
        (0..1 << self.variables).filter(is_model).map(project).collect()
    }
}

fn own_calculus(rules: &str) -> Compiler {
    let rules = RuleSet::parse(&Source::new("own", rules)).unwrap_or_else(|error| panic!("{error}"));
    Compiler::new(rules, Options::default())
}

/// The circuit and its certificate.
fn certify(compiler: &mut Compiler, cnf: &str) -> Result<(String, String), Error> {
    let mut circuit = String::new();
    let proof = text_of(|proof| {
        let compiled = compiler.compile_certified(&formula(cnf), &Projection::default(), proof)?;
        circuit = text_of(|out| compiled.write(Format::Nnf, out))?;
        Ok(())
    })?;
    Ok((circuit, proof))
}

fn read_circuit(text: &str) -> Circuit {
    Circuit::parse(&Source::new("circuit", text), &Limits::default()).unwrap()
}

fn check(cnf: &str, circuit: Option<&str>, proof: &str) -> Certification {
    let circuit = circuit.map(read_circuit);
    Certificate::new("proof", proof.as_bytes())
        .check(&formula(cnf), circuit.as_ref(), None, &Limits::default())
        .unwrap()
}

fn certified_count(cnf: &str, circuit: Option<&str>, proof: &str) -> Result<String, String> {
    let found = check(cnf, circuit, proof);
    assert_ne!(found.count.is_some(), found.fault.is_some());
    found.count.map(|count| count.to_string()).ok_or_else(|| found.fault.unwrap())
}

#[test]
fn each_calculus_gets_a_certificate_with_the_count_of_the_truth_table() {
    let mut random = Rng::with_seed(1);
    let bundled = |name| compiler(name, Options::default());
    let mut calculi = [bundled("ddnnf"), bundled("obdd"), own_calculus(THREE_WAYS), bundled("dpll")];
    let mut certified = [0; 4];
    for _ in 0..250 {
        let case = Case::random(&mut random);
        let cnf = case.text();
        for (which, calculus) in calculi.iter_mut().enumerate() {
            match certify(calculus, &cnf) {
                Ok((circuit, proof)) => {
                    let count = certified_count(&cnf, Some(&circuit), &proof);
                    assert_eq!(count, Ok(case.models().len().to_string()), "{which}\n{cnf}\n{proof}");
                    certified[which] += 1;
                }
                // A calculus may stop short of a d-DNNF. That is the only reason for having no certificate.
                Err(error) => assert!(error.to_string().contains("is no decision circuit"), "{error}\n{cnf}"),
            }
        }
    }
    assert!(certified[..2] == [250, 250] && certified[2] > 200 && certified[3] > 50, "{certified:?}");
}

#[test]
fn formulas_that_need_search_get_certificates() {
    let mut random = Rng::with_seed(2);
    let mut texts = Vec::new();
    for round in 0..12 {
        let clauses = random_clauses(&mut random, 45, 150 + 5 * round, 3..=3);
        let shown = (round % 2 == 1).then(|| (1..=20).collect());
        texts.push(Case { variables: 45, clauses, shown }.text());
    }
    // Eight pigeons in seven holes take enough conflicts for learnt clauses to be deleted.
    let sits = |pigeon: i32, hole: i32| 7 * pigeon + hole + 1;
    let mut pigeons: Vec<Vec<i32>> = (0..8).map(|pigeon| (0..7).map(|hole| sits(pigeon, hole)).collect()).collect();
    for (hole, first) in (0..7).flat_map(|hole| (0..8).map(move |first| (hole, first))) {
        pigeons.extend((0..first).map(|second| vec![-sits(first, hole), -sits(second, hole)]));
    }
    texts.push(dimacs(56, &pigeons));

    let mut ddnnf = compiler("ddnnf", Options::default());
    for cnf in texts {
        let (circuit, proof) = certify(&mut ddnnf, &cnf).unwrap();
        let count = ddnnf.count(&formula(&cnf), &Projection::default()).unwrap().to_string();
        assert_eq!(certified_count(&cnf, Some(&circuit), &proof), Ok(count), "{cnf}");
    }
}

#[test]
fn a_wrong_circuit_gets_an_assignment_and_no_certificate() {
    let split = |right: &str| {
        let rest = "use ddnnf { Init, Unit, Share, And-Separate }\nstrategy main = depth-first()";
        own_calculus(&format!("{rest}\nrule Split: L // F => L / F & {right} if K := branch(F)"))
    };
    let preprocess = |right: &str| {
        own_calculus(&format!("use ddnnf\nop prepare/1, x1/0\nrule Prepare preprocesses: prepare(F) => {right}"))
    };
    let mut calculi = [
        split("or(K // restrict(F, K))"),
        split("(K // restrict(F, K) | complement(K) // true)"),
        split("(K // restrict(F, complement(K)) | complement(K) // restrict(F, K))"),
        preprocess("F & x1"),
        preprocess("restrict(F, x1)"),
    ];
    let mut random = Rng::with_seed(3);
    let mut caught = [0; 5];
    for _ in 0..80 {
        let case = Case::random(&mut random);
        let (cnf, models) = (case.text(), case.models());
        for (which, calculus) in calculi.iter_mut().enumerate() {
            let mut proof = Vec::new();
            let message = match calculus.compile_certified(&formula(&cnf), &Projection::default(), &mut proof) {
                Ok(circuit) => {
                    let listed = circuit.queries(None).unwrap().models(&[]).unwrap().collect::<BTreeSet<_>>();
                    assert_eq!(listed, models, "{which}\n{cnf}");
                    continue;
                }
                Err(error) => error.to_string(),
            };
            assert!(check(&cnf, None, &String::from_utf8(proof).unwrap()).fault.is_some());

            let told = message.strip_prefix("no result: own gives a wrong circuit: ").expect(&message);
            let (assignment, places) = told.split_once(" holds in ").unwrap();
            let literals: Vec<i32> = assignment.split(',').filter_map(|it| it.parse().ok()).collect();
            let is_model = models.iter().any(|model| literals.iter().all(|literal| model.contains(literal)));
            let expected = if is_model { "input, but not in the circuit" } else { "the circuit, but not in input" };
            assert_eq!(places, expected, "{which}\n{cnf}\n{message}");

            // Without a certificate, hidden atoms are forgotten, and the wrong rules may then go another way.
            if case.shown.is_none() {
                let circuit = calculus.compile(&formula(&cnf), &Projection::default()).unwrap();
                let count = circuit.queries(None).unwrap().count(&literals).unwrap().to_string();
                assert_eq!(count == "0", is_model, "{which}\n{cnf}\n{message}");
            }
            caught[which] += 1;
        }
    }
    assert!(caught.iter().all(|&count| count > 10), "{caught:?}");
}

/// One slip in a text of numbers.
fn mutate(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<Vec<String>> = text.lines().map(|line| line.split(' ').map(String::from).collect()).collect();
    let at = random.usize(..lines.len());
    let place = random.usize(..lines[at].len());
    match (random.u8(..6), lines[at][place].parse::<i64>()) {
        (0, _) => drop(lines.remove(at)),
        (1, _) => drop(lines[at].remove(place)),
        (2, Ok(number)) => lines[at].insert(place, number.to_string()),
        (3, Ok(number)) => lines[at][place] = (number + 1).to_string(),
        (_, Ok(number)) => lines[at][place] = (-number).to_string(),
        (_, Err(_)) => lines[at][place] = ["a", "as", "p", "s", "t"][random.usize(..5)].into(),
    }
    lines.iter().map(|words| words.join(" ") + "\n").collect()
}

#[test]
fn a_changed_certificate_formula_or_circuit_is_refused_unless_it_is_still_right() {
    let mut random = Rng::with_seed(4);
    let mut ddnnf = compiler("ddnnf", Options::default());
    let mut refused = [0; 3];
    for _ in 0..120 {
        let mut case = Case::random(&mut random);
        let (cnf, models) = (case.text(), case.models());
        let (circuit, proof) = certify(&mut ddnnf, &cnf).unwrap();

        for _ in 0..20 {
            let changed = mutate(&proof, &mut random);
            match certified_count(&cnf, None, &changed) {
                Ok(count) => assert_eq!(count, models.len().to_string(), "{cnf}\n{changed}"),
                Err(_) => refused[0] += 1,
            }
        }

        // With a variable negated, the circuit has the same count.
        for variable in case.kept() {
            let turn = |line: &str| match line.strip_prefix("L ").map(|it| it.parse::<i32>().unwrap()) {
                Some(literal) if literal.abs() == variable => format!("L {}\n", -literal),
                _ => format!("{line}\n"),
            };
            let turned =
                |model: &Vec<i32>| model.iter().map(|&it| if it.abs() == variable { -it } else { it }).collect();
            let is_same = models.iter().all(|model| models.contains::<Vec<i32>>(&turned(model)));
            let found = check(&cnf, Some(&circuit.lines().map(turn).collect::<String>()), &proof);
            assert_eq!(found.fault.is_none(), is_same, "{variable}\n{cnf}");
            refused[1] += usize::from(!is_same);
        }

        if let Some(clause) = case.clauses.first_mut() {
            clause[0] = -clause[0];
            if case.models() != models {
                assert!(check(&case.text(), None, &proof).fault.is_some(), "{cnf}");
                refused[2] += 1;
            }
        }
    }
    assert!(refused[0] > 1800 && refused[1] > 100 && refused[2] > 10, "{refused:?}");
}

#[test]
fn each_refusal_names_the_line_and_the_cause() {
    assert_eq!(certified_count(CNF, None, PROOF), Ok("3".into()));
    let appended = [
        ("\n", "an empty line is no step"),
        ("r 8", "a second root, after that of line 10"),
        ("20 d 15 0", "expected `a`, `as`, `p`, `s` or `t`, found `d`"),
        ("20 a x 0 0", "expected a number of at most 18 digits, found `x`"),
        ("20 s 9 1", "the line is cut short"),
        ("20 a 1", "the clause lacks its 0"),
        ("20 a 8 0 16", "a list must end at its first 0, and the line with it"),
        ("20 a 9 0 16 0", "variable 9 is not declared"),
        ("20 a 8 0 16 -1 0", "hint -1 is negative"),
        ("20 a 8 0 15 0", "hint 15 is no clause"),
        ("20 a 0 1 0", "hint 1 is not unit"),
        ("20 a 0 16 0", "the hints reach no conflict"),
        ("20 as 2 -3 0 1 0", "hint 1 is not structural"),
        ("20 s 9 -1 -2 16 0", "hint 16 is not structural"),
        ("16 a 8 0 16 0", "clause number 16 is taken"),
        ("0 a 8 0 16 0", "clause number 0 is not positive"),
        ("D 1 0", "clause 1 must stay, since no `a` has added it"),
        ("D 12 0", "clause 12 must stay, since no `a` has added it"),
        ("D 15 0", "there is no clause 15 to delete"),
        ("20 p 8 0", "a node needs a new variable, and 8 is none"),
        ("20 p 2 0", "a node needs a new variable, and 2 is none"),
        ("20 p 9 3 0", "3 is neither a kept literal nor an earlier node"),
        ("20 p 9 -8 0", "-8 is neither a kept literal nor an earlier node"),
        ("20 t 9 1 0", "1 is no hidden literal"),
        ("20 t 9 4 0", "4 is no hidden literal"),
        ("20 p 9 5 -2 0", "two arguments share a variable"),
        ("20 p 9 4 6 0", "two arguments share a variable"),
        ("20 t 9 3 -3 0", "two arguments share a variable"),
    ];
    for (line, cause) in appended {
        assert_eq!(certified_count(CNF, None, &format!("{PROOF}{line}")), Err(format!("proof:11: {cause}")));
    }

    let replaced = [
        ("r 8\n", "", "9: the certificate ends here, and has no root"),
        ("r 8", "r 0", "10: the empty clause is not derived"),
        ("r 8", "r 5", "10: the root's unit clause is not derived"),
        ("r 8", "r 4", "10: the root does not entail clause 1 of the input"),
        ("t 6 -3", "t 6 3", "10: the root does not entail clause 1 of the input"),
    ];
    for (old, new, fault) in replaced {
        assert_eq!(certified_count(CNF, None, &PROOF.replace(old, new)), Err(format!("proof:{fault}")));
    }

    // The strict form: a repeated literal counts twice, and a tautology must be entailed like any clause.
    let twice = CNF.replace("3 1 0", "3 1 1 0");
    assert_eq!(certified_count(&twice, None, PROOF), Err("proof:8: hint 2 is not unit".into()));
    let fault = "proof:2: the root does not entail clause 1 of the input";
    assert_eq!(certified_count("p cnf 1 1\n1 -1 0\n", None, "2 p 2 0\nr 2\n"), Err(fault.into()));
}

#[test]
fn the_circuit_must_be_a_ddnnf_over_the_same_variables() {
    let fault = |cnf, circuit, proof| check(cnf, Some(circuit), proof).fault.unwrap();
    let overlapping = "nnf 3 2 3\nL 1\nL 2\nO 0 2 0 1\nc p show 1 2 0\n";
    assert!(fault(CNF, overlapping, PROOF).contains("is not deterministic"));
    assert_eq!(fault("p cnf 1 1\n1 0\n", "nnf 1 0 2\nL 1\n", "r 1\n"), "circuit has 2 variables, and the formula 1");
    let wider = "nnf 1 0 2\nL 1\nc p show 1 2 0\n";
    assert_eq!(fault("p cnf 1 1\n1 0\n", wider, "r 1\n"), "circuit keeps the variable 2, which the formula lacks");
}

#[test]
fn weights_are_evaluated_exactly() {
    let mut random = Rng::with_seed(5);
    let mut ddnnf = compiler("ddnnf", Options::default());
    for _ in 0..80 {
        // In thirds. Some are negative or nothing, and some pairs add up to nothing.
        let case = Case::random(&mut random);
        let mut cnf = case.text();
        let mut thirds = Vec::new();
        for variable in 1..=case.variables {
            let is_weighted = variable == 1 || random.bool();
            thirds.push(if is_weighted { [random.i64(-2..=4), random.i64(-2..=4)] } else { [3, 3] });
            if let (true, Some([yes, no])) = (is_weighted, thirds.last()) {
                cnf += &format!("c p weight {variable} {yes}/3 0\nc p weight -{variable} {no}/3 0\n");
            }
        }
        let weight = |&literal: &i32| thirds[literal.unsigned_abs() as usize - 1][usize::from(literal < 0)];
        let total: i64 = case.models().iter().map(|model| model.iter().map(weight).product::<i64>()).sum();

        let mut proof = Vec::new();
        let count = ddnnf.count_certified(&formula(&cnf), &Projection::default(), &mut proof).unwrap();
        let found = check(&cnf, None, &String::from_utf8(proof).unwrap());
        assert_eq!(found.count.unwrap().to_string(), count.to_string(), "{cnf}");
        let exact = found.findings[1].strip_prefix("exact weight: ").unwrap();
        let (above, below) = exact.split_once('/').unwrap_or((exact, "1"));
        let [above, below] = [above, below].map(|it| it.parse::<i64>().unwrap());
        assert_eq!(above * 3i64.pow(case.kept().len() as u32), total * below, "{cnf}");
    }
}

fn folder_with_cnf() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.cnf"), CNF).unwrap();
    folder
}

fn run_line(folder: &Path, line: &str) -> (i32, String) {
    let outcome = run_in(folder, &line.split(' ').collect::<Vec<_>>(), "");
    (outcome.status, outcome.out + &outcome.err)
}

fn files(folder: &Path) -> BTreeSet<String> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_commands_write_and_check_certificates() {
    let folder = folder_with_cnf();
    let run = |line| run_line(folder.path(), line);
    let ends_in = |(status, text): (i32, String), end: &str| assert!(status == 0 && text.ends_with(end), "{text}");

    assert_eq!(run("compile in.cnf --keep all --smooth -o all.nnf --proof all.scpog"), (0, String::new()));
    ends_in(run("verify all.nnf in.cnf --proof all.scpog"), "certified count: 4\n");
    ends_in(run("count in.cnf --keep 2,3 --proof some.scpog"), "c s exact arb int 3\n");
    ends_in(run("verify in.cnf --keep 2,3 --proof some.scpog"), "onto 2 of its 3 variables\ncertified count: 3\n");
    let (status, text) = run("verify all.nnf in.cnf --proof some.scpog");
    assert!(status == 1 && text.starts_with("failed: some.scpog:"), "{text}");

    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(PROOF.as_bytes()).unwrap();
    let gzip = packer.finish().unwrap();
    let xz = std::fs::read(root().join("tests/packed.scpog.xz")).unwrap();
    for packed in [gzip, xz] {
        let verify = |bytes| run_in(folder.path(), &["verify", "in.cnf", "--proof", "-"], bytes);
        assert!(verify(&packed[..]).out.ends_with("certified count: 3\n"));
        let cut = verify(&packed[..packed.len() - 5]);
        assert!(cut.status == 2 && cut.err.contains("cut short or damaged"), "{}", cut.err);
    }
}

#[test]
fn what_the_format_cannot_state_is_refused() {
    let folder = folder_with_cnf();
    std::fs::write(folder.path().join("xor.cnf"), "p cnf 2 1\nx1 2 0\n").unwrap();
    let refusals = [
        ("compile in.cnf --keep +1,2", "a certificate needs whole atoms, but only one literal of `x1` is kept"),
        ("count in.cnf --forget=-3", "a certificate needs whole atoms, but only one literal of `x3` is kept"),
        ("count xor.cnf", "xor.cnf:2: a certificate is about clauses, and cannot state an XOR"),
        ("compile -e p|q", "a certificate is about the clauses of a DIMACS file, and -e is none"),
        ("compile in.cnf --rules hyper", "is first-order, so it cannot be certified"),
        ("compile in.cnf --stream", "--proof is for circuits"),
        ("compile in.cnf --to tableau", "--proof is for circuits"),
        ("compile in.cnf -o ./out", "--proof needs a file of its own"),
        ("count in.cnf --list-jobs 2", "cannot be used with"),
        ("verify in.cnf", "cannot read out"),
    ];
    for (line, cause) in refusals {
        let (status, text) = run_line(folder.path(), &format!("{line} --proof out"));
        assert!(status == 2 && text.contains(cause), "{line}: {text}");
    }
    assert_eq!(files(folder.path()).len(), 2);
}

#[test]
fn a_failure_leaves_both_files_as_they_were() {
    let folder = folder_with_cnf();
    let wrong = "use ddnnf { Init }\nrule Stop: true // F => true // true if F != true\nstrategy main = depth-first()";
    for (name, text) in [("wrong.rules", wrong), ("out", "old"), ("proof", "old")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let before = files(folder.path());

    let mut failures = vec![
        ("-o out --proof proof --max-steps 1", 3, "the step limit was reached"),
        ("-o out --proof proof --rules wrong.rules", 3, "-1,-2 holds in the circuit, but not in in.cnf"),
        ("-o out --proof missing/proof", 2, "cannot write the result: missing/proof"),
    ];
    if Path::new("/dev/full").exists() {
        failures.push(("-o out --proof /dev/full", 2, "cannot write the result: /dev/full"));
        failures.push(("-o /dev/full --proof proof", 2, "cannot write the result: /dev/full"));
    }
    for (flags, expected, cause) in failures {
        let (status, text) = run_line(folder.path(), &format!("compile in.cnf {flags}"));
        assert!(status == expected && text.contains(cause), "{flags}: {text}");
        assert_eq!(files(folder.path()), before);
        for name in ["out", "proof"] {
            assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), "old");
        }
    }
}

/// A limit on the size of files stands in for a full disk. It sends a signal, or else makes a write fail.
#[cfg(unix)]
#[test]
fn a_write_that_is_cut_off_leaves_neither_file() {
    let folder = tempfile::tempdir().unwrap();
    // The first has a long certificate. The second has a short one, and a long circuit once that is smooth.
    let pairs: Vec<_> = (1..300).map(|variable| vec![variable, variable + 1]).collect();
    for cnf in [dimacs(300, &pairs), dimacs(5000, &[vec![1]])] {
        std::fs::write(folder.path().join("in.cnf"), cnf).unwrap();
        for (trap, status) in [("", None), ("trap '' XFSZ;", Some(2))] {
            let script =
                format!("{trap} ulimit -c 0; ulimit -f 4; exec \"$0\" compile in.cnf --smooth -o out --proof proof");
            let mut shell = std::process::Command::new("sh");
            shell.current_dir(folder.path()).args(["-c", &script, env!("CARGO_BIN_EXE_linkless")]);
            assert_eq!(shell.output().unwrap().status.code(), status);
            assert_eq!(files(folder.path()), ["in.cnf".to_owned()].into());
        }
    }
}
