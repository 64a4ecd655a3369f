//! From the syntax of a term with no variables into the store: names are resolved, and arguments are counted.

use dashu_int::IBig;

use super::origin::Scope;
use super::signature::Signature;
use super::syntax::{Form, Syntax};
use crate::base::hash::HashMap;
use crate::base::source::{Fault, excerpt, nearest};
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
}

impl<'a> Builder<'a> {
    pub(super) fn for_rules(signature: &'a Signature, store: &'a mut Store, scope: Scope) -> Builder<'a> {
        Builder { signature, store, scope, allows_free: false, is_rec: false, shared: HashMap::default() }
    }

    pub(super) fn for_inputs(signature: &'a Signature, store: &'a mut Store, scope: Scope) -> Builder<'a> {
        Builder { allows_free: true, ..Builder::for_rules(signature, store, scope) }
    }

    pub(super) fn for_rec(signature: &'a Signature, store: &'a mut Store) -> Builder<'a> {
        Builder { is_rec: true, ..Builder::for_rules(signature, store, Scope::UserRule) }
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
