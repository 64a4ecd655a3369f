//! The readers of inputs, which are terms with no variables.

use typed_arena::Arena;

use super::builder::Builder;
use super::inference::Inference;
use super::origin::Scope;
use super::rule::Kind;
use super::scanner::Scanner;
use super::signature::{Fixity, Notation, Signature};
use super::syntax::{Context, Form, Syntax, TermParser, shared_name};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::source::{Fault, Source};
use crate::term::{Store, TermId};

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

    pub(super) fn build(
        &self,
        source: &Source,
        signature: &Signature,
        store: &mut Store,
        scope: Scope,
    ) -> Result<TermId, Fault> {
        let mut builder = Builder::for_inputs(signature, store, scope).reading(source);
        for (name, syntax) in &self.shared {
            let term = well_sorted(&mut builder, syntax)?;
            builder.share(name, term);
        }
        well_sorted(&mut builder, &self.body)
    }

    fn atoms(&self, source: &Source, signature: &Signature, store: &mut Store) -> Result<IndexSet<TermId>, Fault> {
        let mut builder = Builder::for_inputs(signature, store, Scope::Formula).reading(source);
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
                if connectives.has_kind(builder.store(), term, Kind::Atom) {
                    atoms.insert(term);
                }
            }
            if let Some(name) = name {
                let term = builder.term(root)?;
                builder.share(name, term);
            }
        }
        Ok(atoms)
    }
}

fn well_sorted(builder: &mut Builder<'_>, syntax: &Syntax<'_>) -> Result<TermId, Fault> {
    let term = builder.term(syntax)?;
    if let Some(mut inference) = Inference::new(builder) {
        inference.input(syntax)?;
    }
    Ok(term)
}

impl Signature {
    /// Whether a `;` outside brackets always ends a term.
    pub(crate) fn ends_terms_at_semicolons(&self) -> bool {
        let is_plain =
            |it: &Notation| !it.token.contains(';') || it.token == ";" && matches!(it.fixity, Fixity::Infix(_));
        self.notations.iter().all(is_plain)
    }
}

/// The terms of a file, which `;` separates.
pub(crate) fn read_terms(source: &Source, signature: &Signature, store: &mut Store) -> Result<Vec<TermId>, Error> {
    let mut scanner = Scanner::new(source.text());
    let mut terms = Vec::new();
    while !scanner.at_end() {
        terms.push(
            next_term(source, &mut scanner, signature, store, Scope::Input).map_err(|fault| source.error(fault))?,
        );
    }
    Ok(terms)
}

/// The one formula of a file.
pub(crate) fn read_term(source: &Source, signature: &Signature, store: &mut Store) -> Result<TermId, Error> {
    let mut scanner = Scanner::new(source.text());
    let term =
        next_term(source, &mut scanner, signature, store, Scope::Formula).map_err(|fault| source.error(fault))?;
    let second = || source.error(scanner.unexpected("the end of the text").help("give one term"));
    scanner.at_end().then_some(term).ok_or_else(second)
}

/// The atoms of that formula, in the order in which they are first written.
pub(crate) fn read_atoms(source: &Source, signature: &Signature, store: &mut Store) -> Result<IndexSet<TermId>, Error> {
    let arena = Arena::new();
    let mut parser = TermParser::new(&arena, signature, store);
    let input = Input::parse(&mut parser, &mut Scanner::new(source.text()), &[";"]);
    input.and_then(|input| input.atoms(source, signature, store)).map_err(|fault| source.error(fault))
}

fn next_term(
    source: &Source,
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
    input.build(source, signature, store, scope)
}
