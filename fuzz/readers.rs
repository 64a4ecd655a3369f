//! What each target does with an input. An error is a good outcome; a panic, a hang or a disagreement is a finding.

use std::io::{Write, sink};

use linkless::{
    Certificate, Checker, Circuit, Compiler, Count, Error, Format, Formula, Limits, Options, Projection, Prover,
    Rewriter, RuleSet, Source, Style, Term, Trie,
};

type Outcome = Result<(), Error>;

/// Circuits and formulas over more variables are only read.
const FEW_VARIABLES: usize = 10;

thread_local! {
    static FORMULA: RuleSet = RuleSet::load("formula").unwrap();
    static HYPER: RuleSet = RuleSet::load("hyper").unwrap();
    static DDNNF: RuleSet = RuleSet::load("ddnnf").unwrap();
}

fn text_of(write: impl FnOnce(&mut dyn Write) -> Outcome) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes).map(|()| String::from_utf8(bytes).unwrap())
}

/// Unpacking and decoding.
pub fn bytes(input: &[u8]) -> Outcome {
    let file = tempfile::NamedTempFile::new()?;
    file.as_file().write_all(input)?;
    Source::read(file.path()).map(drop)
}

fn load(source: &Source) -> Outcome {
    let mut options = Options::default();
    // Few enough that squaring at each step cannot fill the memory.
    options.max_steps = Some(5);
    let mut rewriter = Rewriter::new(RuleSet::parse(source)?, &options)?;
    rewriter.evals().iter().try_for_each(|term| rewriter.write(term, Style::Infix, &mut sink()))
}

pub fn rules(input: &str) -> Outcome {
    load(&Source::new("in.rules", input))
}

pub fn rec(input: &str) -> Outcome {
    load(&Source::new("in.rec", input))
}

/// What is written must read back as the same term.
pub fn formula(input: &str) -> Outcome {
    let mut rewriter = Rewriter::new(FORMULA.with(RuleSet::clone), &Options::default())?;
    let write = |rewriter: &mut Rewriter, term: &Term| text_of(|out| rewriter.write(term, Style::Infix, out));
    for term in rewriter.read(&Source::new("in", input))? {
        let text = write(&mut rewriter, &term)?;
        let again = rewriter.read(&Source::new("again", &text)).unwrap();
        assert_eq!(write(&mut rewriter, &again[0])?, text);
    }
    Ok(())
}

pub fn dimacs(input: &str) -> Outcome {
    let source = Source::new("in.cnf", input);
    let formula = Formula::parse(source.clone()).inspect_err(|error| {
        for span in error.diagnostics().iter().filter_map(|fault| source.span(fault)) {
            assert!(source.text().get(span).is_some());
        }
    })?;
    // The last line serves as a list of names.
    let _ = formula.literals(input.lines().last().unwrap_or("").trim_start_matches('@'));
    let is_small = |word: &str| word.parse::<u64>().map_or(!word.contains('e') || word.len() < 7, |it| it < 100);
    let has_small_factor = formula.factor().is_none_or(|factor| factor.len() < 7);
    if formula.is_dimacs() && has_small_factor && input.len() < 300 && input.split_whitespace().all(is_small) {
        let mut compiler = Compiler::new(DDNNF.with(RuleSet::clone), Options::default());
        compiler.count(&formula, &Projection::default())?.write_report(&mut sink())?;
        let circuit = compiler.compile(&formula, &Projection::default())?;
        assert_eq!(circuit.verify(Some(&formula), None)?.fault, None);
    }
    Ok(())
}

/// The count must be the number of models that are listed, and must survive writing and reading.
pub fn nnf(input: &str) -> Outcome {
    let parse = |text: &str| Circuit::parse(&Source::new("in.nnf", text), &Limits::default());
    let mut circuit = parse(input)?;
    circuit.set_variables(FEW_VARIABLES)?;
    circuit.picture().write_dot(&mut sink())?;
    circuit.write(Format::Formula, &mut sink())?;
    let queries = circuit.queries(None)?;
    let count = queries.count(&[])?.to_string();
    assert_eq!(count, queries.models(&[])?.count().to_string());
    for (variable, marginal) in queries.marginals(&[])? {
        assert_eq!(marginal.to_string(), queries.count(&[variable])?.to_string());
    }
    for format in [Format::Nnf, Format::D4] {
        let mut again = parse(&text_of(|out| circuit.write(format, out))?).unwrap();
        again.set_variables(FEW_VARIABLES).unwrap();
        assert_eq!(again.queries(None).unwrap().count(&[]).unwrap().to_string(), count);
    }
    Ok(())
}

/// Whatever is accepted as a certificate of this formula must give its count.
pub fn scpog(input: &[u8]) -> Outcome {
    let formula = Formula::parse(Source::new("in.cnf", "p cnf 3 2\nc p show 1 2 0\n2 -3 0\n3 1 0\n"))?;
    let file = tempfile::NamedTempFile::new()?;
    file.as_file().write_all(input)?;
    let found = Certificate::open(file.path())?.check(&formula, None, None, &Limits::default())?;
    assert_eq!(found.count.map(|count| count.to_string()), found.fault.is_none().then(|| "3".into()));
    Ok(())
}

/// The lines that the jobs of a count or of a compilation write.
pub fn jsonl(input: &str) -> Outcome {
    let results = [Source::new("in.jsonl", input)];
    if let Ok(circuit) = Circuit::merge(&results, &Limits::default()) {
        circuit.write(Format::D4, &mut sink())?;
    }
    Count::merge(&results, &Limits::default())?.write_report(&mut sink())
}

/// A file of costs. It serves as a file of weights too.
pub fn csv(input: &str) -> Outcome {
    let names = "c 1 Bell; brass\nc 2 rack\np cnf 3 1\n1 2 0\n";
    let queries = Formula::parse(Source::new("in.cnf", names))?.queries(None)?;
    let source = Source::new("in.csv", input);
    let _ = queries.read_weights(&source);
    let cheapest = queries.cheapest(&queries.read_costs(&source)?, 8, &[], &Limits::default()).unwrap();
    assert!(cheapest.len() == 6 && cheapest.is_sorted_by_key(|ranked| &ranked.value));
    Ok(())
}

pub fn ari(input: &str) -> Outcome {
    Checker::parse(&Source::new("in.ari", input), &Options::default()).map(drop)
}

pub fn trs(input: &str) -> Outcome {
    Checker::parse(&Source::new("in.trs", input), &Options::default()).map(drop)
}

pub fn tptp(input: &str) -> Outcome {
    let problem = Formula::parse(Source::new("in.p", input))?;
    let mut options = Options::default();
    options.max_steps = Some(20);
    Prover::new(HYPER.with(RuleSet::clone), options).decide(&problem).map(drop)
}

/// The checksum is made right, or nothing would get past it.
pub fn trie(input: &str) -> Outcome {
    let _ = Trie::read(&Source::new("in.trie", input));
    let body = input.split("crc32").next().unwrap_or("");
    let trie = Trie::read(&Source::new("in.trie", format!("{body}crc32 {:08x}\n", crc32fast::hash(body.as_bytes()))))?;
    trie.size();
    trie.picture().write_dot(&mut sink())?;
    Trie::read(&Source::new("again", text_of(|out| trie.write(out))?)).unwrap();
    trie.query(&Formula::parse(Source::new("clauses", "p | ~q; x1"))?).map(drop)
}
