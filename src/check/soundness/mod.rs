//! Whether rules on formulas and tableaux keep their meaning.
