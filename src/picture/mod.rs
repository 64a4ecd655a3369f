//! Graphs and derivations as DOT and HTML.
