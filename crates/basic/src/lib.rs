//! One BASIC engine and its dialects.
