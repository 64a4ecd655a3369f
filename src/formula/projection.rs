//! Scopes as users give them, and the sets of literals that they stand for in one input.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::input::Formula;
use super::list::{Item, List};
use super::literals::Literals;
use super::names::Variables;
use crate::base::error::Error;
use crate::sat::Lit;

/// A set of literals: `all`, `none`, or a list in which `p` or `7` is an atom with both its literals, and `+p` and
/// `-p` are single ones. `@FILE` reads the list from a file. A name with spaces stands alone between commas.
///
/// ```
/// let scope: linkless::Scope = "p,+q,-7,Disk Cache".parse().unwrap();
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// It is all literals but those listed.
    is_complement: bool,
    list: List,
}

impl FromStr for Scope {
    type Err = Error;

    fn from_str(text: &str) -> Result<Scope, Error> {
        let list = List::read(text)?;
        Ok(match list.words().as_slice() {
            [Item { atom, is_positive: None, .. }] if atom == "all" => Scope::default().complement(),
            [Item { atom, is_positive: None, .. }] if atom == "none" => Scope::default(),
            _ => Scope { is_complement: false, list },
        })
    }
}

impl Scope {
    /// All other literals. To forget a scope is to keep its complement.
    pub fn complement(self) -> Scope {
        Scope { is_complement: !self.is_complement, ..self }
    }

    /// The variables of the list, in its order.
    pub(crate) fn as_listed(&self, variables: &Variables, input: &str) -> Result<Vec<usize>, Error> {
        self.list.items(variables).iter().map(|item| item.variable(variables, input)).collect()
    }

    /// `input` is the name of what has the variables.
    pub(crate) fn resolve(&self, variables: &Variables, input: &str) -> Result<Literals, Error> {
        let mut listed = BTreeSet::new();
        for item in self.list.items(variables) {
            let variable = item.variable(variables, input)?;
            match item.is_positive {
                Some(is_positive) => listed.extend([Lit::new(variable, is_positive)]),
                None => listed.extend(Lit::both(variable)),
            }
        }
        Ok(if self.is_complement { Literals::all_but(listed) } else { Literals::only(listed) })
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
    /// The atoms that the primitive `first` takes before all others, in the order of this list.
    pub order: Option<Scope>,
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
        let mut kept = match &self.keep {
            Some(scope) => scope.resolve(variables, &formula.name)?,
            None => Literals::shown(formula.header().and_then(|cnf| cnf.shown.as_ref())),
        };
        let mut link = match &self.links {
            Links::None => Literals::default(),
            Links::On(scope) => scope.resolve(variables, &formula.name)?,
            Links::Kept => kept.clone(),
        };
        if let Some(cnf) = formula.cnf() {
            kept.set_auxiliaries(cnf.auxiliaries());
            link.set_auxiliaries(cnf.auxiliaries());
        }

        for literal in link.variables(variables.count).flat_map(Lit::both) {
            if link.contains(literal) && !kept.contains(literal) {
                let sign = if literal.is_positive() { '+' } else { '-' };
                let atom = variables.atom(literal.variable());
                let help = "keep it too, or take it out of the link scope";
                return Err(Error::input(format!(
                    "the link scope holds {sign}{atom}, which is outside the projection scope; {help}"
                )));
            }
        }
        Ok((kept, link))
    }
}
