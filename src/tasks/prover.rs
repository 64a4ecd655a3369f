//! Proofs and models.
