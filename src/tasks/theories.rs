//! Random theories and valuations.
