//! The sorts in an `op` statement, as in `cons(Elem, List): List`: reading them, and resolving their names.

use super::scanner::{Scanner, Word};
use super::sorts::{Profile, Sorts};
use crate::base::source::{Fault, nearest};
use crate::term::Theory;

pub(super) struct ProfileSyntax<'a> {
    arguments: Vec<Word<'a>>,
    /// Its one argument is followed by `...`.
    repeats: bool,
    pub(super) result: Word<'a>,
}

impl<'a> ProfileSyntax<'a> {
    /// Reads what follows the name of the operator.
    pub(super) fn parse(scanner: &mut Scanner<'a>) -> Result<ProfileSyntax<'a>, Fault> {
        let sort = |scanner: &mut Scanner<'a>| scanner.name().ok_or_else(|| scanner.unexpected("the name of a sort"));
        let mut arguments = Vec::new();
        let mut dots = None;
        if scanner.eat("(").is_some() && scanner.eat(")").is_none() {
            while arguments.is_empty() || scanner.eat(",").is_some() {
                arguments.push(sort(scanner)?);
                dots = dots.or(scanner.eat("..."));
            }
            scanner.eat(")").ok_or_else(|| scanner.unexpected("`,` or `)`"))?;
        }
        if let Some(dots) = dots.filter(|_| arguments.len() > 1) {
            let help = "put the repeated arguments under an operator of their own, as in `list(Elem...): List`";
            return Err(dots.fault("an operator with `...` has no other arguments").help(help));
        }
        scanner.expect(":").map_err(|fault| fault.help("give the sort of the result, as in `length(List): Int`"))?;
        Ok(ProfileSyntax { arguments, repeats: dots.is_some(), result: sort(scanner)? })
    }

    /// That of the operator, apart from `assoc` and `comm`.
    pub(super) fn theory(&self) -> Theory {
        if self.repeats { Theory::List } else { Theory::Free(self.arguments.len() as u32) }
    }

    /// The laws of an operator move terms between its places, which must therefore have one sort.
    pub(super) fn resolve(&self, sorts: &Sorts, theory: Theory) -> Result<Profile, Fault> {
        let resolve = |word: &Word<'_>| {
            sorts.named(word.text).ok_or_else(|| {
                let declare = format!("declare it with `sorts {}`", word.text);
                let help = match nearest(word.text, sorts.names()) {
                    Some(known) => format!("did you mean `{known}`? If not, {declare}"),
                    None => declare,
                };
                word.fault(format!("the sort `{}` is not declared", word.text)).help(help)
            })
        };
        let arguments: Vec<_> = self.arguments.iter().map(resolve).collect::<Result<_, _>>()?;
        let result = resolve(&self.result)?;

        let (alike, law) = match theory {
            Theory::Commutative => (vec![self.arguments[1]], "the arguments of a `comm` operator"),
            Theory::Assoc | Theory::AssocComm => {
                (vec![self.arguments[1], self.result], "the arguments and the result of an `assoc` operator")
            }
            _ => return Ok(Profile { arguments, result }),
        };
        let first = self.arguments[0].text;
        match alike.iter().find(|other| other.text != first) {
            Some(other) => Err(other.fault(format!("{law} must have one sort, but have {first} and {}", other.text))),
            None => Ok(Profile { arguments, result }),
        }
    }
}
