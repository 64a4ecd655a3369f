//! From text to checked rule sets, and from terms back to text.
//!
//! `load` shows the whole pipeline. Only it makes a [`RuleSet`], so the engine never sees an unchecked rule.

mod attribute;
mod builder;
mod bundled;
mod canonical;
mod check;
mod collapse;
mod declaration;
mod declare;
mod doubts;
mod draw;
mod files;
mod goal;
mod ground;
mod inference;
mod listing;
mod literal;
mod load;
mod origin;
mod parameters;
mod print;
mod profile;
mod rec;
mod rule;
mod rule_syntax;
mod scanner;
mod set;
mod signature;
mod signs;
mod sorts;
mod statement;
mod strategy;
mod syntax;

pub(crate) use attribute::Attribute;
pub use bundled::bundled;
pub(crate) use doubts::Doubts;
pub(crate) use ground::{read_atoms, read_term, read_terms};
pub use parameters::Parameter;
pub(crate) use parameters::refuse_parameters;
pub(crate) use print::Printer;
pub use print::Style;
pub(crate) use rule::{Condition, Kind, Link, Pattern, Rule, TestKind, VariableId};
pub(crate) use scanner::is_name_char;
pub use set::RuleSet;
pub(crate) use set::Test;
pub(crate) use signature::{Connectives, Signature};
#[allow(unused_imports, reason = "for the checks")]
pub(crate) use sorts::{Profile, Sort, Sorts};
pub use strategy::SaturationBounds;
pub(crate) use strategy::{Order, Rival, RuleIds, Strategy};
