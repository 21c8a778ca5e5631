//! Arithmetic, the built-in predicates and the library.

mod literal;
mod swipl;
mod tabled;
