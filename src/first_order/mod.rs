//! The primitives of first-order hyper tableaux, and TPTP.
