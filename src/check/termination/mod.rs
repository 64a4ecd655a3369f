//! Termination proofs and loops.
