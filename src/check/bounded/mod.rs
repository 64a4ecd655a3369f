//! The search for a term with two normal forms, for rules that use the whole language.
