//! Checks of rule sets.
