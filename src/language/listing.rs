//! A signature as the statements that declare it.

use super::signature::{Declared, Fixity, Notation, Signature};
use super::sorts::Profile;
use crate::term::Theory;

impl Signature {
    /// An `op` statement for each operator that needs one, with its sorts, laws and notation. None can declare a name
    /// with a dot.
    pub(crate) fn statements(&self) -> String {
        let mut text = String::new();
        let sorts: Vec<_> = self.sorts.declared().collect();
        if !self.sorts.is_empty() && !sorts.is_empty() {
            text += &format!("sorts {}\n", sorts.join(", "));
        }
        let late = self.late.iter().filter(|(name, _)| !self.declared.contains_key(*name));
        let all = self.declared.iter().chain(late.map(|(name, late)| (name, &late.declared)));
        for (name, &Declared { symbol, theory }) in
            all.filter(|(name, it)| !self.parameters.contains_key(&it.symbol) && !name.contains('.'))
        {
            let laws = match theory {
                Theory::Free(_) | Theory::List => "",
                Theory::Commutative | Theory::Bag => " comm",
                Theory::Assoc => " assoc",
                Theory::AssocComm => " assoc comm",
            };
            let mut line = format!("op {name}{}{laws}", self.shape(theory, self.sorts.profiles(symbol).first()));
            if let Some(empty) = self.empty_names.get(&symbol).filter(|_| theory.is_variadic()) {
                line += &format!(" empty {empty}");
            }
            if let Some(cost) = self.costs.get(&symbol) {
                line += &format!(" cost {cost}");
            }
            for Notation { token, fixity, precedence, .. } in self.notations.iter().filter(|it| it.symbol == symbol) {
                line += &match fixity {
                    Fixity::Constant
                        if theory == Theory::Free(0)
                            || (theory.is_variadic() && !self.empty_names.contains_key(&symbol)) =>
                    {
                        format!(" spelled \"{token}\"")
                    }
                    Fixity::Prefix if theory.admits(1) => format!(" prefix \"{token}\" {precedence}"),
                    Fixity::Infix(grouping) if theory.admits(2) => {
                        format!(" infix \"{token}\" {precedence}{}", [" left", " right", ""][*grouping as usize])
                    }
                    _ => String::new(),
                };
            }
            if !["op true/0", "op false/0", "op true: Bool", "op false: Bool"].contains(&line.as_str()) {
                text += &line;
                text.push('\n');
            }
        }
        text
    }

    /// What follows the name of an operator: `/2`, or `(Elem, List): List`.
    fn shape(&self, theory: Theory, profile: Option<&Profile>) -> String {
        let Some(Profile { arguments, result }) = profile else {
            return match theory {
                Theory::Free(arity) => format!("/{arity}"),
                Theory::List | Theory::Bag => "/*".into(),
                Theory::Commutative | Theory::Assoc | Theory::AssocComm => "/2".into(),
            };
        };
        let arguments: Vec<_> = arguments.iter().map(|&sort| self.sorts.name(sort)).collect();
        let result = self.sorts.name(*result);
        match theory {
            Theory::Free(0) => format!(": {result}"),
            Theory::List | Theory::Bag => format!("({}...): {result}", arguments[0]),
            _ => format!("({}): {result}", arguments.join(", ")),
        }
    }
}
