//! A stepper for abstract machines.
//!
//! Most people want the `zipstep` command. This library is a small door to the same machines: load a
//! term, list the moves, take one, undo.
//!
//! ```
//! use zipstep::Stepper;
//!
//! let mut stepper = Stepper::new(r"(\x. x x) ((\y. y) z)", "ndam")?;
//! stepper.take(0)?; // init
//!
//! let rules: Vec<String> = stepper.moves().into_iter().map(|offered| offered.rule).collect();
//! assert_eq!(rules, ["appBeta", "appL", "appR"]);
//!
//! // Reduce the argument first, and then follow the strategy.
//! stepper.take(2)?;
//! stepper.run(1000)?;
//! assert_eq!(stepper.result()?.as_deref(), Some("z z"));
//! assert_eq!(stepper.reductions(), 2);
//!
//! while stepper.undo() {}
//! assert_eq!(stepper.steps(), 0);
//! # Ok::<(), zipstep::Error>(())
//! ```

mod analysis;
mod app;
mod cli;
mod facade;
#[cfg(fuzzing)]
pub mod fuzzing;
mod history;
mod machine;
mod recording;
#[cfg(test)]
mod seeded;
mod syntax;
mod ui;
mod view;

pub use cli::command_line;
pub use facade::{Error, Move, Position, Status, Stepper};
