//! Scopes as users write them, and the sets of literals that they stand for.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::input::{Formula, Variables};
use super::scope::LiteralSet;
use crate::base::error::Error;
use crate::base::source::{Source, excerpt, nearest};
use crate::sat::{ByLit, Lit};

/// A set of literals: `all`, `none`, or a list in which `p` or `7` is an atom with both its literals, and `+p` and
/// `-p` are single ones. `@FILE` reads the list from a file.
///
/// ```
/// let scope: linkless::Scope = "p,+q,-7".parse().unwrap();
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// It is all literals but those listed.
    is_complement: bool,
    items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) atom: String,
    pub(crate) is_positive: Option<bool>,
    /// `file:line: `, if it comes from a file.
    pub(crate) place: String,
}

/// The literals of a list, or of `@FILE`.
pub(crate) fn items(text: &str) -> Result<Vec<Item>, Error> {
    let file = text.strip_prefix('@').map(Source::read).transpose()?;
    let mut items = Vec::new();
    for (line, number) in file.as_ref().unwrap_or(&Source::new("", text)).text().lines().zip(1..) {
        let place = file.as_ref().map_or(String::new(), |file| format!("{}:{number}: ", file.name()));
        // An atom may have arguments, so only a comma or a space outside brackets separates.
        let mut depth = 0;
        let separates = |letter: char| {
            depth += i64::from(letter == '(') - i64::from(letter == ')');
            depth <= 0 && (letter == ',' || letter.is_whitespace())
        };
        for word in line.split('#').next().unwrap_or("").split(separates).filter(|word| !word.is_empty()) {
            let atom = word.strip_prefix(['+', '-', '~']).unwrap_or(word);
            let is_positive = (atom.len() < word.len()).then(|| word.starts_with('+'));
            items.push(Item { atom: atom.split_whitespace().collect(), is_positive, place: place.clone() });
        }
    }
    Ok(items)
}

impl FromStr for Scope {
    type Err = Error;

    fn from_str(text: &str) -> Result<Scope, Error> {
        let items = items(text)?;
        Ok(match items.as_slice() {
            [Item { atom, is_positive: None, .. }] if atom == "all" => Scope::default().complement(),
            [Item { atom, is_positive: None, .. }] if atom == "none" => Scope::default(),
            _ => Scope { is_complement: false, items },
        })
    }
}

/// A list read as a clause, in which an atom with no sign is positive. It may end in DIMACS's 0.
pub(crate) fn literals(text: &str, variables: &Variables, input: &str) -> Result<Vec<Lit>, Error> {
    let mut items = items(text)?;
    items.pop_if(|item| item.atom == "0");
    items.iter().map(|item| Ok(Lit::new(item.locate(variables, input)?, item.is_positive != Some(false)))).collect()
}

impl Scope {
    /// All other literals. To forget a scope is to keep its complement.
    pub fn complement(self) -> Scope {
        Scope { is_complement: !self.is_complement, ..self }
    }

    pub(crate) fn resolve(&self, variables: &Variables, input: &str) -> Result<Literals, Error> {
        let mut listed = BTreeSet::new();
        for item in &self.items {
            let variable = item.locate(variables, input)?;
            listed.extend(
                Lit::both(variable)
                    .into_iter()
                    .filter(|it| item.is_positive.is_none_or(|sign| sign == it.is_positive())),
            );
        }
        Ok(Literals { is_complement: self.is_complement, listed })
    }
}

impl Item {
    fn locate(&self, variables: &Variables, input: &str) -> Result<usize, Error> {
        self.variable(variables).map_err(|why| Error::input(format!("{}{input} {why}", self.place)))
    }

    fn variable(&self, variables: &Variables) -> Result<usize, String> {
        let (name, atom) = (self.atom.as_str(), excerpt(&self.atom));
        let numbered = |digits: &str| digits.parse().ok().filter(|_| variables.are_numbered);
        let number = match variables.names.get(name) {
            Some(&known) if numbered(name).is_none() => {
                return known.ok_or_else(|| format!("has several variables named `{atom}`; use the number"));
            }
            _ => numbered(name.strip_prefix('x').unwrap_or(name)),
        };
        match number {
            Some(number) if (1..=variables.count).contains(&number) => Ok(number - 1),
            Some(_) => Err(format!("has no variable {atom}; its variables are 1 to {}", variables.count)),
            None => Err(match nearest(name, variables.names.keys().map(String::as_str)) {
                Some(near) => format!("has no atom `{atom}`; did you mean `{near}`?"),
                None => format!("has no atom `{atom}`"),
            }),
        }
    }
}

