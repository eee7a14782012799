//! The fig-Forth of the HX-20.
