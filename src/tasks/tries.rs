//! Implicate tries.
