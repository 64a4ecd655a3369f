//! Ground terms: from syntax into the store, and the readers of inputs.

use dashu_int::IBig;
use typed_arena::Arena;

use super::origin::Scope;
use super::rule::Kind;
use super::scanner::Scanner;
use super::signature::{Fixity, Notation, Signature};
use super::syntax::{Context, Form, Syntax, TermParser, shared_name};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::source::{Fault, Source, excerpt, nearest};
use crate::term::{Store, Symbol, TermId, Theory};

/// An input as it is written: `let $1 = S, $2 = T in BODY`, or just the body.
pub(super) struct Input<'a> {
    shared: Vec<(&'a str, Syntax<'a>)>,
    pub(super) body: Syntax<'a>,
}

impl<'a> Input<'a> {
    pub(super) fn parse(
        parser: &mut TermParser<'a>,
        scanner: &mut Scanner<'a>,
        enders: &'static [&'static str],
    ) -> Result<Input<'a>, Fault> {
        let context = Context { in_rule: false, enders };
        let mut shared = Vec::new();
        let mut ahead = *scanner;
        if ahead.eat("let").is_some() && shared_name(&mut { ahead }).is_some() {
            *scanner = ahead;
            while shared.is_empty() || scanner.eat(",").is_some() {
                let name = shared_name(scanner).ok_or_else(|| scanner.unexpected("a name such as `$1`"))?;
                scanner.expect("=")?;
                shared.push((name.text, parser.term(scanner, Context { enders: &["in"], ..context })?));
            }
            scanner.expect("in")?;
        }
        Ok(Input { shared, body: parser.term(scanner, context)? })
    }

    /// The one input of a whole text.
    pub(super) fn parse_whole(parser: &mut TermParser<'a>, mut scanner: Scanner<'a>) -> Result<Input<'a>, Fault> {
        let input = Input::parse(parser, &mut scanner, &[";"])?;
        scanner.eat(";");
        if !scanner.at_end() {
            return Err(scanner.unexpected("an operator or the end of the text").help("give one term"));
        }
        Ok(input)
    }

    /// Whether it names a parameter that has no value yet.
    pub(super) fn awaits_parameter(&self, signature: &Signature, scope: Scope) -> bool {
        let mut pending: Vec<_> = self.shared.iter().map(|(_, syntax)| syntax).chain([&self.body]).collect();
        while let Some(syntax) = pending.pop() {
            let declared = signature.lookup(syntax.word.text, scope).filter(|_| syntax.form == Form::Name);
            if declared.is_some_and(|it| signature.parameters.get(&it.symbol) == Some(&None)) {
                return true;
            }
            pending.extend(syntax.arguments);
        }
        false
    }

    pub(super) fn build(&self, signature: &Signature, store: &mut Store, scope: Scope) -> Result<TermId, Fault> {
        let mut builder = Builder { allows_free: true, ..Builder::for_rules(signature, store, scope) };
        for (name, syntax) in &self.shared {
            let term = builder.term(syntax)?;
            builder.shared.insert(name, term);
        }
        builder.term(&self.body)
    }

    fn atoms(&self, signature: &Signature, store: &mut Store) -> Result<IndexSet<TermId>, Fault> {
        let mut builder = Builder { allows_free: true, ..Builder::for_rules(signature, store, Scope::Formula) };
        let connectives = signature.connectives();
        let mut atoms = IndexSet::default();
        let definitions = self.shared.iter().map(|(name, syntax)| (Some(*name), syntax));
        for (name, root) in definitions.chain([(None, &self.body)]) {
            let mut pending = vec![root];
            while let Some(syntax) = pending.pop() {
                if !syntax.arguments.is_empty() && connectives.is_connective(builder.symbol(syntax)?) {
                    pending.extend(syntax.arguments.iter().rev());
                    continue;
                }
                // A shared name may stand for a formula, whose atoms were met in its definition.
                let term = builder.term(syntax)?;
                if connectives.has_kind(builder.store, term, Kind::Atom) {
                    atoms.insert(term);
                }
            }
            if let Some(name) = name {
                let term = builder.term(root)?;
                builder.shared.insert(name, term);
            }
        }
        Ok(atoms)
    }
}

impl Signature {
    /// Whether a `;` outside brackets always ends a term.
    pub(crate) fn ends_terms_at_semicolons(&self) -> bool {
        let is_plain =
            |it: &Notation| !it.token.contains(';') || it.token == ";" && matches!(it.fixity, Fixity::Infix(_));
        self.notations.iter().all(is_plain)
    }
}

/// A notice for each free symbol from the `first` on that looks like a numeral of another language, such as `0xff`.
pub(crate) fn notices_on_numerals(signature: &Signature, store: &Store, first: usize) -> Vec<String> {
    let names = store.symbols.names_from(first);
    let doubtful = names.filter(|name| looks_like_a_numeral(name) && signature.symbol(name).is_none());
    let notice =
        |name| format!("`{}` is a free symbol and no number: a numeral has only decimal digits", excerpt(name));
    doubtful.map(notice).collect()
}

/// As `0xff`, `0b101`, `0o17`, `1_000`, `1e6`, `0FFh` and `10L` do, and `3rd` does not.
fn looks_like_a_numeral(name: &str) -> bool {
    let fits = |letter: char| letter.is_ascii_hexdigit() || "xohlu_'".contains(letter.to_ascii_lowercase());
    let is_primed = name.ends_with('\'');
    name.starts_with(|first: char| first.is_ascii_digit()) && name.chars().all(fits) && !is_primed
}

