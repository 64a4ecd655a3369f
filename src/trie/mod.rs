//! Reduced implicate tries: their queries and their files.
