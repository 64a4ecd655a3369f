//! From the syntax of a term with no variables into the store: names are resolved, and arguments are counted.

use super::literal::{number, unquote};
use super::origin::Scope;
use super::signature::Signature;
use super::syntax::{Form, Syntax};
use crate::base::hash::HashMap;
use crate::base::source::{Fault, Source, excerpt, nearest};
use crate::term::{Store, Symbol, TermId, Theory};

pub(super) struct Builder<'a> {
    signature: &'a Signature,
    store: &'a mut Store,
    scope: Scope,
    /// Whether an undeclared name is a free symbol, as in inputs, or a fault, as in rules.
    allows_free: bool,
    /// The text is in the format of the Rewrite Engines Competition, which declares names in its own way.
    is_rec: bool,
    shared: HashMap<&'a str, TermId>,
    /// Where the words stand, which knows their strings as they were written.
    source: Option<&'a Source>,
}

impl<'a> Builder<'a> {
    pub(super) fn for_rules(signature: &'a Signature, store: &'a mut Store, scope: Scope) -> Builder<'a> {
        Builder { signature, store, scope, allows_free: false, is_rec: false, shared: HashMap::default(), source: None }
    }

    pub(super) fn for_inputs(signature: &'a Signature, store: &'a mut Store, scope: Scope) -> Builder<'a> {
        Builder { allows_free: true, ..Builder::for_rules(signature, store, scope) }
    }

    pub(super) fn for_rec(signature: &'a Signature, store: &'a mut Store) -> Builder<'a> {
        Builder { is_rec: true, ..Builder::for_rules(signature, store, Scope::UserRule(0)) }
    }

    pub(super) fn reading(self, source: &'a Source) -> Builder<'a> {
        Builder { source: Some(source), ..self }
    }

    pub(super) fn store(&mut self) -> &mut Store {
        self.store
    }

    pub(super) fn signature(&self) -> &'a Signature {
        self.signature
    }

    /// From now on the name, such as `$1`, stands for the term.
    pub(super) fn share(&mut self, name: &'a str, term: TermId) {
        self.shared.insert(name, term);
    }

    pub(super) fn term(&mut self, root: &Syntax<'_>) -> Result<TermId, Fault> {
        // Each open node, with its arguments that are still to come and where the values of the others start.
        let mut frames = vec![(root, root.arguments.iter(), 0)];
        let mut values = Vec::new();
        while let Some((syntax, arguments, first)) = frames.last_mut() {
            if let Some(next) = arguments.next() {
                frames.push((next, next.arguments.iter(), values.len()));
                continue;
            }
            let (syntax, first) = (*syntax, *first);
            frames.pop();
            if let Some(term) = self.node(syntax, &values[first..], frames.last().map(|frame| frame.0))? {
                values.truncate(first);
                values.push(term);
            }
        }
        Ok(values[0])
    }

    /// `None` if the parent is to take over the arguments. To flatten a long chain link by link would be quadratic.
    fn node(
        &mut self,
        syntax: &Syntax<'_>,
        arguments: &[TermId],
        parent: Option<&Syntax<'_>>,
    ) -> Result<Option<TermId>, Fault> {
        let word = syntax.word;
        Ok(Some(match syntax.form {
            Form::Numeral => self.store.integer(&number(word)?),
            Form::String => {
                let written = self.source.map_or_else(|| word.text.into(), |source| source.as_written(word.span()));
                self.store.string(&unquote(word, &written)?)
            }
            Form::Name if word.text.starts_with('$') => {
                let unknown = || word.fault(format!("no `let` defines the constant `{}`", word.text));
                *self.shared.get(word.text).filter(|_| arguments.is_empty()).ok_or_else(unknown)?
            }
            _ => {
                let symbol = self.symbol(syntax)?;
                if let Some(parent) = parent.filter(|_| self.store.symbols.theory(symbol) == Theory::Assoc)
                    && self.symbol(parent)? == symbol
                {
                    return Ok(None);
                }
                self.signature.value_of(symbol).unwrap_or_else(|| self.store.make(symbol, arguments))
            }
        }))
    }

    /// The top symbol of a name or an operator, once the number of its arguments is found right.
    pub(super) fn symbol(&mut self, syntax: &Syntax<'_>) -> Result<Symbol, Fault> {
        if let Form::Operator(symbol) = syntax.form {
            return Ok(symbol);
        }
        let name = syntax.word.text;
        let given = syntax.arguments.len();
        let Some(declared) = self.signature.lookup(name, self.scope) else {
            if let Some((alias, _)) = name.split_once('.') {
                let own =
                    self.signature.declared.keys().filter(|it| it.split_once('.').is_some_and(|it| it.0 == alias));
                let help = match nearest(name, own.map(String::as_str)) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None => format!("only the operators that its file declares are under `{alias}.`"),
                };
                return Err(syntax.word.fault(format!("`{}` is not declared", excerpt(name))).help(help));
            }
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
            Theory::Assoc | Theory::AssocComm => "2 or more arguments".into(),
            _ => "2 arguments".into(),
        };
        let help = format!("give it {wanted}, or use another name");
        Err(syntax.word.fault(format!("`{name}` takes {wanted}, but has {given} here")).help(help))
    }
}
