//! The drivers against real engines where they are installed, against scripts that misbehave, and against recordings.

mod cases;
mod crashes;
mod descriptions;
mod faults;
mod recorded;
mod reports;
mod safety;
mod smoke;
mod support;
mod wrong_executables;