/// The terms of a file, which `;` separates.
pub(crate) fn read_terms(source: &Source, signature: &Signature, store: &mut Store) -> Result<Vec<TermId>, Error> {
    let mut scanner = Scanner::new(source.text());
    let mut terms = Vec::new();
    while !scanner.at_end() {
        terms.push(next_term(&mut scanner, signature, store, Scope::Input).map_err(|fault| source.error(fault))?);
    }
    Ok(terms)
}

/// The one formula of a file.
pub(crate) fn read_term(source: &Source, signature: &Signature, store: &mut Store) -> Result<TermId, Error> {
    let mut scanner = Scanner::new(source.text());
    let term = next_term(&mut scanner, signature, store, Scope::Formula).map_err(|fault| source.error(fault))?;
    let second = || source.error(scanner.unexpected("the end of the text").help("give one term"));
    scanner.at_end().then_some(term).ok_or_else(second)
}

/// The atoms of that formula, in the order in which they are first written.
pub(crate) fn read_atoms(source: &Source, signature: &Signature, store: &mut Store) -> Result<IndexSet<TermId>, Error> {
    let arena = Arena::new();
    let mut parser = TermParser::new(&arena, signature, store);
    let input = Input::parse(&mut parser, &mut Scanner::new(source.text()), &[";"]);
    input.and_then(|input| input.atoms(signature, store)).map_err(|fault| source.error(fault))
}

fn next_term(
    scanner: &mut Scanner<'_>,
    signature: &Signature,
    store: &mut Store,
    scope: Scope,
) -> Result<TermId, Fault> {
    let arena = Arena::new();
    let mut inner = *scanner;
    let input = Input::parse(&mut TermParser::new(&arena, signature, store), &mut inner, &[";"])?;
    if !inner.at_end() && inner.eat(";").is_none() {
        return Err(inner.unexpected("an operator, `;` or the end of the text"));
    }
    scanner.take(inner.offset() - scanner.offset());
    input.build(signature, store, scope)
}

pub(super) struct Builder<'a> {
    signature: &'a Signature,
    store: &'a mut Store,
    scope: Scope,
    /// Whether an undeclared name is a free symbol, as in inputs, or a fault, as in rules.
    allows_free: bool,
    /// The text is in the format of the Rewrite Engines Competition, which declares names in its own way.
    is_rec: bool,
    shared: HashMap<&'a str, TermId>,
}

impl<'a> Builder<'a> {
    pub(super) fn for_rules(signature: &'a Signature, store: &'a mut Store, scope: Scope) -> Builder<'a> {
        Builder { signature, store, scope, allows_free: false, is_rec: false, shared: HashMap::default() }
    }

    pub(super) fn for_rec(signature: &'a Signature, store: &'a mut Store) -> Builder<'a> {
        Builder { is_rec: true, ..Builder::for_rules(signature, store, Scope::UserRule) }
    }

    pub(super) fn store(&mut self) -> &mut Store {
        self.store
    }

    pub(super) fn term(&mut self, root: &Syntax<'_>) -> Result<TermId, Fault> {
        let mut frames = vec![(root, 0)];
        let mut values = Vec::new();
        while let Some(&(syntax, first)) = frames.last() {
            if let Some(next) = syntax.arguments.get(values.len() - first) {
                frames.push((next, values.len()));
                continue;
            }
            let text = syntax.word.text;
            let term = if syntax.form == Form::Numeral {
                self.store.integer(&text.parse::<IBig>().expect("the parser has seen only digits"))
            } else if syntax.form == Form::Name && text.starts_with('$') {
                let unknown = || syntax.word.fault(format!("no `let` defines the constant `{text}`"));
                *self.shared.get(text).filter(|_| syntax.arguments.is_empty()).ok_or_else(unknown)?
            } else {
                let symbol = self.symbol(syntax)?;
                self.signature.value_of(symbol).unwrap_or_else(|| self.store.make(symbol, &values[first..]))
            };
            values.truncate(first);
            values.push(term);
            frames.pop();
        }
        Ok(values[0])
    }

    /// The top symbol of a name or an operator, once the number of its arguments is found right.
    pub(super) fn symbol(&mut self, syntax: &Syntax<'_>) -> Result<Symbol, Fault> {
        if let Form::Operator(symbol) = syntax.form {
            return Ok(symbol);
        }
        let name = syntax.word.text;
        let given = syntax.arguments.len();
        let Some(declared) = self.signature.lookup(name, self.scope) else {
            if self.allows_free {
                return Ok(self.store.symbols.intern(name, Theory::Free(given as u32)));
            }
            let (declare, as_variable) = if self.is_rec {
                ("declare it under CONS or OPNS".into(), "under VARS for a variable of the rules")
            } else {
                (
                    format!("declare it with `op {}/{given}`", excerpt(name)),
                    "start it with a capital letter for a variable",
                )
            };
            let help = match nearest(name, self.signature.declared.keys().map(String::as_str)) {
                Some(known) => format!("did you mean `{known}`? If not, {declare}"),
                None => format!("{declare}, or {as_variable}"),
            };
            return Err(syntax.word.fault(format!("`{}` is not declared", excerpt(name))).help(help));
        };
        let repeats = syntax.arguments.iter().any(|argument| argument.form == Form::Each);
        if repeats || declared.theory.admits(given) {
            return Ok(declared.symbol);
        }
        let wanted = match declared.theory {
            Theory::Free(1) => "1 argument".into(),
            Theory::Free(arity) => format!("{arity} arguments"),
            Theory::AssocComm => "2 or more arguments".into(),
            _ => "2 arguments".into(),
        };
        let help = format!("give it {wanted}, or use another name");
        Err(syntax.word.fault(format!("`{name}` takes {wanted}, but has {given} here")).help(help))
    }
}
