//! Confluence of first-order systems.

use crate::check::budget::Budget;
use crate::check::finding::Finding;
use crate::check::trs::System;

pub(crate) fn check(_system: &System, _budget: &Budget<'_>) -> Finding {
    Finding::maybe("No method applies.")
}
