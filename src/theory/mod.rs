//! Random theories, their valuations, and the primitives of the propagation reasoners.