/// Which literals a result must be right about, and where it may keep links.
///
/// ```
/// let mut projection = linkless::Projection::default();
/// projection.keep = Some("-p".parse::<linkless::Scope>().unwrap().complement());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Projection {
    /// The projection scope. The default is what the file's `c p show` and `c ind` lines name, or else all.
    pub keep: Option<Scope>,
    /// The link scope.
    pub links: Links,
}

/// The atoms on which links may stay: those with both literals in the link scope. The more there are, the less a
/// calculus has to do, and the less its result guarantees.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Links {
    /// The result is fully linkless.
    #[default]
    None,
    /// A part of the projection scope.
    On(Scope),
    /// The whole projection scope: just enough is unlinked to forget the rest.
    Kept,
}

impl Projection {
    /// The projection scope and the link scope.
    pub(crate) fn resolve(&self, formula: &Formula, variables: &Variables) -> Result<(Literals, Literals), Error> {
        let kept = match &self.keep {
            Some(scope) => scope.resolve(variables, &formula.name)?,
            None => Literals::shown(formula.cnf().and_then(|cnf| cnf.shown.as_ref())),
        };
        let link = match &self.links {
            Links::None => Literals::default(),
            Links::On(scope) => scope.resolve(variables, &formula.name)?,
            Links::Kept => kept.clone(),
        };
        let outside =
            link.variables(variables.count).flat_map(Lit::both).find(|&it| link.contains(it) && !kept.contains(it));
        if let Some(literal) = outside {
            let (sign, atom) = (if literal.is_positive() { '+' } else { '-' }, variables.atom(literal.variable()));
            let help = "keep it too, or take it out of the link scope";
            return Err(Error::input(format!(
                "the link scope holds {sign}{atom}, which is outside the projection scope; {help}"
            )));
        }
        Ok((kept, link))
    }
}

/// A scope over the input's variables.
#[derive(Clone, Default)]
pub(crate) struct Literals {
    is_complement: bool,
    listed: BTreeSet<Lit>,
}

impl Literals {
    /// The variables of a file's `c p show` lines, or all if it has none.
    pub(crate) fn shown(shown: Option<&BTreeSet<usize>>) -> Literals {
        let listed = shown.into_iter().flatten().copied().flat_map(Lit::both).collect();
        Literals { is_complement: shown.is_none(), listed }
    }

    pub(crate) fn contains(&self, literal: Lit) -> bool {
        self.listed.contains(&literal) != self.is_complement
    }

    pub(crate) fn has_atom(&self, variable: usize) -> bool {
        Lit::both(variable).into_iter().all(|literal| self.contains(literal))
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.is_complement && self.listed.is_empty()
    }

    /// Fails if some variable has one literal in the scope and one outside.
    pub(crate) fn demand_whole_atoms(&self, variables: &Variables, purpose: &str) -> Result<(), Error> {
        let Some(literal) = self.listed.iter().find(|&&literal| !self.listed.contains(&!literal)) else {
            return Ok(());
        };
        let atom = variables.atom(literal.variable());
        Err(Error::input(format!("{purpose} needs whole atoms, but only one literal of `{atom}` is kept")))
    }

    /// Takes over what the set says of the atoms that occur, given the variable of each.
    pub(crate) fn adopt(&mut self, set: &LiteralSet, numbers: &[usize]) {
        for (position, &variable) in numbers.iter().enumerate() {
            for literal in Lit::both(variable) {
                if self.contains(literal) != set.members[literal.on(position)] && !self.listed.remove(&literal) {
                    self.listed.insert(literal);
                }
            }
        }
    }

    /// The variables below `count` that have a literal in the scope.
    pub(crate) fn variables(&self, count: usize) -> impl Iterator<Item = usize> {
        let unlisted = (0..if self.is_complement { count } else { 0 })
            .filter(|&it| Lit::both(it).into_iter().any(|it| self.contains(it)));
        let is_first =
            |literal: &&Lit| !self.is_complement && (literal.is_positive() || !self.listed.contains(&!**literal));
        unlisted.chain(self.listed.iter().filter(is_first).map(|literal| literal.variable()))
    }

    /// The same scope over the atoms that occur, given the variable of each.
    pub(crate) fn over(&self, numbers: &[usize]) -> LiteralSet {
        let members = ByLit::from_fn(numbers.len(), |literal| self.contains(literal.on(numbers[literal.variable()])));
        LiteralSet { members, others: self.is_complement }
    }
}
