//! Bad input through the whole engine: whatever loads is played, heard and drawn, and must not panic.
//!
//! A case depends only on its number. `TEMBLOR_CASES=100..5000` runs those numbers in place of the usual few, and
//! `--nocapture` shows which one is running.

mod capped;
mod cases;
mod console;
mod limits;
mod quakec;
mod sources;
mod targets;
